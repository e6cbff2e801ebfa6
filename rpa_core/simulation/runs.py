"""The runs of a projection, in blocks: the quick engine for the model in plain.py.

Wherever runs scale with the start, one stored set of paths serves every size, ceiling and threshold.
Otherwise the same draws are stepped through year by year.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from rpa_core.simulation.blocks import block_widths, is_calm, stepped_blocks
from rpa_core.simulation.projection import Projection
from rpa_core.simulation.stepping import PROJECTING
from rpa_core.support import progress
from rpa_core.support.arrays import Floats


def log_adults(projection: Projection) -> Iterator[Floats]:
    """ln adults, catastrophes included, as blocks of (years + 1) × runs."""
    base, adjusted = _short_cut(projection)
    widths = block_widths(projection)
    for block, (runs, stepped) in enumerate(zip(widths, stepped_blocks(base), strict=True)):
        progress.report(block * widths[0] / projection.runs, PROJECTING)
        with np.errstate(divide="ignore", invalid="ignore"):  # no adults is ln 0
            paths = _with_catastrophes(base, stepped(), block, runs) if is_calm(base) else stepped()
            paths = adjusted(paths)
        yield paths


def begin(projection: Projection) -> None:
    """Have other cores, where there are any, begin on runs that will soon be asked for."""
    next(stepped_blocks(_short_cut(projection)[0]))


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
        return unit, partial(_shifted, by=shift)
    unit = unit.with_feedbacks(capacity=feedbacks.capacity / size, room=feedbacks.room / size)
    if feedbacks.trend <= 1 and feedbacks.capacity <= feedbacks.room:
        # Animals and capacity shrink together, so these are the stable population's own runs.
        years = np.arange(projection.years + 1, dtype=np.float32)[:, None]
        decline = years * np.float32(math.log(feedbacks.trend))
        return unit.with_feedbacks(trend=1.0, room=math.inf), partial(_shifted, by=shift + decline)
    return unit, partial(_shifted, by=shift)


def _shifted(paths: Floats, by: Floats | np.float32) -> Floats:
    return paths + by if by.any() else paths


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


def _with_catastrophes(projection: Projection, calm: Floats, block: int, runs: int) -> Floats:
    years, stream = projection.years, projection.streams.catastrophes
    paths = np.empty((years + 1, runs), np.float32)
    paths[0] = np.log(projection.size)
    shocks = projection.catastrophes.log_survival(projection.seed, block, runs, years, stream)
    for year, shock in enumerate(shocks):
        np.add(paths[year], shock, out=paths[year + 1])
    paths += calm[: years + 1]
    return paths
