import numpy as np
import pytest
from conftest import REFERENCE
from pytest import approx
from reading import try_counts
from scipy import optimize

from rpa_core import InputError, assess
from rpa_core.estimation.trend import Trend, after_a_turn, fit_trend, recent_disagreement


def simulated(seed, years=25, growth=-0.03):
    rng = np.random.default_rng(seed)
    path = 7 + np.cumsum(rng.normal(growth, 0.1, years)) + rng.normal(0, 0.15, years)
    return tuple((1990.0 + year, float(np.exp(path[year]))) for year in range(years) if year % 7 != 3)


@pytest.mark.parametrize("name", ["grizzly", "redstart", "gray_whale", "synthetic"])
def test_fits_match_kfas(reference, name):
    expected = reference("counts/fits.json")[name]
    (counts,) = try_counts((REFERENCE / "counts" / f"{name}.csv").read_bytes()).result.values()
    trend = fit_trend(counts)
    for key in ("log_growth", "log_growth_se", "process_variance", "counting_variance"):
        assert getattr(trend, key) == approx(expected[key], rel=1e-3)
    assert np.log(trend.last_size) == approx(expected["log_last_size"], rel=1e-3)


def test_the_fit_is_the_restricted_likelihood_of_the_counts_themselves():
    years, counts = np.array(simulated(1)).T
    design, logs = np.column_stack([np.ones_like(years), years - 1990]), np.log(counts)

    def fit(log_variances):
        process, counting = np.exp(log_variances)
        weights = np.linalg.inv(
            process * np.minimum.outer(design[:, 1], design[:, 1]) + counting * np.eye(len(years))
        )
        information = design.T @ weights @ design
        line = np.linalg.solve(information, design.T @ weights @ logs)
        left = logs - design @ line
        return left @ weights @ left - np.linalg.slogdet(weights)[1] + np.linalg.slogdet(information)[
            1
        ], line[1]

    best = optimize.minimize(
        lambda log_variances: fit(log_variances)[0], [-4, -4], method="Nelder-Mead", tol=1e-9
    ).x
    trend = fit_trend(simulated(1))
    assert (trend.process_variance, trend.counting_variance, trend.log_growth) == approx(
        (*np.exp(best), fit(best)[1]), rel=1e-3
    )


def test_the_chance_of_a_fall_is_even_at_the_fitted_one_and_agrees_with_the_interval():
    trend = fit_trend(simulated(2, growth=-0.08))
    assert trend.chance_of_fall(1 - trend.growth**10, 10) == approx(0.5)
    assert trend.chance_of_fall(1 - trend.interval[0] ** 10, 10) == approx(0.025)


def test_counts_without_any_scatter_give_their_exact_trend():
    trend = fit_trend(tuple((2000.0 + year, 500 * 0.9**year) for year in range(8)))
    assert (trend.growth, *trend.interval) == approx((0.9, 0.9, 0.9))


@pytest.mark.parametrize(
    ("counts", "words"),
    [
        ([(2001, 5), (2002, 6), (2003, 4)], "there are 3"),
        ([(2001, 5), (2002, 0), (2003, 4), (2004, 3), (2005, 8)], "2002 is 0"),
        ([(2001, 5), (2002, 6), (2002, 4), (2004, 3), (2005, 8)], "2002 has more than one"),
    ],
)
def test_counts_that_give_no_trend_get_a_plain_message(counts, words):
    with pytest.raises(InputError, match=words):
        fit_trend(tuple(counts))


def test_counts_set_the_trend_and_its_uncertainty_but_not_todays_size(redhorse):
    assessment, fitted = assess(redhorse.with_counts(simulated(3))), fit_trend(simulated(3))
    assert (assessment.trend, assessment.inputs.growth.log_se) == approx(
        (fitted.growth, fitted.log_growth_se)
    )
    assert [assumption.key for assumption in assessment.assumptions] == ["recovery.start"]


def walk(seed, drifts, sd=0.05):
    steps = np.random.default_rng(seed).normal(drifts, sd)
    return tuple(enumerate((500 * np.exp(np.cumsum([0, *steps]))).tolist(), 1990))


def test_a_boom_and_a_fall_turn_at_the_peak():
    counts = walk(1, [0.3] * 9 + [-0.15] * 14)
    later = after_a_turn(counts)
    assert later.years[0] == max(counts, key=lambda pair: pair[1])[0] == 1999
    assert later.log_growth == approx(-0.15, abs=0.03) and fit_trend(counts).growth > 1


def test_one_trend_is_seldom_doubted_where_it_is_true():
    series = [walk(seed, [-0.02] * 19, sd=0.1) for seed in range(60)]
    assert sum(bool(after_a_turn(counts)) for counts in series) <= 5
    assert sum(bool(recent_disagreement(counts, 10)) for counts in series) <= 6


def test_the_last_three_generations_are_set_against_the_earlier_years():
    counts = walk(2, [0.04] * 20 + [-0.08] * 10)
    assert recent_disagreement(counts, 10).log_growth == approx(-0.08, abs=0.03)
    assert recent_disagreement(counts, 40) is None


@pytest.mark.parametrize(("drift", "error"), [(0, 0), (-0.03, 0), (0.02, 0), (0, 0.03)])
def test_the_risk_from_counts_alone_is_that_of_their_random_walk(drift, error):
    trend = Trend(np.arange(1000.0), np.ones(1000), drift, error, 0.02, 0, 1)
    random = np.random.default_rng(0)
    steps = random.normal(random.normal(drift, error, (40_000, 1)), 0.02**0.5, (40_000, 50))
    simulated_risk = (steps.cumsum(axis=1).min(axis=1) <= np.log(50 / 500)).mean()
    assert trend.extinction_risk(500, 50, 50, with_error=True) == approx(simulated_risk, abs=0.002, rel=0.04)
