"""Demographic stochasticity: each female lives, moves on and gives birth by chance.

Fates are multinomial and births Poisson. They are drawn exactly in runs with few adults. Elsewhere normal
draws with the same mean and variance stand in, at a tenth of the cost.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import sparse

from rpa_core.model.life_cycle import LifeCycle, Terms
from rpa_core.simulation.draws import INDIVIDUALS, generator
from rpa_core.simulation.one_year import Demography, count_adults
from rpa_core.support.arrays import Floats, Rows, read_only, rows

FEW = 30  # adult females, under which a run's draws are exact
_CROWD = 1e9  # in a class this large, chance among individuals is lost in rounding
_SCORES = 2**20

Draw = Callable[[Floats, Floats], Floats]


class _Brood(NamedTuple):
    """Birth terms that go to one state."""

    nursery: int
    births: Rows
    states: Rows  # of their parents
    moves: Rows | None  # that their parents must survive first


@dataclass(frozen=True, eq=False)
class _Layout:
    """A life cycle's terms, arranged so that every class's fates are drawn together."""

    rounds: list[tuple[Rows, Rows]]  # each state's first move, then its second, …: terms and states
    arrivals: sparse.csr_array  # states × moves
    entered: slice | None  # the states that the moves lead to, where that is one each, in order
    broods: list[_Brood]


@lru_cache(maxsize=16)
def _layout(terms: Terms, size: int) -> _Layout:
    moves = np.flatnonzero(~terms.birth)
    seen = Counter[int]()
    turn = []
    for column in terms.column[moves].tolist():
        turn.append(seen[column])
        seen[column] += 1
    rounds = [moves[np.equal(turn, number)] for number in range(max(turn, default=-1) + 1)]
    arrivals = sparse.csr_array(
        (np.ones(len(moves), np.float32), (terms.row[moves], moves)), shape=(size, len(moves))
    )
    broods = []
    for nursery, is_after_move in product(np.unique(terms.row[terms.birth]).tolist(), (True, False)):
        own = np.flatnonzero(terms.birth & (terms.row == nursery) & ((terms.parents >= 0) == is_after_move))
        if len(own):
            survived = rows(terms.parents[own]) if is_after_move else None
            broods.append(_Brood(nursery, rows(own), rows(terms.column[own]), survived))
    by_round, entered = [(rows(fates), rows(terms.column[fates])) for fates in rounds], rows(terms.row[moves])
    return _Layout(by_round, arrivals, entered if isinstance(entered, slice) else None, broods)


@lru_cache(maxsize=4)
def _normal_scores(seed: int) -> Floats:
    """Drawn once and sliced at random, which is several times quicker than drawing afresh."""
    scores = generator(seed, INDIVIDUALS).standard_normal(_SCORES, np.float32)
    return np.asarray(read_only((scores - scores.mean()) / scores.std()))


@dataclass
class Individuals(Demography):
    """Counts in and out are of both sexes."""

    cycle: LifeCycle
    animals: Floats
    seed: int
    rng: np.random.Generator
    # Apart from the exact draws, whose number depends on the animals, so that large runs stay paired.
    normal_rng: np.random.Generator

    def adults(self) -> Floats:
        """To the nearest whole female."""
        female = self.cycle.share_female
        return np.asarray(np.maximum(np.rint(count_adults(self.cycle, self.animals) * female), 0) / female)

    def thin(self, animals: Floats, share: Floats) -> Floats:
        """The survivors, each with this chance."""
        left = self._normal_survivors(animals, share)
        few = (animals > 0) & (animals < FEW)
        if few.any():
            chance = np.broadcast_to(share, animals.shape)[few]
            left[few] = self._exact_survivors(self._whole(animals[few]), chance)
        return left

    def advance(self, terms: Floats, parents: Floats | None = None) -> None:
        animals = self.animals
        following = self._year(terms, animals, parents, self._normal_survivors, self._normal_births)
        few = np.flatnonzero(count_adults(self.cycle, animals) * self.cycle.share_female < FEW)
        few = few[animals[:, few].any(axis=0)]
        if len(few):
            following[:, few] = self._year(
                terms[:, few],
                self._whole(animals[:, few]),
                None if parents is None else np.maximum(parents[:, few], 0),
                self._exact_survivors,
                self._exact_births,
            )
        self.animals = following

    def _year(
        self,
        terms: Floats,
        animals: Floats,
        parents: Floats | None,
        survivors: Draw,
        young: Callable[[Floats], Floats],
    ) -> Floats:
        layout = _layout(self.cycle.terms, self.cycle.size)
        if layout.entered:  # as ages do, so survivors are drawn straight into their places
            following = np.empty_like(animals)
            following[: layout.entered.start] = following[layout.entered.stop :] = 0
            moved = following[layout.entered]
        else:
            moved = np.empty((layout.arrivals.shape[1], animals.shape[1]), animals.dtype)
        certain = np.ones(animals.shape[1], terms.dtype)  # NumPy compares with a row quicker than with a 1
        # Each fate is drawn from the animals, and the chance, that earlier fates have left.
        undecided, unspoken = animals, None
        for number, (moves, states) in enumerate(layout.rounds, 1):
            chance = terms[moves] if unspoken is None else terms[moves] / np.maximum(unspoken[states], 1e-12)
            moved[moves] = survivors(undecided[states], np.minimum(chance, certain))
            if number < len(layout.rounds):
                undecided = undecided.copy()
                unspoken = np.ones_like(animals) if unspoken is None else unspoken
                undecided[states] -= moved[moves]
                unspoken[states] -= terms[moves]
        if not layout.entered:
            following = np.asarray(layout.arrivals @ moved)

        expected = defaultdict[int, Floats](lambda: np.zeros(animals.shape[1], animals.dtype))
        for nursery, births, states, survived in layout.broods:
            spawners = (animals if parents is None else parents)[states]
            if survived is not None:  # the births of those that survived, not of those that should have
                spawners = moved[survived] / (terms[survived] + 1e-30)
                if parents is not None:
                    present = animals[states]  # which may be a little under 0
                    spawners *= parents[states] / np.where(present == 0, 1, present)
            expected[nursery] += np.einsum("ij,ij->j", terms[births], spawners)
        for nursery, mean in expected.items():
            following[nursery] += young(np.maximum(mean, 0))
        return following

    def _scores(self, shape: tuple[int, ...]) -> Floats:
        size = math.prod(shape)
        if size > _SCORES // 4:
            return self.normal_rng.standard_normal(shape, np.float32)
        start = self.normal_rng.integers(_SCORES - size)
        return _normal_scores(self.seed)[start : start + size].reshape(shape)

    def _normal_survivors(self, animals: Floats, chance: Floats) -> Floats:
        # A small class may go a little under 0. Cutting that off would add animals.
        expected = animals * chance
        spread = expected * chance
        spread -= expected
        spread *= 1 / self.cycle.share_female
        np.sqrt(np.abs(spread, out=spread), out=spread)
        spread *= self._scores(spread.shape)
        return np.add(expected, spread, out=expected)

    def _normal_births(self, expected: Floats) -> Floats:
        return np.asarray(
            expected + np.sqrt(expected / self.cycle.share_female) * self._scores(expected.shape)
        )

    def _whole(self, animals: Floats) -> Floats:
        """Whole females, rounded up or down by chance, which keeps the mean."""
        females = np.round(np.maximum(animals.astype(float), 0) * self.cycle.share_female, 4)
        return np.asarray(np.floor(females + self.rng.random(females.shape)) / self.cycle.share_female)

    def _exact_survivors(self, animals: Floats, chance: Floats) -> Floats:
        females = np.maximum(np.rint(animals * self.cycle.share_female), 0)
        chance = chance.clip(0, 1)
        crowd = females > _CROWD
        drawn = self.rng.binomial(np.where(crowd, 0, females).astype(np.int64), chance)
        return np.where(crowd, females * chance, drawn) / self.cycle.share_female

    def _exact_births(self, expected: Floats) -> Floats:
        females = expected * self.cycle.share_female
        drawn = self.rng.poisson(np.minimum(females, _CROWD))
        return np.where(females > _CROWD, females, drawn) / self.cycle.share_female
