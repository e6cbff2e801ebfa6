"""Drawn vital rates.

Each rate has a fixed row of stratified normal scores, shuffled by the seed. A change to a rate moves its
draws smoothly and leaves the others alone, so comparisons are paired; and the draws have the stated mean
almost exactly, which matters since a drift of 0.1% a year moves the MVP by several per cent.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy import special

from rpa_core.model.life_cycle import LifeCycle, VitalRate
from rpa_core.support.arrays import Floats, Integers, Result, read_only
from rpa_core.support.caches import pools

SAMPLE = 5_000  # matrices behind stochastic elasticities and calibration; the first of the pool
POOL = 100_000  # matrices that projections draw from
# Large models get a smaller pool, to stay in the processor's cache; very large ones a smaller sample too.
_POOL_VALUES, _SAMPLE_VALUES = 750_000, 10_000_000
_WIDEST_BETA = 0.99  # of the largest SD that a beta with a given mean can have
_GRID = np.linspace(-6, 6, 2049)

RATES, YEARS, CATASTROPHES, INDIVIDUALS, BOOTSTRAP, HABITAT = range(6)


def generator(seed: int, stream: int, *place: int) -> np.random.Generator:
    """Independent random numbers for one purpose."""
    return np.random.default_rng([seed, stream, *place])


@dataclass(frozen=True, eq=False)
class Draws(Result):
    """Drawn years, on the last axis."""

    rates: Floats
    year: Integers | None  # which matrix of a set
    # Where first-year mortality is normal: the year's over the usual, which scales that of crowding too.
    mortality_factor: Floats | None = None

    def terms(self, cycle: LifeCycle, out: Floats | None = None) -> Floats:
        return cycle.terms.values(self.rates, self.year, out)


def _set_size(cycle: LifeCycle) -> int:
    return 1 if cycle.terms.yearly is None else cycle.terms.yearly.shape[1]


def pool_sizes(cycle: LifeCycle) -> tuple[int, int]:
    """The sizes of sample and pool: multiples of a set's size, to keep its years equally likely."""
    years = _set_size(cycle)
    sample_size = max(200, min(SAMPLE, _SAMPLE_VALUES // len(cycle.terms.row)))
    pool_size = max(sample_size, min(POOL, _POOL_VALUES // len(cycle.terms.row)))
    return sample_size // years * years, pool_size // years * years


def _strata(size: int) -> Floats:
    scores = special.ndtri((np.arange(size) + 0.5) / size)
    return (scores / scores.std() if size > 1 else scores).astype(np.float32)


@pools
def _scores(rows: int, size: int, seed: int, part: int) -> Floats:
    strata = _strata(size) if size else np.empty(0, np.float32)
    return read_only(np.array([generator(seed, RATES, part, row).permutation(strata) for row in range(rows)]))


def _draw(cycle: LifeCycle, size: int, seed: int, part: int) -> Draws:
    scores = list(_scores(len(cycle.rates), size, seed, part))
    if rho := cycle.correlation:
        # A chain in which each class inherits from the one before gives ρ^|i-j|.
        chain = _later_survival(cycle)
        for earlier, later in pairwise(chain):
            inherited, own = scores[earlier], scores[later]
            scores[later] = inherited if rho == 1 else rho * inherited + math.sqrt(1 - rho**2) * own
    if cycle.first_year_shared and cycle.first_year and (chain := _later_survival(cycle)):
        scores[cycle.first_year[0]] = scores[chain[0]]
    year = None
    if cycle.terms.yearly is not None:
        year = generator(seed, YEARS, part, 0, 0).permutation(np.arange(size) % _set_size(cycle))
    rates = np.empty((len(scores), size), np.float32)
    alike = dict[object, Floats]()  # ages with the same rate and the same scores have the same draws
    for row, rate, score in zip(rates, cycle.rates, scores, strict=True):
        key = rate.mean, rate.cv, rate.distribution, rate.is_probability, rate.yearly, id(score)
        if key in alike:
            row[:] = alike[key]
            continue
        row[:] = rate.mean * np.array(rate.yearly)[year] if rate.yearly else quantiles(rate, score)
        if rate.is_probability and not rate.yearly:
            np.minimum(row, max(1, rate.mean), out=row)
        alike[key] = row
    if cycle.draws_first_year_mortality:
        first_year = cycle.first_year[0]
        return Draws(rates, year, _mortality_factor(cycle.rates[first_year], scores[first_year]))
    return Draws(rates, year)


def _later_survival(cycle: LifeCycle) -> list[int]:
    return [index for index in cycle.members("survival") if index not in cycle.first_year]


def _mortality_factor(rate: VitalRate, scores: Floats) -> Floats:
    """A year's mortality over the usual. High scores are good years, as they are for every rate."""
    return np.maximum(1 - rate.cv * scores, 0)


def sample(cycle: LifeCycle, seed: int) -> Draws:
    """The matrices behind stochastic elasticities and calibration."""
    return _draw(cycle, pool_sizes(cycle)[0], seed, 0)


def distinct_sample(cycle: LifeCycle, seed: int) -> Draws:
    """`sample`, with each matrix just once where there are only a few."""
    drawn = sample(cycle, seed)
    if any(rate.cv and not rate.yearly for rate in cycle.rates):
        return drawn
    first = [0] if drawn.year is None else np.unique(drawn.year, return_index=True)[1]
    return Draws(drawn.rates[:, first], None if drawn.year is None else drawn.year[first])


@pools
def pool(cycle: LifeCycle, seed: int) -> Floats:
    """Terms × drawn years, with a last row for the first year's mortality factor where that is drawn.

    The sample stands first and again last, so that a slice can wrap round.
    """
    sample_size, pool_size = pool_sizes(cycle)
    terms = len(cycle.terms.row)
    drawn = np.empty((terms + cycle.draws_first_year_mortality, pool_size + sample_size), np.float32)
    for part, draws in (
        (drawn[:, :sample_size], sample(cycle, seed)),
        (drawn[:, sample_size:pool_size], _draw(cycle, pool_size - sample_size, seed, 1)),
    ):
        draws.terms(cycle, part[:terms])
        if draws.mortality_factor is not None:
            part[terms] = draws.mortality_factor
    drawn[:, pool_size:] = drawn[:, :sample_size]
    return read_only(drawn)


def too_wide(rate: VitalRate) -> bool:
    """Whether changes have asked for more spread than the rate's distribution can have."""
    if rate.distribution == "uniform":
        half = math.sqrt(3) * rate.cv * rate.mean
        return half > min(rate.mean, 1 - rate.mean if rate.is_probability else math.inf) + 1e-9
    is_beta = rate.distribution == "beta" and rate.is_probability
    return is_beta and rate.cv > 0 and rate.cv**2 * rate.mean > _WIDEST_BETA**2 * (1 - rate.mean)


def quantiles(rate: VitalRate, scores: Floats) -> Floats | float:
    """The rate's value at each normal score."""
    if not rate.cv or not rate.mean:
        return rate.mean
    if rate.distribution == "normal-mortality":  # the stated survival is the median
        if rate.mean >= 1:
            return rate.mean
        return np.asarray(np.exp(math.log(rate.mean) * _mortality_factor(rate, scores)))
    if rate.distribution == "lognormal-median":  # and so is the stated value here
        return np.asarray(rate.mean * np.exp(math.sqrt(math.log1p(rate.cv**2)) * scores))
    if rate.distribution == "lognormal" or (rate.distribution != "uniform" and not rate.is_probability):
        variance = math.log1p(rate.cv**2)
        return np.exp(math.sqrt(variance) * scores + (math.log(rate.mean) - variance / 2))
    # Inverse distribution functions are slow, so they are tabulated and interpolated.
    table = _tabulated(rate.distribution, rate.mean, rate.cv, rate.is_probability)
    position = (np.clip(scores, -5.99, 5.99) + 6) * ((len(_GRID) - 1) / 12)
    below = position.astype(np.intp)
    low = table[below]
    return np.asarray(low + (table[below + 1] - low) * (position - np.floor(position)))


@lru_cache(maxsize=2_000)
def _tabulated(distribution: str, mean: float, cv: float, is_probability: bool) -> Floats:
    levels = special.ndtr(_GRID)
    if is_probability and mean >= 1:
        values = np.full_like(levels, mean)
    elif distribution == "uniform":
        half = min(math.sqrt(3) * cv * mean, mean, 1 - mean if is_probability else math.inf)
        values = mean + half * (2 * levels - 1)
    elif cv < 1e-3 or mean < 1e-20:
        # The inverse beta and gamma are inaccurate here, where both are all but normal.
        spread = cv * (abs(math.log(mean)) if distribution == "mortality" else 1)
        values = mean + _GRID * min(spread * mean, (1 - mean) / 6)
    elif distribution == "beta":
        total = max((1 - mean) / (mean * cv**2), _WIDEST_BETA**-2) - 1
        values = special.betaincinv(mean * total, (1 - mean) * total, levels)
    else:  # gamma mortality M, whose scale makes the mean of exp(-M) the stated survival
        scale = math.expm1(min(-math.log(mean) * cv**2, 600))
        values = np.exp(-scale * special.gammainccinv(cv**-2, levels))
    return read_only(values.astype(np.float32))
