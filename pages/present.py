"""For a projector: large type, thick lines, and one chart at a time."""

import streamlit as st

from rpa_app.dashboard import display, sharing, sidebar, slides, ui
from rpa_app.render.plotly_charts import PROJECTOR
from rpa_core.support.messages import say

display.style("projector.css")
with st.container(horizontal=True, vertical_alignment="center"):
    name = ui.segmented_control(
        say("Chart"),
        list(slides.SLIDES),
        default=say("Extinction risk"),
        required=True,
        key="slide",
        label_visibility="collapsed",
        persist_state="session",
    )
    with ui.popover(say("QR code")):
        sharing.qr_code()
chart, side = st.columns([3.3, 1], gap="medium")
with side:
    display.title()
    for control in slides.SLIDES[name].controls:
        control()
    sidebar.reset_buttons()
with chart:
    slides.draw(name, PROJECTOR)
