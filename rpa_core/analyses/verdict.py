"""The rule by which a project that kills animals is allowable. Its limits are settings (`harm.limits`).

Let r(t) be the median, over paired runs, of adults with the project over adults without. A project is
allowable if it adds no more than 1 point of risk, never leaves the population at the threshold, and is either

- negligible: it never costs over 1% of the adults, whatever the trend; or
- affordable: the risk with it is at most 5%; up to the year judged it never leaves under three quarters of
  today's adults; and it doesn't wear the population down. Without a rebound, that is to be within the harm
  that would stop its growth, and no more likely than not to decline. With one, it is to cost at most a tenth
  in the year judged, after crediting ten years of the trend.

What is affordable counts the scenario's other removals and changes too. The limits are ours, not DFO's.
"""

from dataclasses import dataclass
from typing import Literal

from rpa_core.analyses.harm_budget import Take
from rpa_core.scenario.changes import Event, Limits

JUDGED_YEARS = 10  # harm that ends is judged in this year, counting its last
CREDITED_YEARS = 10  # of the trend, against the lasting cost to a population that rebounds
EVEN_ODDS = 0.5
_TIE = 2e-5  # single precision must not refuse a kill of exactly the limit

Fault = Literal["threshold", "added risk", "risk", "too few left", "too much", "decline", "lasting cost"]


@dataclass(frozen=True)
class Effect:
    """What a project does to the adults of one population, under one answer and at one time of year."""

    population: str
    rebounds: bool
    before_spawning: bool
    judged_year: int
    cost: float  # 1 - r(t), at its greatest
    cost_year: int
    cost_in_adults: float
    strike_at_threshold: tuple[int, float] | None  # the first such year, and the adults that it leaves
    kept: float  # of today's adults, at the least, up to the year judged
    kept_unharmed: float  # the same, by the trend alone
    lasting_cost: float
    take: Take  # of the project and the other removals together
    limit: float  # the yearly share of the project's animals that would stop growth
    growth: tuple[float, float]  # λ without any kills, and with that take every year
    decline: tuple[float, float]  # its chance, without the project and with it


@dataclass(frozen=True)
class Judgement:
    effect: Effect
    risks: tuple[float, float]  # without the project, and with it
    limits: Limits

    @property
    def added_risk(self) -> float:
        return self.risks[1] - self.risks[0]

    @property
    def is_negligible(self) -> bool:
        return self.effect.cost <= self.limits.negligible + _TIE

    @property
    def spare_risk(self) -> float:
        """The most that it may add."""
        limits = self.limits
        return (
            limits.added_risk if self.is_negligible else min(limits.added_risk, limits.risk - self.risks[0])
        )

    @property
    def unmet(self) -> list[Fault]:
        """Every test that it doesn't meet, in order. A negligible project need meet only the first two."""
        effect, limits = self.effect, self.limits
        tests: dict[Fault, object] = {
            "threshold": effect.strike_at_threshold,
            "added risk": self.added_risk > limits.added_risk + 1e-12,
            "risk": self.risks[1] > limits.risk + 1e-12,
            "too much": not effect.rebounds and (effect.take.used > 1 or effect.growth[1] < 1 - 1e-9),
            "too few left": effect.kept < limits.kept - _TIE,
            "lasting cost": effect.rebounds and effect.lasting_cost > limits.lasting + _TIE,
            "decline": not effect.rebounds and effect.decline[1] > EVEN_ODDS,
        }
        return [fault for fault, is_broken in tests.items() if is_broken]

    @property
    def fault(self) -> Fault | None:
        """The first part of the rule that it breaks, if any."""
        first = next(iter(self.unmet), None)
        return None if self.is_negligible and first not in ("threshold", "added risk") else first


def judged_year(event: Event, horizon: int) -> int:
    return horizon if event.last_year is None else min(horizon, event.last_year - 1 + JUDGED_YEARS)
