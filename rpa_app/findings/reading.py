"""How the user's files were read: what each range of cells was taken to be, and what was not used."""

import math

from rpa_app.findings.blocks import Text, lead, note, warnings
from rpa_app.findings.trend import has_counts
from rpa_core.assessment import Assessment
from rpa_core.model.lifetime import lifetime_daughters
from rpa_core.scenario.kept_reading import KeptReading
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.messages import joined, listed, lower_first, numeral, say
from rpa_tables.decode.cells import quoted
from rpa_tables.reader_options import label, labels
from rpa_tables.roles import LABELS, UNITS


def _cells(place: str, words: str) -> str:
    if place and words:
        return say("{words} ({cells})", words=quoted(words, len(words)), cells=place)
    return place or quoted(words, len(words))


def meaning(role: str, unit: str) -> str:
    return joined([LABELS.get(role, role), lower_first(UNITS.get(unit, unit))], "; ")


def what_follows(scenario: Scenario) -> Text:
    """The figures by which a biologist can tell that a table was misread."""
    cycle = scenario.cycle
    daughters = lifetime_daughters(cycle)
    if "growth.rate" in scenario.assumed:
        sentences = [say("The table gives no first-year survival, so it has no λ of its own.")]
    else:
        sentences = [say("As read, λ = {growth} a year.", growth=numeral(cycle.growth, ".4f"))]
        if math.isfinite(daughters):
            count = numeral(daughters, ".3g" if daughters < 1000 else ",.0f")
            sentences.append(
                say("Daughters in a lifetime: {count}, where 1 replaces the mother.", count=count)
            )
    return lead(joined(sentences))


def used(reading: KeptReading) -> list[str]:
    """Each range of cells, and then the conventions."""
    sentences = [
        say("{name}: {meaning}.", name=_cells(place, words), meaning=meaning(role, unit))
        for place, words, role, unit in reading.cells
        if role != "ignore"
    ]
    for option, value in reading.choices:
        is_by_stage = (option, value) == ("survival", "from") and ("layout", "stage-table") in reading.choices
        chosen = say("For one year") if is_by_stage else labels(option).get(value, value)
        sentences.append(say("{name}: {meaning}.", name=label(option), meaning=chosen))
    return sentences


def unused(reading: KeptReading) -> list[str]:
    return [_cells(place, words) for place, words, role, _ in reading.cells if role == "ignore"]


def not_used(reading: KeptReading) -> str:
    """Empty if every cell was used."""
    cells = listed(unused(reading))
    return cells and say("Not used from {file}: {cells}.", file=reading.file, cells=cells)


def in_force(assessment: Assessment) -> list[KeptReading]:
    """The reading of the model's file, and that of the counts for as long as they give the trend."""
    kept = assessment.scenario.reading
    return list(filter(None, [kept.model, kept.counts if has_counts(assessment) else None]))


def told(assessment: Assessment) -> list[Text]:
    return [
        note(joined([say("How {file} was read.", file=reading.file), *used(reading)]))
        for reading in in_force(assessment)
    ]


def cautions(assessment: Assessment) -> list[Text]:
    return warnings(
        sentence for reading in in_force(assessment) for sentence in (not_used(reading), *reading.guesses)
    )
