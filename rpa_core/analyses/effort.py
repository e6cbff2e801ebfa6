"""What it would take to recover by a deadline, and how harm delays recovery."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.recovery import altered, fate, required_target, today
from rpa_core.scenario.changes import Change, Event
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.calibration import factor_for_growth
from rpa_core.simulation.projection import Projection
from rpa_core.support import progress
from rpa_core.support.caches import results

MOST_GAIN = 9.0  # tenfold. Survival stops sooner, at 1.
MOST_STOCKED_DIGITS = 12


@dataclass(frozen=True)
class Effort:
    """Gains are shares of the present value. None: impossible."""

    name: str
    gain: float | None  # the least whole percentage that meets the deadline
    most: float  # the largest gain tried
    to_stabilise: float | None  # lifts λ to 1; 0 where it is there already


@dataclass(frozen=True)
class RecoveryEffort:
    years: int
    on_time_already: bool
    gains: tuple[Effort, ...]  # least effort first
    stocked: str
    stocking: float | None  # animals of that class, every year


def _least(enough: Callable[[int], bool], most: int) -> int | None:
    """The least whole number up to `most` that is enough, given that 0 isn't."""
    if not enough(most):
        return None
    low, high = 0, most
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


def stocked_class(scenario: Scenario) -> str:
    cycle = rates.as_given(scenario)
    return scenario.recovery.stocked or cycle.classes[cycle.counts_newborns]


def _round_number(step: int) -> float:
    """1, 2, … 99, 100, 110, … 990, 1000, 1100, …: two significant figures, in order."""
    decade, rest = divmod(step - 10, 90)
    return float(step if step < 100 else (10 + rest) * 10**decade)


@results
def recovery_effort(scenario: Scenario) -> RecoveryEffort:
    """The gain in each group, or the yearly stocking, that gives a 95% chance of recovery by the deadline."""
    required_target(scenario)
    base = replace(today(scenario), years=scenario.recovery.within_years)
    if base.feedbacks.demographic:
        base = replace(base, runs=populations.sweep_runs(scenario))
    nominal, stocked = rates.nominal(scenario), stocked_class(scenario)

    def on_time(projection: Projection) -> bool:
        return fate(scenario, projection).years_to_recovery is not None

    already = on_time(base)

    def gain(name: str) -> Effort:
        members = base.cycle.members(name)
        most = math.floor(100 * min(base.cycle.headroom(members) - 1, MOST_GAIN) + 1e-9)
        least = (
            0
            if already
            else _least(lambda p: on_time(altered(scenario, base, [Change(rates=name, by=p / 100)])), most)
        )
        stable = 1.0 if nominal.growth >= 1 else factor_for_growth(nominal, members, 1.0)
        return Effort(
            name, None if least is None else least / 100, most / 100, None if stable is None else stable - 1
        )

    def stocks_enough(step: int) -> bool:
        event = Event(action="stock", animals=stocked, amount=_round_number(step))
        return on_time(base.with_event(event))

    gains = progress.mapped(list(base.cycle.reported_groups()), gain, "Solving for each gain")
    step = 0 if already else _least(stocks_enough, 10 + 90 * (MOST_STOCKED_DIGITS - 1))
    ranked = sorted(gains, key=lambda effort: math.inf if effort.gain is None else effort.gain)
    return RecoveryEffort(
        base.years, already, tuple(ranked), stocked, None if step is None else _round_number(step)
    )


@results
def delay_by_harm(scenario: Scenario) -> tuple[tuple[str, tuple[tuple[float, int | None], ...]], ...]:
    """For each group, the years to recovery at cuts from none up to the one that stops growth."""
    required_target(scenario)
    base = replace(today(scenario), runs=populations.sweep_runs(scenario))

    def delays(group: tuple[str, float]) -> tuple[str, tuple[tuple[float, int | None], ...]]:
        name, stops_growth = group
        found: list[tuple[float, int | None]] = []
        for cut in (np.linspace(0, 1, 13) * min(stops_growth or 0.5, 1)).tolist():
            harmed = altered(scenario, base, [Change(rates=name, by=-cut)] if cut else [])
            found.append((cut, fate(scenario, harmed).years_to_recovery))
            if found[-1][1] is None:
                break
        return name, tuple(found)

    groups = [(harm.name, harm.direct) for harm in allowable_harm(scenario)]
    return tuple(progress.mapped(groups, delays, "Adding harm to each group"))
