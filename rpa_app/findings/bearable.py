"""What this population can bear, and the level at which lasting harm would settle it."""

from collections.abc import Iterator

from rpa_app.findings.blocks import (
    Axis,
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
)
from rpa_app.findings.chart_parts import chance_axis
from rpa_app.findings.formats import Number, adults_text, exact, percent, percent_cell
from rpa_app.findings.phrases import how_often, rebound_text
from rpa_app.findings.project import reason_for, some_would_have_died
from rpa_core.assessment import CUTS, Assessment
from rpa_core.support.messages import lower_first, say, upper_first


def is_known(assessment: Assessment) -> bool:
    """Whether the adults and their trend are known and plausible, as advice on harm or status needs."""
    inputs = assessment.inputs
    return not (inputs.is_what_if or inputs.is_reintroduction or assessment.implausible_growth)


def yearly_text(assessment: Assessment) -> str:
    """The yearly share, in today's adults."""
    adults = assessment.bearable.yearly_share * assessment.start
    return say("about {adults}", adults=adults_text(adults)) if adults >= 1 else say("under 1 adult")


def headline(assessment: Assessment) -> str:
    bearable = assessment.bearable
    if not bearable.yearly_share and not bearable.adults_once:
        return say("It can bear no added deaths.")
    blanks = {
        "share": percent(bearable.yearly_share),
        "today": yearly_text(assessment),
        "once": adults_text(bearable.adults_once, 10),
        "once_share": percent(bearable.adults_once / assessment.start),
    }
    if not bearable.adults_a_year:
        return say(
            "It can bear added deaths of {share} a year at every age ({today} today), or {once} killed once "
            "({once_share}). It can bear no fixed number each year, which would not ease off as numbers "
            "fall.",
            **blanks,
        )
    return say(
        "It can bear added deaths of {share} a year at every age ({today} today); or a fixed {yearly} "
        "every year; or {once} killed once ({once_share}).",
        yearly=adults_text(bearable.adults_a_year, 10),
        **blanks,
    )


def is_only_negligible(assessment: Assessment) -> bool:
    """Whether the yearly share stops where harm is no longer negligible."""
    more = assessment.bearable.just_too_much
    # The search goes in steps of two figures, so the first share to fail is somewhat past the limit.
    return more is not None and more.effect.cost <= 1.15 * more.limits.negligible


def _what_sets_it(assessment: Assessment) -> Iterator[Text]:
    bearable, limits = assessment.bearable, assessment.inputs.harm.limits
    if more := bearable.just_too_much:
        yield finding(say("A larger yearly share fails: {reason}.", reason=reason_for(assessment, more)))
    if not is_only_negligible(assessment):
        if assessment.outlook.target and assessment.outlook.median_year != 0:
            yield finding(say("It is under its target, so any harm delays recovery: these are not quotas."))
    elif (
        limits.negligible < bearable.adults_once / assessment.start < 3 * limits.negligible
        and some_would_have_died(assessment, all(assessment.inputs.density.answers))
    ):
        yield detail(
            say("One kill can be a little over that, since some would have died before the next count.")
        )


def told(assessment: Assessment) -> Iterator[Text]:
    inputs, bearable = assessment.inputs, assessment.bearable
    yield lead(headline(assessment))
    yield from _what_sets_it(assessment)
    if 0 < bearable.adults_a_year < 0.8 * bearable.yearly_share * assessment.start:
        yield finding(say("The fixed number is the smaller because it doesn't ease off after a die-off."))
    if inputs.harm.killed == "after":
        yield finding(say("The numbers of adults are for those killed after they breed, which costs less."))
    if len(assessment.each_answer) > 1:
        yield finding(say("These are the more cautious figures, whether or not it rebounds."))
    if inputs.ranges:
        yield detail(say("They allow for the uncertain inputs."))
    else:
        yield finding(say("They take the adults and the trend as exact."))
    if inputs.are_several:
        yield detail(say("They are shared among the populations by size, so the weakest sets them."))


def table(assessment: Assessment) -> Table:
    cases = assessment.each_answer

    def adults(killed: float) -> Number:
        share = percent(killed / assessment.start)
        return Number(
            killed, say("{adults} ({share})", adults=exact(killed), share=share) if killed else say("none")
        )

    rows: list[list[Cell]] = [
        [
            say("A share of every age, each year"),
            *(percent_cell(case.bearable.yearly_share) for case in cases),
        ],
        [
            say("A fixed number of adults, each year"),
            *(adults(case.bearable.adults_a_year) for case in cases),
        ],
        [say("Adults, once"), *(adults(case.bearable.adults_once) for case in cases)],
    ]
    columns = [upper_first(rebound_text(case.inputs.density.answers[0])) for case in cases]
    return Table(say("The most that passes as a project"), [say("Killed"), *columns], rows)


def summary(assessment: Assessment) -> list[Block]:
    is_after = assessment.inputs.harm.killed == "after"
    return [
        *told(assessment),
        table(assessment),
        note(
            say("Adults are killed after they breed, and any other removals are counted.")
            if is_after
            else say("Adults are killed before they breed, and any other removals are counted.")
        ),
    ]


def abundance(assessment: Assessment) -> list[Block]:
    harmed = assessment.harm_and_abundance
    stages = list(dict.fromkeys(harm.rates for harm in harmed))
    yearly = [harm for harm in harmed if harm.every == 1]
    worst = min(yearly[:-1] or yearly, key=lambda harm: harm.shares[1])
    series = [
        Series(
            say("{rates}, {often}", rates=harm.rates, often=how_often(harm.every)),
            [0, *CUTS],
            [1, *harm.shares],
            colour=nth_style(stages.index(harm.rates))["colour"],
            dash="solid" if harm.every == 1 else "dot",
            width=1.3 - 0.2 * stages.index(harm.rates),
        )
        for harm in harmed
        if harm.every in (1, 5)
    ]
    rows: list[list[Cell]] = [
        [harm.rates, how_often(harm.every), *(percent_cell(round(share, 3)) for share in harm.shares)]
        for harm in harmed
    ]
    return [
        lead(
            say(
                "If it rebounds, a yearly cut of {cut} in {rates} leaves {share} of the adults that there "
                "would be.",
                cut=percent(CUTS[1]),
                rates=lower_first(worst.rates),
                share=percent(worst.shares[1]),
            )
        ),
        Chart(
            say("Harm and abundance"),
            say(
                "Adults with the harm over those without, in years 81 to 100, for a stable population that "
                "rebounds. As in DFO's recent assessments, catastrophes are left out."
            ),
            Axis(say("Cut in survival"), (0, CUTS[-1]), percent=True),
            chance_axis(say("Share of the adults left")),
            series,
            height=460,
        ),
        Table(
            say("Adults left, by life stage, level and interval of harm"),
            [say("Cut in"), say("How often"), *(say("Cut of {cut}", cut=percent(level)) for level in CUTS)],
            rows,
        ),
    ]
