"""Numbers and messages as a biologist would write them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from rpa_core.analyses.harm import STEADY

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Number:
    """A table cell: shown as `text`, exported as `value`."""

    value: float | None
    text: str

    def __str__(self) -> str:
        return self.text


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
    return text.replace("-", "−")


def count(value: float, digits: int = 2) -> str:
    """Animals. Two figures are all that a simulation supports."""
    rounded = float(f"{value:.{digits - 1}e}") if abs(value) >= 0.1 else 0.0
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if size <= abs(rounded) < size * 1000:
            return f"{figures(rounded / size, digits)} {word}"
    return figures(round(rounded) if abs(rounded) >= 10 else rounded, digits if abs(rounded) >= 10 else 2)


def exact(value: float) -> str:
    """A number that the user gave."""
    return figures(value, 10)


def decimals(value: float, places: int) -> str:
    text = f"{value:,.{places}f}"
    return (text.lstrip("-") if not float(text.replace(",", "")) else text).replace("-", "−")


def percent(share: float, digits: int = 2) -> str:
    return f"{figures(share * 100, max(digits, 3) if abs(share) >= 0.995 else digits)}%"


def signed(text: str) -> str:
    return text if text.startswith("−") else f"+{text}"


def chance(share: float, runs: int) -> str:
    """A simulated probability. With no run against it, it is only known to be small."""
    least = 10 ** math.ceil(math.log10(3 / runs) - 1e-9)
    if share < least:
        return f"under {percent(least)}"
    return "over 99%" if 0.99 < share < 1 else percent(share, 1 if share < 0.002 else 2)


def rounded_down(share: float) -> float:
    """Allowable harm as it is printed, so that what is printed is safe to use."""
    if not 0 < share <= 1:
        return share
    step = min(0.001, 10.0 ** (math.floor(math.log10(share)) - 1))
    return math.floor(share / step + 1e-6) * step


def cut(share: float) -> str:
    if not 0 < share <= 1:
        return "over 100%" if share > 1 else "none"
    return percent(rounded_down(share), 3)


def yearly_change(growth: float) -> str:
    """A growth rate as people state a trend: −5%."""
    return "0%" if abs(growth - 1) < STEADY else signed(percent(growth - 1))


def span(ends: Iterable[str]) -> str:
    low, high = ends
    return low if low == high else f"{low} to {high}"


def plural(number: float, noun: str, nouns: str = "") -> str:
    return f"{exact(number)} {noun if number == 1 else nouns or f'{noun}s'}"


def recovery_time(years: float | None, horizon: int) -> str:
    if years is None:
        return f"not within {plural(horizon, 'year')}"
    return "already there" if years == 0 else plural(years, "year")


def number(value: float | None, digits: int = 3) -> Number:
    """A cell for a plain value."""
    return Number(value, "–" if value is None else figures(value, digits))


def fixed(value: float, places: int = 3) -> Number:
    return Number(value, decimals(value, places))


def adults_cell(value: float | None, digits: int = 2, rounded: float | None = None) -> Number:
    return Number(value, "no MVP" if value is None else count(rounded or value, digits))


def cut_cell(share: float) -> Number:
    return Number(share, cut(share))


def percent_cell(share: float, digits: int = 2) -> Number:
    return Number(share, percent(share, digits))


def chance_cell(share: float, runs: int) -> Number:
    return Number(share, chance(share, runs))


def years_cell(years: int | None, horizon: int) -> Number:
    return Number(years, recovery_time(years, horizon))
