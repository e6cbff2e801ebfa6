"""A short guided exercise for each bundled species. Each step is a scenario, a chart and a question."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from rpa_app.dashboard.bundled import bundled
from rpa_app.dashboard.scenario_edits import holding_start
from rpa_core.scenario.scenario import Scenario


@dataclass(frozen=True)
class Step:
    title: str
    question: str
    lesson: str
    slide: str
    scenario: Scenario


@cache
def exercise(case: str) -> tuple[Step, ...]:
    steps = []
    for step in tomllib.loads((files(__package__) / "exercises.toml").read_text(encoding="utf-8"))[case]:
        scenario = bundled(case)
        for path, value in step.get("set", {}).items():
            scenario = scenario.set(path, value)
        scenario = holding_start(bundled(case), scenario, bundled(case))
        steps.append(Step(step["title"], step["question"], step["lesson"], step["slide"], scenario))
    return tuple(steps)
