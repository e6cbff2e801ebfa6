"""The report as a workbook: a sheet for each chapter, then each chart's data. Cells hold every digit."""

import io
from itertools import count
from typing import Any

import xlsxwriter

from rpa_app.reports import Report
from rpa_app.results.blocks import Chart, Table, Text
from rpa_app.results.formats import Number

_NUMBERS = {"percent": "0.00%", "whole": "#,##0", "decimal": "0.000", "small": "0.00E+00"}


def _table(sheet: Any, styles: dict[str, Any], line: int, title: str, table: Table) -> int:
    """Write from `line` down, and return the next free one. Text is never written as a formula."""
    sheet.write_string(line, 0, title, styles["bold"])
    for column, name in enumerate(table.columns):
        sheet.write_string(line + 1, column, name, styles["heading"])
    for row, (cells, values) in enumerate(zip(table.rows, table.values(), strict=True), line + 2):
        for column, (cell, value) in enumerate(zip(cells, values, strict=True)):
            if isinstance(value, str):
                sheet.write_string(row, column, value)
            elif value is not None:
                is_percent = isinstance(cell, Number) and cell.text.endswith("%")
                size = (
                    "whole"
                    if abs(value) >= 100 or value.is_integer()
                    else "decimal"
                    if abs(value) >= 0.01
                    else "small"
                )
                sheet.write_number(row, column, value, styles["percent" if is_percent else size])
    return line + len(table.rows) + 3


def write(report: Report) -> bytes:
    data, tables = io.BytesIO(), count(1)
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"title": report.title})
        styles = {
            "bold": book.add_format({"bold": True}),
            "heading": book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "bg_color": "#e8f0f6"}),
            **{
                name: book.add_format({"num_format": code, "align": "left"})
                for name, code in _NUMBERS.items()
            },
        }

        def new_sheet(name: str, title: str) -> Any:
            sheet = book.add_worksheet(name)
            sheet.set_column(0, 0, 46)
            sheet.set_column(1, 20, 24)
            sheet.write_string(0, 0, title, styles["bold"])
            return sheet

        for name, blocks in report.chapters.items():
            sheet, line = new_sheet(name, f"{report.title}. {name}"), 2
            for block in blocks:
                if isinstance(block, Text):
                    sheet.write_string(line, 0, block.text, styles["bold"] if block.style == "lead" else None)
                    line += 2
                elif isinstance(block, Table):
                    line = _table(sheet, styles, line, f"Table {next(tables)}. {block.title}", block)
        charts = [
            block for blocks in report.chapters.values() for block in blocks if isinstance(block, Chart)
        ]
        for number, chart in enumerate(charts, 1):
            _table(
                new_sheet(f"Figure {number}", f"Figure {number}. {chart.title}"),
                styles,
                1,
                chart.caption,
                chart.data(),
            )
    return data.getvalue()
