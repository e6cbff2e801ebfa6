"""A number or a range, as people type one: 0.4, 0.3-0.5, 0,3 à 0,5, −7 to −3, 0.4 ± 0.1."""

import re

from rpa_core.support.errors import InputError
from rpa_tables.decode.numerals import parse_number

_JOINT = re.compile(r"\.{2,3}|…|[-–—~]|(?<![a-z])(?:to|and|à|a|et)(?![a-z])|±|\+/?-", re.IGNORECASE)
_PREAMBLE = re.compile(r"^\s*(?:between|from|about|some|entre|de|environ|~|≈)\s*", re.IGNORECASE)
_LONGEST = 100


def parse_range(text: str, is_count: bool = False) -> tuple[float, float] | None:
    """The low and the high end, which are the same for one number. None for an empty text.

    Nobody counts animals to three decimals, so in a count 2,000 is two thousand.
    """
    if is_count:
        text = re.sub(
            r"(?<![\d,.])[1-9]\d{0,2}(,\d{3})+(?![\d,])", lambda match: match[0].replace(",", ""), text
        )
    text = _PREAMBLE.sub("", text)
    try:
        number = parse_number(text)
    except InputError:
        for joint in _JOINT.finditer(text) if len(text) <= _LONGEST else ():
            if ends := _ends(text[: joint.start()].strip(), text[joint.end() :].strip()):
                first, second = ends
                low, high = sorted(
                    (first - second, first + second) if "±" in joint[0] or "+" in joint[0] else ends
                )
                return low, high
        raise
    return None if number is None else (number, number)


def _ends(first: str, second: str) -> tuple[float, float] | None:
    if second.endswith("%") and first and not first.endswith("%"):  # 30-50%
        first += "%"
    try:
        low, high = parse_number(first), parse_number(second)
    except InputError:
        return None
    return None if low is None or high is None else (low, high)
