"""The three meanings of growth rate, and solving for one of them.

First-year survival is seldom known, so that is what is solved. Where it cannot reach the growth rate,
fecundity is raised instead, or all survival lowered.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from rpa_core.model.batch_eigen import batch_perron
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.growth_settings import Calibration
from rpa_core.simulation.cost import projecting
from rpa_core.simulation.draws import YEARS, distinct_sample, generator, pool_sizes, sample
from rpa_core.simulation.long_lives import censuses
from rpa_core.simulation.one_year import stretches
from rpa_core.support import budget, progress
from rpa_core.support.caches import lasting
from rpa_core.support.errors import InputError
from rpa_core.support.limits import LARGEST_RATE
from rpa_core.support.messages import numeral, say

OTHER_SEEDS = 12
_SETTLING, _MEASURED = 40, 120  # years
_MOST_FOR_VARIATION = 7.0  # ln of the most that variation may add to the factor
_LOG_LIMIT = 40.0  # ln of the largest and smallest factors tried


def annual_growth(cycle: LifeCycle, seed: int) -> float:
    """The geometric mean of each year's dominant eigenvalue."""
    if not cycle.growth:
        return 0.0
    growth = batch_perron(cycle, distinct_sample(cycle, seed).terms(cycle)).growth
    return math.exp(np.log(growth).mean()) if growth.all() else 0.0


@lasting
def long_run_growth(cycle: LifeCycle, seed: int) -> float:
    """The stochastic growth rate that the projected population realises, without catastrophes.

    Every year uses each matrix of the sample exactly once, so nearly all of the sampling error cancels.
    """
    if not cycle.varies or not cycle.growth:
        return cycle.growth
    budget.spend(projecting(cycle, pool_sizes(cycle)[0], _SETTLING + _MEASURED))
    terms = sample(cycle, seed).terms(cycle)
    runs, doubled = terms.shape[1], np.hstack([terms, terms])
    offsets = generator(seed, YEARS, 0, 0, 1).integers(runs, size=_SETTLING + _MEASURED)
    stable = cycle.perron.stable
    if cycle.perron.damping_ratio < 1 + 1e-9:
        # Cohorts that never mix would be measured by the luckiest of them, so just one is followed.
        stable = np.eye(len(stable))[np.argmax(stable * cycle.perron.value)]
    start = np.repeat(stable.astype(np.float32)[:, None], runs, axis=1)
    sizes = []
    years = (doubled[:, offset : offset + runs] for offset in offsets)
    for year, (census, scale) in enumerate(censuses(cycle, start, years, stretches(terms)), 1):
        progress.still_working()
        if year in (_SETTLING, _SETTLING + _MEASURED):
            # Total reproductive value grows smoothly, even while the age structure still swings.
            total_value = census.counted(np.einsum("i,ij->j", cycle.perron.value, census.animals))
            if not total_value.all():
                return 0.0
            sizes.append((np.log(total_value) + scale).mean())
    return math.exp((sizes[1] - sizes[0]) / _MEASURED)


def factor_for_growth(cycle: LifeCycle, members: Sequence[int], growth: float) -> float | None:
    """The factor on these rates that gives the mean matrix this λ, or None if there is none."""

    def gap(log_factor: float) -> float:
        progress.still_working()
        return cycle.times(members, math.exp(log_factor)).growth - growth

    if abs(cycle.growth - growth) < 1e-12:
        return 1.0
    low, high = (-_LOG_LIMIT, 0.0) if cycle.growth > growth else (0.0, _ceiling(cycle, members))
    if gap(low) > -1e-12 or gap(high) < 0:
        return None
    # Narrowed first, since λ is all but flat at one end of so wide a range and very steep at the other.
    if low < -2 and gap(-2) < 0:
        low = -2
    if high > 2 and gap(2) > 0:
        high = 2
    return math.exp(brentq(gap, low, high, xtol=1e-13))


def _ceiling(cycle: LifeCycle, members: Sequence[int]) -> float:
    largest = max((cycle.rates[index].mean for index in members), default=0)
    return math.log(min(cycle.headroom(members), 1e13, LARGEST_RATE / 2 / max(largest, 1)))


def measured_growth(cycle: LifeCycle, calibration: Calibration, seed: int) -> float:
    """The growth rate in the meaning that `calibration` names."""
    if calibration in ("none", "mean-matrix") or not cycle.varies:
        return cycle.growth
    return annual_growth(cycle, seed) if calibration == "annual" else long_run_growth(cycle, seed)


@dataclass(frozen=True)
class Solution:
    """Which rates give a growth rate, and the factor on them."""

    moved: Literal["first-year", "fecundity", "survival"]
    members: tuple[int, ...]
    factor: float


@lasting
def solve(cycle: LifeCycle, calibration: Calibration, growth: float, seed: int) -> Solution:
    if calibration == "none":
        return Solution("first-year", (), 1.0)
    choices = [
        Solution("first-year", tuple(cycle.first_year), 1.0),
        Solution("fecundity", tuple(cycle.members("fecundity")), 1.0),
    ]
    if cycle.growth > growth and cycle.births.any():
        choices.append(Solution("survival", tuple(cycle.members("survival")), 1.0))
    mean_matrix_can = False
    for choice in choices:
        factor = factor_for_growth(cycle, choice.members, growth)
        if factor is not None and calibration != "mean-matrix" and cycle.varies and cycle.births.any():
            mean_matrix_can = True
            factor = _with_variation(cycle, choice.members, factor, calibration, growth, seed)
        if factor is not None:
            return replace(choice, factor=factor)
    if mean_matrix_can:
        raise InputError(
            say(
                "The year-to-year variation is too large for a growth rate of {growth}: in many years "
                "almost no animals are left to breed, or no young survive. Check the SDs and CVs.",
                growth=numeral(growth, ".4g"),
            )
        )
    raise InputError(
        say(
            "No first-year survival or fecundity gives a growth rate of {growth}, because the young "
            "add nothing to the breeders. Check that some class breeds, and that the young can reach "
            "it.",
            growth=numeral(growth, ".4g"),
        )
    )


def _with_variation(
    cycle: LifeCycle,
    members: Sequence[int],
    factor: float,
    calibration: Calibration,
    growth: float,
    seed: int,
) -> float | None:
    """The factor under yearly variation, starting from the mean matrix's."""

    def gap(log_factor: float) -> float:
        measured = measured_growth(cycle.times(members, math.exp(log_factor)), calibration, seed)
        return math.log(max(measured, 1e-300) / growth)

    guess = math.log(factor)
    near = [cycle.times(members, math.exp(guess - step)).growth for step in (0, 0.01)]
    slope = math.log(near[0] / near[1]) / 0.01 if near[1] else 0
    return _secant(gap, guess, slope, min(_ceiling(cycle, members), guess + _MOST_FOR_VARIATION))


@lasting
def calibrate(cycle: LifeCycle, calibration: Calibration, growth: float, seed: int) -> LifeCycle:
    """The life cycle solved for `growth`. The rates that move keep their CVs."""
    solution = solve(cycle, calibration, growth, seed)
    return cycle.times(solution.members, solution.factor)


def _secant(gap: Callable[[float], float], guess: float, slope: float, ceiling: float) -> float | None:
    """Each simulated growth rate is costly, and the mean matrix gives a good first guess and slope."""
    here, miss = guess, gap(guess)
    for _ in range(25):
        if abs(miss) < 1e-4 and abs(miss) < 0.01 * slope:  # so close that one more step needs no checking
            return math.exp(min(here - miss / slope, ceiling))
        there = min(max(here - min(max(miss / max(slope, 1e-9), -2), 2), -_LOG_LIMIT), ceiling)
        if there == here:
            break
        new_miss = gap(there)
        if max(miss, new_miss) < -_LOG_LIMIT:  # runs die out altogether, so there is no slope to follow
            break
        here, miss, slope = there, new_miss, (new_miss - miss) / (there - here)
    return None


def other_rates_moved(cycle: LifeCycle, calibration: Calibration, growth: float, seed: int) -> str:
    """Why first-year survival could not give this growth rate, and what did. Empty where it could."""
    solution = solve(cycle, calibration, growth, seed)
    if solution.moved == "first-year":
        return ""
    if solution.moved == "survival":
        least = cycle.times(cycle.first_year, 0).growth
        cut = 1 - solution.factor
        return say(
            "First-year survival alone cannot give a growth rate of {growth}: even with no young at "
            "all, λ would be {least}. So all survival is cut by {cut} instead.",
            growth=numeral(growth, ".4g"),
            least=numeral(least, ".4g"),
            cut=numeral(cut, ".1%"),
        )
    most = cycle.times(cycle.first_year, math.exp(_ceiling(cycle, cycle.first_year))).growth
    return say(
        "First-year survival alone cannot give a growth rate of {growth}: even if every newborn "
        "survived, λ of the mean matrix would be {most}. So fecundity is multiplied by {factor} "
        "instead. Check that the species can breed at that rate.",
        growth=numeral(growth, ".4g"),
        most=numeral(most, ".4g"),
        factor=numeral(solution.factor, ",.3g"),
    )


def calibration_error(cycle: LifeCycle, calibration: Calibration, seed: int) -> float:
    """The standard error of the log growth that a calibrated cycle is projected at.

    More runs don't reduce it. Other seeds show how far the sample misleads; the larger pool that the runs
    draw from misleads less.
    """
    if not cycle.varies:
        return 0.0
    is_sampled = calibration in ("annual", "long-run")
    seeds = [seed + 2**32 * number for number in range(1, OTHER_SEEDS + 1)]
    measure: Calibration = calibration if is_sampled else "long-run"
    others = np.array(progress.mapped(seeds, lambda other: measured_growth(cycle, measure, other)))
    sample_size, pool_size = pool_sizes(cycle)
    share = sample_size / pool_size + (1 if is_sampled else 0)
    return float(np.log(others).std(ddof=1) * math.sqrt(share)) if others.all() else 0.0
