"""From a workbook's bytes to its sheets. The content decides the format, never the file's name."""

import warnings

from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_FILE_BYTES
from rpa_core.support.messages import say
from rpa_tables.decode.grid import Grid, over_limit, refusal
from rpa_tables.decode.other_workbooks import XLS, is_ods, ods_sheets, xls_sheets
from rpa_tables.decode.xlsx import xlsx_sheets


def workbook_sheets(name: str, data: bytes, max_rows: int) -> list[Grid] | None:
    """None if the file isn't a workbook."""
    if len(data) > MAX_FILE_BYTES:
        raise over_limit(name, say("{size} MB", size=MAX_FILE_BYTES // 2**20))
    if data.startswith((b"%PDF", b"{\\rtf", b"\x1f\x8b")):
        raise refusal(name, say("It is a PDF, rich text or compressed. Save the table as CSV or xlsx."))
    if not data.startswith((b"PK\x03\x04", XLS)):
        return None
    try:
        read = xls_sheets if data.startswith(XLS) else ods_sheets if is_ods(data) else xlsx_sheets
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which don't matter here
            sheets = read(name, data, max_rows)
    except (InputError, ImportError):
        raise
    except Exception:  # each library fails in many ways on a damaged file
        problem = say("It is damaged, has a password, or is not a workbook. Save it again as xlsx or CSV.")
        raise refusal(name, problem) from None
    return [Grid(name, rows, sheet) for sheet, rows in sheets.items()]
