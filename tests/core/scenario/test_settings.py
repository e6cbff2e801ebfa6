"""Each setting has one meaning: it changes a result, or it says why it doesn't."""

import dataclasses

import numpy as np
import pytest
from animals import KINDS, darter
from plain import TWO_AGES, kill, scenario_of, with_settings
from pytest import approx

from rpa_core import InputError, Scenario, assess, load_case
from rpa_core.inputs.allometry import growth_estimates
from rpa_core.scenario.files import from_values, to_values
from rpa_core.support.settings import Frozen


def declared(section, prefix=""):
    for name, value in section:
        if section.about(name):
            yield prefix + name
        elif isinstance(value, Frozen) and name != "model":
            yield from declared(value, f"{prefix}{name}.")


SETTINGS = list(declared(darter()))
SMALL = {"simulation__replicates": 200, "risk__years": 25, "recovery__within_years": 6}
PROJECT = {"harm__project": kill(0.02), "harm__killed": "before"}
NAMED = [
    {"name": "Upper", "adults": 9_000, "trend": 1.08},
    {"name": "Lower", "adults": 6_000, "trend": 1.002},
]
BASES = {
    "papers": with_settings(
        load_case("carmine-shiner"), recovery__start=9_000, trend=1.1, **SMALL, **PROJECT
    ),
    "current": darter(recovery__start=9_000, trend=1.002, **SMALL, **PROJECT),
    "several": darter(populations=NAMED, **SMALL, **PROJECT),
}
# The quickest first, since one that differs is enough.
RESULTS = {
    "growth": lambda assessment: assessment.growth,
    "estimates": lambda assessment: growth_estimates(
        assessment.inputs.species, assessment.inputs.generation_years
    ),
    "outlook": lambda assessment: [
        (outcome.extinct, outcome.any_lost, outcome.recovered, outcome.percentiles)
        for outcome in assessment.outlook.outcomes
    ],
    "curve": lambda assessment: (
        assessment.target,
        assessment.curve.mvp,
        assessment.curve.power_fit,
        assessment.curve.logistic_fit,
    ),
    "area": lambda assessment: (assessment.habitat_need(), assessment.room),
    "harm": lambda assessment: [harm.advice for harm in assessment.allowable_harm()],
    "project": lambda assessment: [
        (judgement.effect, judgement.risks, judgement.fault)
        for timing in assessment.project.timings
        for judgement in timing.judgements
    ],
    "logistic": lambda assessment: assessment.logistic,
    "lifted": lambda assessment: assessment.threats_lifted and assessment.threats_lifted.growth,
    "habitat loss": lambda assessment: assessment.habitat_loss,
    "strategies": lambda assessment: [
        outcome.recovered for option in assessment.options for outcome in option.outcomes
    ],
    "bearable": lambda assessment: (assessment.bearable.yearly_share, assessment.bearable.adults_once),
    "effort": lambda assessment: assessment.effort,
}


def figures(value):
    if dataclasses.is_dataclass(value):
        return [figures(getattr(value, field.name)) for field in dataclasses.fields(value)]
    if isinstance(value, tuple | list):
        return [figures(part) for part in value]
    return value.tolist() if isinstance(value, np.ndarray) else value


def result(scenario, name):
    try:
        return figures(RESULTS[name](assess(scenario)))
    except InputError as reason:
        return str(reason)


def other_values(scenario, path):
    about, now = Scenario.about(path), scenario.get(path)
    if about.choices:
        return [choice for choice in about.choices if choice != now]
    if isinstance(now, bool):
        return [not now]
    if isinstance(now, int):
        return [now + 1]
    if about.high <= 2:  # far enough either way for a limit to bind
        return [value for value in (0.3, about.low, about.high) if value != now]
    return [1.2 * now] if now else [1.3 if about.high <= 100 else 3 if about.high <= 1e9 else 20_000]


def variants(scenario, path):
    for value in other_values(scenario, path):
        try:
            yield scenario.set(path, value)
        except InputError:
            continue


def test_the_walk_finds_the_settings_of_every_section():
    assert len(SETTINGS) > 60
    assert {"method", "risk.threshold", "harm.limits.kept", "harm.project.every"} <= set(SETTINGS)


@pytest.mark.slow
@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize("path", SETTINGS)
def test_every_setting_changes_a_result_or_says_why_it_does_not(base, path):
    scenario = BASES[base]
    if path == "habitat.added_ha":  # it is refused without a habitat to add to
        scenario = with_settings(
            scenario, habitat__available_ha=0.01, habitat__density=100, growth__rebounds="yes"
        )
    for changed in variants(scenario, path):
        if reason := assess(changed).unused.get(path):
            assert len(reason) > 10
            if path in assess(scenario).unused:  # and then it truly changes none
                assert [
                    name for name in list(RESULTS)[:9] if result(changed, name) != result(scenario, name)
                ] == []
            return
        if any(result(changed, name) != result(scenario, name) for name in RESULTS):
            return
    pytest.fail("It changes nothing, and gives no reason.")


def test_a_cases_own_catastrophes_survive_a_change_of_method_and_back(shiner):
    assert shiner.risk.catastrophe == 0.1
    assert shiner.with_method("current").with_method("papers") == shiner


def test_a_chosen_correlation_of_0_is_0_though_the_usual_variation_shares_years():
    assert [
        assess(scenario).inputs.cycle.correlation for scenario in (darter(), darter(variation__correlation=0))
    ] == [1, 0]


def test_a_default_cv_says_that_it_takes_the_place_of_the_usual_variation():
    assessment = assess(darter(variation__default_cv=0.01))
    assert {rate.cv for rate in assessment.inputs.cycle.rates} == {0.01}
    assert "variation.usual" in assessment.overridden


def test_a_chosen_severity_is_used_and_says_so_if_a_drawn_one_is_chosen_too():
    for severity in (0.5, 0.3):
        assert assess(darter(risk__die_off=severity)).catastrophes.die_off == severity
    both = assess(darter(risk__die_off=0.3, risk__drawn_die_off=True))
    assert (both.catastrophes.die_off, list(both.overridden)) == (None, ["risk.die_off"])


def test_a_density_is_used_without_being_asked_for_and_its_range_gives_one_to_the_area():
    scenario = KINDS["darter"].by_current_practice(habitat__density=0.1, recovery__target=5_000, **SMALL)
    assert assess(scenario).habitat_need().mapv_ha == approx(5)
    areas = assess(scenario.with_range("habitat.density", 0.05, 0.2)).uncertainty.areas
    assert (areas.min(), areas.max()) == approx((2.5, 10), rel=0.03)


@pytest.mark.parametrize("version", [1, 2])
def test_no_word_in_the_source_of_a_growth_rate_makes_it_assumed(version):
    values = to_values(darter(recovery__start=900).with_growth(1.05, True, "Derived from mark-recapture"))
    del values["assumed"]
    assert assess(from_values(values | {"format": version})).basis("project") == "given"


def test_a_new_growth_rate_takes_the_place_of_counts_and_of_their_error():
    counted = darter().with_counts(zip(range(2001, 2007), (900, 850, 760, 740, 650, 620), strict=True))
    growth = assess(counted.set("growth.rate", 1.1)).inputs.growth
    assert (growth.rate, growth.counts, growth.log_se, growth.note) == (1.1, (), 0, "")


def test_a_project_has_no_end_however_its_amount_is_set(redhorse):
    by_key = redhorse.set("harm.project.amount", 150)
    assert by_key == redhorse.set("harm.project", {"amount": 150})
    assert by_key.harm.project.last_year is None


def test_a_threshold_of_0_and_an_empty_list_of_assumptions_are_accepted():
    case = with_settings(load_case("eastern-sand-darter"), risk__threshold=0, assumed=[], **SMALL)
    assert case.assumed == ()
    assert 0 <= assess(case).outlook.extinction_risk < 1
    assert assess(case.set("realism.allee", None)).target is None


def test_a_setting_that_is_left_alone_is_not_called_overridden(redhorse):
    for scenario in (
        darter(),
        darter(method="papers"),
        scenario_of(TWO_AGES),
        redhorse.with_method("current"),
    ):
        assert assess(scenario).overridden == {}


@pytest.mark.parametrize(
    ("path", "value", "with_these"),
    [
        ("harm.project.unit", "share", {"harm__project__amount": 1}),
        ("harm.project.first_year", 3, {"harm__project__amount": 1}),
        ("harm.project.last_year", 3, {"harm__project__amount": 1}),
        ("harm.limits.added_risk", 0.2, {"harm__project__amount": 1}),
        ("harm.limits.negligible", 0.2, {"harm__project__amount": 1}),
        ("harm.limits.risk", 0.2, {"recovery__start": 900, "trend": 1}),
        ("harm.limits.kept", 0.2, {"recovery__start": 900, "trend": 1}),
    ],
)
def test_a_setting_with_nothing_to_act_on_says_so(path, value, with_these):
    assert list(assess(darter().set(path, value)).overridden) == [path]
    assert assess(darter(**with_these).set(path, value)).overridden == {}


def test_the_kind_of_water_is_not_used_without_body_lengths(shiner):
    assert list(assess(darter(habitat__water="lake")).overridden) == ["habitat.water"]
    assert assess(shiner.set("habitat.water", "lake")).overridden == {}


def test_a_setting_of_an_optional_analysis_is_not_called_unused():
    assert assess(darter(harm__project__every=3, recovery__within_years=5)).overridden == {}
