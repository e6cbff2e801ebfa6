"""Recovery in the logistic model of the 2008 paper."""

import math

import numpy as np

from rpa_app.findings.blocks import (
    MARK,
    TARGET,
    Axis,
    Block,
    Cell,
    Chart,
    Guide,
    Series,
    Table,
    lead,
)
from rpa_app.findings.chart_parts import year_axis
from rpa_app.findings.formats import (
    Number,
    decimals,
    fixed,
)
from rpa_app.findings.options import NO_ACTION, option_style
from rpa_app.findings.phrases import what_if_warning
from rpa_core.assessment import Assessment
from rpa_core.support.messages import say


def summary(assessment: Assessment) -> list[Block]:
    projections = assessment.logistic
    first = projections[0].low
    names = [NO_ACTION, *(projection.strategy.name for projection in projections[1:])]
    times = (path.years for projection in projections for path in (projection.low, projection.high))
    finite = list(filter(math.isfinite, times))
    years = np.linspace(
        0, min(max([20, *finite]) * 1.1, 300) if finite else assessment.inputs.risk.years, 121
    )
    series = []
    for index, (name, projection) in enumerate(zip(names, projections, strict=True)):
        colour, low = option_style(index)["colour"], say("{name}, low response", name=name)
        series += [
            Series(name, years, projection.high.adults(years), colour=colour),
            Series(low, years, projection.low.adults(years), colour=colour, dash="dot", legend=False),
        ]

    def time(value: float) -> Number:
        return Number(value, decimals(value, 0) if math.isfinite(value) else say("never"))

    rows: list[list[Cell]] = [
        [
            name,
            fixed(projection.low.growth_rate),
            fixed(projection.high.growth_rate),
            time(projection.low.years),
            time(projection.high.years),
        ]
        for name, projection in zip(names, projections, strict=True)
    ]
    name, best = min(
        zip(names, projections, strict=True), key=lambda pair: (pair[1].low.years, pair[1].high.years)
    )
    return [
        lead(
            say(
                'In the logistic model, "{name}" is quickest: {high} years at the high response; '
                "at the low one, {low}.",
                name=name,
                high=time(best.high.years).text,
                low=time(best.low.years).text,
            )
            if finite
            else say("In the logistic model, no option leads to recovery.")
        ),
        *what_if_warning(assessment),
        Chart(
            say("Logistic recovery"),
            say(
                "Solid lines take every elasticity at its high bound, and dotted lines at its low bound. "
                "There is no yearly variation and no catastrophe."
            ),
            year_axis(years[-1]),
            Axis(say("Adults"), (0, max(first.capacity, first.start) * 1.08)),
            series,
            [
                Guide("y", first.target, say("Target"), TARGET),
                Guide("y", first.capacity, say("Capacity"), MARK),
            ],
            height=480,
        ),
        Table(
            say("Logistic recovery times"),
            [
                say("Option"),
                say("λ, low response"),
                say("λ, high response"),
                say("Years, low response"),
                say("Years, high response"),
            ],
            rows,
        ),
    ]
