"""Making options: from a short form, or from whatever has been changed since the baseline."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from rpa_app.dashboard import controls, state, ui
from rpa_app.dashboard.typed import box_label, box_value, years_typed
from rpa_app.findings.inputs import option_text
from rpa_app.render.languages import shown
from rpa_core.assessment import Assessment, assess
from rpa_core.scenario.changes import Change, Event, Strategy
from rpa_core.scenario.option_scenarios import adding_option, as_option, with_option
from rpa_core.scenario.scenario import Scenario
from rpa_core.support import budget
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_ANIMALS, MAX_OPTIONS
from rpa_core.support.messages import say
from rpa_core.support.settings import Setting

_ACTIONS = {
    "spare": say("Prevent deaths"),
    "stock": say("Stock animals"),
    "change": say("Change a rate"),
    "habitat": say("Restore habitat"),
}
_AMOUNTS = {
    "spare": Setting(
        say("Deaths prevented a year"),
        say(
            "Deaths that happen now, and so are in the trend, such as animals killed on a road. Give today's "
            "number; it stays the same share as the population changes."
        ),
        low=0.001,
        high=MAX_ANIMALS,
    ),
    "stock": Setting(say("Animals a year"), say("Of both sexes."), low=1, high=MAX_ANIMALS),
    "change": replace(
        controls.about("by", Change), help=say("20 is a gain of a fifth, and -20 a cut of a fifth.")
    ),
    "habitat": controls.about("habitat.added_ha"),
}


def _name() -> str:
    taken = {option.name for option in state.scenario().recovery.strategies}
    name: str = st.session_state["option-name"].strip()
    if not name:
        raise InputError(say("Give the option a name."))
    if name not in taken and len(taken) == MAX_OPTIONS:
        raise InputError(say("There can be up to {limit} options. Remove one first.", limit=MAX_OPTIONS))
    return name


def _with_action(option: Strategy, action: str) -> Strategy:
    """In place of the same action on the same rates or animals."""
    amount = box_value(_AMOUNTS[action], st.session_state[f"option-amount-{action}"])
    if action == "habitat":
        return option.replace(added_ha=amount)
    if action == "change":
        rates = st.session_state["option-rates"]
        others = (change for change in option.changes if change.rates != rates)
        return option.replace(changes=(*others, Change.checked({"rates": rates, "by": amount})))
    animals, (first, last) = st.session_state["option-animals"], years_typed(st.session_state["option-years"])
    event = Event.checked(
        {"action": action, "animals": animals, "amount": amount, "first_year": first, "last_year": last}
    )
    rest = (other for other in option.events if (other.action, other.animals) != (action, animals))
    return option.replace(events=(*rest, event))


def _add(action: str) -> None:
    """A fault is said under the form, which keeps what was typed."""
    scenario = state.scenario()
    try:
        name = _name()
        named = {option.name: option for option in scenario.recovery.strategies}
        option = _with_action(named.get(name) or Strategy.checked({"name": name}), action)
        with state.in_a_callback(), suppress(budget.OverBudget):  # if slow, the ranking checks it
            _ = assess(with_option(scenario, option)).outlook
    except InputError as error:
        st.session_state["option-fault"] = error.message
        return
    state.edit(partial(adding_option, option=option))
    st.session_state.update({"option-name": "", f"option-amount-{action}": "", "option-years": ""})


def _from_the_changes(visit: state.Visit) -> None:
    name = _name()
    if any(option.name == name for option in visit.baseline.recovery.strategies):
        raise InputError(say("An option is already named “{name}”. Choose another name.", name=name))
    shown = visit.scenario.set("recovery.held_start", visit.baseline.recovery.held_start)
    visit.scenario = visit.baseline = adding_option(visit.baseline, as_option(visit.baseline, shown, name))
    st.session_state["option-name"] = ""


def form() -> None:
    if is_trying():
        ui.info(say("You are trying an option, so these are ranked on the baseline. Reset to add another."))
        return
    action = ui.radio(
        say("Add an option that would"),
        list(_ACTIONS),
        format_func=_ACTIONS.__getitem__,
        key="option-action",
        horizontal=True,
    )
    with st.form("option", border=False):
        columns = iter(st.columns(4, vertical_alignment="bottom"))
        with next(columns):
            ui.text_input(
                say("Name of the option"),
                key="option-name",
                max_chars=60,
                placeholder=say("such as Fence the road"),
                help=say("To combine actions, add each under the same name."),
            )
        if action != "habitat":
            is_rate = action == "change"
            names = controls.rate_names() if is_rate else controls.animal_names()
            with next(columns):
                ui.selectbox(
                    say("Which rates") if is_rate else say("Which animals"),
                    list(names),
                    0 if is_rate or "Adults" not in names else list(names).index("Adults"),
                    format_func=names.__getitem__,
                    key="option-rates" if is_rate else "option-animals",
                )
        with next(columns):
            amount = _AMOUNTS[action]
            ui.text_input(box_label(amount), key=f"option-amount-{action}", help=amount.help)
        if action in ("spare", "stock"):
            with next(columns):
                ui.text_input(
                    say("In which years"),
                    key="option-years",
                    placeholder=say("every year"),
                    help=say("Such as 1-10, or calendar years. Year 1 is the coming year."),
                )
        if fault := st.session_state.pop("option-fault", ""):
            ui.error(fault)
        with st.container(horizontal=True):
            ui.form_submit_button(
                say("Add it"), key="option-add", type="primary", on_click=_add, args=(action,)
            )
            if state.scenario() != state.baseline():
                ui.form_submit_button(
                    say("Or make my changes the option"),
                    key="option-from-changes",
                    help=say(
                        "All that differs from the baseline becomes the option, and the sliders go back."
                    ),
                    on_click=state.attempt,
                    args=(_from_the_changes,),
                )


def _without(name: str, scenario: Scenario) -> Scenario:
    return scenario.set(
        "recovery.strategies", [option for option in scenario.recovery.strategies if option.name != name]
    )


def _try_option(option: Strategy, visit: state.Visit) -> None:
    visit.scenario = with_option(visit.baseline, option)
    state.tell([say("Every page now supposes “{name}”. Reset takes it away.", name=option.name)])


def is_trying() -> bool:
    """An option that is being tried has no options of its own, or it would be counted twice."""
    return bool(state.baseline().recovery.strategies and not state.scenario().recovery.strategies)


def compared() -> Assessment:
    """The assessment whose options are ranked."""
    return state.baseline_assessment() if is_trying() else state.assessment()


def listing() -> None:
    for place, option in enumerate(compared().scenario.recovery.strategies):
        with st.container(horizontal=True, vertical_alignment="center"):
            text = say("{name}: {cause}", name=option.name, cause=option_text(compared(), option))
            st.text(shown(text), width="stretch")
            ui.button(
                say("Try it"),
                key=f"try-option-{place}",
                help=say("See it on every page, against the baseline."),
                on_click=state.attempt,
                args=(partial(_try_option, option),),
            )
            ui.button(
                say("Remove"),
                key=f"remove-option-{place}",
                disabled=is_trying(),
                on_click=state.edit,
                args=(partial(_without, option.name),),
            )
