"""Ranges, what to measure next, and several populations."""

import numpy as np
import pytest
from animals import darter
from plain import TWO_AGES, age_model, sampling_error, scenario_of, with_settings
from pytest import approx

from rpa_core import InputError, assess, extinction_curve, mean_growth, recovery_forecast
from rpa_core.analyses.uncertainty import middle_95
from rpa_core.scenario.files import parse_scenario, scenario_text


def random_walk(**settings):
    """ln adults gains a normal amount with variance 0.02 each year."""
    model = age_model({"survival": 0.5}, {"fecundity": {"mean": 2, "sd": 2 * np.sqrt(np.expm1(0.02))}})
    usual = {
        "growth__calibration": "long-run",
        "growth__rate": 1.0,
        "recovery__start": 500,
        "risk__years": 50,
    }
    return scenario_of(model, **(usual | settings))


@pytest.mark.slow
def test_what_is_unknown_is_drawn_once_and_not_every_year():
    scenario = random_walk(growth__log_se=0.03)
    assert recovery_forecast(scenario).extinction_risk == approx(0.0174, abs=sampling_error(0.0174, 20_000))
    uncertainty = assess(scenario).uncertainty
    assert uncertainty.probability == approx(0.116, abs=sampling_error(0.116, 20_000))
    assert uncertainty.importance[0].risk > 0.97


def test_the_share_of_the_doubt_in_the_risk_has_its_closed_form():
    # Without variation it is lost just when start × λ¹⁰ ≤ 50: the indices follow from that region's shape.
    scenario = scenario_of(
        TWO_AGES,
        growth__calibration="mean-matrix",
        risk__years=10,
        recovery__target=1e4,
        simulation__replicates=100,
    )
    uncertainty = assess(
        scenario.with_range("growth.rate", 0.7, 0.9).with_range("recovery.start", 400, 600)
    ).uncertainty
    growth, start = np.meshgrid(np.linspace(0.7, 0.9, 999), np.linspace(400, 600, 999))
    lost = start * growth**10 <= 50
    shares = {entry.name: entry.risk for entry in uncertainty.importance}
    assert uncertainty.probability == approx(lost.mean(), abs=0.03)
    assert shares["growth.rate"] == approx(lost.mean(axis=0).var() / lost.var(), abs=0.08)
    assert shares["recovery.start"] == approx(lost.mean(axis=1).var() / lost.var(), abs=0.03)


def test_the_share_of_the_doubt_in_the_target_has_its_closed_form():
    # One catastrophe is certain, so ln MVP = ln threshold - ln(1 - severity): a sum of two independent terms.
    scenario = scenario_of(
        TWO_AGES,
        growth__calibration="mean-matrix",
        risk__years=1,
        risk__catastrophe=1,
        simulation__replicates=100,
    )
    uncertainty = assess(
        scenario.with_range("risk.threshold", 20, 80)
        .with_range("risk.die_off", 0.3, 0.7)
        .with_range("recovery.start", 90, 99)
    ).uncertainty
    variances = np.log(np.linspace(20, 80, 9_999)).var(), np.log(np.linspace(0.3, 0.7, 9_999)).var()
    shares = {entry.name: entry.target for entry in uncertainty.importance}
    assert [shares["risk.threshold"], shares["risk.die_off"]] == approx(
        np.divide(variances, sum(variances)), abs=0.04
    )
    assert shares["recovery.start"] < 0.01


def test_allowable_harm_says_how_sure_it_is():
    # λ = 0.6 + s2, so it is uniform from 1.1 to 1.3.
    scenario = scenario_of(TWO_AGES, recovery__start=500, simulation__replicates=100).with_range(
        "s2", 0.5, 0.7
    )
    uncertainty = assess(scenario).uncertainty
    assert middle_95(uncertainty.harms) == approx((1 - 1 / 1.105, 1 - 1 / 1.295), abs=0.002)
    assert uncertainty.chance_harm_is_safe == approx(0.5, abs=0.003)
    assert np.quantile(uncertainty.harms, 0.05) == approx(1 - 1 / 1.11, abs=0.003)


def test_the_best_figure_is_the_models_own_if_within_the_range_and_else_the_middle():
    scenario = scenario_of(TWO_AGES)
    assert mean_growth(scenario.with_range("s2", 0.55, 0.9)).growth_rate == approx(1.2)
    assert mean_growth(scenario.with_range("s2", 0.3, 0.5)).growth_rate == approx(1.0)
    with pytest.raises(InputError, match="must lie between 0 and 1"):
        scenario.with_range("s2", 0.5, 1.2)


@pytest.mark.slow
def test_ranges_bracket_the_best_figures_and_are_saved(redhorse):
    scenario = with_settings(
        redhorse,
        recovery__start=900,
        risk__years=40,
        simulation__replicates=2_000,
        growth__calibration="mean-matrix",
    )
    scenario = scenario.with_range("growth.rate", 0.97, 1.03).with_range("s2", 0.3, 0.5)
    doubt = assess(scenario).uncertainty
    (least, most), (low, high) = middle_95(doubt.risks), middle_95(doubt.mvps)
    assert least < doubt.probability < most
    assert low <= assess(scenario).target * 1.01 <= high * 1.02
    assert [entry.name for entry in doubt.importance] == ["growth.rate", "s2"]
    assert parse_scenario("a.toml", scenario_text(scenario).encode()) == scenario


@pytest.mark.parametrize("method", ["papers", "current"])
def test_equal_populations_struck_together_each_need_the_mvp_and_struck_separately_need_fewer(
    redhorse, method
):
    one = redhorse.set("method", method).set("simulation.replicates", 4_000)
    four = one.with_risk(subpopulations=4)
    assert extinction_curve(four).mvp == approx(4 * extinction_curve(one).mvp, rel=1e-4)
    assert extinction_curve(four.with_risk(struck="separately")).mvp < 0.6 * extinction_curve(four).mvp
    named = one.set("populations", [{"name": name, "adults": 1e6} for name in "AB"])
    assert recovery_forecast(named).outcome.median == approx(
        recovery_forecast(one.set("recovery.start", 2e6)).outcome.median, rel=1e-4
    )


def test_the_loss_of_two_populations_struck_separately_is_binomial():
    scenario = scenario_of(
        age_model({"survival": 0.5}, {"fecundity": 2}),
        risk__catastrophe=0.3,
        risk__years=1,
        risk__subpopulations=2,
        risk__struck="separately",
    )
    curve = extinction_curve(scenario)
    for adults, exact in ((100, 1), (120, 0.3**2), (200, 0.3**2), (202, 0)):  # a blow halves one of them
        assert curve.probability(adults) == approx(exact, abs=sampling_error(exact, 20_000))
    keeping_both = assess(with_settings(scenario, recovery__goal="each", recovery__start=120)).outlook.outcome
    assert keeping_both.risk == approx(1 - 0.7**2, abs=sampling_error(0.5, 20_000))


@pytest.mark.parametrize(("number", "total"), [(3, 4_300), (4, 4_000)])
def test_darters_struck_separately_need_the_total_that_an_independent_calculation_found(number, total):
    scenario = darter(risk__subpopulations=number, risk__struck="separately", growth__rebounds="yes")
    target = assess(scenario).target
    assert target == approx(total, rel=0.08)  # as for one population's MVP
    at_target = assess(with_settings(scenario, trend=1.0, recovery__start=target))
    assert at_target.outlook.extinction_risk == approx(0.01, abs=1e-4)


def test_a_population_that_falls_to_the_threshold_is_lost_for_good():
    named = [{"name": "Lake", "adults": 900}, {"name": "Creek", "adults": 40}]
    outcome = recovery_forecast(scenario_of(TWO_AGES, populations=named, risk__years=10)).outcome
    assert outcome.median[1:] == approx(900 * 1.2 ** np.arange(1, 11), rel=1e-4)
    assert (outcome.risk, outcome.extinction_risk, outcome.median_year) == (1, 0, None)


@pytest.mark.slow
def test_named_populations_have_one_target_and_area_and_the_one_in_doubt_is_to_be_measured():
    named = [
        {"name": "Healthy", "adults": 5e5, "trend": 1.08, "trend_se": 0.02},
        {"name": "Frail", "adults": 3_000, "trend": 0.98, "trend_se": 0.02},
    ]
    one = darter(simulation__replicates=200, risk__years=50, growth__rebounds="no", habitat__density=0.1)
    several = assess(one.set("populations", named))
    assert several.inputs.goal == "each"
    assert {several.target, *(population.outcome.target for population in several.populations)} == {
        assess(one).target
    }
    assert several.habitat_need().mapv_ha == assess(one).habitat_need().mapv_ha
    assert several.uncertainty.importance[0].name == "populations.2.trend"
    assert assess(one.with_risk(subpopulations=2)).inputs.goal == "any"


def test_independent_populations_are_all_lost_with_the_product_of_their_risks():
    named = [{"name": "Upper", "adults": 200, "trend": 0.98}, {"name": "Lower", "adults": 400, "trend": 0.96}]
    scenario = random_walk(recovery__start=None, populations=named, risk__catastrophe=0.02)
    separate = assess(scenario.with_risk(struck="separately", shared_years=False))
    risks = np.array([population.outcome.extinction_risk for population in separate.populations])
    apart, together = separate.outlook.outcome, assess(scenario).outlook.outcome
    assert apart.extinction_risk == approx(risks.prod(), abs=sampling_error(risks.prod(), 20_000))
    assert apart.any_lost[-1] == approx(1 - (1 - risks).prod(), abs=sampling_error(0.5, 20_000))
    assert apart.extinction_risk < together.extinction_risk <= together.any_lost[-1] < apart.any_lost[-1]
    by_itself = recovery_forecast(random_walk(recovery__start=400, risk__catastrophe=0.02, trend=0.96))
    assert assess(scenario).populations[1].outcome.extinction_risk == by_itself.extinction_risk
