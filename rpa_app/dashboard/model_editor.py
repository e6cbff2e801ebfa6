"""Editing the model's own rates in a table."""

from typing import Any

import streamlit as st

from rpa_app.dashboard import controls, display, editors, state
from rpa_app.dashboard.editors import Row
from rpa_app.dashboard.scenario_edits import with_model
from rpa_app.results.blocks import warnings
from rpa_app.results.inputs import CLASS_COLUMNS
from rpa_core import check_model
from rpa_core.model.forms import Age, AgeModel, MatrixModel, Model, Stage, StageModel
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.support.errors import InputError

_ESTIMATES = ("survival", "moving_on", "fecundity", "eggs")
_PARTS = {"mean": "", "sd": " SD", "low": " low", "high": " high"}


def _adopt(scenario: Scenario, model: Model) -> Scenario:
    updated, notes = with_model(scenario, model)
    state.tell(notes)
    return updated


def _columns(model: AgeModel | StageModel) -> dict[str, tuple[str, str | None]]:
    """Heading → the class's field, and which part of it. Forms that the model doesn't use are left out."""
    kind = type(model.classes[0])
    by_eggs = any(getattr(row, "eggs", None) for row in model.classes)
    by_daughters = any(row.fecundity for row in model.classes) or not by_eggs
    unused = {"end_length_mm", *["eggs"] * (not by_eggs), *["fecundity"] * (not by_daughters)}
    columns: dict[str, tuple[str, str | None]] = {}
    for field, heading in CLASS_COLUMNS.items():
        if field in kind.model_fields and field not in unused:
            ranged = field in _ESTIMATES and any(
                getattr(getattr(row, field), "low", None) is not None for row in model.classes
            )
            parts = list(_PARTS)[: 4 if ranged else 2] if field in _ESTIMATES else [None]
            columns |= {heading + _PARTS.get(part or "", ""): (field, part) for part in parts}
    return columns


def _classes(model: AgeModel | StageModel) -> None:
    columns, first = _columns(model), "Age" if isinstance(model, AgeModel) else "Stage"
    keys = [str(age) for age in range(len(model.classes))] if first == "Age" else model.names
    before: dict[str, Age | Stage] = {key: model.classes[index] for index, key in enumerate(keys)}

    def shown(row: Age | Stage, field: str, part: str | None) -> float | None:
        value = getattr(row, field)
        if value is None or part is None:
            return value  # type: ignore[no-any-return]
        hidden = (part in ("mean", "sd") and value.low is not None) or (part == "sd" and not value.sd)
        return None if hidden else getattr(value, part)

    def read(index: int, row: Row) -> Age | Stage:
        if first == "Age" and row.text(first) and row.number(first) != index:
            raise row.problem(first, f"ages must run from 0 without a gap, so this one should be {index}.")
        old = before.get(row.text(first))
        values: dict[str, Any] = {"end_length_mm": old and old.end_length_mm}
        for heading, (field, part) in columns.items():
            if (number := row.number(heading)) is not None and part:
                # A new row takes its distribution from the model's others.
                like = [
                    getattr(each, field) for each in (old, *model.classes) if each and getattr(each, field)
                ]
                values.setdefault(field, {"distribution": like[0].distribution if like else None})[part] = (
                    number
                )
                values[field] |= {"distribution": None} if part in ("low", "high") else {}
            elif number is not None:
                values[field] = number
        try:
            return (
                Age.checked(values)
                if first == "Age"
                else Stage.checked({"name": row.text(first, True), **values})
            )
        except InputError as error:
            raise InputError(f"{row.name}: {error}") from None

    def apply(scenario: Scenario, edited: list[Row]) -> Scenario:
        classes = tuple(read(index, row) for index, row in enumerate(edited))
        return _adopt(
            scenario, model.replace(classes=classes, adults=model.adults if len(classes) == len(keys) else ())
        )

    rows: list[list[str | float | None]] = [
        [key, *(shown(row, *where) for where in columns.values())] for key, row in before.items()
    ]
    editors.table("model", [first, *columns], rows, apply)
    last = (
        " Survival on the last age makes it a plus group."
        if first == "Age"
        else " Give a stage a duration or a share moving on."
    )
    st.caption(
        f"Survival is from each class to the next census.{last} You can paste from a spreadsheet; decimal "
        "commas are read as such."
    )


def _matrix(model: MatrixModel) -> None:
    year = 0
    if len(model.matrices) > 1:
        year = st.selectbox(
            "Matrix", range(len(model.matrices)), format_func=lambda index: f"Year {index + 1}"
        )
    headings = [f"{number}: {name}" for number, name in enumerate(model.names, 1)]

    def apply(scenario: Scenario, edited: list[Row]) -> Scenario:
        matrix = [[row.number(heading, required=True) for heading in headings] for row in edited]
        return _adopt(
            scenario, model.replace(matrices=(*model.matrices[:year], matrix, *model.matrices[year + 1 :]))
        )

    rows: list[list[str | float | None]] = [
        [name, *row] for name, row in zip(model.names, model.matrices[year], strict=True)
    ]
    editors.table(f"matrix-{year}", ["Next year", *headings], rows, apply, fixed=["Next year"], grows=False)
    st.caption("Columns are this year's classes, and rows next year's.")


def draw() -> None:
    scenario = state.scenario()
    model, cycle = scenario.model, rates.as_given(scenario)
    st.text_input(
        "Name",
        max_chars=120,
        **controls.bound(
            "name", scenario.name, lambda each, name: each.replace(name=name.strip() or each.name)
        ),
    )
    _matrix(model) if isinstance(model, MatrixModel) else _classes(model)
    display.blocks(warnings(check_model(scenario)))
    if rates.stated_growth(scenario) is not None:
        solved = "first-year survival" if cycle.counts_newborns else "fecundity"
        st.info(f"Calibration solves {solved} for the baseline growth rate, so edits here won't move λ.")
        st.button(
            "Let the rates set λ",
            on_click=state.edit,
            args=(lambda each: each.replace(growth=each.growth.replace(rate=None, source="")),),
        )

    def adults(each: Scenario, names: list[str]) -> Scenario:
        return _adopt(
            each, each.model.replace(adults=tuple(sorted(cycle.classes.index(name) + 1 for name in names)))
        )

    help_text = (
        "The classes counted against the threshold and the target. With none chosen, they follow from "
        "maturity."
    )
    st.multiselect(
        "Adults",
        cycle.classes,
        help=help_text,
        **controls.bound("adults", [cycle.classes[index] for index in cycle.adults], adults, cycle.classes),
    )
    controls.row(*(f"model.{name}" for name, _ in model if model.about(name)), width=3)
