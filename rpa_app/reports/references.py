"""The works that a report cites."""

import tomllib
from collections.abc import Iterable, Sequence
from pathlib import Path

from rpa_app.reports.document import Exhibit, Part
from rpa_app.results.blocks import Text, note
from rpa_core.scenario.scenario import Scenario

_WORKS: dict[str, str] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def cited_in(scenario: Scenario, chapters: Iterable[Sequence[Part]]) -> list[Part]:
    texts = [part.text for parts in chapters for part in parts if not isinstance(part, Exhibit)]
    everything = " ".join(texts).replace("(", "")
    entries = [entry for citation, entry in _WORKS.items() if citation in everything]
    parts: list[Part] = [Text(entry) for entry in entries]
    if scenario.citation:
        parts.append(Text(f"Source of the model: {scenario.citation}"))
    if any(not entry.startswith(("DFO", "Vélez")) for entry in entries):
        parts.append(note("Only the references to DFO's 2007–2014 papers were checked against the works."))
    if any("[" in entry for entry in entries):
        parts.append(note("Words in square brackets say what a work is cited for, and are not its title."))
    return parts
