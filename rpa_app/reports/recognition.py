"""Telling an earlier report, which a new one may replace, from the user's own document or workbook."""

import html
import re
import zipfile
import zlib
from pathlib import Path

from rpa_app.render.languages import NAMES, language
from rpa_app.reports.document import title_of
from rpa_core.support.messages import say, worded
from rpa_core.support.saving import FileKind

_TIMES = re.compile(rb"<dcterms:(?:created|modified)[^>]*>([^<]*)")
_OPENING = 4_096


def _has_our_title(opening: bytes) -> bool:
    """In a web page's head, or an Office file's properties."""
    text = html.unescape(opening.decode(errors="replace"))
    return any(f"title>{worded(title_of(''), language(code))}" in text for code in NAMES)


def _is_report(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as office, office.open("docProps/core.xml") as properties:
            opening = properties.read(_OPENING)
            # Word and Excel move the time of modification when they save a user's edits.
            return _has_our_title(opening) and len(set(_TIMES.findall(opening))) == 1
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, EOFError, ValueError):
        with path.open("rb") as page:
            return _has_our_title(page.read(_OPENING))


REPORT = FileKind(say("a report as rpa wrote it"), _is_report)
