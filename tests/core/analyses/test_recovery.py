import math

import numpy as np
import pytest
from plain import TWO_AGES, matrix_model, scenario_of
from pytest import approx
from scipy.integrate import solve_ivp

from rpa_core import InputError, assess, extinction_curve, load_case, recovery_forecast
from rpa_core.analyses.target_sweeps import SPREADS

TENFOLD = {"recovery__start": 1_000, "recovery__target": 10_000, "simulation__replicates": 100}


def years_to_tenfold(growth):
    return math.ceil(math.log(10) / math.log(growth))


def test_the_overview_case_starts_at_a_tenth_of_its_mvp(redhorse):
    forecast = recovery_forecast(redhorse)
    assert (forecast.start, forecast.target) == approx(
        (extinction_curve(redhorse).mvp / 10, extinction_curve(redhorse).mvp)
    )


def test_strategies_in_closed_form():
    plans = [
        {"name": "Up", "changes": [{"rates": "survival", "by": 0.25}]},
        {"name": "Down", "changes": [{"rates": "survival", "by": -0.25}]},
    ]
    options = assess(scenario_of(TWO_AGES, recovery__strategies=plans, **TENFOLD)).options
    assert [option.outcomes[0].years_to_recovery for option in options] == [
        years_to_tenfold(1.2),
        years_to_tenfold(1.5),
        None,
    ]


def test_strategies_share_their_random_numbers(shiner):
    outcomes = [option.outcomes[0] for option in assess(shiner).options]
    assert all(
        (better.sample_paths >= outcomes[0].sample_paths * (1 - 1e-5)).all() for better in outcomes[1:]
    )


def test_the_delay_from_harm_in_closed_form():
    delays = dict(assess(scenario_of(TWO_AGES, **TENFOLD)).delay_by_harm)["All survival"]
    assert len(delays) > 9
    assert all(years == years_to_tenfold(1.2 * (1 - cut)) for cut, years in delays[:-1])


def test_a_forward_run_at_each_effort_meets_the_deadline_and_a_little_less_does_not(redhorse):
    scenario = redhorse.set("recovery.target", 1_700).set("simulation.replicates", 5_000).with_risk(years=20)
    effort = assess(scenario).effort

    def on_time(name, gain):
        plan = [{"name": "Plan", "changes": [{"rates": name, "by": gain}]}]
        return (
            assess(scenario.set("recovery.strategies", plan)).options[1].outcomes[0].years_to_recovery
            is not None
        )

    possible = [group for group in effort.gains if group.gain]
    assert [group.gain for group in possible] == sorted(group.gain for group in possible)
    assert all(
        on_time(group.name, group.gain) and not on_time(group.name, group.gain - 0.01) for group in possible
    )
    (impossible,) = effort.gains[len(possible) :]
    assert impossible.name.startswith("Late adult survival")
    assert not on_time(impossible.name, impossible.most)

    def stocked(amount):
        return recovery_forecast(
            scenario.set("realism.events", [{"action": "stock", "animals": "Age 1", "amount": amount}])
        )

    assert stocked(effort.stocking).years is not None
    assert stocked(effort.stocking * 0.9).years is None


def test_the_gain_that_stops_a_decline(redhorse):
    scenario = redhorse.set("growth.rate", 0.95).set("simulation.replicates", 200)
    gains = {group.name: group.to_stabilise for group in assess(scenario).effort.gains}
    assert gains["All survival"] == approx(1 / 0.95 - 1)
    assert assess(scenario.with_change("s1", gains["First-year survival"])).nominal_rates.growth == approx(1)


def test_the_logistic_projection_solves_its_differential_equation():
    path = assess(load_case("black-redhorse-2007")).logistic[3].high
    solved = solve_ivp(
        lambda _, n: math.log(path.growth_rate) * n * (1 - n / 25_000),
        (0, path.years),
        [path.start],
        rtol=1e-9,
    )
    assert solved.y[0, -1] == approx(path.target, rel=1e-6)
    assert path.adults(solved.t) == approx(solved.y[0], rel=1e-6)


def test_a_logistic_target_above_capacity_names_both():
    with pytest.raises(InputError, match=r"target, 30,000 adults, must be under the carrying capacity"):
        _ = assess(load_case("black-redhorse-2007").set("recovery.target", 30_000)).logistic


@pytest.mark.parametrize(
    ("growth", "generation", "start", "category", "windows"),
    [
        (1.0, 2, 1e3, None, [10, 10, 10, 10, 20, 100]),
        (0.97, 2, 1e9, None, [10, 10, 10, 10, 20, 100]),  # a fall of 26% in 10 years
        (0.97, 2, 1e3, "Threatened", [10, 10, 10, 10, 20, 100]),  # at 50 adults after 99 years
        (0.97, 5, 1e9, "Threatened", [15, 15, 15, 15, 25, 100]),  # 37% in 15 years
        (0.97, 8, 1e9, "Endangered", [24, 24, 24, 24, 40, 100]),  # 52% in 24 years
        (0.97, 40, 1e9, "Critically Endangered (IUCN only)", [100] * 6),
    ],
)
def test_status_criteria_and_their_windows(growth, generation, start, category, windows):
    scenario = scenario_of(
        matrix_model([[growth]]), risk__generation_time=generation, risk__years=5, recovery__start=start
    )
    status = assess(scenario).status[0]
    assert (status.category, [test.years for test in status.tests]) == (category, windows)
    assert status.tests[0].projected == approx(1 - growth ** windows[0], abs=1e-5)


def test_the_tornado_is_ranked_and_matches_single_changes(redhorse):
    drivers = assess(redhorse).drivers
    by_name, centre = (
        {driver.name: dict(driver.alternatives) for driver in drivers},
        extinction_curve(redhorse).mvp,
    )
    assert len(drivers) == 6
    assert by_name["Extinction threshold"] == approx({"25 adults": centre / 2, "100 adults": centre * 2})
    assert by_name["Calibration"] == approx({"long-run": 3_500, "mean-matrix": 4_300}, rel=0.16)
    assert (np.diff([np.ptp(np.log([centre, *mvps.values()])) for mvps in by_name.values()]) <= 0).all()


def test_the_mvp_falls_with_the_variability_of_first_year_survival(shiner):
    mvps = dict(zip(SPREADS, (target.mvp for target in assess(shiner).by_variability), strict=True))
    steadier = shiner.model.classes[0].replace(
        survival={"mean": 0.0034, "sd": 0.00085, "distribution": "lognormal"}
    )
    assert mvps[0.5] == approx(
        extinction_curve(shiner.set("model.classes", (steadier, *shiner.model.classes[1:]))).mvp
    )
    assert list(mvps.values()) == sorted(mvps.values())
