"""The conventions of a matrix: its classes' order, which way it runs, its step, census and first cell."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from rpa_core.model.life_cycle import ROUNDING
from rpa_core.support.arrays import Floats
from rpa_core.support.messages import numeral, say
from rpa_tables.decode.cells import plain
from rpa_tables.decode.numerals import is_number
from rpa_tables.notes import Notes
from rpa_tables.propose.block_roles import block_roles
from rpa_tables.propose.listed_matrices import YOUNGEST
from rpa_tables.propose.matrix_blocks import Block
from rpa_tables.propose.rows import read_age
from rpa_tables.propose.sheets import check_decimal_mark
from rpa_tables.reader_options import Ambiguous, labels
from rpa_tables.reading import MatrixReading
from rpa_tables.roles import PARTS, SPREADS

_AUTOMATIC_NAME = re.compile(r"(v|x|r|[aufc]|col|column|row|var|unnamed:)?[ ._]?[0-9]+")
_NEWBORNS = re.compile(
    r"(eggs?|oeufs?|newborns?|neonates?|nouveau.nes?|hatchlings?|larvae?|larves?|fry|alevins?|yoy|young.of|"
    r"jeunes? de l|calf|calves|pups?|chicks?|age ?0)\b"
)


def from_blocks(blocks: Sequence[Block], notes: Notes) -> MatrixReading:
    is_one_file = len({block.grid.file for block in blocks}) == 1
    if is_one_file and len({frozenset(block.column_names) for block in blocks}) > 1:
        # Split at spaces, titles may have been taken for the names of the columns.
        blocks = [
            _names_as_title(block) if block.grid.spaced and not block.row_names else block for block in blocks
        ]
    orders: dict[frozenset[str], list[str]] = {}
    roles = block_roles([_in_order(block, orders, notes) for block in blocks], notes)
    if not set(roles.values()) - {*SPREADS, "constraints"}:
        raise blocks[0].grid.error(say("Give one block the role of the projection matrix."), "read.blocks")
    first = next(block for block, role in roles.items() if role not in SPREADS)
    if len({tuple(map(plain, names)) for names in map(_names, roles) if names}) > 1:
        notes.warn(say("The blocks name their classes differently, so they were matched by position."))
    if first.listed is None and not first.row_names and any(map(is_number, first.column_names)):
        notes.warn(say("The numbers in the first row were taken as the names of the classes."))
    for block in roles:
        check_decimal_mark(block.grid, block.places.values(), notes)
    return MatrixReading([block.matrix(role) for block, role in roles.items()], _names(first))


def _names_as_title(block: Block) -> Block:
    return replace(block, title=f"{block.title}\n{' '.join(block.column_names)}", column_names=())


def _names(block: Block) -> list[str]:
    """The classes' names, unless a program made them up."""
    for names in (block.column_names, block.row_names):
        if all(names) and not all(_AUTOMATIC_NAME.fullmatch(plain(name)) for name in names):
            return list(names)
    return []


def _in_order(block: Block, orders: dict[frozenset[str], list[str]], notes: Notes) -> Block:
    """Rows and columns go by their names. The first block with those names sets their order."""
    names = _names(block)
    columns = list(map(plain, names))
    rows = list(map(plain, block.row_names)) if block.names_match else columns
    if not names or len(set(columns)) != block.size:
        return block

    def onward(order: list[str]) -> int:
        """How many classes lead on to the next."""
        moves = ((rows.index(later), columns.index(earlier)) for earlier, later in pairwise(order))
        return sum(block.values[move] > 0 for move in moves)

    order = orders.setdefault(frozenset(columns), max((columns, rows), key=onward))
    if rows == columns == order:
        return block
    notes.warn(say("The classes of {cells} were put in order by their names.", cells=block.range))
    places = {(order.index(rows[r]), order.index(columns[c])): cell for (r, c), cell in block.places.items()}
    return replace(block, listed=places, column_names=[names[columns.index(name)] for name in order])


def with_conventions(reading: MatrixReading, notes: Notes) -> MatrixReading:
    notes.settle("layout", "matrix")
    reading = _with_parts_that_agree(reading, notes)
    whole, births = reading.entries()
    if len(whole) > 1:
        sentence = say("The {count} matrices are equally likely years.", count=len(whole))
        notes.warn(sentence, say("If they are not years, choose one by its sheet or cells."))
    orientation = _orientation(reading, whole if births is None else whole - births, notes)
    reading = replace(reading, orientation=orientation)
    whole, births = reading.entries()
    mean, grid = whole.mean(axis=0), reading.matrices[0].grid
    # Clones may take one move to a later class over 1, but not all of them.
    moves = np.tril(mean if births is None else mean - births.mean(axis=0), -1)
    too_large = moves[moves > 0] > 1 + ROUNDING
    is_percent = too_large.all() or "%" in reading.matrices[0].title
    if too_large.any() and is_percent and notes.given.orientation != "columns":
        problem = say("Survival is over 1, as percentages or counts would be. Give it as 0.3 or 30%.")
        raise grid.error(problem, "read.orientation")
    step = notes.step(grid.source, reading.step * _width_of_classes(reading, mean))
    reading = replace(reading, census=_census(mean, reading.names, notes), step=step)
    top_left = _top_left(reading, whole, notes) if births is None and mean[0, 0] else ""
    return replace(reading, top_left=top_left)


def _with_parts_that_agree(reading: MatrixReading, notes: Notes) -> MatrixReading:
    grid = reading.matrices[0].grid
    counts = Counter(matrix.role for matrix in reading.matrices if matrix.role in ("matrix", *PARTS))
    if len(set(counts.values())) > 1:
        raise grid.error(say("Give survival and births once each for every year."), "read.blocks")
    whole = reading.stack("matrix")
    if whole is None or not (counts["survivors"] and counts["births"]):
        return reading
    if np.allclose(np.asarray(reading.stack(*PARTS)), whole, rtol=0.01, atol=0.002):
        return reading
    question = say("Survival and births don't add up to the whole matrix. Which is right?")
    left_out = "survivors" if notes.choose(grid.source, question, "parts") == "whole" else "matrix"
    return replace(reading, matrices=[matrix for matrix in reading.matrices if matrix.role != left_out])


def _orientation(reading: MatrixReading, moves: Floats, notes: Notes) -> str:
    if notes.given.orientation:
        return notes.settle("orientation", "columns")

    def survival(matrix: Floats) -> float:
        return float(matrix[1:].sum(axis=0).max())

    def onward(matrix: Floats) -> float:
        return float(np.tril(matrix, -1).max())

    for matrix in moves:
        # Births in several rows can take a column over 1, but never a single move to a later class.
        if any(most(matrix.T) <= 1 + ROUNDING < most(matrix) for most in (survival, onward)):
            total = numeral(survival(matrix), ".4g")
            question = say("Survival adds up to {total} in a column. Is the matrix transposed?", total=total)
            choices = labels("orientation", "rows", "columns")
            raise Ambiguous(reading.matrices[0].grid.source, question, "orientation", choices)
    mean = moves.mean(axis=0)
    goes_back = np.diag(mean, 1).all() and not np.diag(mean, -1).all() and not mean[0, 2:].any()
    says_from = re.search(r"\bfrom ?[/\\] ?to\b", plain(reading.matrices[0].title))
    if goes_back or says_from:
        notes.assume("orientation", say("Columns are this year, though they may be next."), "rows")
    return notes.settle("orientation", "columns")


def _width_of_classes(reading: MatrixReading, mean: Floats) -> float:
    """Classes five years wide that every survivor leaves in one step make that step five years."""
    ages = [age for name in reading.names if (age := read_age(name))]
    steps = {later.start - earlier.start for earlier, later in pairwise(ages)}
    # Bare numbers such as 10, 20 and 30 may as well be sizes.
    are_ages = len(ages) == len(mean) and not all(map(is_number, reading.names)) and reading.step == 1
    return max(*steps, 1) if are_ages and len(steps) == 1 and not np.diag(mean)[1:-1].any() else 1


def _census(mean: Floats, names: Sequence[str], notes: Notes) -> str:
    """After breeding, if the first class is named as newborns, or the last neither breeds nor survives."""
    is_leslie = not (mean[1:] - np.diag(np.diag(mean, -1), -1)[1:]).any()
    has_terminal_class = is_leslie and mean[-1].any() and not mean[:, -1].any()
    has_newborns = len(names) > 1 and _NEWBORNS.match(plain(names[0]).replace("_", " ").strip())
    if not notes.given.census:
        notes.assumed.append("model.census")
    return notes.settle("census", "after" if has_terminal_class or has_newborns else "before")


def _top_left(reading: MatrixReading, whole: Floats, notes: Notes) -> str:
    """Whether the top-left cell is births or staying. The user is asked unless shape or names show it."""
    mean = whole.mean(axis=0)
    if len(mean) < 2 or whole[:, :, 0].sum(axis=1).max() > 1 + ROUNDING:  # too large to be anything else
        return notes.settle("top_left", "births")
    question = say("Is the top-left cell animals that stay, or their young? That changes the advice.")
    ambiguity = Ambiguous(reading.matrices[0].grid.source, question, "top_left")
    is_too_young = mean[:, 1].any() and not mean[0, 1]  # not even the second class breeds
    is_by_age = reading.census == "after" or not np.diag(mean)[1 : max(len(mean) - 1, 2)].any()
    is_named_young = any(word in plain(name) for name in reading.names[:1] for word in (*YOUNGEST, "young"))
    # Births would be of a size with the second class's. Under 0.05, the choice hardly changes the advice.
    is_unlike = len(mean) > 2 and not max(0.05, mean[0, 1] / 20) < mean[0, 0] < 2 * mean[0, 1]
    if not (notes.given.top_left or is_too_young or is_by_age or is_named_young or is_unlike):
        raise ambiguity
    if not is_too_young:
        notes.weighty.append(ambiguity)
    if notes.settle("top_left", "births" if is_by_age and not is_too_young else "staying") == "staying":
        notes.assume("top_left", say("The top-left cell is staying in the first class."), "births")
        return "staying"
    notes.assume("top_left", say("The top-left cell is births to the first class."), "staying")
    if not notes.given.top_left:
        notes.assumed.append("model.births")
    return "births"
