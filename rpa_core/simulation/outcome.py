"""What became of the runs of one projection: extinction, recovery and trajectories, year by year."""

import math
from dataclasses import dataclass

import numpy as np

from rpa_core.simulation.projection import Projection, log_adults
from rpa_core.support.arrays import Flags, Floats, Result, read_only
from rpa_core.support.caches import results

PERCENTILES = (2.5, 25, 50, 75, 97.5)
RECOVERED = 0.95  # the probability of recovery that defines the recovery time
TIE = 5e-5  # in ln adults: single precision must not decide whether a count is at the threshold or over it
_SAMPLE_PATHS = 8
Z_95 = 1.959964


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

    projection: Projection
    threshold: float
    target: float | None
    extinct: Floats  # have been at or under the threshold
    recovered: Floats  # have reached the target without falling to the threshold first
    above_target: Floats  # are at or over the target now, and have never been extinct
    declined: Floats  # have fewer adults now than at the start, or have been extinct
    percentiles: Floats  # adults at PERCENTILES, in the first block of runs
    sample_paths: Floats
    lowest: Floats  # ln of each run's fewest adults
    final: Floats  # ln of each run's adults at the horizon
    judged_from: int  # the first year in which a run can be extinct, or recovered

    @property
    def extinction_risk(self) -> float:
        return float(self.extinct[-1])

    @property
    def extinction_interval(self) -> tuple[float, float]:
        low, high = wilson_interval(self.extinction_risk, self.projection.runs)
        return float(low), float(high)

    @property
    def years_to_recovery(self) -> int | None:
        """The first year by which 95% of runs have reached the target. None: not within the horizon."""
        return _first_year(self.recovered)

    @property
    def years_interval(self) -> tuple[int | None, int | None]:
        """The Monte Carlo interval of the recovery time."""
        low, high = wilson_interval(self.recovered, self.projection.runs)
        return _first_year(high), _first_year(low)

    @property
    def median(self) -> Floats:
        return np.asarray(self.percentiles[PERCENTILES.index(50)])

    @property
    def settled(self) -> slice:
        """The second half of the horizon, which stands for the long run."""
        return slice((self.projection.years + 1) // 2, None)

    @property
    def share_above_target(self) -> float:
        return float(self.above_target[self.settled].mean())

    @property
    def settled_median(self) -> float:
        return float(np.median(self.median[self.settled]))


def _first_year(recovered: Floats) -> int | None:
    years = np.flatnonzero(recovered >= RECOVERED - 1e-12)
    return int(years[0]) if len(years) else None


def _count(flags: Flags) -> list[int]:
    # Row by row is several times quicker than along an axis.
    return [int(np.count_nonzero(row)) for row in flags]


def _ever(flags: Flags) -> Flags:
    for year in range(1, len(flags)):
        flags[year] |= flags[year - 1]
    return flags


def _adults(log: Floats) -> Floats:
    return np.asarray(np.exp(np.minimum(log.astype(float), 690)))


@results
def outcome(
    projection: Projection,
    threshold: float,
    target: float | None,
    judged_from: int = 0,
    lost_may_recover: bool = False,
) -> Outcome:
    floor = log_threshold(threshold)
    goal = math.log(target) - TIE if target else math.inf
    counts = np.zeros((4, projection.years + 1))
    lowest = list[Floats]()
    final = list[Floats]()
    for paths in log_adults(projection):
        if not lowest:
            ranks = [round(level / 100 * (paths.shape[1] - 1)) for level in PERCENTILES]
            spread = np.sort(paths, axis=1)[:, ranks].T
            samples = paths[:, :_SAMPLE_PATHS].T.copy()
        lowest.append(paths[judged_from:].min(axis=0, initial=math.inf))
        final.append(paths[-1].copy())
        extinct = paths <= floor
        extinct[:judged_from] = False
        extinct, safe = _ever(extinct), paths >= goal
        if not lost_may_recover:
            safe &= ~extinct
        safe[:judged_from] = False
        above = _count(safe)
        declined = extinct | (paths < paths[0] - TIE)
        counts += [_count(extinct), _count(_ever(safe)), above, _count(declined)]
    extinct_by, recovered_by, above_in, declined_by = counts / projection.runs
    return Outcome(
        projection,
        threshold,
        target,
        extinct=extinct_by,
        recovered=recovered_by,
        above_target=above_in,
        declined=declined_by,
        percentiles=_adults(spread),
        sample_paths=_adults(samples),
        lowest=np.concatenate(lowest),
        final=np.concatenate(final),
        judged_from=judged_from,
    )


def as_the_papers_count(found: Outcome) -> Outcome:
    """With runs that first fell to the threshold counted as recovered. For comparison with them alone."""
    return outcome(found.projection, found.threshold, found.target, lost_may_recover=True)


@results
def lowest_log_adults(projection: Projection) -> Floats:
    """ln of each run's fewest adults: all that a risk curve needs."""
    return read_only(np.concatenate([paths.min(axis=0) for paths in log_adults(projection)]))
