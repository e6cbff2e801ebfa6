"""Translating the text of ours that a scenario stores.

A scenario is the same in every language, so it holds names such as "Age 3", and notes on how its table was
read, as plain English. For display they are matched with the messages that they were made from. Anything
else is the user's own text, and stays as it is.
"""

import re
from collections.abc import Iterable, Mapping
from string import Formatter

from rpa_core.support.messages import Numeral, Verbatim, joined, lower_first, say, say_count

_FIGURE = re.compile(r"[−+-]?\d[\d,]*(\.\d+)?(e[+-]?\d+)?%?")
_CODE = re.compile(r"[^a-z ]+|\"[^\"]*\"")  # a number, a cell's address or a quotation
_ITEM = re.compile(r"(?:\"[^\"]*\"|\([^()]*\)|(?!, | and | or ).)+")
_LEAST_LETTERS = 10  # a shorter sentence, such as "{name}: {cause}.", could match anyone's
_MOST_SENTENCES = 12


class StoredText:
    def __init__(self, templates: Mapping[str, str | tuple[str, str]], names: Iterable[str]) -> None:
        """`templates` gives the message of each English form, which for a plural is a pair."""
        self._messages = templates
        self._parts = {template: _split(template) for template in templates}
        letters = {template: sum(map(len, words)) for template, (words, _) in self._parts.items()}
        longest_first = sorted(templates, key=lambda template: -letters[template])
        self._sentences = [
            template
            for template in longest_first
            if template.endswith((".", "?")) and letters[template] >= _LEAST_LETTERS
        ]
        self._phrases = [
            template
            for template in longest_first
            if self._parts[template][1] and not template.endswith((".", "?"))
        ]
        self._names = sorted(templates.keys() & names, key=lambda template: -letters[template])

    def recalled(self, text: str) -> str | None:
        """The message that reads as this text, if there is one."""
        name = self._first_match(self._names, text, only_codes=True)
        return name or (self._prose(text) if text.endswith((".", "?")) else None)

    def _prose(self, text: str) -> str | None:
        """One of our messages after another. Each may be several sentences long."""
        pieces = re.split(r"(?<=[.?]) (?=[^a-z])", text)
        for end in range(1, len(pieces) if len(pieces) <= _MOST_SENTENCES else 0):
            first = self._first_match(self._sentences, " ".join(pieces[:end]))
            if first and (rest := self._prose(" ".join(pieces[end:]))):
                return joined([first, rest])
            if first:
                break
        return self._first_match(self._sentences, text)

    def _first_match(self, templates: Iterable[str], text: str, only_codes: bool = False) -> str | None:
        for template in templates:
            words, names = self._parts[template]
            blanks = _between(words, text)
            if blanks is not None and (not only_codes or all(map(_CODE.fullmatch, blanks))):
                return self._message(template, dict(zip(names, map(self._blank, blanks), strict=True)))
        return None

    def _message(self, template: str, blanks: dict[str, str]) -> str:
        message = self._messages[template]
        if isinstance(message, str):
            return say(message, **blanks)
        return say_count(*message, 1 if template == message[0] else 2, **blanks)

    def _blank(self, text: str) -> str:
        if _FIGURE.fullmatch(text):
            return Numeral(text)
        if re.fullmatch(r'"[^"]*"', text):
            return say('"{text}"', text=Verbatim(text[1:-1]))
        if text in self._messages and not self._parts[text][1]:
            return self._message(text, {})
        if (label := text[:1].upper() + text[1:]) in self._messages and not self._parts[label][1]:
            return lower_first(self._message(label, {}))
        if known := self._first_match(self._phrases, text, only_codes=True) or self.recalled(text):
            return known
        items = [re.sub("^(and|or) ", "", item.strip()) for item in _ITEM.findall(text)]
        if len(items) > 1 and all(_CODE.match(item) or item in self._messages for item in items):
            joint = next((word for word in ("and", "or") if text.endswith(f" {word} {items[-1]}")), ", ")
            listing = joined(map(self._blank, items), joint)
            return listing if listing == text else Verbatim(text)
        return Verbatim(text)


def _split(template: str) -> tuple[list[str], list[str]]:
    """The words around the blanks, and the blanks' names."""
    words, names = [""], []
    for literal, name, _, _ in Formatter().parse(template):
        words[-1] += literal
        if name:
            words.append("")
            names.append(name)
    return words, names


def _between(words: list[str], text: str) -> list[str] | None:
    """What stands between these words in the text. Unlike a regular expression, it never backtracks."""
    if len(words) == 1:
        return [] if text == words[0] else None
    if not (text.startswith(words[0]) and text.endswith(words[-1])):
        return None
    rest, blanks = text[len(words[0]) : len(text) - len(words[-1])], []
    for word in words[1:-1]:
        blank, seen, rest = rest.partition(word) if word else ("", "", "")
        if not seen:
            return None
        blanks.append(blank)
    return [*blanks, rest]
