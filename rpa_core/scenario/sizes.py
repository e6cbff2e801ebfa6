"""The size of a scenario's text, TOML or JSON, measured before it is parsed.

A parser spends hundreds of bytes on each list or key, so a small file could otherwise fill the memory.
"""

import re

from rpa_core.support.errors import InputError
from rpa_core.support.messages import numeral, say

# Each has room for the largest scenario whose saved file is within the limit on bytes.
MAX_VALUES = 1_400_000
MAX_LISTS = 400_000
MAX_KEYS = 100_000
_LONGEST_WORD = 1_000
_DEEPEST_KEY = 8

# Every repeat is possessive and every closing quote optional, so that no input makes a search backtrack.
_TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
_KEY_OR_HEADING = re.compile(r"[\n{,][^\n{,=:]*+[=:]|\n[ \t]*+\[[^\n,\]]*+\]\]?[ \t]*+(?=\n)")
_DEEP_KEY = re.compile(rf"\.(?:[^.,=\n]*+\.){{{_DEEPEST_KEY}}}")
_LONG_WORD = re.compile(rf"\W\w{{{_LONGEST_WORD}}}")

TOO_DEEP = say("It is nested more deeply than any scenario.")


def check_size(text: str) -> None:
    """Refuse text that holds more than any scenario can."""
    bare, texts = _TEXT_OR_COMMENT.subn(" ", f"\n{text}\n", count=MAX_KEYS + 1)
    _check_count(texts, MAX_KEYS, say("names and comments"))
    _check_count(bare.count(","), MAX_VALUES, say("values"))
    _check_count(bare.count("[") + bare.count("{"), MAX_LISTS, say("lists"))
    if _DEEP_KEY.search(bare):
        raise InputError(TOO_DEEP)
    if _LONG_WORD.search(bare):
        raise InputError(
            say(
                "It holds a number or a word of {longest_word} characters or more.",
                longest_word=numeral(_LONGEST_WORD, ","),
            )
        )
    keys = 0
    for key in _KEY_OR_HEADING.finditer(bare):
        keys += 1 + key[0].count(".")
        _check_count(keys, MAX_KEYS, say("settings"))


def _check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            say("It holds more than the limit of {limit} {what}.", limit=numeral(limit, ","), what=what)
        )
