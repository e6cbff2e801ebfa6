"""The trend that survey counts show."""

import math

import numpy as np

from rpa_app.findings.blocks import CURRENT, MARK, Axis, Block, Cell, Chart, Series, Table, lead, warnings
from rpa_app.findings.chart_parts import log_axis
from rpa_app.findings.formats import (
    Number,
    chance_cell,
    decimals,
    fixed,
    number,
    percent,
    span,
    yearly_change,
)
from rpa_app.findings.phrases import trend_text
from rpa_core.assessment import Z_95, Assessment
from rpa_core.estimation.trend import Trend, fit_trend
from rpa_core.scenario.recovery import Counts
from rpa_core.support.messages import joined, listed, lower_first, say

_FALLS = {
    0.3: say("Threatened, if its causes go on"),
    0.5: say("Endangered, if its causes go on; or else Threatened"),
    0.7: say("Endangered, even if its causes have ended"),
}


def _of(title: str, name: str) -> str:
    return say("{title}: {name}", title=title, name=name) if name else title


def headline(trend: Trend) -> str:
    low, high = map(yearly_change, trend.interval)
    sure = (
        ""
        if trend.interval[0] > 1 or trend.interval[1] < 1
        else say("The counts cannot tell growth from decline.")
    )
    shown = say(
        "The counts show a population {trend}, with a 95% interval of {low} to {high}.",
        trend=trend_text(trend.growth),
        low=low,
        high=high,
    )
    return joined([shown, sure])


def chart(trend: Trend, name: str = "") -> Chart:
    line = trend.line(trend.growth)
    edges = np.array([trend.line(end) for end in trend.interval])
    # The band has the scatter of the counts about the line, and the doubt about its slope.
    level = Z_95 * np.log(trend.counts / line).std(ddof=2) / math.sqrt(len(line))
    width = np.hypot(level, np.log(edges[1] / line))
    low, high = line * np.exp(-width), line * np.exp(width)
    return Chart(
        _of(say("Counts and their trend"), name),
        say("A straight line is a steady per cent change. The band is its 95% interval."),
        Axis(say("Year"), (trend.years[0] - 1, trend.years[-1] + 1), calendar=True),
        log_axis(
            say("Count"),
            [*trend.counts.tolist(), *line.tolist(), float(np.median(low)), float(np.median(high))],
        ),
        [
            Series(
                say("95% band"), trend.years, line, "band", CURRENT, low, high, opacity=0.18, legend=False
            ),
            Series(say("Trend"), trend.years, line, colour=CURRENT),
            Series(say("Counts"), trend.years, trend.counts, "points", MARK, width=0.8),
        ],
        height=320,
    )


def fitted(assessment: Assessment, trend: Trend, name: str = "") -> list[Block]:
    years = assessment.status_window(10, 3)
    change, *ends = (
        math.exp(min(math.log(growth) * years, 50)) for growth in (trend.growth, *trend.interval)
    )
    rows: list[list[Cell]] = [
        [say("Growth rate (λ)"), fixed(trend.growth), span(decimals(end, 3) for end in trend.interval)],
        [
            say("Change over {years} years (the longer of 10 years and 3 generations)", years=years),
            Number(change - 1, yearly_change(change)),
            span(map(yearly_change, ends)),
        ],
        [say("Variance of real ups and downs"), number(trend.process_variance), ""],
        [say("Variance of counting error"), number(trend.counting_variance), ""],
    ]
    chances: list[list[Cell]] = [
        [percent(fall), chance_cell(trend.chance_of_fall(fall, years), 300), meaning]
        for fall, meaning in _FALLS.items()
    ]
    short = (
        [say("With under 10 counts, the trend is rough, and counting error cannot be told from real change.")]
        if len(trend.years) < 10
        else []
    )
    return [
        lead(
            say("{name}: {sentence}", name=name, sentence=lower_first(headline(trend)))
            if name
            else headline(trend)
        ),
        *warnings(short),
        chart(trend, name),
        Table(_of(say("The trend"), name), [say("Quantity"), say("Estimate"), say("95% interval")], rows),
        Table(
            _of(say("The chance of a fall over {years} years", years=years), name),
            [say("A fall of more than"), say("Chance"), say("Would meet criterion A for")],
            chances,
        ),
    ]


def has_counts(assessment: Assessment) -> bool:
    return any(each.growth.counts for each in assessment.inputs.populations)


def summary(assessment: Assessment) -> list[Block]:
    names: dict[Counts, list[str]] = {}
    for each in assessment.inputs.populations:
        if each.growth.counts:
            names.setdefault(each.growth.counts, []).append(each.name)
    return [
        block
        for counts, whose in names.items()
        for block in fitted(assessment, fit_trend(counts), listed(filter(None, whose)))
    ]
