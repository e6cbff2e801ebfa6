"""The room that a viable population needs (MAPV), and what happens with less.

MAPV = Σ N_j × area_j, over the classes of the target population at its stable structure (DFO Res. Doc.
2013/013).
"""

from dataclasses import dataclass, replace

import numpy as np

from rpa_core.analyses.recovery import fate, required_target, today
from rpa_core.scenario.habitat import AreaRule
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.area import M2_PER_HA, area_per_individual
from rpa_core.simulation.outcome import Outcome
from rpa_core.support import progress
from rpa_core.support.arrays import Floats, Result
from rpa_core.support.caches import results
from rpa_core.support.errors import NotAvailable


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
    stable_from_target: Outcome  # a population at growth rate 1 that starts at the target
    from_today: Outcome  # at current rates, from the starting population


def habitat_need(
    scenario: Scenario, adults: float | None = None, rule: AreaRule | None = None
) -> HabitatNeed:
    """The minimum area for population viability: for the recovery target, unless `adults` is given."""
    cycle = rates.stationary(scenario)
    areas = area_per_individual(scenario.model, scenario.habitat, cycle, rule)
    adults = required_target(scenario) if adults is None else adults
    return HabitatNeed(adults, adults * cycle.by_class(cycle.per_adult()), areas, cycle.counts_newborns)


def limited_projection(scenario: Scenario, hectares: float | None = None) -> Outcome:
    """Today's population at current rates, in this much habitat; by default, in what is available."""
    hectares = hectares or populations.habitat_available(scenario)
    if hectares is None:
        raise NotAvailable("This needs the habitat available.", "habitat.available_ha")
    return fate(scenario, populations.within_habitat(scenario, today(scenario), hectares))


def area_trial(scenario: Scenario, hectares: float, runs: int) -> AreaTrial:
    stable = populations.resized(populations.at_equilibrium(scenario), required_target(scenario))
    limited = (populations.within_habitat(scenario, start, hectares) for start in (stable, today(scenario)))
    return AreaTrial(
        hectares, *(fate(scenario, replace(projection, runs=runs, stored=False)) for projection in limited)
    )


@results
def area_sweep(scenario: Scenario) -> tuple[AreaTrial, ...]:
    """Trials from a sixteenth of the MAPV to four times it, and at the habitat available."""
    areas = set((habitat_need(scenario).mapv_ha * 2.0 ** np.arange(-4, 2.1, 0.5)).tolist())
    runs = dict.fromkeys(areas, populations.sweep_runs(scenario))
    if available := populations.habitat_available(scenario):  # all the runs, as it is shown elsewhere
        runs[available] = scenario.simulation.replicates
    return tuple(
        progress.mapped(sorted(runs), lambda area: area_trial(scenario, area, runs[area]), "Trying each area")
    )
