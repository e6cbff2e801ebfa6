"""How many adults are enough."""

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
    Axis,
    Block,
    Cell,
    Chart,
    Series,
    Table,
    Text,
    lead,
    note,
    nth_style,
    warnings,
)
from rpa_app.results.chart_parts import of_baseline
from rpa_app.results.formats import (
    adults_cell,
    chance,
    chance_cell,
    count,
    decimals,
    figures,
    fixed,
    percent,
    percent_cell,
    plural,
    power_of_ten,
    span,
)
from rpa_app.results.model import trend
from rpa_app.results.phrases import conditions, held_at
from rpa_core.analyses.curve_fits import PowerFit
from rpa_core.analyses.extinction import ExtinctionCurve, RiskBySize, extinction_curve, size_matters
from rpa_core.analyses.recovery import current_risk_by_size, recovery_forecast
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations
from rpa_core.simulation.allometry import allometric_mvp
from rpa_core.support import progress
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError, NotAvailable

_USUAL_CHANCES = (0.05, 0.10, 0.15, 0.20)


def headline(scenario: Scenario) -> str:
    curve = extinction_curve(scenario)
    if curve.mvp is None:
        hopeless = f"No population is large enough to be safe from {conditions(scenario)}."
        return hopeless if curve.adults_for(0) else curve.warnings[0]
    who = "A population with room for" if curve.is_capacity else "A stable population of"
    if scenario.growth.calibration == "none" and not curve.is_capacity:
        who = (
            f"With the rates as they are (realised λ = {decimals(curve.long_run_growth, 3)}), a population of"
        )
    risk = chance(curve.probability(curve.mvp), curve.runs)
    return f"{who} {count(curve.rounded_mvp or 0)} adults has a risk of {risk} of {conditions(scenario)}."


def _risks(sizes: RiskBySize, adults: Floats) -> Floats:
    """The line stops where no run went extinct, since a log axis has no 0."""
    risks = sizes.probabilities(adults)
    return np.where(np.concatenate([[1], risks[:-1]]) > 0, risks, np.nan)


def curve_axes(curves: Sequence[ExtinctionCurve], also: Sequence[float] = ()) -> tuple[Axis, Axis]:
    first = min(curve.adults[0] for curve in curves)
    lowest = min(min(curve.risk.floor, curve.risk.accepted or 1, 0.001) for curve in curves) / 2
    ends = [min(max(curve.adults_for(lowest), (curve.mvp or 0) * 2), curve.adults[-1]) for curve in curves]
    # Room for the MVP's label, which takes about a third of the width.
    ends += [curve.mvp * (curve.mvp / first) ** 0.4 for curve in curves if curve.mvp and curve.mvp > 1e6]
    title = "Carrying capacity (adults)" if curves[0].is_capacity else "Starting adults"
    last = max(*ends, *(size * 1.5 for size in also), first * 10)
    return Axis(title, (first, last * 1.3), log=True), Axis(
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
    fit = curve.power_fit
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
    return [band, curve_line(name, curve), fitted, mvp_point(curve)]


def chart(scenario: Scenario, baseline: Scenario | None = None) -> Chart:
    """The curve that defines the MVP, beside the risk at current rates."""
    curve, before = extinction_curve(scenario), of_baseline(extinction_curve, scenario, baseline)
    before = None if before is curve else before
    forecast = now = None
    with suppress(InputError):  # the recovery section says why
        forecast, now = recovery_forecast(scenario), current_risk_by_size(scenario)
    x, y = curve_axes([curve, before or curve], [forecast.start] if forecast else [])
    series = [curve_line("Baseline", before, colour=BASELINE, opacity=0.55)] if before else []
    if before and before.mvp and curve.mvp and not 0.6 < curve.mvp / before.mvp < 1.6:
        series.append(replace(mvp_point(before, BASELINE, "was "), label_side="bottom left"))
    series += _with_band(f"At {held_at(scenario)} (sets the MVP)", curve)
    if now and x.range:
        adults = np.geomspace(*x.range, 120)
        if earlier := of_baseline(current_risk_by_size, scenario, baseline):
            faint = _risks(earlier, adults)
            series.append(
                Series(
                    "Baseline, at current rates", adults, faint, colour=CURRENT, opacity=0.25, legend=False
                )
            )
        series.append(Series("At current rates", adults, _risks(now, adults), colour=CURRENT))
    if forecast and x.range and y.range:
        risk = max(forecast.extinction_risk, y.range[0] * 1.2)
        name = "Today" if now else "Today, at current rates"
        series.append(
            Series(
                name,
                [max(forecast.start, x.range[0])],
                [risk],
                "points",
                CURRENT,
                legend=not now,
                labels=["Today" if risk == forecast.extinction_risk else "Today: lower still"],
                symbol="diamond",
            )
        )
    if logistic := curve.logistic_fit:
        series.append(
            Series(
                "Logistic fit",
                curve.adults,
                logistic.probability(curve.adults),
                colour=FECUNDITY,
                dash="dash",
                width=0.8,
            )
        )
    return Chart(
        "Extinction risk against population size",
        f"The risk of {conditions(scenario)}. The MVP comes from a population held stable (blue, with its "
        "95% Monte Carlo band), so changes to vital rates barely move it; they move the risk at current "
        "rates (orange). Faint lines are the baseline.",
        x,
        y,
        series,
    )


def equation(fit: PowerFit) -> str:
    a = figures(fit.a) if math.isfinite(fit.a) else power_of_ten(round(fit.log_a / math.log(10)))
    return f"risk = {a} × N^(−{figures(fit.b)})"


def interval_text(interval: tuple[float, float] | None) -> str:
    return span(map(count, interval)) if interval else "–"


def summary(scenario: Scenario, baseline: Scenario | None = None) -> list[Block]:
    curve = extinction_curve(scenario)
    blocks: list[Block] = [lead(headline(scenario)), *warnings(curve.warnings), chart(scenario, baseline)]
    if fit := curve.power_fit:
        blocks.append(
            Text(f"Power fit: {equation(fit)}, for N from {interval_text(fit.adults_range)} adults.")
        )
    if logistic := curve.logistic_fit:
        risk = scenario.risk.accepted or 0.01
        blocks.append(
            Text(
                f"Logistic fit: risk = 1 / (1 + exp(−({figures(logistic.intercept)} − "
                f"{figures(-logistic.slope)} × log₁₀ N))). It puts a risk of {percent(risk)} at "
                f"{count(logistic.adults_for(risk))} adults, where the simulation itself gives "
                f"{count(curve.adults_for(risk))}."
            )
        )
    elif scenario.risk.logistic_fit:
        blocks.append(
            Text("No logistic curve can be fitted, because the risk doesn't fall gradually.", "warning")
        )
    return [*blocks, *_targets(scenario, curve)]


def _targets(scenario: Scenario, curve: ExtinctionCurve) -> list[Block]:
    def row(name: str, found: ExtinctionCurve) -> list[Cell]:
        risk = chance_cell(found.probability(found.mvp), found.runs) if found.mvp else "–"
        return [
            name,
            adults_cell(found.mvp, rounded=found.rounded_mvp),
            interval_text(found.mvp_interval),
            risk,
            fixed(found.long_run_growth),
        ]

    accepted, calibration = scenario.risk.accepted, scenario.growth.calibration
    kind = f"MVP for a risk of {percent(accepted)}" if accepted else "Cost-benefit MVP"
    rows = [
        row(
            f"{kind}, as a carrying capacity" if curve.is_capacity else f"{kind} ({calibration} calibration)",
            curve,
        )
    ]
    notes: list[Block] = []
    if abs(curve.long_run_growth - 1) > 5e-4:
        sentence = (
            f'Under the "{calibration}" calibration, the population behind the MVP really '
            f"{trend(curve.long_run_growth)}, apart from catastrophes."
        )
        try:
            strict = extinction_curve(scenario.set("growth.calibration", "long-run"))
            rows.append(row("The same for a strictly stationary population", strict))
            sentence += (
                f" A strictly stationary one would need {count(strict.rounded_mvp)} adults."
                if strict.rounded_mvp
                else ""
            )
        except NotAvailable:
            pass
        notes.append(Text(sentence))
    if scenario.species.max_growth or scenario.species.weight_g:
        rows.append(
            [
                "Allometric MVP (Reed et al. 2003)",
                adults_cell(allometric_mvp(scenario.species)),
                "–",
                "1% in 40 generations",
                "–",
            ]
        )
    return [
        *notes,
        Table(
            "Minimum viable population",
            ["Target", "Adults", "Monte Carlo 95% interval", "Risk", "Realised λ"],
            rows,
        ),
        note(
            f"From {curve.runs:,} simulated populations. The interval is the simulation's own error, not "
            "uncertainty in the rates."
        ),
    ]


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
        name = f"{percent(share)} per generation" + " (yours)" * chosen
        series += [
            curve_line(name, curve, colour=colour, width=1.3 if chosen else 0.8),
            mvp_point(curve, colour) if chosen else replace(mvp_point(curve, colour), labels=()),
        ]
        yearly = populations.catastrophes(scenario.with_risk(catastrophe=share)).yearly_chance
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
            ["Per generation", "Per year", "MVP", "Monte Carlo 95% interval", "Power fit"],
            rows,
        ),
    ]


def draggable(scenario: Scenario) -> Chart:
    """The curve with a slider of its own, which moves while it is dragged."""
    curves = _at_chances(
        scenario,
        [step / 100 for step in range(0, 31, 1 if scenario.realism.capacity is None else 5)][
            :: 2 if size_matters(scenario) else 1
        ],
    )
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
        f"Threshold {plural(scenario.risk.threshold, 'adult')}, {plural(scenario.risk.years, 'year')}, λ = "
        "1. This slider moves the chart alone; it doesn't change the scenario.",
        x,
        y,
        frames[percent(scenario.risk.catastrophe, 4)],
        frames=frames,
        frame_title="Catastrophe chance per generation",
        height=540,
    )
