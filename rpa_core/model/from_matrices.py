"""A matrix, or a set of yearly ones, as a life cycle.

Each column is one survival and one fecundity, shared out among its rows by fixed coefficients. Before
breeding, births hold the first-year survival of the young. After it, they hold the survival of the parents,
who spawn in the class that they have just entered (Caswell 2001, section 2.4).
"""

from dataclasses import replace

import numpy as np

from rpa_core.model.draft import Draft, Factor, Term, from_first
from rpa_core.model.forms import MatrixModel
from rpa_core.model.life_cycle import ROUNDING, Kind, LifeCycle, VitalRate
from rpa_core.support.arrays import Flags, Floats
from rpa_core.support.limits import NEGLIGIBLE
from rpa_core.support.messages import say


def birth_cells(model: MatrixModel) -> Flags:
    """Which entries are births: those that the model names, or else by rule.

    The first row is births, except that its first cell is staying put wherever the column leaves room for
    that. Where a column's other rows add up to more than 1, further rows above the diagonal are births too.
    """
    size = len(model.classes)
    births = np.zeros((size, size), dtype=bool)
    if model.births is not None:
        for row, column in model.births:
            births[row - 1, column - 1] = True
        return births
    matrices = np.array(model.matrices)
    births[0, 1:] = True
    births[0, 0] = size == 1 or matrices[:, :, 0].sum(axis=1).max() > 1 + ROUNDING
    for column in range(2, size):
        # Enough rows from the top to leave a possible survival; all of them, if one entry alone is too much.
        moves = matrices[:, :, column]
        last = next(
            (row for row in range(column) if moves[:, row + 1 :].sum(axis=1).max() <= 1 + ROUNDING), None
        )
        if moves[:, 1:column].max() > 1 + ROUNDING:
            births[1:column, column] = True
        elif last:
            births[1 : last + 1] |= np.triu(np.ones_like(births), 1)[1 : last + 1]
    return births


def _split(model: MatrixModel) -> tuple[Floats, Floats]:
    """Survivors and births, each as years × rows × columns."""
    matrices = np.array(model.matrices)
    share = birth_cells(model).astype(float)
    matrices[matrices <= NEGLIGIBLE] = 0
    for row, column, part in model.birth_shares:
        share[row - 1, column - 1] = part
    return matrices * (1 - share), matrices * share


def _spawning_classes(moves: Floats, born: Floats, column: int) -> Flags:
    """After breeding: the classes in which this column's survivors have their young.

    A class that others enter without having any young is not one, unless there is no other.
    """
    entered, is_barren = moves[:, :, column] > 0, ~born.any(axis=(0, 1))
    immature = np.array(moves[:, :, is_barren].any(axis=(0, 2)))
    immature[0] = True
    breeding_years = born[:, :, column].any(axis=1)
    for candidates in (entered & ~immature, entered):
        if candidates[breeding_years].any(axis=1).all():
            return np.asarray(candidates[breeding_years].any(axis=0))
    return np.zeros_like(immature)


def from_matrices(model: MatrixModel) -> LifeCycle:
    draft = Draft()
    moves, born = _split(model)
    size = len(model.classes)
    is_set = len(set(model.matrices)) > 1
    is_after = model.census == "after" and size > 1

    def add_rate(kind: Kind, column: int, mean: float, yearly: Floats) -> Factor:
        key, name = f"{kind[0]}{column + 1}", model.names[column]
        label = (
            say("Survival: {name}", name=name) if kind == "survival" else say("Fecundity: {name}", name=name)
        )
        rate = VitalRate(
            key, label, kind, column, mean, distribution="beta" if kind == "survival" else "lognormal"
        )
        if is_set:
            rate = replace(rate, cv=float(yearly.std() / mean), yearly=tuple((yearly / mean).tolist()))
        draft.rates.append(rate)
        return len(draft.rates) - 1, False

    def add_terms(column: int, entries: Floats, total: Floats, term: Term) -> dict[int, int]:
        """A term like `term` for each row with entries, which are part of the column's yearly `total`."""
        shares, added = entries / np.where(total > 0, total, 1)[:, None], {}
        mean_shares = entries.mean(axis=0) / total.mean()
        for row in np.flatnonzero(mean_shares).tolist():
            yearly = shares[:, row] if is_set else None
            added[row] = len(draft.terms)
            draft.terms.append(
                replace(term, row=row, column=column, coefficient=mean_shares[row], yearly=yearly)
            )
        return added

    survival: dict[int, Factor] = {}
    move_terms: dict[int, dict[int, int]] = {}
    for column, alive in enumerate(moves.sum(axis=1).T):
        if alive.any():
            survival[column] = add_rate("survival", column, float(alive.mean()), alive)
            move_terms[column] = add_terms(column, moves[:, :, column], alive, Term(0, 0, [survival[column]]))

    breeding: list[int] = []
    for column in np.flatnonzero(born.any(axis=(0, 1))).tolist():
        young = born[:, :, column].sum(axis=1)
        alive = moves[:, :, column].sum(axis=1)
        spawners = np.flatnonzero(_spawning_classes(moves, born, column)).tolist() if is_after else []
        breeding += spawners or [column]
        if spawners:
            per_survivor = young / np.where(alive > 0, alive, 1)
            factors = [
                survival[column],
                add_rate("fecundity", column, float(young.mean() / alive.mean()), per_survivor),
            ]
            parents = np.maximum(moves[:, spawners, column].sum(axis=1), NEGLIGIBLE)
            for row in spawners:
                theirs = born[:, :, column] * (moves[:, row, column] / parents)[:, None]
                add_terms(
                    column, theirs, young, Term(0, 0, factors, birth=True, parents=move_terms[column][row])
                )
            continue
        factors = [add_rate("fecundity", column, float(young.mean()), young)]
        if is_after:  # the matrix leaves out the class that these parents spawn in
            key = f"s{column + 1}b" if column in survival else f"s{column + 1}"
            factors.append(
                draft.folded_survival(
                    key, say("Survival to breeding: {name}", name=model.names[column]), column
                )
            )
        add_terms(column, born[:, :, column], young, Term(0, 0, factors, birth=True))
    return draft.finish(model, from_first(breeding, size), counts_newborns=is_after)
