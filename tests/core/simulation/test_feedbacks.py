from dataclasses import replace

import numpy as np
import pytest
from plain import TWO_AGES, age_model, matrix_model, projection_of, sampling_error, scenario_of, with_settings
from pytest import approx

from rpa_core import InputError, assess, extinction_curve, recovery_forecast
from rpa_core.scenario.changes import Event
from rpa_core.simulation.events import Year
from rpa_core.simulation.runs import log_adults
from rpa_core.support import progress

MATRIX = np.array([[0.6, 1.2], [0.3, 0.6]])  # of TWO_AGES


def adults_by_year(model, **settings):
    scenario = scenario_of(model, **{"recovery__target": 1, "simulation__replicates": 100, **settings})
    return recovery_forecast(scenario).outcome.median


def test_demographic_extinction_matches_a_branching_process():
    # One female survives with 0.6 and then has Poisson(2) daughters, who survive with 0.3 and breed.
    scenario = scenario_of(
        TWO_AGES,
        realism__demographic=True,
        recovery__start_by_class=(0, 2),
        risk__threshold=0,
        risk__years=40,
        recovery__target=1e9,
        simulation__replicates=40_000,
    )
    gone = np.isinf(np.hstack(list(log_adults(projection_of(scenario)))))
    young, adult = 1.0, 0.0  # the chance that one such female has no adult descendant in that year
    for year in range(1, 41):
        line = adult * np.exp(2 * (young - 1))
        young, adult = 0.7 + 0.3 * line, 0.4 + 0.6 * line
        if year in (1, 3, 10, 40):
            assert gone[year].mean() == approx(adult, abs=sampling_error(adult, 40_000))


def test_individuals_fates_are_multinomial_and_follow_the_matrix_on_average():
    matrix = np.array([[0, 0, 3], [0.5, 0.5, 0], [0, 0.5, 0.7]])
    scenario = scenario_of(
        matrix_model(matrix, adults=[2, 3]),
        realism__demographic=True,
        recovery__start_by_class=(0, 40, 0),
        risk__years=6,
        recovery__target=1e9,
    )
    adults = np.exp(np.hstack(list(log_adults(projection_of(scenario)))).astype(float))
    assert adults[1] == approx(40)  # all survive, and none is counted as both staying and moving on
    expected = (np.linalg.matrix_power(matrix, 6) @ [0, 40, 0])[1:].sum()
    assert adults[6].mean() == approx(expected, abs=4 * adults[6].std() / np.sqrt(20_000))


@pytest.mark.parametrize("spawners", [(0.0, 0.0), (-0.3, 0.1), (2.0, -1.99999)])
def test_a_kill_never_adds_young_where_chance_has_left_a_class_under_nothing(spawners):
    cycle = projection_of(scenario_of(age_model(*TWO_AGES["classes"], TWO_AGES["classes"][1]))).cycle
    for first in range(2):
        year = Year(cycle, np.array([[1e6], *np.roll(spawners, first)[:, None]], np.float32))
        year.apply(Event(animals="Adults", amount=0.5, unit="share"), before_spawning=True)
        assert 0 <= year.animals[0, 0] <= 1e6


def test_demographic_chance_is_lost_in_a_huge_population():
    settings = {"recovery__start": 1e12, "risk__years": 300}
    assert adults_by_year(TWO_AGES, realism__demographic=True, **settings) == approx(
        adults_by_year(TWO_AGES, **settings), rel=1e-4
    )


@pytest.mark.parametrize("model", [TWO_AGES, matrix_model([[0, 2], [0.4, 0.7]])])
@pytest.mark.parametrize("start", [10, 9_000])
def test_beverton_holt_settles_at_capacity(model, start):
    adults = adults_by_year(model, realism__capacity=2_000, species__max_growth=1.5, recovery__start=start)
    assert adults[-1] == approx(2_000, rel=1e-4)


def test_beverton_holt_follows_its_closed_form():
    # Adults breed once, so N' = R N / (1 + (R - 1) N / K), which is solved by the logistic curve.
    adults = adults_by_year(
        age_model({"survival": 0.03}, {"fecundity": 50}),
        realism__capacity=1_000,
        species__max_growth=1.4,
        recovery__start=10,
        risk__years=30,
    )
    assert adults == approx(1_000 / (1 + 99 * 1.4 ** -np.arange(31.0)), rel=1e-5)


def test_harm_lowers_the_beverton_holt_equilibrium():
    model, cut = age_model({"survival": 0.03}, {"fecundity": 50}), [{"rates": "s1", "by": -0.2}]
    adults = adults_by_year(
        model, realism__capacity=1_000, species__max_growth=2, recovery__start=500, changes=cut
    )
    assert adults[-1] == approx(1_000 * (0.8 * 2 - 1) / (2 - 1), rel=1e-5)


def test_the_allee_effect_divides_growth_from_collapse():
    # λ is 1 where fecundity is 2/3 of its full value: N² / (100² + N²) = 2/3.
    model, critical = matrix_model([[0, 1.5], [0.5, 0.5]]), 100 * np.sqrt(2)
    below, above = (
        adults_by_year(model, realism__allee=100, recovery__start_by_class=(n, n))[-1]
        for n in (critical * 0.98, critical * 1.02)
    )
    assert below < 1 < 1e6 < above


@pytest.mark.parametrize(
    "options", [{"capacity": 5_000}, {"allee": 300}, {"allee": 50, "capacity": 5_000}, {"demographic": True}]
)
def test_a_forward_run_at_the_mvp_has_the_accepted_risk(redhorse, options):
    scenario = redhorse.replace(realism=options, simulation={"replicates": 8_000}).with_risk(
        accepted=0.05, years=40
    )
    curve = extinction_curve(scenario)
    assert curve.is_capacity == ("capacity" in options)
    forward = assess(scenario.set("simulation.seed", 2)).stable_from(curve.mvp)
    assert forward.extinction_risk == approx(0.05, abs=sampling_error(0.05, curve.runs, forward.runs))


def test_with_a_capacity_of_the_mvp_the_risk_at_current_rates_is_the_curves(redhorse):
    scenario = redhorse.set("realism.capacity", 5_000).with_risk(accepted=0.05)
    mvp = extinction_curve(scenario).mvp
    at_mvp = scenario.set("realism.capacity", mvp).set("recovery.start", mvp)
    assert recovery_forecast(at_mvp).extinction_risk == approx(0.05, abs=0.001)


def test_the_ladder_of_sizes_gives_the_linear_mvp_when_its_option_is_neutral(redhorse):
    ladder = extinction_curve(redhorse.set("realism.allee", 0.01))
    assert ladder.mvp == approx(
        extinction_curve(redhorse.set("simulation.replicates", ladder.runs)).mvp, rel=0.05
    )


def test_stocking_and_removals_match_a_projection_by_hand():
    events = [
        {"action": "stock", "animals": "Age 0", "amount": 500, "first_year": 2, "last_year": 6, "every": 2},
        {"animals": "Adults", "amount": 40, "last_year": 3},
        {"animals": "adults", "amount": 0.25, "unit": "share", "first_year": 8},
    ]
    animals, expected = np.array([400.0, 200.0]), [200.0]
    for year in range(1, 11):
        animals += [500 * (year in (2, 4, 6)), -40 * (year <= 3)]
        animals = MATRIX @ (animals * [1, 0.75 if year >= 8 else 1])
        expected.append(animals[1])
    assert adults_by_year(TWO_AGES, recovery__start=200, realism__events=events, risk__years=10) == approx(
        expected, rel=1e-5
    )


def test_no_more_can_be_removed_than_there_are():
    adults = adults_by_year(TWO_AGES, recovery__start=200, realism__events=[{"amount": 1e6, "last_year": 1}])
    assert adults[1] == approx(0.3 * 400, rel=1e-5)


def test_a_target_above_capacity_and_a_missing_maximum_growth_name_their_settings(redhorse):
    crowded = redhorse.set("realism.capacity", 1_000)
    with pytest.raises(InputError, match=r"recovery target, 2,000 adults, is above the carrying capacity"):
        recovery_forecast(crowded.set("recovery.target", 2_000))
    with pytest.raises(InputError, match="maximum growth rate"):
        recovery_forecast(crowded.set("species.max_growth", None))


def test_progress_rises_to_the_end_of_a_projection_made_year_by_year(shiner):
    scenario = with_settings(shiner, realism__demographic=True, recovery__target=9)
    projected, heard = replace(projection_of(scenario), runs=6_000, years=5), []
    with progress.watching(lambda done, _: heard.append(done)):
        list(log_adults(projected))
    assert heard == sorted(heard)
    assert heard[-1] == 1
