"""The species, and the controls that every page shares."""

import streamlit as st

from rpa_app.dashboard import controls, state
from rpa_app.dashboard.display import escaped, fold
from rpa_app.findings.formats import percent, signed
from rpa_app.findings.several import are_several
from rpa_core.scenario.files import CASES, load_case
from rpa_core.scenario.methods import method_defaults

_NEW = "new"


def _species(is_new: bool) -> None:
    now = state.visit()
    present = state.species_of(now.baseline)
    known = (
        {case: (load_case(case), load_case(case)) for case in CASES}
        | now.species
        | {present: (now.scenario, now.baseline)}
    )
    names = {
        key: load_case(key).name if key in CASES else f"Yours: {pair[1].name}" for key, pair in known.items()
    }
    names[_NEW] = "New species…"

    def chosen() -> None:
        if st.session_state["species"] == _NEW:
            st.session_state["go-to"] = "new"
        else:
            state.load(*known[st.session_state["species"]])
            st.session_state["go-to"] = "overview" if is_new else None

    tie = controls.bound(
        "species", _NEW if is_new else present, lambda scenario, _: scenario, among=list(names)
    )
    tie["on_change"] = chosen
    st.selectbox(
        "Species",
        list(names),
        format_func=names.__getitem__,
        **tie,
    )


def reset_buttons() -> None:
    now = state.visit()
    case = state.species_of(now.baseline)
    # From a baseline of the user's own making, one more press returns to the published case.
    home = load_case(case) if now.scenario == now.baseline and case in CASES else now.baseline
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Reset",
            key="reset",
            on_click=state.load,
            args=(home,),
            disabled=now.scenario == home,
            help="Return every setting to the baseline.",
        )
        st.button("Undo", key="undo", on_click=state.undo, disabled=not now.history)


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
    st.caption("Stocking and removals are on the Recovery page.")


def _options_on() -> list[str]:
    """Options that act on every page but whose controls are folded away."""
    scenario = state.scenario()
    usual = method_defaults(scenario.method)
    paths = (
        "realism.rebound risk.drawn_die_off realism.demographic variation.correlation variation.mortality_cv "
        "variation.default_cv variation.first_year_mortality_cv realism.capacity realism.allee"
    )
    names = [
        controls.about(path).label.partition(":")[0]
        for path in paths.split()
        if scenario.get(path) and not usual.get(path)
    ]
    cycle = state.inputs().cycle
    groups = dict(state.inputs().cycle.groups)
    names += [
        f"{cycle.label(each.rates)} {signed(percent(each.by))}"
        for each in scenario.changes
        if each.rates not in groups
    ]
    others = {
        "Changed SDs": scenario.variation.changes,
        "Stocking or removals": scenario.realism.events,
        "Habitat limit": scenario.habitat.limit,
        "Ranges": scenario.uncertain,
        "Several populations": are_several(state.assessment()),
    }
    return names + [name for name, value in others.items() if value]


def draw(with_settings: bool = True) -> None:
    with st.sidebar:
        _species(is_new=not with_settings)
        if not with_settings:
            return
        controls.setting("method")
        reset_buttons()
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
            st.caption(escaped(f"Also on: {'; '.join(options)}."))
        for _ in fold("More realism", "fold-realism"):
            _realism()
        for _ in fold("Calibration and precision", "fold-precision"):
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
