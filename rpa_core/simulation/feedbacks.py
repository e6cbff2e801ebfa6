"""What makes a projection depend on the population's size, so that it must be run year by year."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.changes import Event
from rpa_core.simulation.one_year import advance, count_adults
from rpa_core.support.arrays import Floats

_CEILING = 1e200  # unchecked growth stops here, short of overflow
_CROWD = 1e9  # in a class this large, chance among individuals is lost in rounding


@dataclass(frozen=True)
class Feedbacks:
    """The options that break linearity. With none of them set, projections take the stored paths."""

    competition: float = 0.0  # Beverton-Holt b: newborns survive in proportion to 1 / (1 + b × newborns)
    allee: float = 0.0
    demographic: bool = False
    area_m2: float | None = None
    area_each_m2: tuple[float, ...] = ()
    events: tuple[Event, ...] = ()

    def causes(self) -> list[str]:
        """The options in force, by the names that users know."""
        options = {
            "density dependence": self.competition,
            "the Allee effect": self.allee,
            "demographic stochasticity": self.demographic,
            "the habitat limit": self.area_m2,
            "stocking or removals": self.events,
        }
        return [name for name, value in options.items() if value]


def stepwise_adults(
    cycle: LifeCycle,
    start: Floats,
    feedbacks: Feedbacks,
    years: Iterable[tuple[Floats, Floats]],
    rng: np.random.Generator,
) -> Iterator[Floats]:
    """Adults at each later census, from `start` (classes × runs) and each year's terms and catastrophes.

    A year runs: stocking and removals, crowding, survival and births, then any catastrophe.
    """
    herd = _Individuals(cycle, rng) if feedbacks.demographic else _Numbers(cycle)
    animals = herd.whole(start)
    for year, (terms, shock) in enumerate(years, 1):
        for event in feedbacks.events:
            if event.happens(year):
                animals = herd.whole(_after_event(cycle, animals, event))
        breeding = None
        if feedbacks.allee:
            adults = np.minimum(count_adults(cycle, animals), 1e100)
            breeding = adults**2 / (feedbacks.allee**2 + adults**2)
        room = None
        if feedbacks.area_m2:
            needed = np.einsum("i,ij->j", feedbacks.area_each_m2, animals)
            room = feedbacks.area_m2 / np.maximum(needed, feedbacks.area_m2)
        if feedbacks.competition and cycle.counts_newborns:
            animals[0] = herd.thin(animals[0], 1 / (1 + feedbacks.competition * animals[0]))
        elif feedbacks.competition:  # first-year survival is part of fecundity
            born = np.einsum(
                "ij,ij->j", terms[cycle.terms.birth], animals[cycle.terms.column[cycle.terms.birth]]
            )
            share = 1.0 if breeding is None else breeding
            breeding = share / (1 + feedbacks.competition * born * share)
        if room is not None:
            animals = herd.thin(animals, room)
        animals = herd.advance(terms, animals, breeding)
        struck = np.flatnonzero(shock)
        animals[:, struck] = herd.thin(animals[:, struck], np.exp(shock[struck].astype(float)))
        if year % 5 == 0:
            animals *= _CEILING / np.maximum(animals.max(axis=0), _CEILING)
        yield count_adults(cycle, animals)


def _after_event(cycle: LifeCycle, animals: Floats, event: Event) -> Floats:
    classes = cycle.classes_named(event.animals)
    if event.action == "stock":  # as in the stable structure; evenly where that has none of them
        shares = cycle.perron.stable[classes] + 1e-300
        animals[classes] += event.amount * (shares / shares.sum())[:, None]
    elif event.unit == "share":
        animals[classes] *= 1 - event.amount
    else:
        animals[classes] *= 1 - event.amount / np.maximum(animals[classes].sum(axis=0), event.amount)
    return animals


@dataclass
class _Numbers:
    """Animals as expected numbers, of both sexes."""

    cycle: LifeCycle

    def whole(self, animals: Floats) -> Floats:
        return animals

    def thin(self, animals: Floats, share: Floats) -> Floats:
        return animals * share

    def advance(self, terms: Floats, animals: Floats, breeding: Floats | None) -> Floats:
        out = np.empty_like(animals)
        advance(self.cycle, terms, animals, out, breeding)
        return out


@dataclass
class _Individuals:
    """Whole females, with binomial survival and Poisson births. Counts in and out are of both sexes."""

    cycle: LifeCycle
    rng: np.random.Generator

    def _females(self, animals: Floats) -> Floats:
        return np.asarray(np.rint(animals * self.cycle.share_female))

    def _survivors(self, females: Floats, chance: Floats) -> Floats:
        chance, crowd = np.clip(chance, 0, 1), females > _CROWD
        drawn = self.rng.binomial(np.where(crowd, 0, females).astype(np.int64), chance)
        return np.where(crowd, females * chance, drawn)

    def whole(self, animals: Floats) -> Floats:
        """Rounded up or down by chance, which keeps the mean."""
        females = animals * self.cycle.share_female
        return np.floor(females + self.rng.random(females.shape)) / self.cycle.share_female

    def thin(self, animals: Floats, share: Floats) -> Floats:
        return self._survivors(self._females(animals), share) / self.cycle.share_female

    def advance(self, terms: Floats, animals: Floats, breeding: Floats | None) -> Floats:
        layout, females = self.cycle.terms, self._females(animals)
        out, expected = np.zeros_like(females), np.zeros_like(females)
        # A class's fates are multinomial: each is drawn from the animals and the chance still unspoken for.
        undecided, unspoken, moved = females.copy(), np.ones_like(females), {}
        for index, (row, column, parents) in enumerate(
            zip(layout.row, layout.column, layout.parents, strict=True)
        ):
            if not layout.birth[index]:
                moved[index] = self._survivors(
                    undecided[column], terms[index] / np.maximum(unspoken[column], 1e-12)
                )
                undecided[column] -= moved[index]
                unspoken[column] -= terms[index]
                out[row] += moved[index]
            elif parents >= 0:
                expected[row] += moved[parents] * (terms[index] / np.maximum(terms[parents], 1e-30))
            else:
                expected[row] += females[column] * terms[index]
        for row in np.unique(layout.row[layout.birth]):
            mean = expected[row] if breeding is None else expected[row] * breeding
            out[row] += np.where(mean > _CROWD, mean, self.rng.poisson(np.minimum(mean, _CROWD)))
        return out / self.cycle.share_female
