"""Scenarios with odd models and settings at their extremes, each from a seed."""

import contextlib
import random

from animals import KINDS
from plain import matrix_model

from rpa_core import CASES, InputError, Scenario, load_case


def _numeric_settings():
    case = load_case(CASES[0])
    sections = [
        (name, part) for name, part in case if hasattr(part, "about") and name not in ("model", "simulation")
    ]
    paths = [f"{section}.{name}" for section, part in sections for name, _ in part]
    return {path: case.about(path) for path in ["method", *paths] if case.about(path)}


def _odd_value(rng, about, usual):
    if about.choices:
        return rng.choice(list(about.choices))
    if about.low is None:
        return not usual
    middle = about.low + (min(about.high, about.low * 10 + 300) - about.low) * rng.random()
    value = rng.choice([about.low, about.high, middle, middle, about.low + 1e-300])
    return round(value) if isinstance(usual, int) else value


def odd_scenario(seed):
    rng, settings = random.Random(seed), _numeric_settings()
    scenario = load_case(rng.choice(CASES[1:]))
    if rng.random() < 0.4:
        scenario = rng.choice(list(KINDS[rng.choice(list(KINDS))].scenarios().values()))
    elif rng.random() < 0.6:
        size, values = rng.randint(1, 4), [0, 0, 0, 1e-300, 1e-9, 0.2, 0.5, 0.9, 1, 3, 1e12]
        matrices = [
            [[rng.choice(values) for _ in range(size)] for _ in range(size)]
            for _ in range(rng.choice([1, 1, 2]))
        ]
        scenario = Scenario.checked(
            {"name": "Odd", "model": matrix_model(*matrices, census=rng.choice(["before", "after"]))}
        )
    scenario = scenario.set("simulation.replicates", 100).with_risk(years=12)
    rate, animals = (
        rng.choice(["survival", "all", "fecundity", "s1"]),
        rng.choice(["Adults", "All animals", "Young of the year"]),
    )
    event = rng.choice(
        [
            {"amount": 1e15},
            {"amount": 7},
            {"amount": 1, "unit": "share"},
            {"amount": 0.1, "unit": "share", "every": 3},
        ]
    ) | {"animals": animals}
    extras = {
        "changes": [{"rates": rate, "by": rng.choice([-1, -0.5, 0.1, 1_000])}] * rng.choice([1, 1, 200]),
        "variation.changes": [{"rates": rate, "by": rng.choice([-1, 2, 1_000])}] * rng.choice([1, 200]),
        "harm.project": event,
        "recovery.strategies": [{"name": "Spare", "events": [event | {"action": "spare"}], "added_ha": 2}],
        "harm.budget": [{"rates": rate, "by": -rng.random()}],
        "realism.events": [
            event,
            {"action": "stock", "amount": rng.choice([1e-300, 50, 1e15]), "last_year": 3},
        ],
        "populations": [
            {"name": "A", "adults": 90, "trend": rng.choice([None, 0.01, 0.9])},
            {"name": "B", "adults": 1e15},
        ],
    }
    for path in rng.sample([*settings, *extras, *extras], 6):
        with contextlib.suppress(InputError):
            value = extras[path] if path in extras else _odd_value(rng, settings[path], scenario.get(path))
            scenario = scenario.set(
                path, min(value, 30) if path in ("risk.years", "recovery.within_years") else value
            )
    return scenario.set("growth.log_se", None).with_risk(subpopulations=min(scenario.risk.subpopulations, 2))
