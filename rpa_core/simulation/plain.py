"""The whole model, stated plainly: one run of one population, with ages counted just after breeding.

Nothing else calls it. It is here to be read and checked, and the tests hold the quick engine
(runs.py) equal to it on the same draws. Animals are of both sexes, and the first class is the newborns.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from rpa_core.support.arrays import Flags, Floats


@dataclass(frozen=True)
class DrawnYear:
    matrix: Floats  # this year's survival and fecundity
    first_year_mortality: float = 1.0  # over the usual; it scales that of crowding too
    spared: float = 1.0  # the share that a catastrophe leaves; 1 in a year without one


@dataclass(frozen=True)
class Model:
    is_adult: Flags
    spawning: Floats  # the share of each class that spawns
    eggs: Floats  # newborns for each animal in each class, in an average year
    catastrophe_replaces_year: bool = False
    competition: float = 0.0  # Beverton-Holt b for a capacity of one adult; 0 if it doesn't rebound
    capacity: float = math.inf  # K today
    trend: float = 1.0  # of K
    room: float = math.inf  # adults
    allee: float = 0.0  # the spawners at which fecundity is halved
    killed: float = 0.0  # adults a year, before they spawn


def adults_by_year(model: Model, start: Floats, years: Iterable[DrawnYear]) -> list[float]:
    """The adults at each census, from today's animals in each class."""
    n = np.array(start, float)
    adults = [n[model.is_adult].sum()]
    for t, year in enumerate(years):
        # Adults killed before spawning take their share of this year's young with them.
        dead = n * model.is_adult * min(model.killed / max(adults[-1], 1e-30), 1)
        n[0] *= 1 - model.eggs @ dead / max(model.eggs @ n, 1e-30)
        n -= dead

        if not (year.spared < 1 and model.catastrophe_replaces_year):
            if model.allee:
                spawners = model.spawning @ n
                n[0] *= spawners**2 / (model.allee**2 + spawners**2)
            if model.competition:  # crowded young survive less well, so a thinned population rebounds
                capacity = min(model.capacity * model.trend**t, model.room)
                n[0] /= (1 + model.competition * n[0] / capacity) ** year.first_year_mortality
            A = year.matrix
            n = A @ n
        n *= year.spared

        if model.competition:  # in a decline, animals are lost with their habitat
            n *= min(model.trend, 1)
        elif n[model.is_adult].sum() > model.room:
            n *= model.room / n[model.is_adult].sum()
        adults.append(n[model.is_adult].sum())
    return adults


def extinction_risk(runs: Iterable[list[float]], threshold: float) -> float:
    """The share of runs whose adults are ever at or under the threshold."""
    return float(np.mean([min(adults) <= threshold for adults in runs]))
