"""How much area, and what if there is less?"""

import streamlit as st

from rpa_app.dashboard import controls, display, plans, state
from rpa_app.results import habitat
from rpa_core.simulation.area import has_lengths
from rpa_core.simulation.populations import habitat_available

scenario = state.scenario()
display.title("How much habitat, and what if there is less?")
observed = scenario.habitat.water == "observed"
controls.row(
    "habitat.available_ha", "habitat.water", *(["habitat.density"] if observed else []), "habitat.rule"
)
if not has_lengths(scenario.model):
    with st.expander(
        "For a fish, the length of each class can stand in for an observed density", expanded=not observed
    ):
        plans.lengths()
for tab in display.tabs("habitat-tab", "Area needed", "With less"):
    if tab == "Area needed":
        display.section(habitat.summary, scenario, state.baseline())
        if has_lengths(scenario.model):
            for _ in display.fold("Edit the lengths", "fold-lengths"):
                plans.lengths()
    else:
        display.section(habitat.limit, scenario)
        if habitat_available(scenario) or scenario.habitat.limit:
            controls.setting("habitat.limit")
        for _ in display.fold("Risk against area", "fold-areas"):
            display.section(habitat.by_area, scenario)
        for _ in display.fold(
            "Losing one kind of habitat", "fold-loss", is_open=bool(scenario.habitat.units)
        ):
            plans.habitat_units()
            controls.setting("habitat.saturation")
            display.section(habitat.loss, scenario)
