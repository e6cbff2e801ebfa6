"""The JSON of `rpa assess` and `rpa reproduce`. Its keys are a public interface: add, but never rename."""

import json
import math
from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from rpa_app.published import Comparison
from rpa_app.results.assessment import Analysis
from rpa_app.results.blocks import Block, Table
from rpa_core import __version__
from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.growth import mean_growth
from rpa_core.analyses.habitat import habitat_need
from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.recovery import compare_strategies, recovery_forecast
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.calibration import long_run_growth
from rpa_core.support.errors import NotAvailable

Fields = dict[str, Any]


def _plain(value: Any) -> Any:
    """Lists and plain numbers, with null for what is undefined or infinite."""
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def dumps(value: Any) -> str:
    return json.dumps(_plain(value), indent=1, allow_nan=False)


def _fields(
    analysis: Callable[[Scenario], Any], scenario: Scenario, **getters: Callable[[Any], Any]
) -> Fields:
    """The same keys whether or not the analysis can be had."""
    try:
        result = analysis(scenario)
    except NotAvailable:
        return dict.fromkeys(getters)
    return {key: get(result) for key, get in getters.items()}


def _growth(scenario: Scenario) -> Fields:
    found = mean_growth(scenario)
    names = (
        "classes matrix stable_stage reproductive_value element_elasticities elasticities damping_ratio "
        "generation_time"
    )
    return {"lambda": found.growth_rate, **{name: getattr(found, name) for name in names.split()}}


def _harm(scenario: Scenario) -> Fields:
    names = (
        "advice",
        "analytic",
        "direct",
        "stochastic_mean",
        "stochastic_bound",
        "momentum",
        "adult_momentum",
    )
    return {"lambda": rates.nominal(scenario).growth} | _fields(
        allowable_harm,
        scenario,
        groups=lambda harms: [
            {
                "name": harm.name,
                "elasticity": harm.elasticity.deterministic,
                "elasticity_interval": harm.elasticity.interval,
            }
            | {name: getattr(harm, name) for name in names}
            for harm in harms
        ],
    )


def _risk(scenario: Scenario) -> Fields:
    def points(curve: Any) -> list[Fields]:
        columns = curve.adults, curve.probabilities(curve.adults), *curve.band
        return [
            dict(zip(("adults", "probability", "low", "high"), row, strict=True))
            for row in zip(*columns, strict=True)
        ]

    return {
        **_fields(
            extinction_curve,
            scenario,
            mvp=lambda curve: curve.mvp,
            mvp_interval=lambda curve: curve.mvp_interval,
            power_fit=lambda curve: curve.power_fit and {"a": curve.power_fit.a, "b": curve.power_fit.b},
            logistic_fit=lambda curve: curve.logistic_fit and vars(curve.logistic_fit),
            curve=points,
            long_run_growth=lambda curve: curve.long_run_growth,
        ),
        **_fields(
            recovery_forecast,
            scenario,
            start=lambda forecast: forecast.start,
            probability=lambda forecast: forecast.extinction_risk,
            probability_interval=lambda forecast: forecast.outcome.extinction_interval,
            probability_by_year=lambda forecast: forecast.outcome.extinct,
        ),
        **_fields(populations.catastrophes, scenario, catastrophe_per_year=lambda found: found.yearly_chance),
        "current_long_run_growth": long_run_growth(rates.current(scenario), scenario.simulation.seed),
    }


def _habitat(scenario: Scenario) -> Fields:
    return _fields(
        habitat_need,
        scenario,
        mapv_ha=lambda need: need.mapv_ha,
        adults=lambda need: need.adults,
        classes=lambda _: scenario.model.names,
        animals_by_class=lambda need: need.animals,
        hectares_by_class=lambda need: need.hectares,
    )


def _recovery(scenario: Scenario) -> Fields:
    return _fields(
        recovery_forecast,
        scenario,
        years=lambda forecast: forecast.years,
        years_interval=lambda forecast: forecast.outcome.years_interval,
        start=lambda forecast: forecast.start,
        target=lambda forecast: forecast.target,
        probability_by_year=lambda forecast: forecast.outcome.recovered,
        median_adults_by_year=lambda forecast: forecast.outcome.median,
    ) | _fields(
        compare_strategies,
        scenario,
        strategies=lambda found: [
            {"name": each.name, "years": outcome.years_to_recovery} for each, outcome in found
        ],
    )


_PARTS = {"growth": _growth, "harm": _harm, "risk": _risk, "habitat": _habitat, "recovery": _recovery}


def assessment(
    scenario: Scenario,
    parts: Collection[str],
    done: Sequence[tuple[Analysis, list[Block]]],
    warnings: Sequence[str],
) -> Fields:
    tables = {
        analysis.key: [
            {"title": block.title, "columns": block.columns, "rows": block.values()}
            for block in blocks
            if isinstance(block, Table)
        ]
        for analysis, blocks in done
        if blocks
    }
    return {
        "name": scenario.name,
        "version": __version__,
        "seed": scenario.simulation.seed,
        "replicates": scenario.simulation.replicates,
        **{part: build(scenario) for part, build in _PARTS.items() if part in parts},
        "tables": tables,
        "notes": scenario.notes,
        "warnings": warnings,
    }


def comparisons(rows: Sequence[Comparison]) -> Fields:
    names = (
        "key",
        "paper",
        "source",
        "result",
        "published",
        "computed",
        "within",
        "within_share",
        "agrees",
        "verdict",
        "reason",
    )
    return {"version": __version__, "rows": [{name: getattr(row, name) for name in names} for row in rows]}
