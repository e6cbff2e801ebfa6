"""The works that a report cites."""

import tomllib
from collections.abc import Iterable, Sequence
from pathlib import Path

from rpa_app.findings.blocks import Text
from rpa_app.reports.document import Exhibit, Part
from rpa_core.assessment import Assessment
from rpa_core.support.messages import Verbatim, say

_WORKS: dict[str, str] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def cited_in(assessment: Assessment, chapters: Iterable[Sequence[Part]]) -> list[Part]:
    texts = [part.text for parts in chapters for part in parts if not isinstance(part, Exhibit)]
    everything = " ".join(texts).replace("(", "")
    entries = [entry for citation, entry in _WORKS.items() if citation in everything]
    parts: list[Part] = [Text(Verbatim(entry)) for entry in entries]
    if citation := assessment.scenario.citation:
        parts.append(Text(say("Source of the model: {citation}", citation=citation)))
    return parts
