"""Which rates matter."""

import math
from collections.abc import Callable, Sequence

from rpa_app.findings.blocks import (
    FECUNDITY,
    MARK,
    OTHER,
    SURVIVAL,
    Axis,
    Block,
    Cell,
    Chart,
    Series,
    Table,
    lead,
    note,
)
from rpa_app.findings.chart_parts import baseline_bars, of_baseline
from rpa_app.findings.formats import decimals, fixed, span
from rpa_core.assessment import Assessment, Elasticities, Elasticity
from rpa_core.support.messages import joined, listed, lower_first, numeral, say, say_count

_KINDS = {
    "survival": (say("Survival"), SURVIVAL),
    "fecundity": (say("Fecundity"), FECUNDITY),
    "transition": (say("Moving on"), OTHER),
}
_MOST_BARS = 40


def _shown_value(elasticities: Elasticities, shown: Sequence[Elasticity]) -> Callable[[Elasticity], float]:
    """The mean matrix's elasticity, or else the mean of the draws.

    Draws from a paper's own ranges can leave the mean matrix outside them, and a bar outside its whiskers.
    """
    is_outside = elasticities.drawn_cycle.varies and any(
        not elasticity.interval[0] - 1e-4 <= elasticity.deterministic <= elasticity.interval[1] + 1e-4
        for elasticity in shown
    )
    return lambda elasticity: elasticity.mean if is_outside else elasticity.deterministic


def _chart(
    title: str, elasticities: Elasticities, shown: Sequence[Elasticity], before: Elasticities | None
) -> Chart:
    bar, series = _shown_value(elasticities, shown), []
    names = [elasticity.name for elasticity in shown]
    if before and before.cycle != elasticities.cycle:
        known = before.cycle.knows
        series.append(baseline_bars([bar(before.of(name)) if known(name) else math.nan for name in names]))
    for kind, (name, colour) in _KINDS.items():
        places = [
            place
            for place, elasticity in enumerate(shown)
            if elasticities.cycle.rates[elasticity.members[0]].kind == kind
        ]
        if places:
            series.append(Series(name, [bar(shown[place]) for place in places], places, "bars", colour))
    if elasticities.drawn_cycle.varies:
        low, high = zip(*(elasticity.interval for elasticity in shown), strict=True)
        means = [bar(elasticity) for elasticity in shown]
        series.append(
            Series(say("95% range"), means, range(len(shown)), "points", MARK, low, high, width=0.65)
        )
    return Chart(
        title,
        say(
            "An elasticity of 0.4 means that a 10% change in the rate changes λ by about 4%. Whiskers "
            "hold 95% of the values that it takes as the rates vary."
        ),
        Axis(say("Elasticity of λ")),
        Axis("", categories=names),
        series,
        height=max(300, 110 + (44 if len(shown) < 12 else 24) * len(shown)),
    )


def group_chart(assessment: Assessment, baseline: Assessment | None = None) -> Chart:
    elasticities = assessment.elasticities
    return _chart(
        say("Which rates matter (elasticities)"),
        elasticities,
        elasticities.by_group(),
        of_baseline(lambda assessed: assessed.elasticities, assessment, baseline),
    )


def _table(title: str, shown: Sequence[Elasticity], summed: bool) -> Table:
    def ends(pair: tuple[float, float]) -> str:
        return span(decimals(end, 3) for end in pair)

    rows: list[list[Cell]] = [
        [
            elasticity.name,
            fixed(elasticity.deterministic),
            fixed(elasticity.mean),
            ends(elasticity.interval),
            ends(elasticity.summed_bounds),
        ]
        for elasticity in shown
    ]
    columns = [
        say("Rates"),
        say("Mean matrix"),
        say("Stochastic mean"),
        say("95% interval"),
        say("Summed bounds"),
    ][: 5 if summed else 4]
    return Table(title, columns, [row[: len(columns)] for row in rows])


def headline(assessment: Assessment) -> str:
    groups = assessment.elasticities.by_group()
    value_of = _shown_value(assessment.elasticities, groups)
    values = {group.name: value_of(group) for group in groups}
    most = max(values.values())
    top = [lower_first(name) for name, value in values.items() if value > most - 1e-6]
    return say_count(
        "Growth is most sensitive to {rates}: a 10% change in it moves λ by about {change}.",
        "Growth is most sensitive to {rates}: a 10% change in any one moves λ by about {change}.",
        len(top),
        rates=listed(top),
        change=numeral(most / 10, ".1%"),
    )


def by_group(assessment: Assessment, baseline: Assessment | None = None) -> list[Block]:
    return [lead(headline(assessment)), group_chart(assessment, baseline)]


def group_table(assessment: Assessment) -> list[Block]:
    elasticities = assessment.elasticities
    summed = assessment.inputs.harm.bound == "summed"
    sentences = [say("At λ = {growth}.", growth=decimals(elasticities.growth_rate, 3))]
    if summed:
        sentences.append(
            say(
                "Summed bounds add up each member's own interval, as the papers do; they are wider than "
                "the group's, and set the precautionary harm."
            )
        )
    if second := assessment.inputs.elasticity_set:
        sentences.append(say("The intervals come from {source}.", source=second.name))
    groups = [elasticities.of(name) for name in elasticities.cycle.reported_groups()]
    return [_table(say("Elasticities by group"), groups, summed), note(joined(sentences))]


def by_rate(assessment: Assessment, baseline: Assessment | None = None) -> list[Block]:
    elasticities = assessment.elasticities
    rates = elasticities.by_rate()
    largest = sorted(rates, key=lambda elasticity: -abs(elasticity.deterministic))[:_MOST_BARS]
    title = (
        say("Elasticities of single rates: the {number} largest", number=_MOST_BARS)
        if len(rates) > _MOST_BARS
        else say("Elasticities of single rates")
    )
    return [
        _chart(
            title,
            elasticities,
            [elasticity for elasticity in rates if elasticity in largest],
            of_baseline(lambda assessed: assessed.elasticities, assessment, baseline),
        ),
        _table(say("Elasticities by rate"), rates, summed=False),
    ]
