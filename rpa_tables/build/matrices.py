"""Squares of numbers, as a matrix or a set of yearly matrices."""

import math
from typing import Any

import numpy as np

from rpa_core.model.forms import MatrixModel, StageModel
from rpa_core.model.from_matrices import birth_cells
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, numeral, say, say_name
from rpa_tables.build.rates import class_names
from rpa_tables.build.steps import growth_of, yearly, yearly_share
from rpa_tables.decode.grid import LARGEST
from rpa_tables.reading import MatrixReading
from rpa_tables.roles import SPREADS


def from_matrices(reading: MatrixReading, warnings: list[str]) -> MatrixModel | StageModel:
    whole, births = reading.entries()
    if not whole.any():
        raise InputError(say("Every entry of the matrix is 0. Give it some survival and fecundity."))
    names = class_names(
        reading.names or [""] * len(whole[0]), lambda number: say_name("Class {number}", number=number)
    )
    values = {"census": reading.census, "classes": [{"name": name} for name in names]}
    model = MatrixModel.checked(values | {"matrices": whole.tolist()})
    cells = birth_cells(model)
    if births is None and reading.top_left and cells[0, 0] != (reading.top_left == "births"):
        cells[0, 0] = not cells[0, 0]
        model = model.replace(births=(np.argwhere(cells) + 1).tolist())
    born = whole * cells if births is None else births
    factors = np.where(born.sum(axis=0) > 0, *reading.factors)
    if births is not None or reading.factors != (1, 1) or reading.step != 1:
        on_births, on_survival = reading.factors
        scaled = whole * on_survival + born * (on_births - on_survival)
        model = in_years(model, scaled, born * on_births, reading.step, warnings)
    spreads = {role: stack for role in SPREADS if (stack := reading.stack(role)) is not None}
    try:
        if sum(map(len, spreads.values())) > 1 or reading.step < 1 <= len(spreads):
            raise InputError(say("There must be just one block of them, for a step of a year or more."))
        for role, (stack,) in spreads.items():
            if role == "cv" and stack.max() > 5:
                raise InputError(say("CVs must be fractions, not percentages."))
            sds = {"sd": stack, "variance": np.sqrt(stack), "cv": stack * whole[0]}[role] * factors
            # The variances of the years in a step add up to the step's.
            slowing = yearly_share(growth_of(whole[0]), reading.step)
            return _with_sds(model, sds * slowing * math.sqrt(reading.step))
    except InputError as reason:
        warnings.append(joined([say("The block of variation between years was left out."), reason.message]))
    return model


def in_years(
    model: MatrixModel, whole: Floats, births: Floats, step: float, warnings: list[str]
) -> MatrixModel:
    """The model with these matrices and births, which are for a step of so many years."""
    if step != 1:
        growth = growth_of(whole.mean(axis=0))
        whole, births = np.swapaxes([yearly(*pair, step) for pair in zip(whole, births, strict=True)], 0, 1)
        if not whole.max() <= LARGEST:
            raise InputError(say("Over a year, that growth is too large. Check the step."), "read.step")
        sentence = say(
            "One step of the file's model is {years} years, not a year. Its λ of {growth} a step is {yearly} "
            "a year. It became a yearly matrix with that λ, in which each class's rates are approximate.",
            years=numeral(step, ".3g"),
            growth=numeral(growth, ".6g"),
            yearly=numeral(growth_of(whole.mean(axis=0)), ".4f"),
        )
        warnings.append(sentence)
        if len(whole) > 1:
            warnings.append(say("Each matrix now stands for one year, so the variation is only approximate."))
    total = whole.sum(axis=0)
    shares = births.sum(axis=0) / np.where(total > 0, total, 1)
    cells = [(r + 1, c + 1, shares[r, c]) for r, c in np.argwhere(shares > 1e-9).tolist()]
    mixed = [cell for cell in cells if cell[2] < 1 - 1e-9]
    return model.replace(matrices=whole.tolist(), births=[cell[:2] for cell in cells], birth_shares=mixed)


def _with_sds(model: MatrixModel, sds: Floats) -> StageModel:
    """Staying P and moving on G become survival P + G and the share G / (P + G), by the delta method."""
    matrix, births = np.array(model.matrices[0]), birth_cells(model)
    moves = np.where(births, 0, matrix)
    if len(model.matrices) > 1:
        raise InputError(say("In a set of matrices, rates vary only as the years differ."))
    if model.census == "after":
        raise InputError(say("After breeding, each birth entry mixes survival with fecundity."))
    is_tangled = (matrix * births)[1:].any() or np.triu(moves, 1).any() or np.tril(moves, -2).any()
    if model.birth_shares or is_tangled or len(matrix) < 2:
        raise InputError(say("It needs animals that are born into one class, and move on by one at a time."))
    stages = []
    for index, name in enumerate(model.names):
        stay, move = np.append(moves[:, index], 0)[index : index + 2]
        stay_sd, move_sd = np.append(sds[:, index] * (moves[:, index] > 0), 0)[index : index + 2]
        alive, young = stay + move, matrix[0, index] * births[0, index]
        stage: dict[str, Any] = {"survival": {"mean": round(alive, 15), "sd": math.hypot(stay_sd, move_sd)}}
        if alive:
            share_sd = math.hypot(stay * move_sd, move * stay_sd) / alive / alive
            stage["moving_on"] = {"mean": move / alive, "sd": share_sd}
        stage["fecundity"] = {"mean": young, "sd": sds[0, index]} if young else None
        stages.append(stage | {"name": name})
    return StageModel.checked({"census": "before", "classes": stages})
