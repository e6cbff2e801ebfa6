"""Charts as pictures, for Word and for slides, drawn by Matplotlib since Plotly would need a browser."""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure, FigureBase
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.typing import LineStyleType

from rpa_app.findings.blocks import Axis, Chart, Series
from rpa_app.findings.formats import figures, percent
from rpa_app.render.languages import shown
from rpa_app.render.plotly_charts import GRID_COLOURS, wrapped
from rpa_core.support.messages import joined

WIDTH_INCHES = 6.5
_FONT = 8.5
_STEPS = [1, 2, 5, 10]  # between ticks, so that there is no year 2.5
_DASHES: dict[str, LineStyleType] = {
    "solid": "-",
    "dash": "--",
    "dot": ":",
    "dashdot": "-.",
    "longdash": (0, (8, 3)),
}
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
    return shown(text).replace("$", r"\$").replace("_", " _", text.startswith("_"))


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
            x,
            y,
            linestyle=_DASHES[series.dash],
            color=colour,
            alpha=alpha,
            label=label,
            linewidth=1.6 * series.width,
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
            range(len(axis.categories)),
            [_text("\n".join(wrapped(category, 34))) for category in axis.categories],
        )
        ends = -0.6, len(axis.categories) - 0.4
        limits = (ends[1], ends[0]) if downward else ends
    elif axis.log:
        axes.set(**{f"{name}scale": "log"})
        ticks, labels = axis.log_ticks(8)
        side.set_ticks(ticks, map(shown, labels))
        side.set_ticks([], minor=True)
    elif axis.calendar:
        side.set_major_locator(MaxNLocator(integer=True, steps=_STEPS))
        side.set_major_formatter("{x:.0f}")
    else:
        side.set_major_locator(MaxNLocator("auto", steps=_STEPS))
        side.set_major_formatter(
            FuncFormatter(lambda value, _: shown((percent if axis.percent else figures)(round(value, 9), 4)))
        )
        limits = limits or (min(0, *side.get_view_interval()), max(side.get_view_interval()))
    axes.set(**{f"{name}lim": limits})
    side.grid(not axis.categories, **({} if axis.categories else {"color": "#e6e6e6"}))


def _plot(figure: FigureBase, chart: Chart) -> None:
    axes = figure.add_subplot()
    for series in chart.series:
        _draw(axes, chart, series)
    if grid := chart.grid:
        logs = np.log10(np.array(grid.values, dtype=float))
        axes.imshow(
            logs, LinearSegmentedColormap.from_list("map", GRID_COLOURS), aspect="auto", origin="lower"
        )
        for (row, column), _ in np.ndenumerate(logs):
            axes.text(column, row, _text(grid.labels[row][column]), ha="center", va="center", size=_FONT - 1)
    _scale(axes, "x", chart.x, downward=False)
    _scale(axes, "y", chart.y, downward=not chart.grid)
    for rank, guide in enumerate(chart.guides):
        upright, on_left = guide.axis == "x", guide.on_left or chart.y.percent
        (axes.axvline if upright else axes.axhline)(guide.at, color=guide.colour, linestyle="--", linewidth=1)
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


@contextmanager
def _figure(width: float, height: float) -> Iterator[Figure]:
    # An SVG's words stay words, so that they can be edited.
    with _drawing, warnings.catch_warnings(), matplotlib.rc_context({"svg.fonttype": "none"}):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        yield Figure((width, height), layout="constrained")


def _saved(figure: Figure, kind: str, dpi: int) -> bytes:
    data = io.BytesIO()
    figure.savefig(data, format=kind, dpi=dpi)
    return data.getvalue()


def picture(chart: Chart) -> bytes:
    with _figure(WIDTH_INCHES, min(chart.height / 125, 8)) as figure:
        _plot(figure, chart)
        return _saved(figure, "png", 180)


def slide(chart: Chart, species: str, settings: str, kind: Literal["png", "svg"]) -> bytes:
    """16 by 9, and able to stand alone: with its title, its species and their settings."""
    title = textwrap.wrap(shown(joined([species, chart.title], " · ")), 62)
    foot = textwrap.wrap(shown(chart.caption), 135)[:4] + textwrap.wrap(shown(settings), 135)[:4]
    with _figure(6.4, 3.6) as figure:
        heights = [0.1 + 0.2 * len(title), 0.08 + 0.105 * len(foot)]
        rows = figure.add_gridspec(3, 1, height_ratios=[heights[0], 3.6 - sum(heights), heights[1]])
        top, middle, bottom = (figure.add_subfigure(rows[row]) for row in range(3))
        top.text(0.015, 0.45, _text("\n".join(title)), va="center", size=11, weight="bold")
        _plot(middle, chart)
        bottom.text(0.015, 0.55, _text("\n".join(foot)), va="center", size=6)
        return _saved(figure, kind, 300)
