"""Acting on recovery: strategies, the effort to meet a deadline, and the delay from harm."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rpa_app.results.blocks import (
    CURRENT,
    MARK,
    TARGET,
    Axis,
    Block,
    Cell,
    Chart,
    Guide,
    Series,
    Table,
    Text,
    lead,
    note,
    nth_style,
    warnings,
)
from rpa_app.results.chart_parts import chance_axis, labelled_bars, year_axis
from rpa_app.results.formats import (
    Number,
    chance,
    chance_cell,
    decimals,
    exact,
    fixed,
    percent,
    percent_cell,
    plural,
    recovery_time,
    signed,
    years_cell,
)
from rpa_app.results.phrases import (
    is_or_would_be,
    is_what_if,
    premise,
    start_text,
    what_if_warning,
)
from rpa_app.results.recovery import SURE, time_interval, years_shown
from rpa_core.analyses.effort import MOST_GAIN, Effort, delay_by_harm, recovery_effort
from rpa_core.analyses.logistic import logistic_recovery
from rpa_core.analyses.recovery import compare_strategies, uses_strategy_rates
from rpa_core.scenario.changes import Strategy
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.outcome import RECOVERED, Outcome
from rpa_core.support.messages import lower_first


def changes_text(scenario: Scenario, strategy: Strategy) -> str:
    cycle = rates.as_given(scenario)
    return (
        "; ".join(
            f"{cycle.label(change.rates)} {signed(percent(change.by, 3))}" for change in strategy.changes
        )
        or "None"
    )


def _style(index: int) -> dict[str, Any]:
    """The status quo comes first."""
    return nth_style(index - 1) if index else {"colour": CURRENT}


def _all_lost(found: Sequence[tuple[Strategy, Outcome]]) -> list[str]:
    if any(
        outcome.years_to_recovery is not None or outcome.extinction_risk <= 1 - RECOVERED
        for _, outcome in found
    ):
        return []
    least = min((outcome for _, outcome in found), key=lambda outcome: outcome.extinction_risk)
    under = "Under the best of these strategies" if len(found) > 1 else "At current rates"
    return [
        f"{under}, {chance(least.extinction_risk, least.projection.runs)} of runs fall to the "
        "extinction threshold, and a run that does so first has not recovered."
    ]


def _quickest(scenario: Scenario, found: Sequence[tuple[Strategy, Outcome]]) -> str:
    def slowness(pair: tuple[Strategy, Outcome]) -> tuple[float, float]:
        years = pair[1].years_to_recovery
        return math.inf if years is None else years, -pair[1].recovered.sum()

    best, quickest = min(found, key=slowness)
    horizon, verb = scenario.risk.years, is_or_would_be(scenario)
    usual = recovery_time(found[0][1].years_to_recovery, horizon)
    no_action = "no further action" if scenario.realism.events else "no action"
    if found[0][1].years_to_recovery == 0:
        finding = f"the target {verb} met already, with {no_action}."
    elif len(found) == 1:
        finding = f"the recovery time with {no_action} {verb}: {usual}. Add strategies to compare with it."
    elif quickest.years_to_recovery is None:
        finding = f"there {verb} no strategy with a 95% chance of recovery within {plural(horizon, 'year')}."
    else:
        years = recovery_time(quickest.years_to_recovery, horizon)
        finding = f'recovery {verb} quickest under "{best.name}": {years}. With {no_action}: {usual}.'
    return f"{premise(scenario)}, {finding}"


def compared(scenario: Scenario) -> list[Block]:
    found, horizon = compare_strategies(scenario), scenario.risk.years
    on_set = scenario.recovery.strategy_rates if uses_strategy_rates(scenario) else None
    rows: list[list[Cell]] = [
        [
            strategy.name,
            years_cell(outcome.years_to_recovery, horizon),
            time_interval(outcome),
            chance_cell(outcome.recovered[-1], outcome.projection.runs),
            changes_text(scenario, strategy),
        ]
        for strategy, outcome in found
    ]
    series = [
        Series(strategy.name, np.arange(horizon + 1), outcome.recovered, **_style(index))
        for index, (strategy, outcome) in enumerate(found)
    ]
    return [
        lead(_quickest(scenario, found)),
        *what_if_warning(scenario),
        *warnings(_all_lost(found)),
        *(
            [
                Text(
                    f"These run on {on_set.name}, as in the paper, so their status quo differs from the "
                    "trajectories at current rates."
                )
            ]
            if on_set
            else []
        ),
        Chart(
            "Probability of recovery under each strategy",
            f"From {start_text(scenario)} adults, on the same random numbers. Changes apply on top of "
            "current rates.",
            year_axis(years_shown([outcome for _, outcome in found])),
            chance_axis("Probability of recovery"),
            series,
            [SURE],
        ),
        Table(
            "Recovery strategies",
            [
                "Strategy",
                "Recovery time",
                "Simulation error (95%)",
                f"Recovered by year {horizon}",
                "Changes",
            ],
            rows,
        ),
    ]


def delay(scenario: Scenario) -> list[Block]:
    found, horizon = delay_by_harm(scenario), scenario.risk.years
    if all(points[0][1] is None for _, points in found):
        return [
            lead(
                f"{premise(scenario)}, there {is_or_would_be(scenario)} no recovery within "
                f"{plural(horizon, 'year')} even without harm."
            )
        ]
    own = dict(rates.as_given(scenario).groups)
    group, curve = min((each for each in found if each[0] in own), key=lambda each: each[1][-1][0])
    halfway, later = curve[len(curve) // 2]
    series = [
        Series(
            name,
            [share for share, _ in points],
            [np.nan if years is None else years for _, years in points],
            **nth_style(index),
        )
        for index, (name, points) in enumerate(found)
    ]
    rows: list[list[Cell]] = [
        [name, percent_cell(share), years_cell(years, horizon)]
        for name, points in found
        for share, years in (*points[3:-1:3], points[-1])
    ]
    return [
        lead(
            f"{premise(scenario)}, and {lower_first(group)} cut by {percent(halfway)}, recovery time "
            f"{is_or_would_be(scenario)} {recovery_time(later, horizon)}; with no harm, "
            f"{recovery_time(curve[0][1], horizon)}."
        ),
        *what_if_warning(scenario),
        Chart(
            "Recovery time against harm",
            "Years to a 95% chance of recovery under a lasting cut in one group. A line ends where "
            "recovery passes the horizon.",
            Axis("Cut in the rates", (0, 1), percent=True),
            Axis("Years to recovery"),
            series,
            height=480,
        ),
        Table("Recovery time under harm", ["Rates", "Cut", "Recovery time"], rows),
    ]


def _gain_cell(effort: Effort) -> Number:
    if effort.gain is not None:
        return Number(effort.gain, f"+{effort.gain:.0%}")
    return Number(
        None,
        "more than tenfold"
        if effort.most >= MOST_GAIN
        else f"not enough: a survival reaches 1 at +{effort.most:.0%}",
    )


def _stabilising(effort: Effort) -> Number:
    gain = effort.to_stabilise
    return Number(gain, "impossible" if gain is None else signed(percent(gain)))


def effort(scenario: Scenario) -> list[Block]:
    found = recovery_effort(scenario)
    deadline = plural(found.years, "year")
    declining = rates.nominal(scenario).growth < 1 - 1e-9
    if found.on_time_already and not declining:
        return [
            lead(
                f"{premise(scenario)}, no effort {is_or_would_be(scenario)} needed to recover within "
                f"{deadline}."
            )
        ]
    if found.on_time_already:
        gains_needed: list[list[Cell]] = [[each.name, _stabilising(each)] for each in found.gains]
        return [
            lead(
                f"{premise(scenario)}, the target {is_or_would_be(scenario)} met in time, but not for long."
            ),
            Table("Recovery effort", ["Action", "To stop the decline"], gains_needed),
        ]
    groups = dict(rates.as_given(scenario).groups)
    possible = [each for each in found.gains if each.gain is not None]
    easiest = next((each for each in possible if each.name in groups), possible[0] if possible else None)
    ways = [f"raise {lower_first(easiest.name)} by {easiest.gain:.0%}"] if easiest else []
    ways += (
        [f"stock {exact(found.stocking)} animals a year ({lower_first(found.stocked)})"]
        if found.stocking
        else []
    )
    rows: list[list[Cell]] = [[each.name, _gain_cell(each), _stabilising(each)] for each in found.gains]
    stocking = Number(
        found.stocking, f"{exact(found.stocking)} a year" if found.stocking else "no number is enough"
    )
    rows.append([f"Stocking: {found.stocked}", stocking, "–"])
    shown = 3 if declining else 2
    blocks: list[Block] = [
        lead(
            f"{premise(scenario)}, recovery within {deadline} "
            f"{'would take' if is_what_if(scenario) else 'takes'} this: {' or '.join(ways)}."
            if ways
            else f"{premise(scenario)}, nothing tried brings recovery within {deadline}."
        ),
        *what_if_warning(scenario),
    ]
    if not found.stocking and found.lost_first > 1 - RECOVERED:
        blocks.append(
            Text(
                f"However many are stocked, {percent(found.lost_first)} of runs fall to the extinction "
                "threshold before they can help. Older animals would help sooner."
            )
        )
    if possible:
        gains = [each.gain or 0 for each in possible]
        blocks.append(
            Chart(
                f"The gain needed to recover within {deadline}",
                "Each bar is enough alone. Shorter is less change, which is not always less cost.",
                Axis("Gain in the rates", (0, max(gains) * 1.15), percent=True),
                Axis("", categories=[each.name for each in possible]),
                labelled_bars("Gain", gains, [f"+{gain:.0%}" for gain in gains], TARGET),
                height=110 + 36 * len(possible),
            )
        )
    return [
        *blocks,
        Table(
            "Recovery effort, least first",
            ["Action", f"For recovery within {deadline}", "To stop the decline"][:shown],
            [row[:shown] for row in rows],
        ),
        note(
            "Each is the least that gives a 95% chance of reaching the target in time. Stocked animals are "
            "taken to do as well as wild ones."
        ),
    ]


def logistic(scenario: Scenario) -> list[Block]:
    found = logistic_recovery(scenario)
    first = found[0].low
    finite = [path.years for each in found for path in (each.low, each.high) if math.isfinite(path.years)]
    years = np.linspace(0, min(max([20, *finite]) * 1.1, 300) if finite else scenario.risk.years, 121)
    series = []
    for index, each in enumerate(found):
        colour = _style(index)["colour"]
        series += [
            Series(each.strategy.name, years, each.high.adults(years), colour=colour),
            Series(
                f"{each.strategy.name}, low response",
                years,
                each.low.adults(years),
                colour=colour,
                dash="dot",
                legend=False,
            ),
        ]

    def time(value: float) -> Number:
        return Number(value, decimals(value, 0) if math.isfinite(value) else "never")

    rows: list[list[Cell]] = [
        [
            each.strategy.name,
            fixed(each.low.growth_rate),
            fixed(each.high.growth_rate),
            time(each.low.years),
            time(each.high.years),
        ]
        for each in found
    ]
    best = min(found, key=lambda each: (each.low.years, each.high.years))
    return [
        lead(
            f'In the logistic model, "{best.strategy.name}" is quickest: {time(best.high.years)} years at '
            f"the high response; at the low one, {time(best.low.years)}."
            if finite
            else "In the logistic model, no strategy leads to recovery."
        ),
        *what_if_warning(scenario),
        Chart(
            "Logistic recovery",
            "Solid lines take every elasticity at its high bound, and dotted lines at its low bound. There "
            "is no yearly variation and no catastrophe.",
            year_axis(years[-1]),
            Axis("Adults", (0, max(first.capacity, first.start) * 1.08)),
            series,
            [Guide("y", first.target, "Target", TARGET), Guide("y", first.capacity, "Capacity", MARK)],
            height=480,
        ),
        Table(
            "Logistic recovery times",
            [
                "Strategy",
                "λ, low response",
                "λ, high response",
                "Years, low response",
                "Years, high response",
            ],
            rows,
        ),
    ]
