"""The tables and controls for what people plan to do: harms, strategies, stocking, projects and habitat."""

from dataclasses import replace

import streamlit as st

from rpa_app.dashboard import controls, editors, state
from rpa_app.dashboard.display import escaped
from rpa_app.dashboard.editors import Row
from rpa_app.dashboard.scenario_edits import one_population
from rpa_core.assessment import assess
from rpa_core.inputs.changes import changed
from rpa_core.model.life_cycle import EVERY_ANIMAL
from rpa_core.scenario.changes import Limits
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError

_RATES, _CHANGE, _CUT = "Rates", "Change (%)", "Cut (%)"
_ACTIONS = {"Stock": "stock", "Remove": "remove"}


def _rate_choices() -> dict[str, list[str]]:
    return {_RATES: list(controls.rate_names().values())}


def _stored(row: Row) -> str:
    """The name under which the rates of a row are kept: the one that it came with, if any."""
    scenario = state.scenario()
    planned = [change for strategy in scenario.recovery.strategies for change in strategy.changes]
    names = [*controls.rate_names(), *(change.rates for change in (*scenario.harm.budget, *planned))]
    label = row.text(_RATES, True)
    return {state.inputs().cycle.label(name): name for name in names}.get(label, label)


def harm_budget() -> None:
    scenario, cycle = state.scenario(), state.inputs().cycle
    rows = [(cycle.label(harm.rates), -100 * harm.by) for harm in scenario.harm.budget]
    rows += [(name, 0.0) for name, _ in cycle.groups if name not in dict(rows)]

    def apply(each: Scenario, edited: list[Row]) -> Scenario:
        for row in edited:
            if not 0 <= row.share(_CUT) <= 1:
                raise row.problem(_CUT, "give a cut from 0 to 100, without a minus sign.")
        return each.set(
            "harm.budget",
            [{"rates": _stored(row), "by": -row.share(_CUT)} for row in edited if row.share(_CUT)],
        )

    st.caption("Type each lasting harm as a per cent cut. Add a row for a single rate.")
    editors.table(
        "budget",
        [_RATES, _CUT],
        rows,
        apply,
        _rate_choices(),
    )


def strategies() -> None:
    cycle = state.inputs().cycle
    rows: list[list[str | float | None]] = []
    for strategy in state.scenario().recovery.strategies:
        rows += [[strategy.name, cycle.label(each.rates), 100 * each.by] for each in strategy.changes] or [
            [strategy.name, None, None]
        ]

    def apply(each: Scenario, edited: list[Row]) -> Scenario:
        named: dict[str, list[dict[str, object]]] = {}
        for row in edited:
            changes = named.setdefault(row.text("Strategy", True), [])
            if row.text(_RATES) or row.text(_CHANGE):
                if row.share(_CHANGE) < -1:
                    raise row.problem(_CHANGE, "a rate cannot fall by more than 100%.")
                changes.append({"rates": _stored(row), "by": row.share(_CHANGE)})
        planned = each.set(
            "recovery.strategies", [{"name": name, "changes": changes} for name, changes in named.items()]
        )
        for strategy in planned.recovery.strategies:
            try:
                changed(assess(planned).current_rates, strategy.changes)
            except InputError as error:
                raise InputError(f'The strategy "{strategy.name}" is impossible. {error}') from None
        return planned

    st.caption(
        "One row for each change; rows with the same name make one strategy. 20 is a gain of 20%, and -20 "
        "a cut."
    )
    editors.table("strategies", ["Strategy", _RATES, _CHANGE], rows, apply, _rate_choices())


def events() -> None:
    columns = [
        "Action",
        "Animals",
        "Number, or a share such as 10%",
        "First year",
        "Last year",
        "Every (years)",
    ]
    rows: list[list[str | float | None]] = [
        [
            event.action.capitalize(),
            event.animals,
            f"{event.amount * 100:.10g}%" if event.unit == "share" else event.amount,
            event.first_year,
            event.last_year,
            event.every,
        ]
        for event in state.scenario().realism.events
    ]

    def event(row: Row) -> dict[str, object]:
        return {
            "action": _ACTIONS.get(row.text("Action", True).capitalize(), row.text("Action")),
            "animals": row.text("Animals", True),
            "amount": row.number(columns[2], required=True),
            "unit": "share" if row.text(columns[2]).endswith("%") else "animals",
            "first_year": row.number("First year") if row.text("First year") else 1,
            "last_year": row.number("Last year"),
            "every": row.number(columns[5]) if row.text(columns[5]) else 1,
        }

    st.caption(
        "Animals of both sexes, added or taken in each chosen year. With no last year, it never ends. For a "
        "reintroduction, stock them and set the adults today to 0."
    )
    choices = {"Action": list(_ACTIONS), "Animals": list(controls.animal_names())}
    editors.table(
        "events",
        columns,
        rows,
        lambda each, edited: each.set("realism.events", [event(row) for row in edited]),
        choices,
    )
    if rows:
        controls.row("harm.killed", width=3)


def _with_kill(scenario: Scenario, amount: float | None) -> Scenario:
    return scenario.set("harm.project.amount", amount or 0)


def limits() -> None:
    paths = [f"harm.limits.{name}" for name in Limits.model_fields]
    controls.row(*paths[:2], width=3)
    controls.row(*paths[2:])


def _each_by_itself() -> None:
    scenario = state.scenario()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Open one population by itself:", width="content")
        for place, each in enumerate(scenario.populations):
            own = one_population(scenario, each).replace(name=f"{scenario.name[:55]}: {each.name[:55]}")
            st.button(escaped(each.name), key=f"alone-{place}", on_click=state.add_species, args=(own,))


def project() -> None:
    event = state.scenario().harm.project
    is_share = event.unit == "share"
    first = st.columns(4, vertical_alignment="bottom")
    second = st.columns(4, vertical_alignment="bottom")
    with first[0]:
        amount = replace(controls.about("harm.project.amount"), label="Killed each time")
        controls.number_box(
            replace(amount, percent=True, high=1) if is_share else amount,
            event.amount or None,
            "project-amount",
            _with_kill,
            optional=True,
            placeholder="such as 5" if is_share else "such as 40",
        )
    with first[1]:
        controls.setting(
            "harm.project.unit",
            apply=lambda each, unit: each.set("harm.project", each.harm.project.replace(unit=unit, amount=0)),
        )
    with first[2]:
        controls.choice(
            "Which animals",
            "A life stage or one class.",
            {**controls.animal_names(), EVERY_ANIMAL: EVERY_ANIMAL},
            "project-animals",
            event.animals,
            lambda each, name: each.set("harm.project.animals", name),
        )
    with first[3]:
        controls.setting("harm.killed")
    if state.scenario().populations:
        _each_by_itself()
    if not event.amount:
        return
    for column, name in zip(second, ("first_year", "last_year", "every"), strict=False):
        with column:
            controls.setting(f"harm.project.{name}")


def lengths() -> None:
    model = state.scenario().model
    columns = ["Class", "Length at the start (mm)", "Length at the end (mm), if not the next class's"]
    rows: list[list[str | float | None]] = [
        [name, row.length_mm, row.end_length_mm] for name, row in zip(model.names, model.classes, strict=True)
    ]

    def apply(each: Scenario, edited: list[Row]) -> Scenario:
        classes = [
            {**dict(old), "length_mm": row.number(columns[1]), "end_length_mm": row.number(columns[2])}
            for old, row in zip(each.model.classes, edited, strict=True)
        ]
        return each.set("model.classes", classes)

    editors.table("lengths", columns, rows, apply, fixed=["Class"], grows=False)


def habitat_units() -> None:
    scenario, spawning = state.scenario(), "Spawning"
    columns = [
        "Habitat",
        "Used by",
        "Area (m²)",
        "m² each (optional)",
        "Stated h (optional)",
        "Low h",
        "High h",
    ]
    rows: list[list[str | float | None]] = [
        [
            unit.name,
            "; ".join(unit.classes) or spawning,
            unit.area_m2,
            unit.area_each_m2,
            unit.equivalent,
            *(unit.equivalent_range or (None, None)),
        ]
        for unit in scenario.habitat.units
    ]
    stages = list(state.inputs().cycle.life_stages())

    def unit(row: Row) -> dict[str, object]:
        users = row.text("Used by", True)
        classes = [users] if users in controls.animal_names() else users.split("; ")
        ranged = row.text("Low h") or row.text("High h")
        return {
            "name": row.text("Habitat", True),
            "classes": [] if users == spawning else classes,
            "area_m2": row.number(columns[2]),
            "area_each_m2": row.number(columns[3]),
            "equivalent": row.number(columns[4]),
            "equivalent_range": (row.number("Low h", True), row.number("High h", True)) if ranged else None,
        }

    st.caption(
        "The area of each kind of habitat; rows without one are left out. Area per individual comes from "
        "length unless you give it, and spawning habitat needs it."
    )
    editors.table(
        "habitat-units",
        columns,
        rows or [[name, name, *[None] * 5] for name in (*stages, spawning)],
        lambda each, edited: each.set("habitat.units", [unit(row) for row in edited if row.text(columns[2])]),
        {"Used by": [*controls.animal_names(), spawning]},
    )
