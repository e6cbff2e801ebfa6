"""How long does recovery take, and what would it take?"""

import streamlit as st

from rpa_app.dashboard import controls, display, plans, state
from rpa_app.findings import effort, logistic, recovery
from rpa_core.support.messages import say

scenario, assessment = state.scenario(), state.assessment()
display.title(say("How long will recovery take?"))
for tab in display.tabs("recovery-tab", say("Trajectories"), say("What would it take?")):
    if tab == say("Trajectories"):
        display.section(recovery.summary, assessment, state.baseline_assessment())
        display.link("compare", say("Compare options, such as stocking, more habitat or fewer deaths"))
        is_stocked = bool(scenario.realism.events) or scenario.recovery.start == 0
        for _ in display.fold(say("Stocking and removals"), "fold-events", is_open=is_stocked):
            plans.events()
        for _ in display.fold(say("Set another target"), "fold-target"):
            target, source = st.columns(3)[:2]
            with target:
                controls.setting("recovery.target", placeholder=say("the MVP"))
            with source:
                controls.setting("recovery.target_from", disabled=scenario.recovery.target is not None)
        for _ in display.fold(say("The logistic model of the 2008 paper"), "fold-logistic"):
            controls.row("logistic.capacity", "logistic.growth", "logistic.spawning_interval")
            display.section(logistic.summary, assessment)
    else:
        deadline, stocked = st.columns(3)[:2]
        with deadline:
            controls.setting("recovery.within_years")
        with stocked:
            controls.choice(
                say("Class to stock"),
                say("Stocked every year, until the deadline."),
                controls.animal_names(),
                "stocked",
                assessment.inputs.stocked,
                lambda scenario, name: scenario.set("recovery.stocked", name),
            )
        display.section(effort.summary, assessment)
