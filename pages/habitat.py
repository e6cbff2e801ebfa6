"""How much area, and what if there is less?"""

from rpa_app.dashboard import controls, display, plans, state, ui
from rpa_app.findings import habitat
from rpa_core.support.messages import say

scenario, assessment = state.scenario(), state.assessment()
display.title(say("How much habitat, and what if there is less?"))
observed = assessment.inputs.habitat.water == "observed"
controls.row(
    "habitat.available_ha", "habitat.water", *(["habitat.density"] if observed else []), "habitat.rule"
)
if not scenario.model.has_lengths:
    with ui.expander(
        say("For a fish, the length of each class can stand in for an observed density"),
        expanded=not observed,
    ):
        plans.lengths()
for tab in display.tabs("habitat-tab", say("Area needed"), say("With less")):
    if tab == say("Area needed"):
        display.section(habitat.summary, assessment, state.baseline_assessment())
        if scenario.model.has_lengths:
            for _ in display.fold(say("Edit the lengths"), "fold-lengths"):
                plans.lengths()
    else:
        display.section(habitat.limit, assessment)
        if assessment.inputs.hectares or scenario.habitat.limit:
            controls.setting("habitat.limit")
        for _ in display.fold(say("Risk against area"), "fold-areas"):
            display.section(habitat.by_area, assessment)
        for _ in display.fold(
            say("Losing one kind of habitat"), "fold-loss", is_open=bool(scenario.habitat.units)
        ):
            plans.habitat_units()
            controls.setting("habitat.saturation")
            display.section(habitat.loss, assessment)
