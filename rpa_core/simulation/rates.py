"""The life cycles that a scenario implies. The baseline is calibrated, and the user's changes go on top."""

from dataclasses import replace

from rpa_core.model.build import life_cycle
from rpa_core.model.generation_time import generation_time
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.growth import Calibration, Growth, ParameterSet
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation.calibration import calibrate, solve
from rpa_core.simulation.catastrophes import Catastrophes, catastrophes_of
from rpa_core.simulation.changes import changed, factors
from rpa_core.simulation.variation import varied
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable


@results
def as_given(scenario: Scenario) -> LifeCycle:
    """The model's own means, or the best figures of their ranges, with the scenario's variation."""
    cycle = scenario.cycle
    best = {
        index: each.best_given(cycle.rates[index].mean)
        for each in scenario.uncertain
        if not scenario.about(each.name)
        for index in cycle.members(each.name)
    }
    if best:
        ranged = (replace(rate, mean=best.get(index, rate.mean)) for index, rate in enumerate(cycle.rates))
        cycle = replace(cycle, rates=tuple(ranged))
    return varied(cycle, scenario.variation, scenario.cycle)


def generation_years(scenario: Scenario) -> float:
    """The generation time behind catastrophes and time windows. Changes to rates don't move it."""
    years = scenario.risk.generation_time or generation_time(as_given(scenario))
    if years is None:
        raise NotAvailable("No animal in this model lives to breed, so there is no population to project.")
    return years


def catastrophes(scenario: Scenario) -> Catastrophes:
    return catastrophes_of(scenario.risk, generation_years(scenario))


def baseline_growth(scenario: Scenario) -> Growth:
    """The scenario's own; or, where every population has a trend, the lowest of those."""
    trends = [each.trend for each in scenario.populations if each.trend]
    if trends and len(trends) == len(scenario.populations):
        return Growth(rate=min(trends), observed=True, source="The lowest of the populations' trends.")
    return scenario.growth


def follows_the_weakest(scenario: Scenario) -> bool:
    """Whether the baseline is the lowest of the populations' trends."""
    return baseline_growth(scenario) is not scenario.growth


def is_growth_assumed(scenario: Scenario) -> bool:
    return "growth.rate" in scenario.assumed and not follows_the_weakest(scenario)


def stated_growth(scenario: Scenario) -> float | None:
    """The baseline growth rate that calibration solves for. None where the model keeps its own."""
    growth = baseline_growth(scenario)
    return None if growth.calibration == "none" else growth.rate


def calibration_goal(scenario: Scenario) -> tuple[Calibration, float]:
    """What the projected rates are solved for. An observed trend is long-run growth with catastrophes."""
    growth, rate = baseline_growth(scenario), stated_growth(scenario)
    if rate is None:
        return "none", 1.0
    if growth.observed:
        return "long-run", catastrophes(scenario).growth_between(rate)
    return growth.calibration, rate


def _baseline(scenario: Scenario, calibration: Calibration, growth: float) -> LifeCycle:
    try:
        calibrated = calibrate(as_given(scenario), calibration, growth, scenario.simulation.seed)
    except InputError as error:
        raise InputError(f"The baseline growth rate is out of reach. {error}", "growth.rate") from None
    return changed(calibrated, scenario.changes)


@results
def current(scenario: Scenario) -> LifeCycle:
    """What is projected at current rates: the calibrated baseline, then the changes."""
    return _baseline(scenario, *calibration_goal(scenario))


@results
def nominal(scenario: Scenario) -> LifeCycle:
    """The same, from a mean matrix whose λ is the baseline growth rate itself.

    Elasticities and harm use it, because the harm equations need Λ to be the λ of their matrix.
    """
    growth = stated_growth(scenario)
    return current(scenario) if growth is None else _baseline(scenario, "mean-matrix", growth)


def before_equilibrium(scenario: Scenario) -> LifeCycle:
    """The changed rates, less any change to first-year survival, which calibration would undo exactly."""
    cycle = as_given(scenario)
    product = factors(cycle, scenario.changes)
    return cycle.scaled({index: factor for index, factor in product.items() if index not in cycle.first_year})


def equilibrium(scenario: Scenario, calibration: Calibration | None = None) -> LifeCycle:
    """The changed rates, calibrated back to a growth rate of 1. It defines the MVP."""
    calibration = calibration or scenario.growth.calibration
    if calibration == "none":
        return changed(as_given(scenario), scenario.changes)
    try:
        return calibrate(before_equilibrium(scenario), calibration, 1.0, scenario.simulation.seed)
    except InputError as error:
        current(scenario)  # an impossible change is the better thing to report
        raise NotAvailable(
            f"The MVP needs a stable population, which this model cannot be. {error}"
        ) from None


def stationary(scenario: Scenario) -> LifeCycle:
    """The changed rates with λ of the mean matrix at 1. Its stable structure shares out a target."""
    as_they_are = scenario.growth.calibration == "none" and not scenario.realism.rebound
    return equilibrium(scenario, "none" if as_they_are else "mean-matrix")


def from_set(scenario: Scenario, second: ParameterSet) -> LifeCycle:
    """A second parameter set, moved in step with the baseline growth rate, then with the changes."""
    main = as_given(scenario)
    cycle = varied(life_cycle(second.model), scenario.variation, scenario.cycle)
    growth, seed = stated_growth(scenario), scenario.simulation.seed
    if growth is not None and second.growth not in (None, growth):
        now, then = (solve(main, "mean-matrix", rate, seed) for rate in (growth, second.growth or 1))
        steps = {then.moved: 1 / then.factor}
        steps[now.moved] = steps.get(now.moved, 1.0) * now.factor
        for name, factor in steps.items():
            moved = cycle.first_year if name == "first-year" else cycle.members(name)
            cycle = cycle.times(moved, min(factor, cycle.headroom(moved)))
    return changed(cycle, scenario.changes, main)
