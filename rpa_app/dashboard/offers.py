"""Work that is past the budget is offered, with its likely time, and doesn't start until it is asked for."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from rpa_app.dashboard import state, ui
from rpa_core.support.budget import AND_ITS_LIKE, Budget
from rpa_core.support.messages import joined, say, say_count

UNASKED = 15  # seconds, for all the results of a page


def _asked_for(place: str) -> frozenset[float]:
    """The estimate of each result. They hold in their own place, until Stop or a change of scenario."""
    scenario, estimates = st.session_state.get(_key(place)) or (None, ())
    return frozenset(estimates if scenario == state.scenario() else ())


def budget_of(place: str) -> Budget:
    """A page has one for all its results. A report was asked for as a whole, so only a long part waits."""
    asked = _asked_for(place)
    if place != "page":
        return Budget(max([UNASKED, *(seconds * AND_ITS_LIKE for seconds in asked)]))
    budget: Budget = st.session_state.setdefault("budget", Budget(UNASKED, UNASKED, asked))
    return budget


def _key(place: str) -> str:
    return f"asked-for-{place}"


def withdraw(*places: str) -> None:
    st.session_state.update({_key(place): None for place in places})


@contextmanager
def on_a_page(has_a_stop: bool) -> Iterator[None]:
    """Work that was asked for can be stopped, from a notice that stays in sight: a report's, or its own."""
    st.session_state["offers-made"] = set()
    st.session_state.pop("budget", None)
    notice = st.empty()
    if is_asked := _asked_for("page") and not has_a_stop:
        with notice.container(border=True, horizontal=True, vertical_alignment="center", key="working"):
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
    asked = {_key(place): (state.scenario(), _asked_for(place) | {seconds})}
    ui.button(
        say("Work it out"), key=f"offer-{place}-{duration}", on_click=st.session_state.update, args=(asked,)
    )
