"""The languages that messages can be put into. Each but English is one .po file in rpa_app/locale."""

import re
from collections.abc import Sequence
from functools import cache
from gettext import c2py
from importlib.resources import files

from babel import Locale
from babel.lists import format_list
from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol

from rpa_core.support.messages import ENGLISH, Joint, Language

_NO_BREAK = "\u00a0"


class Catalogue(Language):
    """A message that has no translation stays in English."""

    def __init__(self, code: str) -> None:
        with (files("rpa_app") / "locale" / f"{code}.po").open("rb") as file:
            catalogue = read_po(file)
        self._locale, self._form = Locale.parse(code), c2py(catalogue.plural_expr)
        self._forms: dict[str, tuple[str, ...]] = {}
        for message in catalogue:
            english = message.id if isinstance(message.id, str) else message.id[0]
            forms = (message.string,) if isinstance(message.string, str) else tuple(message.string or ())
            if english and forms and all(forms) and not message.fuzzy:
                self._forms[english] = tuple(map(_unbroken, forms))
        # Babel's narrow space is missing from many fonts.
        self._symbols = str.maketrans(
            {",": _NO_BREAK, ".": get_decimal_symbol(self._locale), "%": f"{_NO_BREAK}%"}
        )

    def sentence(self, english: str) -> str:
        return self._forms.get(english, (english,))[0]

    def counted(self, one: str, several: str, count: float) -> str:
        if one not in self._forms:
            return super().counted(one, several, count)
        return self._forms[one][self._form(int(abs(count)))]

    def numeral(self, english: str) -> str:
        return english.translate(self._symbols)

    def listing(self, items: Sequence[str], joint: Joint) -> str:
        return format_list(items, "or" if joint == "or" else "standard", self._locale)


def _unbroken(text: str) -> str:
    """French has a space before these signs and units, at which a line must not break."""
    return re.sub(r" (?=[:%»]|ha\b)|(?<=«) ", _NO_BREAK, text)


@cache
def language(code: str) -> Language:
    return ENGLISH if code == "en" else Catalogue(code)
