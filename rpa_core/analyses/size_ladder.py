"""The risk curve where size matters: project a ladder of starting sizes, and interpolate between the rungs.

Rungs are powers of 2 whatever the threshold, so a new threshold mostly finds them already projected.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from rpa_core.scenario.risk import Risk
from rpa_core.simulation import populations
from rpa_core.simulation.outcome import log_threshold, lowest_log_adults
from rpa_core.simulation.projection import Projection
from rpa_core.support import progress
from rpa_core.support.arrays import Floats
from rpa_core.support.limits import MAX_ANIMALS

_TOP = math.log2(MAX_ANIMALS)
_SCOUTS = 300  # runs that find where the ladder should stand


def doomed_sizes(projection: Projection, risk: Risk) -> Floats:
    """For each run, ascending, the starting size under which it would go extinct, as the ladder implies."""
    found = _climb(projection, risk)
    rungs, runs = sorted(found), projection.runs
    log_sizes = np.maximum.accumulate(np.log([max(risk.threshold, 0.5), *(2.0**rung for rung in rungs)]))
    shares = np.minimum.accumulate([1.0, *(found[rung] for rung in rungs)])
    # Risk is nearly straight in log odds against log size. The tiny ramp keeps equal risks in order.
    safety = -special.logit(shares.clip(0.25 / runs, 1 - 0.25 / runs)) + 1e-9 * np.arange(len(shares))
    wanted = -special.logit((np.arange(runs)[::-1] + 0.5) / runs)
    last_slope = (log_sizes[-1] - log_sizes[-2]) / (safety[-1] - safety[-2])
    past_the_top = last_slope * np.maximum(wanted - safety[-1], 0)
    return np.asarray(np.exp(np.minimum(np.interp(wanted, safety, log_sizes) + past_the_top, 600)))


def _climb(projection: Projection, risk: Risk) -> dict[float, float]:
    """The risk at each rung (log2 adults), close together where the MVP is decided."""

    def risk_at(rung: float, runs: int = projection.runs) -> float:
        lowest = lowest_log_adults(replace(populations.resized(projection, 2.0**rung), runs=runs))
        return float((lowest <= log_threshold(risk.threshold)).mean())

    def last_rung_over(share: float, rung: int) -> int:
        stride = 1
        while rung + stride < _TOP and risk_at(rung + stride, min(projection.runs, _SCOUTS)) > share:
            rung, stride = rung + stride, min(stride + 1, 6)
        return rung

    bottom = math.floor(math.log2(max(risk.threshold, 1)))
    start = last_rung_over(max(0.2, risk.accepted or 0), bottom)
    span = last_rung_over(0.005, start) + 3 - start
    step = 0.25 if span <= 3 else 0.5 if span <= 7 else 1 if span <= 14 else 2
    lowest_wanted = min(risk.floor, risk.accepted or 1)
    found: dict[float, float] = {}

    def visit(rung: float) -> None:
        if min(found.values(), default=1) > lowest_wanted:
            found[rung] = risk_at(rung)

    approach = range(bottom + 1, start, max(1, (start - bottom) // 4))
    progress.mapped([*approach, *np.arange(start, start + span, step).tolist()], visit)
    while (top := max(found)) < _TOP and found[top] > lowest_wanted:
        found[top + 2 * step] = risk_at(top + 2 * step)
    return found
