"""The same year, counted just before breeding instead of just after."""

from functools import lru_cache

import numpy as np

from rpa_core.model.life_cycle import LifeCycle
from rpa_core.support.arrays import Floats, read_only


@lru_cache(maxsize=32)
def births_per_spawner(cycle: LifeCycle) -> Floats:
    """For a census after breeding: the young in each state (rows) of one animal in each state (columns).

    Where recruits have a fecundity of their own, it is mixed with the others' as in the stable structure.
    """
    terms, counted = cycle.terms, cycle.terms.parents >= 0
    flows = cycle.mean_terms * np.maximum(cycle.perron.stable, 1e-200)[terms.column]
    born = np.zeros((cycle.size, cycle.size))
    np.add.at(born, (terms.row[counted], terms.row[terms.parents[counted]]), flows[counted])
    spawners = np.bincount(terms.row[~terms.birth], flows[~terms.birth], cycle.size)
    return read_only(born / np.where(spawners > 0, spawners, 1))


def before_breeding(cycle: LifeCycle) -> tuple[tuple[str, ...], Floats]:
    """The classes and matrix of the same year begun just before breeding: births first, then survival."""
    matrix: Floats = cycle.survivals @ (np.eye(cycle.size) + births_per_spawner(cycle))
    if cycle.size > len(cycle.classes):
        present = cycle.survivals @ cycle.perron.stable + 1e-300
        within = present / cycle.by_class(present)[list(cycle.class_of)]
        matrix = cycle.by_class((cycle.by_class(matrix) * within).T).T
    first = 1 if cycle.first_class_is_newborns else 0
    return cycle.classes[first:], matrix[first:, first:]
