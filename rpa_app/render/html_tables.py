"""Tables as HTML, for the dashboard and the web report."""

import html

from rpa_app.findings.blocks import LONG_TABLE, Cell, Table
from rpa_app.findings.formats import text_of
from rpa_app.render.languages import shown
from rpa_core.support.messages import joined

STYLE = """
.rpa-table { overflow: auto; }
.rpa-table table { border-collapse: collapse; font-size: 0.93rem; font-variant-numeric: tabular-nums; }
.rpa-table caption { caption-side: top; text-align: left; font-weight: 600; color: inherit;
  padding: 0.3rem 0; min-width: 26rem; }
.rpa-table summary { font-weight: 600; cursor: pointer; }
.rpa-table th, .rpa-table td { text-align: left; vertical-align: top; padding: 0.25rem 1.4rem 0.25rem 0;
  border-bottom: 1px solid #8884; }
.rpa-table thead th { font-weight: 600; border-bottom: 2px solid #8888; vertical-align: bottom; }
.rpa-table tbody th { font-weight: 400; }
.rpa-table .number { text-align: right; }
.rpa-table td.number { white-space: nowrap; }
@media (max-width: 40rem) {
  .rpa-table table { font-size: 0.78rem; }
  .rpa-table caption { min-width: 0; }
  .rpa-table th, .rpa-table td { padding-right: 0.8rem; }
  .rpa-table td.number { white-space: normal; }
}
"""


def as_html(text: Cell) -> str:
    return html.escape(shown(text_of(text)))


def table_html(table: Table, caption: str | None = None, most_rows: int | None = None) -> str:
    table = table.grouped()
    kinds = [' class="number"' if table.is_numeric(column) else "" for column in range(len(table.columns))]
    head = "".join(
        f'<th scope="col"{kind}>{as_html(name)}</th>' for kind, name in zip(kinds, table.columns, strict=True)
    )
    body = "".join(
        f'<tr><th scope="row"{kinds[0]}>{as_html(row[0])}</th>'
        + "".join(f"<td{kind}>{as_html(cell)}</td>" for kind, cell in zip(kinds[1:], row[1:], strict=True))
        + "</tr>"
        for row in table.rows[:most_rows]
    )
    title = as_html(joined([caption or table.title, table.shortened(most_rows)], ""))
    grid = f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody>"
    if len(table.rows) > 2 * LONG_TABLE:
        return f'<details class="rpa-table"><summary>{title}</summary><table>{grid}</table></details>'
    return f'<div class="rpa-table" tabindex="0"><table><caption>{title}</caption>{grid}</table></div>'
