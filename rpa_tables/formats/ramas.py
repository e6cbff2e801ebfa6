"""A RAMAS Metapop file: its stage matrix, with the SDs, constraints, time step and sexes that go with it."""

import re
from itertools import product

from rpa_core.support.limits import MAX_CLASSES
from rpa_core.support.messages import numeral, say
from rpa_tables.decode.cells import quoted, tidy
from rpa_tables.decode.grid import Grid, over_limit
from rpa_tables.decode.numerals import is_number
from rpa_tables.notes import Notes
from rpa_tables.reader_options import labels
from rpa_tables.reading import Mark, Matrix, MatrixReading
from rpa_tables.roles import PERIODS

_SECTION = re.compile(r"(?im)^ *([0-9]{1,3}) type\(s\) of (stage|st\.? ?dev\.?) matri")
# Lines for the length of a step, its unit, the sexes, the number of female stages, and the mating system.
_TIME_AND_SEX = re.compile(r"(?m)^([0-9.]{1,12})\n([A-Za-z ]{1,20})\n([A-Za-z]+)\n([0-9]{1,3})\n[A-Za-z]")
_TITLE_LINES = 6  # the title and notes, which the account quotes one by one

_Factors = tuple[float, float]  # on births, and on survival


def ramas_sheet(name: str, text: str, max_rows: int) -> Grid | None:
    """A row for each line, in which only rows of numbers are split. None if it is another kind of file."""
    if not _SECTION.search(text):
        return None
    if text.count("\n") > max_rows or text.count(" ") > 20 * max_rows:
        raise over_limit(name, say("{count} rows", count=max_rows))
    lines = map(tidy, text.split("\n"))
    return Grid(name, [line.split() if all(map(is_number, line.split())) else [line] for line in lines])


def from_ramas(grid: Grid, notes: Notes) -> MatrixReading | None:
    sections = _sections(grid)
    if "means" not in sections:
        return None
    lines = [" ".join(cells) for cells in grid.rows]
    head_lines = lines[: sections["means"][0]]
    head = "\n".join(head_lines)
    stated = re.search(r"(?m)^([0-9]{1,3}) (?:TRUE|FALSE)$", head)
    has_one_stage = bool(stated and stated[1] == "1")
    means, sds = (_matrices(grid, *sections.get(kind, (0, 0)), has_one_stage) for kind in ("means", "sds"))
    if not means:
        raise grid.error(say("No stage matrix was found in this RAMAS file. Paste the matrix alone."))
    name, factors = _population(grid, head_lines, list(means), notes)
    rows = means[name]
    size = total = len(rows)
    if total > MAX_CLASSES:
        raise over_limit(grid.source, say("{count} classes", count=MAX_CLASSES))
    if any(grid.value(line) not in (None, 0, 1) for line in lines[rows[0] - 3 : rows[0]]):
        question = say("The matrix has a multiplier. Work it into the matrix, or should it be left out?")
        notes.choose(grid.source, question, "outside", labels("outside", "ignore"))
    step = 1.0
    if timing := _TIME_AND_SEX.search(head):
        unit = PERIODS.get(timing[2].lower().rstrip("s") + "s")
        if unit is None and not notes.given.step:
            problem = say("Its time step is in {unit}. Give the years in one step.", unit=quoted(timing[2]))
            raise grid.error(problem, "read.step")
        step, first = (grid.value(timing[1]) or 1) * (unit or 1), head.count("\n", 0, timing.start())
        notes.marks.append(Mark(grid, [(first + n, 0) for n in range(4)], "setting", tidy(timing[0][:-1])))
        if timing[3].lower().startswith("two") and 0 < int(timing[4]) < total:
            size = int(timing[4])
            notes.warn(say("The model has two sexes. Only its {count} female stages were used.", count=size))
    places = {"matrix": rows, "sd": next(iter(sds.values())) if len(sds) == 1 else sds.get(name, range(0))}
    if "Constraints Matrix" in lines:
        first = lines.index("Constraints Matrix") + 1
        # With no cell marked as fecundity, the constraints say nothing of births.
        if any(grid.value(cell) == 0 for cells in grid.rows[first : first + size] for cell in cells):
            places["constraints"] = range(first, min(first + total, len(lines)))
    entries = list(product(range(size), repeat=2))
    matrices = [
        Matrix(grid, size, {(row, column): (block[row], column) for row, column in entries}, role)
        for role, block in places.items()
        if len(block) == total
    ]
    notes.warn(say("Its abundances, density dependence, catastrophes and dispersal were left out."))
    body = list(enumerate(grid.rows))[_TITLE_LINES:]
    rest = [(row, column) for row, cells in body for column in range(len(cells))]
    notes.marks.append(Mark(grid, rest, "ignore"))
    # Each stage has five lines, from its name on, just before the actions of management.
    end = next((row for row, line in enumerate(lines) if line.endswith("(pop mgmnt)")), 0)
    names = lines[max(end - 5 * total, 0) : end : 5][:size]
    is_named = end >= 5 * total and not any(map(is_number, names))
    if is_named:
        notes.marks.append(Mark(grid, [(end - 5 * (total - n), 0) for n in range(size)], "setting"))
    return MatrixReading(matrices, names if is_named else (), step, factors=factors)


def _sections(grid: Grid) -> dict[str, tuple[int, int]]:
    """The first row and the number of matrices, of the "means" and of the "sds"."""
    sections = {}
    for row, cells in enumerate(grid.rows):
        if cells and (match := _SECTION.match(cells[0])):
            sections["means" if match[2].lower() == "stage" else "sds"] = row + 1, int(match[1])
    return sections


def _population(grid: Grid, lines: list[str], matrices: list[str], notes: Notes) -> tuple[str, _Factors]:
    """A population's 15th to 17th fields are its stage matrix, and its relative fecundity and survival."""
    populations = {}
    for row, fields in enumerate(line.split(",") for line in lines):
        number, births, survival = (grid.value(field.strip()) for field in [*fields, *[""] * 16][14:17])
        if number in range(1, len(matrices) + 1) and births and survival and not is_number(fields[0]):
            populations[fields[0]] = row, matrices[int(number or 1) - 1], (births, survival)
    if not populations:
        return notes.choose_population(grid.source, matrices), (1.0, 1.0)
    are_alike = len({population[1:] for population in populations.values()}) == 1
    name = next(iter(populations)) if are_alike else notes.choose_population(grid.source, populations)
    row, matrix, factors = populations[name]
    notes.marks.append(Mark(grid, [(row, 0)], "setting", name))
    if factors != (1, 1):
        blanks = {"name": quoted(name), "births": numeral(factors[0]), "survival": numeral(factors[1])}
        notes.warn(say("For {name}, births are multiplied by {births} and survival by {survival}.", **blanks))
    return matrix, factors


def _matrices(grid: Grid, start: int, count: int, has_one_stage: bool) -> dict[str, range]:
    """Each matrix has a line for its name, lines of single numbers, and then its rows."""
    matrices: dict[str, range] = {}
    title = start
    for row in range(start, len(grid.rows)):
        cells = grid.rows[row]
        after = grid.rows[row + 1] if row + 1 < len(grid.rows) else ()
        if len(matrices) == count or _SECTION.match(" ".join(cells)):
            break
        is_first_row = len(cells) > 1 or (has_one_stage and cells and not any(map(is_number, after)))
        if row > title and is_first_row and row + len(cells) <= len(grid.rows):
            name = " ".join(grid.rows[title])
            name = name if name and name not in matrices else str(len(matrices) + 1)
            matrices[name] = range(row, row + len(cells))
            title = row + len(cells)
    return matrices
