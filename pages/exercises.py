"""A short guided exercise for each bundled case."""

import streamlit as st

from rpa_app.dashboard import display, slides, state, ui
from rpa_app.dashboard.bundled import BUNDLED, bundled, species_of
from rpa_app.dashboard.exercises import exercise
from rpa_app.render.plotly_charts import PAGE
from rpa_core.support.messages import joined, say


def guide_through(case: str) -> None:
    def go_to(number: int) -> None:
        st.session_state[f"step-{case}"] = number
        state.load(steps[number].scenario, bundled(case))

    steps, chosen = exercise(case), st.session_state.get(f"step-{case}")
    with st.container(horizontal=True):
        for number, step in enumerate(steps):
            ui.button(
                joined([str(number + 1), step.title], ". "),
                key=f"step-button-{number}",
                type="primary" if number == chosen else "secondary",
                on_click=go_to,
                args=(number,),
            )
    if chosen is None:
        ui.info(
            say(
                "Each step loads a scenario, which every page then shows. Start with step 1; Undo steps "
                "back to your own settings."
            )
        )
        return
    step = steps[chosen]
    ui.info(step.question)
    if state.scenario() != step.scenario:
        ui.caption(say("You have changed this step's scenario. Press its button to load it again."))
    with ui.expander(say("What to notice"), key=f"lesson-{case}-{chosen}"):
        ui.markdown(step.lesson)
    slides.draw(step.slide, PAGE)


display.title(say("A guided exercise"))
case = species_of(state.baseline())
if case not in BUNDLED:
    ui.info(
        say(
            "There is an exercise for each bundled species. Choose one in the sidebar; yours stays in the "
            "list."
        )
    )
else:
    guide_through(case)
