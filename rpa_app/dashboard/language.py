"""The visitor's language: from the address, or else from their browser, with a switch on every page."""

import json

import streamlit as st

from rpa_app.dashboard import ui
from rpa_app.render.languages import NAMES, current_code, shown
from rpa_core.support.messages import Verbatim, say

PARAMETER = "lang"
# Streamlit has no setting for its own words, so the style sheet replaces them.
_OWN_WORDS = {
    '[data-testid="stFileUploaderDropzone"] button p': say("Choose a file"),
    '[data-testid="stFileUploaderDropzoneInstructions"] span': say("Up to 20 MB"),
}


def _of_browser() -> str:
    code = (st.context.locale or "").partition("-")[0].lower()
    return code if code in NAMES else "en"


def chosen() -> str:
    """It is kept in the address, unless it is English for an English browser."""
    before, asked = st.session_state.get("language"), st.query_params.get(PARAMETER, "")
    code = st.session_state.pop("next-language", None) or asked.partition("-")[0].lower()
    code = code if code in NAMES else before or _of_browser()
    st.session_state.update({"language": code, ui.SWITCHED: before not in (None, code)})
    if asked != code and (asked or {code, _of_browser()} != {"en"}):
        st.query_params[PARAMETER] = code
    return code


def in_link() -> str:
    return "" if current_code() == "en" else f"&{PARAMETER}={current_code()}"


def switch() -> None:
    other = next(code for code in NAMES if code != current_code())
    ui.button(
        Verbatim(NAMES[other]),
        key="switch-language",
        type="tertiary",
        on_click=st.session_state.update,
        args=({"next-language": other},),
    )


def style() -> str:
    if current_code() == "en":
        return ""
    return '[data-testid="InputInstructions"] { display: none; }' + "".join(
        f"{place} {{ font-size: 0; }} {place}::after "
        f"{{ content: {json.dumps(shown(words), ensure_ascii=False)}; font-size: 0.9rem; }}"
        for place, words in _OWN_WORDS.items()
    )
