"""Today's populations: the one set of projections behind every result about them.

Where it is not known whether they rebound, each function assumes the first answer. `each_answer` gives the
inputs under every one.
"""

import math
from dataclasses import replace

import numpy as np

from rpa_core.analyses.extinction import extinction_curve
from rpa_core.inputs.allometry import allometric_mvp
from rpa_core.inputs.definitions import Inputs, Population
from rpa_core.scenario.changes import Change, Event
from rpa_core.simulation import populations
from rpa_core.simulation.outcome import Outcome, outcome
from rpa_core.simulation.projection import Projection
from rpa_core.simulation.rebound import rebound
from rpa_core.support.arrays import Floats
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.messages import say

# Until the user gives a start: a share of the target, but clear of the threshold. A tenth of a small MVP
# would start extinct, and so make fewer catastrophes look more dangerous.
START_SHARE, START_THRESHOLDS = 0.1, 3
# With room for the target alone, a population would spend most years under it.
ROOM_IN_TARGETS = 2

Projections = tuple[Projection, ...]  # one for each population


def recovery_target(inputs: Inputs) -> float | None:
    """The stated target, or else the MVP: for each population or for their total, as the goal asks."""
    if inputs.target_from == "stated":
        return inputs.stated_target
    if inputs.target_from == "allometric":
        return allometric_mvp(inputs.species)
    try:
        return extinction_curve(inputs).mvp
    except NotAvailable:
        return None


def required_target(inputs: Inputs) -> float:
    target = recovery_target(inputs)
    if target is None:
        raise NotAvailable(
            say("There is no MVP to aim for, so this needs a recovery target."), "recovery.target"
        )
    return target


def adults_in(inputs: Inputs, population: Population) -> float:
    """As stated, or else about 10% of its part of the target; with no target, 100 times the threshold."""
    if population.adults is not None:
        return population.adults
    if inputs.stand_in:
        return inputs.stand_in * population.share
    # Under past catastrophes, or more of them in future would add adults today.
    target, threshold = recovery_target(replace(inputs, risk=inputs.past_risk)), inputs.risk.threshold
    if not target:
        return 100 * max(threshold, 1)
    return max(START_SHARE * target / inputs.target_populations, START_THRESHOLDS * threshold)


def starting_adults(inputs: Inputs) -> float:
    return sum(adults_in(inputs, population) for population in inputs.populations)


def filling_its_room(inputs: Inputs, population: Population, aim: Inputs) -> Projection:
    """Growing at λmax when sparse. Where nothing says how much room it has, twice the target of `aim`."""
    adults = adults_in(inputs, population)
    projection = populations.with_rebound(inputs, population, adults, None)
    if projection.feedbacks.room < math.inf:
        return projection
    assumed = ROOM_IN_TARGETS * required_target(aim) / inputs.target_populations
    return projection.with_feedbacks(room=max(assumed, adults) * population.room.gain)


@results
def today(inputs: Inputs) -> Projections:
    def projected(population: Population) -> Projection:
        adults, trend = adults_in(inputs, population), population.growth.trend
        if not inputs.density.answers[0]:
            return populations.without_rebound(inputs, population, adults)
        if trend and adults:
            return populations.with_rebound(inputs, population, adults, trend)
        # The target under past catastrophes, so that more of them in future don't add room.
        return filling_its_room(inputs, population, replace(inputs, risk=inputs.past_risk))

    return tuple(map(projected, inputs.populations))


@results
def each_answer(inputs: Inputs) -> tuple[Inputs, ...]:
    """The inputs under each answer. While it is not known, a rebound that cannot be modelled is left out."""
    answers = inputs.density.answers
    if len(answers) > 1:
        try:
            rebound(inputs)
            today(inputs.answering(True))
        except InputError:
            answers = (False,)
    return tuple(map(inputs.answering, answers))


def judged_from(projection: Projection) -> int:
    """A reintroduction is judged once stocking has ended, and the last animals stocked could be adults."""
    stocking = [event for event in projection.feedbacks.events if event.action == "stock"]
    if projection.size or not stocking:
        return 0
    cycle = projection.cycle

    def settled(event: Event) -> int:
        present = np.isin(cycle.class_of, cycle.classes_named(event.animals))
        years = 0
        while years <= cycle.size and (years == 0 or not (present & cycle.is_adult).any()):
            present, years = cycle.survivals @ present > 0, years + 1
        # Stocking that never ends is judged from its tenth year.
        return (event.last_year or event.first_year + 9) + (years - 1 if years <= cycle.size else 0)

    return min(max(map(settled, stocking)), projection.years)


def outcome_of(inputs: Inputs, projections: Projections) -> Outcome:
    """Projections judged against the threshold, the target and the goal."""
    target, first_year = recovery_target(inputs), judged_from(projections[0])
    return outcome(projections, inputs.risk.threshold, target, inputs.goal, first_year)


def for_a_sweep(inputs: Inputs, projections: Projections, years: int | None = None) -> Projections:
    """The same projections with fewer runs, whose paths are not kept."""
    runs, years = populations.sweep_runs(inputs), years or inputs.risk.years
    return tuple(replace(projection, runs=runs, years=years, stored=False) for projection in projections)


def with_change(inputs: Inputs, projections: Projections, change: Change) -> Projections:
    return tuple(
        replace(populations.altered(inputs, projection, [change]), stored=False) for projection in projections
    )


def with_event(inputs: Inputs, projections: Projections, event: Event) -> Projections:
    return tuple(
        projection.with_event(populations.shared_out(event, population))
        for projection, population in zip(projections, inputs.populations, strict=True)
    )


def on_its_trend(inputs: Inputs, years: int) -> Floats:
    """One population's adults in each year over today's, by its trend alone, as far as there is room.

    One that rebounds can grow no faster than λmax, and is credited with no growth that nobody has seen.
    """
    (population,) = inputs.populations
    trend = population.growth.rate or inputs.cycle.growth
    if inputs.density.answers[0]:
        trend = min(population.growth.trend or 1.0, inputs.density.max_growth or math.inf)
    adults, room = adults_in(inputs, population), populations.room_in(inputs, population.room)
    grown = np.exp(np.minimum(np.arange(years + 1) * math.log(max(trend, 1e-9)), 600))
    return np.asarray(np.minimum(grown, room / adults if adults else math.inf))


def undisturbed(inputs: Inputs) -> Inputs:
    """The population that its trend describes: with no changes or removals, and past catastrophes."""
    stocking = inputs.stocking if inputs.is_reintroduction else ()
    stand_in = starting_adults(inputs) / sum(population.share for population in inputs.populations)
    risk = inputs.risk.replace(catastrophe=inputs.past_risk.catastrophe, die_off=inputs.past_risk.die_off)
    return replace(inputs, changes=(), events=stocking, risk=risk, stand_in=stand_in)
