"""Which assumptions drive the MVP."""

import numpy as np

from rpa_app.findings.blocks import (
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
from rpa_app.findings.chart_parts import log_axis
from rpa_app.findings.formats import (
    adults_cell,
    adults_text,
    count,
    exact,
    number,
    percent,
    percent_cell,
    years_text,
)
from rpa_app.findings.phrases import conditions
from rpa_app.findings.risk import interval_text
from rpa_core.assessment import SPREADS, Assessment
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import joined, listed, lower_first, say


def drivers(assessment: Assessment) -> list[Block]:
    ranked = assessment.drivers
    centre = assessment.curve.mvp or 1.0
    axis = log_axis(
        say("MVP (adults)"), [centre, *(mvp for driver in ranked for _, mvp in driver.alternatives)], 1
    )
    least, most = axis.range or (centre, centre)
    margin = max((most / least) ** 0.35, 1.5)
    bars: dict[bool, list[tuple[float, float, str]]] = {False: [], True: []}
    for place, driver in enumerate(ranked):
        sizes = [
            (mvp or most * margin**0.3, name if mvp else say("{name}: no MVP", name=name))
            for name, mvp in driver.alternatives
        ]
        for raises in bars:
            side = [(size, name) for size, name in sizes if (size >= centre) == raises]
            # Two alternatives on the same side share the row.
            for rank, (size, name) in enumerate(side):
                bars[raises].append((size, place + 0.42 * (rank - (len(side) - 1) / 2), name))
    series = []
    for raises, side_bars in bars.items():
        sizes_x, places, names = zip(*side_bars, strict=True) if side_bars else ((), (), ())
        name, colour = (say("Raises the MVP"), OTHER) if raises else (say("Lowers the MVP"), SURVIVAL)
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
        for driver in ranked
        for name, mvp in driver.alternatives
    ]
    ends = [
        say("{mvp} at {value}", mvp=count(mvp), value=name) if mvp else say("no MVP at {value}", value=name)
        for name, mvp in ranked[0].alternatives
    ]
    return [
        lead(
            say(
                "Of the changes tried, {driver} moves the MVP of {mvp} most: {ends}.",
                driver=lower_first(ranked[0].name),
                mvp=count(assessment.curve.rounded_mvp or centre),
                ends=listed(ends),
            )
        ),
        Chart(
            say("What drives the MVP"),
            say(
                "Each assumption is moved in turn, with the others held. The order depends on how far "
                "each is moved."
            ),
            Axis(axis.title, (least / margin, most * margin), log=True),
            Axis("", categories=[driver.name for driver in ranked]),
            series,
            [Guide("x", centre, "")],
        ),
        Table(
            say("MVP under other assumptions"),
            [say("Assumption"), say("Set to"), say("MVP"), say("Times the present MVP")],
            rows,
        ),
        *_annual_note(assessment),
    ]


def _annual_note(assessment: Assessment) -> list[Block]:
    if assessment.inputs.calibration != "annual" or assessment.inputs.density.in_target:
        return []
    return [
        note(
            say(
                'Under the "annual" calibration, more variation also adds hidden growth to the "stable" '
                'population, so it can lower the MVP. The "long-run" calibration removes that.'
            )
        )
    ]


def mvp_map(assessment: Assessment) -> list[Block]:
    risk, slow = assessment.inputs.risk, assessment.size_matters
    chances = sorted({*((0.05, 0.15) if slow else (0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3)), risk.catastrophe})
    thresholds = sorted({*((2.0, 50.0) if slow else (2.0, 10.0, 25.0, 50.0, 100.0, 200.0)), risk.threshold})
    by_settings = {
        (target.risk.threshold, target.risk.catastrophe): target
        for target in assessment.targets(thresholds, chances, [risk.years])
    }
    cells = [[by_settings[threshold, share] for share in chances] for threshold in thresholds]
    values = [[target.mvp for target in row] for row in cells]
    labels = [[count(target.rounded) if target.rounded else say("none") for target in row] for row in cells]
    row = thresholds.index(risk.threshold)
    column = chances.index(risk.catastrophe)
    labels[row][column] = joined(["▶", labels[row][column]])
    names = [percent(share, 4) for share in chances]
    return [
        Chart(
            say("MVP by catastrophe chance and threshold"),
            say(
                "Adults needed over {years}. Darker is more; the arrow marks the present scenario.",
                years=years_text(risk.years),
            ),
            Axis(say("Catastrophe chance per generation"), categories=names),
            Axis(
                say("Extinction threshold (adults)"),
                categories=[exact(threshold) for threshold in thresholds],
            ),
            grid=Grid(say("MVP"), values, labels),
        ),
        Table(
            say("MVP by threshold and chance"),
            [say("Threshold"), *names],
            [
                [number(threshold, 10), *(adults_cell(target.mvp, rounded=target.rounded) for target in row)]
                for threshold, row in zip(thresholds, cells, strict=True)
            ],
        ),
    ]


def targets(assessment: Assessment) -> list[Block]:
    risk, stages = assessment.inputs.risk, assessment.inputs.cycle.life_stages()
    horizons = sorted({years for years in (100, 180) if years <= assessment.longest_horizon} | {risk.years})
    trials = assessment.targets(
        sorted({2.0, 50.0, risk.threshold}), sorted({0.1, 0.15, risk.catastrophe}), horizons
    )
    others = {
        name: classes for name, classes in stages.items() if tuple(classes) != assessment.inputs.cycle.adults
    }
    stable = assessment.stationary_rates
    per_adult = stable.by_class(stable.per_adult())
    try:
        hectares = assessment.habitat_need(1.0).mapv_ha
    except NotAvailable:  # the Habitat page asks for what is missing
        hectares = None
    rows: list[list[Cell]] = [
        [
            number(target.risk.threshold, 10),
            percent_cell(target.risk.catastrophe),
            number(target.risk.years, 4),
            adults_cell(target.mvp, rounded=target.rounded),
            interval_text(target.interval),
            *(
                adults_cell(target.mvp * per_adult[classes].sum()) if target.mvp else "–"
                for classes in others.values()
            ),
            number(target.mvp * hectares if target.mvp and hectares else None, 2),
        ]
        for target in trials
    ]
    columns = [
        say("Threshold"),
        say("Catastrophe chance"),
        say("Years"),
        say("MVP (adults)"),
        say("Simulation error (95%)"),
        *others,
        say("MAPV (ha)"),
    ]
    return [Table(say("MVP and MAPV by threshold, catastrophe chance and horizon"), columns, rows)]


def variability(assessment: Assessment) -> list[Block]:
    trials = assessment.by_variability
    name = lower_first(assessment.inputs.cycle.label(assessment.inputs.swept))
    mvps = [target.mvp or np.nan for target in trials]
    low, high = zip(*(target.interval or (np.nan, np.nan) for target in trials), strict=True)
    half, whole = (trials[SPREADS.index(share)].rounded for share in (0.5, 1.0))
    rows: list[list[Cell]] = [
        [
            percent_cell(share, 3),
            adults_cell(target.mvp, rounded=target.rounded),
            interval_text(target.interval),
        ]
        for share, target in zip(SPREADS, trials, strict=True)
    ]
    return [
        *(
            [
                lead(
                    say(
                        "Halving the SD of {rates} takes the MVP from {before} to {after}.",
                        rates=name,
                        before=count(whole),
                        after=adults_text(half),
                    )
                )
            ]
            if half and whole
            else []
        ),
        *_annual_note(assessment),
        Chart(
            say("MVP against the variability of {rates}", rates=name),
            say(
                "For the risk of {conditions}. Whiskers are the simulation's 95% error.",
                conditions=conditions(assessment),
            ),
            Axis(say("SD, as a share of its present value"), (-0.05, 1.55), percent=True),
            log_axis(say("MVP (adults)"), [*low, *high]),
            [
                Series(say("MVP"), SPREADS, mvps, legend=False),
                Series(say("MVP"), SPREADS, mvps, "points", EQUILIBRIUM, low, high, legend=False),
            ],
            [Guide("x", 1, say("Present"))],
        ),
        Table(say("MVP by variability"), [say("SD"), say("MVP"), say("Simulation error (95%)")], rows),
    ]
