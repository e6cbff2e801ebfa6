"""Charts as PNG pictures, drawn by Matplotlib since Plotly would need a browser."""

import io
import threading
import warnings

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from rpa_app.findings.blocks import Axis, Chart, Series
from rpa_app.findings.formats import figures, percent
from rpa_app.render.plotly_charts import GRID_COLOURS, wrapped

WIDTH_INCHES = 6.5
_FONT = 8.5
_STEPS = [1, 2, 5, 10]  # between ticks, so that there is no year 2.5
_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
_SYMBOLS = {"circle": "o", "diamond": "D", "square": "s", "triangle-left": "<", "triangle-right": ">"}
_SIDES = {  # offset in points, and alignment
    "top right": ((4, 4), "left", "bottom"),
    "bottom left": ((-4, -4), "right", "top"),
    "middle right": ((4, 0), "left", "center"),
    "middle left": ((-4, 0), "right", "center"),
    "middle center": ((0, 0), "center", "center"),
}
_drawing = threading.Lock()  # Matplotlib is not thread-safe


def _text(text: str) -> str:
    """A pair of dollar signs would start mathematics, and a leading underscore hides a legend entry."""
    return text.replace("$", r"\$").replace("_", " _", text.startswith("_"))


def _draw(axes: Axes, chart: Chart, series: Series) -> None:
    def values(name: str, axis: Axis) -> np.typing.NDArray[np.float64]:
        return series.drawable(name, axis)

    x, y = values("x", chart.x), values("y", chart.y)
    label = _text(series.name) if series.legend else None
    colour = series.colour
    alpha = series.opacity
    if series.kind == "band":
        axes.fill_between(
            x,
            values("low", chart.y),
            values("high", chart.y),
            color=colour,
            alpha=alpha,
            label=label,
            linewidth=0,
        )
    elif series.kind == "line":
        axes.plot(
            x, y, _DASHES[series.dash], color=colour, alpha=alpha, label=label, linewidth=1.6 * series.width
        )
    elif series.kind == "bars":
        base = np.nan_to_num(series.array("low"))
        axes.barh(y, x - base, 0.62 * series.width, base, color=colour, alpha=alpha, label=label)
    else:
        if series.low is not None:
            whiskers = axes.hlines if chart.y.categories else axes.vlines
            whiskers(
                y if chart.y.categories else x,
                series.array("low"),
                series.array("high"),
                color=colour,
                linewidth=1.2,
            )
        axes.plot(
            x, y, _SYMBOLS[series.symbol], color=colour, alpha=alpha, label=label, markersize=6 * series.width
        )
        offset, across, upright = _SIDES[series.label_side]
        for text, at_x, at_y in zip(series.labels, x, y, strict=False):
            axes.annotate(
                _text(text),
                (at_x, at_y),
                offset,
                textcoords="offset points",
                ha=across,
                va=upright,
                size=_FONT,
            )


def _scale(axes: Axes, name: str, axis: Axis, downward: bool) -> None:
    side, limits = getattr(axes, f"{name}axis"), axis.range
    side.set_label_text(_text(axis.title), size=_FONT + 0.5)
    if axis.categories:
        side.set_ticks(
            range(len(axis.categories)), [_text("\n".join(wrapped(each, 34))) for each in axis.categories]
        )
        ends = -0.6, len(axis.categories) - 0.4
        limits = (ends[1], ends[0]) if downward else ends
    elif axis.log:
        axes.set(**{f"{name}scale": "log"})
        side.set_ticks(*axis.log_ticks(8))
        side.set_ticks([], minor=True)
    elif axis.calendar:
        side.set_major_locator(MaxNLocator(integer=True, steps=_STEPS))
        side.set_major_formatter("{x:.0f}")
    else:
        side.set_major_locator(MaxNLocator("auto", steps=_STEPS))
        side.set_major_formatter(
            FuncFormatter(lambda value, _: (percent if axis.percent else figures)(round(value, 9), 4))
        )
        limits = limits or (min(0, *side.get_view_interval()), max(side.get_view_interval()))
    axes.set(**{f"{name}lim": limits})
    side.grid(not axis.categories, **({} if axis.categories else {"color": "#e6e6e6"}))


def picture(chart: Chart) -> bytes:
    with _drawing, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        figure = Figure((WIDTH_INCHES, min(chart.height / 125, 8)), layout="constrained")
        axes = figure.add_subplot()
        for series in chart.series:
            _draw(axes, chart, series)
        if grid := chart.grid:
            logs = np.log10(np.array(grid.values, dtype=float))
            axes.imshow(
                logs, LinearSegmentedColormap.from_list("map", GRID_COLOURS), aspect="auto", origin="lower"
            )
            for (row, column), _ in np.ndenumerate(logs):
                axes.text(
                    column, row, _text(grid.labels[row][column]), ha="center", va="center", size=_FONT - 1
                )
        _scale(axes, "x", chart.x, downward=False)
        _scale(axes, "y", chart.y, downward=not chart.grid)
        for rank, guide in enumerate(chart.guides):
            upright, on_left = guide.axis == "x", guide.on_left or chart.y.percent
            (axes.axvline if upright else axes.axhline)(
                guide.at, color=guide.colour, linestyle="--", linewidth=1
            )
            place, frame = (
                ((guide.at, 0.93 - 0.09 * rank), ("data", "axes fraction"))
                if upright
                else ((0 if on_left else 1, guide.at), ("axes fraction", "data"))
            )
            axes.annotate(
                f" {_text(guide.label)}",
                place,
                xycoords=frame,
                ha="left" if upright or on_left else "right",
                va="bottom",
                color=guide.colour,
                size=_FONT,
            )
        axes.set_axisbelow(True)
        axes.tick_params(labelsize=_FONT)
        axes.spines[["top", "right"]].set_visible(False)
        if chart.x.hidden:
            axes.set_axis_off()
        if names := axes.get_legend_handles_labels()[1]:
            columns = max(1, min(len(names), 100 // (max(map(len, names)) + 8)))
            figure.legend(loc="outside upper left", ncols=columns, frameon=False, fontsize=_FONT)
        data = io.BytesIO()
        figure.savefig(data, format="png", dpi=180)
    return data.getvalue()
