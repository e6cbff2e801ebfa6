"""Each paper's analyses, run on its bundled case.

The figures written here are what a paper states as the inputs to a step, such as the target for which it
works out an area. No result is looked up.
"""

import math
from collections.abc import Callable, Sequence

from rpa_core.analyses.curve_fits import cost_benefit_mvp
from rpa_core.analyses.elasticity import elasticities
from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.growth import mean_growth
from rpa_core.analyses.habitat import area_trial, habitat_need, in_its_habitat
from rpa_core.analyses.harm import allowable_harm, allowance, assess_harm
from rpa_core.analyses.outlook import outlook
from rpa_core.assessment import assess
from rpa_core.inputs.allometry import allometric_mvp, max_growth
from rpa_core.inputs.resolve import resolve
from rpa_core.papers.habitat_loss import equivalents, habitat_loss
from rpa_core.papers.logistic import logistic_recovery
from rpa_core.scenario.files import load_case
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation.outcome import as_the_papers_count

Values = dict[str, Sequence[float]]
RUNS = 200_000


def _case(name: str) -> Scenario:
    return load_case(name).set("simulation.replicates", RUNS)


def _mvp(scenario: Scenario, **risk: float) -> float:
    return extinction_curve(resolve(scenario.with_risk(**risk))).mvp or math.inf


def _years(years: int | None) -> float:
    return math.inf if years is None else years


def redhorse_update() -> Values:
    case = _case("black-redhorse")
    stable, growing = (elasticities(resolve(case.set("growth.rate", rate))).by_group() for rate in (1.0, 1.6))
    # Equations 13 to 18
    curves = (3067, 2.506), (962, 1.985), (110177, 2.376), (140762, 2.157), (607, 1.572), (13669, 1.599)
    settings = (0.10, 100), (0.15, 100), (0.15, 180)
    inputs = resolve(case)
    need, cycle = habitat_need(inputs, 1720), inputs.cycle
    stages = cycle.life_stages().values()
    return {
        "stable": [group.deterministic for group in stable],
        "growing": [group.deterministic for group in growing],
        "bounds": stable[2].summed_bounds,
        "generation": [mean_growth(inputs).generation_time or math.inf],
        "printed_curves": [float(cost_benefit_mvp(math.log(a), b, case.risk.floor)) for a, b in curves],
        "mvp_50": [_mvp(case, catastrophe=chance, years=years) for chance, years in settings],
        "mvp_2": [_mvp(case, catastrophe=chance, years=years, threshold=2) for chance, years in settings],
        "by_stage": [need.animals[classes].sum() for classes in stages][:2],
        "mapv": [*(need.hectares[classes].sum() for classes in stages), need.mapv_ha],
        "uncalibrated": [cycle.times([0], 0.075 / cycle.rates[0].mean).growth],
    }


def shiner() -> Values:
    case = _case("carmine-shiner")
    harms = allowable_harm(resolve(case), ["s1", "s2", "f", "all"])
    aiming = resolve(case.set("recovery.target", 8_884_000).with_risk(threshold=8))
    roomy = area_trial(aiming, 3335, RUNS)
    return {
        "harm": [harm.analytic for harm in harms],
        "harm_bound": [harm.stochastic_bound for harm in harms],
        "mvp_8": [_mvp(case, catastrophe=chance, threshold=8) for chance in (0.05, 0.10)],
        "mvp_2": [_mvp(case, catastrophe=chance) for chance in (0.05, 0.10)],
        "mapv": [habitat_need(aiming, rule=rule).mapv_ha for rule in ("geometric-mean", "start")],
        "recovery": [_years(as_the_papers_count(outlook(aiming).outcome).years_to_recovery)],
        "median_402": [in_its_habitat(aiming)[0].settled_median],
        "above_target": [as_the_papers_count(roomy.from_today[0]).share_above_target],
        "median_3335": [roomy.from_today[0].settled_median],
        "extinction": [roomy.stable_from_target.extinction_risk],
    }


def _weight_at(age: float) -> float:
    """Grams, from the growth curve and the length-weight equation of Table 1 in 2007/051."""
    return float(8.543e-6 * (490.9 * (1 - math.exp(-0.26 * (age + 0.75)))) ** 3.0256)


def _logistic_years(case: Scenario, interval: float) -> tuple[list[float], list[float]]:
    """Strategies 1 to 4, low then high. 2008/006 takes its elasticities from 2007/051's limits of harm."""
    limits = {
        "First-year survival": (0.38, 0.19),
        "Juvenile survival": (0.25, 0.14),
        "Young adult survival": (0.39, 0.17),
        "Old adult survival": (370.37, 2.37),
        "fecundity": (0.74, 0.13),
    }

    def bounds(name: str) -> tuple[float, float]:
        return allowance(1.08) / limits[name][0], allowance(1.08) / limits[name][1]

    scenario = case.set("recovery.target", 8049).set("logistic.spawning_interval", interval)
    options = logistic_recovery(resolve(scenario), bounds)[1:5]
    return [option.low.years for option in options], [option.high.years for option in options]


def redhorse_harm_and_targets() -> Values:
    case = _case("black-redhorse-2007")
    harms = allowable_harm(resolve(case), ["s1", "s2", "s3", "s4", "f3", "f4"])
    # The paper perturbs its printed matrix, whose λ is a little under the 1.08 that it is rounded to.
    significant = allowable_harm(resolve(case.set("growth.calibration", "none")), ["s1", "s2", "s3", "f3"])
    printed = zip(case.habitat.units, (0.6, 0.34, 0.04, 0.01, 0.02), strict=True)  # Table 5's equivalents
    units = tuple(unit.replace(equivalent=h) for unit, h in printed)
    losses = habitat_loss(resolve(case.set("habitat.units", units)))
    mvp = allometric_mvp(case.species.replace(weight_g=_weight_at(9)))
    low, high = _logistic_years(case, 1)
    low_biennial, high_biennial = _logistic_years(case, 2)
    return {
        "max_growth": [max_growth(case.species.replace(weight_g=_weight_at(age))) for age in (2, 4, 5)],
        "analytic": [harm.analytic for harm in harms],
        "direct": [harm.direct for harm in significant],
        "means": [harm.stochastic_mean for harm in harms],
        "bounds": [harm.stochastic_bound for harm in harms],
        "equivalents": equivalents(resolve(case)).tolist(),
        "habitat_elasticities": [loss.elasticity for loss in losses[:5]],
        "habitat_harm": [losses[index].allowable[0] for index in (0, 5, 4)],
        "habitat_means": [loss.allowable[1] for loss in losses[:2]],
        "momentum": [harm.momentum or math.inf for harm in significant],
        "allometric": [mvp, *(mvp * (unit.area_each_m2 or 0) for unit in case.habitat.units[2:4])],
        "logistic_high": high,
        "logistic_low": low,
        "biennial_high": high_biennial,
        "biennial_low": [*low_biennial[:2], low_biennial[3]],
        "biennial_low_3": low_biennial[2:3],
    }


def dace() -> Values:
    case = _case("redside-dace").set("recovery.target", 4711).with_risk(years=200)
    drawn = elasticities(resolve(case))
    named = ["s1"], ["s2"], ["s3"], ["f3"], ["s1", "s2"], ["survival"]
    s1, s2, s3, f, immature, survival = (assess_harm(drawn.cycle, drawn.of(*names)) for names in named)
    on_its_matrices = assess(case.set("recovery.use_strategy_rates", True)).options
    outcomes = [as_the_papers_count(option.outcomes[0]) for option in on_its_matrices]
    return {
        "means": [harm.stochastic_mean for harm in (s1, s2, s3, f)],
        "bounds": [harm.stochastic_bound for harm in (s1, s2, s3, immature, survival)],
        "mvp": [
            allometric_mvp(case.species.replace(weight_g=grams)) for grams in (0.6, 1, 1.4, 1.9, 3.4, 4.9)
        ],
        "status_quo": [outcomes[0].recovered[150]],
        "strategies": [_years(outcomes[number].years_to_recovery) for number in (1, 2, 5)],
    }


def darter() -> Values:
    case = load_case("eastern-sand-darter").set("simulation.replicates", RUNS // 2)
    curves = {
        growth: extinction_curve(resolve(case.set("species.max_growth", growth)))
        for growth in (1.56, 2.13, 2.69)
    }
    return {
        f"mvp_{round(growth * 100)}": [curve.mvp_at(0.05), curve.mvp_at(0.01)]
        for growth, curve in curves.items()
    }


PAPERS: dict[str, Callable[[], Values]] = {
    "update": redhorse_update,
    "shiner": shiner,
    "harm": redhorse_harm_and_targets,
    "dace": dace,
    "darter": darter,
}
