"""What is the model?"""

import streamlit as st

from rpa_app.dashboard import builders, counts_form, display, input_tables, model_editor, state
from rpa_app.findings import model
from rpa_core.support.messages import say

scenario, assessment = state.scenario(), state.assessment()
display.title(say("What is the model?"))
for tab in display.tabs("life-cycle-tab", say("Model"), say("Edit rates"), say("Fit to data")):
    if tab == say("Model"):
        display.section(model.summary, assessment)
        display.section(model.about, assessment)
        for column, build in zip(st.columns(2), (model.structure, model.matrix), strict=True):
            with column:
                display.section(build, assessment)
    elif tab == say("Edit rates"):
        model_editor.draw()
        for _ in display.fold(say("Try a change to one rate, or to its variability"), "fold-rates"):
            model_editor.single_rates()
            with display.working():
                draw_the_rest = display.headline_figures()
                draw_the_rest()
            display.section(model.rate_table, assessment)
    else:
        for _ in display.fold(say("Survey counts: the trend"), "fold-counts", is_open=True):
            counts_form.draw()
        for _ in display.fold(
            say("Ranges: what is uncertain"), "fold-ranges", is_open=bool(scenario.uncertain)
        ):
            input_tables.ranges()
        for _ in display.fold(say("Aged fish: growth and mortality"), "fold-fish"):
            builders.from_life_history(with_fish=True)
        for _ in display.fold(say("Body size: the fastest growth"), "fold-size"):
            builders.from_body_size()
        for _ in display.fold(say("Ages at maturity and death: a stage model"), "fold-stages"):
            builders.from_ranges()
