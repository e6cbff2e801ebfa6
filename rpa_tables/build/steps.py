"""A matrix whose step is not a year, as one whose step is."""

import math

import numpy as np

from rpa_core.support.arrays import Floats


def growth_of(matrix: Floats) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def yearly_share(growth: float, years: float) -> float:
    """c, such that 1 + c (λ − 1) is the yearly growth that gives λ over these years."""
    return 1 / years if abs(growth - 1) < 1e-9 else float((growth ** (1 / years) - 1) / (growth - 1))


def yearly(whole: Floats, births: Floats, step: float) -> tuple[Floats, Floats]:
    """The yearly matrix and its births. Its λ is that of `whole` to the power 1 / step.

    Short steps are multiplied together. A step of several years is slowed down: A becomes I + c (A − I),
    which keeps the stable structure, the reproductive values and the daughters in a lifetime as they were.
    """
    times = math.ceil(1 / step - 1e-3)
    with np.errstate(over="ignore", invalid="ignore"):  # the model refuses what is too large
        whole, survival = (np.linalg.matrix_power(matrix, times) for matrix in (whole, whole - births))
    if not np.isfinite(whole).all() or times * step < 1 + 1e-3:
        return whole, whole - survival
    share = yearly_share(growth_of(whole), times * step)
    return share * whole + (1 - share) * np.eye(len(whole)), share * (whole - survival)
