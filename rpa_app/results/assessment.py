"""Each analysis as sentences, charts and tables; and their order in an assessment."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from rpa_app.results import (
    drivers,
    habitat,
    harm,
    model,
    outlook,
    project,
    recovery,
    risk,
    sensitivity,
    several,
    strategies,
    target,
    trend,
    uncertainty,
)
from rpa_app.results.blocks import Block, Text
from rpa_core.analyses.uncertainty import uncertain_inputs
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations
from rpa_core.support import progress
from rpa_core.support.errors import NotAvailable

PARTS = ("growth", "harm", "risk", "habitat", "recovery")


@dataclass(frozen=True)
class Analysis:
    key: str
    part: str
    chapter: str
    build: Callable[[Scenario], list[Block]]
    on_request: bool = False  # slow or lengthy, so `rpa assess` leaves it out unless asked
    wanted: Callable[[Scenario], object] = bool  # whether the scenario has the input that asks for it


ANALYSES = (
    Analysis("model", "growth", "Model", model.summary),
    Analysis("rates", "growth", "Model", model.rate_table),
    Analysis("structure", "growth", "Model", model.structure),
    Analysis("matrix", "growth", "Model", model.matrix, on_request=True),
    Analysis(
        "growth-estimates",
        "growth",
        "Model",
        model.growth_from_size,
        wanted=lambda each: each.species.max_growth or each.species.weight_g,
    ),
    Analysis("trend", "growth", "Trend", trend.summary, wanted=trend.has_counts),
    Analysis(
        "elasticities",
        "harm",
        "Sensitivity",
        lambda each: [*sensitivity.by_group(each), *sensitivity.group_table(each)],
    ),
    Analysis("elasticities-by-rate", "harm", "Sensitivity", sensitivity.by_rate, on_request=True),
    Analysis("harm", "harm", "Allowable harm", lambda each: [*harm.summary(each), *harm.estimates(each)]),
    Analysis("harm-by-rate", "harm", "Allowable harm", harm.by_rate, on_request=True),
    Analysis("budget", "harm", "Allowable harm", harm.budget, wanted=lambda each: each.harm.budget),
    Analysis("size-limit", "harm", "Allowable harm", harm.size_limit, on_request=True),
    Analysis(
        "project", "harm", "Allowable harm", project.impact_of, wanted=lambda each: each.harm.project.amount
    ),
    Analysis("decline", "harm", "Allowable harm", project.decline, on_request=True),
    Analysis("mvp", "risk", "Recovery targets", target.summary),
    Analysis("catastrophes", "risk", "Recovery targets", risk.by_catastrophe, on_request=True),
    Analysis("risk-by-year", "risk", "Outlook", outlook.over_time),
    Analysis("populations", "risk", "Outlook", several.summary, wanted=several.are_several),
    Analysis("uncertainty", "risk", "Uncertainty", uncertainty.summary, wanted=uncertain_inputs),
    Analysis("targets", "risk", "Recovery targets", drivers.targets, on_request=True),
    Analysis("drivers", "risk", "Recovery targets", drivers.drivers, on_request=True),
    Analysis("map", "risk", "Recovery targets", drivers.mvp_map, on_request=True),
    Analysis("variability", "risk", "Recovery targets", drivers.variability, on_request=True),
    Analysis("area", "habitat", "Habitat", habitat.summary),
    Analysis("habitat-loss", "habitat", "Habitat", habitat.loss, wanted=lambda each: each.habitat.units),
    Analysis("habitat-limit", "habitat", "Habitat", habitat.limit, wanted=populations.habitat_available),
    Analysis("by-area", "habitat", "Habitat", habitat.by_area, on_request=True),
    Analysis("recovery", "recovery", "Recovery", recovery.summary),
    Analysis("strategies", "recovery", "Recovery", strategies.compared),
    Analysis("delay", "recovery", "Recovery", strategies.delay, on_request=True),
    Analysis("effort", "recovery", "Recovery", strategies.effort, on_request=True),
    Analysis(
        "logistic", "recovery", "Recovery", strategies.logistic, wanted=lambda each: each.logistic.capacity
    ),
    Analysis("status", "recovery", "Status indication", outlook.status, on_request=True),
)
ON_REQUEST = tuple(analysis.key for analysis in ANALYSES if analysis.on_request)


def assess(
    scenario: Scenario, parts: Collection[str], requested: Collection[str]
) -> list[tuple[Analysis, list[Block]]]:
    """Run the usual analyses of these parts, and those requested. One that lacks an input says so."""
    said: set[str] = set()

    def run(analysis: Analysis) -> tuple[Analysis, list[Block]]:
        try:
            return analysis, analysis.build(scenario)
        except NotAvailable as reason:
            if str(reason) in said:
                return analysis, []
            said.add(str(reason))
            return analysis, [
                Text(
                    f"{analysis.chapter}: not everything could be computed. {reason}",
                    "warning",
                    reason.setting,
                )
            ]

    chosen = [
        each for each in ANALYSES if each.key in requested or (each.part in parts and not each.on_request)
    ]
    return progress.mapped([each for each in chosen if each.wanted(scenario)], run)


def chapters(done: Sequence[tuple[Analysis, list[Block]]]) -> dict[str, list[Block]]:
    gathered: dict[str, list[Block]] = {}
    for analysis, blocks in done:
        if blocks:
            gathered.setdefault(analysis.chapter, []).extend(blocks)
    return gathered


def warnings_in(blocks: Sequence[Block]) -> list[str]:
    return list(
        dict.fromkeys(block.text for block in blocks if isinstance(block, Text) and block.style == "warning")
    )


def without_repeats(gathered: Mapping[str, Sequence[Block]]) -> dict[str, list[Block]]:
    """Each warning only where it first comes, for a document that is read from start to end."""
    said: set[str] = set()
    kept: dict[str, list[Block]] = {}
    for heading, blocks in gathered.items():
        for block in blocks:
            if isinstance(block, Text) and block.style == "warning" and block.text in said:
                continue
            said.update([block.text] if isinstance(block, Text) else [])
            kept.setdefault(heading, []).append(block)
    return kept
