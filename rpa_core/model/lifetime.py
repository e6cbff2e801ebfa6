"""The net reproductive rate."""

import math

import numpy as np

from rpa_core.model.life_cycle import LifeCycle


def lifetime_daughters(cycle: LifeCycle) -> float:
    """R0, the dominant eigenvalue of F (I − U)⁻¹ (Caswell 2001, 5.3.4). Infinite if some never die."""
    if np.abs(np.linalg.eigvals(cycle.survivals)).max() > 1 - 1e-12:
        return math.inf
    visits = np.linalg.inv(np.eye(cycle.size) - cycle.survivals)
    return float(np.abs(np.linalg.eigvals(cycle.births @ visits)).max())
