"""The report as one HTML file, with Plotly inside it."""

import base64
from importlib.resources import files
from itertools import count

import jinja2
import plotly.io
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from rpa_app.render.html_tables import STYLE, table_html
from rpa_app.render.plotly_charts import CONFIG, figure
from rpa_app.reports import Report
from rpa_app.results.blocks import Block, Chart, Table, csv_bytes
from rpa_core.scenario.files import scenario_text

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


def write(report: Report) -> bytes:
    figures, tables = count(1), count(1)

    def drawn(block: Block) -> dict[str, object]:
        if isinstance(block, Table):
            return {"table": Markup(table_html(block, f"Table {next(tables)}. {block.title}"))}
        if not isinstance(block, Chart):
            return {"text": block}
        spec, number = figure(block), next(figures)
        spec["layout"]["template"] = _TEMPLATE
        plot = plotly.io.to_html(
            spec, CONFIG, include_plotlyjs=False, full_html=False, validate=False, div_id=f"figure-{number}"
        )
        return {
            "chart": block,
            "number": number,
            "plot": Markup(plot),
            "csv": _encoded(csv_bytes(block.data())),
        }

    template = jinja2.Template(
        (files(__package__) / "web_page.html").read_text(encoding="utf-8"), autoescape=True
    )
    page: str = template.render(
        title=report.title,
        chapters={name: [drawn(block) for block in blocks] for name, blocks in report.chapters.items()},
        table_style=Markup(STYLE),
        plotly=Markup(get_plotlyjs()),
        scenario=_encoded(scenario_text(report.scenario).encode()),
    )
    return page.encode()
