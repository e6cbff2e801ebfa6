import math

import numpy as np
import pytest
from plain import TWO_AGES, dominant, matrix_model, scenario_of
from pytest import approx

from rpa_core import InputError, NotAvailable, assess, habitat_need, load_case


def river(length):
    return math.exp(-13.28) * length**2.904


@pytest.mark.parametrize(
    ("rule", "young"),
    [("start", river(10)), ("geometric-mean", river(1000**0.5)), ("larger-end", 0.2 * river(100))],
)
def test_each_area_rule_by_hand(rule, young):
    # At λ = 1 first-year survival is 0.2, and there are two young for each adult.
    need = habitat_need(scenario_of(TWO_AGES, growth__calibration="mean-matrix", habitat__rule=rule), 1_000)
    assert need.animals == approx([2_000, 1_000])
    assert need.mapv_ha == approx((2_000 * young + 1_000 * river(100)) / 10_000)


def test_lakes():
    need = habitat_need(scenario_of(TWO_AGES, habitat__water="lake", habitat__rule="start"), 1_000)
    assert need.area_each_m2[1] == approx(math.exp(-10.37) * 100**2.58)


def test_an_observed_density_gives_the_dace_papers_adult_area():
    assert habitat_need(load_case("redside-dace"), 4_711).hectares[2] * 10_000 == approx(10_433, rel=0.005)


def test_without_lengths_habitat_asks_for_them_or_takes_a_density():
    scenario = scenario_of(matrix_model([[0, 2], [0.4, 0.7]]))
    with pytest.raises(NotAvailable, match="body length"):
        habitat_need(scenario, 100)
    assert habitat_need(
        scenario.replace(habitat={"water": "observed", "density": 0.01}), 100
    ).mapv_ha == approx(1)


def test_an_area_of_0_names_the_setting(redhorse):
    with pytest.raises(InputError, match="Habitat available"):
        redhorse.set("habitat.available_ha", 0)


def test_under_a_limit_a_steady_population_overfills_its_habitat_by_its_growth_rate():
    scenario = scenario_of(
        TWO_AGES, habitat__rule="start", recovery__start=10, recovery__target=100, simulation__replicates=100
    )
    (limited,) = assess(scenario.set("habitat.available_ha", 3)).in_its_habitat
    assert limited.settled_median == approx(1.2 * 30_000 / (2 * river(10) + river(100)), rel=1e-5)


def test_more_habitat_is_never_worse(shiner):
    trials = assess(shiner).by_area
    assert 402 in [trial.hectares for trial in trials]
    assert (np.diff([trial.stable_from_target.extinction_risk for trial in trials]) <= 0).all()
    shares = [trial.from_today[0].share_above_target for trial in trials]
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == approx((0, 1), abs=0.01)


@pytest.mark.parametrize("saturation", [1, 0.5])
def test_elasticities_of_habitat_loss_match_finite_differences(saturation):
    units = [
        {"name": "Nursery", "classes": ["Age 0"], "area_m2": 500, "area_each_m2": 1},
        {"name": "Pools", "classes": ["Adults"], "area_m2": 3_000, "area_each_m2": 10},
        {"name": "Riffles", "area_m2": 100, "area_each_m2": 0.5},
    ]
    losses = assess(scenario_of(TWO_AGES, habitat__units=units, habitat__saturation=saturation)).habitat_loss
    h = saturation * np.array([0.5, 0.3, 0.2])

    def growth(h):
        return dominant(np.outer([2, 1], [0.3 * (1 - h[0] - h[2]), 0.6 * (1 - h[1])]))[0]

    assert [loss.equivalent for loss in losses] == approx(h)
    assert [loss.elasticity for loss in losses] == approx(
        [np.log(growth(h * (1 + 1e-7 * step)) / growth(h)) / 1e-7 for step in np.eye(3)], rel=1e-5
    )
    assert losses[2].allowable[0] == approx((1 / 6) / (0.5 - losses[2].elasticity))
