"""The report's body: the few results, figures and tables that support the advice."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from rpa_app.findings import (
    bearable,
    habitat,
    harm,
    headlines,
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
from rpa_app.findings.blocks import Block, Chart, Table, Text
from rpa_app.findings.phrases import is_target_simulated
from rpa_app.reports.document import Heading, Numbering, Part
from rpa_app.reports.on_paper import alt_text, without_empty_columns
from rpa_core.assessment import Assessment, allowance
from rpa_core.estimation.trend import fit_trend
from rpa_core.support import progress
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, lower_first, say

# These keep the body to eight pages. What exceeds them goes to the appendix.
_MOST_BARS, _TALLEST = 10, 330
_MOST_ROWS, _MOST_COLUMNS = 9, 9


class Results:
    """`parts` is the Results chapter. `overflow` is what it refers to in appendix B."""

    def __init__(self, assessment: Assessment) -> None:
        self.assessment = assessment
        self.parts: list[Part] = []
        self.overflow: list[Part] = []
        self.appendix_numbers, self._numbers = Numbering("B"), Numbering()
        self.said: set[str] = set()  # sentences and titles, which the appendix need not repeat
        self._sentences: list[str] = []
        self._exhibits: list[Part] = []
        sections = {
            say("The population and its recovery"): self._population,
            say("Recovery target"): self._target,
            say("Habitat"): self._habitat,
            say("Allowable harm"): self._harm,
            say("The project"): self._project,
            say("Uncertainty"): self._uncertainty,
            say("Options"): self._options,
        }
        progress.mapped(list(sections), lambda heading: self._section(heading, sections[heading]))

    def _section(self, heading: str, write: Callable[[], None]) -> None:
        start = len(self.parts)
        with suppress(InputError):  # the advice names the cause
            write()
        self._end_paragraph()
        if len(self.parts) > start:
            self.parts.insert(start, Heading(heading))

    def _end_paragraph(self) -> None:
        if self._sentences:
            self.parts += [Text(joined(self._sentences)), *self._exhibits]
        self._sentences, self._exhibits = [], []

    def _add_sentences(self, *sentences: str) -> None:
        self._sentences += filter(None, sentences)
        self.said.update(sentences)

    def _add_topic(self, blocks: Iterable[Block]) -> str:
        """Add a topic's sentences, apart from notes and warnings. Returns the first, as alt text."""
        sentences = [
            block.text for block in blocks if isinstance(block, Text) and block.style in ("lead", "plain")
        ]
        self._add_sentences(*sentences)
        return sentences[0] if sentences else ""

    def _add_exhibit(self, block: Chart | Table, finding: str = "", in_body: bool = True) -> None:
        if isinstance(block, Chart):
            finding = finding or alt_text(block)
            in_body = in_body and len(block.y.categories) <= _MOST_BARS
            if in_body:
                block = replace(block, height=min(block.height, _TALLEST))
        else:
            block = without_empty_columns(block)
            in_body = in_body and len(block.rows) <= _MOST_ROWS and len(block.columns) <= _MOST_COLUMNS
        exhibit = (self._numbers if in_body else self.appendix_numbers).exhibit(block, finding)
        (self._exhibits if in_body else self.overflow).append(exhibit)
        self._sentences.append(
            say("See {label} ({title}).", label=exhibit.label, title=lower_first(block.title))
        )
        self.said.add(block.title)

    def _population(self) -> None:
        assessment, inputs = self.assessment, self.assessment.inputs
        self._add_topic(outlook.told(assessment))
        counted = {
            population.growth.counts: population.name
            for population in inputs.populations
            if population.growth.counts
        }
        for counts, name in list(counted.items())[:_MOST_ROWS]:
            fitted = fit_trend(counts)
            self._add_exhibit(trend.chart(fitted, name), trend.headline(fitted), in_body=len(counted) == 1)
        if inputs.is_growth_assumed:
            self._add_exhibit(outlook.by_trend(assessment))
        self._end_paragraph()
        self._add_topic(several.told(assessment))
        if inputs.are_named:
            self._add_exhibit(several.table(assessment))
        self._end_paragraph()
        finding = self._add_topic(recovery.told(assessment)) if assessment.target else ""
        self._add_exhibit(recovery.chart(assessment), finding)
        self._end_paragraph()
        self._add_topic(status.told(assessment))

    def _target(self) -> None:
        assessment = self.assessment
        finding = self._add_topic(target.told(assessment))
        if not is_target_simulated(assessment) or assessment.curve.mvp is None:
            return
        self._add_exhibit(risk.chart(assessment), finding)
        self._add_exhibit(target.table(assessment))
        self._add_sentences(target.by_the_other_method(assessment))

    def _habitat(self) -> None:
        chart = replace(habitat.chart(self.assessment), height=220)
        self._add_exhibit(chart, self._add_topic(habitat.told(self.assessment)))

    def _harm(self) -> None:
        assessment = self.assessment
        if bearable.is_known(assessment):
            self._add_topic(bearable.told(assessment))
            self._add_exhibit(bearable.table(assessment))
            self._end_paragraph()
        finding = self._add_topic(harm.told(assessment))
        if allowance(assessment.trend):
            self._add_exhibit(harm.chart(assessment), finding)
        else:
            self._add_sentences(finding := sensitivity.headline(assessment))
            chart = sensitivity.group_chart(assessment)
            self._add_exhibit(replace(chart, height=130 + 34 * len(chart.y.categories)), finding)
        self._end_paragraph()
        blocks = bearable.abundance(assessment)
        finding = self._add_topic(blocks)
        for exhibit in _exhibits(blocks):
            self._add_exhibit(exhibit, finding, in_body=False)

    def _project(self) -> None:
        assessment = self.assessment
        if assessment.inputs.harm.project.amount:
            finding = self._add_topic(project.effects(assessment))
            self.said.update(text.text for text in project.told(assessment))  # the advice gives the verdict
            self._add_exhibit(project.tests_table(assessment))
            self._add_exhibit(project.outcomes_table(assessment, assessment.project.gravest), in_body=False)
            self._add_exhibit(project.chart(assessment), finding, in_body=False)

    def _uncertainty(self) -> None:
        assessment = self.assessment
        if assessment.inputs.ranges:
            self._add_topic(uncertainty.summary(assessment))
            self._add_exhibit(uncertainty.table(assessment))

    def _options(self) -> None:
        blocks = options.summary(self.assessment)
        finding = self._add_topic(blocks)
        for exhibit in _exhibits(blocks):
            self._add_exhibit(exhibit, finding, in_body=isinstance(exhibit, Chart))


def _exhibits(blocks: Iterable[Block]) -> list[Chart | Table]:
    return [block for block in blocks if not isinstance(block, Text)]


def assumptions_and_cautions(assessment: Assessment) -> list[Part]:
    """Every assumption, and every warning that bears on the advice, in full."""
    assumed = [assumption.sentence for assumption in assessment.assumptions]
    cautions = list(assessment.scenario.cautions)
    with suppress(InputError):
        cautions += [
            caution.text for caution in (*headlines.cautions(assessment), *habitat.cautions(assessment))
        ]
    parts: list[Part] = [Text(joined(assumed))] if assumed else []
    return parts + [Text(caution, "warning") for caution in dict.fromkeys(cautions) if caution not in assumed]
