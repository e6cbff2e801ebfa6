"""The runs of a projection, in blocks: the quick engine for the model in plain.py.

Wherever runs scale with the start, one stored set of paths serves every size, ceiling and threshold.
Otherwise the same draws are stepped through year by year.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rpa_core.simulation import cost
from rpa_core.simulation.draws import pool_sizes
from rpa_core.simulation.projection import Projection, check_work
from rpa_core.simulation.stepping import PROJECTING, calm_paths, stepwise
from rpa_core.support import budget, caches, parallel, progress
from rpa_core.support.arrays import Floats

_MOST_STORED = 16_000_000  # run-years; more than this would push everyone else's paths out of the cache
# Seconds. A shorter block isn't worth sending to another core; a longer one must give way, and be stopped.
_SHORTEST_SENT, _LONGEST_SENT = 0.005, 0.25


def log_adults(projection: Projection) -> Iterator[Floats]:
    """ln adults, catastrophes included, as blocks of (years + 1) × runs."""
    base, adjusted = _short_cut(projection)
    widths = _widths(projection)
    for block, (runs, stepped) in enumerate(zip(widths, _stepped(base), strict=True)):
        progress.report(block * widths[0] / projection.runs, PROJECTING)
        with np.errstate(divide="ignore", invalid="ignore"):  # no adults is ln 0
            paths = adjusted(
                _with_catastrophes(base, stepped(), block, runs) if _is_calm(base) else stepped()
            )
        yield paths


def begin(projection: Projection) -> None:
    """Have other cores, where there are any, begin on runs that will soon be asked for."""
    next(_stepped(_short_cut(projection)[0]))


def _widths(projection: Projection) -> list[int]:
    width = pool_sizes(projection.cycle)[0]
    return [min(width, projection.runs - done) for done in range(0, projection.runs, width)]


def _short_cut(projection: Projection) -> tuple[Projection, Callable[[Floats], Floats]]:
    """The projection whose runs many share, and what turns those exactly into this one's."""
    if not projection.feedbacks.events:  # so that it finds the same stored paths at either timing
        projection = projection.with_feedbacks(before_spawning=False)
    feedbacks, size = projection.feedbacks, projection.size
    if not feedbacks.scale_with_size or not size:
        return projection, lambda paths: paths
    unit, shift = replace(projection, size=1.0), np.log(np.float32(size))
    if not feedbacks.competition:
        unit = unit.with_feedbacks(capacity=1.0, room=math.inf)
        if feedbacks.room < math.inf:
            return unit, partial(_under_ceiling, shift=shift, room=feedbacks.room)
        return unit, lambda paths: paths + shift
    unit = unit.with_feedbacks(capacity=feedbacks.capacity / size, room=feedbacks.room / size)
    if feedbacks.trend <= 1 and feedbacks.capacity <= feedbacks.room:
        # Animals and capacity shrink together, so these are the stable population's own runs.
        years = np.arange(projection.years + 1, dtype=np.float32)[:, None]
        decline = years * np.float32(math.log(feedbacks.trend))
        return unit.with_feedbacks(trend=1.0, room=math.inf), lambda paths: paths + (shift + decline)
    return unit, lambda paths: paths + shift


def _under_ceiling(paths: Floats, shift: np.float32, room: float) -> Floats:
    """A run loses, for good, whatever would have taken it over the ceiling."""
    ceiling, capped = np.float32(math.log(room)), np.empty_like(paths)
    capped[0] = ceiling - shift  # the highest that a run has been, counting from where the ceiling bites
    for before, year, highest in zip(capped, paths[1:], capped[1:], strict=False):
        np.maximum(before, year, out=highest)
    np.subtract(paths, capped, out=capped)
    capped += ceiling
    capped[0] = paths[0] + shift
    return capped


def _is_calm(projection: Projection) -> bool:
    """Whether it is stepped without its catastrophes, which are then laid over the paths."""
    return projection.is_linear and not projection.catastrophes.in_place


def _with_catastrophes(projection: Projection, calm: Floats, block: int, runs: int) -> Floats:
    years, stream = projection.years, projection.streams.catastrophes
    paths = np.empty((years + 1, runs), np.float32)
    paths[0] = np.log(projection.size)
    for year, shock in enumerate(
        projection.catastrophes.log_survival(projection.seed, block, runs, years, stream)
    ):
        np.add(paths[year], shock, out=paths[year + 1])
    paths += calm[: years + 1]
    return paths


def _stepped(projection: Projection) -> Iterator[Callable[[], Floats]]:
    """What to call for each block's paths. Stored ones are begun a few blocks ahead."""
    cycle, years, demographic = projection.cycle, projection.years, projection.feedbacks.demographic
    is_one_path = _is_calm(projection) and not cycle.varies
    check_work(cycle, projection.runs, years, demographic, is_one_path)
    blocks = list(enumerate(_widths(projection)))
    step: Callable[..., Floats] = stepwise
    inputs: tuple[object, ...] = (projection,)
    if _is_calm(projection):
        centuries = math.ceil(years / 100) * 100  # which serve other horizons too
        years = centuries if _is_stored(projection, centuries) else years
        step, inputs = (
            calm_paths,
            (cycle, projection.structure, projection.seed, projection.streams.years, years),
        )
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
