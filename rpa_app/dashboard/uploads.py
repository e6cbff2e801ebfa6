"""Bringing a table or a scenario file. Nothing changes until the user has seen how it was read."""

from functools import partial
from typing import Any

import streamlit as st

from rpa_app.dashboard import controls, display, state
from rpa_app.dashboard.bundled import species_of
from rpa_app.dashboard.display import escaped
from rpa_app.dashboard.scenario_edits import with_model
from rpa_app.findings import model
from rpa_app.findings.blocks import Text, warnings
from rpa_app.findings.formats import decimals
from rpa_app.findings.inputs import model_tables
from rpa_core import assess
from rpa_core.scenario.files import CASES, is_scenario_file, parse_scenario
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_FILE_BYTES
from rpa_tables import ROLES, TEMPLATES, Ambiguous, Reading, ReadOptions, UnknownColumns, read_tables
from rpa_tables.new_scenario import scenario_from_reading
from rpa_tables.options import Remedy, labels

_MOST_BUTTONS = 8
_OF_THE_MODEL = ("citation", "notes", "cautions", "life_history")

Files = tuple[tuple[str, bytes], ...]


def open_scenario(name: str, data: bytes) -> None:
    try:
        opened = parse_scenario(name, data)
    except InputError as error:
        st.error(escaped(f"{error} Your scenario is unchanged."))
        return
    st.button(
        escaped(f"Open {opened.name}"), key="open-scenario", type="primary", on_click=use, args=(opened,)
    )


def use(new: Scenario) -> None:
    state.add_species(new)
    st.session_state["go-to"] = "overview"


def _replace_model(new: Scenario, scenario: Scenario) -> Scenario:
    updated, notes = with_model(scenario, new.model)
    state.tell([*notes, f"{scenario.name} has its new model."])
    st.session_state["go-to"] = "overview"
    ranges = (*(each for each in updated.uncertain if updated.about(each.name)), *new.uncertain)
    assumed = [key for key in updated.assumed if not key.startswith("model.")]
    assumed += [key for key in new.assumed if key.startswith("model.")]
    updated = updated.replace(
        uncertain=ranges, assumed=assumed, **{name: getattr(new, name) for name in _OF_THE_MODEL}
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
        st.button(label, key=key, type="primary", on_click=use, args=(new.with_method("current"),))
        if species_of(state.baseline()) not in CASES:
            st.button(
                escaped(f"Use it for {state.scenario().name}, keeping its size, trend and habitat"),
                key=f"{key}-instead",
                on_click=state.edit,
                args=(partial(_replace_model, new),),
            )


def templates(wanted: str = "") -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Templates:", width="content")
        for name, text in TEMPLATES.items():
            if (wanted in name) if wanted else "fish" not in name:
                st.download_button(
                    escaped(name),
                    text.encode("utf-8-sig"),
                    name,
                    "text/csv",
                    on_click="ignore",
                    type="tertiary",
                    icon=":material/download:",
                )


def _answers(files: Files) -> dict[str, Any]:
    """What the user has said about these files. It is forgotten when they change."""
    if st.session_state.get("answers-for") != hash(files):
        st.session_state["answers-for"] = hash(files)
        st.session_state["answers"] = {}
        st.session_state["headings"] = ()
    return st.session_state["answers"]  # type: ignore[no-any-return]


def _answer(answers: dict[str, Any], option: str, value: str | None) -> None:
    """An answer about a column is HEADING=ROLE, and joins those about the others."""
    if option != "columns":
        answers[option] = value
    elif value:
        heading, _, role = value.rpartition("=")
        answers[option] = tuple({**dict(answers.get(option, ())), heading: role}.items())
    if option in ("sheet", "population"):
        answers.pop("matrix", None)  # it was one of the last choice's


def _answering(answers: dict[str, Any], option: str, shown: Any) -> dict[str, Any]:
    key = f"answer-{option}"
    st.session_state[key] = shown
    return {"key": key, "on_change": lambda: _answer(answers, option, st.session_state[key] or None)}


def _roles(answers: dict[str, Any], columns: tuple[tuple[str, str], ...]) -> None:
    def assign(heading: str, key: str) -> None:
        _answer(answers, "columns", f"{heading}={st.session_state[key]}")

    places = st.columns(4, vertical_alignment="bottom")
    for index, (heading, role) in enumerate(columns[:40]):
        st.session_state[key := f"role-{index}"] = role
        places[index % 4].selectbox(
            escaped(f"Column: {heading}"),
            list(ROLES),
            format_func=ROLES.__getitem__,
            key=key,
            on_change=assign,
            args=(heading, key),
        )


def _corrections(answers: dict[str, Any], reading: Reading | None, asked: str) -> None:
    used = dict(reading.options) if reading else dict.fromkeys(("layout", "decimal", "encoding"), "")
    shown = {
        name: value
        for name, value in (used | answers).items()
        if name not in ("columns", "cells", asked) and value is not None
    }
    places = st.columns(3, vertical_alignment="bottom")
    for index, (name, value) in enumerate(shown.items()):
        about = controls.about(name, ReadOptions)
        options = dict(about.choices or (reading.choices.get(name, {}) if reading else {}))
        options = options if value in options else {value: value or "Work it out", **options}
        places[index % 3].selectbox(
            about.label,
            list(options),
            format_func=options.__getitem__,
            help=about.help,
            **_answering(answers, name, value),
        )
    if asked == "cells":  # the question has that control
        return
    about = controls.about("cells", ReadOptions)
    places[len(shown) % 3].text_input(
        about.label,
        placeholder="all",
        max_chars=30,
        help=about.help,
        **_answering(answers, "cells", answers.get("cells") or ""),
    )


def _read(files: Files, answers: dict[str, Any]) -> Reading:
    """Read once, not at every redraw."""
    options = ReadOptions.checked(answers)
    if st.session_state.get("reading", (None,))[0] != (hash(files), options):
        st.session_state["reading"] = (hash(files), options), read_tables(files, options)
    return st.session_state["reading"][1]  # type: ignore[no-any-return]


def _ask(answers: dict[str, Any], question: Ambiguous) -> None:
    st.info(escaped(question.question))
    choices = question.choices
    answering = _answering(answers, question.option, None)
    if len(choices) > _MOST_BUTTONS:
        st.selectbox("Your answer", list(choices), None, choices.__getitem__, **answering)
    else:
        st.radio("Your answer", list(choices), None, lambda value: escaped(choices[value]), **answering)


def _table(files: Files) -> None:
    answers = _answers(files)
    reading = None
    asked = ""
    try:
        reading = _read(files, answers)
        if reading.options.ranges and not answers.get("ranges"):
            raise Ambiguous(
                files[0][0], "The table has low and high values. What are they?", "ranges", labels("ranges")
            )
        new = scenario_from_reading([name for name, _ in files], reading).with_method("current")
    except Ambiguous as question:
        _ask(answers, question)
        asked, reading = question.option, None
    except UnknownColumns as error:
        st.warning(escaped(str(error)))
        st.session_state["headings"] = error.columns
    except InputError as error:
        st.error(escaped(f"{error} Your scenario is unchanged."))
    else:
        growth = (
            "no first-year survival"
            if new.growth.rate
            else f"λ = {decimals(assess(new).inputs.cycle.growth, 4)}"
        )
        display.sentence(
            f"Read as {len(new.model.classes)} classes with {growth}. Check this before you use it."
        )
        cautions = [each.text for each in model.cautions(assess(new))]
        in_full = [f"{each} {reading.remedies.get(each, Remedy()).sentence}" for each in cautions]
        display.blocks([*map(Text, reading.understood), *warnings(in_full)])
        name = st.text_input("Species name", new.name, 120, key=f"upload-name-{hash(files)}", width=340)
        use_button("Use this model", "use-table", new.replace(name=name.strip() or new.name))
    with st.expander("Correct how it is read", expanded=True):
        if reading:
            st.session_state["headings"] = reading.columns
        # From the last reading that got so far, so that a wrong choice can be put right.
        chosen = dict(answers.get("columns", ()))
        _roles(answers, tuple((name, chosen.get(name, role)) for name, role in st.session_state["headings"]))
        _corrections(answers, reading, asked)
        if answers:
            st.button("Forget my answers", on_click=answers.clear)
    if reading:
        display.blocks(model_tables("As understood", reading.model))


def draw() -> None:
    left, right = st.columns(2)
    uploaded = left.file_uploader(
        "Upload a life table, a stage table, one or more matrices, or a scenario file",
        accept_multiple_files=True,
        max_upload_size=MAX_FILE_BYTES // 2**20,
        help="CSV, text, xlsx, xls or ods; also R code, and files from COMADRE, CEMPRA or RAMAS. "
        "Several matrices make a set of equally likely years.",
    )
    pasted = right.text_area(
        "Or paste from a spreadsheet",
        placeholder="age, survival, fecundity\n0, 0.3, 0\n1, 0.6, 2",
        key="pasted",
        persist_state="session",
    )
    templates()
    files: Files = tuple((file.name, file.getvalue()) for file in uploaded)
    if pasted.strip() and files:
        st.caption("The uploaded file is read, not the pasted text.")
    elif pasted.strip():
        files = (("Pasted table", pasted.encode("utf-8", "replace")),)
    if len(files) == 1 and is_scenario_file(*files[0]):
        open_scenario(*files[0])
    elif files:
        _table(files)
