"""What is the model? And how to bring your own."""

import streamlit as st

from rpa_app.dashboard import builders, controls, display, model_editor, state, uploads
from rpa_app.results import model
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.allometry import growth_estimates
from rpa_core.simulation.populations import generation_years


def use_estimate(scenario: Scenario) -> Scenario:
    rate = growth_estimates(scenario.species, generation_years(scenario)).balanced
    calibration = "long-run" if scenario.growth.calibration == "none" else scenario.growth.calibration
    source = "Derived: the geometric mean of the designation rate, 1 and λmax."
    return scenario.replace(growth={"rate": round(rate, 6), "source": source, "calibration": calibration})


scenario = state.scenario()
display.title("What is the model?")
names = (
    "Model",
    "Rates and variability",
    "Edit the table",
    "Your own data",
    "Build from life history",
    "Growth estimates",
    "Stages from ranges",
)
for tab in display.tabs("life-cycle-tab", *names):
    if tab == "Model":
        display.section(model.summary, scenario)
        display.section(model.about, scenario)
        if not rates.as_given(scenario).varies:
            st.button(
                "Give every rate a CV of 0.1",
                on_click=state.edit,
                args=(lambda each: each.set("variation.default_cv", 0.1),),
            )
        for column, build in zip(st.columns(2), (model.structure, model.matrix), strict=True):
            with column:
                display.section(build, scenario)
    elif tab == "Rates and variability":
        cycle, (which, mean, spread) = rates.as_given(scenario), st.columns(3)
        labels = {rate.key: rate.label for rate in cycle.rates}
        key = which.selectbox("One vital rate", list(labels), format_func=labels.__getitem__)
        with mean:
            controls.change(key, place="rate:", title="Change in its mean")
        with spread:
            if cycle.rates[cycle.members(key)[0]].cv or any(
                each.rates in (key, "all") for each in scenario.variation.changes
            ):
                controls.change(key, "variation.changes", title="Change in its SD", reach=100)
            else:
                st.caption("This rate is constant. A default CV gives it variation.")
        _, every, default = st.columns(3)
        with every:
            if cycle.varies or scenario.variation.changes:
                controls.change("all", "variation.changes", title="Change in every rate's SD", reach=100)
        with default:
            if scenario.variation.default_cv or not all(
                rate.cv for rate in cycle.rates if rate.kind != "transition"
            ):
                controls.setting("variation.default_cv")
        with display.working():
            display.headline_figures()
        display.section(model.rate_table, scenario)
    elif tab == "Edit the table":
        model_editor.draw()
    elif tab == "Your own data":
        uploads.draw()
    elif tab == "Build from life history":
        builders.from_life_history()
    elif tab == "Growth estimates":
        controls.row("species.max_growth", "species.weight_g", "species.weight_equation")
        controls.row("species.status", "species.decline_window", width=3)
        if scenario.species.max_growth and scenario.species.weight_g:
            st.caption("The stated λmax is used. Clear it to estimate from weight.")
        with display.working():
            display.blocks(model.growth_from_size(scenario))
            st.button("Use Λ as the baseline growth rate", on_click=state.edit, args=(use_estimate,))
    else:
        builders.from_ranges()
