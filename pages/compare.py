"""How do scenarios differ, and what do I hand in?"""

import streamlit as st

from rpa_app.dashboard import display, sharing
from rpa_app.results import comparison

display.title("How do scenarios differ, and what do I hand in?")
for tab in display.tabs("compare-tab", "Compare", "Reports", "Keep and share"):
    if tab == "Compare":
        named = sharing.pins()
        if len(named) < 2:
            st.info(
                "Pin this scenario, then move a slider or choose another species, to see the two side by "
                "side."
            )
        else:
            display.section(comparison.side_by_side, named)
    elif tab == "Reports":
        sharing.reports()
    else:
        sharing.keep_and_share()
