"""Several populations that share a life cycle, one by one.

No animal moves between them, and each is lost for good at the threshold. Catastrophes strike them together or
separately, as in DFO Science Advisory Report 2019/012.
"""

import math
from dataclasses import dataclass, replace

from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.today import each_answer, recovery_target, today
from rpa_core.estimation.trend import fit_trend
from rpa_core.inputs.definitions import Inputs, Population
from rpa_core.simulation import rates
from rpa_core.simulation.outcome import Z_95, Outcome, outcome
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import say


@dataclass(frozen=True)
class PopulationOutlook:
    population: Population
    growth: float  # its trend, with any changes to the rates
    outcomes: tuple[Outcome, ...]  # under each answer, against the target of one population by itself
    harm: float  # the cut in all survival that would stop its growth

    @property
    def outcome(self) -> Outcome:
        return self.outcomes[0]

    @property
    def may_not_be_growing(self) -> bool:
        """Whether the 95% interval of its trend reaches down to 1."""
        growth = self.population.growth
        if growth.counts:
            margin = fit_trend(growth.counts).interval[0] / (growth.rate or 1)
        else:
            margin = math.exp(-Z_95 * growth.log_se)
        return self.growth * margin <= 1


@results
def each_population(inputs: Inputs) -> tuple[PopulationOutlook, ...]:
    if not inputs.are_named:
        raise NotAvailable(say("For several populations, give each one's name and adults."), "populations")
    target = recovery_target(replace(inputs, target_populations=1))

    def outlook(place: int) -> PopulationOutlook:
        own = inputs.alone(place)
        outcomes = (
            outcome((today(answered)[place],), inputs.risk.threshold, target)
            for answered in each_answer(inputs)
        )
        (harm,) = allowable_harm(own, ["survival"])
        return PopulationOutlook(own.populations[0], rates.nominal(own).growth, tuple(outcomes), harm.advice)

    return tuple(progress.mapped(range(len(inputs.populations)), outlook, say("Projecting each population")))
