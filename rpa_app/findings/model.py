"""The model: its graph, rates, matrix and stable structure."""

import numpy as np

from rpa_app.findings import reading
from rpa_app.findings import trend as counts
from rpa_app.findings.blocks import (
    FECUNDITY,
    SURVIVAL,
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
from rpa_app.findings.formats import (
    Number,
    decimals,
    figures,
    fixed,
    number,
    percent,
    percent_cell,
    signed,
)
from rpa_app.findings.phrases import own_trend, trend_text
from rpa_core.assessment import STEADY, Assessment
from rpa_core.inputs.allometry import allometric_mvp, growth_estimates
from rpa_core.inputs.assumptions import adults_in_words
from rpa_core.inputs.rate_changes import factors
from rpa_core.model.life_cycle import LifeCycle, VitalRate
from rpa_core.scenario.growth_settings import CALIBRATIONS
from rpa_core.support.messages import joined, say, say_count

LARGEST_DRAWN = 40  # classes in a graph or a printed matrix
_DISTRIBUTIONS = {
    "beta": say("beta"),
    "lognormal": say("lognormal"),
    "uniform": say("uniform"),
    "mortality": say("gamma mortality"),
    "normal-mortality": say("normal mortality"),
    "lognormal-median": say("lognormal, about its median"),
}


def about(assessment: Assessment) -> list[Block]:
    """Where the model comes from, what was assumed, and what the model check found."""
    scenario = assessment.scenario
    source = [note(say("Source: {citation}", citation=scenario.citation))] if scenario.citation else []
    assumed = [
        Text(say("Assumed: {sentence}", sentence=assumption.sentence), "note", assumption.key)
        for assumption in assessment.assumptions
        if not assumption.is_guess
    ]
    check = (
        [] if assessment.model_check else [note(say("The model check found nothing odd in the life cycle."))]
    )
    return [
        *reading.told(assessment),
        *map(note, scenario.notes),
        *source,
        *assumed,
        *cautions(assessment),
        *check,
    ]


def cautions(assessment: Assessment) -> list[Text]:
    implausible = assessment.implausible_growth
    return [
        *counts.cautions(assessment),
        *reading.cautions(assessment),
        *warnings(assessment.scenario.cautions),
        *(
            Text(assumption.sentence, "warning", assumption.key)
            for assumption in assessment.assumptions
            if assumption.is_guess
        ),
        *(Text(sentence, "warning", key) for key, sentence in assessment.overridden.items()),
        *(
            Text(sentence, "warning", in_advice="always" if sentence == implausible else "never")
            for sentence in assessment.model_check
        ),
        *warnings(assessment.rates_moved),
    ]


def _growth_table(assessment: Assessment) -> Table:
    inputs, growth, trend = assessment.inputs, assessment.growth, assessment.trend
    rows: list[list[Cell]] = [[say("Growth rate (λ)"), fixed(trend, 4)]]
    if abs(growth.growth_rate - trend) > STEADY:
        rows.append(
            [
                say("λ of the mean matrix, set so that projections give that growth"),
                fixed(growth.growth_rate, 4),
            ]
        )
    if min(abs(growth.long_run_growth - other) for other in (trend, growth.growth_rate)) > STEADY:
        rows.append(
            [
                say("Long-run growth over good and bad years, without catastrophes"),
                fixed(growth.long_run_growth),
            ]
        )
    if stated := inputs.risk.generation_time:
        rows.append(
            [say("Generation time in years, as stated; catastrophes and status use it"), number(stated)]
        )
        rows.append([say("The same from the model's own rates"), number(growth.generation_time)])
    else:
        rows.append([say("Generation time, years"), number(inputs.generation)])
    rows.append(
        [say("Damping ratio (how quickly waves in the structure fade)"), number(growth.damping_ratio)]
    )
    return Table(say("Growth"), [say("Quantity"), say("Value")], rows)


def _why_long_run_is_higher(assessment: Assessment) -> list[Text]:
    """It can only be so where the stated rates are medians."""
    growth = assessment.growth
    if growth.long_run_growth < growth.growth_rate + STEADY:
        return []
    return [
        note(
            say(
                "Under DFO's variation the stated survivals are medians, and good years add more than bad "
                "ones take. So long-run growth is above the λ of the matrix shown."
            )
        )
    ]


def _trend(assessment: Assessment) -> str:
    inputs, trend = assessment.inputs, trend_text(assessment.trend)
    if inputs.is_growth_assumed:
        return say("Its trend is not known; as a what-if, it is {trend}.", trend=trend)
    if inputs.trends_differ:
        return say("The rates here are those of the weakest population, which is {trend}.", trend=trend)
    if inputs.grows_to_its_room:
        return say("On these rates alone, a population is {trend}.", trend=trend)
    return say("The population is {trend}.", trend=own_trend(assessment))


def _calibration(assessment: Assessment) -> list[Text]:
    growth = assessment.inputs.growth
    if growth.rate is None:
        return []
    rate = figures(growth.rate, 4)
    sentence = (
        say(
            "First-year survival is solved for a growth rate of {rate}, by long-run growth with "
            "catastrophes.",
            rate=rate,
        )
        if growth.observed
        else say(
            'First-year survival is solved for a growth rate of {rate}, by the "{calibration}" calibration.',
            rate=rate,
            calibration=CALIBRATIONS[growth.calibration],
        )
    )
    return [note(joined([sentence, growth.note]))]


def summary(assessment: Assessment) -> list[Block]:
    cycle = assessment.current_rates
    classes = say_count(
        "The model has {count} class, with {adults} counted as adults.",
        "The model has {count} classes, with {adults} counted as adults.",
        len(assessment.growth.classes),
        adults=adults_in_words(cycle),
    )
    are_ages = assessment.inputs.model.kind == "age"
    return [
        lead(joined([classes, _trend(assessment)])),
        *([graph(cycle, are_ages)] if len(cycle.classes) <= LARGEST_DRAWN else []),
        _growth_table(assessment),
        *_why_long_run_is_higher(assessment),
        *_calibration(assessment),
    ]


def graph(cycle: LifeCycle, are_ages: bool = False) -> Chart:
    """Classes in a row. Births arc above them, and survival runs along or below."""
    size, turn = len(cycle.classes), np.linspace(0, np.pi, 25)
    series = []
    for name, part, side, colour in (
        (say("Births"), cycle.between_classes(cycle.births), 1, FECUNDITY),
        (say("Survival"), cycle.between_classes(cycle.survivals), -1, SURVIVAL),
    ):
        xs = []
        ys = []
        heads = dict[bool, list[tuple[float, float]]]()
        for row, column in np.argwhere(part).tolist():
            if row == column:
                x = row + size * 0.018 * np.sin(2 * turn)
                y = side * 0.17 * (1 - np.cos(2 * turn))
            else:
                rise = 0 if side < 0 and row == column + 1 else 0.25 + 0.75 * abs(row - column) / size
                x = column + (row - column) * (1 - np.cos(turn)) / 2
                y = side * rise * np.sin(turn)
            xs += [*x, np.nan]
            ys += [*y, np.nan]
            heads.setdefault(row > column, []).append((x[12], y[12]))
        series.append(Series(name, xs, ys, colour=colour, width=0.7))
        for forward, points in heads.items():
            at = np.array(points).T
            series.append(
                Series(
                    name,
                    at[0],
                    at[1],
                    "points",
                    colour,
                    legend=False,
                    symbol="triangle-right" if forward else "triangle-left",
                )
            )
    names = [str(age) for age in range(size)] if are_ages else list(cycle.classes)
    if are_ages and cycle.survivals[-1, -1]:
        names[-1] += "+"
    labels = names if are_ages or sum(map(len, names)) < 90 else [str(index + 1) for index in range(size)]
    short = max(map(len, labels)) <= 3
    series.append(
        Series(
            say("Classes"),
            np.arange(size),
            np.zeros(size),
            "points",
            "#9aa5ad",
            opacity=0.4,
            width=2.6 if size < 25 else 1.8,
            legend=False,
            labels=labels if short else (),
            label_side="middle center",
        )
    )
    if not short:
        under = np.full(size, min(np.nanmin(drawn.array("y"), initial=0) for drawn in series) - 0.2)
        series.append(
            Series(
                say("Classes"),
                np.arange(size),
                under,
                "points",
                opacity=0,
                legend=False,
                labels=labels,
                label_side="middle center",
            )
        )
    heights = np.concatenate([drawn.array("y") for drawn in series])
    return Chart(
        say("Life cycle"),
        say(
            "Each arrow is an entry of the matrix: survival from one census to the next, or births "
            "counted at the next."
        ),
        Axis(say("Class"), (-0.5, size - 0.5), hidden=True),
        Axis(say("Height"), (np.nanmin(heights) - 0.2, np.nanmax(heights) + 0.1), hidden=True),
        series,
        height=260,
    )


def _distribution(rate: VitalRate) -> str:
    if not rate.cv:
        return say("constant")
    return say("one for each year") if rate.yearly else _DISTRIBUTIONS[rate.distribution]


def rate_table(assessment: Assessment) -> list[Block]:
    given, cycle = assessment.inputs.cycle, assessment.current_rates
    product = factors(given, assessment.inputs.changes)
    rows: list[list[Cell]] = [
        [
            rate.label,
            Number(None, say("within births")) if as_given.folded else number(as_given.mean, 4),
            signed(percent(product[index] - 1)) if index in product else "",
            Number(rate.mean, joined(["×", figures(rate.mean, 4)]))
            if as_given.folded
            else number(rate.mean, 4),
            number(rate.cv, 2),
            _distribution(rate),
        ]
        for index, (as_given, rate) in enumerate(zip(given.rates, cycle.rates, strict=True))
    ]
    columns = [
        say("Vital rate"),
        say("As given"),
        say("Change"),
        say("Calibrated and changed"),
        say("CV"),
        say("Distribution"),
    ]
    return [
        Table(say("Vital rates"), columns, rows),
        note(
            say(
                "Fecundity is daughters per female. CV is the SD over the mean: of mortality, where that "
                "is what varies."
            )
        ),
    ]


def structure(assessment: Assessment) -> list[Block]:
    growth = assessment.growth
    worth = (
        [None] * len(growth.classes)
        if growth.reproductive_value is None
        else growth.reproductive_value.tolist()
    )
    rows: list[list[Cell]] = [
        [name, percent_cell(share, 4), number(value)]
        for name, share, value in zip(growth.classes, growth.stable_stage.tolist(), worth, strict=True)
    ]
    return [
        Table(
            say("Stable structure"),
            [say("Class"), say("Share of the population"), say("Reproductive value")],
            rows,
        ),
        note(
            say(
                "Reproductive value is an animal's share in future generations, relative to one of the "
                "first class."
            )
        ),
    ]


def matrix(assessment: Assessment) -> list[Block]:
    growth = assessment.growth
    if len(growth.classes) > LARGEST_DRAWN // 4:
        entries: list[list[Cell]] = [
            [growth.classes[column], growth.classes[row], number(growth.matrix[row, column], 4)]
            for column, row in np.argwhere(growth.matrix.T).tolist()
        ]
        return [
            Table(
                say("Mean matrix: its non-zero entries"),
                [say("This year"), say("Next year"), say("Entry")],
                entries,
            )
        ]
    rows: list[list[Cell]] = [
        [name, *(number(entry, 4) for entry in row)]
        for name, row in zip(growth.classes, growth.matrix.tolist(), strict=True)
    ]
    return [Table(say("Mean matrix"), [say("Next year ↓ This year →"), *growth.classes], rows)]


def growth_from_size(assessment: Assessment) -> list[Block]:
    species = assessment.inputs.species
    estimates = growth_estimates(species, assessment.inputs.generation_years)
    rows: list[list[Cell]] = [
        [say("Decline at the designation rate"), fixed(estimates.designation)],
        [say("Maximum growth (λmax)"), fixed(estimates.maximum)],
        [say("Their geometric mean with 1"), fixed(estimates.balanced)],
        [say("Allometric MVP, adults"), number(allometric_mvp(species), 2)],
    ]
    return [
        Text(
            say(
                "Balancing decline at the designation rate, stability and maximum growth gives λ = {growth}.",
                growth=decimals(estimates.balanced, 3),
            )
        ),
        Table(say("Growth rates for a species with little data"), [say("Quantity"), say("Value")], rows),
    ]
