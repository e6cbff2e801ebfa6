"""Numbers as people write them. Only 1,234 and 1.234 depend on the decimal mark."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, numeral, say
from rpa_tables.decode.cells import Formula, StoredPercent, quoted

_SAME_SIGNS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-") | dict.fromkeys("\u00a0\u2007\u2009\u202f'’", " ")
)
_NUMERAL = re.compile(r"([+-]?)([0-9.,][0-9., ]*?)(?:[eE]([+-]?[0-9]{1,3}))? ?(%?)")
# A quick path for most cells. Three decimals are left out, since 1.234 may be over a thousand.
PLAIN = re.compile(r"0?\.[0-9]{1,40}|[0-9]{1,12}(?:\.(?:[0-9]{1,2}|[0-9]{4,40}))?")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_MARGIN = re.compile(r"([0-9.,]{1,30}%?) ?(?:(?:±|\+/-) ?[0-9.,]{1,30}%?|\(±?[0-9.,]{1,30}%?\))")
RATIO = re.compile(r"([0-9]{1,4}(?:[.,][0-9]{1,4})?) ?: ?([1-9][0-9]{0,3}(?:[.,][0-9]{1,4})?)")
YEAR = re.compile(r"(?:1[89]|20)[0-9]{2}")
YEARS = r"(?:y|yrs?|years?|ans?|ann[eé]es?|a[nñ]os?|jahre?)"
_IN_YEARS = re.compile(rf"(?i)(?:every |tous les |aux )?([0-9]{{1,4}}(?:[.,][0-9]{{1,2}})?) ?{YEARS}")
_DIGITS = {
    "point": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+|(?: [0-9]{3})+))(?:\.([0-9]*))?"),
    "comma": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:(?:\.[0-9]{3})+|(?: [0-9]{3})+))(?:,([0-9]+))?"),
}
_MISSING = {"na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nd", "n.d.", "n/d", "s.o.", "s/o", "null", "none"}
UNKNOWN_MARKS = {"?", "??", "???", "unknown", "unk", "tbd", "solve", "inconnu", "inconnue"}
UNKNOWN_MARKS |= {"solved", "calibrate", "calibrated", "not known", "to be estimated"}
UNKNOWN_MARKS |= {"à estimer", "à calibrer", "à déterminer", "desconocida", "desconocido", "unbekannt"}
_MISSING |= {"-", "--", "–", "—", ".", *UNKNOWN_MARKS}


class Numeral(NamedTuple):
    """A number's value under each decimal mark; None where it can't be written with that mark."""

    point: float | None
    comma: float | None

    @property
    def is_ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma

    @property
    def value(self) -> float:
        return self.point if self.point is not None else self.comma or 0.0


@lru_cache(maxsize=8192)
def _parsed(text: str) -> Numeral | None:
    match = _NUMERAL.fullmatch(text.translate(_SAME_SIGNS).strip())
    if not match or not match[2].strip("., "):
        return None
    sign, digits, exponent, percent = match.groups()
    power = int(exponent or 0) - (2 if percent else 0)

    def value(mark: str) -> float | None:
        parts = _DIGITS[mark].fullmatch(digits)
        if not parts:
            return None
        # Nobody groups thousands before an exponent or a per cent sign.
        if (exponent or percent) and not parts[2] and _EITHER_WAY.fullmatch(digits):
            return None
        number = float(f"{sign}0{re.sub('[., ]', '', parts[1])}.{parts[2] or 0}e{power}")
        return number + 0.0 if math.isfinite(number) else None

    both = Numeral(value("point"), value("comma"))
    return None if both == (None, None) else both


def read_numeral(text: str) -> Numeral | None:
    """The ways to read a cell as a number, or None if it isn't one."""
    if PLAIN.fullmatch(text):
        value = float(text)
        return Numeral(value, None if "." in text else value)
    return _parsed(text) if 0 < len(text) <= 60 else None


def without_margin(text: str) -> str:
    """The 0.3 of "0.3 ± 0.05" or "0.3 (0.05)"; any other cell as it is."""
    match = _MARGIN.fullmatch(text) if "±" in text or "+/-" in text or text.endswith(")") else None
    return match[1] if match else text


def is_missing(text: str) -> bool:
    """Blank, or a mark such as NA that stands for no value."""
    return not text or text.lower() in _MISSING


def is_number(cell: str) -> bool:
    """A number, or a formula that stands where one should be."""
    return bool(PLAIN.fullmatch(cell)) or isinstance(cell, Formula) or read_numeral(cell) is not None


def is_text(cell: str) -> bool:
    return not is_missing(cell) and not is_number(cell)


def has_percent(cell: str) -> bool:
    return isinstance(cell, StoredPercent) or cell.endswith("%")


def counts_up(cells: Sequence[str]) -> bool:
    """Whether these run 0, 1, 2… or 1, 2, 3…, as ages and row numbers do."""
    values = [number.value if (number := read_numeral(cell.removesuffix("+"))) else None for cell in cells]
    return len(values) > 1 and any(values == list(range(start, start + len(values))) for start in (0, 1))


def as_years(cell: str) -> float | None:
    """The 3 of "3 years"."""
    return float(match[1].replace(",", ".")) if (match := _IN_YEARS.fullmatch(cell)) else None


def as_ratio(cell: str) -> float | None:
    """The 3 of "3:1"."""
    return float(match[1]) / float(match[2]) if (match := RATIO.fullmatch(cell.replace(",", "."))) else None


def parse_number(text: str) -> float | None:
    """One typed or pasted cell. Blank is None, `1,5` is 1.5 and `12%` is 0.12; `1,234` is refused."""
    text = text.strip()
    if not text:
        return None
    number = read_numeral(text)
    if number is None:
        raise InputError(say("{text} is not a number. Type it in digits.", text=quoted(text)))
    if number.is_ambiguous and "," in text:
        raise InputError(joined([either_way(text), say("Type the one that you mean.")]))
    return number.value


def either_way(text: str) -> str:
    small, large = (numeral(value, "g") for value in sorted(filter(None, read_numeral(text) or ())))
    return say("{text} could mean {small} or {large}.", text=quoted(text), small=small, large=large)
