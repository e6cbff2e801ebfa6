"""How the MVP moves with its assumptions: the risk curve again, with one changed at a time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from rpa_core.analyses.extinction import ExtinctionCurve, extinction_curve
from rpa_core.inputs.definitions import Inputs
from rpa_core.scenario.growth_settings import CALIBRATIONS
from rpa_core.scenario.risk_settings import Risk
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import NotAvailable
from rpa_core.support.limits import MAX_CLASS_YEARS, MAX_YEARS
from rpa_core.support.messages import numeral, say, say_count

SPREADS = (0.0, 0.25, 0.5, 0.75, 0.9, 1.0, 1.1, 1.25, 1.5)


@dataclass(frozen=True)
class Target:
    """The MVP under some risk settings. None where no population is large enough."""

    risk: Risk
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


def _target(inputs: Inputs, stored: bool = False) -> Target:
    curve = extinction_curve(inputs, stored)
    return Target(inputs.risk, curve.mvp, curve.rounded_mvp, curve)


def with_spread(inputs: Inputs, name: str, factor: float) -> Inputs:
    """With the SD of a rate or group multiplied."""
    cycle, members = inputs.cycle, inputs.cycle.members(name)
    spread = (rate.with_spread(factor if index in members else 1) for index, rate in enumerate(cycle.rates))
    return replace(inputs, cycle=replace(cycle, rates=tuple(spread)))


@results
def mvp_by_variability(inputs: Inputs) -> tuple[Target, ...]:
    """The MVP with the SD of the swept rates at each of `SPREADS` times its present value."""
    cycle, name = inputs.cycle, inputs.swept
    if not any(cycle.rates[index].cv for index in cycle.members(name)):
        raise NotAvailable(
            say(
                "{rates} doesn't vary from year to year. Give it an SD, or set a default CV.",
                rates=cycle.label(name),
            )
        )
    varied = [with_spread(inputs, name, factor) for factor in SPREADS]
    return tuple(progress.mapped(varied, _target, say("Varying the SD")))


def target_table(
    inputs: Inputs, thresholds: Sequence[float], catastrophes: Sequence[float], horizons: Sequence[int]
) -> list[Target]:
    """The MVP for every combination."""
    combinations = [
        inputs.with_risk(threshold=threshold, catastrophe=catastrophe, years=years)
        for years, catastrophe, threshold in product(horizons, catastrophes, thresholds)
    ]
    return progress.mapped(combinations, lambda varied: _target(varied, stored=True), say("Finding each MVP"))


def longest_horizon(inputs: Inputs) -> int:
    """The most years that the limits allow for these runs and classes."""
    return min(MAX_YEARS, MAX_CLASS_YEARS // (inputs.runs * len(inputs.model.classes)))


def _alternatives(inputs: Inputs) -> dict[str, dict[str, Inputs]]:
    risk, density = inputs.risk, inputs.density
    chances = {max(0.0, risk.catastrophe - 0.05), min(1.0, risk.catastrophe + 0.05)}
    severities = (
        (0.5, 0.75) if risk.drawn_die_off else (max(0.0, risk.die_off - 0.1), min(0.99, risk.die_off + 0.1))
    )
    thresholds = risk.threshold / 2, min(risk.threshold * 2 or 2, 1e9)
    horizons = {max(1, risk.years // 2), min(round(risk.years * 1.5), longest_horizon(inputs))}
    alternatives = {
        say("Catastrophe chance"): {
            numeral(p, ".0%"): inputs.with_risk(catastrophe=p) for p in sorted(chances)
        },
        say("Catastrophe severity"): {
            numeral(d, ".0%"): inputs.with_risk(die_off=d, drawn_die_off=False) for d in severities
        },
        say("Extinction threshold"): {
            say_count("{count} adult", "{count} adults", n): inputs.with_risk(threshold=n) for n in thresholds
        },
        say("Horizon"): {
            say_count("{count} year", "{count} years", years): inputs.with_risk(years=years)
            for years in sorted(horizons)
        },
    }
    if inputs.cycle.varies:
        alternatives[say("Variability")] = {
            say("SD {change}", change=numeral(f - 1, "+.0%")): with_spread(inputs, "all", f)
            for f in (0.75, 1.25)
        }
    if inputs.cycle.varies and not density.in_target:
        alternatives[say("Calibration")] = {
            label: replace(inputs, calibration=name)
            for name, label in CALIBRATIONS.items()
            if name not in (inputs.calibration, "none")
        }
    if density.in_target and density.max_growth:
        growths = {round(min(max(density.max_growth**power, 1.002), 100), 3) for power in (0.67, 1.5)}
        alternatives[say("Maximum growth rate")] = {
            say("λmax {growth}", growth=numeral(growth, ".3g")): replace(
                inputs, density=replace(density, max_growth=growth)
            )
            for growth in sorted(growths)
        }
    return alternatives


@results
def mvp_drivers(inputs: Inputs) -> tuple[Driver, ...]:
    """Each assumption moved down and up in turn, the one that moves the MVP most first."""
    centre = extinction_curve(inputs).mvp
    if centre is None:
        raise NotAvailable(say("There is no MVP under the present assumptions to compare others with."))

    def mvp(changed: Inputs) -> float | None:
        try:
            return _target(changed, stored=changed.cycle is inputs.cycle and changed.risk != inputs.risk).mvp
        except NotAvailable:
            return None

    def driver(assumption: tuple[str, dict[str, Inputs]]) -> Driver:
        name, by_label = assumption
        mvps = progress.mapped(list(by_label.values()), mvp)
        return Driver(name, tuple(zip(by_label, mvps, strict=True)))

    def span(driver: Driver) -> float:
        sizes = [centre, *(size or math.inf for _, size in driver.alternatives)]
        return max(sizes) / min(sizes)

    drivers = progress.mapped(list(_alternatives(inputs).items()), driver, say("Trying each assumption"))
    return tuple(sorted(drivers, key=span, reverse=True))
