"""Where today's population is heading, and what its risk would be from other sizes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from rpa_core.analyses.extinction import RiskBySize, begin_curve, by_size
from rpa_core.analyses.today import (
    each_answer,
    for_a_sweep,
    outcome_of,
    recovery_target,
    starting_adults,
    today,
)
from rpa_core.inputs.definitions import Growth, Inputs
from rpa_core.simulation import populations
from rpa_core.simulation.outcome import Outcome, log_threshold, lowest_log_adults, risk_of
from rpa_core.simulation.projection import Projection
from rpa_core.simulation.runs import begin
from rpa_core.support import progress
from rpa_core.support.arrays import Floats, Result
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.messages import listed, numeral, say

_FEWEST_JUDGED = 5  # years
_MOST_RUNGS = 6
_COUNTLESS = 1e30  # adults
WHAT_IF_TRENDS = (0.95, 1.0, 1.05)


@dataclass(frozen=True)
class Outlook:
    """The future of today's population. While the rebound is not known, its figures are those without one."""

    outcomes: tuple[Outcome, ...]  # under each answer
    answers: tuple[bool, ...]
    warnings: tuple[str, ...]

    @property
    def outcome(self) -> Outcome:
        return self.outcomes[0]

    @property
    def if_it_rebounds(self) -> Outcome | None:
        """The outcome with a rebound. None where it is known whether there is one."""
        return self.outcomes[1] if len(self.outcomes) > 1 else None

    @property
    def start(self) -> float:
        """Adults today."""
        return self.outcome.start

    @property
    def target(self) -> float | None:
        """Adults. None where there is no MVP and none was given."""
        return self.outcome.target

    @property
    def years(self) -> int | None:
        """The first year by which 95% of runs have reached the target. None: not within the horizon."""
        return self.outcome.years_to_recovery

    @property
    def median_year(self) -> int | None:
        """The same for half of the runs."""
        return self.outcome.median_year

    @property
    def extinction_risk(self) -> float:
        """Within the horizon. Of several populations, the chance of losing all."""
        return self.outcome.extinction_risk


@dataclass(frozen=True)
class RoomToday:
    """The adults that the habitat holds, and the capacity allows, in each population."""

    adults: tuple[float, ...]  # infinite where nothing says
    bounds_projections: bool
    short_of_target: tuple[int, ...]  # the populations, by place; all of them where their total is the goal
    overfull: tuple[int, ...]  # those said to have more adults than that

    @property
    def total(self) -> float:
        return sum(self.adults)


def room_today(inputs: Inputs) -> RoomToday:
    rooms = [population.room for population in inputs.populations]
    held = tuple(populations.room_in(inputs, replace(room, limit="ceiling")) for room in rooms)
    target = recovery_target(inputs) or 0
    judged = held if inputs.goal == "each" else [sum(held)] * len(held)
    return RoomToday(
        held,
        held == tuple(populations.room_in(inputs, room) for room in rooms),
        tuple(place for place, adults in enumerate(judged) if adults < target),
        # A twentieth is within the rounding of any area or density.
        tuple(
            place
            for place, population in enumerate(inputs.populations)
            if (population.adults or 0) > 1.05 * held[place]
        ),
    )


@results
def outlook(inputs: Inputs) -> Outlook:
    capacities = [population.room.capacity or math.inf for population in inputs.populations]
    if (inputs.stated_target or 0) > sum(capacities) * (1 + 1e-9):
        raise InputError(
            say(
                "The recovery target, {target} adults, is above the carrying capacity, {capacity}. Lower the "
                "target or raise the capacity.",
                target=round(inputs.stated_target or 0),
                capacity=round(sum(capacities)),
            ),
            "recovery.target",
        )
    answered = each_answer(inputs)
    outcomes = tuple(outcome_of(answer, today(answer)) for answer in answered)
    if outcomes[0].judged_from > max(inputs.risk.years - _FEWEST_JUDGED, 0):
        raise NotAvailable(
            say(
                "A reintroduction is judged on at least {years} years after stocking has ended and its "
                "animals have matured, and the horizon leaves fewer. Lengthen it, or end the stocking "
                "sooner.",
                years=_FEWEST_JUDGED,
            ),
            "risk.years",
        )
    answers = tuple(answer.density.answers[0] for answer in answered)
    return Outlook(outcomes, answers, tuple(_warnings(inputs, outcomes[0])))


def begin_outlook(inputs: Inputs) -> None:
    """Have other cores begin on the runs behind it, the target's first."""
    begin_curve(inputs)
    if results.holds(outlook, inputs):
        return
    for answered in each_answer(inputs):
        for projection in today(answered):
            begin(projection)


def _warnings(inputs: Inputs, outcome: Outcome) -> Iterator[str]:
    risk, room = inputs.risk, room_today(inputs)
    if outcome.target is None:
        yield say("There is no MVP to aim for. Give a recovery target to get a recovery time.")
    if room.overfull:
        names = [inputs.populations[place].name for place in room.overfull]
        yield say(
            "More adults are said to live {place} ({adults}) than the habitat holds (about {room}). Check "
            "the adults, the area and the density.",
            place=say("in {name}", name=listed(names, most=4)) if inputs.are_named else say("there"),
            adults=round(sum(inputs.populations[place].adults or 0 for place in room.overfull)),
            room=numeral(float(f"{sum(room.adults[place] for place in room.overfull):.2g}")),
        )
    have_own_luck = (risk.struck == "separately" and risk.catastrophe > 0) or not risk.shared_years
    share_a_trend = inputs.are_several and not inputs.trends_differ and inputs.growth.observed
    if share_a_trend and have_own_luck and not inputs.density.answers[0]:
        yield say(
            "Each population follows the trend by itself. Their fortunes differ, and the luckiest come to "
            "outweigh the rest, so the total does better than the trend. If the trend was measured on the "
            "total, this outlook is too hopeful."
        )
    if inputs.is_reintroduction and not outcome.judged_from:
        yield say("There are no animals today, and none are stocked. Add stocking for a reintroduction.")
    elif (
        outcome.judged_from and outcome.median[-8:].any() and not outcome.median[outcome.judged_from :].all()
    ):
        yield say(
            "Some years have no adults, which counts as extinction. Stock for as many years in a row as it "
            "takes to mature, so that every year class is there."
        )
    elif outcome.judged_from and outcome.extinction_risk > 0.5 and outcome.median[-1] > outcome.threshold:
        yield say(
            "Soon after stocking, the adults are at or under the threshold. That counts as extinction, "
            "although the trajectories go on growing. Stock more, or for longer."
        )
    elif outcome.extinct[0]:
        yield say(
            "The population starts at or under the extinction threshold, so its risk is 100%. Check the "
            "adults today."
        )


def at_the_other_timing(inputs: Inputs) -> Inputs | None:
    """With its stocking and removals on the other side of spawning. None where that is given, or moot."""
    if not inputs.timing_matters(*inputs.events):
        return None
    return replace(inputs, before_spawning=not inputs.before_spawning)


def on_a_trend(inputs: Inputs, trend: float) -> Inputs:
    """For a population whose trend nobody has given: the same start and target, as if this were observed."""
    target = recovery_target(inputs)
    fixed = replace(
        inputs, runs=populations.sweep_runs(inputs), stand_in=starting_adults(inputs), ranges=None
    )
    if target and not any(population.room.capacity for population in inputs.populations):
        fixed = replace(fixed, target_from="stated", stated_target=target)
    observed = Growth(trend, "long-run", True, "user")
    return replace(
        fixed,
        populations=tuple(
            population if population.growth.trend else replace(population, growth=observed)
            for population in inputs.populations
        ),
    )


@dataclass(frozen=True, eq=False)
class RiskLadder(Result):
    """The risk from a few sizes, each projected by itself, and between them."""

    adults: Floats
    risks: Floats
    runs: int

    def probabilities(self, adults: Floats) -> Floats:
        """Risk is nearly straight in log odds against log size. Past the last size it is not known."""
        least = 0.25 / self.runs
        odds = special.logit(self.risks.clip(least, 1 - least))
        risks = special.expit(np.interp(np.log(adults), np.log(self.adults), odds, right=np.nan))
        return np.asarray(np.where(risks < 1.01 * least, 0, np.where(risks > 1 - 1.01 * least, 1, risks)))


@results
def risk_by_size(inputs: Inputs) -> RiskBySize | RiskLadder | None:
    """The risk if there were more or fewer adults today, in the same room. None for a reintroduction."""
    projections, threshold = today(inputs), inputs.risk.threshold
    start = sum(projection.starting_adults for projection in projections)
    if not start:
        return None
    if all(map(_scales_with_its_start, projections)):
        lowest = [_lowest_for_each_adult(projection, start, threshold) for projection in projections]
        return by_size(np.max(lowest, axis=0), threshold)

    # Rungs are multiples of today's size, so a new threshold finds them already projected.
    first, last = max(threshold, 0.5), 8 * max(start, recovery_target(inputs) or 0, threshold)
    stride = 2.0 ** math.ceil(math.log2(last / first) / _MOST_RUNGS)
    powers = range(
        math.floor(math.log(first / start, stride)) + 1, math.ceil(math.log(last / start, stride)) + 1
    )

    def risk_at(power: int) -> float:
        resized = tuple(projection.times(stride**power) for projection in projections)
        return risk_of(for_a_sweep(inputs, resized) if power else projections, threshold)

    risks = np.array(progress.mapped(powers, risk_at, say("Projecting each size")))
    # Risk must fall with size. Today's figure has the most runs, so the others are adjusted to it.
    here = max(-powers[0], 0)
    risks[here::-1], risks[here:] = (
        np.maximum.accumulate(risks[here::-1]),
        np.minimum.accumulate(risks[here:]),
    )
    adults = [first, *(start * stride**power for power in powers)]
    return RiskLadder(np.array(adults), np.array([1, *risks]), inputs.runs)


def _scales_with_its_start(projection: Projection) -> bool:
    feedbacks = projection.feedbacks
    return feedbacks.scale_with_size and (not feedbacks.competition or feedbacks.room == math.inf)


def _lowest_for_each_adult(projection: Projection, start: float, threshold: float) -> Floats:
    """A run that is lost even from the ceiling is lost from any size. It makes no difference to others."""
    lowest = lowest_log_adults(projection.with_feedbacks(room=math.inf)) - math.log(start)
    if projection.feedbacks.room == math.inf:
        return lowest
    from_any_size = lowest_log_adults(replace(projection, size=_COUNTLESS))
    return np.where(from_any_size <= log_threshold(threshold), -np.inf, lowest)
