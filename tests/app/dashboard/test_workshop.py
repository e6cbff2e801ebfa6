"""A workshop's jobs, in a real Chromium."""

import re

import pytest
from browsing import settled
from PIL import Image
from playwright.sync_api import expect

from benchmarks import harness
from rpa_core import load_case, load_scenario
from rpa_core.scenario.link import encode_link

pytestmark = pytest.mark.slow
TURTLE = {
    "Name": "Pond turtle",
    "Lives up to": "60",
    "Matures at": "15",
    "Eggs or young": "10",
    "Adult survival": "0.95",
    "Juvenile survival": "0.85",
    "Adults today": "200",
    "Trend a year": "-1.5",
}


def make_the_turtle(page, address):
    page.goto(f"{address}/new")
    settled(page)
    for label, text in TURTLE.items():
        page.get_by_test_id("stMain").get_by_role("textbox", name=label).fill(text)
    page.get_by_role("button", name="Assess this species").click()
    expect(page.locator(".rpa-outlook")).to_contain_text("200 adults declining 1.5% a year")
    settled(page)


def test_fence_the_road_compare_it_with_two_other_options_and_put_the_chart_on_a_slide(page, address):
    make_the_turtle(page, address)
    page.get_by_role("link", name="Options and report").first.click()
    for name, action, box, amount in (
        ("Fence the road", "Prevent deaths", "Deaths prevented", "4"),
        ("Release one", "Stock animals", "Animals a year", "1"),
        ("Guard nests", "Change a rate", "Change (%)", "10"),
    ):
        page.get_by_text(action, exact=True).click()
        page.get_by_role("textbox", name=box).wait_for()
        settled(page)
        page.get_by_role("textbox", name="Name of the option").fill(name)
        page.get_by_role("textbox", name=box).fill(amount)
        page.get_by_role("button", name="Add it").click()
        expect(page.get_by_role("rowheader", name=name)).to_be_visible()
    expect(page.locator(".rpa-lead")).to_contain_text("the best option is “Fence the road”")
    expect(page.locator("[aria-label*='the best option is']").first).to_be_attached()
    page.get_by_role("button", name="Save").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="PNG").click()
    assert Image.open(download.value.path()).size == (1920, 1080)
    with page.expect_download() as download:
        page.get_by_role("button", name="SVG").click()
    picture = download.value.path().read_text(encoding="utf-8")
    assert all(words in picture for words in ("Pond turtle", "Fence the road", "200 adults declining"))


def test_a_permit_for_fifteen_redhorse_killed_once(page, address):
    page.goto(f"{address}/sensitivity?s={encode_link([load_case('black-redhorse')])}")
    for label, text in (("Adults today", "2500"), ("Trend, % a year", "0")):
        settled(page)
        page.get_by_role("textbox", name=label).fill(text)
        page.keyboard.press("Enter")
        page.wait_for_timeout(300)
    page.get_by_role("tab", name="A project").click()
    page.get_by_text("Once", exact=True).click()
    page.get_by_role("textbox", name="Killed each time").fill("15")
    page.keyboard.press("Enter")
    expect(page.locator(".rpa-lead").first).to_contain_text("Allowable: its cost is negligible")


def test_the_turtle_is_there_after_the_browser_is_closed_until_it_is_forgotten(browser, page, address):
    make_the_turtle(page, address)
    page.wait_for_function("localStorage['rpa:own:Pond turtle']")
    later = harness.new_page(browser, storage_state=page.context.storage_state())
    later.goto(address)
    settled(later)
    later.get_by_role("button", name="Your species").click()
    with later.expect_download() as download:
        later.get_by_role("button", name="Save to a file").click()
    saved = load_scenario(download.value.path())
    assert (saved.name, saved.recovery.start, saved.facts.lifespan) == ("Pond turtle", 200, 60)
    later.get_by_role("button", name="Forget").click()
    later.wait_for_function("!localStorage['rpa:own:Pond turtle']")
    later.context.close()


def test_a_link_to_another_version_does_not_replace_the_stored_one(page, address, shiner):
    for start in (700, 900):
        mine = shiner.replace(name="Mine", simulation={"replicates": 200}).set("recovery.start", start)
        page.goto(f"{address}/?s={encode_link([mine])}")
        expect(page.locator(".rpa-outlook")).to_contain_text(f"{start} adults")
        settled(page)
        page.get_by_role("slider", name="Extinction threshold").press("ArrowRight")
        page.wait_for_function(
            f"Object.keys(localStorage).filter(key => key.includes('Mine')).length == {1 + start // 900}"
        )


def test_on_a_phone_a_slider_and_its_chart_show_together(page, address):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(address)
    settled(page)
    chart = page.locator(".js-plotly-plot").nth(1)
    page.get_by_test_id("stExpandSidebarButton").click()
    slider = page.get_by_test_id("stSlider").filter(has_text="Catastrophe chance")
    slider.scroll_into_view_if_needed()
    expect(slider).to_be_in_viewport(ratio=0.9)
    # Only now, since the open sheet lengthens the page, and so lets its last charts scroll clear.
    chart.evaluate("chart => chart.scrollIntoView({block: 'start'})")
    page.get_by_test_id("stMain").evaluate("main => main.scrollBy(0, -120)")
    drawn, sheet = chart.bounding_box(), page.get_by_test_id("stSidebar").bounding_box()
    assert 0 < drawn["y"] < drawn["y"] + drawn["height"] <= sheet["y"]


@pytest.mark.parametrize("size", [(1366, 768), (1920, 1080)])
def test_presentation_fills_the_screen_from_its_first_view(page, address, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    page.goto(address)
    settled(page)
    page.get_by_role("button", name="More").first.click()
    page.get_by_role("menuitem", name="Presentation").click()
    expect(page.locator(".js-plotly-plot")).to_have_count(1)
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    page.wait_for_function(
        "(box => box.bottom > 0.9 * innerHeight && box.bottom <= innerHeight && box.width > 0.7 * innerWidth)"
        "(document.querySelector('.js-plotly-plot .main-svg').getBoundingClientRect())"
    )


def luminance(colour):
    parts = [int(part) / 255 for part in re.findall(r"\d+", colour)[:3]]
    red, green, blue = (
        part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_chart_text_has_a_contrast_of_four_and_a_half_and_focus_shows_on_the_links(browser, address, scheme):
    page = harness.new_page(browser)
    page.emulate_media(color_scheme=scheme)
    page.goto(address)
    expect(page.locator(".js-plotly-plot .annotation-text").first).to_be_attached()
    settled(page)
    ground = luminance(page.get_by_test_id("stApp").evaluate("app => getComputedStyle(app).backgroundColor"))
    inks = set(
        page.locator(".js-plotly-plot text").evaluate_all(
            "all => all.map(text => getComputedStyle(text).fill)"
        )
    )
    assert inks
    for ink in inks:
        darker, lighter = sorted([luminance(ink), ground])
        assert (lighter + 0.05) / (darker + 0.05) >= 4.5, ink
    page.get_by_role("link", name="Overview").first.focus()
    page.keyboard.press("Tab")
    assert page.evaluate("getComputedStyle(document.activeElement).outlineStyle") == "solid"
    page.context.close()
