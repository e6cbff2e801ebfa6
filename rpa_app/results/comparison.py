"""Scenarios side by side, and published results beside ours."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rpa_app.published import Comparison
from rpa_app.results.blocks import Axis, Block, Cell, Chart, Guide, Series, Table, Text, lead, note, nth_style
from rpa_app.results.chart_parts import chance_axis, year_axis
from rpa_app.results.formats import chance, exact, figures, percent
from rpa_app.results.headlines import FIGURES, readings
from rpa_app.results.inputs import differences
from rpa_app.results.phrases import is_target_simulated
from rpa_app.results.recovery import years_shown
from rpa_app.results.risk import curve_axes, curve_line, mvp_point
from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.project import project_impact
from rpa_core.analyses.recovery import recovery_forecast
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation.outcome import RECOVERED, Outcome
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError
from rpa_core.support.messages import listed, lower_first


def _differences_in_words(named: Sequence[tuple[str, Scenario]]) -> str:
    """The last scenario against the first."""
    first, before = named[0]
    last, after = named[-1]
    changes = [
        f"{lower_first(figure.label_for(after))} from {earlier.text.lower()} to {now.text.lower()}"
        for figure, earlier, now in zip(FIGURES[1:], readings(before)[1:], readings(after)[1:], strict=True)
        if earlier.text != now.text and "–" not in (earlier.text, now.text)
    ]
    sentence = f'Against "{first}", "{last}" changes {listed(changes)}.'
    if not changes:
        sentence = f'"{last}" gives the same headline figures as "{first}".'
    verdict, risk = _project_cells(after)
    if after.harm.project.amount:
        sentence += f" Those leave out its project, which makes the risk {risk}: {verdict.lower()}."
    return sentence


def _project_cells(scenario: Scenario) -> tuple[str, str]:
    """The verdict on its project, and the risk with it at the graver timing."""
    try:
        impact = project_impact(scenario)
    except InputError:  # there is no project, or its own tab says what is wrong
        return "–", "–"
    runs = impact.gravest.with_project
    verdict = {True: "Allowable", False: "Not allowable", None: "No verdict yet"}[impact.allowable]
    return verdict, chance(runs.extinction_risk, runs.projection.runs) + (
        " (what-if)" if impact.is_what_if else ""
    )


def side_by_side(named: Sequence[tuple[str, Scenario]]) -> list[Block]:
    names = [name for name, _ in named]
    scenarios = [scenario for _, scenario in named]
    rows: list[list[Cell]] = []
    for index, figure in enumerate(FIGURES):
        cells = [
            readings(each)[index].text + (" (what-if)" if figure.label_for(each) != figure.label else "")
            for each in scenarios
        ]
        rows.append([figure.label, *cells])
    if any(each.harm.project.amount for each in scenarios):
        verdicts, risks = zip(*map(_project_cells, scenarios), strict=True)
        rows += [["The project", *verdicts], ["Extinction risk with the project", *risks]]
    rows.sort(key=lambda row: len(set(row[1:])) == 1)  # what differs comes first
    differing = differences(scenarios)
    blocks: list[Block] = [
        lead(_differences_in_words(named)),
        Table("Headline figures", ["Figure", *names], rows),
        Table("What differs in the inputs", ["Input", *names], differing)
        if differing
        else note("The inputs are the same."),
    ]
    outcomes, curves = {}, {}
    for name, scenario in named:
        try:
            outcomes[name] = recovery_forecast(scenario).outcome
            if is_target_simulated(scenario):
                curves[name] = extinction_curve(scenario)
        except InputError as error:
            blocks.append(Text(f"{name}: {error}", "warning"))
    styles = {name: nth_style(index) for index, name in enumerate(names)}
    if outcomes:
        blocks += _outlook_charts(outcomes, styles)
    if len({curve.rounded_mvp for curve in curves.values()}) > 1:
        series = [curve_line(name, curve, **styles[name]) for name, curve in curves.items()]
        series += [
            replace(mvp_point(curve, styles[name]["colour"]), labels=()) for name, curve in curves.items()
        ]
        caption = "Each with its own threshold and horizon. Dots mark the targets."
        blocks.append(
            Chart("The target in each scenario", caption, *curve_axes(list(curves.values())), series)
        )
    return blocks


def _outlook_charts(outcomes: Mapping[str, Outcome], styles: Mapping[str, Mapping[str, Any]]) -> list[Chart]:
    def lines(by_year: Callable[[Outcome], Floats]) -> list[Series]:
        return [
            Series(name, np.arange(each.projection.years + 1), by_year(each), **styles[name])
            for name, each in outcomes.items()
        ]

    horizon = max(each.projection.years for each in outcomes.values())
    top = max(0.05, *(each.extinction_risk * 1.08 for each in outcomes.values()))
    return [
        Chart(
            "Extinction risk in each scenario",
            "Each from its own adults today, on its own trend.",
            year_axis(horizon),
            Axis("Risk of extinction", (-0.01 * top, top), percent=True),
            lines(lambda each: each.extinct),
            height=320,
        ),
        Chart(
            "Recovery in each scenario",
            "Each from its own adults today to its own target.",
            year_axis(years_shown(list(outcomes.values()))),
            chance_axis("Probability of recovery"),
            lines(lambda each: each.recovered),
            [Guide("y", RECOVERED, "95%")],
            height=320,
        ),
    ]


def _values(values: Sequence[float], digits: int) -> str:
    return "; ".join(figures(value, digits) if math.isfinite(value) else "never" for value in values)


def tolerance(row: Comparison) -> str:
    if row.within:
        return f"±{exact(row.within)}"
    return f"±{percent(row.within_share)}" if row.within_share else "–"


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
