"""A quicker census for long lives, in which most ages have the same survival in any one year."""

from collections.abc import Iterable, Iterator

import numpy as np

from rpa_core.model.life_cycle import LifeCycle
from rpa_core.simulation.one_year import Band, Census, Stretches, bands, total
from rpa_core.support.arrays import Floats, Integers, Rows

# So many years of survival as low as this still leave a unit well within single precision.
_YEARS, _LEAST_SURVIVAL = 8, 0.1
_FEWEST_ADULT_AGES = 24  # fewer are as quickly multiplied and added up one by one


class LongLived(Census):
    """Each 1 in `animals` stands for a unit of animals, and the survival that most ages share goes on that.

    Those ages then keep their values as they slide, and so does the total of the cohorts that stay adult.
    Every few years the unit goes back to 1. Nothing from outside may change any state but the first,
    except through `set_runs` and `rescale`.
    """

    def __init__(
        self, cycle: LifeCycle, start: Floats, equal: Stretches, common: Band, adults: slice
    ) -> None:
        super().__init__(cycle, start, equal)
        self._common, self._staying = common, slice(adults.start, adults.stop - _YEARS + 1)
        self._ageing = [band for band in self._ageing if band != common]
        self._begin()

    def _begin(self) -> None:
        self._unit, self._years = np.ones(self.animals.shape[1], self.animals.dtype), 0
        self._kept, self._kept_total = self._staying, total(self.animals[self._staying])

    def advance(self, terms: Floats, parents: Floats | None = None) -> None:
        super().advance(terms, parents)
        self._unit *= terms[self._common.terms]
        self._kept, self._years = slice(self._kept.start, self._kept.stop + 1), self._years + 1
        self._kept_total += self.animals[self._kept.start]
        if self._years == _YEARS:
            self.animals *= self._unit
            self._begin()

    def counted(self, part: Floats) -> Floats:
        return part * self._unit

    def of_runs(self, runs: Integers) -> Floats:
        return super().of_runs(runs) * self._unit[runs]

    def set_runs(self, runs: Integers, animals: Floats) -> None:
        super().set_runs(runs, animals)
        self._unit[runs], self._kept_total[runs] = 1, total(animals[self._kept])

    def rescale(self) -> Floats:
        by = super().rescale()
        self._kept_total /= by
        return by

    def _age(self, terms: Floats) -> None:
        for band in self._ageing:
            survivors = self.animals[band.columns]
            survivors *= terms[band.terms] / terms[self._common.terms]

    def _arrivals(self, band: Band, terms: Floats, parents: Floats | None) -> Floats:
        return super()._arrivals(band, terms, parents) / terms[self._common.terms]

    def _total(self, states: Rows) -> Floats:
        kept = self._kept
        if not (isinstance(states, slice) and states.start <= kept.start and kept.stop <= states.stop):
            return super()._total(states)
        younger, older = self.animals[states.start : kept.start], self.animals[kept.stop : states.stop]
        return sum((total(part) for part in (younger, older) if len(part)), self._kept_total)


def quickest_census(cycle: LifeCycle, start: Floats, equal: Stretches) -> Census:
    """For runs on which nothing acts but matrices, catastrophes and the crowding of the young."""
    ageing, others, _ = bands(cycle.terms, cycle.size, tuple(equal))
    lowest = {terms.start: least for terms, least in equal.items()}
    for band in ageing:
        if not isinstance(band.terms, int) or lowest[band.terms] < _LEAST_SURVIVAL:
            continue
        adults = [age for age in range(max(band.columns.start, 1), band.columns.stop) if cycle.is_adult[age]]
        if len(adults) < max(_FEWEST_ADULT_AGES, cycle.size / 2):
            continue
        if not any(other.rows.start <= adults[-1] and adults[0] < other.rows.stop for other in others):
            return LongLived(cycle, start, equal, band, slice(adults[0], adults[-1] + 1))
    return Census(cycle, start, equal)


def censuses(
    cycle: LifeCycle, start: Floats, years: Iterable[Floats], equal: Stretches
) -> Iterator[tuple[Census, Floats]]:
    """Each later census of a linear projection from `start` (classes × runs), given each year's terms.

    Yields it scaled, and the logarithm of each run's scale. Both are reused from year to year.
    """
    census = quickest_census(cycle, start, equal)
    log_scale = np.zeros(start.shape[1], start.dtype)
    # Rescaled as it goes: 2.3^100 nearly overflows a float32.
    is_calm = 0.1 < cycle.growth < 10 and all(rate.cv < 2 and rate.mean < 1e8 for rate in cycle.rates)
    interval = 10 if is_calm else 1
    for year, terms in enumerate(years):
        if year % interval == 0:
            log_scale += np.log(census.rescale())
        census.advance(terms)
        yield census, log_scale
