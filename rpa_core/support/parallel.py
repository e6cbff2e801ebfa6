"""How a job reaches another core. Only the dashboard has any; elsewhere it is done when it is needed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

_T = TypeVar("_T")
AT_ONCE = 4  # the blocks of an ordinary projection
Job = Callable[[], Any]

_starter: ContextVar[Callable[[Job], Job]] = ContextVar("starter", default=lambda job: job)


@contextmanager
def using(starter: Callable[[Job], Job]) -> Iterator[None]:
    token = _starter.set(starter)
    try:
        yield
    finally:
        _starter.reset(token)


def started(job: Callable[[], _T]) -> Callable[[], _T]:
    """What to call for the job's result. It must pickle, and be short, since it cannot be stopped."""
    return _starter.get()(job)
