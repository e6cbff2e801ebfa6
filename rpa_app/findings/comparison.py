"""Scenarios side by side."""

from collections.abc import Sequence

from rpa_app.findings.blocks import Block, Cell, Table, Text, lead, note
from rpa_app.findings.headlines import FIGURES
from rpa_app.findings.inputs import differences
from rpa_app.findings.phrases import risk_text
from rpa_app.findings.project import verdict_word
from rpa_core.assessment import Assessment
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, listed, lower_first, say

Named = Sequence[tuple[str, Assessment]]


def _differences_in_words(named: Named) -> str:
    """The second scenario against the first."""
    (first, before), (last, after) = named[0], named[-1]
    tiles = [(figure.of(before), figure.of(after)) for figure in FIGURES[1:]]
    changes = [
        say(
            "{figure} from {earlier} to {now}",
            figure=lower_first(now.label),
            earlier=lower_first(earlier.text),
            now=lower_first(now.text),
        )
        for earlier, now in tiles
        if earlier.text != now.text and earlier.label == now.label and "–" not in (earlier.text, now.text)
    ]
    sentences = [
        say('Against "{first}", "{last}" changes {changes}.', first=first, last=last, changes=listed(changes))
        if changes
        else say('"{last}" gives the same headline figures as "{first}".', first=first, last=last)
    ]
    if after.inputs.harm.project.amount:
        verdict, risk = _project_cells(after)
        sentences.append(
            say(
                "Those leave out its project, which makes the risk {risk}: {verdict}.",
                risk=risk,
                verdict=lower_first(verdict),
            )
        )
    return joined(sentences)


def _project_cells(assessment: Assessment) -> tuple[str, str]:
    """The verdict on its project, and the risk with it at the graver timing."""
    try:
        impact = assessment.project
    except InputError:  # there is no project, or its own tab says what is wrong
        return "–", "–"
    risk = risk_text([impact.gravest.with_project])
    if impact.is_what_if:
        risk = say("{figure} (what-if)", figure=risk)
    return verdict_word(impact.allowable), risk


def side_by_side(named: Named) -> list[Block]:
    names, assessments = [name for name, _ in named], [assessment for _, assessment in named]
    rows: list[list[Cell]] = []
    for figure in FIGURES:
        tiles = [figure.of(assessment) for assessment in assessments]
        for label in dict.fromkeys(tile.label for tile in tiles):
            rows.append([label, *(tile.text if tile.label == label else "–" for tile in tiles)])
    if any(assessment.inputs.harm.project.amount for assessment in assessments):
        verdicts, risks = zip(*map(_project_cells, assessments), strict=True)
        rows += [[say("The project"), *verdicts], [say("Extinction risk with the project"), *risks]]
    outlooks, faults = {}, list[Block]()
    for name, assessment in named:
        try:
            outlooks[name] = assessment.outlook
        except InputError as error:
            faults.append(Text(say("{name}: {cause}", name=name, cause=error.message), "warning"))
    if rebounding := {
        name: risk_text([outlook.if_it_rebounds])
        for name, outlook in outlooks.items()
        if outlook.if_it_rebounds
    }:
        rows.insert(2, [say("Risk with a rebound"), *(rebounding.get(name, "–") for name in names)])
    rows.sort(key=lambda row: len(set(row[1:])) == 1)  # what differs comes first
    differing = differences(assessments)
    return [
        *([lead(_differences_in_words(named))] if len(named) == 2 else []),
        Table(say("Headline figures"), [say("Figure"), *names], rows),
        Table(say("What differs in the inputs"), [say("Input"), *names], differing)
        if differing
        else note(say("The inputs are the same.")),
        *faults,
    ]
