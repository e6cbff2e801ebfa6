"""Finding a table of surveys on a sheet, by its years. They may run down or across."""

import re
from contextlib import suppress
from itertools import pairwise

from rpa_core.support.errors import InputError
from rpa_core.support.messages import say
from rpa_tables.decode.grid import Grid
from rpa_tables.decode.numerals import YEAR, counts_up, is_number, is_text
from rpa_tables.propose.headings import understand, words_of
from rpa_tables.propose.table import MAX_HEADINGS, Table, is_named, is_note, table_under
from rpa_tables.reader_options import Ambiguous

# A year, alone or in a season or a date.
DATE = re.compile(
    rf"(?:[0-9]{{1,2}}[-/. ]){{0,2}}(?:[^\W\d]{{1,9}}[-/., ]{{0,2}}(?:[0-9]{{1,2}},? )?)?({YEAR.pattern})"
    r"(?:[.,]0+|[01][0-9]{3}|\*+|[a-z]|[-–/][0-9]{1,4}(?:[-/][0-9:T ]+)?| ?\([^()]{1,30}\)| [^\W\d]{3,9})?"
)
TIME_WORDS = words_of("year years yr annee annees an season saison time temps t date")

_Rank = tuple[bool, bool, bool, int]  # named by the user; headed and dated; headed; how many dates


def dated_table(grid: Grid, told: str = "", headings: str | None = None) -> Table | None:
    """With one column in the role of the year. `told` is its heading, if the user gave that."""
    sides = [grid] if grid.spaced or len(grid.rows) > MAX_HEADINGS else [grid, grid.turn()]
    candidates = []
    for side in [grid.turn()] if headings == "side" else sides[: 1 if headings else 2]:
        rows = [row for row, cells in enumerate(side.rows) if cells and (side.turned or not is_note(cells))]
        # Split at spaces, a title may leave a year in any column.
        rows = [row for row in rows if not (side.spaced and _is_title(side, row))]
        for index in range(side.width if side.width <= MAX_HEADINGS else 0):
            if rank := _rank(side, rows[:400], index, told):
                candidates.append((rank, side, rows, index))
    if not candidates:
        return None
    _, side, rows, index = max(candidates, key=lambda candidate: candidate[0])
    dated = next(row for row in rows if _is_time(side.cell(row, index)))
    # The headings are over the first row of numbers, even if that row's year is mistyped.
    while not side.turned and dated - 1 in rows[1:] and any(map(is_number, side.rows[dated - 1])):
        dated -= 1
    heads = [row for row in range(dated) if sum(map(bool, side.rows[row])) > (not side.turned)]
    rows = [row for row in rows if row >= dated and not (heads and side.rows[row] == side.rows[heads[-1]])]
    while rows[1:] and (last := side.cell(rows[-1], index))[:1].isalpha() and not DATE.fullmatch(last):
        rows.pop()  # a summary under the table
    titles = _titles(side, heads[-20:] if side.turned else heads[-2:], index, dated)
    table = table_under(side, titles, rows, ragged=True)
    with suppress(InputError):  # R's row numbers have no heading, which moves the others along
        index = table.headed(titles[index] if titles[index:] else "", "year").index
    # Tables side by side each have their own years.
    starts = [column.index for column in table.columns if column.heading.role == "year" and not side.turned]
    are_apart = all(later > start + 1 for start, later in pairwise(starts))
    if are_apart and len({tuple(side.column(start, rows)) for start in starts}) > 1:
        spans = [side.span([(0, a), (rows[-1], b - 1)]) for a, b in pairwise([*starts, side.width])]
        question = say("There are several tables. Which do you want?")
        raise Ambiguous(side.source, question, "cells", {span: span for span in spans})
    has_years = any(column.index == index for column in table.columns)
    return table.with_roles({index: "year"}) if has_years else None


def _is_title(grid: Grid, row: int) -> bool:
    cells = grid.rows[row]
    return sum(map(is_text, cells)) > max(sum(map(is_number, cells)), 1) and any(map(is_number, cells))


def _is_time(cell: str) -> bool:
    return is_number(cell) or bool(DATE.fullmatch(cell))


def _rank(grid: Grid, rows: list[int], index: int, told: str) -> _Rank | None:
    """How likely a column is to hold the years, if it may. Counts near 2,000 look like years too."""
    cells = [cell for cell in grid.column(index, rows) if cell]
    values = list(filter(_is_time, cells))
    above = cells[: cells.index(values[0])][-2:] if values else []
    dates = sum(bool(DATE.fullmatch(cell)) for cell in values)
    is_told = bool(told) and is_named(told, grid.column_name(index), *above)
    is_headed = any(
        heading.role in ("", "year") and len(heading.words) < 5 and heading.has(*TIME_WORDS)
        for heading in map(understand, above)
    )
    are_dates = dates >= max(2, 0.6 * len(values))
    are_steps = (index, grid.width, above) == (0, 2, []) and len(values) > 2 and counts_up(values[:2])
    may_be = values and (is_told or is_headed or are_dates or are_steps)
    return (is_told, is_headed and are_dates, is_headed, dates) if may_be else None


def _titles(grid: Grid, heads: list[int], years: int, start: int) -> list[str]:
    """Each column's title, joined from as many heading rows as it takes to tell the columns apart."""
    if not heads or (grid.spaced and len(grid.rows[heads[-1]]) > 2 * len(grid.rows[start])):
        return []
    if not grid.turned and (grid.cell(heads[-1], years) or len(heads) == 1):
        return list(grid.rows[heads[-1]])
    rows = [[grid.cell(row, index) for index in range(grid.width)] for row in heads]
    for cells in rows[:-1]:  # a name may be written once, over its columns
        for index in range(years + 2, grid.width):
            cells[index] = cells[index] or cells[index - 1]
    titles, after = [""] * grid.width, slice(years + 1, None)
    if grid.turned:
        rows.sort(key=lambda cells: (not any(map(is_text, cells[after])), -len(set(cells[after]))))
    for cells in rows:
        longer = [f"{title} {cell}".strip() for title, cell in zip(titles, cells, strict=True)]
        titles = longer if len({*longer[after], ""}) > len({*titles[after], ""}) else titles
    return titles
