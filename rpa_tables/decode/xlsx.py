"""Excel workbooks (xlsx): the values that were saved in them. No formula is ever worked out."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_EXPANDED_BYTES
from rpa_core.support.messages import say
from rpa_tables.decode.cells import Formula, Stored, StoredPercent, tidy, trimmed
from rpa_tables.decode.grid import MAX_AREA, over_limit

MAX_SHEETS = 250
MAX_TAGS = 2_500_000  # XML tags, about four a cell; reading time grows with them
_LAST_ROW = 2**20

Rows = list[list[str]]
_Place = tuple[str, int, int]  # a sheet, a row and a column


def xlsx_sheets(name: str, data: bytes, max_rows: int) -> dict[str, Rows]:
    """The sheets that are visible and have something on them."""
    has_formulas, is_uncalculated = inspect_archive(name, data)
    sheets: dict[str, Rows] = {}
    blank_results = set()  # of formulas that give ""
    for sheet, row, cells in _rows(name, data, saved_values=True):
        texts = [
            "" if cell.value is None else as_text(cell.value, cell.number_format or "") for cell in cells
        ]
        blank_results |= {
            (sheet, row, column) for column, cell in enumerate(cells) if cell.data_type == "str"
        }
        if any(texts):
            put_row(name, sheets.setdefault(sheet, []), row, trimmed(texts), max_rows)
    unsaved = _unsaved_formulas(name, data, sheets, is_uncalculated) if has_formulas else []
    for sheet, row, column in unsaved:
        if (sheet, row, column) not in blank_results:
            texts = _saved_row(sheets, sheet, row)
            texts += [""] * (column + 1 - len(texts))
            texts[column] = Formula("=…")
            put_row(name, sheets.setdefault(sheet, []), row, texts, max_rows)
    return sheets


def check_sheets(name: str, count: int) -> None:
    if count > MAX_SHEETS:
        raise over_limit(name, say("{count} sheets", count=MAX_SHEETS))


def inspect_archive(name: str, data: bytes) -> tuple[bool, bool]:
    """Refuse what is too big. Tell whether there are formulas, and whether they await calculation."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_EXPANDED_BYTES or len(parts) > 20 * MAX_SHEETS:
            raise over_limit(name, say("{size} MB once it expands", size=MAX_EXPANDED_BYTES // 2**20))
        tags, has_formulas, is_uncalculated = 0, False, False
        for part in parts:
            with archive.open(part) as stream:
                content = stream.read(part.file_size)
            tags += content.count(b"<")
            if tags > MAX_TAGS:
                raise too_many_cells(name)
            has_formulas = has_formulas or bool(re.search(rb"[<:]f[ >]", content))
            is_uncalculated = is_uncalculated or b'fullCalcOnLoad="1"' in content
    return has_formulas, is_uncalculated


def too_many_cells(name: str) -> InputError:
    return over_limit(name, say("cells that a file may hold"))


def _rows(name: str, data: bytes, saved_values: bool) -> Iterator[tuple[str, int, Any]]:
    import openpyxl  # slow to import, and most tables are text

    book: Any = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=saved_values, keep_links=False
    )
    try:
        check_sheets(name, len(book.worksheets))
        area = 0
        for sheet in book.worksheets:
            if sheet.sheet_state != "visible":
                continue
            sheet.reset_dimensions()  # some programs state them wrongly
            for row, cells in enumerate(sheet.iter_rows()):
                area += len(cells) + 1
                if area > MAX_AREA / 4 or row > _LAST_ROW:
                    raise too_many_cells(name)
                if cells:
                    yield sheet.title, row, cells
    finally:
        book.close()


def put_row(name: str, rows: Rows, row: int, cells: list[str], max_rows: int) -> None:
    if row >= max_rows:
        raise over_limit(name, say("{count} rows", count=max_rows))
    rows.extend([] for _ in range(len(rows), row + 1))
    rows[row] = cells


def as_text(value: object, number_format: str = "") -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return tidy(str(value))
    is_percent = "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
    return (StoredPercent if is_percent else Stored)(repr(value).removesuffix(".0"))


def _saved_row(sheets: dict[str, Rows], sheet: str, row: int) -> list[str]:
    rows = sheets.get(sheet, [])
    return rows[row] if row < len(rows) else []


def _unsaved_formulas(name: str, data: bytes, sheets: dict[str, Rows], is_uncalculated: bool) -> list[_Place]:
    """Each formula that has no result."""
    results = {
        (sheet, row, column): "".join(_saved_row(sheets, sheet, row)[column : column + 1])
        for sheet, row, cells in _rows(name, data, saved_values=False)
        for column, cell in enumerate(cells)
        if cell.data_type == "f"
    }
    # Some programs write formulas without calculating them, and save 0 for every result.
    all_zero = is_uncalculated and set(results.values()) <= {"", "0"}
    return [place for place, result in results.items() if all_zero or not result]
