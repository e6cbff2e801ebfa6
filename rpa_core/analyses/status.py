"""Which status the projections point to, under criteria A3 and E of the IUCN and COSEWIC.

A3 is the fall in adults: 1 - median N(t) / N(0), or for an observed trend 1 - λ^t, with whatever disturbs it.
E is the share of runs extinct by year t; with several populations, those in which every one has been lost.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rpa_core.analyses.today import adults_in, each_answer, on_its_trend, outcome_of, today, undisturbed
from rpa_core.inputs.definitions import Inputs
from rpa_core.simulation.outcome import Outcome
from rpa_core.support.arrays import Floats
from rpa_core.support.caches import results
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import say

CATEGORIES = (say("Critically Endangered (IUCN only)"), say("Endangered"), say("Threatened"))
_LONGEST = 100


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


def status_window(inputs: Inputs, years: int, generations: int) -> int:
    """The longer of so many years and so many generations, up to 100 years."""
    return min(_LONGEST, max(years, round(generations * inputs.generation_years)))


def _century(inputs: Inputs) -> Outcome:
    return outcome_of(inputs, tuple(replace(projection, years=_LONGEST) for projection in today(inputs)))


def _adults_left(inputs: Inputs) -> Floats:
    """One population's adults, by year.

    An observed trend is used as it is: the median run may escape the rare catastrophes that it includes, or
    sit under its capacity. So the runs say only how far changes, kills and an Allee effect move it.
    """
    (population,), median = inputs.populations, _century(inputs).median
    if not population.growth.observed or inputs.grows_to_its_room:
        return median
    usual = _century(replace(undisturbed(inputs), allee=0.0, demographic=False)).median
    moved = median / usual.clip(1e-300)
    return np.asarray(adults_in(inputs, population) * on_its_trend(inputs, _LONGEST) * moved.clip(0, 1e30))


def _indication(inputs: Inputs) -> StatusIndication:
    outcome = _century(inputs)
    if not outcome.start:
        raise NotAvailable(
            say("The start has no adults, so no fall in adults can be measured."), "recovery.start"
        )
    left = sum(_adults_left(inputs.alone(place)) for place in range(len(inputs.populations)))
    projected = {"A3": 1 - np.asarray(left) / outcome.start, "E": outcome.extinct}
    tests = []
    for criterion, levels in _CRITERIA.items():
        for category, (level, years, generations) in zip(CATEGORIES, levels, strict=True):
            window = status_window(inputs, years, generations)
            tests.append(
                CriterionTest(criterion, category, window, level, float(projected[criterion][window]))
            )
    if inputs.is_start_assumed:  # risk turns on it, and so does a fall wherever size matters
        feedbacks = outcome.projections[0].feedbacks
        is_the_same_at_any_size = feedbacks.scale_with_size and feedbacks.room == math.inf
        tests = [test for test in tests if test.criterion == "A3" and is_the_same_at_any_size]
    return StatusIndication(tuple(tests))


@results
def status_indications(inputs: Inputs) -> tuple[StatusIndication, ...]:
    """Under each answer. The windows don't depend on the scenario's horizon."""
    return tuple(map(_indication, each_answer(inputs)))
