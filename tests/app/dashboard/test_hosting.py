"""Visitors to a hosted dashboard, and a server that restarts. Every connection stays on loopback."""

import os
import socket
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from streamlit import config
from streamlit.testing.v1 import AppTest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from benchmarks import harness
from rpa_app.dashboard import server
from rpa_core import load_scenario
from rpa_core.scenario.link import encode_link

pytestmark = pytest.mark.slow
NAME = "rpa.agency.test"
STREAMLIT_RUN = ("-m", "streamlit", "run", "app.py", "--server.headless=true", "--server.port")
expect.set_options(timeout=60_000)


@pytest.fixture
def page():
    """In a browser for which `NAME` is this computer, and no other name exists."""
    if harness.chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("There is no Chromium.")
    rules = f"--host-resolver-rules=MAP {NAME} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with harness.chromium(rules, "--no-proxy-server") as browser:
        yield harness.new_page(browser)


@pytest.fixture(scope="module")
def hosted():
    """The port of `streamlit run app.py`, set up as docs/workshops.md says."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(server.PUBLIC_URL, f"https://{NAME}/")
        with harness.server(STREAMLIT_RUN) as (address, _):
            patch.undo()
            yield urlsplit(address).port


def is_admitted(port, host, origin):
    with socket.create_connection(("127.0.0.1", port)) as loopback:
        try:
            with connect(f"ws://{host}/_stcore/stream", sock=loopback, origin=origin, proxy=None):
                return True
        except InvalidStatus:
            return False


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).first.click()
    return download.value.path()


def test_a_visitor_connects_under_the_hosts_name(page, hosted, shiner):
    page.goto(f"http://{NAME}:{hosted}/compare?s={encode_link([shiner])}")
    page.get_by_role("tab", name="Report and share").click()
    expect(page.get_by_test_id("stCode")).to_contain_text(f"https://{NAME}/?s=1.")
    assert load_scenario(downloaded(page, "Download the scenario")) == shiner


@pytest.mark.parametrize(
    ("host", "origin", "admitted"),
    [
        (NAME, f"https://{NAME}", True),
        ("127.0.0.1", f"https://{NAME}", True),  # a proxy that replaces the Host header
        ("localhost", "http://localhost", True),
        ("other.test", "http://other.test", False),
    ],
)
def test_only_the_hosts_name_is_added(hosted, host, origin, admitted):
    assert is_admitted(hosted, host, origin) == admitted


@pytest.mark.parametrize(
    ("address", "listed", "allowed"),
    [
        ("127.0.0.1", ["127.0.0.1", "localhost"], ["127.0.0.1", "localhost"]),
        ("0.0.0.0", ["127.0.0.1", "localhost"], ["*"]),
        ("0.0.0.0", [NAME], [NAME]),
    ],
)
def test_without_a_public_url_the_listening_address_decides(monkeypatch, address, listed, allowed):
    options = {"server.address": address, "server.allowedHosts": listed}
    monkeypatch.delenv(server.PUBLIC_URL, raising=False)
    monkeypatch.setattr(config, "get_option", options.get)
    monkeypatch.setattr(config, "set_option", options.__setitem__)
    monkeypatch.setattr(config, "get_where_defined", lambda _: ".streamlit/config.toml")
    server.admit_visitors()
    assert options["server.allowedHosts"] == allowed


def test_downloads_work_after_the_server_restarts(page, shiner):
    scenario = shiner.with_risk(threshold=11)
    with harness.server() as (address, _):
        page.goto(f"{address}/compare?s={encode_link([scenario])}")
        page.get_by_role("tab", name="Report and share").click()
        expect(page.get_by_test_id("stCode")).to_be_visible()
        page.locator("[data-test-script-state=notRunning]").wait_for()
    with harness.server(port=urlsplit(address).port):
        page.wait_for_function("document.querySelector('[data-test-script-state=running]')")
        page.locator("[data-test-script-state=notRunning]").wait_for()
        assert load_scenario(downloaded(page, "Download the scenario")) == scenario


def test_a_scenario_too_large_for_a_link_is_not_lost_in_silence(monkeypatch):
    def visit(query):
        app = AppTest.from_file(harness.ROOT / "rpa_app" / "main.py", default_timeout=60)
        app.query_params.update(query)
        return app.run()

    with monkeypatch.context() as patch:
        patch.setattr("rpa_core.scenario.link.MAX_LINK_CHARACTERS", 10)
        before = visit({}).run()
    assert not before.error
    assert "was not kept" in visit(before.query_params).error[0].value
