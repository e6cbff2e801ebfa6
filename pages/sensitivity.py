"""Which rates matter, and how much harm can be allowed?"""

import streamlit as st

from rpa_app.dashboard import controls, display, plans, state
from rpa_app.results import harm, project, sensitivity, strategies, uncertainty
from rpa_core.analyses.uncertainty import uncertain_inputs
from rpa_core.simulation.area import has_lengths

scenario, baseline = state.scenario(), state.baseline()
display.title("How much harm can be allowed, and which rates matter?")
for tab in display.tabs("sensitivity-tab", "What matters, and how much harm", "A project"):
    if tab == "A project":
        plans.project()
        display.section(project.impact_of, scenario)
        for _ in display.fold(
            "Several lasting harms at once", "fold-budget", is_open=bool(scenario.harm.budget)
        ):
            left, right = st.columns([2, 3], gap="large")
            with left:
                plans.harm_budget()
            with right:
                display.section(harm.budget, scenario)
        for _ in display.fold("How harm delays recovery", "fold-delay"):
            display.section(strategies.delay, scenario)
        for _ in display.fold("The chance of decline at every level of harm", "fold-decline"):
            display.section(project.decline, scenario)
        continue
    display.section(harm.summary, scenario, baseline)
    how_sure = st.container()
    display.section(sensitivity.by_group, scenario, baseline)
    for _ in display.fold("Elasticities in full", "fold-elasticities"):
        display.section(sensitivity.group_table, scenario)
        display.section(sensitivity.by_rate, scenario, baseline)
    for _ in display.fold("Harm in full: four estimates, momentum and single rates", "fold-harm"):
        display.section(harm.estimates, scenario)
        names = controls.rate_names()
        if chosen := st.multiselect("Cut these together", list(names), format_func=names.__getitem__):
            display.section(harm.together, scenario, chosen)
        display.section(harm.by_rate, scenario)
    for _ in display.fold("Size limits for a fishery", "fold-size-limits"):
        display.section(harm.size_limit, scenario)
        if not has_lengths(scenario.model):
            plans.lengths()
    if uncertain_inputs(scenario):
        with how_sure, display.working():
            display.sentence(uncertainty.harm_sentence(scenario), "summary")
