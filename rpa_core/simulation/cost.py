"""The seconds that simulating takes on an ordinary laptop. The core benchmark sets them beside real times."""

import math

from rpa_core.model.life_cycle import LifeCycle
from rpa_core.simulation.draws import pool_sizes

_RUN_YEAR, _TERM = 8e-9, 0.3e-9  # one run's year, and each non-zero entry of its matrix
_BLOCK_YEAR = 35e-6  # whatever the number of runs
_DEMOGRAPHIC = 7  # times as long


def projecting(cycle: LifeCycle, runs: int, years: int, demographic: bool = False) -> float:
    blocks = math.ceil(runs / pool_sizes(cycle)[0])
    a_year = runs * (_RUN_YEAR + _TERM * len(cycle.terms.row)) + blocks * _BLOCK_YEAR
    return years * a_year * (_DEMOGRAPHIC if demographic else 1)
