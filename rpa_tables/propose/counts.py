"""From a file to the Reading of its counts: which sheets and sites, on what scale, and for what effort."""

import math
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from itertools import product
from statistics import linear_regression

from rpa_core.support.messages import joined, listed, numeral, say
from rpa_tables.decode.cells import Formula, all_quoted, plain, quoted
from rpa_tables.decode.grid import refusal
from rpa_tables.decode.numerals import is_missing, is_text
from rpa_tables.notes import Notes
from rpa_tables.propose import count_columns as columns
from rpa_tables.propose import sheets
from rpa_tables.propose.count_years import in_span, years_of
from rpa_tables.propose.dated_tables import dated_table
from rpa_tables.propose.table import Table
from rpa_tables.reader_options import ALL, Ambiguous, Answer
from rpa_tables.reading import CountReading, Survey
from rpa_tables.roles import COUNT_ROLES

_LARGEST_LOG = 25
_STEADY_EFFORT = 1.2  # times larger or smaller over the whole series, along its trend


def propose_counts(name: str, data: bytes, populations: Collection[str], notes: Notes) -> CountReading:
    """`populations` are those that are already known by name."""
    told = next((title for title, role in notes.given.columns if role == "year"), "")
    grids = [sheets.without_margins(sheet, notes) for sheet in sheets.open_sheets(name, data, notes)]
    dated = (dated_table(sheet, told, notes.given.headings) for sheet in grids)
    if not (tables := [table for table in dated if table and len(table.columns) > 1]):
        raise refusal(name, say("There are no years with counts. Say which is which."), "read.columns")
    if len(tables) > 1:
        choices = {table.grid.sheet: table.grid.sheet for table in tables} | {ALL: say("All, as a site each")}
        notes.choices["sheet"], notes.used["sheet"] = choices, ALL
        are_alike = len({tuple(plain(column.title) for column in table.columns) for table in tables}) == 1
        if not are_alike and not all(table.grid.sheet in populations for table in tables):
            notes.choose(name, say("Several sheets have years. Which has the counts?"), "sheet", choices)
        tables = [replace(table, name=table.grid.sheet) for table in tables]
    tables = [_with_roles(table, populations, notes) for table in tables]
    surveys = [_survey(table, populations, notes) for table in tables]
    sites = {site: site for survey in surveys for site in survey.sites}
    wanted = {plain(site) for site in notes.given.sites or sites}
    if unknown := wanted - set(map(plain, sites)):
        question = say("There is no site {name}. Which do you want?", name=quoted(min(unknown)))
        raise Ambiguous(name, question, "sites", sites)
    if len(sites) > 1:
        notes.choices["sites"] = sites
        notes.settle("several_sites", "apart")
    surveys = [survey.only([plain(site) in wanted for site in survey.sites]) for survey in surveys]
    surveys = [in_span(survey, notes) for survey in surveys]
    if not any(survey.years for survey in surveys):
        raise refusal(name, say("There are no years with counts in that span."), "read.years")
    for survey, table in zip(surveys, tables, strict=True):
        surveyed = replace(table, rows=survey.table.rows)
        _check_words(surveyed, notes)
        _check_effort(survey, surveyed, notes)
        _check_repeats(survey, surveyed, notes)
    names = ("several_columns", "several_sites", "repeats", "words")
    options = {option: notes.used[option] for option in names if option in notes.used}
    return CountReading(surveys, _scale(tables, notes), zeros=notes.given.zeros or "", **options)


def _with_roles(table: Table, populations: Collection[str], notes: Notes) -> Table:
    notes.table = table
    notes.settle("headings", "side" if table.grid.turned else "")
    notes.table = table = table.as_told(notes.given, COUNT_ROLES)
    if len(table.having("year")) != 1:
        raise table.unknown(say("One column, and only one, must hold the years."), "year")
    notes.table = table = columns.with_sites(table)
    notes.table = table = columns.with_counts(table, populations, notes)
    for column in (column for column in table.having("count") if column.heading.has("thousands")):
        table = table.changing(column, unit=column.unit or "thousands")
    if len(table.having("count")) > 1:
        notes.settle("several_columns", notes.used.get("several_columns", "sum"))
    return _with_decimal_mark(table, notes)


def _survey(table: Table, populations: Collection[str], notes: Notes) -> Survey:
    """The rows that have a count."""
    counted, places = table.having("count"), table.having("population")
    # A lone name beside the counts says which population they are of.
    lone = [column for column in table.having("ignore") if set(table.cells(column)) & set(populations)]
    places = places or (lone[:1] if len(counted) == 1 else [])
    names = zip([table.name] * len(table.rows), *map(table.filled_down, places), strict=True)
    sites, spellings = {}, dict[str, str]()
    for row, site in zip(table.rows, (" ".join(filter(None, parts)) for parts in names), strict=True):
        if not all(is_missing(table.grid.cell(row, column.index)) for column in counted):
            sites[row] = spellings.setdefault(plain(site).strip(" .,;*"), site)
    years = years_of(table, list(sites), notes)
    return Survey(replace(table, rows=list(sites)).settled(), years, list(sites.values()))


def _with_decimal_mark(table: Table, notes: Notes) -> Table:
    """Read 1.950 so that it is near the other counts: 1,950 beside 870, but 1.95 beside 2."""
    grid = table.grid
    column = next(
        (column for column in table.having("count") if any(map(sheets.in_doubt, table.cells(column)))), None
    )
    cells = table.cells(column) if column else []
    sure = [value for cell in cells if not sheets.in_doubt(cell) and (value := grid.value(cell))]
    if not column or notes.given.decimal or not all(value.is_integer() for value in sure):
        numbers = [column.index for column in table.having("count", "effort")]
        sheets.check_decimal_mark(grid, product(table.rows, numbers), notes)
        return table
    cell = next(filter(sheets.in_doubt, cells))
    small = float(cell.replace(",", "."))
    fits = [any(0.1 < size / value < 10 for value in sure) for size in (small, 1000 * small)]
    if "," in cell and grid.separator == ",":
        is_thousands = True
    elif not sure:  # the trend is the same either way
        is_thousands = not columns.is_index(column) and (columns.is_count(column) or "," in cell)
    elif (is_thousands := fits[1]) == fits[0]:
        raise sheets.ask_decimal_mark(grid, (table.rows[cells.index(cell)], column.index))
    mark = notes.settle("decimal", "point" if ("," in cell) == is_thousands else "comma")
    return replace(table, grid=replace(grid, mark=mark))


def _scale(tables: list[Table], notes: Notes) -> str:
    """Logarithms are small and seldom whole, which tells "log index" from "Log Creek"."""
    counted = [(table, column) for table in tables for column in table.having("count")]
    are_small = all(
        table.largest(column) < _LARGEST_LOG and not columns.is_whole(table, column)
        for table, column in counted
    )
    matches = (
        re.search(r"\b(log ?10|ln|log)[en]?\b", " ".join(column.heading.words)) for _, column in counted
    )
    said = {match[1].replace(" ", "") if match else "" for match in matches}
    if are_small and said in ({"ln"}, {"log10"}):
        return notes.settle("scale", said.pop())
    has_negatives = any((value or 0) < 0 for table, column in counted for value in table.values(column))
    if are_small and (any(said) or has_negatives):
        question = say("Is {titles} a logarithm?", titles=all_quoted(column.title for _, column in counted))
        return notes.choose(tables[0].source, question, "scale")
    return notes.settle("scale", "plain")


def _check_words(table: Table, notes: Notes) -> None:
    grid, cells = table.grid, product(table.rows, (column.index for column in table.having("count")))
    odd = [
        say("{words} ({cells})", words=quoted(cell), cells=grid.address(*place))
        for place in cells
        if is_text(cell := grid.cell(*place)) and not isinstance(cell, Formula) and "±" not in cell
    ]
    if odd:
        said = say("Some counts are not numbers: {cells}.", cells=listed(odd, most=4))
        notes.choose(
            table.source, joined([said, say("Correct them in the file, or leave them out.")]), "words"
        )
        notes.warn(joined([said, say("They were left out.")]))


def _check_effort(survey: Survey, table: Table, notes: Notes) -> None:
    """Counts that rise with the effort show no rise in the animals."""
    if table.find("effort") or all(map(columns.is_index, table.having("count"))):
        return
    for column in columns.may_be_effort(table):
        pairs = zip(survey.years, table.values(column), strict=True)
        logs = [(year, math.log(spent)) for year, spent in pairs if spent and spent > 0]
        if len(dict(logs)) < 2 or len({spent for _, spent in logs}) < 2:
            continue
        slope = linear_regression(*zip(*logs, strict=True)).slope
        change = math.exp(min(slope * (max(logs)[0] - min(logs)[0]), 50))
        is_steady = 1 / _STEADY_EFFORT < change < _STEADY_EFFORT
        if is_steady and not columns.is_effort(column):
            continue
        if not is_steady and columns.is_effort(column):
            blanks = {"title": column.quote, "change": numeral(change - 1, "+.0%")}
            question = say("{title} changes by {change} in all. Should it divide the counts?", **blanks)
            raise table.ask(column, question, ("effort", "ignore"))
        sentence = say("The counts were not divided by {title}, which varies.", title=column.quote)
        notes.warn_of_role(sentence, column.title, "effort")


def _check_repeats(survey: Survey, table: Table, notes: Notes) -> None:
    seen: Counter[tuple[float, str, int]] = Counter()
    for column in table.having("count"):
        rows = zip(survey.years, survey.sites, table.cells(column), strict=True)
        seen.update((year, site, column.index) for year, site, cell in rows if not is_missing(cell))
    years = [numeral(year, "g") for year in sorted({key[0] for key, count in seen.items() if count > 1})]
    if not years or notes.settle("repeats", ""):
        return
    # A column that tells the repeats apart may name sites.
    places, count = table.having("population"), len(table.rows)
    keys = [column for column in table.having("ignore")[:20] if 2 * len(set(table.cells(column))) <= count]
    keys = [key for key in keys if len(set(columns.surveys_of(table, [*places, key]))) == count]
    ways = (Answer(say("{name} are sites", name=c.quote), "columns", f"{c.title}=population") for c in keys)
    question = say("There is more than one count in {years}. What then?", years=listed(years, most=4))
    raise Ambiguous(table.source, question, "repeats", None, *ways)
