"""The JSON of `rpa assess` and `rpa reproduce`. Its keys are a public interface: add, but never rename."""

import json
import math
from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from rpa_app.findings import reading
from rpa_app.findings.blocks import Block, Table
from rpa_app.findings.contents import Analysis
from rpa_app.published import Comparison
from rpa_core import __version__
from rpa_core.assessment import Assessment, Timing, middle_95
from rpa_core.estimation.trend import fit_trend
from rpa_core.scenario.recovery_settings import Counts
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.messages import joined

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


def _fields(section: Callable[[], Any], **getters: Callable[[Any], Any]) -> Fields:
    """The same keys whether or not the section can be had."""
    try:
        result = section()
        return {key: get(result) for key, get in getters.items()}
    except NotAvailable:
        return dict.fromkeys(getters)


def _attributes(result: object, names: str) -> Fields:
    return {name: getattr(result, name) for name in names.split()}


def _growth(assessment: Assessment) -> Fields:
    names = "classes matrix stable_stage reproductive_value element_elasticities elasticities damping_ratio"
    return {
        "lambda": assessment.growth.growth_rate,
        **_attributes(assessment.growth, f"{names} generation_time"),
    }


def _harm(assessment: Assessment) -> Fields:
    names = "advice analytic direct stochastic_mean stochastic_bound momentum adult_momentum"
    return {
        "lambda": assessment.trend,
        **_fields(
            assessment.allowable_harm,
            groups=lambda harms: [
                {
                    "name": harm.name,
                    "elasticity": harm.elasticity.deterministic,
                    "elasticity_interval": harm.elasticity.interval,
                    **_attributes(harm, names),
                }
                for harm in harms
            ],
        ),
        **_fields(
            lambda: assessment.bearable,
            bearable=lambda most: _attributes(most, "yearly_share adults_a_year adults_once"),
        ),
        "project": _project(assessment) if assessment.inputs.harm.project.amount else None,
    }


def _project(assessment: Assessment) -> Fields:
    animals = assessment.inputs.harm.project.animals

    def figures(timing: Timing) -> Fields:
        effect = timing.by_answer[0].effect
        return {
            "killed": "before" if timing.before_spawning else "after",
            "risk_without": timing.risks[0],
            "risk_with": timing.risks[1],
            "share": effect.take.shares[animals],
            "limit": effect.limit,
            "lambda_with": effect.growth[1],
            **_attributes(timing, "size_ratio growth_ratio delay"),
        }

    try:
        impact = assessment.project
    except NotAvailable:
        return dict.fromkeys(("allowable", "negligible", "risk_without", "risk_with"))
    return {
        **_attributes(impact, "allowable negligible turns_on"),
        **figures(impact.gravest),
        "timings": [figures(timing) | {"passes": timing.passes} for timing in impact.timings],
    }


def _todays_curve(assessment: Assessment) -> list[Fields] | None:
    sizes, start = assessment.risk_by_size, assessment.outlook.start
    if sizes is None:
        return None
    first = max(assessment.inputs.risk.threshold, 1)
    adults = np.unique([*np.geomspace(first, 8 * max(start, assessment.target or 0, first), 60), start])
    risks = np.where(adults == start, assessment.outlook.extinction_risk, sizes.probabilities(adults))
    return [
        {"adults": size, "probability": risk}
        for size, risk in zip(adults, risks, strict=True)
        if np.isfinite(risk)
    ]


def _risk(assessment: Assessment) -> Fields:
    def points(curve: Any) -> list[Fields]:
        columns = curve.adults, curve.probabilities(curve.adults), *curve.band
        return [
            dict(zip(("adults", "probability", "low", "high"), row, strict=True))
            for row in zip(*columns, strict=True)
        ]

    def risk_if(rebounds: bool) -> float | None:
        """Today's risk, whatever the user said of the rebound. None where it cannot be modelled."""
        try:
            return assessment.answering(rebounds).outlook.extinction_risk
        except InputError:
            return None

    return {
        **_fields(
            lambda: assessment.curve,
            mvp=lambda curve: curve.mvp,
            mvp_interval=lambda curve: curve.mvp_interval,
            power_fit=lambda curve: curve.power_fit and _attributes(curve.power_fit, "a b"),
            logistic_fit=lambda curve: (
                curve.logistic_fit and _attributes(curve.logistic_fit, "intercept slope")
            ),
            targets=lambda curve: (
                curve.mvp
                and [
                    {"risk": risk, **vars(assessment.headcount(curve.mvp_at(risk)))} for risk in (0.01, 0.05)
                ]
            ),
            curve=points,
            long_run_growth=lambda curve: curve.long_run_growth,
        ),
        **_fields(
            lambda: assessment.outlook,
            start=lambda outlook: outlook.start,
            probability=lambda outlook: outlook.extinction_risk,
            probability_interval=lambda outlook: outlook.outcome.extinction_interval,
            probability_by_year=lambda outlook: outlook.outcome.extinct,
            with_rebound=lambda _: risk_if(True),
            without_rebound=lambda _: risk_if(False),
            today_curve=lambda _: _todays_curve(assessment),
        ),
        **_fields(
            lambda: assessment.catastrophes,
            catastrophe_per_year=lambda catastrophes: catastrophes.yearly_chance,
        ),
        "current_long_run_growth": assessment.long_run_growth,
    }


def _habitat(assessment: Assessment) -> Fields:
    model = assessment.inputs.model
    return _fields(
        assessment.habitat_need,
        mapv_ha=lambda need: need.mapv_ha,
        adults=lambda need: need.adults,
        classes=lambda _: model.names,
        animals_by_class=lambda need: need.animals,
        hectares_by_class=lambda need: need.hectares,
        includes_young=lambda need: need.includes_young and model.has_lengths,
    )


def _recovery(assessment: Assessment) -> Fields:
    return {
        **_fields(
            lambda: assessment.outlook.outcome,
            years=lambda outcome: outcome.years_to_recovery,
            median_year=lambda outcome: outcome.median_year,
            years_interval=lambda outcome: outcome.years_interval,
            start=lambda outcome: outcome.start,
            target=lambda outcome: outcome.target,
            probability_by_year=lambda outcome: outcome.recovered,
            median_adults_by_year=lambda outcome: outcome.median,
            judged_from=lambda outcome: outcome.judged_from,
            established=lambda outcome: 1 - outcome.extinction_risk if outcome.judged_from else None,
        ),
        **_fields(
            lambda: assessment.threats_lifted,
            threats_lifted=lambda lifted: (
                lifted
                and {
                    "years": lifted.outcome.years_to_recovery,
                    "median_year": lifted.outcome.median_year,
                    "probability_by_year": lifted.outcome.recovered,
                    "median_adults_by_year": lifted.outcome.median,
                }
            ),
        ),
        **_fields(
            lambda: assessment.options,
            strategies=lambda compared: [
                {
                    "name": option.strategy.name if option.strategy else "Status quo",
                    "years": first.years_to_recovery,
                    "median_year": first.median_year,
                    "probability": first.risk,
                }
                for option in compared
                for first in option.outcomes[:1]
            ],
        ),
    }


def _trend(counts: Counts) -> Fields | None:
    names = "log_growth log_growth_se process_variance counting_variance growth interval last_size"
    return _attributes(fit_trend(counts), names) if counts else None


def _uncertainty(assessment: Assessment) -> Fields:
    return _fields(
        lambda: assessment.uncertainty,
        probability=lambda drawn: drawn.probability,
        probability_range=lambda drawn: middle_95(drawn.risks),
        mvp_range=lambda drawn: middle_95(drawn.mvps),
        area_range=lambda drawn: middle_95(drawn.areas),
        harm_range=lambda drawn: middle_95(drawn.harms),
        harm_is_safe=lambda drawn: drawn.chance_harm_is_safe,
        years_range=lambda drawn: middle_95(drawn.recovery_years),
        drivers=lambda drawn: [
            {
                "name": importance.name,
                "share": importance.risk or 0.0,
                "target_share": importance.target or 0.0,
            }
            for importance in drawn.importance
        ],
    )


def _populations(assessment: Assessment) -> Fields:
    return _fields(
        lambda: assessment.populations,
        goal=lambda _: assessment.inputs.goal,
        target=lambda populations: populations[0].outcome.target,
        any_lost=lambda _: assessment.outlook.outcome.any_lost[-1],
        all_lost=lambda _: assessment.outlook.extinction_risk,
        each=lambda populations: [
            {
                "name": outlook.population.name,
                "adults": outlook.population.adults,
                "lambda": outlook.growth,
                "trend": _trend(outlook.population.growth.counts),
                "probability": outlook.outcome.extinction_risk,
                "years": outlook.outcome.years_to_recovery,
                "harm": outlook.harm,
            }
            for outlook in populations
        ],
    )


def _optional_sections(assessment: Assessment, parts: Collection[str]) -> Fields:
    inputs, counts = assessment.inputs, assessment.scenario.counts
    is_used = counts and "counts" not in assessment.unused
    fields = {"trend": _trend(counts)} if is_used else {}
    if "risk" in parts and inputs.ranges:
        fields["uncertainty"] = _uncertainty(assessment)
    if "risk" in parts and inputs.are_named:
        fields["populations"] = _populations(assessment)
    return fields


_PARTS = {"growth": _growth, "harm": _harm, "risk": _risk, "habitat": _habitat, "recovery": _recovery}


def results(
    assessment: Assessment,
    parts: Collection[str],
    done: Sequence[tuple[Analysis, list[Block]]],
    warnings: Sequence[str],
) -> Fields:
    scenario, inputs = assessment.scenario, assessment.inputs
    tables = {
        analysis.key: [
            {"title": block.title, "columns": block.columns, "rows": block.values()}
            for block in blocks
            if isinstance(block, Table)
        ]
        for analysis, blocks in done
        if blocks
    }
    readings = reading.in_force(assessment)
    guessed = (key for key in scenario.assumed if key != "growth.rate")
    return {
        "name": scenario.name,
        "version": __version__,
        "seed": inputs.seed,
        "replicates": inputs.runs,
        **{part: build(assessment) for part, build in _PARTS.items() if part in parts},
        **_optional_sections(assessment, parts),
        "method": inputs.method,
        "assumed": list(
            dict.fromkeys([*(assumption.key for assumption in assessment.assumptions), *guessed])
        ),
        "tables": tables,
        "reading": {
            "used": [joined([kept.file, text], ": ") for kept in readings for text in reading.used(kept)],
            "unused": [joined([kept.file, text], ": ") for kept in readings for text in reading.unused(kept)],
        },
        "notes": scenario.notes,
        "warnings": warnings,
    }


def comparisons(rows: Sequence[Comparison]) -> Fields:
    names = "key paper source result published computed within within_share agrees verdict reason"
    return {"version": __version__, "rows": [_attributes(row, names) for row in rows]}
