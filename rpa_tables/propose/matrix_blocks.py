"""Finding square blocks of numbers on a sheet, with the names of their rows and columns."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise, product, takewhile

import numpy as np

from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES, MAX_MATRICES
from rpa_core.support.messages import numeral, say
from rpa_tables.decode.cells import plain
from rpa_tables.decode.grid import LARGEST, Cell, Grid, too_many_matrices
from rpa_tables.decode.numerals import YEAR, counts_up, is_missing, is_number, is_text
from rpa_tables.propose.block_titles import subject
from rpa_tables.propose.table import SUMMARY
from rpa_tables.reading import Matrix

_YEAR_WORD = re.compile(r"(year|yr|annee|an|matrix|matrice|period|periode|site|population)\W*$")
_MAX_BLOCKS = 10 * MAX_MATRICES

_Indices = list[int]
_Band = tuple[_Indices, _Indices, _Indices]  # rows of numbers, the row that heads them, and titles


@dataclass(frozen=True, eq=False)
class Block:
    """A rectangle of cells that should be numbers."""

    grid: Grid
    rows: Sequence[int]
    columns: Sequence[int]
    row_names: Sequence[str] = ()
    column_names: Sequence[str] = ()
    title: str = ""  # a line for each row of words above it
    is_guess: bool = False  # cut from a taller block, with nothing to show where one matrix ends
    listed: Mapping[Cell, Cell] | None = None  # where each entry is, if they aren't row by row

    @property
    def is_flat(self) -> bool:
        """A whole matrix on one line, row by row."""
        count = len(self.columns)
        return self.listed is None and len(self.rows) == 1 and count >= 4 and math.isqrt(count) ** 2 == count

    @property
    def is_square(self) -> bool:
        """Square, and not a table with a row for each year."""
        is_dated = len(set(self.row_names)) > 1 and all(map(YEAR.fullmatch, self.row_names))
        return len(self.rows) == len(self.columns) > 1 and not is_dated

    @property
    def size(self) -> int:
        if self.listed is not None:
            return len(self.column_names)
        return math.isqrt(len(self.columns)) if self.is_flat else len(self.rows)

    @property
    def range(self) -> str:
        return self.grid.span([(self.rows[0], self.columns[0]), (self.rows[-1], self.columns[-1])])

    @property
    def names_match(self) -> bool:
        rows, columns = (sorted(map(plain, names)) for names in (self.row_names, self.column_names))
        return bool(rows) and rows == columns

    @cached_property
    def places(self) -> Mapping[Cell, Cell]:
        """Each entry of the matrix, and where it is on the sheet."""
        entries = product(range(self.size), range(self.size))
        return self.listed or dict(zip(entries, product(self.rows, self.columns), strict=True))

    @cached_property
    def values(self) -> Floats:
        """The numbers as they seem, with 0 for anything else. Building is what checks them."""
        matrix = np.zeros((self.size, self.size))
        for entry, cell in self.places.items():
            matrix[entry] = min(abs(self.grid.value(self.grid.cell(*cell)) or 0), LARGEST)
        return matrix

    def matrix(self, role: str) -> Matrix:
        title = " ".join(self.title.split())
        # A title that says more than its year and its kind is a note, and counts as not used.
        lines = [line for line in self.title.split("\n") if not subject(line)]
        words = {*self.row_names, *self.column_names, *lines, *" ".join(lines).split()}
        sides = [*range(max(self.columns[0] - 3, 0), self.columns[0]), self.columns[-1] + 1]
        above = product(range(max(self.rows[0] - 4, 0), self.rows[0]), [*sides, *self.columns])
        around = [
            cell for cell in (*above, *product(self.rows, sides)) if self.grid.cell(*cell) in words - {""}
        ]
        heads = {row for row, column in around if column in self.columns and self.column_names}
        around += product(sorted(heads)[-1:], sides[:-1])  # the corner
        return Matrix(self.grid, self.size, self.places, role, title, around)

    def not_square(self) -> InputError:
        if self.row_names and all(map(YEAR.fullmatch, self.row_names)):
            problem = say("It has a row for each year. Head its columns a11, a12… or s0, s1, f1…")
            return self.grid.error(problem)
        blanks = {"cells": self.range, "rows": numeral(len(self.rows)), "columns": numeral(len(self.columns))}
        problem = say("{cells} is {rows} down by {columns} across, but a matrix is square.", **blanks)
        return self.grid.error(problem, "read.cells")


def find_blocks(grid: Grid) -> tuple[list[Block], list[Block]]:
    """The matrices on a sheet, and its other blocks of numbers."""
    matrices, others = _blocks_in_bands(grid, list(_bands(grid, across_gaps=False)))
    if others:
        joined, left = _blocks_in_bands(grid, list(_bands(grid, across_gaps=True)))
        if not left and not any(block.is_guess for block in joined):
            return joined, left
    return matrices, others


def _blocks_in_bands(grid: Grid, bands: list[_Band]) -> tuple[list[Block], list[Block]]:
    if len(bands) > _MAX_BLOCKS:
        raise too_many_matrices(grid.source)
    blocks: list[Block] = []
    for rows, header, titles in bands:
        cells = (cell for row in (*rows, *header) for cell in enumerate(grid.rows[row]))
        filled = sorted({column for column, text in cells if text})
        runs = _consecutive(filled)
        if len(blocks) + len(runs) > _MAX_BLOCKS:
            raise too_many_matrices(grid.source)
        in_band = [block for run in runs for block in _in_rectangle(grid, rows, run, header, titles)]
        # An empty column is a gap between blocks, unless it leaves no matrix: then it is blanks or a spacer.
        for columns in (list(range(filled[0], filled[-1] + 1)), filled) if len(runs) > 1 else ():
            if not any(block.is_square and not block.is_guess for block in in_band):
                whole = _in_rectangle(grid, rows, columns, header, titles)
                in_band = whole if whole and whole[0].is_square else in_band
        blocks += in_band
    matrices = [block for block in blocks if block.is_square]
    if not matrices and blocks:
        lines = [replace(b, rows=[row], row_names=(), column_names=()) for b in blocks for row in b.rows]
        # Several lines could as well be a matrix that has lost rows, so they need to be confirmed.
        if all(line.is_flat for line in lines) and not any(block.column_names for block in blocks):
            return [replace(line, is_guess=len(lines) > 1) for line in lines], []
    return matrices, [block for block in blocks if not block.is_square]


def _consecutive(indices: _Indices) -> list[_Indices]:
    """1, 2, 5, 6 as [1, 2] and [5, 6]."""
    groups = groupby(enumerate(indices), lambda pair: pair[1] - pair[0])
    return [[index for _, index in group] for _, group in groups]


def _is_data(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    numbers = sum(map(is_number, filled))
    if not numbers:
        return len(filled) > 1 and sum(map(is_missing, filled)) >= len(filled) - 1
    first = plain(filled[0][:100])
    if SUMMARY.match(first) or first.startswith("# ") or sum(map(is_text, filled)) > max(numbers + 1, 3):
        return False
    if len(filled) > 1 and all(map(YEAR.fullmatch, filled)) and not any(a and b for a, b in pairwise(cells)):
        return False  # titles of blocks side by side
    is_title = len(filled) == 1 and (YEAR.fullmatch(first) or first.endswith("%"))
    is_named_year = _YEAR_WORD.match(first) and len(filled) <= 2
    return not (numbers == 1 and (is_title or is_named_year))


def _bands(grid: Grid, across_gaps: bool) -> Iterator[_Band]:
    """Runs of rows that have numbers in them."""
    pieces: list[tuple[list[int], list[int]]] = []
    above: list[int] = []
    for row, cells in enumerate(grid.rows):
        if not cells:
            continue
        if not _is_data(cells):
            above.append(row)
        elif pieces and not above and pieces[-1][0][-1] == row - 1:
            pieces[-1][0].append(row)
        else:
            pieces.append(([row], above))
            above = []
    joined: list[tuple[list[int], list[int]]] = []
    for rows, texts in pieces:
        # A blank row within a matrix doesn't end it.
        if joined and not texts:
            earlier, cells = joined[-1][0], grid.rows[rows[0]]
            fits = across_gaps or len(earlier) + len(rows) <= sum(map(is_number, cells))
            if fits and len(grid.rows[earlier[-1]]) == len(cells):
                earlier += rows
                continue
        joined.append((rows, texts))
    for rows, texts in joined:
        header = [row for row in texts[-1:] if not any(map(is_number, grid.rows[row]))]
        header = [row for row in header if sum(map(bool, grid.rows[row])) > 1]
        if header and grid.spaced and len(grid.rows[header[0]]) > len(grid.rows[rows[0]]):
            header = []  # a title, split into its words
        # Single numbers above a whole matrix are settings of some kind, and no part of it.
        alone = next((place for place, row in enumerate(rows) if sum(map(bool, grid.rows[row])) > 1), 0)
        if alone and len(rows) - alone == sum(map(is_number, grid.rows[rows[alone]])):
            yield rows[:alone], [], []
            rows, header = rows[alone:], []
        yield rows, header, [row for row in texts[-3:] if row not in header]


def _in_rectangle(
    grid: Grid, rows: _Indices, columns: _Indices, header: _Indices, titles: _Indices
) -> list[Block]:
    """The blocks, square or not, in a rectangle of cells once its names and remarks are set aside."""
    rows = [row for row in rows if any(grid.cell(row, column) for column in columns)]
    if not rows:
        return []
    title = "\n".join(_title(grid, row, columns) for row in titles)
    names = [grid.cell(header[0], column) for column in columns] if header else []
    top = [grid.cell(rows[0], column) for column in columns]
    side = grid.column(columns[0], rows[1:])
    if _are_numbered_names(top, side):
        names, rows = top, rows[1:]
    if names and names[0] and not names[-1] and all(names[:-1]) and len(columns) == len(rows) + 1:
        is_named_last = all(map(is_text, grid.column(columns[-1], rows)))
        names = names if is_named_last else ["", *names[:-1]]  # R gives row names no heading
    heads = dict(zip(columns, names, strict=False))

    def is_words(column: int) -> bool:
        cells = grid.column(column, rows)
        return any(map(is_text, cells)) and not any(map(is_number, cells))

    def is_years(column: int) -> bool:
        cells = grid.column(column, rows)
        is_headed = _YEAR_WORD.match(plain(heads.get(column, "")))
        holds_years = cells[0] and all(YEAR.fullmatch(cell) for cell in cells if cell)
        could_be_entries = len(columns) == len(rows) and not any(map(is_words, columns[:3]))
        return bool(is_headed or (holds_years and not could_be_entries))

    labels = list(takewhile(lambda column: is_words(column) or is_years(column), columns))
    if not (columns := columns[len(labels) :]):
        return []
    while is_words(columns[-1]) or SUMMARY.match(plain(heads.get(columns[-1], ""))):
        if not labels and set(grid.column(columns[-1], rows)) <= set(names):
            labels = [columns[-1]]
        columns = columns[:-1]
        if not columns:
            return []
    numbered = grid.column(columns[0], rows)
    if len(columns) > 2 and len(rows) % (len(columns) - 1) == 0 and heads:
        head = heads[columns[0]]
        rest = [heads[column] for column in columns[1:]]
        is_corner = not head or plain(head) in ("stage", "class", "stade", "classe")
        if numbered[: len(rest)] == rest or (is_corner and all(rest) and counts_up(numbered[: len(rest)])):
            labels, columns = [*labels, columns[0]], columns[1:]
    if not any(is_number(grid.cell(row, column)) for row in rows for column in columns):
        return []
    column_names = [heads.get(column, "") for column in columns]
    corner = [heads.get(column, "") for column in labels] + ([] if all(column_names) else column_names)
    row_names, title = grid.column(labels[-1], rows) if labels else (), f"{title}\n{' '.join(corner)}".strip()
    whole = Block(grid, rows, columns, row_names, column_names if all(column_names) else (), title)
    if len(rows) > len(columns) > 1 and len(rows) % len(columns) == 0:
        return _unstack(whole, labels)
    return _lettered_parts(whole) or [whole]


def _lettered_parts(whole: Block) -> list[Block]:
    """Matrices side by side under A1, A2, U1, U2, F1, F2, as COMADRE's pages print them."""
    size, names = len(whole.rows), list(whole.column_names)
    letters = [name[:1] for name in names[::size]]
    expected = [f"{letter}{number}" for letter in letters for number in range(1, size + 1)]
    if size < 2 or len(letters) < 2 or names != expected or not set(letters) <= set("AUFC"):
        return []
    parts = {letter: whole.columns[n * size : (n + 1) * size] for n, letter in enumerate(letters)}
    return [replace(whole, columns=parts[letter], column_names=(), title=f"mat{letter}") for letter in parts]


def _title(grid: Grid, row: int, columns: list[int]) -> str:
    """Blocks side by side each have the words above them; a single title serves them all."""
    above = [] if grid.spaced else [grid.cell(row, column) for column in columns[:20]]
    return " ".join(filter(None, above if any(above) else grid.rows[row][:20]))


def _are_numbered_names(top: Sequence[str], side: Sequence[str]) -> bool:
    """Whether a first row such as 1, 2, 3 names the columns."""
    if len(top) > 2 and (not top[0] or is_text(top[0])):
        is_whole = all(is_text(cell) or cell.isdigit() for cell in top[1:])
        is_whole = is_whole and len(set(top[1:])) == len(top) - 1 == len(side)
        return is_whole and (list(top[1:]) == list(side) or counts_up(top[1:]))
    return len(top) > 2 and len(side) == len(top) and counts_up(top)


def _unstack(whole: Block, labels: list[int]) -> list[Block]:
    """Matrices one under another, with no blank row between them."""
    size, count, parts = len(whole.columns), len(whole.rows) // len(whole.columns), []
    if count > MAX_MATRICES or size > MAX_CLASSES:
        return [whole]
    marks = [whole.grid.column(column, whole.rows) for column in labels]
    repeats = next(
        (cells for cells in marks if cells == cells[:size] * count and len(set(cells)) == size), []
    )
    years = [
        cells
        for cells in marks
        if all(cell in ("", cells[place - place % size]) for place, cell in enumerate(cells))
    ]
    if not repeats and not years and (labels or counts_up(whole.grid.column(whole.columns[0], whole.rows))):
        return [whole]
    for start in range(0, len(whole.rows), size):
        title = " ".join(cells[start] for cells in years) or whole.title
        part = replace(whole, rows=whole.rows[start : start + size], row_names=repeats[:size], title=title)
        parts.append(replace(part, is_guess=not repeats and not years))
    return parts
