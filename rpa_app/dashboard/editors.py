"""Editable tables. Every cell is text and is parsed here, since a numeric column reads a pasted 1,5 as 15."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from rpa_app.dashboard import state, ui
from rpa_app.dashboard.typed import cell_text, with_points
from rpa_app.render.languages import shown
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, say
from rpa_tables import parse_number

Cells = list[list[str]]


@dataclass(frozen=True)
class Row:
    """One edited row. Errors name the row and the column."""

    position: int
    cells: Mapping[str, str]

    @property
    def name(self) -> str:
        heading, first = next(iter(self.cells.items()))
        if not first:
            return say("Row {row}", row=self.position)
        return say('Row {row} ({heading} "{name}")', row=self.position, heading=heading, name=first)

    def problem(self, column: str, cause: str) -> InputError:
        return InputError(say('{row}, "{column}": {cause}', row=self.name, column=column, cause=cause))

    def text(self, column: str, required: bool = False) -> str:
        text = self.cells.get(column, "")
        if required and not text:
            raise self.problem(column, say("it is empty. Fill it in."))
        return text

    def number(self, column: str, required: bool = False, suffix: str = "") -> float | None:
        text = self.text(column, required)
        try:
            return parse_number(with_points(text.removesuffix(suffix) or text))
        except InputError as error:
            raise self.problem(column, error.message) from None

    def share(self, column: str) -> float:
        """A percentage, typed with or without its sign."""
        return (self.number(column, required=True, suffix="%") or 0) / 100


@dataclass
class _Editing:
    """A table on screen. It keeps the contents that it opened with, or Streamlit would drop its edits."""

    key: str
    columns: Sequence[str]
    opened: Cells
    applied: Cells  # as typed, when the scenario last took it
    expected: Cells | None  # what the scenario should now say; None just after this table changed it


def table(
    name: str,
    columns: Sequence[str],
    rows: Sequence[Sequence[float | str | None]],
    apply: Callable[[Scenario, list[Row]], Scenario],
    choices: Mapping[str, Sequence[str]] | None = None,
    fixed: Sequence[str] = (),
    grows: bool = True,
) -> None:
    """A table whose edits apply as soon as they make sense. Until then they stay in it, to be mended."""
    cells = [[cell_text(value) for value in row] for row in rows]
    names = [*(value for row in rows for value in row), *chain.from_iterable((choices or {}).values())]
    stored = {shown(name): name for name in names if isinstance(name, str)}
    editing: _Editing | None = st.session_state.get(f"editing-{name}")
    if (
        editing is None
        or editing.key not in st.session_state
        or editing.columns != columns
        or editing.expected not in (None, cells)
    ):
        editing = st.session_state[f"editing-{name}"] = _Editing(
            f"table-{name}-{uuid4()}", columns, cells, cells, cells
        )
    editing.expected = cells

    config: dict[str, Any] = {
        column: st.column_config.TextColumn(shown(column), disabled=column in fixed) for column in columns
    }
    for column, options in (choices or {}).items():
        present = [row[columns.index(column)] for row in editing.opened]
        config[column] = st.column_config.SelectboxColumn(
            shown(column),
            options=list(dict.fromkeys(filter(None, [*map(shown, options), *present]))),
            width="medium",
        )
    refusal = st.empty()
    edited = st.data_editor(
        pd.DataFrame(editing.opened, columns=list(columns), dtype="string"),
        key=editing.key,
        column_config=config,
        hide_index=True,
        num_rows="dynamic" if grows else "fixed",
        placeholder="",
    )
    if grows:
        ui.caption(
            say(
                "Click the blank strip at the foot to add a row. To delete one, tick its left edge and press "
                "Delete."
            )
        )
    # Not `fillna`: a column that has no text yet comes back with a type that can hold none.
    typed = [["" if pd.isna(cell) else str(cell).strip() for cell in row] for row in edited.to_numpy()]
    if typed == editing.applied:
        return
    try:
        filled = [
            Row(position, {column: stored.get(cell, cell) for column, cell in zip(columns, row, strict=True)})
            for position, row in enumerate(typed, 1)
            if any(row)
        ]
        changed = apply(before := state.scenario(), filled)
    except InputError as error:
        refusal.error(ui.escaped(joined([say("Not applied yet."), error.message])))
        return
    editing.applied, editing.expected = typed, None
    state.edit(lambda scenario: changed if scenario is before else apply(scenario, filled))
    st.rerun()
