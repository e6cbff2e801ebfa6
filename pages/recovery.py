"""How long does recovery take, and under which strategy?"""

import streamlit as st

from rpa_app.dashboard import controls, display, plans, state
from rpa_app.findings import recovery, strategies

scenario, assessment = state.scenario(), state.assessment()
display.title("How long will recovery take?")
for tab in display.tabs("recovery-tab", "Trajectories and strategies", "What would it take?"):
    if tab == "Trajectories and strategies":
        display.section(recovery.summary, assessment, state.baseline_assessment())
        for _ in display.fold("Strategies", "fold-strategies", is_open=bool(scenario.recovery.strategies)):
            plans.strategies()
            if scenario.recovery.strategy_rates:
                controls.setting("recovery.use_strategy_rates")
            display.section(strategies.compared, assessment)
        is_stocked = bool(scenario.realism.events) or scenario.recovery.start == 0
        for _ in display.fold("Stocking and removals", "fold-events", is_open=is_stocked):
            plans.events()
        for _ in display.fold("Set another target", "fold-target"):
            target, source = st.columns(3)[:2]
            with target:
                controls.setting("recovery.target", placeholder="the MVP")
            with source:
                controls.setting("recovery.target_from", disabled=scenario.recovery.target is not None)
        for _ in display.fold("The logistic model of the 2008 paper", "fold-logistic"):
            controls.row("logistic.capacity", "logistic.growth", "logistic.spawning_interval")
            display.section(strategies.logistic, assessment)
    else:
        deadline, stocked = st.columns(3)[:2]
        with deadline:
            controls.setting("recovery.within_years")
        with stocked:
            controls.choice(
                "Class to stock",
                "Stocked every year, until the deadline.",
                controls.animal_names(),
                "stocked",
                assessment.inputs.stocked,
                lambda each, name: each.set("recovery.stocked", name),
            )
        display.section(strategies.effort, assessment)
