"""The report as a Word document, with real headings, captions and tables to edit or paste."""

import datetime
import io

from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.shared import Inches, Pt
from docx.text.paragraph import Paragraph

from rpa_app.findings.blocks import Chart, Table, Text
from rpa_app.findings.formats import text_of
from rpa_app.render.languages import shown
from rpa_app.render.pictures import WIDTH_INCHES, picture
from rpa_app.reports.document import (
    ABSTRACTS,
    ADVICE,
    INPUTS,
    Exhibit,
    Heading,
    Part,
    Passage,
    Report,
)
from rpa_app.reports.front_pages import GAP, POINTS, type_size
from rpa_app.reports.word_template import NOTE, TABLE_TEXT, blank_document, set_language
from rpa_core.support import progress
from rpa_core.support.messages import joined, say

_MOST_ROWS = 700
_LETTER = 0.076  # inches, at the tables' size of type
_MOST_COLUMNS = 8  # a wider table continues below, repeating its first column


def _widths(columns: list[list[str]]) -> list[Inches]:
    """Room for each column's longest word, and as much more as fits towards its longest cell."""
    least = [0.18 + _LETTER * max(map(len, " ".join(cells).split()), default=0) for cells in columns]
    wanted = [0.2 + _LETTER * min(max(len(cells[0]) // 2, *map(len, cells[1:]), 1), 50) for cells in columns]
    extra = [max(0, most - fewest) for most, fewest in zip(wanted, least, strict=True)]
    share = min(1, max(0, WIDTH_INCHES - sum(least)) / (sum(extra) or 1))
    widths = [fewest + share * more for fewest, more in zip(least, extra, strict=True)]
    return [Inches(width * WIDTH_INCHES / sum(widths)) for width in widths]


def _grid(document: Document, table: Table, columns: list[int]) -> None:
    rows = [[shown(text_of(cell)) for cell in row] for row in (table.columns, *table.rows[:_MOST_ROWS])]
    widths = _widths([[row[column] for row in rows] for column in columns])
    made = document.add_table(0, len(columns), "Table Grid")
    made.autofit = False
    for column, width in zip(made.columns, widths, strict=True):
        column.width = width
    numeric = [table.is_numeric(column) for column in columns]
    style = document.styles[TABLE_TEXT].style_id
    for index, row in enumerate(rows):
        line = made.add_row()
        line._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit" if index else "w:tblHeader"))
        for cell, column, right in zip(line.cells, columns, numeric, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style  # by name, each cell would search every style
            paragraph.add_run(row[column]).bold = index == 0
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if right else None
            paragraph.paragraph_format.keep_with_next = index < len(rows) - 1 and (
                len(rows) < 14 or index < 2
            )
    document.add_paragraph(style=TABLE_TEXT)


def _table(document: Document, exhibit: Exhibit, table: Table) -> None:
    title = joined([exhibit.heading, table.shortened(_MOST_ROWS), "."], "")
    caption = document.add_paragraph(shown(title), "Caption")
    caption.paragraph_format.keep_with_next = True
    for first in range(1, max(len(table.columns), 2), _MOST_COLUMNS):
        _grid(document, table, [0, *range(first, min(first + _MOST_COLUMNS, len(table.columns)))])


def _figure(document: Document, exhibit: Exhibit, chart: Chart) -> None:
    holder = document.add_paragraph()
    holder.paragraph_format.keep_with_next = True
    holder.paragraph_format.space_after = Pt(0)
    shape = holder.add_run().add_picture(io.BytesIO(picture(chart)), Inches(WIDTH_INCHES))
    shape._inline.docPr.set("descr", shown(joined([chart.title, exhibit.finding], ". ")))
    document.add_paragraph(shown(joined([exhibit.heading, chart.caption], ". ")), "Caption")


def _paragraph(document: Document, part: Text | Passage) -> Paragraph:
    paragraph = document.add_paragraph(
        style=NOTE if isinstance(part, Text) and part.style == "note" else None
    )
    if isinstance(part, Passage):
        paragraph.add_run(f"{shown(part.topic)} ").bold = True
    elif part.style == "warning":
        paragraph.add_run(shown(joined([say("Caution."), " "], ""))).bold = True
    paragraph.add_run(shown(part.text))
    return paragraph


def _front_page(document: Document, parts: list[Part], language: str, is_first: bool) -> None:
    points = type_size(parts, is_first)
    for part in parts:
        if isinstance(part, Text | Passage):
            paragraph = _paragraph(document, part)
            paragraph.paragraph_format.space_after = Pt(GAP)
            for run in paragraph.runs:
                set_language(run._r, language)
                if points < POINTS and isinstance(part, Passage):
                    run.font.size = Pt(points)


def _part(document: Document, part: Part) -> None:
    if isinstance(part, Heading):
        document.add_heading(shown(part.text), 2)
    elif not isinstance(part, Exhibit):
        _paragraph(document, part)
    elif isinstance(part.block, Chart):
        _figure(document, part, part.block)
    else:
        _table(document, part, part.block.grouped())


def write(report: Report) -> bytes:
    title, front = shown(report.title), (ADVICE, *ABSTRACTS.values())
    document = blank_document(title, report.language)
    properties = document.core_properties
    properties.title, properties.author, properties.comments = title, "", ""
    properties.language = f"{report.language}-CA"
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
    document.add_heading(title, 0)
    document.add_paragraph(shown(report.dateline), NOTE)
    previous = ""
    for place, (name, parts) in enumerate(report.chapters.items()):
        heading = document.add_heading(shown(name), 1)
        if previous in front or name == INPUTS:
            heading.paragraph_format.page_break_before = True
            heading.paragraph_format.space_before = Pt(0)
        if name in front:
            _front_page(document, parts, report.language_of(name), name == ADVICE)
        else:
            for part in parts:
                progress.report(place / len(report.chapters), say("Drawing the figures"))
                _part(document, part)
        previous = name
    if not (last := document.paragraphs[-1]).text:  # the gap after a table, which could start a blank page
        last.paragraph_format.line_spacing = Pt(1)
        last.paragraph_format.space_before = last.paragraph_format.space_after = Pt(0)
    data = io.BytesIO()
    document.save(data)
    return data.getvalue()
