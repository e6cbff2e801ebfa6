"""The rule for a project, and the most harm that passes it."""

import pytest
from animals import KINDS, darter, room_for
from plain import TWO_AGES, kill, scenario_of, with_settings
from pytest import approx

from rpa_core import assess

BEFORE = {"harm__killed": "before"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("trend", "rebounds", "share", "a_year", "once"),
    [
        (0.98, "no", 0.0001, None, 0.01),
        (0.999, "no", 0.0001, None, 0.01),
        (1.001, "no", 0.0001, None, 0.01),
        (1.05, "no", 0.009, None, 0.28),
        (0.98, "yes", 0.005, 20, 0.015),
        (0.999, "yes", 0.043, 50, 0.34),
        (1.001, "yes", 0.05, 55, 0.34),
        (1.05, "yes", 0.18, 150, 0.38),
    ],
)
def test_what_darters_can_bear_is_roughly_what_a_plain_program_found(trend, rebounds, share, a_year, once):
    scenario = darter(recovery__start=44_000, trend=trend, growth__rebounds=rebounds, **BEFORE)
    bearable = assess(scenario).bearable
    assert (bearable.yearly_share, bearable.adults_once / 44_000) == approx((share, once), rel=0.2)
    assert a_year is None or bearable.adults_a_year == approx(a_year, rel=0.2)


def test_while_the_rebound_is_not_known_it_can_bear_the_lesser_and_a_verdict_needs_both_to_agree():
    scenario = darter(recovery__start=44_000, trend=1, simulation__replicates=2_000, **BEFORE)
    without, with_one, unknown = (
        assess(scenario.set("growth.rebounds", answer)).bearable.adults_once
        for answer in ("no", "yes", "unknown")
    )
    assert unknown == without < 4_000 < with_one
    impacts = [
        assess(scenario.set("harm.project", kill(dead, last_year=1))).project for dead in (40, 4_000, 40_000)
    ]
    assert [(impact.allowable, impact.turns_on) for impact in impacts] == [
        (True, ()),
        (None, ("growth.rebounds",)),
        (False, ()),
    ]


@pytest.mark.parametrize("trend", [0.999, 1, 1.001])
def test_fifteen_redhorse_killed_once_are_negligible_on_either_side_of_a_stable_trend(redhorse, trend):
    scenario = with_settings(redhorse, recovery__start=2_500, trend=trend, simulation__replicates=2_000)
    impact = assess(scenario.set("harm.project", kill(15, last_year=1))).project
    assert (impact.allowable, impact.negligible) == (True, True)


def test_one_spent_salmon_is_negligible():
    one = {"amount": 1, "last_year": 1}
    scenario = KINDS["spawns once"].by_current_practice(
        recovery__start=100_000,
        trend=1,
        harm__project=one,
        harm__killed="after",
        simulation__replicates=1_000,
    )
    assert (assess(scenario).project.allowable, assess(scenario).project.negligible) == (True, True)


def test_a_growing_population_at_high_risk_cannot_afford_two_per_cent_of_its_adults():
    scenario = darter(
        recovery__start=300,
        trend=1.03,
        harm__project=kill(6, last_year=1),
        simulation__replicates=4_000,
        **BEFORE,
    )
    impact = assess(scenario).project
    assert [judgement.fault for judgement in impact.gravest.judgements] == ["risk", "risk"]
    assert impact.allowable is False


@pytest.mark.slow
def test_a_kill_that_the_best_trend_allows_is_refused_over_the_error_of_six_noisy_counts():
    counts = zip(range(2011, 2017), (760, 1_040, 690, 1_170, 840, 1_110), strict=True)
    scenario = KINDS["turtle"].by_current_practice(
        recovery__start=2_000,
        growth__rebounds="no",
        harm__project=kill(45),
        simulation__replicates=2_000,
        **BEFORE,
    )
    counted = assess(scenario.with_counts(counts))
    assert assess(scenario.with_growth(counted.trend, observed=True)).project.allowable
    (judged,) = counted.project.gravest.judgements
    assert (counted.project.allowable, judged.fault) == (False, "added risk")
    assert judged.effect.growth[0] < counted.trend - 0.01  # that of the 20th percentile


def test_the_cut_that_would_use_up_all_growth_is_more_than_a_population_at_risk_can_bear():
    scenario = darter(recovery__start=5_000, trend=1.1, growth__rebounds="no", simulation__replicates=2_000)
    (all_growth,) = assess(scenario).allowable_harm(["survival"])
    assert all_growth.advice == approx(1 - 1 / 1.1)
    assert assess(scenario).bearable.yearly_share < all_growth.advice / 2
    project = kill(all_growth.advice, animals="All animals")
    assert assess(scenario.set("harm.project", project)).project.allowable is False


def test_a_turtle_that_rebounds_is_credited_with_no_trend_above_its_fastest_growth():
    scenario = KINDS["turtle"].by_current_practice(
        recovery__start=2_000,
        trend=1.05,
        species__max_growth=1.03,
        growth__rebounds="yes",
        simulation__replicates=500,
    )
    assert assess(scenario).bearable.yearly_share < 1 - 1 / 1.03


@pytest.mark.slow
def test_a_trend_counts_only_as_far_as_there_is_room():
    scenario = darter(recovery__start=1e6, growth__rebounds="yes", simulation__replicates=1_000)
    stable, growing, confined = (
        assess(with_settings(scenario, **settings)).bearable.yearly_share
        for settings in ({"trend": 1}, {"trend": 1.05}, {"trend": 1.05, **room_for(1e6)})
    )
    assert confined == stable < growing


def test_a_negligible_cost_is_one_per_cent_whatever_the_trend_and_its_limit_is_a_setting():
    scenario = scenario_of(TWO_AGES, recovery__start=1e9, trend=0.9, simulation__replicates=100)
    assert assess(scenario).bearable.yearly_share == 0.0001  # 0.9999 ** 100 = 0.99005
    assert assess(scenario.set("harm.limits.negligible", 0.05)).bearable.yearly_share == 0.00051


def test_populations_that_add_up_to_more_than_the_most_animals_can_still_bear_a_kill():
    named = [{"name": "Lake", "adults": 1e15}, {"name": "Creek", "adults": 900}]
    scenario = scenario_of(TWO_AGES, populations=named, simulation__replicates=100, risk__years=12)
    assert assess(scenario).bearable.adults_once > 0
