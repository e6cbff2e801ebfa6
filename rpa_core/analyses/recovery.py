"""Recovery with threats lifted.

The chance of recovery is the share of runs that have reached the target without falling to the threshold
first (DFO Res. Doc. 2013/013).
"""

from dataclasses import dataclass, replace

from rpa_core.analyses.today import (
    filling_its_room,
    outcome_of,
    recovery_target,
    starting_adults,
    today,
)
from rpa_core.inputs.allometry import growth_estimates, knows_max_growth
from rpa_core.inputs.definitions import Growth, Inputs
from rpa_core.simulation import populations
from rpa_core.simulation.outcome import Outcome
from rpa_core.support.caches import results


@dataclass(frozen=True)
class ThreatsLifted:
    outcome: Outcome
    growth: float  # λmax when sparse, where it rebounds; else the papers' Λ
    rebounds: bool


@results
def threats_lifted(inputs: Inputs) -> ThreatsLifted | None:
    """Recovery without removals, at the pace that the species is capable of. None where that is no better.

    With density dependence it grows at λmax toward the room that there is. Otherwise it grows at the papers'
    Λ, the geometric mean of the designation rate, 1 and λmax.
    """
    if recovery_target(inputs) is None or inputs.grows_to_its_room:
        return None
    freed, density = replace(inputs, events=inputs.stocking), inputs.density
    growth = inputs.growth.rate or inputs.cycle.growth
    if rebounds := density.in_target or True in density.answers:
        projections = tuple(filling_its_room(freed, each, inputs) for each in inputs.populations)
        pace = density.max_growth or 1
        if pace <= growth or all(each.starting_adults >= each.feedbacks.room for each in projections):
            return None
    else:
        if not knows_max_growth(inputs.species) or growth > 1 + 1e-9:
            return None
        pace = growth_estimates(inputs.species, inputs.generation_years).balanced
        if pace <= 1:
            return None
        calibration = "long-run" if inputs.calibration == "none" else inputs.calibration
        held = replace(freed, stand_in=starting_adults(inputs))
        projections = today(held.with_growth(Growth(pace, calibration, False, "method")))
    runs = populations.sweep_runs(inputs)
    lifted = outcome_of(inputs, tuple(replace(each, runs=runs) for each in projections))
    is_better = lifted.recovered.sum() >= outcome_of(inputs, today(inputs)).recovered.sum()
    return ThreatsLifted(lifted, pace, rebounds) if is_better else None
