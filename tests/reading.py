"""Reading a table from text, for the tests of the reader."""

import numpy as np
import pytest

from rpa_core.model.build import life_cycle
from rpa_tables import Ambiguous, ReadOptions, read_tables


def read(text, **options):
    return read_tables([("table.csv", text.encode())], ReadOptions(**options))


def asked(text, **options):
    with pytest.raises(Ambiguous) as doubt:
        read(text, **options)
    return doubt.value


def matrix(text, **options):
    return life_cycle(read(text, **options).model).matrix


def three_ages(survival, daughters):
    """After breeding, with a plus group. `daughters` are those of ages 1 and 2."""
    s0, s1, s2 = survival
    return np.array([[s0 * daughters[0], s1 * daughters[1], s2 * daughters[1]], [s0, 0, 0], [0, s1, s2]])
