"""Messages as data: a whole English sentence with typed blanks, put into a language when it is drawn.

    say("The target is {adults} adults.", adults=numeral(1500))

Each is a `str` that reads as its English, so it can be printed or raised as it is, and it keeps what it was
made from, so that `worded` can say it in another language. Cutting one up, or joining it with `+` or an
f-string, gives plain English again: use a blank, `listed` or `joined`. A blank that is a plain `str` is the
user's own text, or a name that a scenario stores. Babel extracts `say` and its kin.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

Joint = Literal["and", "or"]
IN_CONTEXT = "\x04"  # between a context and its message, as in gettext


class Language:
    """English. Another language overrides these from its catalogue."""

    decimal_mark, group_mark = ".", ","

    def sentence(self, english: str) -> str:
        return english.rpartition(IN_CONTEXT)[2]

    def counted(self, one: str, several: str, count: float) -> str:
        return one if count == 1 else several

    def numeral(self, english: str) -> str:
        return english

    def listing(self, items: Sequence[str], joint: Joint) -> str:
        return f"{', '.join(items[:-1])} {joint} {items[-1]}" if len(items) > 1 else "".join(items)

    def recalled(self, text: str) -> str | None:
        """The message that stored text was made from, where this language words it otherwise."""
        return None


ENGLISH = Language()


class Message(str):
    template: str
    plural: tuple[str, float] | None  # the template for several, and how many there are
    blanks: Mapping[str, str]


class Numeral(str):
    """Digits, with English separators and any sign or per cent."""


class Verbatim(str):
    """Text that no language changes: a quotation, or what has been worded already."""


class Listing(str):
    items: tuple[str, ...]
    joint: str  # "and", "or", or punctuation


class Cased(str):
    label: str
    is_capital: bool


def worded(text: str, language: Language) -> str:
    """Any text as plain words in a language."""
    if isinstance(text, Verbatim) or language is ENGLISH:
        return Verbatim(text)
    if isinstance(text, Message):
        return Verbatim(_filled(text.template, text.plural, text.blanks, language))
    if isinstance(text, Listing):
        return Verbatim(_linked(text.items, text.joint, language))
    if isinstance(text, Cased):
        return Verbatim(_in_case(worded(text.label, language), text.is_capital))
    if isinstance(text, Numeral):
        return Verbatim(language.numeral(str(text)))
    message = language.recalled(str(text))
    return worded(message, language) if message else Verbatim(text)


def _filled(
    template: str, plural: tuple[str, float] | None, blanks: Mapping[str, str], language: Language
) -> str:
    own = language.counted(template, *plural) if plural else language.sentence(template)
    return own.format_map({name: worded(blank, language) for name, blank in blanks.items()})


def _linked(items: Sequence[str], joint: str, language: Language) -> str:
    words = [worded(item, language) for item in items]
    if joint in ("and", "or"):
        return language.listing(words, "and" if joint == "and" else "or")
    return joint.join(words)


def _message(template: str, plural: tuple[str, float] | None, given: Mapping[str, str | int]) -> Message:
    blanks = {name: blank if isinstance(blank, str) else numeral(blank) for name, blank in given.items()}
    message = Message(_filled(template, plural, blanks, ENGLISH))
    message.template, message.plural, message.blanks = template, plural, blanks
    return message


def say(template: str, /, **blanks: str | int) -> str:
    """A sentence or a label. `template` must be written out in the call, for Babel to find it."""
    return _message(template, None, blanks)


def say_in(context: str, template: str, /) -> str:
    """A label whose English serves elsewhere too, where another language needs other words."""
    return _message(f"{context}{IN_CONTEXT}{template}", None, {})


def say_name(template: str, /, **blanks: str | int) -> str:
    """A name that scenarios store. It is stored in English, and known again for display."""
    return _message(template, None, blanks)


def say_count(one: str, several: str, count: float, /, **blanks: str | int) -> str:
    """A singular or plural sentence, by `count`. That also fills `{count}`, unless the blank is given."""
    return _message(one, (several, count), {"count": numeral(count), **blanks})


def numeral(value: float, form: str = ",.10g") -> str:
    """A number in one of Python's formats, such as ".3g" or ".0%". A calendar year takes "g"."""
    return Numeral(format(value, form))


def joined(items: Iterable[str], joint: str = " ") -> str:
    """Those that aren't empty, one after another."""
    kept = tuple(filter(None, items))
    listing = Listing(_linked(kept, joint, ENGLISH))
    listing.items, listing.joint = kept, joint
    return listing


def listed(names: Iterable[str], joint: Joint = "and", most: int = 12) -> str:
    """Such as "a, b and c". A list of over `most` names ends with how many more there are."""
    words = list(names)
    if len(words) > most:
        words = [*words[: most - 1], say("{number} more", number=len(words) - most + 1)]
    return joined(words, joint)


def lower_first(label: str) -> str:
    """A label as it reads inside a sentence. An opening abbreviation stays as it is."""
    return _cased(label, is_capital=False)


def upper_first(phrase: str) -> str:
    """A phrase as it opens a sentence, or stands in a cell."""
    return _cased(phrase, is_capital=True)


def _cased(label: str, is_capital: bool) -> str:
    cased = Cased(_in_case(label, is_capital))
    cased.label, cased.is_capital = label, is_capital
    return cased


def _in_case(label: str, is_capital: bool) -> str:
    if is_capital:
        return label if label.startswith("λ") else label[:1].upper() + label[1:]
    start = label.replace("’", "")[:3]  # as in "L’âge"
    opens_with_a_word = start[1:2].islower() and start == start.capitalize()
    return label[:1].lower() + label[1:] if opens_with_a_word else label
