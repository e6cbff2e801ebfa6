"""The harm that would use up all of a population's growth: the papers' allowable harm."""

from collections.abc import Iterator, Sequence

import numpy as np

from rpa_app.findings.blocks import (
    CURRENT,
    MARK,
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
from rpa_app.findings.chart_parts import chance_axis, labelled_bars, of_baseline
from rpa_app.findings.formats import (
    cut,
    cut_cell,
    decimals,
    figures,
    fixed,
    number,
    percent,
    percent_cell,
    span,
    yearly_change,
)
from rpa_app.findings.phrases import growth_premise, what_if_warning
from rpa_core.assessment import AllowableHarm, Assessment, allowance, harm_for
from rpa_core.estimation.trend import fit_trend
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import joined, listed, lower_first, say

_MOST_RATES = 60  # each needs its own direct perturbation


def _table(title: str, harms: Sequence[AllowableHarm]) -> Table:
    columns = [
        say("Rates"),
        say("Least of the four"),
        say("Analytic"),
        say("Direct"),
        say("Stochastic mean"),
        say("Stochastic bound"),
        say("Momentum"),
        say("Adult momentum"),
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


def headline(assessment: Assessment) -> str:
    cycle, premise = assessment.nominal_rates, growth_premise(assessment)
    if not allowance(cycle.growth):
        return say("{premise}, there is no growth for lasting harm to use up.", premise=premise)
    tightest = min(
        assessment.allowable_harm([name for name, _ in cycle.groups]), key=lambda harm: harm.advice
    )
    (survival,) = assessment.allowable_harm(["survival"])
    if tightest.advice > 1:
        return say(
            "{premise}, a lasting cut of {cut} in the survival of every age would use up all of its growth.",
            premise=premise,
            cut=cut(survival.advice),
        )
    return say(
        "{premise}, a lasting cut of {cut} in the survival of every age would use up all of its growth, as "
        "would {other} in {rates} alone.",
        premise=premise,
        cut=cut(survival.advice),
        other=cut(tightest.advice),
        rates=lower_first(tightest.name),
    )


def told(assessment: Assessment) -> Iterator[Text]:
    yield lead(headline(assessment))
    if not allowance(assessment.trend):
        return
    yield finding(say("That is the papers' allowable harm: it stops all recovery, and is not a safe level."))
    if (counts := assessment.inputs.growth.counts) and (ends := fit_trend(counts).interval)[0] < 1:
        yield finding(
            say(
                "It may have no growth to use: by its counts, the yearly trend could be anything from "
                "{range}.",
                range=span(map(yearly_change, ends)),
            )
        )
    if used := assessment.standing_take.used:
        yield finding(say("The removals in this scenario already use {share} of it.", share=percent(used)))
    if (long_run := assessment.slowed_growth) is not None:
        yield finding(
            say(
                "It is overstated, since good and bad years slow the population to λ = {growth} in the long "
                "run.",
                growth=decimals(long_run, 3),
            )
        )


def chart(assessment: Assessment, baseline: Assessment | None = None) -> Chart:
    harms = assessment.allowable_harm()
    before = {
        harm.name: harm.advice for harm in of_baseline(Assessment.allowable_harm, assessment, baseline) or []
    }
    shares = [min(harm.advice, 1) for harm in harms]
    earlier = [min(before.get(harm.name, np.nan), 1) for harm in harms if before]
    return Chart(
        say("The cut that would use up all growth, as a what-if")
        if assessment.inputs.is_growth_assumed
        else say("The cut that would use up all growth"),
        say(
            "The largest lasting cut in each group alone that leaves the population stable: the least of "
            "four estimates."
        ),
        Axis(
            say("Cut in the rates, every year"),
            (0, max(*shares, *np.nan_to_num(earlier), 0.1) * 1.18),
            percent=True,
        ),
        Axis("", categories=[harm.name for harm in harms]),
        labelled_bars(say("Cut"), shares, [cut(harm.advice) for harm in harms], CURRENT, earlier),
        height=110 + 36 * len(harms),
    )


def summary(assessment: Assessment, baseline: Assessment | None = None) -> list[Block]:
    harms = assessment.allowable_harm()
    blocks: list[Block] = [
        *told(assessment),
        *what_if_warning(assessment, size_matters=False),
        *warnings([assessment.implausible_growth]),
    ]
    if not allowance(assessment.trend):
        return blocks
    rows: list[list[Cell]] = [
        [harm.name, fixed(harm.elasticity.deterministic), cut_cell(harm.advice)] for harm in harms
    ]
    if "Adults" in assessment.inputs.cycle.life_stages():
        kill = assessment.allowable_kill("Adults", before_spawning=True)
        rows.append(
            [
                say("Adults killed before they breed"),
                fixed(kill.elasticity.deterministic),
                cut_cell(kill.advice),
            ]
        )
    notes = [
        say(
            "Each figure is a lasting cut in those rates alone, without a rebound. A cut in adult survival "
            "comes after breeding."
        )
    ]
    if not assessment.inputs.growth.observed:
        notes.append(say("Catastrophes are left out, so harm at the limit leaves nothing to make them good."))
    if spare := [lower_first(harm.name) for harm in harms if harm.direct > 1]:
        notes.append(
            say(
                "With mean rates, the population would still grow without any {rates}.",
                rates=listed(spare, "or"),
            )
        )
    return [
        *blocks,
        chart(assessment, baseline),
        Table(
            say("Allowable harm by group"),
            [say("Rates"), say("Elasticity"), say("Cut that stops growth")],
            rows,
        ),
        note(joined(notes)),
    ]


def estimates(assessment: Assessment) -> list[Block]:
    """The four estimates behind each figure, and momentum."""
    harms = assessment.allowable_harm()
    blocks: list[Block] = [_table(say("Allowable harm"), harms)]
    if dips := [
        lower_first(harm.name) for harm in harms if min(harm.momentum or 1, harm.adult_momentum or 1) < 0.995
    ]:
        blocks.append(
            Text(
                say(
                    "Momentum is under 1, for all animals or for adults, under harm to {rates}: numbers "
                    "would settle below today's. The 2007 paper's rule is to cut the harm until momentum "
                    "reaches 1, which can leave none.",
                    rates=listed(dips),
                )
            )
        )
    return [
        *blocks,
        note(
            say(
                "Analytic harm is (1 − 1/λ) / elasticity; direct harm solves λ = 1 exactly; the stochastic "
                "figures use the elasticities of good and bad years. Momentum is final size over today's "
                "size under the direct harm."
            )
        ),
    ]


def together(assessment: Assessment, names: Sequence[str]) -> list[Block]:
    """The same cut to several rates or groups at once."""
    return [_table(say("Allowable harm to these rates together"), [assessment.harm_together(names)])]


def by_rate(assessment: Assessment) -> list[Block]:
    elasticities = assessment.elasticities
    vital = sorted(elasticities.cycle.members("all"), key=lambda index: -elasticities.deterministic[index])
    names = [elasticities.cycle.rates[index].key for index in sorted(vital[:_MOST_RATES])]
    title = say("Allowable harm by rate")
    if len(vital) > _MOST_RATES:
        title = say("Allowable harm by rate: the {number} that matter most", number=_MOST_RATES)
    return [_table(title, assessment.allowable_harm(names))]


def budget(assessment: Assessment) -> list[Block]:
    planned = assessment.inputs.harm.budget
    if not planned:
        raise NotAvailable(
            say("Enter one or more harms to see how much of its growth they use."), "harm.budget"
        )
    spent, elasticities = assessment.harm_budget, assessment.elasticities
    room = allowance(spent.growth_before)
    blanks = {
        "premise": growth_premise(assessment),
        "before": decimals(spent.growth_before, 3),
        "after": decimals(spent.growth_after, 3),
    }
    unsure = [*what_if_warning(assessment, size_matters=False), *warnings([assessment.implausible_growth])]
    if not room:
        return [
            lead(say("{premise}, there is no growth to use: λ goes from {before} to {after}.", **blanks)),
            *unsure,
        ]
    rows: list[list[Cell]] = [
        [
            elasticities.cycle.label(harm.rates),
            percent_cell(-harm.by, 3),
            percent_cell(-harm.by * elasticities.of(harm.rates).deterministic / room),
        ]
        for harm in planned
    ]
    if spent.removals.used:
        rows.append([say("Removals already in the scenario"), "–", percent_cell(spent.removals.used)])
    used = say(
        "{premise}, these harms together use {used} of its growth, or {bound} at the precautionary bounds; "
        "λ goes from {before} to {after}.",
        used=percent(spent.used),
        bound=percent(spent.used_precautionary),
        **blanks,
    )
    fits = (
        say("They fit within it, which is not to say that it can bear them.")
        if spent.fits
        else say("That is too much.")
    )
    return [
        lead(joined([used, fits])),
        *unsure,
        Table(say("Harm budget"), [say("Rates"), say("Cut"), say("Share of its growth")], rows),
    ]


def size_limit(assessment: Assessment) -> list[Block]:
    limits = assessment.size_limits
    lengths, harms = list(limits), limits.values()
    mean = np.minimum([harm.stochastic_mean for harm in harms], 1)
    low = np.minimum([harm.stochastic_bound for harm in harms], 1)
    high = np.minimum(
        [harm_for(assessment.trend, harm.elasticity.precautionary_bounds[0]) for harm in harms], 1
    )
    least = np.minimum([harm.advice for harm in harms], 1)
    rows: list[list[Cell]] = [
        [
            number(length, 4),
            *map(cut_cell, (harm.advice, harm.direct, harm.stochastic_mean, harm.stochastic_bound)),
        ]
        for length, harm in limits.items()
    ]
    sentences = [
        say("The higher the minimum size, the more fishing it takes to stop the population growing.")
    ]
    if free := next((length for length, harm in limits.items() if harm.advice > 1), None):
        sentences.append(
            say(
                "With a limit of {length} mm, even taking every legal fish leaves it growing.",
                length=figures(free, 4),
            )
        )
    if not mean.any():
        sentences = [
            say("The population is not growing, so there is no growth for fishing to use at any size limit.")
        ]
    return [
        lead(joined(sentences)),
        *what_if_warning(assessment, size_matters=False),
        Chart(
            say("Allowable mortality against a minimum size limit"),
            say(
                "The added yearly mortality that would stop growth, when only classes that start at or over "
                "the limit are fished."
            ),
            Axis(say("Minimum size limit (mm)")),
            chance_axis(say("Allowable added mortality")),
            [
                Series(say("95% bounds"), lengths, mean, "band", CURRENT, low, high, opacity=0.2),
                Series(say("Stochastic mean"), lengths, mean, colour=CURRENT),
                Series(say("Least of the four"), lengths, least, "points", MARK, width=0.8),
            ],
        ),
        Table(
            say("Allowable mortality by size limit"),
            [
                say("Minimum size (mm)"),
                say("Least of the four"),
                say("Direct"),
                say("Stochastic mean"),
                say("Stochastic bound"),
            ],
            rows,
        ),
    ]
