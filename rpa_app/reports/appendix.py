"""The appendices: every input, and the results that the body leaves out."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from rpa_app.findings import inputs, reading
from rpa_app.findings.advice import breeds
from rpa_app.findings.blocks import Block, Chart, Table, Text, note
from rpa_app.findings.contents import ANALYSES, ON_REQUEST, Analysis
from rpa_app.reports.document import Exhibit, Heading, Numbering, Part
from rpa_app.reports.on_paper import WHAT_IF, alt_text, for_paper
from rpa_app.reports.results import Results
from rpa_core.assessment import Assessment
from rpa_core.support import progress
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, listed, say

_QUICK_ON_REQUEST = ("matrix", "elasticities-by-rate", "size-limit", "status")
_IN_A_BRIEF_APPENDIX = ("budget", "habitat-loss")  # the user asked for them, and the body lacks them


def inputs_given(assessment: Assessment) -> list[Part]:
    numbers = Numbering("A")
    *model, settings = (numbers.exhibit(table) for table in inputs.tables_given(assessment))
    where = say(
        "The model is given in {tables}, and the settings in {table}. A setting that is not listed is off, "
        "or has no bearing on any result.",
        tables=listed(exhibit.label for exhibit in model),
        table=settings.label,
    )
    return [
        Text(joined([where, inputs.provenance(assessment)])),
        *reading.told(assessment),
        *map(note, assessment.scenario.notes),
        *model,
        note(inputs.READING_THE_MODEL),
        settings,
    ]


def _analysed(assessment: Assessment, keys: Collection[str]) -> list[tuple[Analysis, list[Block]]]:
    """Those of these analyses that apply to the scenario, and have an answer."""

    def run(analysis: Analysis) -> tuple[Analysis, list[Block]]:
        try:
            return analysis, list(for_paper(analysis.build(assessment)))
        except InputError:  # the advice names any cause that matters to it
            return analysis, []

    chosen = [
        analysis
        for analysis in ANALYSES
        if analysis.key in keys and analysis.wanted(assessment) and analysis.key != "strategies"
    ]
    return progress.mapped(chosen, run)


def _keys(brief: bool) -> list[str]:
    return [
        analysis.key
        for analysis in ANALYSES
        if not brief or analysis.key in _QUICK_ON_REQUEST or analysis.key not in ON_REQUEST
    ]


def every_table(assessment: Assessment, brief: bool) -> list[Table]:
    done = _analysed(assessment, _keys(brief)) if breeds(assessment) else []
    return [block for _, blocks in done for block in blocks if isinstance(block, Table)]


def further_results(assessment: Assessment, brief: bool, body: Results) -> list[Part]:
    chapters: dict[str, list[list[Block]]] = {}
    for analysis, blocks in _analysed(assessment, _IN_A_BRIEF_APPENDIX if brief else _keys(brief)):
        kept = [
            block
            for block in blocks
            if not (brief and isinstance(block, Chart))
            and (isinstance(block, Text) or block.title not in body.said)
        ]
        if any(not isinstance(block, Text) for block in kept):
            chapters.setdefault(analysis.chapter, []).append(kept)
    parts = list(body.overflow)
    for heading, results in chapters.items():
        parts.append(Heading(heading))
        warned = {WHAT_IF.text}
        for blocks in results:
            texts = {block.text for block in blocks if isinstance(block, Text)}
            unsaid = [block for block in blocks if not isinstance(block, Text) or block.text not in warned]
            if any(block is WHAT_IF for block in blocks):
                parts.append(WHAT_IF)
            parts += _numbered(unsaid, body)
            warned |= texts
    return parts


def _numbered(blocks: Sequence[Block], body: Results) -> list[Part]:
    """One analysis, whose opening paragraph refers to its figures and tables."""
    lead = next((block for block in blocks if isinstance(block, Text) and block.style == "lead"), None)
    parts: list[Part] = []
    for block in blocks:
        if isinstance(block, Chart):
            finding = joined([lead.text if lead else "", alt_text(block)])
            parts.append(body.appendix_numbers.exhibit(block, finding))
        elif isinstance(block, Table):
            parts.append(body.appendix_numbers.exhibit(block))
        elif block is not lead and block.text not in body.said:
            parts.append(replace(block, style="plain") if block.style == "lead" else block)
    exhibits = [part for part in parts if isinstance(part, Exhibit)]
    if lead and lead.text not in body.said:
        see = say("See {labels}.", labels=listed(exhibit.label for exhibit in exhibits))
        return [Text(joined([lead.text, see])), *parts]
    pointers = (
        say("{title}: see {label}.", title=exhibit.block.title, label=exhibit.label) for exhibit in exhibits
    )
    return [Text(joined(pointers)), *parts]
