"""The dominant eigenvalue and eigenvectors of one non-negative matrix, periodic and reducible ones too."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.sparse.csgraph import connected_components

from rpa_core.support.arrays import Flags, Floats, Integers, Result, read_only
from rpa_core.support.errors import InputError
from rpa_core.support.messages import say


@dataclass(frozen=True, eq=False)
class Perron(Result):
    """λ with its right (`stable`, summing to 1) and left (`value`, with value · stable = 1) eigenvectors."""

    growth: float
    stable: Floats
    value: Floats
    damping_ratio: float

    @property
    def sensitivity(self) -> Floats:
        """∂λ/∂a for each entry (Caswell 2001, section 9.1)."""
        return np.outer(self.value, self.stable)


def loops(matrix: Floats) -> tuple[Integers, ...]:
    """The sets of classes that can all reach one another."""
    return _loops((matrix > 0).tobytes(), len(matrix))


@lru_cache(maxsize=64)
def _loops(links: bytes, size: int) -> tuple[Integers, ...]:
    count, labels = connected_components(np.frombuffer(links, bool).reshape(size, size), connection="strong")
    return tuple(read_only(np.flatnonzero(labels == label)) for label in range(count))


def reachable(matrix: Floats, start: Flags) -> Flags:
    """The classes in `start`, and those that their members or descendants ever enter."""
    reached = start
    while not np.array_equal(wider := reached | (matrix[:, reached] > 0).any(axis=1), reached):
        reached = wider
    return reached


def _moduli(matrix: Floats, classes: Integers) -> Floats:
    # One loop at a time: LAPACK blurs the repeated zero roots of a chain of classes by ε^(1/length).
    if len(classes) == 1:
        return np.asarray(np.abs(matrix[classes, classes]))
    return _moduli_of(matrix[np.ix_(classes, classes)].astype(float, copy=False).tobytes(), len(classes))


@lru_cache(maxsize=8)  # λ, the vectors and the model's checks each ask for the same loop in turn
def _moduli_of(entries: bytes, size: int) -> Floats:
    moduli: Floats = np.abs(np.linalg.eigvals(np.frombuffer(entries).reshape(size, size)))
    return read_only(moduli)


def growth_rate(matrix: Floats) -> float:
    """λ, the largest modulus of an eigenvalue."""
    return float(max(_moduli(matrix, classes).max() for classes in loops(matrix)))


def perron(matrix: Floats) -> Perron:
    """Solve one matrix. Where λ is 0, the vectors describe the last survivors and mean little."""
    blocks = [(classes, _moduli(matrix, classes)) for classes in loops(matrix)]
    moduli = np.sort(np.concatenate([values for _, values in blocks]))[::-1]
    growth = float(moduli[0])
    leading = np.zeros(len(matrix), dtype=bool)
    for classes, values in blocks:
        leading[classes] = values.max() >= growth * (1 - 1e-12)
    stable = _inverse_iteration(matrix, growth, reachable(matrix, leading))
    value = _inverse_iteration(matrix.T, growth, reachable(matrix.T, leading))
    second = float(moduli[1]) if len(moduli) > 1 else 0.0
    damping = growth / second if second > growth * 1e-14 else np.inf
    return Perron(growth, stable, value / (value @ stable), damping)


def _inverse_iteration(matrix: Floats, growth: float, support: Flags) -> Floats:
    # Just above λ the inverse is non-negative and singles out λ, whatever else shares its modulus.
    block, vector = matrix[np.ix_(support, support)], np.zeros(len(matrix))
    for margin in (1e-9, 1e-6, 1e-3):  # entries of wildly different sizes blur λ, and need a wider one
        shifted = (growth * (1 + margin) if growth else 1.0) * np.eye(len(block)) - block
        part: Floats = np.ones(len(block))
        with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
            for _ in range(4):
                part = np.linalg.solve(shifted, part)
                part = part / part.sum()
            if np.isfinite(part).all():
                vector[support] = np.maximum(part, 0)
                return vector
    raise InputError(
        say("The model's rates differ too much in size to be solved. Check the largest and the smallest.")
    )
