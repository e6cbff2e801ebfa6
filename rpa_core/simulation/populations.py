"""The projections that the inputs imply: of the population behind the target, and of each one today."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from rpa_core.inputs.definitions import Inputs, Population, Room, SecondSet
from rpa_core.inputs.rate_changes import factors
from rpa_core.model.batch_eigen import batch_perron
from rpa_core.model.census import births_per_spawner
from rpa_core.model.life_cycle import UNCOUNTED, LifeCycle
from rpa_core.scenario.changes import Change, Event
from rpa_core.simulation import rates
from rpa_core.simulation.area import M2_PER_HA, area_per_individual
from rpa_core.simulation.draws import distinct_sample
from rpa_core.simulation.feedbacks import Feedbacks
from rpa_core.simulation.projection import Projection, Streams, check_work
from rpa_core.simulation.rebound import rebound
from rpa_core.support.arrays import Floats
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.messages import numeral, say


def sweep_runs(inputs: Inputs) -> int:
    """Runs for each point of a curve or sweep that needs a projection of its own."""
    return max(min(inputs.runs, 1_000), inputs.runs // 4)


def size_matters(inputs: Inputs) -> bool:
    """Whether each size of the target's population needs its own projection."""
    return bool(inputs.allee or inputs.demographic)


def _check_size(inputs: Inputs) -> None:
    """Before calibration, which is itself slow for a model that is too large to project."""
    if inputs.cycle.varies:
        check_work(inputs.cycle, inputs.runs, inputs.risk.years, inputs.demographic)


def _projection(
    inputs: Inputs, place: int, cycle: LifeCycle, structure: Iterable[float], competition: float = 0.0
) -> Projection:
    risk = inputs.risk
    allee, demographic = inputs.allee, inputs.demographic
    return Projection(
        cycle=cycle,
        structure=tuple(map(float, structure)),
        size=1.0,
        catastrophes=rates.catastrophes(inputs),
        years=risk.years,
        runs=inputs.runs,
        seed=inputs.seed,
        feedbacks=Feedbacks(competition=competition, allee=allee, demographic=demographic),
        streams=Streams(
            0 if risk.shared_years else place,
            place if risk.struck == "separately" else 0,
            place if demographic or inputs.founders else 0,
        ),
    )


@results
def at_equilibrium(inputs: Inputs) -> tuple[Projection, ...]:
    """The populations that define the MVP, with one adult among them. `times` gives any other size."""
    _check_size(inputs)
    if inputs.density.in_target:
        solved = rebound(inputs)
        cycle, structure, competition = solved.sparse, solved.structure, solved.competition
    else:
        cycle, competition = rates.equilibrium(inputs), 0.0
        structure = tuple(cycle.per_adult().tolist())
    number = inputs.target_populations
    return tuple(
        _projection(inputs, place, cycle, structure, competition).times(1 / number) for place in range(number)
    )


def _area_each(inputs: Inputs) -> tuple[LifeCycle, Floats]:
    """A stable population of the unchanged rates, so that no harm can make room; and m² for each class."""
    cycle = rates.stationary(replace(inputs, changes=()))
    return cycle, area_per_individual(inputs.model, inputs.habitat, cycle)


@results
def adults_held(inputs: Inputs, hectares: float | None) -> float | None:
    """The adults that this much habitat holds, with their young. None without lengths or a density."""
    if hectares is None:
        return None
    try:
        cycle, areas = _area_each(inputs)
        return hectares * M2_PER_HA / float(areas @ cycle.by_class(cycle.per_adult()))
    except NotAvailable:
        return None


def room_in(inputs: Inputs, room: Room) -> float:
    """The most adults that projections allow. Infinite where nothing says."""
    held = None if room.limit == "none" else adults_held(inputs, room.hectares)
    return min(room.capacity or math.inf, held or math.inf)


def within(inputs: Inputs, projection: Projection, room: Room) -> Projection:
    """The same projection with only so much room."""
    if room.limit != "survival" or projection.feedbacks.competition:
        return projection.with_feedbacks(room=room_in(inputs, room))
    if room.hectares is None:
        raise InputError(say("The habitat limit needs the habitat available."), "habitat.available_ha")
    by_state = tuple(_area_each(inputs)[1][list(projection.cycle.class_of)].tolist())
    return projection.with_feedbacks(
        room=room.capacity or math.inf, area_m2=room.hectares * M2_PER_HA, area_each_m2=by_state
    )


def shared_out(event: Event, population: Population) -> Event:
    """A population's part of what is stocked or killed."""
    is_whole = event.unit == "share" or population.share == 1
    return event if is_whole else event.replace(amount=event.amount * population.share)


def _spared_share(inputs: Inputs, projection: Projection, event: Event, share: float) -> Event:
    """Today's deaths as a share of the animals. No more can be prevented than there are."""
    cycle, classes = projection.cycle, projection.cycle.classes_named(event.animals)
    if classes == [UNCOUNTED]:
        return event
    states = cycle.states_of(classes)
    structure = np.array(projection.structure)[states]
    animals = float(structure.sum()) * projection.size
    survival = inputs.cycle.survivals.sum(axis=0)[states]
    mortality = float(np.average(1 - survival, weights=structure + 1e-300))
    spared = event.amount if event.unit == "share" else event.amount / max(animals, 1e-30)
    if spared > min(mortality, 0.999):
        raise InputError(
            say(
                "Only about {deaths} of those animals ({share}) die each year from all causes, so no more "
                "deaths than that can be prevented.",
                deaths=numeral(round(mortality * animals / share)),
                share=numeral(mortality, ".0%"),
            ),
            "realism.events",
        )
    return event.replace(amount=spared, unit="share")


def _from_today(inputs: Inputs, population: Population, projection: Projection, adults: float) -> Projection:
    """With its own animals, room, stocking and removals."""
    projection = replace(projection, size=adults)
    if population.by_class:
        counts = _counts(inputs, population, projection.cycle)
        total = float(counts.sum())
        projection = replace(projection, structure=tuple((counts / total).tolist()), size=total)
    if inputs.founders:
        projection = projection.with_feedbacks(allee=inputs.founders[0], demographic=inputs.founders[1])
    events = tuple(
        _spared_share(inputs, projection, shared_out(event, population), population.share)
        if event.action == "spare"
        else shared_out(event, population)
        for event in inputs.events
    )
    projection = projection.with_feedbacks(events=events, before_spawning=inputs.before_spawning)
    return within(inputs, projection, population.room)


def without_rebound(inputs: Inputs, population: Population, adults: float) -> Projection:
    """Its rates are calibrated to its trend, and nothing makes up a loss."""
    _check_size(inputs)
    own = replace(inputs, populations=(population,)) if inputs.are_several else inputs
    cycle = rates.current(own)
    # A change acts from now on: it cannot have hatched the juveniles that are there today.
    so_far = rates.current(replace(own, changes=())) if own.changes else cycle
    structure = np.zeros(cycle.size) if population.by_class else so_far.per_adult()
    return _from_today(inputs, population, _projection(inputs, population.place, cycle, structure), adults)


def with_rebound(inputs: Inputs, population: Population, adults: float, trend: float | None) -> Projection:
    """It fills a capacity that its trend moves. Without a trend, the capacity is all the room that it has."""
    _check_size(inputs)
    solved = rebound(inputs)
    projection = _projection(inputs, population.place, solved.sparse, solved.structure, solved.competition)
    projection = altered(inputs, projection, inputs.changes)
    capacity = adults * population.room.gain if trend else math.inf
    projection = projection.with_feedbacks(capacity=capacity, trend=trend or 1.0)
    return _from_today(inputs, population, projection, adults)


def altered(inputs: Inputs, projection: Projection, changes: Iterable[Change]) -> Projection:
    """The same start and the same random numbers, with changed rates."""
    cycle = projection.cycle
    by_rate = factors(cycle, changes, inputs.cycle)
    if projection.feedbacks.competition:  # sparse young may survive so well that little can be gained
        by_rate |= {
            index: min(by_rate[index], cycle.rates[index].headroom)
            for index in by_rate.keys() & cycle.first_year
        }
    return replace(projection, cycle=cycle.scaled(by_rate)) if by_rate else projection


def on_second_set(inputs: Inputs, population: Population, adults: float, second: SecondSet) -> Projection:
    cycle = rates.from_set(inputs, second)
    structure = cycle.per_adult()
    if second.averaged_start:
        stable = batch_perron(cycle, distinct_sample(cycle, inputs.seed).terms(cycle)).stable
        average = (stable / stable.sum(axis=0)).mean(axis=1)
        structure = average / average[cycle.is_adult].sum()
    projection = _projection(inputs, population.place, cycle, structure)
    return _from_today(inputs, replace(population, by_class=()), projection, adults)


def _counts(inputs: Inputs, population: Population, cycle: LifeCycle) -> Floats:
    """The count for each class, shared among its states, as it stands at the model's census."""
    given = np.array(population.by_class)
    by_class = np.concatenate([np.zeros(len(cycle.classes) - len(given)), given])
    counts = by_class[list(cycle.class_of)] * cycle.share_of_class
    if (
        inputs.census == "before"
        and cycle.can_recount
        and (len(given) < len(by_class) or not cycle.first_class_is_newborns)
    ):
        counts += births_per_spawner(cycle) @ counts
    if not counts.any():
        raise InputError(
            say("The start has no animals in it. Give at least one class a count."), "recovery.start"
        )
    return np.asarray(counts)
