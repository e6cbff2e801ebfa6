"""The recovery target in other terms: as females, as animals of age 1 and over, and by the other method."""

from dataclasses import dataclass
from typing import Literal

from rpa_core.analyses.extinction import extinction_curve
from rpa_core.inputs.definitions import Inputs
from rpa_core.simulation import rates
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_ANIMALS

LARGE = 1e6  # adults: a target over this needs explaining
Cause = Literal["catastrophes", "variation", "decline", "threshold"]


@dataclass(frozen=True)
class Headcount:
    """The animals that go with a number of adults, in a stable population."""

    adults: float
    females: float
    age_one_and_over: float


def headcount(inputs: Inputs, adults: float) -> Headcount:
    cycle = rates.stationary(inputs)
    animals = cycle.per_adult()
    newborns = (cycle.births @ animals).sum() / cycle.growth if cycle.counts_newborns else 0.0
    return Headcount(adults, adults * cycle.share_female, adults * float(animals.sum() - newborns))


def mvp_if_any(inputs: Inputs) -> float | None:
    """The simulated MVP as it is printed, for a comparison that can do without it."""
    try:
        return extinction_curve(inputs).rounded_mvp
    except InputError:
        return None


def main_cause(inputs: Inputs) -> Cause:
    """What does most to make the MVP as large as it is.

    MVP = 50 × (threshold / 50) × (calm MVP / threshold) × (MVP / calm MVP), where calm is without
    catastrophes and 50 adults is the usual threshold. The largest factor is the cause. The middle one is put
    down to decline where the rates lose over 2% a year, and otherwise to their variation.
    """
    curve = extinction_curve(inputs)
    threshold = max(inputs.risk.threshold, 1)
    calm = extinction_curve(inputs.with_risk(catastrophe=0)).mvp or MAX_ANIMALS
    factors: dict[Cause, float] = {
        "catastrophes": (curve.mvp or MAX_ANIMALS) / calm,
        "decline" if curve.long_run_growth < 0.98 else "variation": calm / threshold,
        "threshold": threshold / 50,
    }
    return max(factors, key=factors.__getitem__)
