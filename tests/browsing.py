"""Driving the dashboard in a browser."""

from playwright.sync_api import expect

expect.set_options(timeout=60_000)


def settled(page):
    page.locator(".rpa-title").wait_for()
    page.locator("[data-test-script-state=notRunning]").wait_for()
    expect(page.get_by_test_id("stException")).to_have_count(0)
