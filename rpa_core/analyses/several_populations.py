"""Several populations that share a life cycle: each one's fate, and the chance of losing any, or all.

No animal moves between them. Each is extinct at the threshold by itself, and the chances are shares of the
same runs. Catastrophes strike them together or separately, as in DFO Science Advisory Report 2019/012.
"""

import math
from dataclasses import dataclass

import numpy as np

from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.recovery import recovery_target, today
from rpa_core.estimation.trend import fit_trend
from rpa_core.scenario.recovery import Population
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.outcome import Z_95, Outcome, log_threshold, outcome
from rpa_core.simulation.projection import Projection
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import NotAvailable


@dataclass(frozen=True)
class PopulationOutlook:
    population: Population
    growth: float  # its trend, or else the baseline's
    outcome: Outcome
    harm: float  # allowable, to all survival

    @property
    def may_not_be_growing(self) -> bool:
        """Whether the 95% interval of its trend reaches down to 1."""
        population = self.population
        if population.counts:
            margin = fit_trend(population.counts).interval[0] / (population.trend or 1)
        else:
            margin = math.exp(-Z_95 * (population.trend_se or 0))
        return self.growth * margin <= 1


@dataclass(frozen=True)
class SeveralPopulations:
    each: tuple[PopulationOutlook, ...]
    target: float | None  # for one population by itself
    any_lost: float
    all_lost: float


def alone(scenario: Scenario) -> Scenario:
    """The species as one population."""
    return scenario.replace(populations=(), risk=scenario.risk.replace(subpopulations=1))


@results
def several_populations(scenario: Scenario) -> SeveralPopulations:
    if not scenario.populations:
        raise NotAvailable("This needs a table of the populations, with the adults in each.", "populations")
    target = recovery_target(alone(scenario))
    threshold = scenario.risk.threshold

    def outlook(pair: tuple[Population, Projection]) -> PopulationOutlook:
        population, projection = pair
        own = populations.one_population(scenario, population)
        (harm,) = allowable_harm(own, ["survival"])
        return PopulationOutlook(
            population, rates.nominal(own).growth, outcome(projection, threshold, target), harm.advice
        )

    each = progress.mapped(
        list(zip(scenario.populations, today(scenario).split(), strict=True)),
        outlook,
        "Projecting each population",
    )
    lost = np.array([one.outcome.lowest <= log_threshold(threshold) for one in each])
    return SeveralPopulations(
        tuple(each), target, float(lost.any(axis=0).mean()), float(lost.all(axis=0).mean())
    )


def total_targets(scenario: Scenario) -> dict[str, float | None]:
    """The MVP of the total of as many equal populations, struck together and separately."""
    return {
        struck: extinction_curve(scenario.set("risk.struck", struck)).rounded_mvp
        for struck in ("together", "separately")
    }
