import math

import numpy as np
import pytest
from plain import (
    TWO_AGES,
    dominant,
    kill,
    matrix_model,
    sampling_error,
    scenario_of,
)
from pytest import approx
from scipy import stats

from rpa_core import CASES, allowable_harm, assess, load_case, recovery_forecast
from rpa_core.analyses.project import LEVELS
from rpa_core.inputs.allometry import growth_estimates


def test_harm_in_closed_form():
    first_year, survival = allowable_harm(scenario_of(TWO_AGES), ["s1", "survival"])
    # λ = 2 s1 + s2, so the elasticity of s1 is 1/2, and λ is 1 at s1 = 0.2.
    assert (first_year.analytic, first_year.direct) == approx((1 / 3, 1 / 3))
    assert survival.advice == approx(1 - 1 / 1.2, rel=1e-6)
    assert survival.momentum == approx(1)


@pytest.mark.parametrize("case", CASES)
def test_direct_harm_leaves_a_growth_rate_of_1_or_even_a_total_loss_does_not(case):
    scenario = load_case(case)
    for harm in allowable_harm(scenario):
        growth = dominant(assess(scenario.with_change(harm.name, -min(harm.direct, 1))).nominal_rates.matrix)[
            0
        ]
        assert growth == approx(1) if harm.direct <= 1 else growth > 1
        assert harm.advice == min(harm.analytic, harm.direct, harm.stochastic_mean, harm.stochastic_bound)


def test_momentum_is_where_a_projection_ends_up(redhorse):
    (harm,) = allowable_harm(redhorse, ["Juvenile survival (ages 1–4)"])
    start = dominant(assess(redhorse).nominal_rates.matrix)[1]
    end = (
        np.linalg.matrix_power(
            assess(redhorse.with_change(harm.name, -harm.direct)).nominal_rates.matrix, 500
        )
        @ start
    )
    assert (harm.momentum, harm.adult_momentum) == approx((end.sum(), end[4:].sum() / start[4:].sum()))


@pytest.mark.parametrize("growth", [0.9, 1.0])
def test_a_population_that_is_not_growing_has_no_harm_to_spare(redhorse, growth):
    scenario = redhorse.set("growth.rate", growth)
    assert {harm.advice for harm in allowable_harm(scenario)} == {0}
    assert assess(scenario.with_change("s2", -0.1, "harm.budget")).harm_budget.used == math.inf


def test_the_harm_budget():
    spent = assess(
        scenario_of(TWO_AGES, harm__budget=[{"rates": "s1", "by": -0.1}, {"rates": "f1", "by": -0.1}])
    ).harm_budget
    assert spent.used == approx((0.5 * 0.1 + 0.5 * 0.1) * 6)
    assert spent.growth_after == approx(0.27 * 1.8 + 0.6)


def test_size_limits_run_from_all_survival_to_the_largest_fish():
    limits = assess(scenario_of(TWO_AGES)).size_limits
    assert {length: harm.direct for length, harm in limits.items()} == approx({10: 1 / 6, 100: 1 / 3})


@pytest.mark.parametrize(
    ("case", "generation", "designation"),
    [("black-redhorse", 8.2, 0.97), ("black-redhorse-2007", 4.5, 0.93), ("redside-dace", 3, 0.87)],
)
def test_designation_rates_are_the_papers(case, generation, designation):
    assert growth_estimates(load_case(case).species, generation).designation == approx(designation, abs=0.005)


def test_balanced_growth_is_the_2007_papers():
    species = load_case("black-redhorse-2007").species
    assert [
        growth_estimates(species.replace(max_growth=most), 4.5).balanced for most in (1.34, 1.38, 1.57)
    ] == approx([1.08, 1.09, 1.14], abs=0.005)


def test_a_project_is_the_same_as_its_removals(redhorse):
    scenario = redhorse.set("harm.project", kill(40, last_year=5)).set("harm.killed", "after")
    impact, usual = assess(scenario).project.gravest, recovery_forecast(redhorse)
    (judged,) = impact.judgements
    removed = recovery_forecast(redhorse.set("realism.events", [scenario.harm.project]))
    assert judged.added_risk == approx(removed.extinction_risk - usual.extinction_risk)
    assert impact.delay == removed.years - usual.years > 0
    # Five strikes in ten years
    assert judged.effect.take.shares == approx({"Adults": 1 - (1 - 40 / removed.start) ** (5 / 10)})
    assert (impact.with_project.final <= impact.without.final + 1e-4).all()  # paired: no run is better off


def test_a_projects_delay_in_closed_form():
    # Halving the adults once takes a quarter of next year's, and 1.2^n reaches 10 at n = 12.6, or 14.2.
    project = {"amount": 0.5, "unit": "share", "last_year": 1}
    impact = assess(
        scenario_of(
            TWO_AGES,
            recovery__start=1_000,
            recovery__target=10_000,
            harm__project=project,
            harm__killed="after",
        )
    ).project.gravest
    assert (impact.without.years_to_recovery, impact.delay) == (13, 2)
    assert impact.judgements[0].effect.judged_year == 10


def test_the_probability_of_decline_in_closed_form():
    scenario = scenario_of(
        matrix_model([[1.3]]),
        recovery__start=1e6,
        recovery__target=1e9,
        risk__catastrophe=0.2,
        risk__years=30,
        harm__killed="before",
    )
    for event, year, chances in assess(scenario).decline_by_harm:
        blows = sum(event.happens(earlier) for earlier in range(1, year + 1))
        for level, chance in zip(LEVELS, chances, strict=True):
            spare = (year * math.log(1.3) + blows * math.log1p(-level)) / math.log(2)
            exact = stats.binom(year, 0.2).sf(math.floor(spare))
            assert chance == approx(exact, abs=sampling_error(exact, 5_000) + 1 / 5_000)
