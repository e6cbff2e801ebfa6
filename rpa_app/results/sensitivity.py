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
from rpa_core.support.wording import lower_first

_KINDS = {
    "survival": ("Survival", SURVIVAL),
    "fecundity": ("Fecundity", FECUNDITY),
    "transition": ("Moving on", OTHER),
}
_MOST_BARS = 40


def _chart(
    title: str, found: Elasticities, shown: Sequence[Elasticity], before: Elasticities | None
) -> Chart:
    series = []
    if before and before.cycle != found.cycle:
        known = before.cycle.knows
        series.append(
            baseline_bars(
                [before.of(each.name).deterministic if known(each.name) else math.nan for each in shown]
            )
        )
    for kind, (name, colour) in _KINDS.items():
        places = [
            place for place, each in enumerate(shown) if found.cycle.rates[each.members[0]].kind == kind
        ]
        if places:
            series.append(
                Series(name, [shown[place].deterministic for place in places], places, "bars", colour)
            )
    if found.drawn_cycle.varies:
        low, high = zip(*(each.interval for each in shown), strict=True)
        means = [each.mean for each in shown]
        series.append(Series("Drawn, 95%", means, range(len(shown)), "points", MARK, low, high, width=0.65))
    return Chart(
        title,
        "An elasticity of 0.4 means that a 10% change in the rate changes λ by about 4%. Bars are for the "
        "mean matrix; points and whiskers are the mean and 95% interval over drawn matrices.",
        Axis("Elasticity of λ"),
        Axis("", categories=[each.name for each in shown]),
        series,
        height=max(300, 110 + (44 if len(shown) < 12 else 24) * len(shown)),
    )


def group_chart(scenario: Scenario, baseline: Scenario | None = None) -> Chart:
    found = elasticities(scenario)
    return _chart(
        "Elasticities of groups of rates",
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
            *[ends(each.summed_bounds)] * summed,
        ]
        for each in shown
    ]
    return Table(
        title, ["Rates", "Mean matrix", "Stochastic mean", "95% interval", *["Summed bounds"] * summed], rows
    )


def headline(scenario: Scenario) -> str:
    top = max(elasticities(scenario).by_group(), key=lambda each: each.deterministic)
    return (
        f"Growth is most sensitive to {lower_first(top.name)}: a 10% change there moves λ by about "
        f"{decimals(top.deterministic * 10, 1)}%."
    )


def by_group(scenario: Scenario, baseline: Scenario | None = None) -> list[Block]:
    found = elasticities(scenario)
    drawn = f" The drawn matrices come from {scenario.uncertainty.name}." if scenario.uncertainty else ""
    return [
        lead(headline(scenario)),
        group_chart(scenario, baseline),
        _table(
            "Elasticities by group", [found.of(name) for name in found.cycle.reported_groups()], summed=True
        ),
        note(
            f"At λ = {decimals(found.growth_rate, 3)}. Summed bounds add up each member's own interval, as "
            f"the papers do; they are wider than the group's, and set the precautionary harm.{drawn}"
        ),
    ]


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
