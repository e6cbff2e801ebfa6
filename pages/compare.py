"""How do scenarios differ, and what do I hand in?"""

import streamlit as st

from rpa_app.dashboard import display, sharing, state
from rpa_app.findings import comparison
from rpa_core import assess

display.title("How do scenarios differ, and what do I hand in?")
for tab in display.tabs("compare-tab", "Compare", "Report and share"):
    if tab == "Compare":
        sharing.pins()
        if len(named := sharing.compared(state.visit().pins)) < 2:
            st.info(
                "Move a slider to see the change beside the baseline. Pin a scenario to keep it for "
                "comparison."
            )
        else:
            display.section(comparison.side_by_side, [(name, assess(each)) for name, each in named])
    else:
        sharing.reports()
        sharing.keep_and_share()
