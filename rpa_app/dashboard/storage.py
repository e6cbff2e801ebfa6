"""The user's own species, kept in their browser's storage. The server stores nothing."""

from functools import cache, partial
from importlib.resources import files
from uuid import uuid4

import streamlit as st
from streamlit.components.v2.types import ComponentRenderer

from rpa_app.dashboard import state, ui
from rpa_app.dashboard.bundled import BUNDLED, bundled, species_of
from rpa_app.dashboard.display import file_name
from rpa_app.dashboard.state import Pair
from rpa_app.render.languages import current_code, shown
from rpa_core.scenario.files import scenario_text
from rpa_core.scenario.link import decode_link, encode_link
from rpa_core.support.errors import InputError
from rpa_core.support.messages import say

_LONGEST = 500_000  # characters for one species; a browser allows some five million in all
_MOST_SPECIES = 50


@cache
def _script() -> str:
    return (files(__package__) / "storage.js").read_text(encoding="utf-8")


def _component() -> ComponentRenderer:
    return st.components.v2.component("rpa_storage", js=_script())


def own_species() -> dict[str, Pair]:
    """Those that the user made, and bundled ones given figures or options. A moved slider isn't enough."""
    every = state.visit().every_species
    return {key: pair for key, pair in every.items() if key not in BUNDLED or pair[1] != bundled(key)}


def _code(pair: Pair) -> str:
    codes: dict[Pair, str] = st.session_state.setdefault("stored-codes", {})
    if pair not in codes:
        for stale in [stored for stored in codes if stored[1].name == pair[1].name]:
            del codes[stale]
        try:
            is_linked = pair == state.visit().linked and not state.visit().link_error
            codes[pair] = (is_linked and state.visit().link) or encode_link(pair, _LONGEST)
        except InputError:
            codes[pair] = ""
            _refused()
    return codes[pair]


def _refused() -> None:
    if not st.session_state.get("storage-refused"):
        st.session_state["storage-refused"] = True
        state.tell([say("This browser cannot keep your species. Save them to files, under “Your species”.")])


def _restore() -> None:
    visit, codes = state.visit(), st.session_state["storage"].get("found")
    for code in codes[:_MOST_SPECIES] if isinstance(codes, list) else []:
        try:
            opened = decode_link(str(code), _LONGEST)
        except InputError as error:
            visit.messages.append(
                ("error", say("One of your species was lost. {cause}", cause=error.message))
            )
            continue
        key, pair = species_of(opened[-1]), (opened[0], opened[-1])
        known = visit.every_species.get(key)
        if key != species_of(visit.baseline) and key not in own_species():
            visit.species[key] = pair
        elif known and known[1] != pair[1]:  # a link has brought another version, which must not replace it
            if st.session_state["came-by-link"] or key in visit.touched or key not in BUNDLED:
                visit.keep(pair)
            else:
                state.load(*pair)


def synchronise() -> None:
    """Fetch what is stored, once in a visit; then store whatever the visit changes."""
    own = own_species()
    species = {key: _code(own[key]) if key in own else "" for key in sorted(state.visit().touched)}
    visit_id = st.session_state.setdefault("visit-id", uuid4().hex)
    _component()(
        key="storage",
        data={"visit": visit_id, "species": species, "language": current_code()},
        on_found_change=_restore,
        on_refused_change=_refused,
    )


def manage() -> None:
    popover = ui.popover(say("Your species"), key="your-species", on_change="rerun")
    if not popover.open:
        return
    with popover:
        own = own_species()
        ui.caption(
            say(
                "They are kept in this browser, and not on the server. A file keeps one safe, or sends it on."
            )
            if own
            else say("Species that you make or fill in are kept in this browser, and listed here.")
        )
        for place, (key, (scenario, _)) in enumerate(own.items()):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(shown(scenario.name), width=200)
                ui.download_button(
                    say("Save to a file"),
                    partial(scenario_text, scenario),
                    file_name(scenario.name, ".toml"),
                    "application/toml",
                    key=f"save-species-{place}",
                    on_click="ignore",
                )
                ui.button(say("Forget"), key=f"forget-species-{place}", on_click=state.forget, args=(key,))
