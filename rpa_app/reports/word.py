"""The report as a Word document, with real headings, captions and tables to edit or paste."""

import io
from itertools import count

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.shared import Inches, Pt, RGBColor

from rpa_app.render.pictures import WIDTH_INCHES, picture
from rpa_app.reports import Report
from rpa_app.results.blocks import Chart, Table, Text

_MOST_ROWS = 700
_LETTER = 0.07  # inches, at the tables' size of type
_MOST_COLUMNS = 8  # a wider table continues below, repeating its first column


def _widths(columns: list[list[str]]) -> list[Inches]:
    """Room for each column's longest word, and as much more as fits towards its longest cell."""
    least = [0.3 + _LETTER * max(map(len, " ".join(cells).split()), default=0) for cells in columns]
    wanted = [0.2 + _LETTER * min(max(len(cells[0]) // 2, *map(len, cells[1:]), 1), 50) for cells in columns]
    extra = [max(0, most - fewest) for most, fewest in zip(wanted, least, strict=True)]
    share = min(1, max(0, WIDTH_INCHES - sum(least)) / (sum(extra) or 1))
    squeeze = min(1, WIDTH_INCHES / sum(least))
    return [Inches(fewest * squeeze + share * more) for fewest, more in zip(least, extra, strict=True)]


def _table(document: Document, table: Table, columns: list[int]) -> None:
    rows = [list(table.columns), *([str(cell) for cell in row] for row in table.rows[:_MOST_ROWS])]
    widths = _widths([[row[column] for row in rows] for column in columns])
    made = document.add_table(0, len(columns), "Table Grid")
    made.autofit = False
    for column, width in zip(made.columns, widths, strict=True):
        column.width = width
    numeric = [table.is_numeric(column) for column in columns]
    for index, row in enumerate(rows):
        line = made.add_row()
        line._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit" if index else "w:tblHeader"))
        for cell, column, right in zip(line.cells, columns, numeric, strict=True):
            paragraph = cell.paragraphs[0]
            run = paragraph.add_run(row[column])
            run.font.size, run.bold = Pt(8.5), index == 0
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if right else None
            paragraph.paragraph_format.keep_with_next = index < len(rows) - 1 and (
                len(rows) < 14 or index < 2
            )
    document.add_paragraph()


def _text(document: Document, block: Text) -> None:
    paragraph = document.add_paragraph()
    if block.style == "warning":
        paragraph.add_run("Warning: ").bold = True
    run = paragraph.add_run(block.text)
    run.bold = block.style == "lead"
    paragraph.paragraph_format.keep_with_next = block.style == "lead"
    if block.style == "note":
        run.font.size = Pt(9)


def write(report: Report) -> bytes:
    document, figures, tables = docx.Document(), count(1), count(1)
    properties = document.core_properties
    properties.title, properties.author, properties.comments = report.title, "", ""
    document.sections[0].left_margin = document.sections[0].right_margin = Inches(1)
    document.styles["Normal"].font.name, document.styles["Normal"].font.size = "Arial", Pt(10)
    document.styles["Caption"].font.color.rgb, document.styles["Caption"].font.bold = RGBColor(0, 0, 0), False
    document.add_heading(report.title, 0)
    for name, blocks in report.chapters.items():
        document.add_heading(name, 1)
        for block in blocks:
            if isinstance(block, Text):
                _text(document, block)
            elif isinstance(block, Chart):
                holder = document.add_paragraph()
                holder.paragraph_format.keep_with_next = True
                shape = holder.add_run().add_picture(io.BytesIO(picture(block)), Inches(WIDTH_INCHES))
                shape._inline.docPr.set("descr", block.title)
                document.add_paragraph(f"Figure {next(figures)}. {block.title}. {block.caption}", "Caption")
            else:
                title = f"Table {next(tables)}. {block.title}{block.shortened(_MOST_ROWS)}."
                document.add_paragraph(title, "Caption").paragraph_format.keep_with_next = True
                for first in range(1, max(len(block.columns), 2), _MOST_COLUMNS):
                    _table(
                        document, block, [0, *range(first, min(first + _MOST_COLUMNS, len(block.columns)))]
                    )
    data = io.BytesIO()
    document.save(data)
    return data.getvalue()
