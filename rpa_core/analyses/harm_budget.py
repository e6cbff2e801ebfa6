"""Several harms against one allowance. They fit while Σ (harm / its allowable harm) is at most 1.

That is Σ ε δ ≤ 1 - 1/Λ (DFO Res. Doc. 2007/051). Kills count as their yearly average over the worst ten
years, so that adding a kill never improves a verdict.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rpa_core.analyses.elasticity import elasticities
from rpa_core.analyses.harm import allowable_kill, allowance
from rpa_core.analyses.today import outcome_of, starting_adults, today, undisturbed
from rpa_core.inputs.definitions import Inputs
from rpa_core.inputs.rate_changes import changed
from rpa_core.scenario.changes import Event
from rpa_core.simulation.events import growth_under
from rpa_core.support.arrays import Floats

WINDOW = 10  # years
_FEWEST_ESCAPING = 0.01


@dataclass(frozen=True)
class Take:
    """What some kills take together, in their worst ten years."""

    shares: dict[str, float]  # animals → the share of them a year, at today's numbers
    used: float  # of the allowance: over 1 is too much


@dataclass(frozen=True)
class HarmBudget:
    """Simultaneous harms against the allowance, as shares of it: over 1 is too much."""

    used: float
    used_precautionary: float
    removals: Take  # those already in the scenario, which both figures include
    growth_before: float
    growth_after: float  # exact

    @property
    def fits(self) -> bool:
        return self.used_precautionary <= 1 and self.growth_after >= 1 and allowance(self.growth_before) > 0


def adults_exposed(inputs: Inputs, kill: Event) -> float:
    """One population's adults today; for a reintroduction, those at the first strike after stocking."""
    if not inputs.is_reintroduction:
        return starting_adults(inputs)
    stocked = outcome_of(inputs, today(undisturbed(inputs)))
    return float(stocked.median[min(max(kill.first_year - 1, stocked.judged_from), inputs.risk.years)])


def share_killed(inputs: Inputs, kill: Event) -> float:
    """A kill as a share of the animals that it applies to in one population, at today's numbers."""
    if kill.unit == "share":
        return kill.amount
    (start,), amount = today(inputs), kill.amount * inputs.populations[0].share
    size = start.size or adults_exposed(inputs, kill)  # an empty start has the structure of one adult
    struck = start.cycle.states_of(start.cycle.classes_named(kill.animals))
    return amount / max(size * float(np.array(start.structure)[struck].sum()), amount)


def _escaping(inputs: Inputs, kills: Sequence[Event], years: range) -> Floats:
    """The share of some animals that escapes these kills of them in each year. Fixed numbers add up."""
    numbers, escaping = np.zeros(len(years)), np.ones(len(years))
    for kill in kills:
        killed = np.where([kill.happens(year) for year in years], share_killed(inputs, kill), 0)
        if kill.unit == "share":
            escaping *= 1 - killed
        else:
            numbers += killed
    return escaping * np.maximum(1 - numbers, 0)


def take(inputs: Inputs, kills: Sequence[Event], during: Event | None = None) -> Take:
    """From one population, in the worst ten years that begin in the horizon and include any `during`."""
    years = range(1, inputs.risk.years + WINDOW)
    by_animals: dict[tuple[int, ...], list[Event]] = {}  # the same animals may go by several names
    for kill in kills:
        by_animals.setdefault(tuple(inputs.cycle.classes_named(kill.animals)), []).append(kill)
    shares, used = {}, np.zeros(inputs.risk.years)
    for same in by_animals.values():
        name = same[0].animals
        decades = sliding_window_view(_escaping(inputs, same, years), WINDOW)
        # The floor keeps one year's total kill from making the mean 0. The runs show whether it is fatal.
        average = np.maximum(decades, _FEWEST_ESCAPING).prod(axis=1) ** (1 / WINDOW)
        shares[name] = 1 - np.minimum(average, decades.max(axis=1))
        used += shares[name] / max(allowable_kill(inputs, name, inputs.before_spawning).advice, 1e-30)
    counted = [during is None or during.happens(year) for year in years]
    worst = int(np.argmax(np.where(sliding_window_view(counted, WINDOW).any(axis=1), used, -1)))
    return Take({name: float(share[worst]) for name, share in shares.items()}, float(used[worst]))


def standing_take(inputs: Inputs) -> Take:
    """What the removals already in the scenario take from the weakest population."""
    weakest = [population.growth for population in inputs.populations].index(inputs.growth)
    return take(inputs.alone(weakest), inputs.removals)


def harm_budget(inputs: Inputs) -> HarmBudget:
    """How much of the allowance the scenario's lasting harms use, with its removals."""
    elasticity_table = elasticities(inputs)
    harms = inputs.harm.budget
    taken = standing_take(inputs)
    mean = precautionary = 0.0
    for harm in harms:
        elasticity = elasticity_table.of(harm.rates)
        low, high = elasticity.precautionary_bounds
        mean -= harm.by * elasticity.deterministic
        # A gain that offsets harm is counted at its low bound.
        precautionary -= harm.by * (max(high, elasticity.deterministic) if harm.by < 0 else low)
    allowed = allowance(elasticity_table.growth_rate)

    def used(cost: float) -> float:
        if allowed:
            return cost / allowed + taken.used
        return math.inf if cost > 0 or taken.used else 0.0

    after = growth_under(changed(elasticity_table.cycle, harms), taken.shares, inputs.before_spawning)
    return HarmBudget(used(mean), used(precautionary), taken, elasticity_table.growth_rate, after)
