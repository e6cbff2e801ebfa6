"""Which status the projections point to, under criteria A3 and E of the IUCN and COSEWIC.

A3 is the fall in adults: 1 - median N(t) / N(0), and at least 1 - λ^t for an observed trend. E is the share
of runs extinct by year t; with named populations, those in which every one has been lost.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rpa_core.analyses.recovery import fate, is_start_assumed, today
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.outcome import Outcome, log_threshold, lowest_log_adults
from rpa_core.simulation.populations import one_population
from rpa_core.support.errors import NotAvailable

CATEGORIES = ("Critically Endangered (IUCN only)", "Endangered", "Threatened")
_LONGEST = 100
_FASTEST = 10.0  # a higher growth rate would overflow, and shows no more of a fall


class _Level(NamedTuple):
    share: float
    years: int
    generations: int


# What meets each category
_CRITERIA = {
    "A3": (_Level(0.8, 10, 3), _Level(0.5, 10, 3), _Level(0.3, 10, 3)),
    "E": (_Level(0.5, 10, 3), _Level(0.2, 20, 5), _Level(0.1, 100, 0)),
}


@dataclass(frozen=True)
class CriterionTest:
    criterion: str
    category: str
    years: int
    level: float
    projected: float  # the fall in adults (A3), or the risk of extinction (E)

    @property
    def met(self) -> bool:
        return self.projected >= self.level - 1e-6


@dataclass(frozen=True)
class StatusIndication:
    tests: tuple[CriterionTest, ...]  # those that don't rest on an assumed start

    @property
    def category(self) -> str | None:
        """The gravest category that either criterion meets."""
        return next(
            (name for name in CATEGORIES if any(t.met and t.category == name for t in self.tests)), None
        )


def status_window(scenario: Scenario, years: int, generations: int) -> int:
    """The longer of so many years and so many generations, up to 100 years."""
    return min(_LONGEST, max(years, round(generations * rates.generation_years(scenario))))


def _fall(scenario: Scenario, result: Outcome, years: int) -> float:
    """The share of adults lost in so many years.

    The median run escapes the rare catastrophes that an observed trend includes, so it may fall too little.
    """
    left = float(result.median[years] / result.median[0])
    if not rates.baseline_growth(scenario).observed:
        return 1 - left
    each_one = [one_population(scenario, each) for each in scenario.populations] or [scenario]
    on_trend = np.average(
        [min(rates.nominal(each).growth, _FASTEST) ** years for each in each_one],
        weights=[each.adults for each in scenario.populations] or None,
    )
    if result.projection.feedbacks.events:  # they move the trend as much as they do the median
        left_alone = fate(scenario, result.projection.with_feedbacks(events=()))
        on_trend *= result.median[years] / max(left_alone.median[years], 1e-100)
    return 1 - min(left, float(on_trend))


def _extinct(scenario: Scenario, result: Outcome, years: int) -> float:
    """The total of several populations can stay over the threshold although each has fallen to it."""
    if len(scenario.populations) < 2:
        return float(result.extinct[years])
    lowest = [lowest_log_adults(part) for part in replace(result.projection, years=years).split()]
    return float((np.max(lowest, axis=0) <= log_threshold(result.threshold)).mean())


def status_indication(scenario: Scenario) -> StatusIndication:
    """From the starting population at current rates. The windows don't depend on the scenario's horizon."""
    result = fate(scenario, replace(today(scenario), years=_LONGEST))
    if not result.median[0]:
        raise NotAvailable("The start has no adults, so no fall in adults can be measured.", "recovery.start")
    tests = []
    for criterion, levels in _CRITERIA.items():
        for category, (level, years, generations) in zip(CATEGORIES, levels, strict=True):
            window = status_window(scenario, years, generations)
            measure = _fall if criterion == "A3" else _extinct
            tests.append(CriterionTest(criterion, category, window, level, measure(scenario, result, window)))
    if is_start_assumed(scenario):  # risk turns on it, and so does a fall wherever size matters
        tests = [test for test in tests if test.criterion == "A3" and result.projection.is_linear]
    return StatusIndication(tuple(tests))
