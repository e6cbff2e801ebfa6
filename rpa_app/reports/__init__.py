"""Reports: one assessment, written as HTML, Word or a workbook. None needs a browser or a network."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module

from rpa_app.results import comparison, inputs, model
from rpa_app.results.assessment import ON_REQUEST, PARTS, assess, chapters, warnings_in
from rpa_app.results.blocks import Block, Cell, Table, Text, note, warnings
from rpa_app.results.headlines import FIGURES, readings
from rpa_app.results.phrases import conditions
from rpa_core.scenario.scenario import Scenario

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
_QUICK = ("matrix", "elasticities-by-rate", "size-limit", "status")


@dataclass(frozen=True)
class Report:
    scenario: Scenario
    chapters: dict[str, list[Block]]

    @property
    def title(self) -> str:
        return f"Recovery potential assessment: {self.scenario.name}"


def compile_report(
    scenario: Scenario, brief: bool = False, compared: Sequence[tuple[str, Scenario]] = ()
) -> Report:
    """Every analysis in an assessment's order, then the inputs, conventions, warnings, seed and version."""
    body = chapters(assess(scenario, PARTS, _QUICK if brief else ON_REQUEST))
    body["Model"] = [*model.about(scenario), *body.get("Model", [])]
    if len(compared) > 1:
        body["Comparison"] = comparison.side_by_side(compared)
    rows: list[list[Cell]] = [
        [figure.label_for(scenario), each.text, each.detail]
        for figure, each in zip(FIGURES, readings(scenario), strict=True)
    ]
    summary: list[Block] = [
        Table("Headline figures", ["Figure", "Value", "Detail"], rows),
        note(f"Extinction means {conditions(scenario)}."),
    ]
    cautions = warnings_in([block for blocks in body.values() for block in blocks])
    return Report(
        scenario,
        {
            "Summary": summary,
            **body,
            "Inputs": inputs.appendix(scenario),
            "Conventions": [Text(sentence) for sentence in inputs.conventions(scenario)],
            "Warnings": [*warnings(cautions)] or [Text("None.")],
            "Seed and version": inputs.provenance(scenario),
        },
    )


def render(report: Report, ending: str) -> bytes:
    # Imported when wanted: Matplotlib alone would double the dashboard's start-up time.
    data: bytes = import_module(f"{__name__}.{KINDS[ending][0]}").write(report)
    return data
