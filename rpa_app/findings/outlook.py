"""Where this population is heading: its risk, and why any two figures for it differ."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from rpa_app.findings import trend
from rpa_app.findings.blocks import (
    CURRENT,
    DASHES,
    EQUILIBRIUM,
    REBOUND,
    Axis,
    Block,
    Cell,
    Chart,
    Guide,
    Series,
    Table,
    Text,
    detail,
    finding,
    findings,
    lead,
    warnings,
)
from rpa_app.findings.chart_parts import year_axis
from rpa_app.findings.formats import (
    Number,
    adults_text,
    chance,
    chance_cell,
    cut_cell,
    percent,
    recovery_cell,
    recovery_time,
)
from rpa_app.findings.phrases import (
    catastrophe_text,
    event_text,
    has_catastrophes,
    horizon_text,
    is_target_simulated,
    premise,
    rebound_text,
    risk_text,
    shown_target,
    start_text,
    target_population,
    target_text,
    threshold_text,
    trend_text,
    under_each_answer,
    what_if_warning,
)
from rpa_core.assessment import STEADY, WHAT_IF_TRENDS, Assessment, Outcome, wilson_interval
from rpa_core.estimation.trend import fit_trend
from rpa_core.support import progress
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.messages import joined, listed, say, upper_first

_MOST_DESCRIBED = 2  # stockings, or removals


def headline(assessment: Assessment) -> str:
    inputs, outcomes = assessment.inputs, assessment.outlook.outcomes
    blanks = {
        "premise": premise(assessment),
        "threshold": threshold_text(assessment),
        "horizon": horizon_text(assessment),
    }
    if first_year := outcomes[0].judged_from:
        return say(
            "{premise}, the chance of establishing is {chance}: that is, of staying over {threshold} from "
            "year {first} to year {last}.",
            chance=under_each_answer([chance(1 - outcome.risk, outcome.runs) for outcome in outcomes]),
            first=first_year,
            last=inputs.risk.years,
            **blanks,
        )
    blanks["risk"] = _naming_the_rebound(assessment, risk_text(outcomes))
    if not inputs.are_several:
        return say("{premise}, the risk of falling to {threshold} within {horizon} is {risk}.", **blanks)
    if inputs.goal == "each":
        return say("{premise}, the risk of losing any of them within {horizon} is {risk}.", **blanks)
    return say("{premise}, the risk of losing all of them within {horizon} is {risk}.", **blanks)


def _naming_the_rebound(assessment: Assessment, risk: str) -> str:
    """The risk, "with a rebound" or "without a rebound", unless no rebound enters any result."""
    density, answers = assessment.inputs.density, assessment.outlook.answers
    if len(answers) > 1 or not (density.in_target or answers[0]):
        return risk
    return say("{figure} {answer}", figure=risk, answer=rebound_text(answers[0]))


def distance(assessment: Assessment) -> str:
    """How far today's adults are from the target. Empty where either is not known."""
    inputs, target = assessment.inputs, assessment.target
    if not target or inputs.is_start_assumed or inputs.is_reintroduction:
        return ""
    shown = shown_target(assessment) or target
    if inputs.goal == "each":
        short = sum((population.adults or 0) < shown for population in inputs.populations)
        return say(
            "Populations under the target today: {short} of {all}.", short=short, all=len(inputs.populations)
        )
    if assessment.start >= shown:
        return say("Today's numbers meet the target.")
    if assessment.start >= target:
        return say("Today's numbers just meet the target, before it is rounded up.")
    return say(
        "Today's numbers are {share} of the target.", share=percent(min(assessment.start / shown, 0.99))
    )


def why_two_risks(assessment: Assessment) -> str:
    """Why the risks with and without a rebound differ. Empty where there is only one."""
    inputs, outcomes = assessment.inputs, assessment.outlook.outcomes
    if len({chance(outcome.risk, outcome.runs) for outcome in outcomes}) == 1:
        return ""
    if assessment.answering(True).inputs.grows_to_its_room and not inputs.is_reintroduction:
        return say(
            "It is not known whether it rebounds when thinned: with no trend given, one that does is taken "
            "to grow until it fills its room."
        )
    if outcomes[1].risk > outcomes[0].risk and (inputs.growth.trend or 1) < 1:
        return say(
            "It is not known whether it rebounds when thinned: one that doesn't may keep a lucky gain, and "
            "one that does is taken to follow its shrinking habitat down."
        )
    return say(
        "It is not known whether it rebounds when thinned: one that doesn't keeps every loss and gain, and "
        "one that does returns to its trend."
    )


def _under_a_ceiling(assessment: Assessment) -> str:
    room, outlook = assessment.room, assessment.outlook
    if not room.bounds_projections or outlook.answers[0] or outlook.start <= room.total / 4:
        return ""
    return say(
        "Without a rebound, the room for about {adults} also cuts off the good years that would make up for "
        "bad ones.",
        adults=adults_text(room.total),
    )


def _safe_under_the_target(assessment: Assessment) -> str:
    inputs, outlook = assessment.inputs, assessment.outlook
    is_under = is_target_simulated(assessment) and distance(assessment) and outlook.median_year != 0
    if not is_under or max(outcome.risk for outcome in outlook.outcomes) >= (inputs.risk.accepted or 0):
        return ""
    if inputs.target_populations > 1:
        return say("Its risk is low even so, since the target is for equal populations that don't grow.")
    return say("Its risk is low even so, since the target counts on no growth and no help.")


def reasons(assessment: Assessment) -> list[str]:
    """Why its risks differ from each other, or from what its trend and its target suggest."""
    explanations = (_safe_under_the_target, why_two_risks, _under_a_ceiling)
    return [sentence for reason in explanations if (sentence := reason(assessment))]


def short_of_room(assessment: Assessment) -> str:
    """A sentence for when the habitat cannot hold the target, or else empty."""
    inputs, room = assessment.inputs, assessment.room
    if room.short_of_target and inputs.goal == "each":
        names = [inputs.populations[place].name for place in room.short_of_target]
        lacking = (
            say("The habitat is too small for the target in {names}.", names=listed(names, most=4))
            if inputs.are_named
            else say(
                "Each has room for only about {adults}, short of the target.",
                adults=adults_text(room.adults[0]),
            )
        )
    elif room.short_of_target:
        lacking = say(
            "There is room for only about {adults}, short of the target.", adults=adults_text(room.total)
        )
    else:
        return ""
    if room.bounds_projections:
        return lacking
    try:
        within = risk_text(assessment.in_its_habitat)
    except NotAvailable:  # only some of the populations have an area
        return lacking
    left_out = say("The papers' method leaves that out; within that room, the risk is {risk}.", risk=within)
    return joined([lacking, left_out])


def outgrows_its_maximum(assessment: Assessment) -> str:
    inputs = assessment.inputs
    fastest = inputs.density.max_growth
    observed = max(population.growth.trend or 0 for population in inputs.populations)
    is_used = inputs.density.in_target or True in inputs.density.answers
    if not is_used or not fastest or observed <= fastest + STEADY:
        return ""
    return say(
        "Two inputs conflict: the population is {trend}, but the species is taken to grow by at most {most} "
        "a year (λmax). Check both. If λmax is right and it rebounds, a lasting loss of {collapse} a year "
        "makes it collapse; if the trend is right, the target is too high.",
        trend=trend_text(observed),
        most=percent(fastest - 1),
        collapse=percent(1 - 1 / fastest),
    )


def timing_warning(assessment: Assessment) -> list[Text]:
    """Where nobody has said when stocking and removals come, and the risk or the recovery turns on it."""
    other = assessment.at_the_other_timing
    if other is None:
        return []
    taken, otherwise = assessment.outlook, other.outlook
    years = [outlook.median_year for outlook in (taken, otherwise)]
    horizon = assessment.inputs.risk.years
    earlier, later = sorted(horizon + 1 if year is None else year for year in years)
    differences = []
    if abs(otherwise.outcome.risk - taken.outcome.risk) > 0.01:
        differences.append(say("the risk would be {risk}", risk=risk_text(otherwise.outcomes)))
    if later - earlier > max(1, earlier / 10):
        differences.append(say("the time to recover would be: {time}", time=recovery_time(years[1], horizon)))
    if not differences:
        return []
    sentence = say(
        "{if_so}, {differences}.", if_so=if_timed_otherwise(other), differences=listed(differences)
    )
    return [Text(sentence, "warning", "harm.killed", "always")]


def if_timed_otherwise(other: Assessment) -> str:
    if other.inputs.before_spawning:
        return say("If animals were removed or stocked before they breed rather than after")
    return say("If animals were removed or stocked after they breed rather than before")


def cautions(assessment: Assessment) -> list[Text]:
    return [
        *warnings([outgrows_its_maximum(assessment), *assessment.outlook.warnings], are_grave=True),
        *timing_warning(assessment),
    ]


def _premises(assessment: Assessment) -> Iterator[Text]:
    """What the outlook rests on, beyond its premise."""
    inputs = assessment.inputs
    if inputs.growth.counts and not inputs.trends_differ:
        yield finding(trend.headline(fit_trend(inputs.growth.counts)))
    if inputs.past_risk != inputs.risk and inputs.has_observed_trend:
        yield finding(
            say(
                "The trend includes {past}; from now on it has {future}.",
                past=catastrophe_text(inputs.past_risk),
                future=catastrophe_text(inputs.risk),
            )
        )
    elif has_catastrophes(inputs.risk) and inputs.growth.observed:
        yield detail(say("The trend is taken to include {past}.", past=catastrophe_text(inputs.risk)))
    if 0 < len(inputs.stocking) <= _MOST_DESCRIBED:
        yield finding(
            say("The figures count on stocking {events}.", events=listed(map(event_text, inputs.stocking)))
        )
    if 0 < len(inputs.removals) <= _MOST_DESCRIBED:
        yield finding(
            say(
                "On top of the trend, removals take {events}.",
                events=listed(map(event_text, inputs.removals)),
            )
        )
    if 0 < len(inputs.sparing) <= _MOST_DESCRIBED:
        yield finding(
            say(
                "The figures count on preventing the deaths of {events}, in proportion as numbers change.",
                events=listed(map(event_text, inputs.sparing)),
            )
        )
    rebounding = assessment.outlook.outcomes[-1].projections[0].feedbacks
    if rebounding.capacity == np.inf and assessment.room.total == np.inf:
        yield detail(
            say(
                "No habitat or capacity is given, so a population that rebounds is assumed to have room for "
                "twice the target, or for today's adults if they are more."
            )
        )


def told(assessment: Assessment) -> Iterator[Text]:
    yield lead(joined([headline(assessment), distance(assessment)]))
    yield from findings(short_of_room(assessment), *reasons(assessment))
    yield from _premises(assessment)


def over_time(assessment: Assessment) -> list[Block]:
    outlook, horizon = assessment.outlook, assessment.inputs.risk.years
    who = say("The what-if population") if assessment.inputs.is_what_if else say("This population")
    if assessment.inputs.are_several:
        who = say("Losing any") if assessment.inputs.goal == "each" else say("Losing all")
    lines: list[tuple[str, Outcome, str]] = [(who, outlook.outcome, CURRENT)]
    if outlook.if_it_rebounds:
        lines = [
            (say("{who}, {answer}", who=who, answer=rebound_text(answer)), outcome, colour)
            for answer, outcome, colour in zip(
                outlook.answers, outlook.outcomes, (CURRENT, REBOUND), strict=True
            )
        ]
    with suppress(NotAvailable):  # there is no equilibrium, which the target's section explains
        if target := assessment.target:
            name = say(
                "The target of {target}, in {population}",
                target=target_text(assessment),
                population=target_population(assessment),
            )
            lines.append((name, assessment.stable_from(target), EQUILIBRIUM))
    years, series = np.arange(horizon + 1), []
    for name, outcome, colour in lines:
        low, high = wilson_interval(outcome.failed, outcome.runs)
        series += [
            Series(name, years, outcome.failed, "band", colour, low, high, opacity=0.2, legend=False),
            Series(name, years, outcome.failed, colour=colour, dash=DASHES[colour]),
        ]
    marks = sorted({year for year in (10, 20, 50, 100, horizon) if year <= horizon})
    rows: list[list[Cell]] = [
        [name, *(chance_cell(outcome.failed[year], outcome.runs) for year in marks)]
        for name, outcome, _ in lines
    ]
    top = max(0.12, *(outcome.risk * 1.08 for _, outcome, _ in lines))
    return [
        *told(assessment),
        *what_if_warning(assessment),
        *cautions(assessment),
        *([by_trend(assessment)] if assessment.inputs.is_growth_assumed else []),
        Chart(
            say("Extinction risk against time"),
            say(
                "The share of runs that have fallen to {threshold} by each year.",
                threshold=threshold_text(assessment),
            ),
            year_axis(horizon),
            Axis(say("Risk of extinction"), (-0.01 * top, top), percent=True),
            series,
            [Guide("y", 0.1, percent(0.1))],
            height=340,
        ),
        Table(
            say("Extinction risk by year"),
            [say("Population"), *(say("By year {year}", year=year) for year in marks)],
            rows,
        ),
    ]


def by_trend(assessment: Assessment) -> Table:
    """For a population whose trend nobody has given."""

    def row(growth: float) -> list[Cell]:
        name, supposed = upper_first(trend_text(growth)), assessment.on_a_trend(growth)
        try:
            outcomes = supposed.outlook.outcomes
            (harm,) = supposed.allowable_harm(["survival"])
        except InputError:  # this model cannot have that trend
            return [name, "–", "–", "–"]
        years = under_each_answer([recovery_cell(outcome).text for outcome in outcomes])
        return [
            name,
            Number(outcomes[0].risk, risk_text(outcomes)),
            Number(outcomes[0].median_year, years) if outcomes[0].target else "–",
            cut_cell(harm.advice),
        ]

    return Table(
        say("What if: {adults} on three trends", adults=start_text(assessment)),
        [
            say("If the observed trend were"),
            say("Extinction risk"),
            say("Median time to recover"),
            say("Cut in survival that stops growth"),
        ],
        progress.mapped(WHAT_IF_TRENDS, row, say("Trying each trend")),
    )
