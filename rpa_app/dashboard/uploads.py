"""Bringing a table or a scenario file. Nothing changes until the user has seen how it was read."""

import csv
import re
from functools import partial

import streamlit as st

from rpa_app.dashboard import display, reading_form, state, ui
from rpa_app.dashboard.bundled import BUNDLED, species_of
from rpa_app.dashboard.scenario_edits import with_model
from rpa_app.dashboard.templates import TEMPLATES
from rpa_app.findings import model
from rpa_app.findings.blocks import note
from rpa_app.findings.inputs import model_tables
from rpa_app.findings.reading import what_follows
from rpa_app.render.csv_files import rows_as_csv
from rpa_app.render.languages import shown
from rpa_core.assessment import assess
from rpa_core.model.forms import Model
from rpa_core.scenario.files import is_scenario_file, parse_scenario
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_FILE_BYTES
from rpa_core.support.messages import joined, say, say_name
from rpa_tables.attempts import attempt_model
from rpa_tables.new_scenario import scenario_of
from rpa_tables.roles import ROLES

_OF_THE_MODEL = ("citation", "notes", "cautions", "life_history")

Files = tuple[tuple[str, bytes], ...]


def open_scenario(name: str, data: bytes) -> None:
    try:
        opened = parse_scenario(name, data)
    except InputError as error:
        ui.error(joined([error.message, say("Your scenario is unchanged.")]))
        return
    ui.button(
        say("Open {name}", name=opened.name),
        key="open-scenario",
        type="primary",
        on_click=use,
        args=(opened,),
    )


def use(new: Scenario) -> None:
    state.add_species(new)
    st.session_state["go-to"] = "overview"


def _replace_model(new: Scenario, scenario: Scenario) -> Scenario:
    updated, notes = with_model(scenario, new.model)
    state.tell([*notes, say("{name} has its new model.", name=scenario.name)])
    st.session_state["go-to"] = "overview"
    ranges = (
        *(uncertain for uncertain in updated.uncertain if updated.about(uncertain.name)),
        *new.uncertain,
    )
    assumed = [key for key in updated.assumed if not key.startswith("model.")]
    assumed += [key for key in new.assumed if key.startswith("model.")]
    updated = updated.replace(
        uncertain=ranges,
        assumed=assumed,
        reading=updated.reading.replace(model=new.reading.model),
        **{name: getattr(new, name) for name in _OF_THE_MODEL},
    )
    # A model that lacks first-year survival needs a growth rate.
    return (
        updated
        if updated.growth.rate or not new.growth.rate
        else updated.replace(growth=new.growth, assumed=[*assumed, "growth.rate"])
    )


def use_button(label: str, key: str, new: Scenario) -> None:
    """A user's own model starts on the current method. It can also replace that of a species of theirs."""
    with st.container(horizontal=True):
        ui.button(label, key=key, type="primary", on_click=use, args=(new.with_method("current"),))
        if species_of(state.baseline()) not in BUNDLED:
            ui.button(
                say("Use it for {name}, keeping its size, trend and habitat", name=state.scenario().name),
                key=f"{key}-instead",
                on_click=state.edit,
                args=(partial(_replace_model, new),),
            )


def _template(text: str) -> bytes:
    rows = csv.reader(shown(text).splitlines())
    return rows_as_csv(
        [float(cell) if re.fullmatch(r"\d+\.\d+", cell) else cell for cell in row] for row in rows
    )


def templates(of_aged_fish: bool = False) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        ui.caption(say("Templates:"), width="content")
        for name, text in TEMPLATES.items():
            if (name == "aged-fish.csv") == of_aged_fish:
                ui.download_button(
                    name,
                    partial(_template, text),
                    shown(name),
                    "text/csv",
                    on_click="ignore",
                    type="tertiary",
                    icon=":material/download:",
                )


def _table(files: Files) -> None:
    form = reading_form.form_for("", files, partial(attempt_model, files))
    notes = form.attempt.notes
    reading_form.ask(form)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        reading_form.sheets(form)
        if notes.table and notes.used.get("layout") != "matrix":
            reading_form.every_row(form)
        # Only a list of transitions has a column of a matrix's entries.
        offered = {
            role: label
            for role, label in ROLES.items()
            if role != "entries" or notes.used.get("layout") == "matrix"
        }
        reading_form.roles(form, offered, lambda title, role: form.answer("columns", f"{title}={role}"))
        reading_form.conventions(form, ("layout", "cells", "step"))
        reading_form.forget_button(form)
    if form.stop is None:
        with right, display.working():
            _what_follows(form)
        display.blocks(model_tables(say("As understood"), form.attempt.result))


def _what_follows(form: reading_form.Form[Model]) -> None:
    new = scenario_of(form.attempt).with_method("current")
    display.blocks([what_follows(new)])
    reading_form.cautions(form, [caution.text for caution in model.cautions(assess(new))])
    name = ui.text_input(
        say("Species name"), shown(new.name), 120, key=f"upload-name-{form.files}", width=340
    )
    use_button(say("Use this model"), "use-table", new.replace(name=name.strip() or new.name))
    graph = [model.graph(new.cycle)] if len(new.model.classes) <= model.LARGEST_DRAWN else []
    display.blocks([*graph, *map(note, dict.fromkeys(form.attempt.notes.understood))])


def draw() -> None:
    left, right = st.columns(2)
    with left:
        uploaded = ui.file_uploader(
            say("Upload a life table, a stage table, one or more matrices, or a scenario file"),
            accept_multiple_files=True,
            max_upload_size=MAX_FILE_BYTES // 2**20,
            help=say(
                "CSV, text, xlsx, xls or ods; also R code, and files from COMADRE, CEMPRA or RAMAS. "
                "Several matrices make a set of equally likely years."
            ),
        )
    with right:
        pasted = ui.text_area(
            say("Or paste from a spreadsheet"),
            placeholder=say("age, survival, fecundity\n0, 0.3, 0\n1, 0.6, 2"),
            key="pasted",
            persist_state="session",
        )
    files: Files = tuple((file.name, file.getvalue()) for file in uploaded)
    if pasted.strip() and files:
        ui.caption(say("The uploaded file is read, not the pasted text."))
    elif pasted.strip():
        files = ((say_name("Pasted table"), pasted.encode("utf-8", "replace")),)
    if len(files) == 1 and is_scenario_file(*files[0]):
        open_scenario(*files[0])
    elif files:
        _table(files)
    templates()
