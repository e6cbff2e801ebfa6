"""How much work may start unasked. Only the dashboard, which visitors share, sets a limit.

All times are estimates, so a scenario gets the same answer on any computer, however busy.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


class OverBudget(Exception):
    """Not an `InputError`, because findings catch those: this must reach whoever set the budget."""

    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)
        self.seconds = seconds


@dataclass
class Budget:
    for_a_result: float  # seconds
    left: float = math.inf  # for all results together
    latest: float = 0.0  # the estimate for the result that was last begun


_budget: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def allowing(budget: Budget) -> Iterator[None]:
    token = _budget.set(budget)
    try:
        yield
    finally:
        _budget.reset(token)


def check(seconds: float) -> None:
    """Before beginning a result that would take so long if none of its parts were cached."""
    if budget := _budget.get():
        budget.latest = seconds
        if seconds > budget.for_a_result:
            raise OverBudget(seconds)


def spend(seconds: float) -> None:
    """Before simulating a part that is not cached."""
    if budget := _budget.get():
        if seconds > budget.left:
            raise OverBudget(max(seconds, budget.latest))
        budget.left -= seconds
