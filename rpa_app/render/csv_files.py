"""Tables as CSV that Excel opens rightly in the reader's language."""

import csv
import io
from collections.abc import Iterable, Sequence

from rpa_app.findings.blocks import Table
from rpa_app.render.languages import current, shown


def rows_as_csv(rows: Iterable[Sequence[str | float | None]]) -> bytes:
    """Marked as UTF-8. No name in it can act as a formula."""
    mark = current().decimal_mark

    def cell(value: str | float | None) -> str | None:
        if not isinstance(value, str):
            return None if value is None else repr(value).replace(".", mark)
        return f"'{shown(value)}" if value.lstrip()[:1] in tuple("=+-@") else shown(value)

    text = io.StringIO()
    csv.writer(text, delimiter=";" if mark == "," else ",").writerows(map(cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def csv_bytes(table: Table) -> bytes:
    return rows_as_csv([table.columns, *table.values()])
