"""Charts as Plotly figures, for the dashboard and the HTML report."""

import html
import math
import re
import textwrap
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from rpa_app.findings.blocks import Axis, Chart, Grid, Guide, Series
from rpa_app.findings.formats import percent
from rpa_app.render.languages import current, current_code, language, shown
from rpa_core.support.arrays import Floats
from rpa_core.support.messages import Verbatim, worded

CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "pan2d", "zoomIn2d", "zoomOut2d", "autoScale2d"],
}
GRID_COLOURS = ("#f1f7fc", "#6fb3e0")  # pale at both ends, so that dark labels stay readable
INKS = {"light": "#31333f", "dark": "#fafafa"}
_DASH_MARKS = {"solid": "━━", "dash": "╍╍", "dot": "┉┉", "dashdot": "━╺", "longdash": "━ ━"}
_POINT_MARKS = {"diamond": "◆", "square": "■"}
Spec = dict[str, Any]


@dataclass(frozen=True)
class Look:
    font: int = 14
    line: float = 2.5
    ticks: int = 8
    wrap: int = 36  # characters of a category's name on one line
    nodes: int = 1_000  # the most nodes of a diagram that get a label
    height: int | None = None  # in place of the chart's own
    # For a narrow column, redrawn often: fixed margins, no tool bar, and `legend_html` set above it.
    compact: bool = False
    fills: bool = False  # whether it takes whatever height its page gives it
    ink: str = INKS["light"]  # of all its text, since a line's own colour is too faint for words

    @property
    def text(self) -> Spec:
        return {"size": self.font, "color": self.ink}

    def on_a_phone(self) -> "Look":
        return replace(self, font=12, line=2.2, ticks=4, wrap=18, nodes=12)


PAGE = Look()
SMALL = Look(font=12, line=2.2, ticks=4, wrap=21, height=330, compact=True)
PROJECTOR = Look(font=22, line=5, ticks=7, fills=True)


def _text(text: str) -> str:
    # Plotly reads a few HTML tags, and `%{…}` in hover labels.
    return html.escape(shown(text), quote=False).replace("%{", "%\u2060{")


def wrapped(name: str, width: int) -> list[str]:
    """Lines of a category's name, with anything in brackets kept together."""
    joined = re.sub(r"\(.*\)", lambda match: match[0].replace(" ", "\xa0"), shown(name))
    return list(map(Verbatim, textwrap.wrap(joined, width) or [name]))


def legend_html(chart: Chart) -> str:
    def entry(series: Series) -> str:
        mark = {"line": _DASH_MARKS[series.dash], "points": _POINT_MARKS.get(series.symbol, "●")}.get(
            series.kind, "■"
        )
        colour = _rgba(series.colour, max(series.opacity, 0.35))
        return f'<span><b style="color: {colour}">{mark}</b> {html.escape(shown(series.name))}</span>'

    return f'<p class="rpa-legend">{" ".join(entry(series) for series in chart.series if series.legend)}</p>'


def _values(series: Series, name: str, axis: Axis) -> Floats:
    """In single precision, which Plotly sends packed and copies far quicker than a list."""
    return np.asarray(np.clip(series.drawable(name, axis), -1e38, 1e38), np.float32)


def _rgba(colour: str, opacity: float) -> str:
    return f"rgba({','.join(str(int(colour[i : i + 2], 16)) for i in (1, 3, 5))},{opacity})"


def _trace(chart: Chart, series: Series, look: Look) -> Spec:
    x, y = _values(series, "x", chart.x), _values(series, "y", chart.y)
    trace: Spec = {"type": "scatter", "name": _text(series.name), "showlegend": series.legend, "x": x, "y": y}
    colour = _rgba(series.colour, series.opacity)
    if series.kind == "band":
        outline = np.concatenate([_values(series, "high", chart.y), _values(series, "low", chart.y)[::-1]])
        fill = {"fill": "toself", "fillcolor": colour, "mode": "none", "hoverinfo": "skip"}
        return trace | fill | {"x": np.concatenate([x, x[::-1]]), "y": outline}
    if series.kind == "line":
        line = {"color": colour, "width": look.line * series.width, "dash": series.dash}
        return trace | {"mode": "lines", "line": line} | ({} if series.legend else {"hoverinfo": "skip"})
    if series.kind == "bars":
        bars = {"type": "bar", "orientation": "h", "marker": {"color": colour}, "width": 0.62 * series.width}
        if series.low is not None:
            bars |= {
                "base": series.array("low").tolist(),
                "x": (series.array("x") - series.array("low")).tolist(),
            }
            bars["hoverinfo"] = "skip"
        return trace | bars
    trace |= {
        "mode": "markers",
        "marker": {"color": colour, "size": look.line * 4.4 * series.width, "symbol": series.symbol},
    }
    if series.labels:
        every = math.ceil(len(series.labels) / look.nodes) if chart.x.hidden else 1
        labels = ["" if place % every else _text(label) for place, label in enumerate(series.labels)]
        trace |= {"mode": "markers+text", "text": labels}
        trace |= {"textposition": series.label_side, "textfont": look.text, "cliponaxis": False}
    if series.low is not None:
        along = "x" if chart.y.categories else "y"
        middle = series.array(along)
        above, below = (
            np.nan_to_num(gap).tolist()
            for gap in (series.array("high") - middle, middle - series.array("low"))
        )
        trace[f"error_{along}"] = {
            "array": above,
            "arrayminus": below,
            "color": colour,
            "thickness": look.line * 0.7,
        }
    return trace | ({"hoverinfo": "skip"} if chart.x.hidden else {})


def _heatmap(grid: Grid, look: Look) -> Spec:
    return {
        "type": "heatmap",
        "z": [[math.log10(value) if value else None for value in row] for row in grid.values],
        "text": [[_text(label) for label in row] for row in grid.labels],
        "texttemplate": "%{text}",
        "textfont": {"size": look.font, "color": "#111111"},
        "colorscale": list(enumerate(GRID_COLOURS)),
        "showscale": False,
        "hoverinfo": "text",
        "xgap": 2,
        "ygap": 2,
    }


@cache
def _percent_labels(code: str) -> dict[str, str]:
    """The round percentages that Plotly may choose as ticks."""
    ticks = {
        step * count for step in (0.001, 0.01, 0.05, 0.1, 0.5) for count in range(-20 * (step == 0.05), 21)
    }
    labels = (worded(percent(round(tick, 3), 3), language(code)) for tick in sorted(ticks))
    return {"".join(label.split()): str(label) for label in labels}


def _axis(axis: Axis, look: Look, downward: bool = False) -> Spec:
    font = look.text
    spec: Spec = {
        "title": {"text": _text(axis.title), "font": font, "standoff": 12},
        "tickfont": font,
        "automargin": not look.compact,
    }
    spec |= {"visible": not axis.hidden, "zeroline": False, "showgrid": not axis.categories}
    spec |= {"tickformat": ",~g", "hoverformat": ",.3~r"}
    if axis.percent:
        spec |= {"tickformat": ".3~%", "hoverformat": ".3~%"}
        if shown(percent(0)) != percent(0):  # Plotly has no format with a space before the sign
            spec["labelalias"] = _percent_labels(current_code())
    if axis.calendar:
        spec |= {"tickformat": "d", "hoverformat": "d"}
    if axis.categories:
        names = ["<br>".join(map(_text, wrapped(name, look.wrap))) for name in axis.categories]
        ends = [-0.6, len(names) - 0.4]
        return spec | {
            "tickvals": list(range(len(names))),
            "ticktext": names,
            "range": ends[::-1] if downward else ends,
        }
    if axis.log and axis.range:
        ticks, labels = axis.log_ticks(look.ticks)
        return spec | {
            "type": "log",
            "range": np.log10(axis.range).tolist(),
            "tickvals": ticks,
            "ticktext": list(map(shown, labels)),
            "tickangle": 0,
        }
    spec["nticks"] = look.ticks + 2
    return spec | ({"range": list(axis.range)} if axis.range else {"rangemode": "tozero"})


def _guide(chart: Chart, guide: Guide, look: Look) -> tuple[Spec, Spec]:
    along, across = guide.axis, "y" if guide.axis == "x" else "x"
    line = {"color": guide.colour, "width": look.line * 0.7, "dash": "dash"}
    shape = {"type": "line", "line": line, f"{across}ref": "paper", f"{across}0": 0, f"{across}1": 1}
    shape |= {f"{along}0": guide.at, f"{along}1": guide.at}
    at = math.log10(guide.at) if getattr(chart, along).log else guide.at
    label = {
        "text": _text(guide.label),
        "showarrow": False,
        "font": look.text,
    }
    # Labels of upright guides are staggered, so that two close together can both be read.
    rank = [other for other in chart.guides if other.axis == "x"].index(guide) if along == "x" else 0
    label |= {along: at, f"{across}ref": "paper", across: 1 - 0.09 * rank}
    if along == "y" and (guide.on_left or chart.y.percent):  # chances climb to the right
        return shape, label | {"x": 0, "xanchor": "left", "yanchor": "bottom"}
    if along == "y":
        return shape, label | {"xanchor": "right", "yanchor": "bottom"}
    return shape, label | {"xanchor": "right" if _is_far_right(chart, guide.at) else "left", "yanchor": "top"}


def _is_far_right(chart: Chart, at: float) -> bool:
    """Where a label that ran on to the right could be cut off."""
    drawn = (float(np.nanmax(series.array("x"), initial=0)) for series in chart.series)
    low, high = chart.x.range or (0, max([at, *drawn]))
    scale = math.log if chart.x.log and low > 0 else float
    return scale(at) - scale(low) > 0.7 * (scale(high) - scale(low))


def _left_margin(chart: Chart, look: Look) -> float:
    if not look.compact:
        return 4  # Plotly adds what the labels need
    if chart.y.categories:
        return 12 + 6 * max(len(line) for name in chart.y.categories for line in wrapped(name, look.wrap))
    return 38 + 6 * max(len(shown(label)) for label in chart.y.log_ticks(look.ticks)[1])


def figure(chart: Chart, look: Look = PAGE) -> Spec:
    guides = [
        _guide(chart, guide, look)
        for guide in chart.guides
        if guide.at > 0 or not getattr(chart, guide.axis).log
    ]
    layout: Spec = {
        "height": None if look.fills else look.height or chart.height,
        "margin": {"l": _left_margin(chart, look), "r": 16, "t": 8, "b": 48 if look.compact else 4},
        "font": look.text,
        "separators": current().decimal_mark + current().group_mark,
        "xaxis": _axis(chart.x, look),
        "yaxis": _axis(chart.y, look, downward=not chart.grid),
        "shapes": [shape for shape, _ in guides],
        "annotations": [label for _, label in guides],
        "dragmode": False,  # or a finger on a chart could not scroll the page
        "barmode": "overlay",
        "showlegend": not look.compact and any(series.legend for series in chart.series),
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "font": look.text,
            "traceorder": "normal",
        },
    }
    data = (
        [_heatmap(chart.grid, look)]
        if chart.grid
        else [_trace(chart, series, look) for series in chart.series]
    )
    return {"data": data, "layout": layout}
