"""One chart at a time, with the sentence that it supports and the few controls that move it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import takewhile

import streamlit as st

from rpa_app.dashboard import controls, display, state
from rpa_app.findings import drivers, habitat, harm, recovery, sensitivity, strategies, target
from rpa_app.findings.blocks import Block, Chart, Text
from rpa_app.render.plotly_charts import Look
from rpa_core.assessment import Assessment

_PLACE = "slide:"


@dataclass(frozen=True)
class Slide:
    build: Callable[[Assessment, Assessment], Sequence[Block]]
    controls: Sequence[Callable[[], None]]


def _one_group() -> None:
    names = [name for name, _ in state.inputs().cycle.groups]
    controls.change(
        st.selectbox("Rates to change", names, key=f"{_PLACE}group"), place=_PLACE, title="Change"
    )


def _setting(path: str) -> Callable[[], None]:
    return partial(controls.setting, path, _PLACE)


_GROWTH, _CHANCE, _START = (
    partial(each, _PLACE)
    for each in (controls.baseline_growth, controls.catastrophe_chance, controls.starting_adults)
)
_THRESHOLD = _setting("risk.threshold")
_HORIZON = _setting("risk.years")
SLIDES = {
    "Elasticities": Slide(sensitivity.by_group, [_GROWTH, _one_group]),
    "Allowable harm": Slide(harm.summary, [_GROWTH, _one_group]),
    "Extinction risk": Slide(
        target.summary, [_CHANCE, partial(controls.severity, _PLACE), _THRESHOLD, _HORIZON]
    ),
    "Assumptions": Slide(lambda each, _: drivers.drivers(each), [_CHANCE, _THRESHOLD]),
    "Habitat": Slide(habitat.summary, [_CHANCE, _THRESHOLD, _setting("habitat.available_ha")]),
    "Recovery": Slide(recovery.summary, [_GROWTH, _START, _one_group, _CHANCE]),
    "Strategies": Slide(lambda each, _: strategies.compared(each), [_GROWTH, _START]),
}


def draw(name: str, look: Look) -> None:
    """A slide's finding and first chart, which fill the screen; then its remarks and warnings."""
    with display.working():
        blocks = SLIDES[name].build(state.assessment(), state.baseline_assessment())
        texts = [block for block in blocks if isinstance(block, Text)]
        opening = list(takewhile(lambda block: isinstance(block, Text), blocks))
        display.blocks([text for text in texts if text in opening and text.style == "lead"])
        for chart in [block for block in blocks if isinstance(block, Chart)][:1]:
            display.chart(chart, look, caption=not texts)
        display.blocks(
            [text for text in texts if text.style == "warning" or (text in opening and text.style != "lead")]
        )
