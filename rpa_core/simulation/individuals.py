"""Demographic stochasticity: each female lives, moves on and gives birth by chance.

Fates are multinomial and births Poisson. They are drawn exactly in runs with few adults. Elsewhere normal
draws with the same mean and variance stand in, at a tenth of the cost.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import sparse

from rpa_core.model.life_cycle import LifeCycle, Terms
from rpa_core.simulation.draws import INDIVIDUALS, generator
from rpa_core.simulation.one_year import count_adults
from rpa_core.support.arrays import Floats, Integers, read_only

FEW = 30  # adult females, under which a run's draws are exact
_CROWD = 1e9  # in a class this large, chance among individuals is lost in rounding
_SCORES = 2**20

Draw = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True, eq=False)
class _Layout:
    """A life cycle's terms, arranged so that every class's fates are drawn together."""

    rounds: list[tuple[Integers, Integers]]  # each state's first move, then its second, …: terms and states
    arrivals: sparse.csr_array  # states × moves
    births: Integers
    parents: Integers  # for each of `births`: the move of its parents, or -1
    nurseries: Integers  # the states that births go to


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
    births = np.flatnonzero(terms.birth)
    return _Layout(
        [(each, terms.column[each]) for each in rounds],
        arrivals,
        births,
        terms.parents[births],
        np.unique(terms.row[births]),
    )


@lru_cache(maxsize=4)
def _normal_scores(seed: int) -> Floats:
    """Drawn once and sliced at random, which is several times quicker than drawing afresh."""
    scores = generator(seed, INDIVIDUALS).standard_normal(_SCORES, np.float32)
    return np.asarray(read_only((scores - scores.mean()) / scores.std()))


@dataclass
class Individuals:
    """Counts in and out are of both sexes."""

    cycle: LifeCycle
    seed: int
    rng: np.random.Generator
    # Apart from the exact draws, whose number depends on the animals, so that large runs stay paired.
    normal_rng: np.random.Generator

    def adults(self, animals: Floats) -> Floats:
        """To the nearest whole female."""
        female = self.cycle.share_female
        return np.asarray(np.maximum(np.rint(count_adults(self.cycle, animals) * female), 0) / female)

    def thin(self, animals: Floats, share: Floats) -> Floats:
        """The survivors, each with this chance."""
        share = np.broadcast_to(share, animals.shape)
        left = self._normal_survivors(animals, share)
        few = (animals > 0) & (animals < FEW)
        left[few] = self._exact_survivors(self._whole(animals[few]), share[few])
        return left

    def advance(self, terms: Floats, animals: Floats, parents: Floats | None) -> Floats:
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
        return following

    def _year(
        self,
        terms: Floats,
        animals: Floats,
        parents: Floats | None,
        survivors: Draw,
        young: Callable[[Floats], Floats],
    ) -> Floats:
        layout = _layout(self.cycle.terms, self.cycle.size)
        all_terms = self.cycle.terms
        moved = np.empty((layout.arrivals.shape[1], animals.shape[1]), animals.dtype)
        # Each fate is drawn from the animals, and the chance, that earlier fates have left.
        undecided, unspoken = animals, None
        for number, (moves, states) in enumerate(layout.rounds, 1):
            chance = terms[moves] if unspoken is None else terms[moves] / np.maximum(unspoken[states], 1e-12)
            moved[moves] = survivors(undecided[states], np.minimum(chance, 1, out=chance))
            if number < len(layout.rounds):
                undecided = undecided.copy()
                unspoken = np.ones_like(animals) if unspoken is None else unspoken
                undecided[states] -= moved[moves]
                unspoken[states] -= terms[moves]
        following = np.asarray(layout.arrivals @ moved)

        expected = terms[layout.births].astype(animals.dtype)
        columns = all_terms.column[layout.births]
        counted = layout.parents >= 0
        if counted.any():  # the births of those that survived, not of those that should have
            moves = layout.parents[counted]
            expected[counted] *= moved[moves] / np.maximum(terms[moves], 1e-30)
            if parents is not None:
                expected[counted] *= parents[columns[counted]] / np.maximum(animals[columns[counted]], 1e-30)
        expected[~counted] *= (animals if parents is None else parents)[columns[~counted]]
        for row in layout.nurseries:
            following[row] += young(np.maximum(expected[all_terms.row[layout.births] == row].sum(axis=0), 0))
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
        spread = np.abs(expected * (1 - chance) / self.cycle.share_female)
        np.sqrt(spread, out=spread)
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
        chance = np.clip(chance, 0, 1)
        crowd = females > _CROWD
        drawn = self.rng.binomial(np.where(crowd, 0, females).astype(np.int64), chance)
        return np.where(crowd, females * chance, drawn) / self.cycle.share_female

    def _exact_births(self, expected: Floats) -> Floats:
        females = expected * self.cycle.share_female
        drawn = self.rng.poisson(np.minimum(females, _CROWD))
        return np.where(females > _CROWD, females, drawn) / self.cycle.share_female
