"""How much area, and what if there is less?"""

import streamlit as st

from rpa_app.dashboard import controls, display, plans, state
from rpa_app.findings import habitat

scenario, assessment = state.scenario(), state.assessment()
display.title("How much habitat, and what if there is less?")
observed = assessment.inputs.habitat.water == "observed"
controls.row(
    "habitat.available_ha", "habitat.water", *(["habitat.density"] if observed else []), "habitat.rule"
)
if not scenario.model.has_lengths:
    with st.expander(
        "For a fish, the length of each class can stand in for an observed density", expanded=not observed
    ):
        plans.lengths()
for tab in display.tabs("habitat-tab", "Area needed", "With less"):
    if tab == "Area needed":
        display.section(habitat.summary, assessment, state.baseline_assessment())
        if scenario.model.has_lengths:
            for _ in display.fold("Edit the lengths", "fold-lengths"):
                plans.lengths()
    else:
        display.section(habitat.limit, assessment)
        if assessment.inputs.hectares or scenario.habitat.limit:
            controls.setting("habitat.limit")
        for _ in display.fold("Risk against area", "fold-areas"):
            display.section(habitat.by_area, assessment)
        for _ in display.fold(
            "Losing one kind of habitat", "fold-loss", is_open=bool(scenario.habitat.units)
        ):
            plans.habitat_units()
            controls.setting("habitat.saturation")
            display.section(habitat.loss, assessment)
