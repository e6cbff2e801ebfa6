"""Reports: one assessment, written as HTML, Word or a workbook. None needs a browser or a network."""

from functools import partial
from importlib import import_module

from rpa_app.findings.advice import breeds
from rpa_app.render.languages import current_code, speaking
from rpa_app.reports import appendix, front_pages, methods_section, references
from rpa_app.reports.document import ABSTRACTS, ADVICE, FURTHER, INPUTS, Part, Report
from rpa_app.reports.results import Results, assumptions_and_cautions
from rpa_core.assessment import assess
from rpa_core.scenario.scenario import Scenario
from rpa_core.support import progress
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


def compile_report(scenario: Scenario, brief: bool = False) -> Report:
    """The advice in the reader's language and in the other, and what supports it.

    Unless brief, the appendix has every other analysis.
    """
    assessment = assess(scenario)
    other = next(code for code in ABSTRACTS if code != current_code())
    with progress.within(0, 0.7):
        advice, abstract = front_pages.pages(assessment, [current_code(), other])
    chapters: dict[str, list[Part]] = {ADVICE: advice, ABSTRACTS[other]: abstract}
    further: list[Part] = []
    if breeds(assessment):
        chapters[say("Methods")] = methods_section.methods(assessment)
        with progress.within(0.7, 0.85):
            results = Results(assessment)
        chapters[say("Results")] = results.parts
        with progress.within(0.85, 1):
            further = appendix.further_results(assessment, brief, results)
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
    with speaking(report.language):
        data: bytes = import_module(f"{__name__}.{KINDS[ending][0]}").write(report)
    return data
