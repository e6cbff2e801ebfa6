"""Worker processes, which project on the computer's other cores while the server draws pages.

Each is plain Python at the end of a pipe, so it ends when the server does. `multiprocessing` would run the
page again in every worker, since Streamlit makes that `__main__`.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from rpa_app.dashboard import turns
from rpa_core.support import caches, parallel
from rpa_core.support.parallel import Job

_POOLS_MB = 40  # of drawn rates in each worker


def usual_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, parallel.AT_ONCE) if cores > 1 else 0


def _started() -> subprocess.Popen[bytes]:
    packages = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(packages)},
        pipesize=2**20,  # so that a block of runs comes back in a few reads
    )


class Workers:
    def __init__(self, count: int = 0) -> None:
        self.count = count
        self._own = threading.local()  # each thread speaks to one worker
        self._threads: ThreadPoolExecutor | None = None
        self._greetings: list[Future[Any]] = []

    @property
    def are_ready(self) -> bool:
        return bool(self._greetings) and all(reply.done() and reply.result() for reply in self._greetings)

    @contextmanager
    def helping(self) -> Iterator[None]:
        """From inside a turn. They start after the first page, which their loading would hold up."""
        try:
            with parallel.using(self._start):
                yield
        finally:
            if self.count and not self._threads:
                self._threads = ThreadPoolExecutor(self.count)
                self._greetings = [self._threads.submit(self._ask, os.getpid) for _ in range(self.count)]

    def _start(self, job: Job) -> Job:
        """Slow work stays here, so that no redraw waits behind it. So does a job that a worker fails."""
        if not (self._threads and self.are_ready and turns.SERVER.is_first_turn()):
            return job
        reply = self._threads.submit(self._ask, job)

        def finish() -> Any:
            with turns.SERVER.aside() if not reply.done() and turns.SERVER.is_first_turn() else nullcontext():
                answer = reply.result()
            return job() if answer is None else answer

        return finish

    def _ask(self, job: Job) -> Any:
        try:
            worker = self._own.worker = getattr(self._own, "worker", None) or _started()
            assert worker.stdin and worker.stdout
            worker.stdin.write(pickle.dumps(job, pickle.HIGHEST_PROTOCOL))
            worker.stdin.flush()
            return pickle.load(worker.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):  # it has died; the next job starts another
            self._own.worker = None
            return None


def _work() -> None:
    caches.pools.limit_to(_POOLS_MB)
    while True:
        job, answer = pickle.load(sys.stdin.buffer), None
        with suppress(Exception):  # the server does the job again, and so meets the error itself
            answer = job()
        pickle.dump(answer, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
        sys.stdout.buffer.flush()


SERVER = Workers()

if __name__ == "__main__":
    with suppress(EOFError, OSError, KeyboardInterrupt):  # the server has stopped
        _work()
