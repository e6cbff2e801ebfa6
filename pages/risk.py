"""How many adults are enough, and where is this population heading?"""

from rpa_app.dashboard import controls, display, doubts, state
from rpa_app.results import drivers, outlook, risk, several, target, uncertainty
from rpa_app.results.blocks import warnings
from rpa_core.analyses.target_sweeps import swept_rates
from rpa_core.analyses.uncertainty import uncertain_inputs

scenario = state.scenario()
display.title("How many adults are enough?")
for tab in display.tabs("risk-tab", "Target", "Outlook and status", "What drives it"):
    if tab == "Target":
        display.section(target.summary, scenario, state.baseline())
        display.blocks(warnings(scenario.cautions))
        for _ in display.fold("How the MVP is chosen", "fold-mvp"):
            controls.row("risk.accepted", "risk.floor", "risk.logistic_fit")
            controls.precision("risk:")
        for _ in display.fold("Drag the catastrophe chance", "fold-drag"):
            display.section(lambda: [risk.draggable(scenario)])
        for _ in display.fold("Targets under other catastrophes, thresholds and horizons", "fold-targets"):
            display.section(risk.by_catastrophe, scenario)
            display.section(drivers.targets, scenario)
    elif tab == "Outlook and status":
        are_several = several.are_several(scenario)
        for _ in display.fold("Several populations", "fold-populations", is_open=are_several):
            doubts.populations()
        if are_several:
            display.section(several.summary, scenario)
        display.section(outlook.over_time, scenario)
        display.section(outlook.status, scenario)
    else:
        for _ in display.fold("Give ranges, to find what to measure next", "fold-ranges"):
            doubts.ranges()
        if uncertain_inputs(scenario):
            display.section(uncertainty.summary, scenario)
        display.section(drivers.drivers, scenario)
        for _ in display.fold("The MVP by catastrophe chance and threshold", "fold-map"):
            display.section(drivers.mvp_map, scenario)
        for _ in display.fold("The MVP against variability", "fold-variability"):
            controls.choice(
                "Vary the SD of",
                "Its mean is calibrated again at each step.",
                controls.rate_names(),
                "swept",
                swept_rates(scenario),
                lambda each, name: each.set("variation.swept", name),
            )
            display.section(drivers.variability, scenario)
