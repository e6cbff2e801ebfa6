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
        return next(each for each in names if each not in taken)


def visit() -> Visit:
    found: Visit = st.session_state["visit"]
    return found


def scenario() -> Scenario:
    return visit().scenario


def baseline() -> Scenario:
    return visit().baseline


def assessment() -> Assessment:
    now = visit()
    if now.assessed is None or now.assessed.scenario is not now.scenario:  # a page asks many times
        now.assessed = assess(now.scenario)
    return now.assessed


def baseline_assessment() -> Assessment:
    return assess(visit().baseline)


def inputs() -> Inputs:
    return assessment().inputs


def begin() -> None:
    """Open the scenario in the URL if it is news, then put the present one there."""
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit(bundled(EXAMPLE), bundled(EXAMPLE))
        st.session_state["came-by-link"] = LINK in st.query_params
        _open_own_species(visit())
    now, code = visit(), st.query_params.get(LINK)
    # A different code that no control caused is a new visit, or the browser's Back button.
    if code is not None and code != now.link and not now.edited:
        try:
            _open(now, decode_link(code))
            now.broken_link = ""
        except InputError as error:
            now.broken_link = error.message
            now.broken_code = code[: MAX_LINK_CHARACTERS + 1]
    now.edited = False
    if (everything := (now.scenario, now.baseline)) != now.linked:
        now.linked = everything
        now.link, now.link_error = _link(everything)
    # A damaged link stays in the address bar, so that a reload doesn't pass the default off as its scenario.
    wanted = now.broken_code if now.broken_link else now.link
    params = {LINK: [wanted] if wanted else [], OWN: _own_codes(now)}
    if any(st.query_params.get_all(name) != codes for name, codes in params.items()):
        others = {name: st.query_params.get_all(name) for name in st.query_params}
        st.query_params.from_dict({name: codes for name, codes in (others | params).items() if codes})


def begin_projecting() -> None:
    """While the sidebar is drawn. Anything slow or faulty is left to the page, which can say so."""
    with budget.allowing(budget.Budget(_AHEAD, _AHEAD)), suppress(InputError, budget.OverBudget):
        assessment().begin()


def _open(now: Visit, opened: Sequence[Scenario]) -> None:
    """Older links hold pinned scenarios too: options of this species, or other species."""
    shown, before, pins = opened[0], opened[min(1, len(opened) - 1)], opened[2:]
    own = [pin for pin in pins if pin.name in (shown.name, before.name)]
    now.scenario, now.baseline = with_pins(shown, own), with_pins(before, own)
    for pin in pins:
        if pin not in own:
            named = pin.replace(
                name=f"{pin.label[:55]} ({pin.name[:60]})" if pin.label else pin.name, label=""
            )
            now.keep((named, named))


def _open_own_species(now: Visit) -> None:
    for code in st.query_params.get_all(OWN)[:_MOST_SPECIES]:
        try:
            opened = decode_link(code)
            now.species[species_of(opened[-1])] = opened[0], opened[-1]
        except InputError as error:
            now.messages.append(("error", say("One of your species was lost. {cause}", cause=error.message)))


def _own_codes(now: Visit) -> list[str]:
    """Other species that the user made or changed, the latest first, for as long as they fit."""
    room = MAX_LINK_CHARACTERS - len(now.link or "")
    codes: dict[Pair, str] = {}
    for key, pair in reversed(now.species.items()):
        is_as_published = key in BUNDLED and pair == (bundled(key), bundled(key))
        if is_as_published or key == species_of(now.baseline):
            continue
        code = now.own_codes.get(pair) or _link(pair)[0]
        if code and len(code) <= room and len(codes) < _MOST_SPECIES:
            room, codes[pair] = room - len(code), code
        codes.setdefault(pair, "")
    now.own_codes = codes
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
    now = visit()
    now.edited = True
    before = now.scenario, now.baseline
    try:
        with in_a_callback():
            action(now)
    except InputError as error:
        now.messages.append(("error", error.message))
        return
    now.broken_link = ""
    if before != (now.scenario, now.baseline):
        now.history = [*now.history[-_UNDO_STEPS:], before]
        now.touched.add(species_of(now.baseline))
        now.species[species_of(before[1])] = before


def edit(change: Callable[[Scenario], Scenario]) -> None:
    def action(now: Visit) -> None:
        changed, notes = without_stale_ranges(change(now.scenario))
        if changed.populations and now.scenario.recovery.start:
            notes.append(
                say("The populations' adults now add up to today's number. Undo brings the old one back.")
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
    known = [each for key, pair in now.every_species.items() if key not in BUNDLED for each in pair]
    is_clash = species_of(new) not in BUNDLED and species_of(new) in now.every_species and new not in known
    load(new.replace(name=now.free_name(new.name)) if is_clash else new)


def forget(key: str) -> None:
    """Take a species off the list, or return a bundled one to how it came. Undo brings it back."""
    now = visit()
    if key == species_of(now.baseline):
        load(*((bundled(key), bundled(key)) if key in BUNDLED else now.every_species[EXAMPLE]))
    else:
        now.history.append(now.species[key])
    now.species.pop(key, None)
    now.touched.add(key)


def undo() -> None:
    now = visit()
    if history := now.history:
        load(*history[-1])
        now.history = history[:-1]


def tell(sentences: Sequence[str], kind: Literal["info", "success"] = "info") -> None:
    visit().messages += [(kind, sentence) for sentence in sentences]
