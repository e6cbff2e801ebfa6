"""Drawing results on a page."""

import base64
import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from importlib.resources import files
from itertools import groupby
from typing import Literal, ParamSpec

import numpy as np
import streamlit as st
from plotly import graph_objects

from rpa_app import HOME
from rpa_app.dashboard import offers, state, turns, ui
from rpa_app.findings.blocks import Block, Chart, Table, Text
from rpa_app.findings.chart_parts import of_baseline
from rpa_app.findings.headlines import FIGURES, HARM, Figure
from rpa_app.findings.phrases import settings_line
from rpa_app.render.csv_files import csv_bytes
from rpa_app.render.html_tables import STYLE, as_html, table_html
from rpa_app.render.languages import shown
from rpa_app.render.plotly_charts import CONFIG, INKS, PAGE, Look, Spec, figure, legend_html
from rpa_core.support import budget, progress
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.messages import joined, say

_P = ParamSpec("_P")
_ICONS = {"error": ":material/error:", "info": ":material/info:", "success": ":material/check:"}
_MOST_ROWS = 1_000
_PATIENCE = 0.5  # seconds before a progress bar appears
_BETWEEN_BARS = 1.5  # any quicker, and a browser that is still loading the page never gets to draw it


_PLACES = {
    "model.census": say("Life cycle → Edit rates"),
    "model.births": say("Life cycle → Edit rates"),
    "model.adults": say("Life cycle → Edit rates"),
    "recovery.start": say("the sidebar"),
    "growth.observed": say("the sidebar"),
    "growth.rebounds": say("the sidebar"),
    "harm.killed": say("Sensitivity and harm → A project"),
    "species.max_growth": say("Life cycle → Fit to data"),
    "recovery.target": say("the Recovery page"),
}


def _with_place(sentence: str, setting: str) -> str:
    """The sentence, then where its setting is."""
    return joined([sentence, say("Go to {place}.", place=_PLACES[setting]) if setting in _PLACES else ""])


def file_name(title: str, ending: str) -> str:
    return (re.sub(r"\W+", "-", shown(title).lower()).strip("-")[:60] or "rpa") + ending


@cache
def _css(name: str) -> str:
    return STYLE + (files(__package__) / name).read_text(encoding="utf-8")


def style(name: str = "style.css", more: str = "") -> None:
    st.html(f"<style>{_css(name)}{more}</style>")


def messages() -> None:
    visit = state.visit()
    with st.container() if visit.broken_link or visit.link_error else st.empty():
        if visit.broken_link:
            instead = say(
                "What you see instead is {name}, not the link's scenario.", name=visit.scenario.name
            )
            ui.error(joined([visit.broken_link, instead]))
        if visit.link_error:
            ui.warning(visit.link_error)
    for kind, sentence in visit.messages:  # a toast is seen wherever the page is scrolled to
        ui.toast(sentence, icon=_ICONS[kind], duration=15)
    visit.messages.clear()


def title(question: str = "", name: str = "") -> None:
    """The species, unless another name is given, and the question that the page answers."""
    asked = f" <span>· {as_html(question)}</span>" if question else ""
    st.html(f'<h1 class="rpa-title">{as_html(name or state.scenario().name)}{asked}</h1>')


def sentence(text: str, kind: str = "lead") -> None:
    st.html(f'<p class="rpa-{kind}">{as_html(text)}</p>')


def tabs(key: str, *names: str) -> Iterator[str]:
    """Tabs of which only the open one is computed. Yields its name, from inside it."""
    labels = [shown(name) for name in names]
    if st.session_state.get(ui.SWITCHED):
        st.session_state[key] = labels[st.session_state.get(f"place-{key}", 0)]
    for place, (name, tab) in enumerate(zip(names, st.tabs(labels, key=key, on_change="rerun"), strict=True)):
        if tab.open:
            st.session_state[f"place-{key}"] = place
            with tab:
                yield name


def fold(label: str, key: str, is_open: bool = False) -> Iterator[None]:
    """An expander whose contents are computed only while it is open. Yields once, from inside it, if so."""
    # Opened through its state: a change to `expanded` would rebuild it, and lose what is being typed in it.
    if is_open and (key not in st.session_state or st.session_state.get(f"opened-{key}") is False):
        st.session_state[key] = True
    st.session_state[f"opened-{key}"] = is_open
    expander = ui.expander(label, key=key, on_change="rerun")
    if expander.open:
        with expander:
            yield


@contextmanager
def working(is_small: bool = False, place: str = "page") -> Iterator[None]:
    """Show progress if the work inside is slow; or in place of its result, a fault or an offer."""
    bar = st.empty()
    next_bar, last_check = time.monotonic() + _PATIENCE, 0.0
    drawn = False

    def show_progress(done: float, doing: str) -> None:
        nonlocal next_bar, drawn, last_check
        if time.monotonic() < last_check + 0.005:
            return
        # Touching the session is Streamlit's chance to stop work that nobody wants any more.
        turns.SERVER.give_way(may_stop=state.visit)
        state.visit()
        if (last_check := time.monotonic()) > next_bar:
            bar.progress(
                min(done, 1.0), ui.escaped(joined([(not is_small and doing) or say("Working"), "…"], ""))
            )
            next_bar, drawn = last_check + _BETWEEN_BARS, True

    try:
        with progress.watching(show_progress), budget.allowing(offers.budget_of(place)):
            yield
    except budget.OverBudget as over:
        with bar.container():  # so that the progress bar replaces the offer once it is accepted
            offers.offer(over.seconds, place)
        return
    except InputError as error:
        (ui.info if isinstance(error, NotAvailable) else ui.warning)(
            _with_place(error.message, error.setting)
        )
    if drawn:
        bar.empty()


def link(page: str, label: str) -> None:
    ui.page_link(HOME / "pages" / f"{page}.py", label=label, icon=":material/arrow_forward:")


def _downloads(drawn: Chart) -> None:
    """Drawn only while open, since every button adds to each redraw."""
    menu = ui.popover(
        say("Save"), type="tertiary", icon=":material/download:", key=f"save-{drawn.title}", on_change="rerun"
    )
    if not menu.open:
        return
    from rpa_app.render.pictures import slide  # Matplotlib is slow to import, and seldom needed

    name, settings = state.scenario().name, settings_line(state.assessment())
    kinds: dict[str, tuple[str, str, Callable[[], bytes]]] = {
        "png": (say("Picture for a slide (PNG)"), "image/png", partial(slide, drawn, name, settings, "png")),
        "svg": (say("Picture to edit (SVG)"), "image/svg+xml", partial(slide, drawn, name, settings, "svg")),
        "csv": (say("Its data (CSV)"), "text/csv", lambda: csv_bytes(drawn.data())),
    }
    with menu:
        for kind, (label, mime, make) in kinds.items():
            file = file_name(joined([shown(name)[:25], drawn.title]), f".{kind}")
            ui.download_button(label, make, file, mime, key=f"{kind}-{drawn.title}", on_click="ignore")


class _Ready(graph_objects.Figure):  # type: ignore[misc]
    """Plotly's own checks and copies cost more than the rest of a redraw. The tests validate every chart."""

    def __init__(self, spec: Spec) -> None:
        object.__setattr__(self, "spec", spec)

    def to_dict(self) -> Spec:
        def packed(value: object) -> object:
            if not isinstance(value, np.ndarray):
                return value
            return {"dtype": "f4", "bdata": base64.b64encode(value.astype("<f4").tobytes()).decode()}

        traces = [{name: packed(value) for name, value in trace.items()} for trace in self.spec["data"]]
        return {"data": traces, "layout": self.spec["layout"] | {"template": {"layout": {}}}}


def finding_in(findings: Iterable[Block]) -> str:
    return joined(block.text for block in findings if isinstance(block, Text) and block.style == "lead")


def chart(drawn: Chart, look: Look = PAGE, caption: bool = True, finding: str = "") -> None:
    """`finding` is what it shows, for those who cannot see it."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(f'<h2 class="rpa-chart">{as_html(drawn.title)}</h2>')
        _downloads(drawn)
    look = replace(look, ink=INKS[st.context.theme.type or "light"])
    if "Mobi" in st.context.headers.get("User-Agent", ""):  # the server is not told the screen's width
        look = look.on_a_phone()
    if look.compact:
        st.html(legend_html(drawn))
    st.plotly_chart(
        _Ready(figure(drawn, look)),
        height="stretch" if look.fills else "content",
        config=CONFIG | {"displayModeBar": False},
        key=f"chart-{drawn.title}",
        alt=shown(joined([joined([drawn.title, "."], ""), finding, drawn.caption])),
    )
    if caption:
        ui.caption(drawn.caption)


def blocks(findings: Sequence[Block]) -> None:
    for is_warning, run in groupby(
        findings, lambda block: isinstance(block, Text) and block.style == "warning"
    ):
        if is_warning:  # in one box, since a wall of boxes goes unread
            sentences = [_with_place(block.text, block.setting) for block in run if isinstance(block, Text)]
            ui.warning(ui.paragraphs(sentences))
        else:
            _other_blocks(run, finding_in(findings))


def _other_blocks(findings: Iterable[Block], finding: str) -> None:
    for block in findings:
        if isinstance(block, Chart):
            chart(block, finding=finding)
        elif isinstance(block, Table):
            st.html(table_html(block, most_rows=_MOST_ROWS))
        elif block.style == "lead":
            sentence(block.text)
        else:
            (ui.caption if block.style == "note" else ui.markdown)(_with_place(block.text, block.setting))


def section(build: Callable[_P, Sequence[Block]], *args: _P.args, **kwargs: _P.kwargs) -> None:
    """Compute a result and draw it, in one box, so that the controls after it keep their place and focus."""
    with st.container(), working():
        blocks(build(*args, **kwargs))


def _tile(headline: Figure) -> None:
    """With its difference from the baseline."""
    assessment = state.assessment()
    now = headline.of(assessment)
    direction, size = headline.change(
        now, of_baseline(headline.of, assessment, state.baseline_assessment()) or now
    ) or (0, "")
    colour: Literal["off", "blue", "orange"] = "off"
    if direction:
        colour = "blue" if (direction > 0) == headline.more_is_better else "orange"
    ui.metric(
        now.label,
        ui.escaped(now.text),
        ["", "+", "-"][direction] + shown(size)
        or None,  # Streamlit reads the direction from a leading hyphen
        colour,
        help=joined([headline.help, say("A coloured figure is the difference from the baseline.")]),
        delta_arrow="auto" if direction else "off",
        delta_description=None if size else now.detail,
    )
    if size:
        ui.caption(now.detail)


def headline_figures() -> Callable[[], None]:
    """Draws the quick ones. What it can bear is a search, so the function returned draws that later."""
    with st.container(key="figures"):
        places = dict(zip(FIGURES, st.columns(len(FIGURES)), strict=True))
    for headline, place in places.items():
        if headline is not HARM:
            with place:
                _tile(headline)

    def draw_what_it_can_bear() -> None:
        turns.SERVER.end_first_turn()
        with places[HARM], working(is_small=True):
            try:
                _tile(HARM)
            except budget.OverBudget:  # its own page has room for the offer
                ui.metric(HARM.label, "–", delta_description=say("see its page"))

    return draw_what_it_can_bear
