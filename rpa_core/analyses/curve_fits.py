"""Curves fitted to simulated extinction risk, and the cost-benefit MVP (DFO Res. Doc. 2013/013)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rpa_core.simulation.outcome import Z_95
from rpa_core.support.arrays import Floats

CEILING = 0.1  # the most risk that is acceptable: COSEWIC's criterion E for Threatened


@dataclass(frozen=True)
class PowerFit:
    """risk = a × adults^-b"""

    log_a: float
    b: float
    adults_range: tuple[float, float]  # over which it was fitted
    worst_ratio: float  # the largest factor by which it misses the simulated risk, beyond sampling error

    @property
    def a(self) -> float:
        return math.exp(self.log_a) if self.log_a < 700 else math.inf

    def probability(self, adults: Floats) -> Floats:
        return np.exp(self.log_a - self.b * np.log(adults))


@dataclass(frozen=True)
class LogisticFit:
    """risk = 1 / (1 + exp(-(intercept + slope × log10 adults)))"""

    intercept: float
    slope: float
    covariance: tuple[float, float, float]  # of the intercept, of the two, and of the slope

    def probability(self, adults: Floats) -> Floats:
        return special.expit(self.intercept + self.slope * np.log10(adults))

    def adults_for(self, risk: float) -> float:
        return float(10 ** min((special.logit(risk) - self.intercept) / self.slope, 300))

    def interval_for(self, risk: float) -> tuple[float, float]:
        """The 95% interval of `adults_for`, by the delta method."""
        adults = self.adults_for(risk)
        x = math.log10(max(adults, 1e-300))
        variance = self.covariance[0] + 2 * x * self.covariance[1] + x**2 * self.covariance[2]
        factor = 10 ** min(Z_95 * math.sqrt(max(variance, 0)) / -self.slope, 8)
        return adults / factor, adults * factor


def power_line(adults: Floats, risks: Floats) -> tuple[Floats, Floats]:
    """ln a and b by least squares on the logarithms, for each row of risks."""
    x, y = np.log(adults), np.log(risks)
    b = -(y @ (x - x.mean())) / ((x - x.mean()) ** 2).sum()
    return y.mean(axis=-1) + b * x.mean(), b


def cost_benefit_mvp(log_a: Floats | float, b: Floats | float, floor: float) -> Floats:
    """Where the power curve's slope equals that of its chord between a risk of 10% and `floor`."""
    log_span = math.log(CEILING / floor) / b  # ln of the ratio of the chord's two sizes
    log_width = log_span + np.log(-np.expm1(-log_span))
    log_past_ceiling = (np.log(b * CEILING / (CEILING - floor)) + log_width) / (b + 1)
    return np.asarray(np.exp(np.minimum((log_a - math.log(CEILING)) / b + log_past_ceiling, 700)))


def fit_logistic(adults: Floats, risks: Floats, runs: float) -> LogisticFit | None:
    """Binomial regression on log10 adults, with `runs` at each size. None for a bare step."""
    if len(np.unique(risks[(risks > 0) & (risks < 1)])) < 2:
        return None
    x = np.log10(adults)
    design = np.column_stack([np.ones_like(x), x - x.mean()])
    fit = np.zeros(2)
    for _ in range(100):
        fitted = special.expit(design @ fit)
        information = design.T @ (design * (fitted * (1 - fitted))[:, None])
        step = np.linalg.lstsq(information, design.T @ (risks - fitted))[0]
        fit += step
        if np.abs(step).max() < 1e-9:
            uncentred = np.array([[1, -x.mean()], [0, 1]])
            intercept, slope = uncentred @ fit
            spread = uncentred @ np.linalg.pinv(information * runs) @ uncentred.T
            covariance = float(spread[0, 0]), float(spread[0, 1]), float(spread[1, 1])
            return LogisticFit(float(intercept), float(slope), covariance) if slope < 0 else None
    return None
