"""Reports: one assessment, written as HTML, Word or a workbook. None needs a browser or a network."""

from collections.abc import Sequence
from functools import partial
from importlib import import_module

from rpa_app.reports import appendix, front_pages, methods, references
from rpa_app.reports.document import ADVICE, FURTHER, INPUTS, RESUME, Part, Report
from rpa_app.reports.findings import Findings, assumptions_and_cautions
from rpa_app.results.advice import breeds
from rpa_core.scenario.scenario import Scenario

__all__ = ["KINDS", "Report", "compile_report", "render"]

# File ending → its module, what to call it, and its media type
KINDS = {
    ".html": ("web_page", "Web page with live charts", "text/html"),
    ".docx": (
        "word",
        "Word document",
        "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ),
    ".xlsx": (
        "workbook",
        "Workbook of every table",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ),
}


def compile_report(
    scenario: Scenario, brief: bool = False, compared: Sequence[tuple[str, Scenario]] = ()
) -> Report:
    """The advice, its Résumé, and what supports them. Unless brief, the appendix has every other analysis."""
    english, french = front_pages.pages(scenario)
    chapters: dict[str, list[Part]] = {ADVICE: english, RESUME: french}
    further: list[Part] = []
    if breeds(scenario):
        chapters["Methods"] = methods.methods(scenario)
        findings = Findings(scenario, compared)
        chapters["Results"] = findings.parts
        further = appendix.further_results(scenario, brief, findings)
    chapters["Assumptions and cautions"] = assumptions_and_cautions(scenario)
    appendices = {INPUTS: appendix.inputs_given(scenario, brief), FURTHER: further}
    chapters["References"] = references.cited_in(scenario, [*chapters.values(), *appendices.values()])
    return Report(
        scenario,
        {name: parts for name, parts in (chapters | appendices).items() if parts},
        partial(appendix.every_table, scenario, brief),
    )


def render(report: Report, ending: str) -> bytes:
    # Imported when wanted: Matplotlib alone would double the dashboard's start-up time.
    data: bytes = import_module(f"{__name__}.{KINDS[ending][0]}").write(report)
    return data
