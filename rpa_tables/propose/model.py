"""From files to the Reading of a model: what is on each sheet, and which of it is meant."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, product

from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_FILE_BYTES, MAX_MATRICES, MAX_MATRIX_CELLS
from rpa_core.support.messages import say
from rpa_tables.decode.cells import plain
from rpa_tables.decode.grid import Grid, over_limit, too_many_matrices
from rpa_tables.decode.numerals import YEAR, counts_up, is_number
from rpa_tables.formats.cempra import from_cempra
from rpa_tables.formats.comadre import from_comadre
from rpa_tables.formats.ramas import from_ramas
from rpa_tables.notes import Notes
from rpa_tables.propose.columns import assign_roles
from rpa_tables.propose.count_columns import holds_counts
from rpa_tables.propose.fish_list import names_age_and_length
from rpa_tables.propose.headings import Heading, understand, words_of
from rpa_tables.propose.life_table import life_table
from rpa_tables.propose.listed_matrices import check_not_a_list, listed_blocks
from rpa_tables.propose.matrices import from_blocks, with_conventions
from rpa_tables.propose.matrix_blocks import Block, find_blocks
from rpa_tables.propose.outside import stated_outside, with_statements
from rpa_tables.propose.rates import with_factors, with_ranges, with_units
from rpa_tables.propose.sheets import check_decimal_mark, open_sheets, without_margins
from rpa_tables.propose.stage_table import stage_table
from rpa_tables.propose.table import MAX_HEADINGS, Table, any_table, find_table, names_vital_rates
from rpa_tables.propose.yearly_rates import pivot_by_class
from rpa_tables.reader_options import ALL, Ambiguous
from rpa_tables.reading import MatrixReading, TableReading

_OF_A_POPULATION = words_of("abundance abondance effectif n trend tendance lambda λ habitat area superficie")


@dataclass(frozen=True)
class _Content:
    """What a sheet holds: a table, matrices, or another program's model."""

    grid: Grid
    table: Table | None = None
    matrices: list[Block] = field(default_factory=list)
    known: TableReading | MatrixReading | None = None
    is_recognised: bool = True  # false for a table with no known headings


def propose_model(files: Sequence[tuple[str, bytes]], notes: Notes) -> TableReading | MatrixReading:
    """A life table, a stage table or a matrix. Several matrices make a set of equally likely years."""
    if not files:
        raise InputError(say("No file was given. Give a life table, a stage table or a matrix."))
    if len(files) > MAX_MATRICES or (len(files) > 1 and sum(len(data) for _, data in files) > MAX_FILE_BYTES):
        blanks = {"count": MAX_MATRICES, "size": MAX_FILE_BYTES // 2**20}
        raise over_limit(files[0][0], say("{count} files, or {size} MB together", **blanks))
    contents: list[_Content] = []
    for name, data in files:
        contents += _chosen(open_sheets(name, data, notes), notes)
        if sum(block.size**2 for content in contents for block in content.matrices) > 2 * MAX_MATRIX_CELLS:
            raise too_many_matrices(name)
    alone = next((content for content in contents if not content.matrices), None)
    if alone and len(contents) > 1:
        raise alone.grid.error(say("It is not a matrix. Give it alone: only matrices make a set of years."))
    if alone and alone.table:
        return _from_table(alone.table, notes)
    if notes.given.every_row or notes.given.units or (notes.given.columns and not notes.table):
        problem = say("A matrix has no columns with roles or units, and takes no rate for every row.")
        raise contents[0].grid.error(problem, "read.layout")
    blocks = [block for content in contents for block in content.matrices]
    reading = (alone and alone.known) or from_blocks(blocks, notes)
    return with_conventions(reading, notes) if isinstance(reading, MatrixReading) else reading


def _from_table(table: Table, notes: Notes) -> TableReading:
    statements = stated_outside(table, [sheet for sheet in notes.sheets if sheet.sheet != table.grid.sheet])
    notes.table, years = table, []
    notes.settle("headings", "side" if table.grid.turned else "")
    for year in assign_roles(with_statements(table, statements, notes), notes):
        used = [
            column.index for column in year.columns if column.role not in ("ignore", "stage", "population")
        ]
        check_decimal_mark(year.grid, product(year.rows, used), notes)
        for settle in (with_units, with_factors, with_ranges):
            notes.table = year = settle(year, notes)
        is_by_age = notes.used["layout"] == "life-table"
        years.append(life_table(year, notes) if is_by_age else stage_table(year, statements, notes))
    shapes = {(year.step, year.first_age, year.survival, year.last_age, *year.durations) for year in years}
    if len(shapes) > 1:
        raise table.error(say("Every year must have the same classes and last age."), "read.last_age")
    # A column that any year uses is shown with its role.
    tables = [year.tables[0] for year in years]
    columns = [column for table in tables for column in table.columns]
    columns.sort(key=lambda column: column.role != "ignore")
    shown = {column.index: column for column in columns}
    notes.table = replace(tables[0], columns=tuple(shown[index] for index in sorted(shown)))
    fecundity, ranges = notes.used["fecundity"], notes.used.get("ranges", "variation")
    return replace(years[0], tables=tables, fecundity=fecundity, ranges=ranges)


def _chosen(sheets: list[Grid], notes: Notes) -> list[_Content]:
    """The only sheet with a model on it, or all that hold like matrices."""
    if len(sheets) == 1:
        return [_content(sheets[0], notes)]
    contents, failed = {}, {}
    for sheet in sheets:
        try:
            contents[sheet] = _content(sheet, Notes(notes.given))
        except InputError as error:
            if isinstance(error, Ambiguous) and error.option != "layout":
                contents[sheet] = _Content(sheet)  # a model, once the question is answered
            else:
                failed[sheet] = error
    contents = {sheet: content for sheet, content in contents.items() if content.is_recognised} or contents
    numbers = {sheet: sum(is_number(cell) for row in sheet.rows for cell in row) for sheet in failed}
    if not contents:
        raise failed[max(failed, key=numbers.__getitem__)]
    sizes = {block.size for content in contents.values() for block in content.matrices}
    if len(contents) > 1 and (len(sizes) != 1 or not all(content.matrices for content in contents.values())):
        question = say("Several sheets hold a table. Which do you want?")
        raise Ambiguous(sheets[0].file, question, "sheet", {sheet.sheet: sheet.sheet for sheet in contents})
    for sheet, failure in failed.items():
        # A year with a row too few must not drop out of its set.
        if any(size * (size - 1) <= numbers[sheet] <= size * (size + 1) for size in sizes):
            raise failure
    notes.used["sheet"] = ALL if len(contents) > 1 else next(iter(contents)).sheet
    notes.choices["sheet"] = {ALL: say("All that hold a model"), **notes.choices["sheet"]}
    return [
        _content(sheet, notes) for sheet in contents
    ]  # read again, since the trials' notes were discarded


def _content(grid: Grid, notes: Notes) -> _Content:
    given = notes.given
    if known := from_cempra(grid, notes) or from_ramas(grid, notes):
        return _Content(grid, known=known)
    if given.layout in (None, "matrix"):
        if known := from_comadre(grid, notes):
            return _Content(grid, known=known)
        if blocks := listed_blocks(grid, notes):
            return _Content(grid, matrices=blocks)
    sides = [] if given.layout == "matrix" else _sides(grid, given.headings)
    if by_age := next(filter(None, (pivot_by_class(side, notes) for side in sides)), None):
        return _Content(grid, find_table(by_age, bool))
    wants_table = sides and (given.layout or given.columns or given.headings)
    table = next(filter(None, (find_table(side, names_vital_rates) for side in sides)), None)
    if table and (wants_table or not _names_classes(table)):
        return _Content(grid, table)
    if wants_table:
        return _unrecognised(sides[0], None)

    grid = without_margins(grid, notes)
    matrices, others = find_blocks(grid)
    if not given.layout and not any(block.names_match for block in matrices):
        _check_is_model(grid, matrices or others)
    if not matrices and [(len(block.rows), len(block.columns)) for block in others] == [(1, 1)]:
        if given.layout or others[0].names_match:
            return _Content(grid, matrices=others)
        question = say("It holds one number. Is that the matrix of an annual: the adults next year for each?")
        raise Ambiguous(grid.source, question, "layout", {"matrix": say("Yes")})
    if not matrices:
        largest = max(others, key=lambda block: len(block.rows) * len(block.columns), default=None)
        if largest and (given.layout or not _may_be_table(largest)):
            raise _ragged_row_error(largest) or largest.not_square()
        return _unrecognised(grid, largest)
    for block in others:
        # Nearly the shape of the matrices beside it: a damaged year, not something else.
        shape = len(block.rows), len(block.columns)
        if min(shape) > 1 and all(abs(side - matrices[0].size) <= 1 for side in shape):
            raise block.not_square()
    first = matrices[0]
    if error := next(filter(None, map(_ragged_row_error, matrices)), None):
        raise error
    if not given.layout and not first.is_flat and not first.names_match and _may_be_table(first):
        question = say("{cells} are square, like a matrix, but begin like a table. Which?", cells=first.range)
        raise Ambiguous(grid.source, question, "layout")
    return _Content(grid, matrices=matrices)


def _sides(grid: Grid, headings: str | None) -> list[Grid]:
    """The sheet as it is, and on its side. Titles are dropped before turning, or they would seem headings."""
    if headings or grid.spaced or len(grid.rows) > MAX_HEADINGS:
        return [grid.turn() if headings == "side" else grid]
    rows = [cells if sum(map(bool, cells)) > 1 else [] for cells in grid.rows]
    rows = [cells if any(map(is_number, cells)) or any(map(all, pairwise(cells))) else [] for cells in rows]
    return [grid, replace(grid, rows=rows).turn()]


def _check_is_model(grid: Grid, blocks: list[Block]) -> None:
    """Refuse aged fish, counts and lists of populations, and say where to give them."""
    if find_table(grid, names_age_and_length):
        raise grid.error(say('It is a list of aged fish. Give it under "Life cycle → Fit to data".'))
    if holds_counts(grid):
        problem = say('It holds counts by year. Give them for a species, under "Life cycle → Fit to data".')
        raise grid.error(problem, "counts")
    if find_table(grid, _names_populations):
        problem = say('It lists populations. Give them for a species, under "Several populations".')
        raise grid.error(problem, "populations")
    for block in blocks[:1]:
        check_not_a_list(block)


def _names_populations(headings: Sequence[Heading]) -> bool:
    words = {word for heading in headings[1:] for word in heading.words}
    return headings[0].role == "population" and headings[0].is_plain and bool(words & _OF_A_POPULATION)


def _names_classes(table: Table) -> bool:
    """Headings that also name the rows are a matrix's, even if one is "egg" or "S"."""
    for place, first in enumerate(table.columns[:3]):  # years and sites may come first
        titles = {plain(column.title) for column in table.columns[place + 1 :]}
        if len(titles & set(map(plain, table.cells(first)))) >= max(2, len(titles) - 1):
            return True
    return False


def _may_be_table(block: Block) -> bool:
    """Whether a block looks like a table of rates: by its ages, its headings or its shape."""
    if len(block.columns) < 2 or block.names_match:
        return False
    headings = [understand(name) for name in block.column_names]
    has_rate = any(
        heading.is_plain and len(heading.name) > 1 and heading.role in ("survival", "fecundity", "age")
        for heading in headings
    )
    is_headed = bool(block.column_names) and len(block.rows) != len(block.columns) and not block.row_names
    has_ages = counts_up(block.grid.column(block.columns[0], block.rows))
    has_ages = has_ages and (len(block.rows) > 2 or not block.is_square)
    is_long = bool(block.column_names) and len(block.rows) > len(block.columns) + 1
    # A matrix's columns are named as its rows are, or numbered.
    words = {plain(name) for name in block.column_names if not re.search("[0-9]", name)}
    has_own_headings = len(words) > 1 and block.row_names and words.isdisjoint(map(plain, block.row_names))
    if has_own_headings and not block.is_square and not all(map(YEAR.fullmatch, block.row_names)):
        return True
    return has_rate or has_ages or is_long or (is_headed and abs(len(block.rows) - len(block.columns)) > 1)


def _ragged_row_error(block: Block) -> InputError | None:
    """Split at spaces, a short row doesn't show which of its entries is missing."""
    lengths = [len(block.grid.rows[row]) for row in block.rows]
    usual = max(set(lengths), key=lambda length: (lengths.count(length), length))
    odd = next((place for place, length in enumerate(lengths) if length != usual), None)
    if odd is None or (block.is_square and not block.grid.spaced):
        return None
    blanks = {"row": block.rows[odd] + 1, "count": lengths[odd], "usual": usual}
    problem = say("row {row} has {count} cells, but others have {usual}. Give each a number, or 0.", **blanks)
    return block.grid.error(problem)


def _unrecognised(grid: Grid, block: Block | None) -> _Content:
    table = any_table(grid)
    if table:
        return _Content(grid, table, is_recognised=False)
    if block:
        raise block.not_square()
    raise grid.error(say("There is no table of numbers. Give a matrix, or ages with survival and fecundity."))
