"""Extinction risk against population size: this population's own curve, beside the target's."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from rpa_app.findings.blocks import (
    BASELINE,
    CURRENT,
    EQUILIBRIUM,
    FECUNDITY,
    MARK,
    OTHER,
    REBOUND,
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
from rpa_app.findings.chart_parts import of_baseline
from rpa_app.findings.formats import adults_cell, count, figures, percent, percent_cell, power_of_ten, span
from rpa_app.findings.phrases import (
    conditions,
    horizon_text,
    is_target_simulated,
    target_population,
    threshold_text,
)
from rpa_core.assessment import Assessment, ExtinctionCurve, PowerFit, RiskBySize, RiskLadder, rounded_up
from rpa_core.support import progress
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, say

_USUAL_CHANCES = (0.05, 0.10, 0.15, 0.20)


def _risks(sizes: RiskBySize | RiskLadder, adults: Floats) -> Floats:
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
    return Axis(say("Adults"), (first, last * 1.3), log=True), Axis(
        say("Risk of extinction"), (lowest, 1.3), log=True, percent=True
    )


def curve_line(name: str, curve: ExtinctionCurve, **style: Any) -> Series:
    return Series(name, curve.adults, _risks(curve, curve.adults), **style)


def mvp_point(curve: ExtinctionCurve, colour: str = EQUILIBRIUM, is_labelled: bool = True) -> Series:
    sizes = [curve.mvp] if curve.mvp else []
    risks = [max(curve.probability(size), min(curve.risk.floor, 0.001) * 0.6) for size in sizes]
    labels = [
        say("Target {adults}", adults=count(curve.rounded_mvp or size)) for size in sizes if is_labelled
    ]
    return Series(say("MVP"), sizes, risks, "points", colour, legend=False, labels=labels)


def _target_curve(curve: ExtinctionCurve) -> list[Series]:
    low, high = curve.band
    risks = curve.probabilities(curve.adults)
    series = [
        Series(
            say("95% band"), curve.adults, risks, "band", EQUILIBRIUM, low, high, opacity=0.2, legend=False
        ),
        curve_line(say("The target's curve"), curve, dash="dashdot"),
    ]
    if fit := curve.power_fit:
        adults = np.geomspace(*fit.adults_range, 2)
        series.append(
            Series(say("Power fit"), adults, fit.probability(adults), colour=MARK, dash="dot", width=0.9)
        )
    if logistic := curve.logistic_fit:
        fitted = logistic.probability(curve.adults)
        series.append(
            Series(say("Logistic fit"), curve.adults, fitted, colour=FECUNDITY, dash="dash", width=0.8)
        )
    return series


def _crosses_label(line: Series, point: Series) -> bool:
    """Whether a curve runs through the place above and to the right of a point."""
    if not len(point.array("x")):
        return False
    adults, risk = point.array("x")[0], point.array("y")[0]
    nearest, furthest = np.interp(
        adults * np.array([1.1, 6]), line.array("x"), np.nan_to_num(line.array("y"))
    )
    return bool(nearest > risk * 1.1 and furthest < risk * 2.2)


def _most_at_risk(assessment: Assessment) -> int | None:
    """Where the target is for each population, the curve is that of the one most at risk."""
    inputs = assessment.inputs
    if inputs.goal != "each":
        return None
    places = range(len(inputs.populations) if inputs.are_named else 1)
    return max(places, key=lambda place: assessment.alone(place).outlook.extinction_risk)


def chart(assessment: Assessment, baseline: Assessment | None = None) -> Chart:
    curve = assessment.curve
    before = of_baseline(lambda assessed: assessed.curve, assessment, baseline)
    before = before if before and before.mvp != curve.mvp else None
    focus, earlier, marked = assessment, baseline, []
    with suppress(InputError):  # the recovery section says why
        if (place := _most_at_risk(assessment)) is not None:
            focus = assessment.alone(place)
            is_same = baseline and len(baseline.inputs.populations) == len(assessment.inputs.populations)
            earlier = baseline.alone(place) if baseline and is_same else None
        marked = [size for size in (focus.outlook.start, focus.outlook.target) if size]
    x, y = curve_axes([curve, before or curve], marked)
    if marked and x.range and not is_target_simulated(assessment):
        # The axis need not reach an MVP that isn't the target.
        x = replace(x, range=(x.range[0], min(x.range[1], max(*marked, x.range[0]) * 100)))
    series = []
    if before:
        series.append(
            curve_line(say("The target's baseline"), before, opacity=0.3, dash="dashdot", legend=False)
        )
    series += _target_curve(curve)
    today = _todays_curve(focus, earlier, x.range, y.range[0]) if marked and x.range and y.range else []
    guides = []
    if is_target_simulated(assessment):
        point = mvp_point(curve)
        is_crossed = any(_crosses_label(line, point) for line in today if line.kind == "line")
        series.append(replace(point, label_side="bottom left") if is_crossed else point)
    elif marked and assessment.target:
        guides.append(Guide("x", assessment.target, say("Target"), TARGET))
    caption = say(
        "The risk of {conditions}. Orange is this population, if it had more or fewer adults today. Blue is "
        "{population}, and gives the target; its band is the simulation's 95% error.",
        conditions=conditions(assessment),
        population=target_population(assessment),
    )
    if focus is not assessment:
        caption = joined([caption, say("The population drawn is the one most at risk.")])
    return Chart(say("Extinction risk by population size"), caption, x, y, [*series, *today], guides)


def _todays_curve(
    assessment: Assessment, baseline: Assessment | None, sizes: tuple[float, float], foot: float
) -> list[Series]:
    outlook, now = assessment.outlook, assessment.risk_by_size
    if now is None:
        return []
    start = max(outlook.start, sizes[0])
    adults = np.unique([*np.geomspace(*sizes, 120), start])
    series = []
    if earlier := of_baseline(lambda assessed: assessed.risk_by_size, assessment, baseline):
        series.append(Series(say("Baseline"), adults, _risks(earlier, adults), colour=BASELINE, opacity=0.55))
    name = say("What-if population") if assessment.inputs.is_what_if else say("This population")
    if assessment.inputs.are_named and not assessment.inputs.are_several:
        name = assessment.inputs.populations[0].name
    series.append(Series(name, adults, _risks(now, adults), colour=CURRENT))
    # Named in the legend, where they can't collide with the curves or the target's label.
    names = (
        [say("Today")]
        if outlook.if_it_rebounds is None
        else [say("Today, no rebound"), say("Today, rebound")]
    )
    for name, outcome, colour in zip(names, outlook.outcomes, (CURRENT, REBOUND), strict=False):
        if outcome.extinction_risk < foot * 1.2:
            name = say("{name} (under {risk})", name=name, risk=percent(foot * 2))
        risk = max(outcome.extinction_risk, foot * 1.2)
        series.append(
            Series(
                name, [start], [risk], "points", colour, symbol="diamond" if colour == CURRENT else "square"
            )
        )
    return series


def equation(fit: PowerFit) -> str:
    a = figures(fit.a) if math.isfinite(fit.a) else power_of_ten(round(fit.log_a / math.log(10)))
    return say("risk = {a} × N^(−{b})", a=a, b=figures(fit.b))


def interval_text(interval: tuple[float, float] | None) -> str:
    """Rounded up at the top, as targets are, so that a target lies within its own interval."""
    return span([count(interval[0]), count(rounded_up(interval[1]))]) if interval else "–"


def by_catastrophe(assessment: Assessment) -> list[Block]:
    now = assessment.inputs.risk.catastrophe
    chances = sorted({*(_USUAL_CHANCES[:1] if assessment.size_matters else _USUAL_CHANCES), now})
    supposed = [assessment.with_risk(catastrophe=chance) for chance in chances]
    curves = progress.mapped(supposed, lambda variant: variant.curve, say("Each catastrophe chance"))
    series: list[Series] = []
    rows: list[list[Cell]] = []
    others = iter((OTHER, *(nth_style(index)["colour"] for index in (1, 2, 5))))
    for chance, variant, curve in zip(chances, supposed, curves, strict=True):
        colour = EQUILIBRIUM if chance == now else next(others)
        name = say("{chance} per generation", chance=percent(chance))
        name = say("{name} (used here)", name=name) if chance == now else name
        series += [
            curve_line(name, curve, colour=colour, width=1.3 if chance == now else 0.8),
            mvp_point(curve, colour, is_labelled=chance == now),
        ]
        rows.append(
            [
                percent_cell(chance),
                percent_cell(variant.catastrophes.yearly_chance),
                adults_cell(curve.mvp, rounded=curve.rounded_mvp),
                interval_text(curve.mvp_interval),
                equation(curve.power_fit) if curve.power_fit else "–",
            ]
        )
    return [
        Chart(
            say("Extinction risk under several catastrophe chances"),
            say(
                "The risk of falling to {threshold} within {horizon}, for {population}. Dots mark each MVP.",
                threshold=threshold_text(assessment),
                horizon=horizon_text(assessment),
                population=target_population(assessment),
            ),
            *curve_axes(curves),
            series,
        ),
        Table(
            say("MVP by catastrophe chance"),
            [
                say("Per generation"),
                say("Per year"),
                say("MVP"),
                say("Simulation error (95%)"),
                say("Power fit"),
            ],
            rows,
        ),
    ]
