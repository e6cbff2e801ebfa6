"""French, as a visitor meets it."""

import docx
import pytest
from browsing import settled
from driving import ROOT
from playwright.sync_api import expect

from benchmarks.harness import new_page
from benchmarks.jobs import JOBS
from rpa_core.scenario.link import encode_link

pytestmark = pytest.mark.slow
PAGES = sorted(path.stem for path in (ROOT / "pages").glob("*.py") if path.stem != "published")
# Text that its box cuts off, or ends with an ellipsis. What scrolls sideways, as a wide table does, is whole.
CLIPPED = """() => [...document.querySelectorAll('[data-testid=stApp] *')].filter(each =>
    each.checkVisibility() && each.clientWidth > 5 && each.scrollWidth > each.clientWidth + 1
    && getComputedStyle(each).overflowX == 'hidden' && each.innerText && each.innerText.length < 200
).map(each => each.innerText)"""


# Words of a chart that run off its edge, and labels of an axis that run into the next.
CUT_IN_A_CHART = """() => [...document.querySelectorAll('.js-plotly-plot')].flatMap(chart => {
  const box = each => each.getBoundingClientRect(), ticks = [...chart.querySelectorAll('.xtick text')];
  const cut = [...chart.querySelectorAll('text')].filter(each => box(each).width &&
    (box(each).right > box(chart).right + 1 || box(each).left < box(chart).left - 1));
  const crowded = ticks.filter((each, place) => place && !each.getAttribute('transform').includes('rotate')
    && box(each).left < box(ticks[place - 1]).right);
  return [...cut, ...crowded].map(each => each.textContent);
})"""


def test_two_visitors_each_get_their_browsers_language(browser, page, address):
    french = new_page(browser, locale="fr-CA")
    for tab in (french, page):
        tab.goto(address)
    expect(french.locator(".rpa-outlook")).to_contain_text("1\u00a0500 adultes")
    expect(page.locator(".rpa-outlook")).to_contain_text("1,500 adults")
    expect(french.locator("html")).to_have_attribute("lang", "fr")
    expect(page.locator("html")).to_have_attribute("lang", "en")
    assert "lang=fr" in french.url and "lang=" not in page.url
    french.context.close()


def test_switching_keeps_what_is_typed_and_french_figures_give_a_french_report(page, address):
    page.goto(f"{address}/new")
    settled(page)
    main = page.get_by_test_id("stMain")
    typed = {"Name": "Dard", "Lives up to": "4", "Matures at": "1", "Eggs or young": "100"}
    for label, text in typed.items():
        main.get_by_role("textbox", name=label).fill(text)
        page.keyboard.press("Tab")
    page.get_by_role("button", name="Français").click()
    expect(main.get_by_role("textbox", name="Nom", exact=True)).to_have_value("Dard")
    settled(page)
    for label, text in {"Survie des adultes": "0,4", "Adultes actuels": "2 000", "Tendance": "-1,5"}.items():
        main.get_by_role("textbox", name=label).fill(text)
    page.get_by_role("button", name="Évaluer").click()
    expect(page.locator(".rpa-outlook")).to_contain_text("2\u00a0000 adultes en déclin de 1,5\u00a0%")
    settled(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Avis en Word").click()
    headings = [
        p.text for p in docx.Document(download.value.path()).paragraphs if p.style.name == "Heading 1"
    ]
    assert headings[:2] == ["Avis", "Abstract"]
    page.get_by_role("button", name="English").click()
    expect(page.locator(".rpa-outlook")).to_contain_text("2,000 adults declining 1.5%")


@pytest.mark.parametrize("size", [(1366, 768), (390, 844)], ids=["laptop", "phone"])
def test_nothing_is_clipped(browser, address, size):
    width, height = size
    phone = {"user_agent": "Mozilla/5.0 (Linux; Android 14) Chrome/140.0 Mobile"} if width < 500 else {}
    page, clipped = new_page(browser, locale="fr-CA", **phone), {}
    page.set_viewport_size({"width": width, "height": height})
    code = encode_link([JOBS["Darter"].set("simulation.replicates", 300)])
    for name in PAGES:
        page.goto(f"{address}/{name.replace('overview', '')}?s={code}")
        page.locator("h1").first.wait_for()
        page.locator("[data-test-script-state=notRunning]").wait_for()
        expect(page.get_by_test_id("stSkeleton")).to_have_count(0)
        expect(page.locator("[data-testid=stPlotlyChart]:not(:has(.main-svg))")).to_have_count(0)
        clipped |= dict.fromkeys(page.evaluate(CLIPPED) + page.evaluate(CUT_IN_A_CHART), name)
    page.context.close()
    assert clipped == {}
