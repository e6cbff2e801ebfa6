"""A population's trend from survey counts, by restricted likelihood (Humbert et al. 2009).

ln count = x + Normal(0, τ²), and x gains Normal(μ, σ²) a year. Differences of ln counts over gaps dt then
have mean μ dt, variance σ² dt + 2τ², and covariance -τ² between neighbours.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.optimize import minimize_scalar

from rpa_core.support import progress
from rpa_core.support.arrays import Floats, Result
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_YEARS
from rpa_core.support.messages import listed, numeral, say

FEWEST_COUNTS = 5
_MOST_TURNS = 30  # years that are tried as a turning point
_LEAST_CHANGE = 0.03  # in μ; a smaller one is not worth a warning, however sure it is
# Yearly censuses miss dips between them, as if the threshold were this many SDs lower (Siegmund 1979).
_SIEGMUND_SHIFT = 0.5826


@dataclass(frozen=True, eq=False)
class Trend(Result):
    years: Floats
    counts: Floats
    log_growth: float  # μ
    log_growth_se: float
    process_variance: float  # σ²: real ups and downs
    counting_variance: float  # τ²
    last_size: float  # the last count, with its counting error taken out

    @property
    def pairs(self) -> tuple[tuple[float, float], ...]:
        return tuple(zip(self.years.tolist(), self.counts.tolist(), strict=True))

    @property
    def growth(self) -> float:
        return math.exp(self.log_growth)

    @property
    def freedom(self) -> int:
        """The degrees of freedom of μ."""
        return len(self.years) - 2

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% interval of the growth rate."""
        half = float(special.stdtrit(self.freedom, 0.975)) * self.log_growth_se
        return math.exp(self.log_growth - half), math.exp(self.log_growth + half)

    def chance_of_fall(self, share: float, years: float) -> float:
        """The chance that the trend takes more than this share of the population in so many years."""
        margin = math.log1p(-share) / years - self.log_growth
        return float(special.stdtr(self.freedom, margin / max(self.log_growth_se, 1e-12)))

    def extinction_risk(
        self, start: float, threshold: float, years: float, with_error: bool = False
    ) -> float:
        """The chance of falling from `start` to `threshold`, by μ and σ² alone (Dennis et al. 1991).

        With d the distance in logs, it is Φ((−d − μt) / σ√t) + exp(−2μd / σ²) Φ((−d + μt) / σ√t).
        `with_error` averages that over the error of μ.
        """
        if threshold <= 0 or start <= threshold:
            return float(start <= threshold)
        errors = (
            special.stdtrit(self.freedom, (np.arange(2_000) + 0.5) / 2_000) if with_error else np.zeros(1)
        )
        drift, variance = self.log_growth + self.log_growth_se * errors, max(self.process_variance, 1e-12)
        distance = math.log(start / threshold) + _SIEGMUND_SHIFT * math.sqrt(variance)
        spread = math.sqrt(variance * years)
        log_reflected = (
            special.log_ndtr((drift * years - distance) / spread) - 2 * drift * distance / variance
        )
        risks = special.ndtr((-distance - drift * years) / spread) + np.exp(np.minimum(log_reflected, 0))
        return float(np.minimum(risks, 1).mean())

    @property
    def odd_years(self) -> list[float]:
        """The years whose count is about ten times above or below both its neighbours."""
        steps = np.diff(np.log10(self.counts))
        is_odd = (steps[:-1] * steps[1:] < 0) & (np.minimum(abs(steps[:-1]), abs(steps[1:])) > 0.9)
        return list(self.years[1:-1][is_odd].tolist())

    def since(self, year: float) -> "Trend":
        """The trend of the counts from this year on."""
        return fit_trend(tuple(pair for pair in self.pairs if pair[0] >= year))

    def line(self, growth: float) -> Floats:
        """Counts at this growth rate in each year, through the middle of the real ones."""
        return np.asarray(
            np.exp(np.log(self.counts).mean() + math.log(growth) * (self.years - self.years.mean()))
        )


def _checked(counts: Sequence[tuple[float, float]]) -> tuple[Floats, Floats]:
    if not FEWEST_COUNTS <= len(counts) <= MAX_YEARS:
        problem = say(
            "A trend needs counts from {fewest} to {most} years, and there are {count}. With fewer, type the "
            "trend that you believe, as a range.",
            fewest=FEWEST_COUNTS,
            most=MAX_YEARS,
            count=len(counts),
        )
        raise InputError(problem, "counts")
    years, values = np.array(sorted(counts), float).T
    if repeated := years[1:][np.diff(years) < 1e-3].tolist():
        year = numeral(repeated[0], "g")
        raise InputError(
            say("The year {year} has more than one count. Give one a year.", year=year), "counts"
        )
    if not (np.isfinite(values).all() and np.abs(years).max() < 1e5):
        raise InputError(say("Each row needs a year, such as 2019, and a count."), "counts")
    if zero_years := listed(numeral(year, "g") for year in years[values <= 0].tolist()):
        raise InputError(
            say("The count for {years} is 0 or less, which has no logarithm.", years=zero_years), "counts"
        )
    return years, values


def _covariance(gaps: Floats, counting_share: float) -> Floats:
    """The covariance of the changes in ln counts, in units of σ² + τ², of which τ² is this share."""
    neighbours = 2 * np.eye(len(gaps)) - np.eye(len(gaps), k=1) - np.eye(len(gaps), k=-1)
    return (1 - counting_share) * np.diag(gaps) + counting_share * neighbours


@results
def fit_trend(counts: tuple[tuple[float, float], ...]) -> Trend:
    """The trend of (year, count) pairs. It needs 5 or more counts over 0; gaps between years are fine."""
    years, values = _checked(counts)
    gaps, changes = np.diff(years), np.diff(np.log(values))

    def fitted(counting_share: float) -> tuple[float, float, float, float, Floats]:
        """With τ² this share of σ² + τ²: deviance, μ, its variance, σ² + τ², and weighted residuals."""
        progress.still_working()
        shape = _covariance(gaps, counting_share)
        weighted_gaps, weighted_changes = np.linalg.solve(shape, np.column_stack([gaps, changes])).T
        information = gaps @ weighted_gaps
        mean = gaps @ weighted_changes / information
        residuals = weighted_changes - mean * weighted_gaps
        variance = max((changes - mean * gaps) @ residuals / (len(gaps) - 1), 1e-24)
        deviance = (len(gaps) - 1) * math.log(variance) + np.linalg.slogdet(shape)[1] + math.log(information)
        return float(deviance), float(mean), float(variance / information), float(variance), residuals

    # The likelihood can have two peaks, so the search starts from the best of a grid.
    grid = np.linspace(0, 1, 41)
    start = min(grid.tolist(), key=lambda share: fitted(share)[0])
    bounds = max(start - grid[1], 0), min(start + grid[1], 1)
    near = minimize_scalar(
        lambda share: fitted(share)[0], bounds=bounds, method="bounded", options={"xatol": 1e-9}
    )
    share = min((start, float(near.x)), key=lambda share: fitted(share)[0])
    _, mean, mean_variance, variance, residuals = fitted(share)
    if not (abs(mean) < math.log(100) and mean_variance <= 4):
        problem = say("These counts change too wildly to give a trend. Check the years and the counts.")
        raise InputError(problem, "counts")
    last_size = float(values[-1] * math.exp(-share * residuals[-1]))
    return Trend(
        years, values, mean, math.sqrt(mean_variance), (1 - share) * variance, share * variance, last_size
    )


def _turn_p_values(trend: Trend, turns: list[int]) -> Floats:
    """For each turn (the index of a count), the p-value of μ being the same before and after it.

    The same model is fitted with a second μ. Short series cannot tell counting error from real change, so
    of the counting shares that the restricted likelihood allows, the one with the largest p-value is taken.
    """
    gaps, changes = np.diff(trend.years), np.diff(np.log(trend.counts))
    columns = np.column_stack([changes, gaps, *(gaps * (np.arange(len(gaps)) >= turn) for turn in turns)])
    freedom, fits = len(gaps) - 2, []
    for share in np.linspace(0, 1, 21).tolist():
        progress.still_working()
        shape = _covariance(gaps, share)
        products = columns.T @ np.linalg.solve(shape, columns)
        left = products - np.outer(products[1], products[1]) / products[1, 1]  # once the first μ is fitted
        information = np.diag(left)[2:]
        explained = left[0, 2:] ** 2 / information
        variance = np.maximum(left[0, 0] - explained, 1e-24) / freedom
        deviance = (
            freedom * np.log(variance) + np.linalg.slogdet(shape)[1] + np.log(products[1, 1] * information)
        )
        fits.append((deviance, np.sqrt(explained / variance)))
    deviances, scores = np.swapaxes(fits, 0, 1)
    is_plausible = deviances <= deviances.min(axis=0) + 3.84  # χ² at 95%
    return np.asarray(2 * special.stdtr(freedom, -np.where(is_plausible, scores, np.inf).min(axis=0)))


def _trend_if_different(trend: Trend, turn: int) -> Trend | None:
    with suppress(InputError):  # too wild to have a trend of its own
        later = trend.since(trend.years[turn])
        return later if abs(later.log_growth - trend.log_growth) > _LEAST_CHANGE else None
    return None


@results
def after_a_turn(counts: tuple[tuple[float, float], ...]) -> Trend | None:
    """The trend since a turning point, if a single trend clearly doesn't fit. Otherwise None."""
    trend = fit_trend(counts)
    turns = list(range(3, len(counts) - FEWEST_COUNTS + 1, math.ceil(len(counts) / _MOST_TURNS)))
    if not turns or (p_values := _turn_p_values(trend, turns)).min() > 0.05 / len(turns):
        return None
    turn, logs = turns[int(p_values.argmin())], np.log(trend.counts)
    rise, fall = logs[turn] - logs[0], logs[turn] - logs[-1]
    if rise * fall > 0:  # a boom and a fall turn at the peak, and a fall and a recovery at the trough
        turn = min(int((np.sign(rise) * logs).argmax()), len(counts) - FEWEST_COUNTS)
    return _trend_if_different(trend, turn)


@results
def recent_disagreement(counts: tuple[tuple[float, float], ...], years: float) -> Trend | None:
    """The trend of the last so many years, where it differs from that of the earlier ones. Otherwise None."""
    trend = fit_trend(counts)
    turn = int(np.searchsorted(trend.years, trend.years[-1] - years))
    is_split = 2 <= turn <= len(counts) - FEWEST_COUNTS
    return _trend_if_different(trend, turn) if is_split and _turn_p_values(trend, [turn])[0] < 0.025 else None
