"""How long recovery takes at current rates."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rpa_app.results import outlook
from rpa_app.results.blocks import (
    BASELINE,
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
    Text,
    lead,
    note,
    warnings,
)
from rpa_app.results.chart_parts import chance_axis, log_axis, of_baseline, year_axis
from rpa_app.results.formats import Number, chance, chance_cell, count, percent, plural, span
from rpa_app.results.phrases import (
    is_or_would_be,
    is_what_if,
    premise,
    start_text,
    target_text,
    trend_text,
    what_if_warning,
)
from rpa_core.analyses.model_check import implausible_growth
from rpa_core.analyses.recovery import lacks_room, recovery_forecast, room_for, threats_lifted
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.allometry import growth_estimates, knows_max_growth
from rpa_core.simulation.outcome import RECOVERED, Outcome
from rpa_core.simulation.rebound import fastest_growth, rebounds
from rpa_core.support.arrays import Integers
from rpa_core.support.errors import InputError

SURE = Guide("y", RECOVERED, "95%")


def headline(scenario: Scenario) -> str:
    forecast = recovery_forecast(scenario)
    horizon = plural(scenario.risk.years, "year")
    opening = premise(scenario)
    will = "would" if is_what_if(scenario) else "will"
    if forecast.target is None:
        if forecast.extinction_risk > 0.5:
            return f"{opening}, the population {will} probably die out: it never recovers."
        return "There is no target to recover to."
    target, outcome = target_text(scenario), forecast.outcome
    if forecast.years is None:
        reached = chance(outcome.recovered[-1], outcome.projection.runs)
        return (
            f"{opening}, the chance of reaching the target of {target} within {horizon} "
            f"{is_or_would_be(scenario)} {reached}, short of the 95% that counts as recovery."
        )
    if forecast.years == 0:
        staying = chance(outcome.above_target[-1], outcome.projection.runs)
        return (
            f"{opening}, the population {is_or_would_be(scenario)} already at its target of {target}. Its "
            f"chance of being there in {horizon} {is_or_would_be(scenario)} {staying}."
        )
    reaching = (
        f"{opening}, the population {will} reach its target of {target} within "
        f"{plural(forecast.years, 'year')}, with 95% probability."
    )
    return (
        f"{reaching} It {will} probably die out afterwards." if forecast.extinction_risk > 0.5 else reaching
    )


def lifted_sentence(scenario: Scenario) -> str:
    """Recovery if threats were lifted. Empty where that is no better."""
    lifted = _lifted(scenario)
    if lifted is None or lifted.years_to_recovery == 0:
        return ""
    room = populations.capacity(scenario)
    if room and lacks_room(scenario):
        return f"If threats were lifted, it would level off near {count(room)} adults, short of the target."
    if rebounds(scenario):
        pace = (
            f"rebounding at up to {percent(fastest_growth(scenario) - 1)} a year toward "
            f"{count(room_for(scenario)) if populations.capacity(scenario) else 'the target'}"
        )
    else:
        balanced = growth_estimates(scenario.species, rates.generation_years(scenario)).balanced
        pace = f"{trend_text(balanced)} (the papers' rate for a species with little data)"
    who = "stocked animals" if populations.is_reintroduction(scenario) else f"{start_text(scenario)} adults"
    opening = f"If threats were lifted, with the {who} {pace},"
    if lifted.years_to_recovery is None:
        reached = chance(lifted.recovered[-1], lifted.projection.runs)
        return (
            f"{opening} the chance of recovery within {plural(scenario.risk.years, 'year')} would be "
            f"{reached}."
        )
    return f"{opening} recovery would take {plural(lifted.years_to_recovery, 'year')}."


def _lifted(scenario: Scenario) -> Outcome | None:
    try:
        return threats_lifted(scenario)
    except InputError:  # the target's section says why
        return None


def years_shown(outcomes: Sequence[Outcome], until: int = 0) -> int:
    """A little past the slowest recovery. Unchecked growth after that would dwarf what matters."""
    horizon = max(outcome.projection.years for outcome in outcomes)
    times = [outcome.years_to_recovery or horizon for outcome in outcomes]
    return min(horizon, max(until, 10, 5 * math.ceil(max(times) * 1.3 / 5)))


def _level(outcome: Outcome, years: int, adults: float, label: str, colour: str) -> Guide:
    """Labelled at the end where the runs are furthest from it."""
    first, last = np.abs(
        np.log(
            np.maximum(outcome.median[[0, min(years, outcome.projection.years)]], 1e-9) / max(adults, 1e-9)
        )
    )
    return Guide("y", adults, label, colour, on_left=bool(first > last))


def trajectory_frame(outcomes: Sequence[Outcome], until: int = 0) -> tuple[Integers, Axis, Axis, list[Guide]]:
    """The years, axes and guides for the first outcome, with room for the others' starts and targets."""
    first, shown = outcomes[0], years_shown(outcomes, until)
    spread = first.percentiles[:, : shown + 1]
    marks = [
        size for outcome in outcomes for size in (outcome.target, outcome.projection.starting_adults) if size
    ] or [1]
    top = min(max(spread.max(), *marks, first.threshold), max(marks) * 300)
    foot = max(min(spread.min(), *marks), min(first.threshold or 1, *marks) / 5)
    guides = [_level(first, shown, first.target, "Target", TARGET)] if first.target else []
    if first.threshold > foot / 5:
        foot = min(foot, first.threshold)
        guides.append(_level(first, shown, first.threshold, "Threshold", MARK))
    return (
        np.arange(first.projection.years + 1),
        year_axis(shown),
        log_axis("Adults", [foot, top], 1.6),
        guides,
    )


def fan(
    outcome: Outcome, before: Outcome | None = None, until: int = 0, samples: int = 3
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


def after_extinction(outcome: Outcome) -> str:
    """For a caption, where the chart shows growth that no figure counts."""
    if outcome.extinction_risk < 0.05 or outcome.percentiles[-2, -1] <= outcome.threshold:
        return ""
    return " A run that has fallen to the threshold counts as extinct, even if it is drawn rising again."


def _before(scenario: Scenario, baseline: Scenario | None) -> Outcome | None:
    before = of_baseline(recovery_forecast, scenario, baseline)
    return before.outcome if before and before.outcome is not recovery_forecast(scenario).outcome else None


def chart(scenario: Scenario, baseline: Scenario | None = None) -> Chart:
    outcome, lifted = recovery_forecast(scenario).outcome, _lifted(scenario)
    until = 0 if outcome.projection.is_linear else outcome.projection.years // 2
    x, y, series, guides = fan(outcome, _before(scenario, baseline), until)
    caption = f"{premise(scenario)}. The bands hold half and 95% of runs; thin lines are single runs."
    caption += after_extinction(outcome)
    if lifted and y.range:
        caption += " The blue line is the median if threats were lifted."
        if rebounds(scenario) and not populations.capacity(scenario):
            caption += " It is taken to level off near the target, since no capacity is known."
        y = replace(y, range=(y.range[0], max(y.range[1], min(lifted.median.max(), y.range[1] * 30) * 1.3)))
        series.append(
            Series(
                "Threats lifted",
                np.arange(len(lifted.median)),
                lifted.median,
                colour=EQUILIBRIUM,
                dash="dashdot",
            )
        )
    return Chart(
        "What-if trajectories" if is_what_if(scenario) else "Recovery trajectories",
        caption,
        x,
        y,
        series,
        guides,
    )


def time_interval(outcome: Outcome) -> str:
    if outcome.years_interval[0] is None:
        return "–"
    return span(
        f"over {outcome.projection.years}" if end is None else str(end) for end in outcome.years_interval
    )


def summary(scenario: Scenario, baseline: Scenario | None = None) -> list[Block]:
    forecast = recovery_forecast(scenario)
    before = _before(scenario, baseline)
    outcome, horizon = forecast.outcome, scenario.risk.years
    lifted = _lifted(scenario)
    blocks: list[Block] = [
        lead(headline(scenario)),
        *([Text(outlook.headline(scenario))] if outcome.judged_from else []),
        *map(Text, filter(None, [lifted_sentence(scenario)])),
        *what_if_warning(scenario),
        *warnings([*filter(None, [implausible_growth(scenario)]), *forecast.warnings]),
        *outlook.timing_warning(scenario),
        chart(scenario, baseline),
    ]
    if forecast.target is None:
        return blocks
    if rates.nominal(scenario).growth < 1 and not (rebounds(scenario) or knows_max_growth(scenario.species)):
        sentence = "Recovery with threats lifted needs the maximum growth rate, or the weight at maturity."
        blocks.append(Text(sentence, "note", "species.max_growth"))
    if scenario.habitat.limit or populations.capacity(scenario):
        blocks.append(
            Text(
                "In the long run it is at or above the target in "
                f"{percent(round(outcome.share_above_target, 3))} of years."
            )
        )
    elif populations.habitat_available(scenario):
        blocks.append(note("These trajectories are not limited by the habitat available."))
    series = (
        [Series("Baseline", np.arange(len(before.recovered)), before.recovered, colour=BASELINE, opacity=0.7)]
        if before
        else []
    )
    series.append(
        Series(
            "At current rates",
            np.arange(horizon + 1),
            outcome.recovered,
            colour=CURRENT,
            legend=bool(before or lifted),
        )
    )
    if lifted and not lacks_room(scenario):
        series.append(
            Series(
                "Threats lifted", np.arange(horizon + 1), lifted.recovered, colour=EQUILIBRIUM, dash="dashdot"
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
            "The share of runs that have reached the target by each year, without falling to the threshold "
            "first.",
            year_axis(shown),
            chance_axis("Probability of recovery"),
            series,
            [SURE],
            height=320,
        ),
        Table(
            "Recovery by year",
            ["Year", "Median adults", "95% of runs", "Have been at the target", "Have gone extinct"],
            rows,
        ),
        *(
            [note(f"The simulation's 95% error in the recovery time, in years: {time_interval(outcome)}.")]
            if forecast.years
            else []
        ),
    ]
