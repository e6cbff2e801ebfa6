"""Searching for the least round number that does something, when each try is costly."""

import math
from collections.abc import Callable, Iterable


def least_enough(enough: Callable[[int], bool], tried: Iterable[int]) -> int | None:
    """The least whole number that is enough, between the first of `tried` that is and the one before."""
    low = 0
    for high in tried:
        if enough(high):
            break
        low = high
    else:
        return None
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


def round_number(step: int) -> float:
    """1, 2, … 99, 100, 110, … 990, 1000, 1100, …: two significant figures, in order."""
    decade, rest = divmod(step - 10, 90)
    return float(step if step < 100 else (10 + rest) * 10**decade)


def step_under(number: float) -> int:
    """The last step whose `round_number` is no more than this."""
    decade = max(math.floor(math.log10(max(number, 1) * (1 + 1e-12))) - 1, 0)
    return 90 * decade + math.floor(number / 10.0**decade + 1e-9)
