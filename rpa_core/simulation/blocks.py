"""A projection's blocks of runs: which are stored, which go to other cores, and what they cost."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from rpa_core.simulation import cost
from rpa_core.simulation.draws import pool_sizes
from rpa_core.simulation.projection import Projection, check_work
from rpa_core.simulation.stepping import calm_paths, stepwise
from rpa_core.support import budget, caches, parallel
from rpa_core.support.arrays import Floats

_MOST_STORED = 16_000_000  # run-years; more than this would push everyone else's paths out of the cache
# Seconds. A shorter block isn't worth sending to another core; a longer one must give way, and be stopped.
_SHORTEST_SENT, _LONGEST_SENT = 0.005, 0.25


def block_widths(projection: Projection) -> list[int]:
    width = pool_sizes(projection.cycle)[0]
    return [min(width, projection.runs - done) for done in range(0, projection.runs, width)]


def is_calm(projection: Projection) -> bool:
    """Whether it is stepped without its catastrophes, which are then laid over the paths."""
    return projection.is_linear and not projection.catastrophes.in_place


def stepped_blocks(projection: Projection) -> Iterator[Callable[[], Floats]]:
    """What to call for each block's paths. Stored ones are begun a few blocks ahead."""
    cycle, years, demographic = projection.cycle, projection.years, projection.feedbacks.demographic
    is_one_path = is_calm(projection) and not cycle.varies
    check_work(cycle, projection.runs, years, demographic, is_one_path)
    blocks = list(enumerate(block_widths(projection)))
    step: Callable[..., Floats] = stepwise
    inputs: tuple[object, ...] = (projection,)
    if is_calm(projection):
        centuries = math.ceil(years / 100) * 100  # which serve other horizons too
        years = centuries if _is_stored(projection, centuries) else years
        step = calm_paths
        inputs = cycle, projection.structure, projection.seed, projection.streams.years, years
    if is_one_path:
        blocks = [(0, 1)] * len(blocks)
    begun = deque[Callable[[], Floats]]()
    for block, runs in blocks:
        seconds = cost.projecting(cycle, runs, years, demographic)
        if is_one_path or _is_stored(projection, years):
            begun.append(_stored(step, (*inputs, block, runs), seconds, 4 * runs * (years + 1)))
            if len(begun) == parallel.AT_ONCE:
                yield begun.popleft()
        else:
            budget.spend(seconds)
            yield partial(step, *inputs, block, runs)
    yield from begun


def _is_stored(projection: Projection, years: int) -> bool:
    return projection.stored and projection.runs * years <= _MOST_STORED


@dataclass
class _StoredBlock:
    """It has its place in the cache from the moment it is begun."""

    finish: Callable[[], Floats]
    nbytes: int
    paths: Floats | None = None

    def __call__(self) -> Floats:
        if self.paths is None:
            self.paths = self.finish()
        return self.paths


@caches.paths
def _stored(
    step: Callable[..., Floats], inputs: tuple[object, ...], seconds: float, nbytes: int
) -> _StoredBlock:
    budget.spend(seconds)
    job = partial(step, *inputs)
    return _StoredBlock(parallel.started(job) if _SHORTEST_SENT < seconds < _LONGEST_SENT else job, nbytes)
