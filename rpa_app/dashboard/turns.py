"""Visitors' redraws take turns, in order of arrival, and slow work takes the time that they leave.

Python runs one thread at a time anyway. Left to compete, thirty redraws hand its lock to one another at
every array operation, and all finish many times later. Slow work gives way whenever it reports progress.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# All in seconds
FIRST_TURN = 0.7  # enough for any ordinary redraw
ASIDE = 0.02  # of it, for each wait on the workers, so that no redraw has them for long
BREATHER = 0.2  # after the headline, for the server to send it and a browser on this computer to draw it
LATER_TURN = 0.02
AT_THE_HEAD = 1.5  # of later turns in a row. Shared out evenly, thirty short searches would all end late
LONGEST_GAP = 0.3  # between turns of slow work, so that it ends even in a full room
OVERRUN = 1.0  # work that reports no progress for this long is no longer waited for


class _Redraw(threading.local):
    is_slow = False
    breather = 0.0
    at_the_head = 0.0  # what it has left of that


class Turns:
    def __init__(self) -> None:
        self._lock = threading.RLock()
        # Each waits on a condition of its own, so that the end of a turn wakes only the next.
        self._redraws: deque[threading.Condition] = deque()
        self._slow: deque[threading.Condition] = deque()
        self._holder: int | None = None
        self._ends = self._slow_is_due = 0.0
        self._aside = 0  # redraws that are waiting for workers
        self._mine = _Redraw()

    def _call_next(self) -> threading.Condition | None:
        now = time.monotonic()
        if self._holder is not None and now < self._ends + OVERRUN:
            return None
        is_slow_next = now > self._slow_is_due or not (self._redraws or self._aside)
        queue = self._slow if self._slow and is_slow_next else self._redraws
        if not queue:
            return None
        queue[0].notify()
        return queue[0]

    def _take(
        self,
        queue: deque[threading.Condition],
        seconds: float,
        at_the_head: bool = False,
        may_stop: Callable[[], object] = lambda: None,
    ) -> None:
        me = threading.Condition(self._lock)
        with self._lock:
            queue.insert(0 if at_the_head else len(queue), me)
            try:
                self._leave()
                while self._call_next() is not me:
                    me.wait(0.2)
                    may_stop()
                self._holder, self._ends = threading.get_ident(), time.monotonic() + seconds
                if queue is self._slow:
                    self._slow_is_due = self._ends + LONGEST_GAP
            finally:
                queue.remove(me)
                self._call_next()

    def _leave(self) -> None:
        with self._lock:
            if self._holder == threading.get_ident():
                self._holder = None
                self._call_next()

    @contextmanager
    def turn(self) -> Iterator[None]:
        vars(self._mine).clear()
        self._take(self._redraws, FIRST_TURN)
        try:
            yield
        finally:
            self._leave()

    def _is_my_turn(self) -> bool:
        return self._holder == threading.get_ident() and time.monotonic() < self._ends

    def is_first_turn(self) -> bool:
        return self._is_my_turn() and not self._mine.is_slow

    @contextmanager
    def aside(self) -> Iterator[None]:
        """From inside a first turn: let other redraws go on meanwhile, then come back ahead of them."""
        left = self._ends - time.monotonic() - ASIDE
        with self._lock:
            self._aside += 1
            self._leave()
        try:
            yield
        finally:
            with self._lock:
                self._aside -= 1
                self._take(self._redraws, left, at_the_head=True)

    def end_first_turn(self) -> None:
        """What remains of this redraw is slow work."""
        if self._is_my_turn():
            self._ends, self._mine.breather = time.monotonic(), 0 if self._mine.is_slow else BREATHER

    def give_way(self, may_stop: Callable[[], object] = lambda: None) -> None:
        """From inside a turn: wait with the slow work, if the turn is over.

        `may_stop` raises if the work is no longer wanted. In a full room, searches that visitors had moved on
        from would otherwise pile up, each with its arrays, faster than their turns came.
        """
        if self._is_my_turn():
            return
        mine = self._mine
        if mine.breather:
            self._leave()
            time.sleep(mine.breather)
        keeps_its_place = mine.at_the_head > 0
        mine.at_the_head = mine.at_the_head - LATER_TURN if keeps_its_place else AT_THE_HEAD
        mine.is_slow, mine.breather = True, 0.0
        self._take(self._slow, LATER_TURN, keeps_its_place, may_stop)


SERVER = Turns()
