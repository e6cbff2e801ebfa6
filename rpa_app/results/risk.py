"""Extinction risk against population size."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from rpa_app.results.blocks import (
    BASELINE,
    CURRENT,
    EQUILIBRIUM,
    FECUNDITY,
    MARK,
    OTHER,
    TARGET,
    Axis,
    Block,
    Cell,
    Chart,
    Guide,
    Series,
    Table,
    nth_style,
)
from rpa_app.results.chart_parts import of_baseline
from rpa_app.results.formats import (
    adults_cell,
    count,
    figures,
    percent,
    percent_cell,
    plural,
    power_of_ten,
    span,
)
from rpa_app.results.phrases import (
    conditions,
    extinction_text,
    held_at,
    is_target_simulated,
    is_trend_assumed,
    is_what_if,
)
from rpa_core.analyses.curve_fits import PowerFit
from rpa_core.analyses.extinction import (
    ExtinctionCurve,
    RiskBySize,
    extinction_curve,
    rounded_up,
)
from rpa_core.analyses.recovery import current_risk_by_size, recovery_forecast
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.populations import size_matters
from rpa_core.simulation.rebound import rebounds
from rpa_core.support import progress
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError

_USUAL_CHANCES = (0.05, 0.10, 0.15, 0.20)


def _risks(sizes: RiskBySize, adults: Floats) -> Floats:
    """The line stops where no run went extinct, since a log axis has no 0."""
    risks = sizes.probabilities(adults)
    return np.where(np.concatenate([[1], risks[:-1]]) > 0, risks, np.nan)


def curve_axes(curves: Sequence[ExtinctionCurve], also: Sequence[float] = ()) -> tuple[Axis, Axis]:
    first = min(curve.adults[0] for curve in curves)
    lowest = min(min(curve.risk.floor, curve.risk.accepted or 1, 0.001) for curve in curves) / 2
    ends = [min(max(curve.adults_for(lowest), (curve.mvp or 0) * 2), curve.adults[-1]) for curve in curves]
    # Room for the MVP's label, which takes up to half of the width.
    ends += [
        curve.mvp * (curve.mvp / first) ** (0.7 if curve.mvp > 1e6 else 0.4) for curve in curves if curve.mvp
    ]
    last = max(*ends, *(size * 1.5 for size in also), first * 10)
    return Axis("Adults", (first, last * 1.3), log=True), Axis(
        "Risk of extinction", (lowest, 1.3), log=True, percent=True
    )


def curve_line(name: str, curve: ExtinctionCurve, **style: Any) -> Series:
    return Series(name, curve.adults, _risks(curve, curve.adults), **style)


def mvp_point(curve: ExtinctionCurve, colour: str = EQUILIBRIUM, label: str = "MVP ") -> Series:
    sizes = [curve.mvp] if curve.mvp else []
    risks = [max(curve.probability(size), min(curve.risk.floor, 0.001) * 0.6) for size in sizes]
    return Series(
        "MVP",
        sizes,
        risks,
        "points",
        colour,
        legend=False,
        labels=[f"{label}{count(curve.rounded_mvp or size)}" for size in sizes],
    )


def _with_band(name: str, curve: ExtinctionCurve) -> list[Series]:
    low, high = curve.band
    band = Series(
        "95% band",
        curve.adults,
        curve.probabilities(curve.adults),
        "band",
        EQUILIBRIUM,
        low,
        high,
        opacity=0.2,
        legend=False,
    )
    fit = curve.drawn_fit
    adults = np.geomspace(*fit.adults_range, 2) if fit else np.empty(0)
    fitted = Series(
        "Power fit",
        adults,
        fit.probability(adults) if fit else adults,
        colour=MARK,
        dash="dot",
        width=0.9,
        legend=bool(fit),
    )
    return [band, curve_line(name, curve), fitted]


def _crosses_label(other: RiskBySize | None, point: Series) -> bool:
    """Whether another curve runs through the place above and to the right of a point."""
    if other is None or not len(point.array("x")):
        return False
    nearest, furthest = other.probabilities(point.array("x")[0] * np.array([1.1, 6]))
    risk = point.array("y")[0]
    return bool(nearest > risk * 1.1 and furthest < risk * 2.2)


def _curve_name(curve: ExtinctionCurve) -> str:
    if curve.is_capacity:
        return "Kept at capacity"
    return "Rates as they are" if curve.calibration == "none" else "Kept stable"


def chart(scenario: Scenario, baseline: Scenario | None = None) -> Chart:
    """The curve that defines the MVP, beside the risk at current rates."""
    curve = extinction_curve(scenario)
    before = of_baseline(extinction_curve, scenario, baseline)
    before = None if before is curve else before
    forecast = None
    with suppress(InputError):  # the recovery section says why
        forecast = recovery_forecast(scenario)
    marked = [size for size in (forecast.start, forecast.target) if size] if forecast else []
    x, y = curve_axes([curve, before or curve], marked)
    if marked and x.range and not is_target_simulated(scenario):  # the sizes near the target are what matter
        x = replace(x, range=(x.range[0], min(x.range[1], max(*marked, x.range[0]) * 100)))
    series = [curve_line("Baseline", before, colour=BASELINE, opacity=0.55)] if before else []
    series += _with_band(_curve_name(curve), curve)
    guides = []
    if is_target_simulated(scenario):
        point = mvp_point(curve, label="Target ")
        is_crossed = forecast and _crosses_label(current_risk_by_size(scenario), point)
        series.append(replace(point, label_side="bottom left") if is_crossed else point)
    elif forecast and forecast.target:
        guides.append(Guide("x", forecast.target, "Target", TARGET))
    if forecast and forecast.start and x.range and y.range:
        series += _at_current_rates(scenario, baseline, x.range, y.range[0])
    if logistic := curve.logistic_fit:
        fitted = logistic.probability(curve.adults)
        series.append(Series("Logistic fit", curve.adults, fitted, colour=FECUNDITY, dash="dash", width=0.8))
    held = (
        "that starts at its capacity, and rebounds toward it"
        if curve.is_capacity
        else f"held at {held_at(scenario)}"
    )
    return Chart(
        "Extinction risk by population size",
        f"The risk of {conditions(scenario)}. Blue is for a population {held}, and gives the MVP; its band "
        "is the simulation's 95% error. Orange is for the population on its own trend.",
        x,
        y,
        series,
        guides,
    )


def _at_current_rates(
    scenario: Scenario, baseline: Scenario | None, sizes: tuple[float, float], foot: float
) -> list[Series]:
    forecast = recovery_forecast(scenario)
    now = current_risk_by_size(scenario)
    series = []
    what_if = is_what_if(scenario)
    if now:
        adults = np.geomspace(*sizes, 120)
        if earlier := of_baseline(current_risk_by_size, scenario, baseline):
            faint = _risks(earlier, adults)
            series.append(
                Series("Baseline, on its trend", adults, faint, colour=CURRENT, opacity=0.25, legend=False)
            )
        name = "On the assumed trend" if is_trend_assumed(scenario) else "On its own trend"
        series.append(Series(name, adults, _risks(now, adults), colour=CURRENT))
    # Named in the legend, where it can't collide with the curves or the target's label.
    name = "What-if start" if what_if else "Today"
    if not now:  # it has no line of its own to explain why it lies off the blue one
        name += ", on its trend"
    if forecast.extinction_risk < foot * 1.2:
        name += f" (under {percent(foot * 2)})"
    risk = max(forecast.extinction_risk, foot * 1.2)
    return [
        *series,
        Series(name, [max(forecast.start, sizes[0])], [risk], "points", CURRENT, symbol="diamond"),
    ]


def equation(fit: PowerFit) -> str:
    a = figures(fit.a) if math.isfinite(fit.a) else power_of_ten(round(fit.log_a / math.log(10)))
    return f"risk = {a} × N^(−{figures(fit.b)})"


def interval_text(interval: tuple[float, float] | None) -> str:
    """Rounded up at the top, as targets are, so that a target lies within its own interval."""
    return span([count(interval[0]), count(rounded_up(interval[1]))]) if interval else "–"


def _at_chances(scenario: Scenario, chances: Sequence[float]) -> dict[float, ExtinctionCurve]:
    """A curve for each chance and the present one; for fewer where each is slow."""
    now = scenario.risk.catastrophe
    every = sorted({*(chances[::4] if size_matters(scenario) else chances), now})
    curves = progress.mapped(
        every, lambda each: extinction_curve(scenario.with_risk(catastrophe=each)), "Each catastrophe chance"
    )
    return dict(zip(every, curves, strict=True))


def by_catastrophe(scenario: Scenario) -> list[Block]:
    curves = _at_chances(scenario, _USUAL_CHANCES)
    series: list[Series] = []
    rows: list[list[Cell]] = []
    others = iter((OTHER, *(nth_style(index)["colour"] for index in (1, 2, 5))))
    for share, curve in curves.items():
        chosen = share == scenario.risk.catastrophe
        colour = EQUILIBRIUM if chosen else next(others)
        name = (
            f"{percent(share)} per generation (used here)" if chosen else f"{percent(share)} per generation"
        )
        series += [
            curve_line(name, curve, colour=colour, width=1.3 if chosen else 0.8),
            mvp_point(curve, colour) if chosen else replace(mvp_point(curve, colour), labels=()),
        ]
        yearly = rates.catastrophes(scenario.with_risk(catastrophe=share)).yearly_chance
        fit = equation(curve.power_fit) if curve.power_fit else "–"
        rows.append(
            [
                percent_cell(share),
                percent_cell(yearly),
                adults_cell(curve.mvp, rounded=curve.rounded_mvp),
                interval_text(curve.mvp_interval),
                fit,
            ]
        )
    risk = scenario.risk
    held = (
        f"Threshold {plural(risk.threshold, 'adult')}, {plural(risk.years, 'year')}, at {held_at(scenario)}."
    )
    return [
        Chart(
            "Extinction risk under several catastrophe chances",
            f"{held} Dots mark each MVP.",
            *curve_axes(list(curves.values())),
            series,
        ),
        Table(
            "MVP by catastrophe chance",
            ["Per generation", "Per year", "MVP", "Simulation error (95%)", "Power fit"],
            rows,
        ),
    ]


def draggable(scenario: Scenario) -> Chart:
    """The curve with a slider of its own, which moves while it is dragged."""
    # Coarser where each chance needs a projection of its own.
    step = 5 if rebounds(scenario) or scenario.risk.catastrophe_rule == "instead" else 1
    if size_matters(scenario):
        step *= 2
    curves = _at_chances(scenario, [per_cent / 100 for per_cent in range(0, 31, step)])
    chosen = curves[scenario.risk.catastrophe]
    faint = curve_line(
        f"Your setting: {percent(scenario.risk.catastrophe)}", chosen, colour=BASELINE, opacity=0.55
    )
    frames: dict[str, Sequence[Series]] = {
        percent(share, 4): [faint, curve_line("At the slider's chance", curve), mvp_point(curve)]
        for share, curve in curves.items()
    }
    x, y = curve_axes(list(curves.values()))
    return Chart(
        "Drag the catastrophe chance",
        f"The risk of {extinction_text(scenario)}, at {held_at(scenario)}. "
        "This slider moves the chart alone; it doesn't change the scenario.",
        x,
        y,
        frames[percent(scenario.risk.catastrophe, 4)],
        frames=frames,
        frame_title="Catastrophe chance per generation",
        height=540,
    )
