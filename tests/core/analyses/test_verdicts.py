"""Verdicts on projects, and results that rest on assumptions or cannot be."""

import numpy as np
import pytest
from animals import KINDS
from plain import (
    TWO_AGES,
    age_model,
    kill,
    matrix_model,
    sampling_error,
    scenario_of,
    with_settings,
)
from pytest import approx

from rpa_core import (
    InputError,
    NotAvailable,
    assess,
    check_model,
    extinction_curve,
    load_case,
    recovery_forecast,
)
from rpa_core.analyses.project import LEVELS
from rpa_core.assessment import WHAT_IF_TRENDS
from rpa_core.scenario.files import from_values, to_values
from rpa_core.simulation.outcome import as_the_papers_count


def judged(scenario):
    """The gravest case of its project, under the first answer."""
    return assess(scenario).project.gravest.by_answer[0]


def test_killing_every_spawner_is_judged_both_ways_until_the_timing_is_given():
    scenario = KINDS["spawns once"].scenarios(recovery__start=20_000, harm__project=kill(1))["ages from 0"]
    impact = assess(scenario).project
    assert (impact.allowable, impact.turns_on) == (None, ("harm.killed",))
    assert impact.gravest.with_project.extinction_risk == 1
    assert [assess(scenario.set("harm.killed", when)).project.allowable for when in ("before", "after")] == [
        False,
        True,
    ]


def test_the_limit_is_the_kill_that_leaves_the_population_stable():
    # λ² = 0.2 (1 - k) λ + 1.5 (1 - k), so λ is 1 at k = 1 - 1 / 1.7.
    scenario = scenario_of(matrix_model([[0, 3], [0.5, 0.2]]), recovery__start=900, harm__killed="before")
    for share, allowable in ((0.40, True), (0.42, False)):
        impact = assess(scenario.set("harm.project", kill(share))).project
        assert (impact.gravest.by_answer[0].effect.limit, impact.allowable) == (
            approx(1 - 1 / 1.7),
            allowable,
        )


def test_removals_already_in_the_scenario_count():
    alone = scenario_of(TWO_AGES, recovery__start=9_000, harm__killed="after", harm__project=kill(0.2))
    together = alone.set("realism.events", [kill(0.2, animals="adults")])
    assert (assess(alone).project.allowable, assess(together).project.allowable) == (True, False)
    assert judged(together).effect.take.shares == approx({"Adults": 0.36})
    assert assess(together).harm_budget.used == approx(0.2 * 3)
    assert not assess(together.with_change("s1", -0.2, "harm.budget")).harm_budget.fits


def test_one_strike_has_one_verdict_however_it_is_written_and_more_strikes_are_never_better(redhorse):
    scenario = with_settings(
        redhorse.with_growth(1.15), recovery__start=3_000, harm__killed="after", simulation__replicates=2_000
    )

    def struck(**timing):
        return judged(scenario.set("harm.project", kill(0.6, **timing)))

    assert struck(last_year=1) == struck(last_year=5, every=10)
    timings = {"last_year": 1}, {"every": 10}, {"every": 5}, {"every": 2}, {}
    taken = [struck(**timing).effect.take.used for timing in timings]
    assert taken == sorted(taken)


def test_a_project_within_the_limit_on_paper_is_refused_if_its_runs_decline(redhorse):
    scenario = redhorse.with_growth(1.05).with_risk(catastrophe=0.4).set("recovery.start", 1e6)
    judgement = judged(with_settings(scenario, harm__killed="after", harm__project=kill(0.07)))
    assert judgement.effect.take.used < 1
    assert (judgement.effect.decline[0] < 0.5 < judgement.effect.decline[1], judgement.fault) == (
        True,
        "decline",
    )


@pytest.mark.parametrize(
    ("settings", "assumed", "allowable"),
    [
        ({}, ("recovery.start", "growth.rate"), None),
        ({"recovery__start": 9_000}, ("growth.rate",), None),
        ({"growth__rate": 1.15}, ("recovery.start",), None),
        ({"growth__rate": 0.95}, ("recovery.start",), None),
        ({"trend": 1.1, "recovery__start": 9_000}, (), True),
    ],
)
def test_no_verdict_comes_from_an_assumed_size_or_trend(redhorse, settings, assumed, allowable):
    scenario = with_settings(redhorse, harm__project=kill(3, last_year=5), simulation__replicates=500)
    assessment = assess(with_settings(scenario, **settings))
    assert (
        tuple(assumption.key for assumption in assessment.assumptions)
        == assessment.project.turns_on
        == assumed
    )
    assert (assessment.project.allowable, assessment.basis("project")) == (
        allowable,
        "assumed" if assumed else "given",
    )


def test_an_assumed_start_and_trend_make_what_ifs_of_all_but_the_target(redhorse):
    assessment = assess(redhorse)
    assert {assessment.basis(section) for section in ("outlook", "status", "elasticities")} == {"assumed"}
    assert assessment.basis("target") == "given"
    with pytest.raises(NotAvailable, match="adults today and their trend"):
        _ = assessment.bearable
    risks = [assessment.on_a_trend(trend).outlook.extinction_risk for trend in WHAT_IF_TRENDS]
    assert risks == sorted(risks, reverse=True)
    assert assess(with_settings(redhorse, trend=0.97, recovery__start=900)).basis("outlook") == "given"


def test_a_released_file_knows_that_its_growth_rate_was_derived(redhorse):
    values = to_values(redhorse) | {"format": 1}
    del values["assumed"], values["chosen"]
    assert from_values(values).replace(chosen=redhorse.chosen) == redhorse


def test_a_run_that_fell_to_the_threshold_has_not_recovered():
    # Adults go from 60 to 30 before the young take them far past the target.
    model = matrix_model([[0, 0, 9], [0.5, 0, 0], [0, 0.5, 0.5]])
    forecast = recovery_forecast(
        scenario_of(model, recovery__start_by_class=(9_000, 0, 60), recovery__target=2_000)
    )
    assert (forecast.extinction_risk, forecast.years) == (1, None)
    assert as_the_papers_count(forecast.outcome).years_to_recovery == 2


def test_the_mvp_is_never_under_the_threshold():
    scenario = scenario_of(matrix_model([[0, 0, 4], [0.5, 0, 0], [0, 0.5, 0.5]]))
    for cv in np.arange(0.05, 0.2, 0.01):
        curve = extinction_curve(scenario.set("variation.default_cv", cv))
        assert 50 < curve.mvp_interval[0] <= curve.mvp
        assert max(curve.probability(curve.mvp), curve.probability(curve.rounded_mvp)) <= 0.1


def test_an_mvp_at_the_edge_of_an_allee_collapse_has_its_stated_risk():
    scenario = KINDS["declining"].scenarios(realism__allee=150, risk__catastrophe=0, risk__accepted=0.05)[
        "ages from 0"
    ]
    mvp = extinction_curve(scenario).mvp
    assert [assess(scenario).stable_from(size).extinction_risk for size in (mvp * 0.97, mvp)] == [1, 0]
    assert extinction_curve(scenario.with_risk(threshold=0)).mvp is None


def test_stocking_is_found_where_too_many_would_crowd_each_other_out(redhorse):
    scenario = redhorse.replace(
        recovery={"start": 120, "target": 1_500, "within_years": 10},
        habitat={"available_ha": 55, "limit": True},
        simulation={"replicates": 300},
    )

    def years(amount):
        stocked = scenario.set("realism.events", [{"action": "stock", "animals": "Age 1", "amount": amount}])
        return recovery_forecast(stocked.with_risk(years=10)).years

    assert years(1e9) is None
    assert years(assess(scenario).effort.stocking) is not None


@pytest.mark.slow
@pytest.mark.parametrize("calibration", ["annual", "long-run"])
def test_the_mvps_interval_covers_other_seeds_when_calibration_is_most_of_its_error(calibration):
    dace = load_case("redside-dace").set("growth.calibration", calibration).with_risk(accepted=0.2, years=200)
    curves = [
        extinction_curve(dace.replace(simulation={"replicates": 5_000, "seed": seed})) for seed in range(20)
    ]
    # 19 of 20 are expected, and fewer than 16 would come by chance once in 300.
    centre = np.exp(np.mean([np.log(curve.mvp) for curve in curves]))
    assert sum(curve.mvp_interval[0] < centre < curve.mvp_interval[1] for curve in curves) >= 16
    assert all(curve.mvp_interval[1] > curve.runs_interval[1] for curve in curves)


def test_a_growth_rate_that_no_population_has_is_explained():
    scenario = scenario_of(matrix_model([[0, 0, 9_000], [0.4, 0, 0], [0, 0.6, 0.7]]))
    assert "First-year survival is probably missing" in " ".join(check_model(scenario))
    assert (
        assess(scenario.set("recovery.start", 900).set("harm.project", kill(0.5))).project.allowable is None
    )


def test_a_target_of_many_millions_has_its_cause_and_a_far_smaller_current_figure():
    scenario = KINDS["annual"].scenarios(risk__catastrophe=0.15, simulation__replicates=5_000)["ages from 0"]
    assessment = assess(scenario)
    assert (assessment.target > 1e6, assessment.main_cause) == (True, "catastrophes")
    current = extinction_curve(scenario.set("method", "current")).rounded_mvp
    assert assessment.under_the_other_method.mvp_if_any == current < assessment.target / 10


def test_variation_that_no_calibration_can_overcome_is_blamed():
    model = age_model({"survival": 0.002}, {"fecundity": 700})
    scenario = scenario_of(
        model, growth__calibration="long-run", growth__rate=1.0, variation__first_year_mortality_cv=1
    )
    with pytest.raises(InputError, match="variation is too large"):
        recovery_forecast(scenario)


def _fault(kind, start, project, killed="after", **settings):
    scenario = KINDS[kind].scenarios(
        recovery__start=start, harm__project=project, harm__killed=killed, risk__catastrophe=0, **settings
    )["ages from 0"]
    return judged(scenario).fault


def test_a_distant_capacity_does_not_excuse_a_decline(redhorse):
    scenario = redhorse.with_growth(1.04).with_risk(catastrophe=0.5).set("recovery.start", 1e5)
    scenario = with_settings(scenario, harm__killed="after", harm__project=kill(0.03))
    roomy = with_settings(scenario, species__max_growth=1.3, realism__capacity=1e8)
    assert judged(scenario).effect.decline[0] > 0.5
    assert [judged(variant).fault for variant in (scenario, roomy)] == ["decline", "decline"]


def test_a_full_population_may_lose_a_tenth_and_no_more():
    # Adults breed once, so a kill of k before spawning leaves (1 - 2k) / (1 - k): 0.9 at 1/11, 0.75 at 1/5.
    full = {"growth__rebounds": "yes", "trend": 1.0, "species__max_growth": 2}
    faults = [_fault("annual", 20_000, kill(share), "before", **full) for share in (0.09, 0.092, 0.21)]
    assert faults == [None, "lasting cost", "too few left"]


@pytest.mark.parametrize("first_year", [1, 2, 3, 4])
def test_a_fish_that_spawns_once_has_one_verdict_whichever_year_class_is_struck(first_year):
    # The struck line grows 1.1 ** 8 = 2.14 times between strikes, so it can lose 53%.
    faults = [
        _fault("spawns once", 200_000, kill(share, first_year=first_year, every=8), "before")
        for share in (0.3, 0.56)
    ]
    assert faults[0] is None
    assert faults[1] in ("decline", "too few left")  # the two parts of the rule that it breaks


def test_a_strike_may_not_take_the_adults_to_the_threshold():
    assert _fault("turtle", 45, kill(2, last_year=1)) == "threshold"
    # Recruits hide these from the next census: 120 adults become 48 and 54.
    assert [_fault("plus group", 120, kill(dead, last_year=1)) for dead in (72, 66)] == ["threshold", None]
    assert _fault("plus group", 120, kill(0.6, last_year=1)) == "threshold"


def test_losing_one_year_class_is_not_losing_them_all():
    assert _fault("turtle", 5_000, kill(1, animals="Young of the year", last_year=1)) is None
    assert _fault("spawns once", 5_000, kill(1, animals="Young of the year", last_year=1)) is not None


def test_a_project_and_a_harm_budget_cannot_each_spend_the_whole_allowance():
    scenario = scenario_of(TWO_AGES, recovery__start=9_000, harm__killed="after", harm__project=kill(0.2))
    both = assess(scenario.with_change("s1", -0.2, "harm.budget"))
    assert both.harm_budget.used + judged(scenario).effect.take.used == approx(1.2)
    assert (both.project.allowable, both.project.turns_on) == (None, ("harm.budget",))


def test_a_reintroduction_cannot_recover_while_it_is_being_stocked():
    stocking = [{"action": "stock", "animals": "Adults", "amount": 5_000, "last_year": 6}]
    scenario = scenario_of(TWO_AGES, recovery__start=0, recovery__target=2_000, realism__events=stocking)
    assert recovery_forecast(scenario).years == 6


def test_the_fall_behind_a_status_is_at_least_that_of_the_observed_trend():
    # A catastrophe is rare enough that the median run has none in ten years.
    scenario = scenario_of(TWO_AGES, recovery__start=1e6, risk__catastrophe=0.05, risk__die_off=0.9)
    scenario = scenario.with_growth(0.93, observed=True)
    (endangered,) = (test for test in assess(scenario).status[0].tests[:3] if test.category == "Endangered")
    assert recovery_forecast(scenario).outcome.median[10] > 0.5e6
    assert (endangered.projected, endangered.met) == (approx(1 - 0.93**10), True)


def test_lifting_threats_never_brings_a_population_down_to_its_target():
    turtle = (
        KINDS["turtle"].scenarios()["ages from 0"].with_method("current").with_growth(0.97, observed=True)
    )
    turtle = turtle.set("species.max_growth", 1.05).set("recovery.target", 1_000)
    assert assess(turtle.set("recovery.start", 500)).threats_lifted.outcome.median[-1] > 500
    assert assess(turtle.set("recovery.start", 5_000)).threats_lifted is None


def test_a_collapsing_population_is_not_excused_because_it_starts_near_its_capacity(shiner):
    scenario = shiner.with_growth(1.02).replace(
        recovery={"start": 1e5, "target": 1e5}, harm={"project": kill(0.001), "killed": "after"}
    )
    impact = assess(scenario.set("realism.capacity", 150_000)).project
    assert impact.gravest.without.median[-1] < 1e4
    assert (impact.negligible, impact.allowable) == (False, False)


@pytest.mark.parametrize("last_year", [None, 40])
def test_a_kill_that_starts_near_the_horizon_is_judged_in_full(last_year):
    scenario = scenario_of(TWO_AGES, recovery__start=9_000, harm__killed="after", risk__years=20)
    impact = assess(scenario.set("harm.project", kill(0.4, first_year=20, last_year=last_year))).project
    assert impact.gravest.by_answer[0].effect.take.shares == approx({"Adults": 0.4})
    assert impact.allowable is False


def test_numbers_killed_in_one_year_add_up():
    other = [kill(36, last_year=1)]
    assert _fault("plus group", 120, kill(36, last_year=1), realism__events=other) == "threshold"
    scenario = scenario_of(TWO_AGES, recovery__start=1_000, harm__killed="after", realism__events=[kill(100)])
    assert judged(scenario.set("harm.project", kill(150))).effect.take.shares == approx({"Adults": 0.25})


def test_stocking_one_animal_changes_no_status():
    scenario = scenario_of(TWO_AGES, recovery__start=1e6, risk__catastrophe=0.05, risk__die_off=0.9)
    stocked = scenario.set("realism.events", [{"action": "stock", "amount": 1, "last_year": 1}])
    fall = assess(stocked.with_growth(0.93, observed=True)).status[0].tests[0].projected
    assert fall == approx(1 - 0.93**10, rel=1e-4)


def test_the_chance_of_decline_is_the_same_on_the_chart_as_in_the_verdict():
    scenario = KINDS["spawns once"].scenarios(
        recovery__start=1e5, harm__project=kill(0.9, last_year=1), harm__killed="before", risk__catastrophe=0
    )["ages from 0"]
    _, _, once = assess(scenario).decline_by_harm[-1]
    assert once[LEVELS.index(0.9)] == judged(scenario).effect.decline[1] == 1


def test_a_huge_change_to_an_observed_trend_has_no_fall():
    model = matrix_model([[0.5, 3], [0.5, 0.2]], births=[[1, 1], [1, 2]])
    scenario = scenario_of(model, recovery__start=900, risk__generation_time=40).with_growth(
        1.1, observed=True
    )
    changes = [{"rates": "fecundity", "by": 9}] * 5
    assert assess(scenario.set("changes", changes)).status[0].category is None


@pytest.mark.parametrize("kind", ["spawns once", "annual"])
def test_killing_spent_fish_changes_nothing_when_catastrophes_take_the_place_of_years(kind):
    settings = {"recovery__start": 50_000, "harm__project": kill(1), "harm__killed": "after"}
    for form, scenario in KINDS[kind].scenarios(risk__catastrophe_rule="instead", **settings).items():
        impact = assess(scenario).project
        runs = impact.gravest
        assert impact.allowable, form
        assert runs.with_project.final == approx(runs.without.final, abs=1e-4), form


def test_a_kill_after_spawning_costs_the_same_in_every_form_and_in_a_year_of_catastrophe():
    turtle = KINDS["turtle"]
    settings = {"recovery__start": 50_000, "harm__project": kill(0.3, last_year=1), "harm__killed": "after"}
    plain = turtle.adults_by_year(1, 100)[-1]
    survivors, births = turtle.before_breeding()
    is_adult = np.arange(1, turtle.oldest + 1) >= turtle.maturity
    stable = np.linalg.matrix_power(survivors + births, 3_000) @ np.ones(turtle.oldest)
    stable /= stable[is_adult].sum()
    struck = survivors @ (stable * (1 - 0.3 * is_adult)) + births @ stable
    ratio = (np.linalg.matrix_power(survivors + births, 99) @ struck)[is_adult].sum() / plain
    for form, scenario in turtle.scenarios(risk__catastrophe_rule="instead", **settings).items():
        runs = assess(scenario.with_risk(catastrophe=1, generation_time=5, threshold=0)).project.gravest
        assert np.exp(runs.with_project.final - runs.without.final) == approx(ratio, rel=0.03), form


def test_stocked_adults_breed_in_every_form_and_the_timing_is_stated():
    stocking = {"action": "stock", "amount": 5_000, "last_year": 6}
    forms = KINDS["spawns once"].scenarios(recovery__start=0, realism__events=[stocking], risk__catastrophe=0)
    for form, scenario in forms.items():
        assert recovery_forecast(scenario).extinction_risk == 0, form
        assert assess(scenario).inputs.before_spawning
        assert "harm.killed" in [assumption.key for assumption in assess(scenario).assumptions]


def test_removals_come_off_the_trend_behind_a_status():
    turtle = KINDS["turtle"].growing_at(1.02)
    settings = {"recovery__start": 1e6, "realism__events": [kill(0.08)], "harm__killed": "before"}
    scenario = turtle.scenarios(risk__catastrophe=0, **settings)["ages from 0"].with_growth(1.02, True)
    fall = assess(scenario).status[0].tests[0]
    assert fall.projected == approx(1 - turtle.adults_by_year(1, fall.years, 0.08)[-1], abs=1e-3)
    # Rare catastrophes are part of the trend, although the median run escapes them.
    assert assess(scenario.with_risk(catastrophe=0.1)).status[0].tests[0].projected > fall.projected - 0.02


def test_a_second_project_is_refused_rather_than_put_in_place_of_the_first(rpa):
    code, _, error = rpa("assess", "black-redhorse", "--project", "90%,Adults,1-", "--project", "1")
    assert code == 2
    assert "--remove" in error


def _populations(**adults):
    return [{"name": name, "adults": number} for name, number in adults.items()]


def test_a_strike_may_not_take_one_named_population_to_the_threshold():
    scenario = scenario_of(TWO_AGES, harm__killed="after", populations=_populations(Lake=9_000, Creek=80))
    refused = scenario.set("harm.project", kill(0.4, last_year=1))
    effect = judged(refused).effect
    assert (effect.population, effect.strike_at_threshold) == ("Creek", approx((1, 48)))
    assert assess(refused).largest_allowable == approx(0.37)  # 80 (1 - k) is 50 at 37.5%
    by_number = scenario.set("harm.project", kill(0.4 * 9_080, last_year=1))
    assert judged(by_number).effect.strike_at_threshold == approx((1, 48))


def test_risk_added_to_one_named_population_counts():
    scenario = scenario_of(
        TWO_AGES,
        risk__catastrophe=0.2,
        harm__killed="after",
        harm__project=kill(0.1),
        populations=_populations(Lake=1e9, Creek=100),
    )
    by_itself = judged(scenario.set("populations", ()).set("recovery.start", 100))
    assert (assess(scenario).project.gravest.risks, judged(scenario).fault) == ((0, 0), "added risk")
    assert judged(scenario).added_risk == approx(by_itself.added_risk)


def test_a_species_that_has_lost_every_population_is_extinct_for_its_status():
    scenario = scenario_of(TWO_AGES, risk__catastrophe=0.3, risk__struck="separately")
    scenario = scenario.set("populations", _populations(A=60, B=60)).with_growth(1.05, observed=True)
    in_a_century = assess(scenario).status[0].tests[-1]
    assert in_a_century.projected == recovery_forecast(scenario).extinction_risk
    risks = [population.outcome.extinction_risk for population in assess(scenario).populations]
    assert in_a_century.projected == approx(np.prod(risks), abs=sampling_error(np.prod(risks), 20_000))
    assert "the total does better than the trend" in " ".join(recovery_forecast(scenario).warnings)
    assert not recovery_forecast(scenario.set("risk.struck", "together")).warnings


def test_spent_fish_found_no_population_when_catastrophes_take_the_place_of_years():
    stocking = {"action": "stock", "amount": 5_000, "last_year": 8}
    settings = {"recovery__start": 0, "realism__events": [stocking], "harm__killed": "after"}
    for form, scenario in (
        KINDS["spawns once"].scenarios(risk__catastrophe_rule="instead", **settings).items()
    ):
        outcome = recovery_forecast(scenario.with_risk(catastrophe=0.9)).outcome
        assert outcome.percentiles[:, 9:].max() == 0, form


def test_a_status_can_turn_on_the_timing_of_removals_in_every_form():
    settings = {"recovery__start": 1e5, "realism__events": [kill(0.6)], "risk__catastrophe": 0}
    for form, scenario in KINDS["spawns once"].scenarios(**settings).items():
        unsaid, given = assess(scenario), assess(scenario.set("harm.killed", "after"))
        assert unsaid.status[0].category != unsaid.at_the_other_timing.status[0].category, form
        assert (given.status[0].category, given.at_the_other_timing) == (None, None), form


def test_a_fixed_kill_in_a_reintroduction_is_a_share_of_the_animals_then():
    # The 1,000 adults leave 600 adults and 1,200 young, which is the stable structure at λ = 1.2.
    scenario = scenario_of(
        TWO_AGES,
        recovery__start=0,
        realism__events=[{"action": "stock", "amount": 1_000, "last_year": 1}],
        realism__demographic=False,
        realism__allee=0.01,
        harm__killed="after",
        harm__project=kill(50, first_year=11),
        simulation__replicates=500,
    )
    assert judged(scenario).effect.take.shares == approx({"Adults": 50 / (600 * 1.2**9)}, rel=1e-5)
    assert assess(scenario).project.allowable
    unknown_trend = assess(scenario.with_method("current")).project
    assert (unknown_trend.allowable, unknown_trend.turns_on) == (None, ("growth.rate",))


def test_a_reintroduction_stocked_to_the_horizon_is_not_called_established():
    stocking = {"action": "stock", "amount": 1_000, "last_year": 100}
    scenario = scenario_of(TWO_AGES, recovery__start=0, realism__events=[stocking])
    scenario = scenario.set("simulation.replicates", 200)
    with pytest.raises(NotAvailable, match="end the stocking sooner"):
        recovery_forecast(scenario)
    assert recovery_forecast(scenario.with_risk(years=120)).outcome.judged_from == 100


def test_a_project_that_fails_only_before_spawning_is_told_what_would_pass_at_both_timings():
    # Before spawning the limit is 1 - 1 / 1.7, or 41.2%.
    scenario = scenario_of(matrix_model([[0, 3], [0.5, 0.2]]), recovery__start=9e4, harm__project=kill(0.6))
    assert (assess(scenario).project.allowable, assess(scenario).largest_allowable) == (None, approx(0.41))


def test_a_target_that_is_not_simulated_still_has_its_females():
    dace = assess(load_case("redside-dace"))
    assert (dace.target, dace.headcount(dace.target).females) == (
        approx(4_700, rel=0.02),
        approx(dace.target / 2),
    )


def test_the_strike_named_is_the_first_to_reach_the_threshold():
    turtle = KINDS["turtle"]
    scenario = turtle.scenarios(
        recovery__start=100, harm__project=kill(0.2), harm__killed="before", risk__catastrophe=0
    )["ages from 0"]
    left = turtle.adults_by_year(100, 100, 0.2) * 0.8
    first = int(np.argmax(left <= 50))
    assert judged(scenario).effect.strike_at_threshold == (first + 1, approx(left[first]))


def test_a_run_that_has_been_extinct_has_declined():
    scenario = scenario_of(TWO_AGES, recovery__start=60, risk__catastrophe=0.3).with_growth(1.1, True)
    outcome = recovery_forecast(scenario).outcome
    assert outcome.percentiles[0, -1] > 60  # nearly all are drawn rising again
    assert outcome.declined[-1] >= outcome.extinction_risk > 0.1
