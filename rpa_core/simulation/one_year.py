"""One year of projection for many runs, which lie on the last axis. Only non-zero entries are touched."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

import numpy as np

from rpa_core.model.life_cycle import LifeCycle, Terms
from rpa_core.support.arrays import Floats, Integers, Rows, aligned, rows

_LONG_STRETCH = 8  # equal terms; fewer don't repay an array operation of their own

Stretches = Mapping[range, float]  # terms that are equal in every drawn year, and their lowest draw


@dataclass(frozen=True)
class Band:
    """Neighbouring terms along a diagonal or a row, which one array operation applies."""

    terms: slice | int  # just one, where they are all equal
    columns: slice
    rows: slice
    births: bool  # along a row
    is_first: bool  # no earlier band enters its rows


def stretches(drawn: Floats) -> Stretches:
    """The long ones, such as a turtle's adult ages may make."""
    long_ones, first = {}, 0
    for is_equal, pairs in groupby((drawn[1:] == drawn[:-1]).all(axis=1).tolist()):
        last = first + len(list(pairs))
        if is_equal and last - first >= _LONG_STRETCH:
            long_ones[range(first, last + 1)] = float(drawn[first].min())
        first = last
    return long_ones


@lru_cache(maxsize=64)
def bands(terms: Terms, size: int, equal: tuple[range, ...]) -> tuple[list[Band], list[Band], Rows | None]:
    """The bands that move animals on by one state, the others, and any states that neither kind fills."""
    row, column, birth = terms.row.tolist(), terms.column.tolist(), terms.birth.tolist()
    stretch_of = {term: stretch for stretch in equal for term in stretch}
    spans, start = list[tuple[int, int]](), 0
    for end in range(1, len(row) + 1):
        next_row = row[end - 1] if birth[start] else row[end - 1] + 1
        follows = next_row, column[end - 1] + 1, birth[start], stretch_of.get(start)
        if end == len(row) or (row[end], column[end], birth[end], stretch_of.get(end)) != follows:
            spans.append((start, end))
            start = end

    def ages(start: int) -> bool:
        return not birth[start] and row[start] == column[start] + 1

    ageing, others, entered, filled = list[Band](), list[Band](), set[int](), set[int]()
    for start, end in sorted(spans, key=lambda span: not ages(span[0])):
        band = Band(
            start if start in stretch_of else slice(start, end),
            slice(column[start], column[end - 1] + 1),
            slice(row[start], row[end - 1] + 1),
            birth[start],
            entered.isdisjoint(row[start:end]),
        )
        (ageing if band.is_first and ages(start) else others).append(band)
        entered.update(row[start:end])
        if band.is_first:
            filled.update(row[start:end])
    unfilled = np.setdiff1d(np.arange(size), list(filled))
    return ageing, others, rows(unfilled) if len(unfilled) else None


class Demography(ABC):
    """Animals, as states × runs, and how they survive and breed."""

    cycle: LifeCycle
    animals: Floats

    @abstractmethod
    def advance(self, terms: Floats, parents: Floats | None = None) -> None:
        """Turn the animals into next year's. Births come from `parents`, where those are not the same."""

    @abstractmethod
    def thin(self, animals: Floats, share: Floats) -> Floats:
        """What is left of these animals when this share survives. It may change them in place."""

    @abstractmethod
    def adults(self) -> Floats: ...

    def counted(self, part: Floats) -> Floats:
        """The number of animals that a row, or a total of rows, stands for."""
        return part

    def of_runs(self, runs: Integers) -> Floats:
        return self.animals.take(runs, axis=1)

    def set_runs(self, runs: Integers, animals: Floats) -> None:
        self.animals[:, runs] = animals


class Census(Demography):
    """Expected numbers, without chance among individuals: `n = A @ n`, in place.

    Most survivors move on by one state. They are multiplied where they stand, and `animals` then slides up
    a longer array by one row. `equal` is the `stretches` of the years to come.
    """

    def __init__(self, cycle: LifeCycle, start: Floats, equal: Stretches) -> None:
        self.cycle = cycle
        self._ageing, self._others, self._unfilled = bands(cycle.terms, cycle.size, tuple(equal))
        self._rows = aligned((2 * cycle.size, start.shape[1]), start.dtype)
        self._top = cycle.size
        self.animals = self._rows[self._top :]
        self.animals[:] = start

    def advance(self, terms: Floats, parents: Floats | None = None) -> None:
        animals, size = self.animals, len(self.animals)
        arrivals = [(band, self._arrivals(band, terms, parents)) for band in self._others]
        self._age(terms)
        if not self._top:
            self._rows[size:], self._top = animals, size
        self._top -= 1
        self.animals = animals = self._rows[self._top : self._top + size]
        if self._unfilled is not None:
            animals[self._unfilled] = 0
        for band, arrived in arrivals:
            if band.is_first:
                animals[band.rows] = arrived
            else:
                animals[band.rows] += arrived

    def thin(self, animals: Floats, share: Floats) -> Floats:
        animals *= share
        return animals

    def adults(self) -> Floats:
        return self.counted(self._total(self.cycle.adult_states))

    def rescale(self) -> Floats:
        """Bring each run's animals to a total of about 1. Returns what they were divided by."""
        by = np.maximum(total(self.animals), 1e-30)
        self.animals /= by
        return np.asarray(by)

    def _age(self, terms: Floats) -> None:
        for band in self._ageing:
            survivors = self.animals[band.columns]
            survivors *= terms[band.terms]

    def _arrivals(self, band: Band, terms: Floats, parents: Floats | None) -> Floats:
        rates = terms[band.terms]
        if not band.births:
            return rates * self.animals[band.columns]
        if rates.ndim == 1:
            return rates * (self._total(band.columns) if parents is None else total(parents[band.columns]))
        source = self.animals if parents is None else parents
        return np.asarray(np.einsum("ij,ij->j", rates, source[band.columns]))

    def _total(self, states: Rows) -> Floats:
        return total(self.animals[states])


def total(animals: Floats) -> Floats:
    """Of all rows. As a product, which is twice as quick as a sum."""
    return np.asarray(np.dot(_ones(len(animals), animals.dtype), animals))


_ones = lru_cache(maxsize=256)(np.ones)


def count_adults(cycle: LifeCycle, animals: Floats) -> Floats:
    return total(animals[cycle.adult_states])
