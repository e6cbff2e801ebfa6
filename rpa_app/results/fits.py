"""The fits to aged fish, and stage rates from ranges."""

import numpy as np

from rpa_app.results.blocks import (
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
from rpa_app.results.chart_parts import log_axis
from rpa_app.results.formats import figures, number, span
from rpa_core.estimation.aged_fish import CatchCurve, GrowthFit
from rpa_core.estimation.stage_ranges import StageRanges
from rpa_core.support.arrays import Floats

_MOST_DOTS = 1_000


def growth_curve(ages: Floats, lengths: Floats, fit: GrowthFit) -> list[Block]:
    some = np.linspace(0, len(ages) - 1, min(len(ages), _MOST_DOTS)).astype(int)
    curve = fit.length_at(fit.band_ages)
    fitted = {
        "L∞ (mm)": fit.asymptotic_length_mm,
        "k (per year)": fit.growth_coefficient,
        "t₀ (years)": fit.t0,
        "Length at age 0 (mm)": fit.hatch_length_mm,
    }
    rows: list[list[Cell]] = [
        [name, number(each.value, 4), span(figures(end, 4) for end in (each.low, each.high))]
        for name, each in fitted.items()
    ]
    return [
        Chart(
            "Growth curve",
            f"Von Bertalanffy, fitted to the {fit.fish:,} fish that have both an age and a length, with "
            "the bootstrapped 95% band of mean length.",
            Axis("Age (years)"),
            Axis("Total length (mm)"),
            [
                Series("Fish", ages[some], lengths[some], "points", BASELINE, width=0.5, opacity=0.5),
                Series(
                    "95% band",
                    fit.band_ages,
                    curve,
                    "band",
                    EQUILIBRIUM,
                    fit.band_low,
                    fit.band_high,
                    opacity=0.25,
                    legend=False,
                ),
                Series("Fit", fit.band_ages, curve),
            ],
            height=320,
        ),
        Table("Growth parameters", ["Parameter", "Estimate", "95% interval"], rows),
        *warnings(fit.warnings),
    ]


def catch_curve(fit: CatchCurve) -> list[Block]:
    used = fit.used
    rows: list[list[Cell]] = [
        ["m₀ (mortality at 1 mm)", number(fit.m0, 4)],
        ["Its standard error", number(fit.se)],
        ["Its CV", number(fit.cv)],
    ]
    return [
        Chart(
            "Catch curve",
            f"Weighted regression from age {fit.first_age} on, with mortality falling as fish grow.",
            Axis("Age (years)"),
            log_axis("Fish caught", [*fit.counts.tolist(), *fit.fitted_counts[used].tolist()]),
            [
                Series("Not used", fit.ages[~used], fit.counts[~used], "points", BASELINE, width=0.8),
                Series("Used", fit.ages[used], fit.counts[used], "points", width=0.8),
                Series("Fit", fit.ages[used], fit.fitted_counts[used]),
            ],
            height=320,
        ),
        Table("Mortality", ["Quantity", "Estimate"], rows),
        *warnings(fit.warnings),
        note(
            "As in the papers, this CV becomes the year-to-year variation, so a large sample makes for a "
            "steady model. Raise it if years differ more."
        ),
    ]


def ranges(found: StageRanges) -> list[Block]:
    rows: list[list[Cell]] = [
        [row.stage, row.rate, *(number(value) for value in (row.low, row.best, row.high))]
        for row in found.rows
    ]
    return [Table("Stage rates", ["Stage", "Rate", "Low", "Best", "High"], rows), *warnings(found.warnings)]
