"""Killing, sparing and stocking, before or after spawning. Projections and verdicts both use `Year.apply`."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rpa_core.model.census import births_per_spawner
from rpa_core.model.life_cycle import EVERY_ANIMAL, UNCOUNTED, LifeCycle
from rpa_core.scenario.changes import Event
from rpa_core.support.arrays import Floats, Integers


@dataclass
class Year:
    """The animals as a year begins (states × runs), and the parents of the births that its matrix holds."""

    cycle: LifeCycle
    animals: Floats
    parents: Floats | None = None  # None: the same animals

    def is_early(self, event: Event, before_spawning: bool) -> bool:
        """Whether the event comes before spawning. What happens to the young must come after it."""
        young = 0 if self.cycle.counts_newborns else UNCOUNTED
        return before_spawning and young not in self.cycle.classes_named(event.animals)

    def apply(self, event: Event, before_spawning: bool, drawn: bool = True) -> None:
        """`drawn` says that the newborns are those of a drawn year, rather than of the mean matrix."""
        cycle, classes = self.cycle, self.cycle.classes_named(event.animals)
        if classes == [UNCOUNTED]:
            self.parents = self._parents() * (1 + event.share_gained)
            return
        states = cycle.states_of(classes)
        change = self._change(event, states)
        if event.action != "stock" and _names_all(cycle, event):
            self._remove_everywhere(event, change)
            return
        if not cycle.counts_newborns and not before_spawning:
            self.parents = self._parents()  # they have spawned by the time it comes
        elif not cycle.counts_newborns and self.parents is not None:
            self.parents[states] = np.maximum(self.parents[states] + change, 0)
        elif cycle.counts_newborns and self.is_early(event, before_spawning):
            self._change_newborns(event, states, change, drawn)
        self.animals[states] += change

    def _parents(self) -> Floats:
        return self.animals.copy() if self.parents is None else self.parents

    def _change(self, event: Event, states: Integers) -> Floats:
        """The animals that the event adds to each of its states; negative where it kills."""
        present = self.animals[states]
        if event.action == "stock":  # as in the stable structure; evenly where that has none of them
            shares = self.cycle.perron.stable[states] + 1e-300
            return np.broadcast_to(event.amount * (shares / shares.sum())[:, None], present.shape)
        if event.unit == "share":
            return event.share_gained * present
        return np.asarray(
            -present * (event.amount / np.maximum(present.sum(axis=0), max(event.amount, 1e-30)))
        )

    def _remove_everywhere(self, event: Event, change: Floats) -> None:
        """A kill of all animals takes the young as well, so its timing makes no difference."""
        if self.parents is not None:
            self.parents *= 1 + _share_gained(event, change.sum(axis=0), self.animals.sum(axis=0))
        self.animals += change

    def _change_newborns(self, event: Event, states: Integers, change: Floats, drawn: bool) -> None:
        """The census has already counted the young of the spawners that the event takes or adds."""
        per_spawner = births_per_spawner(self.cycle)
        rows = np.flatnonzero(per_spawner.any(axis=1))
        gained = per_spawner[np.ix_(rows, states)] @ change
        if not drawn:
            self.animals[rows] += gained
            return
        if self.cycle.newborns_apart and event.action != "stock":
            # In proportion, since this year's fecundity wasn't the mean.
            gained = self.animals[rows] * _share_gained(event, gained, per_spawner[rows] @ self.animals)
        self.animals[rows] = np.maximum(self.animals[rows] + gained, 0)


def _share_gained(event: Event, gained: Floats, total: Floats) -> Floats:
    """Within what the event can do: under demographic chance, a small total may be nothing or less."""
    share = np.divide(gained, total, out=np.zeros_like(gained), where=total > 1e-30)
    return np.asarray(share.clip(-1, event.share_gained if event.action == "spare" else 0))


def _names_all(cycle: LifeCycle, event: Event) -> bool:
    return event.animals.lower() == EVERY_ANIMAL.lower() and event.animals not in cycle.classes


def growth_under(cycle: LifeCycle, shares: Mapping[str, float], before_spawning: bool) -> float:
    """λ of the mean matrix when these shares of the named animals are killed every year."""
    year = Year(cycle, np.eye(cycle.size))
    kills = [Event(animals=name, amount=share, unit="share") for name, share in shares.items()]
    for kill in sorted(kills, key=lambda kill: not year.is_early(kill, before_spawning)):
        year.apply(kill, before_spawning, drawn=False)
    parents = year.animals if year.parents is None else year.parents
    # Taking young back from the census leaves negative entries, which only a general solver can handle.
    return float(np.abs(np.linalg.eigvals(cycle.survivals @ year.animals + cycle.births @ parents)).max())
