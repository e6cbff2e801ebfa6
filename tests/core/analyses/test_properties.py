"""What holds for every animal, whether or not it rebounds."""

import numpy as np
import pytest
from animals import KINDS, room_for
from plain import kill, with_settings
from pytest import approx

from rpa_core import assess

RUNS = 300
every_animal = pytest.mark.parametrize("kind", KINDS)
both_answers = pytest.mark.parametrize("rebounds", ["no", "yes"])


def population(kind, rebounds, **settings):
    usual = {"recovery__start": 600, "trend": 1, "risk__years": 30, "simulation__replicates": RUNS}
    return KINDS[kind].by_current_practice(growth__rebounds=rebounds, **(usual | settings))


def risk(scenario):
    return assess(scenario).outlook.extinction_risk


@every_animal
@pytest.mark.parametrize("accepted", [0.01, 0.05])
def test_a_stable_population_that_rebounds_has_the_accepted_risk_at_its_target(kind, accepted):
    scenario = population(kind, "yes", risk__accepted=accepted)
    target = assess(scenario).target
    at_target = scenario.set("recovery.start", target)
    for variant in (at_target, with_settings(at_target, **room_for(target))):
        assert risk(variant) == approx(accepted, abs=1.01 / RUNS)


def ever_worse(scenario):
    for rates in ("First-year survival", "Adult survival", "fecundity", "survival"):
        yield rates, [scenario, *(scenario.with_change(rates, by) for by in (-0.05, -0.3))]
    yield "chance", [scenario.with_future("catastrophe", chance) for chance in (0, 0.1, 0.2, 0.5)]
    fixed = scenario.with_risk(drawn_die_off=False)
    yield "severity", [fixed.with_future("die_off", share) for share in (0.3, 0.5, 0.8)]
    yield "threshold", [scenario.with_risk(threshold=adults) for adults in (10, 50, 200)]
    yield (
        "habitat",
        [scenario, *(with_settings(scenario, **room_for(adults)) for adults in (5_000, 600, 150))],
    )


@pytest.mark.slow
@every_animal
@both_answers
@pytest.mark.parametrize("trend", [0.98, 1.02])
def test_no_worse_input_lowers_the_risk(kind, rebounds, trend):
    # A stated target spares each step its own MVP.
    for name, scenarios in ever_worse(population(kind, rebounds, trend=trend, recovery__target=5_000)):
        risks = [risk(scenario) for scenario in scenarios]
        assert risks == sorted(risks), name


@pytest.mark.slow
@every_animal
@both_answers
@pytest.mark.parametrize(
    "settings",
    [{"trend": 0.98}, {"trend": 1.02, **room_for(900)}, {"realism__events": [kill(4)], "realism__allee": 20}],
    ids=["declining", "confined", "killed"],
)
def test_todays_curve_falls_with_size_and_passes_through_todays_point(kind, rebounds, settings):
    assessment = assess(population(kind, rebounds, recovery__target=5_000, **settings))
    risks = assessment.risk_by_size.probabilities(np.array([100, 300, 600, 1_200, 4_000]))
    assert risks[2] == approx(assessment.outlook.extinction_risk, abs=1e-9)
    assert (np.diff(risks) <= 0).all()


@pytest.mark.slow
@every_animal
@both_answers
@pytest.mark.parametrize(
    ("figure", "project"),
    [
        ("yearly_share", {"animals": "All animals", "unit": "share"}),
        ("adults_a_year", {}),
        ("adults_once", {"last_year": 1}),
    ],
    ids=["share", "number", "once"],
)
def test_what_it_can_bear_passes_as_a_project_and_a_little_more_does_not(kind, rebounds, figure, project):
    scenario = population(kind, rebounds, recovery__start=40_000, trend=1.02, recovery__target=5_000)
    most = getattr(assess(scenario).bearable, figure)
    assert most > 0

    def allowable(amount):
        return assess(scenario.set("harm.project", {**project, "amount": amount})).project.allowable

    assert allowable(most)
    assert not allowable(max(1.1 * most, 0 if "unit" in project else most + 1))  # the next of two figures


@pytest.mark.slow
@every_animal
@both_answers
def test_what_it_can_bear_does_not_jump_as_the_trend_passes_0(kind, rebounds):
    def bearable(trend):
        assessment = assess(
            population(kind, rebounds, recovery__start=40_000, trend=trend, recovery__target=5_000)
        )
        return assessment.bearable.yearly_share, assessment.bearable.adults_once

    under, over = bearable(0.9999), bearable(1.0001)
    assert min(under) > 0
    assert under == approx(over, rel=0.11)  # one step in the second figure
