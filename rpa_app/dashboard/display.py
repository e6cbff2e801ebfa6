"""Drawing results on a page. Users' text is escaped here, and nowhere else."""

import html
import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from itertools import groupby
from typing import Literal, ParamSpec

import streamlit as st
from plotly import graph_objects

from rpa_app.dashboard import state, turns
from rpa_app.findings.blocks import Block, Chart, Table, Text, csv_bytes
from rpa_app.findings.chart_parts import of_baseline
from rpa_app.findings.headlines import FIGURES, HARM, Figure
from rpa_app.render.html_tables import STYLE, table_html
from rpa_app.render.plotly_charts import CONFIG, PAGE, Look, figure, legend_html
from rpa_core.support import progress
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.messages import joined, say

_P = ParamSpec("_P")
_ICONS = {"error": ":material/error:", "info": ":material/info:", "success": ":material/check:"}
_MOST_ROWS = 1_000
_PATIENCE = 0.5  # seconds before a progress bar appears


_PLACES = {
    "model.census": "Life cycle → Edit rates",
    "model.births": "Life cycle → Edit rates",
    "model.adults": "Life cycle → Edit rates",
    "recovery.start": "the sidebar",
    "growth.observed": "the sidebar",
    "growth.rebounds": "the sidebar",
    "harm.killed": "Sensitivity and harm → A project",
    "species.max_growth": "Life cycle → Fit to data",
    "recovery.target": "the Recovery page",
}


def _with_place(sentence: str, setting: str) -> str:
    """The sentence, then where its setting is."""
    return f"{sentence} Go to {_PLACES[setting]}." if setting in _PLACES else sentence


def escaped(text: str) -> str:
    """Text that Markdown shows as it is. A word joiner stops bare addresses and :codes: being recognised."""
    text = re.sub(
        r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[-<])(?=[->=])|(?<=>)(?==)",
        "\u2060",
        " ".join(text.split()),
        flags=re.I,
    )
    text = re.sub(r"^(\d+)([.)])(?!\S)", "\\1\u2060\\2", text)
    return re.sub(r"([\\`*_{}\[\]<>|~$&]|^[#+=:-]|(?<=\s):)", r"\\\1", text)


def file_name(title: str, ending: str) -> str:
    return (re.sub(r"\W+", "-", title.lower()).strip("-")[:60] or "rpa") + ending


@cache
def _css(name: str) -> str:
    return f"<style>{STYLE}{(files(__package__) / name).read_text(encoding='utf-8')}</style>"


def style(name: str = "style.css") -> None:
    st.html(_css(name))


def messages() -> None:
    now = state.visit()
    with st.container() if now.broken_link or now.link_error else st.empty():
        if now.broken_link:
            st.error(
                escaped(
                    f"{now.broken_link} What you see instead is {now.scenario.name}, not the link's scenario."
                )
            )
        if now.link_error:
            st.warning(escaped(now.link_error))
    for kind, sentence in now.messages:  # a toast is seen wherever the page is scrolled to
        st.toast(escaped(sentence), icon=_ICONS[kind], duration=15)
    now.messages.clear()


def title(question: str = "", name: str = "") -> None:
    """The species, unless another name is given, and the question that the page answers."""
    asked = f" <span>· {html.escape(question)}</span>" if question else ""
    st.html(f'<h1 class="rpa-title">{html.escape(name or state.scenario().name)}{asked}</h1>')


def sentence(text: str, kind: str = "lead") -> None:
    st.html(f'<p class="rpa-{kind}">{html.escape(text)}</p>')


def tabs(key: str, *names: str) -> Iterator[str]:
    """Tabs of which only the open one is computed. Yields its name, from inside it."""
    for name, tab in zip(names, st.tabs(names, key=key, on_change="rerun"), strict=True):
        if tab.open:
            with tab:
                yield name


def fold(label: str, key: str, is_open: bool = False) -> Iterator[None]:
    """An expander whose contents are computed only while it is open. Yields once, from inside it, if so."""
    # Opened through its state: a change to `expanded` would rebuild it, and lose what is being typed in it.
    if is_open and (key not in st.session_state or st.session_state.get(f"opened-{key}") is False):
        st.session_state[key] = True
    st.session_state[f"opened-{key}"] = is_open
    expander = st.expander(label, key=key, on_change="rerun")
    if expander.open:
        with expander:
            yield


@contextmanager
def working(is_small: bool = False) -> Iterator[None]:
    """Show progress if the work inside is slow, and a sentence in place of its result if the input is bad."""
    bar = st.empty()
    due = time.monotonic() + _PATIENCE
    drawn = False

    def show_progress(done: float, doing: str) -> None:
        nonlocal due, drawn
        turns.SERVER.give_way()
        # Drawing is also Streamlit's chance to stop work that nobody wants any more.
        if time.monotonic() > due:
            bar.progress(min(done, 1.0), escaped(f"{(not is_small and doing) or say('Working')}…"))
            due, drawn = time.monotonic() + 0.2, True

    try:
        with progress.watching(show_progress):
            yield
    except InputError as error:
        (st.info if isinstance(error, NotAvailable) else st.warning)(
            escaped(_with_place(str(error), error.setting))
        )
    if drawn:
        bar.empty()


def chart(drawn: Chart, look: Look = PAGE, caption: bool = True) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(f'<h2 class="rpa-chart">{html.escape(drawn.title)}</h2>')
        st.download_button(
            "CSV",
            lambda: csv_bytes(drawn.data()),
            file_name(drawn.title, ".csv"),
            "text/csv",
            key=f"csv-{drawn.title}",
            help="Download this chart's data.",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
    if look.compact:
        st.html(legend_html(drawn))
    st.plotly_chart(
        # Plotly's validation costs more than the rest of a redraw. The tests validate every chart.
        graph_objects.Figure(figure(drawn, look), _validate=False),
        config=CONFIG | ({"displayModeBar": False} if look.compact else {}),
        key=f"chart-{drawn.title}",
        alt=f"{drawn.title}. {drawn.caption}",
    )
    if caption:
        st.caption(escaped(drawn.caption))


def blocks(shown: Sequence[Block]) -> None:
    for is_warning, run in groupby(shown, lambda block: isinstance(block, Text) and block.style == "warning"):
        if is_warning:  # in one box, since a wall of boxes goes unread
            sentences = [
                escaped(_with_place(each.text, each.setting)) for each in run if isinstance(each, Text)
            ]
            st.warning("\n\n".join(sentences))
        else:
            _other_blocks(run)


def _other_blocks(shown: Iterable[Block]) -> None:
    for block in shown:
        if isinstance(block, Chart):
            chart(block)
        elif isinstance(block, Table):
            st.html(table_html(block, most_rows=_MOST_ROWS))
        elif block.style == "lead":
            sentence(block.text)
        else:
            (st.caption if block.style == "note" else st.markdown)(
                escaped(_with_place(block.text, block.setting))
            )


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
    st.metric(
        now.label,
        escaped(now.text),
        ["", "+", "-"][direction] + size or None,  # Streamlit reads the direction from a leading hyphen
        colour,
        help=joined([headline.help, say("A coloured figure is the difference from the baseline.")]),
        delta_arrow="auto" if direction else "off",
        delta_description=None if size else escaped(now.detail),
    )
    if size:
        st.caption(escaped(now.detail))


def headline_figures() -> Callable[[], None]:
    """Draws the quick ones. What it can bear is a search, so the function returned draws that later."""
    with st.container(key="figures"):
        places = dict(zip(FIGURES, st.columns(len(FIGURES)), strict=True))
    for headline, place in places.items():
        if headline is not HARM:
            with place:
                _tile(headline)

    def the_slow_one() -> None:
        with places[HARM], working(is_small=True):
            _tile(HARM)

    return the_slow_one
