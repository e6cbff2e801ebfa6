"""A short guided exercise for each bundled case."""

import streamlit as st

from rpa_app.dashboard import display, slides, state
from rpa_app.dashboard.bundled import BUNDLED, bundled, species_of
from rpa_app.dashboard.exercises import exercise
from rpa_app.render.plotly_charts import PAGE

display.title("A guided exercise")
case = species_of(state.baseline())
if case not in BUNDLED:
    st.info(
        "There is an exercise for each bundled species. Choose one in the sidebar; yours stays in the list."
    )
    st.stop()


def go_to(number: int) -> None:
    st.session_state[f"step-{case}"] = number
    state.load(steps[number].scenario, bundled(case))


steps, chosen = exercise(case), st.session_state.get(f"step-{case}")
with st.container(horizontal=True):
    for number, step in enumerate(steps):
        st.button(
            f"{number + 1}\u2060. {step.title}",
            key=f"step-button-{number}",
            type="primary" if number == chosen else "secondary",
            on_click=go_to,
            args=(number,),
        )
if chosen is None:
    st.info(
        "Each step loads a scenario, which every page then shows. Start with step 1; Undo steps back to your "
        "own settings."
    )
    st.stop()
step = steps[chosen]
st.info(step.question)
if state.scenario() != step.scenario:
    st.caption("You have changed this step's scenario. Press its button to load it again.")
with st.expander("What to notice", key=f"lesson-{case}-{chosen}"):
    st.markdown(step.lesson)
slides.draw(step.slide, PAGE)
