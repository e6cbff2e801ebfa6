"""The life cycles that a scenario implies. The baseline is calibrated, and the user's changes go on top."""

import math
from collections.abc import Iterable
from dataclasses import replace

from rpa_core.model.build import at_growth, follows_growth, life_cycle
from rpa_core.model.forms import Model
from rpa_core.model.life_cycle import LifeCycle, VitalRate
from rpa_core.scenario.changes import Change
from rpa_core.scenario.growth import Calibration, ParameterSet, Variation
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation.calibration import calibrate, calibration_factor
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable


def factors(cycle: LifeCycle, changes: Iterable[Change], names: LifeCycle | None = None) -> dict[int, float]:
    """What the changes multiply each rate by. Names that `cycle` lacks are looked up in `names`."""
    product: dict[int, float] = {}
    for change in changes:
        for index in members(cycle, change.rates, names):
            product[index] = product.get(index, 1.0) * (1 + change.by)
    return product


def members(cycle: LifeCycle, name: str, names: LifeCycle | None = None) -> list[int]:
    """`cycle.members`, falling back on the rates with the same keys as the name has in `names`."""
    if names is None or cycle.knows(name):
        return cycle.members(name)
    keys = [names.rates[index].key for index in names.members(name)]
    return [index for key in keys if cycle.knows(key) for index in cycle.members(key)]


def changed(cycle: LifeCycle, changes: Iterable[Change], names: LifeCycle | None = None) -> LifeCycle:
    product = factors(cycle, changes, names)
    return cycle.scaled(product) if product else cycle


@results
def _varied(model: Model, variation: Variation, named_in: Model, growth: float | None = None) -> LifeCycle:
    cycle = at_growth(model, growth)
    spread = factors(cycle, variation.changes, life_cycle(named_in))

    def vary(rate: VitalRate) -> VitalRate:
        first_year = cycle.counts_newborns and rate.origin == 0
        mortality_cv = variation.first_year_mortality_cv if first_year else variation.mortality_cv
        if rate.yearly or rate.kind == "transition":
            return rate
        if rate.is_probability and mortality_cv is not None:
            return replace(rate, cv=mortality_cv, distribution="mortality")
        if rate.cv or not rate.mean:
            return rate
        # Half of the most that a probability can have, so that a high survival isn't all or nothing.
        most = math.sqrt(max(1 - rate.mean, 0) / rate.mean) / 2 if rate.is_probability else math.inf
        return replace(rate, cv=min(variation.default_cv, most))

    rates = tuple(vary(rate).with_spread(spread.get(index, 1.0)) for index, rate in enumerate(cycle.rates))
    return replace(cycle, rates=rates, correlation=variation.correlation)


def as_given(scenario: Scenario, growth: float | None = None) -> LifeCycle:
    """The model's own means, with the scenario's variation; ready to be calibrated to `growth`, if given."""
    model = scenario.model
    return _varied(model, scenario.variation, model, growth if follows_growth(model) else None)


def stated_growth(scenario: Scenario) -> float | None:
    """The baseline growth rate that calibration solves for. None where the model keeps its own."""
    return None if scenario.growth.calibration == "none" else scenario.growth.rate


def _baseline(scenario: Scenario, calibration: Calibration) -> LifeCycle:
    growth = stated_growth(scenario)
    cycle = as_given(scenario, growth)
    try:
        return cycle if growth is None else calibrate(cycle, calibration, growth, scenario.simulation.seed)
    except InputError as error:
        raise InputError(f"The baseline growth rate is out of reach. {error}") from None


@results
def current(scenario: Scenario) -> LifeCycle:
    """What is projected at current rates: the calibrated baseline, then the changes."""
    return changed(_baseline(scenario, scenario.growth.calibration), scenario.changes)


@results
def nominal(scenario: Scenario) -> LifeCycle:
    """The same, from a mean matrix whose λ is the baseline growth rate itself.

    Elasticities and harm use it, because the harm equations need Λ to be the λ of their matrix.
    """
    return changed(_baseline(scenario, "mean-matrix"), scenario.changes)


def equilibrium(scenario: Scenario, calibration: Calibration | None = None) -> LifeCycle:
    """The changed rates, calibrated back to a growth rate of 1. It defines the MVP."""
    calibration = calibration or scenario.growth.calibration
    cycle = as_given(scenario, None if calibration == "none" else 1.0)
    product = factors(cycle, scenario.changes)
    if calibration != "none" and len({product.get(index, 1.0) for index in cycle.calibrated_rates}) == 1:
        # Calibration would undo this part of the change exactly.
        product = {index: factor for index, factor in product.items() if index not in cycle.calibrated_rates}
    try:
        return calibrate(cycle.scaled(product), calibration, 1.0, scenario.simulation.seed)
    except InputError as error:
        current(scenario)  # an impossible change is the better thing to report
        raise NotAvailable(
            f"The MVP needs a stable population, which this model cannot be. {error} "
            "Change other rates until it can, or set a recovery target of your own."
        ) from None


def stationary(scenario: Scenario) -> LifeCycle:
    """The changed rates with λ of the mean matrix at 1. Its stable structure shares out a target."""
    return equilibrium(scenario, "none" if scenario.growth.calibration == "none" else "mean-matrix")


def from_set(scenario: Scenario, rates: ParameterSet) -> LifeCycle:
    """A second parameter set, moved in step with the baseline growth rate, then with the changes."""
    main, cycle = as_given(scenario), _varied(rates.model, scenario.variation, scenario.model)
    growth, seed = stated_growth(scenario), scenario.simulation.seed
    if growth is not None and rates.growth not in (None, growth):
        now, then = (
            calibration_factor(as_given(scenario, rate), "mean-matrix", rate, seed)
            for rate in (growth, rates.growth or 1)
        )
        cycle = cycle.times(cycle.calibrated_rates, now / then)
    return changed(cycle, scenario.changes, main)
