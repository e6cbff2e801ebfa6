"""Elasticities of vital rates and of groups: of the mean matrix, and over drawn matrices.

The elasticity of a rate x is (x / λ) Σ (∂λ/∂a) (∂a/∂x), over every matrix entry a that it enters (Caswell
2001, section 9.2). Over all survival they add up to 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from rpa_core.inputs.definitions import Inputs
from rpa_core.inputs.rate_changes import members
from rpa_core.model.batch_eigen import Perrons, batch_perron
from rpa_core.model.life_cycle import EVERY_ANIMAL, LifeCycle
from rpa_core.simulation import rates
from rpa_core.simulation.draws import distinct_sample
from rpa_core.support.arrays import Floats, Integers, Result, read_only
from rpa_core.support.caches import lasting
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import joined, say


@dataclass(frozen=True)
class Elasticity:
    """The per cent change in λ for a 1% change in a rate, or in all the rates of a group."""

    name: str
    members: tuple[int, ...]  # positions among the life cycle's rates
    deterministic: float
    mean: float
    interval: tuple[float, float]  # 2.5 and 97.5 percentiles of the drawn matrices
    summed_bounds: tuple[float, float]  # the members' percentiles added up, as the papers do
    precautionary_bounds: tuple[float, float]  # whichever of those two the scenario sets harm by


@dataclass(frozen=True, eq=False)
class Elasticities(Result):
    """Elasticities at current rates. `of` gives those of any rate or group."""

    cycle: LifeCycle
    drawn_cycle: LifeCycle  # the same, unless the scenario states its uncertainty separately
    deterministic: Floats
    drawn: Floats  # rates × matrices
    bounds: Floats  # 2 × rates
    bounds_are_summed: bool

    @property
    def growth_rate(self) -> float:
        return self.cycle.growth

    def of(self, *names: str) -> Elasticity:
        """For rates (by key or label), groups, or "survival", "fecundity" or "all", taken together."""
        own = {index for name in names for index in self.cycle.members(name)}
        drawn = {index for name in names for index in members(self.drawn_cycle, name, self.cycle)}
        return self._summed(joined(map(self.cycle.label, names), " + "), sorted(own), sorted(drawn))

    def of_survival(self, name: str, classes: Sequence[int]) -> Elasticity:
        """For the survival of some classes."""
        return self._summed(name, self.cycle.survival_of(classes), self.drawn_cycle.survival_of(classes))

    def of_kill(self, animals: str, before_spawning: bool) -> Elasticity:
        """For killing some of these animals: their survival, and their fecundity if yet to spawn."""
        classes = self.cycle.classes_named(animals)
        if animals.lower() == EVERY_ANIMAL.lower():
            return self.of("survival")

        def struck(cycle: LifeCycle) -> list[int]:
            return cycle.survival_of(classes) + (cycle.fecundity_of(classes) if before_spawning else [])

        return self._summed(animals, struck(self.cycle), struck(self.drawn_cycle))

    def _summed(self, name: str, own: list[int], drawn: list[int]) -> Elasticity:
        total = self.drawn[drawn].sum(axis=0)
        low, high = percentiles(total).tolist()
        least, most = self.bounds[:, drawn].sum(axis=1).tolist()
        deterministic = float(self.deterministic[own].sum())
        precautionary = (least, most) if self.bounds_are_summed else (low, high)
        return Elasticity(
            name, tuple(own), deterministic, float(total.mean()), (low, high), (least, most), precautionary
        )

    def by_group(self) -> list[Elasticity]:
        return list(self._by_group)

    @cached_property
    def _by_group(self) -> tuple[Elasticity, ...]:
        return tuple(self.of(name) for name, _ in self.cycle.groups)

    def by_rate(self) -> list[Elasticity]:
        return [self.of(rate.key) for rate in self.cycle.rates]


def percentiles(values: Floats) -> Floats:
    """The 2.5 and 97.5 percentiles along the last axis, which come out first."""
    count = values.shape[-1]
    return np.sort(values, axis=-1)[..., [int(count * 0.025), count - 1 - int(count * 0.025)]].T


def elasticities(inputs: Inputs) -> Elasticities:
    """Deterministic and stochastic elasticities, at the baseline growth rate with the user's changes."""
    cycle = rates.nominal(inputs)
    drawn = rates.from_set(inputs, inputs.elasticity_set) if inputs.elasticity_set else cycle
    return _elasticities(cycle, drawn, inputs.seed, inputs.harm.bound == "summed")


@lasting
def _elasticities(cycle: LifeCycle, drawn_cycle: LifeCycle, seed: int, summed: bool) -> Elasticities:
    deterministic = mean_elasticities(cycle)
    draws = distinct_sample(drawn_cycle, seed)
    drawn = drawn_elasticities(drawn_cycle, draws.rates, draws.year).astype(np.float32)
    return Elasticities(cycle, drawn_cycle, deterministic, drawn, percentiles(drawn), summed)


@lasting
def mean_elasticities(cycle: LifeCycle) -> Floats:
    """The elasticity of each vital rate in the mean matrix."""
    if not cycle.growth:
        raise NotAvailable(say("With these rates the population dies out within one lifetime: λ is 0."))
    solved = Perrons(np.array([cycle.growth]), cycle.perron.stable[:, None], cycle.perron.value[:, None])
    return read_only(_chain_rule(cycle, cycle.means[:, None], cycle.mean_terms[:, None], solved)[:, 0])


def drawn_elasticities(cycle: LifeCycle, values: Floats, year: Integers | None = None) -> Floats:
    """The elasticity of each vital rate (first axis) for each column of rate values."""
    values = values.astype(float)
    terms = cycle.terms.values(values, year)
    return _chain_rule(cycle, values, terms, batch_perron(cycle, terms))


def _chain_rule(cycle: LifeCycle, values: Floats, terms: Floats, solved: Perrons) -> Floats:
    """Each term's elasticity goes to every rate in it; times -r / (1 - r) where it enters as 1 - r."""
    scale = solved.growth * np.einsum("ij,ij->j", solved.stable, solved.value)
    by_term = solved.value[cycle.terms.row] * solved.stable[cycle.terms.column] * terms
    factors, count = cycle.terms.factors, len(cycle.rates)
    where = factors.ravel(), np.repeat(np.arange(len(factors)), factors.shape[1])
    enters = sparse.csr_array((np.ones(factors.size), where), shape=(2 * count + 1, len(factors)))
    by_factor = np.asarray(enters @ by_term)
    total: Floats = by_factor[:count]
    for index in np.unique(factors[(factors >= count) & (factors < 2 * count)]) - count:
        total[index] -= by_factor[count + index] * values[index] / np.maximum(1 - values[index], 1e-12)
    return total / np.where(scale > 0, scale, np.inf)
