"""How many adults are enough?"""

from rpa_app.dashboard import controls, display, state
from rpa_app.results import assumptions, risk, risk_by_year
from rpa_app.results.blocks import warnings
from rpa_core.analyses.target_sweeps import swept_rates

scenario = state.scenario()
display.title("How many adults are enough?")
names = (
    "MVP",
    "Drag the curve",
    "Risk over time",
    "What drives the MVP",
    "Variability",
    "Table of targets",
    "Status",
)
for tab in display.tabs("risk-tab", *names):
    if tab == "MVP":
        display.blocks(warnings(scenario.cautions))
        display.section(risk.summary, scenario, state.baseline())
        for _ in display.fold("How the MVP is chosen", "fold-mvp"):
            controls.row("risk.accepted", "risk.floor", "risk.logistic_fit")
            controls.precision("risk:")
        display.section(risk.by_catastrophe, scenario)
    elif tab == "Drag the curve":
        display.section(lambda: [risk.draggable(scenario)])
    elif tab == "Risk over time":
        display.section(risk_by_year.over_time, scenario)
    elif tab == "What drives the MVP":
        display.section(assumptions.drivers, scenario)
        display.section(assumptions.mvp_map, scenario)
    elif tab == "Variability":
        controls.choice(
            "Vary the SD of",
            "Its mean is calibrated again at each step.",
            controls.rate_names(),
            "swept",
            swept_rates(scenario),
            lambda each, name: each.set("variation.swept", name),
        )
        display.section(assumptions.variability, scenario)
    elif tab == "Table of targets":
        display.section(assumptions.targets, scenario)
    else:
        display.section(assumptions.status, scenario)
