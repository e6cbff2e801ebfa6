"""The main script: it runs before every page, and draws what they share."""

import streamlit as st

from rpa_app import HOME
from rpa_app.dashboard import display, restarts, sidebar, state, storage, turns


def page(name: str, title: str) -> st.Page:
    return st.Page(HOME / "pages" / f"{name}.py", title=title, url_path=name, default=name == "overview")


st.set_page_config(page_title="rpa", page_icon="🐟", layout="wide")
chosen = st.navigation(
    {
        "": [
            page("overview", "Overview"),
            page("new", "New species"),
            page("life_cycle", "Life cycle"),
            page("sensitivity", "Sensitivity and harm"),
            page("risk", "Extinction risk"),
            page("habitat", "Habitat"),
            page("recovery", "Recovery"),
            page("compare", "Options and report"),
        ],
        "More": [
            page("guide", "Guide"),
            page("published", "Published results"),
            page("present", "Presentation"),
            page("exercises", "Guided exercises"),
        ],
    },
    position="top",
)
display.style()
with turns.SERVER.turn():
    state.begin()
    if destination := st.session_state.pop("go-to", None):
        st.switch_page(HOME / "pages" / f"{destination}.py")
    restarts.carry_on()
    if chosen.url_path != "present":
        sidebar.draw(with_settings=chosen.url_path != "new")
    storage.synchronise("en")
    display.messages()
    chosen.run()
