"""A sample of fish, each with its age and length."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from rpa_core.estimation.aged_fish import MAX_FISH
from rpa_core.estimation.life_history import MAX_LENGTH_MM
from rpa_core.support.arrays import Floats
from rpa_core.support.messages import say
from rpa_tables.decode.cells import all_quoted
from rpa_tables.decode.grid import refusal
from rpa_tables.decode.numerals import is_missing
from rpa_tables.notes import Notes
from rpa_tables.propose.headings import Heading
from rpa_tables.propose.rows import population_rows
from rpa_tables.propose.sheets import check_decimal_mark, open_sheets
from rpa_tables.propose.table import Column, Table, find_table, is_note, preferring
from rpa_tables.reader_options import ReadOptions
from rpa_tables.roles import FACTORS

_MAY_BE_CM = 70  # the longest fish of a sample is seldom under this in mm
_OLDEST = 1_000


def read_aged_fish(name: str, data: bytes, options: ReadOptions | None = None) -> tuple[Floats, Floats]:
    """Ages in years and lengths in mm, one for each fish. A row without an age or a length is left out.

    Raises `Ambiguous` where there are several sheets or species, or a decimal mark is in doubt.
    """
    notes = Notes(options or ReadOptions())
    sheets = open_sheets(name, data, notes, (MAX_FISH, 5 * MAX_FISH))
    tables = [table for sheet in sheets if (table := find_table(sheet, names_age_and_length))]
    needed = say('It needs a row for each fish, with its years under "age" and its length under "length_mm".')
    if not tables:
        raise refusal(name, needed)
    table, names = tables[0], [table.grid.sheet for table in tables]
    if len(tables) > 1:
        question = say("There are aged fish on several sheets. Which do you want?")
        table = tables[names.index(notes.choose(name, question, "sheet", {sheet: sheet for sheet in names}))]
    # Sites and sexes are pooled, as a sample of one species; species never are.
    species = [column for column in table.columns if column.heading.names_species]
    table = population_rows(table, species, notes)
    age, length, count = (_column(table, role) for role in ("age", "length", "alive"))
    if age is None or length is None or age.heading.time_unit:
        raise table.error(needed)
    check_decimal_mark(table.grid, product(table.rows, (age.index, length.index)), notes)
    if not (fish := _fish(table, age, length, count)):
        raise table.error(needed)
    ages, lengths, counts = np.array(fish).T
    if not length.heading.length_unit and lengths.max() < _MAY_BE_CM:
        raise table.error(say('The lengths are small enough to be cm. Head them "length_cm" or "length_mm".'))
    if not 0 < counts.sum() <= MAX_FISH:
        raise table.error(say("Give from 1 to {most} fish.", most=MAX_FISH))
    return np.repeat(ages, counts.astype(int)), np.repeat(lengths, counts.astype(int))


def names_age_and_length(headings: Sequence[Heading]) -> bool:
    return {"age", "length"} <= {heading.role for heading in headings}


def _column(table: Table, role: str) -> Column | None:
    columns = [column for column in table.columns if column.heading.role == role and column.heading.is_mean]
    if role == "alive":
        # "Fish number" tells fish apart; it doesn't count them.
        columns = [column for column in columns if column.heading.is_plain and not _is_serial(table, column)]
    columns = preferring(columns, lambda column: column.heading.is_plain)
    if role == "length":  # habitat needs are worked out from total length
        columns = preferring(columns, lambda column: column.heading.has("tl", "lt", "total", "totale"))
    if len(columns) > 1:
        titles = all_quoted(column.title for column in columns)
        raise table.error(say("{titles} seem to hold the same thing. Keep only one.", titles=titles))
    return columns[0] if columns else None


def _is_serial(table: Table, column: Column) -> bool:
    if column.heading.name not in ("number", "n", "nombre"):
        return False
    cells = table.cells(column)
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 15]
    climbs = len(numbers) > 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return column.heading.words == ("fish", "number") or climbs


def _fish(table: Table, age: Column, length: Column, count: Column | None) -> list[tuple[float, ...]]:
    grid, unit = table.grid, FACTORS.get(length.heading.length_unit, 1.0)
    about = {column.index: column.quote for column in table.columns}
    fish: list[tuple[float, ...]] = []
    for place, row in enumerate(table.rows):
        written = grid.cell(row, age.index)
        if is_missing(written) or (not written[0].isdigit() and is_note(grid.rows[row])):
            continue
        # Age readers write 2+ for a fish in its third year.
        is_plus = written.endswith("+") and written[:-1].isdecimal()
        years = float(written[:-1]) if is_plus else grid.number(row, age.index, about[age.index])
        size = grid.number(row, length.index, about[length.index])
        if years is None or size is None:
            continue
        if years > _OLDEST:
            raise table.fault(place, age, say("Give the age in years."))
        if not 0 < size * unit <= MAX_LENGTH_MM:
            raise table.fault(place, length, say("No animal is of that length. Correct it."))
        number = grid.number(row, count.index, about[count.index]) if count else 1.0
        if count and (number is None or not number.is_integer()):
            raise table.fault(place, count, say("Give a whole number of fish."))
        fish.append((years, size * unit, number or 0.0))
    return fish
