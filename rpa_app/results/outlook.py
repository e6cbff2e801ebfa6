"""Where this population is heading: its risk over time, and the status that this points to."""

from contextlib import suppress

import numpy as np

from rpa_app.results.blocks import (
    CURRENT,
    EQUILIBRIUM,
    Axis,
    Block,
    Cell,
    Chart,
    Guide,
    Series,
    Table,
    Text,
    lead,
    note,
)
from rpa_app.results.chart_parts import year_axis
from rpa_app.results.formats import (
    Number,
    chance,
    chance_cell,
    cut_cell,
    figures,
    percent,
    plural,
    years_cell,
)
from rpa_app.results.phrases import (
    events_text,
    extinction_text,
    held_at,
    is_or_would_be,
    is_trend_assumed,
    is_what_if,
    premise,
    shown_target,
    start_text,
    target_text,
    what_if_warning,
)
from rpa_core.analyses.extinction import risk_over_time
from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.recovery import is_start_assumed, recovery_forecast, recovery_target, under_each_trend
from rpa_core.analyses.status import CATEGORIES, status_indication
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.outcome import wilson_interval
from rpa_core.support import progress
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.messages import listed


def headline(scenario: Scenario) -> str:
    forecast, verb = recovery_forecast(scenario), is_or_would_be(scenario)
    outcome, runs = forecast.outcome, forecast.outcome.projection.runs
    if outcome.judged_from:
        return (
            f"{premise(scenario)}, the chance of establishing {verb} "
            f"{chance(1 - outcome.extinction_risk, runs)}: that is, of staying over "
            f"{plural(scenario.risk.threshold, 'adult')} from year {outcome.judged_from} to year "
            f"{scenario.risk.years}."
        )
    whose = "their total " if scenario.populations else ""
    sentence = (
        f"{premise(scenario)}, the risk of {whose}{extinction_text(scenario)} "
        f"{verb} {chance(outcome.extinction_risk, runs)}."
    )
    if forecast.target and not is_start_assumed(scenario):
        share = forecast.start / (shown_target(scenario) or forecast.target)
        sentence += (
            " Today's numbers are over the target."
            if forecast.start >= forecast.target
            else f" Today's numbers are {percent(min(share, 0.99))} of the target."
        )
    return sentence


def timing_warning(scenario: Scenario) -> list[Text]:
    """Where nobody has said when stocking and removals come, and the risk or the recovery turns on it."""
    other = populations.at_the_other_timing(scenario)
    if other is None:
        return []
    taken, otherwise = (recovery_forecast(each) for each in (scenario, other))
    differences = []
    if abs(otherwise.extinction_risk - taken.extinction_risk) > 0.01:
        risk = chance(otherwise.extinction_risk, scenario.simulation.replicates)
        differences.append(f"the risk of extinction would be {risk}")
    if otherwise.years != taken.years:
        time = f"over {scenario.risk.years}" if otherwise.years is None else otherwise.years
        differences.append(f"the years to recovery would be {time}")
    if not differences:
        return []
    sentence = f"{_if_timed_otherwise(other)}, {listed(differences)}."
    return [Text(sentence, "warning", "harm.killed")]


def _if_timed_otherwise(other: Scenario) -> str:
    taken = "after" if other.harm.killed == "before" else "before"
    return f"If the {events_text(other) or 'stocking'} came {other.harm.killed} spawning rather than {taken}"


def over_time(scenario: Scenario) -> list[Block]:
    outcomes = {
        "What-if population" if is_what_if(scenario) else "This population": (
            recovery_forecast(scenario).outcome,
            CURRENT,
        )
    }
    with suppress(NotAvailable):  # there is no equilibrium, which the target's section explains
        if target := recovery_target(scenario):
            name = f"The target of {target_text(scenario)} adults, at {held_at(scenario)}"
            outcomes[name] = risk_over_time(scenario, target), EQUILIBRIUM
    horizon, series = scenario.risk.years, []
    years = np.arange(horizon + 1)
    for name, (outcome, colour) in outcomes.items():
        low, high = wilson_interval(outcome.extinct, outcome.projection.runs)
        series += [
            Series(name, years, outcome.extinct, "band", colour, low, high, opacity=0.2, legend=False),
            Series(name, years, outcome.extinct, colour=colour),
        ]
    marks = sorted({year for year in (10, 20, 50, 100, horizon) if year <= horizon})
    rows: list[list[Cell]] = [
        [name, *(chance_cell(outcome.extinct[year], outcome.projection.runs) for year in marks)]
        for name, (outcome, _) in outcomes.items()
    ]
    top = max(0.12, *(outcome.extinction_risk * 1.08 for outcome, _ in outcomes.values()))
    return [
        lead(headline(scenario)),
        *what_if_warning(scenario),
        *timing_warning(scenario),
        *([by_trend(scenario)] if rates.is_growth_assumed(scenario) else []),
        Chart(
            "Extinction risk against time",
            f"The share of runs that have fallen to {plural(scenario.risk.threshold, 'adult')} by each year.",
            year_axis(horizon),
            Axis("Risk of extinction", (-0.01 * top, top), percent=True),
            series,
            [Guide("y", 0.1, "10%")],
            height=340,
        ),
        Table("Extinction risk by year", ["Population", *(f"By year {year}" for year in marks)], rows),
    ]


def by_trend(scenario: Scenario) -> Table:
    """For a population whose trend nobody has given."""

    def row(item: tuple[str, Scenario]) -> list[Cell]:
        name, each = item
        try:
            outcome = recovery_forecast(each).outcome
            (harm,) = allowable_harm(each, ["survival"])
        except InputError:  # this model cannot have that trend
            return [name, "–", "–", "–"]
        years = years_cell(outcome.years_to_recovery, scenario.risk.years) if outcome.target else "–"
        return [
            name,
            chance_cell(outcome.extinction_risk, outcome.projection.runs),
            years,
            cut_cell(harm.advice),
        ]

    rows = progress.mapped(list(under_each_trend(scenario).items()), row, "Trying each trend")
    columns = [
        "If the observed trend were",
        "Extinction risk",
        "Recovery time",
        "Allowable harm to all survival",
    ]
    return Table(f"What if: {start_text(scenario)} adults on three trends", columns, rows)


def _fall(share: float) -> Number:
    if share > 0.0005:
        return Number(share, f"a fall of {percent(share, 3)}")
    return Number(share, "no fall" if share > -0.05 else f"a rise to {figures(1 - share, 2)} times today's")


def status(scenario: Scenario) -> list[Block]:
    if is_trend_assumed(scenario):
        return _status_by_trend(scenario)
    found = status_indication(scenario)
    runs = scenario.simulation.replicates
    if not found.tests:
        return [
            lead("No status can be indicated until the number of adults today is given."),
            *what_if_warning(scenario),
        ]
    other = populations.at_the_other_timing(scenario)
    otherwise = status_indication(other) if other else found
    projections = "These projections"
    if events := events_text(scenario):
        projections = f"With the {events}, these projections"
    grounds = listed(test.criterion for test in found.tests if test.met and test.category == found.category)
    if is_start_assumed(scenario):
        sentence = (
            f"No status can be indicated until the number of adults today is given. The trend alone meets "
            f"criterion A3 for {found.category or 'no category'}."
        )
    elif other and otherwise.category != found.category:
        sentence = (
            f"No status can be indicated until the timing is given. {projections} point to "
            f"{found.category or 'no category'}. {_if_timed_otherwise(other)}, they would point to "
            f"{otherwise.category or 'none'}."
        )
    elif found.category:
        sentence = f"{projections} point to {found.category}, under {grounds}."
        if found.category == CATEGORIES[0]:
            sentence += " COSEWIC's gravest category is Endangered."
    else:
        sentence = f"{projections} meet neither criterion A3 nor criterion E for any category."
    rows: list[list[Cell]] = [
        [
            "A3: fall in adults" if test.criterion == "A3" else "E: extinction risk",
            test.category,
            f"{percent(test.level)} in {test.years} years",
            _fall(test.projected) if test.criterion == "A3" else chance_cell(test.projected, runs),
            "Met" if test.met else "Not met",
        ]
        for test in found.tests
    ]
    return [
        lead(sentence),
        Table("Status criteria", ["Criterion", "Category", "Level", "Projected", "Result"], rows),
        note(
            "This is an indication, not a designation: COSEWIC also weighs past declines, range and "
            "population size. A3 uses the median run, or the observed trend if it falls further. E uses a "
            f"threshold of {plural(scenario.risk.threshold, 'adult')}"
            f"{', and is the chance of losing every population' if scenario.populations else ''}. Each "
            "window is the longer of its years and its generations, up to 100 years."
        ),
    ]


def _status_by_trend(scenario: Scenario) -> list[Block]:
    blocks: list[Block] = [
        lead("No status can be indicated until the population's trend is given."),
        *what_if_warning(scenario),
    ]
    rows: list[list[Cell]] = []
    for name, each in under_each_trend(scenario).items():
        with suppress(InputError):
            if (found := status_indication(each)).tests:
                rows.append([name, found.category or "None"])
    criteria = "criterion A3" if is_start_assumed(scenario) else "criteria A3 and E"
    columns = ["If the observed trend were", f"Category that it would meet, on {criteria}"]
    return [*blocks, Table("What if: status on three trends", columns, rows)] if rows else blocks
