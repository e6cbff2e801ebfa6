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
from rpa_core.analyses.assumptions import assumed_keys
from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.growth import mean_growth
from rpa_core.analyses.habitat import habitat_need
from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.project import project_impact
from rpa_core.analyses.recovery import compare_strategies, recovery_forecast, threats_lifted
from rpa_core.analyses.several_populations import several_populations
from rpa_core.analyses.target import headcount
from rpa_core.analyses.uncertainty import middle_95, uncertain_inputs, uncertainty
from rpa_core.analyses.verdict import Judgement
from rpa_core.estimation.trend import fit_trend
from rpa_core.scenario.recovery import Counts
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.area import has_lengths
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
    return (
        {"lambda": rates.nominal(scenario).growth}
        | _fields(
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
        | {"project": _project(scenario) if scenario.harm.project.amount else None}
    )


def _project(scenario: Scenario) -> Fields:
    def figures(judged: Judgement) -> Fields:
        return {
            "killed": "before" if judged.before_spawning else "after",
            "risk_without": judged.without.extinction_risk,
            "risk_with": judged.with_project.extinction_risk,
            "share": judged.share,
            "limit": judged.limit,
            "lambda_with": judged.growth[1],
            "size_ratio": judged.size_ratio,
            "growth_ratio": judged.growth_ratio,
            "delay": judged.delay,
        }

    try:
        impact = project_impact(scenario)
    except NotAvailable:
        return dict.fromkeys(("allowable", "risk_without", "risk_with"))
    return {
        "allowable": impact.allowable,
        "turns_on": impact.turns_on,
        **figures(impact.gravest),
        "timings": [figures(each) | {"passes": each.fault is None} for each in impact.judgements],
    }


def _target(scenario: Scenario, adults: float, risk: float) -> Fields:
    return {"risk": risk, **vars(headcount(scenario, adults))}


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
            logistic_fit=lambda curve: (
                curve.logistic_fit
                and {"intercept": curve.logistic_fit.intercept, "slope": curve.logistic_fit.slope}
            ),
            targets=lambda curve: (
                curve.mvp and [_target(scenario, curve.mvp_at(risk), risk) for risk in (0.01, 0.05)]
            ),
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
        **_fields(rates.catastrophes, scenario, catastrophe_per_year=lambda found: found.yearly_chance),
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
        includes_young=lambda need: need.includes_young and has_lengths(scenario.model),
    )


def _recovery(scenario: Scenario) -> Fields:
    return (
        _fields(
            recovery_forecast,
            scenario,
            years=lambda forecast: forecast.years,
            years_interval=lambda forecast: forecast.outcome.years_interval,
            start=lambda forecast: forecast.start,
            target=lambda forecast: forecast.target,
            probability_by_year=lambda forecast: forecast.outcome.recovered,
            median_adults_by_year=lambda forecast: forecast.outcome.median,
            judged_from=lambda forecast: forecast.outcome.judged_from,
            established=lambda forecast: (
                1 - forecast.extinction_risk if forecast.outcome.judged_from else None
            ),
        )
        | _fields(
            threats_lifted,
            scenario,
            threats_lifted=lambda lifted: (
                lifted
                and {
                    "years": lifted.years_to_recovery,
                    "probability_by_year": lifted.recovered,
                    "median_adults_by_year": lifted.median,
                }
            ),
        )
        | _fields(
            compare_strategies,
            scenario,
            strategies=lambda found: [
                {"name": each.name, "years": outcome.years_to_recovery} for each, outcome in found
            ],
        )
    )


def _trend(counts: Counts) -> Fields | None:
    if not counts:
        return None
    trend = fit_trend(counts)
    names = "log_growth log_growth_se process_variance counting_variance growth interval last_size"
    return {name: getattr(trend, name) for name in names.split()}


def _uncertainty(scenario: Scenario) -> Fields:
    return _fields(
        uncertainty,
        scenario,
        probability=lambda found: found.probability,
        probability_range=lambda found: middle_95(found.risks),
        mvp_range=lambda found: middle_95(found.mvps),
        harm_range=lambda found: middle_95(found.harms),
        harm_is_safe=lambda found: found.chance_harm_is_safe,
        years_range=lambda found: middle_95(found.recovery_years),
        drivers=lambda found: [
            {"name": each.name, "share": each.risk or 0.0, "target_share": each.target or 0.0}
            for each in found.importance
        ],
    )


def _populations(scenario: Scenario) -> Fields:
    return _fields(
        several_populations,
        scenario,
        target=lambda found: found.target,
        any_lost=lambda found: found.any_lost,
        all_lost=lambda found: found.all_lost,
        each=lambda found: [
            {
                "name": each.population.name,
                "adults": each.population.adults,
                "lambda": each.growth,
                "trend": _trend(each.population.counts),
                "probability": each.outcome.extinction_risk,
                "years": each.outcome.years_to_recovery,
                "harm": each.harm,
            }
            for each in found.each
        ],
    )


def _as_the_inputs_ask(scenario: Scenario, parts: Collection[str]) -> Fields:
    fields = {"trend": _trend(scenario.counts)} if scenario.counts else {}
    if "risk" in parts and uncertain_inputs(scenario):
        fields["uncertainty"] = _uncertainty(scenario)
    if "risk" in parts and scenario.populations:
        fields["populations"] = _populations(scenario)
    return fields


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
        **_as_the_inputs_ask(scenario, parts),
        "method": scenario.method,
        "assumed": assumed_keys(scenario),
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
