"""The trend that survey counts show."""

import math

import numpy as np

from rpa_app.results.blocks import CURRENT, MARK, Axis, Block, Cell, Chart, Series, Table, lead
from rpa_app.results.chart_parts import log_axis
from rpa_app.results.formats import Number, chance_cell, decimals, fixed, number, percent, span, yearly_change
from rpa_app.results.phrases import trend_text
from rpa_core.analyses.status import status_window
from rpa_core.estimation.trend import Trend, fit_trend
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation.outcome import Z_95
from rpa_core.support.messages import lower_first

_FALLS = {
    0.3: "Threatened, if its causes go on",
    0.5: "Endangered, if its causes go on; or else Threatened",
    0.7: "Endangered, even if its causes have ended",
}


def headline(trend: Trend) -> str:
    low, high = map(yearly_change, trend.interval)
    sure = (
        ""
        if trend.interval[0] > 1 or trend.interval[1] < 1
        else " The counts cannot tell growth from decline."
    )
    return (
        f"The counts show a population {trend_text(trend.growth)}, with a 95% interval of {low} to "
        f"{high}.{sure}"
    )


def chart(trend: Trend, name: str = "") -> Chart:
    line = trend.line(trend.growth)
    edges = np.array([trend.line(end) for end in trend.interval])
    # The band has the scatter of the counts about the line, and the doubt about its slope.
    level = Z_95 * np.log(trend.counts / line).std(ddof=2) / math.sqrt(len(line))
    width = np.hypot(level, np.log(edges[1] / line))
    low, high = line * np.exp(-width), line * np.exp(width)
    return Chart(
        f"Counts and their trend: {name}" if name else "Counts and their trend",
        "A straight line is a steady per cent change. The band is its 95% interval.",
        Axis("Year", (trend.years[0] - 1, trend.years[-1] + 1), calendar=True),
        log_axis(
            "Count", [*trend.counts.tolist(), *line.tolist(), float(np.median(low)), float(np.median(high))]
        ),
        [
            Series("95% band", trend.years, line, "band", CURRENT, low, high, opacity=0.18, legend=False),
            Series("Trend", trend.years, line, colour=CURRENT),
            Series("Counts", trend.years, trend.counts, "points", MARK, width=0.8),
        ],
        height=320,
    )


def in_figures(scenario: Scenario, trend: Trend, name: str = "") -> list[Block]:
    years = status_window(scenario, 10, 3)
    change, *ends = (
        math.exp(min(math.log(growth) * years, 50)) for growth in (trend.growth, *trend.interval)
    )
    rows: list[list[Cell]] = [
        ["Growth rate (λ)", fixed(trend.growth), span(decimals(end, 3) for end in trend.interval)],
        [
            f"Change over {years} years (the longer of 10 years and 3 generations)",
            Number(change - 1, yearly_change(change)),
            span(map(yearly_change, ends)),
        ],
        ["Variance of real ups and downs", number(trend.process_variance), ""],
        ["Variance of counting error", number(trend.counting_variance), ""],
    ]
    chances: list[list[Cell]] = [
        [percent(fall), chance_cell(trend.chance_of_fall(fall, years), 300), meaning]
        for fall, meaning in _FALLS.items()
    ]
    of = f": {name}" if name else ""
    return [
        Table(f"The trend{of}", ["Quantity", "Estimate", "95% interval"], rows),
        Table(
            f"The chance of a fall over {years} years{of}",
            ["A fall of more than", "Chance", "Would meet criterion A for"],
            chances,
        ),
    ]


def at_a_glance(scenario: Scenario, trend: Trend, name: str = "") -> list[Block]:
    return [lead(f"{name}: {lower_first(headline(trend))}" if name else headline(trend)), chart(trend, name)]


def fitted(scenario: Scenario, trend: Trend, name: str = "") -> list[Block]:
    return [*at_a_glance(scenario, trend, name), *in_figures(scenario, trend, name)]


def has_counts(scenario: Scenario) -> bool:
    return bool(scenario.counts) or any(each.counts for each in scenario.populations)


def summary(scenario: Scenario) -> list[Block]:
    series = {"": scenario.counts} | {each.name: each.counts for each in scenario.populations}
    return [
        block
        for name, counts in series.items()
        if counts
        for block in fitted(scenario, fit_trend(counts), name)
    ]
