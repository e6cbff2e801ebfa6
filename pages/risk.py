"""How many adults are enough, and where is this population heading?"""

from rpa_app.dashboard import controls, display, input_tables, state
from rpa_app.findings import drivers, outlook, risk, several, status, target, trend, uncertainty
from rpa_app.findings.blocks import warnings
from rpa_core.support.messages import say

scenario, assessment = state.scenario(), state.assessment()
display.title(say("How many adults are enough?"))
for tab in display.tabs("risk-tab", say("Target"), say("Outlook and status"), say("What drives it")):
    if tab == say("Target"):
        display.section(target.summary, assessment, state.baseline_assessment())
        display.blocks(warnings(scenario.cautions))
        for _ in display.fold(say("How the MVP is chosen"), "fold-mvp"):
            controls.row("risk.accepted", "risk.floor", "risk.logistic_fit")
            controls.precision("risk:")
        for _ in display.fold(
            say("Targets under other catastrophes, thresholds and horizons"), "fold-targets"
        ):
            display.section(risk.by_catastrophe, assessment)
            display.section(drivers.targets, assessment)
    elif tab == say("Outlook and status"):
        are_several = several.are_several(assessment)
        for _ in display.fold(say("Several populations"), "fold-populations", is_open=are_several):
            input_tables.populations()
        display.section(outlook.over_time, assessment)
        if trend.has_counts(assessment):
            display.section(trend.counts_alone, assessment)
        if are_several:
            display.section(several.summary, assessment)
        display.section(status.summary, assessment)
    else:
        for _ in display.fold(say("Give ranges, to find what to measure next"), "fold-ranges"):
            input_tables.ranges()
        if assessment.inputs.ranges:
            display.section(uncertainty.summary, assessment)
        display.section(drivers.drivers, assessment)
        for _ in display.fold(say("The MVP by catastrophe chance and threshold"), "fold-map"):
            display.section(drivers.mvp_map, assessment)
        for _ in display.fold(say("The MVP against variability"), "fold-variability"):
            controls.choice(
                say("Vary the SD of"),
                say("Its mean is calibrated again at each step."),
                controls.rate_names(),
                "swept",
                assessment.inputs.swept,
                lambda scenario, name: scenario.set("variation.swept", name),
            )
            display.section(drivers.variability, assessment)
