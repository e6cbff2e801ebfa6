"""Telling an earlier report, which a new one may replace, from the user's own document or workbook."""

import zipfile
import zlib
from pathlib import Path

from rpa_core.support.saving import FileKind

_TITLE = b"title>Recovery potential assessment: "  # in a web page's head, or an Office file's properties
_OPENING = 4_096


def _is_report(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as office, office.open("docProps/core.xml") as properties:
            return _TITLE in properties.read(_OPENING)
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, EOFError, ValueError):
        with path.open("rb") as page:
            return _TITLE in page.read(_OPENING)


REPORT = FileKind("a report from rpa", _is_report)
