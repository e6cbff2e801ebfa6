"""Can I trust this tool?"""

import streamlit as st

from rpa_app.dashboard import display
from rpa_app.sections import comparison
from rpa_core.published import reproduce

display.title("Can I trust this tool?", "Published results")
st.caption(
    "Five papers by Fisheries and Oceans Canada, computed again from their inputs. The sidebar doesn't "
    "affect this page."
)
display.section(lambda: comparison.published(reproduce()))
