"""One block of runs, stepped through its drawn years."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rpa_core.model.life_cycle import LifeCycle
from rpa_core.simulation.draws import INDIVIDUALS, YEARS, generator, pool, pool_sizes
from rpa_core.simulation.feedbacks import adults_by_year
from rpa_core.simulation.individuals import Individuals
from rpa_core.simulation.long_lives import censuses, quickest_census
from rpa_core.simulation.one_year import Census, Demography, Stretches, count_adults, stretches
from rpa_core.simulation.projection import Projection
from rpa_core.support import caches, progress
from rpa_core.support.arrays import Floats, read_only
from rpa_core.support.limits import MAX_YEARS
from rpa_core.support.messages import say

PROJECTING = say("Projecting")
_QUIETLY = np.errstate(divide="ignore", invalid="ignore")  # no adults is ln 0


def drawn_years(
    cycle: LifeCycle, seed: int, block: int, runs: int, years: int, stream: int = 0
) -> Iterator[Floats]:
    """Each year's terms: one slice of the pool, at a random offset."""
    if not cycle.varies:
        return iter([np.broadcast_to(cycle.mean_terms[:, None], (len(cycle.mean_terms), runs))] * years)
    drawn = pool(cycle, seed)
    offsets = generator(seed, YEARS, block, 1, stream).integers(pool_sizes(cycle)[1], size=MAX_YEARS)
    return (drawn[:, offset : offset + runs] for offset in offsets[:years].tolist())


@caches.pools
def _equal_terms(cycle: LifeCycle, seed: int) -> Stretches:
    return stretches(pool(cycle, seed) if cycle.varies else cycle.mean_terms[:, None])


@_QUIETLY
def calm_paths(
    cycle: LifeCycle, structure: tuple[float, ...], seed: int, stream: int, years: int, block: int, runs: int
) -> Floats:
    """ln adults from one adult's worth of animals, without catastrophes or feedbacks."""
    start = np.repeat(np.array(structure, np.float32 if cycle.varies else float)[:, None], runs, axis=1)
    paths = np.empty((years + 1, runs), start.dtype)
    paths[0] = np.log(count_adults(cycle, start))
    drawn = drawn_years(cycle, seed, block, runs, years, stream)
    later = censuses(cycle, start, drawn, _equal_terms(cycle, seed))
    for row, (census, log_scale) in zip(paths[1:], later, strict=True):
        progress.still_working()
        np.log(census.adults(), out=row)
        row += log_scale
    return read_only(paths.astype(np.float32, copy=False))


def _precision(projection: Projection) -> type[np.floating[Any]]:
    """Single precision is twice as quick, and serves where nothing can grow or shrink out of its range."""
    cycle, feedbacks = projection.cycle, projection.feedbacks
    log_change = math.log(cycle.growth) * projection.years if cycle.growth else -math.inf
    if feedbacks.competition:
        first, last = (feedbacks.capacity_in(year) for year in (0, projection.years))
        log_change = min(log_change, math.log(max(first, last) / (projection.size or first)))
        log_change += min(math.log(feedbacks.trend), 0) * projection.years
    elif feedbacks.room < math.inf:
        log_change = min(log_change, 0)
    largest = max(
        max(projection.structure) * projection.size,
        cycle.mean_terms.max(),
        *(event.amount for event in feedbacks.events),
    )
    is_in_range = abs(log_change) < 30 and largest < 1e13 and projection.years <= 300
    is_random = cycle.varies or feedbacks.demographic
    return (
        np.float32 if is_random and is_in_range and max(rate.cv for rate in cycle.rates) < 2 else np.float64
    )


def _demography(projection: Projection, block: int, runs: int) -> Demography:
    cycle, seed, feedbacks = projection.cycle, projection.seed, projection.feedbacks
    first = (projection.size * np.array(projection.structure)).astype(_precision(projection))
    start = np.broadcast_to(first[:, None], (len(first), runs))
    if feedbacks.demographic:
        rngs = generator(seed, INDIVIDUALS, 1 + block, projection.streams.individuals).spawn(2)
        return Individuals(cycle, start.copy(), seed, *rngs)
    equal = {} if feedbacks.periodic_cut else _equal_terms(cycle, seed)
    is_left_alone = feedbacks.only_crowd and start.dtype == np.float32  # in double, growth is cut short
    return (quickest_census if is_left_alone else Census)(cycle, start, equal)


@_QUIETLY
def stepwise(projection: Projection, block: int, runs: int) -> Floats:
    """ln adults, with catastrophes and feedbacks."""
    cycle, seed, streams = projection.cycle, projection.seed, projection.streams
    paths = np.empty((projection.years + 1, runs), np.float32)
    paths[0] = np.log(projection.starting_adults)
    drawn = drawn_years(cycle, seed, block, runs, projection.years, streams.years)
    strikes = projection.catastrophes.strikes(seed, block, runs, projection.years, streams.catastrophes)
    years = zip(drawn, strikes, strict=True)
    before = block * pool_sizes(cycle)[0]
    demography = _demography(projection, block, runs)
    adults = adults_by_year(demography, projection.feedbacks, years, projection.catastrophes.in_place)
    for year, counted in enumerate(adults, 1):
        np.log(counted, out=paths[year])
        progress.report((before + runs * year / projection.years) / projection.runs, PROJECTING)
    return read_only(paths)
