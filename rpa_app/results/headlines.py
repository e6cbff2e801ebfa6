"""The headline figures, and how they differ from a baseline."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from rpa_app.results import risk
from rpa_app.results.formats import chance, count, cut, decimals, figures, plural, signed
from rpa_app.results.habitat import hectares
from rpa_app.results.phrases import start_text, target_digits, target_text
from rpa_app.results.risk import interval_text
from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.habitat import habitat_need
from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.model_check import check_model
from rpa_core.analyses.recovery import recovery_forecast
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.calibration import long_run_growth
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
    realised = long_run_growth(rates.current(scenario), scenario.simulation.seed)
    return Reading(growth, decimals(growth, 3), f"realised: {decimals(realised, 3)}")


def _harm(scenario: Scenario) -> Reading:
    (harm,) = allowable_harm(scenario, ["survival"])
    return Reading(min(harm.advice, 1), cut(harm.advice).capitalize(), "to all survival")


def _mvp(scenario: Scenario) -> Reading:
    curve = extinction_curve(scenario)
    if curve.mvp is None or curve.mvp_interval is None:
        return Reading(None, "None", "see its page")
    low, high = map(count, curve.mvp_interval)
    same_unit = " " in low and low.split()[1:] == high.split()[1:] and "×" not in low and low != high
    return Reading(
        curve.rounded_mvp,
        count(curve.rounded_mvp or 0),
        f"{low.split()[0]} to {high}" if same_unit else interval_text(curve.mvp_interval),
    )


def _area(scenario: Scenario) -> Reading:
    need = habitat_need(scenario)
    return Reading(
        float(f"{need.mapv_ha:.{min(target_digits(scenario), 3)}g}"),
        hectares(scenario, need.mapv_ha),
        f"for {target_text(scenario, need.adults)} adults",
    )


def _risk(scenario: Scenario) -> Reading:
    outcome = recovery_forecast(scenario).outcome
    text = (
        chance(outcome.extinction_risk, outcome.projection.runs)
        .replace("under ", "< ")
        .replace("over ", "> ")
    )
    return Reading(outcome.extinction_risk, text, f"from {start_text(scenario)} adults")


def _time(scenario: Scenario) -> Reading:
    forecast = recovery_forecast(scenario)
    if forecast.target is None:
        return Reading(None, "Never" if forecast.extinction_risk > 0.5 else "–", "no target")
    text = (
        f"> {plural(scenario.risk.years, 'year')}"
        if forecast.years is None
        else plural(forecast.years, "year")
    )
    return Reading(forecast.years, text, f"to {target_text(scenario, forecast.target)} adults")


def _points(difference: float) -> str:
    return f"{decimals(difference * 100, 1 if abs(difference) >= 0.001 else 2)} points"


FIGURES = (
    Figure(
        "Growth rate (λ)",
        "The baseline growth rate with your changes. Realised growth is what the projected population "
        "averages with yearly variation, before catastrophes.",
        _growth,
        lambda change: decimals(change, 3),
        True,
    ),
    Figure(
        "Allowable harm",
        "The lasting cut in the survival of every class that would leave the population just stable, by "
        "the most cautious of four estimates.",
        _harm,
        _points,
        True,
    ),
    Figure(
        "MVP (adults)",
        "The minimum viable population, found with growth held at λ = 1. Beneath it is the Monte Carlo 95% "
        "interval.",
        _mvp,
        count,
        False,
    ),
    Figure(
        "Habitat (MAPV)",
        "The minimum area for population viability: the room that the recovery target needs, with its young.",
        _area,
        lambda change: f"{figures(change, 2)} ha",
        False,
    ),
    Figure(
        "Extinction risk",
        "The chance of falling to the threshold within the horizon, from the starting adults at current "
        "rates.",
        _risk,
        _points,
        False,
    ),
    Figure(
        "Recovery time",
        "The first year by which 95% of simulated populations have reached the target, at current rates.",
        _time,
        lambda change: plural(abs(change), "year") if change >= 0 else f"−{plural(-change, 'year')}",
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


def summary(scenario: Scenario) -> str:
    """The MVP with everything that it must stand beside, or why there is none."""
    recovery = scenario.recovery
    other = (
        "the one that you set"
        if recovery.target
        else "the allometric MVP"
        if recovery.target_from == "allometric"
        else ""
    )
    try:
        return risk.headline(scenario) + (f" The recovery target is {other}." if other else "")
    except NotAvailable as reason:
        return str(reason)


def cautions(scenario: Scenario) -> list[str]:
    """Every warning that bears on the headline figures."""
    found = [*scenario.cautions, *check_model(scenario)]
    for analysis in (extinction_curve, recovery_forecast):
        with suppress(InputError):
            found += analysis(scenario).warnings
    return found
