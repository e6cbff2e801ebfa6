"""The projections that a scenario implies: the equilibrium that defines the MVP, and current rates."""

from dataclasses import replace

import numpy as np

from rpa_core.model.batch_eigen import batch_perron
from rpa_core.model.census import births_per_survivor
from rpa_core.model.generation_time import generation_time
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.growth import ParameterSet
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.allometry import max_growth
from rpa_core.simulation.area import M2_PER_HA, area_per_individual
from rpa_core.simulation.calibration import calibration_factor
from rpa_core.simulation.catastrophes import Catastrophes, yearly_chance
from rpa_core.simulation.draws import distinct_sample
from rpa_core.simulation.feedbacks import Feedbacks
from rpa_core.simulation.projection import Projection, check_work
from rpa_core.support.arrays import Floats
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable


def generation_years(scenario: Scenario) -> float:
    """The generation time behind catastrophes and time windows. Changes to rates don't move it."""
    cycle = rates.as_given(scenario, None if scenario.growth.calibration == "none" else 1.0)
    years = scenario.risk.generation_time or generation_time(cycle)
    if years is None:
        raise NotAvailable("No animal in this model lives to breed, so there is no population to project.")
    return years


def catastrophes(scenario: Scenario) -> Catastrophes:
    risk = scenario.risk
    chance = yearly_chance(risk.catastrophe, generation_years(scenario))
    return Catastrophes(chance, None if risk.drawn_die_off else risk.die_off)


def sweep_runs(scenario: Scenario) -> int:
    """Runs for each point of a curve or sweep that needs a projection of its own."""
    runs = scenario.simulation.replicates
    return max(min(runs, 1_000), runs // 4)


def _check_size(scenario: Scenario) -> None:
    """Before calibration, which is itself slow for a model that is too large to project."""
    cycle = rates.as_given(scenario)
    if cycle.varies:
        check_work(cycle, scenario.simulation.replicates, scenario.risk.years, scenario.realism.demographic)


def _projection(scenario: Scenario, cycle: LifeCycle, structure: Floats, feedbacks: Feedbacks) -> Projection:
    realism, simulation = scenario.realism, scenario.simulation
    return Projection(
        cycle=cycle,
        structure=tuple(structure.tolist()),
        size=1.0,
        catastrophes=catastrophes(scenario),
        years=scenario.risk.years,
        runs=simulation.replicates,
        seed=simulation.seed,
        feedbacks=replace(feedbacks, allee=realism.allee or 0.0, demographic=realism.demographic),
    )


def _beverton_holt(scenario: Scenario, cycle: LifeCycle) -> tuple[LifeCycle, LifeCycle, float]:
    """The life cycle at low density and at capacity, and the competition for a capacity of one adult."""
    try:
        fastest = max_growth(scenario.species)
        most, level = (calibration_factor(cycle, "mean-matrix", growth, 0) for growth in (fastest, 1.0))
    except InputError as error:
        raise InputError(f"Density dependence cannot be set up. {error}", error.setting) from None
    if fastest < 1.001:
        raise InputError("Density dependence needs a maximum growth rate above 1.", "species.max_growth")
    sparse, full = (cycle.times(cycle.calibrated_rates, factor) for factor in (most, level))
    animals = full.per_adult()
    newborns = animals[0] if cycle.counts_newborns else (sparse.births @ animals).sum()
    return sparse, full, float((most / level - 1) / newborns)


@results
def at_equilibrium(scenario: Scenario) -> Projection:
    """One adult's worth of the population that defines the MVP. `resized` gives any other size."""
    _check_size(scenario)
    if scenario.realism.capacity is None:
        cycle = rates.equilibrium(scenario)
        return _projection(scenario, cycle, cycle.per_adult(), Feedbacks())
    sparse, full, competition = _beverton_holt(
        scenario, rates.changed(rates.as_given(scenario, 1.0), scenario.changes)
    )
    return _projection(scenario, sparse, full.per_adult(), Feedbacks(competition=competition))


def resized(equilibrium: Projection, adults: float) -> Projection:
    """The equilibrium population with this many adults, and a capacity to match."""
    feedbacks = replace(equilibrium.feedbacks, competition=equilibrium.feedbacks.competition / adults)
    return replace(equilibrium, size=adults, feedbacks=feedbacks)


def at_current_rates(scenario: Scenario, cycle: LifeCycle | None = None) -> Projection:
    """At current rates, or another parameter set's: one adult's worth, or the scenario's count by class."""
    _check_size(scenario)
    by_class = cycle is None and scenario.recovery.start_by_class
    structure = cycle = cycle or rates.current(scenario)
    feedbacks = Feedbacks(events=tuple(event for event in scenario.realism.events if event.amount))
    if scenario.realism.capacity is not None:
        sparse, structure, competition = _beverton_holt(scenario, rates.as_given(scenario, 1.0))
        cycle = rates.changed(sparse, scenario.changes)
        feedbacks = replace(feedbacks, competition=competition / scenario.realism.capacity)
    start = _counts(scenario, cycle) if by_class else structure.per_adult()
    size = float(start.sum()) if by_class else 1.0
    projection = replace(_projection(scenario, cycle, start / size, feedbacks), size=size)
    if not scenario.habitat.limit:
        return projection
    if scenario.habitat.available_ha is None:
        raise InputError("The habitat limit needs the habitat available.", "habitat.available_ha")
    return within_habitat(scenario, projection, scenario.habitat.available_ha)


def on_parameter_set(scenario: Scenario, second: ParameterSet) -> Projection:
    """One adult's worth of the population on a second parameter set."""
    cycle = rates.from_set(scenario, second)
    projection = at_current_rates(scenario, cycle)
    if not second.averaged_start:
        return projection
    years = distinct_sample(cycle, scenario.simulation.seed).terms(cycle)
    stable = batch_perron(cycle, years).stable
    average = (stable / stable.sum(axis=0)).mean(axis=1)
    return replace(projection, structure=tuple((average / average[cycle.is_adult].sum()).tolist()))


def within_habitat(scenario: Scenario, projection: Projection, hectares: float) -> Projection:
    """The same projection with only so much room."""
    areas = area_per_individual(scenario.model, scenario.habitat, rates.stationary(scenario))
    room = replace(projection.feedbacks, area_m2=hectares * M2_PER_HA, area_each_m2=tuple(areas.tolist()))
    return replace(projection, feedbacks=room)


def _counts(scenario: Scenario, cycle: LifeCycle) -> Floats:
    """The scenario's count for each class, as it stands just after breeding."""
    counts = np.array(scenario.recovery.start_by_class)
    if scenario.realism.census == "before" and cycle.counts_newborns:
        counts = np.concatenate([np.zeros(len(cycle.classes) - len(counts)), counts])
        counts[0] += births_per_survivor(cycle) @ counts
    if not counts.any():
        raise InputError("The start has no animals in it. Give at least one class a count.")
    return counts
