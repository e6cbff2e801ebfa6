"""A year of the census is the product with its matrix, whatever the pattern of the entries."""

import numpy as np
from plain import matrix_model, scenario_of
from pytest import approx

from rpa_core.simulation.one_year import Census


def test_a_year_is_the_product_with_any_sparse_matrix():
    rng = np.random.default_rng(1)
    for _ in range(150):
        size = rng.integers(3, 9)
        matrix = rng.uniform(0.01, 0.1, (size, size)) * (rng.random((size, size)) < 0.35)
        matrix[0, -1], matrix[-1, 0] = 3, 0.1
        cycle, animals = scenario_of(matrix_model(matrix)).cycle, rng.random((size, 2))
        census = Census(cycle, animals, {})
        for _ in range(size + 2):
            census.advance(np.repeat(cycle.mean_terms[:, None], 2, axis=1))
            animals = matrix @ animals
        assert census.animals == approx(animals, rel=1e-9, abs=0)
