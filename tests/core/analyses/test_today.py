"""Today's population: one answer to whether it rebounds is behind every result about it.

The darter's figures are from a separate, plain NumPy program. They allow a fifth on risks, and 5% on adults.
"""

import numpy as np
import pytest
from animals import KINDS, darter, room_for
from plain import age_model, kill, with_settings
from pytest import approx

from rpa_core import NotAvailable, assess, load_case
from rpa_core.assessment import CUTS


def cut(share, rates="survival"):
    return [{"rates": rates, "by": -share}]


@pytest.mark.parametrize(
    ("adults", "trend", "settings", "risk", "in_year_50"),
    [
        (22_000, 1, {}, 0.0095, 18_500),
        (22_000, 0.98, {}, 0.041, 6_700),
        (22_000, 0.95, {}, 0.53, 1_420),
        (22_000, 1, {"changes": cut(0.1)}, 0.017, 13_200),
        (22_000, 1, {"changes": cut(0.2)}, 0.034, 8_500),
        (22_000, 1, {"realism__events": [kill(100)]}, 0.071, 17_900),
        (22_000, 1, {"realism__events": [kill(15, last_year=1)]}, 0.0095, 18_500),
        (22_000, 1, room_for(2_000), 0.14, 1_680),
        (2_000, 1, {}, 0.15, 1_680),
        (2_000, 1.03, {}, 0.049, 6_700),
        (2_000, 1.03, room_for(5_000), 0.069, 4_200),
    ],
)
def test_a_darter_that_rebounds_has_the_risk_and_adults_of_a_plain_program(
    adults, trend, settings, risk, in_year_50
):
    scenario = darter(growth__rebounds="yes", recovery__start=adults, trend=trend, **settings)
    outcome = assess(scenario).outlook.outcome
    assert outcome.extinction_risk == approx(risk, rel=0.2)
    assert outcome.median[50] == approx(in_year_50, rel=0.05)


def test_while_the_rebound_is_not_known_both_risks_are_given_and_that_without_one_leads():
    scenario = darter(recovery__start=22_000, trend=1)
    both = assess(scenario).outlook
    assert (both.extinction_risk, both.if_it_rebounds.extinction_risk) == approx((0.16, 0.0095), rel=0.2)
    answered = [assess(scenario.set("growth.rebounds", answer)).outlook for answer in ("no", "yes")]
    assert [outlook.extinction_risk for outlook in answered] == [
        outcome.extinction_risk for outcome in both.outcomes
    ]
    assert [outlook.if_it_rebounds for outlook in answered] == [None, None]
    assert assess(scenario.with_method("papers")).outlook.answers == (False,)


def test_a_stable_population_with_room_for_its_target_has_one_risk_and_is_threatened_only_without_a_rebound():
    assessment = assess(
        darter(recovery__start=24_000, trend=1, simulation__replicates=5_000, **room_for(24_000))
    )
    assert assessment.target < 24_000
    assert assessment.in_its_habitat == assessment.outlook.outcomes
    assert assessment.outlook.if_it_rebounds.extinction_risk <= 0.01
    without, with_one = assessment.status
    assert (without.category, with_one.category) == ("Threatened", None)
    assert with_one.tests[0].projected == approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("stage", "shares"),
    [
        ("First-year survival", (0.681, 0.836, 0.933, 0.966)),
        ("Adult survival", (0.829, 0.909, 0.962, 0.981)),
        ("All survival", (0.546, 0.748, 0.892, 0.944)),
    ],
)
def test_a_fifth_less_survival_leaves_the_sand_darters_of_a_plain_program(stage, shares):
    rows = assess(load_case("eastern-sand-darter")).harm_and_abundance
    by_interval = {row.every: row.shares[CUTS.index(0.2)] for row in rows if row.rates == stage}
    assert by_interval == approx(dict(zip((1, 2, 5, 10), shares, strict=True)), rel=0.05)
    # 5% of the adults is more than a rare cut costs, so the cost is held too.
    assert 1 - np.array(list(by_interval.values())) == approx(1 - np.array(shares), rel=0.2)


@pytest.mark.parametrize(("stage", "elasticity"), [("First-year survival", 1.541), ("Adult survival", 0.846)])
def test_the_sand_darters_equilibrium_has_the_elasticities_of_its_closed_form(stage, elasticity):
    # λmax is that of the authors' best first-year survival, 0.01766, without variation.
    case = with_settings(
        load_case("eastern-sand-darter"),
        variation__changes=cut(1, "all"),
        realism__allee=None,
        risk__catastrophe=0,
        simulation__replicates=100,
        recovery__target=1e4,
    )
    fastest = assess(case.set("growth.rate", None).with_change("s1", 0.01766 / 0.0062015 - 1)).trend
    full = with_settings(
        case, species__max_growth=fastest, growth__rebounds="yes", recovery__start=1e4, trend=1
    )
    up, down = (assess(full.with_change(stage, by)).outlook.outcome.median[-1] for by in (0.005, -0.005))
    assert np.log(up / down) / np.log(1.005 / 0.995) == approx(elasticity, abs=0.002)


def test_a_population_that_does_not_rebound_has_no_table_of_harm_and_abundance():
    with pytest.raises(NotAvailable, match="doesn't rebound"):
        _ = assess(darter(growth__rebounds="no")).harm_and_abundance


@pytest.mark.parametrize("habitat", [{}, room_for(24_000)], ids=["no habitat", "habitat"])
@pytest.mark.parametrize("rebounds", ["no", "yes"])
@pytest.mark.parametrize(
    ("kind", "change"), [("darter", cut(0.2, "Adult survival")), ("spawns once", cut(0.5, "fecundity"))]
)
def test_a_cut_raises_this_populations_curve_and_leaves_the_target(kind, change, rebounds, habitat):
    scenario = KINDS[kind].by_current_practice(
        recovery__start=24_000, trend=1, growth__rebounds=rebounds, simulation__replicates=1_000, **habitat
    )
    usual, harmed = assess(scenario), assess(scenario.set("changes", change))
    sizes = np.array([2_000, 6_000, 24_000])
    assert harmed.target == usual.target
    assert (harmed.risk_by_size.probabilities(sizes) > usual.risk_by_size.probabilities(sizes)).all()


def test_room_for_fewer_than_the_threshold_is_certain_extinction_everywhere():
    assessment = assess(
        KINDS["mussel"].by_current_practice(
            recovery__start=20_000, trend=1.05, simulation__replicates=500, **room_for(20)
        )
    )
    assert [
        outcome.extinction_risk for outcome in (*assessment.outlook.outcomes, *assessment.in_its_habitat)
    ] == [1] * 4
    assert (assessment.room.total, assessment.room.overfull, assessment.room.short_of_target) == (
        approx(20),
        (0,),
        (0,),
    )


def test_more_catastrophes_in_future_raise_the_risk_and_leave_the_growth_between_them():
    scenario = KINDS["mussel"].by_current_practice(
        recovery__start=20_000, trend=0.96, simulation__replicates=1_000
    )
    usual, worse = assess(scenario), assess(scenario.with_future("catastrophe", 0.4))
    assert worse.current_rates == usual.current_rates
    for before, after in zip(usual.outlook.outcomes, worse.outlook.outcomes, strict=True):
        assert after.extinction_risk > before.extinction_risk + 0.05


def test_one_fish_stocked_a_year_founds_no_population():
    stocking = [{"action": "stock", "amount": 1, "last_year": 10}]
    assessment = assess(darter(recovery__start=0, realism__events=stocking, simulation__replicates=1_000))
    assert min(outcome.extinction_risk for outcome in assessment.outlook.outcomes) > 0.99
    assert assessment.inputs.founders == (50, True)


def test_with_no_trend_a_population_that_rebounds_grows_at_its_fastest_to_its_room():
    calm = {"variation__usual": False, "risk__catastrophe": 0, "simulation__replicates": 100}
    scenario = KINDS["annual"].by_current_practice(
        recovery__start=100, growth__rebounds="yes", species__max_growth=1.4, **calm, **room_for(10_000)
    )
    logistic = 10_000 / (1 + 99 * 1.4 ** -np.arange(101.0))
    # Today's young were born to a sparse population too.
    assert assess(scenario).outlook.outcome.median == approx(logistic, rel=1e-4)


def test_a_turtle_with_no_habitat_given_recovers_when_threats_are_lifted_in_room_for_twice_its_target():
    assessment = assess(
        KINDS["turtle"].by_current_practice(recovery__start=300, trend=0.97, simulation__replicates=2_000)
    )
    lifted = assessment.threats_lifted.outcome
    assert lifted.projections[0].feedbacks.room == approx(2 * assessment.target)
    assert lifted.recovered[-1] > 0.5


def test_the_median_year_of_recovery_is_where_the_charts_median_passes_the_target(redhorse):
    scenario = with_settings(
        redhorse, method="current", changes=cut(0.2, "Adult survival"), simulation__replicates=4_000
    )
    outcome = assess(scenario).outlook.outcome
    passes = int(np.argmax(outcome.median >= outcome.target))
    # A run that has reached the target may have fallen back, so the chart's median can only be later.
    assert 0.75 * passes <= outcome.median_year <= passes
    assert outcome.recovered[outcome.median_year - 1] < 0.5 <= outcome.recovered[outcome.median_year]


def test_yearlings_without_eggs_are_not_spawners_for_the_allee_effect():
    case, adult = load_case("eastern-sand-darter"), {"eggs": {"mean": 2 * 71.5, "sd": 7.15}, "maturity": 1}
    ages = {"survival": 0.01}, {"survival": 0.386}, {"survival": 0.386, **adult}, adult
    two_clutches_from_age_2 = case.set("model", age_model(*ages, shared_fecundity=True, adults=[2, 3, 4]))
    assert assess(two_clutches_from_age_2).target == approx(16_250, rel=0.12)


def test_under_the_papers_method_habitat_bounds_a_projection_only_when_asked_to():
    scenario = darter(
        method="papers", recovery__start=900, trend=1.2, simulation__replicates=200, **room_for(2_000)
    )
    free, limited = assess(scenario), assess(scenario.set("habitat.limit", True))
    assert (free.room.bounds_projections, limited.room.bounds_projections) == (False, True)
    assert limited.outlook.outcome.median.max() < 10_000 < free.outlook.outcome.median[-1]
