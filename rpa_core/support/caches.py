"""Caches, bounded in bytes and shared by all visitors. Keys are frozen inputs; values are read-only."""

import threading
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from inspect import unwrap
from typing import Any, ParamSpec, TypeVar, cast

from cachetools import LRUCache

_P = ParamSpec("_P")
_R = TypeVar("_R")
_MB = 2**20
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
        self._kept: LRUCache[Any, Any] = LRUCache(megabytes * _MB, lambda value: _OVERHEAD + _bytes(value))

    def __call__(self, function: Callable[_P, _R]) -> Callable[_P, _R]:
        @wraps(function)
        def remembering(*args: _P.args, **kwargs: _P.kwargs) -> _R:
            key = (function, args, tuple(kwargs.items()))
            with self._lock:
                cached = self._kept.get(key, self)
            if cached is not self:
                return cast(_R, cached)
            value = function(*args, **kwargs)
            with self._lock:
                if self._kept.getsizeof(value) <= self._kept.maxsize / 2:
                    self._kept[key] = value
            return value

        return remembering

    def holds(self, function: Callable[..., Any], *args: object) -> bool:
        """Whether this call to one of its functions would be answered at once."""
        with self._lock:
            return (unwrap(function), args, ()) in self._kept

    def clear(self) -> None:
        with self._lock:
            self._kept.clear()


# Kept apart, so that a sweep's pools never push out stored paths, nor paths the small results made from them.
pools = Memo(120)
paths = Memo(640)
results = Memo(110)
# Slow results of the rates, which serve through many moves of other sliders. Each move makes dozens of
# `results`, and in a full room those would push these out before their visitor's next move.
lasting = Memo(130)


def clear() -> None:
    for memo in (pools, paths, results, lasting):
        memo.clear()


@results
def shared(value: _R) -> _R:
    """One object for all equal values, so that cache keys which hold it compare by identity."""
    return value
