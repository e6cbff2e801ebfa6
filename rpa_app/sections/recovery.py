"""How long recovery takes, under which strategy, and what it would take to meet a deadline."""

import math
from collections.abc import Sequence

import numpy as np

from rpa_app.blocks import (
    BASELINE,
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
from rpa_app.formats import (
    Number,
    chance,
    chance_cell,
    count,
    decimals,
    exact,
    fixed,
    percent,
    percent_cell,
    plural,
    recovery_time,
    signed,
    span,
    years_cell,
)
from rpa_app.sections.common import chance_axis, log_axis, of_baseline, start_text, target_text, year_axis
from rpa_core import rates
from rpa_core.arrays import Integers
from rpa_core.effort import MOST_GAIN, Effort, delay_by_harm, recovery_effort
from rpa_core.life_cycle import lower_first
from rpa_core.logistic import logistic_recovery
from rpa_core.outcome import RECOVERED, Outcome
from rpa_core.recovery import compare_strategies, recovery_forecast, uses_strategy_rates
from rpa_core.scenario import Scenario, Strategy

_SURE = Guide("y", RECOVERED, "95%")


def headline(scenario: Scenario) -> str:
    forecast, horizon = recovery_forecast(scenario), plural(scenario.risk.years, "year")
    start = f"From {start_text(scenario)} adults at current rates, the population"
    if forecast.target is None:
        return f"{start} never recovers: there is no safe size to aim for."
    target = target_text(scenario, forecast.target)
    if forecast.years is None:
        reached = chance(forecast.outcome.recovered[-1], forecast.outcome.projection.runs)
        return f"{start} does not recover within {horizon}: its chance of reaching {target} is {reached}."
    if forecast.years == 0:
        return f"{start} is already at its target of {target}."
    return f"{start} reaches {target} within {plural(forecast.years, 'year')}, with 95% probability."


def years_shown(outcomes: Sequence[Outcome], until: int = 0) -> int:
    """A little past the slowest recovery. Unchecked growth after that would dwarf what matters."""
    horizon = max(outcome.projection.years for outcome in outcomes)
    times = [outcome.years_to_recovery or horizon for outcome in outcomes]
    return min(horizon, max(until, 10, 5 * math.ceil(max(times) * 1.3 / 5)))


def trajectory_frame(outcomes: Sequence[Outcome], until: int = 0) -> tuple[Integers, Axis, Axis, list[Guide]]:
    """The years, axes and guides for the first outcome, with room for the others' starts and targets."""
    first, shown = outcomes[0], years_shown(outcomes, until)
    spread = first.percentiles[:, : shown + 1]
    marks = [
        size for outcome in outcomes for size in (outcome.target, outcome.projection.starting_adults) if size
    ] or [1]
    top = min(max(spread.max(), *marks, first.threshold), max(marks) * 300)
    foot = max(min(spread.min(), *marks), min(first.threshold or 1, *marks) / 5)
    guides = [Guide("y", first.target, "Target", TARGET)] if first.target else []
    if first.threshold > foot / 5:
        foot = min(foot, first.threshold)
        guides.append(Guide("y", first.threshold, "Extinction threshold"))
    return (
        np.arange(first.projection.years + 1),
        year_axis(shown),
        log_axis("Adults", [foot, top], 1.6),
        guides,
    )


def fan(
    outcome: Outcome, before: Outcome | None = None, until: int = 0, samples: int = 5
) -> tuple[Axis, Axis, list[Series], list[Guide]]:
    years, x, y, guides = trajectory_frame([outcome, before or outcome], until)
    low, quarter, median, upper, high = outcome.percentiles
    series = [
        Series("95% of runs", years, median, "band", CURRENT, low, high, opacity=0.15),
        Series("Half of runs", years, median, "band", CURRENT, quarter, upper, opacity=0.2, legend=False),
    ]
    if samples:
        paths = np.pad(outcome.sample_paths[:samples], ((0, 0), (0, 1)), constant_values=np.nan)
        gaps = np.tile(np.append(years, np.nan), len(paths))
        series.append(
            Series("Single runs", gaps, paths.ravel(), colour=CURRENT, width=0.35, opacity=0.7, legend=False)
        )
    if before:
        series.append(
            Series("Baseline", np.arange(len(before.median)), before.median, colour=BASELINE, opacity=0.7)
        )
    return x, y, [*series, Series("Median", years, median, colour=CURRENT)], guides


def _before(scenario: Scenario, baseline: Scenario | None) -> Outcome | None:
    before = of_baseline(recovery_forecast, scenario, baseline)
    return before.outcome if before and before.outcome is not recovery_forecast(scenario).outcome else None


def chart(scenario: Scenario, baseline: Scenario | None = None) -> Chart:
    outcome = recovery_forecast(scenario).outcome
    return Chart(
        "Recovery trajectories",
        "Adults at current rates, with catastrophes. The bands hold half and 95% of runs; thin lines are single runs.",
        *fan(
            outcome,
            _before(scenario, baseline),
            until=0 if outcome.projection.is_linear else outcome.projection.years // 2,
        ),
    )


def _time_interval(outcome: Outcome) -> str:
    if outcome.years_interval[0] is None:
        return "–"
    return span(
        f"over {outcome.projection.years}" if end is None else str(end) for end in outcome.years_interval
    )


def summary(scenario: Scenario, baseline: Scenario | None = None) -> list[Block]:
    forecast, before = recovery_forecast(scenario), _before(scenario, baseline)
    outcome, horizon = forecast.outcome, scenario.risk.years
    blocks: list[Block] = [lead(headline(scenario)), *warnings(forecast.warnings), chart(scenario, baseline)]
    if forecast.target is None:
        return blocks
    if scenario.habitat.limit or scenario.realism.capacity:
        blocks.append(
            Text(
                f"In the long run it is at or above the target in {percent(round(outcome.share_above_target, 3))} of years."
            )
        )
    series = (
        [Series("Baseline", np.arange(len(before.recovered)), before.recovered, colour=BASELINE, opacity=0.7)]
        if before
        else []
    )
    series.append(
        Series(
            "At current rates", np.arange(horizon + 1), outcome.recovered, colour=CURRENT, legend=bool(before)
        )
    )
    shown = years_shown([outcome, before or outcome])
    rows: list[list[Cell]] = [
        [
            Number(year, str(year)),
            Number(outcome.median[year], count(outcome.median[year])),
            span(map(count, outcome.percentiles[[0, -1], year])),
            chance_cell(outcome.recovered[year], outcome.projection.runs),
            chance_cell(outcome.extinct[year], outcome.projection.runs),
        ]
        for year in sorted({round(shown * fifth / 5) for fifth in range(1, 6)} - {0})
    ]
    return [
        *blocks,
        Chart(
            "Probability of recovery",
            "The share of runs that have reached the target by each year.",
            year_axis(shown),
            chance_axis("Probability of recovery"),
            series,
            [_SURE],
            height=320,
        ),
        Table(
            "Recovery by year",
            ["Year", "Median adults", "95% of runs", "Have recovered", "Have gone extinct"],
            rows,
        ),
        *(
            [note(f"Monte Carlo 95% interval of the recovery time, in years: {_time_interval(outcome)}.")]
            if forecast.years
            else []
        ),
    ]


def changes_text(scenario: Scenario, strategy: Strategy) -> str:
    cycle = rates.as_given(scenario)
    return (
        "; ".join(
            f"{cycle.label(change.rates)} {signed(percent(change.by, 3))}" for change in strategy.changes
        )
        or "None"
    )


def _style(index: int) -> dict[str, object]:
    """The status quo comes first."""
    return nth_style(index - 1) if index else {"colour": CURRENT}


def strategies(scenario: Scenario) -> list[Block]:
    found, horizon = compare_strategies(scenario), scenario.risk.years
    on_set = scenario.recovery.strategy_rates if uses_strategy_rates(scenario) else None
    rows: list[list[Cell]] = [
        [
            strategy.name,
            years_cell(outcome.years_to_recovery, horizon),
            _time_interval(outcome),
            chance_cell(outcome.recovered[-1], outcome.projection.runs),
            changes_text(scenario, strategy),
        ]
        for strategy, outcome in found
    ]
    best, quickest = max(
        found,
        key=lambda pair: (
            -(math.inf if (years := pair[1].years_to_recovery) is None else years),
            pair[1].recovered.sum(),
        ),
    )
    usual = recovery_time(found[0][1].years_to_recovery, horizon)
    if len(found) == 1:
        sentence = f"With no action, recovery time: {usual}. Add strategies to compare with it."
    elif quickest.years_to_recovery is None:
        sentence = f"No strategy gives a 95% chance of recovery within {plural(horizon, 'year')}."
    else:
        sentence = f'Recovery is quickest under "{best.name}": {recovery_time(quickest.years_to_recovery, horizon)}. With no action: {usual}.'
    series = [
        Series(strategy.name, np.arange(horizon + 1), outcome.recovered, **_style(index))
        for index, (strategy, outcome) in enumerate(found)
    ]  # type: ignore[arg-type]
    return [
        lead(sentence),
        *(
            [
                Text(
                    f"These run on {on_set.name}, as in the paper, so their status quo differs from the trajectories at current rates."
                )
            ]
            if on_set
            else []
        ),
        Chart(
            "Probability of recovery under each strategy",
            f"From {start_text(scenario)} adults, on the same random numbers. Changes apply on top of current rates.",
            year_axis(years_shown([outcome for _, outcome in found])),
            chance_axis("Probability of recovery"),
            series,
            [_SURE],
        ),
        Table(
            "Recovery strategies",
            ["Strategy", "Recovery time", "95% interval", f"Recovered by year {horizon}", "Changes"],
            rows,
        ),
    ]


def delay(scenario: Scenario) -> list[Block]:
    found, horizon = delay_by_harm(scenario), scenario.risk.years
    if all(points[0][1] is None for _, points in found):
        return [lead(f"Even without harm, the population does not recover within {plural(horizon, 'year')}.")]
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
        for share, years in points[3::3]
    ]
    return [
        lead("Harm delays recovery long before it stops growth."),
        Chart(
            "Recovery time against harm",
            "Years to a 95% chance of recovery under a lasting cut in one group. A line ends where recovery passes the horizon.",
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
        "impossible, even tenfold"
        if effort.most >= MOST_GAIN
        else f"impossible: survival reaches 1 at +{effort.most:.0%}",
    )


def effort(scenario: Scenario) -> list[Block]:
    found = recovery_effort(scenario)
    deadline = plural(found.years, "year")
    if found.on_time_already:
        return [lead(f"No effort is needed: at current rates the population recovers within {deadline}.")]
    groups = dict(rates.as_given(scenario).groups)
    possible = [each for each in found.gains if each.gain is not None]
    easiest = next((each for each in possible if each.name in groups), possible[0] if possible else None)
    ways = [f"raise {lower_first(easiest.name)} by {easiest.gain:.0%}"] if easiest else []
    ways += (
        [f"stock {exact(found.stocking)} animals a year ({lower_first(found.stocked)})"]
        if found.stocking
        else []
    )
    declining = rates.nominal(scenario).growth < 1
    rows: list[list[Cell]] = [
        [
            each.name,
            _gain_cell(each),
            *[
                Number(
                    each.to_stabilise,
                    "impossible" if each.to_stabilise is None else signed(percent(each.to_stabilise)),
                )
            ]
            * declining,
        ]
        for each in found.gains
    ]
    stocking = Number(found.stocking, f"{exact(found.stocking)} a year" if found.stocking else "impossible")
    rows.append([f"Stocking: {found.stocked}", stocking, *["–"] * declining])
    blocks: list[Block] = [
        lead(
            f"To recover within {deadline}, {' or '.join(ways)}."
            if ways
            else f"Nothing tried brings recovery within {deadline}."
        )
    ]
    if possible:
        gains, places = [each.gain or 0 for each in possible], range(len(possible))
        blocks.append(
            Chart(
                f"The gain needed to recover within {deadline}",
                "Each bar is enough alone. Shorter is less change, which is not always less cost.",
                Axis("Gain in the rates", (0, max(gains) * 1.15), percent=True),
                Axis("", categories=[each.name for each in possible]),
                [
                    Series("Gain", gains, places, "bars", TARGET, legend=False),
                    Series(
                        "Gain",
                        gains,
                        places,
                        "points",
                        opacity=0,
                        legend=False,
                        labels=[f"+{gain:.0%}" for gain in gains],
                        label_side="middle right",
                    ),
                ],
                height=110 + 36 * len(possible),
            )
        )
    return [
        *blocks,
        Table(
            "Recovery effort, least first",
            ["Action", f"For recovery within {deadline}", *["To stop the decline"] * declining],
            rows,
        ),
        note(
            "Each is the least that gives a 95% chance of reaching the target in time. Stocked animals are taken to do as well as wild ones."
        ),
    ]


def logistic(scenario: Scenario) -> list[Block]:
    found = logistic_recovery(scenario)
    first = found[0].low
    finite = [path.years for each in found for path in (each.low, each.high) if math.isfinite(path.years)]
    years = np.linspace(0, min(max([20, *finite]) * 1.1, 300) if finite else scenario.risk.years, 121)
    series = []
    for index, each in enumerate(found):
        colour = str(_style(index)["colour"])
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
            f'In the logistic model, "{best.strategy.name}" is quickest: {time(best.high.years)} years at the high response; at the low one, {time(best.low.years)}.'
            if finite
            else "In the logistic model, no strategy leads to recovery."
        ),
        Chart(
            "Logistic recovery",
            "Solid lines take every elasticity at its high bound, and dotted lines at its low bound. There is no yearly variation and no catastrophe.",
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
