"""From an arrow key on a slider to the redrawn Overview, in Chromium."""

from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.harness import chromium, chromium_path, new_page, report, server

# Run from the checkout, so that it has the dashboard's own Streamlit settings.
_BARE = ("-m", "streamlit", "run", "benchmarks/bare_page.py", "--server.headless=true", "--server.port")
_MOVES = 20
# The time from the key to the last change in the page, once the script has finished and all has gone quiet.
_WATCH = """() => {
  window.redraw = new Promise(resolve => {
    const app = document.querySelector('[data-testid=stApp]');
    let start, last, charted = false;
    document.addEventListener('keydown', event => { start = event.timeStamp; }, {once: true, capture: true});
    const watcher = new MutationObserver(changes => {
      last = performance.now();
      charted ||= changes.some(change => change.target.closest?.('[data-testid=stPlotlyChart]'));
    });
    const main = document.querySelector('[data-testid=stMain]');
    watcher.observe(main, {childList: true, subtree: true, characterData: true});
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


def run() -> None:
    if chromium_path() is None:
        print("  Skipped: there is no Chromium on the PATH or in RPA_CHROMIUM.")
        return
    sliders = {
        "Catastrophe chance": ("ArrowRight", 1.2),
        "Extinction threshold": ("ArrowRight", 1.2),
        "Juvenile survival": ("ArrowLeft", 1.6),
    }
    with server() as (address, _), server(_BARE) as (bare_address, _), chromium() as browser:
        first, second, bare = _open(browser, address), _open(browser, address), _open(browser, bare_address)
        cached_all, bare_all = [], []
        for slider, (key, target) in sliders.items():
            # The second visitor repeats each move of the first, and so finds its results cached.
            moves = [
                (_move(first, slider, key), _move(second, slider, key), _move(bare, "Phase", key))
                for _ in range(_MOVES)
            ]
            fresh, cached = (median(move[column] for move in moves) for column in (0, 1))
            cached_all += [move[1] for move in moves]
            bare_all += [move[2] for move in moves]
            figure = f"{fresh / cached:.2f} times the cached redraw ({fresh:.0f} against {cached:.0f} ms)"
            report(slider, figure, fresh / cached <= target, str(target))
        ours, least = median(cached_all), median(bare_all)
        report(
            "The cached redraw",
            f"{ours / least:.2f} times a bare page ({ours:.0f} against {least:.0f} ms)",
            ours / least <= 1.4,
            "1.4",
        )
