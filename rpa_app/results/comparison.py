"""Scenarios side by side, and published results beside ours."""

import math
from collections.abc import Sequence

import numpy as np

from rpa_app.published import Comparison
from rpa_app.results.blocks import Block, Cell, Chart, Guide, Series, Table, Text, lead, note, nth_style
from rpa_app.results.chart_parts import chance_axis, year_axis
from rpa_app.results.formats import exact, figures, percent
from rpa_app.results.headlines import FIGURES, readings
from rpa_app.results.inputs import differences
from rpa_app.results.recovery import years_shown
from rpa_app.results.risk import curve_axes, curve_line, mvp_point
from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.recovery import recovery_forecast
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation.outcome import RECOVERED
from rpa_core.support.errors import InputError


def side_by_side(named: Sequence[tuple[str, Scenario]]) -> list[Block]:
    names, scenarios = [name for name, _ in named], [scenario for _, scenario in named]
    found = [readings(scenario) for scenario in scenarios]
    figures_rows: list[list[Cell]] = [
        [figure.label, *(f"{each[index].text} ({each[index].detail})" for each in found)]
        for index, figure in enumerate(FIGURES)
    ]
    differing = differences(scenarios)
    blocks: list[Block] = [
        Table("Headline figures", ["Figure", *names], figures_rows),
        Table("What differs in the inputs", ["Input", *names], differing)
        if differing
        else note("The inputs are the same."),
    ]
    curves, outcomes, risk, recovery = [], [], list[Series](), []
    for index, (name, scenario) in enumerate(named):
        style = nth_style(index)
        try:
            outcomes.append(outcome := recovery_forecast(scenario).outcome)
            recovery.append(Series(name, np.arange(len(outcome.recovered)), outcome.recovered, **style))
            curves.append(curve := extinction_curve(scenario))
            risk += [curve_line(name, curve, **style), mvp_point(curve, style["colour"], "")]
        except InputError as error:
            blocks.append(Text(f"{name}: {error}", "warning"))
    if curves:
        blocks.append(
            Chart(
                "Extinction risk in each scenario",
                "At λ = 1, each with its own threshold and horizon. Dots mark the MVPs.",
                *curve_axes(curves),
                risk,
            )
        )
    if outcomes:
        x, y = year_axis(years_shown(outcomes)), chance_axis("Probability of recovery")
        blocks.append(
            Chart(
                "Recovery in each scenario",
                "Each from its own start to its own target.",
                x,
                y,
                recovery,
                [Guide("y", RECOVERED, "95%")],
            )
        )
    return blocks


def _values(values: Sequence[float], digits: int) -> str:
    return "; ".join(figures(value, digits) if math.isfinite(value) else "never" for value in values)


def tolerance(row: Comparison) -> str:
    return (
        f"±{exact(row.within)}"
        if row.within
        else f"±{percent(row.within_share)}"
        if row.within_share
        else "–"
    )


def published(rows: Sequence[Comparison]) -> list[Block]:
    verdicts = [row.verdict for row in rows]
    failed = verdicts.count("outside tolerance")
    blocks: list[Block] = [
        lead(
            f"Of {len(rows)} published results, {verdicts.count('agrees')} agree within their tolerance, and "
            f"{verdicts.count('differs')} differ for the reasons given."
            + (f" {failed} should agree but do not." if failed else "")
        )
    ]
    for paper in dict.fromkeys(row.paper for row in rows):
        own = [row for row in rows if row.paper == paper]
        cells: list[list[Cell]] = [
            [
                row.result,
                row.source,
                _values(row.published, 7),
                _values(row.computed, 3),
                tolerance(row),
                row.verdict.capitalize(),
            ]
            for row in own
        ]
        blocks.append(
            Table(paper, ["Result", "Source", "Published", "Computed now", "Tolerance", "Verdict"], cells)
        )
        blocks += [Text(f"Differs: {row.result}. {row.reason}") for row in own if row.reason]
    return blocks
