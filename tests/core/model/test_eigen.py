import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plain import matrix_model, scenario_of
from pytest import approx

from rpa_core import assess, mean_growth
from rpa_core.model.batch_eigen import batch_perron
from rpa_core.model.eigen import perron
from rpa_core.model.generation_time import generation_time


def test_published_matrices_match_other_tools(reference):
    entries = reference("matrices.json")["matrices"]
    assert len(entries) == 22
    for entry in entries:
        growth = mean_growth(scenario_of(matrix_model(entry["A"])))
        close = {"rtol": 1e-9, "atol": 1e-10, "err_msg": entry["name"]}
        np.testing.assert_allclose(growth.growth_rate, entry["lambda"], **close)
        np.testing.assert_allclose(growth.stable_stage, entry["stable_stage"], **close)
        np.testing.assert_allclose(growth.reproductive_value, entry["reproductive_value"], **close)
        np.testing.assert_allclose(growth.element_elasticities, entry["elasticity"], **close)
        np.testing.assert_allclose(growth.damping_ratio or np.inf, float(entry["damping_ratio"]), **close)


def test_batches_of_published_matrices_match_too(reference):
    for entry in reference("matrices.json")["matrices"]:
        cycle = assess(scenario_of(matrix_model(entry["A"]))).inputs.cycle
        scales = np.linspace(0.5, 2, 8)
        solved = batch_perron(cycle, cycle.mean_terms[:, None] * scales)
        np.testing.assert_allclose(solved.growth, entry["lambda"] * scales, rtol=1e-9)
        np.testing.assert_allclose(
            solved.stable[:, 0] / solved.stable[:, 0].sum(), entry["stable_stage"], atol=1e-8
        )
        np.testing.assert_allclose(
            solved.value[:, 0] / solved.value[0, 0], entry["reproductive_value"], rtol=1e-7, atol=1e-9
        )


def test_generation_time_matches_other_tools_where_growth_is_1(reference):
    # At λ = 1 every definition of generation time gives the same.
    entry = next(row for row in reference("matrices.json")["matrices"] if row["name"].startswith("cheiro"))
    births = (np.argwhere(entry["F"]) + 1).tolist()
    assert mean_growth(scenario_of(matrix_model(entry["A"], births=births))).generation_time == approx(
        entry["generation_time_age_diff"]
    )


@pytest.mark.slow
@settings(max_examples=60)
@given(size=st.sampled_from([1, 2, 3, 5, 8, 30]), density=st.floats(0.15, 1), seed=st.integers(0, 10_000))
def test_batches_match_lapack_whatever_the_pattern(size, density, seed):
    rng = np.random.default_rng(seed)
    pattern = rng.random((size, size)) < density
    pattern[0, 0] |= not pattern.any()
    cycle = assess(scenario_of(matrix_model(pattern * rng.random((size, size))))).inputs.cycle
    terms = cycle.mean_terms[:, None] * rng.lognormal(0, 1, (len(cycle.mean_terms), 40))
    solved = batch_perron(cycle, terms)
    for index, growth in enumerate(solved.growth):
        matrix, stable, value = (
            cycle.matrix_of(terms[:, index]),
            solved.stable[:, index],
            solved.value[:, index],
        )
        assert growth == approx(np.abs(np.linalg.eigvals(matrix)).max(), rel=1e-7, abs=1e-7)
        if growth:
            assert matrix @ stable == approx(growth * stable, abs=1e-6 * stable.max())
            assert value @ matrix == approx(growth * value, abs=1e-6 * value.max())


@pytest.mark.parametrize("period", [2, 3, 7])
def test_a_periodic_matrix_has_the_root_of_its_lifetime_output(period):
    matrix = np.roll(np.diag([0.5] * (period - 1) + [40]), 1, axis=0)
    solved = perron(matrix)
    assert solved.growth == approx((40 * 0.5 ** (period - 1)) ** (1 / period))
    assert solved.damping_ratio == approx(1)
    assert generation_time(assess(scenario_of(matrix_model(matrix))).inputs.cycle) == approx(period)


def test_generation_time_is_the_mean_age_of_a_cohorts_parents(redhorse):
    ages = redhorse.model.classes
    alive = np.cumprod([1] + [age.survival.mean for age in ages[:-1]])
    daughters = alive * [age.eggs.mean * age.maturity / 2 if age.eggs else 0 for age in ages]
    assert mean_growth(redhorse).generation_time == approx(np.average(range(17), weights=daughters))


def test_results_cannot_be_written_to(redhorse):
    with pytest.raises(ValueError, match="read-only"):
        mean_growth(redhorse).stable_stage[0] = 1
