"""Which rows belong to a table, and to the population that is wanted."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from rpa_core.support.limits import MAX_CLASSES
from rpa_core.support.messages import say
from rpa_tables.decode.cells import plain
from rpa_tables.decode.grid import over_limit
from rpa_tables.decode.numerals import YEARS, is_number
from rpa_tables.notes import Notes
from rpa_tables.propose.table import Column, Table
from rpa_tables.reader_options import Ambiguous

_AGE = re.compile(
    r"(?:ages?|x|from|de|von)?[ _]?(?P<sign>>=|≥|ab|[<>])? ?(?P<start>[0-9]{1,4}(?:[.,][0-9]+)?)"
    r"(?:\+? ?(?:-|–|to|a|bis) ?(?P<end>[0-9]{1,4}))?"
    rf" ?(?P<plus>\+)? ?{YEARS}? ?(?P<older>\+|(?:and|or|et|ou|y|o) (?:older|over|more|plus|mas|\+))?"
)


class Span(NamedTuple):
    """The ages that a row covers. A single age has no `end`."""

    start: float
    end: float | None = None
    is_open: bool = False  # as "10+" is


def read_age(cell: str) -> Span | None:
    """An age such as 3, "Age 3", "5-9", "<1" or "10+"."""
    text = re.sub(r"^(under|less than|moins d[e'’]|menos de|unter) ?", "<", plain(cell[:40]))
    text = re.sub(r"^(over|more than|plus de|mas de|uber) ", ">", text)
    match = _AGE.fullmatch("0" if text in ("yoy", "young of the year", "young-of-the-year") else text)
    if not match:
        return None
    start = float(match["start"].replace(",", "."))
    if match["sign"] == "<":
        return Span(0, start - 1 if start > 1 else None)
    if match["end"]:
        return Span(start, float(match["end"]))
    is_open = any(match.group("sign", "plus", "older"))
    return Span(start + 1 if match["sign"] == ">" else start, is_open=is_open)


def class_rows(table: Table, layout: str) -> Table:
    """One row for each age or stage. After a blank row, the table ends where something else begins."""
    grid, key = table.grid, table.find("age") if layout == "life-table" else None
    used = [column.index for column in table.columns if column.role not in ("ignore", "population", "year")]
    rows: list[int] = []
    for row in (row for row in table.rows if any(grid.cell(row, index) for index in used)):
        has_numbers = any(is_number(grid.cell(row, index)) for index in used)
        belongs = read_age(grid.cell(row, key.index)) is not None if key else has_numbers
        if not belongs and rows and row > rows[-1] + 1:
            break
        if belongs or has_numbers or not key:  # or else it is a note, which the account quotes
            rows.append(row)
    if len(rows) > MAX_CLASSES:
        raise over_limit(grid.source, say("{count} classes", count=MAX_CLASSES))
    if len(rows) < 2:
        raise grid.error(say("It needs at least two ages or stages. For an annual, give ages 0 and 1."))
    return replace(table, rows=rows)


def check_single_table(table: Table) -> None:
    """If the headings come again further down, there are several tables: ask which is wanted."""
    grid, key = table.grid, table.find("age", "stage")
    starts = [row for row in range(len(grid.rows)) if key and grid.cell(row, key.index) == key.title]
    if len(starts) < 2:
        return
    ranges = {}
    for start, end in pairwise([*starts[:50], len(grid.rows)]):
        filled = [row for row in range(start, end) if sum(map(is_number, grid.rows[row])) > 1]
        if filled:
            cells = f"{grid.address(start, 0)}:{grid.address(filled[-1], grid.width - 1)}"
            ranges[cells] = cells
    if len(ranges) > 1:
        raise Ambiguous(grid.source, say("There are several tables. Which do you want?"), "cells", ranges)


def population_rows(table: Table, columns: Sequence[Column], notes: Notes) -> Table:
    """The rows of one population. A column that tells no more of them apart is only a second name."""
    owners = [""] * len(table.rows)
    for column in columns:
        pairs = zip(owners, table.filled_down(column), strict=True)
        joined = [", ".join(filter(None, pair)) for pair in pairs]
        if len(set(joined) - {""}) > max(1, len(set(owners) - {""})):
            if len(set(joined)) == len(joined) and column.role == "population":
                cause = say("{title} differs in every row, so it names no populations.", title=column.quote)
                raise table.unknown(cause, "ignore")
            owners = joined
    if len(set(owners) - {""}) < 2:
        return table
    chosen = notes.choose_population(table.source, filter(None, owners))
    rows = [row for row, owner in zip(table.rows, owners, strict=True) if owner == chosen]
    return replace(table, rows=rows)
