import numpy as np
import pytest
from plain import (
    age_model,
    fresh_leslie,
    matrix_model,
    plain_adults,
    scenario_of,
)
from pytest import approx
from scipy import stats

from rpa_core import InputError, assess, check_model, mean_growth
from rpa_core.simulation import rates
from rpa_core.simulation.calibration import measured_growth
from rpa_core.simulation.catastrophes import Catastrophes
from rpa_core.simulation.draws import pool, sample


def survivals(survival, **settings):
    model = age_model(*[{"survival": survival}] * 4, {"fecundity": 5})
    return sample(assess(scenario_of(model, **settings)).inputs.cycle, 1).rates[:4].astype(float)


@pytest.mark.parametrize(
    ("survival", "expected"),
    [
        ({"mean": 0.2, "sd": 0.1}, stats.beta(3, 12)),
        (
            {"mean": 0.2, "sd": 0.05, "distribution": "lognormal"},
            stats.lognorm(np.sqrt(np.log(1.0625)), scale=0.2 / np.sqrt(1.0625)),
        ),
        ({"low": 0.1, "high": 0.7}, stats.uniform(0.1, 0.6)),
    ],
)
def test_draws_have_the_stated_distribution(survival, expected):
    drawn = survivals(survival)[1]
    assert drawn.mean() == approx(expected.mean(), rel=1e-4)
    assert stats.kstest(drawn, expected.cdf).statistic < 0.001


def test_lognormal_survival_is_capped_and_the_check_says_so():
    wide = {"mean": 0.95, "sd": 0.2, "distribution": "lognormal"}
    assert survivals(wide).max() == 1
    assert (
        "capped"
        in check_model(scenario_of(age_model({"survival": wide}, {"survival": 0.5, "fecundity": 1})))[0]
    )


def test_variation_on_mortality_keeps_mean_survival():
    drawn = survivals(0.4, variation__mortality_cv=0.2, variation__first_year_mortality_cv=0.1)
    mortality = -np.log(drawn)
    assert drawn.mean(axis=1) == approx(0.4, rel=1e-3)
    assert mortality.std(axis=1) / mortality.mean(axis=1) == approx([0.1, 0.2, 0.2, 0.2], rel=0.01)


def test_correlation_falls_with_distance_and_spares_the_first_year():
    scores = stats.norm.ppf(
        stats.beta(3, 12).cdf(survivals({"mean": 0.2, "sd": 0.1}, variation__correlation=0.7))
    )
    expected = [[1, 0, 0, 0], [0, 1, 0.7, 0.49], [0, 0.7, 1, 0.7], [0, 0.49, 0.7, 1]]
    assert np.corrcoef(scores) == approx(np.array(expected), abs=4 / np.sqrt(5_000))


def test_a_set_is_drawn_whole_and_evenly():
    years = np.array([[[0, 1], [0.5, 0.1]], [[0.1, 3], [0.2, 0.6]], [[0, 2], [0.9, 0]]])
    cycle = assess(scenario_of(matrix_model(*years))).inputs.cycle
    drawn = np.array([cycle.matrix_of(terms) for terms in sample(cycle, 1).terms(cycle).T])
    assert [np.isclose(drawn, year).all(axis=(1, 2)).mean() for year in years] == approx([1 / 3] * 3)


def test_a_change_to_one_rate_leaves_the_others_draws_alone(redhorse):
    before, after = (
        pool(assess(scenario).current_rates, 1) for scenario in (redhorse, redhorse.with_change("s2", -0.5))
    )
    assert after[1] == approx(before[1] / 2, rel=1e-5)
    assert np.array_equal(np.delete(after, 1, axis=0), np.delete(before, 1, axis=0))


def test_drawn_die_offs_follow_the_fitted_beta():
    shocks = np.concatenate(Catastrophes(0.3, None).log_survival(1, 0, 5_000, 100))
    die_offs = -np.expm1(shocks[shocks < 0])
    assert len(die_offs) / len(shocks) == approx(0.3, abs=0.003)
    assert stats.kstest(die_offs, stats.beta(0.762, 1.5, loc=0.5, scale=0.5).cdf).statistic < 0.006


@pytest.mark.parametrize(
    ("calibration", "first_year"), [("annual", 0.000484), ("long-run", 0.000448), ("mean-matrix", 0.000443)]
)
def test_calibration_matches_an_independent_calculation(redhorse, calibration, first_year):
    solved = rates.equilibrium(assess(redhorse).inputs, calibration).rates[0]
    assert solved.mean == approx(first_year, rel=0.003)
    assert solved.cv == approx(0.44)


def test_annual_calibration_sets_the_geometric_mean_of_fresh_eigenvalues(shiner):
    matrices = fresh_leslie(assess(shiner).current_rates, 200_000, np.random.default_rng(0))
    logs = np.log(np.abs(np.linalg.eigvals(matrices)).max(axis=1))
    assert logs.mean() == approx(np.log(2.3), abs=4 * logs.std() / np.sqrt(len(logs)))


def test_long_run_calibration_leaves_a_plain_projection_stationary(shiner):
    adults = plain_adults(rates.equilibrium(assess(shiner).inputs, "long-run"), 1, 220, 10_000)
    growth = np.log(adults[220] / adults[20]) / 200
    assert growth.mean() == approx(0, abs=4 * growth.std() / 100)


def test_a_bare_matrix_is_calibrated_by_its_fecundities():
    scenario = scenario_of(
        matrix_model([[0, 2], [0.4, 0.7]]), growth__calibration="mean-matrix", growth__rate=1.0
    )
    assert assess(scenario).current_rates.matrix == approx(np.array([[0, 0.75], [0.4, 0.7]]))


def test_changes_move_current_rates_but_calibration_cancels_them_at_equilibrium(redhorse):
    cut = redhorse.with_change("survival", -0.1)
    assert assess(cut).nominal_rates.growth == approx(0.9 * (0.97 * 1.6) ** (1 / 3))
    assert assess(cut).stationary_rates.growth == approx(1)


@pytest.mark.parametrize("calibration", ["annual", "long-run", "mean-matrix"])
def test_a_growth_rate_that_first_year_survival_cannot_give_moves_fecundity(calibration):
    scenario = scenario_of(age_model({"survival": {"mean": 0.5, "sd": 0.05}}, {"fecundity": 1.5}))
    scenario = scenario.set("growth.calibration", calibration).set("growth.rate", 2.0)
    assert measured_growth(assess(scenario).current_rates, calibration, 1) == approx(2, rel=1e-3)
    assert assess(scenario).current_rates.rates[0].mean == 0.5
    assert (
        "λ of the mean matrix would be 1.5. So fecundity is multiplied by 2.6"
        in assess(scenario).rates_moved[0]
    )


def test_a_gain_past_certain_survival_names_the_rate(redhorse):
    with pytest.raises(
        InputError, match=r"survival from age 15 to 16 .* past 1. The most it can gain is 27%"
    ):
        _ = assess(redhorse.with_change("s16", 0.3)).current_rates


def test_the_long_run_growth_of_a_periodic_life_cycle_is_that_of_one_cohort():
    model = age_model({"survival": 0.5}, {"survival": 0.5}, {"fecundity": {"mean": 4, "sd": 2}})
    # A cohort is multiplied by one lognormal draw, with median 1 / √1.25, every two years.
    assert mean_growth(scenario_of(model)).long_run_growth == approx(1.25**-0.25, rel=1e-3)
