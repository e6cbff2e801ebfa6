"""How much work may start unasked. Only the dashboard, which visitors share, sets a limit.

All times are estimates, so a slow or busy computer makes no more offers. What is cached costs nothing.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

AND_ITS_LIKE = 4  # what is asked for may need other results, of up to so many times its length


class OverBudget(Exception):
    """Not an `InputError`, because findings catch those: this must reach whoever set the budget."""

    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)
        self.seconds = seconds


@dataclass
class Budget:
    for_a_result: float  # seconds
    left: float = math.inf  # for all results together
    asked_for: frozenset[float] = frozenset()  # results, known by their estimates
    let_by: set[float] = field(default_factory=set)  # others that went ahead along with those


@dataclass
class _Task:
    """One part of a page. It goes by its longest result, which begins only if it fits what is left."""

    budget: Budget
    longest: float = 0.0
    begun: float = 0.0  # the longest result that has been let begin
    asked_for: float = 0.0


_task: ContextVar[_Task | None] = ContextVar("task", default=None)


@contextmanager
def allowing(budget: Budget) -> Iterator[None]:
    token = _task.set(_Task(budget))
    try:
        yield
    finally:
        _task.reset(token)


def check(seconds: float, is_done: bool = False) -> None:
    """Before a result that would take so long if none of its parts were cached."""
    if (task := _task.get()) is None:
        return
    budget = task.budget
    if seconds in budget.asked_for:
        task.asked_for = max(task.asked_for, seconds)
    if is_done:
        task.begun = max(task.begun, seconds)
    elif seconds <= AND_ITS_LIKE * task.asked_for:
        budget.let_by.add(seconds)
    elif seconds > budget.for_a_result and seconds not in budget.let_by:
        raise OverBudget(seconds)
    task.longest = max(task.longest, seconds)


def spend(seconds: float) -> None:
    """Before simulating a part that is not cached. A short estimate may overdraw, up to a point."""
    if (task := _task.get()) is None or task.asked_for:
        return
    budget = task.budget
    cannot_begin = task.longest > max(task.begun, budget.left)
    is_overdrawn = budget.left - seconds < -budget.for_a_result
    if cannot_begin or (task.longest and is_overdrawn):
        raise OverBudget(task.longest)
    task.begun = task.longest
    budget.left -= seconds
