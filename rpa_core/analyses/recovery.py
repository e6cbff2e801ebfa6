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
    no_removals, density = replace(inputs, events=inputs.stocking), inputs.density
    growth = inputs.growth.rate or inputs.cycle.growth
    if rebounds := density.in_target or True in density.answers:
        projections = tuple(
            filling_its_room(no_removals, population, inputs) for population in inputs.populations
        )
        fastest = density.max_growth or 1
        if fastest <= growth or all(start.starting_adults >= start.feedbacks.room for start in projections):
            return None
    else:
        if not knows_max_growth(inputs.species) or growth > 1 + 1e-9:
            return None
        fastest = growth_estimates(inputs.species, inputs.generation_years).balanced
        if fastest <= 1:
            return None
        calibration = "long-run" if inputs.calibration == "none" else inputs.calibration
        held = replace(no_removals, stand_in=starting_adults(inputs))
        projections = today(held.with_growth(Growth(fastest, calibration, False, "method")))
    runs = populations.sweep_runs(inputs)
    lifted = outcome_of(inputs, tuple(replace(projection, runs=runs) for projection in projections))
    is_better = lifted.recovered.sum() >= outcome_of(inputs, today(inputs)).recovered.sum()
    return ThreatsLifted(lifted, fastest, rebounds) if is_better else None
