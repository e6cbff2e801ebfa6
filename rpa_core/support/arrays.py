"""Array types, and helpers for read-only and quick arrays."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Rows = slice | Integers

_Array = TypeVar("_Array", bound=NDArray[Any])


def read_only(array: _Array) -> _Array:
    """Results are cached and shared between visitors, so nobody may write to them."""
    array.flags.writeable = False
    return array


def aligned(shape: tuple[int, int], dtype: np.dtype[Any]) -> Floats:
    """An empty array that starts on one of the processor's cache lines, where arithmetic is quicker."""
    size = shape[0] * shape[1] * dtype.itemsize
    memory = np.empty(size + 64, np.uint8)
    first = -memory.ctypes.data % 64
    return memory[first : first + size].view(dtype).reshape(shape)


def rows(indices: Integers) -> Rows:
    """Consecutive indices as a slice, since that copies nothing; others as they are."""
    are_consecutive = len(indices) and (np.diff(indices) == 1).all()
    return slice(int(indices[0]), int(indices[-1]) + 1) if are_consecutive else indices


class Result:
    """Base of frozen dataclasses whose arrays are read-only too."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                read_only(value)
