"""The report as one HTML file, with Plotly inside it."""

import base64
from importlib.resources import files

import jinja2
import plotly.io
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from rpa_app.findings.blocks import Table, Text
from rpa_app.render.csv_files import csv_bytes
from rpa_app.render.html_tables import STYLE, table_html
from rpa_app.render.languages import shown
from rpa_app.render.plotly_charts import CONFIG, figure
from rpa_app.reports.document import Heading, Part, Passage, Report
from rpa_core.scenario.files import scenario_text
from rpa_core.support.messages import say

# Given outright, since importing Streamlit swaps Plotly's default template for one of placeholders.
_AXIS = {"gridcolor": "#e6e6e6", "linecolor": "#999999"}
_TEMPLATE = {
    "layout": {
        "font": {"color": "#222222", "family": "system-ui, sans-serif"},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
}


def _encoded(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _drawn(part: Part) -> dict[str, object]:
    if isinstance(part, Text):
        return {"text": part}
    if isinstance(part, Heading):
        return {"heading": part.text}
    if isinstance(part, Passage):
        return {"passage": part}
    if isinstance(part.block, Table):
        return {"table": Markup(table_html(part.block, part.heading))}
    spec, name = figure(part.block), part.label.lower().replace(" ", "-")
    spec["layout"]["template"] = _TEMPLATE
    plot = plotly.io.to_html(
        spec, CONFIG, include_plotlyjs=False, full_html=False, validate=False, div_id=name
    )
    return {"figure": part, "name": name, "plot": Markup(plot), "csv": _encoded(csv_bytes(part.block.data()))}


def _worded(value: object) -> object:
    return shown(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def write(report: Report) -> bytes:
    template = jinja2.Template(
        (files(__package__) / "web_page.html").read_text(encoding="utf-8"), autoescape=True, finalize=_worded
    )
    page: str = template.render(
        title=report.title,
        dateline=report.dateline,
        chapters={name: [_drawn(part) for part in parts] for name, parts in report.chapters.items()},
        data_link=say("Data (CSV)"),
        scenario_link=say("Download the scenario file"),
        language=report.language,
        language_of=report.language_of,
        table_style=Markup(STYLE),
        plotly=Markup(get_plotlyjs()),
        scenario=_encoded(scenario_text(report.scenario).encode()),
    )
    return page.encode()
