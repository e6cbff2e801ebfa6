"""Finding a table with headings on a sheet, among titles, notes and blank rows."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from typing import Any, Self

from rpa_core.support.messages import joined, say
from rpa_tables import reading
from rpa_tables.decode.cells import plain, quoted
from rpa_tables.decode.grid import Grid
from rpa_tables.decode.numerals import counts_up, has_percent, is_missing, is_number, is_text
from rpa_tables.propose.headings import LENGTHS, Heading, understand
from rpa_tables.reader_options import Ambiguous, ReadOptions, UnknownColumns
from rpa_tables.roles import FAMILIES, LABELS

MAX_HEADINGS = 1_000
_SEARCHED_ROWS = 400
_SURVIVAL = {"survival", "mortality", "instantaneous_mortality", "survivorship", "alive", "staying"}
_BIRTHS = {"fecundity", "eggs"}
SUMMARY = re.compile(
    r"(totals?|totaux|sums?|somme|means?|average|moyenne|lambda|λ|r0|ro|generation time)\W*$"
)
_NOTE = re.compile(r"[#*†]|(notes?|sources?|remarques?|table|tableau)\b|.*: |(\S+ ){6}")


Values = Sequence[float | None]


@dataclass(frozen=True, kw_only=True)
class Column(reading.Column):
    heading: Heading
    is_told: bool = False  # the user gave its role


@dataclass(frozen=True)
class Table(reading.Table[Column]):
    """A table while its roles are being guessed."""

    columns: tuple[Column, ...]

    def values(self, column: Column) -> Values:
        """The numbers as they seem, with None for anything else. Building is what checks them."""
        values = [self.grid.value(cell) for cell in self.cells(column)]
        scale = 100 if self.is_percent(column) else 1
        pairs = zip(values, self.cells(column), strict=True)
        return [value and value / (1 if has_percent(cell) else scale) for value, cell in pairs]

    def largest(self, column: Column) -> float:
        return max(filter(None, self.values(column)), default=0.0)

    @property
    def unassigned(self) -> list[Column]:
        """The columns that have no role yet, unless the user said to ignore them."""
        return [column for column in self.having("ignore") if not column.is_told]

    def is_percent(self, column: Column) -> bool:
        """Whether bare numbers are percentages. "Survival (%)" over 0.3 and 0.6 still means fractions."""
        if column.unit or not column.heading.is_percent:
            return column.unit == "percent"
        bare = (self.grid.value(cell) or 0 for cell in self.cells(column) if not has_percent(cell))
        return not 0 < max(bare, default=0) <= 1 or not column.heading.is_mean

    def guessing(self, roles: Mapping[int, str]) -> Self:
        """With these roles, for the columns that the user hasn't given one."""
        told = {column.index: column.role for column in self.columns if column.is_told}
        return self.with_roles({**roles, **told})

    def changing(self, column: Column, **changes: Any) -> Self:
        columns = (replace(old, **changes) if old.index == column.index else old for old in self.columns)
        return replace(self, columns=tuple(columns))

    def without(self, column: Column) -> Self:
        """With this column ignored on purpose, so that the user is not asked about it."""
        return self.changing(column, role="ignore", heading=replace(column.heading, role="ignore"))

    def ask(self, column: Column, question: str, roles: Iterable[str]) -> Ambiguous:
        choices = {f"{column.title}={role}": LABELS[role] for role in roles}
        return Ambiguous(self.source, question, "columns", choices)

    def unknown(self, cause: str, role: str) -> UnknownColumns:
        return UnknownColumns(self.source, cause, (column.title for column in self.columns), role)

    def as_told(self, given: ReadOptions, roles: Collection[str]) -> Self:
        """With the roles and units that the user gave."""
        table = self
        for title, role in given.columns:
            if role not in roles:
                raise self.unknown(say("{role} is no role for such a table.", role=quoted(role)), "ignore")
            table = table.changing(self.headed(title, role), role=role, is_told=True)
        for title, unit in given.units:
            table = table.changing(self.headed(title, "ignore"), unit=unit)
        return table

    def headed(self, title: str, role: str) -> Column:
        matching = [column for column in self.columns if column.title == title]
        matching += [
            column
            for column in self.columns
            if is_named(title, column.title, self.grid.column_name(column.index))
        ]
        if not matching:
            raise self.unknown(say("No column is headed {title}.", title=quoted(title)), role)
        return matching[0]

    def filled_down(self, column: Column) -> list[str]:
        """A name may be written once, beside the first of its rows."""
        names, last = [], ""
        for row, cell in zip(self.rows, self.cells(column), strict=True):
            last = (cell or last) if any(map(is_number, self.grid.rows[row])) else last
            names.append(last)
        return names

    def settled(self) -> reading.Table[reading.Column]:
        """The table as `build` gets it: with roles and units, but no parsed headings."""
        names = [field.name for field in fields(reading.Column)]
        columns = (
            reading.Column(**{name: getattr(column, name) for name in names}) for column in self.columns
        )
        return reading.Table(self.grid, tuple(columns), self.rows, self.name)


def is_named(typed: str, *names: str) -> bool:
    return plain(typed).strip() in map(plain, names)


def preferring(columns: list[Column], is_better: Callable[[Column], object]) -> list[Column]:
    """The columns that pass the test; or all of them, if none does."""
    return list(filter(is_better, columns)) or columns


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
        is_spelled = any(len(heading.name) > 1 and heading.role in _SURVIVAL for heading in known)
        # Titles with gaps between them stand over blocks of numbers, not over columns.
        return has_classes or (is_spelled and any(a.words and b.words for a, b in pairwise(headings)))
    return has_classes and any(heading.is_plain and heading.role in _SURVIVAL | _BIRTHS for heading in known)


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
        if not any(is_number(cell) for later in below for cell in grid.rows[later]):
            continue
        lower = grid.rows[below[0]]
        if not any(map(is_number, lower)):
            is_shorter = sum(map(bool, titles)) < sum(map(bool, lower))
            spans_both = not lower[0] and understand(titles[0]).role in ("age", "stage")
            is_weaker = is_shorter or not accepts(list(map(understand, titles)))
            if is_weaker and not spans_both and accepts(list(map(understand, lower))):
                continue  # a title, which may happen to name the rates
            is_second = _is_second_heading(lower) and not _names_rows(grid, lower, below[1])
            if is_second and any(map(is_number, grid.rows[below[1]])):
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
    return all(plain(word).strip("()[]") in LENGTHS or not understand(word).rest for word in words)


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
    """The table of these rows. With `ragged`, a row split at spaces may be just a year, with no count."""
    data = [row for row in rows if any(map(is_number, grid.rows[row])) and not is_note(grid.rows[row])]
    widths = {len(grid.rows[row]) for row in data}
    if titles and titles[0] and widths == {len(titles) + 1}:
        first = grid.column(0, data)
        # R's write.table gives its row names no heading.
        are_numbers = counts_up(first) and first[0] == "1"
        are_numbers = are_numbers and len(set(grid.column(1, data))) > (2 if len(data) > 2 else 1)
        are_names = all(map(is_text, first)) and understand(titles[0]).role not in ("stage", "population")
        if are_numbers or are_names:
            titles = ["", *titles]
    for row in data if titles else ():
        cells = grid.rows[row]
        if grid.spaced and len(cells) != len(titles) and not (ragged and len(cells) == 1):
            blanks = {"row": row + 1, "values": len(cells), "headings": len(titles)}
            problem = say("row {row} has {values} values under {headings} headings.", **blanks)
            problem = joined([problem, say("Between spaces, write NA in blanks, and one word a heading.")])
            raise grid.error(problem)
        if is_number(grid.cell(row, len(titles))):
            advice = say("Give it a heading. If commas separate the cells, they can't be decimal marks too.")
            raise grid.fault(row, len(titles), grid.column_name(len(titles)), advice)
    sample = (grid.rows[row][:MAX_HEADINGS] for row in data[:_SEARCHED_ROWS])
    used = {index for cells in sample for index, cell in enumerate(cells) if cell}
    named = {index: title for index, title in enumerate(titles) if title}
    repeats = Counter(title.casefold() for title in named.values())
    columns = []
    for index in sorted(used | set(named)):
        title, place = named.get(index, ""), grid.column_name(index)
        unique = f"{title} ({place})" if repeats[title.casefold()] > 1 else title or place
        columns.append(Column(index=index, title=unique, heading=understand(title)))
    return Table(grid, tuple(columns), rows)
