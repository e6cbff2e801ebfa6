"""The catalogue of messages, extracted from the source with Babel."""

import io
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

from rpa_app.render.languages import STORED

ROOT = Path(__file__).resolve().parents[1]
LOCALE = ROOT / "rpa_app" / "locale"
_SOURCES = ("rpa_core", "rpa_tables", "rpa_app", "pages")
_SAID: dict[str, Any] = {"say": (1,), "say_count": (1, 2), "say_in": ((1, "c"), 2)}
_NAMED = {"say_name": (1,)}

# Data files, and the keys in them whose text is shown.
_DATA = (
    "rpa_core/scenario/cases/*.toml",
    "rpa_app/dashboard/exercises.toml",
    "rpa_app/published/values.toml",
)
_SHOWN = {"name", "notes", "cautions", "source", "title", "question", "lesson", "paper", "result", "reason"}


def _texts(value: object, key: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _texts(inner, name.rpartition(".")[2])
    elif isinstance(value, list):
        for inner in value:
            yield from _texts(inner, key)
    elif isinstance(value, str) and key in _SHOWN:
        yield value


def extracted() -> Catalog:
    template = Catalog()
    for folder in _SOURCES:
        for keywords, comments in ((_SAID, []), (_NAMED, [STORED])):
            for file, _, message, _, context in extract_from_dir(ROOT / folder, keywords=keywords):
                template.add(
                    message, None, [(f"{folder}/{file}", 0)], auto_comments=comments, context=context
                )
    for path in sorted(path for pattern in _DATA for path in ROOT.glob(pattern)):
        for text in _texts(tomllib.loads(path.read_text(encoding="utf-8"))):
            template.add(text, locations=[(path.relative_to(ROOT).as_posix(), 0)], auto_comments=[STORED])
    for entry in template:
        entry.flags.discard("python-format")  # Babel takes "5% a year" for one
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
