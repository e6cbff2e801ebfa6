"""Driving the dashboard without a browser."""

import json
import re
from pathlib import Path

from streamlit.testing.v1 import AppTest

from rpa_core.scenario.link import encode_link

ROOT = Path(__file__).resolve().parents[1]


def quick(scenario):
    return scenario.set("simulation.replicates", 300)


def opened(page="overview", scenario=None, code=None, **state):
    app = AppTest.from_file(str(ROOT / "rpa_app" / "main.py"), default_timeout=120)
    if scenario or code:
        app.query_params["s"] = code or encode_link([scenario])
    # AppTest can only switch pages after a first run, which the Overview would make slow.
    app.session_state["go-to"] = "guide"
    app.run()
    return rerun(app.switch_page(str(ROOT / "pages" / f"{page}.py")), **state)


def rerun(app, **state):
    """AppTest doesn't send which tab or fold is open, as a browser does, so it is given with each run."""
    for key, value in state.items():
        app.session_state[key.replace("_", "-")] = value
    app.run()
    assert not app.exception
    assert not re.search(r"\b(nan|inf|None)\b(?![:\"<])", words(app).replace("is enough", "")), words(app)
    return app


def words(app):
    texts = [
        element.value
        for kind in ("markdown", "caption", "info", "warning", "error", "success")
        for element in app.get(kind)
    ]
    return " ".join(
        [*texts, *(element.proto.body for element in app.get("html") if "<style>" not in element.proto.body)]
    )


def press(app, key, **state):
    app.button(key=key).click()
    return rerun(app, **state)


def charts(app):
    return [json.loads(chart.proto.spec)["data"] for chart in app.get("plotly_chart")]


def now(app):
    return app.session_state["visit"].scenario


def edit_table(app, name, edits, **state):
    key = app.session_state[f"editing-{name}"].key
    app.session_state[key] = {"edited_rows": {}, "added_rows": [], "deleted_rows": []} | edits
    return rerun(app, **state)
