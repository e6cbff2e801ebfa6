"""The main script: it runs before every page, and draws what they share."""

import streamlit as st

from rpa_app import HOME
from rpa_app.dashboard import (
    display,
    language,
    offers,
    report_maker,
    restarts,
    sidebar,
    state,
    storage,
    turns,
    workers,
)
from rpa_app.render.languages import shown, speaking
from rpa_core.support.messages import say, say_in

SECTIONS = {
    "": {
        "overview": say("Overview"),
        "new": say("New species"),
        "life_cycle": say("Life cycle"),
        "sensitivity": say("Sensitivity and harm"),
        "risk": say_in("menu", "Extinction risk"),
        "habitat": say("Habitat"),
        "recovery": say("Recovery"),
        "compare": say("Options and report"),
    },
    say("More"): {
        "guide": say("Guide"),
        "published": say("Published results"),
        "present": say("Presentation"),
        "exercises": say("Guided exercises"),
    },
}


PROJECTING_PAGES = ("", "risk", "recovery", "present")  # they open on the headline runs


def page(name: str, title: str) -> st.Page:
    return st.Page(
        HOME / "pages" / f"{name}.py", title=shown(title), url_path=name, default=name == "overview"
    )


st.set_page_config(page_title="rpa", page_icon="🐟", layout="wide")
with speaking(language.chosen()), turns.SERVER.turn(), workers.SERVER.helping():
    sections = {
        shown(heading): [page(name, title) for name, title in pages.items()]
        for heading, pages in SECTIONS.items()
    }
    chosen = st.navigation(sections, position="top")
    display.style(more=language.style())
    language.switch()
    state.begin()
    if destination := st.session_state.pop("go-to", None):
        st.switch_page(HOME / "pages" / f"{destination}.py")
    restarts.carry_on()
    if chosen.url_path in PROJECTING_PAGES and workers.SERVER.are_ready:
        state.begin_projecting()
    if chosen.url_path != "present":
        sidebar.draw(with_settings=chosen.url_path != "new")
    storage.synchronise()
    display.messages()
    with report_maker.after_the_page() as is_reporting, offers.on_a_page(has_a_stop=is_reporting):
        chosen.run()
