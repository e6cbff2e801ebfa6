"""Ranges, what to measure next, and several populations."""

import numpy as np
import pytest
from plain import TWO_AGES, age_model, sampling_error, scenario_of
from pytest import approx
from rpa_core.analyses.several_populations import several_populations

from rpa_app.findings import uncertainty as wording
from rpa_core import InputError, extinction_curve, mean_growth, recovery_forecast
from rpa_core.analyses.uncertainty import middle_95, uncertainty
from rpa_tables.ranges import parse_range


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


def test_what_is_unknown_is_drawn_once_and_not_every_year():
    scenario = random_walk(growth__log_se=0.03)
    assert recovery_forecast(scenario).extinction_risk == approx(0.0174, abs=sampling_error(0.0174, 20_000))
    found = uncertainty(scenario)
    assert found.probability == approx(0.116, abs=sampling_error(0.116, 20_000))
    assert found.importance[0].risk > 0.97


def test_the_share_of_the_doubt_in_the_risk_has_its_closed_form():
    # Without variation it is lost just when start × λ¹⁰ ≤ 50: the indices follow from that region's shape.
    scenario = scenario_of(
        TWO_AGES,
        growth__calibration="mean-matrix",
        risk__years=10,
        recovery__target=1e4,
        simulation__replicates=100,
    )
    found = uncertainty(scenario.with_range("growth.rate", 0.7, 0.9).with_range("recovery.start", 400, 600))
    growth, start = np.meshgrid(np.linspace(0.7, 0.9, 999), np.linspace(400, 600, 999))
    lost = start * growth**10 <= 50
    shares = {each.name: each.risk for each in found.importance}
    assert found.probability == approx(lost.mean(), abs=0.03)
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
    found = uncertainty(
        scenario.with_range("risk.threshold", 20, 80)
        .with_range("risk.die_off", 0.3, 0.7)
        .with_range("recovery.start", 90, 99)
    )
    variances = np.log(np.linspace(20, 80, 9_999)).var(), np.log(np.linspace(0.3, 0.7, 9_999)).var()
    shares = {each.name: each.target for each in found.importance}
    assert [shares["risk.threshold"], shares["risk.die_off"]] == approx(
        np.divide(variances, sum(variances)), abs=0.04
    )
    assert shares["recovery.start"] < 0.01


def test_allowable_harm_says_how_sure_it_is():
    # λ = 0.6 + s2, so it is uniform from 1.1 to 1.3.
    scenario = scenario_of(TWO_AGES, recovery__start=500, simulation__replicates=100).with_range(
        "s2", 0.5, 0.7
    )
    found = uncertainty(scenario)
    assert middle_95(found.harms) == approx((1 - 1 / 1.105, 1 - 1 / 1.295), abs=0.002)
    assert (found.chance_harm_is_safe, found.sure_harm) == approx((0.5, 1 - 1 / 1.11), abs=0.003)
    assert "safe in 50% of the cases" in wording.harm_sentence(scenario)


def test_the_best_figure_is_the_models_own_if_within_the_range_and_else_the_middle():
    scenario = scenario_of(TWO_AGES)
    assert mean_growth(scenario.with_range("s2", 0.55, 0.9)).growth_rate == approx(1.2)
    assert mean_growth(scenario.with_range("s2", 0.3, 0.5)).growth_rate == approx(1.0)
    with pytest.raises(InputError, match="must lie between 0 and 1"):
        scenario.with_range("s2", 0.5, 1.2)


def test_the_command_line_gives_the_ranges_and_saves_them(assess, tmp_path):
    flags = (
        "--start 900 --uncertain growth.rate=0.97..1.03 --uncertain s2=0.3..0.5 --years 40 --replicates "
        "500 --only risk"
    )
    found = assess("black-redhorse", *flags.split(), "--save", tmp_path / "s.toml")
    doubt = found["uncertainty"]
    assert doubt["probability_range"][0] < doubt["probability"] < doubt["probability_range"][1]
    assert doubt["mvp_range"][0] <= found["risk"]["mvp"] * 1.01 <= doubt["mvp_range"][1] * 1.02
    assert [each["name"] for each in doubt["drivers"]] == ["growth.rate", "s2"]
    assert assess(tmp_path / "s.toml", "--only", "risk")["uncertainty"] == doubt


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("0.3-0.5", (0.3, 0.5)),
        ("0,3 à 0,5", (0.3, 0.5)),
        ("between .5 and .3", (0.3, 0.5)),
        ("30–50%", (0.3, 0.5)),
        ("-7 to -3", (-7, -3)),
        ("1e-3-2e-3", (0.001, 0.002)),
        ("0.4 ± 0.1", (0.3, 0.5)),
        ("1,500-2,500", (1_500, 2_500)),
        ("0,125", (0.125, 0.125)),
    ],
)
def test_a_range_is_read_as_people_write_it(text, ends):
    assert parse_range(text, is_count=True) == approx(ends)


@pytest.mark.parametrize("method", ["papers", "current"])
def test_equal_populations_struck_together_are_one_and_struck_separately_need_fewer(redhorse, method):
    one = redhorse.set("method", method).set("simulation.replicates", 4_000)
    four = one.with_risk(subpopulations=4)
    assert extinction_curve(four).mvp == extinction_curve(one).mvp
    assert extinction_curve(four.with_risk(struck="separately")).mvp < 0.6 * extinction_curve(one).mvp
    named = one.set("populations", [{"name": name, "adults": 100} for name in "AB"])
    assert recovery_forecast(named).outcome.median == approx(
        recovery_forecast(one.set("recovery.start", 200)).outcome.median, rel=1e-4
    )


def test_the_total_of_two_populations_struck_separately_is_binomial():
    scenario = scenario_of(
        age_model({"survival": 0.5}, {"fecundity": 2}),
        risk__catastrophe=0.3,
        risk__years=1,
        risk__subpopulations=2,
        risk__struck="separately",
    )
    curve = extinction_curve(scenario)
    for adults, exact in ((60, 1 - 0.7**2), (90, 0.3**2)):  # one blow leaves three quarters, and two a half
        assert curve.probability(adults) == approx(exact, abs=sampling_error(exact, 20_000))


def test_independent_populations_are_all_lost_with_the_product_of_their_risks():
    named = [{"name": "Upper", "adults": 200, "trend": 0.98}, {"name": "Lower", "adults": 400, "trend": 0.96}]
    scenario = random_walk(recovery__start=None, populations=named, risk__catastrophe=0.02)
    apart = several_populations(scenario.with_risk(struck="separately", shared_years=False))
    risks = np.array([each.outcome.extinction_risk for each in apart.each])
    assert apart.all_lost == approx(risks.prod(), abs=sampling_error(risks.prod(), 20_000))
    assert apart.any_lost == approx(1 - (1 - risks).prod(), abs=sampling_error(0.5, 20_000))
    together = several_populations(scenario)
    assert apart.all_lost < together.all_lost <= together.any_lost < apart.any_lost
    by_itself = recovery_forecast(
        random_walk(recovery__start=400, risk__catastrophe=0.02).with_growth(0.96, observed=True)
    )
    assert together.each[1].outcome.extinction_risk == by_itself.extinction_risk
