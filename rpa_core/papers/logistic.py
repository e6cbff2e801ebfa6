"""Recovery in a logistic model, at the low and high elasticity bounds (DFO Res. Doc. 2008/006).

N(t) = K N₀ / ((K - N₀) λ^-t + N₀), where a strategy's changes δ give λ = λ₀ (1 + Σ ε δ).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rpa_core.analyses.elasticity import elasticities
from rpa_core.analyses.today import required_target, starting_adults
from rpa_core.inputs.definitions import Inputs
from rpa_core.scenario.changes import Strategy
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import numeral, say, say_name

Bounds = Callable[[str], tuple[float, float]]  # a rate or group → its low and high elasticity


@dataclass(frozen=True)
class LogisticPath:
    growth_rate: float
    start: float
    target: float
    capacity: float

    @property
    def years(self) -> float:
        """Until the target is reached. Infinite: never."""
        if self.start >= self.target:
            return 0.0
        if self.growth_rate <= 1 or not self.start:
            return math.inf
        odds = self.target * (self.capacity - self.start) / (self.start * (self.capacity - self.target))
        return math.log(odds) / math.log(self.growth_rate)

    def adults(self, years: Floats) -> Floats:
        if self.start >= self.capacity and self.growth_rate < 1:  # the logistic has no decline from capacity
            return np.asarray(self.start * max(self.growth_rate, 0) ** years)
        waning = np.exp(np.minimum(-math.log(max(self.growth_rate, 1e-9)) * years, 600))
        return np.asarray(self.capacity * self.start / ((self.capacity - self.start) * waning + self.start))


@dataclass(frozen=True)
class LogisticRecovery:
    strategy: Strategy
    low: LogisticPath
    high: LogisticPath


def logistic_recovery(inputs: Inputs, bounds: Bounds | None = None) -> list[LogisticRecovery]:
    """Each strategy at λ = λ₀ (1 + Σ ε δ). `bounds` stands in for the scenario's own elasticities."""
    settings, analysis = inputs.logistic, elasticities(inputs)
    if settings.capacity is None:
        raise NotAvailable(say("This needs a carrying capacity."), "logistic.capacity")
    start = starting_adults(inputs)
    target = required_target(inputs)
    capacity = settings.capacity
    if target >= capacity:
        raise NotAvailable(
            say(
                "The recovery target, {target} adults, must be under the carrying capacity of the "
                "logistic projection, {capacity}. Lower the target or raise the capacity.",
                target=numeral(target, ",.0f"),
                capacity=numeral(capacity, ",.0f"),
            )
        )
    bounds = bounds or (lambda name: analysis.of(name).summed_bounds)
    skipped = bounds("fecundity")[0] * (1 - 1 / settings.spawning_interval)
    before = (settings.growth or analysis.growth_rate) * (1 - skipped)

    def path(strategy: Strategy, end: int) -> LogisticPath:
        response = sum(bounds(change.rates)[end] * change.by for change in strategy.changes)
        return LogisticPath(before * (1 + response), start, target, capacity)

    # This model knows only of changes to rates.
    of_rates = [
        strategy
        for strategy in inputs.strategies
        if not (strategy.events or strategy.added_ha or strategy.settings)
    ]
    strategies = [Strategy(name=say_name("Status quo")), *of_rates]
    return [LogisticRecovery(strategy, path(strategy, 0), path(strategy, 1)) for strategy in strategies]
