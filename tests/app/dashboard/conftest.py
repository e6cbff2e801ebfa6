import os
import re

import pytest

from benchmarks import harness
from rpa_app.dashboard import turns


@pytest.fixture(autouse=True)
def no_breather(monkeypatch):
    """Pages that are run without a browser have none to wait for."""
    monkeypatch.setattr(turns, "BREATHER", 0)


@pytest.fixture(scope="module")
def browser():
    if harness.chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "There is no Chromium on the PATH or in RPA_CHROMIUM."
        )
    with harness.chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def address():
    with harness.server(RPA_WORKERS="1") as (started, _):
        yield started


@pytest.fixture
def page(browser):
    """Fails its test if the page asks for anything beyond this machine, or shows an exception."""
    opened, outside = harness.new_page(browser), []
    opened.route(
        re.compile(r"^https?://(?!127\.0\.0\.1[:/])"),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    yield opened
    failed = opened.get_by_test_id("stException").count()
    opened.context.close()
    assert (outside, failed) == ([], 0)
