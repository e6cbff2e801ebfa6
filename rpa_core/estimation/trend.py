"""A population's trend from survey counts, by restricted likelihood (Humbert et al. 2009).

ln count = x + Normal(0, τ²), and x gains Normal(μ, σ²) a year. Differences of ln counts over gaps dt then
have mean μ dt, variance σ² dt + 2τ², and covariance -τ² between neighbours.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.optimize import minimize_scalar

from rpa_core.support import progress
from rpa_core.support.arrays import Floats, Result
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_YEARS
from rpa_core.support.messages import listed

FEWEST_COUNTS = 5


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
    def growth(self) -> float:
        return math.exp(self.log_growth)

    @property
    def freedom(self) -> int:
        """The degrees of freedom of μ."""
        return len(self.years) - 2

    @property
    def interval(self) -> tuple[float, float]:
        """95%, of the growth rate."""
        half = float(special.stdtrit(self.freedom, 0.975)) * self.log_growth_se
        return math.exp(self.log_growth - half), math.exp(self.log_growth + half)

    def chance_of_fall(self, share: float, years: float) -> float:
        """That the trend takes more than this share of the population in so many years."""
        margin = math.log1p(-share) / years - self.log_growth
        return float(special.stdtr(self.freedom, margin / max(self.log_growth_se, 1e-12)))

    def line(self, growth: float) -> Floats:
        """Counts at this growth rate in each year, through the middle of the real ones."""
        return np.asarray(
            np.exp(np.log(self.counts).mean() + math.log(growth) * (self.years - self.years.mean()))
        )


def _checked(counts: Sequence[tuple[float, float]]) -> tuple[Floats, Floats]:
    if not FEWEST_COUNTS <= len(counts) <= MAX_YEARS:
        raise InputError(
            f"A trend needs counts from {FEWEST_COUNTS} to {MAX_YEARS:,} years, and there are "
            f"{len(counts):,}. With fewer, type the trend that you believe, as a range.",
            "counts",
        )
    years, values = np.array(sorted(counts), float).T
    if repeated := years[1:][np.diff(years) < 1e-3].tolist():
        raise InputError(
            f"The year {repeated[0]:g} has more than one count. Give one a year: their mean or their sum.",
            "counts",
        )
    if not (np.isfinite(values).all() and np.abs(years).max() < 1e5):
        raise InputError("Each row needs a year, such as 2019, and a count.", "counts")
    if none := years[values <= 0].tolist():
        raise InputError(
            f"The count for {listed(f'{year:g}' for year in none)} is 0 or less, which has no logarithm. "
            "Leave the year out if there was no survey. If none were found, this method does not suit the "
            "series.",
            "counts",
        )
    return years, values


@results
def fit_trend(counts: tuple[tuple[float, float], ...]) -> Trend:
    """From pairs of a year and its count."""
    years, values = _checked(counts)
    gaps, changes = np.diff(years), np.diff(np.log(values))
    neighbours = 2 * np.eye(len(gaps)) - np.eye(len(gaps), k=1) - np.eye(len(gaps), k=-1)

    def fitted(counting_share: float) -> tuple[float, float, float, float, Floats]:
        """With τ² this share of σ² + τ²: deviance, μ, its variance, σ² + τ², and weighted residuals."""
        progress.still_working()
        shape = (1 - counting_share) * np.diag(gaps) + counting_share * neighbours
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
        raise InputError(
            "These counts change too wildly to give a trend. Check the years and the counts.", "counts"
        )
    last_size = float(values[-1] * math.exp(-share * residuals[-1]))
    return Trend(
        years, values, mean, math.sqrt(mean_variance), (1 - share) * variance, share * variance, last_size
    )
