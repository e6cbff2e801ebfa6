"""Old Excel (xls) and OpenDocument (ods) workbooks: the values that were saved in them."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from rpa_tables.grid import MAX_AREA, trimmed
from rpa_tables.workbook import Rows, as_text, check_sheets, inspect_archive, put_row, too_many_cells

XLS = b"\xd0\xcf\x11\xe0"
_ODS_TAG = re.compile(rb"<(?:[\w.-]+:)?(table|table-row|(?:covered-)?table-cell|s)(?=[\s/>])([^<>]*)>")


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
        areas = list(_ods_areas(archive.read("content.xml")))
    check_sheets(name, len(areas) - 1)
    if sum(areas) > MAX_AREA / 20:
        raise too_many_cells(name)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets: dict[str, Rows] = {}
    for sheet in book.sheets_metadata:
        is_visible = sheet.visible == SheetVisibleEnum.Visible
        for row, values in enumerate(
            book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False) if is_visible else ()
        ):
            if cells := trimmed([as_text(value) for value in values]):
                put_row(name, sheets.setdefault(sheet.name, []), row, cells, max_rows)
    return sheets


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
