"""The same year, counted just before breeding instead of just after."""

import numpy as np

from rpa_core.model.life_cycle import LifeCycle
from rpa_core.support.arrays import Floats


def births_per_survivor(cycle: LifeCycle) -> Floats:
    """Daughters per animal that is in each class at breeding time.

    Where recruits have a fecundity of their own, it is mixed with the others' as in the stable structure.
    """
    terms, size = cycle.terms, len(cycle.classes)
    weighted = cycle.mean_terms * np.maximum(cycle.perron.stable, 1e-200)[terms.column]
    born = np.bincount(terms.row[terms.parents[terms.birth]], weighted[terms.birth], size)
    parents = np.bincount(terms.row[~terms.birth], weighted[~terms.birth], size)
    return born / np.where(parents > 0, parents, 1)


def before_breeding(cycle: LifeCycle) -> tuple[tuple[str, ...], Floats]:
    """The classes and matrix of the same year begun just before breeding: births first, then survival."""
    breeding = np.eye(len(cycle.classes))
    breeding[0] += births_per_survivor(cycle)
    first = int(cycle.first_class_is_newborns)
    return cycle.classes[first:], (cycle.survivals @ breeding)[first:, first:]
