"""What a report is made of, whichever kind of file it becomes."""

import datetime
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from rpa_app.findings.blocks import Chart, Table, Text
from rpa_app.render.languages import current_code
from rpa_core.assessment import Assessment
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.messages import Verbatim, joined, numeral, say

ADVICE = say("Advice")
# A language → the heading of the advice in it, as the abstract of a report in the other
ABSTRACTS = {"en": Verbatim("Abstract"), "fr": Verbatim("Résumé")}
INPUTS, FURTHER = say("Appendix A. Inputs"), say("Appendix B. Further results")
BYLINE = say("Prepared with rpa, which is not a product of Fisheries and Oceans Canada (DFO).")
_MONTHS = (
    say("January"),
    say("February"),
    say("March"),
    say("April"),
    say("May"),
    say("June"),
    say("July"),
    say("August"),
    say("September"),
    say("October"),
    say("November"),
    say("December"),
)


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

    @property
    def heading(self) -> str:
        return joined([self.label, self.block.title], ". ")


Part = Text | Heading | Passage | Exhibit


class Numbering:
    """Labels in order: Figure 1 and Table 1 in the body, Table A1 in appendix A."""

    def __init__(self, appendix: str = "") -> None:
        self._appendix = appendix
        self._used: Counter[type] = Counter()

    def exhibit(self, block: Chart | Table, finding: str = "") -> Exhibit:
        self._used[type(block)] += 1
        number = f"{self._appendix}{self._used[type(block)]}"
        label = (
            say("Figure {number}", number=number)
            if isinstance(block, Chart)
            else say("Table {number}", number=number)
        )
        return Exhibit(label, block, finding)


@dataclass(frozen=True)
class Report:
    assessment: Assessment
    chapters: dict[str, list[Part]]
    other_tables: Callable[[], list[Table]] = list  # for the workbook alone, so computed only for it
    language: str = field(default_factory=current_code)
    date: datetime.date = field(default_factory=datetime.date.today)

    @property
    def scenario(self) -> Scenario:
        return self.assessment.scenario

    @property
    def title(self) -> str:
        return title_of(self.scenario.name)

    @property
    def dateline(self) -> str:
        month, year = _MONTHS[self.date.month - 1], numeral(self.date.year, "d")
        day = say("1st") if self.date.day == 1 else self.date.day
        return joined([say("{month} {day}, {year}.", month=month, day=day, year=year), BYLINE])

    def exhibits(self) -> Iterator[Exhibit]:
        return (part for parts in self.chapters.values() for part in parts if isinstance(part, Exhibit))

    def language_of(self, chapter: str) -> str:
        return next((code for code, heading in ABSTRACTS.items() if heading == chapter), self.language)


def title_of(species: str) -> str:
    return say("Recovery potential assessment: {name}", name=species)
