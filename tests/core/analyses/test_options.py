"""Options, and the deaths that a measure would prevent."""

import numpy as np
import pytest
from animals import KINDS, darter, room_for
from pytest import approx

from rpa_core import InputError, assess
from rpa_core.scenario.changes import Strategy
from rpa_core.scenario.option_scenarios import as_option, with_option

STEADY = {"risk__catastrophe": 0, "recovery__start": 200, "risk__years": 20, "simulation__replicates": 100}


def adults(scenario):
    return assess(scenario).outlook.outcome.median


@pytest.mark.parametrize("timing", ["before", "after"])
@pytest.mark.parametrize("kind", ["turtle", "mussel", "declining"])
def test_sparing_follows_the_plain_leslie_matrix_in_every_form(kind, timing):
    animal = KINDS[kind]
    expected = animal.adults_by_year(200, 20, -4 / 196, timing == "before")
    for name, scenario in animal.scenarios(harm__killed=timing, **STEADY).items():
        spared = scenario.set("realism.events", [{"action": "spare", "amount": 4}])
        assert adults(spared) == approx(expected, rel=2e-3), name


def test_sparing_a_share_undoes_killing_it():
    scenario = darter(recovery__start=5_000, simulation__replicates=200).with_growth(1.02, observed=True)
    both = [{"action": action, "amount": 0.2, "unit": "share"} for action in ("remove", "spare")]
    assert adults(scenario.set("realism.events", both)) == approx(adults(scenario), rel=1e-3)


def test_no_more_deaths_are_prevented_than_there_are():
    turtle = KINDS["turtle"].scenarios(**STEADY)["ages from 0"]
    assert adults(turtle.set("realism.events", [{"action": "spare", "amount": 11}]))[-1] > 0
    with pytest.raises(InputError, match=r"Only about 12 of those animals \(6%\)"):
        adults(turtle.set("realism.events", [{"action": "spare", "amount": 13}]))


def test_a_population_that_rebounds_fills_restored_habitat_in_proportion():
    scenario = darter(
        recovery__start=5_000, growth__rebounds="yes", simulation__replicates=500, **room_for(20_000)
    )
    scenario = scenario.with_growth(1, observed=True).set(
        "recovery.strategies", [{"name": "More", "added_ha": 10}]
    )
    usual, more = (option.outcomes[0] for option in assess(scenario).options)
    assert np.median(more.median[50:] / usual.median[50:]) == approx(1.5, rel=1e-3)


def test_any_scenario_is_an_option_of_any_other(redhorse, shiner):
    stocked = redhorse.set("realism.events", [{"action": "stock", "amount": 9}])
    scenarios = [
        redhorse,
        shiner,
        redhorse.with_method("current").with_change("s2", 0.1),
        stocked.with_future("catastrophe", 0.3).set("habitat.available_ha", 4).set("habitat.added_ha", 2),
        darter().with_range("risk.catastrophe", 0.1, 0.2),
    ]
    for one in scenarios:
        for other in scenarios:
            assert with_option(one, as_option(one, other, "It")) == other.set("recovery.strategies", ())


@pytest.mark.parametrize(
    ("setting", "value"), [("risk.years", "["), ("nothing.here", "1"), ("risk.years", "-4")]
)
def test_a_damaged_option_is_left_out_with_its_cause(shiner, setting, value):
    option = Strategy(name="Odd", settings=[{"setting": setting, "value": value}])
    usual, odd = assess(shiner.set("simulation.replicates", 100).set("recovery.strategies", [option])).options
    assert usual.outcomes and not odd.outcomes and odd.fault.endswith(".")


@pytest.mark.slow
def test_what_was_assumed_is_ranked_with_the_ranges_given():
    scenario = darter(recovery__start=3_000, simulation__replicates=500).with_growth(1, observed=True)
    assessment = assess(scenario.with_range("recovery.start", 2_900, 3_100))
    assert [entry.name for entry in assessment.uncertainty.importance] == ["recovery.start"]
    assert max(assessment.importance, key=lambda entry: entry.target or 0).name == "species.max_growth"
