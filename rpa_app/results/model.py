"""The model: its graph, rates, matrix and stable structure."""

import numpy as np

from rpa_app.results.blocks import (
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
from rpa_app.results.formats import (
    Number,
    decimals,
    figures,
    fixed,
    number,
    percent,
    percent_cell,
    plural,
    signed,
)
from rpa_app.results.phrases import own_trend, trend_text
from rpa_core.analyses.assumptions import Assumption, adults_in_words, assumptions, rates_moved
from rpa_core.analyses.growth import mean_growth
from rpa_core.analyses.harm import STEADY
from rpa_core.analyses.model_check import check_model
from rpa_core.model.generation_time import generation_time
from rpa_core.model.life_cycle import LifeCycle, VitalRate
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.allometry import allometric_mvp, growth_estimates
from rpa_core.simulation.changes import factors

_LARGEST_DRAWN = 40  # classes in a graph or a printed matrix
_DISTRIBUTIONS = {
    "mortality": "gamma mortality",
    "normal-mortality": "normal mortality",
    "lognormal-median": "lognormal, about its median",
}


def about(scenario: Scenario) -> list[Block]:
    """Where the model comes from, what was assumed, and what the model check found."""
    source = [note(f"Source: {scenario.citation}")] if scenario.citation else []
    assumed = [
        Text(f"Assumed: {each.sentence}", "note", each.key)
        for each in assumptions(scenario)
        if not is_guess(each)
    ]
    check = [] if check_model(scenario) else [note("The model check found nothing odd in the life cycle.")]
    return [*map(note, scenario.notes), *source, *assumed, *cautions(scenario), *check]


def is_guess(assumption: Assumption) -> bool:
    """A guess at what the user's own input means, which they can put right."""
    return assumption.key.startswith("model.") or assumption.key == "harm.killed"


def cautions(scenario: Scenario) -> list[Text]:
    guesses = [Text(each.sentence, "warning", each.key) for each in assumptions(scenario) if is_guess(each)]
    return [
        *warnings(scenario.cautions),
        *guesses,
        *warnings([*check_model(scenario), *rates_moved(scenario)]),
    ]


def summary(scenario: Scenario) -> list[Block]:
    growth = mean_growth(scenario)
    cycle = rates.current(scenario)
    nominal = rates.nominal(scenario).growth
    rows: list[list[Cell]] = [["Growth rate (λ)", fixed(nominal, 4)]]
    if abs(growth.growth_rate - nominal) > STEADY:
        rows.append(
            [
                "λ of the matrix in a middling year, set so that the projections give that growth",
                fixed(growth.growth_rate, 4),
            ]
        )
    if min(abs(growth.long_run_growth - each) for each in (nominal, growth.growth_rate)) > STEADY:
        rows.append(
            ["Long-run growth over good and bad years, without catastrophes", fixed(growth.long_run_growth)]
        )
    if stated := scenario.risk.generation_time:
        rows.append(["Generation time in years, as stated; catastrophes and status use it", number(stated)])
        rows.append(["The same from the model's own rates", number(growth.generation_time)])
    else:
        rows.append(["Generation time, years", number(generation_time(rates.as_given(scenario)))])
    rows.append(["Damping ratio (how quickly waves in the structure fade)", number(growth.damping_ratio)])
    if rates.is_growth_assumed(scenario):
        trend = f"Its trend is not known; as a what-if, it is {trend_text(nominal)}."
    else:
        trend = f"The population is {own_trend(scenario)}."
    blocks: list[Block] = [
        lead(
            f"The model has {plural(len(growth.classes), 'class', 'classes')}, with {adults_in_words(cycle)} "
            f"counted as adults. {trend}"
        ),
        *([graph(cycle)] if len(cycle.classes) <= _LARGEST_DRAWN else []),
        Table("Growth", ["Quantity", "Value"], rows),
    ]
    if (stated := rates.stated_growth(scenario)) is not None:
        baseline = rates.baseline_growth(scenario)
        meaning = (
            "long-run growth with catastrophes"
            if baseline.observed
            else f'the "{baseline.calibration}" calibration'
        )
        blocks.append(
            note(
                f"First-year survival is solved for a growth rate of {figures(stated, 4)}, by {meaning}. "
                f"{baseline.source}"
            )
        )
    return blocks


def graph(cycle: LifeCycle) -> Chart:
    """Classes in a row. Births arc above them, and survival runs along or below."""
    size, turn = len(cycle.classes), np.linspace(0, np.pi, 25)
    series = []
    for name, part, side, colour in (
        ("Births", cycle.between_classes(cycle.births), 1, FECUNDITY),
        ("Survival", cycle.between_classes(cycle.survivals), -1, SURVIVAL),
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
    names = [name.removeprefix("Age ") for name in cycle.classes]
    labels = names if sum(map(len, names)) < 90 else [str(index + 1) for index in range(size)]
    short = max(map(len, labels)) <= 3
    series.append(
        Series(
            "Classes",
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
        under = np.full(size, min(np.nanmin(each.array("y"), initial=0) for each in series) - 0.2)
        series.append(
            Series(
                "Classes",
                np.arange(size),
                under,
                "points",
                opacity=0,
                legend=False,
                labels=labels,
                label_side="middle center",
            )
        )
    heights = np.concatenate([each.array("y") for each in series])
    return Chart(
        "Life cycle",
        "Each arrow is an entry of the matrix: survival from one census to the next, or births counted at "
        "the next.",
        Axis("Class", (-0.5, size - 0.5), hidden=True),
        Axis("Height", (np.nanmin(heights) - 0.2, np.nanmax(heights) + 0.1), hidden=True),
        series,
        height=260,
    )


def _distribution(rate: VitalRate) -> str:
    if not rate.cv:
        return "constant"
    return "one for each year" if rate.yearly else _DISTRIBUTIONS.get(rate.distribution, rate.distribution)


def rate_table(scenario: Scenario) -> list[Block]:
    given, cycle = rates.as_given(scenario), rates.current(scenario)
    product = factors(given, scenario.changes)
    rows: list[list[Cell]] = [
        [
            rate.label,
            Number(None, "within births") if own.folded else number(own.mean, 4),
            signed(percent(product[index] - 1)) if index in product else "",
            Number(rate.mean, f"× {figures(rate.mean, 4)}") if own.folded else number(rate.mean, 4),
            number(rate.cv, 2),
            _distribution(rate),
        ]
        for index, (own, rate) in enumerate(zip(given.rates, cycle.rates, strict=True))
    ]
    columns = ["Vital rate", "As given", "Your change", "Calibrated and changed", "CV", "Distribution"]
    return [
        Table("Vital rates", columns, rows),
        note(
            "Fecundity is daughters per female. CV is the SD over the mean: of mortality, where that is "
            "what varies."
        ),
    ]


def structure(scenario: Scenario) -> list[Block]:
    growth = mean_growth(scenario)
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
        Table("Stable structure", ["Class", "Share of the population", "Reproductive value"], rows),
        note(
            "Reproductive value is an animal's share in future generations, relative to one of the first "
            "class."
        ),
    ]


def matrix(scenario: Scenario) -> list[Block]:
    growth = mean_growth(scenario)
    if len(growth.classes) > _LARGEST_DRAWN // 4:
        entries: list[list[Cell]] = [
            [growth.classes[column], growth.classes[row], number(growth.matrix[row, column], 4)]
            for column, row in np.argwhere(growth.matrix.T).tolist()
        ]
        return [Table("Mean matrix: its non-zero entries", ["This year", "Next year", "Entry"], entries)]
    rows: list[list[Cell]] = [
        [name, *(number(entry, 4) for entry in row)]
        for name, row in zip(growth.classes, growth.matrix.tolist(), strict=True)
    ]
    return [Table("Mean matrix", ["Next year ↓ This year →", *growth.classes], rows)]


def growth_from_size(scenario: Scenario) -> list[Block]:
    found = growth_estimates(scenario.species, rates.generation_years(scenario))
    rows: list[list[Cell]] = [
        ["Decline at the designation rate", fixed(found.designation)],
        ["Maximum growth (λmax)", fixed(found.maximum)],
        ["Their geometric mean with 1", fixed(found.balanced)],
        ["Allometric MVP, adults", number(allometric_mvp(scenario.species), 2)],
    ]
    return [
        Text(
            "Balancing decline at the designation rate, stability and maximum growth gives "
            f"λ = {decimals(found.balanced, 3)}."
        ),
        Table("Growth rates for a species with little data", ["Quantity", "Value"], rows),
    ]
