"""One chart at a time, with the sentence that it supports and the few controls that move it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import takewhile

from rpa_app.dashboard import controls, display, option_editor, plans, state, ui
from rpa_app.findings import drivers, habitat, harm, options, project, recovery, sensitivity, target
from rpa_app.findings.blocks import Block, Chart, Text, lead
from rpa_app.render.plotly_charts import Look
from rpa_core.assessment import Assessment
from rpa_core.support.messages import say

_PLACE = "slide:"


@dataclass(frozen=True)
class Slide:
    build: Callable[[Assessment, Assessment], Sequence[Block]]
    controls: Sequence[Callable[[], None]]


def _one_group() -> None:
    names = [name for name, _ in state.inputs().cycle.groups]
    controls.change(
        ui.selectbox(say("Rates to change"), names, key=f"{_PLACE}group"), place=_PLACE, title=say("Change")
    )


def _setting(path: str) -> Callable[[], None]:
    return partial(controls.setting, path, _PLACE)


_GROWTH, _CHANCE, _START = (
    partial(control, _PLACE)
    for control in (controls.baseline_growth, controls.catastrophe_chance, controls.starting_adults)
)
_THRESHOLD = _setting("risk.threshold")
_HORIZON = _setting("risk.years")
_NO_OPTIONS = lead(say("There are no options yet. Add them under Options and report."))
SLIDES = {
    say("Elasticities"): Slide(sensitivity.by_group, [_GROWTH, _one_group]),
    say("Allowable harm"): Slide(harm.summary, [_GROWTH, _one_group]),
    say("Extinction risk"): Slide(
        target.summary, [_CHANCE, partial(controls.severity, _PLACE), _THRESHOLD, _HORIZON]
    ),
    say("Assumptions"): Slide(lambda assessment, _: drivers.drivers(assessment), [_CHANCE, _THRESHOLD]),
    say("Habitat"): Slide(habitat.summary, [_CHANCE, _THRESHOLD, _setting("habitat.available_ha")]),
    say("Recovery"): Slide(recovery.summary, [_GROWTH, _START, _one_group, _CHANCE]),
    say("Options"): Slide(
        lambda *_: options.summary(option_editor.compared()) or [_NO_OPTIONS], [_GROWTH, _START, _CHANCE]
    ),
    say("Project"): Slide(
        lambda assessment, _: project.summary(assessment), [_START, plans.project_in_brief]
    ),
}


def draw(name: str, look: Look) -> None:
    """A slide's finding and first chart, which fill the screen; then its remarks and warnings."""
    with display.working():
        blocks = SLIDES[name].build(state.assessment(), state.baseline_assessment())
        texts = [block for block in blocks if isinstance(block, Text)]
        opening = list(takewhile(lambda block: isinstance(block, Text), blocks))
        display.blocks([text for text in texts if text in opening and text.style == "lead"])
        for chart in [block for block in blocks if isinstance(block, Chart)][:1]:
            display.chart(chart, look, caption=not texts, finding=display.finding_in(blocks))
        display.blocks(
            [text for text in texts if text.style == "warning" or (text in opening and text.style != "lead")]
        )
