"""The papers' results beside those computed now. Only this file reads `values.toml`, and only to compare."""

import math
import tomllib
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from rpa_app.published.computed import PAPERS
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.messages import say


@dataclass(frozen=True)
class Comparison:
    """One published result. A row with a `reason` is known to differ, and is held to `recomputed` instead."""

    key: str
    paper: str
    source: str
    result: str
    published: tuple[float, ...]  # infinite: never
    computed: tuple[float, ...]
    within: float | None = None
    within_share: float | None = None
    reason: str = ""
    recomputed: tuple[float, ...] = ()  # by an independent calculation
    recomputed_share: float = 0.0

    @property
    def agrees(self) -> bool:
        if self.within is None and self.within_share is None:
            return False
        return all(
            ours == theirs
            or (
                math.isfinite(theirs)
                and abs(ours - theirs) <= (self.within or (self.within_share or 0) * abs(theirs))
            )
            for ours, theirs in zip(self.computed, self.published, strict=True)
        )

    @property
    def verdict(self) -> str:
        if self.agrees:
            return "agrees"
        is_as_expected = bool(self.recomputed) and all(
            abs(ours - theirs) <= self.recomputed_share * abs(theirs)
            for ours, theirs in zip(self.computed, self.recomputed, strict=True)
        )
        return "differs" if self.reason and is_as_expected else "outside tolerance"


def _published() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "values.toml").read_text(encoding="utf-8"))


@results
def reproduce() -> tuple[Comparison, ...]:
    """Every published result, computed again from the bundled cases."""
    published = _published()
    computed = progress.mapped(list(PAPERS.values()), lambda paper: paper(), say("Recomputing each paper"))
    return tuple(
        Comparison(
            key=f"{name}.{key}",
            paper=row.get("paper", published[name]["paper"]),
            published=tuple(map(float, row["published"])),
            computed=tuple(map(float, values[key])),
            recomputed=tuple(map(float, row.get("recomputed", ()))),
            **{
                field: row[field]
                for field in ("source", "result", "within", "within_share", "reason", "recomputed_share")
                if field in row
            },
        )
        for name, values in zip(PAPERS, computed, strict=True)
        for key, row in published[name]["rows"].items()
    )
