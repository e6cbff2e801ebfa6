"""From a file's bytes to its sheets. The content decides the format, never the file's name."""

import warnings

from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES, MAX_FILE_BYTES, MAX_MATRICES, MAX_MATRIX_CELLS
from rpa_tables.grid import Grid
from rpa_tables.options import Notes
from rpa_tables.other_workbooks import XLS, is_ods, ods_sheets, xls_sheets
from rpa_tables.text import read_text
from rpa_tables.workbook import xlsx_sheets

# Room for the largest set of matrices, with names and titles.
MAX_ROWS = MAX_MATRICES * MAX_CLASSES
MAX_CELLS = MAX_MATRIX_CELLS + 100_000

_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"{\\rtf": "rich text",
    b"\x1f\x8b": "compressed",
}


def read_sheets(
    name: str, data: bytes, notes: Notes, max_rows: int = MAX_ROWS, max_cells: int = MAX_CELLS
) -> list[Grid]:
    """A workbook's sheets, or a text file as one sheet. There is at least one."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            f"{name} is larger than the limit of {MAX_FILE_BYTES // 2**20} MB. "
            "Copy the table into a new file."
        )
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"{name} is {kind}. Save the table as CSV or as plain xlsx.")
    if data.startswith((b"PK\x03\x04", XLS)):
        sheets = _read_workbook(name, data, max_rows)
    else:
        sheets = [read_text(name, data, notes, max_rows, max_cells)]
    if not any(sheet.width for sheet in sheets):
        raise InputError(f"{name} is empty. Give a file with a table in it.")
    return sheets


def _read_workbook(name: str, data: bytes, max_rows: int) -> list[Grid]:
    try:
        read = xls_sheets if data.startswith(XLS) else ods_sheets if is_ods(data) else xlsx_sheets
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which don't matter here
            sheets = read(name, data, max_rows)
    except (InputError, ImportError):
        raise
    except Exception:  # each library fails in many ways on a damaged file
        raise InputError(
            f"{name} is damaged, has a password, or is not a workbook. Save it again as xlsx or CSV."
        ) from None
    return [Grid(name, rows, sheet) for sheet, rows in sheets.items()]
