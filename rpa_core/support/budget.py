"""How much work may start unasked. Only the dashboard, which visitors share, sets a limit."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_allowed: ContextVar[float] = ContextVar("allowed", default=math.inf)


class OverBudget(Exception):
    """Not an `InputError`, which findings word and pass over: whoever set the budget must answer it."""

    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)
        self.seconds = seconds


@contextmanager
def allowing(seconds: float) -> Iterator[None]:
    token = _allowed.set(seconds)
    try:
        yield
    finally:
        _allowed.reset(token)


def check(seconds: float) -> None:
    """Before starting work that is likely to take so long."""
    if seconds > _allowed.get():
        raise OverBudget(seconds)
