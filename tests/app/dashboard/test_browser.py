"""The dashboard in a real Chromium."""

import asyncio
import os
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qs, urlsplit

import docx
import pytest
from browsing import settled
from playwright.sync_api import expect

from benchmarks import harness, room
from benchmarks.jobs import JOBS
from rpa_app.reports import compile_report, render
from rpa_core import load_case, load_scenario
from rpa_core.scenario.link import decode_link, encode_link

# Each page's link, and words of its own
PAGES = {
    "Life cycle": "Stable structure",
    "Sensitivity and harm": "Which rates matter",
    "Extinction risk": "The recovery target is",
    "Habitat": "Area needed",
    "Recovery": "Recovery by year",
    "Options and report": "Add an option",
    "Guided exercises": "Start with step 1",
    "Presentation": "Elasticities",
}
pytestmark = pytest.mark.slow


def drawn(page):
    """The shapes of the lines and bars in each chart."""
    return page.evaluate(
        "[...document.querySelectorAll('.js-plotly-plot')].map(chart => [...chart.querySelectorAll('.trace "
        "path')].map(path => path.getAttribute('d')).join())"
    )


def linked(page):
    return decode_link(parse_qs(urlsplit(page.url).query)["s"][0])[0]


def test_a_deep_link_opens_on_a_cold_server(page):
    scenario = load_case("carmine-shiner").with_risk(threshold=8)
    with harness.server(("-m", "streamlit", "run", "app.py", "--server.headless=true", "--server.port")) as (
        cold,
        _,
    ):
        page.goto(f"{cold}/risk?s={encode_link([scenario])}")
        expect(page.locator(".rpa-lead").first).to_contain_text("falling to 8 adults")
        expect(page.get_by_role("link", name="Sensitivity and harm").first).to_be_visible()
        expect(page.get_by_text("Page not found")).to_have_count(0)


def test_the_overview_fits_and_its_charts_follow_a_slider(page, address):
    page.goto(address)
    expect(page.locator(".js-plotly-plot .trace").last).to_be_attached()
    expect(page.locator(".js-plotly-plot")).to_have_count(3)
    for chart in page.locator(".js-plotly-plot").all():
        expect(chart).to_be_in_viewport(ratio=0.99)
    for name in ("Catastrophe chance", "Extinction threshold", "Juvenile survival"):
        expect(page.get_by_test_id("stSlider").filter(has_text=name)).to_be_in_viewport(ratio=0.99)
    before = drawn(page)
    page.get_by_role("slider", name="Juvenile survival").press("Home")
    expect(page.locator(".rpa-legend", has_text="Baseline")).to_have_count(3)
    settled(page)
    page.wait_for_timeout(500)
    assert all(now and now != earlier for now, earlier in zip(drawn(page), before, strict=True))


def test_the_address_keeps_the_scenario_across_pages_a_reload_and_back(page, address):
    page.goto(f"{address}/?s={encode_link([load_case('black-redhorse')])}")
    page.get_by_role("slider", name="Extinction threshold").press("ArrowRight")
    expect(page.locator(".rpa-outlook")).to_contain_text("falling to 51 adults")
    page.get_by_role("link", name="Extinction risk").first.click()
    expect(page.locator(".rpa-lead").first).to_contain_text("falling to 51 adults")
    assert linked(page).risk.threshold == 51
    page.reload()
    page.get_by_role("slider", name="Extinction threshold").press("ArrowRight")
    expect(page.locator(".rpa-lead").first).to_contain_text("falling to 52 adults")
    settled(page)
    page.go_back()
    expect(page.locator(".rpa-lead").first).to_contain_text("falling to 51 adults")


# test_every_page.py takes every case through every tab, more quickly without a browser.
def test_every_page_opens_from_its_link_and_draws(page, address, redhorse):
    page.goto(f"{address}/?s={encode_link([redhorse])}")
    expect(page.locator(".js-plotly-plot")).to_have_count(3)
    for name, words in PAGES.items():
        if name in ("Guided exercises", "Presentation"):
            page.get_by_role("button", name="More").first.click()
            page.get_by_role("menuitem", name=name).click()
        else:
            page.get_by_role("link", name=name).first.click()
        expect(page.get_by_test_id("stMain")).to_contain_text(words)
        settled(page)
        expect(page.locator(".rpa-title")).to_contain_text(redhorse.name)
        if name not in ("Options and report", "Guided exercises"):
            expect(page.locator(".js-plotly-plot .trace").first).to_be_attached()


def test_names_stay_text_and_the_scenario_downloads(page, address, tmp_path):
    name = "![a](http://127.0.0.1:9/a.png) *b* <i>c</i> $1 $2 :smile: :red[d] www.e.example -> `f`"
    scenario = load_case("carmine-shiner").replace(name=name, cautions=(name,)).with_risk(threshold=3)
    page.goto(f"{address}/?s={encode_link([scenario])}")
    warning = page.get_by_test_id("stAlert").locator("p").first
    assert warning.inner_text().replace("\u2060", "").strip() == name
    assert warning.locator("a, img, em, code").count() == 0
    expect(page.locator(".rpa-title")).to_contain_text(name)
    page.get_by_role("link", name="Options and report").first.click()
    page.get_by_role("tab", name="Report and share").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the scenario").click()
    assert load_scenario(download.value.path()) == scenario


def test_a_shared_server_shows_a_qr_code(page):
    with harness.server(
        ("-m", "rpa_app", "--no-browser", "--public-url", "http://room.example:8501", "--port")
    ) as (shared, _):
        page.goto(f"{shared}/compare")
        page.get_by_role("tab", name="Report and share").click()
        expect(page.get_by_test_id("stImageContainer").locator("img")).to_be_visible()
        expect(page.get_by_test_id("stCode")).to_contain_text("http://room.example:8501/?s=1.")


def test_the_web_report_draws_its_charts_offline(page, tmp_path):
    (tmp_path / "report.html").write_bytes(
        render(compile_report(load_case("carmine-shiner"), brief=True), ".html")
    )
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".js-plotly-plot")).to_have_count(page.locator("figure").count())
    assert len(drawn(page)) >= 4
    assert all(drawn(page))


def test_visitors_never_see_one_anothers_scenario(address, monkeypatch):
    monkeypatch.setattr(room, "PAUSE", (0, 0.2))
    with ThreadPoolExecutor() as thread:  # Playwright has this thread's event loop
        tally = thread.submit(asyncio.run, room.fill(address, os.getpid(), 4, 6, [JOBS["Darter"]])).result()
    assert tally.waits
    assert (tally.errors, tally.strangers) == (0, 0)


def test_the_darter_job_takes_its_facts_and_three_clicks_and_ends_in_word(page, address):
    page.goto(address)
    page.get_by_role("link", name="New species").first.click()
    facts = {
        "Name": "My darter",
        "Lives up to": "4",
        "Matures at": "1",
        "Length of a large adult": "60",
        "Eggs or young": "100",
        "Adult survival": "0.4",
        "Adults today": "2,000",
        "Trend a year": "-5",
        "Habitat available": "3",
    }
    for label, text in facts.items():
        page.get_by_test_id("stMain").get_by_role("textbox", name=label).fill(text)
    page.get_by_role("button", name="Assess this species").click()
    expect(page.locator(".rpa-outlook")).to_contain_text("2,000 adults declining 5% a year")
    settled(page)
    target = (
        page.get_by_test_id("stMetric")
        .filter(has_text="Recovery target")
        .get_by_test_id("stMetricValue")
        .inner_text()
    )
    with page.expect_download() as download:
        page.get_by_role("button", name="Advice in Word").click()
    with download.value.path().open("rb") as file:
        advice = " ".join(paragraph.text for paragraph in docx.Document(file).paragraphs[:25])
    assert 10_000 < int(target.replace(",", "")) < 40_000
    assert all(words in advice for words in ("My darter", "2,000 adults", target, "3 ha"))


def test_a_row_typed_cell_by_cell_keeps_the_keyboard_as_its_results_appear(page, address):
    page.goto(f"{address}/risk?s={encode_link([load_case('black-redhorse')])}")
    settled(page)
    page.get_by_role("tab", name="Outlook and status").click()
    page.get_by_text("Several populations", exact=True).click()
    table = page.get_by_test_id("stDataFrame")
    table.wait_for()
    settled(page)
    table.click(position={"x": 100, "y": 52})
    for column, typed in enumerate(("North", "500", "-2", "3"), 1):
        expect(page.get_by_test_id(f"glide-cell-{column}-0")).to_be_focused()
        page.keyboard.press(typed[0])
        editor = page.locator("#portal textarea")
        editor.fill(typed)
        editor.press("Tab")
        expect(editor).to_have_count(0)
        if typed == "500":
            page.get_by_text("With 500 adults").first.wait_for()
        settled(page)
    page.wait_for_url(lambda _: [population.habitat_ha for population in linked(page).populations] == [3])
    assert linked(page).populations[0].trend == 0.98


def test_dragging_over_a_sheet_reads_those_cells(page, address):
    page.goto(f"{address}/new")
    page.get_by_role("tab", name="From a file").click()
    table = {"name": "two.csv", "mimeType": "text/csv", "buffer": b"0,1,2\n.5,0,0\n0,.5,0\n\n0,4\n.25,0"}
    page.locator("input[type=file]").first.set_input_files(table)
    expect(page.get_by_text("of different sizes")).to_be_visible()
    page.locator("td[data-at=A5]").drag_to(page.locator("td[data-at=B6]"))
    expect(page.get_by_text("As read, λ = 1.0000")).to_be_visible()
    expect(page.locator("td[data-at=A1]")).to_have_class("unused")
