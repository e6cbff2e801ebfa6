"""How long recovery takes: its median year, and its chance by the horizon."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rpa_app.findings import outlook
from rpa_app.findings.blocks import (
    BASELINE,
    CURRENT,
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
    findings,
    lead,
    note,
    nth_style,
    warnings,
)
from rpa_app.findings.chart_parts import chance_axis, log_axis, of_baseline, year_axis
from rpa_app.findings.formats import Number, adults_text, chance, chance_cell, count, exact, percent, span
from rpa_app.findings.phrases import premise, rebound_text, trend_text, under_each_answer, what_if_warning
from rpa_core.assessment import Assessment, Outcome, ThreatsLifted
from rpa_core.inputs.allometry import knows_max_growth
from rpa_core.support.arrays import Floats, Integers
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, say, upper_first


def _reaching(outcome: Outcome) -> str:
    """A clause: when it reaches the target, and how surely."""
    horizon, reached = outcome.years, chance(outcome.recovered[-1], outcome.runs)
    if outcome.median_year is None:
        return say(
            "the chance of reaching the target by year {horizon} is {chance}", horizon=horizon, chance=reached
        )
    return say(
        "the target is reached in year {year} in the median case, and the chance of reaching it by year "
        "{horizon} is {chance}",
        year=outcome.median_year,
        horizon=horizon,
        chance=reached,
    )


def _chance_at_target(outcomes: Sequence[Outcome]) -> str:
    """Of being at or over the target in the last year."""
    return under_each_answer([chance(outcome.above_target[-1], outcome.runs) for outcome in outcomes])


def headline(assessment: Assessment) -> str:
    outcomes, opening = assessment.outlook.outcomes, premise(assessment)
    first = outcomes[0]
    if first.target is None:
        if first.risk > 0.5:
            return say("{premise}, the population probably dies out: it never recovers.", premise=opening)
        return say("There is no target to recover to.")
    if first.median_year == 0:
        return say(
            "{premise}, the target is met today. The chance that it is still met in year {horizon} is "
            "{chance}.",
            premise=opening,
            horizon=first.years,
            chance=_chance_at_target(outcomes),
        )
    clauses = [_reaching(outcome) for outcome in outcomes]
    if len(set(clauses)) == 1:
        return say("{premise}, {clause}.", premise=opening, clause=clauses[0])
    return say(
        "{premise}, and no rebound, {without}. With a rebound, {with_one}.",
        premise=opening,
        without=clauses[0],
        with_one=clauses[1],
    )


def _threats_lifted(assessment: Assessment) -> ThreatsLifted | None:
    try:
        return assessment.threats_lifted
    except InputError:  # the target's section says why
        return None


def lifted_sentence(assessment: Assessment) -> str:
    """Recovery if threats were lifted. Empty where that is no better."""
    lifted = _threats_lifted(assessment)
    if lifted is None or lifted.outcome.median_year == 0:
        return ""
    inputs = assessment.inputs
    if lifted.rebounds and assessment.each_answer[-1].inputs.grows_to_its_room and not inputs.removals:
        return ""  # the figures with a rebound are these already
    if assessment.room.short_of_target and lifted.rebounds:
        return say("Lifting the threats would not be enough without more room.")
    pace = say("{trend} (the papers' rate for a species with little data)", trend=trend_text(lifted.growth))
    if lifted.rebounds:
        room = [projection.feedbacks.room for projection in lifted.outcome.projections]
        blanks = {"rate": percent(lifted.growth - 1), "adults": adults_text(sum(room))}
        pace = (
            say("growing by up to {rate} a year into room for {adults}", **blanks)
            if math.isfinite(assessment.room.total)
            else say(
                "growing by up to {rate} a year into room assumed for twice the target", rate=blanks["rate"]
            )
        )
    return say("With threats lifted, and {pace}, {clause}.", pace=pace, clause=_reaching(lifted.outcome))


def told(assessment: Assessment) -> Iterator[Text]:
    outcomes = assessment.outlook.outcomes
    yield lead(headline(assessment))
    first = outcomes[0]
    if any(outcome.only_touches for outcome in outcomes):
        yield finding(
            say(
                "Reaching it is not staying there: the chance of being at the target in year {horizon} is "
                "{chance}.",
                horizon=first.years,
                chance=_chance_at_target(outcomes),
            )
        )
    if first.years_to_recovery:
        years = [outcome.years_to_recovery for outcome in outcomes]
        sure = [say("past the horizon") if year is None else say("year {year}", year=year) for year in years]
        yield detail(say("The year by which it is 95% sure is {year}.", year=under_each_answer(sure)))
    yield from findings(lifted_sentence(assessment))


def years_shown(outcomes: Sequence[Outcome], until: int = 0) -> int:
    """A little past the slowest recovery. Unchecked growth after that would dwarf what matters."""
    horizon = max(outcome.years for outcome in outcomes)
    times = [outcome.years_to_recovery or horizon for outcome in outcomes]
    return min(horizon, max(until, 10, 5 * math.ceil(max(times) * 1.3 / 5)))


def _level_guide(outcome: Outcome, years: int, adults: float, label: str, colour: str) -> Guide:
    """Labelled at the end where the runs are furthest from it."""
    ends = np.maximum(outcome.median[[0, min(years, outcome.years)]], 1e-9)
    first, last = np.abs(np.log(ends / max(adults, 1e-9)))
    return Guide("y", adults, label, colour, on_left=bool(first > last))


def trajectory_frame(
    outcomes: Sequence[Outcome], until: int = 0, drawn: Sequence[Floats] = ()
) -> tuple[Integers, Axis, Axis, list[Guide]]:
    """The years, axes and guides for the first outcome, with room for the others' starts and targets.

    The axis of adults holds the lines that are `drawn`, or else the first outcome's bands.
    """
    first, shown = outcomes[0], years_shown(outcomes, until)
    spread = np.concatenate([line[: shown + 1] for line in drawn or first.percentiles])
    marks = [size for outcome in outcomes for size in (outcome.target, outcome.start) if size] or [1]
    top = min(max(spread.max(), *marks, first.threshold), max(marks) * 300)
    foot = max(min(spread.min(), *marks), min(first.threshold or 1, *marks) / 5)
    # A total says nothing of a target that is for each population.
    has_target = first.target and first.goal == "any"
    guides = [_level_guide(first, shown, first.target or 0, say("Target"), TARGET)] if has_target else []
    if first.threshold > foot / 5:
        foot = min(foot, first.threshold)
        guides.append(_level_guide(first, shown, first.threshold, say("Threshold"), MARK))
    return np.arange(first.years + 1), year_axis(shown), log_axis(say("Adults"), [foot, top], 1.6), guides


def fan(
    outcomes: Sequence[Outcome], before: Outcome | None = None, until: int = 0, samples: int = 3
) -> tuple[Axis, Axis, list[Series], list[Guide]]:
    """A fan chart's parts: bands of the first outcome's runs, and the median of any with a rebound."""
    outcome = outcomes[0]
    years, x, y, guides = trajectory_frame([outcome, before or outcome], until)
    low, quarter, median, upper, high = outcome.percentiles
    series = [
        Series(say("95% of runs"), years, median, "band", CURRENT, low, high, opacity=0.15),
        Series(
            say("Half of runs"), years, median, "band", CURRENT, quarter, upper, opacity=0.2, legend=False
        ),
    ]
    if samples:
        paths = np.pad(outcome.sample_paths[:samples], ((0, 0), (0, 1)), constant_values=np.nan)
        gaps = np.tile(np.append(years, np.nan), len(paths))
        series.append(
            Series(
                say("Single runs"), gaps, paths.ravel(), colour=CURRENT, width=0.35, opacity=0.7, legend=False
            )
        )
    if before:
        series.append(
            Series(
                say("Baseline"), np.arange(len(before.median)), before.median, colour=BASELINE, opacity=0.7
            )
        )
    series.append(
        Series(say("Median") if len(outcomes) == 1 else say("No rebound"), years, median, colour=CURRENT)
    )
    series += [
        Series(say("Rebound"), years, other.median, colour=REBOUND, dash="dash") for other in outcomes[1:]
    ]
    return x, y, series, guides


def after_extinction(outcome: Outcome) -> str:
    """A caption's warning, where extinct runs are drawn growing again."""
    if (
        outcome.extinction_risk < 0.05
        or outcome.percentiles[-2, -1] <= outcome.threshold
        or len(outcome.projections) > 1
    ):
        return ""
    return say("A run that has fallen to the threshold counts as extinct, even if it is drawn rising again.")


def _baseline_outcome(assessment: Assessment, baseline: Assessment | None) -> Outcome | None:
    before = of_baseline(lambda assessed: assessed.outlook.outcome, assessment, baseline)
    return None if before is assessment.outlook.outcome else before


def _chart_by_population(assessment: Assessment) -> Chart:
    """For the goal of keeping every population, where each has the target to reach."""
    if assessment.inputs.are_named:
        outcomes = [named.outcome for named in assessment.populations]
        names = [named.population.name for named in assessment.populations]
    else:
        outcomes, names = [assessment.alone(0).outlook.outcome], [say("Each population")]
    weakest = min(outcomes, key=lambda outcome: outcome.median.min())
    years, x, y, guides = trajectory_frame(
        [replace(weakest, goal="any"), *outcomes], weakest.years, [outcome.median for outcome in outcomes]
    )
    series = [
        Series(name, years, outcome.median, **nth_style(place))
        for place, (name, outcome) in enumerate(zip(names, outcomes, strict=True))
    ]
    caption = [
        say("The median adults of each population."),
        say("These suppose no rebound.") if assessment.outlook.if_it_rebounds else "",
    ]
    return Chart(say("Recovery trajectories"), joined(caption), x, y, series, guides)


def chart(assessment: Assessment, baseline: Assessment | None = None, with_lifted: bool = True) -> Chart:
    if assessment.inputs.goal == "each":
        return _chart_by_population(assessment)
    outcomes, lifted = assessment.outlook.outcomes, _threats_lifted(assessment) if with_lifted else None
    first = outcomes[0]
    until = 0 if all(projection.is_linear for projection in first.projections) else first.years // 2
    x, y, series, guides = fan(outcomes, _baseline_outcome(assessment, baseline), until)
    caption = [
        say(
            "{premise}. The bands hold half and 95% of runs; thin lines are single runs.",
            premise=premise(assessment),
        ),
        after_extinction(first),
    ]
    if first.median_year:
        guides.append(Guide("x", first.median_year, say("Year {year}", year=first.median_year)))
        caption.append(say("Half of the runs have touched the target by the year marked."))
    if lifted and y.range:
        median = lifted.outcome.median
        caption.append(say("The blue line is the median if threats were lifted."))
        y = replace(y, range=(y.range[0], max(y.range[1], min(median.max(), y.range[1] * 30) * 1.3)))
        series.append(
            Series(say("Threats lifted"), np.arange(len(median)), median, colour=EQUILIBRIUM, dash="dashdot")
        )
    title = say("What-if trajectories") if assessment.inputs.is_what_if else say("Recovery trajectories")
    return Chart(title, joined(caption), x, y, series, guides)


def time_interval(outcome: Outcome) -> str:
    if outcome.years_interval[0] is None:
        return "–"
    past = say("over {limit}", limit=outcome.years)
    return span(past if end is None else exact(end) for end in outcome.years_interval)


def _chance_chart(assessment: Assessment, before: Outcome | None, shown: int) -> Chart:
    outlook, lifted = assessment.outlook, _threats_lifted(assessment)
    years = np.arange(outlook.outcome.years + 1)
    series = []
    if before:
        series.append(
            Series(
                say("Baseline"),
                np.arange(len(before.recovered)),
                before.recovered,
                colour=BASELINE,
                opacity=0.7,
            )
        )
    name = upper_first(rebound_text(False)) if outlook.if_it_rebounds else say("At current rates")
    series.append(Series(name, years, outlook.outcome.recovered, colour=CURRENT))
    if other := outlook.if_it_rebounds:
        series.append(
            Series(upper_first(rebound_text(True)), years, other.recovered, colour=REBOUND, dash="dash")
        )
    if lifted and not assessment.room.short_of_target:
        series.append(
            Series(say("Threats lifted"), years, lifted.outcome.recovered, colour=EQUILIBRIUM, dash="dashdot")
        )
    return Chart(
        say("Probability of recovery"),
        say(
            "The share of runs that have reached the target by each year, without falling to the threshold "
            "first."
        ),
        year_axis(shown),
        chance_axis(say("Probability of recovery")),
        series,
        [Guide("y", 0.5, say("Half"))],
        height=320,
    )


def summary(assessment: Assessment, baseline: Assessment | None = None) -> list[Block]:
    inputs, outcome, before = (
        assessment.inputs,
        assessment.outlook.outcome,
        _baseline_outcome(assessment, baseline),
    )
    blocks: list[Block] = [
        *told(assessment),
        *([Text(outlook.headline(assessment))] if outcome.judged_from else []),
        *map(Text, filter(None, [outlook.short_of_room(assessment)])),
        *what_if_warning(assessment),
        *warnings([assessment.implausible_growth]),
        *outlook.cautions(assessment),
        chart(assessment, baseline),
    ]
    if outcome.target is None:
        return blocks
    if assessment.trend < 1 and not (inputs.density.max_growth or knows_max_growth(inputs.species)):
        sentence = say(
            "Recovery with threats lifted needs the maximum growth rate, or the weight at maturity."
        )
        blocks.append(Text(sentence, "note", "species.max_growth"))
    shown = years_shown([outcome, before or outcome])
    rows: list[list[Cell]] = [
        [
            Number(year, exact(year)),
            Number(outcome.median[year], count(outcome.median[year])),
            span(map(count, outcome.percentiles[[0, -1], year])),
            chance_cell(outcome.recovered[year], outcome.runs),
            chance_cell(outcome.failed[year], outcome.runs),
        ]
        for year in sorted({round(shown * fifth / 5) for fifth in range(1, 6)} - {0})
    ]
    title = (
        say("Recovery by year, without a rebound")
        if assessment.outlook.if_it_rebounds
        else say("Recovery by year")
    )
    columns = [
        say("Year"),
        say("Median adults"),
        say("95% of runs"),
        say("Have been at the target"),
        say("Have gone extinct"),
    ]
    blocks += [_chance_chart(assessment, before, shown), Table(title, columns, rows)]
    if outcome.years_to_recovery:
        blocks.append(
            note(say("The simulation's 95% error in the year of 95%: {years}.", years=time_interval(outcome)))
        )
    return blocks
