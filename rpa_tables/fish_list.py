"""A sample of fish, each with its age and length."""

from collections.abc import Sequence

import numpy as np

from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError
from rpa_core.support.messages import listed
from rpa_tables.files import read_sheets
from rpa_tables.headings import STEPS, Heading
from rpa_tables.numerals import is_missing
from rpa_tables.options import Notes, ReadOptions, quoted
from rpa_tables.rows import choose, population_rows
from rpa_tables.table import Column, Table, find_table, is_note

MAX_FISH = 1_000_000
_MAY_BE_CM = 70  # the longest fish of a sample is seldom under this in mm
_OLDEST = 1_000
_LONGEST_MM = 1e5


def read_aged_fish(name: str, data: bytes, options: ReadOptions | None = None) -> tuple[Floats, Floats]:
    """Ages in years and lengths in mm, one for each fish. A row without an age or a length is left out.

    Raises `Ambiguous` where there are several sheets or species, or a decimal mark is in doubt.
    """
    notes = Notes(options or ReadOptions())
    sheets = read_sheets(name, data, notes, max_rows=MAX_FISH, max_cells=5 * MAX_FISH)
    tables = [table for sheet in sheets if (table := find_table(sheet, names_age_and_length))]
    if not tables:
        raise InputError(
            f'{name} needs a column headed "age" and one headed "length_mm", with a row for each fish.'
        )
    table = tables[0]
    if len(tables) > 1:
        names = [each.grid.sheet for each in tables]
        question = f"There are aged fish on the sheets {listed(map(quoted, names))}. Which do you want?"
        table = tables[names.index(choose(name, question, "sheet", {each: each for each in names}, notes))]
    # Sites and sexes are pooled, as a sample of one species; species never are.
    table = population_rows(table, [each for each in table.columns if each.heading.names_species], notes)
    age, length, count = (_column(table, role) for role in ("age", "length", "alive"))
    if age is None or length is None or STEPS & set(age.heading.words):
        raise InputError(
            f'{table.grid.source} needs ages in years under "age", and lengths under "length_mm".'
        )
    fish = _fish(table, age, length, count, notes)
    if not fish:
        raise InputError(f"{table.grid.source} has no fish with both an age and a length. Add some.")
    ages, lengths, counts = np.array(fish).T
    if length.heading.millimetres is None and lengths.max() < _MAY_BE_CM:
        raise InputError(
            f"{table.grid.source}: the lengths under {quoted(length.title)} are small enough to be cm. "
            'Head them "length_cm" or "length_mm".'
        )
    if not 0 < counts.sum() <= MAX_FISH:
        raise InputError(f"{table.grid.source} counts {counts.sum():,.0f} fish. Give from 1 to {MAX_FISH:,}.")
    return np.repeat(ages, counts.astype(int)), np.repeat(lengths, counts.astype(int))


def names_age_and_length(headings: Sequence[Heading]) -> bool:
    return {"age", "length"} <= {heading.role for heading in headings}


def _column(table: Table, role: str) -> Column | None:
    found = [
        each for each in table.columns if each.heading.role == role and each.heading.statistic in ("", "mean")
    ]
    if role == "alive":
        # "Fish number" tells fish apart; it doesn't count them.
        found = [each for each in found if each.heading.is_plain and not _is_serial(table, each)]
    found = [each for each in found if each.heading.is_plain] or found
    if role == "length":  # habitat needs are worked out from total length
        found = [each for each in found if {"tl", "lt", "total", "totale"} & set(each.heading.words)] or found
    if len(found) > 1:
        titles = listed(quoted(each.title) for each in found)
        raise InputError(
            f"{table.grid.source}: {titles} seem to hold the same thing. Keep one, and remove the rest."
        )
    return found[0] if found else None


def _is_serial(table: Table, column: Column) -> bool:
    if column.heading.name not in ("number", "n", "nombre"):
        return False
    cells = table.cells(column)
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 15]
    climbs = len(numbers) > 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return column.heading.words == ("fish", "number") or climbs


def _fish(
    table: Table, age: Column, length: Column, count: Column | None, notes: Notes
) -> list[tuple[float, ...]]:
    grid, unit = table.grid, length.heading.millimetres or 1.0
    about = {column.index: f"column {quoted(column.title)}" for column in table.columns}
    fish: list[tuple[float, ...]] = []
    for row in table.rows:
        written = grid.cell(row, age.index)
        if is_missing(written) or (not written[0].isdigit() and is_note(grid.rows[row])):
            continue
        # Age readers write 2+ for a fish in its third year.
        is_plus = written.endswith("+") and written[:-1].isdecimal()
        years = float(written[:-1]) if is_plus else grid.number(row, age.index, about[age.index], notes)
        size = grid.number(row, length.index, about[length.index], notes)
        if years is None or size is None:
            continue
        if years > _OLDEST:
            raise grid.fault(row, age.index, about[age.index], f"is {years:g}. Give the age in years.")
        if not 0 < size * unit <= _LONGEST_MM:
            raise grid.fault(
                row, length.index, about[length.index], f"is {size:g}. Correct it, or leave it blank."
            )
        number = grid.number(row, count.index, about[count.index], notes) if count else 1.0
        if count and (number is None or not number.is_integer()):
            raise grid.fault(
                row, count.index, about[count.index], "must be a whole number of fish. Correct it."
            )
        fish.append((years, size * unit, number or 0.0))
    return fish
