"""How long recovery takes at current rates."""

import math
from collections.abc import Sequence

import numpy as np

from rpa_app.results.blocks import (
    BASELINE,
    CURRENT,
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
    warnings,
)
from rpa_app.results.chart_parts import chance_axis, log_axis, of_baseline, year_axis
from rpa_app.results.formats import Number, chance, chance_cell, count, percent, plural, span
from rpa_app.results.phrases import start_text, target_text
from rpa_core.analyses.recovery import recovery_forecast
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation.outcome import RECOVERED, Outcome
from rpa_core.support.arrays import Integers

SURE = Guide("y", RECOVERED, "95%")


def headline(scenario: Scenario) -> str:
    forecast, horizon = recovery_forecast(scenario), plural(scenario.risk.years, "year")
    start = f"From {start_text(scenario)} adults at current rates, the population"
    if forecast.target is None:
        doomed = forecast.extinction_risk > 0.5
        return f"{start} never recovers." if doomed else f"{start} has no target to recover to."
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
        "Adults at current rates, with catastrophes. The bands hold half and 95% of runs; thin lines are "
        "single runs.",
        *fan(
            outcome,
            _before(scenario, baseline),
            until=0 if outcome.projection.is_linear else outcome.projection.years // 2,
        ),
    )


def time_interval(outcome: Outcome) -> str:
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
                "In the long run it is at or above the target in "
                f"{percent(round(outcome.share_above_target, 3))} of years."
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
            [SURE],
            height=320,
        ),
        Table(
            "Recovery by year",
            ["Year", "Median adults", "95% of runs", "Have recovered", "Have gone extinct"],
            rows,
        ),
        *(
            [note(f"Monte Carlo 95% interval of the recovery time, in years: {time_interval(outcome)}.")]
            if forecast.years
            else []
        ),
    ]
