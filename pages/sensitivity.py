"""Which rates matter, and how much harm can be allowed?"""

import streamlit as st

from rpa_app.dashboard import controls, display, plans, state
from rpa_app.results import harm, project, sensitivity
from rpa_core.simulation.area import has_lengths

scenario, baseline = state.scenario(), state.baseline()
display.title("Which rates matter, and how much harm can be allowed?")
for tab in display.tabs(
    "sensitivity-tab", "Elasticities", "Allowable harm", "Harm budget", "A project", "Size limits"
):
    if tab == "Elasticities":
        display.section(sensitivity.by_group, scenario, baseline)
        for _ in display.fold("Single rates", "fold-elasticities"):
            display.section(sensitivity.by_rate, scenario, baseline)
    elif tab == "Allowable harm":
        display.section(harm.summary, scenario, baseline)
        for _ in display.fold("Single rates, and other combinations", "fold-harm"):
            names = controls.rate_names()
            if chosen := st.multiselect("Cut these together", list(names), format_func=names.__getitem__):
                display.section(harm.together, scenario, chosen)
            display.section(harm.by_rate, scenario)
    elif tab == "Harm budget":
        left, right = st.columns([2, 3], gap="large")
        with left:
            plans.harm_budget()
        with right:
            display.section(harm.budget, scenario)
    elif tab == "A project":
        plans.project()
        display.section(project.impact_of, scenario)
        for _ in display.fold("Probability of decline at every level of harm", "fold-decline"):
            display.section(project.decline, scenario)
    else:
        display.section(harm.size_limit, scenario)
        if not has_lengths(scenario.model):
            plans.lengths()
