"""One visitor's scenario, its baseline and their own species. The URL holds them all."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from typing import Literal

import streamlit as st

from rpa_app.dashboard.bundled import BUNDLED, EXAMPLE, bundled, species_of
from rpa_app.dashboard.scenario_edits import holding_start, moves_the_baseline, without_stale_ranges
from rpa_core.assessment import Assessment, assess
from rpa_core.inputs.definitions import Inputs
from rpa_core.scenario.link import decode_link, encode_link
from rpa_core.scenario.option_scenarios import with_pins
from rpa_core.scenario.scenario import Scenario
from rpa_core.support import budget
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_LINK_CHARACTERS
from rpa_core.support.messages import joined, say

LINK, OWN = "s", "mine"  # query parameters: the scenario, and one for each of the user's other species
_IN_A_CALLBACK, _AHEAD = 3, 1  # seconds
_UNDO_STEPS = 100
_MOST_SPECIES = 20
Pair = tuple[Scenario, Scenario]  # a scenario and its baseline


@dataclass
class Visit:
    scenario: Scenario
    baseline: Scenario  # what Reset returns to, and the faint lines show
    history: list[Pair] = field(default_factory=list)  # for Undo
    species: dict[str, Pair] = field(default_factory=dict)  # each that has been open, as it was left
    touched: set[str] = field(default_factory=set)  # those made, changed or forgotten in this visit
    messages: list[tuple[Literal["error", "info", "success"], str]] = field(default_factory=list)
    broken_link: str = ""  # why the link that the visitor came by could not be opened
    broken_code: str = ""
    link: str | None = None  # the code now in the URL
    linked: tuple[Scenario, ...] = ()  # what it was made from
    own_codes: dict[Pair, str] = field(default_factory=dict)
    link_error: str = ""
    assessed: Assessment | None = None
    edited: bool = False  # by a control, since the page was last drawn

    @property
    def every_species(self) -> dict[str, Pair]:
        as_given = {key: (bundled(key), bundled(key)) for key in BUNDLED}
        return as_given | self.species | {species_of(self.baseline): (self.scenario, self.baseline)}

    def keep(self, pair: Pair) -> None:
        """Add a species to the list. It never takes the place of another of the same name."""
        unnamed = pair[1].replace(name="-")
        if any(baseline.replace(name="-") == unnamed for _, baseline in self.every_species.values()):
            return
        if species_of(pair[1]) in self.every_species:
            name = self.free_name(pair[1].name)
            pair = pair[0].replace(name=name), pair[1].replace(name=name)
        self.species[species_of(pair[1])] = pair
        self.touched.add(species_of(pair[1]))

    def free_name(self, name: str) -> str:
        taken = {baseline.name for _, baseline in self.every_species.values()}
        names = (name, *(f"{name[:110]} ({number})" for number in range(2, len(taken) + 2)))
        return next(candidate for candidate in names if candidate not in taken)


def visit() -> Visit:
    current: Visit = st.session_state["visit"]
    return current


def scenario() -> Scenario:
    return visit().scenario


def baseline() -> Scenario:
    return visit().baseline


def assessment() -> Assessment:
    current = visit()
    if (
        current.assessed is None or current.assessed.scenario is not current.scenario
    ):  # a page asks many times
        current.assessed = assess(current.scenario)
    return current.assessed


def baseline_assessment() -> Assessment:
    return assess(visit().baseline)


def inputs() -> Inputs:
    return assessment().inputs


def begin() -> None:
    """Open the scenario in the URL if it has changed, then put the present one there."""
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit(bundled(EXAMPLE), bundled(EXAMPLE))
        st.session_state["came-by-link"] = LINK in st.query_params
        _open_own_species(visit())
    current, code = visit(), st.query_params.get(LINK)
    # A different code that no control caused is a new visit, or the browser's Back button.
    if code is not None and code != current.link and not current.edited:
        try:
            _open(current, decode_link(code))
            current.broken_link = ""
        except InputError as error:
            current.broken_link = error.message
            current.broken_code = code[: MAX_LINK_CHARACTERS + 1]
    current.edited = False
    if (everything := (current.scenario, current.baseline)) != current.linked:
        current.linked = everything
        current.link, current.link_error = _link(everything)
    # A damaged link stays in the address bar, so that a reload doesn't pass the default off as its scenario.
    wanted = current.broken_code if current.broken_link else current.link
    params = {LINK: [wanted] if wanted else [], OWN: _own_codes(current)}
    if any(st.query_params.get_all(name) != codes for name, codes in params.items()):
        others = {name: st.query_params.get_all(name) for name in st.query_params}
        st.query_params.from_dict({name: codes for name, codes in (others | params).items() if codes})


def begin_projecting() -> None:
    """While the sidebar is drawn. Anything slow or faulty is left to the page, which can say so."""
    with budget.allowing(budget.Budget(_AHEAD, _AHEAD)), suppress(InputError, budget.OverBudget):
        assessment().begin()


def _open(current: Visit, opened: Sequence[Scenario]) -> None:
    """Older links hold pinned scenarios too: options of this species, or other species."""
    shown, before, pins = opened[0], opened[min(1, len(opened) - 1)], opened[2:]
    own = [pin for pin in pins if pin.name in (shown.name, before.name)]
    current.scenario, current.baseline = with_pins(shown, own), with_pins(before, own)
    for pin in pins:
        if pin not in own:
            named = pin.replace(
                name=f"{pin.label[:55]} ({pin.name[:60]})" if pin.label else pin.name, label=""
            )
            current.keep((named, named))


def _open_own_species(current: Visit) -> None:
    for code in st.query_params.get_all(OWN)[:_MOST_SPECIES]:
        try:
            opened = decode_link(code)
            current.species[species_of(opened[-1])] = opened[0], opened[-1]
        except InputError as error:
            current.messages.append(
                ("error", say("One of your species was lost. {cause}", cause=error.message))
            )


def _own_codes(current: Visit) -> list[str]:
    """Other species that the user made or changed, the latest first, for as long as they fit."""
    room = MAX_LINK_CHARACTERS - len(current.link or "")
    codes: dict[Pair, str] = {}
    for key, pair in reversed(current.species.items()):
        is_as_published = key in BUNDLED and pair == (bundled(key), bundled(key))
        if is_as_published or key == species_of(current.baseline):
            continue
        code = current.own_codes.get(pair) or _link(pair)[0]
        if code and len(code) <= room and len(codes) < _MOST_SPECIES:
            room, codes[pair] = room - len(code), code
        codes.setdefault(pair, "")
    current.own_codes = codes
    return list(filter(None, codes.values()))


def _link(scenarios: Sequence[Scenario]) -> tuple[str, str]:
    """The code, and what it had to leave out."""
    try:
        return encode_link(scenarios), ""
    except InputError as error:
        if len(scenarios) == 1:
            return "", joined([error.message, say("This browser keeps it, in the list of species.")])
        code, problem = _link(scenarios[:1])
        return (
            code,
            problem or say("The link is too small for the baseline, and holds this scenario alone."),
        )


def in_a_callback() -> AbstractContextManager[None]:
    """A small budget, since its work can neither show progress nor give way."""
    return budget.allowing(budget.Budget(_IN_A_CALLBACK, _IN_A_CALLBACK))


def attempt(action: Callable[[Visit], None]) -> None:
    """Change the visit. Bad input leaves it as it was, and is reported."""
    current = visit()
    current.edited = True
    before = current.scenario, current.baseline
    try:
        with in_a_callback():
            action(current)
    except InputError as error:
        current.messages.append(("error", error.message))
        return
    current.broken_link = ""
    if before != (current.scenario, current.baseline):
        current.history = [*current.history[-_UNDO_STEPS:], before]
        current.touched.add(species_of(current.baseline))
        current.species[species_of(before[1])] = before


def edit(change: Callable[[Scenario], Scenario]) -> None:
    def action(current: Visit) -> None:
        changed, notes = without_stale_ranges(change(current.scenario))
        if changed.populations and current.scenario.recovery.start:
            notes.append(
                say("The populations' adults now add up to today's number. Undo brings the old one back.")
            )
        if moves_the_baseline(current.scenario, changed):
            with suppress(InputError):
                current.baseline = change(current.baseline)
        current.scenario = holding_start(current.scenario, changed, current.baseline)
        tell(notes)

    attempt(action)


def load(new: Scenario, new_baseline: Scenario | None = None) -> None:
    """Replace the scenario and its baseline."""

    def action(current: Visit) -> None:
        current.scenario, current.baseline = new, new_baseline or new

    attempt(action)


def add_species(new: Scenario) -> None:
    """Open a species that the user has made. It never takes the place of another of the same name."""
    current = visit()
    known = [version for key, pair in current.every_species.items() if key not in BUNDLED for version in pair]
    is_clash = (
        species_of(new) not in BUNDLED and species_of(new) in current.every_species and new not in known
    )
    load(new.replace(name=current.free_name(new.name)) if is_clash else new)


def forget(key: str) -> None:
    """Take a species off the list, or return a bundled one to how it came. Undo brings it back."""
    current = visit()
    if key == species_of(current.baseline):
        load(*((bundled(key), bundled(key)) if key in BUNDLED else current.every_species[EXAMPLE]))
    else:
        current.history.append(current.species[key])
    current.species.pop(key, None)
    current.touched.add(key)


def undo() -> None:
    current = visit()
    if history := current.history:
        load(*history[-1])
        current.history = history[:-1]


def tell(sentences: Sequence[str], kind: Literal["info", "success"] = "info") -> None:
    visit().messages += [(kind, sentence) for sentence in sentences]
