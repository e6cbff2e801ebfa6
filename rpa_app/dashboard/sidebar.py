"""The species, and the controls that every page shares."""

import streamlit as st

from rpa_app.dashboard import controls, state
from rpa_app.dashboard.display import escaped, fold
from rpa_app.formats import percent, signed
from rpa_core import rates
from rpa_core.scenario_file import CASES, load_case

_OWN = "own"


def _species() -> None:
    now = state.visit()
    case = state.case_of(now.scenario)
    own = now.own if case else (now.scenario, now.baseline)
    names = {name: load_case(name).name for name in CASES} | ({_OWN: f"Yours: {own[0].name}"} if own else {})

    def switch() -> None:
        chosen = st.session_state["species"]
        state.load(*own) if chosen == _OWN and own else state.load(load_case(chosen))

    if st.session_state.get("species") != (case or _OWN):
        st.session_state["species"] = case or _OWN
    st.selectbox(
        "Species",
        list(names),
        format_func=names.__getitem__,
        key="species",
        on_change=switch,
        help="Bring your own on the Life cycle page.",
    )


def reset_buttons() -> None:
    now = state.visit()
    unchanged = now.scenario == now.baseline
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Reset",
            key="reset",
            on_click=state.load,
            args=(now.baseline,),
            disabled=unchanged,
            help="Return every setting to the baseline.",
        )
        if unchanged and now.undo:
            st.button(
                "Undo",
                key="undo",
                on_click=state.load,
                args=now.undo,
                help="Bring back the scenario that you had before.",
            )
        elif not unchanged:
            st.button(
                "Make baseline",
                key="rebase",
                on_click=state.load,
                args=(now.scenario,),
                help="Measure changes from here.",
            )


def _realism() -> None:
    scenario = state.scenario()
    for path in (
        "risk.drawn_die_off",
        "realism.demographic",
        "variation.correlation",
        "variation.mortality_cv",
    ):
        controls.setting(path)
    for path in ("variation.first_year_mortality_cv", "realism.capacity", "realism.allee", "realism.census"):
        controls.setting(path)
        if path == "realism.capacity" and scenario.realism.capacity is not None:
            controls.setting("species.max_growth", "sidebar:")
    st.caption("Stocking and removals are on the Recovery page.")


def _options_on() -> list[str]:
    """Options that act on every page but whose controls are folded away."""
    scenario = state.scenario()
    paths = (
        "risk.drawn_die_off realism.demographic variation.correlation variation.mortality_cv "
        "variation.default_cv variation.first_year_mortality_cv realism.capacity realism.allee"
    )
    names = [controls.about(path).label.partition(":")[0] for path in paths.split() if scenario.get(path)]
    cycle, groups = rates.as_given(scenario), dict(rates.as_given(scenario).groups)
    names += [
        f"{cycle.label(each.rates)} {signed(percent(each.by))}"
        for each in scenario.changes
        if each.rates not in groups
    ]
    others = {
        "Changed SDs": scenario.variation.changes,
        "Stocking or removals": scenario.realism.events,
        "Habitat limit": scenario.habitat.limit,
    }
    return names + [name for name, value in others.items() if value]


def draw() -> None:
    with st.sidebar:
        _species()
        reset_buttons()
        controls.baseline_growth()
        for name, _ in rates.as_given(state.scenario()).groups:
            controls.change(name)
        controls.catastrophe_chance()
        controls.severity()
        controls.setting("risk.threshold")
        controls.setting("risk.years")
        controls.starting_adults()
        st.space("xsmall")
        if options := _options_on():
            st.caption(escaped(f"Also on: {'; '.join(options)}."))
        for _ in fold("More realism", "fold-realism"):
            _realism()
        for _ in fold("Calibration and precision", "fold-precision"):
            controls.setting("growth.calibration")
            controls.setting("risk.generation_time")
            controls.precision()
            controls.setting("simulation.seed")
