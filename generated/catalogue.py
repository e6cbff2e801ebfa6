"""The catalogue of messages, extracted from the source with Babel."""

import io
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parents[1]
LOCALE = ROOT / "rpa_app" / "locale"
_SOURCES = ("rpa_core", "rpa_tables", "rpa_app", "pages")


def extracted() -> Catalog:
    template = Catalog()
    for folder in _SOURCES:
        found = extract_from_dir(ROOT / folder, keywords={"say": (1,), "say_count": (1, 2)})
        for file, _, message, _, _ in found:
            template.add(message, locations=[(f"{folder}/{file}", 0)])
    return template


def updated(path: Path) -> bytes:
    """A language's file with every message of the source, and no others. Its translations stay."""
    with path.open("rb") as file:
        catalogue = read_po(file)
    catalogue.update(extracted(), no_fuzzy_matching=True, update_creation_date=False)
    catalogue.project, catalogue.version, catalogue.header_comment = "rpa", "1", "# The messages of rpa."
    catalogue.last_translator, catalogue.language_team, catalogue.msgid_bugs_address = (
        "A language model",
        "",
        "",
    )
    written = io.BytesIO()
    write_po(written, catalogue, width=110, sort_by_file=True, ignore_obsolete=True, include_lineno=False)
    return written.getvalue()
