"""Which rates matter, and how much harm can be allowed?"""

import streamlit as st

from rpa_app.dashboard import controls, display, plans, state, turns, ui
from rpa_app.findings import bearable, effort, harm, project, sensitivity
from rpa_core.support.messages import say

scenario, assessment, baseline = state.scenario(), state.assessment(), state.baseline_assessment()
display.title(say("How much harm can be allowed, and which rates matter?"))
for tab in display.tabs("sensitivity-tab", say("What matters, and how much harm"), say("A project")):
    if tab == say("A project"):
        plans.project()
        display.section(project.summary, assessment)
        for _ in display.fold(say("The limits of the rule"), "fold-limits"):
            plans.limits()
        for _ in display.fold(
            say("Several lasting harms at once"), "fold-budget", is_open=bool(scenario.harm.budget)
        ):
            left, right = st.columns([2, 3], gap="large")
            with left:
                plans.harm_budget()
            with right:
                display.section(harm.budget, assessment)
        for _ in display.fold(say("How harm delays recovery"), "fold-delay"):
            display.section(effort.delay, assessment)
        for _ in display.fold(say("The chance of decline at every level of harm"), "fold-decline"):
            display.section(project.decline, assessment)
        continue
    can_bear = st.container()  # filled last, since it is a search
    display.section(harm.summary, assessment, baseline)
    display.section(sensitivity.by_group, assessment, baseline)
    if True in assessment.inputs.density.answers:
        for _ in display.fold(say("Harm and abundance, by life stage"), "fold-abundance", is_open=True):
            display.section(bearable.abundance, assessment)
    for _ in display.fold(say("Elasticities in full"), "fold-elasticities"):
        display.section(sensitivity.group_table, assessment)
        display.section(sensitivity.by_rate, assessment, baseline)
    for _ in display.fold(say("Harm in full: four estimates, momentum and single rates"), "fold-harm"):
        display.section(harm.estimates, assessment)
        names = controls.rate_names()
        if chosen := ui.multiselect(say("Cut these together"), list(names), format_func=names.__getitem__):
            display.section(harm.together, assessment, chosen)
        display.section(harm.by_rate, assessment)
    for _ in display.fold(say("Size limits for a fishery"), "fold-size-limits"):
        display.section(harm.size_limit, assessment)
        if not scenario.model.has_lengths:
            plans.lengths()
    turns.SERVER.end_first_turn()
    with can_bear:
        display.section(bearable.summary, assessment)
