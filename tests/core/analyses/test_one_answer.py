"""The same animal gives the same advice, however it was entered."""

from dataclasses import replace

import numpy as np
import pytest
from animals import KINDS, animals
from hypothesis import example, given, settings
from plain import TWO_AGES, matrix_model, scenario_of
from pytest import approx

from rpa_core import (
    allowable_harm,
    assess,
    check_model,
    extinction_curve,
    habitat_need,
    mean_growth,
    recovery_forecast,
)


def for_every_animal(test):
    for animal in KINDS.values():
        test = example(animal)(test)
    return settings(max_examples=6)(given(animals())(test))


def one(values, rel=1e-6):
    first, *others = values
    for other in others:
        assert other == approx(first, rel=rel)
    return first


@pytest.mark.slow
@for_every_animal
def test_growth_adults_and_generation_time_are_those_of_the_leslie_matrix(animal):
    for scenario in animal.scenarios(recovery__start=1_000, risk__catastrophe=0, risk__years=25).values():
        growth = mean_growth(scenario)
        assert (growth.growth_rate, growth.generation_time) == approx((animal.growth, animal.generation))
        assert growth.classes == tuple(scenario.model.names)
        assert recovery_forecast(scenario).outcome.median == approx(
            animal.adults_by_year(1_000, 25), rel=1e-4
        )


@pytest.mark.slow
@for_every_animal
def test_harm_target_and_recovery_time_are_the_same_in_every_form(animal):
    scenarios = animal.scenarios(recovery__start=400, recovery__target=4_000, risk__accepted=0.05).values()
    groups = ["First-year survival", "Adult survival", "Fecundity", "survival", "all"]
    groups += ["Juvenile survival"] if animal.maturity > 1 else []
    harms = one([min(harm.advice, 1) for harm in allowable_harm(scenario, groups)] for scenario in scenarios)
    assert harms[3] == approx(max(1 - 1 / animal.growth, 0), abs=1e-6)
    assert one((extinction_curve(scenario).mvp for scenario in scenarios), rel=1e-4) > 50
    assert len({recovery_forecast(scenario).years for scenario in scenarios}) == 1


@for_every_animal
def test_each_advised_harm_leaves_the_population_stable(animal):
    rates_of = {
        "First-year survival": ["first_year"],
        "Juvenile survival": ["juvenile"],
        "Adult survival": ["adult"],
        "Fecundity": ["daughters"],
        "All survival": ["first_year", "juvenile", "adult"],
        "All rates": ["first_year", "juvenile", "adult", "daughters"],
    }
    for scenario in animal.scenarios().values():
        for harm in allowable_harm(scenario):
            if animal.growth < 1:
                assert harm.advice == 0
                continue
            left = max(1 - harm.advice, 0)
            harmed = replace(animal, **{name: getattr(animal, name) * left for name in rates_of[harm.name]})
            assert harmed.growth >= 1 - 1e-8, harm.name


@pytest.mark.slow
@pytest.mark.parametrize("killed", ["before", "after"])
@for_every_animal
def test_a_project_has_one_verdict_and_follows_a_projection_by_hand(killed, animal):
    project = {"amount": 0.12, "unit": "share"}
    scenarios = animal.scenarios(
        recovery__start=5_000, risk__catastrophe=0, risk__years=40, harm__project=project, harm__killed=killed
    )
    impacts = [assess(scenario).project for scenario in scenarios.values()]
    by_hand = animal.adults_by_year(5_000, 40, 0.12, killed == "before")
    for impact in impacts:
        assert impact.gravest.with_project.median == approx(by_hand, rel=1e-4)
    effects = [impact.gravest.judgements[0].effect for impact in impacts]
    one(min(effect.limit, 1) for effect in effects)
    long_run = animal.adults_by_year(1, 840, 0.12, killed == "before")
    assert one(effect.growth[1] for effect in effects) == approx(
        (long_run[840] / long_run[420]) ** (1 / 420), rel=2e-3
    )
    (verdict,) = {impact.allowable for impact in impacts}
    costs_little = (by_hand >= 0.99 * animal.adults_by_year(5_000, 40)).all()
    assert not verdict or costs_little or (by_hand[-1] >= 5_000 and by_hand.min() >= 0.75 * 5_000)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_density_dependence_and_the_allee_effect_are_the_same_in_every_form(kind):
    options = {
        "realism__rebound": True,
        "realism__allee": 80,
        "risk__accepted": 0.05,
        "risk__catastrophe_rule": "instead",
        "risk__years": 40,
    }
    one((extinction_curve(scenario).mvp for scenario in KINDS[kind].scenarios(**options).values()), rel=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_a_kill_of_all_animals_scales_growth_in_every_form(kind):
    project = {"amount": 0.01 / 0.85, "unit": "share", "animals": "All animals"}
    for scenario in (
        KINDS[kind].scenarios(recovery__start=1e6, risk__years=30, harm__project=project).values()
    ):
        (judged,) = assess(scenario).project.timings
        assert (judged.size_ratio, judged.growth_ratio) == approx((0.7011, 0.98824), abs=1e-4)


def stage_table(*stages, **more):
    names = ("survival", "duration", "fecundity")
    classes = [
        {"name": f"Stage {place + 1}", **dict(zip(names, row, strict=False))}
        for place, row in enumerate(stages)
    ]
    return {"kind": "stage", "classes": classes, **more}


def test_half_a_year_is_half_of_the_animals_staying_a_year_longer():
    growth = mean_growth(scenario_of(stage_table((0.2,), (0.5, 2.5), (0, None, 40))))
    assert 0.2 * 40 * (0.5**2 / growth.growth_rate**3 + 0.5**3 / growth.growth_rate**4) / 2 == approx(1)


def test_crouses_transition_is_the_share_at_a_growth_rate_of_1_and_is_warned_of():
    scenario = scenario_of(stage_table((0.4,), (0.8, 5), (0.9, None, 9), transition="stationary"))
    assert mean_growth(scenario).matrix[1, 1] == approx(0.8 * (1 - 0.8**4) / (1 - 0.8**5))
    assert "overstates the allowable harm" in " ".join(check_model(scenario))


def test_a_saved_change_to_a_share_moving_on_still_applies():
    scenario = scenario_of(stage_table((0.4,), (0.8, 5), (0.9, None, 9)))
    usual, faster = mean_growth(scenario), mean_growth(scenario.with_change("g2", 0.01))
    assert faster.matrix[2, 1] == approx(1.01 * usual.matrix[2, 1])
    assert np.log(faster.growth_rate / usual.growth_rate) / np.log(1.01) == approx(
        usual.elasticities["g2"], rel=0.02
    )


def test_durations_past_the_limit_fall_back_on_shares_and_say_so():
    assert "too many to follow" in " ".join(
        check_model(scenario_of(stage_table((0.4,), (0.999, 900), (0.9, None, 9))))
    )


@pytest.mark.parametrize(
    ("model", "moved"),
    [
        (stage_table((0.7,), (0.7, 15), (0.8, None, 10)), "fecundity is multiplied"),
        (matrix_model([[0, 0.5], [0.4, 1]]), "all survival is cut"),
    ],
)
def test_a_species_that_first_year_survival_cannot_make_stable_still_gets_an_mvp(model, moved):
    scenario = scenario_of(model, growth__calibration="long-run", risk__catastrophe=0.15)
    curve = extinction_curve(scenario)
    assert curve.mvp > 50
    assert curve.long_run_growth == approx(1)
    assert moved in assess(scenario).rates_moved[0]


def test_a_matrix_that_leaves_out_its_spawners_still_loses_them_to_a_cut_in_all_survival():
    scenario = scenario_of(matrix_model([[0, 0, 90], [0.05, 0, 0], [0, 0.4, 0]], census="after"))
    assert allowable_harm(scenario, ["survival"])[0].advice == approx(1 - 1.8 ** (-1 / 3))


def test_an_area_counted_before_breeding_leaves_out_the_young_of_the_year():
    ages = [
        {"name": "Age 1", "survival": 0.3, "fecundity": 0.9, "length_mm": 40},
        {"name": "Age 2", "survival": 0, "fecundity": 1.4, "length_mm": 60},
    ]
    scenario = scenario_of({"kind": "stage", "census": "before", "classes": ages})
    assert not habitat_need(scenario, 5_000).includes_young
    assert habitat_need(scenario_of(TWO_AGES), 5_000).includes_young


def test_stage_areas_are_by_the_users_own_classes():
    model = stage_table((0.1,), (0.5, 3), (0.7, None, 24))
    for row, length in zip(model["classes"], (8, 60, 200), strict=True):
        row["length_mm"] = length
    need = habitat_need(scenario_of(model, growth__calibration="mean-matrix"), 1_000)
    recruits = 1_000 * 0.3
    assert need.animals == approx([24_000, recruits * (2 + 4 + 8), 1_000])
