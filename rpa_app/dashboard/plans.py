"""The tables and controls for what people plan to do: harms, stocking, projects and habitat."""

from dataclasses import replace
from functools import partial

import streamlit as st

from rpa_app.dashboard import controls, editors, state, ui
from rpa_app.dashboard.editors import Row
from rpa_app.dashboard.scenario_edits import one_population
from rpa_app.render.languages import shown
from rpa_core.model.life_cycle import EVERY_ANIMAL
from rpa_core.scenario.changes import Event, Limits, projection_year
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.messages import joined, numeral, say

_RATES, _CUT = say("Rates"), say("Cut (%)")
_ACTIONS = {say("Stock"): "stock", say("Remove"): "remove", say("Spare"): "spare"}


def _rate_choices() -> dict[str, list[str]]:
    return {_RATES: list(controls.rate_names().values())}


def _rate_name(row: Row) -> str:
    """The name under which the rates of a row are kept: the one that it came with, if any."""
    scenario = state.scenario()
    names = [*controls.rate_names(), *(change.rates for change in scenario.harm.budget)]
    label = row.text(_RATES, True)
    return {state.inputs().cycle.label(name): name for name in names}.get(label, label)


def harm_budget() -> None:
    scenario, cycle = state.scenario(), state.inputs().cycle
    rows = [(cycle.label(harm.rates), -100 * harm.by) for harm in scenario.harm.budget]
    rows += [(name, 0.0) for name, _ in cycle.groups if name not in dict(rows)]

    def apply(scenario: Scenario, edited: list[Row]) -> Scenario:
        for row in edited:
            if not 0 <= row.share(_CUT) <= 1:
                raise row.problem(_CUT, say("give a cut from 0 to 100, without a minus sign."))
        return scenario.set(
            "harm.budget",
            [{"rates": _rate_name(row), "by": -row.share(_CUT)} for row in edited if row.share(_CUT)],
        )

    ui.caption(say("Type each lasting harm as a per cent cut. Add a row for a single rate."))
    editors.table(
        "budget",
        [_RATES, _CUT],
        rows,
        apply,
        _rate_choices(),
    )


def events() -> None:
    columns = [
        say("Action"),
        say("Animals"),
        say("Number, or a share such as 10%"),
        say("First year"),
        say("Last year"),
        say("Every (years)"),
    ]
    rows: list[list[str | float | None]] = [
        [
            next(label for label, action in _ACTIONS.items() if action == event.action),
            event.animals,
            joined([numeral(event.amount * 100, ".10g"), "%"], "") if event.unit == "share" else event.amount,
            event.first_year,
            event.last_year,
            event.every,
        ]
        for event in state.scenario().realism.events
    ]

    def event(row: Row) -> dict[str, object]:
        return {
            "action": _ACTIONS.get(row.text(say("Action"), True).capitalize(), row.text(say("Action"))),
            "animals": row.text(say("Animals"), True),
            "amount": row.number(columns[2], required=True),
            "unit": "share" if row.text(columns[2]).endswith("%") else "animals",
            "first_year": projection_year(row.number(say("First year")) or 1),
            "last_year": (last := row.number(say("Last year"))) and projection_year(last),
            "every": row.number(columns[5]) if row.text(columns[5]) else 1,
        }

    ui.caption(
        say(
            "Animals of both sexes, added or taken in each chosen year. With no last year, it never ends. "
            "For a reintroduction, stock them and set the adults today to 0."
        )
    )
    choices = {say("Action"): list(_ACTIONS), say("Animals"): list(controls.animal_names())}
    editors.table(
        "events",
        columns,
        rows,
        lambda scenario, edited: scenario.set("realism.events", [event(row) for row in edited]),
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


def _population_buttons() -> None:
    scenario = state.scenario()
    with st.container(horizontal=True, vertical_alignment="center"):
        ui.caption(say("Open one population by itself:"), width="content")
        for place, population in enumerate(scenario.populations):
            alone = one_population(scenario, population).replace(
                name=f"{shown(scenario.name)[:55]}: {population.name[:55]}"
            )
            ui.button(population.name, key=f"alone-{place}", on_click=state.add_species, args=(alone,))


_DURATIONS = {"once": say("Once"), "some": say("For some years"), "always": say("Every year")}
_SOME_YEARS = 5


def _with_duration(scenario: Scenario, duration: str) -> Scenario:
    event = scenario.harm.project
    last = {"once": event.first_year, "some": event.first_year + _SOME_YEARS - 1, "always": None}[duration]
    st.session_state["project-duration-asked"] = True
    return scenario.set("harm.project", event.replace(last_year=last, every=1))


def _with_year(name: str, scenario: Scenario, year: float) -> Scenario:
    """A later first year moves the whole project."""
    event, typed, year = scenario.harm.project, year, projection_year(year)
    if year != typed:
        state.tell(
            [
                say(
                    "{calendar} is year {year} of the projection.",
                    calendar=numeral(typed, "g"),
                    year=numeral(year),
                )
            ]
        )
    years: dict[str, float] = {name: year}
    if name == "first_year" and event.last_year:
        years["last_year"] = event.last_year + year - event.first_year
    return scenario.set("harm.project", dict(event) | years)


def _how_often(event: Event, is_in_a_row: bool = True) -> str | None:
    """Asked first, since a verdict on the wrong duration is far out."""
    duration = None
    if event.amount or st.session_state.get("project-duration-asked"):
        duration = (
            "always" if not event.last_year else "once" if event.last_year == event.first_year else "some"
        )
    binding = controls.bound("project-duration", duration, _with_duration, among=list(_DURATIONS))
    binding["index"] = binding["index"] if duration else None
    ui.radio(
        say("How often does it kill?"),
        list(_DURATIONS),
        format_func=_DURATIONS.__getitem__,
        help=say(
            "A project adds deaths. Those that already happen are in the trend, and entering them here "
            "counts them twice: to ask what preventing them would do, add an option."
        ),
        horizontal=is_in_a_row,
        **binding,
    )
    return duration


def _duration(event: Event) -> str | None:
    question, *boxes = st.columns([3, 1, 1, 1], vertical_alignment="bottom")
    with question:
        duration = _how_often(event)
    asked = {
        "once": ["first_year"],
        "some": ["first_year", "last_year", "every"],
        "always": ["first_year", "every"],
    }
    for box, name in zip(boxes, asked.get(duration or "", []), strict=False):
        described = controls.about(f"harm.project.{name}")
        with box:
            if name == "every":
                controls.setting("harm.project.every")
                continue
            label = say("In year") if duration == "once" else described.label
            controls.number_box(
                replace(
                    described, label=label, help=controls.about("harm.project.first_year").help, high=9_999
                ),
                event.get(name),
                f"harm.project.{name}",
                partial(_with_year, name),
            )
    return duration


def _kill_box(event: Event) -> None:
    amount, is_share = controls.about("harm.project.amount"), event.unit == "share"
    amount = replace(amount, label=say("Killed each time"))
    controls.number_box(
        replace(amount, percent=True, high=1) if is_share else amount,
        event.amount or None,
        "project-amount",
        _with_kill,
        optional=True,
        placeholder=say("such as 5") if is_share else say("such as 40"),
    )


def project_in_brief() -> None:
    event = state.scenario().harm.project
    if _how_often(event, is_in_a_row=False):
        _kill_box(event)


def project() -> None:
    event = state.scenario().harm.project
    if state.scenario().populations:
        _population_buttons()
    if _duration(event) is None:
        return
    first = st.columns(4, vertical_alignment="bottom")
    with first[0]:
        _kill_box(event)
    with first[1]:
        controls.setting(
            "harm.project.unit",
            apply=lambda scenario, unit: scenario.set(
                "harm.project", scenario.harm.project.replace(unit=unit, amount=0)
            ),
        )
    with first[2]:
        controls.choice(
            say("Which animals"),
            say("A life stage or one class."),
            {**controls.animal_names(), EVERY_ANIMAL: EVERY_ANIMAL},
            "project-animals",
            event.animals,
            lambda scenario, name: scenario.set("harm.project.animals", name),
        )
    with first[3]:
        controls.setting("harm.killed")


def lengths() -> None:
    model = state.scenario().model
    columns = [
        say("Class"),
        say("Length at the start (mm)"),
        say("Length at the end (mm), if not the next class's"),
    ]
    rows: list[list[str | float | None]] = [
        [name, row.length_mm, row.end_length_mm] for name, row in zip(model.names, model.classes, strict=True)
    ]

    def apply(scenario: Scenario, edited: list[Row]) -> Scenario:
        classes = [
            {**dict(old), "length_mm": row.number(columns[1]), "end_length_mm": row.number(columns[2])}
            for old, row in zip(scenario.model.classes, edited, strict=True)
        ]
        return scenario.set("model.classes", classes)

    editors.table("lengths", columns, rows, apply, fixed=[say("Class")], grows=False)


def habitat_units() -> None:
    scenario, spawning = state.scenario(), say("Spawning")
    columns = [
        say("Habitat"),
        say("Used by"),
        say("Area (m²)"),
        say("m² each (optional)"),
        say("Stated h (optional)"),
        say("Low h"),
        say("High h"),
    ]
    rows: list[list[str | float | None]] = [
        [
            unit.name,
            joined(unit.classes, "; ") or spawning,
            unit.area_m2,
            unit.area_each_m2,
            unit.equivalent,
            *(unit.equivalent_range or (None, None)),
        ]
        for unit in scenario.habitat.units
    ]
    stages = list(state.inputs().cycle.life_stages())

    def unit(row: Row) -> dict[str, object]:
        users = row.text(say("Used by"), True)
        classes = [users] if users in controls.animal_names() else users.split("; ")
        ranged = row.text(say("Low h")) or row.text(say("High h"))
        return {
            "name": row.text(say("Habitat"), True),
            "classes": [] if users == spawning else classes,
            "area_m2": row.number(columns[2]),
            "area_each_m2": row.number(columns[3]),
            "equivalent": row.number(columns[4]),
            "equivalent_range": (row.number(say("Low h"), True), row.number(say("High h"), True))
            if ranged
            else None,
        }

    ui.caption(
        say(
            "The area of each kind of habitat; rows without one are left out. Area per individual comes from "
            "length unless you give it, and spawning habitat needs it."
        )
    )
    editors.table(
        "habitat-units",
        columns,
        rows or [[name, name, *[None] * 5] for name in (*stages, spawning)],
        lambda scenario, edited: scenario.set(
            "habitat.units", [unit(row) for row in edited if row.text(columns[2])]
        ),
        {say("Used by"): [*controls.animal_names(), spawning]},
    )
