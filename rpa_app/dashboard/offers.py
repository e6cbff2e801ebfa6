"""Work that is past the budget is offered, with its likely time, and doesn't start until it is asked for."""

import math

import streamlit as st

from rpa_app.dashboard import state, ui
from rpa_core.support.messages import say, say_count

UNASKED = 15  # seconds, for any one result
_AND_ITS_LIKE = 4  # a result that is asked for may need another of its kind, as the ranking needs the draws


def allowance() -> float:
    """What was asked for holds until the scenario changes."""
    scenario, seconds = st.session_state.get("asked-for", (None, 0))
    return float(seconds * _AND_ITS_LIKE if scenario == state.scenario() else UNASKED)


def forget_those_made() -> None:
    st.session_state["offers-made"] = set()


def _duration(seconds: float) -> str:
    if seconds < 55:
        return say("{count} seconds", count=10 * round(seconds / 10))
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
            "The rest would take about {time}, so it has not been started. Fewer simulated populations, "
            "years or ranges make it quicker.",
            time=duration,
        )
    )
    asked = {"asked-for": (state.scenario(), seconds)}
    ui.button(
        say("Work it out"), key=f"offer-{place}-{duration}", on_click=st.session_state.update, args=(asked,)
    )
