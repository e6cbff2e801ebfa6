"""The risk curve where size matters: project a ladder of starting sizes, and interpolate between the rungs.

Rungs are powers of 2 whatever the threshold, so a new threshold mostly finds them already projected. More
are put between them wherever the risk falls steeply through a level that decides the MVP.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import special

from rpa_core.scenario.risk_settings import Risk
from rpa_core.simulation.outcome import risk_of
from rpa_core.simulation.projection import Projection
from rpa_core.support import progress
from rpa_core.support.arrays import Floats
from rpa_core.support.limits import MAX_ANIMALS
from rpa_core.support.messages import say

_TOP = math.log2(MAX_ANIMALS)
_SCOUTS = 400  # runs for the rough search up to the sizes that matter
_FINEST = 1 / 64  # in log2 adults: rungs this close are a step in the curve


def critical_sizes(projections: Sequence[Projection], risk: Risk) -> Floats:
    """For each run, ascending, the starting size under which it would go extinct, as the ladder implies."""
    ladder = _climb(projections, risk)
    rungs, runs = sorted(ladder), projections[0].runs
    log_sizes = math.log(2) * np.array(rungs)
    shares = np.minimum.accumulate([ladder[rung] for rung in rungs])
    # Risk is nearly straight in log odds against log size. The tiny ramp keeps equal risks in order.
    survival_odds = -special.logit(shares.clip(0.25 / runs, 1 - 0.25 / runs)) + 1e-9 * np.arange(len(shares))
    odds_by_run = -special.logit((np.arange(runs)[::-1] + 0.5) / runs)
    last_slope = (log_sizes[-1] - log_sizes[-2]) / (survival_odds[-1] - survival_odds[-2])
    past_the_top = last_slope * np.maximum(odds_by_run - survival_odds[-1], 0)
    return np.asarray(
        np.exp(np.minimum(np.interp(odds_by_run, survival_odds, log_sizes) + past_the_top, 600))
    )


def _risk_from(projections: Sequence[Projection], adults: float, threshold: float) -> float:
    return risk_of([replace(projection.times(adults), stored=False) for projection in projections], threshold)


def independent_risks(projections: Sequence[Projection], adults: Floats, threshold: float) -> Floats:
    """The risk from each size, each on random numbers of its own."""

    def risk_at(place: int) -> float:
        apart = [replace(projection, streams=projection.streams.apart(place)) for projection in projections]
        return _risk_from(apart, adults[place], threshold)

    return np.array(progress.mapped(range(len(adults)), risk_at, say("Projecting each size")))


def _climb(projections: Sequence[Projection], risk: Risk) -> dict[float, float]:
    """The risk at each rung (log2 adults), close together where the MVP is decided."""
    scouts = [replace(projection, runs=min(projection.runs, _SCOUTS)) for projection in projections]
    bottom = math.log2(max(risk.threshold, 0.5))
    ladder = {bottom: 1.0}
    # A few runs are enough while the risk is far too high.
    rung, stride = math.floor(bottom), 1
    while rung + stride < _TOP:
        share = _risk_from(scouts, 2.0 ** (rung + stride), risk.threshold)
        if share < max(0.3, 2 * (risk.accepted or 0)):
            break
        rung, stride = rung + stride, 1 if share < 0.9 else min(stride + 1, 6)
        ladder[rung] = share

    def visit(rung: float) -> None:
        ladder[rung] = _risk_from(projections, 2.0**rung, risk.threshold)

    lowest_wanted, stride = min(risk.floor, risk.accepted or 1), 1
    while rung < _TOP and (min(ladder.values()) > lowest_wanted or len(ladder) < 2):
        before = min(ladder.values())
        rung += stride
        visit(rung)
        stride = min(stride + 1, 6) if ladder[rung] > 0.5 * before else stride

    levels = {0.1: 1.5, 0.05: 1.5, 0.01: 1.5, risk.floor: 2.0} | (
        {risk.accepted: 0.5} if risk.accepted else {}
    )
    for level, widest in levels.items():
        while (pair := _rungs_around(ladder, level)) and _fall(ladder, pair, projections[0].runs) > widest:
            low, high = pair
            if high - low <= _FINEST:  # a step, which is put at its safe side
                ladder[max(high - 1e-6, low)] = ladder[low]
                break
            visit((low + high) / 2)
    return ladder


def _rungs_around(ladder: dict[float, float], level: float) -> tuple[float, float] | None:
    return next(((low, high) for low, high in pairwise(sorted(ladder)) if ladder[high] <= level), None)


def _fall(ladder: dict[float, float], pair: tuple[float, float], runs: int) -> float:
    """In log odds. A few runs are added on each side, so that sampling error alone doesn't look steep."""
    low, high = (special.logit((ladder[rung] * runs + 3) / (runs + 6)) for rung in pair)
    return float(low - high)
