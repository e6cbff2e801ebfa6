"""The user's own sheet, with the roles marked on it. Dragging over it picks the cells to read."""

from collections.abc import Callable, Sequence
from functools import cache
from html import escape
from importlib.resources import files

import streamlit as st

from rpa_app.findings.reading import meaning
from rpa_app.render.html_tables import as_html
from rpa_app.render.languages import shown
from rpa_core.support.messages import say
from rpa_tables.account import on_sheet
from rpa_tables.decode.cells import shortened
from rpa_tables.decode.grid import Cell, Grid, letters
from rpa_tables.reading import Mark
from rpa_tables.roles import BIRTHS, BLOCK_ROLES, CUMULATIVE, KEYS, KILLS, MULTIPLIERS, YEARLY

_MOST_ROWS, _MOST_COLUMNS = 200, 60
_COLOURS = (
    dict.fromkeys((*BIRTHS, *MULTIPLIERS, "maturity", "births", "clones"), "births")
    | dict.fromkeys((*YEARLY, *CUMULATIVE, *KILLS, "staying", "moving_on", "survivors"), "survival")
    | dict.fromkeys((*KEYS, "setting"), "names")
    | {"ignore": "unused"}
)
_KEY = {
    "names": say("Names and headings"),
    "survival": say("Survival"),
    "births": say("Births"),
    "numbers": say("Numbers used"),
    "unused": say("Not used"),
}


def sheet_html(sheet: Grid, marks: Sequence[Mark]) -> str:
    """Each role is named over its column, or beside its first row."""
    cells: dict[Cell, tuple[str, str]] = {}
    over: dict[int, str] = {}
    beside: dict[int, str] = {}
    for mark in (mark for mark in marks if mark.grid.source == sheet.source):
        label, marked = meaning(mark.role, mark.unit), on_sheet(mark, mark.cells)
        cells |= dict.fromkeys(on_sheet(mark, mark.around) - cells.keys(), ("names", ""))
        cells |= dict.fromkeys(marked, (_COLOURS.get(mark.role, "numbers"), label))
        if marked and mark.role not in ("ignore", "setting"):
            is_across = mark.grid.turned or mark.role in BLOCK_ROLES
            (beside if is_across else over).setdefault(min(marked)[not is_across], label)
    rows, columns = range(min(len(sheet.rows), _MOST_ROWS)), range(min(sheet.width, _MOST_COLUMNS))

    def cell(row: int, column: int) -> str:
        colour, label = cells.get((row, column), ("", ""))
        text = escape(shortened(sheet.cell(row, column), 200))
        address = sheet.address(row, column)
        return f'<td class="{colour}" data-at="{address}" title="{as_html(label)}">{text}</td>'

    head = "".join(f'<th scope="col">{letters(at)}<b>{as_html(over.get(at, ""))}</b></th>' for at in columns)
    body = "".join(
        f'<tr><th scope="row">{row + 1}<b>{as_html(beside.get(row, ""))}</b></th>'
        f"{''.join(cell(row, column) for column in columns)}</tr>"
        for row in rows
    )
    used = {colour for colour, _ in cells.values()}
    key = " ".join(
        f'<span class="{name}">{as_html(label)}</span>' for name, label in _KEY.items() if name in used
    )
    if len(sheet.rows) > _MOST_ROWS or sheet.width > _MOST_COLUMNS:
        key += escape(shown(say("Only A1:{cell} is shown.", cell=sheet.address(rows[-1], columns[-1]))))
    table = f"<table><thead><tr><th></th>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'<div class="sheet" tabindex="0">{table}</div><p class="key">{key}</p>'


@cache
def _asset(name: str) -> str:
    return (files(__package__) / name).read_text(encoding="utf-8")


def draw(html: str, key: str, on_pick: Callable[[str], None] | None) -> None:
    """`on_pick` gets a range such as B4:F8."""

    def picked() -> None:
        if on_pick and isinstance(cells := st.session_state[key].get("cells"), str):
            on_pick(cells[:30])

    component = st.components.v2.component(
        "rpa_sheet", html='<div class="holder"></div>', css=_asset("sheet.css"), js=_asset("sheet.js")
    )
    component(data={"html": html, "pointable": on_pick is not None}, key=key, on_cells_change=picked)
