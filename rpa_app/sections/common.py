"""Wording and chart parts that several sections share."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from rpa_app.blocks import BASELINE, Axis, Series, Text, warnings
from rpa_app.formats import count, exact, percent, plural
from rpa_core.errors import InputError
from rpa_core.extinction import extinction_curve
from rpa_core.recovery import starting_adults
from rpa_core.scenario import Scenario

_R = TypeVar("_R")
CHANCE_AXIS_TOP = 1.03


def of_baseline(
    analysis: Callable[[Scenario], _R], scenario: Scenario, baseline: Scenario | None
) -> _R | None:
    """The baseline's result, where there is one and something has changed."""
    if baseline is None or baseline == scenario:
        return None
    try:
        return analysis(baseline)
    except InputError:
        return None


def target_digits(scenario: Scenario) -> int:
    """How many figures of the target mean something."""
    return 2 if scenario.recovery.target is None else 4


def target_text(scenario: Scenario, target: float) -> str:
    if scenario.recovery.target is not None:
        return exact(target)
    is_simulated = scenario.recovery.target_from == "simulated"
    return count((is_simulated and extinction_curve(scenario).rounded_mvp) or target)


def start_text(scenario: Scenario) -> str:
    start = starting_adults(scenario)
    return count(start) if scenario.recovery.start is None else exact(start)


def catastrophe_text(scenario: Scenario) -> str:
    risk = scenario.risk
    if not risk.catastrophe or not (risk.die_off or risk.drawn_die_off):
        return "no catastrophes"
    severity = "50% to 100%" if risk.drawn_die_off else percent(risk.die_off)
    return f"a {percent(risk.catastrophe)} chance per generation of a {severity} die-off"


def conditions(scenario: Scenario) -> str:
    """What an MVP must always stand beside, apart from its risk."""
    risk = scenario.risk
    return (
        f"falling to {plural(risk.threshold, 'adult')} within {plural(risk.years, 'year')}, with "
        f"{catastrophe_text(scenario)}"
    )


def log_axis(title: str, values: Iterable[float | None], room: float = 1.5) -> Axis:
    """A log axis that holds these values, with a factor of `room` at each end."""
    shown = [value for value in values if value and np.isfinite(value)] or [1.0]
    return Axis(title, (min(shown) / room, max(shown) * room), log=True)


def chance_axis(title: str) -> Axis:
    return Axis(title, (0, CHANCE_AXIS_TOP), percent=True)


def year_axis(years: float) -> Axis:
    return Axis("Year", (0, years))


def held_at(scenario: Scenario) -> str:
    """Where the population that defines the MVP is held."""
    if scenario.realism.capacity is not None:
        return "capacity"
    return "its own rates" if scenario.growth.calibration == "none" else "λ = 1"


def assumed_start(scenario: Scenario) -> list[Text]:
    """For advice that turns on the population's size, where the user hasn't given one."""
    if scenario.recovery.start is not None or scenario.recovery.start_by_class:
        return []
    return warnings(
        [
            f"The start of {start_text(scenario)} adults is only a stand-in. Set the starting adults "
            "(recovery.start) before you use this as advice."
        ]
    )


def baseline_bars(values: Sequence[float]) -> Series:
    """Faint, and wider than the bars that stand on them."""
    return Series("Baseline", values, range(len(values)), "bars", BASELINE, width=1.45, opacity=0.35)


def labelled_bars(
    name: str, values: Sequence[float], labels: Sequence[str], colour: str, before: Sequence[float] = ()
) -> list[Series]:
    """Bars with their values written at their ends, over the baseline's where those differ."""
    places, changed = range(len(values)), bool(before) and list(before) != list(values)
    return [
        *([baseline_bars(before)] if changed else []),
        Series(name, values, places, "bars", colour, legend=changed),
        Series(
            name, values, places, "points", opacity=0, legend=False, labels=labels, label_side="middle right"
        ),
    ]
