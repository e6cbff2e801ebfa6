"""The room that a viable population needs (MAPV), and what happens with less.

MAPV = Σ N_j × area_j, over the classes of the target population at its stable structure (DFO Res. Doc.
2013/013).
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from rpa_core.analyses.today import each_answer, outcome_of, required_target, today
from rpa_core.inputs.definitions import Inputs, Room
from rpa_core.scenario.habitat_settings import AreaRule
from rpa_core.simulation import populations, rates
from rpa_core.simulation.area import M2_PER_HA, area_per_individual
from rpa_core.simulation.outcome import Outcome
from rpa_core.support import progress
from rpa_core.support.arrays import Floats, Result
from rpa_core.support.caches import results
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import say


@dataclass(frozen=True, eq=False)
class HabitatNeed(Result):
    """A population with `adults` adults at the stable distribution for λ = 1. Arrays run over its classes."""

    adults: float
    animals: Floats
    area_each_m2: Floats
    includes_young: bool  # of the year. A model counted before breeding doesn't say how many there are

    @property
    def hectares(self) -> Floats:
        return self.animals * self.area_each_m2 / M2_PER_HA

    @property
    def mapv_ha(self) -> float:
        return float(self.hectares.sum())


@dataclass(frozen=True)
class AreaTrial:
    hectares: float
    stable_from_target: Outcome  # the population that defines the MVP, starting at the target
    from_today: tuple[Outcome, ...]  # under each answer


def habitat_need(inputs: Inputs, adults: float | None = None, rule: AreaRule | None = None) -> HabitatNeed:
    """The minimum area for population viability: for the recovery target, unless `adults` is given."""
    cycle = rates.stationary(inputs)
    areas = area_per_individual(inputs.model, inputs.habitat, cycle, rule)
    adults = required_target(inputs) if adults is None else adults
    return HabitatNeed(adults, adults * cycle.by_class(cycle.per_adult()), areas, cycle.counts_newborns)


def _limited(room: Room) -> Room:
    """The papers leave habitat out of their projections, but for this question."""
    return replace(room, limit="survival") if room.limit == "none" and room.hectares else room


def _in_rooms(inputs: Inputs, rooms: Iterable[Room], runs: int) -> tuple[Outcome, ...]:
    """Today's populations in other rooms, under each answer."""
    placed = tuple(
        replace(population, room=room) for population, room in zip(inputs.populations, rooms, strict=True)
    )
    return tuple(
        outcome_of(inputs, tuple(replace(projection, runs=runs) for projection in today(answered)))
        for answered in each_answer(replace(inputs, populations=placed))
    )


def in_its_habitat(inputs: Inputs) -> tuple[Outcome, ...]:
    """Today's population in the habitat available. Where that already bounds it, this is its outlook."""
    if populations.adults_held(inputs, inputs.hectares) is None:
        area_per_individual(inputs.model, inputs.habitat, inputs.cycle)  # says what is missing
        raise NotAvailable(say("This needs the habitat available."), "habitat.available_ha")
    return _in_rooms(inputs, (_limited(population.room) for population in inputs.populations), inputs.runs)


def area_trial(inputs: Inputs, hectares: float, runs: int) -> AreaTrial:
    """With this much habitat for the target: for each population, or among them all, as the goal asks."""
    target, each_ha = required_target(inputs), hectares / inputs.target_populations
    rooms = [_limited(replace(population.room, hectares=each_ha)) for population in inputs.populations]
    stable = tuple(
        replace(populations.within(inputs, projection.times(target), rooms[0]), runs=runs, stored=False)
        for projection in populations.at_equilibrium(inputs)
    )
    return AreaTrial(hectares, outcome_of(inputs, stable), _in_rooms(inputs, rooms, runs))


@results
def area_sweep(inputs: Inputs) -> tuple[AreaTrial, ...]:
    """Trials from a sixteenth of the MAPV to four times it, and at the habitat available."""
    areas = set((habitat_need(inputs).mapv_ha * 2.0 ** np.arange(-4, 2.1, 0.5)).tolist())
    runs = dict.fromkeys(areas, populations.sweep_runs(inputs))
    if inputs.hectares and not inputs.are_several:  # all the runs, as it is shown elsewhere
        runs[inputs.hectares] = inputs.runs
    return tuple(
        progress.mapped(
            sorted(runs), lambda area: area_trial(inputs, area, runs[area]), say("Trying each area")
        )
    )
