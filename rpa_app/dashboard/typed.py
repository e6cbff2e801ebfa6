"""Numbers in text boxes. Streamlit's own number box drops a decimal comma, and so reads 12,5 as 125."""

import re

from rpa_app.findings.formats import exact, span
from rpa_app.render.languages import current, shown
from rpa_app.typed_ranges import parse_range
from rpa_core.scenario.changes import projection_year
from rpa_core.support.errors import InputError
from rpa_core.support.messages import numeral, say
from rpa_core.support.settings import Setting

TREND = Setting(
    say("Trend a year"),
    say(
        "The change in adults that has been observed, in per cent a year: -5 for a decline, 0 for stable, "
        "or a range such as -7 to -3. It already includes past catastrophes, so they are not added on top."
    ),
    low=-0.99,
    high=99,
    percent=True,
)
_FALLING = re.compile("d[eé]cl|decreas|down|fall|los[si]|minus|baiss|diminu|moins|perte")
_RISING = re.compile("grow|increas|ris[ei]|up|gain|plus|hausse|crois|augment")
_NEUTRAL = re.compile(
    "a|an|about|by|of|per|cent|percent|each|year|yearly|yr|between|from|de|d|en|par|année|environ|entre"
)


def cell_text(value: float | str | None) -> str:
    """Every digit, so that reading it back changes nothing."""
    if value is None or isinstance(value, str):
        return shown(value or "")
    return shown(numeral(value, ".12g"))


def with_points(text: str) -> str:
    """Where the decimal mark is a comma, 1,250 is not in doubt."""
    return (
        re.sub(r"(?<![\d,.])(\d+),(\d{3})(?![\d,.])", r"\1.\2", text)
        if current().decimal_mark == ","
        else text
    )


def box_label(setting: Setting) -> str:
    unit = "%" if setting.percent else setting.unit
    return say("{name} ({unit})", name=setting.label, unit=unit) if unit else setting.label


def box_text(setting: Setting, value: float | None) -> str:
    return cell_text(value * 100 if value and setting.percent else value)


def box_range(setting: Setting, text: str) -> tuple[float, float] | None:
    """What was typed, as it is stored: both ends are the same for one number.

    Errors speak in the box's own unit.
    """
    scale, name = 100 if setting.percent else 1, box_label(setting)
    is_count = (setting.high or 0) >= 1e6 and setting.unit in ("", "adults")
    try:
        figures = text.replace("%", "") if setting.percent else text
        ends = parse_range(figures if is_count else with_points(figures), is_count)
    except InputError as error:
        raise InputError(say("{name}: {cause}", name=name, cause=error.message)) from None
    if ends and setting.low is not None and setting.high is not None:
        low, high = setting.low * scale, setting.high * scale
        if outside := [end for end in ends if not low <= end <= high]:
            raise InputError(
                say(
                    "{name} must be between {low} and {high}, not {given}.",
                    name=name,
                    low=exact(low),
                    high=exact(high),
                    given=exact(outside[0]),
                )
            )
    return ends and (ends[0] / scale, ends[1] / scale)


def box_value(setting: Setting, text: str, optional: bool = False) -> float | None:
    """The same for a box that takes one number."""
    ends = box_range(setting, text)
    if ends is None and not optional:
        raise InputError(say("{name} needs a number.", name=box_label(setting)))
    if ends and ends[0] != ends[1]:
        raise InputError(
            say(
                "{name} takes one number here. Ranges go under Life cycle → Fit to data.",
                name=box_label(setting),
            )
        )
    return ends and ends[0]


def range_text(setting: Setting, ends: tuple[float, float] | None) -> str:
    return shown(span(box_text(setting, end) for end in ends)) if ends else ""


def trend_range(text: str) -> tuple[float, float] | None:
    """Growth rates, from a per cent change a year such as -5, "declining 3 to 7" or "stable".

    Any word may hide a minus sign, so beside one that isn't understood the figure needs its own sign.
    """
    words = text.strip().lower()
    if words in ("stable", "steady"):
        return 1.0, 1.0
    figures = re.sub(r"^[^\d+\-−–.,]*|\D*$", "", words)  # without the words before and after
    ends = box_range(TREND, figures or words)
    if ends is None:
        return None
    others = [
        word for word in re.findall(r"[^\W\d]+", words.replace(figures, " ")) if not _NEUTRAL.fullmatch(word)
    ]
    falling, rising = (any(map(kind.match, others)) for kind in (_FALLING, _RISING))
    is_understood = falling != rising and all(_FALLING.match(word) or _RISING.match(word) for word in others)
    if others and not is_understood and not figures.startswith(tuple("+-−–")):
        raise InputError(
            say(
                '"{text}" could be a rise or a fall. Give it a sign, such as -5 for a decline.',
                text=text.strip()[:60],
            )
        )
    low, high = sorted(1 - abs(end) if falling and is_understood else 1 + end for end in ends)
    return round(max(low, 0.01), 10), round(max(high, 0.01), 10)


def years_typed(text: str) -> tuple[float, float | None]:
    """The first and last year, from such as 3, 1-10, 5- or 2030-2034. Empty is every year."""
    match = re.fullmatch(r"(\d{1,4})(\s*(?:[-–]|to|à)\s*(\d{1,4})?)?", text.strip() or "1-")
    if not match:
        raise InputError(say("Give the years as 3, 1-10 or 2030-2034, not “{text}”.", text=text.strip()[:60]))
    last = match[3] if match[2] else match[1]
    return projection_year(int(match[1])), projection_year(int(last)) if last else None


def trend_box_text(ends: tuple[float, float] | None) -> str:
    changes = (round((end - 1) * 100, 2) for end in ends or ())
    return shown(span(numeral(change, "+.6g") if change else "0" for change in changes)) if ends else ""
