"""The reader's language. Each but English is one .po file in rpa_app/locale."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache, wraps
from gettext import c2py
from importlib.resources import files
from typing import ParamSpec, TypeVar

from babel import Locale
from babel.lists import format_list
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol, get_group_symbol

from rpa_app.render.stored_text import StoredText
from rpa_core.support.messages import ENGLISH, IN_CONTEXT, Joint, Language, worded

_P = ParamSpec("_P")
_R = TypeVar("_R")

NAMES = {"en": "English", "fr": "Français"}
STORED = "Stored in English, and translated for display."  # a message's comment in the .po file
_NO_BREAK = "\u00a0"
_current: ContextVar[str] = ContextVar("language", default="en")


class Catalogue(Language):
    """A message that has no translation stays in English."""

    def __init__(self, catalogue: Catalog) -> None:
        self._locale, self._form = Locale.parse(catalogue.locale), c2py(catalogue.plural_expr)
        self._forms: dict[str, tuple[str, ...]] = {}
        templates: dict[str, str | tuple[str, str]] = {}
        for message in catalogue:
            english = (message.id,) if isinstance(message.id, str) else tuple(message.id)
            forms = (message.string,) if isinstance(message.string, str) else tuple(message.string or ())
            if message.context:
                english = (f"{message.context}{IN_CONTEXT}{english[0]}",)
            if message.id and forms and all(forms) and not message.fuzzy:
                self._forms[english[0]] = tuple(map(_unbroken, forms))
                templates |= dict.fromkeys(english, (english[0], english[1]) if english[1:] else english[0])
        names = [str(message.id) for message in catalogue if STORED in message.auto_comments]
        self._recalled = lru_cache(4_096)(StoredText(templates, names).recalled)
        self.decimal_mark = get_decimal_symbol(self._locale)
        # Babel's narrow space is missing from many fonts.
        self.group_mark = get_group_symbol(self._locale).replace("\u202f", _NO_BREAK)
        self._symbols = str.maketrans({",": self.group_mark, ".": self.decimal_mark, "%": f"{_NO_BREAK}%"})

    def sentence(self, english: str) -> str:
        return self._forms[english][0] if english in self._forms else super().sentence(english)

    def counted(self, one: str, several: str, count: float) -> str:
        if one not in self._forms:
            return super().counted(one, several, count)
        return self._forms[one][self._form(int(min(abs(count), 1e15)))]

    def numeral(self, english: str) -> str:
        return english.translate(self._symbols)

    def listing(self, items: Sequence[str], joint: Joint) -> str:
        return format_list(items, "or" if joint == "or" else "standard", self._locale)

    def recalled(self, text: str) -> str | None:
        return self._recalled(text)


def _unbroken(text: str) -> str:
    """French has a space before these signs and units, at which a line must not break."""
    return re.sub(r" (?=[:%»]|ha\b)|(?<=«) |(?<=\d) (?=\d{3}\b)", _NO_BREAK, text)


@cache
def language(code: str) -> Language:
    if code == "en":
        return ENGLISH
    with (files("rpa_app") / "locale" / f"{code}.po").open("rb") as file:
        return Catalogue(read_po(file))


def current_code() -> str:
    return _current.get()


def current() -> Language:
    return language(_current.get())


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Draw in this language. It holds for one thread alone, so each visitor has their own."""
    token = _current.set(code)
    try:
        yield
    finally:
        _current.reset(token)


def in_language(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """The function, tied to the current language even when it is called later or in another thread."""
    code = current_code()

    @wraps(function)
    def later(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        with speaking(code):
            return function(*args, **kwargs)

    return later


def shown(text: str) -> str:
    """A message as the reader sees it. Whatever draws text calls this last."""
    return worded(text, current())
