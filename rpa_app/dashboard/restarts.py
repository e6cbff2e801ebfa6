"""Carrying on after the server restarts, when an open page's downloads lead to a server that is gone."""

import streamlit as st

from rpa_app.dashboard import state
from rpa_core.support.messages import say

_UNLINKED = "unlinked"  # a query parameter: the scenario on the page is too large for its address
_DAY = 24 * 60 * 60


@st.fragment(run_every=_DAY)
def _timer() -> None:
    """On reconnecting, Streamlit's browser code redraws a page that has a timer, and no other idle page."""


def carry_on() -> None:
    """Have the page redrawn from its address after a restart, and say so if that lost the scenario."""
    _timer()
    visit = state.visit()
    if _UNLINKED in st.query_params and not st.session_state.get("drawn-before"):
        visit.broken_link = say(
            "Your scenario was too large for a link, so it was not kept when the page reloaded or the "
            "server restarted. Look for it in the list of species, or open its file again."
        )
    st.session_state["drawn-before"] = True
    if visit.link:
        st.query_params.pop(_UNLINKED, None)
    elif _UNLINKED not in st.query_params:
        st.query_params[_UNLINKED] = "1"
