"""The species, and the controls that every page shares."""

import streamlit as st

from rpa_app.dashboard import controls, state
from rpa_app.dashboard.display import escaped, fold
from rpa_app.results.formats import percent, signed
from rpa_core.scenario.files import CASES, load_case
from rpa_core.simulation import rates


def _species() -> None:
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
    tie = controls.bound("species", present, lambda scenario, _: scenario, list(names))
    tie["on_change"] = lambda: state.load(*known[st.session_state["species"]])
    st.selectbox(
        "Species",
        list(names),
        format_func=names.__getitem__,
        help="Each keeps its settings while this page is open. Bring your own on the Life cycle page.",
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
        "risk.drawn_die_off",
        "realism.demographic",
        "variation.correlation",
        "variation.mortality_cv",
        "variation.first_year_mortality_cv",
        "realism.capacity",
    ):
        controls.setting(path)
    if scenario.realism.capacity is not None:
        controls.setting("species.max_growth", "sidebar:")
    controls.setting("realism.allee")
    controls.setting("realism.census")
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
