"""The report's body: the few results, figures and tables that support the advice."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from rpa_app.reports.document import Heading, Numbering, Part
from rpa_app.reports.on_paper import described, without_empty_columns
from rpa_app.results import (
    comparison,
    habitat,
    harm,
    headlines,
    outlook,
    project,
    recovery,
    risk,
    sensitivity,
    several,
    target,
    trend,
    uncertainty,
)
from rpa_app.results.blocks import Block, Cell, Chart, Table, Text
from rpa_app.results.formats import Number, span, yearly_change
from rpa_app.results.phrases import is_target_simulated, is_what_if
from rpa_core.analyses.assumptions import assumptions
from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.harm import allowance
from rpa_core.analyses.model_check import implausible_growth
from rpa_core.analyses.recovery import recovery_target
from rpa_core.analyses.uncertainty import uncertain_inputs
from rpa_core.estimation.trend import fit_trend
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.support import progress
from rpa_core.support.errors import InputError

# These keep the body to eight pages. What passes them goes to the appendix.
_MOST_BARS, _TALLEST = 10, 330
_MOST_ROWS, _MOST_COLUMNS = 8, 8
_WHAT_IF = " (what-if)"


class Findings:
    """`parts` is the Results chapter. `overflow` is what it refers to in appendix B."""

    def __init__(self, scenario: Scenario, compared: Sequence[tuple[str, Scenario]]) -> None:
        self.scenario, self._compared = scenario, compared
        self.parts: list[Part] = []
        self.overflow: list[Part] = []
        self.appendix_numbers, self._numbers = Numbering("B"), Numbering()
        self.said: set[str] = set()  # sentences and titles, which the appendix need not repeat
        self._sentences: list[str] = []
        self._exhibits: list[Part] = []
        sections = {
            "The population and its recovery": self._population,
            "Recovery target": self._target,
            "Habitat": self._habitat,
            "Allowable harm": self._harm,
            "The project": self._project,
            "Uncertainty": self._uncertainty,
            "Comparison of scenarios": self._comparison,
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
            self.parts += [Text(" ".join(self._sentences)), *self._exhibits]
        self._sentences, self._exhibits = [], []

    def _say(self, *sentences: str) -> None:
        self._sentences += filter(None, sentences)
        self.said.update(sentences)

    def _show(self, block: Chart | Table, sentence: str, finding: str = "", in_body: bool = True) -> None:
        """`sentence` refers to it, with a blank for its label."""
        if isinstance(block, Chart):
            finding = finding or described(block)
            in_body = in_body and len(block.y.categories) <= _MOST_BARS
            if in_body:
                block = replace(block, height=min(block.height, _TALLEST))
        else:
            in_body = in_body and len(block.rows) <= _MOST_ROWS and len(block.columns) <= _MOST_COLUMNS
        exhibit = (self._numbers if in_body else self.appendix_numbers).exhibit(block, finding)
        (self._exhibits if in_body else self.overflow).append(exhibit)
        self._sentences.append(sentence.format(label=exhibit.label))
        self.said.add(block.title.removesuffix(_WHAT_IF))

    def _population(self) -> None:
        scenario = self.scenario
        if scenario.counts:
            fitted = fit_trend(scenario.counts)
            self._say(trend.headline(fitted))
            self._show(trend.chart(fitted), "{label} shows the counts.", trend.headline(fitted))
            self._end_paragraph()
        if scenario.populations:
            self._say(several.headline(scenario))
            self._show(
                without_empty_columns(several.table(scenario)), "{label} gives each population's outlook."
            )
            if any(each.counts for each in scenario.populations):
                self._show(_counted_trends(scenario), "{label} gives the trends that the counts show.")
            for each in scenario.populations[:_MOST_ROWS]:
                if each.counts:
                    fitted = fit_trend(each.counts)
                    name = each.name.replace("{", "{{").replace("}", "}}")
                    self._show(
                        trend.chart(fitted, each.name),
                        f"{{label}} plots those of {name}.",
                        trend.headline(fitted),
                        in_body=False,
                    )
            self._end_paragraph()
        self._say(outlook.headline(scenario))
        finding = recovery.headline(scenario)
        if recovery_target(scenario):
            self._say(finding, recovery.lifted_sentence(scenario))
        self._show(recovery.chart(scenario), "{label} shows the projected adults.", finding)
        if rates.is_growth_assumed(scenario):
            self._show(outlook.by_trend(scenario), "Since the trend is not known, {label} tries three.")
        elif not is_what_if(scenario) and not implausible_growth(scenario):
            self._end_paragraph()
            self._say(
                _texts(outlook.status(scenario))[0],
                "Criterion A3 is the projected decline, and E the risk of extinction. This is an indication, "
                "not a designation.",
            )

    def _target(self) -> None:
        scenario = self.scenario
        if not is_target_simulated(scenario):
            return
        finding = target.mvp_sentence(scenario)
        self._say(finding)
        self.said.add(target.headline(scenario))
        if extinction_curve(scenario).mvp is None:
            return
        self._show(risk.chart(scenario), "{label} shows how the risk falls as the population grows.", finding)
        self._show(
            without_empty_columns(_tables(target.summary(scenario))[0]),
            "{label} gives the MVP in other terms.",
        )
        self._say(target.by_the_other_method(scenario))
        if several.are_several(scenario):
            self._say(several.total_sentence(scenario))

    def _habitat(self) -> None:
        finding = habitat.headline(self.scenario)
        self._say(finding)
        self._show(
            replace(habitat.chart(self.scenario), height=220),
            "{label} divides the area by life stage.",
            finding,
        )

    def _harm(self) -> None:
        scenario = self.scenario
        finding = harm.advice(scenario)
        self._say(finding)
        if allowance(rates.nominal(scenario).growth):
            self._show(harm.chart(scenario), "{label} gives the limit for each group of rates.", finding)
            return
        finding = sensitivity.headline(scenario)
        self._say(finding)
        chart = sensitivity.group_chart(scenario)
        self._show(
            replace(chart, height=130 + 34 * len(chart.y.categories)),
            "{label} shows where harm, or help, would count most.",
            finding,
        )

    def _project(self) -> None:
        if not self.scenario.harm.project.amount:
            return
        blocks = [each for each in project.impact_of(self.scenario) if not _is_aside(each)]
        self._say(*_texts(blocks))
        gravest, *others = _tables(blocks)
        what_if = is_what_if(self.scenario)
        self._show(_as_what_if(gravest, what_if), "{label} compares the runs with and without the project.")
        for other in others:
            self._show(_as_what_if(other, what_if), "{label} does so for the other timing.", in_body=False)
        (chart,) = (each for each in blocks if isinstance(each, Chart))
        self._show(
            _as_what_if(chart, what_if),
            "{label} shows the adults year by year.",
            _texts(blocks)[-1],
            in_body=False,
        )

    def _uncertainty(self) -> None:
        scenario = self.scenario
        if not uncertain_inputs(scenario):
            return
        ranges, what_if = uncertainty.ranges(scenario), is_what_if(scenario)
        sentences = [*_texts(ranges), uncertainty.priority(scenario)]
        if what_if:  # the rest is advice, which a what-if cannot give
            self.said.update(sentences)
            sentences = ["Apart from the target, these ranges are a what-if.", uncertainty.headline(scenario)]
        self._say(*sentences)
        self._show(
            _as_what_if(_tables(ranges)[0], what_if), "{label} sets the ranges beside the best figures."
        )

    def _comparison(self) -> None:
        if len(self._compared) < 2:
            return
        blocks = comparison.side_by_side(self._compared)
        self._say(*_texts(blocks))
        figures, *others = _exhibits(blocks)
        self._show(figures, "{label} sets the scenarios side by side.")
        for block in others:
            subject = "what differs in the inputs" if isinstance(block, Table) else block.title.lower()
            self._show(block, f"{{label}} shows {subject}.", in_body=False)


def _is_aside(block: Block) -> bool:
    return isinstance(block, Text) and block.style in ("note", "warning")


def _texts(blocks: Iterable[Block]) -> list[str]:
    return [block.text for block in blocks if isinstance(block, Text)]


def _tables(blocks: Iterable[Block]) -> list[Table]:
    return [block for block in blocks if isinstance(block, Table)]


def _exhibits(blocks: Iterable[Block]) -> list[Chart | Table]:
    return [block for block in blocks if not isinstance(block, Text)]


def _as_what_if(block: Chart | Table, is_assumed: bool) -> Chart | Table:
    return replace(block, title=block.title + _WHAT_IF) if is_assumed else block


def _counted_trends(scenario: Scenario) -> Table:
    rows: list[list[Cell]] = []
    for each in scenario.populations:
        if each.counts:
            fitted = fit_trend(each.counts)
            rows.append(
                [
                    each.name,
                    f"{len(each.counts)}, from {fitted.years[0]:g} to {fitted.years[-1]:g}",
                    Number(fitted.growth - 1, yearly_change(fitted.growth)),
                    span(map(yearly_change, fitted.interval)),
                ]
            )
    return Table("Trends from counts", ["Population", "Counts", "Trend a year", "95% interval"], rows)


def assumptions_and_cautions(scenario: Scenario) -> list[Part]:
    """Every assumption, and every warning that bears on the advice, in full."""
    assumed: list[str] = []
    cautions = list(scenario.cautions)
    with suppress(InputError):
        assumed = [each.sentence for each in assumptions(scenario)]
    with suppress(InputError):
        cautions += _texts(headlines.cautions(scenario))
    with suppress(InputError):
        cautions += [each.text for each in harm.cautions(scenario) if not each.setting]
    parts: list[Part] = [Text(" ".join(assumed))] if assumed else []
    return parts + [Text(each, "warning") for each in dict.fromkeys(cautions) if each not in assumed]
