"""A server on loopback and a browser to look at it. The browser tests use them too."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
DASHBOARD = ("-m", "rpa_app", "--no-browser", "--port")
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def chromium_path() -> str | None:
    # The headless shell comes first, since it opens a window in a tenth of the time.
    names = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome"
    return os.environ.get("RPA_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def server(
    arguments: Sequence[str] = DASHBOARD, log: IO[str] | None = None, port: int = 0, **environment: str
) -> Iterator[tuple[str, int]]:
    """Run Python with these arguments and a port, by default a free one. Yields its address and id."""
    port = port or free_port()
    process = subprocess.Popen(
        [sys.executable, *arguments, str(port)],
        cwd=ROOT,
        stdout=subprocess.DEVNULL,
        stderr=log,
        env=os.environ | environment,
    )
    try:
        for _ in range(600):
            with suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
                break
            if process.poll() is not None:
                raise RuntimeError("The server stopped as it started.")
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}", process.pid
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=[*_QUIET, *flags])
        yield browser
        browser.close()


def new_page(browser: Browser, **options: Any) -> Page:
    page = browser.new_context(viewport={"width": 1366, "height": 768}, **options).new_page()
    page.set_default_timeout(90_000)
    return page


def report(what: str, figure: str, met: bool | None = None, target: str = "") -> None:
    verdict = "" if met is None else f"  [{'meets' if met else 'MISSES'} {target}]"
    print(f"  {what}: {figure}{verdict}", flush=True)
