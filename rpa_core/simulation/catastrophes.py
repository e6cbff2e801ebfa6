"""Catastrophes: sudden die-offs that kill the same share of every class."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from rpa_core.scenario.risk_settings import Risk
from rpa_core.simulation.draws import CATASTROPHES, SAMPLE, generator
from rpa_core.support.arrays import Floats, Integers, read_only
from rpa_core.support.limits import MAX_YEARS

_POOL = 200_000
# Of the part past 50%; fitted to Reed et al. (2003) by van der Lee and Koops (2021).
_DIE_OFF_BETA = 0.762, 1.5
_LEVELS = np.linspace(0, 1, 2_001) ** 3  # closest where the die-offs are worst


class Strikes(NamedTuple):
    """One year's catastrophes."""

    runs: Integers
    spared: Floats  # the share of each run's animals that survive


@dataclass(frozen=True)
class Catastrophes:
    yearly_chance: float = 0.0
    die_off: float | None = 0.5  # None: drawn
    in_place: bool = False  # of the year's survival and births, rather than after them

    def growth_between(self, trend: float) -> float:
        """The long-run growth rate without catastrophes that gives this one with them."""
        chance = self.yearly_chance
        if self.die_off is None:  # the mean of the logarithm of a beta
            first, second = _DIE_OFF_BETA
            log_spared = math.log(0.5) + float(special.digamma(second) - special.digamma(first + second))
        else:
            log_spared = math.log1p(-self.die_off)
        ordinary_years = 1 - chance if self.in_place else 1
        return math.exp(min((math.log(trend) - chance * log_spared) / ordinary_years, 50))

    def log_survival(self, seed: int, block: int, runs: int, years: int, stream: int = 0) -> list[Floats]:
        """For each year, ln of the share of each run that catastrophe spares."""
        shocks = _shocks(self.yearly_chance, self.die_off, seed)
        return [shocks[offset : offset + runs] for offset in _offsets(seed, block, years, stream).tolist()]

    def strikes(self, seed: int, block: int, runs: int, years: int, stream: int = 0) -> Iterator[Strikes]:
        """The same years, with only the runs that are struck."""
        struck, spared = _strikes(self.yearly_chance, self.die_off, seed)
        offsets = _offsets(seed, block, years, stream)
        firsts, ends = np.searchsorted(struck, [offsets, offsets + runs]).tolist()
        for offset, first, end in zip(offsets.tolist(), firsts, ends, strict=True):
            yield Strikes(struck[first:end] - offset, spared[first:end])


def _offsets(seed: int, block: int, years: int, stream: int) -> Integers:
    """Where each year's runs start in the ring."""
    return generator(seed, CATASTROPHES, 1 + stream, block).integers(_POOL, size=MAX_YEARS)[:years]


def catastrophes_of(risk: Risk, generation_time: float) -> Catastrophes:
    """From the chance P per generation G: 1 - (1 - P)^(1/G) a year in the papers, and P / G today."""
    die_off = None if risk.drawn_die_off else risk.die_off
    if risk.catastrophe_rule == "instead" and die_off != 0:
        return Catastrophes(min(risk.catastrophe / generation_time, 0.99), die_off, in_place=True)
    return Catastrophes(float(1 - (1 - risk.catastrophe) ** (1 / generation_time)), die_off)


@cache
def _spared_at_levels() -> Floats:
    return read_only(0.5 * special.betaincinv(*_DIE_OFF_BETA[::-1], _LEVELS))


@lru_cache(maxsize=8)
def _order(seed: int) -> Integers:
    return read_only(generator(seed, CATASTROPHES, 0, 0).permutation(_POOL))


@lru_cache(maxsize=32)
def _shocks(chance: float, die_off: float | None, seed: int) -> Floats:
    """ln survival in a ring of years, an exact share of them struck. A higher chance only lowers it."""
    struck = _order(seed)[: round(chance * _POOL)]
    shocks = np.zeros(_POOL, np.float32)
    if die_off is None:
        levels = (np.arange(len(struck)) + 0.5) / max(len(struck), 1)
        shocks[struck] = np.log(np.interp(levels, _LEVELS, _spared_at_levels()))
    else:
        shocks[struck] = math.log1p(-die_off)
    return read_only(np.concatenate([shocks, shocks[:SAMPLE]]))


@lru_cache(maxsize=32)
def _strikes(chance: float, die_off: float | None, seed: int) -> Strikes:
    shocks = _shocks(chance, die_off, seed)
    struck = np.flatnonzero(shocks != 0)
    return Strikes(read_only(struck), read_only(np.exp(shocks[struck])))
