"""The three meanings of growth rate, and solving first-year survival (or fecundity) for one of them."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import brentq

from rpa_core.model.batch_eigen import batch_perron
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.growth import Calibration
from rpa_core.simulation.draws import YEARS, distinct_sample, generator, sample
from rpa_core.simulation.one_year import censuses
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError

_SETTLING, _MEASURED = 40, 120  # years
_FAR = 60.0  # ln of the largest and smallest factors tried


def annual_growth(cycle: LifeCycle, seed: int) -> float:
    """The geometric mean of each year's dominant eigenvalue."""
    if not cycle.growth:
        return 0.0
    growth = batch_perron(cycle, distinct_sample(cycle, seed).terms(cycle)).growth
    return math.exp(np.log(growth).mean()) if growth.all() else 0.0


@results
def long_run_growth(cycle: LifeCycle, seed: int) -> float:
    """The stochastic growth rate that the projected population realises, without catastrophes.

    Every year uses each matrix of the sample exactly once, so nearly all of the sampling error cancels.
    """
    if not cycle.varies or not cycle.growth:
        return cycle.growth
    terms = sample(cycle, seed).terms(cycle)
    runs, doubled = terms.shape[1], np.hstack([terms, terms])
    offsets = generator(seed, YEARS, 0, 0, 1).integers(runs, size=_SETTLING + _MEASURED)
    stable = cycle.perron.stable
    if cycle.perron.damping_ratio < 1 + 1e-9:
        # Cohorts that never mix would be measured by the luckiest of them, so just one is followed.
        stable = np.eye(len(stable))[np.argmax(stable * cycle.perron.value)]
    start = np.repeat(stable.astype(np.float32)[:, None], runs, axis=1)
    sizes = []
    for year, (animals, scale) in enumerate(
        censuses(cycle, start, (doubled[:, k : k + runs] for k in offsets)), 1
    ):
        if year in (_SETTLING, _SETTLING + _MEASURED):
            # Weighted by reproductive value, a population has no waves to wait out.
            worth = np.einsum("i,ij->j", cycle.perron.value, animals)
            if not worth.all():
                return 0.0
            sizes.append((np.log(worth) + scale).mean())
    return math.exp((sizes[1] - sizes[0]) / _MEASURED)


def factor_for_growth(cycle: LifeCycle, members: Sequence[int], growth: float) -> float | None:
    """The factor on these rates that gives the mean matrix this λ, or None if there is none."""

    def gap(log_factor: float) -> float:
        return cycle.times(members, math.exp(log_factor)).growth - growth

    if abs(cycle.growth - growth) < 1e-12:
        return 1.0
    low, high = (-_FAR, 0.0) if cycle.growth > growth else (0.0, _ceiling(cycle, members))
    if gap(low) > -1e-12 or gap(high) < 0:
        return None
    # Narrowed first, since λ is all but flat at one end of so wide a range and very steep at the other.
    if low < -2 and gap(-2) < 0:
        low = -2
    if high > 2 and gap(2) > 0:
        high = 2
    return math.exp(brentq(gap, low, high, xtol=1e-13))


def _ceiling(cycle: LifeCycle, members: Sequence[int]) -> float:
    return min(math.log(cycle.headroom(members)), _FAR / 2)


@results
def calibration_factor(cycle: LifeCycle, calibration: Calibration, growth: float, seed: int) -> float:
    """The factor on the calibrated rates that gives `growth`, in the meaning that `calibration` names."""
    if calibration == "none":
        return 1.0
    members = cycle.calibrated_rates
    factor = factor_for_growth(cycle, members, growth)
    if calibration != "mean-matrix" and cycle.varies and members and cycle.births.any():
        measure = annual_growth if calibration == "annual" else long_run_growth

        def gap(log_factor: float) -> float:
            return math.log(max(measure(cycle.times(members, math.exp(log_factor)), seed), 1e-300) / growth)

        guess = math.log(factor or 1)
        near = [cycle.times(members, math.exp(guess - step)).growth for step in (0, 0.01)]
        slope = math.log(near[0] / near[1]) / 0.01 if near[1] else 0
        factor = _secant(gap, guess, slope, _ceiling(cycle, members))
    if factor is None:
        raise InputError(_out_of_reach(cycle, growth))
    return factor


@results
def calibrate(cycle: LifeCycle, calibration: Calibration, growth: float, seed: int) -> LifeCycle:
    """The life cycle with first-year survival (or fecundity) solved for `growth`, keeping its CV."""
    return cycle.times(cycle.calibrated_rates, calibration_factor(cycle, calibration, growth, seed))


def _secant(gap: Callable[[float], float], guess: float, slope: float, ceiling: float) -> float | None:
    """Each simulated growth rate is costly, and the mean matrix gives a good first guess and slope."""
    here, miss = guess, gap(guess)
    for _ in range(40):
        if abs(miss) < 1e-4 and abs(miss) < 0.01 * slope:  # so close that one more step needs no checking
            return math.exp(min(here - miss / slope, ceiling))
        there = min(max(here - min(max(miss / max(slope, 1e-9), -2), 2), -_FAR), ceiling)
        if there == here:
            break
        new_miss = gap(there)
        here, miss, slope = there, new_miss, (new_miss - miss) / (there - here)
    return None


def _out_of_reach(cycle: LifeCycle, growth: float) -> str:
    members = cycle.calibrated_rates
    solved = "first-year survival" if cycle.counts_newborns else "fecundity"
    least, most = (cycle.times(members, math.exp(k)).growth for k in (-_FAR, _ceiling(cycle, members)))
    opening = f"No {solved} gives a growth rate of {growth:.4g}"
    if most <= least * (1 + 1e-9):
        return f"{opening}: λ is {least:.3g} whatever it is. Check that the young reach a class that breeds."
    if growth <= least * 1.02:
        return f"{opening}: even with no young at all, λ is {least:.3g}."
    if cycle.counts_newborns:
        return f"{opening}: even if every newborn survived, λ of the mean matrix would be {most:.3g}."
    return f"{opening}: in some years too few animals are left to breed."
