"""How much area a viable population needs, and what happens with less."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from rpa_app.findings.blocks import (
    CURRENT,
    DASHES,
    EQUILIBRIUM,
    MARK,
    REBOUND,
    TARGET,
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
from rpa_app.findings.chart_parts import chance_axis, labelled_bars, log_axis, of_baseline
from rpa_app.findings.formats import (
    Number,
    adults_cell,
    adults_text,
    chance_cell,
    count,
    cut,
    cut_cell,
    fixed,
    hectares_text,
    number,
    percent,
    percent_cell,
)
from rpa_app.findings.phrases import (
    area_text,
    horizon_text,
    premise,
    rebound_headings,
    risk_text,
    shown_target,
    target_digits,
    target_population,
    target_text,
    under_each_answer,
    what_if_warning,
)
from rpa_app.findings.recovery import fan
from rpa_core.assessment import Assessment, HabitatNeed
from rpa_core.scenario.habitat_settings import AreaRule
from rpa_core.support.messages import joined, listed, lower_first, say

_RULES: dict[AreaRule, str] = {
    "larger-end": say("Start or end, whichever is more"),
    "geometric-mean": say("Geometric mean"),
    "start": say("Start of the year"),
}


def can_be_measured(assessment: Assessment) -> bool:
    habitat = assessment.inputs.habitat
    return habitat.density is not None if habitat.water == "observed" else assessment.inputs.model.has_lengths


def need(assessment: Assessment) -> HabitatNeed:
    """The habitat that the target needs, from its rounded figure so that the two agree as printed."""
    return assessment.habitat_need(shown_target(assessment))


def counts_the_young(assessment: Assessment) -> bool:
    return assessment.inputs.model.has_lengths and assessment.inputs.cycle.counts_newborns


def headline(assessment: Assessment) -> str:
    area = area_text(assessment, need(assessment).mapv_ha)
    blanks = {"target": target_text(assessment), "area": say("{area} of suitable habitat", area=area)}
    if assessment.inputs.goal == "each":
        blanks["area"] = say("{area} of suitable habitat for each", area=area)
    if counts_the_young(assessment):
        return say("The target of {target}, with their young, needs {area}.", **blanks)
    if assessment.inputs.model.has_lengths:
        return say(
            "The target of {target} needs {area}, without the young of the year.",
            **blanks,
        )
    return say(
        "The target of {target} needs {area}, without their young, whose lengths are not known.",
        **blanks,
    )


def available(assessment: Assessment) -> str:
    """A sentence that sets the habitat available against the need. Empty where it is not known."""
    inputs, needed = assessment.inputs, need(assessment).mapv_ha
    if inputs.goal == "each":
        known = [population for population in inputs.populations if population.room.hectares]
        short = [population for population in known if (population.room.hectares or 0) < needed]
        if short and inputs.are_named:
            names = [
                say(
                    "{name} ({area})",
                    name=population.name,
                    area=hectares_text(population.room.hectares or 0, 3),
                )
                for population in short
            ]
            return say("There is less than that in {names}.", names=listed(names, most=4))
        if short:
            return say("Each has only {area}.", area=hectares_text(short[0].room.hectares or 0, 3))
        return say("Every population whose habitat is known has that much.") if known else ""
    if inputs.hectares is None:
        return ""
    area = hectares_text(inputs.hectares)
    if inputs.hectares < needed:
        return say(
            "The {area} available is {share} of that.",
            area=area,
            share=percent(min(inputs.hectares / needed, 0.99)),
        )
    if counts_the_young(assessment):
        return say("The {area} available is enough, if all of it is suitable.", area=area)
    return say("The {area} available covers that part.", area=area)


def told(assessment: Assessment) -> Iterator[Text]:
    if assessment.target is None:
        return
    if not can_be_measured(assessment):
        yield finding(
            say(
                "The area needed cannot be estimated without body lengths, or the density of a healthy "
                "population."
            )
        )
        return
    yield lead(joined([headline(assessment), available(assessment)]))
    yield detail(say("Breeding grounds and migration routes are extra."))


def cautions(assessment: Assessment) -> list[Text]:
    if assessment.inputs.cycle.counts_newborns or not assessment.inputs.model.has_lengths:
        return []
    sentence = say(
        "The area leaves out the young of the year, because a model counted before breeding doesn't say how "
        "many there are. They can need many times the adults' room. To count them, give the table from age "
        "0, with the number of eggs."
    )
    return warnings([sentence])


def chart(assessment: Assessment, baseline: Assessment | None = None) -> Chart:
    def areas(assessed: Assessment) -> dict[str, float]:
        needed, stages = need(assessed), assessed.inputs.cycle.life_stages()
        by_stage = {name: float(needed.hectares[classes].sum()) for name, classes in stages.items()}
        return {**by_stage, say("Total (MAPV)"): needed.mapv_ha}

    now, before = areas(assessment), of_baseline(areas, assessment, baseline)
    supply = None if assessment.inputs.goal == "each" else assessment.inputs.hectares
    if supply and supply > 5 * max(now.values()):  # its line would leave no room for the bars
        supply = None
    earlier = [before.get(name, np.nan) for name in now] if before else []
    labels = [area_text(assessment, area) for area in now.values()]
    return Chart(
        say("Minimum area for population viability"),
        say(
            "The room that the target population needs at its stable structure, if classes share none of it."
        ),
        Axis(say("Hectares"), (0, 1.2 * max(*now.values(), *(before or now).values(), supply or 0))),
        Axis("", categories=list(now)),
        labelled_bars(say("Needed"), list(now.values()), labels, EQUILIBRIUM, earlier),
        [Guide("x", supply, say("Available"), TARGET)] if supply else [],
        height=300,
    )


def summary(assessment: Assessment, baseline: Assessment | None = None) -> list[Block]:
    cycle, digits, needed = assessment.inputs.cycle, target_digits(assessment), need(assessment)
    needs = [assessment.habitat_need(needed.adults, rule) for rule in _RULES]

    def rows(parts: dict[str, list[int]]) -> list[list[Cell]]:
        return [
            [
                name,
                adults_cell(animals := float(needed.animals[classes].sum()), digits),
                number(
                    float(np.average(needed.area_each_m2[classes], weights=needed.animals[classes]))
                    if animals
                    else None
                ),
                *(number(float(by_rule.hectares[classes].sum()), min(digits, 3)) for by_rule in needs),
            ]
            for name, classes in parts.items()
        ]

    used = assessment.inputs.habitat.rule
    columns = [
        say("Animals"),
        say("m² each"),
        *(
            joined([say("{rule} (ha)", rule=label), "✓" if rule == used else ""])
            for rule, label in _RULES.items()
        ),
    ]
    stages = {**cycle.life_stages(), say("Total"): list(range(len(cycle.classes)))}
    blocks: list[Block] = [
        *told(assessment),
        *cautions(assessment),
        chart(assessment, baseline),
        Table(
            say("Animals and area by life stage, under each area rule"),
            [say("Life stage"), *columns],
            rows(stages),
        ),
    ]
    if len(cycle.classes) >= len(stages):
        by_class = {name: [index] for index, name in enumerate(cycle.classes)}
        blocks.append(Table(say("Animals and area by class"), [say("Class"), *columns], rows(by_class)))
    counted = (
        say("Animals are of both sexes, counted just after breeding.")
        if needed.includes_young
        else say("Animals are of both sexes, counted just before breeding.")
    )
    return [*blocks, note(counted)]


def loss(assessment: Assessment) -> list[Block]:
    losses = assessment.habitat_loss
    rows: list[list[Cell]] = [
        [
            unit.name,
            fixed(unit.equivalent),
            fixed(unit.elasticity),
            fixed(unit.mean_effect),
            cut_cell(min(unit.allowable)),
            *map(cut_cell, unit.allowable),
        ]
        for unit in losses
    ]
    tightest = min(losses, key=lambda unit: min(unit.allowable))
    lost = np.linspace(0, 1, 21)
    series = []
    for index, unit in enumerate(losses):
        mean = unit.growth_after(lost, unit.mean_effect)
        weak, strong = (unit.growth_after(lost, end) for end in unit.effect_bounds)
        style = nth_style(index)
        series += [
            Series(unit.name, lost, mean, "band", style["colour"], strong, weak, opacity=0.12, legend=False),
            Series(unit.name, lost, mean, **style),
        ]
    least, growth = min(tightest.allowable), tightest.growth_rate
    if not least:
        sentence = say("No habitat loss can be allowed, because the population is not growing.")
    elif least > 1:
        sentence = say("On this measure, no one kind of habitat limits the population's growth.")
    else:
        sentence = say(
            "The habitat with least to spare is {habitat}: a loss of {share} would use up all growth.",
            habitat=lower_first(tightest.name),
            share=cut(least),
        )
    columns = [
        say("Habitat"),
        say("Equivalent (h)"),
        say("Elasticity of h"),
        say("Stochastic effect"),
        say("Least of the three"),
        say("Deterministic"),
        say("Stochastic mean"),
        say("Stochastic bound"),
    ]
    return [
        lead(sentence),
        *what_if_warning(assessment, size_matters=False),
        Chart(
            say("Growth rate against habitat lost"),
            say(
                "Means and 95% bounds, from the elasticities. The lines are straight, so they are rough for "
                "large losses."
            ),
            Axis(say("Share of the habitat lost"), (0, 1), percent=True),
            Axis("λ", (min(growth, 1) * 0.6, max(growth, 1) * 1.05)),
            series,
            [Guide("y", 1, say("Stable"))],
        ),
        Table(say("Allowable habitat loss"), columns, rows),
        note(
            say(
                "A habitat-loss equivalent is a habitat's share of all the room there is, counted in "
                "animals. Survival is taken as s × (1 − h). Losing spawning habitat cuts fecundity too, "
                "which its effect includes."
            )
        ),
    ]


def limit(assessment: Assessment) -> list[Block]:
    outcomes, inputs = assessment.in_its_habitat, assessment.inputs
    area = hectares_text(inputs.hectares or 0)
    rows: list[list[Cell]] = [
        [
            say("Median adults in the long run"),
            *(Number(outcome.settled_median, count(outcome.settled_median)) for outcome in outcomes),
        ],
        [
            say("Share of years at or above the target"),
            *(percent_cell(round(outcome.share_above_target, 3)) for outcome in outcomes),
        ],
        [
            say("Risk within {horizon}", horizon=horizon_text(assessment)),
            *(chance_cell(outcome.risk, outcome.runs) for outcome in outcomes),
        ],
    ]
    sentence = say(
        "{premise}, and only {area}, the risk is {risk}. In the long run there are about {adults}.",
        premise=premise(assessment),
        area=area,
        risk=risk_text(outcomes),
        adults=under_each_answer([adults_text(outcome.settled_median) for outcome in outcomes]),
    )
    is_crowded = outcomes[0].projections[0].feedbacks.area_m2
    how = (
        say("Survival falls in proportion whenever the population needs more room than there is.")
        if is_crowded
        else say("The habitat holds about {adults}.", adults=adults_text(assessment.room.total))
    )
    elsewhere = say(
        "The papers' method leaves the habitat out of the other projections, so their risk differs."
    )
    return [
        lead(sentence),
        *([] if assessment.room.bounds_projections else [Text(elsewhere, setting="habitat.limit")]),
        *what_if_warning(assessment),
        Chart(say("Adults in {area}", area=area), how, *fan(outcomes, until=inputs.risk.years, samples=1)),
        Table(
            say("In the habitat available"),
            [say("Quantity"), *rebound_headings(assessment.outlook.answers, say("Value"))],
            rows,
        ),
        note(say("The long run is the second half of the horizon.")),
    ]


def by_area(assessment: Assessment) -> list[Block]:
    trials, inputs = assessment.by_area, assessment.inputs
    areas = [trial.hectares for trial in trials]
    x = log_axis(say("Habitat for each (ha)") if inputs.goal == "each" else say("Habitat (ha)"), areas, 1.2)
    guides = [Guide("x", need(assessment).mapv_ha, say("Needed"), MARK)]
    if inputs.hectares and not inputs.are_several:
        guides.append(Guide("x", inputs.hectares, say("Available"), TARGET))
    names = rebound_headings(assessment.outlook.answers, say("This population"))
    at_target = say("At the target")
    risks = [Series(at_target, areas, [trial.stable_from_target.risk for trial in trials], dash="dashdot")]
    shares = []
    for place, (name, colour) in enumerate(zip(names, (CURRENT, REBOUND), strict=False)):
        outcomes = [trial.from_today[place] for trial in trials]
        line = partial(Series, name, areas, colour=colour, dash=DASHES[colour])
        risks.append(line([outcome.risk for outcome in outcomes]))
        shares.append(line([outcome.share_above_target for outcome in outcomes]))
    rows: list[list[Cell]] = [
        [
            number(trial.hectares),
            *(
                chance_cell(outcome.risk, outcome.runs)
                for outcome in (trial.stable_from_target, *trial.from_today)
            ),
            percent_cell(round(trial.from_today[0].share_above_target, 3)),
            Number(median := trial.from_today[0].settled_median, count(median)),
        ]
        for trial in trials
    ]
    top = max(0.05, *(float(series.array("y").max()) for series in risks)) * 1.1
    return [
        Chart(
            say("Extinction risk against area"),
            say(
                "{premise}; and in blue, {population} that starts at the target.",
                premise=premise(assessment),
                population=target_population(assessment),
            ),
            x,
            Axis(say("Risk of extinction"), (0, top), percent=True),
            risks,
            guides,
            height=340,
        ),
        Chart(
            say("Years above the target against area"),
            say(
                "{premise}: the long-run share of years at or above the target.", premise=premise(assessment)
            ),
            x,
            chance_axis(say("Share of years")),
            shares,
            guides,
            height=340,
        ),
        Table(
            say("Outcomes by area"),
            [
                say("Hectares"),
                *(say("Risk: {case}", case=lower_first(name)) for name in (at_target, *names)),
                say("Years above the target: {case}", case=lower_first(names[0])),
                say("Median adults: {case}", case=lower_first(names[0])),
            ],
            rows,
        ),
    ]
