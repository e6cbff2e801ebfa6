"""The rule by which a project that kills animals is allowable.

It fails at the first of these:
1. The population is not growing.
2. With the other removals, its worst ten years take more than the allowable harm (see harm_budget.py).
3. A strike leaves no more adults than the extinction threshold.
4. The population has levelled off at its capacity, and loses over a tenth of its adults.
5. It has not, and is more likely than not to decline.
6. The risk of extinction rises by over one point.

Named populations must each pass 3 and 6, as their total must.

The ratio of final sizes is the median of N_with / N_without; that of growth rates is it to the power 1/years.
Both are from Natural England's seabird viability tool. The limits in 4 to 6 are our own.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rpa_core.analyses.harm import allowance
from rpa_core.analyses.harm_budget import Toll
from rpa_core.simulation.outcome import Outcome

MOST_ADDED_RISK = 0.01
MOST_LOST_WHEN_FULL = 0.1
EVEN_ODDS = 0.5
_LEVEL = 0.75  # of today's adults: a median under this is a real decline


@dataclass(frozen=True)
class Peril:
    """How near the project takes one population to extinction."""

    name: str  # empty for the whole
    left: float  # adults straight after the strike of `year`, in the median run
    year: int  # the first whose strike reaches the threshold, or else that which leaves fewest
    added_risk: float


@dataclass(frozen=True)
class Judgement:
    """The project with its kills at one time of year."""

    before_spawning: bool
    without: Outcome
    with_project: Outcome
    judged_year: int  # decline means fewer adults in this year than at the start
    toll: Toll  # of the project and the scenario's removals together
    share: float  # of the project's animals that those take a year
    limit: float  # the allowable harm to those animals
    growth: tuple[float, float]  # λ without any kills, and with the toll every year
    is_full: bool  # it starts at half or more of the room that there is
    perils: tuple[Peril, ...]  # to the whole, then to each named population
    generation: int  # years

    @property
    def decline(self) -> tuple[float, float]:
        """The probability of decline without the project, and with it."""
        year = self.judged_year
        return float(self.without.declined[year]), float(self.with_project.declined[year])

    @property
    def added_risk(self) -> float:
        return self.perils[0].added_risk

    @property
    def smallest(self) -> Peril:
        return min(self.perils, key=lambda each: each.left)

    @property
    def most_at_risk(self) -> Peril:
        return max(self.perils, key=lambda each: each.added_risk)

    @property
    def delay(self) -> int | None:
        """Years added to recovery. None where it doesn't recover within the horizon."""
        before, after = self.without.years_to_recovery, self.with_project.years_to_recovery
        return None if before is None or after is None else after - before

    @property
    def size_ratio(self) -> float | None:
        """Adults at the horizon with the project over those without: the median of the pairs of runs."""
        living = np.isfinite(self.without.final)
        ratios = np.exp(
            np.minimum(self.with_project.final[living].astype(float) - self.without.final[living], 600)
        )
        return float(np.median(ratios)) if living.any() else None

    @property
    def growth_ratio(self) -> float | None:
        ratio = self.size_ratio
        return None if ratio is None else float(ratio ** (1 / self.without.projection.years))

    @property
    def lost(self) -> float:
        """The share of adults that the project costs in the year judged."""
        without, left = (arm.median[self.judged_year] for arm in (self.without, self.with_project))
        return float(1 - left / without) if without else 0.0

    @property
    def strikes_unevenly(self) -> bool:
        """Whether some year classes lose far more than the last, as where they breed apart."""
        without, left = (arm.median[-self.generation :] for arm in (self.without, self.with_project))
        ratios = left / np.maximum(without, 1e-300)
        return bool(ratios.min() < ratios[-1] / 2)

    @property
    def is_level(self) -> bool:
        """A population at its capacity is often a little under today's size, without declining."""
        median, (often_under, _) = self.without.median, self.decline
        return bool(
            self.is_full and often_under > EVEN_ODDS and median[self.judged_year] >= _LEVEL * median[0]
        )

    @property
    def fault(self) -> Literal["not growing", "too much", "threshold", "decline", "loss", "risk"] | None:
        """The first part of the rule that it breaks, if any."""
        (unharmed, harmed), (_, declining) = self.growth, self.decline
        if not allowance(unharmed):
            return "not growing"
        if self.toll.used > 1 or harmed < 1:
            return "too much"
        if self.smallest.left <= self.without.threshold:
            return "threshold"
        if self.is_level and self.lost > MOST_LOST_WHEN_FULL:
            return "loss"
        if declining > EVEN_ODDS and not self.is_level:
            return "decline"
        return "risk" if self.most_at_risk.added_risk > MOST_ADDED_RISK else None
