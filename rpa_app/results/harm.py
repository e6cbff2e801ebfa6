"""How much harm can be allowed."""

from collections.abc import Iterator, Sequence

import numpy as np

from rpa_app.results.blocks import (
    CURRENT,
    MARK,
    Axis,
    Block,
    Cell,
    Chart,
    Series,
    Table,
    Text,
    lead,
    note,
    warnings,
)
from rpa_app.results.chart_parts import chance_axis, labelled_bars, of_baseline
from rpa_app.results.formats import cut, cut_cell, decimals, figures, fixed, number, percent, percent_cell
from rpa_app.results.phrases import growth_premise, what_if_warning
from rpa_core.analyses.elasticity import elasticities
from rpa_core.analyses.harm import (
    AllowableHarm,
    allowable_harm,
    allowable_kill,
    allowance,
    assess_harm,
    harm_for,
    size_limits,
    slowed_growth,
    slower_populations,
)
from rpa_core.analyses.harm_budget import harm_budget, standing_toll
from rpa_core.analyses.model_check import implausible_growth
from rpa_core.analyses.recovery import is_precarious
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import listed, lower_first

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
    cycle, opening = rates.nominal(scenario), growth_premise(scenario)
    can, should = ("could", "would have to") if rates.is_growth_assumed(scenario) else ("can", "should")
    if not allowance(cycle.growth):
        return f"{opening}, no harm {can} be allowed: only a growing population has any to spare."
    groups = allowable_harm(scenario, [name for name, _ in cycle.groups])
    tightest = min(groups, key=lambda harm: harm.advice)
    (survival,) = allowable_harm(scenario, ["survival"])
    every = (
        f"{opening}, yearly harm {should} stay under {cut(survival.advice)} to the survival of every "
        f"class at once"
    )
    if tightest.advice > 1:
        return f"{every}."
    return f"{every}, or {cut(tightest.advice)} to {lower_first(tightest.name)} alone."


def cautions(scenario: Scenario) -> list[Text]:
    """What would make the allowable harm too generous."""
    return [*what_if_warning(scenario, size_matters=False), *warnings(list(_too_generous(scenario)))]


def _too_generous(scenario: Scenario) -> Iterator[str]:
    if implausible := implausible_growth(scenario):
        yield implausible
    if not allowance(rates.nominal(scenario).growth):
        return
    if used := standing_toll(scenario).used:
        yield (
            f"The removals in this scenario already use {percent(used)} of the allowance, which these "
            "figures don't subtract."
        )
    if is_precarious(scenario):
        yield (
            "These figures only keep the trend from turning down. This population is already at risk, or "
            "likely to decline all the same, so a project that takes less may still not be allowable."
        )
    if slower := slower_populations(scenario):
        yield (
            f"These figures are too generous for {listed(slower)}, whose own trend is lower. The table of "
            "populations gives each one's."
        )
    if (long_run := slowed_growth(scenario)) is not None:
        yield (
            f"Good and bad years slow the population to λ = {decimals(long_run, 3)} in the long run, so "
            "these figures overstate the harm that it can bear."
        )


def chart(scenario: Scenario, baseline: Scenario | None = None) -> Chart:
    harms = allowable_harm(scenario)
    before = {harm.name: harm.advice for harm in of_baseline(allowable_harm, scenario, baseline) or []}
    shares = [min(harm.advice, 1) for harm in harms]
    earlier = [min(before.get(harm.name, np.nan), 1) for harm in harms if before]
    series = labelled_bars("Allowable harm", shares, [cut(harm.advice) for harm in harms], CURRENT, earlier)
    return Chart(
        "What-if allowable harm"
        if rates.is_growth_assumed(scenario)
        else "Allowable harm, one group at a time",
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
    harms = allowable_harm(scenario)
    blocks: list[Block] = [lead(advice(scenario)), *cautions(scenario)]
    if not allowance(rates.nominal(scenario).growth):
        return blocks
    rows: list[list[Cell]] = [
        [harm.name, fixed(harm.elasticity.deterministic), cut_cell(harm.advice)] for harm in harms
    ]
    if "Adults" in scenario.cycle.life_stages():
        kill = allowable_kill(scenario, "Adults", before_spawning=True)
        rows.append(
            ["Adults killed before they spawn", fixed(kill.elasticity.deterministic), cut_cell(kill.advice)]
        )
    blocks += [
        chart(scenario, baseline),
        Table("Allowable harm by group", ["Rates", "Elasticity", "Allowable harm"], rows),
    ]
    if spare := [lower_first(harm.name) for harm in harms if harm.direct > 1]:
        blocks.append(
            note(
                "With mean rates, the population would still grow without any "
                f"{' or without any '.join(spare)}."
            )
        )
    catastrophes = (
        ""
        if rates.baseline_growth(scenario).observed
        else " Catastrophes are left out, so harm at the limit leaves nothing to make them good."
    )
    blocks.append(
        note(
            "Each figure is a lasting cut in those rates alone. A cut in adult survival comes after "
            f"spawning.{catastrophes}"
        )
    )
    return blocks


def estimates(scenario: Scenario) -> list[Block]:
    """The four estimates behind the advice, and momentum."""
    harms = allowable_harm(scenario)
    blocks: list[Block] = [_table("Allowable harm", harms)]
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
    return [
        *blocks,
        note(
            "Analytic harm is (1 − 1/λ) / elasticity; direct harm solves λ = 1 exactly; the stochastic "
            "figures use the elasticities of good and bad years. The advice is the least of the four. "
            "Momentum is final size over today's size under the direct harm."
        ),
    ]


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
    opening = growth_premise(scenario)
    unsure = what_if_warning(scenario, size_matters=False)
    if implausible := implausible_growth(scenario):
        unsure += warnings([implausible])
    if not room:
        return [lead(f"{opening}, there is no allowance to use: {after}."), *unsure]
    if rates.is_growth_assumed(scenario):
        verdict = "would fit within the allowance" if spent.fits else "would be more than can be allowed"
    else:
        verdict = "fit within the allowance" if spent.fits else "are more than can be allowed"
    rows: list[list[Cell]] = [
        [
            found.cycle.label(harm.rates),
            percent_cell(-harm.by, 3),
            percent_cell(-harm.by * found.of(harm.rates).deterministic / room),
        ]
        for harm in scenario.harm.budget
    ]
    if spent.removals.used:
        rows.append(["Removals already in the scenario", "–", percent_cell(spent.removals.used)])
    return [
        lead(
            f"{opening}, these harms together {verdict}. They use {percent(spent.used)} of it, or "
            f"{percent(spent.used_precautionary)} at the precautionary bounds; {after}."
        ),
        *unsure,
        Table("Harm budget", ["Rates", "Cut", "Share of the allowance"], rows),
    ]


def size_limit(scenario: Scenario) -> list[Block]:
    limits = size_limits(scenario)
    lengths, growth = list(limits), rates.nominal(scenario).growth
    harms = limits.values()
    mean = np.minimum([harm.stochastic_mean for harm in harms], 1)
    low = np.minimum([harm.stochastic_bound for harm in harms], 1)
    high = np.minimum([harm_for(growth, harm.elasticity.precautionary_bounds[0]) for harm in harms], 1)
    advised = np.minimum([harm.advice for harm in harms], 1)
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
        *what_if_warning(scenario, size_matters=False),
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
