"""One visitor's scenario, its baseline and the pinned scenarios. The URL holds all three."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

import streamlit as st

from rpa_core.errors import InputError
from rpa_core.link import MAX_SCENARIOS, decode_link, encode_link
from rpa_core.scenario import Scenario
from rpa_core.scenario_file import CASES, load_case

LINK = "s"  # the query parameter
MAX_PINS = MAX_SCENARIOS - 2


@dataclass
class Visit:
    scenario: Scenario
    baseline: Scenario  # what Reset returns to, and the faint lines show
    pins: tuple[Scenario, ...] = ()
    undo: tuple[Scenario, Scenario] | None = None  # the scenario and baseline before the last reset or load
    own: tuple[Scenario, Scenario] | None = None  # the user's own species, while a bundled case is open
    messages: list[tuple[Literal["error", "info", "success"], str]] = field(default_factory=list)
    broken_link: str = ""  # why the link that the visitor came by could not be opened
    link: str | None = None  # the code now in the URL
    linked: tuple[Scenario, ...] = ()  # what it was made from
    link_error: str = ""
    edited: bool = False  # by a control, since the page was last drawn


def visit() -> Visit:
    found: Visit = st.session_state["visit"]
    return found


def scenario() -> Scenario:
    return visit().scenario


def baseline() -> Scenario:
    return visit().baseline


def begin() -> None:
    """Open the scenario in the URL if it is news, then put the present one there."""
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit(load_case(CASES[0]), load_case(CASES[0]))
    now, code = visit(), st.query_params.get(LINK)
    # A different code that no control caused is a new visit, or the browser's Back button.
    if code is not None and code != now.link and not now.edited:
        try:
            opened = decode_link(code)
            now.scenario, now.baseline, now.pins = (
                opened[0],
                opened[min(1, len(opened) - 1)],
                tuple(opened[2:]),
            )
            now.broken_link = ""
        except InputError as error:
            now.broken_link = str(error)
    now.edited = False
    if (everything := (now.scenario, now.baseline, *now.pins)) != now.linked:
        now.linked, (now.link, now.link_error) = everything, _link(everything)
    if (
        now.broken_link
    ):  # left in the address bar, so that a reload doesn't pass the default off as the link's
        return
    if not now.link:
        st.query_params.pop(LINK, None)
    elif code != now.link:
        st.query_params[LINK] = now.link


def _link(scenarios: Sequence[Scenario]) -> tuple[str, str]:
    """The code, and what it had to leave out."""
    try:
        return encode_link(scenarios), ""
    except InputError as error:
        if len(scenarios) == 1:
            return "", f"{error} A reload would lose it."
        code, problem = _link(scenarios[:1])
        return (
            code,
            problem or "The link is too small for the baseline and the pins, and holds this scenario alone.",
        )


def attempt(action: Callable[[Visit], None]) -> None:
    """Change the visit. Bad input leaves it as it was, and is reported at the top of the page."""
    now = visit()
    now.edited = True
    try:
        action(now)
    except InputError as error:
        now.messages.append(("error", str(error)))
    else:
        now.broken_link = ""


def edit(change: Callable[[Scenario], Scenario]) -> None:
    def action(now: Visit) -> None:
        now.scenario = change(now.scenario)

    attempt(action)


def load(new: Scenario, new_baseline: Scenario | None = None) -> None:
    """Replace the scenario and its baseline. The old ones can be had back."""

    def action(now: Visit) -> None:
        now.undo = now.scenario, now.baseline
        if case_of(now.scenario) is None:
            now.own = now.undo
        now.scenario, now.baseline = new, new_baseline or new

    attempt(action)


def tell(sentences: Sequence[str], kind: Literal["info", "success"] = "info") -> None:
    visit().messages += [(kind, sentence) for sentence in sentences]


def case_of(shown: Scenario) -> str | None:
    """The bundled case whose model this is, unedited."""
    return next((name for name in CASES if load_case(name).model == shown.model), None)
