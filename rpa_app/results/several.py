"""Several populations."""

import numpy as np

from rpa_app.results.blocks import Block, Cell, Chart, Series, Table, Text, lead, note, nth_style
from rpa_app.results.chart_parts import chance_axis, year_axis
from rpa_app.results.formats import (
    Number,
    chance,
    chance_cell,
    count,
    cut_cell,
    number,
    percent_cell,
    plural,
    yearly_change,
    years_cell,
)
from rpa_app.results.phrases import shown_target, target_text
from rpa_core.analyses.several_populations import alone, several_populations, total_targets
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.populations import population_count
from rpa_core.support.errors import NotAvailable

NO_DISPERSAL = (
    "Dispersal is left out: no animal moves between the populations, and none that is lost is recolonized."
)


def are_several(scenario: Scenario) -> bool:
    return bool(scenario.populations) or scenario.risk.subpopulations > 1


def headline(scenario: Scenario) -> str:
    found = several_populations(scenario)
    runs = scenario.simulation.replicates
    what_if = rates.is_growth_assumed(scenario)
    if len(found.each) == 1:
        return "Only one population is listed, so it is the whole species."
    return (
        f"{'On the assumed trend, the' if what_if else 'The'} chance of losing at least one of the "
        f"{len(found.each)} populations within {plural(scenario.risk.years, 'year')} "
        f"{'would be' if what_if else 'is'} {chance(found.any_lost, runs)}, and of losing all, "
        f"{chance(found.all_lost, runs)}. Each is lost at {plural(scenario.risk.threshold, 'adult')}, even "
        "while their total is over that."
    )


def short_of_target(scenario: Scenario) -> int:
    """How many of the named populations are under the target of one population by itself."""
    needed = shown_target(alone(scenario)) or 0
    return sum(each.adults < needed for each in scenario.populations)


def total_sentence(scenario: Scenario) -> str:
    number = population_count(scenario)
    targets = total_targets(scenario)
    together, separately = (f"{count(mvp)} adults" if mvp else "no MVP" for mvp in targets.values())
    return (
        f"For the total of {number} equal populations, the MVP is {together} if catastrophes strike them "
        f"together, and {separately} if separately, which lets single populations be lost. This assessment "
        f"takes them as struck {scenario.risk.struck}."
    )


def table(scenario: Scenario) -> Table:
    found, horizon = several_populations(scenario), scenario.risk.years
    rows: list[list[Cell]] = []
    for each in found.each:
        population, outcome = each.population, each.outcome
        assumed = " (assumed)" if population.trend is None and rates.is_growth_assumed(scenario) else ""
        rows.append(
            [
                population.name,
                number(population.adults, 6),
                Number(each.growth, yearly_change(each.growth) + assumed),
                number(population.habitat_ha, 4),
                chance_cell(outcome.extinction_risk, outcome.projection.runs),
                percent_cell(population.adults / (shown_target(alone(scenario)) or found.target))
                if found.target
                else "–",
                years_cell(outcome.years_to_recovery, horizon) if found.target else "–",
                "growth not shown" if each.harm and each.may_not_be_growing else cut_cell(each.harm),
            ]
        )
    own = (
        f"Share of its own target ({target_text(alone(scenario))})" if found.target else "Share of the target"
    )
    columns = [
        "Population",
        "Adults",
        "Trend a year",
        "Habitat (ha)",
        "Extinction risk",
        own,
        "Recovery time",
        "Allowable harm",
    ]
    return Table("Each population", columns, rows)


def summary(scenario: Scenario) -> list[Block]:
    if not are_several(scenario):
        raise NotAvailable("For several populations, give each one's name and adults.", "populations")
    if not scenario.populations:
        return [lead(total_sentence(scenario)), note(NO_DISPERSAL)]
    years = np.arange(scenario.risk.years + 1)
    series = [
        Series(each.population.name, years, each.outcome.extinct, **nth_style(place))
        for place, each in enumerate(several_populations(scenario).each)
    ]
    return [
        lead(headline(scenario)),
        table(scenario),
        *([Text(total_sentence(scenario))] if len(scenario.populations) > 1 else []),
        Chart(
            "Extinction risk of each population",
            f"The share of runs in which it has fallen to {plural(scenario.risk.threshold, 'adult')}.",
            year_axis(scenario.risk.years),
            chance_axis("Risk of extinction"),
            series,
            height=340,
        ),
        note(NO_DISPERSAL),
    ]
