"""The quick engine, short cuts and all, gives the runs of the model as it is plainly stated."""

import math
from dataclasses import replace

import numpy as np
import pytest
from animals import KINDS, room_for
from plain import kill, projection_of
from pytest import approx

from rpa_core import assess
from rpa_core.simulation import plain, stepping
from rpa_core.simulation.runs import log_adults

START, RUNS, YEARS = 2_000, 100, 30
FEATURES = {
    "stable": {},
    "declining": {"trend": 0.96},
    "growing": {"trend": 1.04},
    "growing to its room": {"trend": 1.04, "room": 2_600},
    "in less room than it fills": {"room": 700},
    "declining into its room": {"trend": 0.96, "room": 1_200},
    "allee": {"allee": 150},
    "kill": {"killed": 25},
    "everything": {"trend": 0.98, "room": 1_500, "allee": 150, "killed": 25},
}


def scenario_with(kind, rebounds, rule, trend=1.0, room=None, allee=None, killed=0):
    return KINDS[kind].by_current_practice(
        growth__rebounds=rebounds,
        trend=trend,
        recovery__start=START,
        recovery__target=1e4,
        realism__allee=allee,
        realism__events=[kill(killed)] if killed else [],
        risk__catastrophe=0.2,
        risk__catastrophe_rule=rule,
        risk__threshold=500,
        risk__years=YEARS,
        simulation__replicates=RUNS,
        **(room_for(room) if room else {}),
    )


def plain_runs(animal, quick, rule, runs, trend=1.0, room=math.inf, allee=0, killed=0):
    """Only the draws, the start and the solved rates are taken from the quick engine."""
    cycle, ages = quick.cycle, np.arange(animal.oldest + 1)
    model = plain.Model(
        is_adult=ages >= animal.maturity,
        spawning=1.0 * (ages >= animal.maturity),
        eggs=np.array([animal.young(age) for age in ages]),
        catastrophe_replaces_year=rule == "instead",
        competition=quick.feedbacks.competition,
        capacity=START,
        trend=trend,
        room=room,
        allee=allee,
        killed=killed,
    )
    drawn = list(stepping.drawn_years(cycle, quick.seed, 0, RUNS, YEARS))
    shocks = quick.catastrophes.log_survival(quick.seed, 0, RUNS, YEARS)

    def years(run):
        for terms, shock in zip(drawn, shocks, strict=True):
            *entries, mortality = terms[:, run].astype(float)
            yield plain.DrawnYear(cycle.matrix_of(np.array(entries)), mortality, math.exp(shock[run]))

    return [plain.adults_by_year(model, START * np.array(quick.structure), years(run)) for run in range(runs)]


@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("rule", ["after", "instead"])
@pytest.mark.parametrize("rebounds", ["no", "yes"])
@pytest.mark.parametrize("kind", ["darter", "turtle"])
def test_on_the_same_draws_the_quick_engine_gives_the_plain_models_runs(kind, rebounds, rule, feature):
    quick = projection_of(scenario_with(kind, rebounds, rule, **FEATURES[feature]))
    expected = np.array(plain_runs(KINDS[kind], quick, rule, 15, **FEATURES[feature]))
    (paths,) = log_adults(quick)
    assert np.exp(paths.T[:15]) == approx(expected, rel=2e-4, abs=0.02)  # single precision


@pytest.mark.parametrize("rebounds", ["no", "yes"])
def test_the_risk_is_the_share_of_the_plain_models_runs_that_reach_the_threshold(rebounds):
    scenario = scenario_with("darter", rebounds, "instead", trend=1.04)
    runs = plain_runs(KINDS["darter"], projection_of(scenario), "instead", RUNS, trend=1.04)
    assert 0 < assess(scenario).outlook.extinction_risk == plain.extinction_risk(runs, 500) < 1


@pytest.mark.parametrize("feature", list(FEATURES)[:6])
@pytest.mark.parametrize("rebounds", ["no", "yes"])
def test_the_short_cuts_equal_stepping_year_by_year_in_every_form(rebounds, feature):
    for form, model in KINDS["declining"].forms().items():
        scenario = scenario_with("declining", rebounds, "after", **FEATURES[feature]).set("model", model)
        quick = replace(projection_of(scenario), stored=False)
        (paths,) = log_adults(quick)
        assert np.abs(paths - stepping.stepwise(quick, 0, RUNS)).max() < 2e-4, form
