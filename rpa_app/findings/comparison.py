"""Scenarios side by side."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from rpa_app.findings.blocks import Axis, Block, Cell, Chart, Series, Table, Text, lead, note, nth_style
from rpa_app.findings.chart_parts import chance_axis, year_axis
from rpa_app.findings.headlines import FIGURES
from rpa_app.findings.inputs import differences
from rpa_app.findings.phrases import is_target_simulated, risk_text
from rpa_app.findings.project import verdict_word
from rpa_app.findings.recovery import HALF, years_shown
from rpa_app.findings.risk import curve_axes, curve_line, mvp_point
from rpa_core.assessment import Assessment, Outcome
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, listed, lower_first, say

Named = Sequence[tuple[str, Assessment]]


def _differences_in_words(named: Named) -> str:
    """The last scenario against the first."""
    (first, before), (last, after) = named[0], named[-1]
    tiles = [(figure.of(before), figure.of(after)) for figure in FIGURES[1:]]
    changes = [
        say(
            "{figure} from {earlier} to {now}",
            figure=lower_first(now.label),
            earlier=lower_first(earlier.text),
            now=lower_first(now.text),
        )
        for earlier, now in tiles
        if earlier.text != now.text and earlier.label == now.label and "–" not in (earlier.text, now.text)
    ]
    sentences = [
        say('Against "{first}", "{last}" changes {changes}.', first=first, last=last, changes=listed(changes))
        if changes
        else say('"{last}" gives the same headline figures as "{first}".', first=first, last=last)
    ]
    if after.inputs.harm.project.amount:
        verdict, risk = _project_cells(after)
        sentences.append(
            say(
                "Those leave out its project, which makes the risk {risk}: {verdict}.",
                risk=risk,
                verdict=lower_first(verdict),
            )
        )
    return joined(sentences)


def _as_what_if(text: str, is_what_if: bool) -> str:
    return say("{figure} (what-if)", figure=text) if is_what_if else text


def _project_cells(assessment: Assessment) -> tuple[str, str]:
    """The verdict on its project, and the risk with it at the graver timing."""
    try:
        impact = assessment.project
    except InputError:  # there is no project, or its own tab says what is wrong
        return "–", "–"
    return verdict_word(impact.allowable), _as_what_if(
        risk_text([impact.gravest.with_project]), impact.is_what_if
    )


def side_by_side(named: Named) -> list[Block]:
    names, assessments = [name for name, _ in named], [assessment for _, assessment in named]
    rows: list[list[Cell]] = []
    for figure in FIGURES:
        tiles = [figure.of(each) for each in assessments]
        for label in dict.fromkeys(tile.label for tile in tiles):
            rows.append([label, *(tile.text if tile.label == label else "–" for tile in tiles)])
    if any(each.inputs.harm.project.amount for each in assessments):
        verdicts, risks = zip(*map(_project_cells, assessments), strict=True)
        rows += [[say("The project"), *verdicts], [say("Extinction risk with the project"), *risks]]
    outlooks, curves, faults = {}, {}, list[Block]()
    for name, assessment in named:
        try:
            outlooks[name] = assessment.outlook
            if is_target_simulated(assessment):
                curves[name] = assessment.curve
        except InputError as error:
            faults.append(Text(say("{name}: {cause}", name=name, cause=error.message), "warning"))
    if rebounding := {
        name: risk_text([each.if_it_rebounds]) for name, each in outlooks.items() if each.if_it_rebounds
    }:
        rows.insert(2, [say("Risk with a rebound"), *(rebounding.get(name, "–") for name in names)])
    rows.sort(key=lambda row: len(set(row[1:])) == 1)  # what differs comes first
    differing = differences(assessments)
    blocks: list[Block] = [
        lead(_differences_in_words(named)),
        Table(say("Headline figures"), [say("Figure"), *names], rows),
        Table(say("What differs in the inputs"), [say("Input"), *names], differing)
        if differing
        else note(say("The inputs are the same.")),
        *faults,
    ]
    styles = {name: nth_style(index) for index, name in enumerate(names)}
    if outlooks:
        blocks += _outlook_charts({name: each.outcome for name, each in outlooks.items()}, styles)
    if len({curve.rounded_mvp for curve in curves.values()}) > 1:
        series = [curve_line(name, curve, **styles[name]) for name, curve in curves.items()]
        series += [
            mvp_point(curve, styles[name]["colour"], is_labelled=False) for name, curve in curves.items()
        ]
        caption = say("Each with its own threshold and horizon. Dots mark the targets.")
        blocks.append(
            Chart(say("The target in each scenario"), caption, *curve_axes(list(curves.values())), series)
        )
    return blocks


def _outlook_charts(outcomes: Mapping[str, Outcome], styles: Mapping[str, Mapping[str, Any]]) -> list[Chart]:
    def lines(by_year: Callable[[Outcome], Floats]) -> list[Series]:
        return [
            Series(name, np.arange(each.years + 1), by_year(each), **styles[name])
            for name, each in outcomes.items()
        ]

    horizon = max(each.years for each in outcomes.values())
    top = max(0.05, *(each.risk * 1.08 for each in outcomes.values()))
    return [
        Chart(
            say("Extinction risk in each scenario"),
            say("Each from its own adults today, on its own trend."),
            year_axis(horizon),
            Axis(say("Risk of extinction"), (-0.01 * top, top), percent=True),
            lines(lambda each: each.failed),
            height=320,
        ),
        Chart(
            say("Recovery in each scenario"),
            say("Each from its own adults today to its own target."),
            year_axis(years_shown(list(outcomes.values()))),
            chance_axis(say("Probability of recovery")),
            lines(lambda each: each.recovered),
            [HALF],
            height=320,
        ),
    ]
