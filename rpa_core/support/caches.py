"""Caches, bounded in bytes and shared by all visitors. Keys are frozen inputs; values are read-only."""

import threading
import time
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from inspect import unwrap
from typing import Any, ParamSpec, TypeVar, cast

from cachetools import LRUCache

_P = ParamSpec("_P")
_R = TypeVar("_R")
_MB = 2**20
_SLOW = 0.5  # seconds of the processor
_SMALL = (float, int, str, type(None))
_OVERHEAD = 64 * 2**10  # stands for an entry's key and small objects, and so bounds the number of entries


def _bytes(value: Any) -> int:
    if hasattr(value, "nbytes"):
        return int(value.nbytes)
    if isinstance(value, tuple | list):  # a long one is estimated from its first item
        parts, times = (value[:1], len(value)) if len(value) > 4 else (value, 1)
    else:
        parts, times = list(vars(value).values()) if is_dataclass(value) else [], 1
    return times * (25 * len(parts) + sum(_bytes(part) for part in parts if not isinstance(part, _SMALL)))


class Memo:
    """A decorator that keeps the most recently used results of its functions."""

    def __init__(self, megabytes: int) -> None:
        self._lock = threading.Lock()
        self.limit_to(megabytes)

    def limit_to(self, megabytes: int) -> None:
        """Set the size, and empty the cache."""
        # A slow result has a second place, where the thousands of parts of the next can't push it out.
        self._kept, self._slow = (
            LRUCache[Any, Any](size * _MB, lambda value: _OVERHEAD + _bytes(value))
            for size in (megabytes, megabytes / 5)
        )

    def __call__(self, function: Callable[_P, _R]) -> Callable[_P, _R]:
        @wraps(function)
        def remembering(*args: _P.args, **kwargs: _P.kwargs) -> _R:
            key = (function, args, tuple(kwargs.items()))
            with self._lock:
                cached = self._kept.get(key, self)
                cached = self._slow.get(key, self) if cached is self else cached
            if cached is not self:
                return cast(_R, cached)
            began = time.thread_time()
            value = function(*args, **kwargs)
            is_slow = time.thread_time() - began > _SLOW
            with self._lock:
                for cache in (self._kept, self._slow) if is_slow else (self._kept,):
                    if cache.getsizeof(value) <= cache.maxsize / 2:
                        cache[key] = value
            return value

        return remembering

    def holds(self, function: Callable[..., Any], *args: object) -> bool:
        """Whether this call to one of its functions would be answered at once."""
        with self._lock:
            return any((unwrap(function), args, ()) in cache for cache in (self._kept, self._slow))

    def clear(self) -> None:
        with self._lock:
            self._kept.clear()
            self._slow.clear()


# Kept apart, so that a sweep's pools never push out stored paths, nor paths the small results made from them.
pools = Memo(120)
paths = Memo(640)
results = Memo(110)
# Costly results of the rates, which serve through many moves of other sliders. Each move makes dozens of
# `results`, and in a full room those would push these out before their visitor's next move.
lasting = Memo(130)
# Whole results that took long enough to be offered. Nothing else goes here, so that no sweep pushes them out.
finished = Memo(30)


def clear() -> None:
    for memo in (pools, paths, results, lasting, finished):
        memo.clear()


@results
def shared(value: _R) -> _R:
    """One object for all equal values, so that cache keys which hold it compare by identity."""
    return value
