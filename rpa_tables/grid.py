"""A sheet of cells, from a text file or a workbook, with the addresses that its user sees."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from rpa_core.support.errors import InputError
from rpa_tables.numerals import PLAIN, is_missing, numeral
from rpa_tables.options import Ambiguous, Notes, labels, quoted

LARGEST = 1e12  # the most that a model's rate can be
MAX_COLUMNS = 100_000  # a matrix of the most classes fits on one line
MAX_AREA = 20_000_000  # rows × columns, the blank ones too

YEAR = re.compile(r"(?:1[89]|20)[0-9]{2}")

_DECIMAL_COMMAS = "Commas in numbers are decimal marks."
_UNSEEN = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad"))


class Stored(str):
    """A number that a workbook holds as a number, so that no decimal mark is in doubt."""


class StoredPercent(Stored):
    """A fraction that a workbook shows as a percentage."""


class Formula(str):
    """A formula whose result wasn't saved."""


def tidy(text: str) -> str:
    """A cell without stray spaces and invisible marks."""
    return " ".join((text if text.isascii() else text.translate(_UNSEEN)).split())


def trimmed(row: list[str]) -> list[str]:
    while row and not row[-1]:
        row.pop()
    return row


def is_number(cell: str) -> bool:
    """A number, or a formula that stands where one should be."""
    return bool(PLAIN.fullmatch(cell)) or isinstance(cell, Formula) or numeral(cell) is not None


def is_text(cell: str) -> bool:
    return not is_missing(cell) and not is_number(cell)


def has_percent(cell: str) -> bool:
    return isinstance(cell, StoredPercent) or cell.endswith("%")


def counts_up(cells: Sequence[str]) -> bool:
    """Whether these run 0, 1, 2… or 1, 2, 3…, as ages and row numbers do."""
    values = [found.value if (found := numeral(cell.removesuffix("+"))) else None for cell in cells]
    return len(values) > 1 and any(values == list(range(start, start + len(values))) for start in (0, 1))


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of tidy text, which may differ in length. Rows and columns count from 0."""

    file: str
    rows: Sequence[Sequence[str]]
    sheet: str = ""
    separator: str = ""  # between the cells of a text file
    is_code: bool = False  # R's matrices, each under the name of its variable
    turned: bool = False  # rows and columns are swapped, here but not in addresses

    def __post_init__(self) -> None:
        if self.width > MAX_COLUMNS or self.width * len(self.rows) > MAX_AREA:
            raise InputError(
                f"{self.source} spreads over {len(self.rows):,} rows and {self.width:,} columns, which is "
                "past the limit. Copy the table alone into a new file."
            )

    @property
    def source(self) -> str:
        return f"{self.file}, sheet {quoted(self.sheet)}" if self.sheet else self.file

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

    def row_name(self, row: int) -> str:
        return f"column {letters(row)}" if self.turned else f"row {row + 1}"

    def column_name(self, column: int) -> str:
        return f"row {column + 1}" if self.turned else f"column {letters(column)}"

    def turn(self) -> Self:
        rows = [trimmed(self.column(column, range(len(self.rows)))) for column in range(self.width)]
        return replace(self, rows=rows, turned=not self.turned)

    def only(self, cells: str) -> Self:
        """The same grid, blank outside a range such as B4:F8."""
        corner = r"([A-Z]{1,3})([1-9][0-9]{0,6})"
        found = re.fullmatch(f"{corner}:{corner}", re.sub(r"[$\s]", "", cells.upper()))
        if not found:
            raise InputError(
                f"{self.source}: {quoted(cells)} is not a range. Give one such as B4:F8.", "read.cells"
            )
        left, right = sorted(
            sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(name)))
            for name in (found[1], found[3])
        )
        top, bottom = sorted((int(found[2]), int(found[4])))
        rows = [
            trimmed([""] * (left - 1) + list(row[left - 1 : right]))
            if number >= top and len(row) >= left
            else []
            for number, row in enumerate(self.rows[:bottom], 1)
        ]
        if not any(rows):
            raise InputError(f"{self.source}: the range {quoted(cells)} is empty. Check it.", "read.cells")
        return replace(self, rows=rows)

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that some cell shows beyond doubt, as 0,5 does."""

        def shown(columns: slice) -> set[str]:
            typed = {cell for row in self.rows for cell in row[columns] if not isinstance(cell, Stored)}
            found = [number for cell in typed if ("," in cell or "." in cell) and (number := numeral(cell))]
            return {"comma" if number.point is None else "point" for number in found if None in number}

        # The first column may hold names, such as "3,4" for two classes together.
        return shown(slice(1, None)) or shown(slice(1))

    def number(self, row: int, column: int, about: str, notes: Notes) -> float | None:
        """A cell's value, which is never negative; None if it is blank or NA. `about` places the cell."""
        cell = self.cell(row, column)
        if PLAIN.fullmatch(cell):
            return float(cell)
        found = numeral(cell)
        if found is None:
            if is_missing(cell):
                return None
            if isinstance(cell, Formula):
                advice = "is a formula with no saved result. Open the workbook, recalculate it and save it."
            elif "±" in cell or "+/-" in cell:
                advice = f"holds {quoted(cell)}. Put the mean and the SD in columns of their own."
            elif re.fullmatch(r"[0-9.,]+ ?[a-zA-Z]{1,5}", cell):
                advice = f"holds {quoted(cell)}. Put the number alone there, and any unit in the heading."
            else:
                advice = f"holds {quoted(cell)}, which is not a number. Put one number there."
                if cell.lower() in ("s0", "s1", "x"):
                    advice += " For an unknown first-year survival, write a question mark."
            raise self.fault(row, column, about, advice)
        value = found.value
        if found.is_ambiguous and not isinstance(cell, Stored):
            mark = self._mark(row, column, about, notes)
            value = (found.comma if mark == "comma" else found.point) or 0.0
        elif found.point is None and _DECIMAL_COMMAS not in notes.understood:
            notes.understood.append(_DECIMAL_COMMAS)
        if not 0 <= value <= LARGEST:
            problem = "cannot be negative" if value < 0 else f"cannot be over {LARGEST:g}"
            raise self.fault(row, column, about, f"is {cell}, but it {problem}. Correct it.")
        return value

    def _mark(self, row: int, column: int, about: str, notes: Notes) -> str:
        cell = self.cell(row, column)
        own = "comma" if "," in cell else "point"
        if not notes.given.decimal:
            if own == "point" and "comma" not in self.marks:
                return own
            if len(self.marks) != 1:
                question = (
                    f"Cell {self.address(row, column)} ({about}) holds {quoted(cell)}, which could mean "
                    f"{cell.replace(',', '.')} or {re.sub('[.,]', '', cell)}. Which is the decimal mark?"
                )
                raise Ambiguous(self.source, question, "decimal", labels("decimal"))
        is_first = "decimal" not in notes.used
        mark = notes.settle("decimal", min(self.marks, default=own))
        if mark != own and is_first:
            notes.assume(
                "decimal",
                f"The {own} in {quoted(cell)} (cell {self.address(row, column)}) separates thousands.",
                "If it is a decimal mark",
                own,
            )
        return mark

    def fault(self, row: int, column: int, about: str, problem: str, setting: str = "") -> InputError:
        return InputError(f"{self.source}: cell {self.address(row, column)} ({about}) {problem}", setting)
