"""What makes a projection depend on the population's size, so that it must be run year by year."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from rpa_core.scenario.changes import Event
from rpa_core.simulation.catastrophes import Strikes
from rpa_core.simulation.events import Year
from rpa_core.simulation.one_year import Demography
from rpa_core.support.arrays import Floats, Integers


@dataclass(frozen=True)
class Feedbacks:
    """What a run depends on besides its matrices and catastrophes. plain.py shows how each acts."""

    # Beverton-Holt b for a capacity of one adult: newborns survive in proportion to 1 / (1 + b × newborns /
    # K).
    competition: float = 0.0
    capacity: float = 1.0  # K at the start, in adults
    trend: float = 1.0  # of K. In a decline, animals are lost with it
    room: float = math.inf  # adults: it caps K or, without competition, the adults themselves
    allee: float = 0.0
    demographic: bool = False
    area_m2: float | None = None
    area_each_m2: tuple[float, ...] = ()  # for each state
    events: tuple[Event, ...] = ()
    before_spawning: bool = False  # when the events come
    periodic_cut: tuple[int, tuple[float, ...]] | None = None  # every so many years, a factor on each term

    @property
    def scale_with_size(self) -> bool:
        """Whether twice the animals, with twice the capacity and room, give twice every run."""
        are_numbers_fixed = any(event.unit == "animals" for event in self.events)
        return not (self.allee or self.demographic or self.area_m2 or are_numbers_fixed)

    @property
    def only_crowd(self) -> bool:
        """Whether they act on nothing but the survival of the young."""
        has_ceiling = self.room < math.inf and not self.competition
        return not (self.allee or self.area_m2 or self.events or has_ceiling or self.trend < 1)

    def capacity_in(self, year: int) -> float:
        moved = self.capacity * math.exp(min(max(year * math.log(self.trend), -60), 60))
        return min(moved, self.room)


def adults_by_year(
    demography: Demography, feedbacks: Feedbacks, years: Iterable[tuple[Floats, Strikes]], in_place: bool
) -> Iterator[Floats]:
    """Adults at each later census, from each year's terms and catastrophes.

    A year runs: events before spawning, the Allee effect, events after it, crowding, survival and births.
    A catastrophe then follows, or takes the place of the crowding, survival and births.
    """
    cycle, precision = demography.cycle, demography.animals.dtype
    # Unchecked growth stops here, short of overflow. Single precision is used only where there is none.
    most = np.finfo(float).max ** 0.8 if precision == np.float64 else None
    for number, (terms, (struck, spared)) in enumerate(years, 1):
        year = Year(cycle, demography.animals)
        late = _apply_early(year, feedbacks, number) if feedbacks.events else ()
        unprojected = demography.of_runs(struck)
        if feedbacks.allee:
            spawners = np.minimum(cycle.spawning @ year.animals, 1e15)
            _thin_young(demography, year, spawners**2 / (feedbacks.allee**2 + spawners**2))
        for event in late:
            if in_place:
                unprojected = _apply_late(year, event, struck, unprojected)
            else:
                year.apply(event, before_spawning=False)
        if feedbacks.competition or feedbacks.area_m2:
            _crowd(demography, year, feedbacks, terms, feedbacks.capacity_in(number - 1))
        if feedbacks.periodic_cut and number % feedbacks.periodic_cut[0] == 0:
            factors = np.array(feedbacks.periodic_cut[1], terms.dtype)
            terms = terms[: len(factors)] * factors[:, None]

        demography.advance(terms, year.parents)
        at_risk = unprojected if in_place else demography.of_runs(struck)
        demography.set_runs(struck, demography.thin(at_risk, spared))
        if feedbacks.trend < 1:
            demography.animals = demography.thin(demography.animals, np.asarray(feedbacks.trend, precision))
        adults = demography.adults()
        if feedbacks.room < math.inf and not feedbacks.competition:
            demography.animals *= feedbacks.room / np.maximum(adults, feedbacks.room)
            adults = np.minimum(adults, feedbacks.room)
        if most and demography.animals.max() > most:
            demography.animals *= most / np.maximum(demography.animals.max(axis=0), most)
        yield adults


def _apply_early(year: Year, feedbacks: Feedbacks, number: int) -> list[Event]:
    """The events of this year that come before spawning. Returns the others."""
    events = [event for event in feedbacks.events if event.happens(number)]
    late = [event for event in events if not year.is_early(event, feedbacks.before_spawning)]
    for event in events:
        if event not in late:
            year.apply(event, before_spawning=True)
    return late


def _apply_late(year: Year, event: Event, struck: Integers, unprojected: Floats) -> Floats:
    """An event after spawning; and what it leaves of the runs whose year a catastrophe takes.

    Those keep their place in the life cycle, so an event counts for what it would have done to their future.
    Otherwise spent salmon would be missed at the next census, or spawn again, as if they had lived to it.
    """
    cycle = year.cycle

    def future() -> Floats:
        parents = year.animals if year.parents is None else year.parents
        following = cycle.survivals @ year.animals[:, struck] + cycle.births @ parents[:, struck]
        return np.asarray(cycle.perron.value @ following)

    present, worth = year.animals[:, struck], future()
    year.apply(event, before_spawning=False)
    if event.action == "stock":
        added = year.animals[:, struck] - present
        unspent = cycle.perron.value @ cycle.matrix @ added
        kept = np.divide(future() - worth, unspent, out=np.zeros_like(worth), where=unspent > 0)
        return np.asarray(unprojected + added * kept.clip(0, 1), unprojected.dtype)
    left = np.divide(future(), worth, out=np.ones_like(worth), where=worth > 0)
    return np.asarray(unprojected * left.clip(0, None if event.action == "spare" else 1), unprojected.dtype)


def _thin_young(demography: Demography, year: Year, share: Floats) -> None:
    """Keep this share of the year's young: those counted, or else those that the matrix is about to add."""
    if year.cycle.newborns_apart:
        year.animals[0] = demography.thin(year.animals[0], share)
    else:
        year.parents = (year.animals if year.parents is None else year.parents) * share


def _crowd(demography: Demography, year: Year, feedbacks: Feedbacks, terms: Floats, capacity: float) -> None:
    cycle, room = year.cycle, None
    if feedbacks.area_m2:
        needed = np.array(feedbacks.area_each_m2, year.animals.dtype) @ year.animals
        room = feedbacks.area_m2 / np.maximum(needed, feedbacks.area_m2)
    if feedbacks.competition:
        if cycle.newborns_apart:
            newborns = year.animals[0]
        else:
            births = np.flatnonzero(cycle.terms.birth)
            parents = year.animals if year.parents is None else year.parents
            newborns = np.einsum("ij,ij->j", terms[births], parents[cycle.terms.column[births]])
        if feedbacks.demographic:  # where a small class may go a little under 0
            newborns = np.maximum(newborns, 0)
        share = 1 / (1 + feedbacks.competition / capacity * demography.counted(newborns))
        if cycle.draws_first_year_mortality:
            np.exp(terms[-1] * np.log(share, out=share), out=share)
        _thin_young(demography, year, share)
    if room is not None:
        demography.animals = demography.thin(year.animals, room)
        year.parents = None if year.parents is None else year.parents * room
