"""One year of projection for many runs, which lie on the last axis. Only non-zero entries are touched."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rpa_core.model.life_cycle import LifeCycle, Terms
from rpa_core.support.arrays import Floats, Rows, rows


@dataclass(frozen=True)
class _Band:
    """Neighbouring terms along a diagonal or a row, which one array operation applies."""

    terms: slice
    columns: slice
    rows: slice
    births: bool  # along a row
    first: bool  # nothing has been written to its rows yet


@lru_cache(maxsize=64)
def _bands(terms: Terms, size: int) -> tuple[list[_Band], list[int]]:
    """The bands, and the rows that none of them writes first."""
    row = terms.row.tolist()
    column = terms.column.tolist()
    birth = terms.birth.tolist()
    bands = []
    touched = set[int]()
    written = set[int]()
    start = 0
    for end in range(1, len(row) + 1):
        along_row = birth[start]
        next_row = row[end - 1] if along_row else row[end - 1] + 1
        follows = next_row, column[end - 1] + 1, along_row
        if end < len(row) and (row[end], column[end], birth[end]) == follows:
            continue
        rows = range(row[start], row[end - 1] + 1)
        first = touched.isdisjoint(rows)
        touched.update(rows)
        written.update(rows if first else ())
        columns = slice(column[start], column[end - 1] + 1)
        bands.append(_Band(slice(start, end), columns, slice(rows.start, rows.stop), along_row, first))
        start = end
    return bands, sorted(set(range(size)) - written)


def advance(
    cycle: LifeCycle, terms: Floats, animals: Floats, out: Floats, parents: Floats | None = None
) -> None:
    """Write next year's animals to `out`. Births come from `parents`, where those differ from `animals`."""
    bands, cleared = _bands(cycle.terms, cycle.size)
    if cleared:
        out[cleared] = 0
    for band in bands:
        rates = terms[band.terms]
        source = animals[band.columns]
        target = out[band.rows]
        if band.births:
            born = np.einsum("ij,ij->j", rates, source if parents is None else parents[band.columns])
            target[0] = born if band.first else target[0] + born
        elif band.first:
            np.multiply(rates, source, out=target)
        else:
            target += rates * source


def count_adults(cycle: LifeCycle, animals: Floats, out: Floats | None = None) -> Floats:
    return np.asarray(np.add.reduce(animals[_adult_rows(cycle)], axis=0, out=out))


@lru_cache(maxsize=64)
def _adult_rows(cycle: LifeCycle) -> Rows:
    return rows(np.flatnonzero(cycle.is_adult))


def censuses(cycle: LifeCycle, start: Floats, years: Iterable[Floats]) -> Iterator[tuple[Floats, Floats]]:
    """Each later census of a linear projection from `start` (classes × runs), given each year's terms.

    Yields scaled animals, and the logarithm of each run's scale. Both are reused from year to year.
    """
    animals, spare = start.copy(), np.empty_like(start)
    log_scale = np.zeros(start.shape[1], start.dtype)
    # Rescaled as it goes: 2.3^100 nearly overflows a float32.
    is_calm = 0.1 < cycle.growth < 10 and all(rate.cv < 2 and rate.mean < 1e8 for rate in cycle.rates)
    interval = 10 if is_calm else 1
    for year, terms in enumerate(years):
        if year % interval == 0:
            total = np.maximum(animals.sum(axis=0), 1e-30)
            animals /= total
            log_scale += np.log(total)
        advance(cycle, terms, animals, spare)
        animals, spare = spare, animals
        yield animals, log_scale
