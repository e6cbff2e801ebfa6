"""From survey counts to the scenario's trend, or to several populations' trends."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import cycle

import streamlit as st

from rpa_app.dashboard import controls, display, state
from rpa_app.dashboard.display import escaped
from rpa_app.dashboard.scenario_edits import with_figure, with_populations
from rpa_app.dashboard.typed import box_value, cell_text
from rpa_app.findings import trend
from rpa_core.estimation.trend import fit_trend
from rpa_core.scenario.recovery import Counts, Population
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_FILE_BYTES
from rpa_tables import read_counts


def _given() -> tuple[str, bytes] | None:
    left, right = st.columns(2)
    file = left.file_uploader(
        "Upload years and counts", max_upload_size=MAX_FILE_BYTES // 2**20, key="counts-file"
    )
    pasted = right.text_area(
        "Or paste them, with a column for each population",
        placeholder="year, count\n2010, 2400\n2011, 2150\n2013, 2020",
        key="pasted-counts",
        persist_state="session",
    )
    if file:
        return file.name, file.getvalue()
    return ("Pasted counts", pasted.encode("utf-8", "replace")) if pasted.strip() else None


def _use_for_one(counts: Counts, are_adults: bool, scenario: Scenario) -> Scenario:
    last = max(counts)[1]
    scenario = scenario.with_counts(counts)
    state.tell(["The counts now give the trend on every page."], "success")
    return with_figure(scenario, "recovery.start", (last, last)) if are_adults else scenario


def _use_for_each(series: Mapping[str, Counts], are_adults: bool, scenario: Scenario) -> Scenario:
    known = {each.name: each for each in scenario.populations}
    described = controls.about("adults", Population)
    for place, (name, counts) in enumerate(series.items()):
        named = replace(described, label=f"Adults in {name}")
        adults = (
            max(counts)[1] if are_adults else box_value(named, st.session_state[f"counted-adults-{place}"])
        )
        earlier = dict(known[name]) if name in known else {"name": name}
        known[name] = Population.checked(earlier | {"adults": adults}).with_counts(counts)
    updated = with_populations(scenario, list(known.values()))
    state.tell(
        ["Each population now has its own trend. See Extinction risk → Outlook and status."], "success"
    )
    return updated


def draw() -> None:
    scenario, given = state.scenario(), _given()
    if given is None:
        display.section(trend.summary, state.assessment())
        return
    with display.working():
        series, fits = read_counts(*given), {}
        for name, counts in series.items():
            try:
                fits[name] = fit_trend(tuple(sorted(counts)))
            except InputError as error:
                raise InputError(f"{name}: {error}" if name else str(error)) from None
        known = {each.name: each.adults for each in scenario.populations}
        is_one = len(series) == 1 and not known.keys() & series.keys()
        are_adults = st.checkbox(
            "These count all the adults, so take the last as today's number",
            key="counts-are-adults",
            help="Leave it off for an index, such as catch per effort, which gives only a trend.",
        )
        if not is_one and not are_adults:
            for place, (column, name) in enumerate(zip(cycle(st.columns(3)), series, strict=False)):
                column.text_input(
                    escaped(f"Adults today in {name}"),
                    cell_text(known.get(name)),
                    key=f"counted-adults-{place}",
                )
        use = partial(_use_for_one, next(iter(series.values()))) if is_one else partial(_use_for_each, series)
        label = "Use this trend" if is_one else "Use these trends, one for each population"
        st.button(
            label, key="use-counts", type="primary", on_click=state.edit, args=(partial(use, are_adults),)
        )
        for name, fit in fits.items():
            display.blocks(trend.fitted(state.assessment(), fit, "" if is_one else name))
