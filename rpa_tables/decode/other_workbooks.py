"""Old Excel (xls) and OpenDocument (ods) workbooks: the values that were saved in them."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from rpa_tables.decode.cells import trimmed
from rpa_tables.decode.grid import MAX_AREA
from rpa_tables.decode.xlsx import Rows, as_text, check_sheets, inspect_archive, put_row, too_many_cells

XLS = b"\xd0\xcf\x11\xe0"
_ODS_TAG = re.compile(rb"<(?:[\w.-]+:)?(table|table-row|(?:covered-)?table-cell|s)(?=[\s/>])([^<>]*)>")
_ODS_ERROR = re.compile(rb'<table:table-cell([^<>]{0,2000}calcext:value-type="error"[^<>]{0,2000})(?<!/)>')


def is_ods(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return "content.xml" in archive.namelist()


def xls_sheets(name: str, data: bytes, max_rows: int) -> dict[str, Rows]:
    import xlrd  # most tables are text

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    )
    check_sheets(name, book.nsheets)

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return as_text(cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str)
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return as_text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    sheets: dict[str, Rows] = {}
    area = 0
    for number in range(book.nsheets):
        sheet = book.sheet_by_index(number)
        area += sum(map(sheet.row_len, range(sheet.nrows)))
        if area > MAX_AREA / 20:
            raise too_many_cells(name)
        for row in range(0 if sheet.visibility else sheet.nrows):
            if cells := trimmed([text(cell) for cell in sheet.row(row)]):
                put_row(name, sheets.setdefault(sheet.name, []), row, cells, max_rows)
        book.unload_sheet(number)
    return sheets


def ods_sheets(name: str, data: bytes, max_rows: int) -> dict[str, Rows]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    inspect_archive(name, data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {part: archive.read(part) for part in archive.namelist()}
    areas = list(_ods_areas(parts["content.xml"]))
    check_sheets(name, len(areas) - 1)
    if sum(areas) > MAX_AREA / 20:
        raise too_many_cells(name)
    parts["content.xml"] = _ODS_ERROR.sub(_as_shown, parts["content.xml"])
    with zipfile.ZipFile(mended := io.BytesIO(), "w") as archive:
        for part, content in parts.items():
            archive.writestr(part, content)
    book = CalamineWorkbook.from_filelike(io.BytesIO(mended.getvalue()))
    sheets: dict[str, Rows] = {}
    for sheet in book.sheets_metadata:
        is_visible = sheet.visible == SheetVisibleEnum.Visible
        rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False) if is_visible else []
        for row, values in enumerate(rows):
            if cells := trimmed([as_text(value) for value in values]):
                put_row(name, sheets.setdefault(sheet.name, []), row, cells, max_rows)
    return sheets


def _as_shown(error: re.Match[bytes]) -> bytes:
    """An error such as #DIV/0! is saved with a blank or 0 for its value, so it is read as its text."""
    others = re.sub(rb' (?:office|calcext):[^=]*="[^"]*"', b"", error[1])
    return b'<table:table-cell office:value-type="string"%s>' % others


def _ods_areas(content: bytes) -> Iterator[int]:
    """Rows × columns up to each sheet's last value. A few bytes can repeat a cell a billion times."""
    row = column = height = width = spaces = 0
    for tag in _ODS_TAG.finditer(content):
        repeats = re.search(rb"""(?:-repeated|:c)\s*=\s*["']\+?0*([0-9]{1,18})""", tag[2])
        count = int(repeats[1]) if repeats else 1
        if tag[1] == b"table":
            yield height * width
            row = height = width = 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        elif tag[1] == b"s":
            spaces += count
        else:
            column += count
            if re.search(rb"value|formula", tag[2]):
                height, width = row, max(width, column)
    yield height * width + spaces
