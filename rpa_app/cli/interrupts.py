"""Ctrl-C. Quick to import, since it must be in place before the slow imports begin."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

INTERRUPTED = 130  # the shells' exit code for it


def stop_at_once(*_: object) -> None:
    """KeyboardInterrupt won't do: inside an import, libraries print it, swallow it or call it an error."""
    with suppress(OSError):
        os.write(2, b"\nrpa: stopped.\n")
    os._exit(INTERRUPTED)


@contextmanager
def on_ctrl_c(handler: Callable[..., object]) -> Iterator[None]:
    before = signal.getsignal(signal.SIGINT)
    # A background job is told to ignore Ctrl-C, and only the main thread can set a handler.
    if not callable(before) or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
