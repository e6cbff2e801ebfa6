"""How independent jobs reach other cores. Only the dashboard has any; elsewhere they are done in turn."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

_T = TypeVar("_T")
AT_ONCE = 4  # the blocks of an ordinary projection
Runner = Callable[[Sequence[Callable[[], Any]]], list[Any]]


def in_turn(jobs: Sequence[Callable[[], _T]]) -> list[_T]:
    return [job() for job in jobs]


_runner: ContextVar[Runner] = ContextVar("runner", default=in_turn)


@contextmanager
def using(runner: Runner) -> Iterator[None]:
    token = _runner.set(runner)
    try:
        yield
    finally:
        _runner.reset(token)


def together(jobs: Sequence[Callable[[], _T]]) -> list[_T]:
    """The result of each job. Jobs must pickle, and be short, since they cannot be stopped."""
    return _runner.get()(jobs)
