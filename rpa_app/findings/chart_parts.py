"""Axes, bars and baselines that several results share."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from rpa_app.findings.blocks import BASELINE, Axis, Series
from rpa_core.assessment import Assessment
from rpa_core.support.budget import OverBudget
from rpa_core.support.errors import InputError
from rpa_core.support.messages import say

_R = TypeVar("_R")


CHANCE_AXIS_TOP = 1.03


def of_baseline(
    read: Callable[[Assessment], _R], assessment: Assessment, baseline: Assessment | None
) -> _R | None:
    """The baseline's result, where there is one and something has changed."""
    if baseline is None or baseline.inputs == assessment.inputs:
        return None
    try:
        return read(baseline)
    except (InputError, OverBudget):  # a slow baseline must not hold up a quick scenario
        return None


def log_axis(title: str, values: Iterable[float | None], margin: float = 1.5) -> Axis:
    """A log axis that holds these values, with a factor of `margin` to spare at each end."""
    shown = [value for value in values if value and np.isfinite(value)] or [1.0]
    return Axis(title, (min(shown) / margin, max(shown) * margin), log=True)


def chance_axis(title: str) -> Axis:
    return Axis(title, (0, CHANCE_AXIS_TOP), percent=True)


def year_axis(years: float) -> Axis:
    return Axis(say("Year"), (0, years))


def baseline_bars(values: Sequence[float]) -> Series:
    """Faint, and wider than the bars that stand on them."""
    return Series(say("Baseline"), values, range(len(values)), "bars", BASELINE, width=1.45, opacity=0.35)


def labelled_bars(
    name: str, values: Sequence[float], labels: Sequence[str], colour: str, before: Sequence[float] = ()
) -> list[Series]:
    """Bars with their values written at their ends, over the baseline's where those differ."""
    places = range(len(values))
    changed = bool(before) and list(before) != list(values)
    return [
        *([baseline_bars(before)] if changed else []),
        Series(name, values, places, "bars", colour, legend=changed),
        Series(
            name, values, places, "points", opacity=0, legend=False, labels=labels, label_side="middle right"
        ),
    ]
