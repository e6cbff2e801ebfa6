"""A matrix with a block of SDs, as the stage model that can hold both."""

import math

import numpy as np

from rpa_core.model.forms import MatrixModel, StageModel
from rpa_core.model.from_matrices import birth_cells
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError


def with_sds(model: MatrixModel, sds: Floats) -> StageModel:
    """Staying P and moving on G become survival P + G and the share G / (P + G), by the delta method.

    Raises `InputError`, with the reason, where the stages would not give the same matrix.
    """
    matrix, births = np.array(model.matrices[0]), birth_cells(model)
    moves = np.where(births, 0, matrix)
    if len(model.matrices) > 1:
        raise InputError("in a set of matrices, rates vary only as the years differ.")
    if model.census == "after":
        raise InputError("after breeding, each birth entry mixes survival with fecundity.")
    if (
        model.birth_shares
        or (matrix * births)[1:].any()
        or np.triu(moves, 1).any()
        or np.tril(moves, -2).any()
    ):
        raise InputError(
            "they can be used only where animals are born into the first class, and stay or move on by one."
        )
    stages = []
    for index, name in enumerate(model.names):
        (stay, stay_sd), (move, move_sd) = (
            (moves[row, index], sds[row, index]) if row < len(moves) and moves[row, index] else (0.0, 0.0)
            for row in (index, index + 1)
        )
        survival, young = stay + move, matrix[0, index] * births[0, index]
        share = (
            {"mean": move / survival, "sd": math.hypot(stay * move_sd, move * stay_sd) / survival / survival}
            if survival
            else None
        )
        stages.append(
            {
                "name": name,
                "survival": {"mean": round(survival, 15), "sd": math.hypot(stay_sd, move_sd)},
                "moving_on": share,
                "fecundity": {"mean": young, "sd": sds[0, index]} if young else None,
            }
        )
    return StageModel.checked({"census": "before", "classes": stages})
