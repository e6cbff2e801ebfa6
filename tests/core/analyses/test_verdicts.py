"""Verdicts on projects, and results that rest on assumptions or cannot be."""

import numpy as np
import pytest
from animals import KINDS
from plain import TWO_AGES, age_model, matrix_model, scenario_of
from pytest import approx
from rpa_core.analyses.assumptions import assumptions
from rpa_core.analyses.several_populations import several_populations

from rpa_app.findings import harm, headlines, outlook, project, target
from rpa_core import InputError, check_model, extinction_curve, load_case, recovery_forecast
from rpa_core.analyses.effort import recovery_effort
from rpa_core.analyses.extinction import risk_over_time
from rpa_core.analyses.harm_budget import harm_budget
from rpa_core.analyses.project import LEVELS, decline_by_harm, largest_allowable, project_impact
from rpa_core.analyses.recovery import threats_lifted
from rpa_core.analyses.status import status_indication
from rpa_core.scenario.files import from_values, to_values
from rpa_core.simulation.outcome import as_the_papers_count


def kill(amount, **more):
    return {"amount": amount, "unit": "share" if amount <= 1 else "animals", **more}


def test_killing_every_spawner_is_judged_both_ways_until_the_timing_is_given():
    scenario = KINDS["spawns once"].scenarios(recovery__start=20_000, harm__project=kill(1))["ages from 0"]
    impact = project_impact(scenario)
    assert (impact.allowable, impact.turns_on) == (None, ("harm.killed",))
    assert impact.gravest.with_project.extinction_risk == 1
    assert "Killed before spawning, it is not allowable" in project.verdict(scenario)[1]
    assert [project_impact(scenario.set("harm.killed", when)).allowable for when in ("before", "after")] == [
        False,
        True,
    ]


def test_the_limit_is_the_kill_that_leaves_the_population_stable():
    # λ² = 0.2 (1 - k) λ + 1.5 (1 - k), so λ is 1 at k = 1 - 1 / 1.7.
    scenario = scenario_of(matrix_model([[0, 3], [0.5, 0.2]]), recovery__start=900, harm__killed="before")
    for share, allowable in ((0.40, True), (0.42, False)):
        impact = project_impact(scenario.set("harm.project", kill(share)))
        assert (impact.gravest.limit, impact.allowable) == (approx(1 - 1 / 1.7), allowable)


def test_removals_already_in_the_scenario_count():
    alone = scenario_of(TWO_AGES, recovery__start=9_000, harm__killed="after", harm__project=kill(0.2))
    together = alone.set("realism.events", [kill(0.2, animals="adults")])
    assert (project_impact(alone).allowable, project_impact(together).allowable) == (True, False)
    assert project_impact(together).gravest.share == approx(0.36)
    assert harm_budget(together).used == approx(0.2 * 3)
    assert not harm_budget(together.with_change("s1", -0.2, "harm.budget")).fits


def test_one_strike_has_one_verdict_however_it_is_written_and_more_strikes_are_never_better(redhorse):
    scenario = redhorse.with_growth(1.15).set("recovery.start", 3_000).set("harm.killed", "after")

    def judged(**timing):
        return project_impact(scenario.set("harm.project", kill(0.6, **timing)))

    assert judged(last_year=1) == judged(last_year=5, every=10)
    tolls = [
        judged(**timing).gravest.toll.used
        for timing in ({"last_year": 1}, {"every": 10}, {"every": 5}, {"every": 2}, {})
    ]
    assert tolls == sorted(tolls)


def test_a_project_within_the_limit_on_paper_is_refused_if_its_runs_decline(redhorse):
    scenario = redhorse.with_growth(1.05).with_risk(catastrophe=0.4).set("recovery.start", 1e6)
    judged = project_impact(scenario.set("harm.killed", "after").set("harm.project", kill(0.07))).gravest
    assert judged.toll.used < 1
    assert (judged.decline[0] < 0.5 < judged.decline[1], judged.fault) == (True, "decline")


@pytest.mark.parametrize(
    ("flags", "assumed", "allowable"),
    [
        ("", ["recovery.start", "growth.rate"], None),
        ("--start 9000", ["growth.rate"], None),
        ("--growth 1.15", ["recovery.start"], None),
        ("--growth 0.95", ["recovery.start"], False),
        ("--trend 1.1 --start 9000", [], True),
    ],
)
def test_no_verdict_comes_from_an_assumed_size_or_trend(assess, flags, assumed, allowable):
    found = assess(
        "black-redhorse", *flags.split(), "--project", "3,Adults,1-5", "--only", "harm", "--replicates", 500
    )
    assert (found["assumed"], found["harm"]["project"]["allowable"]) == (assumed, allowable)


def test_an_assumed_start_and_trend_read_as_a_what_if_and_give_no_status(redhorse):
    assert headlines.summary(redhorse)[0].startswith("If there were 160 adults growing 16% a year")
    assert [figure.label_for(redhorse) for figure in headlines.FIGURES][1:4] == [
        "What-if risk",
        "What-if recovery",
        "What-if harm",
    ]
    assert outlook.status(redhorse)[0].text.startswith("No status")
    risks = [row[1].value for row in outlook.by_trend(redhorse).rows]
    assert risks == sorted(risks, reverse=True)
    known = redhorse.with_growth(0.97, observed=True).set("recovery.start", 900)
    assert headlines.summary(known)[0].startswith("With 900 adults declining 3% a year, the risk")


def test_a_released_file_knows_that_its_growth_rate_was_derived(redhorse):
    values = to_values(redhorse)
    del values["assumed"]
    assert from_values(values) == redhorse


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
    assert [risk_over_time(scenario, size).extinction_risk for size in (mvp * 0.97, mvp)] == [1, 0]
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
    assert years(recovery_effort(scenario).stocking) is not None


@pytest.mark.parametrize("calibration", ["annual", "long-run"])
def test_the_mvps_interval_covers_other_seeds_when_calibration_is_most_of_its_error(calibration):
    dace = load_case("redside-dace").set("growth.calibration", calibration).with_risk(accepted=0.2, years=200)
    curves = [
        extinction_curve(dace.replace(simulation={"replicates": 5_000, "seed": seed})) for seed in range(40)
    ]
    # 38 of 40 are expected, and fewer than 34 would come by chance once in 300.
    centre = np.exp(np.mean([np.log(curve.mvp) for curve in curves]))
    assert sum(curve.mvp_interval[0] < centre < curve.mvp_interval[1] for curve in curves) >= 34
    assert all(curve.mvp_interval[1] > curve.runs_interval[1] for curve in curves)


def test_a_growth_rate_that_no_population_has_is_explained():
    scenario = scenario_of(matrix_model([[0, 0, 9_000], [0.4, 0, 0], [0, 0.6, 0.7]]))
    assert "First-year survival is probably missing" in " ".join(check_model(scenario))
    assert (
        project_impact(scenario.set("recovery.start", 900).set("harm.project", kill(0.5))).allowable is None
    )


def test_a_target_of_many_millions_comes_with_its_cause_and_the_current_figure():
    scenario = KINDS["annual"].scenarios(risk__catastrophe=0.15, simulation__replicates=5_000)["ages from 0"]
    (sentence,) = target.why_so_large(scenario)
    assert "never rebounds" in sentence
    assert f"{extinction_curve(scenario.set('method', 'current')).rounded_mvp:,.0f}." in sentence


def test_variation_that_no_calibration_can_overcome_is_blamed():
    model = age_model({"survival": 0.002}, {"fecundity": 700})
    scenario = scenario_of(
        model, growth__calibration="annual", growth__rate=1.0, variation__first_year_mortality_cv=1
    )
    with pytest.raises(InputError, match="variation is too large"):
        recovery_forecast(scenario)


def _fault(kind, start, project, killed="after", **settings):
    scenario = KINDS[kind].scenarios(
        recovery__start=start, harm__project=project, harm__killed=killed, risk__catastrophe=0, **settings
    )["ages from 0"]
    return project_impact(scenario).gravest.fault


def test_a_distant_capacity_does_not_excuse_a_decline(redhorse):
    scenario = redhorse.with_growth(1.04).with_risk(catastrophe=0.5).set("recovery.start", 1e5)
    scenario = scenario.set("harm.killed", "after").set("harm.project", kill(0.03))
    roomy = scenario.set("species.max_growth", 1.3).set("realism.capacity", 1e8)
    assert project_impact(scenario).gravest.decline[0] > 0.5
    assert [project_impact(each).gravest.fault for each in (scenario, roomy)] == ["decline", "decline"]


def test_a_full_population_may_lose_a_little_and_no_more():
    full = {"realism__capacity": 20_000, "species__max_growth": 1.2, "variation__default_cv": 0.1}
    assert [_fault("plus group", 20_000, kill(share), **full) for share in (0.005, 0.12)] == [None, "loss"]


@pytest.mark.parametrize("first_year", [1, 2, 3, 4])
def test_a_fish_that_spawns_once_has_one_verdict_whichever_year_class_is_struck(first_year):
    # The struck line grows 1.1 ** 8 = 2.14 times between strikes, so it can lose 53%.
    faults = [
        _fault("spawns once", 200_000, kill(share, first_year=first_year, every=8), "before")
        for share in (0.3, 0.56)
    ]
    assert faults == [None, "decline"]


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
    said = [
        getattr(block, "text", "")
        for block in project.impact_of(scenario.with_change("s1", -0.2, "harm.budget"))
    ]
    assert any("120% of the allowance: both cannot be allowed" in text for text in said)


def test_a_reintroduction_cannot_recover_while_it_is_being_stocked():
    stocking = [{"action": "stock", "animals": "Adults", "amount": 5_000, "last_year": 6}]
    scenario = scenario_of(TWO_AGES, recovery__start=0, recovery__target=2_000, realism__events=stocking)
    assert recovery_forecast(scenario).years == 6


def test_the_fall_behind_a_status_is_at_least_that_of_the_observed_trend():
    # A catastrophe is rare enough that the median run has none in ten years.
    scenario = scenario_of(TWO_AGES, recovery__start=1e6, risk__catastrophe=0.05, risk__die_off=0.9)
    scenario = scenario.with_growth(0.93, observed=True)
    (endangered,) = (each for each in status_indication(scenario).tests[:3] if each.category == "Endangered")
    assert recovery_forecast(scenario).outcome.median[10] > 0.5e6
    assert (endangered.projected, endangered.met) == (approx(1 - 0.93**10), True)


def test_lifting_threats_never_brings_a_population_down_to_its_target():
    turtle = (
        KINDS["turtle"].scenarios()["ages from 0"].with_method("current").with_growth(0.97, observed=True)
    )
    turtle = turtle.set("species.max_growth", 1.05).set("recovery.target", 1_000)
    assert threats_lifted(turtle.set("recovery.start", 500)).median[-1] > 500
    assert threats_lifted(turtle.set("recovery.start", 5_000)) is None


def test_a_collapsing_population_is_not_level_because_it_starts_near_its_capacity(shiner):
    scenario = shiner.with_growth(1.02).replace(
        recovery={"start": 1e5, "target": 1e5}, harm={"project": kill(0.001), "killed": "after"}
    )
    judged = project_impact(scenario.set("realism.capacity", 150_000)).gravest
    assert judged.without.median[-1] < 1e4
    assert (judged.is_full, judged.fault) == (True, "decline")


@pytest.mark.parametrize("last_year", [None, 40])
def test_a_kill_that_starts_near_the_horizon_is_judged_in_full(last_year):
    scenario = scenario_of(TWO_AGES, recovery__start=9_000, harm__killed="after", risk__years=20)
    impact = project_impact(scenario.set("harm.project", kill(0.4, first_year=20, last_year=last_year)))
    assert (impact.gravest.share, impact.allowable) == (approx(0.4), False)


def test_numbers_killed_in_one_year_add_up():
    other = [kill(36, last_year=1)]
    assert _fault("plus group", 120, kill(36, last_year=1), realism__events=other) == "threshold"
    scenario = scenario_of(TWO_AGES, recovery__start=1_000, harm__killed="after", realism__events=[kill(100)])
    assert project_impact(scenario.set("harm.project", kill(150))).gravest.share == approx(0.25)


def test_stocking_one_animal_changes_no_status():
    scenario = scenario_of(TWO_AGES, recovery__start=1e6, risk__catastrophe=0.05, risk__die_off=0.9)
    stocked = scenario.set("realism.events", [{"action": "stock", "amount": 1, "last_year": 1}])
    fall = status_indication(stocked.with_growth(0.93, observed=True)).tests[0].projected
    assert fall == approx(1 - 0.93**10, rel=1e-4)


def test_the_chance_of_decline_is_the_same_on_the_chart_as_in_the_verdict():
    scenario = KINDS["spawns once"].scenarios(
        recovery__start=1e5, harm__project=kill(0.9, last_year=1), harm__killed="before", risk__catastrophe=0
    )["ages from 0"]
    _, _, once = decline_by_harm(scenario)[-1]
    assert once[LEVELS.index(0.9)] == project_impact(scenario).gravest.decline[1] == 1


def test_a_huge_change_to_an_observed_trend_has_no_fall():
    model = matrix_model([[0.5, 3], [0.5, 0.2]], births=[[1, 1], [1, 2]])
    scenario = scenario_of(model, recovery__start=900, risk__generation_time=40).with_growth(
        1.1, observed=True
    )
    changes = [{"rates": "fecundity", "by": 9}] * 5
    assert status_indication(scenario.set("changes", changes)).category is None


@pytest.mark.parametrize("kind", ["spawns once", "annual"])
def test_killing_spent_fish_changes_nothing_when_catastrophes_take_the_place_of_years(kind):
    settings = {"recovery__start": 50_000, "harm__project": kill(1), "harm__killed": "after"}
    for form, scenario in KINDS[kind].scenarios(risk__catastrophe_rule="instead", **settings).items():
        impact = project_impact(scenario)
        judged = impact.gravest
        assert impact.allowable, form
        assert judged.with_project.final == approx(judged.without.final, abs=1e-4), form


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
        judged = project_impact(scenario.with_risk(catastrophe=1, generation_time=5, threshold=0)).gravest
        assert np.exp(judged.with_project.final - judged.without.final) == approx(ratio, rel=0.03), form


def test_stocked_adults_breed_in_every_form_and_the_timing_is_stated():
    stocking = {"action": "stock", "amount": 5_000, "last_year": 6}
    forms = KINDS["spawns once"].scenarios(recovery__start=0, realism__events=[stocking], risk__catastrophe=0)
    for form, scenario in forms.items():
        assert recovery_forecast(scenario).extinction_risk == 0, form
        assert "Stocking is taken to come before spawning." in [
            each.sentence for each in assumptions(scenario)
        ]


def test_removals_come_off_the_trend_behind_a_status_and_are_named():
    turtle = KINDS["turtle"].growing_at(1.02)
    settings = {"recovery__start": 1e6, "realism__events": [kill(0.08)], "harm__killed": "before"}
    scenario = turtle.scenarios(risk__catastrophe=0, **settings)["ages from 0"].with_growth(1.02, True)
    fall = status_indication(scenario).tests[0]
    assert fall.projected == approx(1 - turtle.adults_by_year(1, fall.years, 0.08)[-1], abs=1e-3)
    # Rare catastrophes are part of the trend, although the median run escapes them.
    assert status_indication(scenario.with_risk(catastrophe=0.1)).tests[0].projected > fall.projected - 0.02
    assert "growing 2% a year before removals" in outlook.headline(scenario)


def test_a_second_project_is_refused_rather_than_put_in_place_of_the_first(rpa):
    code, _, error = rpa("assess", "black-redhorse", "--project", "90%,Adults,1-", "--project", "1")
    assert code == 2
    assert "--remove" in error


def _populations(**adults):
    return [{"name": name, "adults": number} for name, number in adults.items()]


def test_a_strike_may_not_take_one_named_population_to_the_threshold():
    scenario = scenario_of(TWO_AGES, harm__killed="after", populations=_populations(Lake=9_000, Creek=80))
    refused = scenario.set("harm.project", kill(0.4, last_year=1))
    smallest = project_impact(refused).gravest.smallest
    assert (smallest.name, smallest.left) == ("Creek", approx(48))
    assert "strike of year 1 about 48 adults are left in Creek" in project.verdict(refused)[0]
    assert largest_allowable(refused) == approx(0.37)  # 80 (1 - k) is 50 at 37.5%
    by_number = scenario.set("harm.project", kill(0.4 * 9_080, last_year=1))
    assert project_impact(by_number).gravest.smallest.left == approx(48)


def test_risk_added_to_one_named_population_counts():
    scenario = scenario_of(
        TWO_AGES,
        risk__catastrophe=0.2,
        harm__killed="after",
        harm__project=kill(0.1),
        populations=_populations(Lake=1e9, Creek=100),
    )
    judged = project_impact(scenario).gravest
    by_itself = project_impact(scenario.set("populations", ()).set("recovery.start", 100)).gravest
    assert (judged.added_risk, judged.fault) == (0, "risk")
    assert judged.most_at_risk.added_risk == approx(by_itself.added_risk)


def test_a_species_that_has_lost_every_population_is_extinct_for_its_status():
    scenario = scenario_of(TWO_AGES, risk__catastrophe=0.3, risk__struck="separately")
    scenario = scenario.set("populations", _populations(A=60, B=60)).with_growth(1.05, observed=True)
    in_a_century = status_indication(scenario).tests[-1]
    assert in_a_century.projected == several_populations(scenario).all_lost
    assert in_a_century.projected > recovery_forecast(scenario).extinction_risk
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


def test_a_status_that_turns_on_the_timing_of_removals_is_withheld_in_every_form():
    settings = {"recovery__start": 1e5, "realism__events": [kill(0.6)], "risk__catastrophe": 0}
    for form, scenario in KINDS["spawns once"].scenarios(**settings).items():
        assert outlook.status(scenario)[0].text.startswith("No status can be indicated until the timing"), (
            form
        )
        assert "the risk of extinction would be" in headlines.cautions(scenario)[-1].text
        given = scenario.set("harm.killed", "after")
        assert outlook.status(given)[0].text.startswith("With the removals, these projections meet neither")
        assert not outlook.timing_warning(given)


def test_a_fixed_kill_in_a_reintroduction_is_a_share_of_the_animals_then():
    # The 1,000 adults leave 600 adults and 1,200 young, which is the stable structure at λ = 1.2.
    stocking = {"action": "stock", "amount": 1_000, "last_year": 1}
    scenario = scenario_of(TWO_AGES, recovery__start=0, realism__events=[stocking], harm__killed="after")
    scenario = scenario.set("harm.project", kill(50, first_year=11))
    impact = project_impact(scenario)
    assert (impact.gravest.share, impact.allowable) == (approx(50 / (600 * 1.2**9)), True)
    with pytest.raises(InputError, match="trend expected of the stocked animals"):
        project_impact(scenario.with_method("current"))


def test_a_reintroduction_stocked_to_the_horizon_is_not_called_established():
    stocking = {"action": "stock", "amount": 1_000, "last_year": 100}
    scenario = scenario_of(TWO_AGES, recovery__start=0, realism__events=[stocking])
    assert "end the stocking sooner" in headlines.summary(scenario)[0]
    assert "establishing" in headlines.summary(scenario.with_risk(years=120))[0]


def test_an_outlook_that_counts_on_stocking_says_so():
    stocking = {"action": "stock", "amount": 500}
    scenario = scenario_of(TWO_AGES, recovery__start=900, realism__events=[stocking]).with_growth(0.9, True)
    assert "declining 10% a year before stocking" in outlook.headline(scenario)


def test_a_project_that_fails_only_before_spawning_is_told_what_would_pass_at_both_timings():
    # Before spawning the limit is 1 - 1 / 1.7, or 41.2%.
    scenario = scenario_of(matrix_model([[0, 3], [0.5, 0.2]]), recovery__start=9e4, harm__project=kill(0.6))
    assert (project_impact(scenario).allowable, largest_allowable(scenario)) == (None, approx(0.41))


def test_a_target_that_is_not_simulated_still_has_its_table(assess):
    (table,) = assess("redside-dace", "--only", "risk", "--replicates", 300)["tables"]["mvp"]
    _, adults, females, _ = table["rows"][0]
    assert (adults, females) == (approx(4_700, rel=0.02), approx(adults / 2))


def test_the_strike_named_is_the_first_to_reach_the_threshold():
    turtle = KINDS["turtle"]
    scenario = turtle.scenarios(
        recovery__start=100, harm__project=kill(0.2), harm__killed="before", risk__catastrophe=0
    )["ages from 0"]
    left = turtle.adults_by_year(100, 100, 0.2) * 0.8
    first = int(np.argmax(left <= 50))
    peril = project_impact(scenario).gravest.smallest
    assert (peril.year, peril.left) == (first + 1, approx(left[first]))


def test_a_run_that_has_been_extinct_has_declined_and_the_harm_advice_warns_of_the_risk():
    scenario = scenario_of(TWO_AGES, recovery__start=60, risk__catastrophe=0.3).with_growth(1.1, True)
    outcome = recovery_forecast(scenario).outcome
    assert outcome.percentiles[0, -1] > 60  # nearly all are drawn rising again
    assert outcome.declined[-1] >= outcome.extinction_risk > 0.1
    assert "already at risk" in harm.cautions(scenario)[0].text
    assert not harm.cautions(scenario.set("recovery.start", 1e6))
