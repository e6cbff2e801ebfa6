"""The population at current rates: its risk from today's size, and its recovery under each strategy.

The probability of recovery is the share of runs that have reached the target without falling to the threshold
first. The recovery time is the first year at 95% (DFO Res. Doc. 2013/013).
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rpa_core.analyses.extinction import RiskBySize, by_size, extinction_curve
from rpa_core.scenario.changes import Change, Event, Strategy
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.allometry import allometric_mvp, growth_estimates, knows_max_growth
from rpa_core.simulation.changes import changed
from rpa_core.simulation.outcome import Outcome, outcome
from rpa_core.simulation.projection import Projection
from rpa_core.simulation.rebound import fastest_growth, rebounds
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable

# Until the user gives a start: a share of the target, but clear of the threshold. A tenth of a small MVP
# would start extinct, and so make fewer catastrophes look more dangerous.
START_SHARE, START_THRESHOLDS = 0.1, 3
_FEWEST_JUDGED = 5  # years
_MOST_ACCEPTED = 0.05  # the higher of the two risks that DFO gives targets for
WHAT_IFS = {"Declining 5% a year": 0.95, "Stable": 1.0, "Growing 5% a year": 1.05}


@dataclass(frozen=True)
class RecoveryForecast:
    """The future at current rates. `target` is None where there is no MVP and none was given."""

    scenario: Scenario
    outcome: Outcome
    warnings: tuple[str, ...]

    @property
    def start(self) -> float:
        return self.outcome.projection.starting_adults

    @property
    def target(self) -> float | None:
        return self.outcome.target

    @property
    def years(self) -> int | None:
        """The first year by which 95% of runs have reached the target. None: not within the horizon."""
        return self.outcome.years_to_recovery

    @property
    def extinction_risk(self) -> float:
        return self.outcome.extinction_risk


def recovery_target(scenario: Scenario) -> float | None:
    """The stated target, or else the MVP."""
    if scenario.recovery.target is not None:
        return scenario.recovery.target
    if scenario.recovery.target_from == "allometric":
        return allometric_mvp(scenario.species)
    try:
        return extinction_curve(scenario).mvp
    except NotAvailable:
        return None


def required_target(scenario: Scenario) -> float:
    target = recovery_target(scenario)
    if target is None:
        raise NotAvailable("There is no MVP to aim for, so this needs a recovery target.", "recovery.target")
    return target


def is_start_assumed(scenario: Scenario) -> bool:
    return scenario.recovery.start is None and not (scenario.recovery.start_by_class or scenario.populations)


def starting_adults(scenario: Scenario) -> float:
    """The stated start, or else about 10% of the target; with no target either, 100 times the threshold."""
    if scenario.recovery.start is not None:
        return scenario.recovery.start
    if scenario.populations:
        return sum(each.adults for each in scenario.populations)
    if scenario.recovery.start_by_class:
        return today(scenario).starting_adults
    if scenario.recovery.held_start:
        return scenario.recovery.held_start
    target = recovery_target(scenario)
    threshold = scenario.risk.threshold
    return max(START_SHARE * target, START_THRESHOLDS * threshold) if target else 100 * max(threshold, 1)


def _from_the_start(scenario: Scenario, projection: Projection) -> Projection:
    return (
        projection
        if scenario.recovery.start_by_class
        else replace(projection, size=starting_adults(scenario))
    )


def today(scenario: Scenario) -> Projection:
    """The projection from today's population, at current rates."""
    if not populations.has_own_trend(scenario):
        return _from_the_start(scenario, populations.toward_capacity(scenario, room_for(scenario)))
    projection = _from_the_start(scenario, populations.at_current_rates(scenario))
    if projection.feedbacks.ceiling and not scenario.realism.capacity:
        # Whatever the lengths say, the habitat holds the adults that are in it.
        return projection.with_feedbacks(
            ceiling=max(projection.feedbacks.ceiling, projection.starting_adults)
        )
    return projection


def room_for(scenario: Scenario) -> float:
    """The adults that it can grow to: the capacity, what the habitat holds, or else the target."""
    return populations.capacity(scenario) or required_target(scenario)


def lacks_room(scenario: Scenario) -> bool:
    """Whether trajectories level off under the target. Some touch it in a good year, but none can stay."""
    capacity, target = populations.capacity(scenario), recovery_target(scenario)
    return bool(capacity and target and capacity < target)


def _judged_from(projection: Projection) -> int:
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


def fate(scenario: Scenario, projection: Projection) -> Outcome:
    """A projection judged against the scenario's threshold and target."""
    return outcome(projection, scenario.risk.threshold, recovery_target(scenario), _judged_from(projection))


def altered(scenario: Scenario, projection: Projection, changes: Sequence[Change]) -> Projection:
    """The same start and the same random numbers, with changed rates."""
    if not changes:
        return projection
    names = rates.as_given(scenario)
    parts = tuple(
        replace(part, cycle=part.cycle and changed(part.cycle, changes, names)) for part in projection.parts
    )
    return replace(projection, cycle=changed(projection.cycle, changes, names), parts=parts, stored=False)


@results
def recovery_forecast(scenario: Scenario) -> RecoveryForecast:
    """Trajectories, extinction risk and recovery time from the starting population, at current rates."""
    capacity, stated = scenario.realism.capacity, scenario.recovery.target
    if capacity and stated and stated > capacity:
        raise InputError(
            f"The recovery target, {stated:,.0f} adults, is above the carrying capacity, {capacity:,.0f}. "
            "Lower the target or raise the capacity.",
            "recovery.target",
        )
    result = fate(scenario, today(scenario))
    if result.judged_from > max(scenario.risk.years - _FEWEST_JUDGED, 0):
        raise NotAvailable(
            f"A reintroduction is judged on at least {_FEWEST_JUDGED} years after stocking has ended and its "
            "animals have matured, and the horizon leaves fewer. Lengthen it, or end the stocking sooner.",
            "risk.years",
        )
    return RecoveryForecast(scenario, result, tuple(_warnings(scenario, result)))


def is_precarious(scenario: Scenario) -> bool:
    """Whether today's population, unharmed, has more than an accepted risk, or is likely to decline."""
    if is_start_assumed(scenario) or rates.is_growth_assumed(scenario):
        return False
    try:
        result = recovery_forecast(scenario).outcome
    except InputError:  # the outlook says why
        return False
    return bool(result.extinction_risk > _MOST_ACCEPTED or result.declined[-1] > 0.5)


def total_outgrows_the_trend(scenario: Scenario) -> bool:
    """Whether one observed trend serves several populations that each have their own luck."""
    risk = scenario.risk
    share_a_trend = populations.population_count(scenario) > 1 and not rates.follows_the_weakest(scenario)
    have_own_luck = (risk.struck == "separately" and risk.catastrophe > 0) or not risk.shared_years
    return share_a_trend and have_own_luck and scenario.growth.observed


def _warnings(scenario: Scenario, result: Outcome) -> Iterator[str]:
    capacity = populations.capacity(scenario)
    if result.target is None:
        yield "There is no MVP to aim for. Give a recovery target to get a recovery time."
    elif capacity and lacks_room(scenario):
        yield (
            f"There is room for about {float(f'{capacity:.2g}'):,.0f} adults, which is under the target: the "
            "habitat cannot hold a viable population."
        )
    if not populations.has_own_trend(scenario):
        yield (
            f"No trend is known, so projections grow at λmax = {fastest_growth(scenario):.3g} when sparse "
            "and level off. Give the population's trend to have them follow it."
        )
    if total_outgrows_the_trend(scenario):
        yield (
            "Each population follows the trend by itself. Their fortunes differ, and the luckiest come to "
            "outweigh the rest, so the total does better than the trend. If the trend was measured on the "
            "total, this outlook is too hopeful."
        )
    if populations.is_reintroduction(scenario) and not result.judged_from:
        yield "There are no animals today, and none are stocked. Add stocking for a reintroduction."
    elif result.judged_from and result.median[-8:].any() and not result.median[result.judged_from :].all():
        yield (
            "Some years have no adults, which counts as extinction. Stock for as many years in a row as it "
            "takes to mature, so that every year class is there."
        )
    elif result.judged_from and result.extinction_risk > 0.5 and result.median[-1] > result.threshold:
        yield (
            "Soon after stocking, the adults are at or under the threshold. That counts as extinction, "
            "although the trajectories go on growing. Stock more, or for longer."
        )
    elif result.extinct[0]:
        yield (
            "The population starts at or under the extinction threshold, so its risk is 100%. Check the "
            "adults today."
        )


@results
def threats_lifted(scenario: Scenario) -> Outcome | None:
    """Recovery without removals, at the pace that the species is capable of. None where that is no better.

    With density dependence it grows at λmax toward the room that there is. Otherwise it grows at the papers'
    Λ, the geometric mean of the designation rate, 1 and λmax.
    """
    if recovery_target(scenario) is None or not populations.has_own_trend(scenario):
        return None
    freed = scenario.set("realism.events", populations.stocking(scenario))
    growth = rates.stated_growth(scenario) or rates.as_given(scenario).growth
    if rebounds(scenario):
        if fastest_growth(scenario) <= growth or starting_adults(scenario) >= room_for(scenario):
            return None
        projection = _from_the_start(scenario, populations.toward_capacity(freed, room_for(scenario)))
    else:
        if not knows_max_growth(scenario.species) or growth > 1 + 1e-9:
            return None
        balanced = growth_estimates(scenario.species, rates.generation_years(scenario)).balanced
        if balanced <= 1:
            return None
        recovering = populations.at_current_rates(freed.replace(populations=()).with_growth(balanced))
        projection = _from_the_start(scenario, recovering)
    lifted = fate(scenario, replace(projection, runs=populations.sweep_runs(scenario)))
    return lifted if lifted.recovered.sum() >= fate(scenario, today(scenario)).recovered.sum() else None


def under_each_trend(scenario: Scenario) -> dict[str, Scenario]:
    """For a population whose trend nobody has given: the scenario as each of `WHAT_IFS`."""
    target = recovery_target(scenario)
    fewer_runs = scenario.set("simulation.replicates", populations.sweep_runs(scenario))
    fixed = fewer_runs.set("recovery.target", target and max(target, 1))
    if is_start_assumed(scenario):
        fixed = fixed.set("recovery.held_start", starting_adults(scenario))
    if (fixed.recovery.target or 0) > (scenario.realism.capacity or math.inf):
        fixed = fixed.set("recovery.target", None)
    return {name: fixed.with_growth(trend, observed=True) for name, trend in WHAT_IFS.items()}


@results
def current_risk_by_size(scenario: Scenario) -> RiskBySize | None:
    """The risk at current rates from every starting size, where one projection gives it."""
    result = recovery_forecast(scenario).outcome
    start = result.projection.starting_adults
    if not result.projection.is_linear or not start:
        return None
    return by_size(result.lowest - math.log(start), scenario.risk.threshold)


def uses_strategy_rates(scenario: Scenario) -> bool:
    """Whether strategies run on their source's own matrices. Density dependence needs the main model."""
    recovery = scenario.recovery
    return bool(recovery.strategy_rates and recovery.use_strategy_rates and not rebounds(scenario))


@results
def compare_strategies(scenario: Scenario) -> tuple[tuple[Strategy, Outcome], ...]:
    """The status quo, then each strategy, on the same random numbers."""
    required_target(scenario)
    projection = today(scenario)
    if scenario.recovery.strategy_rates and uses_strategy_rates(scenario):
        on_set = populations.on_parameter_set(scenario, scenario.recovery.strategy_rates)
        projection = replace(on_set, size=projection.starting_adults)

    def project(strategy: Strategy) -> tuple[Strategy, Outcome]:
        try:
            changed = altered(scenario, projection, strategy.changes)
        except InputError as error:
            raise NotAvailable(f'The strategy "{strategy.name}" is impossible. {error}') from None
        return strategy, fate(scenario, changed)

    strategies = [Strategy(name="Status quo"), *scenario.recovery.strategies]
    return tuple(progress.mapped(strategies, project, "Comparing strategies"))
