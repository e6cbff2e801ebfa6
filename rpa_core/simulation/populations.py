"""The projections that a scenario implies: at equilibrium, at current rates, and toward a capacity."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from rpa_core.model.batch_eigen import batch_perron
from rpa_core.model.census import births_per_spawner
from rpa_core.model.life_cycle import EVERY_ANIMAL, LifeCycle
from rpa_core.scenario.changes import Event
from rpa_core.scenario.growth import ParameterSet
from rpa_core.scenario.recovery import Population
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.area import M2_PER_HA, area_per_individual
from rpa_core.simulation.changes import changed
from rpa_core.simulation.draws import distinct_sample
from rpa_core.simulation.feedbacks import Feedbacks
from rpa_core.simulation.projection import Part, Projection, Streams, check_work
from rpa_core.simulation.rebound import rebound, rebounds
from rpa_core.support.arrays import Floats
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable


def sweep_runs(scenario: Scenario) -> int:
    """Runs for each point of a curve or sweep that needs a projection of its own."""
    runs = scenario.simulation.replicates
    return max(min(runs, 1_000), runs // 4)


def size_matters(scenario: Scenario) -> bool:
    """Whether each size needs its own projection. If not, runs scale with the start and capacity."""
    return bool(scenario.realism.allee or scenario.realism.demographic)


def population_count(scenario: Scenario) -> int:
    """The named populations, or else the equal ones."""
    return len(scenario.populations) or scenario.risk.subpopulations


def events_in_force(scenario: Scenario) -> tuple[Event, ...]:
    return tuple(event for event in scenario.realism.events if event.amount)


def stocking(scenario: Scenario) -> tuple[Event, ...]:
    return tuple(event for event in events_in_force(scenario) if event.action == "stock")


def removals(scenario: Scenario) -> tuple[Event, ...]:
    return tuple(event for event in events_in_force(scenario) if event.action == "remove")


def killed_before_spawning(scenario: Scenario) -> bool:
    """As the user says. Or else before it, but at the census for a wild population in the papers' method."""
    if scenario.harm.killed:
        return scenario.harm.killed == "before"
    if scenario.method == "current" or is_reintroduction(scenario):
        return True
    return scenario.realism.census == "before" or not scenario.cycle.counts_newborns


def timing_matters(scenario: Scenario, events: Sequence[Event]) -> bool:
    """Whether some of the events kill or stock spawners, and the user hasn't said when."""
    cycle = scenario.cycle
    return scenario.harm.killed is None and any(
        cycle.fecundity_of(cycle.classes_named(each.animals)) and each.animals.lower() != EVERY_ANIMAL.lower()
        for each in events
    )


def at_the_other_timing(scenario: Scenario) -> Scenario | None:
    """With its stocking and removals on the other side of spawning. None where that is given, or moot."""
    if not timing_matters(scenario, events_in_force(scenario)):
        return None
    return scenario.set("harm.killed", "after" if killed_before_spawning(scenario) else "before")


def _check_size(scenario: Scenario) -> None:
    """Before calibration, which is itself slow for a model that is too large to project."""
    cycle = rates.as_given(scenario)
    if cycle.varies:
        check_work(cycle, scenario.simulation.replicates, scenario.risk.years, scenario.realism.demographic)


def _parts(scenario: Scenario, shares: Sequence[float]) -> tuple[Part, ...]:
    own_years = not scenario.risk.shared_years
    own_blows = scenario.risk.struck == "separately"
    return tuple(
        Part(share, Streams(place if own_years else 0, place if own_blows else 0, place))
        for place, share in enumerate(shares)
    )


def _equal_parts(scenario: Scenario) -> tuple[Part, ...]:
    """No parts where the populations add up to exactly one."""
    count = population_count(scenario)
    share_everything = scenario.risk.struck == "together" and scenario.risk.shared_years
    if count == 1 or (share_everything and not size_matters(scenario)):
        return ()
    return _parts(scenario, [1 / count] * count)


def _projection(
    scenario: Scenario, cycle: LifeCycle, structure: Iterable[float], competition: float = 0.0
) -> Projection:
    realism, simulation = scenario.realism, scenario.simulation
    return Projection(
        cycle=cycle,
        structure=tuple(map(float, structure)),
        size=1.0,
        catastrophes=rates.catastrophes(scenario),
        years=scenario.risk.years,
        runs=simulation.replicates,
        seed=simulation.seed,
        feedbacks=Feedbacks(
            competition=competition, allee=realism.allee or 0.0, demographic=realism.demographic
        ),
        parts=_equal_parts(scenario),
    )


@results
def at_equilibrium(scenario: Scenario) -> Projection:
    """One adult's worth of the population that defines the MVP. `resized` gives any other size."""
    _check_size(scenario)
    if rebounds(scenario):
        found = rebound(scenario, rates.before_equilibrium(scenario))
        return _projection(scenario, found.sparse, found.structure, found.competition)
    cycle = rates.equilibrium(scenario)
    return _projection(scenario, cycle, cycle.per_adult())


def resized(equilibrium: Projection, adults: float) -> Projection:
    """The equilibrium population with this many adults, and a capacity to match."""
    return replace(equilibrium, size=adults).with_feedbacks(
        competition=equilibrium.feedbacks.competition / adults
    )


def habitat_available(scenario: Scenario) -> float | None:
    """Hectares, as stated; or the populations' added up, where each has its own."""
    own = [each.habitat_ha for each in scenario.populations if each.habitat_ha]
    return scenario.habitat.available_ha or (
        sum(own) if own and len(own) == len(scenario.populations) else None
    )


def adults_held(scenario: Scenario, hectares: float | None) -> float | None:
    """The adults that this much habitat holds, with their young. None without lengths or a density."""
    if hectares is None:
        return None
    try:
        cycle = rates.stationary(scenario)
        each = area_per_individual(scenario.model, scenario.habitat, cycle) @ cycle.by_class(
            cycle.per_adult()
        )
    except NotAvailable:
        return None
    return hectares * M2_PER_HA / float(each)


def capacity(scenario: Scenario) -> float | None:
    """Where trajectories level off: the stated capacity, or in current practice what the habitat holds."""
    if scenario.realism.capacity or not scenario.realism.rebound:
        return scenario.realism.capacity
    return adults_held(scenario, habitat_available(scenario))


def is_reintroduction(scenario: Scenario) -> bool:
    return scenario.recovery.start == 0


def has_own_trend(scenario: Scenario) -> bool:
    """Whether today's outlook follows a growth rate. If not, it grows at λmax toward a capacity.

    That is so for a reintroduction, and for a capacity under the papers' method, unless a growth rate is
    known or the rates decline.
    """
    if scenario.populations or (rates.stated_growth(scenario) and not rates.is_growth_assumed(scenario)):
        return True
    if scenario.realism.rebound:
        return not is_reintroduction(scenario)
    baseline = rates.stated_growth(scenario) or rates.as_given(scenario).growth
    return scenario.realism.capacity is None or baseline < 1 - 1e-9


def _from_today(scenario: Scenario, projection: Projection, by_class: bool = True) -> Projection:
    """With the scenario's count by class, if it has one, its events and its habitat limit."""
    if by_class and scenario.recovery.start_by_class:
        counts = _counts(scenario, projection.cycle)
        projection = replace(
            projection, structure=tuple((counts / counts.sum()).tolist()), size=float(counts.sum())
        )
    projection = projection.with_feedbacks(
        events=events_in_force(scenario),
        before_spawning=killed_before_spawning(scenario),
    )
    if not scenario.habitat.limit:
        return projection
    if (hectares := habitat_available(scenario)) is None:
        raise InputError("The habitat limit needs the habitat available.", "habitat.available_ha")
    return within_habitat(scenario, projection, hectares)


def at_current_rates(scenario: Scenario) -> Projection:
    """On the population's own trend: one adult's worth, or the scenario's count by class."""
    _check_size(scenario)
    cycle = rates.current(scenario)
    structure = np.zeros(cycle.size) if scenario.recovery.start_by_class else cycle.per_adult()
    projection = _projection(scenario, cycle, structure).with_feedbacks(ceiling=capacity(scenario))
    if scenario.populations:
        projection = replace(projection, parts=_named_parts(scenario))
    return _from_today(scenario, projection)


def _named_parts(scenario: Scenario) -> tuple[Part, ...]:
    total = sum(each.adults for each in scenario.populations)
    parts = []
    for each, part in zip(
        scenario.populations,
        _parts(scenario, [each.adults / total for each in scenario.populations]),
        strict=True,
    ):
        cycle = rates.current(one_population(scenario, each))
        held = adults_held(scenario, each.habitat_ha) if scenario.realism.rebound else None
        structure = () if scenario.recovery.start_by_class else tuple(cycle.per_adult().tolist())
        parts.append(replace(part, cycle=cycle, structure=structure, ceiling=held and max(held, each.adults)))
    return tuple(parts)


def one_population(scenario: Scenario, population: Population) -> Scenario:
    """The scenario of one named population by itself."""
    alone = scenario.replace(
        populations=(),
        counts=population.counts,
        risk=scenario.risk.replace(subpopulations=1),
        recovery=scenario.recovery.replace(start=population.adults, start_by_class=(), held_start=None),
        habitat=scenario.habitat.replace(available_ha=population.habitat_ha, limit=False),
    )
    if population.trend is None:
        return alone
    return alone.with_growth(population.trend, observed=True, log_se=population.trend_se)


def toward_capacity(scenario: Scenario, adults: float) -> Projection:
    """Growing at λmax when sparse, and levelling off at this many adults. The user's changes go on top."""
    _check_size(scenario)
    found = rebound(scenario, rates.as_given(scenario))
    cycle = changed(found.sparse, scenario.changes)
    return _from_today(scenario, _projection(scenario, cycle, found.structure, found.competition / adults))


def on_parameter_set(scenario: Scenario, second: ParameterSet) -> Projection:
    """One adult's worth of the population on a second parameter set."""
    cycle = rates.from_set(scenario, second)
    structure = cycle.per_adult()
    if second.averaged_start:
        stable = batch_perron(cycle, distinct_sample(cycle, scenario.simulation.seed).terms(cycle)).stable
        average = (stable / stable.sum(axis=0)).mean(axis=1)
        structure = average / average[cycle.is_adult].sum()
    return _from_today(scenario, _projection(scenario, cycle, structure), by_class=False)


def within_habitat(scenario: Scenario, projection: Projection, hectares: float) -> Projection:
    """The same projection with only so much room."""
    areas = area_per_individual(scenario.model, scenario.habitat, rates.stationary(scenario))
    by_state = tuple(areas[list(projection.cycle.class_of)].tolist())
    limited = projection.with_feedbacks(area_m2=hectares * M2_PER_HA, area_each_m2=by_state)
    return limited.with_feedbacks(ceiling=scenario.realism.capacity if projection.feedbacks.ceiling else None)


def _counts(scenario: Scenario, cycle: LifeCycle) -> Floats:
    """The scenario's count for each class, shared among its states, as it stands at the model's census."""
    given = np.array(scenario.recovery.start_by_class)
    by_class = np.concatenate([np.zeros(len(cycle.classes) - len(given)), given])
    counts = by_class[list(cycle.class_of)] * cycle.share_of_class
    if (
        scenario.realism.census == "before"
        and cycle.can_recount
        and (len(given) < len(by_class) or not cycle.first_class_is_newborns)
    ):
        counts += births_per_spawner(cycle) @ counts
    if not counts.any():
        raise InputError("The start has no animals in it. Give at least one class a count.", "recovery.start")
    return np.asarray(counts)
