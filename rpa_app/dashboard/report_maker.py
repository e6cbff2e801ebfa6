"""Making a report as the last part of a page's run, so that it stops when its visitor leaves."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from uuid import uuid4

import streamlit as st

from rpa_app.dashboard import display, offers, state, turns, ui
from rpa_app.reports import KINDS, compile_report, render
from rpa_core.assessment import seconds_for_all
from rpa_core.support import progress
from rpa_core.support.budget import OverBudget
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, say

_ASKED = "report-asked"
# The button arrives a moment after this does. It stays, for a browser that won't download without a click.
_PRESS = """<script data-report="{report}">(function press(tries) {{
  const button = document.querySelector(".st-key-report-ready button:enabled");
  if (button) button.click(); else if (tries) setTimeout(press, 100, tries - 1);
}})(100)</script>"""


def button(label: str, ending: str, brief: bool = True, **style: Any) -> None:
    asked = {_ASKED: (state.scenario(), brief, ending)}
    ui.button(
        label,
        key=f"report{ending}",
        on_click=st.session_state.update,
        args=(asked,),
        icon=":material/download:",
        **style,
    )


def _give_up(*places: str) -> None:
    st.session_state[_ASKED] = None
    offers.withdraw(*places)


@contextmanager
def after_the_page() -> Iterator[bool]:
    """Make a report, if one was asked for, and yield whether it was.

    It carries on from page to page, until the scenario changes.
    """
    place = st.empty()
    scenario, brief, ending = st.session_state.get(_ASKED) or (None, True, "")
    if scenario != state.scenario():
        st.session_state[_ASKED] = None
        yield False
        return
    box = place.container(border=True, key="working")
    heading = box.empty()
    with heading.container(horizontal=True, vertical_alignment="center"):
        status = st.empty()
        with status:
            ui.markdown(joined([say("Working"), "…"], ""))
        ui.button(say("Stop"), key="report-stop", on_click=_give_up, args=("report", "page"))
    yield True
    turns.SERVER.end_first_turn()
    with status:
        ui.markdown(say("Making the report…"))
    with box, display.working(place="report"):
        try:
            with progress.within(0, 0.7):
                report = compile_report(scenario, brief)
            with progress.within(0.7, 1):
                data = render(report, ending)
        except (InputError, OverBudget) as error:
            with heading.container(horizontal=True, vertical_alignment="center"):
                ui.markdown(say("Report"))
                ui.button(say("Close"), key="report-close", on_click=_give_up, args=("report",))
            if isinstance(error, OverBudget):  # what is offered is the report, and not its first long part
                raise OverBudget(max(error.seconds, seconds_for_all(state.assessment(), brief))) from None
            raise
        st.session_state[_ASKED] = None
        with heading.container(horizontal=True, vertical_alignment="center"):
            ui.markdown(say("The report is ready, and should be among your downloads."))
            name, mime = display.file_name(scenario.name, ending), KINDS[ending][2]
            ui.download_button(say("Download it again"), data, name, mime, "report-ready", on_click="ignore")
            ui.button(say("Close"), key="report-close")  # any redraw does it
            st.html(_PRESS.format(report=uuid4().hex), unsafe_allow_javascript=True)


def choices() -> None:
    display.sentence(say("Report"))
    ui.caption(
        say(
            "One page of advice, the same in French, the methods and the results that support it. "
            "Each takes some seconds to make, or a few minutes with ranges."
        )
    )
    brief = not ui.toggle(
        say("Add the slow analyses to the appendix"),
        help=say("What drives the target, recovery effort and the like. They can take a minute."),
    )
    with display.working(), st.container(horizontal=True):
        _ = state.assessment().current_rates  # impossible rates are said in place of the buttons
        for ending, (_, name, _) in KINDS.items():
            button(
                say("{name} ({ending})", name=name, ending=ending),
                ending,
                brief,
                type="primary" if ending == ".docx" else "secondary",
            )
