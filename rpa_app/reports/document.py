"""What a report is made of, whichever kind of file it becomes."""

import datetime
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from rpa_app.results.advice.sentences import Language
from rpa_app.results.blocks import Chart, Table, Text
from rpa_core.scenario.scenario import Scenario

ADVICE, RESUME = "Advice", "Résumé"
INPUTS, FURTHER = "Appendix A. Inputs", "Appendix B. Further results"
BYLINE = "Prepared with rpa, which is not a product of Fisheries and Oceans Canada (DFO)."


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Passage:
    """A paragraph of the advice, which opens with its topic."""

    topic: str
    text: str


@dataclass(frozen=True)
class Exhibit:
    """A numbered figure or table."""

    label: str
    block: Chart | Table
    finding: str = ""  # what a figure shows, for those who can't see it


Part = Text | Heading | Passage | Exhibit


class Numbering:
    """Labels in order: Figure 1 and Table 1 in the body, Table A1 in appendix A."""

    def __init__(self, appendix: str = "") -> None:
        self._appendix = appendix
        self._used: Counter[str] = Counter()

    def exhibit(self, block: Chart | Table, finding: str = "") -> Exhibit:
        kind = "Figure" if isinstance(block, Chart) else "Table"
        self._used[kind] += 1
        return Exhibit(f"{kind} {self._appendix}{self._used[kind]}", block, finding)


@dataclass(frozen=True)
class Report:
    scenario: Scenario
    chapters: dict[str, list[Part]]
    other_tables: Callable[[], list[Table]] = list  # for the workbook alone, so computed only for it
    date: datetime.date = field(default_factory=datetime.date.today)

    @property
    def title(self) -> str:
        return f"Recovery potential assessment: {self.scenario.name}"

    @property
    def dateline(self) -> str:
        return f"{self.date:%B} {self.date.day}, {self.date.year}. {BYLINE}"

    def exhibits(self) -> Iterator[Exhibit]:
        return (part for parts in self.chapters.values() for part in parts if isinstance(part, Exhibit))


def language_of(chapter: str) -> Language:
    return "fr" if chapter == RESUME else "en"
