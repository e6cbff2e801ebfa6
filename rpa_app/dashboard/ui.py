"""Streamlit's elements, for messages and for users' text.

Each puts its words into the visitor's language, and shows them as they are rather than as Markdown.
"""

import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar, cast

import streamlit as st

from rpa_app.render.languages import in_language, shown
from rpa_core.support.messages import say

_F = TypeVar("_F", bound=Callable[..., Any])
_MARKDOWN = ("label", "body", "help", "caption", "delta_description")
_CALLBACKS = ("on_click", "on_change", "data")
SWITCHED = "language-switched"  # in the session, for the one redraw after a change of language


class Escaped(str):
    """Markdown that is ready to draw."""


def escaped(text: str) -> str:
    """Text that Markdown shows as it is. A word joiner stops bare addresses and :codes: being recognised."""
    if isinstance(text, Escaped):
        return text
    text = re.sub(
        r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[-<])(?=[->=])|(?<=>)(?==)",
        "\u2060",
        re.sub(r"[^\S\u00a0]+", " ", shown(text)).strip(),
        flags=re.I,
    )
    text = re.sub(r"^(\d+)([.)])(?!\S)", "\\1\u2060\\2", text)
    return Escaped(re.sub(r"([\\`*_{}\[\]<>|~$&]|^[#+=:-]|(?<=\s):(?! ))", r"\\\1", text))


def paragraphs(texts: list[str]) -> str:
    return Escaped("\n\n".join(map(escaped, texts)))


def _keep_its_value(given: dict[str, Any]) -> None:
    """Streamlit knows a control, and the option chosen in it, by words that a change of language changes."""
    if not given.get("key"):
        given["key"] = f"{given['label']}:{hash(str([given.get(name) for name in ('options', 'index')]))}"
    is_resent = "options" in given or given.get("on_change") == "rerun"
    if is_resent and st.session_state.get(SWITCHED) and given["key"] in st.session_state:
        st.session_state[given["key"]] = st.session_state[given["key"]]


def _worded(element: _F, has_value: bool = False, option: Callable[[str], str] = shown) -> _F:
    names = list(inspect.signature(element).parameters)

    def draw(*args: Any, **kwargs: Any) -> Any:
        given = dict(zip(names, args, strict=False)) | kwargs
        if has_value:
            _keep_its_value(given)
        if "format_func" in names:
            if "placeholder" in names:
                given.setdefault("placeholder", say("Choose"))
            name_of = given.get("format_func") or (
                lambda value: value if isinstance(value, str) else str(value)
            )
            given["format_func"] = in_language(lambda value: option(name_of(value)))
        for name, value in given.items():
            if isinstance(value, str) and name in (*_MARKDOWN, "placeholder"):
                given[name] = escaped(value) if name in _MARKDOWN else shown(value)
            elif name in _CALLBACKS and callable(value):
                given[name] = in_language(value)
        return element(**given)

    return cast(_F, draw)


def _control(element: _F, option: Callable[[str], str] = shown) -> _F:
    """An element with a value, which must outlast a change of language."""
    return _worded(element, has_value=True, option=option)


button, download_button = _worded(st.button), _worded(st.download_button)
form_submit_button, page_link = _worded(st.form_submit_button), _worded(st.page_link)
caption, markdown, image, metric = (
    _worded(st.caption),
    _worded(st.markdown),
    _worded(st.image),
    _worded(st.metric),
)
error, info, toast, warning = _worded(st.error), _worded(st.info), _worded(st.toast), _worded(st.warning)
expander, popover = _control(st.expander), _control(st.popover)
checkbox, toggle = _control(st.checkbox), _control(st.toggle)
text_input, text_area = _control(st.text_input), _control(st.text_area)
slider, file_uploader = _control(st.slider), _control(st.file_uploader)
selectbox, multiselect = _control(st.selectbox), _control(st.multiselect)
select_slider, radio = _control(st.select_slider), _control(st.radio, escaped)
segmented_control = _control(st.segmented_control, escaped)
