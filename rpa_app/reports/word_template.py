"""An empty Word document laid out as DFO's are: Letter, Arial 11, and numbered pages. It has no DFO mark."""

import textwrap
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from rpa_app.reports.front_pages import POINTS

NOTE, TABLE_TEXT = "Note", "Table Text"
# Style → its size, whether bold, and the points before and after it
_STYLES = {
    "Normal": (POINTS, False, 0, 6),
    "Title": (14, True, 0, 3),
    "Heading 1": (12, True, 10, 5),
    "Heading 2": (11, True, 10, 4),
    "Caption": (10, False, 4, 8),
    "Header": (9, False, 0, 0),
    "Footer": (9, False, 0, 0),
    NOTE: (9, False, 0, 6),
    TABLE_TEXT: (9, False, 1, 1),
}


def set_language(element: Any, language: str) -> None:
    """Of a run or a style, for the spelling checker and for screen readers."""
    element.get_or_add_rPr().append(OxmlElement("w:lang", {qn("w:val"): f"{language}-CA"}))


def _set_styles(document: Document, language: str) -> None:
    for name in (NOTE, TABLE_TEXT):
        document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles["Normal"]
    for name, (size, is_bold, before, after) in _STYLES.items():
        style = document.styles[name]
        # The library's own styles name a theme's fonts, which would override Arial.
        for unwanted in style.element.xpath("w:rPr | w:pPr/w:pBdr"):
            unwanted.getparent().remove(unwanted)
        style.font.name = "Arial"
        style.font.size = Pt(size)
        style.font.bold = is_bold
        style.font.color.rgb = RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before = Pt(before)
        spacing.space_after = Pt(after)
        spacing.line_spacing = 1.0
    for margin in document.styles["Table Grid"].element.xpath(
        ".//w:tblCellMar/w:left | .//w:tblCellMar/w:right"
    ):
        margin.set(qn("w:w"), str(Inches(0.04).twips))
    document.styles["Caption"].font.italic = True
    set_language(document.styles["Normal"].element, language)


def blank_document(running_title: str, language: str) -> Document:
    document = docx.Document()
    _set_styles(document, language)
    page = document.sections[0]
    page.page_width, page.page_height = Inches(8.5), Inches(11)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Inches(1)
    page.different_first_page_header_footer = True
    page.header.paragraphs[0].text = textwrap.shorten(running_title, 100, placeholder="…")
    for footer in (page.first_page_footer, page.footer):
        paragraph = footer.paragraphs[0]
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        paragraph._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
    return document
