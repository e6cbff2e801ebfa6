"""All at a glance."""

import streamlit as st

from rpa_app.dashboard import display, sharing, state
from rpa_app.render.plotly_charts import SMALL
from rpa_app.results import headlines, project, recovery, risk, sensitivity, several, uncertainty
from rpa_app.results.phrases import what_if_warning
from rpa_core.analyses.uncertainty import uncertain_inputs
from rpa_core.simulation import rates

scenario, baseline = state.scenario(), state.baseline()
with st.container(horizontal=True, vertical_alignment="center"):
    display.title("At a glance")
    sharing.report_button("Advice in Word", ".docx")
with display.working():
    rates.current(scenario)  # impossible rates are said once, in place of everything
    # Filled last, so that the browser draws the first chart while the projections run.
    figures = st.container(key="overview-figures")
    with st.container(key="overview-charts"):
        for column, chart in zip(
            st.columns(3), (sensitivity.group_chart, risk.chart, recovery.chart), strict=True
        ):
            with column, display.working():
                display.chart(chart(scenario, baseline), SMALL, caption=False)
    with figures:
        outlook, *target = headlines.summary(scenario)
        display.sentence(outlook, "outlook")
        display.sentence(" ".join(target), "summary")
        display.headline_figures()
    ranges = st.container()
    display.blocks([*what_if_warning(scenario), *headlines.cautions(scenario)])
    with ranges, display.working():
        if scenario.populations:
            display.sentence(several.headline(scenario), "summary")
        if scenario.harm.project.amount:
            display.sentence(project.in_brief(scenario), "summary")
        if uncertain_inputs(scenario):
            display.sentence(f"{uncertainty.headline(scenario)} {uncertainty.priority(scenario)}", "summary")
