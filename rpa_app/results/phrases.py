"""Phrases that several results share."""

from rpa_app.results.blocks import Text
from rpa_app.results.formats import count, exact, figures, percent, plural
from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.harm import STEADY
from rpa_core.analyses.recovery import is_start_assumed, recovery_target, starting_adults
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.rebound import rebounds


def target_digits(scenario: Scenario) -> int:
    """How many figures of the target mean something."""
    return 2 if scenario.recovery.target is None else 4


def is_target_simulated(scenario: Scenario) -> bool:
    return scenario.recovery.target is None and scenario.recovery.target_from == "simulated"


def shown_target(scenario: Scenario) -> float | None:
    """The target as it is printed, so that shares of it and its area agree with what people read."""
    target = recovery_target(scenario)
    if target is None or scenario.recovery.target is not None:
        return target
    return extinction_curve(scenario).rounded_mvp if is_target_simulated(scenario) else float(f"{target:.2g}")


def target_text(scenario: Scenario) -> str:
    target = shown_target(scenario) or 0
    return count(target) if scenario.recovery.target is None else exact(target)


def start_text(scenario: Scenario) -> str:
    start = starting_adults(scenario)
    return (
        count(start) if is_start_assumed(scenario) else figures(start, 10 if scenario.recovery.start else 4)
    )


def catastrophe_text(scenario: Scenario) -> str:
    risk = scenario.risk
    if not risk.catastrophe or not (risk.die_off or risk.drawn_die_off):
        return "no catastrophes"
    severity = "50% to 100%" if risk.drawn_die_off else percent(risk.die_off)
    return f"a {percent(risk.catastrophe)} chance per generation of a {severity} die-off"


def extinction_text(scenario: Scenario) -> str:
    return (
        f"falling to {plural(scenario.risk.threshold, 'adult')} within {plural(scenario.risk.years, 'year')}"
    )


def conditions(scenario: Scenario) -> str:
    """What an MVP must always stand beside, apart from its risk."""
    return f"{extinction_text(scenario)}, with {catastrophe_text(scenario)}"


def held_at(scenario: Scenario) -> str:
    """Where the population that defines the MVP is held."""
    if rebounds(scenario):
        return "capacity"
    return "its own rates" if scenario.growth.calibration == "none" else "λ = 1"


def is_what_if(scenario: Scenario) -> bool:
    """Whether today's outlook rests on a size or a growth rate that nobody gave."""
    return is_start_assumed(scenario) or is_trend_assumed(scenario)


def is_trend_assumed(scenario: Scenario) -> bool:
    return rates.is_growth_assumed(scenario) or not populations.has_own_trend(scenario)


def trend_text(growth: float) -> str:
    if abs(growth - 1) < STEADY:
        return "holding steady"
    if growth >= 2:
        return f"multiplying {figures(growth, 2)} times a year"
    return f"{'growing' if growth > 1 else 'declining'} {percent(abs(growth - 1))} a year"


def own_trend(scenario: Scenario) -> str:
    """How today's population changes, as the projections have it."""
    before_events = f" before {events}" if (events := events_text(scenario)) else ""
    if len({each.trend for each in scenario.populations}) > 1:
        return f"each on its own trend{before_events}"
    if not populations.has_own_trend(scenario):
        return f"growing toward the {'capacity' if populations.capacity(scenario) else 'target'}"
    trend, risk = trend_text(rates.nominal(scenario).growth), scenario.risk
    is_added = (
        risk.catastrophe
        and (risk.die_off or risk.drawn_die_off)
        and not rates.baseline_growth(scenario).observed
    )
    if is_added:
        trend += " between catastrophes"
    if scenario.changes:
        trend += " on the changed rates"
    return f"{trend}{before_events}"


def events_text(scenario: Scenario) -> str:
    """What comes on top of the trend. A reintroduction's stocking goes without saying."""
    is_stocked = populations.stocking(scenario) and not populations.is_reintroduction(scenario)
    events = {"stocking": is_stocked, "removals": populations.removals(scenario)}
    return " and ".join(name for name, is_present in events.items() if is_present)


def premise(scenario: Scenario) -> str:
    """The population that a sentence about today is of. It opens the sentence."""
    if populations.is_reintroduction(scenario):
        if not populations.stocking(scenario):
            return "With no animals today, and none stocked"
        opening = "If the stocked animals were" if is_what_if(scenario) else "With the stocked animals"
        return f"{opening} {own_trend(scenario)}"
    adults = f"{start_text(scenario)} adults"
    if scenario.populations:
        adults += f" in {plural(len(scenario.populations), 'population')}"
    if is_start_assumed(scenario):
        return f"If there were {adults} {own_trend(scenario)}"
    if is_trend_assumed(scenario):
        return f"If the {adults} were {own_trend(scenario)}"
    return f"With {adults}{', ' if scenario.populations else ' '}{own_trend(scenario)}"


def is_or_would_be(scenario: Scenario) -> str:
    return "would be" if is_what_if(scenario) else "is"


def growth_premise(scenario: Scenario) -> str:
    """The same, for a sentence that turns on the growth rate alone."""
    growth = rates.nominal(scenario).growth
    if rates.is_growth_assumed(scenario):
        return f"If the population were {trend_text(growth)}"
    if scenario.populations and rates.follows_the_weakest(scenario):
        return f"With the weakest population {trend_text(growth)}"
    return f"With the population {trend_text(growth)}"


def what_if_warning(scenario: Scenario, size_matters: bool = True) -> list[Text]:
    """What must be given before a result about today can be used as advice."""
    lacks_start = size_matters and is_start_assumed(scenario)
    if lacks_start and rates.is_growth_assumed(scenario):
        sentence = (
            f"This is a what-if. The {start_text(scenario)} adults and their trend are only a stand-in: "
            f"give the real ones before you use it as advice."
        )
    elif lacks_start:
        sentence = (
            f"This is a what-if. The {start_text(scenario)} adults are only a stand-in: give the number "
            f"today before you use it as advice."
        )
    elif rates.is_growth_assumed(scenario):
        sentence = (
            "This is a what-if. The growth rate is only a stand-in: give the population's trend before "
            "you use it as advice."
        )
    else:
        return []
    return [Text(sentence, "warning", "recovery.start" if lacks_start else "growth.observed")]
