"""The seconds that an analysis is likely to take, from its draws, populations, runs, years and model.

The constants are those of an ordinary laptop. The core benchmark sets these estimates beside real times.
"""

import math
from dataclasses import dataclass
from typing import Literal

from rpa_core.analyses.uncertainty import MEAN_DRAWS, RUNS_A_DRAW
from rpa_core.inputs.definitions import Inputs
from rpa_core.simulation.draws import pool_sizes
from rpa_core.simulation.populations import size_matters, sweep_runs
from rpa_core.support.caches import results

_RUN_YEAR, _TERM = 8e-9, 0.3e-9  # one run's year, and each non-zero entry of its matrix
_BLOCK_YEAR = 35e-6  # whatever the number of runs
_DEMOGRAPHIC = 7  # times as long
_SOLVING = 0.01  # for the rates that give a growth rate, before any simulation
_CALIBRATING = 15_000, 100  # the runs and years that take as long as the simulations of a calibration
_RUNGS = 12  # sizes, where each needs a projection of its own


def _projecting(inputs: Inputs, runs: int, years: int) -> float:
    blocks = math.ceil(runs / pool_sizes(inputs.cycle)[0])
    return years * (runs * (_RUN_YEAR + _TERM * len(inputs.cycle.terms.row)) + blocks * _BLOCK_YEAR)


def _one_population(inputs: Inputs, runs: int) -> float:
    is_slow = inputs.demographic or inputs.is_reintroduction
    return _projecting(inputs, runs, inputs.risk.years) * (_DEMOGRAPHIC if is_slow else 1)


def _calibrating(inputs: Inputs) -> float:
    """Eigenvalues take over in a large model."""
    solving = _SOLVING * max(1, (inputs.cycle.size / 40) ** 2.5)
    return solving + _projecting(inputs, *_CALIBRATING) * inputs.cycle.varies


def _target(inputs: Inputs, runs: int) -> float:
    each = _one_population(inputs, min(runs, sweep_runs(inputs)) * _RUNGS if size_matters(inputs) else runs)
    return each * inputs.target_populations + _calibrating(inputs)


@dataclass(frozen=True)
class Work:
    """What an analysis does."""

    targets: float = 1  # risk curves
    projections: float = 0  # of all of today's populations, with all the runs, under each answer
    draws: Literal["none", "mean", "each"] = "none"  # whether it averages over any, or assesses each

    @results
    def seconds(self, inputs: Inputs) -> float:
        number, runs = len(inputs.populations), inputs.runs
        trends = len({population.growth for population in inputs.populations}) * _calibrating(inputs)
        today = _one_population(inputs, runs) * number * len(inputs.density.answers)
        seconds = self.targets * _target(inputs, runs) + self.projections * today + trends
        if inputs.ranges is None or self.draws == "none":
            return seconds
        if self.draws == "mean":  # the draws share the runs, which is half as quick
            return seconds + self.projections * today + MEAN_DRAWS * trends
        few = min(runs, RUNS_A_DRAW)
        each = _target(inputs, few) + number * _one_population(inputs, few) + trends
        return seconds + today + inputs.ranges.count * each
