"""What the mean matrix says: λ, stable structure, reproductive value, damping and generation time."""

import math
from dataclasses import dataclass

from rpa_core.analyses.elasticity import mean_elasticities
from rpa_core.model.census import before_breeding
from rpa_core.model.eigen import perron
from rpa_core.model.generation_time import generation_time
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.calibration import long_run_growth
from rpa_core.support.arrays import Floats, Result
from rpa_core.support.caches import results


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
