"""Which option sets which setting, so that a message can name it as the command line does."""

from collections.abc import Sequence
from dataclasses import replace

from rpa_app.findings.blocks import Block, Text

# Option → setting. Bounds and help come from the setting itself.
VALUES = {
    "catastrophe": "risk.catastrophe",
    "past-catastrophe": "risk.past_catastrophe",
    "rebounds": "growth.rebounds",
    "goal": "recovery.goal",
    "generation-time": "risk.generation_time",
    "threshold": "risk.threshold",
    "years": "risk.years",
    "risk": "risk.accepted",
    "calibrate": "growth.calibration",
    "growth": "growth.rate",
    "target": "recovery.target",
    "replicates": "simulation.replicates",
    "seed": "simulation.seed",
    "correlation": "variation.correlation",
    "default-cv": "variation.default_cv",
    "mortality-cv": "variation.mortality_cv",
    "first-year-mortality-cv": "variation.first_year_mortality_cv",
    "max-growth": "species.max_growth",
    "weight": "species.weight_g",
    "capacity": "realism.capacity",
    "allee": "realism.allee",
    "area": "habitat.available_ha",
    "recover-in": "recovery.within_years",
    "subpopulations": "risk.subpopulations",
    "struck": "risk.struck",
    "killed": "harm.killed",
}
SWITCHES = {
    "demographic": "realism.demographic",
    "logistic-fit": "risk.logistic_fit",
    "habitat-limit": "habitat.limit",
}
# Options with a syntax of their own, and the settings that begin so.
_PARSED = {
    "method": "method",
    "counts": "counts",
    "uncertain": "uncertain",
    "die-off": "risk.die_off",
    "start": "recovery.start",
    "adults": "model.adults",
    "change": "changes",
    "harm": "harm.budget",
    "project": "harm.project",
}


def with_option(message: str, setting: str) -> str:
    """The message, then how to give its setting here."""
    if not setting:
        return message
    if setting == "growth.observed":
        return f"{message} (--trend, or --counts)"
    if setting == "model.census":
        return f"{message} (--census before|after, or {setting} in a scenario file)"
    if setting == "model.births":
        return f"{message} (--set model.births=[[ROW,COLUMN],…], or {setting} in a scenario file)"
    if setting.startswith("read."):
        return f"{message} (--{setting.removeprefix('read.').replace('_', '-')})"
    for option, path in (VALUES | SWITCHES | _PARSED).items():
        if f"{setting}.".startswith(f"{path}."):
            return f"{message} (--{option}, or {path} in a scenario file)"
    return f"{message} ({setting})"


def with_options(blocks: Sequence[Block]) -> list[Block]:
    return [
        replace(block, text=with_option(block.text, block.setting)) if isinstance(block, Text) else block
        for block in blocks
    ]
