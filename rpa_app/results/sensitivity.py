"""Which rates matter."""

import math
from collections.abc import Sequence

from rpa_app.results.blocks import (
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
from rpa_app.results.chart_parts import baseline_bars, of_baseline
from rpa_app.results.formats import decimals, fixed, span
from rpa_core.analyses.elasticity import Elasticities, Elasticity, elasticities
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.messages import listed, lower_first

_KINDS = {
    "survival": ("Survival", SURVIVAL),
    "fecundity": ("Fecundity", FECUNDITY),
    "transition": ("Moving on", OTHER),
}
_MOST_BARS = 40


def _is_outside(found: Elasticities, shown: Sequence[Elasticity]) -> bool:
    return found.drawn_cycle.varies and any(
        not each.interval[0] - 1e-4 <= each.deterministic <= each.interval[1] + 1e-4 for each in shown
    )


def _chart(
    title: str, found: Elasticities, shown: Sequence[Elasticity], before: Elasticities | None
) -> Chart:
    # Beside a paper's own ranges, the mean matrix can lie outside the draws. Bars are then their mean.
    of_draws = _is_outside(found, shown)

    def bar(each: Elasticity) -> float:
        return each.mean if of_draws else each.deterministic

    series = []
    if before and before.cycle != found.cycle:
        known = before.cycle.knows
        series.append(
            baseline_bars([bar(before.of(each.name)) if known(each.name) else math.nan for each in shown])
        )
    for kind, (name, colour) in _KINDS.items():
        places = [
            place for place, each in enumerate(shown) if found.cycle.rates[each.members[0]].kind == kind
        ]
        if places:
            series.append(Series(name, [bar(shown[place]) for place in places], places, "bars", colour))
    if found.drawn_cycle.varies:
        low, high = zip(*(each.interval for each in shown), strict=True)
        means = [bar(each) for each in shown]
        series.append(Series("95% range", means, range(len(shown)), "points", MARK, low, high, width=0.65))
    return Chart(
        title,
        "An elasticity of 0.4 means that a 10% change in the rate changes λ by about 4%. Whiskers hold "
        "95% of the values that it takes as the rates vary.",
        Axis("Elasticity of λ"),
        Axis("", categories=[each.name for each in shown]),
        series,
        height=max(300, 110 + (44 if len(shown) < 12 else 24) * len(shown)),
    )


def group_chart(scenario: Scenario, baseline: Scenario | None = None) -> Chart:
    found = elasticities(scenario)
    return _chart(
        "Which rates matter (elasticities)",
        found,
        found.by_group(),
        of_baseline(elasticities, scenario, baseline),
    )


def _table(title: str, shown: Sequence[Elasticity], summed: bool) -> Table:
    def ends(pair: tuple[float, float]) -> str:
        return span(decimals(end, 3) for end in pair)

    rows: list[list[Cell]] = [
        [
            each.name,
            fixed(each.deterministic),
            fixed(each.mean),
            ends(each.interval),
            ends(each.summed_bounds),
        ]
        for each in shown
    ]
    columns = ["Rates", "Mean matrix", "Stochastic mean", "95% interval", "Summed bounds"][
        : 5 if summed else 4
    ]
    return Table(title, columns, [row[: len(columns)] for row in rows])


def headline(scenario: Scenario) -> str:
    found = elasticities(scenario)
    of_draws = _is_outside(found, found.by_group())
    values = {each.name: each.mean if of_draws else each.deterministic for each in found.by_group()}
    most = max(values.values())
    top = [lower_first(name) for name, value in values.items() if value > most - 1e-6]
    return (
        f"Growth is most sensitive to {listed(top)}: a 10% change in {'any one' if len(top) > 1 else 'it'} "
        f"moves λ by about {decimals(most * 10, 1)}%."
    )


def by_group(scenario: Scenario, baseline: Scenario | None = None) -> list[Block]:
    return [lead(headline(scenario)), group_chart(scenario, baseline)]


def group_table(scenario: Scenario) -> list[Block]:
    found = elasticities(scenario)
    summed = scenario.harm.bound == "summed"
    sentences = [f"At λ = {decimals(found.growth_rate, 3)}."]
    if summed:
        sentences.append(
            "Summed bounds add up each member's own interval, as the papers do; they are wider than the "
            "group's, and set the precautionary harm."
        )
    if scenario.uncertainty:
        sentences.append(f"The intervals come from {scenario.uncertainty.name}.")
    groups = [found.of(name) for name in found.cycle.reported_groups()]
    return [_table("Elasticities by group", groups, summed), note(" ".join(sentences))]


def by_rate(scenario: Scenario, baseline: Scenario | None = None) -> list[Block]:
    found = elasticities(scenario)
    every = found.by_rate()
    largest = sorted(every, key=lambda each: -abs(each.deterministic))[:_MOST_BARS]
    title = "Elasticities of single rates" + (
        f": the {_MOST_BARS} largest" if len(every) > _MOST_BARS else ""
    )
    return [
        _chart(
            title,
            found,
            [each for each in every if each in largest],
            of_baseline(elasticities, scenario, baseline),
        ),
        _table("Elasticities by rate", every, summed=False),
    ]
