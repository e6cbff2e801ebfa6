"""The conventions of a stage table: how long its stages last, what survival is for, and its census."""

from collections.abc import Sequence

from rpa_core.support.messages import listed, numeral, say
from rpa_tables.decode.numerals import as_years
from rpa_tables.notes import Notes
from rpa_tables.propose.headings import words_of
from rpa_tables.propose.outside import Statement
from rpa_tables.propose.rates import births_of, with_births
from rpa_tables.propose.stage_ages import age_spans, check_stages_last_a_year, durations_from_ages
from rpa_tables.propose.table import Table, Values
from rpa_tables.reader_options import Ambiguous, labels
from rpa_tables.reading import TableReading
from rpa_tables.roles import CUMULATIVE, YEARLY

_THROUGHOUT = words_of(
    "through throughout whole entire across over overall during durant pendant stage stade"
)


def stage_table(table: Table, statements: Sequence[Statement], notes: Notes) -> TableReading:
    if keys := table.having("stage", "age", "first_age"):
        cells = table.cells(keys[0])
        if twice := [place for place, cell in enumerate(cells) if cell and cell in cells[:place]]:
            advice = say("That repeats a stage. If the sheet holds several tables, choose one by its cells.")
            raise table.fault(twice[0], keys[0], advice, "read.cells")
    unused = table.having(*CUMULATIVE, "staying" if table.find(*YEARLY, "survival_low") else "duration")
    table = table.with_role("ignore", unused)
    ages, durations = None if table.find("duration", "moving_on") else age_spans(table), []
    if ages:
        durations = durations_from_ages(table, *ages)
        blanks = {"title": ages[0].quote, "years": listed(map(numeral, filter(None, durations)))}
        notes.understood.append(say("From the ages under {title}, the stages last {years} years.", **blanks))
    elif not table.find("duration", "moving_on"):
        check_stages_last_a_year(table, statements, notes)
    if (staying := table.find("staying")) and not staying.is_told:
        sentence = say("Staying and moving on were taken as entries of a matrix, which add up to survival.")
        notes.warn_of_role(sentence, staying.title, "survival")
    given = [cell for column in table.having("duration") for cell in table.cells(column)]
    lengths: Values = durations or [table.grid.value(cell) or as_years(cell) for cell in given]
    survival, transition = "from", "stable-age"
    if max(filter(None, lengths), default=1) > 1:
        survival, transition = _survival_period(table, notes), notes.settle("transition", transition)
    table = with_births(table, notes)
    census = _census(table, bool(ages and ages[1][0].start > 0), notes)
    step, tables = notes.step(table.source), [table.settled()]
    return TableReading(tables, "stage-table", census, step, 0, durations, survival, transition=transition)


def _survival_period(table: Table, notes: Notes) -> str:
    """Whether survival is for a year, or for all the years of its stage."""
    choices = {"from": say("For one year"), **labels("survival", "whole-stage")}
    notes.choices["survival"] = choices
    column = table.having(*YEARLY, "survival_low")[0]
    may_be_whole = column.heading.has(*_THROUGHOUT) and not column.heading.has("annual", "yearly", "specific")
    if may_be_whole or notes.given.survival:
        question = say("How long is {title} for?", title=column.quote)
        return notes.choose(table.source, question, "survival", choices)
    return notes.settle("survival", "from")


def _census(table: Table, starts_late: bool, notes: Notes) -> str:
    births = births_of(table)
    is_top_row = table.find("staying") or births.heading.name.startswith("recru")
    if not notes.given.census:
        if (table.values(births)[0] or starts_late) and not is_top_row:
            question = say("The first stage breeds, or starts after age 0. When are the animals counted?")
            raise Ambiguous(table.source, question, "census")
        notes.assumed.append("model.census")
    if notes.settle("census", "before" if is_top_row else "after") == "after":
        notes.assume("census", say("The census is just after breeding, with newborns first."), "before")
    else:
        notes.assume("census", say("The census is just before breeding, with yearlings first."), "after")
    return notes.used["census"]
