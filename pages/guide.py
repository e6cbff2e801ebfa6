"""How do I use it?"""

import re

import streamlit as st

from rpa_app import HOME
from rpa_app.render.languages import current_code

name = "guide.md" if current_code() == "en" else f"guide.{current_code()}.md"
text = (HOME / "docs" / name).read_text(encoding="utf-8")
# The manual's other pages aren't served, so their links become plain words.
with st.container(key="guide", width=900):
    st.markdown(re.sub(r"\[([^]]+)]\((?!#)[^)]+\)", r"\1", text))
