"""Current DFO practice, against a plain version of it."""

from dataclasses import replace

import numpy as np
import pytest
from animals import KINDS, darter
from plain import age_model, projection_of, sampling_error, scenario_of
from pytest import approx

from rpa_core import assess, extinction_curve, habitat_need, load_case, recovery_forecast
from rpa_core.scenario.files import from_values, to_values
from rpa_core.simulation import individuals
from rpa_core.simulation.draws import sample
from rpa_core.simulation.outcome import log_threshold
from rpa_core.simulation.runs import log_adults


def plain_darters(best_survival, crowding, start, chance=0.0, runs=20_000):
    """Adults by year and run, counted before breeding, with fresh draws."""
    rng, stable = np.random.default_rng(0), 0.4 ** np.arange(4)
    fish, history = np.outer(start * stable / stable.sum(), np.ones(runs)), []
    for _ in range(100):
        first, later = (np.maximum(1 + cv * rng.standard_normal(runs), 0) for cv in (0.1, 0.2))
        eggs = 50 * fish.sum(axis=0)
        following = np.vstack(
            [eggs * (best_survival / (1 + crowding * eggs)) ** first, fish[:3] * 0.4**later]
        )
        struck = rng.random(runs) < chance
        following[:, struck] = fish[:, struck] * (0.5 - 0.5 * rng.beta(0.762, 1.5, struck.sum()))
        fish = following
        history.append(fish.sum(axis=0))
    return np.array(history)


def test_both_calibrations_and_the_risk_agree_with_a_plain_version():
    curve, generation = extinction_curve(darter()), (1 + 2 * 0.4 + 3 * 0.16 + 4 * 0.064) / 1.624
    best, crowding = curve.projection.cycle.rates[0].mean, curve.projection.feedbacks.competition
    free = np.log(plain_darters(best, 0, 1)).mean(axis=1)
    assert (free[99] - free[19]) / 80 == approx(1 / generation, abs=0.002)
    assert np.exp(np.log(plain_darters(best, crowding / 700, 700)[50:]).mean()) == approx(700, rel=0.01)
    for risk in (0.2, 0.02):
        size = curve.adults_for(risk)
        lost = plain_darters(best, crowding / size, size, 0.1 / generation).min(axis=0) <= 50
        assert lost.mean() == approx(risk, abs=sampling_error(risk, 20_000, curve.runs))


@pytest.mark.slow
@pytest.mark.parametrize(("survival", "mvp"), [(0.3, 24_000), (0.4, 21_000), (0.5, 18_500)])
def test_the_default_darter_has_the_mvp_that_an_independent_calculation_found(survival, mvp):
    assert extinction_curve(darter(survival, simulation__replicates=200_000)).mvp == approx(mvp, rel=0.08)


@pytest.mark.parametrize(("grams", "growth"), [(0.858, 2.69), (20, 1.431), (400, 1.125)])
def test_the_fastest_growth_from_weight_is_the_lower_prediction_bound(grams, growth):
    assert assess(darter(species__weight_g=grams)).inputs.density.max_growth == approx(growth, rel=0.002)


def test_the_method_is_a_set_of_defaults_that_keeps_what_was_changed(redhorse):
    current = redhorse.with_risk(threshold=20).set("method", "current")
    assert (current.risk.catastrophe, current.risk.accepted, current.risk.threshold) == (0.1, 0.01, 20)
    assert current.set("method", "papers") == redhorse.with_risk(threshold=20)
    assert redhorse.with_risk(catastrophe=0.3).set("method", "current").risk.catastrophe == 0.3
    cost_benefit = current.with_risk(accepted=None)
    assert from_values(to_values(cost_benefit)) == cost_benefit


def test_what_the_method_fills_in_is_listed_as_assumed():
    assert [assumption.key for assumption in assess(darter()).assumptions] == [
        "recovery.start",
        "species.max_growth",
        "variation.usual",
    ]


@pytest.mark.parametrize("method", ["papers", "current"])
@pytest.mark.parametrize("capacity", [None, 1e9])
def test_an_observed_trend_is_what_the_runs_do_catastrophes_included(method, capacity):
    scenario = darter(method=method, realism__capacity=capacity, species__max_growth=2, recovery__start=1e5)
    outcome = recovery_forecast(scenario.with_growth(0.95, observed=True)).outcome
    error = outcome.final.std() / np.sqrt(len(outcome.final))
    assert outcome.final.mean(dtype=float) == approx(np.log(1e5 * 0.95**100), abs=4 * error + 0.05)


def test_trajectories_level_off_at_what_the_habitat_holds_and_rebound_if_threats_are_lifted():
    scenario = darter(habitat__available_ha=2, habitat__density=1, recovery__start=2_000)
    held = 2 / habitat_need(scenario, 1).mapv_ha
    assert recovery_forecast(scenario.with_growth(1.3, observed=True)).outcome.percentiles.max() == approx(
        held, rel=1e-4
    )
    lifted = assess(scenario.with_growth(0.95, observed=True).with_risk(catastrophe=0)).threats_lifted.outcome
    assert lifted.settled_median == approx(held, rel=0.05)
    assert lifted.years_to_recovery < 5


def test_a_reintroduction_is_judged_from_the_end_of_stocking():
    case = load_case("eastern-sand-darter").set("recovery.start", 0).set("simulation.replicates", 4_000)

    def stocked(amount):
        events = [{"action": "stock", "animals": "Adults", "amount": amount, "last_year": 5}]
        return recovery_forecast(case.set("realism.events", events)).outcome

    few, many = stocked(5), stocked(500)
    assert (many.judged_from, many.extinct[:5].max()) == (5, 0)
    assert few.extinction_risk > 0.9 > 0.05 > many.extinction_risk
    assert many.recovered[-1] > 0.9
    assert "none are stocked" in " ".join(recovery_forecast(case).warnings)


def test_stocked_young_are_given_time_to_mature_before_they_are_judged():
    events = [{"action": "stock", "animals": "Age 1", "amount": 5_000, "last_year": 3}]
    scenario = scenario_of(KINDS["turtle"].forms()["ages from 0"], recovery__start=0, realism__events=events)
    outcome = recovery_forecast(scenario).outcome
    assert (outcome.judged_from, outcome.extinction_risk) == (19, 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "form", "start", "threshold"),
    [
        ("annual", "ages from 0", 100, 2),
        ("spawns once", "matrix before", 200, 50),
        ("turtle", "stages", 100, 70),
        ("declining", "ages from 0", 200, 20),
    ],
)
def test_quick_demographic_draws_give_the_risk_of_exact_binomial_ones(
    monkeypatch, kind, form, start, threshold
):
    settings = {
        "recovery__start": start,
        "risk__threshold": threshold,
        "risk__years": 40,
        "growth__rate": 0.99,
    }
    scenario = KINDS[kind].scenarios(
        realism__demographic=True, recovery__target=1e6, simulation__replicates=10_000, **settings
    )[form]
    quick = np.hstack(list(log_adults(replace(projection_of(scenario), stored=False))))
    monkeypatch.setattr(individuals, "FEW", np.inf)
    exact = np.hstack(list(log_adults(replace(projection_of(scenario), stored=False, seed=2))))
    risk, exact_risk = ((paths.min(axis=0) <= log_threshold(threshold)).mean() for paths in (quick, exact))
    assert 0.01 < exact_risk < 0.99
    assert risk == approx(exact_risk, abs=sampling_error(exact_risk, 10_000, 10_000))
    assert np.exp(quick[5]).std() == approx(np.exp(exact[5]).std(), rel=0.05)


def test_a_kill_of_more_than_there_are_leaves_no_negative_animals():
    model = age_model({"survival": 0.3}, {"survival": 0.6, "fecundity": 2})
    scenario = scenario_of(
        model,
        realism__demographic=True,
        recovery__start=30,
        realism__events=[{"amount": 45}],
        harm__killed="before",
    )
    assert recovery_forecast(scenario.set("recovery.target", 99)).outcome.percentiles[:, 2:].max() == 0


def test_births_that_hold_first_year_survival_vary_about_their_stated_value():
    scenario = KINDS["declining"].scenarios()["matrix before"].with_method("current")
    cycle = assess(scenario).inputs.cycle
    logs = np.log(sample(cycle, 1).rates[cycle.first_year[0]])
    assert (logs.mean(), logs.std()) == approx((0, 0.3), abs=1e-4)
