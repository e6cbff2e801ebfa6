"""What is unknown, kept apart from what varies: each uncertain input is drawn once (McGowan et al. 2011)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy import special

from rpa_core.inputs.definitions import Draw, Growth, Inputs, Population
from rpa_core.scenario.growth_settings import Range
from rpa_core.scenario.scenario import Scenario
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError
from rpa_core.support.messages import say

_DRAWS = {4: 64, 16: 128, math.inf: 256}  # for up to so many inputs
_LABELS = {
    "growth.rate": say("The trend"),
    "recovery.start": say("The number of adults today"),
    "risk.catastrophe": say("The catastrophe chance"),
    "species.max_growth": say("The maximum growth rate"),
    "habitat.available_ha": say("The habitat available"),
    "habitat.density": say("The density of adults"),
    "variation.mortality_cv": say("How much survival varies between years"),
    "facts.lifespan": say("The lifespan"),
    "facts.maturity": say("The age at maturity"),
    "facts.eggs": say("The number of eggs or young"),
    "facts.adult_survival": say("Adult survival"),
    "facts.juvenile_survival": say("Juvenile survival"),
    "facts.length_mm": say("Adult length"),
}


def label_of(scenario: Scenario, name: str) -> str:
    """What to call a figure that can have a range."""
    if about := scenario.about(name):
        return _LABELS.get(name, about.label)
    return scenario.cycle.label(name)


@dataclass(frozen=True)
class _Uncertain:
    name: str
    label: str
    at_level: Callable[[Scenario, float], Scenario]  # with its value at a share of its distribution


@dataclass(frozen=True)
class _Ranges:
    scenario: Scenario
    uncertain: Sequence[_Uncertain] = field(compare=False)
    resolve: Callable[[Scenario], Inputs] = field(compare=False)

    @property
    def labels(self) -> dict[str, str]:
        return {uncertain.name: uncertain.label for uncertain in self.uncertain}

    @property
    def count(self) -> int:
        return next(draws for most, draws in _DRAWS.items() if len(self.uncertain) <= most)

    def draws(self) -> tuple[Draw, ...]:
        return _draws(self)


def ranges_of(
    scenario: Scenario, populations: Sequence[Population], resolve: Callable[[Scenario], Inputs]
) -> _Ranges | None:
    uncertain = {
        given.name: _Uncertain(given.name, label_of(scenario, given.name), partial(_within, given))
        for given in scenario.uncertain
        if given.high > given.low
    }
    for population in populations:
        growth, place = population.growth, population.place
        if growth.log_se and population.name and scenario.populations[place].trend:
            name, label = f"populations.{place + 1}.trend", say("The trend of {name}", name=population.name)
            uncertain[name] = _Uncertain(name, label, partial(_own_trend, place, growth))
        elif growth.log_se:
            trend = _Uncertain("growth.rate", _LABELS["growth.rate"], partial(_shared_trend, growth))
            uncertain.setdefault("growth.rate", trend)
    return _Ranges(scenario, tuple(uncertain.values()), resolve) if uncertain else None


def _within(given: Range, scenario: Scenario, level: float) -> Scenario:
    if scenario.is_whole_number(given.name):
        low, high = round(given.low), round(given.high)
        return scenario.with_value(given.name, math.floor(low + level * (high - low + 1)))
    return scenario.with_value(given.name, given.low + level * (given.high - given.low))


def _trend_at(growth: Growth, level: float) -> float:
    freedom = len(growth.counts) - 2
    score = special.stdtrit(freedom, level) if freedom > 0 else special.ndtri(level)
    return min(max((growth.rate or 1) * math.exp(growth.log_se * score), 0.01), 100)


def _shared_trend(growth: Growth, scenario: Scenario, level: float) -> Scenario:
    return scenario.with_value("growth.rate", _trend_at(growth, level))


def _own_trend(place: int, growth: Growth, scenario: Scenario, level: float) -> Scenario:
    populations = list(scenario.populations)
    populations[place] = populations[place].replace(trend=_trend_at(growth, level), counts=())
    return scenario.replace(populations=tuple(populations))


@results
def _draws(ranges: _Ranges) -> tuple[Draw, ...]:
    """From a Sobol sequence, with each value at the middle of its stratum."""
    from scipy.stats import qmc  # slow to import, and seldom needed

    count = ranges.count
    sequence = qmc.Sobol(len(ranges.uncertain), rng=ranges.scenario.simulation.seed).random(count)

    def drawn(levels: list[float]) -> Draw:
        scenario = ranges.scenario
        try:
            for uncertain, level in zip(ranges.uncertain, levels, strict=True):
                scenario = uncertain.at_level(scenario, level)
            return Draw(tuple(levels), ranges.resolve(scenario))
        except InputError:
            return Draw(tuple(levels), None)

    return tuple(progress.mapped(((np.floor(sequence * count) + 0.5) / count).tolist(), drawn))
