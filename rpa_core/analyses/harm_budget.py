"""Several harms against one allowance. They fit while Σ (harm / its allowable harm) is at most 1.

That is Σ ε δ ≤ 1 - 1/Λ (DFO Res. Doc. 2007/051). Kills count as their yearly average over the worst ten
years, so that adding a strike never improves a verdict.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rpa_core.analyses.elasticity import elasticities
from rpa_core.analyses.harm import allowable_kill, allowance
from rpa_core.analyses.recovery import today
from rpa_core.scenario.changes import Event
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations
from rpa_core.simulation.changes import changed
from rpa_core.simulation.events import growth_under
from rpa_core.support.arrays import Floats

WINDOW = 10  # years
_FEWEST_ESCAPING = 0.01


@dataclass(frozen=True)
class Toll:
    """What some kills take together, in their worst ten years."""

    shares: dict[str, float]  # animals → the share of them a year, at today's numbers
    used: float  # of the allowance: over 1 is too much


@dataclass(frozen=True)
class HarmBudget:
    """Simultaneous harms against the allowance, as shares of it: over 1 is too much."""

    used: float
    used_precautionary: float
    removals: Toll  # those already in the scenario, which both figures include
    growth_before: float
    growth_after: float  # exact

    @property
    def fits(self) -> bool:
        return self.used_precautionary <= 1 and self.growth_after >= 1 and allowance(self.growth_before) > 0


def removals(scenario: Scenario) -> list[Event]:
    return [event for event in scenario.realism.events if event.action == "remove" and event.amount]


def share_killed(scenario: Scenario, kill: Event) -> float:
    """Of the animals that it strikes, as they stand today."""
    if kill.unit == "share":
        return kill.amount
    start = today(scenario)
    struck = start.cycle.states_of(start.cycle.classes_named(kill.animals))
    return kill.amount / max(start.size * float(np.array(start.structure)[struck].sum()), kill.amount)


def toll(
    scenario: Scenario, kills: Sequence[Event], before_spawning: bool, during: Event | None = None
) -> Toll:
    """Of any ten years within the horizon; or of those in which `during` strikes."""
    cycle, years = scenario.cycle, range(1, scenario.risk.years + 1)
    window = min(WINDOW, len(years))

    def strikes(event: Event) -> Floats:
        """How many, in the window that starts in each year."""
        return np.convolve([event.happens(year) for year in years], np.ones(window), "valid")

    names: dict[tuple[int, ...], str] = {}  # the same animals may go by several names
    spared: dict[str, Floats] = {}
    for kill in kills:
        name = names.setdefault(tuple(cycle.classes_named(kill.animals)), kill.animals)
        often, escaping = strikes(kill) / window, 1 - share_killed(scenario, kill)
        # Losing one whole year class is not losing every one. The runs show whether it is fatal.
        each_time = np.where(often < 1, max(escaping, _FEWEST_ESCAPING), escaping)
        spared[name] = spared.get(name, 1) * each_time**often
    used = np.zeros(len(years) - window + 1)
    for name, left in spared.items():
        limit = allowable_kill(scenario, name, before_spawning).advice
        used += (1 - left) / max(limit, 1e-30)
    worst = int(np.argmax(used if during is None else np.where(strikes(during) > 0, used, -1)))
    return Toll({name: float(1 - left[worst]) for name, left in spared.items()}, float(used[worst]))


def standing_toll(scenario: Scenario) -> Toll:
    """That of the removals already in the scenario."""
    return toll(scenario, removals(scenario), populations.killed_before_spawning(scenario))


def harm_budget(scenario: Scenario) -> HarmBudget:
    """How much of the allowance the scenario's lasting harms use, with its removals."""
    found, harms, taken = elasticities(scenario), scenario.harm.budget, standing_toll(scenario)
    mean = precautionary = 0.0
    for harm in harms:
        elasticity = found.of(harm.rates)
        low, high = elasticity.precautionary_bounds
        mean -= harm.by * elasticity.deterministic
        # A gain that offsets harm is counted at its low bound.
        precautionary -= harm.by * (max(high, elasticity.deterministic) if harm.by < 0 else low)
    room = allowance(found.growth_rate)

    def used(cost: float) -> float:
        if room:
            return cost / room + taken.used
        return math.inf if cost > 0 or taken.used else 0.0

    after = growth_under(
        changed(found.cycle, harms), taken.shares, populations.killed_before_spawning(scenario)
    )
    return HarmBudget(used(mean), used(precautionary), taken, found.growth_rate, after)
