"""How sure the results are, and what to measure next."""

import math

import numpy as np

from rpa_app.results.blocks import (
    CURRENT,
    EQUILIBRIUM,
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
from rpa_app.results.formats import (
    Number,
    chance,
    chance_cell,
    count,
    cut,
    cut_cell,
    percent,
    plural,
    span,
    years_cell,
)
from rpa_app.results.inputs import range_text
from rpa_app.results.phrases import is_target_simulated, is_trend_assumed, is_what_if, target_text
from rpa_app.results.risk import interval_text
from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.recovery import is_start_assumed, recovery_forecast
from rpa_core.analyses.uncertainty import SURE, Importance, Uncertainty, label_of, middle_95, uncertainty
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.support.limits import MAX_ANIMALS
from rpa_core.support.messages import listed, lower_first


def _risk_range(scenario: Scenario, found: Uncertainty) -> str:
    return span(chance(end, min(scenario.simulation.replicates, 3_000)) for end in middle_95(found.risks))


def target_range(scenario: Scenario, found: Uncertainty) -> str:
    """Never narrower than the simulation's own error."""
    low, high = middle_95(found.mvps)
    least, most = extinction_curve(scenario).mvp_interval or (low, high)
    if math.isinf(high):
        return span(["no MVP" if math.isinf(low) else count(min(low, least)), "no MVP"])
    return interval_text((min(low, least), max(high, most)))


def _years_range(scenario: Scenario, found: Uncertainty) -> str:
    ends = middle_95(found.recovery_years)
    return span(
        f"over {scenario.risk.years} years" if math.isinf(end) else plural(end, "year") for end in ends
    )


def headline(scenario: Scenario) -> str:
    found = uncertainty(scenario)
    overall = chance(found.probability, scenario.simulation.replicates)
    spread = _risk_range(scenario, found)
    risk = "what-if risk" if is_what_if(scenario) else "risk"
    sentence = f"Allowing for what is uncertain, the {risk} is {overall}"
    if " to " in spread:
        sentence += f" ({spread})"
    if is_target_simulated(scenario) and np.ptp(np.minimum(found.mvps, MAX_ANIMALS)) > 0:
        sentence += f", the target {target_range(scenario, found)} adults"
    harms = span(map(cut, middle_95(found.harms)))
    if not any(middle_95(found.recovery_years)):  # it is at its target already
        return f"{sentence}, and allowable harm {harms}."
    return f"{sentence}, allowable harm {harms}, and recovery time {_years_range(scenario, found)}."


def harm_sentence(scenario: Scenario) -> str:
    """How sure the allowable harm is."""
    found = uncertainty(scenario)
    (best,) = allowable_harm(scenario, ["survival"])
    if rates.is_growth_assumed(scenario):
        return "How sure the allowable harm is cannot be said until the population's trend is given."
    if not best.advice:
        who = "the population" if not rates.follows_the_weakest(scenario) else "the weakest population"
        growing = float((found.harms > 0).mean())
        if not growing:
            return f"No harm to {who} is allowable anywhere within the ranges given."
        return f"The chance that {who} is really growing is {percent(growing)}, too little to allow harm on."
    sentence = (
        f"The allowable harm of {cut(best.advice)} to all survival is safe in "
        f"{percent(found.chance_harm_is_safe)} of the cases that the ranges allow."
    )
    is_sure = found.chance_harm_is_safe >= SURE
    return sentence if is_sure else f"{sentence} To be 95% sure, allow {cut(found.sure_harm)}."


def priority(scenario: Scenario) -> str:
    """What to measure next."""
    if is_what_if(scenario):
        lacking = {
            "the number of adults today": is_start_assumed(scenario),
            "the trend": is_trend_assumed(scenario),
        }
        first = (
            f"First find {listed(name for name, lacks in lacking.items() if lacks)}, which only a "
            f"stand-in now gives."
        )
        return f"{first} Among the ranges: {lower_first(_most_doubtful(scenario))}"
    return _most_doubtful(scenario)


def research_priorities(scenario: Scenario) -> tuple[Importance | None, Importance | None]:
    """The input that holds most of the doubt about the risk, and about the target, where there is any."""
    found = uncertainty(scenario)
    for_risk = max(found.importance, key=lambda each: each.risk or 0)
    for_target = max(found.importance, key=lambda each: each.target or 0)
    return (
        for_risk if for_risk.risk and found.is_risk_in_doubt else None,
        for_target if for_target.target and is_target_simulated(scenario) else None,
    )


def _most_doubtful(scenario: Scenario) -> str:
    for_risk, for_target = research_priorities(scenario)
    first = for_risk or for_target
    if first is None:
        return "No range changes the risk or the target enough to be worth measuring."
    if len(uncertainty(scenario).importance) == 1:
        return (
            f"Measure {lower_first(first.label)} next: it is the only input with a range. Others may "
            "matter more; give them ranges to rank them."
        )
    sentences = []
    if for_risk:
        sentences.append(
            f"Measure {lower_first(for_risk.label)} next: knowing it would remove "
            f"{_share(for_risk.risk or 0)} of the doubt about the risk."
        )
    if for_target:
        name = lower_first(for_target.label)
        opening = f"Knowing {name}" if sentences else f"Measure {name} next: knowing it"
        sentences.append(
            f"{opening} would remove {_share(for_target.target or 0)} of the doubt about the target."
        )
    return " ".join(sentences)


def _share(share: float) -> str:
    return "nearly all" if share > 0.97 else f"{share:.0%}"


def ranges(scenario: Scenario) -> list[Block]:
    found = uncertainty(scenario)
    forecast = recovery_forecast(scenario)
    (harm,) = allowable_harm(scenario, ["survival"])
    runs, horizon = scenario.simulation.replicates, scenario.risk.years
    rows: list[list[Cell]] = [
        ["Extinction risk", chance_cell(forecast.extinction_risk, runs), _risk_range(scenario, found)],
        ["Allowable harm to all survival", cut_cell(harm.advice), span(map(cut, middle_95(found.harms)))],
        ["Recovery time", years_cell(forecast.years, horizon), _years_range(scenario, found)],
    ]
    if is_target_simulated(scenario) and forecast.target:
        rows.insert(
            1,
            [
                "Recovery target, adults",
                Number(forecast.target, target_text(scenario)),
                target_range(scenario, found),
            ],
        )
    given = [
        f"{lower_first(label_of(scenario, each.name))} ({range_text(each)})" for each in scenario.uncertain
    ]
    left_out = (
        [f"{found.left_out} of the draws describe no possible population, and are left out."]
        if found.left_out
        else []
    )
    return [
        *([Text(f"The ranges given are {listed(given)}.")] if given else []),
        Text(headline(scenario)),
        *map(Text, filter(None, [harm_sentence(scenario)])),
        *warnings(left_out),
        Table("Best figures and their ranges", ["Result", "Best figure", "95% range"], rows),
    ]


def summary(scenario: Scenario) -> list[Block]:
    found = uncertainty(scenario)
    ranked, series = found.importance[:12], []
    for name, shares, colour, shift in (
        ("The risk", [each.risk for each in ranked], CURRENT, -0.2),
        (
            "The target",
            [each.target if is_target_simulated(scenario) else None for each in ranked],
            EQUILIBRIUM,
            0.2,
        ),
    ):
        if any(shares):
            series.append(
                Series(
                    name,
                    [share or 0 for share in shares],
                    np.arange(len(ranked)) + shift,
                    "bars",
                    colour,
                    width=0.6,
                )
            )
    rows: list[list[Cell]] = [
        [
            each.label,
            *("–" if share is None else Number(share, f"{share:.0%}") for share in (each.risk, each.target)),
        ]
        for each in found.importance
    ]
    chart = Chart(
        "What to measure next",
        "The share of the doubt that knowing each input exactly would remove. Inputs that matter only "
        "together make up the rest.",
        Axis("Share of the doubt", (0, 1.02), percent=True),
        Axis("", categories=[each.label for each in ranked]),
        series,
        height=130 + 50 * len(ranked),
    )
    return [
        lead(priority(scenario)),
        *ranges(scenario),
        *([chart] if series else []),
        Table("Share of the doubt that each input holds", ["Input", "In the risk", "In the target"], rows),
        note(
            f"From {len(found.risks)} draws of the uncertain inputs, each kept for a whole batch of runs. "
            "Only inputs with a range are ranked: catastrophes or λmax may matter more, if they have none."
        ),
    ]
