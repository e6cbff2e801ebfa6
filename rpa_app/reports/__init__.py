"""Reports: one assessment, written as HTML, Word or a workbook. None needs a browser or a network."""

from collections.abc import Sequence
from functools import partial
from importlib import import_module

from rpa_app.reports import appendix, front_pages, methods, references
from rpa_app.reports.document import ADVICE, FURTHER, INPUTS, RESUME, Part, Report
from rpa_app.reports.findings import Findings, assumptions_and_cautions
from rpa_core.assessment import assess
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.messages import say

__all__ = ["KINDS", "Report", "compile_report", "render"]

# File ending → its module, what to call it, and its media type
KINDS = {
    ".html": ("web_page", say("Web page with live charts"), "text/html"),
    ".docx": (
        "word",
        say("Word document"),
        "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ),
    ".xlsx": (
        "workbook",
        say("Workbook of every table"),
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ),
}


def compile_report(
    scenario: Scenario, brief: bool = False, compared: Sequence[tuple[str, Scenario]] = ()
) -> Report:
    """The advice, its Résumé, and what supports them. Unless brief, the appendix has every other analysis."""
    assessment = assess(scenario)
    english, french = front_pages.pages(assessment)
    chapters: dict[str, list[Part]] = {ADVICE: english, RESUME: french}
    further: list[Part] = []
    if appendix.breeds(assessment):
        chapters[say("Methods")] = methods.methods(assessment)
        findings = Findings(assessment, [(name, assess(each)) for name, each in compared])
        chapters[say("Results")] = findings.parts
        further = appendix.further_results(assessment, brief, findings)
    chapters[say("Assumptions and cautions")] = assumptions_and_cautions(assessment)
    appendices = {INPUTS: appendix.inputs_given(assessment), FURTHER: further}
    chapters[say("References")] = references.cited_in(assessment, [*chapters.values(), *appendices.values()])
    return Report(
        assessment,
        {name: parts for name, parts in (chapters | appendices).items() if parts},
        partial(appendix.every_table, assessment, brief),
    )


def render(report: Report, ending: str) -> bytes:
    # Imported when wanted: Matplotlib alone would double the dashboard's start-up time.
    data: bytes = import_module(f"{__name__}.{KINDS[ending][0]}").write(report)
    return data
