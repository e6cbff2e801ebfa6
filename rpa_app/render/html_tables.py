"""Tables as HTML, for the dashboard and the web report."""

from html import escape

from rpa_app.findings.blocks import Table

STYLE = """
.rpa-table { overflow: auto; }
.rpa-table table { border-collapse: collapse; font-size: 0.93rem; font-variant-numeric: tabular-nums; }
.rpa-table caption { caption-side: top; text-align: left; font-weight: 600; color: inherit;
  padding: 0.3rem 0; min-width: 26rem; }
.rpa-table th, .rpa-table td { text-align: left; vertical-align: top; padding: 0.25rem 1.4rem 0.25rem 0;
  border-bottom: 1px solid #8884; }
.rpa-table thead th { font-weight: 600; border-bottom: 2px solid #8888; vertical-align: bottom; }
.rpa-table tbody th { font-weight: 400; }
.rpa-table .number { text-align: right; }
.rpa-table td.number { white-space: nowrap; }
@media (max-width: 40rem) {
  .rpa-table table { font-size: 0.78rem; }
  .rpa-table caption { min-width: 0; }
  .rpa-table th, .rpa-table td { padding-right: 0.45rem; }
  .rpa-table td.number { white-space: normal; }
}
"""


def table_html(table: Table, caption: str | None = None, most_rows: int | None = None) -> str:
    kinds = [' class="number"' if table.is_numeric(column) else "" for column in range(len(table.columns))]
    head = "".join(
        f'<th scope="col"{kind}>{escape(name)}</th>' for kind, name in zip(kinds, table.columns, strict=True)
    )
    body = "".join(
        f'<tr><th scope="row"{kinds[0]}>{escape(str(row[0]))}</th>'
        + "".join(
            f"<td{kind}>{escape(str(cell))}</td>" for kind, cell in zip(kinds[1:], row[1:], strict=True)
        )
        + "</tr>"
        for row in table.rows[:most_rows]
    )
    title = escape((caption or table.title) + table.shortened(most_rows))
    return (
        '<div class="rpa-table" '
        f'tabindex="0"><table><caption>{title}</caption><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
    )
