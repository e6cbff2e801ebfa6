"""The form in which a user sees how a file was read, and corrects it. Models and counts share it."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, TypeVar

import streamlit as st

from rpa_app.dashboard import controls, display, sheet, ui
from rpa_app.findings.blocks import warnings
from rpa_app.findings.reading import not_used
from rpa_app.render.languages import current_code
from rpa_core.support.errors import InputError
from rpa_core.support.messages import Message, Verbatim, joined, say
from rpa_tables.attempts import Attempt
from rpa_tables.decode.grid import Grid
from rpa_tables.reader_options import Ambiguous, Answer, ReadOptions, UnknownColumns, labels
from rpa_tables.reading import Column
from rpa_tables.roles import BLOCK_ROLES, LABELS, MULTIPLIERS, UNITS

T = TypeVar("T")

_MOST_BUTTONS = 8
_MOST_COLUMNS = 60
_MOST_SHEETS = 3
_TYPED = {"cells": say("all"), "step": "1", "years": say("all")}  # with what an empty box means
_WITHOUT_UNITS = ("ignore", "stage", "population", "year", "entries")
_UNITS_OF = {"count": ["plain", "thousands", "millions"], "length": ["mm", "cm", "m", "inches"]}


@dataclass
class Form(Generic[T]):
    """What the user has said about some files, and the attempt that follows from it."""

    name: str  # begins the keys of its controls
    read: Callable[[ReadOptions], Attempt[T]]
    files: Hashable
    answers: ReadOptions = field(default_factory=ReadOptions)
    _attempt: Attempt[T] | None = None
    _sheets: dict[tuple[Grid, str], str] = field(default_factory=dict)

    @property
    def attempt(self) -> Attempt[T]:
        """Read once, not at every redraw."""
        if self._attempt is None or self._attempt.notes.given != self.answers:
            self._attempt, self._sheets = self.read(self.answers), {}
        return self._attempt

    @property
    def stop(self) -> InputError | None:
        """The fault or question that stands in the way. A guess that changes the advice is asked too."""
        if isinstance(self.attempt.outcome, InputError):
            return self.attempt.outcome
        return next(
            (question for question in self.attempt.notes.weighty if not self.answers.get(question.option)),
            None,
        )

    def html(self, grid: Grid) -> str:
        if (key := (grid, current_code())) not in self._sheets:
            self._sheets[key] = sheet.sheet_html(grid, self.attempt.marks)
        return self._sheets[key]

    def answer(self, option: str, value: Any) -> None:
        self.answers = self.answers.answered(option, value)

    def control(self, key: str, shown: Any, on_change: Callable[[Any], None]) -> dict[str, Any]:
        """The arguments of a control that always shows the reading as it stands."""
        key = f"{self.name}{key}"
        st.session_state[key] = shown
        return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def form_for(name: str, files: Hashable, read: Callable[[ReadOptions], Attempt[T]]) -> Form[T]:
    """The answers are forgotten when the files change."""
    form: Form[T] | None = st.session_state.get(f"{name}form")
    if form is None or form.files != hash(files):
        form = st.session_state[f"{name}form"] = Form(name, read, hash(files))
    form.read = read
    return form


def ask(form: Form[Any]) -> None:
    """The question or the fault, if there is one."""
    stop = form.stop
    if isinstance(stop, Ambiguous):
        ui.info(stop.question)
        answers = {
            answer.value if answer.option == stop.option else f"{answer.option}={answer.value}": answer
            for answer in stop.answers
        }
        control = form.control(f"answer-{stop.option}", None, partial(_take, form, answers))
        label = say("Your answer")
        if len(answers) > _MOST_BUTTONS:
            ui.selectbox(label, list(answers), None, lambda key: answers[key].sentence, **control)
        else:
            ui.radio(
                label,
                list(answers),
                None,
                lambda key: answers[key].sentence,
                horizontal=True,
                **control,
            )
    elif isinstance(stop, UnknownColumns):
        ui.warning(stop.message)
    elif stop:
        ui.error(joined([stop.message, say("Your scenario is unchanged.")]))


def _take(form: Form[Any], answers: Mapping[str, Answer], key: str | None) -> None:
    if key and key in answers:
        form.answer(answers[key].option, answers[key].value)


def sheets(form: Form[Any]) -> None:
    """Those that are used; or failing that, the one that was chosen or the first."""
    notes = form.attempt.notes
    used = {mark.grid.source for mark in form.attempt.marks if mark.role != "ignore"}
    shown = [grid for grid in notes.sheets if grid.source in used or grid.sheet == notes.given.sheet]
    for place, grid in enumerate((shown or notes.sheets[:1])[:_MOST_SHEETS]):
        is_own = grid is notes.sheets[0] or not grid.is_made
        hint = say("Drag over cells to read only those.") if is_own else ""
        ui.caption(joined([grid.source, hint], ". "))
        sheet.draw(
            form.html(grid), f"{form.name}sheet-{place}", partial(_pick, form, grid) if is_own else None
        )


def _pick(form: Form[Any], grid: Grid, cells: str) -> None:
    if grid.sheet and len(form.attempt.notes.sheets) > 1:
        form.answer("sheet", grid.sheet)
    form.answer("cells", cells)


def cautions(form: Form[Any], others: Iterable[str] = ()) -> None:
    """What was not used, and each guess with what to do about it."""
    guesses = form.attempt.notes.warnings
    sentences = dict.fromkeys([not_used(form.attempt.kept), *guesses, *others])
    display.blocks(
        warnings(joined([sentence, guesses.get(sentence, Answer()).sentence]) for sentence in sentences)
    )


def roles(form: Form[Any], offered: Mapping[str, str], assign: Callable[[str, str], None]) -> None:
    """A role and a unit for each column, or a role for each block."""
    notes, assigned = form.attempt.notes, dict(form.answers.columns)
    columns: list[Column] = (
        [column for column in notes.table.columns if not column.stated] if notes.table else []
    )
    with st.container(horizontal=True):
        for column in columns[:_MOST_COLUMNS]:
            role = assigned.get(column.title, column.role)
            with st.container(width=185):
                control = form.control(f"role-{column.index}", role, partial(assign, column.title))
                ui.selectbox(
                    _title(column),
                    list({**offered, role: ""}),
                    format_func=LABELS.__getitem__,
                    **control,
                )
                if role not in _WITHOUT_UNITS:
                    _unit(form, column)
        blocks = {name: mark.role for name, mark in notes.blocks.items()}
        for place, name in enumerate(list(blocks)[:_MOST_COLUMNS] if len(blocks) > 1 else ()):
            control = form.control(f"block-{place}", blocks[name], partial(_assign_block, form, blocks, name))
            label = f"{name} {notes.blocks[name].title[:40]}"
            ui.selectbox(label, list(BLOCK_ROLES), format_func=BLOCK_ROLES.__getitem__, width=185, **control)


def _title(column: Column) -> str:
    """The user's own heading stays as they wrote it."""
    return column.title if isinstance(column.title, Message) else Verbatim(column.title)


def _unit(form: Form[Any], column: Column) -> None:
    unit = dict(form.answers.units).get(column.title, column.unit) or "plain"
    usual = _UNITS_OF.get(column.role, [key for key in UNITS if key not in _UNITS_OF["length"]])
    offered = [key for key in UNITS if key in (*usual, unit)]
    control = form.control(
        f"unit-{column.index}", unit, lambda chosen: form.answer("units", f"{column.title}={chosen}")
    )
    label = say("Unit of {title}", title=column.quote)
    ui.selectbox(label, offered, format_func=UNITS.__getitem__, label_visibility="collapsed", **control)


def _assign_block(form: Form[Any], blocks: dict[str, str], name: str, role: str) -> None:
    """The other blocks keep the roles that are shown."""
    form.answer("blocks", blocks | {name: role})


def conventions(form: Form[Any], always: Iterable[str]) -> None:
    """A control for each option that applies to this file."""
    notes, stop = form.attempt.notes, form.stop
    given = {name: value for name, value in form.answers if isinstance(value, str)}
    names = [*always, *notes.choices]
    if stop and not isinstance(stop, Ambiguous):  # anything may be the cause
        names += [stop.setting.removeprefix("read."), "headings", "decimal", "encoding"]
    used = {name: value for name, value in notes.used.items() if value}
    values = {name: "" for name in names if name in ReadOptions.model_fields} | used | given
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name, value in values.items():
            is_asked = isinstance(stop, Ambiguous) and stop.option == name
            if not is_asked and not isinstance(form.answers.get(name), tuple):
                _convention(form, name, value)
        if "sites" in notes.choices:
            about, sites = controls.about("sites", ReadOptions), list(notes.choices["sites"])
            control = form.control("sites", list(form.answers.sites), partial(form.answer, "sites"))
            ui.multiselect(about.label, sites, help=about.help, placeholder=say("all"), width=385, **control)


def _convention(form: Form[Any], name: str, value: str) -> None:
    about = controls.about(name, ReadOptions)
    control = form.control(f"answer-{name}", value, lambda chosen: form.answer(name, chosen or None))
    if name in _TYPED:
        ui.text_input(
            about.label, max_chars=30, placeholder=_TYPED[name], help=about.help, width=140, **control
        )
        return
    options = dict(form.attempt.notes.choices.get(name) or labels(name))
    options = options if value in options else {value: value or say("Automatic"), **options}
    ui.selectbox(
        about.label, list(options), format_func=options.__getitem__, help=about.help, width=250, **control
    )


def every_row(form: Form[Any]) -> None:
    """A rate that the table has no column for, such as one that a note gives."""
    given, about = dict(form.answers.every_row), controls.about("every_row", ReadOptions)

    def stated(role: str, text: str) -> None:
        form.answer("every_row", f"{role}={text.replace('=', '').strip()}")

    with st.container(horizontal=True, vertical_alignment="bottom"):
        label, prompt, key = say("Apply a note to every row"), say("Choose a rate"), f"{form.name}stated"
        added = ui.selectbox(
            label, MULTIPLIERS, None, LABELS.__getitem__, key, about.help, placeholder=prompt, width=280
        )
        for role in dict.fromkeys([*given, *filter(None, [added])]):
            control = form.control(f"stated-{role}", given.get(role, ""), partial(stated, role))
            ui.text_input(LABELS[role], max_chars=20, width=220, **control)


def forget_button(form: Form[Any]) -> None:
    if form.answers != ReadOptions():
        forget = partial(setattr, form, "answers", ReadOptions())
        ui.button(say("Forget my answers"), key=f"{form.name}forget", on_click=forget)
