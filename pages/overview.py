"""All at a glance."""

import streamlit as st

from rpa_app.dashboard import display, sharing, state
from rpa_app.findings import headlines, project, recovery, risk, sensitivity, uncertainty
from rpa_app.findings.phrases import what_if_warning
from rpa_app.render.plotly_charts import SMALL
from rpa_core.support.messages import joined, say

assessment, baseline = state.assessment(), state.baseline_assessment()
with st.container(horizontal=True, vertical_alignment="center"):
    display.title(say("At a glance"))
    sharing.report_button(say("Advice in Word"), ".docx")
with display.working():
    _ = assessment.current_rates  # impossible rates are said once, in place of everything
    # Filled last, so that the browser draws the first chart while the projections run.
    figures = st.container(key="overview-figures")
    with st.container(key="overview-charts"):
        for column, chart in zip(
            st.columns(3), (sensitivity.group_chart, risk.chart, recovery.chart), strict=True
        ):
            with column, display.working():
                display.chart(chart(assessment, baseline), SMALL, caption=False)
    with figures:
        outlook, reasons = headlines.summary(assessment)
        display.sentence(outlook, "outlook")
        display.sentence(reasons, "summary")
        draw_what_it_can_bear = display.headline_figures()
    slower = st.container()
    display.blocks([*what_if_warning(assessment), *headlines.cautions(assessment)])
    draw_what_it_can_bear()
    with slower, display.working():
        if assessment.inputs.harm.project.amount:
            told = [*project.effects(assessment), *project.verdict(assessment)]
            display.sentence(joined(each.text for each in told), "summary")
        if assessment.inputs.ranges:
            display.sentence(
                joined([uncertainty.headline(assessment), uncertainty.priority(assessment)]), "summary"
            )
