"""How sure the results are, and what to measure next."""

import math
from collections.abc import Iterator

import numpy as np

from rpa_app.findings import habitat
from rpa_app.findings.blocks import (
    CURRENT,
    EQUILIBRIUM,
    Axis,
    Block,
    Cell,
    Chart,
    Series,
    Table,
    Text,
    finding,
    lead,
    note,
    warnings,
)
from rpa_app.findings.formats import (
    Number,
    chance,
    chance_cell,
    count,
    cut,
    cut_cell,
    percent,
    recovery_cell,
    recovery_time,
    span,
)
from rpa_app.findings.inputs import range_text
from rpa_app.findings.phrases import (
    area_text,
    is_target_simulated,
    no_rebound_note,
    shown_target,
    under_each_answer,
)
from rpa_app.findings.risk import interval_text
from rpa_core.assessment import Assessment, Importance, middle_95
from rpa_core.inputs.ranges import label_of
from rpa_core.support import progress
from rpa_core.support.messages import joined, listed, lower_first, say


def _risk_range(assessment: Assessment) -> str:
    runs = min(assessment.inputs.runs, 3_000)
    return span(chance(end, runs) for end in middle_95(assessment.uncertainty.risks))


def _target_range(assessment: Assessment) -> str:
    """Never narrower than the simulation's own error."""
    low, high = middle_95(assessment.uncertainty.mvps)
    least, most = assessment.curve.mvp_interval or (low, high)
    if math.isinf(high):
        return span([say("no MVP") if math.isinf(low) else count(min(low, least)), say("no MVP")])
    return interval_text((min(low, least), max(high, most)))


def _area_range(assessment: Assessment) -> str:
    """Empty where there is no area, or it is not in doubt."""
    ends = middle_95(assessment.uncertainty.areas)
    if not math.isfinite(ends[1]) or ends[1] < 1.05 * ends[0]:
        return ""
    return span(area_text(assessment, end) for end in ends)


def headline(assessment: Assessment) -> str:
    return joined([average_risk(assessment), target_spread(assessment)])


def average_risk(assessment: Assessment) -> str:
    risk = under_each_answer([chance(mean, assessment.inputs.runs) for mean in assessment.mean_risks])
    return say("That risk is on the best figures; over the uncertain inputs it averages {risk}.", risk=risk)


def target_spread(assessment: Assessment) -> str:
    drawn, sentences = assessment.uncertainty, []
    if is_target_simulated(assessment) and drawn.mvps.min() < drawn.mvps.max():
        sentences.append(say("They put the target at {range} adults.", range=_target_range(assessment)))
    if area := _area_range(assessment):
        sentences.append(say("They put its area at {range}.", range=area))
    return joined(sentences)


def _priorities(assessment: Assessment) -> tuple[Importance | None, Importance | None]:
    """The input that most of the range in the risk comes from, and in the target, where there is any."""
    drawn = assessment.uncertainty
    for_risk = max(assessment.importance, key=lambda importance: importance.risk or 0)
    for_target = max(assessment.importance, key=lambda importance: importance.target or 0)
    return (
        for_risk if for_risk.risk and drawn.is_risk_in_doubt else None,
        for_target if for_target.target and is_target_simulated(assessment) else None,
    )


def _share(share: float | None) -> str:
    return say("nearly all") if (share or 0) > 0.97 else percent(round(share or 0, 2))


def _priority_among_ranges(assessment: Assessment) -> str:
    for_risk, for_target = _priorities(assessment)
    first = for_risk or for_target
    if first is None:
        return say("No input that is in doubt changes the risk or the target enough to be worth measuring.")
    if len(assessment.importance) == 1:
        return say(
            "Only {input} has a range, so it cannot be ranked against the other inputs.",
            input=lower_first(first.label),
        )
    sentences = []
    if for_risk:
        sentences.append(
            say(
                "Measure {input} next: it accounts for {share} of the spread in the risk.",
                input=lower_first(for_risk.label),
                share=_share(for_risk.risk),
            )
        )
    if for_target:
        sentences.append(
            say(
                "Knowing {input} would remove {share} of the spread in the target.",
                input=lower_first(for_target.label),
                share=_share(for_target.target),
            )
        )
    return joined(sentences)


def _priority_before_ranges(assessment: Assessment) -> str:
    """What comes before any range: a stand-in, or a rebound on which the risk turns."""
    inputs = assessment.inputs
    if inputs.is_reintroduction and inputs.is_what_if:
        return say("Monitor the stocked animals: until their trend is known, the what-ifs are not findings.")
    lacking = {
        say("the number of adults"): inputs.is_start_assumed,
        say("the trend"): inputs.is_trend_assumed,
    }
    if inputs.is_what_if:
        return say(
            "Survey {inputs} first: until then, the what-ifs are not findings.",
            inputs=listed(name for name, lacks in lacking.items() if lacks),
        )
    risks = [outcome.risk for outcome in assessment.outlook.outcomes]
    if max(risks) - min(risks) > 0.01 and max(risks) > 1.5 * min(risks):
        return say("Find out whether it rebounds, as from counts after a die-off: the risk turns on that.")
    return ""


def priority(assessment: Assessment) -> str:
    """What to measure next."""
    first = _priority_before_ranges(assessment)
    if assessment.inputs.ranges:
        return joined([first, _priority_among_ranges(assessment)])
    if assessment.inputs.is_what_if:
        return first
    return joined([first, say("No input was given a range, so these figures look surer than they are.")])


def told(assessment: Assessment) -> Iterator[Text]:
    if assessment.inputs.ranges and not assessment.inputs.is_what_if:
        yield finding(headline(assessment))


def table(assessment: Assessment) -> Table:
    drawn, outcome, horizon = assessment.uncertainty, assessment.outlook.outcome, assessment.inputs.risk.years
    (harm,) = assessment.allowable_harm(["survival"])
    years = span(
        recovery_time(None if math.isinf(end) else end, horizon) for end in middle_95(drawn.median_years)
    )
    rows: list[list[Cell]] = [
        [say("Extinction risk"), chance_cell(outcome.risk, outcome.runs), _risk_range(assessment)],
        [
            say("Cut in survival that stops growth"),
            cut_cell(harm.advice),
            span(map(cut, middle_95(drawn.harms))),
        ],
        [say("Median time to recover"), recovery_cell(outcome), years],
    ]
    if is_target_simulated(assessment) and outcome.target:
        target = Number(outcome.target, count(shown_target(assessment) or 0))
        rows.append([say("Recovery target, adults"), target, _target_range(assessment)])
    if area := _area_range(assessment):
        needed = habitat.need(assessment).mapv_ha
        rows.append([say("Habitat needed"), Number(needed, area_text(assessment, needed)), area])
    title = say("Best figures and their ranges")
    if assessment.inputs.is_what_if:
        title = say("Best figures and their ranges, as a what-if")
    elif assessment.outlook.if_it_rebounds:
        title = say("Best figures and their ranges, without a rebound")
    return Table(title, [say("Result"), say("Best figure"), say("95% range")], rows)


def ranges_given(assessment: Assessment) -> str:
    scenario = assessment.scenario
    given = [
        say(
            "{input} ({range})",
            input=lower_first(label_of(scenario, uncertain.name)),
            range=range_text(uncertain),
        )
        for uncertain in scenario.uncertain
    ]
    return say("The ranges given are {ranges}.", ranges=listed(given)) if given else ""


def summary(assessment: Assessment) -> list[Block]:
    with progress.within(0, 0.5):  # the longest work first, so that any offer is for it
        ranked, series = assessment.importance[:12], []
    with progress.within(0.5, 1):
        drawn = assessment.uncertainty
    for name, shares, colour, shift in (
        (say("The risk"), [importance.risk for importance in ranked], CURRENT, -0.2),
        (
            say("The target"),
            [importance.target if is_target_simulated(assessment) else None for importance in ranked],
            EQUILIBRIUM,
            0.2,
        ),
    ):
        if any(shares):
            places = np.arange(len(ranked)) + shift
            series.append(Series(name, [share or 0 for share in shares], places, "bars", colour, width=0.6))
    rows: list[list[Cell]] = [
        [
            importance.label,
            *(
                "–" if share is None else Number(share, percent(round(share, 2)))
                for share in (importance.risk, importance.target)
            ),
        ]
        for importance in assessment.importance
    ]
    chart = Chart(
        say("What to measure next"),
        say(
            "The share of the spread in each result that knowing an input exactly would remove. Inputs that "
            "matter only together make up the rest."
        ),
        Axis(say("Share of the spread"), (0, 1.02), percent=True),
        Axis("", categories=[importance.label for importance in ranked]),
        series,
        height=130 + 50 * len(ranked),
    )
    left_out = say(
        "{draws} of the draws describe no possible population, and are left out.", draws=drawn.left_out
    )
    mean = under_each_answer([chance(risk, assessment.inputs.runs) for risk in drawn.mean_risks])
    return [
        lead(priority(assessment)),
        Text(
            joined(
                [
                    ranges_given(assessment),
                    say("Over the uncertain inputs, the risk averages {risk}.", risk=mean),
                ]
            )
        ),
        *warnings([left_out if drawn.left_out else ""]),
        table(assessment),
        *([chart] if series else []),
        Table(
            say("Share of the spread that each input accounts for"),
            [say("Input"), say("In the risk"), say("In the target")],
            rows,
        ),
        *no_rebound_note(assessment),
        note(
            say(
                "From {draws} draws of the uncertain inputs, each kept for a whole batch of runs. For the "
                "ranking alone, assumed mortality, its variation and the fastest growth are given ranges of "
                "half to one and a half times. Catastrophes may matter more, if they have no range.",
                draws=len(drawn.risks),
            )
        ),
    ]
