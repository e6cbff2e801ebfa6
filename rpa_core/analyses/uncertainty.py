"""What is unknown, kept apart from what varies (McGowan et al. 2011).

Each uncertain input is drawn once, and then the years of a batch of runs are drawn inside that draw. An
input's importance is the share of a result's variance that knowing it would remove: its first-order Sobol
index.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import legendre

from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.habitat import habitat_need
from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.today import (
    each_answer,
    judged_from,
    outcome_of,
    recovery_target,
    starting_adults,
    today,
    with_event,
)
from rpa_core.analyses.workload import MEAN_DRAWS, MEAN_RISKS, RUNS_A_DRAW
from rpa_core.inputs.definitions import Inputs
from rpa_core.scenario.changes import Event
from rpa_core.simulation import rates
from rpa_core.simulation.outcome import log_threshold, lowest_log_adults
from rpa_core.support import progress
from rpa_core.support.arrays import Floats, Result
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.limits import MAX_ANIMALS
from rpa_core.support.messages import say

_DRAWING = say("Drawing the uncertain inputs")


@dataclass(frozen=True)
class Importance:
    """The shares of variance that knowing one input would remove. None where a result hardly varies."""

    name: str
    label: str
    risk: float | None
    target: float | None


@dataclass(frozen=True, eq=False)
class Uncertainty(Result):
    """Arrays run over the draws, under the first answer. What doesn't exist is infinite."""

    mean_risks: tuple[float, ...]  # under each answer
    risks: Floats  # of losing what the goal is to keep
    mvps: Floats
    areas: Floats  # hectares for the target
    harms: Floats  # the cut in all survival that would stop growth
    recovery_years: Floats  # by which 95% of runs have recovered
    median_years: Floats
    chance_harm_is_safe: float  # that the best figure's cut leaves λ at 1 or more
    importance: tuple[Importance, ...]  # most first
    left_out: int  # draws that no population could have

    @property
    def probability(self) -> float:
        """Today's risk, over all the draws."""
        return self.mean_risks[0]

    @property
    def is_risk_in_doubt(self) -> bool:
        """Whether its range is wide beside the risk itself: a point or two in 70% is not."""
        low, high = middle_95(self.risks)
        return high - low > 0.15 * min(self.probability, 1 - self.probability)

    @property
    def chance_of_growth(self) -> float:
        return float((self.harms > 0).mean())


def middle_95(values: Floats) -> tuple[float, float]:
    """The range that holds 95% of the draws."""
    low, high = np.quantile(values, [0.025, 0.975], method="inverted_cdf").tolist()
    return low, high


def _with_question_of(inputs: Inputs, drawn: Inputs) -> Inputs:
    """A draw, asked the same question as the best figures: their answer, timing, changes and stand-in."""
    return replace(
        drawn,
        density=replace(drawn.density, answers=inputs.density.answers[:1]),
        before_spawning=inputs.before_spawning,
        changes=inputs.changes,
        stand_in=starting_adults(inputs),
        goal=inputs.goal,
        ranges=None,
    )


@results
def possible_draws(inputs: Inputs) -> tuple[Inputs, ...]:
    draws = inputs.ranges.draws() if inputs.ranges else ()
    return tuple(_with_question_of(inputs, draw.inputs) for draw in draws if draw.inputs)


def _too_few_possible() -> NotAvailable:
    return NotAvailable(
        say("Much of these ranges describes no possible population. Narrow them."), "uncertain"
    )


@results
def mean_risk(inputs: Inputs, place: int | None, kill: Event | None) -> float:
    """Over the draws, which share the runs: for one population, or of losing what the goal is to keep."""
    draws = possible_draws(inputs)[:MEAN_DRAWS]
    runs = math.ceil(inputs.runs / MEAN_DRAWS)

    def risk(number: int) -> float:
        drawn = draws[number] if place is None else draws[number].alone(place)
        try:
            projections = with_event(drawn, today(drawn), kill) if kill else today(drawn)
        except InputError:
            return math.nan
        lowest = [
            lowest_log_adults(
                replace(start, runs=runs, stored=False, streams=start.streams.apart(number)),
                judged_from(start),
            )
            for start in projections
        ]
        deciding = np.min(lowest, axis=0) if inputs.goal == "each" else np.max(lowest, axis=0)
        return float((deciding <= log_threshold(drawn.risk.threshold)).mean())

    risks = np.array(progress.mapped(range(len(draws)), risk, _DRAWING))
    if np.isfinite(risks).sum() < MEAN_DRAWS * 0.6:
        raise _too_few_possible()
    return float(np.nanmean(risks))


def mean_risks(inputs: Inputs) -> tuple[float, ...]:
    """Today's risk over the draws, under each answer."""
    return tuple(progress.mapped(each_answer(inputs), lambda answered: mean_risk(answered, None, None)))


def _mvp(inputs: Inputs) -> float:
    try:
        return extinction_curve(inputs, stored=False).mvp or math.inf
    except NotAvailable:
        return math.inf


@results
def uncertainty(inputs: Inputs) -> Uncertainty:
    """Risk, target, area, harm and recovery time over draws of the uncertain inputs."""
    if inputs.ranges is None:
        raise NotAvailable(
            say("No input is uncertain. Give a rate, the trend or today's size as a range."), "uncertain"
        )
    with progress.within(0, 0.05):
        draws, labels, runs = inputs.ranges.draws(), inputs.ranges.labels, min(inputs.runs, RUNS_A_DRAW)
        few, many = _mvp(replace(inputs, runs=runs)), _mvp(inputs)
        (best_harm,) = allowable_harm(inputs, ["survival"])
    # Every draw uses the same random numbers, so they share the error of their few runs. This takes it out.
    correction = many / few if math.isfinite(few) and math.isfinite(many) else 1.0

    def assessed(drawn: Inputs | None) -> tuple[float, ...] | None:
        try:
            return (
                _figures(replace(_with_question_of(inputs, drawn), runs=runs), correction) if drawn else None
            )
        except InputError:
            return None

    with progress.within(0.05, 0.8):
        figures = progress.mapped([draw.inputs for draw in draws], assessed, _DRAWING)
    possible = [row is not None for row in figures]
    if sum(possible) < len(figures) * 0.75:
        raise _too_few_possible()
    risks, mvps, areas, harms, growths, years, median_years = np.array([row for row in figures if row]).T
    levels = np.array([draw.levels for draw in draws])[possible]
    by_risk, by_target = (
        _sobol_indices(levels, result) for result in (risks, np.log(np.minimum(mvps, MAX_ANIMALS)))
    )
    importance = [
        Importance(name, label, risk, target)
        for (name, label), risk, target in zip(labels.items(), by_risk, by_target, strict=True)
    ]
    importance.sort(key=lambda entry: (entry.risk or 0, entry.target or 0), reverse=True)
    with progress.within(0.8, 1):
        means = MEAN_RISKS.result(mean_risks, inputs)  # so that they too count as done
    return Uncertainty(
        means,
        risks,
        mvps,
        areas,
        harms,
        years,
        median_years,
        chance_harm_is_safe=float((growths * (1 - best_harm.advice) >= 1 - 1e-9).mean()),
        importance=tuple(importance),
        left_out=possible.count(False),
    )


def _figures(drawn: Inputs, correction: float) -> tuple[float, ...]:
    """One draw's risk, MVP, area, harm, growth rate and two recovery times."""
    mvp = _mvp(drawn) * correction
    if drawn.target_from == "simulated" and mvp <= MAX_ANIMALS:
        drawn = replace(drawn, target_from="stated", stated_target=max(mvp, 1))
    outcome = outcome_of(drawn, tuple(replace(projection, stored=False) for projection in today(drawn)))
    try:
        area = habitat_need(drawn, recovery_target(drawn)).mapv_ha
    except NotAvailable:
        area = math.inf
    (harm,) = allowable_harm(drawn, ["survival"])
    years = (math.inf if year is None else year for year in (outcome.years_to_recovery, outcome.median_year))
    return outcome.risk, mvp, area, harm.advice, rates.nominal(drawn).growth, *years


def _sobol_indices(levels: Floats, result: Floats) -> list[float | None]:
    """Each input's first-order index, from a sum of one polynomial in each input fitted to the draws."""
    draws, count = levels.shape
    if np.ptp(result) < 0.002:  # in a risk, or in the logarithm of a target: nothing to speak of
        return [None] * count
    degree = max(1, min(8, draws // (4 * count)))
    terms = [legendre.legvander(2 * column - 1, degree)[:, 1:] for column in levels.T]

    def unexplained(kept: list[Floats]) -> float:
        design = np.hstack([np.ones((draws, 1)), *kept])
        return float(((result - design @ np.linalg.lstsq(design, result)[0]) ** 2).sum())

    total, left = unexplained([]), unexplained(terms)
    by_chance = degree * left / (draws - 1 - degree * count)  # what as many idle terms would explain
    explained = [max(unexplained(terms[:k] + terms[k + 1 :]) - left - by_chance, 0) for k in range(count)]
    return [share / max(total, sum(explained)) for share in explained]
