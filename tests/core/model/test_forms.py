import numpy as np
import pytest
from plain import TWO_AGES, age_model, dominant, matrix_model, scenario_of
from pytest import approx

from rpa_core import (
    CASES,
    InputError,
    assess,
    check_model,
    elasticities,
    extinction_curve,
    load_case,
    mean_growth,
    recovery_forecast,
)
from rpa_core.model.from_stages import share_moving_on


def stages(transition):
    return {
        "kind": "stage",
        "transition": transition,
        "classes": [
            {"name": "Young", "survival": 0.1},
            {"name": "Juvenile", "survival": 0.7, "duration": 4},
            {"name": "Adult", "survival": 0.8, "fecundity": 30},
        ],
    }


def test_a_parent_must_survive_the_year_to_breed():
    assert mean_growth(scenario_of(TWO_AGES)).matrix == approx(np.array([[0.6, 1.2], [0.3, 0.6]]))


def test_eggs_become_daughters():
    model = age_model(
        {"survival": 0.1},
        {"survival": 0.5, "eggs": 100, "maturity": 0.4},
        {"eggs": 200, "maturity": 1},
        share_female=0.6,
        spawning_interval=2,
    )
    cycle = assess(scenario_of(model)).inputs.cycle
    assert cycle.matrix[0] == approx([0.1 * 100 * 0.4 * 0.3, 0.5 * 200 * 0.3, 0])
    assert cycle.adults == (2,)


def test_the_2007_case_is_the_printed_matrix():
    printed = [[0, 84, 1961, 483], [0.00043, 0, 0, 0], [0, 0.675, 0.567, 0], [0, 0, 0.034, 0.057]]
    assert assess(load_case("black-redhorse-2007")).inputs.cycle.matrix == approx(
        np.array(printed), rel=0.005
    )


def test_stages_with_stable_ages_grow_exactly_as_the_ages_that_they_stand_for():
    ages = age_model({"survival": 0.1}, *[{"survival": 0.7}] * 4, {"survival": 0.8, "fecundity": 30})
    assert mean_growth(scenario_of(stages("stable-age"))).growth_rate == approx(
        mean_growth(scenario_of(ages)).growth_rate, rel=1e-10
    )


def test_stages_with_inverse_duration():
    expected = [[0, 30 * 0.7 / 4, 30 * 0.8], [0.1, 0.7 * 3 / 4, 0], [0, 0.7 / 4, 0.8]]
    assert mean_growth(scenario_of(stages("inverse-duration"))).matrix == approx(np.array(expected))


@pytest.mark.parametrize(("survival", "growth"), [(0.9, 0.9), (0.9, 0.9 + 1e-10), (0.663, 1), (0.9, 0.6)])
def test_the_share_moving_on_is_the_oldest_ages_share_of_its_stage(survival, growth):
    ages = (survival / growth) ** np.arange(5)
    assert share_moving_on(survival, 5, growth) == approx(ages[-1] / ages.sum())


def test_a_sets_mean_matrix_is_the_mean_of_its_matrices():
    years = np.array([[[0, 1, 4], [0.5, 0.1, 0], [0, 0.2, 0.8]], [[0, 3, 1], [0.2, 0.6, 0], [0, 0.3, 0.4]]])
    for census in ("before", "after"):
        assert mean_growth(scenario_of(matrix_model(*years, census=census))).matrix == approx(
            years.mean(axis=0)
        )


def test_the_dace_matrices_each_have_a_growth_rate_of_1():
    assert [
        dominant(matrix)[0] for matrix in load_case("redside-dace").recovery.strategy_rates.model.matrices
    ] == approx([1] * 8, abs=0.003)


@pytest.mark.parametrize("case", CASES)
def test_both_censuses_have_the_same_growth_rate(case):
    after, before = (
        mean_growth(load_case(case).set("realism.census", census)) for census in ("after", "before")
    )
    assert dominant(before.matrix)[0] == approx(after.growth_rate, rel=1e-9)
    assert before.classes == after.classes[1:]
    assert before.stable_stage == approx(after.stable_stage[1:] / after.stable_stage[1:].sum())


def test_a_census_before_breeding_projects_as_its_own_matrix_does():
    model = age_model(
        {"survival": 0.1},
        {"survival": 0.5, "fecundity": 4},
        {"survival": 0.6, "fecundity": 9},
        {"fecundity": 12},
    )
    scenario = scenario_of(
        model,
        realism__census="before",
        recovery__start_by_class=(100, 0, 30),
        recovery__target=1e6,
        risk__years=8,
    )
    by_hand = np.array([[0.4, 0.9, 1.2], [0.5, 0, 0], [0, 0.6, 0]])
    assert mean_growth(scenario).matrix == approx(by_hand)
    expected = [(np.linalg.matrix_power(by_hand, year) @ [100, 0, 30]).sum() for year in range(9)]
    assert recovery_forecast(scenario).outcome.median == approx(expected, rel=1e-5)


@pytest.mark.parametrize("case", CASES)
def test_elasticities_match_finite_differences(case):
    table = elasticities(load_case(case))
    for index, elasticity in enumerate(table.deterministic):
        up, down = (dominant(table.cycle.times([index], np.exp(step)).matrix)[0] for step in (1e-5, -1e-5))
        assert elasticity == approx(np.log(up / down) / 2e-5, abs=1e-7)


def test_a_groups_interval_is_its_own_and_not_the_sum_of_its_members(redhorse):
    survival = elasticities(redhorse).of("survival")
    assert survival.interval == approx((1, 1), abs=1e-5)
    assert survival.summed_bounds[0] < 0.9 < 1.1 < survival.summed_bounds[1]


def test_stochastic_elasticities_match_a_closed_form(shiner):
    table, rng = elasticities(shiner), np.random.default_rng(0)
    s1, s2, f = (
        rng.lognormal(np.log(rate.mean / np.hypot(1, rate.cv)), np.sqrt(np.log1p(rate.cv**2)), 400_000)
        for rate in table.cycle.rates
    )
    growth = (s1 * f + np.sqrt((s1 * f) ** 2 + 4 * s1 * s2 * f)) / 2
    adult = s2 / (growth + 2 * s2)
    assert table.of("s2").mean == approx(adult.mean(), rel=0.01)
    assert table.of("s2").interval == approx(np.percentile(adult, [2.5, 97.5]), rel=0.04)


@pytest.mark.parametrize(
    ("matrix", "growth", "words"),
    [
        ([[0, 3], [0.5, 0]], 1.224745, "cycles"),
        (
            [[0, 1, 0], [0.4, 0.4, 0], [0, 0.1, 0.95]],
            0.95,
            "past breeding (Class 3), not to the breeders: they decline at λ = 0.863325",
        ),
        ([[0, 0, 4.2], [0.1, 0.1, 0], [0, 0, 0]], 0.1, "Adults are never reached"),
        ([[0, 1], [0.5, 1]], 1.366025, "Adults never die"),
        ([[0, 0.4], [2, 0.7]], 1.310469, "transposed"),
        ([[0, 0], [0.9, 0.8]], 0.8, "Nothing breeds"),
        ([[0, 1], [0.5, 0.5]], 1, "catastrophes alone"),
    ],
)
def test_the_model_check(matrix, growth, words):
    scenario = scenario_of(matrix_model(matrix))
    assert mean_growth(scenario).growth_rate == approx(growth, abs=1e-6)
    assert words in " ".join(check_model(scenario))


def test_a_sound_model_draws_no_remark(redhorse):
    assert check_model(redhorse) == ()
    assert check_model(scenario_of(TWO_AGES, variation__default_cv=0.1)) == ()


def test_a_beta_that_cannot_exist_is_named():
    with pytest.raises(InputError, match=r"Row 1.*SD under 0\.133"):
        scenario_of(age_model({"survival": {"mean": 0.018, "sd": 0.37}}, {"fecundity": 2}))


@pytest.fixture
def with_model():
    from rpa_app.dashboard.scenario_edits import with_model  # the other tests run without the app

    return with_model


def test_editing_a_rate_keeps_every_setting(redhorse, with_model):
    scenario = redhorse.with_change("s2", -0.1)
    classes = (
        *redhorse.model.classes[:2],
        redhorse.model.classes[2].replace(survival=0.5),
        *redhorse.model.classes[3:],
    )
    edited, notes = with_model(scenario, redhorse.model.replace(classes=classes))
    assert (edited.replace(model=redhorse.model), notes) == (scenario, [])


def test_removing_classes_sets_aside_what_named_them_and_says_so(redhorse, with_model):
    scenario = redhorse.with_change("s16", -0.1).with_change("s2", 0.1)
    edited, notes = with_model(scenario, redhorse.model.replace(classes=redhorse.model.classes[:10]))
    assert [change.rates for change in edited.changes] == ["s2"]
    assert "s16" in notes[-1]


def test_a_placeholder_for_first_year_survival_leaves_no_trace_in_a_calibrated_stage_model():
    def calibrated(first_year):
        model = stages("stable-age")
        model["classes"][0]["survival"] = first_year
        return scenario_of(model, growth__calibration="mean-matrix", growth__rate=1.1, risk__catastrophe=0.15)

    low, high = calibrated(0.001), calibrated(0.5)
    assert mean_growth(low).matrix[2, 1] == approx(0.7 * share_moving_on(0.7, 4, 1.1))
    assert assess(low).current_rates.matrix == approx(assess(high).current_rates.matrix)
    assert extinction_curve(low).mvp == approx(extinction_curve(high).mvp)


@pytest.mark.parametrize(
    ("matrices", "rate"),
    [
        ([[[0, 0, 2], [0.3, 0.5, 0], [0, 0.51, 0.6]]], "s2"),
        ([[[0, 1], [0.5, 0.95]], [[0, 1], [0.5, 0.55]]], "s2"),
    ],
)
def test_no_survival_gains_past_1_even_if_rounded_over_it_or_in_one_year_of_a_set(matrices, rate):
    scenario = scenario_of(matrix_model(*matrices))
    assert assess(scenario).current_rates.matrix == approx(np.mean(matrices, axis=0))
    with pytest.raises(InputError, match="past 1"):
        _ = assess(scenario.with_change(rate, 0.1)).current_rates


@pytest.mark.parametrize("name", ["hudsonia_mean", "teasel"])
def test_births_into_several_classes_are_told_from_shrinking(reference, name):
    entry = next(row for row in reference("matrices.json")["matrices"] if row["name"] == name)
    scenario = scenario_of(matrix_model(entry["A"]))
    assert assess(scenario).inputs.cycle.births == approx(np.array(entry["F"]))
    assert (
        "taken as births"
        in {assumption.key: assumption.sentence for assumption in assess(scenario).assumptions}[
            "model.births"
        ]
    )
