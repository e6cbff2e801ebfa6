"""From a file's bytes to its sheets. The content decides the format, never the file's name."""

from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES, MAX_FILE_BYTES, MAX_MATRICES, MAX_MATRIX_CELLS
from rpa_tables.grid import Grid
from rpa_tables.options import Notes
from rpa_tables.text import read_text
from rpa_tables.workbook import read_workbook

# Room for the largest set of matrices, with names and titles.
MAX_ROWS = MAX_MATRICES * MAX_CLASSES
MAX_CELLS = MAX_MATRIX_CELLS + 100_000

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (xls), or has a password",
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
    if data.startswith(b"PK\x03\x04"):
        sheets = read_workbook(name, data, max_rows)
    else:
        sheets = [read_text(name, data, notes, max_rows, max_cells)]
    if not any(sheet.width for sheet in sheets):
        raise InputError(f"{name} is empty. Give a file with a table in it.")
    return sheets
