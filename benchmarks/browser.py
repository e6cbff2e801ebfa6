"""From an arrow key on a slider to the redrawn Overview, in Chromium."""

import re
from collections.abc import Sequence
from statistics import median

import numpy as np
from playwright.sync_api import Browser, Page

from benchmarks.harness import chromium, chromium_path, new_page, report, server
from benchmarks.jobs import JOBS
from rpa_core.scenario.link import encode_link

# Run from the checkout, so that it has the dashboard's own Streamlit settings.
_BARE = ("-m", "streamlit", "run", "benchmarks/bare_page.py", "--server.headless=true", "--server.port")
_MOVES = 15
_TARGETS = {"Catastrophe chance": 1.3, "Extinction threshold": 1.3, "Adult survival": 1.4}
_CACHED_TARGET = 1.35
# The times from the key to the last change in the charts and headline figures, and to the last of all.
_WATCH = """() => {
  window.redraw = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error('No chart was redrawn within a minute.')), 60000);
    const app = document.querySelector('[data-testid=stApp]');
    const first = '.js-plotly-plot .trace path, .rpa-outlook, .rpa-summary, ' +
      '.st-key-figures [data-testid=stColumn]:not(:nth-child(4))';
    // Streamlit keeps the old charts, hidden, until the script has ended.
    const drawn = () => [...document.querySelectorAll(first)].filter(each => each.checkVisibility())
      .map(each => each.getAttribute('d') ?? each.textContent).join();
    let start, headline, last, before = drawn();
    document.addEventListener('keydown', event => { start = event.timeStamp; }, {once: true, capture: true});
    const watcher = new MutationObserver(() => {
      last = performance.now();
      const now = drawn();
      if (now !== before) [headline, before] = [last, now];
    });
    const main = document.querySelector('[data-testid=stMain]');
    watcher.observe(main, {childList: true, subtree: true, characterData: true, attributeFilter: ['d']});
    const timer = setInterval(() => {
      const finished = app.dataset.testScriptState === 'notRunning';
      if (start && headline && finished && performance.now() - last > 300) {
        clearInterval(timer); watcher.disconnect(); resolve([headline - start, last - start]);
      }
    }, 50);
  });
}"""


def _open(browser: Browser, address: str) -> Page:
    page = new_page(browser)
    page.goto(address)
    page.locator(".js-plotly-plot").nth(2).wait_for()
    page.wait_for_timeout(1_500)
    return page


def _move(page: Page, slider: str, is_down: bool) -> list[float]:
    handle = page.get_by_role("slider", name=re.compile(slider, re.I)).first
    handle.focus()
    page.evaluate(_WATCH)
    handle.press("ArrowLeft" if is_down else "ArrowRight")
    return list(page.evaluate("window.redraw"))


def _against_bare(name: str, cached: Sequence[float], bare: Sequence[float]) -> None:
    ours, least = median(cached), median(bare)
    figure = f"{ours / least:.2f} times a bare page ({ours:.0f} against {least:.0f} ms)"
    report(name, figure, ours / least <= _CACHED_TARGET, str(_CACHED_TARGET))


def _sliders(browser: Browser, link: str, bare: Page) -> None:
    first, second, french = (_open(browser, link + language) for language in ("", "", "&lang=fr"))
    repeated: list[list[float]] = []
    for slider, target in _TARGETS.items():
        # The other visitors repeat each move of the first, and so find its results cached.
        in_french = {"Catastrophe chance": "catastrophe", "Extinction threshold": "seuil"}
        visits = (
            (first, slider),
            (second, slider),
            (french, in_french.get(slider, "survie.*adult")),
            (bare, "Phase"),
        )
        moves = np.array(
            [[_move(page, name, "survival" in slider) for page, name in visits] for _ in range(_MOVES)]
        )
        (fresh, in_all), (cached, _) = np.median(moves[:, :2], axis=0)
        repeated += moves[:, 1:, 0].tolist()
        figure = (
            f"{fresh / cached:.2f} times the cached redraw ({fresh:.0f} against {cached:.0f} ms; "
            f"what it can bear follows at {in_all:.0f})"
        )
        report(slider, figure, fresh / cached <= target, str(target))
    english, translated, least = zip(*repeated, strict=True)
    _against_bare("The cached redraw", english, least)
    _against_bare("The same in French", translated, least)
    for page in (first, second, french):
        page.context.close()


def run() -> None:
    if chromium_path() is None:
        print("  Skipped: there is no Chromium on the PATH or in RPA_CHROMIUM.")
        return
    with server() as (address, _), server(_BARE) as (bare_address, _), chromium() as browser:
        bare = _open(browser, bare_address)
        for name, job in JOBS.items():
            print(f"  {name}:")
            _sliders(browser, f"{address}/?s={encode_link([job])}", bare)
