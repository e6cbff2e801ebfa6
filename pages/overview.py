"""All at a glance."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from rpa_app.dashboard import display, report_maker, state, turns, ui
from rpa_app.dashboard.bundled import EXAMPLE, species_of
from rpa_app.findings import headlines, outlook, project, recovery, risk, sensitivity, uncertainty
from rpa_app.findings.blocks import Chart
from rpa_app.findings.phrases import what_if_warning
from rpa_app.render.plotly_charts import SMALL
from rpa_core.assessment import Assessment
from rpa_core.support.budget import OverBudget
from rpa_core.support.messages import joined, say

CHARTS: list[tuple[Callable[[Assessment, Assessment], Chart], Callable[[Assessment], str]]] = [
    (sensitivity.group_chart, lambda assessment: display.finding_in(sensitivity.by_group(assessment))),
    (risk.chart, outlook.headline),
    (partial(recovery.chart, with_lifted=False), recovery.headline),
]
assessment, baseline = state.assessment(), state.baseline_assessment()
with st.container(horizontal=True, vertical_alignment="center"):
    display.title(say("At a glance"))
    report_maker.button(say("Advice in Word"), ".docx")
if species_of(state.baseline()) == EXAMPLE:
    with st.container(horizontal=True, vertical_alignment="center", key="welcome"):
        ui.caption(
            say(
                "rpa turns a species' life history into its extinction risk, recovery target and allowable "
                "harm. This example is invented: move a slider, or bring your own."
            )
        )
        display.link("new", say("New species"))
        display.link("guide", say("Guide"))
with display.working():
    _ = assessment.current_rates  # impossible rates are said once, in place of everything
    # Filled last, so that the browser draws the first chart while the projections run.
    figures = st.container(key="overview-figures")
    with st.container(key="overview-charts"):
        for column, (chart, finding) in zip(st.columns(3), CHARTS, strict=True):
            with column, display.working():
                display.chart(chart(assessment, baseline), SMALL, caption=False, finding=finding(assessment))
    with figures:
        answer, reasons = headlines.summary(assessment)
        display.sentence(answer, "outlook")
        display.sentence(reasons, "summary")
        draw_what_it_can_bear = display.headline_figures()
    verdict, ranges = st.container(), st.container()
    display.blocks([*what_if_warning(assessment), *headlines.cautions(assessment)])
    if assessment.inputs.ranges:  # first, since it qualifies the headline
        turns.SERVER.end_first_turn()
        with ranges, display.working():
            display.sentence(uncertainty.average_risk(assessment), "summary")
    draw_what_it_can_bear()
    if assessment.inputs.harm.project.amount:
        with verdict, display.working():
            findings = [*project.effects(assessment), *project.verdict(assessment)]
            display.sentence(joined(block.text for block in findings), "summary")
    if assessment.inputs.ranges:
        with ranges, display.working():
            try:
                display.sentence(uncertainty.target_spread(assessment), "summary")
                display.sentence(uncertainty.priority(assessment), "summary")
            except OverBudget:  # its own page has the offer
                display.link("risk", say("What the ranges mean for the target, and what to measure next"))
