"""The fits to aged fish, and stage rates from ranges."""

import numpy as np

from rpa_app.findings.blocks import (
    BASELINE,
    EQUILIBRIUM,
    Axis,
    Block,
    Cell,
    Chart,
    Series,
    Table,
    note,
    warnings,
)
from rpa_app.findings.chart_parts import log_axis
from rpa_app.findings.formats import figures, number, span
from rpa_core.estimation.aged_fish import CatchCurve, GrowthFit
from rpa_core.estimation.stage_ranges import StageRanges
from rpa_core.support.arrays import Floats
from rpa_core.support.messages import numeral, say

_MOST_DOTS = 1_000


def growth_curve(ages: Floats, lengths: Floats, fit: GrowthFit) -> list[Block]:
    drawn = np.linspace(0, len(ages) - 1, min(len(ages), _MOST_DOTS)).astype(int)
    curve = fit.length_at(fit.band_ages)
    fitted = {
        say("L∞ (mm)"): fit.asymptotic_length_mm,
        say("k (per year)"): fit.growth_coefficient,
        say("t₀ (years)"): fit.t0,
        say("Length at age 0 (mm)"): fit.hatch_length_mm,
    }
    rows: list[list[Cell]] = [
        [name, number(estimate.value, 4), span(figures(end, 4) for end in (estimate.low, estimate.high))]
        for name, estimate in fitted.items()
    ]
    return [
        Chart(
            say("Growth curve"),
            say(
                "Von Bertalanffy, fitted to the {fish} fish that have both an age and a length, with the "
                "bootstrapped 95% band of mean length.",
                fish=numeral(fit.fish, ","),
            ),
            Axis(say("Age (years)")),
            Axis(say("Total length (mm)")),
            [
                Series(say("Fish"), ages[drawn], lengths[drawn], "points", BASELINE, width=0.5, opacity=0.5),
                Series(
                    say("95% band"),
                    fit.band_ages,
                    curve,
                    "band",
                    EQUILIBRIUM,
                    fit.band_low,
                    fit.band_high,
                    opacity=0.25,
                    legend=False,
                ),
                Series(say("Fit"), fit.band_ages, curve),
            ],
            height=320,
        ),
        Table(say("Growth parameters"), [say("Parameter"), say("Estimate"), say("95% interval")], rows),
        *warnings(fit.warnings),
    ]


def catch_curve(fit: CatchCurve) -> list[Block]:
    used = fit.used
    rows: list[list[Cell]] = [
        [say("m₀ (mortality at 1 mm)"), number(fit.m0, 4)],
        [say("Its standard error"), number(fit.se)],
        [say("Its CV"), number(fit.cv)],
    ]
    return [
        Chart(
            say("Catch curve"),
            say(
                "Weighted regression from age {first_age} on, with mortality falling as fish grow.",
                first_age=fit.first_age,
            ),
            Axis(say("Age (years)")),
            log_axis(say("Fish caught"), [*fit.counts.tolist(), *fit.fitted_counts[used].tolist()]),
            [
                Series(say("Not used"), fit.ages[~used], fit.counts[~used], "points", BASELINE, width=0.8),
                Series(say("Used"), fit.ages[used], fit.counts[used], "points", width=0.8),
                Series(say("Fit"), fit.ages[used], fit.fitted_counts[used]),
            ],
            height=320,
        ),
        Table(say("Mortality"), [say("Quantity"), say("Estimate")], rows),
        *warnings(fit.warnings),
        note(
            say(
                "As in the papers, this CV becomes the year-to-year variation, so a large sample makes "
                "for a steady model. Raise it if years differ more."
            )
        ),
    ]


def ranges(stages: StageRanges) -> list[Block]:
    rows: list[list[Cell]] = [
        [row.stage, row.rate, *(number(value) for value in (row.low, row.best, row.high))]
        for row in stages.rows
    ]
    return [
        Table(say("Stage rates"), [say("Stage"), say("Rate"), say("Low"), say("Best"), say("High")], rows),
        *warnings(stages.warnings),
    ]
