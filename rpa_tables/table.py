"""Finding a table with headings on a sheet, among titles, notes and blank rows."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

from rpa_core.support.errors import InputError
from rpa_tables.grid import Grid, counts_up, is_number, is_text
from rpa_tables.headings import FAMILIES, MILLIMETRES, Heading, plain, understand
from rpa_tables.numerals import is_missing
from rpa_tables.options import quoted

MAX_HEADINGS = 1_000
_SEARCHED_ROWS = 400
_SURVIVAL = {"survival", "mortality", "instantaneous_mortality", "survivorship", "alive", "staying"}
_BIRTHS = {"fecundity", "eggs"}
SUMMARY = re.compile(
    r"(totals?|totaux|sums?|somme|means?|average|moyenne|lambda|λ|r0|ro|generation time)\W*$"
)
_NOTE = re.compile(r"[#*†]|(notes?|sources?|remarques?|table|tableau)\b|.*: |(\S+ ){6}")


@dataclass(frozen=True)
class Column:
    index: int
    title: str  # unique within the table
    heading: Heading
    role: str = "ignore"


@dataclass(frozen=True)
class Table:
    grid: Grid
    columns: tuple[Column, ...]
    rows: Sequence[int]  # those under the headings that aren't blank

    def cells(self, column: Column) -> list[str]:
        return self.grid.column(column.index, self.rows)

    def find(self, *roles: str) -> Column | None:
        """The column with the first of these roles that any has."""
        return next((column for role in roles for column in self.columns if column.role == role), None)

    def with_roles(self, roles: Mapping[int, str]) -> Self:
        columns = (replace(column, role=roles.get(column.index, column.role)) for column in self.columns)
        return replace(self, columns=tuple(columns))

    def with_column(self, column: Column) -> Self:
        """The table with this in place of the column that stands there."""
        columns = (column if each.index == column.index else each for each in self.columns)
        return replace(self, columns=tuple(columns))

    def without(self, column: Column) -> Self:
        """The table with a column that is accounted for, and not needed."""
        return self.with_column(
            replace(column, role="ignore", heading=replace(column.heading, role="ignore"))
        )

    @property
    def roles(self) -> tuple[tuple[str, str], ...]:
        return tuple((column.title, column.role) for column in self.columns)


def is_note(cells: Sequence[str]) -> bool:
    """A remark, or a total, in a row of its own."""
    first = next((cell for cell in cells if cell), "")
    if is_number(first):
        return False
    start = plain(first[:200])
    # A stage may have a long name, but its numbers outnumber it. Split at spaces, a note has many words.
    is_prose = sum(map(is_number, cells)) < sum(map(is_text, cells)) and not any(map(is_number, cells[1:3]))
    return bool(SUMMARY.match(start) or start.startswith("# ") or (is_prose and _NOTE.match(start)))


def names_vital_rates(headings: Sequence[Heading]) -> bool:
    """Whether these head a life table or a stage table, rather than name a matrix's classes."""
    known = [heading for heading in headings if heading.role]
    roles = {heading.role for heading in known}
    has_classes = any(heading.is_plain and heading.role in ("age", "first_age", "stage") for heading in known)
    if roles & _SURVIVAL and roles & _BIRTHS:
        # S, M and L are size classes more often than they are rates.
        is_spelled = any(len(each.name) > 1 and each.role in _SURVIVAL for each in known)
        # Titles with gaps between them stand over blocks of numbers, not over columns.
        return has_classes or (is_spelled and any(a.words and b.words for a, b in pairwise(headings)))
    return has_classes and any(each.is_plain and each.role in _SURVIVAL | _BIRTHS for each in known)


def find_table(grid: Grid, accepts: Callable[[Sequence[Heading]], bool]) -> Table | None:
    """The first table whose headings are accepted."""
    filled = [row for row, cells in enumerate(grid.rows) if cells]
    for place, row in enumerate(filled[:_SEARCHED_ROWS]):
        cells = grid.rows[row]
        if len(cells) > MAX_HEADINGS or sum(map(is_number, cells)) >= sum(map(is_text, cells)):
            continue
        titles, first = list(cells), place + 1
        if grid.spaced:
            titles = _join_units(titles)
        below = filled[first : first + 3]
        if not any(is_number(cell) for each in below for cell in grid.rows[each]):
            continue
        lower = grid.rows[below[0]]
        if not any(map(is_number, lower)):
            is_shorter = sum(map(bool, titles)) < sum(map(bool, lower))
            spans_both = not lower[0] and understand(titles[0]).role in ("age", "stage")
            if (
                not spans_both
                and accepts(list(map(understand, lower)))
                and (is_shorter or not accepts(list(map(understand, titles))))
            ):
                continue  # a title, which may happen to name the rates
            if (
                _is_second_heading(lower)
                and not _names_rows(grid, lower, below[1])
                and any(map(is_number, grid.rows[below[1]]))
            ):
                above = grid.rows[filled[place - 1]] if place else []
                titles = _join_rows(titles, lower, above, len(grid.rows[below[1]]))
                first += 1
        if accepts([understand(title) for title in titles]):
            return table_under(grid, titles, filled[first:])
    return None


def any_table(grid: Grid) -> Table | None:
    """The first rows of numbers, under whatever headings they have."""
    filled = [row for row, cells in enumerate(grid.rows) if cells]
    for place, row in enumerate(filled):
        if sum(map(is_number, grid.rows[row])) > 1 and grid.width <= MAX_HEADINGS:
            above = grid.rows[filled[place - 1]] if place else []
            return table_under(grid, list(above) if sum(map(bool, above)) > 1 else [], filled[place:])
    return None


def _join_units(titles: list[str]) -> list[str]:
    """Split at spaces, "Length (mm)" has become two headings."""
    joined: list[str] = []
    for title in titles:
        if title == "#" and not joined:
            continue
        if joined and title.startswith(("(", "%")):
            joined[-1] += f" {title}"
        else:
            joined.append(title)
    return joined


def _names_rows(grid: Grid, cells: Sequence[str], below: int) -> bool:
    """Whether these are a matrix's classes, the first of which also starts the row below."""
    return is_text(first := grid.cell(below, 0)) and first in cells


def _is_second_heading(cells: Sequence[str]) -> bool:
    """A row of units, or of "mean" and "SD"."""
    words = [cell for cell in cells if not is_missing(cell)]
    if not words or any(map(is_number, words)):
        return False
    return all(plain(word).strip("()[]") in MILLIMETRES or not understand(word).rest for word in words)


def _join_rows(upper: list[str], lower: Sequence[str], above: Sequence[str], width: int) -> list[str]:
    statistics = [understand(cell).statistic for cell in lower]
    upper = upper + [""] * (len(lower) - len(upper))
    means = [index for index, statistic in enumerate(statistics) if statistic == "mean"]
    if means and (len(lower) < width or not all(upper[index] for index in means)):
        # Copied from a page, the rows have lost their alignment: each "mean" starts the next name.
        names = [title for title in upper if title]
        pairs = [cell for cell in lower if cell]
        if len(names) - len(means) + len(pairs) < width:
            names = [*filter(None, above), *names]
        single = len(names) - len(means)
        if single >= 0 and single + len(pairs) == width and understand(pairs[0]).statistic == "mean":
            rates = iter(names[single:])
            upper = names[:single] + [next(rates) if understand(c).statistic == "mean" else "" for c in pairs]
            lower = [""] * single + pairs
    titles, last = [], ""
    for index, title in enumerate(upper):
        under = lower[index] if index < len(lower) and not is_missing(lower[index]) else ""
        last = title or (last if understand(under).statistic or understand(under).role in FAMILIES else "")
        titles.append(f"{last} {under}".strip())
    return titles


def table_under(grid: Grid, titles: list[str], rows: list[int], ragged: bool = False) -> Table:
    """`ragged` lets a row between spaces stop after its first value, as a year without a count does."""
    data = [row for row in rows if any(map(is_number, grid.rows[row])) and not is_note(grid.rows[row])]
    widths = {len(grid.rows[row]) for row in data}
    if titles and titles[0] and widths == {len(titles) + 1}:
        first = grid.column(0, data)
        # R's write.table gives its row names no heading.
        if (
            counts_up(first)
            and first[0] == "1"
            and len(set(grid.column(1, data))) > (2 if len(data) > 2 else 1)
        ) or (all(map(is_text, first)) and understand(titles[0]).role not in ("stage", "population")):
            titles = ["", *titles]
    for row in data if titles else ():
        cells = grid.rows[row]
        if grid.spaced and len(cells) != len(titles) and not (ragged and len(cells) == 1):
            raise InputError(
                f"{grid.source}: {grid.row_name(row)} has {len(cells)} values under {len(titles)} headings. "
                "Where spaces separate the columns, write NA in empty cells and keep each heading to one "
                "word."
            )
        if is_number(extra := grid.cell(row, len(titles))):
            raise InputError(
                f"{grid.source}: cell {grid.address(row, len(titles))} holds {quoted(extra)}, but its column "
                "has no heading. Give it one. If commas separate the cells, they can't be decimal marks too."
            )
    used = {
        index
        for row in data[:_SEARCHED_ROWS]
        for index, cell in enumerate(grid.rows[row][:MAX_HEADINGS])
        if cell
    }
    named = {index: title for index, title in enumerate(titles) if title}
    repeats = Counter(title.casefold() for title in named.values())
    columns = []
    for index in sorted(used | set(named)):
        title = named.get(index, "")
        column = Column(index, title or grid.column_name(index), understand(title))
        is_twice = repeats[title.casefold()] > 1
        columns.append(replace(column, title=f"{title} ({grid.column_name(index)})") if is_twice else column)
    return Table(grid, tuple(columns), rows)
