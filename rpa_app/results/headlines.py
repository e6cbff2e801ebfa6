"""The headline figures, and how they differ from a baseline."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from rpa_app.results import model, outlook, several, target
from rpa_app.results.blocks import Text, warnings
from rpa_app.results.formats import (
    chance,
    count,
    cut,
    decimals,
    exact,
    figures,
    percent,
    plural,
    rounded_down,
    signed,
    yearly_change,
)
from rpa_app.results.habitat import hectares
from rpa_app.results.phrases import (
    is_target_simulated,
    is_what_if,
    shown_target,
    start_text,
    target_digits,
    target_text,
)
from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.habitat import habitat_need
from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.recovery import (
    is_start_assumed,
    lacks_room,
    recovery_forecast,
    recovery_target,
    threats_lifted,
)
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.area import has_lengths
from rpa_core.simulation.rebound import fastest_growth
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable


@dataclass(frozen=True)
class Reading:
    value: float | None
    text: str
    detail: str = ""


@dataclass(frozen=True)
class Figure:
    label: str
    help: str
    read: Callable[[Scenario], Reading]
    difference: Callable[[float], str]
    more_is_better: bool
    what_if: tuple[str, Callable[[Scenario], bool]] | None = None  # its label, and when that applies

    def label_for(self, scenario: Scenario) -> str:
        return self.what_if[0] if self.what_if and self.what_if[1](scenario) else self.label

    def change(self, now: Reading, before: Reading) -> str | None:
        """The difference in words; None where it is too small to show."""
        if now.value is None or before.value is None:
            return None if now.text == before.text else f"was {before.text.lower()}"
        text = self.difference(now.value - before.value)
        return (
            signed(text) if any(digit in text for digit in "123456789") and now.text != before.text else None
        )


def _growth(scenario: Scenario) -> Reading:
    growth = rates.nominal(scenario).growth
    if not populations.has_own_trend(scenario):
        return Reading(growth, decimals(growth, 3), f"runs: up to {yearly_change(fastest_growth(scenario))}")
    weakest = "weakest: " if rates.follows_the_weakest(scenario) else ""
    return Reading(growth, decimals(growth, 3), f"{weakest}{yearly_change(growth)} a year")


def _harm(scenario: Scenario) -> Reading:
    (harm,) = allowable_harm(scenario, ["survival"])
    detail = "to all survival" if harm.advice else "it is not growing"
    if rates.follows_the_weakest(scenario):
        detail = "to the weakest"
    if rates.is_growth_assumed(scenario):
        detail = f"if {yearly_change(rates.nominal(scenario).growth)} a year"
    return Reading(min(rounded_down(harm.advice), 1), cut(harm.advice).capitalize(), detail)


def _target(scenario: Scenario) -> Reading:
    adults = recovery_target(scenario)
    if adults is None:
        return Reading(None, "None", "see Extinction risk")
    if not is_target_simulated(scenario):
        return Reading(
            adults,
            target_text(scenario),
            "adults, as you set it" if scenario.recovery.target else "adults, by allometry",
        )
    accepted = scenario.risk.accepted
    detail = f"adults, for {percent(accepted)} risk" if accepted else "adults (the MVP)"
    return Reading(extinction_curve(scenario).rounded_mvp, target_text(scenario), detail)


def _area(scenario: Scenario) -> Reading:
    if scenario.habitat.water != "observed" and not has_lengths(scenario.model):
        return Reading(None, "–", "needs lengths or a density")
    need = habitat_need(scenario, shown_target(scenario))
    available = populations.habitat_available(scenario)
    detail = f"{exact(available)} ha available" if available else "for the target"
    if not (need.includes_young and has_lengths(scenario.model)):
        detail = "without the young"
    return Reading(
        float(f"{need.mapv_ha:.{min(target_digits(scenario), 3)}g}"),
        hectares(scenario, need.mapv_ha),
        detail,
    )


def _risk(scenario: Scenario) -> Reading:
    outcome = recovery_forecast(scenario).outcome
    text = (
        chance(outcome.extinction_risk, outcome.projection.runs)
        .replace("under ", "< ")
        .replace("over ", "> ")
    )
    return Reading(
        outcome.extinction_risk,
        text,
        f"if {start_text(scenario)} adults"
        if is_start_assumed(scenario)
        else f"in {plural(scenario.risk.years, 'year')}",
    )


def _time(scenario: Scenario) -> Reading:
    forecast = recovery_forecast(scenario)
    if forecast.target is None:
        return Reading(None, "Never" if forecast.extinction_risk > 0.5 else "–", "no target")
    text = (
        f"> {plural(scenario.risk.years, 'year')}"
        if forecast.years is None
        else plural(forecast.years, "year")
    )
    detail = "to the target"
    if forecast.years == 0:
        text = "At target"
        detail = (
            "likely to stay there" if forecast.outcome.above_target[-1] >= 0.5 else "but unlikely to stay"
        )
        if scenario.populations and (short := several.short_of_target(scenario)):
            text, detail = "Total only", f"{short} of {len(scenario.populations)} are too small"
    elif forecast.years is None and lacks_room(scenario):
        detail = "too little habitat"
    elif forecast.years is None and (lifted := threats_lifted(scenario)) and lifted.years_to_recovery:
        detail = f"{lifted.years_to_recovery} if threats lifted"
    return Reading(forecast.years, text, detail)


def _points(difference: float) -> str:
    return f"{decimals(difference * 100, 1 if abs(difference) >= 0.001 else 2)} points"


FIGURES = (
    Figure(
        "Growth rate (λ)",
        "How many times larger the population is each year, with your changes. 1 is stable.",
        _growth,
        lambda change: decimals(change, 3),
        True,
        ("Assumed growth (λ)", rates.is_growth_assumed),
    ),
    Figure(
        "Extinction risk",
        "The chance of falling to the threshold within the horizon, from today's adults on their own trend.",
        _risk,
        _points,
        False,
        ("What-if risk", is_what_if),
    ),
    Figure(
        "Recovery time",
        "The first year by which 95% of simulated populations have reached the target.",
        _time,
        lambda change: plural(abs(change), "year") if change >= 0 else f"−{plural(-change, 'year')}",
        False,
        ("What-if recovery", is_what_if),
    ),
    Figure(
        "Allowable harm",
        "The lasting cut in the survival of every class that would leave the population just stable.",
        _harm,
        _points,
        True,
        ("What-if harm", rates.is_growth_assumed),
    ),
    Figure(
        "Recovery target",
        "The adults, of both sexes, that make the population safe. Unless you set another, it is the "
        "minimum viable population (MVP).",
        _target,
        lambda change: count(change, 3),
        False,
    ),
    Figure(
        "Habitat needed",
        "The room that the recovery target needs: the minimum area for population viability (MAPV).",
        _area,
        lambda change: f"{figures(change, 3)} ha",
        False,
    ),
)


@results
def readings(scenario: Scenario) -> tuple[Reading, ...]:
    """One for each of `FIGURES`. Where one cannot be had, its own page says why."""

    def read(figure: Figure) -> Reading:
        try:
            return figure.read(scenario)
        except InputError:
            return Reading(None, "–", "see its page")

    return tuple(map(read, FIGURES))


def summary(scenario: Scenario) -> list[str]:
    """This population's outlook, then the target; or why there is none."""
    sentences = []
    for headline in (outlook.headline, target.headline):
        try:
            sentences.append(headline(scenario))
        except NotAvailable as reason:
            sentences.append(str(reason))
    return list(dict.fromkeys(sentences))


def cautions(scenario: Scenario) -> list[Text]:
    """Every warning that bears on the headline figures."""
    found: list[str] = []
    with suppress(InputError):
        found += target.cautions(scenario) if is_target_simulated(scenario) else []
    timing: list[Text] = []
    with suppress(InputError):
        found += recovery_forecast(scenario).warnings
        timing = outlook.timing_warning(scenario)
    unsaid = [each for each in found if each not in summary(scenario)]
    return [*model.cautions(scenario), *warnings(unsaid), *timing]
