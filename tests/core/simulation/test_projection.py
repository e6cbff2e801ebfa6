from dataclasses import replace

import numpy as np
import pytest
from plain import (
    age_model,
    matrix_model,
    plain_adults,
    projection_of,
    sampling_error,
    scenario_of,
)
from pytest import approx
from scipy import optimize, special, stats

from rpa_core import CASES, InputError, assess, extinction_curve, load_case, mean_growth, recovery_forecast
from rpa_core.analyses.curve_fits import cost_benefit_mvp, fit_logistic
from rpa_core.scenario.changes import Event
from rpa_core.simulation import populations, rates, stepping
from rpa_core.simulation.feedbacks import Feedbacks
from rpa_core.simulation.runs import log_adults


def paths(projected):
    return np.hstack(list(log_adults(projected)))


@pytest.mark.slow
@pytest.mark.parametrize("case", ["black-redhorse", "carmine-shiner"])
def test_the_fast_risk_curve_agrees_with_a_plain_projection(case):
    scenario = load_case(case)
    curve, threshold, runs = extinction_curve(scenario), scenario.risk.threshold, 8_000
    yearly = 1 - (1 - scenario.risk.catastrophe) ** (
        1 / {"black-redhorse": 8.186, "carmine-shiner": 1.3}[case]
    )
    for risk in (0.5, 0.03):
        plain = plain_adults(
            rates.equilibrium(assess(scenario).inputs), curve.adults_for(risk), 100, runs, yearly
        )
        assert (plain.min(axis=0) <= threshold).mean() == approx(
            risk, abs=sampling_error(risk, runs, curve.runs)
        )


def test_recovery_agrees_with_a_plain_projection(redhorse):
    forecast, runs = recovery_forecast(redhorse), 8_000
    plain = plain_adults(assess(redhorse).current_rates, forecast.start, 25, runs, 1 - 0.85 ** (1 / 8.186))
    reached = (np.maximum.accumulate(plain) >= forecast.target).mean(axis=1)
    for year in (14, 18, 23):
        assert forecast.outcome.recovered[year] == approx(
            reached[year], abs=sampling_error(reached[year], runs, 20_000)
        )
    assert forecast.outcome.median[:26] == approx(np.median(plain, axis=1), rel=0.03)
    assert forecast.years == approx(np.argmax(reached >= 0.95), abs=1)


@pytest.mark.parametrize("case", CASES[:4])
def test_on_the_same_draws_each_run_is_a_product_of_whole_matrices(case):
    projected = replace(projection_of(load_case(case)), runs=100, years=40)
    cycle = projected.cycle
    animals = projected.size * np.array(projected.structure)
    shocks = projected.catastrophes.log_survival(1, 0, 100, 40)
    for terms, shock in zip(stepping.drawn_years(cycle, 1, 0, 100, 40), shocks, strict=True):
        animals = np.exp(shock[7]) * cycle.matrix_of(terms[:, 7]) @ animals
    assert paths(projected)[-1, 7] == approx(np.log(animals[cycle.is_adult].sum()), abs=1e-4)


@pytest.mark.parametrize("case", CASES[:4])
@pytest.mark.parametrize(
    "neutral", [{"allee": 1e-30}, {"competition": 1, "capacity": 1e250}, {"events": (Event(),)}]
)
def test_the_stepwise_path_agrees_with_the_linear_one_when_its_options_are_neutral(case, neutral):
    linear = replace(projection_of(load_case(case)), runs=500)
    stepwise = replace(linear, feedbacks=Feedbacks(**neutral))
    assert not stepwise.is_linear
    assert np.abs(paths(stepwise) - paths(linear)).max() < 2e-4


def test_catastrophes_threshold_and_horizon_project_nothing_again(redhorse, monkeypatch):
    scenario = redhorse.set("simulation.seed", 77)
    recovery_forecast(scenario)
    monkeypatch.setattr(stepping, "censuses", lambda *_: pytest.fail("projected again"))
    changed = scenario.with_risk(catastrophe=0.3, die_off=0.7, threshold=9, years=60).set(
        "recovery.start", 77
    )
    assert recovery_forecast(changed).target != recovery_forecast(scenario).target


def test_a_shorter_horizon_is_a_prefix_and_fewer_runs_a_subset(redhorse):
    long = replace(projection_of(redhorse), years=250, runs=6_000)
    assert np.array_equal(paths(replace(long, years=30, runs=5_200)), paths(long)[:31, :5_200])


def test_catastrophes_alone_are_binomial():
    scenario = scenario_of(
        matrix_model([[0, 1], [0.5, 0.5]]), risk__catastrophe=0.2, simulation__replicates=100_000
    )
    curve, yearly = extinction_curve(scenario), 1 - 0.8 ** (1 / 3)
    for adults, halvings in ((50, 0), (6_400, 7), (6_500, 8), (100_000, 11)):  # 6,400 halves to exactly 50
        exact = stats.binom(100, yearly).sf(halvings - 1)
        assert curve.probability(adults) == approx(exact, abs=sampling_error(exact, 100_000))


def test_a_scalar_population_follows_the_diffusion_approximation():
    drift, sigma, years, distance = -0.002, 0.08, 400, 1.5
    mean = np.exp(drift + sigma**2 / 2)
    model = age_model(
        {"survival": 0.5}, {"fecundity": {"mean": 2 * mean, "sd": 2 * mean * np.sqrt(np.expm1(sigma**2))}}
    )
    curve = extinction_curve(scenario_of(model, risk__years=years))
    # Dennis et al. (1991), with Siegmund's (1985) allowance of 0.5826 σ for a census only once a year.
    barrier, spread = distance + 0.5826 * sigma, sigma * np.sqrt(years)
    expected = special.ndtr((-barrier - drift * years) / spread) + np.exp(
        -2 * drift * barrier / sigma**2
    ) * special.ndtr((-barrier + drift * years) / spread)
    assert curve.probability(50 * np.exp(distance)) == approx(
        expected, abs=sampling_error(expected, curve.runs)
    )


def test_a_set_of_matrices_matches_hudsonia(reference):
    data = reference("hudsonia.json")
    scenario = scenario_of(
        matrix_model(*data["matrices"], adults=[2, 3, 4, 5, 6]),
        recovery__start_by_class=data["quasi_extinction"]["n0"],
        recovery__target=1e6,
        risk__threshold=10,
        simulation__replicates=100_000,
    )
    risk, expected = (
        recovery_forecast(scenario).outcome.extinct,
        data["quasi_extinction_independent"]["cdf"]["unrounded_lt"],
    )
    for year in (30, 40, 50, 60, 80):
        assert risk[year] == approx(
            expected[year - 1], abs=sampling_error(expected[year - 1], 100_000, 1_000_000)
        )
    assert np.log(mean_growth(scenario).long_run_growth) == approx(
        data["growth_rate_independent"]["log_lambda_s_sim"], abs=2e-4
    )


def test_the_mean_of_the_runs_follows_the_mean_matrix():
    scenario = scenario_of(
        matrix_model([[0, 2], [0.4, 0.7]]), variation__default_cv=0.2, recovery__start=100, risk__years=15
    )
    final = np.exp(paths(projection_of(scenario))[-1].astype(float))
    assert final.std() > 0.2 * final.mean()
    assert final.mean() == approx(100 * 1.310469**15, abs=4 * final.std() / np.sqrt(len(final)))


@pytest.mark.parametrize("cv", [0, 1e-4])
@pytest.mark.parametrize(
    "matrix",
    [[[0, 0, 1], [0.5, 0, 0], [0, 0.85, 0.85]], [[0, 5_000], [0.5, 0.5]], [[0, 0.001], [0.01, 0.01]]],
)
def test_a_thousand_years_neither_overflow_nor_underflow(matrix, cv):
    scenario = scenario_of(
        matrix_model(matrix),
        variation__default_cv=cv,
        recovery__start=1,
        risk__years=1_000,
        simulation__replicates=100,
    )
    assert paths(projection_of(scenario))[-1] / 1_000 == approx(
        np.log(mean_growth(scenario).growth_rate), rel=1e-3
    )


def test_the_mvp_is_proportional_to_the_threshold(redhorse):
    assert extinction_curve(redhorse.with_risk(threshold=2)).mvp == approx(
        extinction_curve(redhorse).mvp / 25
    )


def test_the_mvp_rises_at_every_step_of_the_catastrophe_slider(redhorse):
    mvps = [extinction_curve(redhorse.with_risk(catastrophe=step / 100)).mvp for step in range(31)]
    assert (np.diff(mvps) > 0).all()


def test_the_mvp_for_a_stated_risk_is_the_least_size_that_meets_it(redhorse):
    curve = extinction_curve(redhorse.with_risk(accepted=0.05))
    assert curve.probability(curve.mvp) <= 0.05 < curve.probability(curve.mvp * 0.999)
    assert curve.mvp_interval[0] < curve.mvp < curve.mvp_interval[1]


@pytest.mark.slow
@pytest.mark.parametrize("accepted", [None, 0.05])
def test_monte_carlo_intervals_cover_what_many_more_runs_give(shiner, accepted):
    scenario = shiner.with_risk(accepted=accepted, years=40)
    truth = extinction_curve(scenario.set("simulation.replicates", 400_000)).mvp
    intervals = [
        extinction_curve(scenario.replace(simulation={"replicates": 5_000, "seed": seed})).mvp_interval
        for seed in range(2, 42)
    ]
    assert np.mean([low < truth < high for low, high in intervals]) >= 0.85
    assert max(high / low for low, high in intervals) < 2


@pytest.mark.parametrize(("a", "b", "floor"), [(140762, 2.157, 0.001), (412, 0.6, 0.01)])
def test_the_cost_benefit_mvp_is_where_the_curve_lies_furthest_under_its_chord(a, b, floor):
    first, last = (a / 0.1) ** (1 / b), (a / floor) ** (1 / b)
    furthest = optimize.minimize_scalar(
        lambda n: a * n**-b - np.interp(n, [first, last], [0.1, floor]), bounds=(first, last)
    )
    assert cost_benefit_mvp(np.log(a), b, floor) == approx(furthest.x, rel=1e-5)


def test_the_logistic_fit_is_the_maximum_of_the_binomial_likelihood(redhorse):
    curve = extinction_curve(redhorse.with_risk(logistic_fit=True))
    sizes = np.geomspace(curve.adults_for(0.2), curve.adults_for(0.001), 20)
    x, risks = np.log10(sizes), curve.probabilities(sizes)
    best = optimize.minimize(
        lambda p: np.sum(np.logaddexp(0, p[0] + p[1] * x) - risks * (p[0] + p[1] * x)), [0, 0], tol=1e-9
    )
    assert (curve.logistic_fit.intercept, curve.logistic_fit.slope) == approx(best.x, rel=1e-3)
    assert fit_logistic(np.array([1.0, 2, 3]), np.array([1.0, 1, 0]), 100) is None


def test_poor_fits_and_thin_tails_are_reported(redhorse):
    assert extinction_curve(redhorse).warnings == ()
    assert "Too few runs" in extinction_curve(redhorse.set("simulation.replicates", 2_000)).warnings[0]
    steps = scenario_of(matrix_model([[0, 1], [0.5, 0.5]]), risk__catastrophe=0.02)
    assert "fits badly" in extinction_curve(steps).warnings[0]
    still = extinction_curve(steps.with_risk(catastrophe=0))
    assert still.mvp == approx(50, rel=1e-3)
    assert "single step" in still.warnings[0]


def test_a_doomed_population_has_no_mvp_and_never_recovers():
    scenario = scenario_of(matrix_model([[0, 0.1, 0.1], [0.5, 0.2, 0], [0, 0.1, 0.1]]))
    forecast = recovery_forecast(scenario)
    assert (extinction_curve(scenario).mvp, forecast.extinction_risk, forecast.years) == (None, 1, None)


def test_a_dense_model_past_the_limit_on_work_is_refused_before_projecting():
    scenario = scenario_of(
        matrix_model(np.full((150, 150), 1 / 150)), variation__default_cv=0.1, simulation__replicates=100_000
    )
    with pytest.raises(InputError, match="non-zero entries is past the limit"):
        populations.at_equilibrium(assess(scenario).inputs)


@pytest.mark.parametrize("chance", [0, 0.1, 0.2])
def test_an_mvp_on_a_step_of_the_curve_keeps_its_risk_when_run_forward_or_rounded(chance):
    scenario = scenario_of(matrix_model([[0, 1], [0.5, 0.5]]), risk__catastrophe=chance, risk__accepted=0.05)
    curve = extinction_curve(scenario)
    for adults in (curve.mvp, curve.rounded_mvp):
        assert recovery_forecast(scenario.set("recovery.start", adults)).extinction_risk <= 0.05


def test_fewer_catastrophes_never_look_more_dangerous_from_the_default_start(redhorse):
    risks = [
        recovery_forecast(redhorse.with_risk(catastrophe=chance)).extinction_risk for chance in (0, 0.05, 0.1)
    ]
    assert risks == sorted(risks)
    assert risks[-1] < 0.001


def test_a_start_by_class_needs_no_adults_in_the_stable_structure():
    matrix = np.array([[0, 1, 0], [0.4, 0.4, 0], [0, 0.1, 0.95]])
    scenario = scenario_of(
        matrix_model(matrix, adults=[2]), recovery__start_by_class=(100, 100, 100), recovery__target=500
    )
    assert recovery_forecast(scenario).outcome.median[5] == approx(
        (np.linalg.matrix_power(matrix, 5) @ np.full(3, 100))[1], rel=1e-5
    )
