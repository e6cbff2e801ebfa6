"""The runs of a projection, in blocks: the quick engine for the model in plain.py.

Wherever runs scale with the start, one stored set of paths serves every size, ceiling and threshold.
Otherwise the same draws are stepped through year by year.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from rpa_core.simulation import cost
from rpa_core.simulation.draws import pool_sizes
from rpa_core.simulation.projection import Projection, check_work
from rpa_core.simulation.stepping import PROJECTING, calm_paths, stepwise
from rpa_core.support import budget, caches, parallel, progress
from rpa_core.support.arrays import Floats

_MOST_STORED = 16_000_000  # run-years; more than this would push everyone else's paths out of the cache
_SHORT = 0.25  # seconds. A longer block stays on this core, where it can give way and be stopped
Step = Callable[..., Floats]


def log_adults(projection: Projection) -> Iterator[Floats]:
    """ln adults, catastrophes included, as blocks of (years + 1) × runs."""
    cycle = projection.cycle
    is_one_path = projection.is_linear and not cycle.varies and not projection.catastrophes.in_place
    check_work(cycle, projection.runs, projection.years, projection.feedbacks.demographic, is_one_path)
    width = pool_sizes(cycle)[0]
    for block, done in enumerate(range(0, projection.runs, width)):
        if block % parallel.AT_ONCE == 0:  # the next few may be made with this one
            progress.report(done / projection.runs, PROJECTING)
        with np.errstate(divide="ignore", invalid="ignore"):  # no adults is ln 0
            paths = _block(projection, block, min(width, projection.runs - done))
        yield paths


def _block(projection: Projection, block: int, runs: int) -> Floats:
    """By the exact short cuts, where they hold."""
    feedbacks, size = projection.feedbacks, projection.size
    if not feedbacks.scale or not size:
        return _projected(projection, block, runs)
    unit, shift = replace(projection, size=1.0), np.log(np.float32(size))
    if not feedbacks.competition:
        paths = _projected(unit.with_feedbacks(capacity=1.0, room=math.inf), block, runs)
        return paths + shift if feedbacks.room == math.inf else _under_ceiling(paths, shift, feedbacks.room)
    unit = unit.with_feedbacks(capacity=feedbacks.capacity / size, room=feedbacks.room / size)
    if feedbacks.trend <= 1 and feedbacks.capacity <= feedbacks.room:
        # Animals and capacity shrink together, so these are the stable population's own runs.
        paths = _projected(unit.with_feedbacks(trend=1.0, room=math.inf), block, runs)
        years = np.arange(len(paths), dtype=np.float32)[:, None]
        return np.asarray(paths + (shift + years * np.float32(math.log(feedbacks.trend))))
    return np.asarray(_projected(unit, block, runs) + shift)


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


def _projected(projection: Projection, block: int, runs: int) -> Floats:
    if not projection.feedbacks.events:  # so that it finds the same stored paths at either timing
        projection = projection.with_feedbacks(before_spawning=False)
    if not projection.is_linear or projection.catastrophes.in_place:
        return _made(projection, block, stepwise, (projection,), projection.years)
    # Catastrophes are laid over calm paths. Stored for whole centuries, those serve other horizons too.
    years, streams = projection.years, projection.streams
    centuries = math.ceil(years / 100) * 100
    calm_years = centuries if _is_stored(projection, centuries) else years
    inputs = projection.cycle, projection.structure, projection.seed, streams.years, calm_years
    if projection.cycle.varies:
        calm = _made(projection, block, calm_paths, inputs, calm_years)
    else:
        calm = _made(replace(projection, runs=1, stored=True), 0, calm_paths, inputs, calm_years)
    paths = np.empty((years + 1, runs), np.float32)
    paths[0] = np.log(projection.size)
    shocks = projection.catastrophes.log_survival(projection.seed, block, runs, years, streams.catastrophes)
    for year, shock in enumerate(shocks):
        np.add(paths[year], shock, out=paths[year + 1])
    paths += calm[: years + 1]
    return paths


def _is_stored(projection: Projection, years: int) -> bool:
    return projection.stored and projection.runs * years <= _MOST_STORED


def _made(projection: Projection, block: int, step: Step, inputs: tuple[object, ...], years: int) -> Floats:
    """`step(*inputs, block, runs)`. Blocks that are to be stored are made with their neighbours."""
    cycle, is_stored = projection.cycle, _is_stored(projection, years)
    width, at_once = pool_sizes(cycle)[0], parallel.AT_ONCE if is_stored else 1
    first = block - block % at_once
    widths = tuple(
        min(width, projection.runs - done) for done in range(first * width, projection.runs, width)[:at_once]
    )
    seconds = cost.projecting(cycle, widths[0], years, projection.feedbacks.demographic)
    return (_stored_blocks if is_stored else _blocks)(step, inputs, first, widths, seconds)[block - first]


def _blocks(
    step: Step, inputs: tuple[object, ...], first: int, widths: tuple[int, ...], seconds: float
) -> list[Floats]:
    budget.spend(seconds * len(widths))
    jobs = [partial(step, *inputs, block, runs) for block, runs in enumerate(widths, first)]
    return parallel.together(jobs) if len(jobs) > 1 and seconds < _SHORT else parallel.in_turn(jobs)


_stored_blocks = caches.paths(_blocks)
