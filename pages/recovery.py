"""How long does recovery take, and under which strategy?"""

import streamlit as st

from rpa_app.dashboard import controls, display, plans, state
from rpa_app.results import recovery, strategies
from rpa_core.analyses.effort import stocked_class

scenario = state.scenario()
display.title("How long will recovery take?")
start, target, source = st.columns(3)
with start:
    controls.setting("recovery.start", apply=controls.set_start, placeholder="about 10% of the target")
with target:
    controls.setting("recovery.target", placeholder="the MVP")
with source:
    controls.setting("recovery.target_from", disabled=scenario.recovery.target is not None)
names = (
    "Trajectories",
    "Strategies",
    "What would it take?",
    "Delay from harm",
    "Stocking and removals",
    "Logistic model",
)
for tab in display.tabs("recovery-tab", *names):
    if tab == "Trajectories":
        display.section(recovery.summary, scenario, state.baseline())
    elif tab == "Strategies":
        display.section(strategies.compared, scenario)
        if scenario.recovery.strategy_rates:
            controls.setting("recovery.use_strategy_rates")
        plans.strategies()
    elif tab == "What would it take?":
        deadline, stocked, _ = st.columns(3)
        with deadline:
            controls.setting("recovery.within_years")
        with stocked:
            controls.choice(
                "Class to stock",
                "Stocked every year, until the deadline.",
                controls.animal_names(),
                "stocked",
                stocked_class(scenario),
                lambda each, name: each.set("recovery.stocked", name),
            )
        display.section(strategies.effort, scenario)
    elif tab == "Delay from harm":
        display.section(strategies.delay, scenario)
    elif tab == "Stocking and removals":
        plans.events()
        display.section(recovery.summary, scenario, scenario.set("realism.events", ()))
    else:
        controls.row("logistic.capacity", "logistic.growth", "logistic.spawning_interval")
        display.section(strategies.logistic, scenario)
