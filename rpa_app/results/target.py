"""How many adults are enough."""

from contextlib import suppress

from rpa_app.results import risk
from rpa_app.results.blocks import Block, Cell, Table, Text, lead, note, warnings
from rpa_app.results.formats import adults_cell, chance, count, exact, figures, percent, plural
from rpa_app.results.phrases import conditions, is_target_simulated, shown_target, trend_text
from rpa_app.results.risk import equation, interval_text
from rpa_core.analyses.extinction import ExtinctionCurve, extinction_curve, rounded_up
from rpa_core.analyses.harm import STEADY
from rpa_core.analyses.several_populations import alone
from rpa_core.analyses.target import LARGE, headcount, main_cause, mvp_if_any, other_method
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.allometry import allometric_mvp, knows_max_growth
from rpa_core.simulation.populations import population_count
from rpa_core.simulation.rebound import rebounds
from rpa_core.support.errors import NotAvailable
from rpa_core.support.limits import MAX_ANIMALS

_CAUSES = {
    "catastrophes": "catastrophes strike every {every} on average, and {regained}. Check the generation "
    "time and the catastrophe chance",
    "variation": "its rates vary so much from year to year. Check that their SDs are real yearly "
    "variation, and not uncertainty",
    "decline": "its rates are taken as they are, and they decline. Calibrate them to a stable population",
    "threshold": "the extinction threshold is so high. Check it",
}


def mvp_sentence(scenario: Scenario) -> str:
    curve = extinction_curve(scenario)
    if curve.rounded_mvp is None:
        return curve.warnings[0]
    adults, accepted = count(curve.rounded_mvp), scenario.risk.accepted
    level = (
        f"at most {percent(accepted)}"
        if accepted
        else chance(curve.probability(curve.rounded_mvp), curve.runs)
    )
    if (number := population_count(scenario)) > 1:
        who = f"A total of {adults} adults, shared equally among {number} stable populations,"
    elif curve.is_capacity:
        who = f"A population of {adults} adults, with room for that many,"
    elif scenario.growth.calibration == "none":
        who = f"With the rates as they are, a population of {adults} adults"
    else:
        who = f"A stable population of {adults} adults"
    return f"{who} has a risk of {level} of {conditions(scenario)}."


def headline(scenario: Scenario) -> str:
    """The one target, and where it comes from."""
    recovery = scenario.recovery
    if recovery.target is not None:
        return f"The recovery target is the one that you set: {exact(recovery.target)} adults."
    if recovery.target_from == "allometric":
        return (
            f"The recovery target is {count(allometric_mvp(scenario.species))} adults: the minimum viable "
            "population of vertebrates that can grow as fast as this one (Reed et al. 2003)."
        )
    curve = extinction_curve(scenario)
    if curve.rounded_mvp is None:
        return mvp_sentence(scenario)
    target = f"The recovery target is {count(curve.rounded_mvp)} adults"
    if population_count(scenario) == 1:
        return f"{target}. {mvp_sentence(scenario)}"
    target += f" in total, if catastrophes strike the populations {scenario.risk.struck}."
    if each := mvp_if_any(alone(scenario)):
        target += f" To keep every one, each needs {count(each)}."
    return f"{target} {mvp_sentence(scenario)}"


def _cause(scenario: Scenario) -> str:
    regained = "in the papers' method the population never rebounds from them"
    if rebounds(scenario):
        regained = "the population rebounds too slowly between them"
    every = plural(round(1 / max(rates.catastrophes(scenario).yearly_chance, 1e-9)), "year")
    return _CAUSES[main_cause(scenario)].format(every=every, regained=regained)


def why_so_large(scenario: Scenario) -> list[str]:
    """For a simulated MVP of many millions: its cause, and what to try."""
    mvp = extinction_curve(scenario).rounded_mvp
    if mvp is None or mvp < LARGE:
        return []
    sentence = f"The simulated MVP is as large as {count(mvp)} adults because {_cause(scenario)}."
    if scenario.method == "papers" and (other := mvp_if_any(other_method(scenario))):
        sentence += f" Current DFO practice lets a thinned population rebound, and gives {count(other)}."
    return [sentence]


def cautions(scenario: Scenario) -> list[str]:
    """On the simulated MVP."""
    return [*extinction_curve(scenario).warnings, *why_so_large(scenario)]


def by_the_other_method(scenario: Scenario) -> str:
    other = mvp_if_any(other_method(scenario))
    gives = f"an MVP of {count(other)} adults" if other else "no MVP"
    if scenario.method == "papers" and rebounds(scenario):
        return (
            "Here the capacity lets a thinned population rebound, which makes the MVP far smaller than the "
            f"papers' own. Current DFO practice gives {gives}: it has harsher catastrophes, and accepts a "
            "risk of 1%."
        )
    if scenario.method == "papers":
        return (
            f"Current DFO practice gives {gives}. It lets a thinned population rebound, but has harsher "
            "catastrophes, and accepts a risk of 1%."
        )
    return (
        f"The method of the 2007–2014 papers gives {gives}. Its catastrophes are milder, but its population "
        "never rebounds, so each is a permanent loss."
    )


def summary(scenario: Scenario, baseline: Scenario | None = None) -> list[Block]:
    curve, sentence = extinction_curve(scenario), headline(scenario)
    blocks: list[Block] = [lead(sentence)]
    if is_target_simulated(scenario):
        blocks += warnings([each for each in cautions(scenario) if each != sentence])
        if not why_so_large(scenario) or scenario.method != "papers":  # else that has said it
            blocks.append(Text(by_the_other_method(scenario)))
    elif curve.mvp and curve.mvp >= LARGE:
        blocks.append(note(f"The simulated curve is no guide to a target here, because {_cause(scenario)}."))
        return [*blocks, _target_table(scenario), risk.chart(scenario, baseline)]
    else:
        blocks += [
            note(f"For comparison, from the simulation: {mvp_sentence(scenario)}"),
            *warnings(curve.warnings),
        ]
    if curve.mvp is not None:
        blocks.append(_table(scenario, curve))
    return [
        *blocks,
        risk.chart(scenario, baseline),
        *_fits(scenario, curve),
        *_hidden_growth(scenario, curve),
    ]


def _target_table(scenario: Scenario) -> Table:
    adults = shown_target(scenario) or 0
    animals = headcount(scenario, adults)
    row: list[Cell] = ["The target", *map(adults_cell, (adults, animals.females, animals.age_one_and_over))]
    return Table("Recovery target", ["Target", "Adults", "Adult females", "Age 1 and over"], [row])


def _table(scenario: Scenario, curve: ExtinctionCurve) -> Table:
    def row(
        name: str, adults: float, shown: float, interval: tuple[float, float] | None = None
    ) -> list[Cell]:
        if adults > MAX_ANIMALS:
            return [name, adults_cell(None), "–", "–", "–"]
        animals = headcount(scenario, shown)
        return [
            name,
            adults_cell(adults, rounded=shown),
            adults_cell(animals.females),
            adults_cell(animals.age_one_and_over),
            interval_text(interval),
        ]

    accepted, rows = scenario.risk.accepted, []
    if curve.mvp and curve.rounded_mvp:
        name = f"For a risk of {percent(accepted)}" if accepted else "Cost-benefit"
        rows.append(
            row(
                f"{name} (the target)" if is_target_simulated(scenario) else name,
                curve.mvp,
                curve.rounded_mvp,
                curve.mvp_interval,
            )
        )
    for level in (0.01, 0.05):
        if level != accepted:
            adults = curve.mvp_at(level)
            rows.append(row(f"For a risk of {percent(level)}", adults, rounded_up(min(adults, MAX_ANIMALS))))
    if knows_max_growth(scenario.species) and not scenario.realism.rebound:
        adults = allometric_mvp(scenario.species)
        rows.append(row("Allometric (Reed et al. 2003)", adults, adults))
    return Table(
        "Minimum viable population",
        ["MVP", "Adults", "Adult females", "Age 1 and over", "Simulation error (95%)"],
        rows,
    )


def _fits(scenario: Scenario, curve: ExtinctionCurve) -> list[Block]:
    blocks: list[Block] = []
    if fit := curve.drawn_fit:
        blocks.append(
            note(f"Power fit: {equation(fit)}, for N from {interval_text(fit.adults_range)} adults.")
        )
    if logistic := curve.logistic_fit:
        level = scenario.risk.accepted or 0.01
        blocks.append(
            note(
                f"Logistic fit: risk = 1 / (1 + exp(−({figures(logistic.intercept)} − "
                f"{figures(-logistic.slope)} × log₁₀ N))). It puts a risk of {percent(level)} at "
                f"{count(rounded_up(logistic.adults_for(level)))} adults, where the runs themselves give "
                f"{count(rounded_up(min(curve.adults_for(level), MAX_ANIMALS)))}."
            )
        )
    elif scenario.risk.logistic_fit:
        blocks.append(
            Text("No logistic curve can be fitted, because the risk doesn't fall gradually.", "warning")
        )
    return blocks


def _hidden_growth(scenario: Scenario, curve: ExtinctionCurve) -> list[Block]:
    if abs(curve.long_run_growth - 1) <= STEADY:
        return []
    sentence = (
        f'Under the "{scenario.growth.calibration}" calibration, the population behind the MVP is really '
        f"{trend_text(curve.long_run_growth)}, apart from catastrophes."
    )
    with suppress(NotAvailable):
        if strict := extinction_curve(scenario.set("growth.calibration", "long-run")).rounded_mvp:
            sentence += f" A strictly stationary one would need {count(strict)} adults."
    return [Text(sentence)]
