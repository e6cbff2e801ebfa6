"""Square blocks of numbers, as a matrix or a set of yearly matrices."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from rpa_core.model.forms import MatrixModel, StageModel
from rpa_core.model.from_matrices import birth_cells
from rpa_core.model.life_cycle import ROUNDING
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES, MAX_MATRICES, MAX_MATRIX_CELLS
from rpa_core.support.messages import lower_first
from rpa_tables.block_roles import Kinds, as_years, model_blocks, titled_kinds
from rpa_tables.block_titles import SPREADS
from rpa_tables.grid import is_number
from rpa_tables.headings import plain
from rpa_tables.matrix_blocks import Block, places
from rpa_tables.matrix_spread import with_sds
from rpa_tables.options import Ambiguous, Notes, labels, quoted
from rpa_tables.rate_columns import class_names
from rpa_tables.rows import read_age

_AUTOMATIC_NAME = re.compile(r"(v|x|r|[aufc]|col|column|row|var|unnamed:)?[ ._]?[0-9]+")


_NEWBORNS = re.compile(
    r"(eggs?|oeufs?|newborns?|neonates?|nouveau.nes?|hatchlings?|larvae?|larves?|fry|alevins?|yoy|young.of|"
    r"jeunes? de l|calf|calves|pups?|chicks?|age ?0)\b"
)


def matrix_model(blocks: Sequence[Block], notes: Notes) -> MatrixModel | StageModel:
    numbers = partial(_entries, notes=notes, blank=0)
    kinds = titled_kinds(blocks, numbers, notes)
    blocks = model_blocks(kinds, numbers, notes)
    _check_sizes(blocks, notes)
    names = _life_order(blocks[0], notes)
    years = as_years(
        blocks, kinds, lambda block: _in_order(block, _entries(block, notes), names, notes), notes
    )
    blocks, matrices, births = years.blocks, years.matrices, years.births
    source, size = blocks[0].grid.source, blocks[0].size
    if not matrices.any():
        raise InputError(f"{source}: every entry of the matrix is 0. Give it some survival and fecundity.")
    notes.settle("layout", "matrix")
    if len(blocks) == 1:
        where = "on one line, row by row" if blocks[0].is_flat else f"in {blocks[0].range}"
        notes.understood.insert(0, f"A matrix of {size} {'class' if size == 1 else 'classes'}, {where}.")
    else:
        _describe_years(blocks, notes)
    if _is_transposed(blocks, matrices if births is None else matrices - births, notes):
        matrices = matrices.transpose(0, 2, 1)
        births = None if births is None else births.transpose(0, 2, 1)
    if notes.given.orientation != "columns":
        _check_are_rates(blocks[0], matrices if births is None else matrices - births)
    if _census(matrices, names, notes) == "before":
        notes.understood.append(
            "Births stand as given: a change to a class's survival leaves them as they are."
        )
    else:
        notes.understood.append("The census is just after breeding: births include the parent's survival.")
    _check_time_step(names, matrices, notes)
    if type(blocks[0]) is Block and not blocks[0].row_names and any(map(is_number, blocks[0].column_names)):
        notes.warnings.append("The numbers in the first row were taken as the names of the classes.")
    model = MatrixModel.checked(
        {
            "census": notes.used["census"],
            "classes": [{"name": name} for name in class_names(names or [""] * size, "Class")],
            "matrices": matrices.tolist(),
        }
    )
    if births is not None:
        model = model.replace(**birth_settings(matrices, births))
    elif matrices[:, 0, 0].any():
        model = _with_top_left(model, notes)
    return _with_spread(model, kinds, names, notes)


def _check_are_rates(block: Block, matrices: Floats) -> None:
    """Clones may take one move to a later class over 1, but not all of them."""
    moves = np.tril(matrices.mean(axis=0), -1)
    too_large = moves[moves > 0] > 1 + ROUNDING
    if too_large.any() and (too_large.all() or "%" in block.title):
        raise InputError(
            f"{places([block])} has survival of up to {moves.max():g}, as percentages or counts would. Give "
            "survival as a share, such as 0.3 or 30%, and births as young per female."
        )


def _census(matrices: Floats, names: Sequence[str], notes: Notes) -> str:
    """After breeding, if the first class is named as newborns, or the last neither breeds nor survives."""
    mean = matrices.mean(axis=0)
    is_leslie = not (mean[1:] - np.diag(np.diag(mean, -1), -1)[1:]).any()
    has_spent_class = is_leslie and mean[-1].any() and not mean[:, -1].any()
    has_newborns = len(names) > 1 and _NEWBORNS.match(plain(names[0]).replace("_", " ").strip())
    if not notes.given.census:
        notes.assumed.append("model.census")
    return notes.settle("census", "after" if has_spent_class or has_newborns else "before")


def birth_settings(matrices: Floats, births: Floats) -> dict[str, Any]:
    """The cells that are births, and the share of each that holds survivors too."""
    whole = matrices.sum(axis=0)
    shares = births.sum(axis=0) / np.where(whole > 0, whole, 1)
    cells = [
        (row + 1, column + 1, shares[row, column]) for row, column in np.argwhere(shares > 1e-9).tolist()
    ]
    return {
        "births": [cell[:2] for cell in cells],
        "birth_shares": [cell for cell in cells if cell[2] < 1 - 1e-9],
    }


def _with_spread(
    model: MatrixModel, kinds: Kinds, names: list[str], notes: Notes
) -> MatrixModel | StageModel:
    spreads = [block for block, kind in kinds.items() if kind in SPREADS]
    if not spreads:
        return model
    block, matrix = spreads[0], np.array(model.matrices[0])
    try:
        if len(spreads) > 1 or block.size != len(matrix):
            raise InputError("there must be just one block of them, of the matrix's size.")
        values = _in_order(block, _entries(block, notes, blank=0), names, notes)
        values = values.T if notes.used["orientation"] == "rows" else values
        if kinds[block] == "cv" and values.max() > 5:
            raise InputError("CVs must be fractions, not percentages.")
        staged = with_sds(
            model, {"sd": values, "variance": np.sqrt(values), "cv": values * matrix}[kinds[block]]
        )
    except InputError as reason:
        notes.warnings.append(f"The variation in {places(spreads)} was left out: {lower_first(str(reason))}")
        return model
    notes.understood.append(
        f"{places(spreads)} is how much the entries vary between years. To hold that, the matrix became "
        "stages with the same λ. The variance of a stage's survival is that of staying plus that "
        "of moving on."
    )
    return staged


def _check_sizes(blocks: Sequence[Block], notes: Notes) -> None:
    first = blocks[0]
    odd = next((block for block in blocks if block.size != first.size), None)
    if odd and all(block.grid is first.grid for block in blocks):
        choices = {block.range: f"{block.size} classes" for block in blocks}
        raise Ambiguous(
            first.grid.source, "There are matrices of different sizes. Which do you want?", "cells", choices
        )
    if odd:
        raise InputError(
            f"{places([odd])} has {odd.size} classes, but {places([first])} has {first.size}. "
            "The matrices of a set must have the same classes."
        )
    for count, limit, what in (
        (first.size, MAX_CLASSES, "classes"),
        (len(blocks), MAX_MATRICES, "matrices"),
        (len(blocks) * first.size**2, MAX_MATRIX_CELLS, "matrix cells"),
    ):
        if count > limit:
            raise InputError(
                f"{first.grid.source}: {count:,} {what} are over the limit of {limit:,}. Use fewer."
            )
    if not notes.given.layout and any(block.is_guess for block in blocks):
        question = f"The numbers could be {len(blocks)} matrices, or one table. Which are they?"
        raise Ambiguous(first.grid.source, question, "layout", labels("layout"))


def _names(block: Block) -> list[str]:
    """The classes' names, unless a program made them up."""
    for names in (block.column_names, block.row_names):
        if all(names) and not all(_AUTOMATIC_NAME.fullmatch(plain(name)) for name in names):
            return list(names)
    return []


def _life_order(block: Block, notes: Notes) -> list[str]:
    """Where rows and columns list the classes differently, the order in which more lead on to the next."""
    names = _names(block)
    if not names or not block.names_match or list(map(plain, block.row_names)) == list(map(plain, names)):
        return names
    entries = _entries(block, notes)
    return max(
        (names, list(block.row_names)),
        key=lambda order: np.count_nonzero(np.diag(_in_order(block, entries, order, notes), -1)),
    )


def _entries(block: Block, notes: Notes, blank: float | None = None) -> Floats:
    grid, matrix = block.grid, np.zeros((block.size, block.size))
    for (row, column), at in block.entries():
        cell = grid.cell(*at)
        if cell == "0":
            continue
        about = f"row {row + 1}, column {column + 1} of the matrix"
        value = grid.number(*at, about, notes)
        if value is None and blank is None:
            held = f"holds {quoted(cell)}" if cell else "is blank"
            raise grid.fault(*at, about, f"{held}. Give its value, or 0 if no animal makes that move.")
        matrix[row, column] = blank if value is None else value
    return matrix


def _in_order(block: Block, matrix: Floats, names: list[str], notes: Notes) -> Floats:
    """Rows and columns go by their names, where these are the same ones in another order."""
    wanted = [plain(name) for name in names]
    columns = [plain(name) for name in _names(block)]
    rows = [plain(name) for name in block.row_names] if block.names_match else columns
    if not wanted or not columns or rows == columns == wanted:
        return matrix
    if sorted(columns) != sorted(wanted) or len(set(wanted)) < len(wanted):
        notes.warnings.append(
            f"The classes of {places([block])} have other names; they were matched by position."
        )
        return matrix
    notes.warnings.append(
        f"The classes of {places([block])} are in another order; they were matched by name."
    )
    return matrix[np.ix_([rows.index(name) for name in wanted], [columns.index(name) for name in wanted])]


def _describe_years(blocks: Sequence[Block], notes: Notes) -> None:
    notes.understood.insert(0, f"{len(blocks)} matrices of {blocks[0].size} classes: {places(blocks)}.")
    sentence = f"The {len(blocks)} matrices are equally likely years; one is drawn each year."
    if len({block.grid.file for block in blocks}) == len(blocks):
        notes.understood.append(sentence)
    else:
        notes.warn(sentence, "If they are not years, choose one by its sheet or cells.")


def _is_transposed(blocks: Sequence[Block], matrices: Floats, notes: Notes) -> bool:
    def survival(each: Floats) -> float:
        return float(each[1:].sum(axis=0).max())

    def onward(each: Floats) -> float:
        return float(np.tril(each, -1).max())

    for block, matrix in zip(blocks, matrices, strict=True) if not notes.given.orientation else ():
        # Births in several rows can take a column over 1, but never a single move to a later class.
        if survival(matrix.T) <= 1 + ROUNDING < survival(matrix) or onward(matrix.T) <= 1 + ROUNDING < onward(
            matrix
        ):
            sums = matrix[1:].sum(axis=0)
            question = (
                f"Survival in column {sums.argmax() + 1} of the matrix adds up to {sums.max():.4g}, over 1. "
                "It looks transposed, with births in the first column. Which way does it run?"
            )
            raise Ambiguous(
                block.grid.source, question, "orientation", labels("orientation", "rows", "columns")
            )
    if notes.settle("orientation", "columns") == "rows":
        notes.understood.append(
            "The matrix was transposed: its rows are this year, and its columns the next."
        )
        return True
    sentence = "Columns are this year, and rows the next."
    mean = matrices.mean(axis=0)
    goes_back = np.diag(mean, 1).all() and not np.diag(mean, -1).all() and not mean[0, 2:].any()
    if goes_back or re.search(r"\bfrom ?[/\\] ?to\b", plain(blocks[0].title)):
        notes.assume(
            "orientation",
            sentence,
            "The matrix may be transposed; if so",
            "rows",
        )
    else:
        notes.understood.append(sentence)
    return False


def _check_time_step(names: list[str], matrices: Floats, notes: Notes) -> None:
    """Classes five years wide that every survivor leaves in one step make that step five years."""
    ages = [age for name in names if (age := read_age(name))]
    steps = {later[0] - earlier[0] for earlier, later in pairwise(ages)}
    stays = np.diag(matrices.sum(axis=0))[1:-1].any()
    if len(ages) == len(names) and len(steps) == 1 and (step := steps.pop()) > 1 and not stays:
        notes.warnings.append(
            f"The classes are {step:g} years wide, so one step of this matrix is {step:g} years, not one. "
            f'λ and every rate are per step, and every "year" in the results stands for {step:g}.'
        )


def _first_class_lasts_a_year(model: MatrixModel) -> bool:
    """Whether the matrix looks like one by age whose youngest breeders are one year old."""
    mean = np.mean(model.matrices, axis=0)
    if len(mean) < 2 or (mean[:, 1].any() and not mean[0, 1]):  # the second class is not yet breeding
        return False
    others_stay = np.diag(mean)[1 : max(len(mean) - 1, 2)].any()
    return model.census == "after" or not others_stay


def _with_top_left(model: MatrixModel, notes: Notes) -> MatrixModel:
    births = birth_cells(model)
    by_rule = "births" if births[0, 0] else "staying"
    meaning = notes.settle("top_left", "births" if _first_class_lasts_a_year(model) else by_rule)
    other = "staying" if meaning == "births" else "births"
    sentence = f"The top-left cell is {labels('top_left')[meaning].lower()}."
    if by_rule == "births":  # too large to be anything else
        notes.understood.append(sentence)
    else:
        notes.assume("top_left", sentence, f"If it is {other}", other)
    if meaning == by_rule:
        return model
    if not notes.given.top_left:
        notes.assumed.append("model.births")
    births[0, 0] = meaning == "births"
    return model.replace(births=[tuple(cell) for cell in (np.argwhere(births) + 1).tolist()])
