"""What became of the runs of one population, or of several: extinction, recovery and trajectories.

A population is lost for good once it is at or under the threshold. The total of several leaves out the lost.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from rpa_core.scenario.recovery_settings import Goal
from rpa_core.simulation.projection import Projection, check_work
from rpa_core.simulation.runs import log_adults
from rpa_core.support.arrays import Flags, Floats, Result, read_only
from rpa_core.support.caches import lasting, results

PERCENTILES = (2.5, 25, 50, 75, 97.5)
RECOVERED = 0.95  # the probability of recovery that defines the recovery time
TIE = 5e-5  # in ln adults: single precision must not decide whether a count is at the threshold or over it
_FALLING_BACK = 0.1  # of all runs: fewer than this is the ordinary wobble of runs that have just arrived
_SAMPLE_PATHS = 8
Z_95 = 1.959964
Bits = NDArray[np.uint64]  # years × runs, packed


def log_threshold(threshold: float) -> float:
    """A run is extinct once ln adults is at or under this."""
    return math.log(threshold) + TIE if threshold else -math.inf


def wilson_interval(share: Floats | float, runs: int) -> tuple[Floats, Floats]:
    """The 95% interval of a simulated probability."""
    share = np.asarray(share, float)
    centre = share + Z_95**2 / (2 * runs)
    half = Z_95 * np.sqrt(share * (1 - share) / runs + Z_95**2 / (4 * runs**2))
    low, high = np.clip(np.array([centre - half, centre + half]) / (1 + Z_95**2 / runs), 0, 1)
    return np.minimum(low, share), np.maximum(high, share)


@dataclass(frozen=True, eq=False)
class Outcome(Result):
    """Arrays run from year 0 to the horizon. Shares are of all the runs."""

    projections: tuple[Projection, ...]  # one for each population
    goal: Goal
    threshold: float
    target: float | None
    extinct: Floats  # have lost every population
    any_lost: Floats
    recovered: Floats  # have reached the target (in total or in each, by the goal) without being lost first
    above_target: Floats  # are at or over the target now, and have never been extinct
    declined: Floats  # have fewer adults now than at the start, or have been extinct
    percentiles: Floats  # adults at PERCENTILES, in the first block of runs
    sample_paths: Floats
    final: Floats  # ln of each run's adults at the horizon
    judged_from: int  # the first year in which a run can be extinct, or recovered

    @property
    def runs(self) -> int:
        return self.projections[0].runs

    @property
    def years(self) -> int:
        return self.projections[0].years

    @property
    def start(self) -> float:
        return sum(projection.starting_adults for projection in self.projections)

    @property
    def failed(self) -> Floats:
        """The share that have lost any population, if the goal is to keep each; otherwise all of them."""
        return self.any_lost if self.goal == "each" else self.extinct

    @property
    def risk(self) -> float:
        """The share that have `failed` by the horizon."""
        return float(self.failed[-1])

    @property
    def median_year(self) -> int | None:
        """The first year by which half of the runs have reached the target. None: not within the horizon."""
        return _first_year(self.recovered, 0.5)

    @property
    def only_touches(self) -> bool:
        """Whether runs reach the target and fall back, so that it is probably not met at the horizon."""
        there, reached = self.above_target[-1], self.recovered[-1]
        return bool(self.median_year != 0 and there < min(0.5, reached - _FALLING_BACK))

    @property
    def extinction_risk(self) -> float:
        return float(self.extinct[-1])

    @property
    def extinction_interval(self) -> tuple[float, float]:
        low, high = wilson_interval(self.extinction_risk, self.runs)
        return float(low), float(high)

    @property
    def years_to_recovery(self) -> int | None:
        """The first year by which 95% of runs have reached the target. None: not within the horizon."""
        return _first_year(self.recovered)

    @property
    def years_interval(self) -> tuple[int | None, int | None]:
        """The Monte Carlo interval of the recovery time."""
        low, high = wilson_interval(self.recovered, self.runs)
        return _first_year(high), _first_year(low)

    @property
    def median(self) -> Floats:
        return np.asarray(self.percentiles[PERCENTILES.index(50)])

    @property
    def settled(self) -> slice:
        """The second half of the horizon, which stands for the long run."""
        return slice((self.years + 1) // 2, None)

    @property
    def share_above_target(self) -> float:
        return float(self.above_target[self.settled].mean())

    @property
    def settled_median(self) -> float:
        return float(np.median(self.median[self.settled]))


def _first_year(recovered: Floats, share: float = RECOVERED) -> int | None:
    years = np.flatnonzero(recovered >= share - 1e-12)
    return int(years[0]) if len(years) else None


def _packed(flags: Flags) -> Bits:
    """Sixty-four runs to a word, which makes the logic and the counting all but free."""
    packed = np.zeros((len(flags), math.ceil(flags.shape[1] / 64) * 8), np.uint8)
    packed[:, : math.ceil(flags.shape[1] / 8)] = np.packbits(flags, axis=1)
    return packed.view(np.uint64)


def _count(flags: Bits) -> Bits:
    return np.asarray(np.bitwise_count(flags).sum(axis=1))


def _ever(flags: Bits) -> Bits:
    return np.bitwise_or.accumulate(flags)


def _adults(log: Floats) -> Floats:
    return np.asarray(np.exp(np.minimum(log.astype(float), 690)))


def _lost(paths: Floats, threshold: float, judged_from: int) -> Bits:
    lost = _packed(paths <= log_threshold(threshold))
    lost[:judged_from] = 0
    return _ever(lost)


def _total(paths: Sequence[Floats], lost: Sequence[Bits]) -> Floats:
    """ln of all the adults. One of several populations counts for nothing from the year after it is lost."""
    if len(paths) == 1:
        return paths[0]
    living = [own.copy() for own in paths]
    for own, is_lost in zip(living, lost, strict=True):
        own[1:][np.unpackbits(is_lost[:-1].view(np.uint8), axis=1, count=own.shape[1]).view(bool)] = -np.inf
    return np.asarray(reduce(np.logaddexp, living))


@results
def outcome(
    projections: tuple[Projection, ...],
    threshold: float,
    target: float | None,
    goal: Goal = "any",
    judged_from: int = 0,
    lost_may_recover: bool = False,
) -> Outcome:
    first = projections[0]
    if len(projections) > 1:
        check_work(first.cycle, first.runs * len(projections), first.years, first.feedbacks.demographic)
    log_target = math.log(target) - TIE if target else math.inf
    rooms = [projection.feedbacks.room for projection in projections]
    lacks_room = (min(rooms) if goal == "each" else sum(rooms)) < (target or 0) * (1 - TIE)
    counts = np.zeros((5, first.years + 1))
    final = list[Floats]()
    for paths in zip(*map(log_adults, projections), strict=True):
        lost = [_lost(own, threshold, judged_from) for own in paths]
        total = _total(paths, lost)
        if not final:
            ranks = [round(level / 100 * (total.shape[1] - 1)) for level in PERCENTILES]
            spread = np.sort(total, axis=1)[:, ranks].T
            samples = total[:, :_SAMPLE_PATHS].T.copy()
        final.append(total[-1].copy())
        all_lost, any_lost = reduce(np.bitwise_and, lost), reduce(np.bitwise_or, lost)
        judged, failed = (paths, any_lost) if goal == "each" else ([total], all_lost)
        at_target = [_packed(own >= log_target) for own in judged]
        eligible = ~(np.zeros_like(failed) if lost_may_recover else failed)
        eligible[:judged_from] = 0
        above = _count(reduce(np.bitwise_and, at_target, eligible))
        if lacks_room:  # a good year may overshoot what the habitat holds, but that is no recovery
            eligible[1:] = 0
        reached = (_ever(own & eligible) for own in at_target)
        recovered = _count(reduce(np.bitwise_and, reached))
        declined = all_lost | _packed(total < total[0] - TIE)
        counts += [_count(all_lost), _count(any_lost), recovered, above, _count(declined)]
    extinct_by, any_lost_by, recovered_by, above_in, declined_by = counts / first.runs
    return Outcome(
        projections,
        goal,
        threshold,
        target,
        extinct=extinct_by,
        any_lost=any_lost_by,
        recovered=recovered_by,
        above_target=above_in,
        declined=declined_by,
        percentiles=_adults(spread),
        sample_paths=_adults(samples),
        final=np.concatenate(final),
        judged_from=judged_from,
    )


def as_the_papers_count(ours: Outcome) -> Outcome:
    """With runs that first fell to the threshold counted as recovered. For comparison with them alone."""
    return outcome(ours.projections, ours.threshold, ours.target, lost_may_recover=True)


@lasting
def lowest_log_adults(projection: Projection, judged_from: int = 0) -> Floats:
    """ln of each run's fewest adults: all that a risk needs."""
    blocks = log_adults(projection)
    return read_only(np.concatenate([paths[judged_from:].min(axis=0) for paths in blocks]))


def risk_of(projections: Sequence[Projection], threshold: float, judged_from: int = 0) -> float:
    """The share of runs that lose every one of these populations."""
    lowest = [lowest_log_adults(projection, judged_from) for projection in projections]
    return float((np.max(lowest, axis=0) <= log_threshold(threshold)).mean())
