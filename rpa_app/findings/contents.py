"""Each analysis as sentences, charts and tables; and their order in an assessment."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from rpa_app.findings import (
    bearable,
    drivers,
    effort,
    habitat,
    harm,
    logistic,
    model,
    options,
    outlook,
    project,
    recovery,
    risk,
    sensitivity,
    several,
    status,
    target,
    trend,
    uncertainty,
)
from rpa_app.findings.blocks import Block, Text
from rpa_core.assessment import Assessment
from rpa_core.support import progress
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import say

PARTS = ("growth", "harm", "risk", "habitat", "recovery")


@dataclass(frozen=True)
class Analysis:
    key: str
    part: str
    chapter: str
    build: Callable[[Assessment], list[Block]]
    on_request: bool = False  # slow or lengthy, so `rpa assess` leaves it out unless asked
    wanted: Callable[[Assessment], object] = bool  # whether the scenario has the input that asks for it


ANALYSES = (
    Analysis("model", "growth", say("Model"), model.summary),
    Analysis("rates", "growth", say("Model"), model.rate_table),
    Analysis("structure", "growth", say("Model"), model.structure),
    Analysis("matrix", "growth", say("Model"), model.matrix, on_request=True),
    Analysis(
        "growth-estimates",
        "growth",
        say("Model"),
        model.growth_from_size,
        wanted=lambda assessment: assessment.inputs.species.max_growth or assessment.inputs.species.weight_g,
    ),
    Analysis("trend", "growth", say("Trend"), trend.summary, wanted=trend.has_counts),
    Analysis("counts-alone", "risk", say("Trend"), trend.counts_alone, wanted=trend.has_counts),
    Analysis(
        "elasticities",
        "harm",
        say("Sensitivity"),
        lambda assessment: [*sensitivity.by_group(assessment), *sensitivity.group_table(assessment)],
    ),
    Analysis("elasticities-by-rate", "harm", say("Sensitivity"), sensitivity.by_rate, on_request=True),
    Analysis("bearable", "harm", say("Allowable harm"), bearable.summary, wanted=bearable.is_known),
    Analysis(
        "harm",
        "harm",
        say("Allowable harm"),
        lambda assessment: [*harm.summary(assessment), *harm.estimates(assessment)],
    ),
    Analysis(
        "harm-abundance",
        "harm",
        say("Allowable harm"),
        bearable.abundance,
        on_request=True,
        wanted=lambda assessment: True in assessment.inputs.density.answers,
    ),
    Analysis("harm-by-rate", "harm", say("Allowable harm"), harm.by_rate, on_request=True),
    Analysis(
        "budget",
        "harm",
        say("Allowable harm"),
        harm.budget,
        wanted=lambda assessment: assessment.inputs.harm.budget,
    ),
    Analysis("size-limit", "harm", say("Allowable harm"), harm.size_limit, on_request=True),
    Analysis(
        "project",
        "harm",
        say("Allowable harm"),
        project.summary,
        wanted=lambda assessment: assessment.inputs.harm.project.amount,
    ),
    Analysis("decline", "harm", say("Allowable harm"), project.decline, on_request=True),
    Analysis("mvp", "risk", say("Recovery targets"), target.summary),
    Analysis("catastrophes", "risk", say("Recovery targets"), risk.by_catastrophe, on_request=True),
    Analysis("risk-by-year", "risk", say("Outlook"), outlook.over_time),
    Analysis("populations", "risk", say("Outlook"), several.summary, wanted=several.are_several),
    Analysis(
        "uncertainty",
        "risk",
        say("Uncertainty"),
        uncertainty.summary,
        wanted=lambda assessment: assessment.inputs.ranges,
    ),
    Analysis("targets", "risk", say("Recovery targets"), drivers.targets, on_request=True),
    Analysis("drivers", "risk", say("Recovery targets"), drivers.drivers, on_request=True),
    Analysis("map", "risk", say("Recovery targets"), drivers.mvp_map, on_request=True),
    Analysis("variability", "risk", say("Recovery targets"), drivers.variability, on_request=True),
    Analysis("area", "habitat", say("Habitat"), habitat.summary),
    Analysis(
        "habitat-loss",
        "habitat",
        say("Habitat"),
        habitat.loss,
        wanted=lambda assessment: assessment.inputs.habitat.units,
    ),
    Analysis(
        "habitat-limit",
        "habitat",
        say("Habitat"),
        habitat.limit,
        wanted=lambda assessment: assessment.inputs.hectares,
    ),
    Analysis("by-area", "habitat", say("Habitat"), habitat.by_area, on_request=True),
    Analysis("recovery", "recovery", say("Recovery"), recovery.summary),
    Analysis(
        "strategies",
        "recovery",
        say("Options"),
        lambda assessment: options.summary(assessment) or [options.table(assessment)],
    ),
    Analysis("delay", "recovery", say("Recovery"), effort.delay, on_request=True),
    Analysis("effort", "recovery", say("Recovery"), effort.summary, on_request=True),
    Analysis(
        "logistic",
        "recovery",
        say("Recovery"),
        logistic.summary,
        wanted=lambda assessment: assessment.inputs.logistic.capacity,
    ),
    Analysis("status", "recovery", say("Status indication"), status.summary, on_request=True),
)
ON_REQUEST = tuple(analysis.key for analysis in ANALYSES if analysis.on_request)


def gathered(
    assessment: Assessment, parts: Collection[str], requested: Collection[str]
) -> list[tuple[Analysis, list[Block]]]:
    """Run the usual analyses of these parts, and those requested. One that lacks an input says so."""
    said: set[str] = set()

    def run(analysis: Analysis) -> tuple[Analysis, list[Block]]:
        try:
            return analysis, analysis.build(assessment)
        except NotAvailable as reason:
            if str(reason) in said:
                return analysis, []
            said.add(str(reason))
            return analysis, [
                Text(
                    say(
                        "{chapter}: not everything could be computed. {cause}",
                        chapter=analysis.chapter,
                        cause=reason.message,
                    ),
                    "warning",
                    reason.setting,
                )
            ]

    chosen = [
        analysis
        for analysis in ANALYSES
        if analysis.key in requested or (analysis.part in parts and not analysis.on_request)
    ]
    return progress.mapped([analysis for analysis in chosen if analysis.wanted(assessment)], run)


def chapters(done: Sequence[tuple[Analysis, list[Block]]]) -> dict[str, list[Block]]:
    by_chapter: dict[str, list[Block]] = {}
    for analysis, blocks in done:
        if blocks:
            by_chapter.setdefault(analysis.chapter, []).extend(blocks)
    return by_chapter


def warnings_in(blocks: Sequence[Block]) -> list[str]:
    return list(
        dict.fromkeys(block.text for block in blocks if isinstance(block, Text) and block.style == "warning")
    )


def without_repeats(by_chapter: Mapping[str, Sequence[Block]]) -> dict[str, list[Block]]:
    """Each sentence only where it first comes, for a document that is read from start to end."""
    said: set[str] = set()
    kept: dict[str, list[Block]] = {}
    for heading, blocks in by_chapter.items():
        for block in blocks:
            if isinstance(block, Text) and block.style != "lead" and block.text in said:
                continue
            said.update([block.text] if isinstance(block, Text) else [])
            kept.setdefault(heading, []).append(block)
    return kept
