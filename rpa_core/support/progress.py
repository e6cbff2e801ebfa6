"""How slow work tells whoever is watching how far it has got."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import TypeVar

from rpa_core.support.messages import joined

_T = TypeVar("_T")
_R = TypeVar("_R")
Watcher = Callable[[float, str], None]  # share done, and what is being done

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_last: ContextVar[tuple[float, str]] = ContextVar("last", default=(0.0, ""))


@contextmanager
def watching(watcher: Watcher | None) -> Iterator[None]:
    """Send the progress of everything inside the block to `watcher`."""
    token = _watcher.set(watcher)
    _last.set((0.0, ""))
    try:
        yield
    finally:
        _watcher.reset(token)


def still_working() -> None:
    """Repeat the last report, so that long work without steps of its own can give way and be stopped."""
    report(*_last.get())


def report(done: float, doing: str) -> None:
    if watcher := _watcher.get():
        _last.set((done, doing))
        watcher(done, doing)


@contextmanager
def within(first: float, last: float, doing: str = "") -> Iterator[None]:
    """The progress of the block fills this part of the whole, and never goes back."""
    outer, furthest = _watcher.get(), 0.0

    def part(done: float, inner: str) -> None:
        nonlocal furthest
        furthest = max(furthest, done)
        if outer:
            outer(first + furthest * (last - first), _both(doing, inner))

    with watching(part if outer else None):
        still_working()
        yield


@lru_cache(maxsize=256)
def _both(outer: str, inner: str) -> str:
    return joined([outer, inner], ". ")


def mapped(items: Sequence[_T], work: Callable[[_T], _R], doing: str = "") -> list[_R]:
    """The result of `work` for each item. Its own progress fills that item's part of the whole."""
    results: list[_R] = []
    for place, item in enumerate(items):
        with within(place / len(items), (place + 1) / len(items), doing):
            results.append(work(item))
    return results
