"""What the mean matrix says: λ, stable structure, reproductive value, damping and generation time."""

import math
from dataclasses import dataclass

import numpy as np

from rpa_core import rates
from rpa_core.arrays import Floats, Result
from rpa_core.calibration import long_run_growth
from rpa_core.eigen import growth_rate, perron
from rpa_core.life_cycle import LifeCycle
from rpa_core.memo import results
from rpa_core.scenario import Scenario
from rpa_core.sensitivity import mean_elasticities


@dataclass(frozen=True, eq=False)
class MeanGrowth(Result):
    """The mean matrix at current rates, at the scenario's census. Undefined values are None."""

    scenario: Scenario
    classes: tuple[str, ...]
    matrix: Floats
    growth_rate: float
    long_run_growth: float  # realised with yearly variation, without catastrophes
    stable_stage: Floats
    reproductive_value: Floats | None
    element_elasticities: Floats | None
    elasticities: dict[str, float]
    damping_ratio: float | None
    generation_time: float | None


@results
def mean_growth(scenario: Scenario) -> MeanGrowth:
    """λ and all else that follows from the mean matrix."""
    cycle = rates.current(scenario)
    classes, matrix = cycle.classes, cycle.matrix
    if scenario.realism.census == "before" and cycle.counts_newborns:
        classes, matrix = before_breeding(cycle)
    solved = perron(matrix)
    by_rate = mean_elasticities(cycle).tolist() if solved.growth else []
    return MeanGrowth(
        scenario=scenario,
        classes=classes,
        matrix=matrix,
        growth_rate=solved.growth,
        long_run_growth=long_run_growth(cycle, scenario.simulation.seed),
        stable_stage=solved.stable,
        reproductive_value=solved.value / solved.value[0] if solved.value[0] > 0 else None,
        element_elasticities=solved.sensitivity * matrix / solved.growth if solved.growth else None,
        elasticities={rate.key: value for rate, value in zip(cycle.rates, by_rate, strict=False)},
        damping_ratio=solved.damping_ratio if math.isfinite(solved.damping_ratio) else None,
        generation_time=generation_time(cycle),
    )


def births_per_survivor(cycle: LifeCycle) -> Floats:
    """Daughters per animal that is in each class at breeding time.

    Where recruits have a fecundity of their own, it is mixed with the others' as in the stable structure.
    """
    terms, size = cycle.terms, len(cycle.classes)
    weighted = cycle.mean_terms * np.maximum(cycle.perron.stable, 1e-200)[terms.column]
    born = np.bincount(terms.row[terms.parents[terms.birth]], weighted[terms.birth], size)
    parents = np.bincount(terms.row[~terms.birth], weighted[~terms.birth], size)
    return born / np.where(parents > 0, parents, 1)


def before_breeding(cycle: LifeCycle) -> tuple[tuple[str, ...], Floats]:
    """The classes and matrix of the same year begun just before breeding: births first, then survival."""
    breeding = np.eye(len(cycle.classes))
    breeding[0] += births_per_survivor(cycle)
    first = int(cycle.first_class_is_newborns)
    return cycle.classes[first:], (cycle.survivals @ breeding)[first:, first:]


@results
def generation_time(cycle: LifeCycle) -> float | None:
    """The mean age of the parents of a cohort's offspring (Caswell 2001, section 5.3.5).

    Where some animals never die that is infinite, and the mean age of parents in the stable population
    (Bienvenu and Legendre 2015) stands in. None where nothing breeds.
    """
    births, survivals = cycle.births, cycle.survivals
    if growth_rate(survivals) < 1 - 1e-9:
        visits = np.linalg.inv(np.eye(len(births)) - survivals).clip(0)
        lifetime = births @ visits
        cohort = perron(np.where(lifetime > lifetime.max() * 1e-14, lifetime, 0))
        if not cohort.growth:
            return None
        return float(cohort.value @ lifetime @ visits @ cohort.stable / cohort.growth)
    turnover = float(cycle.perron.value @ births @ cycle.perron.stable)
    return cycle.growth / turnover if turnover > 0 else None
