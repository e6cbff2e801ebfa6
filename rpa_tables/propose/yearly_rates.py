"""Vital rates for each of several years or sites."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

from rpa_core.support.limits import MAX_CLASSES, MAX_MATRICES, MAX_MATRIX_CELLS
from rpa_core.support.messages import listed, say
from rpa_tables.decode.cells import plain
from rpa_tables.decode.grid import Grid, too_many_matrices
from rpa_tables.decode.numerals import YEAR, is_number
from rpa_tables.notes import Notes
from rpa_tables.propose.headings import Heading, understand
from rpa_tables.propose.table import Table, find_table, is_note
from rpa_tables.roles import BIRTHS, FAMILIES

_RATE_AT_AGE = re.compile(r"(\D+?)[ _.(]*([0-9]{1,3})(\+?)\)?")


def by_year(table: Table, notes: Notes) -> list[Table]:
    """The rows of each year, marked by a column or by titles."""
    column = table.find("year")
    years = table.filled_down(column) if column else _titled_years(table)
    names = [year for year in dict.fromkeys(years) if year]
    if len(names) < 2:
        return [table]
    if len(names) > MAX_MATRICES or len(years) ** 2 / len(names) > MAX_MATRIX_CELLS:
        raise too_many_matrices(table.source)
    if wanted := next((year for year in (notes.given.matrix, notes.given.population) if year in names), None):
        notes.used["matrix"], names = wanted, [wanted]
    else:
        notes.understood.append(say("The rates of {years} are equally likely years.", years=listed(names)))
    rows = [(row, year) for row, year in zip(table.rows, years, strict=True) if _has_rates(table.grid, row)]
    return [replace(table, rows=[row for row, year in rows if year == name], name=name) for name in names]


def _titled_years(table: Table) -> list[str]:
    """A year is a title where the headings, or the first age, come again under it."""
    grid, key = table.grid, table.find("age", "first_age", "stage")
    if key is None or not table.rows:
        return [""] * len(table.rows)
    starts = (key.title, grid.cell(table.rows[0], key.index))
    years = {}
    last = ""
    for row, below in pairwise([*(row for row, cells in enumerate(grid.rows) if cells), 0]):
        named = YEAR.findall(" ".join(grid.rows[row][:20]))
        if len(named) == 1 and not _has_rates(grid, row) and grid.cell(below, key.index) in starts:
            last = named[0]
        years[row] = last
    return [years[row] for row in table.rows]


def _has_rates(grid: Grid, row: int) -> bool:
    return sum(map(is_number, grid.rows[row])) > 1


def pivot_by_class(grid: Grid, notes: Notes) -> Grid | None:
    """A row for each year or site, under headings such as s0, s1 and f1, set out again by age or stage."""

    def has_key(headings: Sequence[Heading]) -> bool:
        are_numbered = sum(bool(_RATE_AT_AGE.fullmatch(" ".join(heading.words))) for heading in headings) > 1
        return any(
            heading.role == "year" or (heading.role == "population" and are_numbered) for heading in headings
        )

    table = find_table(grid, has_key)
    if not table or any(c.heading.role in ("age", "stage") and c.heading.is_plain for c in table.columns):
        return None
    key = next(
        column for role in ("year", "population") for column in table.columns if column.heading.role == role
    )
    is_dated, rows = key.heading.role == "year", [row for row in table.rows if not is_note(grid.rows[row])]
    rows = [row for row in rows if YEAR.match(grid.cell(row, key.index)) or not is_dated]
    if len(rows) > MAX_MATRICES or len(set(grid.column(key.index, rows))) < max(1 + is_dated, len(rows)):
        return None
    rates: dict[str, dict[int, int]] = {}  # name → age → column
    for column in table.columns:
        match = _RATE_AT_AGE.fullmatch(plain(column.title))
        if match and understand(match[1]).role in FAMILIES and int(match[2]) < MAX_CLASSES:
            rates.setdefault(match[1].strip(" _."), {})[int(match[2])] = column.index
    ages = range(min(map(min, rates.values()), default=0), max(map(max, rates.values()), default=-1) + 1)
    used = {key.index, *(index for columns in rates.values() for index in columns.values())}
    for column in table.columns if len(ages) > 1 else ():
        if column.index not in used and column.heading.role in BIRTHS and column.heading.is_plain:
            rates[column.title], used = {ages[-1]: column.index}, used | {column.index}
            notes.warn(say("{title} was taken as the last class's alone.", title=column.quote))
    if len(rates) < 2 or len(used) < len(table.columns):
        headings = (column.heading for column in table.columns if is_dated)
        if any(heading.role in ("survival", "mortality") and len(heading.name) > 2 for heading in headings):
            problem = say("It has a row of rates for each year. Head them with their ages, as in survival_0.")
            raise grid.error(problem)
        return None
    has_stages = any(understand(name).role == "moving_on" for name in rates)
    lines = [[key.title, "stage" if has_stages else "age", *rates]]
    for row, age in product(rows, ages):
        cells = (grid.cell(row, columns.get(age, -1)) for columns in rates.values())
        lines.append([grid.cell(row, key.index), str(age), *cells])
    notes.marks += replace(table, rows=rows).with_roles(dict.fromkeys(used, "setting")).marks()
    name = say("{source}, set out by class", source=grid.source)
    notes.sheets.append(Grid(name, lines, is_made=True, mark=grid.mark))
    return notes.sheets[-1]
