"""What is unknown, kept apart from what varies (McGowan et al. 2011).

Each uncertain input is drawn once, and then the years of a batch of runs are drawn inside that draw. An
input's importance is the share of a result's variance that knowing it would remove: its first-order Sobol
index.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from rpa_core.analyses.extinction import swept_curve
from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.recovery import fate, is_start_assumed, starting_adults, today
from rpa_core.scenario.growth import Range
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.support import progress
from rpa_core.support.arrays import Floats, Result
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.limits import MAX_ANIMALS

_RUNS = 4_000  # for each draw
_DRAWS = {4: 64, 16: 128, math.inf: 256}  # for up to so many inputs
SURE = 0.95


@dataclass(frozen=True)
class UncertainInput:
    name: str
    label: str
    at_level: Callable[[float], float]  # its value at a share of its distribution
    given: Callable[[Scenario, float], Scenario]


@dataclass(frozen=True)
class Importance:
    """Shares of the doubt that knowing one input would remove. None where that result is not in doubt."""

    name: str
    label: str
    risk: float | None
    target: float | None


@dataclass(frozen=True, eq=False)
class Uncertainty(Result):
    """Arrays run over the draws. An MVP or a recovery time that doesn't exist is infinite."""

    risks: Floats
    mvps: Floats
    harms: Floats  # allowable, to all survival
    recovery_years: Floats
    chance_harm_is_safe: float  # that the best figure's allowable harm leaves λ at 1 or more
    importance: tuple[Importance, ...]  # most first
    left_out: int  # draws that no population could have

    @property
    def probability(self) -> float:
        """Today's risk of extinction, over all the draws."""
        return float(self.risks.mean())

    @property
    def is_risk_in_doubt(self) -> bool:
        """A doubt of a point or two in a risk of 70% is not worth a field season."""
        low, high = middle_95(self.risks)
        return high - low > 0.15 * min(self.probability, 1 - self.probability)

    @property
    def sure_harm(self) -> float:
        """The harm to all survival that is allowable in 95% of draws."""
        return float(np.quantile(self.harms, 1 - SURE, method="lower"))


def middle_95(values: Floats) -> tuple[float, float]:
    """The range that holds 95% of the draws."""
    low, high = np.quantile(values, [0.025, 0.975], method="inverted_cdf").tolist()
    return low, high


def uncertain_inputs(scenario: Scenario) -> list[UncertainInput]:
    found = [_from_range(scenario, each) for each in scenario.uncertain if each.high > each.low]
    growth = scenario.growth
    if growth.rate and growth.log_se and "growth.rate" not in [each.name for each in found]:
        at_level = _trend_at_level(growth.rate, growth.log_se, len(scenario.counts))
        found.append(
            UncertainInput("growth.rate", "The trend", at_level, partial(_with_value, "growth.rate"))
        )
    for place, each in enumerate(scenario.populations):
        if each.trend and each.trend_se:
            at_level = _trend_at_level(each.trend, each.trend_se, len(each.counts))
            name = f"populations.{place + 1}.trend"
            label = f"The trend of {each.name}"
            found.append(UncertainInput(name, label, at_level, partial(_with_trend, place)))
    return found


def label_of(scenario: Scenario, name: str) -> str:
    """What to call a figure that can have a range."""
    if about := scenario.about(name):
        return _LABELS.get(name, about.label)
    return scenario.cycle.label(name)


_LABELS = {
    "growth.rate": "The trend",
    "recovery.start": "The number of adults today",
    "risk.catastrophe": "The catastrophe chance",
    "species.max_growth": "The maximum growth rate",
    "facts.lifespan": "The lifespan",
    "facts.maturity": "The age at maturity",
    "facts.eggs": "The number of eggs or young",
}


def _with_value(name: str, scenario: Scenario, value: float) -> Scenario:
    return scenario.with_value(name, value)


def _with_trend(place: int, scenario: Scenario, trend: float) -> Scenario:
    each = list(scenario.populations)
    each[place] = each[place].replace(trend=trend)
    return scenario.replace(populations=tuple(each))


def _from_range(scenario: Scenario, given: Range) -> UncertainInput:
    def at_level(level: float) -> float:
        if scenario.is_whole_number(given.name):
            return math.floor(round(given.low) + level * (round(given.high) - round(given.low) + 1))
        return given.low + level * (given.high - given.low)

    return UncertainInput(
        given.name, label_of(scenario, given.name), at_level, partial(_with_value, given.name)
    )


def _trend_at_level(trend: float, log_se: float, counts: int) -> Callable[[float], float]:
    def at_level(level: float) -> float:
        score = special.stdtrit(counts - 2, level) if counts > 2 else special.ndtri(level)
        return min(max(trend * math.exp(log_se * score), 0.01), 100)

    return at_level


def _levels(inputs: int, seed: int) -> Floats:
    """Draws × inputs: a Sobol sequence, with each value at the middle of its stratum."""
    from scipy.stats import qmc  # slow to import, and seldom needed

    draws = next(draws for most_inputs, draws in _DRAWS.items() if inputs <= most_inputs)
    return (np.floor(qmc.Sobol(inputs, rng=seed).random(draws) * draws) + 0.5) / draws


def _mvp(scenario: Scenario) -> float:
    try:
        return swept_curve(scenario, stored=False).mvp or math.inf
    except NotAvailable:
        return math.inf


@results
def uncertainty(scenario: Scenario) -> Uncertainty:
    """Risk, target, allowable harm and recovery time over draws of the uncertain inputs."""
    inputs = uncertain_inputs(scenario)
    if not inputs:
        raise NotAvailable(
            "No input is uncertain. Give a rate, the trend or today's size as a range.", "uncertain"
        )
    batch = scenario.set("simulation.replicates", min(scenario.simulation.replicates, _RUNS))
    if is_start_assumed(scenario):
        batch = batch.set("recovery.held_start", starting_adults(scenario))
    # Every draw uses the same random numbers, so they share the error of their few runs. This takes it out.
    few, many = _mvp(batch), _mvp(scenario)
    correction = many / few if math.isfinite(few) and math.isfinite(many) else 1.0
    (best_harm,) = allowable_harm(scenario, ["survival"])

    def assessed(levels: Floats) -> tuple[float, ...] | None:
        drawn = batch
        try:
            for each, level in zip(inputs, levels.tolist(), strict=True):
                drawn = each.given(drawn, each.at_level(level))
            return _figures(drawn, _mvp(drawn) * correction)
        except InputError:
            return None

    levels = _levels(len(inputs), scenario.simulation.seed)
    found = progress.mapped(list(levels), assessed, "Drawing the uncertain inputs")
    possible = [each is not None for each in found]
    if sum(possible) < len(found) * 0.75:
        raise NotAvailable("Much of these ranges describes no possible population. Narrow them.", "uncertain")
    risks, mvps, harms, growths, years = np.array([each for each in found if each]).T
    by_risk, by_target = (
        _shares(levels[possible], result) for result in (risks, np.log(np.minimum(mvps, MAX_ANIMALS)))
    )
    importance = [
        Importance(each.name, each.label, risk, target)
        for each, risk, target in zip(inputs, by_risk, by_target, strict=True)
    ]
    importance.sort(key=lambda each: (each.risk or 0, each.target or 0), reverse=True)
    safe = float((growths * (1 - best_harm.advice) >= 1 - 1e-9).mean())
    return Uncertainty(risks, mvps, harms, years, safe, tuple(importance), possible.count(False))


def _figures(drawn: Scenario, mvp: float) -> tuple[float, ...]:
    """One draw's risk, MVP, allowable harm, growth rate and recovery time."""
    recovery = drawn.recovery
    if recovery.target is None and recovery.target_from == "simulated" and mvp <= MAX_ANIMALS:
        drawn = drawn.set("recovery.target", max(mvp, 1))
    result = fate(drawn, replace(today(drawn), stored=False))
    (harm,) = allowable_harm(drawn, ["survival"])
    years = math.inf if result.years_to_recovery is None else result.years_to_recovery
    return result.extinction_risk, mvp, harm.advice, rates.nominal(drawn).growth, years


def _shares(levels: Floats, result: Floats) -> list[float | None]:
    """Each input's first-order index, from a sum of one polynomial in each input fitted to the draws."""
    draws, inputs = levels.shape
    if np.ptp(result) < 0.002:  # in a risk, or in the logarithm of a target: nothing to speak of
        return [None] * inputs
    degree = max(1, min(8, draws // (4 * inputs)))
    terms = [legendre.legvander(2 * column - 1, degree)[:, 1:] for column in levels.T]

    def unexplained(kept: list[Floats]) -> float:
        design = np.hstack([np.ones((draws, 1)), *kept])
        return float(((result - design @ np.linalg.lstsq(design, result)[0]) ** 2).sum())

    total, left = unexplained([]), unexplained(terms)
    by_chance = degree * left / (draws - 1 - degree * inputs)  # what as many idle terms would explain
    explained = [max(unexplained(terms[:k] + terms[k + 1 :]) - left - by_chance, 0) for k in range(inputs)]
    return [share / max(total, sum(explained)) for share in explained]
