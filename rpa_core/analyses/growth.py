"""What the mean matrix says: λ, stable structure, reproductive value, damping and generation time.

λ is the dominant eigenvalue; the stable structure w and reproductive value v are its right and left
eigenvectors (Caswell 2001, chapter 4). Stages with durations are shown as users gave them, with the shares
moving on that the stable population has.
"""

import math
from dataclasses import dataclass, replace

from rpa_core.analyses.elasticity import mean_elasticities
from rpa_core.inputs.definitions import Inputs
from rpa_core.model.build import life_cycle
from rpa_core.model.census import before_breeding
from rpa_core.model.eigen import perron
from rpa_core.model.forms import StageModel
from rpa_core.model.from_stages import left_by_share, timed_stages
from rpa_core.model.generation_time import generation_time
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.simulation import rates
from rpa_core.simulation.calibration import long_run_growth
from rpa_core.support.arrays import Floats, Result
from rpa_core.support.caches import results


@dataclass(frozen=True, eq=False)
class MeanGrowth(Result):
    """The mean matrix at current rates, at the scenario's census. Undefined values are None."""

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
def mean_growth(inputs: Inputs) -> MeanGrowth:
    """λ and all else that follows from the mean matrix."""
    cycle = rates.current(inputs)
    classes, matrix = cycle.classes, cycle.between_classes(cycle.matrix)
    if inputs.census == "before" and cycle.can_recount:
        classes, matrix = before_breeding(cycle)
    solved = perron(matrix)
    damping = (cycle.perron if cycle.size > len(cycle.classes) else solved).damping_ratio
    return MeanGrowth(
        classes=classes,
        matrix=matrix,
        growth_rate=solved.growth,
        long_run_growth=long_run_growth(cycle, inputs.seed),
        stable_stage=solved.stable,
        reproductive_value=solved.value / solved.value[0] if solved.value[0] > 0 else None,
        element_elasticities=solved.sensitivity * matrix / solved.growth if solved.growth else None,
        elasticities=_by_key(cycle) | _of_moving_on(inputs, cycle) if solved.growth else {},
        damping_ratio=damping if math.isfinite(damping) else None,
        generation_time=generation_time(cycle),
    )


def _by_key(cycle: LifeCycle) -> dict[str, float]:
    return dict(zip((rate.key for rate in cycle.rates), mean_elasticities(cycle).tolist(), strict=True))


def _of_moving_on(inputs: Inputs, cycle: LifeCycle) -> dict[str, float]:
    """The elasticities of the shares moving on that the matrix shown has in place of durations."""
    model = inputs.model
    if not isinstance(model, StageModel) or cycle.size == len(cycle.classes):
        return {}
    means = {rate.key: rate.mean for rate in cycle.rates}
    shown = life_cycle(left_by_share(model, timed_stages(model), cycle.growth))
    shown = replace(
        shown, rates=tuple(replace(rate, mean=means.get(rate.key, rate.mean)) for rate in shown.rates)
    )
    return {key: value for key, value in _by_key(shown).items() if key not in means} if shown.growth else {}
