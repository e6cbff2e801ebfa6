"""λ and its eigenvectors for thousands of matrices with the same non-zero entries.

Take one class as the anchor. The offspring and survivors that first return to it, discounted by λ for each
year away, add up to exactly 1 (the Euler-Lotka equation, for any matrix). The logarithm of that sum is
convex in ln λ, so Newton's method finds λ in a few steps. It never iterates the matrix, so periodic
matrices need no care; where λ belongs to a loop that misses the anchor, another anchor is tried.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from rpa_core.model.eigen import Perron, perron
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.support import progress
from rpa_core.support.arrays import Flags, Floats, Integers, rows

Cells = dict[tuple[int, int], Floats]
# For trial growth rates: what returns to the anchor, both vectors (1 at the anchor), and where that holds.
Returns = tuple[Floats, Floats, Floats, Flags]


@dataclass(frozen=True, eq=False)
class Perrons:
    """One column for each matrix. The vectors are not scaled."""

    growth: Floats
    stable: Floats
    value: Floats


def batch_perron(cycle: LifeCycle, terms: Floats) -> Perrons:
    """Solve the matrix of each column of term values."""
    size, count = cycle.size, terms.shape[1]
    terms = terms.astype(float, copy=False)
    solved = Perrons(np.zeros(count), np.zeros((size, count)), np.zeros((size, count)))
    unsolved: Integers = np.arange(count)
    guide, anchors_left = cycle.perron, 8
    while len(unsolved):
        progress.still_working()
        if len(unsolved) > 4 and guide.growth > 0 and anchors_left:
            anchors_left -= 1
            with np.errstate(all="ignore"):  # trials under a pole give nonsense, which `holds` discards
                unsolved = _newton(cycle, terms, unsolved, guide, solved)
        if len(unsolved):
            guide = perron(cycle.matrix_of(terms[:, unsolved[0]]))
            index = unsolved[0]
            unsolved = unsolved[1:]
            solved.growth[index] = guide.growth
            solved.stable[:, index], solved.value[:, index] = guide.stable, guide.value
    return solved


def _newton(cycle: LifeCycle, terms: Floats, unsolved: Integers, guide: Perron, solved: Perrons) -> Integers:
    """Fill in every matrix that the guide's most elastic class can anchor. Return the rest."""
    elasticity = guide.stable * guide.value
    returns = _solver(cycle, int(np.argmax(elasticity >= elasticity.max() * (1 - 1e-6))))
    terms = terms if len(unsolved) == terms.shape[1] else terms[:, unsolved]
    low, high = np.zeros(len(unsolved)), 2 * terms.sum(axis=0) + guide.growth
    trial = _first_guess(cycle, terms, guide)
    for steps_left in reversed(range(60)):
        progress.still_working()
        returned, stable, value, holds = returns(terms, trial)
        gap = np.log(returned / trial)
        step = gap / (1 + trial * (np.einsum("ij,ij->j", stable, value) - 1) / returned)
        done = holds & (np.abs(gap) < 1e-9)
        above = holds & (gap < 0)
        low, high = np.where(above, low, trial), np.where(above, trial, high)
        better = trial * np.exp(step)
        halved = np.where(low > 0, np.sqrt(low * high), high / 2)
        trial = np.where(done | (holds & (better > low) & (better < high)), better, halved)
        if done.mean() > 0.5 or not steps_left:  # setting the finished ones aside costs as much as a step
            among = rows(np.flatnonzero(done))
            finished = rows(unsolved[among])
            solved.growth[finished] = trial[among]
            solved.stable[:, finished] = stable[:, among]
            solved.value[:, finished] = value[:, among]
            unsolved = unsolved[~done]
            terms = terms[:, ~done]
            trial = trial[~done]
            low = low[~done]
            high = high[~done]
            if not len(unsolved):
                break
    return unsolved


def _first_guess(cycle: LifeCycle, terms: Floats, guide: Perron) -> Floats:
    """From the sensitivities of the guide's λ, which saves a step or two."""
    sensitivity = guide.value[cycle.terms.row] * guide.stable[cycle.terms.column]
    guess = sensitivity @ terms
    return np.where((guess > guide.growth / 2) & (guess < 2 * guide.growth), guess, guide.growth)


def _solver(cycle: LifeCycle, anchor: int) -> Callable[[Floats, Floats], Returns]:
    """Elimination on the non-zero entries alone, unless it would fill in so many that LAPACK is quicker."""
    cells = set(zip(cycle.terms.row.tolist(), cycle.terms.column.tolist(), strict=True))
    steps, work = [], 0
    for removed in reversed(range(cycle.size)):
        if removed == anchor:
            continue
        entered = sorted(row for row, column in cells if column == removed != row)
        sources = sorted(column for row, column in cells if row == removed != column)
        work += len(entered) * len(sources)
        if work > 3_000:
            return partial(_dense_returns, cycle, anchor)
        cells = {cell for cell in cells if removed not in cell} | {(r, c) for r in entered for c in sources}
        steps.append((removed, entered, sources))
    return partial(_sparse_returns, cycle, anchor, steps)


def _sparse_returns(
    cycle: LifeCycle, anchor: int, steps: list[tuple[int, list[int], list[int]]], terms: Floats, trial: Floats
) -> Returns:
    cells: Cells = {}

    def add(cell: tuple[int, int], amount: Floats) -> None:
        cells[cell] = cells[cell] + amount if cell in cells else amount

    for cell, term in zip(
        zip(cycle.terms.row.tolist(), cycle.terms.column.tolist(), strict=True), terms, strict=True
    ):
        add(cell, term)
    holds = trial > 0
    waits = {}
    one_year = 1 / trial
    for removed, entered, sources in steps:
        waits[removed] = 1 / (trial - cells[removed, removed]) if (removed, removed) in cells else one_year
        if (removed, removed) in cells:
            holds &= trial > cells[removed, removed]
        for column in sources:
            cells[removed, column] = cells[removed, column] * waits[removed]
            for row in entered:
                add((row, column), cells[row, removed] * cells[removed, column])
    stable, value = np.zeros((2, cycle.size, len(trial)))
    stable[anchor] = value[anchor] = 1
    for removed, entered, sources in reversed(steps):
        for column in sources:
            stable[removed] += cells[removed, column] * stable[column]
        for row in entered:
            value[removed] += cells[row, removed] * value[row]
        value[removed] *= waits[removed]
    return cells.get((anchor, anchor), np.zeros_like(trial)), stable, value, holds


def _dense_returns(cycle: LifeCycle, anchor: int, terms: Floats, trial: Floats) -> Returns:
    size = cycle.size
    rest = np.delete(np.arange(size), anchor)
    returned, holds = np.empty(len(trial)), np.empty(len(trial), dtype=bool)
    stable, value = np.ones((2, size, len(trial)))
    for part in np.array_split(np.arange(len(trial)), 1 + len(trial) * size**2 // 2_000_000):
        progress.still_working()
        matrices = np.array([cycle.matrix_of(terms[:, index]) for index in part])
        # The nudge keeps a trial that is exactly another eigenvalue from being singular.
        shifted = (trial[part, None, None] * (1 + 1e-15)) * np.eye(size - 1) - matrices[
            :, rest[:, None], rest
        ]
        leaving, entering = matrices[:, rest, anchor], matrices[:, anchor, rest]
        right = np.linalg.solve(shifted, np.stack([leaving, np.ones_like(leaving)], axis=-1))
        left = np.linalg.solve(shifted.transpose(0, 2, 1), entering[..., None])
        stable[np.ix_(rest, part)], value[np.ix_(rest, part)] = right[..., 0].T, left[..., 0].T
        returned[part] = matrices[:, anchor, anchor] + (entering * right[..., 0]).sum(axis=1)
        holds[part] = (right[..., 1] > 0).all(axis=1)
    return returned, stable, value, holds
