"""Acting on recovery: the effort to meet a deadline, and the delay from harm."""

import numpy as np

from rpa_app.findings.blocks import (
    TARGET,
    Axis,
    Block,
    Cell,
    Chart,
    Series,
    Table,
    Text,
    lead,
    note,
    nth_style,
)
from rpa_app.findings.chart_parts import labelled_bars
from rpa_app.findings.formats import (
    Number,
    exact,
    percent,
    percent_cell,
    recovery_time,
    signed,
    years_cell,
    years_text,
)
from rpa_app.findings.phrases import horizon_text, no_rebound_note, premise, what_if_warning
from rpa_core.assessment import MOST_GAIN, RECOVERED, Assessment, Effort
from rpa_core.support.messages import listed, lower_first, say


def delay(assessment: Assessment) -> list[Block]:
    delays, horizon, opening = assessment.delay_by_harm, assessment.inputs.risk.years, premise(assessment)
    if all(points[0][1] is None for _, points in delays):
        sentence = say(
            "{premise}, recovery within {horizon} is unlikely even without harm.",
            premise=opening,
            horizon=horizon_text(assessment),
        )
        return [lead(sentence), *no_rebound_note(assessment)]
    groups = dict(assessment.inputs.cycle.groups)
    # The most sensitive group: the one whose curve ends at the smallest cut.
    group, curve = min((pair for pair in delays if pair[0] in groups), key=lambda pair: pair[1][-1][0])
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
        *no_rebound_note(assessment),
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


def _gain_text(gain: float) -> str:
    return signed(percent(gain, 4))


def _gain_cell(effort: Effort) -> Number:
    if effort.gain is not None:
        return Number(effort.gain, _gain_text(effort.gain))
    at_most = say("not enough: a survival reaches 1 at {gain}", gain=_gain_text(effort.most))
    return Number(None, say("more than tenfold") if effort.most >= MOST_GAIN else at_most)


def _stabilising_cell(effort: Effort) -> Number:
    gain = effort.to_stabilise
    return Number(gain, say("impossible") if gain is None else signed(percent(gain)))


def summary(assessment: Assessment) -> list[Block]:
    needed, inputs = assessment.effort, assessment.inputs
    blanks = {"premise": premise(assessment), "deadline": years_text(needed.years)}
    declining = assessment.trend < 1 - 1e-9
    # One that rebounds declines because its room does, which no gain in its rates can stop.
    can_halt = declining and not inputs.density.answers[0]
    if needed.on_time_already and not can_halt:
        return [
            lead(say("{premise}, no effort is needed to recover within {deadline}.", **blanks)),
            *no_rebound_note(assessment),
        ]
    if needed.on_time_already:
        gains_needed: list[list[Cell]] = [[effort.name, _stabilising_cell(effort)] for effort in needed.gains]
        return [
            lead(say("{premise}, the target is met in time, but not for long.", **blanks)),
            *no_rebound_note(assessment),
            Table(say("Recovery effort"), [say("Action"), say("To stop the decline")], gains_needed),
        ]
    groups = dict(inputs.cycle.groups)
    possible = [effort for effort in needed.gains if effort.gain is not None]
    ways = []
    if possible:
        easiest = next((effort for effort in possible if effort.name in groups), possible[0])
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
    rows: list[list[Cell]] = [
        [effort.name, _gain_cell(effort), _stabilising_cell(effort)] for effort in needed.gains
    ]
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
        *no_rebound_note(assessment),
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
        gains = [effort.gain or 0 for effort in possible]
        blocks.append(
            Chart(
                say("The gain needed to recover within {deadline}", deadline=blanks["deadline"]),
                say("Each bar is enough alone. Shorter is less change, which is not always less cost."),
                Axis(say("Gain in the rates"), (0, max(gains) * 1.15), percent=True),
                Axis("", categories=[effort.name for effort in possible]),
                labelled_bars(say("Gain"), gains, list(map(_gain_text, gains)), TARGET),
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
