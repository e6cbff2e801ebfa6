"""Acting on recovery: strategies, the effort to meet a deadline, and the delay from harm."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rpa_app.findings.blocks import (
    CURRENT,
    MARK,
    TARGET,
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
    nth_style,
)
from rpa_app.findings.chart_parts import chance_axis, labelled_bars, year_axis
from rpa_app.findings.formats import (
    Number,
    chance,
    chance_cell,
    decimals,
    exact,
    fixed,
    percent,
    percent_cell,
    recovery_time,
    signed,
    years_cell,
    years_text,
)
from rpa_app.findings.inputs import changes_text
from rpa_app.findings.phrases import first_answer_note, horizon_text, premise, start_text, what_if_warning
from rpa_app.findings.recovery import HALF, years_shown
from rpa_core.assessment import MOST_GAIN, RECOVERED, Assessment, Effort, Outcome
from rpa_core.scenario.changes import Strategy
from rpa_core.support.messages import joined, listed, lower_first, say

_Compared = Sequence[tuple[Strategy, tuple[Outcome, ...]]]


def _style(index: int) -> dict[str, Any]:
    """The status quo comes first."""
    return nth_style(index - 1) if index else {"colour": CURRENT}


def _name(index: int, strategy: Strategy) -> str:
    return strategy.name if index else say("Status quo")


def _quickest(assessment: Assessment, compared: _Compared) -> str:
    def slowness(place: int) -> tuple[float, float]:
        outcome = compared[place][1][0]
        return math.inf if outcome.median_year is None else outcome.median_year, -outcome.recovered.sum()

    best, horizon = min(range(len(compared)), key=slowness), assessment.inputs.risk.years
    usual, quickest = compared[0][1][0], compared[best][1][0]
    blanks = {"premise": premise(assessment), "usual": recovery_time(usual.median_year, horizon)}
    name = _name(best, compared[best][0])
    if usual.median_year == 0:
        return say("{premise}, the target is met already, with no further action.", **blanks)
    if len(compared) == 1:
        return say(
            "{premise}, the median time to recover is: {usual}. Add strategies to compare with it.", **blanks
        )
    if quickest.median_year is None:
        return say(
            "{premise}, no strategy has even odds of recovery within {horizon}. "
            'The best, "{name}", has {chance}.',
            horizon=horizon_text(assessment),
            name=name,
            chance=chance(quickest.recovered[-1], quickest.runs),
            **blanks,
        )
    return say(
        '{premise}, recovery is quickest under "{name}": {time} in the median case. '
        "With no further action: {usual}.",
        name=name,
        time=recovery_time(quickest.median_year, horizon),
        **blanks,
    )


def compared(assessment: Assessment) -> list[Block]:
    strategies, horizon = assessment.strategies, assessment.inputs.risk.years
    rows: list[list[Cell]] = [
        [
            _name(index, strategy),
            years_cell(first.median_year, horizon),
            chance_cell(first.recovered[-1], first.runs),
            years_cell(first.years_to_recovery, horizon),
            chance_cell(first.risk, first.runs),
            *(
                cell
                for other in others
                for cell in (years_cell(other.median_year, horizon), chance_cell(other.risk, other.runs))
            ),
            changes_text(assessment, strategy),
        ]
        for index, (strategy, (first, *others)) in enumerate(strategies)
    ]
    is_unknown = len(strategies[0][1]) > 1
    columns = [
        say("Strategy"),
        say("Median time to recover"),
        say("Recovered by year {year}", year=horizon),
        say("Time to be 95% sure"),
        say("Extinction risk"),
        *([say("Median time with a rebound"), say("Risk with a rebound")] if is_unknown else []),
        say("Changes"),
    ]
    blocks: list[Block] = [
        lead(
            joined(
                [_quickest(assessment, strategies), say("These suppose no rebound.") if is_unknown else ""]
            )
        ),
        *what_if_warning(assessment),
    ]
    if second := assessment.inputs.strategy_set:
        sentence = say(
            "These run on {rates}, as in the paper, so their status quo differs from the trajectories at "
            "current rates.",
            rates=second.name,
        )
        blocks.append(Text(sentence))
    return [
        *blocks,
        Chart(
            say("Probability of recovery under each strategy"),
            say(
                "From {adults}, on the same random numbers. Changes apply on top of current rates.",
                adults=start_text(assessment),
            ),
            year_axis(years_shown([outcomes[0] for _, outcomes in strategies])),
            chance_axis(say("Probability of recovery")),
            [
                Series(_name(index, strategy), np.arange(horizon + 1), outcomes[0].recovered, **_style(index))
                for index, (strategy, outcomes) in enumerate(strategies)
            ],
            [HALF],
        ),
        Table(say("Recovery strategies"), columns, rows),
    ]


def delay(assessment: Assessment) -> list[Block]:
    delays, horizon, opening = assessment.delay_by_harm, assessment.inputs.risk.years, premise(assessment)
    if all(points[0][1] is None for _, points in delays):
        sentence = say(
            "{premise}, recovery within {horizon} is unlikely even without harm.",
            premise=opening,
            horizon=horizon_text(assessment),
        )
        return [lead(sentence), *first_answer_note(assessment)]
    own = dict(assessment.inputs.cycle.groups)
    group, curve = min((each for each in delays if each[0] in own), key=lambda each: each[1][-1][0])
    halfway, later = curve[len(curve) // 2]
    series = [
        Series(
            name,
            [share for share, _ in points],
            [np.nan if years is None else years for _, years in points],
            **nth_style(index),
        )
        for index, (name, points) in enumerate(delays)
    ]
    rows: list[list[Cell]] = [
        [name, percent_cell(share), years_cell(years, horizon)]
        for name, points in delays
        for share, years in (*points[3:-1:3], points[-1])
    ]
    return [
        lead(
            say(
                "{premise}, and {rates} cut by {cut}, the median time to recover is: {later}. With no harm: "
                "{usual}.",
                premise=opening,
                rates=lower_first(group),
                cut=percent(halfway),
                later=recovery_time(later, horizon),
                usual=recovery_time(curve[0][1], horizon),
            )
        ),
        *first_answer_note(assessment),
        *what_if_warning(assessment),
        Chart(
            say("Recovery time against harm"),
            say(
                "The median years to recovery under a lasting cut in one group. A line ends where that "
                "passes the horizon."
            ),
            Axis(say("Cut in the rates"), (0, 1), percent=True),
            Axis(say("Years to recovery")),
            series,
            height=480,
        ),
        Table(
            say("Recovery time under harm"), [say("Rates"), say("Cut"), say("Median time to recover")], rows
        ),
    ]


def _gain(gain: float) -> str:
    return signed(percent(gain, 4))


def _gain_cell(effort: Effort) -> Number:
    if effort.gain is not None:
        return Number(effort.gain, _gain(effort.gain))
    at_most = say("not enough: a survival reaches 1 at {gain}", gain=_gain(effort.most))
    return Number(None, say("more than tenfold") if effort.most >= MOST_GAIN else at_most)


def _stabilising(effort: Effort) -> Number:
    gain = effort.to_stabilise
    return Number(gain, say("impossible") if gain is None else signed(percent(gain)))


def effort(assessment: Assessment) -> list[Block]:
    needed, inputs = assessment.effort, assessment.inputs
    blanks = {"premise": premise(assessment), "deadline": years_text(needed.years)}
    declining = assessment.trend < 1 - 1e-9
    # One that rebounds declines because its room does, which no gain in its rates can stop.
    can_halt = declining and not inputs.density.answers[0]
    if needed.on_time_already and not can_halt:
        return [
            lead(say("{premise}, no effort is needed to recover within {deadline}.", **blanks)),
            *first_answer_note(assessment),
        ]
    if needed.on_time_already:
        gains_needed: list[list[Cell]] = [[each.name, _stabilising(each)] for each in needed.gains]
        return [
            lead(say("{premise}, the target is met in time, but not for long.", **blanks)),
            *first_answer_note(assessment),
            Table(say("Recovery effort"), [say("Action"), say("To stop the decline")], gains_needed),
        ]
    groups = dict(inputs.cycle.groups)
    possible = [each for each in needed.gains if each.gain is not None]
    ways = []
    if easiest := next((each for each in possible if each.name in groups), possible[0] if possible else None):
        ways.append(
            say(
                "raise {rates} by {gain}", rates=lower_first(easiest.name), gain=percent(easiest.gain or 0, 4)
            )
        )
    if needed.stocking:
        ways.append(
            say(
                "stock {number} animals a year ({animals})",
                number=exact(needed.stocking),
                animals=lower_first(needed.stocked),
            )
        )
    rows: list[list[Cell]] = [[each.name, _gain_cell(each), _stabilising(each)] for each in needed.gains]
    stocking = (
        say("{number} a year", number=exact(needed.stocking))
        if needed.stocking
        else say("no number is enough")
    )
    rows.append([say("Stocking: {animals}", animals=needed.stocked), Number(needed.stocking, stocking), "–"])
    blocks: list[Block] = [
        lead(
            say(
                "{premise}, to be 95% sure of recovery within {deadline} takes this: {ways}.",
                ways=listed(ways, "or"),
                **blanks,
            )
            if ways
            else say("{premise}, nothing tried brings recovery within {deadline}.", **blanks)
        ),
        *first_answer_note(assessment),
        *what_if_warning(assessment),
    ]
    if inputs.density.answers[0]:
        blocks.append(
            Text(
                say(
                    "A population that rebounds already fills its room, so more habitat may do more than "
                    "any of these."
                )
            )
        )
    if not needed.stocking and needed.lost_first > 1 - RECOVERED:
        sentence = say(
            "However many are stocked, {share} of runs fall to the extinction threshold before they can "
            "help. Older animals would help sooner.",
            share=percent(needed.lost_first),
        )
        blocks.append(Text(sentence))
    if possible:
        gains = [each.gain or 0 for each in possible]
        blocks.append(
            Chart(
                say("The gain needed to recover within {deadline}", deadline=blanks["deadline"]),
                say("Each bar is enough alone. Shorter is less change, which is not always less cost."),
                Axis(say("Gain in the rates"), (0, max(gains) * 1.15), percent=True),
                Axis("", categories=[each.name for each in possible]),
                labelled_bars(say("Gain"), gains, list(map(_gain, gains)), TARGET),
                height=110 + 36 * len(possible),
            )
        )
    columns = [
        say("Action"),
        say("For recovery within {deadline}", deadline=blanks["deadline"]),
        say("To stop the decline"),
    ]
    shown = 3 if can_halt else 2
    return [
        *blocks,
        Table(say("Recovery effort, least first"), columns[:shown], [row[:shown] for row in rows]),
        note(
            say(
                "Each is the least that gives a 95% chance of reaching the target in time. Stocked animals "
                "are taken to do as well as wild ones."
            )
        ),
    ]


def logistic(assessment: Assessment) -> list[Block]:
    paths = assessment.logistic
    first, names = paths[0].low, [_name(index, each.strategy) for index, each in enumerate(paths)]
    finite = [path.years for each in paths for path in (each.low, each.high) if math.isfinite(path.years)]
    years = np.linspace(
        0, min(max([20, *finite]) * 1.1, 300) if finite else assessment.inputs.risk.years, 121
    )
    series = []
    for index, (name, each) in enumerate(zip(names, paths, strict=True)):
        colour, low = _style(index)["colour"], say("{name}, low response", name=name)
        series += [
            Series(name, years, each.high.adults(years), colour=colour),
            Series(low, years, each.low.adults(years), colour=colour, dash="dot", legend=False),
        ]

    def time(value: float) -> Number:
        return Number(value, decimals(value, 0) if math.isfinite(value) else say("never"))

    rows: list[list[Cell]] = [
        [
            name,
            fixed(each.low.growth_rate),
            fixed(each.high.growth_rate),
            time(each.low.years),
            time(each.high.years),
        ]
        for name, each in zip(names, paths, strict=True)
    ]
    name, best = min(zip(names, paths, strict=True), key=lambda pair: (pair[1].low.years, pair[1].high.years))
    return [
        lead(
            say(
                'In the logistic model, "{name}" is quickest: {high} years at the high response; '
                "at the low one, {low}.",
                name=name,
                high=time(best.high.years).text,
                low=time(best.low.years).text,
            )
            if finite
            else say("In the logistic model, no strategy leads to recovery.")
        ),
        *what_if_warning(assessment),
        Chart(
            say("Logistic recovery"),
            say(
                "Solid lines take every elasticity at its high bound, and dotted lines at its low bound. "
                "There is no yearly variation and no catastrophe."
            ),
            year_axis(years[-1]),
            Axis(say("Adults"), (0, max(first.capacity, first.start) * 1.08)),
            series,
            [
                Guide("y", first.target, say("Target"), TARGET),
                Guide("y", first.capacity, say("Capacity"), MARK),
            ],
            height=480,
        ),
        Table(
            say("Logistic recovery times"),
            [
                say("Strategy"),
                say("λ, low response"),
                say("λ, high response"),
                say("Years, low response"),
                say("Years, high response"),
            ],
            rows,
        ),
    ]
