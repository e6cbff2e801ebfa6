"""From an arrow key on a slider to the redrawn Overview, in Chromium."""

from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.harness import chromium, chromium_path, new_page, report, server
from rpa_core.scenario.files import load_case
from rpa_core.scenario.link import encode_link
from rpa_core.scenario.methods import Method

# Run from the checkout, so that it has the dashboard's own Streamlit settings.
_BARE = ("-m", "streamlit", "run", "benchmarks/bare_page.py", "--server.headless=true", "--server.port")
_MOVES = 20
_SLIDERS = {
    "Catastrophe chance": ("ArrowRight", {"papers": 1.2, "current": 1.5}),
    "Extinction threshold": ("ArrowRight", {"papers": 1.2, "current": 1.5}),
    "Juvenile survival": ("ArrowLeft", {"papers": 1.6, "current": 1.6}),
}
# The time from the key to the last change in the page, once the script has finished and all has gone quiet.
_WATCH = """() => {
  window.redraw = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error('No chart was redrawn within a minute.')), 60000);
    const app = document.querySelector('[data-testid=stApp]');
    let start, last, charted = false;
    document.addEventListener('keydown', event => { start = event.timeStamp; }, {once: true, capture: true});
    const watcher = new MutationObserver(changes => {
      last = performance.now();
      charted ||= changes.some(change => change.target.closest?.('[data-testid=stPlotlyChart]'));
    });
    const main = document.querySelector('[data-testid=stMain]');
    watcher.observe(main, {childList: true, subtree: true, characterData: true, attributeFilter: ['d']});
    const timer = setInterval(() => {
      const finished = app.dataset.testScriptState === 'notRunning';
      if (start && charted && finished && performance.now() - last > 400) {
        clearInterval(timer); watcher.disconnect(); resolve(last - start);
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


def _move(page: Page, slider: str, key: str) -> float:
    handle = page.get_by_role("slider", name=slider)
    handle.focus()
    page.evaluate(_WATCH)
    handle.press(key)
    return float(page.evaluate("window.redraw"))


def _sliders(browser: Browser, address: str, bare: Page, method: Method) -> None:
    link = f"{address}/?s={encode_link([load_case('black-redhorse').with_method(method)])}"
    first, second = _open(browser, link), _open(browser, link)
    cached_all, bare_all = [], []
    for slider, (key, targets) in _SLIDERS.items():
        # The second visitor repeats each move of the first, and so finds its results cached.
        moves = [
            (_move(first, slider, key), _move(second, slider, key), _move(bare, "Phase", key))
            for _ in range(_MOVES)
        ]
        fresh, cached = (median(move[column] for move in moves) for column in (0, 1))
        cached_all += [move[1] for move in moves]
        bare_all += [move[2] for move in moves]
        figure = f"{fresh / cached:.2f} times the cached redraw ({fresh:.0f} against {cached:.0f} ms)"
        report(f"{slider}, {method}", figure, fresh / cached <= targets[method], str(targets[method]))
    ours, least = median(cached_all), median(bare_all)
    figure = f"{ours / least:.2f} times a bare page ({ours:.0f} against {least:.0f} ms)"
    report(f"The cached redraw, {method}", figure, ours / least <= 1.4, "1.4")
    for page in (first, second):
        page.context.close()


def run() -> None:
    if chromium_path() is None:
        print("  Skipped: there is no Chromium on the PATH or in RPA_CHROMIUM.")
        return
    with server() as (address, _), server(_BARE) as (bare_address, _), chromium() as browser:
        bare = _open(browser, bare_address)
        _sliders(browser, address, bare, "papers")
        _sliders(browser, address, bare, "current")
