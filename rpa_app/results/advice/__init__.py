"""One page of advice for a manager: found once, as sentences with named blanks, then put into a language."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from rpa_app.results.advice import allowed, doubts, goals, in_short, population
from rpa_app.results.advice.sentences import Name, Sentence, say
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.support import progress
from rpa_core.support.errors import InputError, NotAvailable

_Finder = Callable[[Scenario], Iterator[Sentence]]
_TOPICS: dict[str, _Finder] = {
    "in_short": in_short.recommendation,
    "caution": doubts.grave_cautions,
    "today": population.today,
    "target": goals.target,
    "habitat": goals.habitat,
    "harm": allowed.harm,
    "project": allowed.project,
    "recovery": population.recovery,
    "assumed": doubts.assumed,
}


@dataclass(frozen=True)
class Topic:
    key: str
    sentences: tuple[Sentence, ...]

    @property
    def heading(self) -> Sentence:
        return say(f"heading.{self.key}")


def breeds(scenario: Scenario) -> bool:
    """Whether any animal lives to breed. If none does, there is nothing to project."""
    try:
        rates.generation_years(scenario.set("risk.generation_time", None))
    except NotAvailable:
        return False
    return True


def advice(scenario: Scenario) -> list[Topic]:
    """The topics that apply, in the page's order. One that has no answer names the cause."""
    if not breeds(scenario):
        return [Topic("in_short", (say("in_short.no_breeding"),))]
    causes: set[str] = set()

    def found(key: str) -> Topic:
        sentences: list[Sentence] = []
        try:
            for sentence in _TOPICS[key](scenario):
                sentences.append(sentence)
        except InputError as error:
            if str(error) not in causes:
                sentences.append(say("failed", reason=Name(str(error))))
            causes.add(str(error))
        return Topic(key, tuple(sentences))

    return [topic for topic in progress.mapped(list(_TOPICS), found, "Writing the advice") if topic.sentences]
