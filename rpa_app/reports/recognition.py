"""Telling an earlier report, which a new one may replace, from the user's own document or workbook."""

import re
import zipfile
import zlib
from pathlib import Path

from rpa_core.support.saving import FileKind

_TITLE = b"title>Recovery potential assessment: "  # in a web page's head, or an Office file's properties
_TIMES = re.compile(rb"<dcterms:(?:created|modified)[^>]*>([^<]*)")
_OPENING = 4_096


def _is_report(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as office, office.open("docProps/core.xml") as properties:
            opening = properties.read(_OPENING)
            # Word and Excel move the time of modification when they save a user's edits.
            return _TITLE in opening and len(set(_TIMES.findall(opening))) == 1
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, EOFError, ValueError):
        with path.open("rb") as page:
            return _TITLE in page.read(_OPENING)


REPORT = FileKind("a report as rpa wrote it", _is_report)
