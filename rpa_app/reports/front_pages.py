"""The page of advice and its Résumé, which say the same and fit on a page each."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace

from rpa_app.reports.document import Part, Passage
from rpa_app.results.advice import Topic, advice
from rpa_app.results.advice.sentences import Language, Name, say, worded
from rpa_app.results.blocks import Text, note
from rpa_core.scenario.scenario import Scenario

POINTS = 11.0
_SMALLEST = 8.5
GAP = 5  # points after each paragraph
# Arial across 6.5 inches: the letters in a line at 11 points, and a line's height in points of type.
_LETTERS, _LEADING = 94, 1.15
_ROOM: dict[Language, int] = {"en": 565, "fr": 615}  # points down the page, under the headings


def _height(parts: Sequence[Part], points: float) -> float:
    texts = [f"{part.topic} {part.text}" for part in parts if isinstance(part, Passage)]
    texts += [part.text for part in parts if isinstance(part, Text)]
    lines = sum(len(textwrap.wrap(text, int(_LETTERS * POINTS / points))) for text in texts)
    return lines * points * _LEADING + GAP * len(texts)


def type_size(parts: Sequence[Part], language: Language) -> float:
    """The template's 11 points, or less where the page would otherwise run over."""
    points = POINTS
    while points > _SMALLEST and _height(parts, points) > _ROOM[language]:
        points -= 0.5
    return points


def _page(scenario: Scenario, topics: Sequence[Topic], language: Language) -> list[Part]:
    passages: list[Part] = [
        Passage(worded(topic.heading, language), " ".join(worded(each, language) for each in topic.sentences))
        for topic in topics
    ]
    if language == "fr":
        return [note(worded(say("translation", name=Name(scenario.name)), language)), *passages]
    return passages


def pages(scenario: Scenario) -> tuple[list[Part], list[Part]]:
    """In English and in French. If either is too long, both leave their details to the body."""
    topics = advice(scenario)
    if any(type_size(_page(scenario, topics, language), language) < POINTS for language in _ROOM):
        topics = [
            replace(topic, sentences=tuple(each for each in topic.sentences if not each.is_detail))
            for topic in topics
        ]
    return _page(scenario, topics, "en"), _page(scenario, topics, "fr")
