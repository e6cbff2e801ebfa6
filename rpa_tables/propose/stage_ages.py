"""Stages given by their ages, such as 0, 1-11 and 12+."""

import re
from collections.abc import Sequence
from itertools import pairwise

from rpa_core.support.messages import joined, listed, say
from rpa_tables.decode.cells import plain, quoted
from rpa_tables.decode.numerals import YEAR, YEARS
from rpa_tables.notes import Notes
from rpa_tables.propose.outside import Statement
from rpa_tables.propose.rows import Span, read_age
from rpa_tables.propose.table import Column, Table
from rpa_tables.reader_options import Ambiguous
from rpa_tables.roles import PERIODS

_AGE_IN_NAME = re.compile(r".*\((.{1,30})\)|.*?\b(ages? ?[<>≥0-9].*)")
_FIRST_MONTHS = re.compile(r"(eggs?|oeufs?|embryos?|larvae?|larves?|fry|alevins?)$")
# A number that measures something, unlike that of "Juvenile 2".
_MEASURE = re.compile(rf"[(<>≤≥][^)]*[0-9]|[0-9] ?(-|–|to|a|bis) ?[0-9]|[0-9][ -]?{YEARS}\b|\bages? ?[0-9]")
_SIZE = re.compile(r"[0-9][-–0-9.]* ?[mc]m\b")


def _age_in(name: str) -> Span | None:
    match = _AGE_IN_NAME.fullmatch(text := plain(name[:100]))
    if match:
        return read_age(match[1] or match[2])
    return read_age(text) if _MEASURE.search(text) else None


def _after(spans: list[Span]) -> Span | None:
    """The ages left after these. If ranges share their ends, as 0-1 and 1-3 do, they start at 3, not 4."""
    if (end := spans[-1].end) is not None:
        share_ends = any(earlier.end == later.start for earlier, later in pairwise(spans))
        return Span(end if share_ends else end + 1, is_open=True)
    is_yearly = spans == [Span(age) for age in range(len(spans))]
    return Span(len(spans), is_open=True) if is_yearly else None


def _ages_in_names(names: list[str]) -> list[Span | None]:
    """The first and last stages need no ages of their own, where their neighbours imply them."""
    spans = list(map(_age_in, names))
    if len(spans) < 2:
        return spans
    if not _MEASURE.search(plain(names[0][:100])) and spans[1] and spans[1].start == 1:
        spans[0] = Span(0)
    if all(spans[:-1]) and not re.search("[0-9]", names[-1]):
        spans[-1] = _after([span for span in spans[:-1] if span])
    # "Fry (1 year)" and "Juvenile (3 years)" are more likely to be durations.
    starts = [span.start for span in spans if span]
    has_range = any(span.end is not None or span.is_open for span in spans if span)
    is_yearly = starts == list(range(1, len(starts) + 1))
    are_ages = starts and (starts[0] < 1 or (starts[0] == 1 and (has_range or is_yearly)))
    return spans if are_ages else []


def check_stages_last_a_year(table: Table, statements: Sequence[Statement], notes: Notes) -> None:
    """Before assuming a year in each stage, ask if a name, a remark or an age at maturity says otherwise."""
    no_durations = say("No stage has a duration, so each would last a year.")
    advice = say('Add a column headed "duration", or one of ages such as 0, 1-3 and 4+.')
    if bound := table.find("first_age", "last_age", "age"):
        raise table.fault(0, bound, joined([say("Not every stage's first age can be read."), advice]))
    for column in table.columns:
        texts = [YEAR.sub("", plain(cell[:100])) for cell in table.cells(column)]
        # The last stage has no end, so its size says nothing of a duration.
        texts[-1:] = [_SIZE.sub("", text) for text in texts[-1:]]
        place = next((place for place, text in enumerate(texts) if _MEASURE.search(text)), None)
        if place is not None and column.role == "stage" and not notes.given.layout:
            raise table.fault(place, column, joined([no_durations, advice]), "read.layout")
        if place is not None and column.role == "ignore" and not (column.heading.statistic or column.is_told):
            question = joined([no_durations, say("What is {title}?", title=column.quote)])
            raise table.ask(column, question, ("age", "duration", "ignore"))
    names = [name for stage in table.having("stage") for name in table.cells(stage)]
    against = [
        statement.quote
        for statement in statements
        if statement.is_maturity_age and statement.value != str(len(names) - 1)
    ]
    early = [quoted(name) for name in names if _FIRST_MONTHS.match(plain(name))]
    if (against or len(early) > 1) and not notes.given.layout:
        but = say("That sits badly with {words}.", words=listed(against or early))
        question = joined([no_durations, but, advice, say("Or does each last a year?")])
        raise Ambiguous(table.source, question, "layout", {"stage-table": say("Each lasts a year")})


def age_spans(table: Table) -> tuple[Column, list[Span]] | None:
    """The ages of each row, from their own columns or from names such as "Juvenile (1-3)"."""
    column = table.find("first_age", "age", "stage")
    ends = table.find("last_age")
    if column is None:
        return None
    cells = table.cells(column)
    read = _ages_in_names(cells) if column.role == "stage" else list(map(read_age, cells))
    spans = [span for span in read if span]
    if len(spans) < len(cells):
        return None
    if len(spans) > 1 and re.search(">(?!=)", cells[-1]) and spans[-2].end == spans[-1].start - 1:
        spans[-1] = _after(spans[:-1]) or spans[-1]
    for place, cell in enumerate(table.cells(ends) if ends else ()):
        last = read_age(cell)
        end = last.start if last and not last.is_open else None
        spans[place] = Span(spans[place].start, end, end is None)
    return column, spans


def has_stages_by_age(table: Table) -> bool:
    """Whether some rows cover more ages than others, so that they cannot be a life table's."""
    ages = age_spans(table)
    if ages is None:
        return False
    spans, is_named = ages[1], table.find("stage") is not None
    steps = {later.start - earlier.start for earlier, later in pairwise(spans) if later.start > earlier.start}
    if is_named and steps and (steps != {1} or (spans[-1].end or 0) > spans[-1].start + 1):
        return min(steps) >= 1
    return len(steps) > 1 and any(span.end is not None for span in spans[:-1])


def durations_from_ages(table: Table, column: Column, spans: list[Span]) -> list[float | None]:
    """Each stage lasts until the next begins. The last includes its end age if the others do."""
    gaps = set()
    if PERIODS.get(column.unit, 1) != 1 or spans[-1].start > 1_000:
        raise table.fault(0, column, say("Give the ages of stages in years."))
    for place, ((start, end, _), (following, _, _)) in enumerate(pairwise(spans), 1):
        if following < start + 1 or (end is not None and following - end not in (0, 1)):
            advice = say("Each stage must begin where the one before it ends, and last a year or more.")
            raise table.fault(place, column, advice)
        if end is not None:
            gaps.add(following - end)
    durations: list[float | None] = [later.start - earlier.start for earlier, later in pairwise(spans)]
    start, end, is_open = spans[-1]
    if is_open or (end is None and not gaps):
        return [*durations, None]
    return [*durations, max(1, (start if end is None else end) - start + max(gaps, default=1))]
