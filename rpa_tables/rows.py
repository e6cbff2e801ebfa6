"""Which rows belong to a table, and to the population that is wanted."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES
from rpa_core.support.messages import listed
from rpa_tables.grid import is_number
from rpa_tables.headings import plain
from rpa_tables.options import Ambiguous, Notes, UnknownColumns, quoted
from rpa_tables.table import Column, Table

YEARS = r"(?:y|yrs?|years?|ans?|annees?|anos?|jahre?)"
_AGE = re.compile(
    r"(?:ages?|x|from|de|von)?[ _]?(?P<sign>>=|≥|ab|[<>])? ?(?P<start>[0-9]{1,4}(?:[.,][0-9]+)?)"
    r"(?:\+? ?(?:-|–|to|a|bis) ?(?P<end>[0-9]{1,4}))?"
    rf" ?(?P<plus>\+)? ?{YEARS}? ?(?P<older>\+|(?:and|or|et|ou|y|o) (?:older|over|more|plus|mas|\+))?"
)


def read_age(cell: str) -> tuple[float, float | None, bool] | None:
    """An age such as 3, "Age 3", "5-9", "<1" or "10+": its start, its end, and whether it is open-ended."""
    text = re.sub(r"^(under|less than|moins d[e'’]|menos de|unter) ?", "<", plain(cell[:40]))
    text = re.sub(r"^(over|more than|plus de|mas de|uber) ", ">", text)
    found = _AGE.fullmatch("0" if text in ("yoy", "young of the year", "young-of-the-year") else text)
    if not found:
        return None
    start = float(found["start"].replace(",", "."))
    if found["sign"] == "<":
        return 0, start - 1 if start > 1 else None, False
    if found["end"]:
        return start, float(found["end"]), False
    return start + 1 if found["sign"] == ">" else start, None, any(found.group("sign", "plus", "older"))


def own_rows(table: Table, layout: str, notes: Notes) -> Table:
    """The table with one row for each age or stage."""
    table = _up_to_end(table, layout, notes)
    if len(table.rows) > MAX_CLASSES:
        raise InputError(
            f"{table.grid.source} has {len(table.rows):,} rows, over the limit of {MAX_CLASSES} classes. "
            "Pool the oldest ages into a plus group."
        )
    if len(table.rows) < 2:
        raise InputError(
            f"{table.grid.source} needs a row for each of at least two ages or stages. For an annual, give "
            "age 0 with its survival, and age 1 with its fecundity."
        )
    return table


def check_alone(table: Table) -> None:
    """Headings that come again start another table, which is as likely to be the one wanted."""
    grid, key = table.grid, table.find("age", "stage")
    starts = [row for row in range(len(grid.rows)) if key and grid.cell(row, key.index) == key.title]
    ranges = {}
    for start, end in pairwise([*starts[:50], len(grid.rows)]) if len(starts) > 1 else ():
        filled = [row for row in range(start, end) if sum(map(is_number, grid.rows[row])) > 1]
        if filled:
            cells = f"{grid.address(start, 0)}:{grid.address(filled[-1], grid.width - 1)}"
            ranges[cells] = f"The table from {grid.row_name(start)}"
    if len(ranges) > 1:
        raise Ambiguous(grid.source, f"There are {len(ranges)} tables. Which do you want?", "cells", ranges)


def choose(source: str, question: str, option: str, choices: Mapping[str, str], notes: Notes) -> str:
    """The user's choice among those that the file offers. Without one, they are asked."""
    wanted = getattr(notes.given, option) or ""
    chosen = (
        wanted
        if wanted in choices
        else next((each for each in choices if plain(each) == plain(wanted)), None)
    )
    if chosen is None:
        cause = f"There is no {option} {quoted(wanted)}. " if wanted else ""
        raise Ambiguous(source, f"{cause}{question}", option, choices)
    notes.used[option], notes.choices[option] = chosen, choices
    return chosen


def choose_population(source: str, names: list[str], notes: Notes, noun: str = "population") -> str:
    question = f"The table holds {listed(map(quoted, names))}. Which {noun} do you want?"
    chosen = choose(source, question, "population", {name: name for name in names}, notes)
    notes.understood.append(f"The {noun} is {quoted(chosen)}, one of {len(names)} in the table.")
    return chosen


def filled_down(table: Table, column: Column) -> list[str]:
    """A name may be written once, beside the first of its rows."""
    names, last = [], ""
    for row, cell in zip(table.rows, table.cells(column), strict=True):
        last = (cell or last) if any(map(is_number, table.grid.rows[row])) else last
        names.append(last)
    return names


def population_rows(table: Table, columns: Sequence[Column], notes: Notes) -> Table:
    """The rows of one population. A column that tells no more of them apart is only a second name."""
    owners, noun = [""] * len(table.rows), "population"
    for column in columns:
        joined = [
            ", ".join(filter(None, pair)) for pair in zip(owners, filled_down(table, column), strict=True)
        ]
        if len(set(joined) - {""}) > max(1, len(set(owners) - {""})):
            if len(set(joined)) == len(joined) and column.role == "population":
                cause = f"{quoted(column.title)} differs in every row, so it doesn't name populations."
                raise UnknownColumns(table.grid.source, cause, table.roles, "ignore")
            owners = joined
            noun = "species" if column.heading.names_species else "population"
    names = [name for name in dict.fromkeys(owners) if name]
    if len(names) < 2:
        return table
    chosen = choose_population(table.grid.source, names, notes, noun)
    return replace(
        table, rows=[row for row, owner in zip(table.rows, owners, strict=True) if owner == chosen]
    )


def _up_to_end(table: Table, layout: str, notes: Notes) -> Table:
    """Blank rows are passed over. After one, the table ends where something else begins."""
    grid = table.grid
    key = table.find("age") if layout == "life-table" else None
    used = [column.index for column in table.columns if column.role not in ("ignore", "population", "year")]
    rows: list[int] = []
    filled = [row for row in table.rows if any(grid.cell(row, index) for index in used)]
    for place, row in enumerate(filled):
        has_numbers = any(is_number(grid.cell(row, index)) for index in used)
        belongs = read_age(grid.cell(row, key.index)) is not None if key else has_numbers
        if not belongs and rows and row > rows[-1] + 1:
            if any(is_number(cell) for later in filled[place:] for cell in grid.rows[later]):
                notes.warnings.append(
                    f"The table was taken to end at {grid.row_name(rows[-1])}; the numbers after it were not "
                    "used."
                )
            break
        rows.append(row)
    return replace(table, rows=rows)
