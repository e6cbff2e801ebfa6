"""Several populations, one by one."""

from collections.abc import Iterator

import numpy as np

from rpa_app.findings.blocks import Block, Cell, Chart, Series, Table, Text, detail, finding, note, nth_style
from rpa_app.findings.chart_parts import chance_axis, year_axis
from rpa_app.findings.formats import (
    adults_text,
    chance,
    chance_cell,
    cut_cell,
    number,
    percent_cell,
    recovery_cell,
    span,
    trend_cell,
    yearly_change,
)
from rpa_app.findings.phrases import rebound_text, risk_text, shown_target, threshold_text, under_each_answer
from rpa_core.assessment import Assessment, PopulationOutlook
from rpa_core.estimation.trend import fit_trend
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import joined, say

NO_DISPERSAL = say("No animal moves between the populations, and none that is lost is recolonized.")
_MOST_NAMED = 4  # populations that get a sentence each


def are_several(assessment: Assessment) -> bool:
    """Unlike `Inputs.are_several`, a single named population counts, since it has a row in the table."""
    return assessment.inputs.are_several or assessment.inputs.are_named


def the_goal(assessment: Assessment) -> str:
    """The goal, and the risk that the headline leaves out: of losing all, or of losing any."""
    outcomes, threshold = assessment.outlook.outcomes, threshold_text(assessment)
    if assessment.inputs.goal == "each":
        return say(
            "The goal is to keep every population, and each is lost for good at {threshold}. The risk of "
            "losing all is {risk}.",
            threshold=threshold,
            risk=under_each_answer([chance(outcome.extinction_risk, outcome.runs) for outcome in outcomes]),
        )
    return say(
        "The goal is to keep at least one population, and each is lost for good at {threshold}. The risk of "
        "losing one or more is {risk}.",
        threshold=threshold,
        risk=under_each_answer([chance(outcome.any_lost[-1], outcome.runs) for outcome in outcomes]),
    )


def _described(outlook: PopulationOutlook) -> str:
    population, growth = outlook.population, outlook.population.growth
    trend = yearly_change(growth.rate or outlook.growth)
    if growth.source == "assumed":
        trend = say("{trend} (assumed)", trend=trend)
    elif growth.counts:
        interval = span(map(yearly_change, fit_trend(growth.counts).interval))
        trend = say("{trend} (95% interval {interval})", trend=trend, interval=interval)
    return say(
        "{name} has {adults}, a yearly trend of {trend}, and a risk of {risk}.",
        name=population.name,
        adults=adults_text(population.adults or 0, 10),
        trend=trend,
        risk=risk_text(outlook.outcomes),
    )


def told(assessment: Assessment) -> Iterator[Text]:
    inputs = assessment.inputs
    if not inputs.are_several:
        return
    yield finding(the_goal(assessment))
    if inputs.are_named:
        gravest, *others = sorted(assessment.populations, key=lambda outlook: -outlook.outcome.risk)
        yield finding(_described(gravest))
        yield from (detail(_described(outlook)) for outlook in others if len(others) < _MOST_NAMED)


def table(assessment: Assessment) -> Table:
    inputs, answers = assessment.inputs, assessment.outlook.answers
    target = shown_target(assessment) if inputs.target_populations == 1 else None
    rows: list[list[Cell]] = []
    for outlook in assessment.populations:
        population, adults = outlook.population, outlook.population.adults or 0
        is_assumed = population.growth.source == "assumed"
        rows.append(
            [
                say("{name} (trend assumed)", name=population.name) if is_assumed else population.name,
                number(adults, 6),
                trend_cell(outlook.growth),
                number(population.room.hectares, 4),
                *(chance_cell(outcome.risk, outcome.runs) for outcome in outlook.outcomes),
                percent_cell(adults / target) if target else "–",
                recovery_cell(outlook.outcome) if target else "–",
                say("growth not shown")
                if outlook.harm and outlook.may_not_be_growing
                else cut_cell(outlook.harm),
            ]
        )
    risks = [say("Risk {answer}", answer=rebound_text(answer)) for answer in answers]
    columns = [
        say("Population"),
        say("Adults"),
        say("Trend a year"),
        say("Habitat (ha)"),
        *(risks if len(risks) > 1 else [say("Extinction risk")]),
        say("Share of the target"),
        say("Median time to recover"),
        say("Cut in survival that stops growth"),
    ]
    return Table(say("Each population"), columns, rows)


def summary(assessment: Assessment) -> list[Block]:
    inputs = assessment.inputs
    if not are_several(assessment):
        raise NotAvailable(say("For several populations, give each one's name and adults."), "populations")
    blocks: list[Block] = [Text(the_goal(assessment))] if inputs.are_several else []
    if inputs.are_named:
        years = np.arange(inputs.risk.years + 1)
        series = [
            Series(outlook.population.name, years, outlook.outcome.extinct, **nth_style(place))
            for place, outlook in enumerate(assessment.populations)
        ]
        caption = say(
            "The share of runs in which it has fallen to {threshold}.", threshold=threshold_text(assessment)
        )
        if assessment.outlook.if_it_rebounds:
            caption = joined([caption, say("These suppose no rebound.")])
        x, y = year_axis(inputs.risk.years), chance_axis(say("Risk of extinction"))
        blocks += [
            table(assessment),
            Chart(say("Extinction risk of each population"), caption, x, y, series, height=340),
        ]
    return [*blocks, note(NO_DISPERSAL)]
