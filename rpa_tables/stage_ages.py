"""Stages given by their ages, such as 0, 1-11 and 12+."""

import re
from collections.abc import Sequence
from itertools import pairwise

from rpa_core.support.messages import listed
from rpa_tables.doubts import ask
from rpa_tables.grid import YEAR
from rpa_tables.headings import plain
from rpa_tables.options import Ambiguous, Notes, quoted
from rpa_tables.outside import Statement
from rpa_tables.rate_columns import Rates
from rpa_tables.rows import YEARS, read_age
from rpa_tables.table import Column, Table

Span = tuple[float, float | None, bool]  # first age, last age, and whether it has no end

_AGE_IN_NAME = re.compile(r".*\((.{1,30})\)|.*?\b(ages? ?[<>≥0-9].*)")
_FIRST_MONTHS = re.compile(r"(eggs?|oeufs?|embryos?|larvae?|larves?|fry|alevins?)$")
# A number that measures something, unlike that of "Juvenile 2".
_MEASURE = re.compile(rf"[(<>≤≥][^)]*[0-9]|[0-9] ?(-|–|to|a|bis) ?[0-9]|[0-9][ -]?{YEARS}\b|\bages? ?[0-9]")
_SIZE = re.compile(r"[0-9][-–0-9.]* ?[mc]m\b")


def _age_in(name: str) -> Span | None:
    found = _AGE_IN_NAME.fullmatch(text := plain(name[:100]))
    if found:
        return read_age(found[1] or found[2])
    return read_age(text) if _MEASURE.search(text) else None


def _after(spans: list[Span]) -> Span | None:
    """The ages left after these. If ranges share their ends, as 0-1 and 1-3 do, they start at 3, not 4."""
    if (end := spans[-1][1]) is not None:
        share_ends = any(earlier[1] == later[0] for earlier, later in pairwise(spans))
        return end if share_ends else end + 1, None, True
    is_yearly = spans == [(age, None, False) for age in range(len(spans))]
    return (len(spans), None, True) if is_yearly else None


def _ages_in_names(names: list[str]) -> list[Span | None]:
    """The first and last stages need no ages of their own, where their neighbours imply them."""
    found = list(map(_age_in, names))
    if len(found) < 2:
        return found
    if not _MEASURE.search(plain(names[0][:100])) and found[1] and found[1][0] == 1:
        found[0] = (0, None, False)
    if all(found[:-1]) and not re.search("[0-9]", names[-1]):
        found[-1] = _after([span for span in found[:-1] if span])
    # "Fry (1 year)" and "Juvenile (3 years)" are more likely to be durations.
    starts = [span[0] for span in found if span]
    has_range = any(span[1] is not None or span[2] for span in found if span)
    is_yearly = starts == list(range(1, len(starts) + 1))
    are_ages = starts and (starts[0] < 1 or (starts[0] == 1 and (has_range or is_yearly)))
    return found if are_ages else []


def check_no_unread_ages(rates: Rates) -> None:
    """A year is not assumed for each stage while a name or a remark may say otherwise."""
    for column in rates.table.columns:
        texts = [YEAR.sub("", plain(cell[:100])) for cell in rates.table.cells(column)]
        # The last stage has no end, so its size says nothing of a duration.
        texts[-1:] = [_SIZE.sub("", text) for text in texts[-1:]]
        place = next((place for place, text in enumerate(texts) if _MEASURE.search(text)), None)
        if place is not None and column.role == "stage":
            advice = 'Add a column headed "duration", or one of ages such as 0, 1-3 and 4+.'
            raise rates.fault(
                place, column, f"holds a number, but the stages' ages can't all be read. {advice}"
            )
        is_unused = column.role == "ignore" and not column.heading.statistic and not rates.is_told(column)
        if place is not None and is_unused:
            question = f"No stage has a duration, so each would last a year. What is {quoted(column.title)}?"
            raise ask(rates.table, column, question, ("age", "duration", "ignore"))


def check_stages_last_a_year(table: Table, statements: Sequence[Statement], notes: Notes) -> None:
    """Nor is it assumed against a stated age at maturity, or for both eggs and larvae."""
    stage = table.find("stage")
    if notes.given.layout or not stage or table.find("duration", "moving_on", "staying") or age_spans(table):
        return
    names, last = table.cells(stage), str(len(table.rows) - 1)
    early = [quoted(name) for name in names if _FIRST_MONTHS.match(plain(name))]
    doubts = [f"the file gives {each}" for each in statements if each.is_maturity_age and each.value != last]
    if len(early) > 1:
        doubts.append(f"{listed(early)} usually pass within one")
    if doubts:
        question = (
            f"No stage has a duration, so each would last a year, but {doubts[0]}. Add a column headed "
            '"duration", and join stages that share a year. Or does each last a year?'
        )
        raise Ambiguous(table.grid.source, question, "layout", {"stage-table": "Each lasts a year"})


def age_spans(table: Table) -> tuple[Column, list[Span]] | None:
    """The ages of each row, from their own columns or from names such as "Juvenile (1-3)"."""
    column = table.find("first_age", "age", "stage")
    ends = table.find("last_age")
    if column is None:
        return None
    cells = table.cells(column)
    found = _ages_in_names(cells) if column.role == "stage" else list(map(read_age, cells))
    spans = [span for span in found if span]
    if len(spans) < len(cells):
        return None
    if len(spans) > 1 and re.search(">(?!=)", cells[-1]) and spans[-2][1] == spans[-1][0] - 1:
        spans[-1] = _after(spans[:-1]) or spans[-1]
    for place, cell in enumerate(table.cells(ends) if ends else ()):
        last = read_age(cell)
        spans[place] = (
            (spans[place][0], last[0], False) if last and not last[2] else (spans[place][0], None, True)
        )
    return column, spans


def has_stages_by_age(table: Table) -> bool:
    """Whether some rows cover more ages than others, so that they cannot be a life table's."""
    found = age_spans(table)
    if found is None:
        return False
    spans, is_named = found[1], table.find("stage") is not None
    steps = {later[0] - earlier[0] for earlier, later in pairwise(spans) if later[0] > earlier[0]}
    if is_named and steps and (steps != {1} or (spans[-1][1] or 0) > spans[-1][0] + 1):
        return min(steps) >= 1
    return len(steps) > 1 and any(end is not None for _, end, _ in spans[:-1])


def durations_from_ages(rates: Rates, column: Column, spans: list[Span]) -> list[float | None]:
    """Each stage lasts until the next begins. The others show whether the last includes its last age."""
    gaps = set()
    for place, ((start, end, _), (following, _, _)) in enumerate(pairwise(spans), 1):
        if following < start + 1 or (end is not None and following - end not in (0, 1)):
            advice = "Each stage must begin where the one before it ends, and last a year or more."
            raise rates.fault(place, column, f"begins a stage at age {following:g}. {advice}")
        gaps |= set() if end is None else {following - end}
    durations: list[float | None] = [later[0] - earlier[0] for earlier, later in pairwise(spans)]
    start, end, is_open = spans[-1]
    if is_open or (end is None and not gaps):
        return [*durations, None]
    return [*durations, max(1, (start if end is None else end) - start + max(gaps, default=1))]
