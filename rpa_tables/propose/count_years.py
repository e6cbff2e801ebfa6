"""The year of each count, and whether the years are plausible."""

import math
import re
from bisect import bisect_left
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

from rpa_core.support.messages import joined, numeral, say
from rpa_tables.decode.cells import quoted
from rpa_tables.notes import Notes
from rpa_tables.propose.dated_tables import DATE
from rpa_tables.propose.table import Table
from rpa_tables.reader_options import Ambiguous
from rpa_tables.reading import Survey
from rpa_tables.roles import PERIODS


def _widest_gap(years: Sequence[float]) -> tuple[float, float]:
    """Its length, and the year after it."""
    return max(((later - year, later) for year, later in pairwise(sorted(set(years)))), default=(0, 0))


def _is_ordered(years: list[float]) -> bool:
    return sorted(years) in (years, years[::-1])


def years_of(table: Table, rows: Sequence[int], notes: Notes) -> list[float]:
    column, years = table.having("year")[0], []
    # Beside a column of sites, a year may be written once.
    cells = table.filled_down(column) if table.find("population") else table.cells(column)
    written = dict(zip(table.rows, cells, strict=True))
    for row in rows:
        dated = DATE.fullmatch(written[row])
        if (year := float(dated[1]) if dated else table.grid.number(row, column.index, column.quote)) is None:
            raise table.grid.fault(row, column.index, column.quote, say("Give the year of this count."))
        years.append(year * (1 if dated else PERIODS.get(column.heading.time_unit, 1)))
    if years and 10_000 < min(years) <= max(years) < 80_000:  # a spreadsheet's dates, which count days
        return [(date(1899, 12, 30) + timedelta(days)).year for days in years]
    # Two digits that run through 99 to 00 leave their widest gap in the middle.
    gap, first = _widest_gap(years)
    if not gap or max(years) >= 100 or gap <= min(years) + 100 - max(years):
        return years
    blanks = {"written": quoted(f"{min(years):02g}"), "year": numeral(min(years) + 2000, "g")}
    notes.warn(say("The years have two digits. The year {written} was taken as {year}.", **blanks))
    return [year + (1900 if year >= first else 2000) for year in years]


def in_span(survey: Survey, notes: Notes) -> Survey:
    if not (span := notes.settle("years", "")):
        _check_plausible(survey, notes)
        return survey
    if not (ends := re.fullmatch(r"\s*([0-9]{1,12})?\s*(?:[-–:]|\.\.|to|à)\s*([0-9]{1,12})?\s*", span)):
        problem = say("{text} is not a span of years, such as 2002-2020.", text=quoted(span))
        raise survey.table.error(problem, "read.years")
    first, last = int(ends[1] or 0), float(ends[2] or math.inf)
    return survey.only([first <= year // 1 <= last for year in survey.years])


def _check_plausible(survey: Survey, notes: Notes) -> None:
    """A year far from the others outweighs them all, so a slip of one digit undoes the trend."""
    table, years, (gap, split) = survey.table, sorted(set(survey.years)), _widest_gap(survey.years)
    split_at = bisect_left(years, split)
    odd, rest = sorted((years[split_at:], years[:split_at]), key=len)
    if gap < 3 or len(rest) < 2:
        return
    place = survey.years.index(odd[0])
    site_years = [
        year for year, site in zip(survey.years, survey.sites, strict=True) if site == survey.sites[place]
    ]
    others = [year for year in site_years if year != odd[0]]
    is_misplaced = _is_ordered(others) and not _is_ordered(site_years)
    without, whole = (f"{int(span[0])}-{int(span[-1])}" for span in (rest, years))
    cell = table.grid.address(table.rows[place], table.having("year")[0].index)
    blanks = {"year": numeral(odd[0], "g"), "cell": cell, "span": without}
    sentence = say("The year {year} (cell {cell}) is far from the others, {span}.", **blanks)
    if gap >= 80 or is_misplaced or rest[-1] <= date.today().year + 1 < odd[-1]:
        choices = {without: say("Leave it out"), whole: say("It is right: keep it")}
        question = joined([sentence, say("If it is mistyped, correct it in the file.")])
        raise Ambiguous(table.source, question, "years", choices)
    if gap > max(rest[-1] - rest[0], 9):
        notes.warn(sentence, say("It weighs heavily on the trend, and can be left out."), "years", without)
