"""The population at current rates: its risk from today's size, and its recovery under each strategy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rpa_core.analyses.extinction import RiskBySize, by_size, extinction_curve
from rpa_core.scenario.changes import Change, Strategy
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.allometry import allometric_mvp, max_growth
from rpa_core.simulation.outcome import Outcome, outcome
from rpa_core.simulation.projection import Projection
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable

# Until the user gives a start: a share of the target, but clear of the threshold. A tenth of a small MVP
# would start extinct, and so make fewer catastrophes look more dangerous.
START_SHARE, START_THRESHOLDS = 0.1, 3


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


def starting_adults(scenario: Scenario) -> float:
    """The stated start, or else about 10% of the target; with no target either, 100 times the threshold."""
    if scenario.recovery.start is not None:
        return scenario.recovery.start
    if scenario.recovery.start_by_class:
        return today(scenario).starting_adults
    if scenario.recovery.held_start:
        return scenario.recovery.held_start
    target = recovery_target(scenario)
    threshold = scenario.risk.threshold
    return max(START_SHARE * target, START_THRESHOLDS * threshold) if target else 100 * max(threshold, 1)


def today(scenario: Scenario) -> Projection:
    """The projection from today's population, at current rates."""
    projection = populations.at_current_rates(scenario)
    if scenario.recovery.start_by_class:
        return projection
    return replace(projection, size=starting_adults(scenario))


def fate(scenario: Scenario, projection: Projection) -> Outcome:
    """A projection judged against the scenario's threshold and target."""
    return outcome(projection, scenario.risk.threshold, recovery_target(scenario))


def altered(scenario: Scenario, projection: Projection, changes: Sequence[Change]) -> Projection:
    """The same start and the same random numbers, with changed rates."""
    if not changes:
        return projection
    return replace(
        projection, cycle=rates.changed(projection.cycle, changes, rates.as_given(scenario)), stored=False
    )


@results
def recovery_forecast(scenario: Scenario) -> RecoveryForecast:
    """Trajectories, extinction risk and recovery time from the starting population, at current rates."""
    capacity, stated = scenario.realism.capacity, scenario.recovery.target
    if capacity and stated and stated > capacity:
        raise InputError(
            f"The recovery target, {stated:,.0f} adults, is above the carrying capacity, {capacity:,.0f}. "
            "Lower the target or raise the capacity."
        )
    result, warnings = fate(scenario, today(scenario)), []
    if result.target is None:
        warnings.append("There is no MVP to aim for. Give a recovery target to get a recovery time.")
    elif capacity and result.target > capacity:
        warnings.append(
            f"The carrying capacity, {capacity:,.0f} adults, is under the target: the habitat cannot hold a "
            "viable population, and reaches the target only in passing."
        )
    if capacity:
        warnings.append(
            f"With a carrying capacity, projections grow at λmax = {max_growth(scenario.species):.3g} when "
            "sparse and level off. The baseline growth rate then sets only elasticities and allowable harm."
        )
    if result.extinct[0]:
        warnings.append(
            "The population starts at or under the extinction threshold, so its risk is 100%. Check the "
            "starting adults."
        )
    elif result.recovered_after_extinction > 0.01:
        warnings.append(
            f"{result.recovered_after_extinction:.0%} of runs reach the target only after falling to the "
            "extinction threshold. They count as recovered, as in the papers, and as extinct too."
        )
    return RecoveryForecast(scenario, result, tuple(warnings))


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
    return bool(recovery.strategy_rates and recovery.use_strategy_rates and not scenario.realism.capacity)


@results
def compare_strategies(scenario: Scenario) -> tuple[tuple[Strategy, Outcome], ...]:
    """The status quo, then each strategy, on the same random numbers."""
    required_target(scenario)
    projection = today(scenario)
    if scenario.recovery.strategy_rates and uses_strategy_rates(scenario):
        on_set = populations.on_parameter_set(scenario, scenario.recovery.strategy_rates)
        projection = replace(on_set, size=projection.starting_adults or 1)

    def project(strategy: Strategy) -> tuple[Strategy, Outcome]:
        try:
            changed = altered(scenario, projection, strategy.changes)
        except InputError as error:
            raise NotAvailable(f'The strategy "{strategy.name}" is impossible. {error}') from None
        return strategy, fate(scenario, changed)

    strategies = [Strategy(name="Status quo"), *scenario.recovery.strategies]
    return tuple(progress.mapped(strategies, project, "Comparing strategies"))
