"""How the MVP moves with its assumptions: the risk curve again, with one changed at a time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from rpa_core.analyses.extinction import ExtinctionCurve, extinction_curve, swept_curve
from rpa_core.scenario.changes import Change
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.rebound import fastest_growth, rebounds
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import NotAvailable
from rpa_core.support.limits import MAX_CLASS_YEARS, MAX_YEARS

SPREADS = (0.0, 0.25, 0.5, 0.75, 0.9, 1.0, 1.1, 1.25, 1.5)


@dataclass(frozen=True)
class Target:
    """The MVP of a scenario. None where no population is large enough."""

    scenario: Scenario
    mvp: float | None
    rounded: float | None
    curve: ExtinctionCurve

    @property
    def interval(self) -> tuple[float, float] | None:
        return self.curve.mvp_interval


@dataclass(frozen=True)
class Driver:
    """One assumption, with the MVP under each alternative to it."""

    name: str
    alternatives: tuple[tuple[str, float | None], ...]


def _target(scenario: Scenario, stored: bool = False) -> Target:
    curve = swept_curve(scenario, stored)
    return Target(scenario, curve.mvp, curve.rounded_mvp, curve)


def with_spread(scenario: Scenario, name: str, factor: float) -> Scenario:
    """The scenario with the SD of a rate or group multiplied."""
    changes = (*scenario.variation.changes, Change(rates=name, by=factor - 1))
    return scenario if factor == 1 else scenario.set("variation.changes", changes)


def swept_rates(scenario: Scenario) -> str:
    return scenario.variation.swept or rates.as_given(scenario).groups[0][0]


@results
def mvp_by_variability(scenario: Scenario) -> tuple[Target, ...]:
    """The MVP with the SD of the swept rates at each of `SPREADS` times its present value."""
    cycle, name = rates.as_given(scenario), swept_rates(scenario)
    if not any(cycle.rates[index].cv for index in cycle.members(name)):
        raise NotAvailable(
            f"{cycle.label(name)} doesn't vary from year to year. Give it an SD, or set a default CV."
        )
    varied = [with_spread(scenario, name, factor) for factor in SPREADS]
    return tuple(progress.mapped(varied, _target, "Varying the SD"))


def target_table(
    scenario: Scenario, thresholds: Sequence[float], catastrophes: Sequence[float], horizons: Sequence[int]
) -> list[Target]:
    """The MVP for every combination."""
    combinations = [
        scenario.with_risk(threshold=threshold, catastrophe=catastrophe, years=years)
        for years, catastrophe, threshold in product(horizons, catastrophes, thresholds)
    ]
    return progress.mapped(combinations, lambda each: _target(each, stored=True), "Finding each MVP")


def longest_horizon(scenario: Scenario) -> int:
    """The most years that the limits allow this scenario."""
    return min(MAX_YEARS, MAX_CLASS_YEARS // (scenario.simulation.replicates * len(scenario.model.classes)))


def _alternatives(scenario: Scenario) -> dict[str, dict[str, Scenario]]:
    risk, cycle = scenario.risk, rates.as_given(scenario)
    chances = {max(0.0, risk.catastrophe - 0.05), min(1.0, risk.catastrophe + 0.05)}
    severities = (
        (0.5, 0.75) if risk.drawn_die_off else (max(0.0, risk.die_off - 0.1), min(0.99, risk.die_off + 0.1))
    )
    thresholds = risk.threshold / 2, min(risk.threshold * 2 or 2, 1e9)
    horizons = {max(1, risk.years // 2), min(round(risk.years * 1.5), longest_horizon(scenario))}
    alternatives = {
        "Catastrophe chance": {f"{p:.0%}": scenario.with_risk(catastrophe=p) for p in sorted(chances)},
        "Catastrophe severity": {
            f"{d:.0%}": scenario.with_risk(die_off=d, drawn_die_off=False) for d in severities
        },
        "Extinction threshold": {f"{n:,.10g} adults": scenario.with_risk(threshold=n) for n in thresholds},
        "Horizon": {f"{years} years": scenario.with_risk(years=years) for years in sorted(horizons)},
    }
    if cycle.varies:
        alternatives["Variability"] = {
            f"SD {f - 1:+.0%}": with_spread(scenario, "all", f) for f in (0.75, 1.25)
        }
    if cycle.varies and not rebounds(scenario):
        others = [
            name for name in ("annual", "long-run", "mean-matrix") if name != scenario.growth.calibration
        ]
        alternatives["Calibration"] = {name: scenario.set("growth.calibration", name) for name in others}
    if rebounds(scenario):
        rate = math.log(fastest_growth(scenario))
        growths = sorted({round(min(max(math.exp(rate * factor), 1.002), 100), 3) for factor in (0.67, 1.5)})
        alternatives["Maximum growth rate"] = {
            f"λmax {growth:.3g}": scenario.set("species.max_growth", growth) for growth in growths
        }
    return alternatives


@results
def mvp_drivers(scenario: Scenario) -> tuple[Driver, ...]:
    """Each assumption moved down and up in turn, the one that moves the MVP most first."""
    centre = extinction_curve(scenario).mvp
    if centre is None:
        raise NotAvailable("There is no MVP under the present assumptions to compare others with.")

    def mvp(changed: Scenario) -> float | None:
        try:
            return _target(changed, stored=changed.replace(risk=scenario.risk) == scenario).mvp
        except NotAvailable:
            return None

    def driver(item: tuple[str, dict[str, Scenario]]) -> Driver:
        return Driver(item[0], tuple(zip(item[1], progress.mapped(list(item[1].values()), mvp), strict=True)))

    def span(driver: Driver) -> float:
        sizes = [centre, *(size or float("inf") for _, size in driver.alternatives)]
        return max(sizes) / min(sizes)

    drivers = progress.mapped(list(_alternatives(scenario).items()), driver, "Trying each assumption")
    return tuple(sorted(drivers, key=span, reverse=True))
