"""From files to a model: what is on each sheet, and which of it is meant."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_FILE_BYTES, MAX_MATRICES, MAX_MATRIX_CELLS
from rpa_core.support.messages import listed
from rpa_tables.cempra import cempra_model, is_cempra
from rpa_tables.columns import assign_roles
from rpa_tables.comadre import comadre_blocks
from rpa_tables.counts import holds_counts
from rpa_tables.files import read_sheets
from rpa_tables.fish_list import names_age_and_length
from rpa_tables.grid import YEAR, Grid, counts_up, is_number
from rpa_tables.headings import Heading, plain, understand, words_of
from rpa_tables.life_table import life_table
from rpa_tables.listed_matrices import check_not_a_list, listed_blocks
from rpa_tables.matrices import matrix_model
from rpa_tables.matrix_blocks import Block, find_blocks
from rpa_tables.numerals import without_margin
from rpa_tables.options import ALL, Ambiguous, Notes, Reading, ReadOptions, labels, quoted
from rpa_tables.outside import stated_outside, with_statements
from rpa_tables.stage_ages import check_stages_last_a_year
from rpa_tables.stage_table import stage_table
from rpa_tables.table import MAX_HEADINGS, Table, any_table, find_table, names_vital_rates
from rpa_tables.uncertain_means import ranges_of, with_constant_ranges, without_means
from rpa_tables.yearly_rates import a_row_for_each_age, set_of_years

_OF_A_POPULATION = words_of(
    "abundance abondance effectif n trend tendance lambda λ habitat area superficie ha"
)


@dataclass(frozen=True)
class _Content:
    """What a sheet holds: a table, matrices, or with neither a CEMPRA life cycle."""

    grid: Grid
    table: Table | None = None
    matrices: list[Block] = field(default_factory=list)
    others: list[Block] = field(default_factory=list)
    is_recognised: bool = True  # false for a table with no known headings
    other_sheets: Sequence[Grid] = ()  # that hold no model


def read_tables(files: Sequence[tuple[str, bytes]], options: ReadOptions | None = None) -> Reading:
    """Read a life table, a stage table or a matrix. Several matrices make a set of equally likely years.

    Raises `Ambiguous` or `UnknownColumns` where an option would settle a doubt, and otherwise `InputError`.
    """
    notes = Notes(options or ReadOptions())
    if not files:
        raise InputError("No file was given. Give a life table, a stage table or a matrix.")
    if len(files) > MAX_MATRICES or (len(files) > 1 and sum(len(data) for _, data in files) > MAX_FILE_BYTES):
        raise InputError(
            f"{files[0][0]} and the other files are over the limit of {MAX_MATRICES} files, or of "
            f"{MAX_FILE_BYTES // 2**20} MB together. Give fewer."
        )
    contents: list[_Content] = []
    for name, data in files:
        contents += _chosen(read_sheets(name, data, notes), notes)
        if sum(block.size**2 for each in contents for block in each.matrices) > 2 * MAX_MATRIX_CELLS:
            raise InputError(f"{name}: the matrices hold more than the limit of {MAX_MATRIX_CELLS:,} cells.")
    if notes.given.cells:
        notes.settle("cells", "")
    whole = next((content for content in contents if not content.matrices), None)
    if whole is None:
        for content in contents:
            if content.others:
                ranges = listed(block.range for block in content.others)
                notes.warn(f"The numbers in {ranges} of {content.grid.source} were not used.", option="cells")
        return notes.reading(matrix_model([block for each in contents for block in each.matrices], notes))
    if len(contents) > 1:
        raise InputError(
            f"{whole.grid.source} is not a matrix. Give it alone: only matrices make a set of years."
        )
    if whole.table is None:
        return notes.reading(cempra_model(whole.grid, notes))
    statements = stated_outside(whole.table, whole.other_sheets)
    tables, layout = assign_roles(with_statements(whole.table, statements, notes), notes)
    if layout == "stage-table":
        check_stages_last_a_year(next(iter(tables.values())), statements, notes)
    read = life_table if layout == "life-table" else stage_table
    models = {year: read(table, notes) for year, table in tables.items()}
    if whole.table.grid.turned:
        notes.understood.append("The table lies on its side: each row is one kind of rate.")
    model = set_of_years(whole.grid.source, models, notes) if len(models) > 1 else next(iter(models.values()))
    table = next(iter(tables.values()))
    if notes.used.get("ranges") == "uncertainty":
        notes.settings["uncertain"] = ranges_of(read(without_means(table), Notes(notes.given)))
        model = with_constant_ranges(model)
    return notes.reading(model, table.roles)


def _chosen(sheets: list[Grid], notes: Notes) -> list[_Content]:
    """The sheet that is asked for, the only one with a model on it, or all that hold like matrices."""
    wanted = notes.given.sheet
    names = [sheet.sheet for sheet in sheets]
    file = sheets[0].file
    if len(sheets) > 1:
        notes.choices["sheet"] = {name: name for name in names}
    if wanted and wanted != ALL and names[0]:
        named = [sheet for sheet in sheets if plain(sheet.sheet).strip() == plain(wanted).strip()]
        if not named:
            question = f"There is no sheet {quoted(wanted)} with anything on it. Which do you want?"
            raise Ambiguous(file, question, "sheet", {name: name for name in names})
        notes.used["sheet"] = named[0].sheet
        sheets = named[:1]
    if len(sheets) == 1:
        return [_content(sheets[0], notes)]

    found, failed = [], {}
    for sheet in sheets:
        try:
            found.append(_content(sheet, Notes(notes.given)))
        except InputError as error:
            if error.setting in ("read.population", "read.matrix"):
                found.append(_Content(sheet))  # a model, once the question is answered
            else:
                failed[sheet] = error
    found = [content for content in found if content.is_recognised] or found
    numbers = {sheet: sum(is_number(cell) for row in sheet.rows for cell in row) for sheet in sheets}
    if not found:
        raise failed[max(failed, key=numbers.__getitem__)]
    sizes = {block.size for content in found for block in content.matrices}
    if len(found) > 1 and (len(sizes) != 1 or not all(content.matrices for content in found)):
        choices = {content.grid.sheet: content.grid.sheet for content in found}
        raise Ambiguous(file, "Several sheets hold a table. Which do you want?", "sheet", choices)
    for sheet, failure in failed.items():
        # A year with a row too few must not drop out of its set.
        if any(size * (size - 1) <= numbers[sheet] <= size * (size + 1) for size in sizes):
            raise failure
    unused = [
        quoted(sheet.sheet)
        for sheet in sheets
        if numbers[sheet] > 3 and all(sheet.sheet != each.grid.sheet for each in found)
    ]
    if unused:
        notes.warnings.append(
            f"No model was found on {listed(unused)} in {file}; the numbers there were not used."
        )
    if len(found) > 1:
        notes.used["sheet"], notes.choices["sheet"] = ALL, {ALL: "All, as years", **notes.choices["sheet"]}
    else:
        notes.used["sheet"] = found[0].grid.sheet
        notes.understood.append(f"The sheet is {quoted(found[0].grid.sheet)}.")
    # Read again, now that what is noted will be kept.
    used = {each.grid.sheet for each in found}
    others = [sheet for sheet in sheets if sheet.sheet not in used]
    return [replace(_content(sheet, notes), other_sheets=others) for sheet in sheets if sheet.sheet in used]


def _content(grid: Grid, notes: Notes) -> _Content:
    given = notes.given
    grid = grid.only(given.cells) if given.cells else grid
    if is_cempra(grid):
        return _Content(grid)
    if given.layout in (None, "matrix") and (
        blocks := comadre_blocks(grid, notes) or listed_blocks(grid, notes)
    ):
        return _Content(grid, matrices=blocks)
    sides = [] if given.layout == "matrix" else _sides(grid)
    if by_age := next(filter(None, (a_row_for_each_age(side, notes) for side in sides)), None):
        return _Content(grid, any_table(by_age))
    wants_table = given.layout in ("life-table", "stage-table") or (given.columns and not given.layout)
    table = next(filter(None, (find_table(side, names_vital_rates) for side in sides)), None)
    if table and (wants_table or not _names_classes(table)):
        return _Content(grid, table)
    if wants_table:
        return _unrecognised(grid, None)

    grid = _without_margins(grid, notes)
    matrices, others = find_blocks(grid)
    if not given.layout and not any(block.names_match for block in matrices):
        _check_is_model(grid, matrices or others)
    if not matrices and [(len(each.rows), len(each.columns)) for each in others] == [(1, 1)]:
        if given.layout or others[0].names_match:
            return _Content(grid, matrices=others)
        question = (
            "It holds one number. Is that the matrix of an annual: the adults next year for each today?"
        )
        raise Ambiguous(grid.source, question, "layout", {"matrix": "Yes"})
    if not matrices:
        largest = max(others, key=lambda block: len(block.rows) * len(block.columns), default=None)
        if largest and (given.layout or not _may_be_table(largest)):
            raise _ragged(largest) or largest.not_square()
        return _unrecognised(grid, largest)
    for block in others:
        # Nearly the shape of the matrices beside it: a damaged year, not something else.
        shape = len(block.rows), len(block.columns)
        if min(shape) > 1 and all(abs(side - matrices[0].size) <= 1 for side in shape):
            raise block.not_square()
    first = matrices[0]
    if error := next(filter(None, map(_ragged, matrices)), None):
        raise error
    if not given.layout and not first.is_flat and not first.names_match and _may_be_table(first):
        question = (
            f"The numbers in {first.range} are square, like a matrix, but begin like a table. Which are they?"
        )
        raise Ambiguous(grid.source, question, "layout", labels("layout"))
    return _Content(grid, matrices=matrices, others=others)


def _without_margins(grid: Grid, notes: Notes) -> Grid:
    """Nothing tells whether the margin in 0.3 ± 0.05 is an SD, a standard error or an interval."""
    if all(without_margin(cell) == cell for row in grid.rows for cell in row):
        return grid
    notes.warn(
        "The numbers after ± or in brackets were left out.",
        "If they are SDs between years, give them as a block titled SD.",
    )
    return replace(grid, rows=[list(map(without_margin, row)) for row in grid.rows])


def _sides(grid: Grid) -> list[Grid]:
    """The sheet as it is, and on its side. There, a title such as "Survival" above a matrix heads nothing."""
    if grid.spaced or len(grid.rows) > MAX_HEADINGS:
        return [grid]
    rows = [cells if sum(map(bool, cells)) > 1 else [] for cells in grid.rows]
    rows = [
        cells if any(map(is_number, cells)) or any(a and b for a, b in pairwise(cells)) else []
        for cells in rows
    ]
    return [grid, replace(grid, rows=rows).turn()]


def _check_is_model(grid: Grid, blocks: list[Block]) -> None:
    """Name the tables that belong elsewhere."""
    if find_table(grid, names_age_and_length):
        raise InputError(
            f"{grid.source} is a list of aged fish, with lengths but no survival or fecundity. To estimate "
            'growth and survival from it, use "Life cycle → Fit to data" in the dashboard.'
        )
    if holds_counts(grid):
        raise InputError(
            f"{grid.source} holds counts by year, which give a trend but not a life cycle. Choose a species "
            'first, and then give the counts under "Life cycle → Fit to data".',
            "counts",
        )
    if find_table(grid, _names_populations):
        raise InputError(
            f"{grid.source} is a list of populations, without a life cycle. Choose a species first, and then "
            'give them under "Extinction risk → Outlook and status → Several populations".',
            "populations",
        )
    for block in blocks[:1]:
        check_not_a_list(block)


def _names_populations(headings: Sequence[Heading]) -> bool:
    words = {word for each in headings[1:] for word in each.words}
    return headings[0].role == "population" and headings[0].is_plain and bool(words & _OF_A_POPULATION)


def _names_classes(table: Table) -> bool:
    """Headings that also name the rows are a matrix's, even if one is "egg" or "S"."""
    for place, first in enumerate(table.columns[:3]):  # years and sites may come first
        titles = {plain(column.title) for column in table.columns[place + 1 :]}
        if len(titles & set(map(plain, table.cells(first)))) >= max(2, len(titles) - 1):
            return True
    return False


def _may_be_table(block: Block) -> bool:
    """A first column of ages, or a heading that names a rate."""
    if len(block.columns) < 2 or block.names_match:
        return False
    headings = [understand(name) for name in block.column_names]
    has_rate = any(
        each.is_plain and len(each.name) > 1 and each.role in ("survival", "fecundity", "age")
        for each in headings
    )
    is_headed = bool(block.column_names) and len(block.rows) != len(block.columns) and not block.row_names
    has_ages = counts_up(block.grid.column(block.columns[0], block.rows)) and (
        len(block.rows) > 2 or not block.is_square
    )
    is_long = bool(block.column_names) and len(block.rows) > len(block.columns) + 1
    # A matrix's columns are named as its rows are, or numbered.
    words = {plain(name) for name in block.column_names if not re.search("[0-9]", name)}
    has_own_headings = len(words) > 1 and block.row_names and words.isdisjoint(map(plain, block.row_names))
    if has_own_headings and not block.is_square and not all(map(YEAR.fullmatch, block.row_names)):
        return True
    return has_rate or has_ages or is_long or (is_headed and abs(len(block.rows) - len(block.columns)) > 1)


def _ragged(block: Block) -> InputError | None:
    """Split at spaces, a short row doesn't show which of its entries is missing."""
    lengths = [len(block.grid.rows[row]) for row in block.rows]
    usual = max(set(lengths), key=lambda length: (lengths.count(length), length))
    odd = next((place for place, length in enumerate(lengths) if length != usual), None)
    if odd is None or (block.is_square and not block.grid.spaced):
        return None
    return InputError(
        f"{block.grid.source}: {block.grid.row_name(block.rows[odd])} has {lengths[odd]} cells, but "
        f"{block.grid.row_name(block.rows[lengths.index(usual)])} has {usual}. Give every row of the matrix "
        "one number for each class, with 0 where no animal makes that move."
    )


def _unrecognised(grid: Grid, block: Block | None) -> _Content:
    table = any_table(grid)
    if table:
        return _Content(grid, table, is_recognised=False)
    if block:
        raise block.not_square()
    raise InputError(
        f"{grid.source} has no table of numbers in it. Give a matrix, or a table with headings such as age, "
        "survival and fecundity."
    )
