"""Projection of many runs, in blocks.

This is the quick engine for the model in plain.py. Wherever runs scale with the start, one stored set of
paths serves every size, ceiling and threshold. Otherwise the same draws are stepped through year by year.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.changes import Event
from rpa_core.simulation.catastrophes import Catastrophes
from rpa_core.simulation.draws import INDIVIDUALS, YEARS, generator, pool, pool_sizes
from rpa_core.simulation.feedbacks import Demography, Expected, Feedbacks, adults_by_year
from rpa_core.simulation.individuals import Individuals
from rpa_core.simulation.one_year import censuses, count_adults
from rpa_core.support import caches, progress
from rpa_core.support.arrays import Floats, read_only
from rpa_core.support.errors import InputError
from rpa_core.support.limits import (
    MAX_CLASS_YEARS,
    MAX_DEMOGRAPHIC_ENTRY_YEARS,
    MAX_ENTRY_YEARS,
    MAX_POPULATIONS,
    MAX_YEARS,
)
from rpa_core.support.messages import numeral, say

_PROJECTING = say("Projecting")
_MOST_STORED = 16_000_000  # run-years; more than this would push everyone else's paths out of the cache


class Streams(NamedTuple):
    """Which of the seed's independent series of random numbers a projection uses."""

    years: int = 0
    catastrophes: int = 0
    individuals: int = 0

    def apart(self, number: int) -> "Streams":
        """The same in another of many independent projections, clear of those that populations take."""
        return Streams(*(stream + number * MAX_POPULATIONS for stream in self))


@dataclass(frozen=True)
class Projection:
    """Everything that a projection depends on. It starts from `size × structure` animals of both sexes."""

    cycle: LifeCycle
    structure: tuple[float, ...]  # for each state
    size: float
    catastrophes: Catastrophes
    years: int
    runs: int
    seed: int
    feedbacks: Feedbacks = Feedbacks()  # noqa: RUF009 (frozen)
    stored: bool = True  # False in sweeps, whose paths are used once
    streams: Streams = Streams()  # noqa: RUF009 (frozen)

    @property
    def starting_adults(self) -> float:
        return self.size * float(np.array(self.structure)[self.cycle.is_adult].sum())

    @property
    def is_linear(self) -> bool:
        """Whether nothing acts on its runs but matrices and catastrophes."""
        return replace(self.feedbacks, before_spawning=False, capacity=1.0) == Feedbacks()

    def with_feedbacks(self, **changes: Any) -> Self:
        return replace(self, feedbacks=replace(self.feedbacks, **changes))

    def with_event(self, event: Event) -> Self:
        """The same projection with one more stocking or removal."""
        return self.with_feedbacks(events=(*self.feedbacks.events, event))

    def times(self, factor: float) -> Self:
        """With so many times the animals, and the capacity that they fill, in the same room."""
        return replace(self, size=self.size * factor).with_feedbacks(
            capacity=self.feedbacks.capacity * factor
        )


def check_work(cycle: LifeCycle, runs: int, years: int, demographic: bool, is_one_path: bool = False) -> None:
    """Refuse a projection that would take many minutes.

    Without variation or feedbacks, one path serves all.
    """
    if demographic:
        runs = max(runs, 1_000)
        count = len(cycle.terms.row)
        unit = say("non-zero entries")
        limit = MAX_DEMOGRAPHIC_ENTRY_YEARS
    elif not is_one_path and runs * years * len(cycle.terms.row) > MAX_ENTRY_YEARS:
        count = len(cycle.terms.row)
        unit = say("non-zero entries")
        limit = MAX_ENTRY_YEARS
    else:
        count = len(cycle.classes)
        unit = say("classes")
        limit = MAX_CLASS_YEARS
    if runs * years * count > limit:
        raise InputError(
            say(
                "{runs} replicates × {years} years × {count} {unit} is past the limit of {limit} on their "
                "product with demographic stochasticity. Use fewer replicates or years.",
                runs=numeral(runs, ","),
                years=numeral(years, ","),
                count=numeral(count, ","),
                unit=unit,
                limit=numeral(limit, ","),
            )
            if demographic
            else say(
                "{runs} replicates × {years} years × {count} {unit} is past the limit of {limit} on their "
                "product. Use fewer replicates or years.",
                runs=numeral(runs, ","),
                years=numeral(years, ","),
                count=numeral(count, ","),
                unit=unit,
                limit=numeral(limit, ","),
            ),
            "simulation.replicates",
        )


def log_adults(projection: Projection) -> Iterator[Floats]:
    """ln adults, catastrophes included, as blocks of (years + 1) × runs."""
    cycle = projection.cycle
    is_one_path = projection.is_linear and not cycle.varies and not projection.catastrophes.in_place
    check_work(cycle, projection.runs, projection.years, projection.feedbacks.demographic, is_one_path)
    width = pool_sizes(cycle)[0]
    for block, done in enumerate(range(0, projection.runs, width)):
        progress.report(done / projection.runs, _PROJECTING)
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
    if projection.is_linear and not projection.catastrophes.in_place:
        return _linear(projection, block, runs)
    is_stored = projection.stored and projection.runs * projection.years <= _MOST_STORED
    return (_stored_stepwise if is_stored else _stepwise)(projection, block, runs)


def _shocks(projection: Projection, block: int, runs: int) -> list[Floats]:
    return projection.catastrophes.log_survival(
        projection.seed, block, runs, projection.years, projection.streams.catastrophes
    )


def _drawn_years(
    cycle: LifeCycle, seed: int, block: int, runs: int, years: int, stream: int = 0
) -> Iterator[Floats]:
    """Each year's terms: one slice of the pool, at a random offset."""
    if not cycle.varies:
        return iter([np.broadcast_to(cycle.mean_terms[:, None], (len(cycle.mean_terms), runs))] * years)
    drawn = pool(cycle, seed)
    offsets = generator(seed, YEARS, block, 1, stream).integers(pool_sizes(cycle)[1], size=MAX_YEARS)
    return (drawn[:, offset : offset + runs] for offset in offsets[:years].tolist())


def _paths(
    cycle: LifeCycle, structure: tuple[float, ...], seed: int, stream: int, block: int, runs: int, years: int
) -> Floats:
    start = np.repeat(np.array(structure, np.float32 if cycle.varies else float)[:, None], runs, axis=1)
    paths = np.empty((years + 1, runs), start.dtype)
    paths[0] = np.log(count_adults(cycle, start))
    drawn = _drawn_years(cycle, seed, block, runs, years, stream)
    for row, (animals, log_scale) in zip(paths[1:], censuses(cycle, start, drawn), strict=True):
        progress.still_working()
        np.log(count_adults(cycle, animals, out=row), out=row)
        row += log_scale
    return read_only(paths.astype(np.float32, copy=False))


_stored_paths = caches.paths(_paths)


def _linear(projection: Projection, block: int, runs: int) -> Floats:
    cycle, years = projection.cycle, projection.years
    inputs = cycle, projection.structure, projection.seed, projection.streams.years
    centuries = math.ceil(years / 100) * 100
    if not cycle.varies:
        calm = _stored_paths(*inputs, 0, 1, years)
    elif projection.stored and projection.runs * centuries <= _MOST_STORED:
        calm = _stored_paths(*inputs, block, runs, centuries)
    else:
        calm = _paths(*inputs, block, runs, years)
    paths = np.empty((years + 1, runs), np.float32)
    paths[0] = np.log(projection.size)
    for year, shock in enumerate(_shocks(projection, block, runs)):
        np.add(paths[year], shock, out=paths[year + 1])
    paths += calm[: years + 1]
    return paths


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
        *(each.amount for each in feedbacks.events),
    )
    is_in_range = abs(log_change) < 30 and largest < 1e13 and projection.years <= 300
    is_random = cycle.varies or feedbacks.demographic
    return (
        np.float32 if is_random and is_in_range and max(rate.cv for rate in cycle.rates) < 2 else np.float64
    )


def _stepwise(projection: Projection, block: int, runs: int) -> Floats:
    cycle, seed, streams = projection.cycle, projection.seed, projection.streams
    first = (projection.size * np.array(projection.structure)).astype(_precision(projection))
    start = np.repeat(first[:, None], runs, axis=1)
    paths = np.empty((projection.years + 1, runs), np.float32)
    paths[0] = np.log(projection.starting_adults)
    drawn = _drawn_years(cycle, seed, block, runs, projection.years, streams.years)
    demography: Demography = Expected(cycle)
    if projection.feedbacks.demographic:
        demography = Individuals(
            cycle, seed, *generator(seed, INDIVIDUALS, 1 + block, streams.individuals).spawn(2)
        )
    years = zip(drawn, _shocks(projection, block, runs), strict=True)
    before = block * pool_sizes(cycle)[0]
    adults = adults_by_year(demography, start, projection.feedbacks, years, projection.catastrophes.in_place)
    for year, counted in enumerate(adults, 1):
        np.log(counted, out=paths[year])
        progress.report((before + runs * year / projection.years) / projection.runs, _PROJECTING)
    return read_only(paths)


_stored_stepwise = caches.paths(_stepwise)
