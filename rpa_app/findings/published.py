"""Published results beside ours."""

import math
from collections.abc import Sequence

from rpa_app.findings.blocks import Block, Cell, Table, Text, lead
from rpa_app.findings.formats import exact, figures, percent
from rpa_app.published import Comparison
from rpa_core.support.messages import joined, say

_VERDICTS = {
    "agrees": say("Agrees"),
    "differs": say("Differs"),
    "outside tolerance": say("Outside tolerance"),
}


def _values(values: Sequence[float], digits: int) -> str:
    return joined(
        (figures(value, digits) if math.isfinite(value) else say("never") for value in values), "; "
    )


def _tolerance(row: Comparison) -> str:
    if row.within:
        return joined(["±", exact(row.within)], "")
    return joined(["±", percent(row.within_share)], "") if row.within_share else "–"


def summary(rows: Sequence[Comparison]) -> list[Block]:
    verdicts = [row.verdict for row in rows]
    sentences = [
        say(
            "Of {results} published results, {agree} agree within their tolerance, and {differ} differ for "
            "the reasons given.",
            results=len(rows),
            agree=verdicts.count("agrees"),
            differ=verdicts.count("differs"),
        )
    ]
    if failed := verdicts.count("outside tolerance"):
        sentences.append(say("{failed} should agree but do not.", failed=failed))
    blocks: list[Block] = [lead(joined(sentences))]
    columns = [
        say("Result"),
        say("Source"),
        say("Published"),
        say("Computed now"),
        say("Tolerance"),
        say("Verdict"),
    ]
    for paper in dict.fromkeys(row.paper for row in rows):
        own = [row for row in rows if row.paper == paper]
        cells: list[list[Cell]] = [
            [
                row.result,
                row.source,
                _values(row.published, 7),
                _values(row.computed, 3),
                _tolerance(row),
                _VERDICTS[row.verdict],
            ]
            for row in own
        ]
        blocks.append(Table(paper, columns, cells))
        blocks += [
            Text(say("Differs: {result}. {reason}", result=row.result, reason=row.reason))
            for row in own
            if row.reason
        ]
    return blocks
