"""Editing the model's own rates in a table."""

from typing import Any

import numpy as np
import streamlit as st

from rpa_app.dashboard import controls, display, editors, facts_form, state, ui
from rpa_app.dashboard.editors import Row
from rpa_app.dashboard.scenario_edits import with_model
from rpa_app.findings.blocks import warnings
from rpa_app.findings.inputs import CLASS_COLUMNS
from rpa_app.render.languages import shown
from rpa_core.model.forms import Age, AgeModel, MatrixModel, Model, Stage, StageModel
from rpa_core.model.from_matrices import birth_cells
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, numeral, say

_MOST_CELLS = 400
_ESTIMATES = ("survival", "moving_on", "fecundity", "eggs")
_PARTS = ("mean", "sd", "low", "high")


def _adopt(scenario: Scenario, model: Model) -> Scenario:
    updated, notes = with_model(scenario, model)
    state.tell(notes)
    return updated


def _heading(rate: str, part: str | None) -> str:
    parts = {
        "sd": say("{rate} SD", rate=rate),
        "low": say("{rate} low", rate=rate),
        "high": say("{rate} high", rate=rate),
    }
    return parts.get(part or "", rate)


def _columns(model: AgeModel | StageModel) -> dict[str, tuple[str, str | None]]:
    """Heading → the class's field, and which part of it. Forms that the model doesn't use are left out."""
    kind = type(model.classes[0])
    by_eggs = any(getattr(row, "eggs", None) for row in model.classes)
    by_daughters = any(row.fecundity for row in model.classes) or not by_eggs
    unused = {"end_length_mm"} | {
        field for field, used in (("eggs", by_eggs), ("fecundity", by_daughters)) if not used
    }
    columns: dict[str, tuple[str, str | None]] = {}
    for field, heading in CLASS_COLUMNS.items():
        if field in kind.model_fields and field not in unused:
            ranged = field in _ESTIMATES and any(
                getattr(getattr(row, field), "low", None) is not None for row in model.classes
            )
            parts = _PARTS[: 4 if ranged else 2] if field in _ESTIMATES else (None,)
            columns |= {_heading(heading, part): (field, part) for part in parts}
    return columns


def _classes(model: AgeModel | StageModel) -> None:
    columns = _columns(model)
    by_age = isinstance(model, AgeModel)
    first = say("Age") if by_age else say("Stage")
    keys = [str(age) for age in range(len(model.classes))] if by_age else model.names
    before: dict[str, Age | Stage] = {key: model.classes[index] for index, key in enumerate(keys)}

    def value_of(row: Age | Stage, field: str, part: str | None) -> float | None:
        value = getattr(row, field)
        if value is None or part is None:
            return value  # type: ignore[no-any-return]
        hidden = (part in ("mean", "sd") and value.low is not None) or (part == "sd" and not value.sd)
        return None if hidden else getattr(value, part)

    def read(index: int, row: Row) -> Age | Stage:
        if by_age and row.text(first) and row.number(first) != index:
            raise row.problem(
                first, say("ages must run from 0 without a gap, so this one should be {index}.", index=index)
            )
        old = before.get(row.text(first))
        values: dict[str, Any] = {"end_length_mm": old and old.end_length_mm}
        for heading, (field, part) in columns.items():
            if (number := row.number(heading)) is not None and part:
                # A new row takes its distribution from the model's others.
                like = [
                    getattr(other, field)
                    for other in (old, *model.classes)
                    if other and getattr(other, field)
                ]
                values.setdefault(field, {"distribution": like[0].distribution if like else None})[part] = (
                    number
                )
                values[field] |= {"distribution": None} if part in ("low", "high") else {}
            elif number is not None:
                values[field] = number
        try:
            return Age.checked(values) if by_age else Stage.checked({"name": row.text(first, True), **values})
        except InputError as error:
            raise InputError(say("{name}: {cause}", name=row.name, cause=error.message)) from None

    def apply(scenario: Scenario, edited: list[Row]) -> Scenario:
        classes = tuple(read(index, row) for index, row in enumerate(edited))
        return _adopt(
            scenario, model.replace(classes=classes, adults=model.adults if len(classes) == len(keys) else ())
        )

    rows: list[list[str | float | None]] = [
        [key, *(value_of(row, *where) for where in columns.values())] for key, row in before.items()
    ]
    editors.table("model", [first, *columns], rows, apply)
    last = (
        say("Survival on the last age makes it a plus group.")
        if by_age
        else say("Give a stage a duration or a share moving on.")
    )
    pasting = say("You can paste from a spreadsheet; decimal commas are read as such.")
    ui.caption(joined([say("Survival is from each class to the next census."), last, pasting]))


def _matrix(model: MatrixModel) -> None:
    year = 0
    if len(model.matrices) > 1:
        year = ui.selectbox(
            say("Matrix"),
            range(len(model.matrices)),
            format_func=lambda index: say("Year {number}", number=index + 1),
        )
    headings = [
        say("{number}: {name}", number=number, name=name) for number, name in enumerate(model.names, 1)
    ]

    def apply(scenario: Scenario, edited: list[Row]) -> Scenario:
        matrix = [[row.number(heading, required=True) for heading in headings] for row in edited]
        return _adopt(
            scenario, model.replace(matrices=(*model.matrices[:year], matrix, *model.matrices[year + 1 :]))
        )

    rows: list[list[str | float | None]] = [
        [name, *row] for name, row in zip(model.names, model.matrices[year], strict=True)
    ]
    first = say("Next year")
    editors.table(f"matrix-{year}", [first, *headings], rows, apply, fixed=[first], grows=False)
    ui.caption(say("Columns are this year's classes, and rows next year's."))


def draw() -> None:
    scenario = state.scenario()
    model, cycle = scenario.model, state.inputs().cycle
    ui.text_input(
        say("Name"),
        max_chars=120,
        **controls.bound(
            "name",
            shown(scenario.name),
            lambda scenario, name: scenario.replace(name=name.strip() or scenario.name),
        ),
    )
    if scenario.facts:
        facts_form.edit_facts()
        ui.caption(
            say("Or edit the table that follows from them. The facts and their ranges are then set aside.")
        )
    if isinstance(model, MatrixModel):
        _matrix(model)
    else:
        _classes(model)
    display.blocks(warnings(state.assessment().model_check))
    if state.inputs().growth.rate is not None:
        ui.info(say("First-year survival is solved for the growth rate, so edits here won't move λ."))
        ui.button(
            say("Let the rates set λ"),
            on_click=state.edit,
            args=(lambda scenario: scenario.with_growth(None),),
        )

    def adults(scenario: Scenario, names: list[str]) -> Scenario:
        return _adopt(
            scenario,
            scenario.model.replace(adults=tuple(sorted(cycle.classes.index(name) + 1 for name in names))),
        )

    help_text = say(
        "The classes counted against the threshold and the target. With none chosen, they follow "
        "from maturity."
    )
    ui.multiselect(
        say("Adults"),
        cycle.classes,
        help=help_text,
        **controls.bound("adults", [cycle.classes[index] for index in cycle.adults], adults, cycle.classes),
    )
    if isinstance(model, MatrixModel):
        _births(model)
    controls.row(*(f"model.{name}" for name, _ in model if model.about(name)), width=3)
    if guesses := [
        assumption.sentence
        for assumption in state.assessment().assumptions
        if assumption.key.startswith("model.")
    ]:
        ui.info(joined(guesses))
        ui.button(say("That is right"), key="confirm-guesses", on_click=state.edit, args=(_confirmed,))


def _births(model: MatrixModel) -> None:
    matrix, born = np.max(model.matrices, axis=0), birth_cells(model)
    if np.count_nonzero(matrix) > _MOST_CELLS:
        ui.caption(
            say("This matrix has too many entries to list. Its births can be named in the scenario file.")
        )
        return
    cells = {
        say(
            "{origin} → {end} ({entry})",
            origin=model.names[column],
            end=model.names[row],
            entry=numeral(matrix[row, column], ".3g"),
        ): (row + 1, column + 1)
        for column, row in np.argwhere(matrix.T).tolist()
    }

    def apply(scenario: Scenario, chosen: list[str]) -> Scenario:
        mixed = tuple(cell for cell in model.birth_shares if cell[:2] in [cells[name] for name in chosen])
        edited = model.replace(births=[cells[name] for name in chosen], birth_shares=mixed)
        return _adopt(
            scenario.set("assumed", [key for key in scenario.assumed if key != "model.births"]), edited
        )

    mixed = [cell[:2] for cell in model.birth_shares]
    births = [name for name, cell in cells.items() if born[cell[0] - 1, cell[1] - 1] or cell in mixed]
    ui.multiselect(
        say("Entries that are births"),
        list(cells),
        help=say("All others are survival. This changes generation time, adults and harm, but not λ."),
        **controls.bound("births", births, apply, list(cells)),
    )


def _confirmed(scenario: Scenario) -> Scenario:
    """The guesses at adults, births and census, as given."""
    model = scenario.model.replace(adults=[index + 1 for index in scenario.cycle.adults])
    if isinstance(model, MatrixModel):
        model = model.replace(births=(np.argwhere(birth_cells(model)) + 1).tolist())
    return scenario.replace(
        model=model, assumed=[key for key in scenario.assumed if not key.startswith("model.")]
    )


def single_rates() -> None:
    """Sliders for one rate's mean and SD, and for every rate's SD."""
    scenario = state.scenario()
    cycle = state.inputs().cycle
    which, mean, spread = st.columns(3)
    labels = {rate.key: rate.label for rate in cycle.rates}
    with which:
        key = ui.selectbox(say("One vital rate"), list(labels), format_func=labels.__getitem__)
    with mean:
        controls.change(key, place="rate:", title=say("Change in its mean"))
    with spread:
        is_changed = any(change.rates in (key, "all") for change in scenario.variation.changes)
        if is_changed or cycle.rates[cycle.members(key)[0]].cv:
            controls.change(key, "variation.changes", title=say("Change in its SD"), reach=100)
        else:
            ui.caption(say("This rate is constant. A default CV gives it variation."))
    _, every, default = st.columns(3)
    with every:
        if cycle.varies or scenario.variation.changes:
            controls.change("all", "variation.changes", title=say("Change in every rate's SD"), reach=100)
    with default:
        if not all(rate.cv or rate.folded or rate.kind == "transition" for rate in scenario.cycle.rates):
            controls.setting("variation.default_cv")
