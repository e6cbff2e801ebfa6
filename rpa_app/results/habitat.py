"""How much area a viable population needs, and what happens with less."""

import numpy as np

from rpa_app.results.blocks import (
    CURRENT,
    EQUILIBRIUM,
    MARK,
    TARGET,
    Axis,
    Block,
    Cell,
    Chart,
    Guide,
    Series,
    Table,
    lead,
    note,
    nth_style,
    warnings,
)
from rpa_app.results.chart_parts import chance_axis, labelled_bars, log_axis, of_baseline
from rpa_app.results.formats import (
    Number,
    adults_cell,
    chance,
    chance_cell,
    count,
    cut,
    cut_cell,
    exact,
    figures,
    fixed,
    number,
    percent,
    percent_cell,
    plural,
)
from rpa_app.results.phrases import (
    held_at,
    is_or_would_be,
    premise,
    shown_target,
    start_text,
    target_digits,
    target_text,
    what_if_warning,
)
from rpa_app.results.recovery import fan
from rpa_core.analyses.habitat import area_sweep, habitat_need, limited_projection
from rpa_core.analyses.habitat_loss import habitat_loss
from rpa_core.analyses.several_populations import alone
from rpa_core.scenario.habitat import AreaRule
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.area import has_lengths
from rpa_core.support.messages import lower_first

_RULES: dict[AreaRule, str] = {
    "larger-end": "Start or end, whichever is more",
    "geometric-mean": "Geometric mean",
    "start": "Start of the year",
}


def hectares(scenario: Scenario, area: float) -> str:
    steadied = float(f"{area:.9g}")  # so that a part cannot round up while its total rounds down
    return f"{figures(steadied, min(target_digits(scenario), 3))} ha"


def headline(scenario: Scenario) -> str:
    need = habitat_need(scenario, shown_target(scenario))
    available = populations.habitat_available(scenario)
    adults, area = target_text(scenario), hectares(scenario, need.mapv_ha)
    if not has_lengths(scenario.model):
        sentence = (
            f"{adults} adults alone need {area} of suitable habitat. Their young are left out, since "
            f"their lengths are not known."
        )
    elif not need.includes_young:
        sentence = (
            f"{adults} adults need at least {area} of suitable habitat. The young of the year are left out."
        )
    else:
        sentence = f"{adults} adults, with their young, need {area} of suitable habitat."
    if available is None:
        return sentence
    if available < need.mapv_ha:
        return (
            f"{sentence} The {exact(available)} ha available is "
            f"{percent(min(available / need.mapv_ha, 0.99))} of that."
        )
    if scenario.populations:
        return (
            f"{sentence} The {exact(available)} ha available is enough only if the populations are counted "
            "as one."
            if _each_falls_short(scenario)
            else f"{sentence} There are {exact(available)} ha available."
        )
    is_whole = has_lengths(scenario.model) and need.includes_young
    return (
        f"{sentence} The {exact(available)} ha available {'is enough' if is_whole else 'covers that part'}."
    )


def _each_falls_short(scenario: Scenario) -> bool:
    """Whether no population's own habitat holds the target of one population."""
    need = habitat_need(alone(scenario), shown_target(alone(scenario))).mapv_ha
    return all(each.habitat_ha and each.habitat_ha < need for each in scenario.populations)


def cautions(scenario: Scenario) -> list[str]:
    if scenario.cycle.counts_newborns or not has_lengths(scenario.model):
        return []
    return [
        "The area leaves out the young of the year, because a model counted before breeding doesn't say how "
        "many there are. They can need many times the adults' room. To count them, give the table from age "
        "0, with the number of eggs."
    ]


def chart(scenario: Scenario, baseline: Scenario | None = None) -> Chart:
    def areas(each: Scenario) -> dict[str, float]:
        need = habitat_need(each, shown_target(each))
        stages = rates.as_given(each).life_stages()
        return {
            **{name: float(need.hectares[classes].sum()) for name, classes in stages.items()},
            "Total (MAPV)": need.mapv_ha,
        }

    now = areas(scenario)
    before = of_baseline(areas, scenario, baseline)
    available = populations.habitat_available(scenario)
    if available and available > 5 * max(now.values()):  # its line would leave no room for the bars
        available = None
    earlier = [before.get(name, np.nan) for name in now] if before else []
    labels = [hectares(scenario, area) for area in now.values()]
    series = labelled_bars("Needed", list(now.values()), labels, EQUILIBRIUM, earlier)
    return Chart(
        "Minimum area for population viability",
        "The room that the target population needs at its stable structure, if classes share none of it.",
        Axis("Hectares", (0, 1.2 * max(*now.values(), *(before or now).values(), available or 0))),
        Axis("", categories=list(now)),
        series,
        [Guide("x", available, "Available", TARGET)] if available else [],
        height=300,
    )


def summary(scenario: Scenario, baseline: Scenario | None = None) -> list[Block]:
    cycle = rates.as_given(scenario)
    digits = target_digits(scenario)
    need = habitat_need(scenario, shown_target(scenario))
    by_rule = [habitat_need(scenario, need.adults, rule) for rule in _RULES]

    def rows(parts: dict[str, list[int]]) -> list[list[Cell]]:
        return [
            [
                name,
                adults_cell(animals := float(need.animals[classes].sum()), digits),
                number(
                    float(np.average(need.area_each_m2[classes], weights=need.animals[classes]))
                    if animals
                    else None
                ),
                *(number(float(each.hectares[classes].sum()), min(digits, 3)) for each in by_rule),
            ]
            for name, classes in parts.items()
        ]

    columns = [
        "Animals",
        "m² each",
        *(f"{label} (ha){' ✓' if rule == scenario.habitat.rule else ''}" for rule, label in _RULES.items()),
    ]
    stages = {**cycle.life_stages(), "Total": list(range(len(cycle.classes)))}
    blocks: list[Block] = [
        lead(headline(scenario)),
        *warnings(cautions(scenario)),
        chart(scenario, baseline),
        Table("Animals and area by life stage, under each area rule", ["Life stage", *columns], rows(stages)),
    ]
    if len(cycle.classes) >= len(stages):
        by_class = {name: [index] for index, name in enumerate(cycle.classes)}
        blocks.append(Table("Animals and area by class", ["Class", *columns], rows(by_class)))
    return [
        *blocks,
        note(
            f"Animals are of both sexes, counted just {'after' if need.includes_young else 'before'} "
            "breeding. Spawning grounds and migration routes are extra."
        ),
    ]


def loss(scenario: Scenario) -> list[Block]:
    found = habitat_loss(scenario)
    rows: list[list[Cell]] = [
        [
            each.name,
            fixed(each.equivalent),
            fixed(each.elasticity),
            fixed(each.mean_effect),
            cut_cell(min(each.allowable)),
            *map(cut_cell, each.allowable),
        ]
        for each in found
    ]
    tightest = min(found, key=lambda each: min(each.allowable))
    lost = np.linspace(0, 1, 21)
    series = []
    for index, each in enumerate(found):
        mean = each.growth_after(lost, each.mean_effect)
        weak, strong = (each.growth_after(lost, end) for end in each.effect_bounds)
        style = nth_style(index)
        series += [
            Series(each.name, lost, mean, "band", style["colour"], strong, weak, opacity=0.12, legend=False),
            Series(each.name, lost, mean, **style),
        ]
    least, growth = min(tightest.allowable), tightest.growth_rate
    if not least:
        sentence = "No habitat loss can be allowed, because the population is not growing."
    elif least > 1:
        sentence = "On this measure, no one kind of habitat limits the population's growth."
    else:
        sentence = (
            f"The habitat with least to spare is {lower_first(tightest.name)}: losses should stay under "
            f"{cut(least)}."
        )
    columns = [
        "Habitat",
        "Equivalent (h)",
        "Elasticity of h",
        "Stochastic effect",
        "Advice",
        "Deterministic",
        "Stochastic mean",
        "Stochastic bound",
    ]
    return [
        lead(sentence),
        *what_if_warning(scenario, size_matters=False),
        Chart(
            "Growth rate against habitat lost",
            "Means and 95% bounds, from the elasticities. The lines are straight, so they are rough for "
            "large losses.",
            Axis("Share of the habitat lost", (0, 1), percent=True),
            Axis("λ", (min(growth, 1) * 0.6, max(growth, 1) * 1.05)),
            series,
            [Guide("y", 1, "Stable")],
        ),
        Table("Allowable habitat loss", columns, rows),
        note(
            "A habitat-loss equivalent is a habitat's share of all the room there is, counted in animals. "
            "Survival is taken as s × (1 − h). Losing spawning habitat cuts fecundity too, which its "
            "effect includes."
        ),
    ]


def limit(scenario: Scenario) -> list[Block]:
    outcome = limited_projection(scenario)
    area = exact(populations.habitat_available(scenario) or 0)
    runs, horizon = outcome.projection.runs, scenario.risk.years
    above = (
        f", at or above the target in {percent(round(outcome.share_above_target, 3))} of years"
        if outcome.target
        else ""
    )
    rows: list[list[Cell]] = [
        ["Median adults in the long run", Number(outcome.settled_median, count(outcome.settled_median))],
        ["Share of years at or above the target", percent_cell(round(outcome.share_above_target, 3))],
        [f"Risk of extinction within {plural(horizon, 'year')}", chance_cell(outcome.extinction_risk, runs)],
    ]
    return [
        lead(
            f"{premise(scenario)}, and only {area} ha, the long run {is_or_would_be(scenario)} about "
            f"{count(outcome.settled_median)} adults{above}. The risk of extinction "
            f"{is_or_would_be(scenario)} {chance(outcome.extinction_risk, runs)}."
        ),
        *what_if_warning(scenario),
        Chart(
            f"Adults in {area} ha",
            f"From {start_text(scenario)} adults at current rates. Survival falls in proportion whenever "
            "the population needs more room than there is.",
            *fan(outcome, until=horizon, samples=1),
        ),
        Table("Under the habitat limit", ["Quantity", "Value"], rows),
        note("The long run is the second half of the horizon."),
    ]


def by_area(scenario: Scenario) -> list[Block]:
    trials = area_sweep(scenario)
    available = populations.habitat_available(scenario)
    areas = [trial.hectares for trial in trials]
    runs = trials[0].from_today.projection.runs
    risks = [trial.stable_from_target.extinction_risk for trial in trials]
    shares = [trial.from_today.share_above_target for trial in trials]
    x = log_axis("Habitat (ha)", areas, 1.2)
    guides = [
        Guide("x", habitat_need(scenario, shown_target(scenario)).mapv_ha, "MAPV", MARK),
        *([Guide("x", available, "Available", TARGET)] if available else []),
    ]
    rows: list[list[Cell]] = [
        [
            number(trial.hectares),
            chance_cell(risk, runs),
            percent_cell(round(share, 3)),
            Number(median := trial.from_today.settled_median, count(median)),
        ]
        for trial, risk, share in zip(trials, risks, shares, strict=True)
    ]
    return [
        Chart(
            "Extinction risk against area",
            f"For a population at {held_at(scenario)} that starts at the target.",
            x,
            Axis("Risk of extinction", (0, max(*risks, 0.05) * 1.1), percent=True),
            [Series("Risk", areas, risks, legend=False)],
            guides,
            height=340,
        ),
        Chart(
            "Years above the target against area",
            f"{premise(scenario)}: the long-run share of years at or above the target.",
            x,
            chance_axis("Share of years"),
            [Series("Above the target", areas, shares, colour=CURRENT, legend=False)],
            guides,
            height=340,
        ),
        Table(
            "Outcomes by area",
            ["Hectares", "Extinction risk from the target", "Years above the target", "Median adults"],
            rows,
        ),
    ]
