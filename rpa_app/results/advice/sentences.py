"""Sentences that belong to no language yet, and their wording in English or French."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Literal

from rpa_app.results.formats import exact

Language = Literal["en", "fr"]
_NO_BREAK = "\u00a0"
# The words that `formats` puts around a number
_FRENCH_WORDS = {
    "under": "moins de",
    "over": "plus de",
    "to": "à",
    "million": "million",
    "billion": "milliard",
}


@dataclass(frozen=True)
class Name:
    """The user's own text, which no language changes."""

    text: str


@dataclass(frozen=True)
class Sentence:
    """A key into the languages' files. A blank that is a plain string is a figure, as `formats` prints it."""

    key: str
    blanks: Mapping[str, "Blank"]
    is_detail: bool = False  # the report's body has it too, so a full page can do without it


Blank = str | Name | Sentence | list[Name] | list[Sentence]


def say(key: str, **blanks: Blank) -> Sentence:
    return Sentence(key, blanks)


def detail(sentence: Sentence) -> Sentence:
    return replace(sentence, is_detail=True)


def adults(figure: str) -> Sentence:
    if figure == "1":
        return say("unit.adult", number=figure)
    return say("unit.millions_of_adults" if figure.endswith("illion") else "unit.adults", number=figure)


def years(number: float) -> Sentence:
    return say("unit.year" if number == 1 else "unit.years", number=exact(number))


@cache
def wording(language: Language) -> dict[str, str]:
    """Each sentence's text, by its dotted key."""
    text = (files(__package__) / f"{language}.toml").read_text(encoding="utf-8")
    flat = {}
    for name, entry in tomllib.loads(text).items():
        if isinstance(entry, str):
            flat[name] = entry
        else:
            flat |= {f"{name}.{key}": sentence for key, sentence in entry.items()}
    if language == "fr":
        return {key: _unbroken(sentence) for key, sentence in flat.items()}
    return flat


def _unbroken(french: str) -> str:
    """French has a space before these signs and units, at which a line must not break."""
    return re.sub(r" (?=[:%»]|ha\b)|(?<=«) ", _NO_BREAK, french)


def french_figure(figure: str) -> str:
    """With a decimal comma, non-breaking spaces in thousands and before %, and "à" in a range."""

    def large(match: re.Match[str]) -> str:
        ending = "s" if float(match[1]) >= 2 else ""
        return f"{match[1]}{_NO_BREAK}{_FRENCH_WORDS[match[2]]}{ending}"

    figure = re.sub(r"([\d.]+) (million|billion)", large, figure)
    figure = re.sub(r"\b(under|over|to)\b", lambda match: _FRENCH_WORDS[match[1]], figure)
    return figure.replace(",", _NO_BREAK).replace(".", ",").replace("%", f"{_NO_BREAK}%")


def worded(blank: Blank, language: Language) -> str:
    if isinstance(blank, str):
        return french_figure(blank) if language == "fr" else blank
    if isinstance(blank, Name):
        return blank.text
    if isinstance(blank, list):
        *others, last = (worded(each, language) for each in blank)
        if len(others) == 1:
            return wording(language)["pair"].format(first=others[0], last=last)
        return wording(language)["list"].format(others=", ".join(others), last=last) if others else last
    filled = {name: worded(each, language) for name, each in blank.blanks.items()}
    return wording(language)[blank.key].format_map(filled)
