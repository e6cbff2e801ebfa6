"""From survey counts to the scenario's trend, or to several populations' trends."""

from dataclasses import replace
from functools import partial
from itertools import cycle

import streamlit as st

from rpa_app.dashboard import controls, display, reading_form, state, ui
from rpa_app.dashboard.scenario_edits import with_figure, with_populations
from rpa_app.dashboard.typed import box_value, cell_text
from rpa_app.findings import trend
from rpa_core.estimation.trend import Trend, fit_trend
from rpa_core.scenario.recovery_settings import Population
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_FILE_BYTES, MAX_POPULATIONS
from rpa_core.support.messages import say, say_name
from rpa_tables.attempts import Attempt, Counts, attempt_counts
from rpa_tables.decode.grid import refusal
from rpa_tables.new_scenario import scenario_with_counts
from rpa_tables.roles import COUNT_ROLES


def _given() -> tuple[str, bytes] | None:
    left, right = st.columns(2)
    with left:
        file = ui.file_uploader(
            say("Upload years and counts"), max_upload_size=MAX_FILE_BYTES // 2**20, key="counts-file"
        )
    with right:
        pasted = ui.text_area(
            say("Or paste them, with a column for each population"),
            placeholder=say("year, count\n2010, 2400\n2011, 2150\n2013, 2020"),
            key="pasted-counts",
            persist_state="session",
        )
    if file:
        return file.name, file.getvalue()
    return (say_name("Pasted counts"), pasted.encode("utf-8", "replace")) if pasted.strip() else None


def _use_for_one(attempt: Attempt[Counts], are_adults: bool, scenario: Scenario) -> Scenario:
    scenario = scenario_with_counts(scenario, attempt)
    last = max(scenario.counts)[1]
    state.tell([say("The counts now give the trend on every page.")], "success")
    return with_figure(scenario, "recovery.start", (last, last)) if are_adults else scenario


def _use_for_each(attempt: Attempt[Counts], are_adults: bool, scenario: Scenario) -> Scenario:
    known = {population.name: population for population in scenario.populations}
    described = controls.about("adults", Population)
    for place, (name, counts) in enumerate(attempt.result.items()):
        named = replace(described, label=say("Adults in {name}", name=name))
        adults = (
            max(counts)[1] if are_adults else box_value(named, st.session_state[f"counted-adults-{place}"])
        )
        earlier = dict(known[name]) if name in known else {"name": name}
        known[name] = Population.checked(earlier | {"adults": adults}).with_counts(counts)
    updated = scenario_with_counts(with_populations(scenario, list(known.values())), attempt)
    told = say("Each population now has its own trend. See Extinction risk → Outlook and status.")
    state.tell([told], "success")
    return updated


def _assign(form: reading_form.Form[Counts], title: str, role: str) -> None:
    """Give a column a role. The other counts keep theirs, and a new column of years replaces the old."""
    notes = form.attempt.notes
    shown = {column.title: "count" for column in notes.table.having("count")} if notes.table else {}
    assigned = {name: given for name, given in form.answers.columns if not given == role == "year"}
    form.answer("columns", shown | assigned | {title: role})
    form.answer("several_columns", notes.used.get("several_columns", form.answers.several_columns))


def _fits(series: Counts) -> dict[str, Trend]:
    if len(series) > MAX_POPULATIONS:
        problem = say("The limit is {most} populations. Choose some, or add them up.", most=MAX_POPULATIONS)
        raise InputError(problem)
    fits = {}
    for name, counts in series.items():
        try:
            fits[name] = fit_trend(counts)
        except InputError as error:
            raise refusal(name, error.message) if len(series) > 1 else error from None
    return fits


def _use_button(attempt: Attempt[Counts], known: dict[str, float]) -> None:
    series = attempt.result
    is_one = len(series) == 1 and not known.keys() & series.keys()
    are_adults = ui.checkbox(
        say("These count all the adults, so take the last as today's number"),
        key="counts-are-adults",
        help=say("Leave it off for an index, such as catch per effort, which gives only a trend."),
    )
    if not is_one and not are_adults:
        for place, (column, name) in enumerate(zip(cycle(st.columns(2)), series, strict=False)):
            label = say("Adults today in {name}", name=name)
            with column:
                ui.text_input(label, cell_text(known.get(name)), key=f"counted-adults-{place}")
    use = partial(_use_for_one if is_one else _use_for_each, attempt, are_adults)
    label = say("Use this trend") if is_one else say("Use these trends, one for each population")
    ui.button(label, key="use-counts", type="primary", on_click=state.edit, args=(use,))


def draw() -> None:
    scenario, assessment, given = state.scenario(), state.assessment(), _given()
    if given is None:
        display.section(trend.summary, assessment)
        display.section(trend.counts_alone, assessment)
        return
    known = {population.name: population.adults for population in scenario.populations}
    form = reading_form.form_for("counts-", given, partial(attempt_counts, *given, known=list(known)))
    reading_form.ask(form)
    left, right = st.columns(2, gap="medium")
    with left:
        reading_form.sheets(form)
        reading_form.roles(form, COUNT_ROLES, partial(_assign, form))
        reading_form.conventions(form, ("years", "cells", "scale"))
        reading_form.forget_button(form)
    if form.stop is not None:
        return
    fits: dict[str, Trend] = {}
    with right, display.working():
        reading_form.cautions(form)
        fits = _fits(form.attempt.result)
        fits = {"": next(iter(fits.values()))} if len(fits) == 1 else fits
        for name, fit in fits.items():
            display.blocks(trend.at_a_glance(assessment, fit, name))
        _use_button(form.attempt, known)
    are_in_use = scenario.reading.counts and scenario.reading.counts.cells == form.attempt.kept.cells
    if are_in_use:
        display.section(trend.counts_alone, assessment)
    for name, fit in fits.items():
        display.section(trend.in_figures, assessment, fit, name)
