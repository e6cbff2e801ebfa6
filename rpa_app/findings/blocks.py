"""What a result looks like: sentences, tables and charts, as plain data.

The dashboard, the reports and the command line all draw these, so each result is worded once. Every
string is a message, or the user's own text; whoever draws it escapes it.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from rpa_app.findings.formats import Number, figures, percent, power_of_ten, span, text_of
from rpa_core.support.messages import say

# After Okabe and Ito's colour-blind-safe set, and readable on white and on black.
EQUILIBRIUM = "#2b83c2"  # the stable population that defines the MVP
CURRENT = "#d95f02"  # the population at current rates
REBOUND = "#9970d0"  # the same, if it rebounds
TARGET = "#009e73"
BASELINE = "#8c8c8c"
SURVIVAL = "#56b4e9"
FECUNDITY = "#cc79a7"
OTHER = "#e69f00"
MARK = "#7f7f7f"
_COLOUR_CYCLE = (EQUILIBRIUM, TARGET, FECUNDITY, OTHER, SURVIVAL, REBOUND, "#a6761d")

LONG_TABLE = 20  # rows

Dash = Literal["solid", "dash", "dot", "dashdot", "longdash"]
Cell = str | Number
# So that these lines can be told apart without colour
DASHES: dict[str, Dash] = {CURRENT: "solid", REBOUND: "dash", EQUILIBRIUM: "dashdot"}
_DASH_CYCLE: tuple[Dash, ...] = ("solid", "dash", "dashdot", "dot", "longdash")


def nth_style(index: int) -> dict[str, Any]:
    """The colour and dash of one of several series that have no colour of their own."""
    return {
        "colour": _COLOUR_CYCLE[index % len(_COLOUR_CYCLE)],
        "dash": _DASH_CYCLE[index % len(_DASH_CYCLE)],
    }


@dataclass(frozen=True)
class Text:
    """A sentence or two, marked by prominence. Pages and the terminal show all; the advice selects."""

    text: str
    style: Literal["lead", "plain", "note", "warning"] = "plain"
    setting: str = ""  # the key that it asks for, which the command line names by its option
    in_advice: Literal["always", "if room", "never"] = "never"


def lead(text: str, setting: str = "") -> Text:
    """The answer to the topic's question."""
    return Text(text, "lead", setting, "always")


def finding(text: str) -> Text:
    """A sentence that the advice must include."""
    return Text(text, in_advice="always")


def findings(*sentences: str) -> list[Text]:
    """Those that aren't empty."""
    return [finding(sentence) for sentence in sentences if sentence]


def detail(text: str) -> Text:
    """A sentence that the advice includes if its page has room."""
    return Text(text, in_advice="if room")


def note(text: str) -> Text:
    """Small print, which the advice leaves out."""
    return Text(text, "note")


def warnings(sentences: Iterable[str], are_grave: bool = False) -> list[Text]:
    return [
        Text(sentence, "warning", in_advice="always" if are_grave else "never")
        for sentence in sentences
        if sentence
    ]


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Number) for row in self.rows)

    def grouped(self) -> "Table":
        """A long table with each run of rows that read alike as one, such as the adult ages of a turtle."""
        if len(self.rows) <= LONG_TABLE or len(self.columns) < 2:
            return self
        rows = []
        for _, alike in groupby(self.rows, lambda row: list(map(str, row[1:]))):
            first, *others = alike
            names = map(text_of, (first[0], (others or [first])[-1][0]))
            rows.append([span(names) if others else first[0], *first[1:]])
        return Table(self.title, self.columns, rows)

    def shortened(self, most_rows: int | None) -> str:
        """What to add to the title where only so many rows are shown."""
        if most_rows is None or len(self.rows) <= most_rows:
            return ""
        return say(
            " (the first {shown} of {rows} rows; the workbook has them all)",
            shown=most_rows,
            rows=len(self.rows),
        )

    def values(self) -> list[list[str | float | None]]:
        """The rows for export: numbers unrounded, and words where there is no finite number."""

        def value(cell: Cell) -> str | float | None:
            if isinstance(cell, str):
                return cell
            if cell.value is not None and math.isfinite(cell.value):
                return float(cell.value)
            return None if cell.text == "–" else cell.text

        return [[value(cell) for cell in row] for row in self.rows]


@dataclass(frozen=True)
class Axis:
    title: str
    range: tuple[float, float] | None = None  # a log axis must have one
    log: bool = False
    percent: bool = False
    categories: Sequence[str] = ()  # at positions 0, 1, 2, …
    hidden: bool = False
    calendar: bool = False  # years such as 2020, which take no separator

    def log_ticks(self, most: int) -> tuple[list[float], list[str]]:
        low, high = self.range or (1, 10)
        decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        for steps in ((1, 2, 5), (1, 3), (1,)):
            ticks = [
                step * 10.0**k
                for k in decades
                for step in steps
                if low * 0.999 <= step * 10.0**k <= high * 1.001
            ]
            if len(ticks) <= most:
                break
        ticks = ticks[:: math.ceil(len(ticks) / most)] if len(ticks) > 1 else [low, high]
        if self.percent:
            return ticks, [percent(tick) for tick in ticks]
        powers = max(ticks) > 1e6 and steps == (1,)
        return ticks, [
            power_of_ten(round(math.log10(tick))) if powers and tick > 1000 else figures(tick, 2)
            for tick in ticks
        ]


@dataclass(frozen=True)
class Series:
    """`low` and `high` bound y, or x where y is categories. A bar runs from `low` (or 0) to x."""

    name: str
    x: ArrayLike
    y: ArrayLike
    kind: Literal["line", "band", "points", "bars"] = "line"
    colour: str = EQUILIBRIUM
    low: ArrayLike | None = None
    high: ArrayLike | None = None
    dash: Dash = "solid"
    width: float = 1.0  # relative to the usual line, marker or bar
    opacity: float = 1.0
    legend: bool = True
    labels: Sequence[str] = ()
    label_side: Literal["top right", "bottom left", "middle right", "middle left", "middle center"] = (
        "top right"
    )
    symbol: Literal["circle", "diamond", "square", "triangle-left", "triangle-right"] = "circle"

    def array(self, name: str) -> np.ndarray[Any, np.dtype[np.float64]]:
        values = getattr(self, name)
        return np.full(np.shape(self.x), np.nan) if values is None else np.asarray(values, dtype=float)

    def drawable(self, name: str, axis: Axis) -> np.ndarray[Any, np.dtype[np.float64]]:
        """A log axis can show neither 0 nor unchecked growth, so those go just off its ends."""
        values = self.array(name)
        return np.clip(values, axis.range[0] / 10, axis.range[1] * 1e6) if axis.log and axis.range else values


@dataclass(frozen=True)
class Guide:
    """A labelled line across a chart."""

    axis: Literal["x", "y"]
    at: float
    label: str
    colour: str = MARK
    on_left: bool = False  # where a level guide's label goes


@dataclass(frozen=True)
class Grid:
    """A map over two axes of categories, coloured on a log scale."""

    name: str
    values: Sequence[Sequence[float | None]]  # rows are y
    labels: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    guides: Sequence[Guide] = ()
    grid: Grid | None = None
    height: int = 420

    def data(self) -> Table:
        """Everything drawn, one row for each point."""

        def cell(axis: Axis, value: float) -> Cell:
            return axis.categories[round(value)] if axis.categories else plain(value)

        def plain(value: float | None) -> Number:
            return Number(value, "–")

        if self.grid:
            cells: list[list[Cell]] = [
                [self.x.categories[column], self.y.categories[row], plain(value)]
                for row, values in enumerate(self.grid.values)
                for column, value in enumerate(values)
            ]
            return Table(self.title, [self.x.title, self.y.title, self.grid.name], cells)
        rows = [
            [series.name, cell(self.x, x), cell(self.y, y), plain(low), plain(high)]
            for series in self.series
            for x, y, low, high in zip(
                *(series.array(name).tolist() for name in ("x", "y", "low", "high")), strict=True
            )
            if not math.isnan(x)
        ]
        return Table(
            self.title,
            [say("Series"), self.x.title or "x", self.y.title or "y", say("Low"), say("High")],
            rows,
        )


Block = Text | Table | Chart
