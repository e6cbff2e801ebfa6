"""The report as a workbook: a sheet for each chapter, the other tables, then each chart's data."""

import io
from typing import Any

import xlsxwriter

from rpa_app.findings.blocks import Chart, Table
from rpa_app.findings.formats import Number
from rpa_app.render.languages import shown
from rpa_app.reports.document import Exhibit, Heading, Part, Passage, Report
from rpa_core.support.messages import joined, say

_NUMBERS = {"percent": "0.00%", "whole": "#,##0", "decimal": "0.000", "small": "0.00E+00"}
_WHAT_IF = say("Risk, harm and recovery in these tables are what-ifs: they rest on an assumed size or trend.")
_OTHERS = say("Other tables")
_PROSE_COLUMNS, _PROSE_LETTERS, _LINE_POINTS = 4, 120, 15


def _size(value: float) -> str:
    if abs(value) >= 100 or value.is_integer():
        return "whole"
    return "decimal" if abs(value) >= 0.01 else "small"


def _text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """Never as a formula, nor as the markup that XlsxWriter takes <r>…</r> to be."""
    text = str(shown(text))
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _table(sheet: Any, styles: dict[str, Any], line: int, title: str, table: Table) -> int:
    """Write from `line` down, and return the next free one. Cells hold every digit."""
    _text(sheet, line, 0, title, styles["bold"])
    for column, name in enumerate(table.columns):
        _text(sheet, line + 1, column, name, styles["heading"])
    for row, (cells, values) in enumerate(zip(table.rows, table.values(), strict=True), line + 2):
        for column, (cell, value) in enumerate(zip(cells, values, strict=True)):
            if isinstance(value, str):
                _text(sheet, row, column, value, styles["plain"])
            elif value is not None:
                is_percent = isinstance(cell, Number) and cell.text.endswith("%")
                sheet.write_number(row, column, value, styles["percent" if is_percent else _size(value)])
    return line + len(table.rows) + 3


def _part(sheet: Any, styles: dict[str, Any], line: int, part: Part) -> int:
    """Write from `line` down, and return the next free one."""
    if isinstance(part, Heading):
        _text(sheet, line, 0, part.text, styles["bold"])
        return line + 1
    if not isinstance(part, Exhibit):
        text = joined([part.topic, part.text]) if isinstance(part, Passage) else part.text
        sheet.merge_range(line, 0, line, _PROSE_COLUMNS - 1, "", styles["prose"])
        sheet.set_row(line, _LINE_POINTS * (len(shown(text)) // _PROSE_LETTERS + 1))
        _text(sheet, line, 0, text, styles["prose"])
        return line + 2
    if isinstance(part.block, Table):
        return _table(sheet, styles, line, part.heading, part.block)
    _text(
        sheet, line, 0, say("{figure}: its data have their own sheet.", figure=part.heading), styles["plain"]
    )
    return line + 2


def write(report: Report) -> bytes:
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"title": shown(report.title)})
        styles = {
            "plain": book.add_format(),
            "prose": book.add_format({"text_wrap": True, "valign": "top"}),
            "bold": book.add_format({"bold": True}),
            "heading": book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "bg_color": "#e8f0f6"}),
            **{
                name: book.add_format({"num_format": code, "align": "left"})
                for name, code in _NUMBERS.items()
            },
        }

        def new_sheet(name: str, title: str) -> Any:
            sheet = book.add_worksheet(shown(name))
            sheet.set_column(0, 0, 46)
            sheet.set_column(1, 20, 24)
            _text(sheet, 0, 0, title, styles["bold"])
            return sheet

        for name, parts in report.chapters.items():
            sheet, line = new_sheet(name, joined([report.title, name], ". ")), 2
            for part in parts:
                line = _part(sheet, styles, line, part)
        _text(book.worksheets()[0], 1, 0, report.dateline, styles["plain"])
        titles = {exhibit.block.title for exhibit in report.exhibits() if isinstance(exhibit.block, Table)}
        if others := [table for table in report.other_tables() if table.title not in titles]:
            sheet = new_sheet(_OTHERS, joined([report.title, _OTHERS], ". "))
            line = 2
            if report.assessment.inputs.is_what_if:
                _text(sheet, 1, 0, _WHAT_IF, styles["plain"])
            for table in others:
                line = _table(sheet, styles, line, table.title, table)
        for exhibit in report.exhibits():
            if isinstance(exhibit.block, Chart):
                sheet = new_sheet(exhibit.label, exhibit.heading)
                _table(sheet, styles, 1, exhibit.block.caption, exhibit.block.data())
    return data.getvalue()
