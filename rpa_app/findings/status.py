"""The status that the projections point to."""

from collections.abc import Iterator
from contextlib import suppress

from rpa_app.findings import bearable
from rpa_app.findings.blocks import Block, Cell, Table, Text, lead, note
from rpa_app.findings.formats import Number, chance_cell, figures, percent, years_text
from rpa_app.findings.outlook import if_timed_otherwise
from rpa_app.findings.phrases import (
    rebound_headings,
    threshold_text,
    trend_text,
    under_each_answer,
    what_if_warning,
)
from rpa_core.assessment import CATEGORIES, WHAT_IF_TRENDS, Assessment, StatusIndication
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, listed, say, upper_first

_INDICATION = say("That is an indication, not a designation.")


def _category(indication: StatusIndication) -> str:
    return indication.category or say("no category of risk")


def _categories(assessment: Assessment) -> str:
    return under_each_answer([_category(indication) for indication in assessment.status])


def _criteria_met(indications: tuple[StatusIndication, ...]) -> str:
    """The criteria that the category rests on under every answer; or else under any."""
    met = [
        {
            test.criterion: test.years
            for test in indication.tests
            if test.met and test.category == indication.category
        }
        for indication in indications
    ]
    years = {name: years for name, years in met[0].items() if all(name in criteria for criteria in met)}
    if not years:
        return say("the decline or the risk of extinction")
    words = {
        "A3": say(
            "the fall in adults projected over {years} (criterion A3)", years=years_text(years.get("A3", 0))
        ),
        "E": say("the risk of extinction within {years} (criterion E)", years=years_text(years.get("E", 0))),
    }
    return listed(words[name] for name in years)


def headline(assessment: Assessment) -> str:
    inputs = assessment.inputs
    if inputs.is_trend_assumed:
        return say("No status can be indicated until the population's trend is given.")
    indications, other = assessment.status, assessment.at_the_other_timing
    if inputs.is_start_assumed:
        unknown = say("No status can be indicated until the number of adults today is given.")
        by_trend = say("The trend alone points to {category}.", category=_categories(assessment))
        return joined([unknown, by_trend if all(indication.tests for indication in indications) else ""])
    if len({indication.category for indication in indications}) > 1:
        return say(
            "Its status turns on whether it rebounds when thinned: the projections point to {categories}.",
            categories=_categories(assessment),
        )
    if other and _categories(other) != _categories(assessment):
        return say(
            "No status can be indicated until the timing is given. The projections point to {category}. "
            "{if_so}, they would point to {other}.",
            category=_categories(assessment),
            if_so=if_timed_otherwise(other),
            other=_categories(other),
        )
    category = indications[0].category
    if category is None:
        return say("Neither its projected decline nor its risk of extinction meets a category of risk.")
    sentence = say(
        "The projections point to a status of {category}, because of {grounds}.",
        category=category,
        grounds=_criteria_met(indications),
    )
    return joined(
        [sentence, say("COSEWIC's gravest category is Endangered.") if category == CATEGORIES[0] else ""]
    )


def _several_populations_note(assessment: Assessment) -> str:
    if not assessment.inputs.are_several:
        return ""
    return say(
        "Status is judged on the total and the risk of losing all, so one population may fare far worse."
    )


def told(assessment: Assessment) -> Iterator[Text]:
    """For the advice, which gives no status to a what-if."""
    if bearable.is_known(assessment):
        yield lead(joined([headline(assessment), _several_populations_note(assessment), _INDICATION]))


def _fall_cell(share: float) -> Number:
    if share > 0.0005:
        return Number(share, say("a fall of {share}", share=percent(share, 3)))
    rise = say("a rise to {times} times today's", times=figures(1 - share, 2))
    return Number(share, say("no fall") if share > -0.05 else rise)


def summary(assessment: Assessment) -> list[Block]:
    blocks: list[Block] = [
        lead(joined([headline(assessment), _several_populations_note(assessment)])),
        *what_if_warning(assessment),
    ]
    if assessment.inputs.is_trend_assumed:
        return [*blocks, *_by_trend(assessment)]
    rows: list[list[Cell]] = []
    for tests in zip(*(indication.tests for indication in assessment.status), strict=False):
        first = tests[0]
        rows.append(
            [
                say("A3: fall in adults") if first.criterion == "A3" else say("E: extinction risk"),
                first.category,
                say("{level} in {years}", level=percent(first.level), years=years_text(first.years)),
            ]
        )
        for test in tests:
            is_fall = test.criterion == "A3"
            projected = (
                _fall_cell(test.projected) if is_fall else chance_cell(test.projected, assessment.inputs.runs)
            )
            rows[-1] += [projected, say("Met") if test.met else say("Not met")]
    if not rows:
        return blocks
    answers = [case.inputs.density.answers[0] for case in assessment.each_answer]
    headings = rebound_headings(answers, say("Projected"))
    results = [name for heading in headings for name in (heading, say("Result"))]
    return [
        *blocks,
        Table(say("Status criteria"), [say("Criterion"), say("Category"), say("Level"), *results], rows),
        note(
            say(
                "This is an indication, not a designation: COSEWIC also weighs past declines, range and "
                "population size. A3 follows an observed trend, moved by any changes or kills; or else the "
                "median run. E is the chance that every population falls to {threshold}. Each window is the "
                "longer of its years and its generations, up to 100 years.",
                threshold=threshold_text(assessment),
            )
        ),
    ]


def _by_trend(assessment: Assessment) -> list[Table]:
    rows: list[list[Cell]] = []
    for growth in WHAT_IF_TRENDS:
        with suppress(InputError):
            supposed = assessment.on_a_trend(growth)
            if all(indication.tests for indication in supposed.status):
                rows.append([upper_first(trend_text(growth)), upper_first(_categories(supposed))])
    heading = (
        say("It would meet, on its decline alone")
        if assessment.inputs.is_start_assumed
        else say("It would meet, on its decline or its risk")
    )
    return (
        [Table(say("What if: status on three trends"), [say("If the observed trend were"), heading], rows)]
        if rows
        else []
    )
