"""Visitors' redraws take turns, in order of arrival.

Python runs one thread at a time anyway. Left to compete, thirty redraws hand its lock to one another at
every array operation, and all finish many times later. Slow work gives way whenever it reports progress.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

FIRST_TURN = 0.4  # seconds; enough for any ordinary redraw
LATER_TURN = 0.03
OVERRUN = 1.0  # work that reports no progress for this long is no longer waited for


class Turns:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._waiting: deque[int] = deque()
        self._holder: int | None = None
        self._ends = 0.0

    def _take(self, seconds: float) -> None:
        me = threading.get_ident()
        with self._changed:
            self._waiting.append(me)
            while self._waiting[0] != me or (
                self._holder is not None and time.monotonic() < self._ends + OVERRUN
            ):
                self._changed.wait(0.2)
            self._waiting.popleft()
            self._holder, self._ends = me, time.monotonic() + seconds

    def _leave(self) -> None:
        with self._changed:
            if self._holder == threading.get_ident():
                self._holder = None
                self._changed.notify_all()

    @contextmanager
    def turn(self) -> Iterator[None]:
        self._take(FIRST_TURN)
        try:
            yield
        finally:
            self._leave()

    def give_way(self) -> None:
        """From inside a turn: go to the back of the queue, if the turn is over."""
        if self._holder != threading.get_ident() or time.monotonic() > self._ends:
            self._leave()
            self._take(LATER_TURN)


SERVER = Turns()
