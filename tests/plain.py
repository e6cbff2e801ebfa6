"""Small scenarios, and slow, obviously right versions of what the core does quickly."""

import math

import numpy as np

from rpa_core import Scenario, assess
from rpa_core.analyses.today import today


def with_settings(scenario, **settings):
    """Settings are given as `risk__years=10`, and `trend` is an observed one."""
    for path, value in settings.items():
        if path == "trend":
            scenario = scenario.with_growth(value, observed=True)
        else:
            scenario = scenario.set(path.replace("__", "."), value)
    return scenario


def scenario_of(model, **settings):
    """Unless the settings say otherwise: no calibration, no catastrophes."""
    scenario = Scenario.checked(
        {"name": "Test", "model": model, "growth": {"calibration": "none"}, "risk": {"catastrophe": 0}}
    )
    return with_settings(scenario, **settings)


def projection_of(scenario):
    """Today's one population, as the quick engine takes it."""
    (projection,) = today(assess(scenario).inputs)
    return projection


def kill(amount, **more):
    """Up to 1, a share of the adults; else a number of them."""
    return {"amount": amount, "unit": "share" if amount <= 1 else "animals", **more}


def matrix_model(*matrices, **more):
    classes = [{"name": f"Class {index + 1}"} for index in range(len(matrices[0]))]
    return {"kind": "matrix", "classes": classes, "matrices": np.array(matrices, float).tolist(), **more}


def age_model(*classes, **more):
    return {"kind": "age", "classes": list(classes), **more}


# First-year survival .3, adult survival .6, two daughters from age 1: [[.6, 1.2], [.3, .6]], λ = 1.2
TWO_AGES = age_model({"survival": 0.3, "length_mm": 10}, {"survival": 0.6, "fecundity": 2, "length_mm": 100})


def dominant(matrix):
    """λ and both eigenvectors, straight from LAPACK. For primitive matrices."""
    values, right = np.linalg.eig(matrix)
    transposed, left = np.linalg.eig(np.transpose(matrix))
    stable, value = right[:, values.real.argmax()].real, left[:, transposed.real.argmax()].real
    return values.real.max(), stable / stable.sum(), value / value[0]


def fresh_leslie(cycle, runs, rng):
    """A year's matrices for an age model with lognormal rates and no plus group, written out in full."""
    size = len(cycle.classes)
    drawn = {}
    for rate in cycle.rates:
        variance = math.log(1 + rate.cv**2)
        drawn[rate.key] = rng.lognormal(math.log(rate.mean) - variance / 2, math.sqrt(variance), runs)
    matrices = np.zeros((runs, size, size))
    for age in range(1, size):
        survival = np.minimum(drawn[f"s{age}"], 1)
        matrices[:, age, age - 1] = survival
        matrices[:, 0, age - 1] = survival * drawn.get(f"f{age}", drawn.get("f", 0))
    return matrices


def plain_adults(cycle, adults, years, runs, yearly_catastrophe=0.0, seed=0):
    """Adults by year and run: fresh draws, whole matrices, double precision, a coin for each catastrophe."""
    rng, stable = np.random.default_rng(seed), dominant(cycle.matrix)[1]
    counted = list(cycle.adults)
    animals = np.tile(adults * stable / stable[counted].sum(), (runs, 1))
    history = [animals[:, counted].sum(axis=1)]
    for _ in range(years):
        animals = (fresh_leslie(cycle, runs, rng) @ animals[:, :, None])[:, :, 0]
        animals[rng.random(runs) < yearly_catastrophe] *= 0.5
        history.append(animals[:, counted].sum(axis=1))
    return np.array(history)


def sampling_error(share, *runs):
    """Four standard errors of a simulated share, or of the difference between two."""
    return 4 * math.sqrt(share * (1 - share) * sum(1 / count for count in runs))
