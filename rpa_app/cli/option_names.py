"""Which option sets which setting, so that a message can name it as the command line does."""

from collections.abc import Sequence
from dataclasses import replace

from rpa_app.findings.blocks import Block, Text
from rpa_core.support.messages import joined, say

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
    "census before|after": "model.census",
    "set model.births=[[ROW,COLUMN],…]": "model.births",
    "change": "changes",
    "harm": "harm.budget",
    "project": "harm.project",
}


def as_sentence(label: str) -> str:
    """A label with a full stop, unless it is a question."""
    return label if label.endswith("?") else f"{label}."


def _how_to_give(setting: str) -> str:
    if setting == "growth.observed":
        return say("({one}, or {other})", one="--trend", other="--counts")
    if setting.startswith("read."):
        return f"(--{setting.removeprefix('read.').replace('_', '-')})"
    for option, path in (VALUES | SWITCHES | _PARSED).items():
        if f"{setting}.".startswith(f"{path}."):
            return say("({flag}, or {key} in a scenario file)", flag="--" + option, key=path)
    return f"({setting})"


def with_flag_hint(message: str, setting: str) -> str:
    """The message, then how to give its setting here."""
    return joined([message, _how_to_give(setting)]) if setting else message


def with_flag_hints(blocks: Sequence[Block]) -> list[Block]:
    return [
        replace(block, text=with_flag_hint(block.text, block.setting)) if isinstance(block, Text) else block
        for block in blocks
    ]
