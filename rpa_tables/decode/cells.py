"""A cell's text: tidied, compared and quoted."""

import unicodedata
from collections.abc import Iterable

from rpa_core.support.messages import Message, Verbatim, listed, say

_UNSEEN = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad"))


class Stored(str):
    """A number that a workbook holds as a number, so that no decimal mark is in doubt."""


class StoredPercent(Stored):
    """A fraction that a workbook shows as a percentage."""


class Formula(str):
    """A formula whose result wasn't saved."""


def tidy(text: str) -> str:
    """Without stray spaces and invisible marks."""
    return " ".join((text if text.isascii() else text.translate(_UNSEEN)).split())


def trimmed(row: list[str]) -> list[str]:
    while row and not row[-1]:
        row.pop()
    return row


def plain(text: str) -> str:
    """Lower case, without accents."""
    text = unicodedata.normalize("NFKD", text.casefold().replace("œ", "oe"))
    return "".join(letter for letter in text if not unicodedata.combining(letter))


def shortened(text: str, most: int) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:most])
    return shown + "…" * (len(text) > most)


def quoted(text: str, most: int = 60) -> str:
    """A user's words inside a message, short and on one line; or a label of ours."""
    return say('"{text}"', text=text if isinstance(text, Message) else Verbatim(shortened(text, most)))


def all_quoted(texts: Iterable[str]) -> str:
    return listed(map(quoted, texts))
