"""Reading a table from text, for the tests of the reader."""

from types import SimpleNamespace

import numpy as np
import pytest

from rpa_app.findings.reading import unused, used
from rpa_core.model.build import life_cycle
from rpa_tables import Ambiguous, ReadOptions
from rpa_tables.attempts import attempt_counts, attempt_model


def read_tables(files, options=None):
    attempt = attempt_model(files, options)
    return SimpleNamespace(
        model=attempt.result,
        attempt=attempt,
        options=attempt.notes.given.replace(
            **{name: own or None for name, own in attempt.notes.used.items()}
        ),
        warnings=tuple(attempt.notes.warnings),
        used=" ".join(used(attempt.kept)),
        unused=" ".join(unused(attempt.kept)),
        assumed=attempt.notes.assumed,
    )


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_tables([("table.csv", data)], ReadOptions(**options))


def asked(content, **options):
    with pytest.raises(Ambiguous) as doubt:
        read(content, **options)
    return doubt.value


def matrix(text, **options):
    return life_cycle(read(text, **options).model).matrix


def try_counts(content, populations=(), **options):
    data = content.encode() if isinstance(content, str) else content
    return attempt_counts("counts.csv", data, ReadOptions(**options), populations)


def three_ages(survival, daughters):
    """After breeding, with a plus group. `daughters` are those of ages 1 and 2."""
    s0, s1, s2 = survival
    return np.array([[s0 * daughters[0], s1 * daughters[1], s2 * daughters[1]], [s0, 0, 0], [0, s1, s2]])
