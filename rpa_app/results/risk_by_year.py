"""Extinction risk against time."""

import numpy as np

from rpa_app.results.blocks import (
    CURRENT,
    EQUILIBRIUM,
    OTHER,
    Axis,
    Block,
    Cell,
    Chart,
    Guide,
    Series,
    Table,
    lead,
)
from rpa_app.results.chart_parts import year_axis
from rpa_app.results.formats import chance, chance_cell, count, decimals, plural
from rpa_app.results.phrases import held_at, start_text
from rpa_core.analyses.extinction import extinction_curve, risk_over_time
from rpa_core.analyses.recovery import recovery_forecast
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.outcome import wilson_interval
from rpa_core.support.errors import NotAvailable


def over_time(scenario: Scenario) -> list[Block]:
    forecast, start = recovery_forecast(scenario), start_text(scenario)
    outcomes = {f"{start} adults, at current rates": (forecast.outcome, CURRENT)}
    try:
        if forecast.start:
            outcomes[f"{start} adults, at {held_at(scenario)}"] = (
                risk_over_time(scenario, forecast.start),
                OTHER,
            )
        if mvp := extinction_curve(scenario).mvp:
            outcomes[
                f"The MVP of {count(extinction_curve(scenario).rounded_mvp or mvp)}, at {held_at(scenario)}"
            ] = risk_over_time(scenario, mvp), EQUILIBRIUM
    except NotAvailable:  # there is no equilibrium, which the summary explains
        pass
    horizon, series = scenario.risk.years, []
    years = np.arange(horizon + 1)
    for name, (outcome, colour) in outcomes.items():
        low, high = wilson_interval(outcome.extinct, outcome.projection.runs)
        series += [
            Series(name, years, outcome.extinct, "band", colour, low, high, opacity=0.2, legend=False),
            Series(name, years, outcome.extinct, colour=colour),
        ]
    marks = sorted({year for year in (10, 20, 50, 100, horizon) if year <= horizon})
    rows: list[list[Cell]] = [
        [name, *(chance_cell(outcome.extinct[year], outcome.projection.runs) for year in marks)]
        for name, (outcome, _) in outcomes.items()
    ]
    top = max(0.12, *(outcome.extinction_risk * 1.08 for outcome, _ in outcomes.values()))
    runs, growth = forecast.outcome.projection.runs, decimals(rates.nominal(scenario).growth, 3)
    at = "under density dependence" if scenario.realism.capacity else f"at current rates (λ = {growth})"
    return [
        lead(
            f"From {start} adults {at}, the risk of extinction within {plural(horizon, 'year')} is "
            f"{chance(forecast.extinction_risk, runs)}."
        ),
        Chart(
            "Extinction risk against time",
            f"The share of runs that have fallen to {plural(scenario.risk.threshold, 'adult')} by each year.",
            year_axis(horizon),
            Axis("Risk of extinction", (-0.01 * top, top), percent=True),
            series,
            [Guide("y", 0.1, "10%")],
        ),
        Table("Extinction risk by year", ["Population", *(f"By year {year}" for year in marks)], rows),
    ]
