"""Which status the projections point to, under criteria A3 and E of the IUCN (2012) and COSEWIC.

A3 is the fall in adults: 1 - median N(t) / N(0), and at least 1 - λ^t for an observed trend. E is the share
of runs extinct by year t.
"""

from dataclasses import dataclass, replace

import numpy as np

from rpa_core.analyses.recovery import fate, is_start_assumed, today
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.outcome import Outcome
from rpa_core.simulation.populations import one_population
from rpa_core.support.errors import NotAvailable

CATEGORIES = ("Critically Endangered (IUCN only)", "Endangered", "Threatened")
_LONGEST = 100
# For each category: the level that meets it, and its window in years and in generations.
_CRITERIA = {
    "A3": ((0.8, 10, 3), (0.5, 10, 3), (0.3, 10, 3)),
    "E": ((0.5, 10, 3), (0.2, 20, 5), (0.1, 100, 0)),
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
    """The median run escapes the rare catastrophes that an observed trend includes, so it falls too
    little.
    """
    median = float(1 - result.median[years] / result.median[0])
    is_stocked = any(event.action == "stock" and event.amount for event in scenario.realism.events)
    if not rates.baseline_growth(scenario).observed or is_stocked:
        return median
    if scenario.populations:
        trends = [rates.nominal(one_population(scenario, each)).growth for each in scenario.populations]
        adults = [each.adults for each in scenario.populations]
        return max(median, 1 - float(np.average(np.power(trends, years), weights=adults)))
    return max(median, 1 - rates.nominal(scenario).growth ** years)


def status_indication(scenario: Scenario) -> StatusIndication:
    """From the starting population at current rates. The windows don't depend on the scenario's horizon."""
    result = fate(scenario, replace(today(scenario), years=_LONGEST))
    if not result.median[0]:
        raise NotAvailable("The start has no adults, so no fall in adults can be measured.")
    tests = []
    for criterion, levels in _CRITERIA.items():
        for category, (level, years, generations) in zip(CATEGORIES, levels, strict=True):
            window = status_window(scenario, years, generations)
            projected = _fall(scenario, result, window) if criterion == "A3" else result.extinct[window]
            tests.append(CriterionTest(criterion, category, window, level, float(projected)))
    if is_start_assumed(scenario):  # risk turns on it, and so does a fall wherever size matters
        tests = [test for test in tests if test.criterion == "A3" and result.projection.is_linear]
    return StatusIndication(tuple(tests))
