"""Which assumptions drive the MVP."""

import numpy as np

from rpa_app.results.blocks import (
    EQUILIBRIUM,
    OTHER,
    SURVIVAL,
    Axis,
    Block,
    Cell,
    Chart,
    Grid,
    Guide,
    Series,
    Table,
    lead,
    note,
)
from rpa_app.results.chart_parts import log_axis
from rpa_app.results.formats import (
    adults_cell,
    count,
    exact,
    number,
    percent,
    percent_cell,
    plural,
)
from rpa_app.results.phrases import conditions
from rpa_app.results.risk import interval_text
from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.habitat import habitat_need
from rpa_core.analyses.target_sweeps import (
    SPREADS,
    longest_horizon,
    mvp_by_variability,
    mvp_drivers,
    swept_rates,
    target_table,
)
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.populations import size_matters
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import lower_first


def drivers(scenario: Scenario) -> list[Block]:
    found = mvp_drivers(scenario)
    centre = extinction_curve(scenario).mvp or 1.0
    axis = log_axis("MVP (adults)", [centre, *(mvp for driver in found for _, mvp in driver.alternatives)], 1)
    least, most = axis.range or (centre, centre)
    room = max((most / least) ** 0.35, 1.5)
    bars: dict[bool, list[tuple[float, float, str]]] = {False: [], True: []}
    for place, driver in enumerate(found):
        sizes = [
            (mvp or most * room**0.3, name if mvp else f"{name}: no MVP") for name, mvp in driver.alternatives
        ]
        for raises in bars:
            side = [(size, name) for size, name in sizes if (size >= centre) == raises]
            # Two alternatives on the same side share the row.
            for rank, (size, name) in enumerate(side):
                bars[raises].append((size, place + 0.42 * (rank - (len(side) - 1) / 2), name))
    series = []
    for raises, side_bars in bars.items():
        sizes_x, places, names = zip(*side_bars, strict=True) if side_bars else ((), (), ())
        name, colour = ("Raises the MVP", OTHER) if raises else ("Lowers the MVP", SURVIVAL)
        series += [
            Series(name, sizes_x, places, "bars", colour, low=[centre] * len(places), width=0.6),
            Series(
                name,
                sizes_x,
                places,
                "points",
                opacity=0,
                legend=False,
                labels=names,
                label_side="middle right" if raises else "middle left",
            ),
        ]
    rows: list[list[Cell]] = [
        [driver.name, name, adults_cell(mvp), number(mvp / centre if mvp else None, 2)]
        for driver in found
        for name, mvp in driver.alternatives
    ]
    ends = [f"{count(mvp) if mvp else 'no MVP'} at {name}" for name, mvp in found[0].alternatives]
    return [
        lead(
            f"Of the changes tried, {found[0].name.lower()} moves the MVP of "
            f"{count(extinction_curve(scenario).rounded_mvp or centre)} most: {' and '.join(ends)}."
        ),
        Chart(
            "What drives the MVP",
            "Each assumption is moved in turn, with the others held. The order depends on how far each is "
            "moved.",
            Axis(axis.title, (least / room, most * room), log=True),
            Axis("", categories=[driver.name for driver in found]),
            series,
            [Guide("x", centre, "")],
        ),
        Table("MVP under other assumptions", ["Assumption", "Set to", "MVP", "Times the present MVP"], rows),
        *_annual_note(scenario),
    ]


def _annual_note(scenario: Scenario) -> list[Block]:
    if scenario.growth.calibration != "annual":
        return []
    return [
        note(
            'Under the "annual" calibration, more variation also adds hidden growth to the "stable" '
            'population, so it can lower the MVP. The "long-run" calibration removes that.'
        )
    ]


def mvp_map(scenario: Scenario) -> list[Block]:
    risk, slow = scenario.risk, size_matters(scenario)
    chances = sorted({*((0.05, 0.15) if slow else (0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3)), risk.catastrophe})
    thresholds = sorted({*((2.0, 50.0) if slow else (2.0, 10.0, 25.0, 50.0, 100.0, 200.0)), risk.threshold})
    found = {
        (each.scenario.risk.threshold, each.scenario.risk.catastrophe): each
        for each in target_table(scenario, thresholds, chances, [risk.years])
    }
    cells = [[found[threshold, share] for share in chances] for threshold in thresholds]
    values = [[each.mvp for each in row] for row in cells]
    labels = [[count(each.rounded) if each.rounded else "none" for each in row] for row in cells]
    row = thresholds.index(risk.threshold)
    column = chances.index(risk.catastrophe)
    labels[row][column] = f"▶ {labels[row][column]}"
    names = [percent(share, 4) for share in chances]
    return [
        Chart(
            "MVP by catastrophe chance and threshold",
            f"Adults needed over {plural(risk.years, 'year')}. Darker is more; the arrow marks the present "
            "scenario.",
            Axis("Catastrophe chance per generation", categories=names),
            Axis("Extinction threshold (adults)", categories=[exact(threshold) for threshold in thresholds]),
            grid=Grid("MVP", values, labels),
        ),
        Table(
            "MVP by threshold and chance",
            ["Threshold", *names],
            [
                [number(threshold, 10), *(adults_cell(each.mvp, rounded=each.rounded) for each in row)]
                for threshold, row in zip(thresholds, cells, strict=True)
            ],
        ),
    ]


def targets(scenario: Scenario) -> list[Block]:
    risk, stages = scenario.risk, rates.as_given(scenario).life_stages()
    horizons = sorted({years for years in (100, 180) if years <= longest_horizon(scenario)} | {risk.years})
    found = target_table(
        scenario, sorted({2.0, 50.0, risk.threshold}), sorted({0.1, 0.15, risk.catastrophe}), horizons
    )
    others = {name: classes for name, classes in stages.items() if name != "Adults"}
    stable = rates.stationary(scenario)
    per_adult = stable.by_class(stable.per_adult())
    try:
        hectares = habitat_need(scenario, 1.0).mapv_ha
    except NotAvailable:  # the Habitat page asks for what is missing
        hectares = None
    rows: list[list[Cell]] = [
        [
            number(each.scenario.risk.threshold, 10),
            percent_cell(each.scenario.risk.catastrophe),
            number(each.scenario.risk.years, 4),
            adults_cell(each.mvp, rounded=each.rounded),
            interval_text(each.interval),
            *(
                adults_cell(each.mvp * per_adult[classes].sum()) if each.mvp else "–"
                for classes in others.values()
            ),
            number(each.mvp * hectares if each.mvp and hectares else None, 2),
        ]
        for each in found
    ]
    columns = [
        "Threshold",
        "Catastrophe chance",
        "Years",
        "MVP (adults)",
        "Simulation error (95%)",
        *others,
        "MAPV (ha)",
    ]
    return [Table("MVP and MAPV by threshold, catastrophe chance and horizon", columns, rows)]


def variability(scenario: Scenario) -> list[Block]:
    found = mvp_by_variability(scenario)
    name = lower_first(rates.as_given(scenario).label(swept_rates(scenario)))
    mvps = [each.mvp or np.nan for each in found]
    low, high = zip(*(each.interval or (np.nan, np.nan) for each in found), strict=True)
    half, whole = (found[SPREADS.index(share)].rounded for share in (0.5, 1.0))
    rows: list[list[Cell]] = [
        [percent_cell(share, 3), adults_cell(each.mvp, rounded=each.rounded), interval_text(each.interval)]
        for share, each in zip(SPREADS, found, strict=True)
    ]
    return [
        *(
            [lead(f"Halving the SD of {name} takes the MVP from {count(whole)} to {count(half)} adults.")]
            if half and whole
            else []
        ),
        *_annual_note(scenario),
        Chart(
            f"MVP against the variability of {name}",
            f"For the risk of {conditions(scenario)}. Whiskers are the simulation's 95% error.",
            Axis("SD, as a share of its present value", (-0.05, 1.55), percent=True),
            log_axis("MVP (adults)", [*low, *high]),
            [
                Series("MVP", SPREADS, mvps, legend=False),
                Series("MVP", SPREADS, mvps, "points", EQUILIBRIUM, low, high, legend=False),
            ],
            [Guide("x", 1, "Present")],
        ),
        Table("MVP by variability", ["SD", "MVP", "Simulation error (95%)"], rows),
    ]
