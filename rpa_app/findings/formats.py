"""Numbers as a biologist would write them. Each is a message, which any language can word."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from rpa_core.assessment import STEADY, Outcome
from rpa_core.support.messages import Numeral, say, say_count

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Number:
    """A table cell: shown as `text`, exported as `value`."""

    value: float | None
    text: str

    def __str__(self) -> str:
        return self.text


def text_of(cell: "str | Number") -> str:
    """Unlike `str`, it keeps a message."""
    return cell if isinstance(cell, str) else cell.text


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPT)


def figures(value: float, digits: int = 3) -> str:
    """To so many significant figures, with separators; very large or small values as powers of ten."""
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "–"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if not -6 <= int(exponent) < 12:
        text = f"{float(mantissa):g} × {power_of_ten(int(exponent))}"
    else:
        text = f"{float(f'{mantissa}e{exponent}'):,.{max(0, digits - 1 - int(exponent))}f}"
        text = text.rstrip("0").rstrip(".") if "." in text else text
    return Numeral(text.replace("-", "−"))


def _rounded(value: float, digits: int) -> float:
    rounded = float(f"{value:.{digits - 1}e}") if abs(value) >= 0.1 else 0.0
    return (
        round(rounded)
        if 10 <= abs(rounded) < 1e15
        else float(f"{rounded:.{2 if abs(rounded) < 10 else digits}g}")
    )


def count(value: float, digits: int = 2) -> str:
    """Animals. Two figures are all that a simulation supports."""
    rounded = _rounded(value, digits)
    if 1e9 <= abs(rounded) < 1e12:
        return say_count(
            "{count} billion", "{count} billion", rounded / 1e9, count=figures(rounded / 1e9, digits)
        )
    if 1e6 <= abs(rounded) < 1e9:
        return say_count(
            "{count} million", "{count} million", rounded / 1e6, count=figures(rounded / 1e6, digits)
        )
    return figures(rounded, max(digits, 2))


def adults_text(value: float, digits: int = 2) -> str:
    """Such as "1,500 adults". Ten digits give a number that the user gave."""
    rounded = _rounded(value, digits) if digits < 10 else value
    if 1e6 <= rounded < 1e12 and digits < 10:  # French needs a "de" after a word such as million
        return say("{millions} adults", millions=count(value, digits))
    return say_count("{count} adult", "{count} adults", rounded, count=figures(rounded, max(digits, 2)))


def years_text(years: float) -> str:
    return say_count("{count} year", "{count} years", years, count=exact(years))


def hectares_text(hectares: float, digits: int = 10) -> str:
    # Rounding error is removed first, or a part could round up while its total rounds down.
    return say("{area} ha", area=figures(float(f"{hectares:.11g}"), digits))


def exact(value: float) -> str:
    """A number that the user gave."""
    return figures(value, 10)


def decimals(value: float, places: int) -> str:
    text = f"{value:,.{places}f}"
    return Numeral((text.lstrip("-") if not float(text.replace(",", "")) else text).replace("-", "−"))


def percent(share: float, digits: int = 2) -> str:
    return Numeral(f"{figures(share * 100, max(digits, 3) if abs(share) >= 0.995 else digits)}%")


def points(difference: float) -> str:
    """A difference between two shares, in percentage points."""
    size = abs(difference) * 100
    text = decimals(difference * 100, 0 if size >= 9.95 else 1 if size >= 0.095 or size < 0.005 else 2)
    return say_count(
        "{count} point", "{count} points", round(size, 2), count=Numeral(text.removesuffix(".0"))
    )


def signed(digits: str) -> str:
    return Numeral(digits if digits.startswith("−") else f"+{digits}")


def least_chance(runs: int) -> float:
    """The smallest power of ten that so many runs can tell from 0, by the rule of three."""
    return float(10 ** math.ceil(math.log10(3 / runs) - 1e-9))


def chance(share: float, runs: int) -> str:
    """A simulated probability. With no run against it, it is only known to be small."""
    least = least_chance(runs)
    if share < least:
        return say("under {limit}", limit=percent(least))
    return (
        say("over {limit}", limit=percent(0.99))
        if 0.99 < share < 1
        else percent(share, 1 if share < 0.002 else 2)
    )


def rounded_down(share: float) -> float:
    """Allowable harm as it is printed, so that what is printed is safe to use."""
    if not 0 < share <= 1:
        return share
    step = min(0.001, 10.0 ** (math.floor(math.log10(share)) - 1))
    return math.floor(share / step + 1e-6) * step


def cut(share: float) -> str:
    if not 0 < share <= 1:
        return say("over {limit}", limit=percent(1)) if share > 1 else say("none")
    return percent(rounded_down(share), 3)


def yearly_change(growth: float) -> str:
    """A growth rate as people state a trend: −5%."""
    return percent(0) if abs(growth - 1) < STEADY else signed(percent(growth - 1))


def span(ends: Iterable[str]) -> str:
    low, high = ends
    return low if low == high else say("{low} to {high}", low=low, high=high)


def recovery_time(years: float | None, horizon: int) -> str:
    if years is None:
        return say("not within {horizon}", horizon=years_text(horizon))
    return say("already there") if years == 0 else years_text(years)


def number(value: float | None, digits: int = 3) -> Number:
    """A cell for a plain value."""
    return Number(value, "–" if value is None else figures(value, digits))


def fixed(value: float, places: int = 3) -> Number:
    return Number(value, decimals(value, places))


def adults_cell(value: float | None, digits: int = 2, rounded: float | None = None) -> Number:
    return Number(value, say("no MVP") if value is None else count(rounded or value, digits))


def cut_cell(share: float) -> Number:
    return Number(share, cut(share))


def percent_cell(share: float, digits: int = 2) -> Number:
    return Number(share, percent(share, digits))


def chance_cell(share: float, runs: int) -> Number:
    return Number(share, chance(share, runs))


def years_cell(years: int | None, horizon: int) -> Number:
    return Number(years, recovery_time(years, horizon))


def recovery_cell(outcome: Outcome) -> Number:
    """The median time to recover, which must not pass for a recovery where the target is only touched."""
    year = outcome.median_year
    time = recovery_time(year, outcome.years)
    return Number(year, say("{time} (it doesn't stay)", time=time) if year and outcome.only_touches else time)


def trend_cell(growth: float) -> Number:
    return Number(growth - 1, yearly_change(growth))
