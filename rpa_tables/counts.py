"""Surveys: the count in each year, of one population or several."""

import re
from collections.abc import Sequence
from contextlib import suppress

from rpa_core.support.errors import InputError
from rpa_core.support.messages import listed
from rpa_tables.files import read_sheets
from rpa_tables.grid import YEAR, Grid, Stored, is_number, is_text
from rpa_tables.headings import words_of
from rpa_tables.numerals import is_missing, numeral
from rpa_tables.options import Notes, ReadOptions, quoted
from rpa_tables.table import MAX_HEADINGS, Column, Table, is_note, table_under

Series = tuple[tuple[float, float], ...]

# A year, a season such as 2019-20, or a date.
_WHEN = re.compile(
    rf"(?:[0-9]{{1,2}}[-/.]){{0,2}}X?({YEAR.pattern})(?:[.,]0+|\*|[-–/][0-9]{{1,4}}(?:[-/][0-9: ]+)?)?"
)
_TIME = words_of("year years yr annee annees an season saison time temps t date")
_INDEX = words_of("cpue pue cpua index indice density densite")
_COUNTED = _INDEX | words_of(
    "count counts n nt number numbers nombre nb abundance abondance effectif effectifs denombrement decompte "
    "compte comptage estimate estimated estimation total population pop catch captures prises escapement "
    "adults adultes spawners geniteurs reproducteurs females femelles pairs couples nests nids redds fish "
    "poissons individuals individus"
)
# With one of these words, a column says how a survey was made, or how sure it is.
_ABOUT_SURVEY = words_of(
    "effort hours heures minutes days jours nights nuits nets filets traps pieges hauls traits visits "
    "visites passes observers observateurs surveys transects sites samples sample echantillons temperature "
    "temp rainfall precipitation discharge flow debit depth profondeur month mois day jour id log ln "
    "lambda error erreur 95 90 lwr upr"
)
_MEASURES = words_of("area surface superficie distance length longueur km km2 ha m m2 surveyed sampled")
_REACHES = words_of("middle mid central moyen moyenne centre")
_BOUNDS = words_of("limit bound limite borne inf sup inferieure superieure cl")


def read_counts(name: str, data: bytes, options: ReadOptions | None = None) -> dict[str, Series]:
    """Each population's years and counts, in the file's order. A lone one without a name is under ""."""
    notes = Notes(options or ReadOptions())
    tables = [table for sheet in read_sheets(name, data, notes) if (table := _survey(sheet))]
    found: dict[str, Series] = {}
    for table in tables:
        for population, series in _populations(table, notes).items():
            sheet = table.grid.sheet if len(tables) > 1 else ""
            found[", ".join(filter(None, (sheet, population)))] = series
    if not found:
        raise InputError(
            f'{name} has no years with counts. Give a column headed "year" and one headed "count".'
        )
    return found


def holds_counts(grid: Grid) -> bool:
    """Whether a sheet has calendar years, beside numbers that are whole or headed as counts."""
    try:
        table = _survey(grid)
    except InputError:
        return False
    if table is None or not _are_years(table.cells(table.columns[0])):
        return False
    return any(
        _COUNTED & set(column.heading.words)
        or all(cell.isdecimal() for cell in table.cells(column) if is_number(cell))
        for column in _counted(table)
    ) and not any(
        found
        and 0 < found.value < 1
        and not _is_about_survey(column)
        and not _INDEX & {*column.heading.words}
        for column in table.columns
        for found in map(numeral, table.cells(column))
    )


def _are_years(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell)]
    return sum(bool(_WHEN.fullmatch(cell)) for cell in filled) > 0.8 * len(filled)


def _survey(grid: Grid) -> Table | None:
    """The table of a sheet, with its column of years first. The years may run down or across."""
    tables = [_with_years(grid)]
    if not grid.spaced and len(grid.rows) <= MAX_HEADINGS:
        with suppress(InputError):  # on its side, a sound table may make no sense
            tables.append(_with_years(grid.turn()))
    # Counts near 2,000 look like years, so a heading decides, and then the longer run.
    return max(
        filter(None, tables),
        key=lambda table: (bool(_TIME & set(table.columns[0].heading.words)), len(table.rows)),
        default=None,
    )


def _with_years(grid: Grid) -> Table | None:
    filled = [row for row, cells in enumerate(grid.rows) if cells and not is_note(cells)]

    def is_data(row: int) -> bool:
        values = [cell for cell in grid.rows[row] if is_number(cell) or _WHEN.fullmatch(cell)]
        if grid.spaced and sum(map(is_text, grid.rows[row])) > len(values):
            return False  # a title, split into its words
        return len(values) > 1 or any(map(_WHEN.fullmatch, values))

    start = next((row for row in filled if is_data(row)), None)
    if start is None or grid.width > MAX_HEADINGS:
        return None
    above = next((cells for cells in reversed(grid.rows[:start]) if cells), [])
    is_headed = sum(map(bool, above)) > 1 and not (grid.spaced and len(above) > 2 * len(grid.rows[start]))
    rows = [row for row in filled if row >= start and list(grid.rows[row]) != list(above)]
    table = table_under(grid, list(above) if is_headed else [], rows, ragged=True)
    named = [column for column in table.columns if _TIME & set(column.heading.words)]
    dated = [column for column in table.columns if _are_years(table.cells(column))]
    candidates = [each for each in named if each in dated] or [
        each for each in named if each.heading.role in ("", "year")
    ]
    if not is_headed and len(table.columns) == 2:
        steps = [found.value for cell in table.cells(table.columns[0]) if (found := numeral(cell))]
        if len(steps) > 2 and steps == sorted(set(steps)) and steps[0] in (0, 1):
            candidates = [table.columns[0]]
    years = next(iter(candidates or dated), None)
    if years is None:
        return None
    others = [each for each in table.columns if each is not years and not (each in named and each in dated)]
    return Table(grid, (years, *others), rows)


def _is_about_survey(column: Column) -> bool:
    heading, words = column.heading, set(column.heading.words)
    if heading.statistic in ("se", "sd", "cv", "variance"):
        return True
    if heading.statistic in ("low", "high") and words & _BOUNDS:
        return True
    is_index = bool(words & _INDEX or words & {"per", "par"})
    return not is_index and bool(words & _ABOUT_SURVEY or (words and words <= _MEASURES))


def _names_places(table: Table, column: Column) -> bool:
    """Words, or a site's number, which comes again in each year."""
    cells = [cell for cell in table.cells(column) if not is_missing(cell)]
    if sum(map(is_text, cells)) > len(cells) / 2:
        return column.heading.role == "population" or _years_repeat(table, [])
    return column.heading.role == "population" and column.heading.is_plain and _years_repeat(table, [])


def _years_repeat(table: Table, places: list[Column]) -> bool:
    keys = list(zip(*map(table.cells, (table.columns[0], *places)), strict=True))
    return len(set(keys)) < len(keys)


def _places(table: Table) -> list[Column]:
    """The columns that tell populations apart."""
    found = [each for each in table.columns[1:] if _names_places(table, each)]
    places: list[Column] = []
    for column in sorted(found, key=lambda each: each.heading.role != "population"):
        if column.heading.role == "population":
            if len(set(table.cells(column)) - {""}) > 1 or column is found[-1]:
                places.append(column)
        elif not places and not _years_repeat(table, [column]) and column.heading.role != "ignore":
            places.append(column)
    # "Population" may head the counts themselves.
    numbers = [each for each in table.columns[1:] if any(map(is_number, table.cells(each)))]
    return [each for each in places if numbers != [each]]


def _is_bound(table: Table, column: Column, counted: Sequence[Column]) -> bool:
    """Whether "Lower" or "Upper" is the end of an interval, and not a reach of a river."""
    side, words = column.heading.statistic, set(column.heading.words)
    if side not in ("low", "high") or len(counted) == 1:
        return False
    if len(words) > 1:
        return bool(_COUNTED & words)

    def lies_beyond(other: Column) -> bool:
        pairs = zip(map(numeral, table.cells(column)), map(numeral, table.cells(other)), strict=True)
        gaps = [own.value - theirs.value for own, theirs in pairs if own and theirs]
        return all(gap <= 0 if side == "low" else gap >= 0 for gap in gaps)

    others = [each for each in counted if each.heading.statistic not in ("low", "high")]
    return any(lies_beyond(each) for each in others if not _REACHES & set(each.heading.words))


def _counted(table: Table) -> list[Column]:
    places = _places(table)
    columns = [
        column
        for column in table.columns[1:]
        if column not in places and column.heading.role != "ignore" and not _is_about_survey(column)
        if column.index > table.columns[0].index or column.heading.words  # not R's row numbers
        if sum(map(is_number, cells := table.cells(column))) >= max(1, sum(map(is_text, cells)))
    ]
    columns = [each for each in columns if not _is_bound(table, each, columns)]
    for words in (_INDEX, _COUNTED - {"total"}):
        # Beside a column headed "count", one with an unknown heading is something else.
        named = [each for each in columns if words & set(each.heading.words)]
        if any(set(each.heading.words) <= _COUNTED for each in named):
            columns = named
            break
    return sorted(columns, key=lambda column: column.index)


def _populations(table: Table, notes: Notes) -> dict[str, Series]:
    grid = table.grid
    years = table.columns[0]
    places = _places(table)
    columns = _counted(table)
    if len(columns) > 1 and not all(column.heading.words for column in columns):
        raise InputError(
            f"{grid.source} has numbers in {listed(column.title for column in columns)}. Head each with its "
            "population's name, or with SE or effort. Write thousands without a space or a comma."
        )
    found: dict[str, list[tuple[float, float]]] = {}
    for column in columns:
        is_named = len(columns) > 1 or not (
            places or not column.heading.words or _COUNTED & {*column.heading.words}
        )
        own = _with_decimal_mark(table, column, notes)
        place = [""] * len(places)
        for row in table.rows:
            # A name may be written once, beside the first of its rows.
            place = [grid.cell(row, each.index) or last for each, last in zip(places, place, strict=True)]
            count = grid.number(row, column.index, f"the count under {quoted(column.title)}", own)
            if count is None:
                continue
            when = _WHEN.fullmatch(grid.cell(row, years.index))
            year = float(when[1]) if when else grid.number(row, years.index, "the year", notes)
            if year is None:
                raise grid.fault(row, years.index, "the year", "is blank. Give the year of this count.")
            name = ", ".join(filter(None, [*place, column.title if is_named else ""]))
            found.setdefault(name, []).append((year, count))
    return {name: tuple(pairs) for name, pairs in found.items()}


def _with_decimal_mark(table: Table, column: Column, notes: Notes) -> Notes:
    """Among whole numbers such as 987, the mark in 1,234 or 1.234 separates thousands."""
    typed = [(cell, found) for cell in table.cells(column) if (found := numeral(cell))]
    marks = {"point" if "," in cell else "comma" for cell, found in typed if found.is_ambiguous}
    sure = [found.value for _, found in typed if not found.is_ambiguous]
    is_whole = max(sure, default=0) >= 100 and all(value.is_integer() for value in sure)
    if notes.given.decimal or len(marks) != 1 or any(isinstance(cell, Stored) for cell, _ in typed):
        return notes
    words = set(column.heading.words)
    is_whole = is_whole or bool(not sure and words and words <= _COUNTED - _INDEX)  # animals, not an index
    # In a file whose cells are separated by commas, a comma is never the decimal mark.
    if is_whole or (marks == {"point"} and table.grid.separator == ","):
        return Notes(notes.given.replace(decimal=marks.pop()))
    return notes
