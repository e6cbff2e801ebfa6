"""Phrases that several results share."""

from rpa_app.results.blocks import Text, warnings
from rpa_app.results.formats import count, exact, percent, plural
from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.recovery import starting_adults
from rpa_core.scenario.scenario import Scenario


def target_digits(scenario: Scenario) -> int:
    """How many figures of the target mean something."""
    return 2 if scenario.recovery.target is None else 4


def target_text(scenario: Scenario, target: float) -> str:
    if scenario.recovery.target is not None:
        return exact(target)
    is_simulated = scenario.recovery.target_from == "simulated"
    return count((is_simulated and extinction_curve(scenario).rounded_mvp) or target)


def start_text(scenario: Scenario) -> str:
    start = starting_adults(scenario)
    return count(start) if scenario.recovery.start is None else exact(start)


def catastrophe_text(scenario: Scenario) -> str:
    risk = scenario.risk
    if not risk.catastrophe or not (risk.die_off or risk.drawn_die_off):
        return "no catastrophes"
    severity = "50% to 100%" if risk.drawn_die_off else percent(risk.die_off)
    return f"a {percent(risk.catastrophe)} chance per generation of a {severity} die-off"


def conditions(scenario: Scenario) -> str:
    """What an MVP must always stand beside, apart from its risk."""
    risk = scenario.risk
    return (
        f"falling to {plural(risk.threshold, 'adult')} within {plural(risk.years, 'year')}, with "
        f"{catastrophe_text(scenario)}"
    )


def held_at(scenario: Scenario) -> str:
    """Where the population that defines the MVP is held."""
    if scenario.realism.capacity is not None:
        return "capacity"
    return "its own rates" if scenario.growth.calibration == "none" else "λ = 1"


def assumed_start(scenario: Scenario) -> list[Text]:
    """For advice that turns on the population's size, where the user hasn't given one."""
    if scenario.recovery.start is not None or scenario.recovery.start_by_class:
        return []
    return warnings(
        [
            f"The start of {start_text(scenario)} adults is only a stand-in. Set the starting adults "
            "before you use this as advice."
        ]
    )
