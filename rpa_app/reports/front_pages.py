"""The page of advice in both languages, which say the same and fit on a page each."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace

from rpa_app.findings.advice import Topic, advice
from rpa_app.findings.blocks import Text, note
from rpa_app.render.languages import language
from rpa_app.reports.document import Part, Passage, title_of
from rpa_core.assessment import Assessment
from rpa_core.support.messages import joined, say, worded

POINTS = 11.0
_SMALLEST = 8.5
GAP = 5  # points after each paragraph
# Arial across 6.5 inches: the letters in a line at 11 points, and a line's height in points of type.
_LETTERS, _LEADING = 94, 1.15
_ROOM = {True: 565, False: 615}  # points down the page under the headings, by whether it is the first


def _height(parts: Sequence[Part], points: float) -> float:
    texts = [f"{part.topic} {part.text}" for part in parts if isinstance(part, Passage)]
    texts += [part.text for part in parts if isinstance(part, Text)]
    lines = sum(len(textwrap.wrap(text, int(_LETTERS * POINTS / points))) for text in texts)
    return lines * points * _LEADING + GAP * len(texts)


def type_size(parts: Sequence[Part], is_first: bool) -> float:
    """The template's 11 points, or less where the page would otherwise run over."""
    points = POINTS
    while points > _SMALLEST and _height(parts, points) > _ROOM[is_first]:
        points -= 0.5
    return points


def _page(assessment: Assessment, topics: Sequence[Topic], code: str, is_first: bool) -> list[Part]:
    words = language(code)
    passages: list[Part] = [
        Passage(
            worded(topic.heading, words), worded(joined(sentence.text for sentence in topic.sentences), words)
        )
        for topic in topics
    ]
    title = "" if is_first else joined([title_of(assessment.scenario.name), "."], "")
    translated = (
        "" if code == "en" else say("A model made this translation, and no francophone has checked it.")
    )
    return [note(worded(joined([title, translated]), words)), *passages] if title or translated else passages


def pages(assessment: Assessment, codes: Sequence[str]) -> list[list[Part]]:
    """One in each language. If any is too long, all leave their details to the body."""

    def written(topics: Sequence[Topic]) -> list[list[Part]]:
        return [_page(assessment, topics, code, code == codes[0]) for code in codes]

    topics = advice(assessment)
    if all(type_size(page, place == 0) == POINTS for place, page in enumerate(written(topics))):
        return written(topics)
    return written(
        [
            replace(
                topic,
                sentences=tuple(sentence for sentence in topic.sentences if sentence.in_advice == "always"),
            )
            for topic in topics
        ]
    )
