"""What it would take to recover by a deadline, and how harm delays recovery.

Each is a search over projections on the same random numbers, for the least change with which 95% of runs
have reached the target in time (the recovery time of DFO Res. Doc. 2013/013).
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.today import (
    Projections,
    for_a_sweep,
    outcome_of,
    required_target,
    today,
    with_change,
    with_event,
)
from rpa_core.inputs.definitions import Inputs
from rpa_core.scenario.changes import Change, Event
from rpa_core.simulation import rates
from rpa_core.simulation.calibration import factor_for_growth
from rpa_core.simulation.projection import Projection
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.messages import say
from rpa_core.support.search import least_enough, round_number

MOST_GAIN = 9.0  # tenfold. Survival stops sooner, at 1.
MOST_STOCKED = 10**12


@dataclass(frozen=True)
class Effort:
    """Gains are shares of the present value. None: nothing tried is enough."""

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
    lost_first: float  # where no stocking is enough: the least share of runs that fall to the threshold


def _stocking_steps(base: Projection) -> list[int]:
    """Steps of `round_number` to try. Under a habitat limit, too many fail as surely as too few."""
    decades = round(math.log10(MOST_STOCKED)) - 1
    if base.feedbacks.area_m2:
        leading = (10, 13, 16, 20, 25, 32, 40, 50, 63, 80)
        return [90 * decade + first for decade in range(decades) for first in leading]
    return [10 + 90 * decades]


@results
def recovery_effort(inputs: Inputs) -> RecoveryEffort:
    """The gain in each group, or the yearly stocking, that gives a 95% chance of recovery by the deadline."""
    required_target(inputs)
    base = tuple(replace(projection, years=inputs.deadline, stored=False) for projection in today(inputs))
    if base[0].feedbacks.demographic:
        base = for_a_sweep(inputs, base, inputs.deadline)
    nominal, is_crowded = rates.nominal(inputs), bool(base[0].feedbacks.area_m2)

    def on_time(projections: Projections) -> bool:
        return outcome_of(inputs, projections).years_to_recovery is not None

    already = on_time(base)

    def gain(name: str) -> Effort:
        members = nominal.members(name)
        headroom = min(projection.cycle.headroom(members) for projection in base)
        most = math.floor(100 * min(headroom - 1, MOST_GAIN) + 1e-9)

        def gains_enough(per_cent: int) -> bool:
            return on_time(with_change(inputs, base, Change(rates=name, by=per_cent / 100)))

        # Under a habitat limit, more young can crowd out the adults, so more is not always better.
        tried = [most * eighth // 8 for eighth in range(1, 9)] if is_crowded else [most]
        least = 0 if already else least_enough(gains_enough, tried)
        stable = 1.0 if nominal.growth >= 1 else factor_for_growth(nominal, members, 1.0)
        return Effort(
            name, None if least is None else least / 100, most / 100, None if stable is None else stable - 1
        )

    lost = [1.0]

    def stocks_enough(step: int) -> bool:
        stocking = Event(action="stock", animals=inputs.stocked, amount=round_number(step))
        stocked = with_event(inputs, base, stocking)
        lost.append(outcome_of(inputs, stocked).risk)
        return on_time(stocked)

    gains = progress.mapped(list(nominal.reported_groups()), gain, say("Solving for each gain"))
    step = 0 if already else least_enough(stocks_enough, _stocking_steps(base[0]))
    ranked = sorted(gains, key=lambda effort: math.inf if effort.gain is None else effort.gain)
    stocking = None if step is None else round_number(step)
    return RecoveryEffort(inputs.deadline, already, tuple(ranked), inputs.stocked, stocking, min(lost))


@results
def delay_by_harm(inputs: Inputs) -> tuple[tuple[str, tuple[tuple[float, int | None], ...]], ...]:
    """For each group, the median year of recovery at cuts from none up to the one that stops growth."""
    required_target(inputs)
    base = for_a_sweep(inputs, today(inputs))
    unharmed = outcome_of(inputs, today(inputs)).median_year  # from all the runs, as it is shown elsewhere

    def delays(group: tuple[str, float]) -> tuple[str, tuple[tuple[float, int | None], ...]]:
        name, stops_growth = group
        points: list[tuple[float, int | None]] = []
        for cut in (np.linspace(0, 1, 13) * min(stops_growth or 0.5, 1)).tolist():
            harmed = with_change(inputs, base, Change(rates=name, by=-cut))
            years = outcome_of(inputs, harmed).median_year if cut and unharmed is not None else unharmed
            points.append((cut, years and max(years, unharmed or 0)))
            if years is None:
                break
        return name, tuple(points)

    groups = [(harm.name, harm.direct) for harm in allowable_harm(inputs)]
    return tuple(progress.mapped(groups, delays, say("Adding harm to each group")))
