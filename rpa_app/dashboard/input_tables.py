"""The tables for what is uncertain, and for several populations."""

import math

import streamlit as st

from rpa_app.dashboard import controls, editors, state, ui
from rpa_app.dashboard.editors import Row
from rpa_app.dashboard.scenario_edits import with_populations, with_trend
from rpa_app.dashboard.typed import box_range, box_value, range_text, trend_box_text, trend_range
from rpa_core.assessment import Z_95
from rpa_core.inputs.ranges import label_of
from rpa_core.scenario.growth_settings import Range
from rpa_core.scenario.recovery_settings import Population
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.messages import say
from rpa_core.support.settings import Setting

_INPUT, _RANGE = say("Input"), say("Range, such as 0.3-0.5")
_SETTINGS = ("growth.rate", "recovery.start", "species.max_growth", "risk.catastrophe")
_MEAN = Setting(say("The range"), "", low=0, high=1e12)


def _label(scenario: Scenario, name: str) -> str:
    label = label_of(scenario, name)
    unit = {"growth.rate": say("% a year"), "risk.catastrophe": "%"}.get(name)
    return say("{name} ({unit})", name=label, unit=unit) if unit else label


def _names(scenario: Scenario) -> dict[str, str]:
    """Label → name, for all that can have a range."""
    cycle = scenario.cycle
    alike = [
        name
        for name, _ in cycle.groups
        if len({cycle.rates[index].mean for index in cycle.members(name)}) == 1
    ]
    vital = [
        name
        for name in (*alike, *(rate.key for rate in cycle.rates))
        if not cycle.rates[cycle.members(name)[0]].folded
    ]
    facts = [f"facts.{name}" for name, value in scenario.facts or () if value is not None]
    names = (*_SETTINGS, *(facts or vital), *(uncertain.name for uncertain in scenario.uncertain))
    return {_label(scenario, name): name for name in names}


def ranges() -> None:
    scenario = state.scenario()
    names = _names(scenario)

    def text(uncertain: Range) -> str:
        ends = uncertain.low, uncertain.high
        return (
            trend_box_text(ends)
            if uncertain.name == "growth.rate"
            else range_text(scenario.about(uncertain.name) or _MEAN, ends)
        )

    def apply(scenario: Scenario, edited: list[Row]) -> Scenario:
        scenario = scenario.replace(uncertain=())
        for row in edited:
            name, typed = names[row.text(_INPUT, True)], row.text(_RANGE, True)
            try:
                ends = (
                    trend_range(typed)
                    if name == "growth.rate"
                    else box_range(scenario.about(name) or _MEAN, typed)
                )
            except InputError as error:
                raise row.problem(_RANGE, error.message) from None
            if not ends or ends[0] == ends[1]:
                raise row.problem(_RANGE, say("give a low and a high value."))
            is_new_trend = name == "growth.rate" and "growth.rate" in scenario.assumed
            scenario = with_trend(scenario, ends) if is_new_trend else scenario.with_range(name, *ends)
        return scenario

    ui.caption(
        say(
            "What you don't know for sure. Each is drawn once for a whole batch of runs, apart from the "
            "variation between years. A fecundity is daughters per female."
        )
    )
    rows = [[_label(scenario, uncertain.name), text(uncertain)] for uncertain in scenario.uncertain]
    editors.table("ranges", [_INPUT, _RANGE], rows or [[None, None]], apply, {_INPUT: list(names)})


def populations() -> None:
    scenario = state.scenario()
    columns = [say("Population"), say("Adults"), say("Trend (% a year)"), say("Habitat (ha)")]
    before = {population.name: population for population in scenario.populations}

    def trend_text(population: Population) -> str:
        return trend_box_text((population.trend, population.trend) if population.trend else None)

    def apply(scenario: Scenario, edited: list[Row]) -> Scenario:
        names = [row.text(columns[0], True) for row in edited]
        earlier = [before.get(name) for name in names]
        if len(names) == len(before):  # a new name in an old one's place is the same population
            earlier = [
                same_name or (old if old.name not in names else None)
                for same_name, old in zip(earlier, before.values(), strict=True)
            ]
        return with_populations(scenario, list(map(read, edited, earlier)))

    def read(row: Row, old: Population | None) -> Population:
        name, typed = row.text(columns[0], True), row.text(columns[2])
        try:
            values = {
                "name": name,
                "adults": box_value(controls.about("adults", Population), row.text(say("Adults"))),
            }
            if old and trend_text(old) == typed:  # it keeps its counts
                return old.replace(**values, habitat_ha=row.number(columns[3]))
            ends = trend_range(typed)
            if ends and ends[0] < ends[1]:  # taken as a 95% interval
                values["trend_se"] = math.log(ends[1] / ends[0]) / (2 * Z_95)
            return Population.checked(
                values | {"trend": ends and sum(ends) / 2, "habitat_ha": row.number(columns[3])}
            )
        except InputError as error:
            raise InputError(say("{name}: {cause}", name=row.name, cause=error.message)) from None

    rows: list[list[str | float | None]] = [
        [population.name, population.adults, trend_text(population), population.habitat_ha]
        for population in scenario.populations
    ]
    ui.caption(
        say("A row for each separate population. Without a trend of its own, it has the one in the sidebar.")
    )
    editors.table("populations", columns, rows or [[None] * 4] * 3, apply)
    controls.row(
        "risk.struck",
        "risk.shared_years",
        *([] if scenario.populations else ["risk.subpopulations"]),
        width=3,
    )
    with st.columns(3)[0]:
        controls.setting("recovery.goal", unset=say("Every named one, or one of equal ones"))
