"""Can I trust this tool?"""

import streamlit as st

from rpa_app.dashboard import display
from rpa_app.findings import published
from rpa_app.published import reproduce

display.title("Can I trust this tool?", "Published results")
st.caption(
    "Five papers by Fisheries and Oceans Canada and one model in its current method, computed again from "
    "their inputs. The sidebar doesn't affect this page."
)
display.section(lambda: published.summary(reproduce()))
