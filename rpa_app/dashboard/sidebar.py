"""The species, and the controls that every page shares."""

import streamlit as st

from rpa_app.dashboard import controls, state, storage, ui
from rpa_app.dashboard.bundled import BUNDLED, bundled, species_of
from rpa_app.dashboard.display import fold
from rpa_app.findings.formats import percent, signed
from rpa_app.findings.several import are_several
from rpa_app.render.languages import shown
from rpa_core.scenario.methods import method_defaults
from rpa_core.support.messages import Verbatim, joined, say

_NEW = "new"


def _species(is_new: bool) -> None:
    visit = state.visit()
    present, known = species_of(visit.baseline), visit.every_species
    names = {
        key: pair[1].name if key in BUNDLED else say("Yours: {name}", name=pair[1].name)
        for key, pair in known.items()
    }
    names[_NEW] = say("New species…")

    def chosen() -> None:
        if st.session_state["species"] == _NEW:
            st.session_state["go-to"] = "new"
        else:
            state.load(*known[st.session_state["species"]])
            st.session_state["go-to"] = "overview" if is_new else None

    binding = controls.bound(
        "species", _NEW if is_new else present, lambda scenario, _: scenario, among=list(names)
    )
    binding["on_change"] = chosen
    ui.selectbox(say("Species"), list(names), format_func=names.__getitem__, **binding)


def reset_buttons(with_species: bool = False) -> None:
    visit = state.visit()
    case = species_of(visit.baseline)
    # From a baseline of the user's own making, one more press returns to the published case.
    home = bundled(case) if visit.scenario == visit.baseline and case in BUNDLED else visit.baseline
    with st.container(horizontal=True, gap="xsmall"):
        ui.button(
            say("Reset"),
            key="reset",
            on_click=state.load,
            args=(home,),
            disabled=visit.scenario == home,
            help=say("Return every setting to the baseline."),
        )
        ui.button(say("Undo"), key="undo", on_click=state.undo, disabled=not visit.history)
        if with_species:
            storage.manage()


def _realism() -> None:
    scenario = state.scenario()
    for path in (
        "realism.rebound",
        "risk.drawn_die_off",
        "risk.catastrophe_rule",
        "realism.demographic",
        "variation.usual",
        "variation.first_year_shared",
        "variation.correlation",
        "variation.mortality_cv",
        "variation.first_year_mortality_cv",
        "realism.capacity",
    ):
        controls.setting(path)
    if state.inputs().density.max_growth or scenario.realism.capacity:
        controls.setting("species.max_growth", "sidebar:")
    controls.setting("realism.allee")
    controls.setting("realism.census")
    ui.caption(say("Stocking and removals are on the Recovery page."))


def _options_on() -> list[str]:
    """Options that act on every page but whose controls are folded away."""
    scenario = state.scenario()
    usual = method_defaults(scenario.method)
    paths = (
        "realism.rebound risk.drawn_die_off realism.demographic variation.correlation variation.mortality_cv "
        "variation.default_cv variation.first_year_mortality_cv realism.capacity realism.allee"
    )
    names: list[str] = [
        Verbatim(shown(controls.about(path).label).partition(":")[0].strip())
        for path in paths.split()
        if scenario.get(path) and not usual.get(path)
    ]
    cycle = state.inputs().cycle
    groups = dict(cycle.groups)
    names += [
        joined([cycle.label(change.rates), signed(percent(change.by))])
        for change in scenario.changes
        if change.rates not in groups
    ]
    others = {
        say("Changed SDs"): scenario.variation.changes,
        say("Stocking, removals or deaths prevented"): scenario.realism.events,
        say("Habitat restored"): scenario.habitat.added_ha,
        say("Habitat limit"): scenario.habitat.limit,
        say("Ranges"): scenario.uncertain,
        say("Several populations"): are_several(state.assessment()),
    }
    return names + [name for name, value in others.items() if value]


def draw(with_settings: bool = True) -> None:
    with st.sidebar:
        _species(is_new=not with_settings)
        if not with_settings:
            storage.manage()
            return
        controls.setting("method")
        reset_buttons(with_species=True)
        adults, trend = st.columns(2, gap="xsmall")
        with adults:
            controls.starting_adults()
        with trend:
            controls.trend()
        controls.rebounds()
        controls.catastrophe_chance()
        controls.setting("risk.threshold")
        for name, _ in state.inputs().cycle.groups:
            controls.change(name)
        controls.severity()
        controls.setting("risk.years")
        st.space("xsmall")
        if options := _options_on():
            ui.caption(say("Also on: {options}.", options=joined(options, "; ")))
        for _ in fold(say("More realism"), "fold-realism"):
            _realism()
        for _ in fold(say("Calibration and precision"), "fold-precision"):
            controls.baseline_growth()
            for path in (
                "growth.observed",
                "growth.calibration",
                "risk.past_catastrophe",
                "risk.generation_time",
                "harm.bound",
            ):
                controls.setting(path)
            controls.precision()
            controls.setting("simulation.seed")
