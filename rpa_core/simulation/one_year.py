"""One year of projection for many runs, which lie on the last axis. Only non-zero entries are touched."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

import numpy as np

from rpa_core.model.life_cycle import LifeCycle, Terms
from rpa_core.support.arrays import Floats, Rows, aligned, rows

_LONG_STRETCH = 8  # equal terms; fewer don't repay an array operation of their own


@dataclass(frozen=True)
class _Band:
    """Neighbouring terms along a diagonal or a row, which one array operation applies."""

    terms: slice | int  # just one, where they are all equal
    columns: slice
    rows: slice
    births: bool  # along a row

    def arrivals(self, terms: Floats, animals: Floats) -> Floats:
        rates, source = terms[self.terms], animals[self.columns]
        if not self.births:
            return rates * source
        return rates * _total(source) if rates.ndim == 1 else np.einsum("ij,ij->j", rates, source)


def stretches(drawn: Floats) -> tuple[range, ...]:
    """The long stretches of terms that are equal in every drawn year, as a turtle's adult ages may be."""
    long_ones, first = [], 0
    for is_equal, pairs in groupby((drawn[1:] == drawn[:-1]).all(axis=1).tolist()):
        last = first + len(list(pairs))
        if is_equal and last - first >= _LONG_STRETCH:
            long_ones.append(range(first, last + 1))
        first = last
    return tuple(long_ones)


@lru_cache(maxsize=64)
def _bands(terms: Terms, size: int, equal: tuple[range, ...]) -> tuple[list[_Band], list[_Band], Rows]:
    """The bands that move animals on by one state, the other bands, and the states that none moves into."""
    row, column, birth = terms.row.tolist(), terms.column.tolist(), terms.birth.tolist()
    stretch_of = {term: stretch for stretch in equal for term in stretch}
    ageing, others, entered = list[_Band](), list[_Band](), set[int]()
    start = 0
    for end in range(1, len(row) + 1):
        next_row = row[end - 1] if birth[start] else row[end - 1] + 1
        follows = next_row, column[end - 1] + 1, birth[start], stretch_of.get(start)
        if end < len(row) and (row[end], column[end], birth[end], stretch_of.get(end)) == follows:
            continue
        band = _Band(
            start if start in stretch_of else slice(start, end),
            slice(column[start], column[end - 1] + 1),
            slice(row[start], row[end - 1] + 1),
            birth[start],
        )
        if not band.births and row[start] == column[start] + 1 and entered.isdisjoint(row[start:end]):
            ageing.append(band)
            entered.update(row[start:end])
        else:
            others.append(band)
        start = end
    return ageing, others, rows(np.setdiff1d(np.arange(size), list(entered)))


class Census:
    """Animals, as states × runs, which `advance` turns into next year's: `n = A @ n`, in place.

    Most survivors move on by one state. They are multiplied where they stand, and `animals` then slides up
    a longer array by one row. `equal` is the `stretches` of the years to come.
    """

    def __init__(self, cycle: LifeCycle, start: Floats, equal: tuple[range, ...] = ()) -> None:
        self._ageing, self._others, self._unentered = _bands(cycle.terms, cycle.size, equal)
        self._rows = aligned((2 * cycle.size, start.shape[1]), start.dtype)
        self._top = cycle.size
        self.animals = self._rows[self._top :]
        self.animals[:] = start

    def advance(self, terms: Floats, parents: Floats | None = None) -> None:
        """Births come from `parents`, where those differ from the animals."""
        animals = self.animals
        arrivals = [
            band.arrivals(terms, parents if band.births and parents is not None else animals)
            for band in self._others
        ]
        for band in self._ageing:
            survivors = animals[band.columns]
            survivors *= terms[band.terms]
        if not self._top:
            self._rows[len(animals) :], self._top = animals, len(animals)
        self._top -= 1
        self.animals = animals = self._rows[self._top : self._top + len(animals)]
        animals[self._unentered] = 0
        for band, arrived in zip(self._others, arrivals, strict=True):
            entered = animals[band.rows]
            entered += arrived


def _total(animals: Floats) -> Floats:
    """Of all rows. As a product, which is twice as quick as a sum."""
    return np.asarray(np.dot(_ones(len(animals), animals.dtype), animals))


_ones = lru_cache(maxsize=64)(np.ones)


def count_adults(cycle: LifeCycle, animals: Floats) -> Floats:
    return _total(animals[cycle.adult_states])


def censuses(
    cycle: LifeCycle, start: Floats, years: Iterable[Floats], equal: tuple[range, ...]
) -> Iterator[tuple[Floats, Floats]]:
    """Each later census of a linear projection from `start` (classes × runs), given each year's terms.

    Yields scaled animals, and the logarithm of each run's scale. Both are reused from year to year.
    """
    census = Census(cycle, start, equal)
    log_scale = np.zeros(start.shape[1], start.dtype)
    # Rescaled as it goes: 2.3^100 nearly overflows a float32.
    is_calm = 0.1 < cycle.growth < 10 and all(rate.cv < 2 and rate.mean < 1e8 for rate in cycle.rates)
    interval = 10 if is_calm else 1
    for year, terms in enumerate(years):
        if year % interval == 0:
            total = np.maximum(_total(census.animals), 1e-30)
            census.animals /= total
            log_scale += np.log(total)
        census.advance(terms)
        yield census.animals, log_scale
