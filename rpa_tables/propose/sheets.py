"""A file's sheets, and the decimal mark of their numbers."""

from collections.abc import Iterable
from dataclasses import replace

from rpa_core.support.limits import MAX_CLASSES, MAX_MATRICES, MAX_MATRIX_CELLS
from rpa_core.support.messages import joined, say
from rpa_tables.decode.cells import Stored, quoted
from rpa_tables.decode.file_kinds import workbook_sheets
from rpa_tables.decode.grid import Cell, Grid, refusal
from rpa_tables.decode.numerals import either_way, read_numeral, without_margin
from rpa_tables.decode.text import decode_text, split_text
from rpa_tables.formats.r_code import is_r_code, r_sheet
from rpa_tables.formats.ramas import ramas_sheet
from rpa_tables.notes import Notes
from rpa_tables.reader_options import ALL, Ambiguous

# Rows and cells: room for the largest set of matrices, with names and titles.
_LIMITS = MAX_MATRICES * MAX_CLASSES, MAX_MATRIX_CELLS + 100_000


def open_sheets(name: str, data: bytes, notes: Notes, limits: tuple[int, int] = _LIMITS) -> list[Grid]:
    """A workbook's sheets, or a text file as one: the sheet and the cells that are asked for, or else all."""
    given, sheets = notes.given, workbook_sheets(name, data, limits[0])
    if sheets is None:
        text, encoding = decode_text(name, data, given.encoding)
        if not encoding.startswith("utf") or given.encoding:
            notes.settle("encoding", encoding)
        made = ramas_sheet(name, text, limits[0]) or (r_sheet(name, text, notes) if is_r_code(text) else None)
        sheets = [made or split_text(name, text, *limits)]
    if not any(sheet.width for sheet in sheets):
        raise refusal(name, say("It is empty. Give a file with a table in it."))
    notes.sheets += sheets
    names = {sheet.sheet: sheet.sheet for sheet in sheets}
    if len(sheets) > 1:
        notes.choices["sheet"] = names
    if given.sheet not in (None, ALL) and sheets[0].sheet:
        chosen = notes.choose(name, say("Which sheet do you want?"), "sheet", names)
        sheets = [sheet for sheet in sheets if sheet.sheet == chosen]
    if given.cells:
        sheets = [sheet.only(notes.settle("cells", "")) for sheet in sheets]
    return [
        replace(sheet, mark=given.decimal or max(_shown_marks(sheet), default="point")) for sheet in sheets
    ]


def without_margins(grid: Grid, notes: Notes) -> Grid:
    """Nothing tells whether the margin in 0.3 ± 0.05 is an SD, a standard error or an interval."""
    if all(without_margin(cell) == cell for row in grid.rows for cell in row):
        return grid
    notes.warn(say("The numbers after ± or in brackets were left out."))
    return replace(grid, rows=[list(map(without_margin, row)) for row in grid.rows])


def _shown_marks(grid: Grid) -> set[str]:
    """The decimal marks that some cell shows beyond doubt, as 0,5 does."""

    def shown(columns: slice) -> set[str]:
        typed = {cell for row in grid.rows for cell in row[columns] if not isinstance(cell, Stored)}
        numbers = filter(None, (read_numeral(cell) for cell in typed if "," in cell or "." in cell))
        return {"comma" if number.point is None else "point" for number in numbers if None in number}

    # The first column may hold names, such as "3,4" for two classes together.
    return shown(slice(1, None)) or shown(slice(1))


def in_doubt(cell: str) -> bool:
    """Whether it is typed as 1,234 or 1.234."""
    is_alike = cell[-4:-3] in (",", ".") and not isinstance(cell, Stored)
    return is_alike and (number := read_numeral(cell)) is not None and number.is_ambiguous


def check_decimal_mark(grid: Grid, cells: Iterable[Cell], notes: Notes) -> None:
    """Where the sheet's other numbers don't show what 1,234 means, ask."""
    doubtful = [cell for cell in cells if in_doubt(grid.cell(*cell))]
    if not doubtful:
        return
    # A comma is more in doubt than a point, which is a decimal mark unless some cell shows otherwise.
    cell, marks = min(doubtful, key=lambda cell: "," not in grid.cell(*cell)), _shown_marks(grid)
    typed_mark = "comma" if "," in grid.cell(*cell) else "point"
    if not notes.given.decimal and typed_mark == "point" and "comma" not in marks:
        return
    if not notes.given.decimal and len(marks) != 1:
        raise ask_decimal_mark(grid, cell)
    if notes.settle("decimal", grid.mark) != typed_mark:
        blanks = {"text": quoted(grid.cell(*cell)), "cell": grid.address(*cell)}
        sentence = say("The mark in {text} (cell {cell}) separates thousands.", **blanks)
        notes.assume("decimal", sentence, typed_mark)


def ask_decimal_mark(grid: Grid, cell: Cell) -> Ambiguous:
    place = say("Look at cell {cell}.", cell=grid.address(*cell))
    question = joined([place, either_way(grid.cell(*cell)), say("Which is the decimal mark?")])
    return Ambiguous(grid.source, question, "decimal")
