"""How much harm can be allowed."""

from collections.abc import Sequence

import numpy as np

from rpa_app.results.blocks import CURRENT, MARK, Axis, Block, Cell, Chart, Series, Table, Text, lead, note
from rpa_app.results.chart_parts import chance_axis, labelled_bars, of_baseline
from rpa_app.results.formats import cut, cut_cell, decimals, figures, number, percent, percent_cell
from rpa_core.analyses.elasticity import elasticities
from rpa_core.analyses.harm import (
    AllowableHarm,
    allowable_harm,
    allowance,
    assess_harm,
    harm_budget,
    harm_for,
    size_limits,
)
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.calibration import long_run_growth
from rpa_core.support.errors import NotAvailable
from rpa_core.support.wording import listed, lower_first

_MOST_RATES = 60  # each needs its own direct perturbation


def _table(title: str, harms: Sequence[AllowableHarm]) -> Table:
    columns = [
        "Rates",
        "Advice",
        "Analytic",
        "Direct",
        "Stochastic mean",
        "Stochastic bound",
        "Momentum",
        "Adult momentum",
    ]
    rows: list[list[Cell]] = [
        [
            harm.name,
            *map(
                cut_cell,
                (harm.advice, harm.analytic, harm.direct, harm.stochastic_mean, harm.stochastic_bound),
            ),
            number(harm.momentum),
            number(harm.adult_momentum),
        ]
        for harm in harms
    ]
    return Table(title, columns, rows)


def advice(scenario: Scenario) -> str:
    cycle = rates.nominal(scenario)
    growth = decimals(cycle.growth, 3)
    if not allowance(cycle.growth):
        return f"No harm can be allowed: at Λ = {growth} the population is not growing."
    groups = allowable_harm(scenario, [name for name, _ in cycle.groups])
    tightest, (survival,) = min(groups, key=lambda harm: harm.advice), allowable_harm(scenario, ["survival"])
    if tightest.advice > 1:
        return f"At Λ = {growth}, the population would keep growing without any one group of rates."
    every = (
        f", or {cut(survival.advice)} to the survival of every class at once" if survival.advice <= 1 else ""
    )
    return (
        f"At Λ = {growth}, yearly harm should stay under {cut(tightest.advice)} to "
        f"{lower_first(tightest.name)}{every}."
    )


def chart(scenario: Scenario, baseline: Scenario | None = None) -> Chart:
    harms = allowable_harm(scenario)
    before = {harm.name: harm.advice for harm in of_baseline(allowable_harm, scenario, baseline) or []}
    shares = [min(harm.advice, 1) for harm in harms]
    earlier = [min(before.get(harm.name, np.nan), 1) for harm in harms if before]
    series = labelled_bars("Allowable harm", shares, [cut(harm.advice) for harm in harms], CURRENT, earlier)
    return Chart(
        "Allowable harm, one group at a time",
        "The largest lasting cut in each group that leaves the population stable: the smallest of four "
        "estimates.",
        Axis(
            "Cut in the rates, every year",
            (0, max(*shares, *np.nan_to_num(earlier), 0.1) * 1.18),
            percent=True,
        ),
        Axis("", categories=[harm.name for harm in harms]),
        series,
        height=110 + 36 * len(harms),
    )


def summary(scenario: Scenario, baseline: Scenario | None = None) -> list[Block]:
    harms, cycle = allowable_harm(scenario), rates.nominal(scenario)
    blocks: list[Block] = [lead(advice(scenario)), chart(scenario, baseline), _table("Allowable harm", harms)]
    if spare := [lower_first(harm.name) for harm in harms if harm.direct > 1]:
        blocks.append(
            note(
                "With mean rates, the population would still grow without any "
                f"{' or without any '.join(spare)}."
            )
        )
    if dips := [
        lower_first(harm.name) for harm in harms if min(harm.momentum or 1, harm.adult_momentum or 1) < 0.995
    ]:
        blocks.append(
            Text(
                f"Momentum is under 1, for all animals or for adults, under harm to {listed(dips)}: "
                "numbers would settle below today's. The 2007 paper's rule is to cut the harm until "
                "momentum reaches 1, which can leave none."
            )
        )
    realised = long_run_growth(rates.current(scenario), scenario.simulation.seed)
    if allowance(cycle.growth) and allowance(realised) < 0.8 * allowance(cycle.growth):
        blocks.append(
            Text(
                f"With yearly variation the population realises λ = {decimals(realised, 3)}, well under Λ, "
                "so these figures overstate the harm that it can bear.",
                "warning",
            )
        )
    blocks.append(
        note(
            "Analytic harm is (1 − 1/Λ) / elasticity; direct harm solves λ = 1 exactly; the stochastic "
            "figures use the drawn elasticities. Momentum is final size over today's size under the direct "
            "harm. Each figure holds for that harm alone, and leaves out catastrophes."
        )
    )
    return blocks


def together(scenario: Scenario, names: Sequence[str]) -> list[Block]:
    """The same cut to several rates or groups at once."""
    found = elasticities(scenario)
    return [_table("Allowable harm to these rates together", [assess_harm(found.cycle, found.of(*names))])]


def by_rate(scenario: Scenario) -> list[Block]:
    found = elasticities(scenario)
    vital = sorted(found.cycle.members("all"), key=lambda index: -found.deterministic[index])
    names = [found.cycle.rates[index].key for index in sorted(vital[:_MOST_RATES])]
    title = "Allowable harm by rate" + (
        f": the {_MOST_RATES} that matter most" if len(vital) > _MOST_RATES else ""
    )
    return [_table(title, allowable_harm(scenario, names))]


def budget(scenario: Scenario) -> list[Block]:
    if not scenario.harm.budget:
        raise NotAvailable(
            "Enter one or more harms to see how much of the allowance they use.", "harm.budget"
        )
    spent, found = harm_budget(scenario), elasticities(scenario)
    after = f"λ goes from {decimals(spent.growth_before, 3)} to {decimals(spent.growth_after, 3)}"
    room = allowance(spent.growth_before)
    if not room:
        return [lead(f"There is no allowance to use, because the population is not growing. {after}.")]
    fits = spent.used_precautionary <= 1 and spent.growth_after >= 1
    verdict = "fit within the allowance" if fits else "are more than can be allowed"
    rows: list[list[Cell]] = [
        [
            found.cycle.label(harm.rates),
            percent_cell(-harm.by, 3),
            percent_cell(-harm.by * found.of(harm.rates).deterministic / room),
        ]
        for harm in scenario.harm.budget
    ]
    return [
        lead(
            f"Together these harms {verdict}. They use {percent(spent.used)} of it, or "
            f"{percent(spent.used_precautionary)} at the precautionary bounds; {after}."
        ),
        Table("Harm budget", ["Rates", "Cut", "Share of the allowance"], rows),
    ]


def size_limit(scenario: Scenario) -> list[Block]:
    limits = size_limits(scenario)
    lengths, growth = list(limits), rates.nominal(scenario).growth
    mean, low, high, advised = (
        np.minimum(
            [
                [
                    harm.stochastic_mean,
                    harm.stochastic_bound,
                    harm_for(growth, harm.elasticity.summed_bounds[0]),
                    harm.advice,
                ]
                for harm in limits.values()
            ],
            1,
        )
        .reshape(-1, 4)
        .T
    )
    rows: list[list[Cell]] = [
        [
            number(length, 4),
            *map(cut_cell, (harm.advice, harm.direct, harm.stochastic_mean, harm.stochastic_bound)),
        ]
        for length, harm in limits.items()
    ]
    free = next((length for length, harm in limits.items() if harm.advice > 1), None)
    ending = (
        f" With a limit of {figures(free, 4)} mm, even taking every legal fish leaves it growing."
        if free
        else ""
    )
    return [
        lead(
            f"The higher the minimum size, the more fishing the population can bear.{ending}"
            if mean.any()
            else "No fishing mortality can be allowed at any size limit, because the population is not "
            "growing."
        ),
        Chart(
            "Allowable mortality against a minimum size limit",
            "The added yearly mortality that can be allowed when only classes that start at or over the "
            "limit are fished.",
            Axis("Minimum size limit (mm)"),
            chance_axis("Allowable added mortality"),
            [
                Series("95% bounds", lengths, mean, "band", CURRENT, low, high, opacity=0.2),
                Series("Stochastic mean", lengths, mean, colour=CURRENT),
                Series("Advice", lengths, advised, "points", MARK, width=0.8),
            ],
        ),
        Table(
            "Allowable mortality by size limit",
            ["Minimum size (mm)", "Advice", "Direct", "Stochastic mean", "Stochastic bound"],
            rows,
        ),
    ]
