"""The page of advice and its Résumé, which say the same and fit on a page each."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace

from rpa_app.findings.advice import Topic, advice
from rpa_app.findings.blocks import Text, note
from rpa_app.render.languages import language
from rpa_app.reports.document import Language, Part, Passage
from rpa_core.assessment import Assessment
from rpa_core.support.messages import joined, say, worded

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


def _page(assessment: Assessment, topics: Sequence[Topic], code: Language) -> list[Part]:
    words = language(code)
    passages: list[Part] = [
        Passage(worded(topic.heading, words), worded(joined(each.text for each in topic.sentences), words))
        for topic in topics
    ]
    if code == "en":
        return passages
    opening = say(
        "Recovery potential assessment: {name}. A model made this translation, and no francophone has "
        "checked it.",
        name=assessment.scenario.name,
    )
    return [note(worded(opening, words)), *passages]


def pages(assessment: Assessment) -> tuple[list[Part], list[Part]]:
    """In English and in French. If either is too long, both leave their details to the body."""
    topics = advice(assessment)
    if any(type_size(_page(assessment, topics, code), code) < POINTS for code in _ROOM):
        topics = [
            replace(topic, sentences=tuple(each for each in topic.sentences if each.in_advice == "always"))
            for topic in topics
        ]
    return _page(assessment, topics, "en"), _page(assessment, topics, "fr")
