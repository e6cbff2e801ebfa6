"""One visitor's scenario, its baseline, the pins and their own species. The URL holds them all."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

import streamlit as st

from rpa_app.dashboard.scenario_edits import holding_start, moves_the_baseline, without_stale_ranges
from rpa_core.assessment import Assessment, assess
from rpa_core.inputs.forms import Inputs
from rpa_core.scenario.files import CASES, case_of, load_case
from rpa_core.scenario.link import MAX_SCENARIOS, decode_link, encode_link
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_LINK_CHARACTERS

LINK, OWN = "s", "mine"  # query parameters: the scenario, and one for each of the user's other species
MAX_PINS = MAX_SCENARIOS - 2
_UNDO_STEPS = 100
_MOST_SPECIES = 20


@dataclass
class Visit:
    scenario: Scenario
    baseline: Scenario  # what Reset returns to, and the faint lines show
    pins: tuple[Scenario, ...] = ()
    # For Undo: scenarios, their baselines, and any pins that were then removed.
    history: list[tuple[Scenario, Scenario, tuple[Scenario, ...]]] = field(default_factory=list)
    # The scenario and baseline of each species that has been open, as it was left.
    species: dict[str, tuple[Scenario, Scenario]] = field(default_factory=dict)
    messages: list[tuple[Literal["error", "info", "success"], str]] = field(default_factory=list)
    broken_link: str = ""  # why the link that the visitor came by could not be opened
    broken_code: str = ""
    link: str | None = None  # the code now in the URL
    linked: tuple[Scenario, ...] = ()  # what it was made from
    own_codes: dict[tuple[Scenario, Scenario], str] = field(default_factory=dict)
    link_error: str = ""
    edited: bool = False  # by a control, since the page was last drawn


def visit() -> Visit:
    found: Visit = st.session_state["visit"]
    return found


def scenario() -> Scenario:
    return visit().scenario


def baseline() -> Scenario:
    return visit().baseline


def assessment() -> Assessment:
    return assess(visit().scenario)


def baseline_assessment() -> Assessment:
    return assess(visit().baseline)


def inputs() -> Inputs:
    return assessment().inputs


def begin() -> None:
    """Open the scenario in the URL if it is news, then put the present one there."""
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit(load_case(CASES[0]), load_case(CASES[0]))
        _open_own_species(visit())
    now, code = visit(), st.query_params.get(LINK)
    # A different code that no control caused is a new visit, or the browser's Back button.
    if code is not None and code != now.link and not now.edited:
        try:
            opened = decode_link(code)
            now.scenario = opened[0]
            now.baseline = opened[min(1, len(opened) - 1)]
            now.pins = tuple(opened[2:])
            now.broken_link = ""
        except InputError as error:
            now.broken_link = str(error)
            now.broken_code = code[: MAX_LINK_CHARACTERS + 1]
    now.edited = False
    if (everything := (now.scenario, now.baseline, *now.pins)) != now.linked:
        now.linked = everything
        now.link, now.link_error = _link(everything)
    # A damaged link stays in the address bar, so that a reload doesn't pass the default off as its scenario.
    wanted = now.broken_code if now.broken_link else now.link
    params = {LINK: [wanted] if wanted else [], OWN: _own_codes(now)}
    if any(st.query_params.get_all(name) != codes for name, codes in params.items()):
        others = {name: st.query_params.get_all(name) for name in st.query_params}
        st.query_params.from_dict({name: codes for name, codes in (others | params).items() if codes})


def _open_own_species(now: Visit) -> None:
    for code in st.query_params.get_all(OWN)[:_MOST_SPECIES]:
        try:
            opened = decode_link(code)
            now.species[species_of(opened[-1])] = opened[0], opened[-1]
        except InputError as error:
            now.messages.append(("error", f"One of your species was lost. {error}"))


def _own_codes(now: Visit) -> list[str]:
    """Other species that the user made or changed, the latest first, for as long as they fit."""
    room = MAX_LINK_CHARACTERS - len(now.link or "")
    codes: dict[tuple[Scenario, Scenario], str] = {}
    for key, pair in reversed(now.species.items()):
        is_as_published = key in CASES and pair == (load_case(key), load_case(key))
        if is_as_published or key == species_of(now.baseline):
            continue
        code = now.own_codes.get(pair) or _link(pair)[0]
        if code and len(code) <= room and len(codes) < _MOST_SPECIES:
            room, codes[pair] = room - len(code), code
        elif pair not in now.own_codes:
            tell(
                [f"The address has no room for {pair[0].name}, so a reload would lose it. Download its file."]
            )
        codes.setdefault(pair, "")
    now.own_codes = codes
    return list(filter(None, codes.values()))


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
    now.edited = True
    before, pinned = (now.scenario, now.baseline), now.pins
    try:
        action(now)
    except InputError as error:
        now.messages.append(("error", str(error)))
        return
    now.broken_link = ""
    unpinned = tuple(pin for pin in pinned if pin not in now.pins)
    if unpinned or before != (now.scenario, now.baseline):
        now.history = [*now.history[-_UNDO_STEPS:], (*before, unpinned)]
        now.species[species_of(before[1])] = before


def edit(change: Callable[[Scenario], Scenario]) -> None:
    def action(now: Visit) -> None:
        changed, notes = without_stale_ranges(change(now.scenario))
        if changed.populations and now.scenario.recovery.start:
            notes.append(
                "The populations' adults now add up to today's number. Undo brings the old one back."
            )
        if moves_the_baseline(now.scenario, changed):
            with suppress(InputError):
                now.baseline = change(now.baseline)
        now.scenario = holding_start(now.scenario, changed, now.baseline)
        tell(notes)

    attempt(action)


def load(new: Scenario, new_baseline: Scenario | None = None) -> None:
    """Replace the scenario and its baseline."""

    def action(now: Visit) -> None:
        now.scenario, now.baseline = new, new_baseline or new

    attempt(action)


def add_species(new: Scenario) -> None:
    """Open a species that the user has made. It never takes the place of another of the same name."""
    now = visit()
    taken = {pair[1].name for key, pair in now.species.items() if key not in CASES}
    if species_of(now.baseline) not in CASES:
        taken.add(now.baseline.name)
    names = (new.name, *(f"{new.name[:110]} ({number})" for number in range(2, len(taken) + 2)))
    known = [each for pair in (*now.species.values(), (now.scenario, now.baseline)) for each in pair]
    load(new if new in known else new.replace(name=next(name for name in names if name not in taken)))


def undo() -> None:
    now = visit()
    if history := now.history:
        earlier, earlier_baseline, unpinned = history[-1]
        load(earlier, earlier_baseline)
        now.history = history[:-1]
        now.pins = tuple(dict.fromkeys([*now.pins, *unpinned]))[:MAX_PINS]


def tell(sentences: Sequence[str], kind: Literal["info", "success"] = "info") -> None:
    visit().messages += [(kind, sentence) for sentence in sentences]


def species_of(shown: Scenario) -> str:
    """The name of the bundled case that a baseline is, or else a key for the user's own species."""
    case = case_of(shown)
    return next((name for name in CASES if load_case(name) is case), f"own:{shown.name}")
