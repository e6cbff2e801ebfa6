"""All at a glance."""

import streamlit as st

from rpa_app.dashboard import display, state
from rpa_app.render.plotly_charts import SMALL
from rpa_app.results import headlines, recovery, risk, sensitivity
from rpa_app.results.blocks import warnings
from rpa_app.results.phrases import held_at
from rpa_core.simulation import rates

scenario, baseline = state.scenario(), state.baseline()
display.title("At a glance")
with display.working():
    rates.current(scenario)  # impossible rates are said once, in place of everything
    # Filled last, so that the browser draws the first chart while the projections run.
    figures = st.container()
    with st.container(key="overview-charts"):
        for column, chart in zip(
            st.columns(3), (sensitivity.group_chart, risk.chart, recovery.chart), strict=True
        ):
            with column, display.working():
                display.chart(chart(scenario, baseline), SMALL, caption=False)
    with figures:
        display.sentence(headlines.summary(scenario), "summary")
        display.headline_figures()
    st.caption(
        f"The MVP comes from a population at {held_at(scenario)} (blue), so vital rates barely move it. "
        "They move everything at current rates (orange). Faint lines and bars are the baseline."
    )
display.blocks(warnings(headlines.cautions(scenario)))
