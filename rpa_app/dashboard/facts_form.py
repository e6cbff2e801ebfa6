"""A species from plain facts: one short form, with each fault said beside its field."""

from collections.abc import Iterable, Mapping

import streamlit as st

from rpa_app.dashboard import controls, state, ui
from rpa_app.dashboard.scenario_edits import figure_of, with_figure, with_model, with_trend
from rpa_app.dashboard.typed import TREND, box_label, box_range, range_text, trend_range
from rpa_core.estimation.plain_facts import Facts, contradictions, model_from_facts
from rpa_core.inputs.resolve import resolve
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.messages import say, say_name
from rpa_core.support.settings import Setting

Ends = tuple[float, float]
_BIOLOGY = {
    "lifespan": say("such as 4"),
    "maturity": say("such as 1"),
    "length_mm": say("fish only"),
    "eggs": say("such as 100"),
    "adult_survival": say("such as 0.4, if known"),
    "juvenile_survival": say("if known"),
}
_POPULATION = {
    "recovery.start": say("if known"),
    "trend": say("such as -5, if known"),
    "habitat.available_ha": say("if known"),
    "habitat.density": say("for the area, if not a fish"),
}


def _about(field: str) -> Setting:
    return TREND if field == "trend" else controls.about(field if "." in field else f"facts.{field}")


def _field(form: str, field: str, placeholder: str) -> None:
    described = _about(field)
    ui.text_input(box_label(described), key=f"{form}-{field}", help=described.help, placeholder=placeholder)
    if fault := st.session_state.get(f"{form}-faults", {}).get(field):
        ui.error(fault)


def _fields(form: str, fields: Mapping[str, str]) -> None:
    names = list(fields)
    for first in range(0, len(names), 4):
        for column, field in zip(st.columns(4), names[first : first + 4], strict=False):
            with column:
                _field(form, field, fields[field])


def _read(form: str, fields: Iterable[str]) -> tuple[dict[str, Ends], dict[str, str]]:
    """What was typed in each field that isn't empty, and the fault of each that cannot be used."""
    typed, faults = {}, {}
    for field in fields:
        text = st.session_state[f"{form}-{field}"]
        declared = Facts.model_fields.get(field)
        try:
            ends = trend_range(text) if field == "trend" else box_range(_about(field), text)
        except InputError as error:
            faults[field] = error.message
            continue
        if ends is None and declared and declared.is_required():
            faults[field] = say("This is needed.")
        elif ends and declared and declared.annotation is int and any(end % 1 for end in ends):
            faults[field] = say("Give whole years, or a range of them such as 1-2.")
        elif ends:
            typed[field] = ends
    return typed, faults


def _middle(typed: Mapping[str, Ends]) -> Facts:
    middles = {field: sum(typed[field]) / 2 for field in _BIOLOGY if field in typed}
    return Facts.checked(middles | {field: round(middles[field]) for field in ("lifespan", "maturity")})


def _checked(form: str, fields: Iterable[str], growth: float = 1.0) -> dict[str, Ends] | None:
    """What was typed, or None once its faults have been set beside their fields."""
    typed, faults = _read(form, fields)
    if not faults:
        faults = contradictions(_middle(typed), sum(typed["trend"]) / 2 if "trend" in typed else growth)
    st.session_state[f"{form}-faults"] = faults
    return None if faults else typed


def _without_fact_ranges(scenario: Scenario) -> Scenario:
    others = (uncertain for uncertain in scenario.uncertain if not uncertain.name.startswith("facts."))
    return scenario.replace(uncertain=tuple(others))


def _with_facts(scenario: Scenario, typed: Mapping[str, Ends]) -> Scenario:
    scenario = _without_fact_ranges(scenario).replace(facts=_middle(typed))
    for field in _BIOLOGY:
        if field in typed and typed[field][0] < typed[field][1]:
            scenario = scenario.with_range(f"facts.{field}", *typed[field])
    return scenario


def _create() -> None:
    if (typed := _checked("new", [*_BIOLOGY, *_POPULATION])) is None:
        return
    name = st.session_state["new-name"].strip() or say_name("My species")
    new = Scenario.checked({"name": name, "method": "current", "model": model_from_facts(_middle(typed))})
    new = _with_facts(new, typed).with_growth(1.0, observed=True, source=say("Assumed stable."), assumed=True)
    if "trend" in typed:
        new = with_trend(new, typed["trend"])
    for path in ("recovery.start", "habitat.available_ha", "habitat.density"):
        new = with_figure(new, path, typed.get(path))
    if (answer := st.session_state["new-rebounds"]) != new.growth.rebounds:
        new = new.set("growth.rebounds", answer)
    if "length_mm" not in typed:  # the room that an animal needs from its length is for fishes
        new = new.set("habitat.water", "observed")
    state.add_species(new)
    for field in ("name", *_BIOLOGY, *_POPULATION):
        st.session_state[f"new-{field}"] = ""
    st.session_state["new-rebounds"] = "unknown"
    st.session_state["go-to"] = "overview"


def new_species() -> None:
    with st.form("new", border=False):
        with st.columns(4)[0]:
            ui.text_input(say("Name"), key="new-name", max_chars=100, placeholder=say_name("My species"))
        _fields("new", _BIOLOGY)
        _fields("new", _POPULATION)
        asked = controls.about("growth.rebounds")
        answers = dict(asked.choices or {})
        ui.radio(
            asked.label, list(answers), format_func=answers.__getitem__, key="new-rebounds", horizontal=True
        )
        ui.caption(asked.help)
        ui.caption(
            say(
                "Any figure can be a range, such as 0.3-0.5. Lifespan, maturity and eggs are needed; what "
                "you leave empty is filled in, and shown as assumed."
            )
        )
        ui.form_submit_button(say("Assess this species"), key="new-assess", type="primary", on_click=_create)


def _update(scenario: Scenario) -> Scenario:
    if (typed := _checked("facts", _BIOLOGY, resolve(scenario).growth.rate or 1.0)) is None:
        return scenario
    model = model_from_facts(_middle(typed)).replace(share_female=scenario.model.share_female)
    updated, notes = with_model(_without_fact_ranges(scenario), model)
    if "length_mm" in typed and updated.habitat.water == "observed" and not updated.habitat.density:
        updated = updated.set("habitat.water", "river")
    state.tell(notes)
    return _with_facts(updated, typed)


def edit_facts() -> None:
    """The same form for a species that was made with it. Its size, trend and habitat stay."""
    scenario = state.scenario()
    shown = {
        f"facts-{field}": range_text(_about(field), figure_of(scenario, f"facts.{field}"))
        for field in _BIOLOGY
    }
    if st.session_state.get("facts-shown") != shown or "facts-eggs" not in st.session_state:
        st.session_state.update({**shown, "facts-shown": shown, "facts-faults": {}})
    with st.form("facts", border=False):
        _fields("facts", _BIOLOGY)
        ui.form_submit_button(
            say("Update the model"), key="facts-update", on_click=state.edit, args=(_update,)
        )
