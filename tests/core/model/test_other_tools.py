"""A few figures from popbio 2.8, popdemo 1.3-2 and matpopmod 0.1.1, which need no reference files."""

import numpy as np
from plain import matrix_model, scenario_of
from pytest import approx

from rpa_core import assess

# Example 5.1 of Caswell (2001), Matrix population models
KILLER_WHALE = [
    [0, 0.0043, 0.1132, 0],
    [0.9775, 0.9111, 0, 0],
    [0, 0.0736, 0.9534, 0],
    [0, 0, 0.0452, 0.9804],
]
# The year 2001 of Hunter et al. (2010), Ecology 91: 2883-2897
POLAR_BEAR = [
    [0, 0, 0, 0, 0, 0.5811],
    [0.9858, 0, 0, 0, 0, 0],
    [0, 0.9858, 0, 0, 0, 0],
    [0, 0, 0.9858, 0.5061, 0.3791, 0.9918],
    [0, 0, 0, 0.4857, 0.0681, 0],
    [0, 0, 0, 0, 0.5433, 0],
]


def growth_of(matrix):
    return assess(scenario_of(matrix_model(matrix))).growth


def test_the_killer_whale_has_popbios_growth_structure_values_and_elasticities():
    growth = growth_of(KILLER_WHALE)
    assert growth.growth_rate == approx(1.025441326, abs=1e-9)
    assert growth.stable_stage == approx([0.036971868, 0.316071211, 0.322909677, 0.324047244], abs=1e-9)
    assert growth.reproductive_value == approx([1, 1.049044834, 1.571320338, 0], abs=1e-9)
    assert np.diag(growth.element_elasticities) == approx([0, 0.336325827, 0.538562513, 0], abs=1e-9)


def test_the_killer_whale_has_matpopmods_damping_ratio():
    assert growth_of(KILLER_WHALE).damping_ratio == approx(1.045941785, abs=1e-9)


def test_the_polar_bear_has_popdemos_growth_damping_ratio_and_greatest_inertia():
    growth = growth_of(POLAR_BEAR)
    inertia = growth.reproductive_value.max() / (growth.reproductive_value @ growth.stable_stage)
    assert (growth.growth_rate, growth.damping_ratio, inertia) == approx(
        (1.059088268, 1.442010514, 1.310534260), abs=1e-9
    )


def test_a_plant_that_neither_grows_nor_declines_has_matpopmods_generation_time():
    # Cheirolophus metlesicsii, from Iriondo et al. (2009) by way of COMPADRE. At λ = 1 all definitions agree.
    model = matrix_model([[0.667, 0.143, 0], [0, 0.714, 0.5], [0.333, 0.143, 0.5]], births=[[1, 2], [2, 3]])
    assert assess(scenario_of(model)).growth.generation_time == approx(4.665336665, abs=1e-8)
