"""Editable tables. Every cell is text and is parsed here, since a numeric column reads a pasted 1,5 as 15."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from rpa_app.dashboard import state
from rpa_app.dashboard.display import escaped, for_page
from rpa_core.errors import InputError
from rpa_core.scenario import Scenario
from rpa_core.tables import parse_number


def cell_text(value: float | str | None) -> str:
    """Every digit, so that applying an untouched table changes nothing."""
    if value is None or isinstance(value, str):
        return value or ""
    text = f"{value:.12g}"
    # 1.234 could be over a thousand where points separate thousands, and 1.2340 could not.
    return text + "0" * (len(text.partition(".")[2]) == 3 and abs(value) >= 1 and "e" not in text)


@dataclass(frozen=True)
class Row:
    """One edited row. Errors name the row and the column."""

    position: int
    cells: Mapping[str, str]

    def problem(self, column: str, cause: str) -> InputError:
        return InputError(f'Row {self.position}, "{column}": {cause}')

    def text(self, column: str, required: bool = False) -> str:
        text = self.cells.get(column, "")
        if required and not text:
            raise self.problem(column, "it is empty. Fill it in, or delete the row.")
        return text

    def number(self, column: str, required: bool = False) -> float | None:
        text = self.text(column, required)
        try:
            return parse_number(text)
        except InputError as error:
            raise self.problem(column, str(error)) from None

    def share(self, column: str) -> float:
        """A percentage, typed with or without its sign."""
        number = Row(self.position, {column: self.text(column, required=True).removesuffix("%")}).number(
            column, required=True
        )
        return (number or 0) / 100


def table(
    name: str,
    columns: Sequence[str],
    rows: Sequence[Sequence[float | str | None]],
    apply: Callable[[Scenario, list[Row]], Scenario],
    choices: Mapping[str, Sequence[str]] | None = None,
    fixed: Sequence[str] = (),
    grows: bool = True,
) -> None:
    """A table with an Apply button. If the edits are refused, they stay in the table to be mended."""
    cells = [[cell_text(value) for value in row] for row in rows]
    config: dict[str, Any] = {
        column: st.column_config.TextColumn(disabled=column in fixed) for column in columns
    }
    for column, options in (choices or {}).items():
        present = [row[columns.index(column)] for row in cells]
        config[column] = st.column_config.SelectboxColumn(
            options=list(dict.fromkeys(filter(None, [*options, *present]))), width="medium"
        )
    with st.form(f"form-{name}", border=False):
        edited = st.data_editor(
            pd.DataFrame(cells, columns=list(columns), dtype="string"),
            # A new key for new contents, or old edits would be laid over them.
            key=f"table-{name}-{hash((tuple(columns), *map(tuple, cells)))}",
            column_config=config,
            hide_index=True,
            num_rows="dynamic" if grows else "fixed",
            placeholder="",
            height=min(36 * (len(cells) + 2 + grows), 680) if len(cells) > 8 else "auto",
        )
        submitted = st.form_submit_button("Apply", key=f"apply-{name}", type="primary")
    if not submitted:
        return
    typed = [[str(cell).strip() for cell in row] for row in edited.fillna("").to_numpy().tolist()]
    filled = [
        Row(position, dict(zip(columns, row, strict=True)))
        for position, row in enumerate(typed, 1)
        if any(row)
    ]
    try:
        changed = apply(state.scenario(), filled)
    except InputError as error:
        st.error(escaped(f"Nothing was changed. {for_page(str(error))}"))
        return
    state.edit(lambda _: changed)
    st.rerun()
