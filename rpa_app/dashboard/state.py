"""One visitor's scenario, its baseline and the pinned scenarios. The URL holds all three."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

import streamlit as st

from rpa_app.dashboard.scenario_edits import holding_start
from rpa_core.scenario.files import CASES, load_case
from rpa_core.scenario.link import MAX_SCENARIOS, decode_link, encode_link
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_LINK_CHARACTERS

LINK = "s"  # the query parameter
MAX_PINS = MAX_SCENARIOS - 2
_UNDO_STEPS = 100


@dataclass
class Visit:
    scenario: Scenario
    baseline: Scenario  # what Reset returns to, and the faint lines show
    pins: tuple[Scenario, ...] = ()
    history: list[tuple[Scenario, Scenario]] = field(
        default_factory=list
    )  # scenarios and baselines, for Undo
    # The same for each species that has been open, as it was left.
    species: dict[str, tuple[Scenario, Scenario]] = field(default_factory=dict)
    messages: list[tuple[Literal["error", "info", "success"], str]] = field(default_factory=list)
    broken_link: str = ""  # why the link that the visitor came by could not be opened
    broken_code: str = ""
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
            now.broken_link, now.broken_code = str(error), code[: MAX_LINK_CHARACTERS + 1]
    now.edited = False
    if (everything := (now.scenario, now.baseline, *now.pins)) != now.linked:
        now.linked, (now.link, now.link_error) = everything, _link(everything)
    # A damaged link stays in the address bar, so that a reload doesn't pass the default off as its scenario.
    wanted = now.broken_code if now.broken_link else now.link
    if not wanted:
        st.query_params.pop(LINK, None)
    elif code != wanted:
        st.query_params[LINK] = wanted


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
    """Change the visit. Bad input leaves it as it was, and is reported."""
    now = visit()
    now.edited, before = True, (now.scenario, now.baseline)
    try:
        action(now)
    except InputError as error:
        now.messages.append(("error", str(error)))
        return
    now.broken_link = ""
    if before != (now.scenario, now.baseline):
        now.history = [*now.history[-_UNDO_STEPS:], before]
        now.species[species_of(before[1])] = before


def edit(change: Callable[[Scenario], Scenario]) -> None:
    def action(now: Visit) -> None:
        now.scenario = holding_start(now.scenario, change(now.scenario), now.baseline)

    attempt(action)


def load(new: Scenario, new_baseline: Scenario | None = None) -> None:
    """Replace the scenario and its baseline."""

    def action(now: Visit) -> None:
        now.scenario, now.baseline = new, new_baseline or new

    attempt(action)


def undo() -> None:
    if history := visit().history:
        load(*history[-1])
        visit().history = history[:-1]


def tell(sentences: Sequence[str], kind: Literal["info", "success"] = "info") -> None:
    visit().messages += [(kind, sentence) for sentence in sentences]


def species_of(shown: Scenario) -> str:
    """The name of the bundled case that a baseline is, or else a key for the user's own species."""
    case = next((name for name in CASES if load_case(name).model == shown.model), None)
    return case or f"own:{shown.name}"
