"""Work that is past the budget is offered, with its likely time, and doesn't start until it is asked for."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from rpa_app.dashboard import state, ui
from rpa_core.support.budget import Budget
from rpa_core.support.messages import joined, say, say_count

UNASKED = 15  # seconds, for all the results of a page
_AND_ITS_LIKE = 4  # a result that is asked for may need another of its kind, as the ranking needs the draws


def _asked_for(place: str) -> float:
    """Its seconds. It holds in its own place, until it is stopped or the scenario changes."""
    scenario, seconds = st.session_state.get(_key(place)) or (None, 0)
    return float(seconds if scenario == state.scenario() else 0)


def budget_of(place: str) -> Budget:
    """A page has one for all its results. A report was asked for as a whole, so only a long part waits."""
    allowed = max(_asked_for(place), UNASKED) * _AND_ITS_LIKE if _asked_for(place) else UNASKED
    budgets: dict[str, Budget] = st.session_state.setdefault("budgets", {})
    return budgets.setdefault(place, Budget(allowed, allowed if place == "page" else math.inf))


def _key(place: str) -> str:
    return f"asked-for-{place}"


def withdraw(place: str) -> None:
    st.session_state[_key(place)] = None


@contextmanager
def on_a_page() -> Iterator[None]:
    """Work that was asked for can be stopped, from the top of the page."""
    st.session_state["offers-made"] = set()
    st.session_state["budgets"] = {}
    notice = st.empty()
    if is_asked := _asked_for("page"):
        with notice.container(border=True, horizontal=True, vertical_alignment="center"):
            ui.markdown(joined([say("Working"), "…"], ""))
            ui.button(say("Stop"), key="offer-stop", on_click=withdraw, args=("page",))
    yield
    if is_asked:
        notice.empty()


def _duration(seconds: float) -> str:
    if seconds < 55:
        return say("{count} seconds", count=10 * max(round(seconds / 10), 1))
    minutes = float(f"{math.ceil(seconds / 60):.2g}")
    return say_count("{count} minute", "{count} minutes", minutes)


def offer(seconds: float, place: str) -> None:
    """Once in a place, however many of its parts wait for the same work."""
    made, duration = st.session_state["offers-made"], _duration(seconds)
    if (place, duration) in made:
        return
    made.add((place, duration))
    ui.info(
        say(
            "What goes here would take about {time}, so it has not been started. It is quicker with a "
            "shorter horizon, fewer ranges, or a lower “Simulated populations” under Calibration and "
            "precision.",
            time=duration,
        )
    )
    asked = {_key(place): (state.scenario(), seconds)}
    ui.button(
        say("Work it out"), key=f"offer-{place}-{duration}", on_click=st.session_state.update, args=(asked,)
    )
