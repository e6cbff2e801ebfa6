"""A sheet of cells, from a text file or a workbook, with the addresses that its user sees."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_MATRICES, MAX_MATRIX_CELLS
from rpa_core.support.messages import say, say_name
from rpa_tables.decode.cells import Formula, Stored, quoted, trimmed
from rpa_tables.decode.numerals import PLAIN, is_missing, read_numeral

LARGEST = 1e12  # the most that a model's rate can be
MAX_COLUMNS = 100_000  # a matrix of the most classes fits on one line
MAX_AREA = 20_000_000  # rows × columns, the blank ones too

Cell = tuple[int, int]  # a row and a column, from 0


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def refusal(source: str, problem: str, setting: str = "") -> InputError:
    return InputError(say("{source}: {problem}", source=source, problem=problem), setting)


def over_limit(source: str, limit: str) -> InputError:
    return refusal(source, say("It is over the limit of {limit}. Give less at a time.", limit=limit))


def too_many_matrices(source: str) -> InputError:
    return over_limit(source, say("{most} matrices, or {all} cells", most=MAX_MATRICES, all=MAX_MATRIX_CELLS))


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of tidy text, which may differ in length."""

    file: str
    rows: Sequence[Sequence[str]]
    sheet: str = ""
    separator: str = ""  # between the cells of a text file
    is_made: bool = False  # the reader built it, from a file that isn't laid out as a table
    turned: bool = False  # rows and columns are swapped, here but not in addresses
    mark: str = "point"  # the decimal mark of numbers such as 1,234

    def __post_init__(self) -> None:
        if self.width > MAX_COLUMNS or self.width * len(self.rows) > MAX_AREA:
            raise over_limit(self.source, say("{count} cells, blank ones included", count=MAX_AREA))

    @cached_property
    def source(self) -> str:
        if not self.sheet:
            return self.file
        return say("{file}, sheet {sheet}", file=self.file, sheet=quoted(self.sheet))

    @property
    def spaced(self) -> bool:
        """Split at spaces, so that an empty cell leaves no trace."""
        return self.separator.startswith(" ")

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def cell(self, row: int, column: int) -> str:
        cells = self.rows[row]
        return cells[column] if 0 <= column < len(cells) else ""

    def column(self, column: int, rows: Iterable[int]) -> list[str]:
        return [self.cell(row, column) for row in rows]

    def address(self, row: int, column: int) -> str:
        return f"{letters(row)}{column + 1}" if self.turned else f"{letters(column)}{row + 1}"

    def span(self, cells: Collection[Cell]) -> str:
        """The least range that holds them, such as B4:F8."""
        rows, columns = zip(*cells, strict=True)
        return ":".join(dict.fromkeys(self.address(end(rows), end(columns)) for end in (min, max)))

    def column_name(self, column: int) -> str:
        """What to call a column that has no heading."""
        return (
            say_name("row {row}", row=str(column + 1))
            if self.turned
            else say_name("column {letter}", letter=letters(column))
        )

    def turn(self) -> Self:
        rows = [trimmed(self.column(column, range(len(self.rows)))) for column in range(self.width)]
        return replace(self, rows=rows, turned=not self.turned)

    def only(self, cells: str) -> Self:
        """The same grid, blank outside a range such as B4:F8."""
        corner = r"([A-Z]{1,3})([1-9][0-9]{0,6})"
        corners = re.fullmatch(f"{corner}(?::{corner})?", re.sub(r"[$\s]", "", cells.upper()))
        if not corners:
            problem = say("{cells} is not a range. Give one such as B4:F8.", cells=quoted(cells))
            raise self.error(problem, "read.cells")
        left, right = sorted(
            sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(name)))
            for name in (corners[1], corners[3] or corners[1])
        )
        top, bottom = sorted((int(corners[2]), int(corners[4] or corners[2])))
        rows = [trimmed([""] * (left - 1) + list(row[left - 1 : right])) for row in self.rows[:bottom]]
        rows[: top - 1] = [[] for _ in rows[: top - 1]]
        if not any(rows):
            raise self.error(say("The range {cells} is empty. Check it.", cells=quoted(cells)), "read.cells")
        return replace(self, rows=rows)

    def value(self, cell: str) -> float | None:
        """The number in a cell's text, if it is one."""
        if PLAIN.fullmatch(cell):
            return float(cell)
        if (number := read_numeral(cell)) is None:
            return None
        has_comma_mark = self.mark == "comma" and number.is_ambiguous and not isinstance(cell, Stored)
        return number.comma if has_comma_mark else number.value

    def number(self, row: int, column: int, about: str, signed: bool = False) -> float | None:
        """A cell's value; None if it is blank or NA. Anything else is a fault; `about` names the column."""
        value = self.value(cell := self.cell(row, column))
        if is_missing(cell) or (value is not None and (-LARGEST if signed else 0) <= value <= LARGEST):
            return value
        if value is not None:
            advice = say("It cannot be negative.") if value < 0 else say("That is too large.")
        elif isinstance(cell, Formula):
            advice = say("That is a formula with no saved result. Recalculate the workbook, and save it.")
        elif "±" in cell or "+/-" in cell:
            advice = say("Put the mean and the SD in columns of their own.")
        else:
            advice = say("That is not a number. Put one number there, and any unit in the heading.")
        raise self.fault(row, column, about, advice)

    def error(self, problem: str, setting: str = "") -> InputError:
        return refusal(self.source, problem, setting)

    def fault(self, row: int, column: int, about: str, advice: str, setting: str = "") -> InputError:
        text = self.cell(row, column)
        blanks = {"cell": self.address(row, column), "about": about, "advice": advice}
        if text:
            problem = say("cell {cell} ({about}) holds {text}. {advice}", text=quoted(text), **blanks)
            return self.error(problem, setting)
        return self.error(say("cell {cell} ({about}) is blank. {advice}", **blanks), setting)
