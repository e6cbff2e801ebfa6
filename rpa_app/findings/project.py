"""Is this project allowable? Its effect first, then the verdict."""

from collections.abc import Callable, Iterator

from rpa_app.findings.blocks import (
    CURRENT,
    MARK,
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
    lead,
    note,
    nth_style,
    warnings,
)
from rpa_app.findings.chart_parts import CHANCE_AXIS_TOP
from rpa_app.findings.formats import (
    Number,
    adults_text,
    chance,
    chance_cell,
    cut,
    number,
    percent,
    percent_cell,
    points,
    recovery_cell,
)
from rpa_app.findings.phrases import (
    amount_text,
    event_text,
    horizon_text,
    no_rebound_note,
    premise,
    rebound_text,
    threshold_text,
    timing_text,
    what_if_warning,
)
from rpa_app.findings.recovery import after_extinction, trajectory_frame
from rpa_core.assessment import LEVELS, Assessment, Fault, Judgement, Timing
from rpa_core.scenario.changes import Limits
from rpa_core.support.messages import joined, listed, lower_first, say, upper_first

_UNKNOWNS = {
    "recovery.start": say("the number of adults today"),
    "growth.rate": say("the population's real trend"),
    "growth.rebounds": say("whether the population rebounds when thinned"),
    "harm.killed": say("whether the kill comes before or after breeding"),
    "harm.budget": say("whether the other planned harms go ahead too"),
}


def rule(limits: Limits) -> str:
    return say(
        "A project is allowable if it adds at most {added} to the risk of extinction, never leaves the "
        "population at the threshold, and is negligible or affordable. Negligible: it never costs over "
        "{negligible} of the adults. Affordable: the risk with it is at most {risk}, it leaves at least "
        "{kept} of today's adults up to the year judged, and it doesn't wear the population down. Without a "
        "rebound, that is to take less than its growth, and be no more likely than not to decline; with "
        "one, to cost at most {lasting} in the year judged, after crediting ten years of the trend. That "
        "year is the horizon or, for harm that ends, the tenth counting its last. These limits are this "
        "tool's, not DFO's.",
        added=points(limits.added_risk),
        negligible=percent(limits.negligible, 3),
        risk=percent(limits.risk, 3),
        kept=percent(limits.kept, 3),
        lasting=percent(limits.lasting, 3),
    )


def _kill_timing(before_spawning: bool) -> str:
    return say("killed before breeding") if before_spawning else say("killed after breeding")


def _cases(assessment: Assessment) -> list[Judgement]:
    """The gravest population at each timing, under each answer."""
    return [judgement for timing in assessment.project.timings for judgement in timing.by_answer]


def _case_text(assessment: Assessment, judgement: Judgement, with_timing: bool = True) -> str:
    """What sets this case apart from the others. Empty where there is only one."""
    effect, impact = judgement.effect, assessment.project
    parts = [
        say("in {name}", name=effect.population)
        if assessment.inputs.are_several and effect.population
        else "",
        rebound_text(effect.rebounds) if len(impact.gravest.by_answer) > 1 else "",
        _kill_timing(effect.before_spawning) if len(impact.timings) > 1 and with_timing else "",
    ]
    return joined(parts, ", ")


def _in_case(case: str, clause: str) -> str:
    return upper_first(
        say("{case}, {clause}.", case=case, clause=clause) if case else say("{clause}.", clause=clause)
    )


def _share(share: float) -> str:
    """To three figures, so that it can be told from a limit that it is close to."""
    return percent(share, 3) if share >= 5e-5 else say("under {limit}", limit=percent(1e-4))


def _effect_text(assessment: Assessment, judgement: Judgement) -> str:
    effect = judgement.effect
    before, after = (chance(risk, assessment.inputs.runs) for risk in judgement.risks)
    risk = say("takes the risk from {before} to {after}", before=before, after=after)
    if before == after:
        risk = say("leaves the risk at {risk}", risk=before)
    if effect.cost < 5e-5:
        return say("it costs no adults that can be measured, and {risk}", risk=risk)
    return say(
        "it costs up to {share} of the adults ({adults} in year {year}), and {risk}",
        share=percent(effect.cost),
        adults=adults_text(effect.cost_in_adults),
        year=effect.cost_year,
        risk=risk,
    )


def reason_for(assessment: Assessment, judgement: Judgement) -> str:
    """Why it passes or fails, against the limit that decides."""
    effect, limits, runs = judgement.effect, judgement.limits, assessment.inputs.runs
    year, left = effect.strike_at_threshold or (0, 0)
    reasons = {
        "threshold": say(
            "the kill of year {year} leaves about {adults}, and the extinction threshold is {threshold}",
            year=year,
            adults=adults_text(left),
            threshold=threshold_text(assessment),
        ),
        "added risk": say(
            "it adds {added} to the risk, and the limit is {limit}",
            added=points(judgement.added_risk),
            limit=points(limits.added_risk),
        ),
        "risk": say(
            "it costs over {negligible} of the adults, which a population with a risk over {limit} cannot "
            "afford",
            negligible=percent(limits.negligible, 3),
            limit=percent(limits.risk, 3),
        ),
        "too much": say(
            "the kills take {share} of those animals a year, and growth can make up only {limit}",
            share=_share(max(effect.take.shares.values())),
            limit=cut(effect.limit),
        )
        if effect.limit
        else say(
            "it costs over {negligible} of the adults, and there is no growth to make that up",
            negligible=percent(limits.negligible, 3),
        ),
        "too few left": say(
            "with the trend it leaves only {kept} of today's adults by year {year}, and the limit is {limit}",
            kept=percent(max(effect.kept, 0), 3),
            year=effect.judged_year,
            limit=percent(limits.kept, 3),
        )
        if effect.kept_unharmed >= limits.kept
        else say(
            "it costs over {negligible} of the adults, and the decline alone leaves only {kept} of today's "
            "by year {year}",
            negligible=percent(limits.negligible, 3),
            kept=percent(effect.kept_unharmed),
            year=effect.judged_year,
        ),
        "decline": say(
            "the chance of a decline by year {year} is then {chance}",
            year=effect.judged_year,
            chance=chance(effect.decline[1], min(runs, 1_000)),
        ),
        "lasting cost": say(
            "with ten years of the trend it is still {cost} down in year {year}, and the limit is {limit}",
            cost=percent(effect.lasting_cost, 3),
            year=effect.judged_year,
            limit=percent(limits.lasting, 3),
        ),
    }
    if judgement.fault:
        return reasons[judgement.fault]
    if judgement.is_negligible:
        return say(
            "its cost is negligible, at no more than {limit} of the adults",
            limit=percent(limits.negligible, 3),
        )
    return say(
        "the population can afford it, and its risk stays within {limit}", limit=percent(limits.risk, 3)
    )


def verdict_word(allowable: bool | None) -> str:
    return {True: say("Allowable"), False: say("Not allowable"), None: say("No verdict yet")}[allowable]


def _cases_tried(assessment: Assessment) -> Iterator[str]:
    if len(assessment.project.gravest.by_answer) > 1:
        yield say("with or without a rebound")
    if len(assessment.project.timings) > 1:
        yield say("before or after breeding")


def some_would_have_died(assessment: Assessment, rebounds: bool) -> bool:
    """Whether deaths that would have come anyway explain why a kill of adults costs fewer than it takes.

    A rebound makes up losses by itself. Where no adult lives another year, the cost is in their young.
    """
    cycle = assessment.inputs.cycle
    return not rebounds and bool(cycle.survivals[:, cycle.is_adult].any())


def _is_partly_made_up(assessment: Assessment, judgement: Judgement) -> bool:
    """Whether fewer adults are missing at the count after a kill than it took, since some would have died."""
    project, effect = assessment.project.project, judgement.effect
    lost = effect.cost if project.unit == "share" else effect.cost_in_adults
    return (
        project.animals == "Adults"
        and not assessment.inputs.are_several
        and 0 < lost < 0.95 * project.amount
        and project.happens(effect.cost_year)
        and some_would_have_died(assessment, effect.rebounds)
    )


def verdict(assessment: Assessment) -> Iterator[Text]:
    """The verdict and its reason. Where the cases disagree, one that passes and one that fails."""
    impact, cases = assessment.project, _cases(assessment)
    deciding = max(cases, key=lambda judgement: (judgement.fault is not None, not judgement.is_negligible))
    if not impact.turns_on:
        is_shared = len({reason_for(assessment, judgement) for judgement in cases}) == 1 or impact.allowable
        reason, case = reason_for(assessment, deciding), _case_text(assessment, deciding)
        if not is_shared and case:
            reason = say("{case}, {reason}", case=case, reason=reason)
        yield lead(say("{verdict}: {reason}.", verdict=verdict_word(impact.allowable), reason=reason))
        if len(cases) > 1:
            yield detail(say("The verdict is the same {cases}.", cases=listed(_cases_tried(assessment))))
        return
    doubts = listed(_UNKNOWNS[setting] for setting in impact.turns_on)
    asked = "growth.observed" if impact.turns_on[0] == "growth.rate" else impact.turns_on[0]
    yield lead(say("No verdict yet: it turns on {doubts}.", doubts=doubts), asked)
    if impact.is_what_if:
        return
    if passing := next((judgement for judgement in cases if not judgement.fault), None):
        yield finding(
            _in_case(
                _case_text(assessment, passing),
                say("it passes: {reason}", reason=reason_for(assessment, passing)),
            )
        )
    if deciding.fault:
        yield finding(
            _in_case(
                _case_text(assessment, deciding),
                say("it fails: {reason}", reason=reason_for(assessment, deciding)),
            )
        )


def effects(assessment: Assessment) -> Iterator[Text]:
    impact, inputs = assessment.project, assessment.inputs
    kill = event_text(impact.project)
    if inputs.harm.killed or len(impact.timings) > 1:
        when = say("before they breed") if impact.gravest.before_spawning else say("after they breed")
        if len(impact.timings) > 1:
            when = say("at worst before they breed")
        kill = say("{kill}, {when}", kill=kill, when=when)
    yield finding(say("The project kills {kill}.", kill=kill))
    judgements = impact.gravest.by_answer
    worded = {(_effect_text(assessment, judgement), judgement.effect.population) for judgement in judgements}
    if len(worded) == 1:
        judgements = judgements[:1]
    for judgement in judgements:
        case = _case_text(assessment, judgement, with_timing=False)
        if inputs.is_what_if:
            case = joined([premise(assessment) if judgement is judgements[0] else "", case], ", ")
        yield finding(_in_case(case, _effect_text(assessment, judgement)))
        if _is_partly_made_up(assessment, judgement):
            yield finding(
                say("That is fewer than it kills, since some would have died before the next count.")
            )
    if inputs.ranges:
        yield finding(
            say(
                "Those risks are means over the uncertain inputs, and growth is taken at its 20th percentile."
            )
        )


def told(assessment: Assessment) -> Iterator[Text]:
    inputs = assessment.inputs
    if not inputs.harm.project.amount:
        return
    yield from effects(assessment)
    yield from verdict(assessment)
    largest = assessment.largest_allowable
    if largest:
        project = assessment.project.project
        amount = amount_text(project, largest)
        yield finding(
            say("A kill of up to {amount} would pass.", amount=amount)
            if project.last_year == project.first_year
            else say("A kill of up to {amount} each time would pass.", amount=amount)
        )
    elif largest == 0:
        yield finding(say("No smaller kill would pass."))
    if inputs.removals:
        yield detail(say("What it can afford counts the other removals too."))
    if inputs.are_several:
        yield detail(
            say(
                "The kill is shared among the populations by size, and each must pass. If it falls on one, "
                "assess that one by itself."
            )
        )


def summary(assessment: Assessment) -> list[Block]:
    impact = assessment.project
    return [
        *told(assessment),
        *what_if_warning(assessment),
        *warnings([assessment.implausible_growth]),
        tests_table(assessment),
        chart(assessment),
        outcomes_table(assessment, impact.gravest),
        note(joined([rule(assessment.inputs.harm.limits), say("This informs a decision; it isn't one.")])),
    ]


def tests_table(assessment: Assessment) -> Table:
    """Every test of the rule, with its limit."""
    cases, limits, runs = _cases(assessment), assessment.inputs.harm.limits, assessment.inputs.runs

    def at_most(limit: str) -> str:
        return say("at most {limit}", limit=limit)

    def share(value: float) -> Number:
        return Number(value, _share(value) if value > 0 else say("none"))

    def used(value: float) -> Cell:
        return share(value) if value < 100 else say("it has none")

    def row(test: str, limit: str, fault: Fault | None, cell: Callable[[Judgement], Cell]) -> list[Cell]:
        def marked(judgement: Judgement) -> Cell:
            value = cell(judgement)
            is_met = fault not in judgement.unmet if fault else judgement.is_negligible
            if is_met:
                return value
            if isinstance(value, Number):
                return Number(value.value, joined([value.text, "✗"]))
            return joined([value, "✗"])

        return [test, limit, *map(marked, cases)]

    def result(judgement: Judgement) -> str:
        if judgement.fault:
            return say("fails")
        return say("passes as negligible") if judgement.is_negligible else say("passes as affordable")

    rows: list[list[Cell]] = [
        row(
            say("Risk added"),
            at_most(points(limits.added_risk)),
            "added risk",
            lambda judgement: Number(judgement.added_risk, points(judgement.added_risk)),
        ),
        row(
            say("Leaves it at the threshold"),
            say("never"),
            "threshold",
            lambda judgement: say("yes") if judgement.effect.strike_at_threshold else say("no"),
        ),
        row(
            say("Negligible: most adults lost"),
            at_most(percent(limits.negligible, 3)),
            None,
            lambda judgement: share(judgement.effect.cost),
        ),
        row(
            say("Or affordable: risk with it"),
            at_most(percent(limits.risk, 3)),
            "risk",
            lambda judgement: chance_cell(judgement.risks[1], runs),
        ),
        row(
            say("and least of today's adults left, to year {year}", year=cases[0].effect.judged_year),
            say("at least {limit}", limit=percent(limits.kept, 3)),
            "too few left",
            lambda judgement: percent_cell(round(min(judgement.effect.kept, 1), 4), 3),
        ),
        row(
            say("and share of its growth taken"),
            at_most(percent(1)),
            "too much",
            lambda judgement: "–" if judgement.effect.rebounds else used(judgement.effect.take.used),
        ),
        row(
            say("and chance of a decline"),
            at_most(percent(0.5)),
            "decline",
            lambda judgement: (
                "–"
                if judgement.effect.rebounds
                else chance_cell(judgement.effect.decline[1], min(runs, 1_000))
            ),
        ),
        row(
            say("and lasting cost, after ten years of the trend"),
            at_most(percent(limits.lasting, 3)),
            "lasting cost",
            lambda judgement: share(judgement.effect.lasting_cost) if judgement.effect.rebounds else "–",
        ),
        [say("Result"), "", *map(result, cases)],
    ]
    names = [upper_first(_case_text(assessment, judgement) or say("the project")) for judgement in cases]
    title = (
        say("The tests, as a what-if")
        if assessment.project.is_what_if
        else say("The tests, and their limits")
    )
    return Table(title, [say("Test"), say("Limit"), *names], [row for row in rows if set(row[2:]) != {"–"}])


def _drawn_case(assessment: Assessment) -> str:
    """The case that the chart and the table of outcomes are of."""
    impact = assessment.project
    parts = [
        rebound_text(False) if len(impact.gravest.by_answer) > 1 else "",
        _kill_timing(True) if len(impact.timings) > 1 else "",
        say("on the best figures") if assessment.inputs.ranges else "",
        say("as a what-if") if impact.is_what_if else "",
    ]
    return say(" ({case})", case=joined(parts, ", ")) if any(parts) else ""


def chart(assessment: Assessment) -> Chart:
    timing = assessment.project.gravest
    arms = timing.without, timing.with_project
    years, x, y, guides = trajectory_frame(arms[::-1], until=timing.judgements[0].effect.judged_year)
    series = []
    for arm, name, colour in zip(
        arms, (say("Without the project"), say("With it")), (MARK, CURRENT), strict=True
    ):
        low, high = arm.percentiles[0], arm.percentiles[-1]
        series += [
            Series(name, years, arm.median, "band", colour, low, high, opacity=0.15, legend=False),
            Series(name, years, arm.median, colour=colour, dash="dash" if colour == MARK else "solid"),
        ]
    caption = say("Medians and 95% of runs, on the same random numbers{case}.", case=_drawn_case(assessment))
    title = say("Adults with and without the project")
    return Chart(title, joined([caption, after_extinction(timing.with_project)]), x, y, series, guides)


def outcomes_table(assessment: Assessment, timing: Timing) -> Table:
    arms, horizon = (timing.without, timing.with_project), assessment.inputs.risk.years
    rows: list[list[Cell]] = [
        [
            say("Risk within {horizon}", horizon=horizon_text(assessment)),
            *(chance_cell(arm.risk, arm.runs) for arm in arms),
        ],
        [say("Median time to recover"), *(recovery_cell(arm) for arm in arms)],
        [
            say("Recovered by year {year}", year=horizon),
            *(chance_cell(arm.recovered[-1], arm.runs) for arm in arms),
        ],
        [say("Adults in year {year}, as a ratio", year=horizon), number(1), number(timing.size_ratio)],
        [say("Growth rate, as a ratio"), number(1), number(timing.growth_ratio, 4)],
    ]
    title = say("Outcomes of the project{case}", case=_drawn_case(assessment))
    return Table(title, [say("Outcome"), say("Without"), say("With")], rows)


def decline(assessment: Assessment) -> list[Block]:
    curves = assessment.decline_by_harm
    names = [
        upper_first(say("{when}; judged in year {year}", when=timing_text(event), year=year))
        for event, year, _ in curves
    ]
    rows: list[list[Cell]] = [
        [percent_cell(level), *(percent_cell(round(chances[index], 3)) for _, _, chances in curves)]
        for index, level in enumerate(LEVELS)
    ]
    return [
        Chart(
            say("Probability of decline against harm"),
            say(
                "The chance of ending extinct or with fewer adults than today, when a share is killed "
                "({animals}).",
                animals=lower_first(assessment.inputs.harm.project.animals),
            ),
            Axis(say("Share killed each time"), (0, 1), percent=True),
            Axis(say("Probability of decline"), (-0.01, CHANCE_AXIS_TOP), percent=True),
            [
                Series(name, LEVELS, chances, **nth_style(index))
                for index, (name, (_, _, chances)) in enumerate(zip(names, curves, strict=True))
            ],
            [Guide("y", 0.5, say("Even odds"))],
        ),
        *no_rebound_note(assessment),
        *what_if_warning(assessment),
        Table(say("Probability of decline"), [say("Share killed"), *names], rows),
    ]
