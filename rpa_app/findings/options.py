"""The options, ranked, with their adults over time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rpa_app.findings.blocks import (
    CURRENT,
    MARK,
    Block,
    Cell,
    Chart,
    Series,
    Table,
    Text,
    detail,
    finding,
    lead,
    note,
    nth_style,
    warnings,
)
from rpa_app.findings.formats import (
    Number,
    adults_text,
    chance,
    chance_cell,
    count,
    recovery_cell,
    years_cell,
)
from rpa_app.findings.inputs import option_text
from rpa_app.findings.phrases import horizon_text, premise, what_if_warning
from rpa_app.findings.recovery import trajectory_frame
from rpa_core.assessment import Assessment, Option
from rpa_core.support.messages import joined, listed, say

NO_ACTION = say("No further action")
_MOST_TOLD = 4


def option_style(place: int) -> dict[str, Any]:
    """No further action comes first."""
    return nth_style(place) if place else {"colour": CURRENT}


def _name(option: Option) -> str:
    return option.strategy.name if option.strategy else NO_ACTION


def ranked(assessment: Assessment, answer: int = 0) -> list[Option]:
    """Best first. An option that only ties with no further action comes after it."""
    return sorted(
        (option for option in assessment.options if option.outcomes),
        key=lambda option: option.standing(answer),
    )


def _result(option: Option) -> str:
    outcome = option.outcomes[0]
    blanks: dict[str, str | int] = {
        "risk": chance(outcome.risk, outcome.runs),
        "adults": adults_text(outcome.median[-1]),
        "year": outcome.years,
    }
    if outcome.median_year:
        return say(
            "a risk of {risk}, and a median time to recover of {time}",
            risk=blanks["risk"],
            time=recovery_cell(outcome).text,
        )
    if outcome.median_year == 0:
        return say(
            "a risk of {risk}, and a chance of {chance} of still being at the target in year {year}",
            risk=blanks["risk"],
            chance=chance(outcome.above_target[-1], outcome.runs),
            year=outcome.years,
        )
    return say("a risk of {risk}, and a median of {adults} in year {year}", **blanks)


def told(assessment: Assessment) -> Iterator[Text]:
    if not assessment.inputs.strategies:
        return
    usual, order = assessment.options[0], ranked(assessment)
    best, opening = order[0], premise(assessment)
    if best.strategy is None:
        yield lead(
            say(
                "{premise}, no option does better than no further action, which gives {result}.",
                premise=opening,
                result=_result(usual),
            )
        )
    else:
        yield lead(
            say(
                "{premise}, the best option is “{name}”, with {result}. No further action gives {usual}.",
                premise=opening,
                name=_name(best),
                result=_result(best),
                usual=_result(usual),
            )
        )
    if others := [option for option in order[1:] if option.strategy]:
        names = (say("“{name}”", name=_name(option)) for option in others)
        yield detail(say("Next, in order: {names}.", names=listed(names, most=_MOST_TOLD)))
    if len(usual.outcomes) > 1:
        other = ranked(assessment, 1)[0]
        yield finding(
            say("That supposes no rebound; the same is best with one.")
            if other.strategy == best.strategy
            else say("That supposes no rebound; with one, the best is “{name}”.", name=_name(other))
        )


def chart(assessment: Assessment) -> Chart:
    options = [option for option in assessment.options if option.outcomes]
    outcomes = [option.outcomes[0] for option in options]
    _, x, y, guides = trajectory_frame(outcomes, drawn=[outcome.median for outcome in outcomes])
    best, series = ranked(assessment)[0], []
    for place, (option, outcome) in enumerate(zip(options, outcomes, strict=True)):
        line = Series(_name(option), np.arange(outcome.years + 1), outcome.median, **option_style(place))
        is_best = option is best and option.strategy
        series.append(
            replace(line, name=say("{name} (best)", name=line.name), width=1.7) if is_best else line
        )
    caption = [
        say("Each line is the median, on the same random numbers."),
        say("Good years take half of the runs to the target sooner than the line gets there.")
        if any(outcome.median_year for outcome in outcomes)
        else "",
        say("These suppose no rebound.") if len(options[0].outcomes) > 1 else "",
    ]
    return Chart(
        say("Adults under each option"),
        joined(caption),
        x,
        y,
        series,
        [replace(guide, colour=MARK) for guide in guides],
    )


def table(assessment: Assessment) -> Table:
    horizon, has_two = assessment.inputs.risk.years, len(assessment.options[0].outcomes) > 1
    rows: list[list[Cell]] = []
    for option in ranked(assessment):
        first, last = option.outcomes[0], option.outcomes[-1]
        rebounding = [chance_cell(last.risk, last.runs), recovery_cell(last)]
        rows.append(
            [
                _name(option),
                chance_cell(first.risk, first.runs),
                recovery_cell(first),
                chance_cell(first.recovered[-1], first.runs),
                years_cell(first.years_to_recovery, first.years),
                Number(first.median[-1], count(first.median[-1])),
                *(rebounding if has_two else []),
                option_text(assessment, option.strategy) if option.strategy else "–",
            ]
        )
    columns = [
        say("Option"),
        say("Extinction risk"),
        say("Median time to recover"),
        say("Recovered by year {year}", year=horizon),
        say("Time to be 95% sure"),
        say("Median adults in year {year}", year=horizon),
        *([say("Risk with a rebound"), say("Median time with a rebound")] if has_two else []),
        say("What it does"),
    ]
    return Table(say("Options, best first"), columns, rows)


def _remarks(assessment: Assessment) -> Iterator[Text]:
    inputs, (usual, *options) = assessment.inputs, assessment.options
    yield from warnings(
        say("The option “{name}” is left out. {cause}", name=_name(option), cause=option.fault)
        for option in options
        if option.fault
    )
    if second := inputs.strategy_set:
        yield Text(
            say(
                "These run on {rates}, as in the paper, so no further action differs here from the "
                "trajectories at current rates.",
                rates=second.name,
            )
        )
    if False in inputs.density.answers and any(
        option.strategy
        and option.strategy.added_ha
        and option.outcomes
        and option.standing() == usual.standing()
        for option in options
    ):
        yield Text(say("Without a rebound, more habitat helps only a population that would run out of room."))


def summary(assessment: Assessment) -> list[Block]:
    if not assessment.inputs.strategies:
        return []
    rule = say(
        "Options are ranked by the risk within {horizon}, to the nearest point; then by the median time to "
        "recover; then by the adults at the end. Cost is not counted.",
        horizon=horizon_text(assessment),
    )
    return [
        *told(assessment),
        *what_if_warning(assessment),
        *_remarks(assessment),
        chart(assessment),
        table(assessment),
        note(rule),
    ]
