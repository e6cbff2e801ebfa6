"""Density dependence: first-year survival is s_max / (1 + b × newborns), after Beverton and Holt.

s_max gives a growth rate of λmax, and b puts the adults at the capacity. Current practice solves both with
yearly variation, for long-run growth and the geometric mean of adults. A capacity under the papers' method
solves them on the mean matrix. Runs scale with 1 / b, so one solution serves every capacity.
"""

import math
from dataclasses import dataclass

import numpy as np

from rpa_core.inputs.definitions import Inputs
from rpa_core.model.generation_time import generation_time
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.simulation.calibration import calibrate, solve
from rpa_core.simulation.catastrophes import Catastrophes
from rpa_core.simulation.feedbacks import Feedbacks
from rpa_core.simulation.projection import Projection
from rpa_core.simulation.runs import log_adults
from rpa_core.support.caches import lasting
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.messages import say

_RUNS = 1_000


@dataclass(frozen=True)
class Rebound:
    sparse: LifeCycle  # the rates when young are few
    structure: tuple[float, ...]  # one adult's worth, at capacity
    competition: float  # b, for a capacity of one adult


def rebound(inputs: Inputs) -> Rebound:
    """Solved once, for the unharmed rates."""
    generation, density = inputs.generation_years, inputs.density
    if density.max_growth is None:
        raise InputError(
            say(
                "Density dependence needs the maximum growth rate, or the weight at maturity to estimate it "
                "from."
            ),
            "species.max_growth",
        )
    if density.max_growth < 1.001 and density.max_growth_from == "stated":
        raise InputError(say("Density dependence needs a maximum growth rate above 1."), "species.max_growth")
    if density.max_growth < 1.001:
        raise NotAvailable(
            say(
                "There is no MVP: with a generation time of {years} years, the population could hardly grow "
                "at all. Check any survival at or near 1, or give the maximum growth rate.",
                years=round(generation),
            ),
            "species.max_growth",
        )
    try:
        return _solved(inputs.cycle, density.max_growth, density.solved_with_variation, inputs.seed)
    except InputError as error:
        reason = say("Density dependence cannot be set up. {cause}", cause=error.message)
        raise NotAvailable(reason, error.setting) from None


@lasting
def _solved(cycle: LifeCycle, fastest: float, with_variation: bool, seed: int) -> Rebound:
    stable = calibrate(cycle, "mean-matrix", 1.0, seed)
    solution = solve(stable, "long-run" if with_variation else "mean-matrix", fastest, seed)
    sparse = stable.times(solution.members, solution.factor)
    animals = sparse.times(sparse.first_year, min(1 / solution.factor, 1)).per_adult()
    newborns = animals[0] if cycle.newborns_apart else (sparse.births @ animals).sum()
    # Exact for the mean matrix, and a first guess otherwise.
    competition = float(max(solution.factor - 1, 1e-3) / newborns)
    structure = tuple(animals.tolist())
    if with_variation and cycle.varies:
        competition *= _geometric_mean(Rebound(sparse, structure, competition), seed)
    return Rebound(sparse, structure, competition)


def _geometric_mean(guess: Rebound, seed: int) -> float:
    """Of adults, once they have settled."""
    years = min(max(100, round(8 * (generation_time(guess.sparse) or 0))), 300)
    feedbacks = Feedbacks(competition=guess.competition)
    runs = Projection(
        guess.sparse, guess.structure, 1.0, Catastrophes(), years, _RUNS, seed, feedbacks, stored=False
    )
    settled = np.hstack(list(log_adults(runs)))[years // 2 :]
    alive = settled[np.isfinite(settled)]
    if not alive.size:
        raise InputError(
            say("The population dies out at any capacity, because in some years no animal survives.")
        )
    return math.exp(alive.mean(dtype=float))
