"""Projection of many runs, in blocks.

Without feedbacks the model is linear, so one stored set of paths serves every starting size, threshold,
horizon and catastrophe setting. With them, the same draws are stepped through year by year.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.changes import Event
from rpa_core.simulation.catastrophes import Catastrophes
from rpa_core.simulation.draws import INDIVIDUALS, YEARS, generator, pool, pool_sizes
from rpa_core.simulation.feedbacks import Feedbacks, stepwise_adults
from rpa_core.simulation.one_year import censuses, count_adults
from rpa_core.support import caches, progress
from rpa_core.support.arrays import Floats, read_only
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_DEMOGRAPHIC_ENTRY_YEARS, MAX_ENTRY_YEARS, MAX_YEARS

_MOST_STORED = 16_000_000  # run-years; more than this would push everyone else's paths out of the cache


@dataclass(frozen=True)
class Projection:
    """Everything that a projection depends on. It starts from `size × structure` animals of both sexes."""

    cycle: LifeCycle
    structure: tuple[float, ...]
    size: float
    catastrophes: Catastrophes
    years: int
    runs: int
    seed: int
    feedbacks: Feedbacks = Feedbacks()  # noqa: RUF009 (frozen)
    stored: bool = True  # False in sweeps, whose paths are used once

    @property
    def starting_adults(self) -> float:
        return self.size * sum(self.structure[index] for index in self.cycle.adults)

    @property
    def is_linear(self) -> bool:
        return not self.feedbacks.causes()

    def with_event(self, event: Event) -> Self:
        """The same projection with one more stocking or removal."""
        return replace(self, feedbacks=replace(self.feedbacks, events=(*self.feedbacks.events, event)))


def check_work(cycle: LifeCycle, runs: int, years: int, demographic: bool) -> None:
    """Refuse a projection that would take many minutes."""
    entries, limit = len(cycle.terms.row), MAX_DEMOGRAPHIC_ENTRY_YEARS if demographic else MAX_ENTRY_YEARS
    if max(runs, 1_000 * demographic) * years * entries > limit:
        raise InputError(
            f"{runs:,} replicates × {years:,} years × {entries:,} non-zero entries is past the limit of "
            f"{limit:,} on their product" + " with demographic stochasticity" * demographic + ". "
            "Use fewer replicates or years."
        )


def log_adults(projection: Projection) -> Iterator[Floats]:
    """ln adults, catastrophes included, as blocks of (years + 1) × runs. Each block may be written to."""
    cycle, years = projection.cycle, projection.years
    if cycle.varies or not projection.is_linear:
        check_work(cycle, projection.runs, years, projection.feedbacks.demographic)
    width = pool_sizes(cycle)[0]
    for block, done in enumerate(range(0, projection.runs, width)):
        progress.report(done / projection.runs, _doing(projection))
        runs = min(width, projection.runs - done)
        shocks = projection.catastrophes.log_survival(projection.seed, block, runs, years)
        with np.errstate(divide="ignore"):  # no adults is ln 0
            paths = (_linear if projection.is_linear else _stepwise)(projection, block, runs, shocks)
        yield paths


def _doing(projection: Projection) -> str:
    causes = " and ".join(projection.feedbacks.causes())
    return f"Projecting year by year, because of {causes}" if causes else "Projecting"


def _drawn_years(cycle: LifeCycle, seed: int, block: int, runs: int, years: int) -> Iterator[Floats]:
    """Each year's terms: one slice of the pool, at a random offset."""
    if not cycle.varies:
        return iter([np.broadcast_to(cycle.mean_terms[:, None], (len(cycle.mean_terms), runs))] * years)
    drawn = pool(cycle, seed)
    offsets = generator(seed, YEARS, block, 1, 0).integers(pool_sizes(cycle)[1], size=MAX_YEARS)
    return (drawn[:, offset : offset + runs] for offset in offsets[:years].tolist())


def _paths(
    cycle: LifeCycle, structure: tuple[float, ...], seed: int, block: int, runs: int, years: int
) -> Floats:
    start = np.repeat(np.array(structure, np.float32 if cycle.varies else float)[:, None], runs, axis=1)
    paths = np.empty((years + 1, runs), start.dtype)
    paths[0] = np.log(count_adults(cycle, start))
    drawn = _drawn_years(cycle, seed, block, runs, years)
    for row, (animals, log_scale) in zip(paths[1:], censuses(cycle, start, drawn), strict=True):
        np.log(count_adults(cycle, animals, out=row), out=row)
        row += log_scale
    return read_only(paths.astype(np.float32, copy=False))


_stored_paths = caches.paths(_paths)


def _linear(projection: Projection, block: int, runs: int, shocks: list[Floats]) -> Floats:
    cycle, years = projection.cycle, projection.years
    inputs = cycle, projection.structure, projection.seed
    centuries = math.ceil(years / 100) * 100
    if not cycle.varies:
        calm = _stored_paths(*inputs, 0, 1, years)
    elif projection.stored and projection.runs * centuries <= _MOST_STORED:
        calm = _stored_paths(*inputs, block, runs, centuries)
    else:
        calm = _paths(*inputs, block, runs, years)
    paths = np.empty((years + 1, runs), np.float32)
    paths[0] = math.log(projection.size)
    for year, shock in enumerate(shocks):
        np.add(paths[year], shock, out=paths[year + 1])
    paths += calm[: years + 1]
    return paths


def _stepwise(projection: Projection, block: int, runs: int, shocks: list[Floats]) -> Floats:
    cycle, seed = projection.cycle, projection.seed
    start = np.repeat(projection.size * np.array(projection.structure)[:, None], runs, axis=1)
    paths = np.empty((projection.years + 1, runs), np.float32)
    paths[0] = np.log(count_adults(cycle, start))
    years = zip(_drawn_years(cycle, seed, block, runs, projection.years), shocks, strict=True)
    adults = stepwise_adults(cycle, start, projection.feedbacks, years, generator(seed, INDIVIDUALS, block))
    before, doing = block * pool_sizes(cycle)[0], _doing(projection)
    for year, counted in enumerate(adults, 1):
        paths[year] = np.log(counted)
        progress.report((before + runs * year / projection.years) / projection.runs, doing)
    return paths
