"""Allowable harm: the proportional cut in a rate, year after year, that leaves the population stable.

At a growth rate Λ, a rate with elasticity ε can lose τ = (1 - 1/Λ) / ε (Vélez-Espino and Koops, DFO Res. Doc.
2007/051). The advice is the least of that, the same over drawn matrices, and the cut that solves λ = 1.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from rpa_core.analyses.elasticity import Elasticity, elasticities
from rpa_core.inputs.definitions import Inputs
from rpa_core.model.life_cycle import UNCOUNTED, LifeCycle
from rpa_core.simulation.area import lengths
from rpa_core.simulation.calibration import factor_for_growth, long_run_growth
from rpa_core.simulation.events import growth_under
from rpa_core.simulation.rates import current, nominal
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.messages import say

STEADY = 5e-4  # a growth rate this close to 1 is called stable
_MOST_LIMITS = 30


@dataclass(frozen=True)
class AllowableHarm:
    """Cuts as positive shares. Over 1 or infinite: the population grows even without this rate."""

    elasticity: Elasticity
    analytic: float
    direct: float
    stochastic_mean: float
    stochastic_bound: float
    momentum: float | None  # final over initial size under the direct harm
    adult_momentum: float | None

    @property
    def name(self) -> str:
        return self.elasticity.name

    @property
    def advice(self) -> float:
        """The smallest of the four estimates."""
        return min(self.analytic, self.direct, self.stochastic_mean, self.stochastic_bound)


def allowance(growth: float) -> float:
    """The share of λ that can be lost, 1 - 1/Λ. A population that isn't growing has none."""
    return 1 - 1 / growth if growth >= 1 + STEADY else 0.0


def harm_for(growth: float, elasticity: float) -> float:
    """τ = (1 - 1/Λ) / ε"""
    if not allowance(growth):
        return 0.0
    return allowance(growth) / elasticity if elasticity > 1e-12 else math.inf


def momentum(before: LifeCycle, after: LifeCycle) -> tuple[float, float | None]:
    """Keyfitz's (1971) momentum of all animals, and of adults: final size over the size before the change."""
    total = float(after.perron.value @ before.perron.stable)
    was, becomes = (float(cycle.perron.stable[cycle.is_adult].sum()) for cycle in (before, after))
    return total, total * becomes / was if was else None


@results
def assess_harm(cycle: LifeCycle, elasticity: Elasticity) -> AllowableHarm:
    growth = cycle.growth
    factor = factor_for_growth(cycle, elasticity.members, 1.0) if allowance(growth) else 1.0
    inertia: tuple[float | None, float | None] = None, None
    if factor is not None and allowance(growth):
        inertia = momentum(cycle, cycle.times(elasticity.members, factor))
    return AllowableHarm(
        elasticity,
        analytic=harm_for(growth, elasticity.deterministic),
        direct=math.inf if factor is None else 1 - factor,
        stochastic_mean=harm_for(growth, elasticity.mean),
        stochastic_bound=harm_for(growth, elasticity.precautionary_bounds[1]),
        momentum=inertia[0],
        adult_momentum=inertia[1],
    )


def allowable_harm(inputs: Inputs, rates: Sequence[str] | None = None) -> list[AllowableHarm]:
    """Allowable harm to each named rate or group, one at a time. By default, to every group."""
    elasticity_table = elasticities(inputs)
    names = list(elasticity_table.cycle.reported_groups()) if rates is None else rates
    return progress.mapped(
        names,
        lambda name: assess_harm(elasticity_table.cycle, elasticity_table.of(name)),
        say("Allowable harm"),
    )


@results
def allowable_kill(inputs: Inputs, animals: str, before_spawning: bool) -> AllowableHarm:
    """The share of these animals that can be killed every year, by the operation that projections use."""
    elasticity_table = elasticities(inputs)
    harm = assess_harm(elasticity_table.cycle, elasticity_table.of_kill(animals, before_spawning))
    if not allowance(elasticity_table.growth_rate):
        return harm

    def surplus(share: float) -> float:
        progress.still_working()
        return growth_under(elasticity_table.cycle, {animals: share}, before_spawning) - 1

    return replace(harm, direct=math.inf if surplus(1) > 0 else brentq(surplus, 0, 1, xtol=1e-12))


def slowed_growth(inputs: Inputs) -> float | None:
    """The long-run growth rate, where good and bad years take over a fifth of the allowance."""
    long_run = long_run_growth(current(inputs), inputs.seed)
    return long_run if allowance(long_run) < 0.8 * allowance(nominal(inputs).growth) else None


def size_limits(inputs: Inputs) -> dict[float, AllowableHarm]:
    """By minimum length: allowable mortality when only the classes that start at or over it are fished."""
    elasticity_table = elasticities(inputs)
    start, _ = lengths(inputs.model)
    living_on = {rate.origin for rate in elasticity_table.cycle.rates if rate.kind == "survival"} - {
        UNCOUNTED
    }
    limits = np.unique(start[sorted(living_on)])
    chosen = limits[:: math.ceil(len(limits) / _MOST_LIMITS) or 1].tolist()

    def fished(limit: float) -> AllowableHarm:
        return assess_harm(
            elasticity_table.cycle,
            elasticity_table.of_survival("Fished", np.flatnonzero(start >= limit).tolist()),
        )

    return dict(zip(chosen, progress.mapped(chosen, fished, say("Trying each size limit")), strict=True))
