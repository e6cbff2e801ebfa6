"""Harm and abundance, as DFO's recent assessments give it for a population that rebounds.

Adults at capacity with a cut in one life stage's survival, over those without: the geometric mean of years 81
to 100, with yearly variation, and without catastrophes or an Allee effect.
"""

import math
from dataclasses import dataclass

import numpy as np

from rpa_core.inputs.definitions import Inputs
from rpa_core.model.life_cycle import ADULT, FIRST_YEAR, JUVENILE, WHOLE_KINDS
from rpa_core.simulation.catastrophes import Catastrophes
from rpa_core.simulation.feedbacks import Feedbacks
from rpa_core.simulation.projection import Projection
from rpa_core.simulation.rebound import rebound
from rpa_core.simulation.runs import log_adults
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import say

CUTS = (0.05, 0.1, 0.2, 0.3, 0.5)
INTERVALS = (1, 2, 5, 10)  # years
YEARS = range(81, 101)
_RUNS = 100  # they are paired, and each gives twenty years


@dataclass(frozen=True)
class HarmedAbundance:
    rates: str
    every: int  # years
    shares: tuple[float, ...]  # of the unharmed adults, at each of `CUTS`


def harm_and_abundance(inputs: Inputs) -> tuple[HarmedAbundance, ...]:
    if True not in inputs.density.answers:
        raise NotAvailable(
            say(
                "A population that doesn't rebound settles at no level: lasting harm changes its trend "
                "instead."
            )
        )
    solved = rebound(inputs)
    unharmed = Projection(
        cycle=solved.sparse,
        structure=solved.structure,
        size=1.0,
        catastrophes=Catastrophes(),
        years=YEARS[-1],
        runs=_RUNS,
        seed=inputs.seed,
        feedbacks=Feedbacks(competition=solved.competition),
        stored=False,
    )
    return _table(unharmed)


@results
def _table(unharmed: Projection) -> tuple[HarmedAbundance, ...]:
    cycle = unharmed.cycle
    usual = next(log_adults(unharmed))[YEARS[0] :]
    living = np.isfinite(usual)
    stages = [FIRST_YEAR, JUVENILE, ADULT, WHOLE_KINDS["survival"]]
    if cycle.members(JUVENILE) == cycle.members(FIRST_YEAR):  # it matures in its first year
        stages.remove(JUVENILE)

    def share(name: str, every: int, cut: float) -> float:
        harmed = cycle.times(cycle.members(name), 1 - cut).mean_terms
        factors = np.divide(harmed, cycle.mean_terms, out=np.ones_like(harmed), where=cycle.mean_terms > 0)
        runs = unharmed.with_feedbacks(periodic_cut=(every, tuple(factors.tolist())))
        return math.exp((next(log_adults(runs))[YEARS[0] :][living] - usual[living]).mean(dtype=float))

    def row(pair: tuple[str, int]) -> HarmedAbundance:
        return HarmedAbundance(*pair, tuple(share(*pair, cut) for cut in CUTS))

    pairs = [(name, every) for name in stages if cycle.members(name) for every in INTERVALS]
    return tuple(progress.mapped(pairs, row, say("Trying each level of harm")))
