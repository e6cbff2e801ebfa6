"""Growth and mortality fitted to a sample of aged fish."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rpa_core.estimation.life_history import MAX_AGE, MAX_CV, MAX_LENGTH_MM, LifeHistory, von_bertalanffy
from rpa_core.support.arrays import Flags, Floats, Integers, Result
from rpa_core.support.errors import InputError
from rpa_core.support.messages import numeral, say

MIN_FISH = 10
MAX_FISH = 1_000_000
RESAMPLES = 1_000
# These two bound the work of the bootstrap, whatever the size of the sample.
MAX_BATCHES = 2_000
MAX_AGE_GROUPS = 300
LOG_K = np.linspace(math.log(0.001), math.log(10), 41)  # where the search for k starts


@dataclass(frozen=True)
class Fitted:
    """A fitted value and its 95% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class GrowthFit(Result):
    """A von Bertalanffy curve. The band is the 95% interval of mean length, not of single fish."""

    asymptotic_length_mm: Fitted
    growth_coefficient: Fitted
    hatch_length_mm: Fitted  # the curve at age 0
    t0: Fitted
    fish: int
    band_ages: Floats
    band_low: Floats
    band_high: Floats
    warnings: tuple[str, ...]

    def length_at(self, ages: ArrayLike) -> Floats:
        return von_bertalanffy(
            ages, self.asymptotic_length_mm.value, self.growth_coefficient.value, self.hatch_length_mm.value
        )


@dataclass(frozen=True, eq=False)
class CatchCurve(Result):
    """Mortality from the fall in numbers with age. Each array has a value for every age that has fish."""

    m0: float  # instantaneous mortality at a length of 1 mm
    se: float
    first_age: int
    mean_length_mm: float  # on the growth curve, of the fish that were used
    ages: Integers
    counts: Integers
    used: Flags
    fitted_counts: Floats  # the line, to be drawn where `used`; NaN before `first_age`
    warnings: tuple[str, ...]

    @property
    def cv(self) -> float:
        return self.se / self.m0


def _checked_column(values: ArrayLike, what: str, low: float, high: float, unit: str) -> Floats:
    try:
        column = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(say("Every {what} must be a number, in {unit}.", what=what, unit=unit)) from None
    if column.ndim != 1:
        raise InputError(say("Give one {what} for each fish, in a single column.", what=what))
    if not MIN_FISH <= len(column) <= MAX_FISH:
        raise InputError(
            say(
                "The fit needs from {min_fish} to {max_fish} fish, but there are {number}.",
                min_fish=MIN_FISH,
                max_fish=numeral(MAX_FISH, ","),
                number=numeral(len(column), ","),
            )
        )
    wrong = np.flatnonzero(~((column >= low) & (column <= high)))
    if wrong.size:
        value = column[wrong[0]]
        given = say("missing") if np.isnan(value) else numeral(value, "g")
        raise InputError(
            say(
                "The {what} of fish {number} is {given}, but must be from {low} to {high} {unit}. Correct "
                "it, or remove that fish.",
                what=what,
                number=numeral(wrong[0] + 1, ","),
                given=given,
                low=numeral(low, "g"),
                high=numeral(high, ","),
                unit=unit,
            )
        )
    return column


def _least_squares(ages: Floats, counts: Floats, totals: Floats, hatch: float | None) -> Floats:
    """L∞, k and length at age 0 (rows), for each sample's count and total length at each age.

    Given k the curve is linear in the other two, so only k is searched for, in all the samples at once.
    """
    means = totals / np.maximum(counts, 1)
    fish = counts.sum(axis=1, keepdims=True)
    origin = ages[0] if hatch is None else 0.0

    def solve(log_k: Floats) -> tuple[Floats, Floats, Floats]:
        grown = -np.expm1(-np.exp(log_k)[:, None] * (ages - origin))
        centre, level = np.zeros_like(fish), np.full_like(fish, hatch or 0)
        if hatch is None:
            centre = (counts * grown).sum(axis=1, keepdims=True) / fish
            level = totals.sum(axis=1, keepdims=True) / fish
        x, y = grown - centre, means - level
        gain = (counts * x * y).sum(axis=1) / np.maximum((counts * x * x).sum(axis=1), 1e-20)
        misfit = (counts * (y - gain[:, None] * x) ** 2).sum(axis=1)
        return misfit, level[:, 0] - gain * centre[:, 0], gain

    nearest = np.argmin([solve(np.array([log_k]))[0] for log_k in LOG_K], axis=0)
    log_k, step = LOG_K[nearest], LOG_K[1] - LOG_K[0]
    for _ in range(22):  # each pass halves the bracket around the least misfit
        step /= 2
        slope = solve(log_k + 1e-6)[0] - solve(log_k - 1e-6)[0]
        log_k = np.clip(log_k - step * np.sign(slope), LOG_K[0], LOG_K[-1])
    _, start, gain = solve(log_k)
    k = np.exp(log_k)
    return np.array([start + gain, k, start - gain * np.expm1(np.minimum(k * origin, 100))])


def _resampled(ages: Floats, lengths: Floats, seed: int) -> tuple[Floats, Floats, Floats]:
    """The ages, with the count and total length at each: of the sample (row 0), then of its resamples."""
    distinct, group = np.unique(ages, return_inverse=True)
    groups = min(len(distinct), MAX_AGE_GROUPS)
    batches = min(len(ages), MAX_BATCHES)
    group = group * groups // len(distinct)
    # Random batches of fish are as independent as single fish, and far fewer to resample.
    rng = np.random.default_rng(seed)
    batch = np.empty(len(ages), dtype=int)
    batch[np.lexsort((lengths, ages))] = rng.permutation(len(ages)) % batches  # row order has no effect
    cells = batch * groups + group
    counts = np.bincount(cells, minlength=batches * groups).reshape(batches, groups)
    totals = np.bincount(cells, lengths, batches * groups).reshape(batches, groups)
    times = np.vstack([np.ones(batches), rng.multinomial(batches, np.full(batches, 1 / batches), RESAMPLES)])
    return np.bincount(group, ages) / np.bincount(group), times @ counts, times @ totals


def _check_curve(asymptotic: float, k: float, at_hatch: float, fitted: Floats, rises: bool) -> None:
    """Refuse a best fit that is no growth curve. `fitted` is its length at each fish's age."""
    if not rises or k > 0.99 * math.exp(LOG_K[-1]):
        raise InputError(
            say(
                "Length does not rise with age in these fish, so no growth curve fits. Check the age and "
                "length columns, or add younger fish."
            )
        )
    if at_hatch <= 0:
        raise InputError(
            say(
                "The fitted curve has a length of 0 or less at age 0, so it cannot give first-year "
                "survival. Give a hatch length for the curve to pass through."
            )
        )
    if fitted.max() < asymptotic / 3 or k < 1.01 * math.exp(LOG_K[0]):
        raise InputError(
            say(
                "Length does not level off with age in these fish, so the asymptotic length cannot be "
                "estimated. Add older fish, or enter a published growth curve."
            )
        )


def fit_growth(
    ages: ArrayLike, lengths_mm: ArrayLike, *, hatch_length_mm: float | None = None, seed: int = 1
) -> GrowthFit:
    """Fit L(t) = L∞ − (L∞ − L₀) exp(−kt) by least squares, with intervals from resampling the fish.

    Give an age in years and a total length for each fish. `hatch_length_mm` fixes L₀, which is else fitted.
    """
    age = _checked_column(ages, say("age"), 0, MAX_AGE, say("years"))
    length = _checked_column(lengths_mm, say("length"), 0.01, MAX_LENGTH_MM, "mm")
    hatch = hatch_length_mm
    if len(age) != len(length):
        raise InputError(
            say(
                "There are {age} ages and {length} lengths. Give both for every fish.",
                age=numeral(len(age), ","),
                length=numeral(len(length), ","),
            )
        )
    if hatch is not None and not 0 < hatch < length.mean():
        raise InputError(
            say(
                "Hatch length is {hatch} mm, but must be over 0 and under the mean length of the fish "
                "({mean} mm). Check that both are in mm.",
                hatch=numeral(hatch, "g"),
                mean=numeral(length.mean(), ".4g"),
            )
        )
    unknowns = 3 if hatch is None else 2
    distinct_ages = len(np.unique(age if hatch is None else age[age > 0]))
    if distinct_ages <= unknowns:
        raise InputError(
            say(
                "A growth curve needs fish of at least 4 different ages, or of 3 ages over 0 and a hatch "
                "length. These have {found}.",
                found=distinct_ages,
            )
        )

    group_ages, counts, totals = _resampled(age, length, seed)
    fits = _least_squares(group_ages, counts, totals, hatch)
    asymptotic, k, at_hatch = fits[:, 0].tolist()
    curve = von_bertalanffy(age, asymptotic, k, at_hatch)
    rising = (fits[0] > fits[2]) & (fits[0] > 0)
    _check_curve(asymptotic, k, at_hatch, curve, rises=rising[0] and np.cov(age, length)[0, 1] > 0)
    # A resample that misses too many ages fits many curves equally well.
    usable = rising & ((counts[:, (group_ages > 0) | (hatch is None)] > 0).sum(axis=1) >= unknowns)
    fits = fits[:, usable]
    fits = np.vstack([fits, np.log((fits[0] - fits[2]) / fits[0]) / fits[1]])
    low, high = np.percentile(fits[:, 1:], [2.5, 97.5], axis=1).tolist()
    estimates = [Fitted(*row) for row in zip(fits[:, 0].tolist(), low, high, strict=True)]
    band_ages = np.linspace(0, age.max(), 101)
    band = np.percentile(von_bertalanffy(band_ages[:, None], *fits[:3, 1:]), [2.5, 97.5], axis=1)

    far = np.abs(np.log(length / curve)) > math.log(3)
    off = np.abs(totals[0] / counts[0] / von_bertalanffy(group_ages, asymptotic, k, at_hatch) - 1)
    missed = group_ages[(off > 0.15) & (counts[0] >= 20)]
    warnings = []
    if len(age) < 50 or usable.mean() < 0.975:
        warnings.append(say("With so few fish, or so few at some ages, the intervals are likely too narrow."))
    if curve.max() < 0.8 * asymptotic or high[0] > 1.5 * asymptotic:
        warnings.append(say("The asymptotic length is poorly known, since few fish are near full size."))
    if hatch is None and age.min() > 0:
        warnings.append(
            say(
                "Length at age 0 ({at_hatch} mm) is extrapolated from older fish, and first-year survival "
                "depends on it. Give a hatch length if one is known.",
                at_hatch=numeral(at_hatch, ".3g"),
            )
        )
    if far.any():
        warnings.append(
            say(
                "Fish {number} is over three times, or under a third of, the fitted length for its age "
                "({total} such in all). Check for typing errors.",
                number=int(far.argmax()) + 1,
                total=numeral(far.sum(), ","),
            )
        )
    if missed.size:
        warnings.append(
            say(
                "The curve misses the mean length at age {age} by over 15%. See the plot.",
                age=numeral(missed[0], ".3g"),
            )
        )
    return GrowthFit(
        asymptotic_length_mm=estimates[0],
        growth_coefficient=estimates[1],
        hatch_length_mm=estimates[2],
        t0=estimates[3],
        fish=len(age),
        band_ages=band_ages,
        band_low=band[0],
        band_high=band[1],
        warnings=tuple(warnings),
    )


def _weighted_regression(x: Floats, y: Floats, weights: Floats) -> tuple[Floats, float, float]:
    """A weighted regression: its value at every x, its slope, and the slope's SE."""
    x = x - np.average(x, weights=weights)
    level = np.average(y, weights=weights)
    spread = (weights * x**2).sum()
    slope = float((weights * x * (y - level)).sum() / spread)
    fitted = level + slope * x
    variance = (weights * (y - fitted) ** 2).sum() / (np.count_nonzero(weights) - 2)
    return fitted, slope, math.sqrt(variance / spread)


def fit_catch_curve(ages: ArrayLike, growth: GrowthFit, *, first_age: int | None = None) -> CatchCurve:
    """Fit m0 to the counts from `first_age` on: by default, from the most common age.

    With mortality m0 / L, ln count falls along ln L(t) + kt with a slope of −m0 / (k L∞).
    """
    age = _checked_column(ages, say("age"), 0, MAX_AGE, say("years"))
    years, year, counts = np.unique(age.astype(int), return_inverse=True, return_counts=True)
    peak = int(years[counts.argmax()])
    first = peak if first_age is None else first_age
    mean_ages = np.bincount(year, age) / counts
    k = growth.growth_coefficient.value
    lengths = growth.length_at(mean_ages)
    scaled, caught = np.log(lengths) + k * mean_ages, years >= first

    # The second fit is weighted by the first one's log counts (Maceina and Bettoli 1998).
    fitted: Floats = np.ones(len(years))
    for _ in range(2):
        weights = np.where(caught & (fitted > 1e-9), fitted, 0)
        used = weights > 0
        if used.sum() < 3:
            raise InputError(
                say(
                    "A catch curve needs at least 3 well-sampled ages from age {first} on, but there are "
                    "{total}. Add fish, start at a younger age, or enter adult mortality yourself.",
                    first=first,
                    total=int(used.sum()),
                )
            )
        fitted, slope, se = _weighted_regression(scaled, np.log(counts), weights)
        if slope > -max(se / MAX_CV, 1e-9):
            raise InputError(
                say(
                    "The number of fish does not fall with age from age {first} on, so it gives no "
                    "mortality. Start at the first age that the gear catches fully, or enter adult "
                    "mortality yourself.",
                    first=first,
                )
            )

    gaps = int(years[used][-1]) - first + 1 - used.sum()
    warnings = []
    if counts[used].sum() < 100 or used.sum() < 5:
        warnings.append(
            say(
                "Mortality is rough: it rests on only {used} fish of {total} ages.",
                used=numeral(counts[used].sum(), ","),
                total=int(used.sum()),
            )
        )
    if se > -slope / 2:
        warnings.append(say("The SE of mortality is over half its value: the counts barely show a decline."))
    if first < peak:
        warnings.append(
            say(
                "The curve starts before the most common age ({peak}). If the gear misses young fish, "
                "mortality comes out too low.",
                peak=peak,
            )
        )
    if gaps:
        warnings.append(
            say("Ages with no fish ({gaps} of them) are left out, which tends to lower mortality.", gaps=gaps)
        )
    scale = k * growth.asymptotic_length_mm.value
    return CatchCurve(
        m0=-slope * scale,
        se=se * scale,
        first_age=first,
        mean_length_mm=float(np.average(lengths[used], weights=counts[used])),
        ages=years,
        counts=counts,
        used=used,
        fitted_counts=np.exp(np.where(caught, fitted, np.nan)),
        warnings=tuple(warnings),
    )


def with_fits(history: LifeHistory, growth: GrowthFit, catch: CatchCurve) -> LifeHistory:
    """The life history with fitted growth and mortality, and a maximum age no less than the oldest fish's."""
    return history.replace(
        asymptotic_length_mm=growth.asymptotic_length_mm.value,
        growth_coefficient=growth.growth_coefficient.value,
        hatch_length_mm=growth.hatch_length_mm.value,
        adult_mortality=catch.m0 / catch.mean_length_mm,
        adult_length_mm=catch.mean_length_mm,
        mortality_cv=catch.cv,
        maximum_age=max(history.maximum_age, int(catch.ages[-1])),
    )
