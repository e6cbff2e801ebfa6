"""Catastrophes. Each multiplies every class alike, so it can be laid over paths already projected."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from rpa_core.simulation.draws import CATASTROPHES, SAMPLE, generator
from rpa_core.support.arrays import Floats, Integers, read_only
from rpa_core.support.limits import MAX_YEARS

_POOL = 200_000
_DIE_OFF_BETA = (
    0.762,
    1.5,
)  # of the part past 50%; fitted to Reed et al. (2003) by van der Lee and Koops (2021)


@dataclass(frozen=True)
class Catastrophes:
    yearly_chance: float = 0.0
    die_off: float | None = 0.5  # None: drawn

    def log_survival(self, seed: int, block: int, runs: int, years: int) -> list[Floats]:
        """For each year, ln of the share of each run that catastrophe spares."""
        shocks = _shocks(self, seed)
        offsets = generator(seed, CATASTROPHES, 1, block).integers(_POOL, size=MAX_YEARS)[:years]
        return [shocks[offset : offset + runs] for offset in offsets.tolist()]


def yearly_chance(per_generation: float, generation_time: float) -> float:
    return float(1 - (1 - per_generation) ** (1 / generation_time))


@lru_cache(maxsize=8)
def _order(seed: int) -> Integers:
    return read_only(generator(seed, CATASTROPHES, 0, 0).permutation(_POOL))


@lru_cache(maxsize=32)
def _shocks(catastrophes: Catastrophes, seed: int) -> Floats:
    """A ring of years with exactly the right share struck. A higher chance only adds or deepens blows."""
    struck = _order(seed)[: round(catastrophes.yearly_chance * _POOL)]
    shocks = np.zeros(_POOL, np.float32)
    if catastrophes.die_off is None:
        levels = (np.arange(len(struck)) + 0.5) / max(len(struck), 1)
        shocks[struck] = np.log(0.5 * special.betaincinv(*_DIE_OFF_BETA[::-1], levels))
    else:
        shocks[struck] = math.log1p(-catastrophes.die_off)
    return read_only(np.concatenate([shocks, shocks[:SAMPLE]]))
