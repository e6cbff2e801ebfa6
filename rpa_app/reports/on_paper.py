"""Results as a document has them: without prompts meant for the screen, or columns that hold nothing."""

from collections.abc import Iterable, Iterator

import numpy as np

from rpa_app.findings.blocks import Axis, Block, Chart, Series, Table, Text
from rpa_app.findings.formats import figures, percent
from rpa_core.support.messages import joined, lower_first, numeral, say

WHAT_IF = Text(say("The next result is a what-if: it rests on an assumed size or trend."), "warning")
_ASKS_FOR_TODAY = ("recovery.start", "growth.observed")
_MOST_DESCRIBED = 4  # series of one figure


def for_paper(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Text):
            yield WHAT_IF if block.style == "warning" and block.setting in _ASKS_FOR_TODAY else block
        elif isinstance(block, Chart):
            yield block
        elif block.rows:
            yield without_empty_columns(block)


def without_empty_columns(table: Table) -> Table:
    kept = [
        column
        for column in range(len(table.columns))
        if not column or any(str(row[column]) not in ("", "–") for row in table.rows)
    ]
    return Table(
        table.title,
        [table.columns[column] for column in kept],
        [[row[column] for column in kept] for row in table.rows],
    )


def alt_text(chart: Chart) -> str:
    """What a figure shows, read from its own data: its longest bar, or where each line starts and ends."""
    if chart.grid:
        values = [value for row in chart.grid.values for value in row if value is not None] or [0.0]
        return say(
            "{name} runs from {low} to {high}.",
            name=chart.grid.name,
            low=figures(min(values), 2),
            high=figures(max(values), 2),
        )
    if chart.x.hidden:
        return chart.caption
    drawn = [series for series in chart.series if series.kind in ("line", "bars") and series.width >= 0.5]
    return joined(_series_text(chart, series) for series in drawn[:_MOST_DESCRIBED])


def _series_text(chart: Chart, series: Series) -> str:
    x, y = series.array("x"), series.array("y")
    shown = np.isfinite(x) & np.isfinite(y)
    if series.kind == "line" and chart.x.range:
        shown &= x <= chart.x.range[1]
    if not shown.any():
        return ""
    x, y = x[shown], y[shown]
    if series.kind == "bars":
        most = int(x.argmax())
        return say(
            "{series}: the longest bar is {bar}, at {length}.",
            series=series.name,
            bar=_value(chart.y, y[most]),
            length=_value(chart.x, x[most]),
        )
    return say(
        "{series} goes from {first_y} to {last_y} as {x} goes from {first_x} to {last_x}.",
        series=series.name,
        first_y=_value(chart.y, y[0]),
        last_y=_value(chart.y, y[-1]),
        x=lower_first(chart.x.title),
        first_x=_value(chart.x, x[0]),
        last_x=_value(chart.x, x[-1]),
    )


def _value(axis: Axis, value: float) -> str:
    if axis.categories:
        return axis.categories[round(value)]
    if axis.calendar:
        return numeral(value, ".0f")
    return percent(value) if axis.percent else figures(value, 3 if value < 10 else 2)
