"""No input that bears on a result is left out of a comparison, or of a report's appendix."""

from dataclasses import replace
from typing import get_args

import pytest

from rpa_app.findings import inputs
from rpa_core import InputError, Scenario, assess
from rpa_core.scenario.methods import CHOICES
from rpa_core.support.settings import Frozen

SIZE = {"length_mm": 20, "end_length_mm": 30}
VARYING = {"mean": 0.5, "sd": 0.1}
GROUPS = [{"name": "Early", "rates": ["s1"]}]
AGES = {
    "kind": "age",
    "groups": GROUPS,
    "classes": [
        {"survival": VARYING, **SIZE},
        {"survival": {"low": 0.2, "high": 0.6}, "fecundity": VARYING, **SIZE},
        {"survival": VARYING, "eggs": {"mean": 9, "sd": 1}, "maturity": 0.5, **SIZE},
    ],
}
STAGES = {
    "kind": "stage",
    "groups": GROUPS,
    "classes": [
        {"name": "Young", "survival": {"low": 0.2, "high": 0.6}, "duration": 2, **SIZE},
        {"name": "Middle", "survival": VARYING, "moving_on": VARYING, **SIZE},
        {"name": "Old", "survival": VARYING, "fecundity": VARYING, "recruit_fecundity": 2, **SIZE},
    ],
}
MATRIX = {
    "kind": "matrix",
    "groups": GROUPS,
    "classes": [{"name": name, **SIZE} for name in ("Young", "Middle", "Old")],
    "matrices": [[[0, 0.3, 2], [0.5, 0, 0.2], [0, 0.5, 0.6]]],
}
CHANGES = [{"rates": "s1", "by": -0.1}]
EVENT = {"amount": 0.5, "first_year": 2, "last_year": 9}
PLAN = {"name": "Plan", "changes": CHANGES, "settings": [{"setting": "risk.years", "value": "30"}]}
SECOND_SET = {"name": "Second", "growth": 1.0, "model": STAGES}
COUNTS = [[2000 + year, 100] for year in range(6)]
EVERYTHING = {
    "name": "Everything",
    "facts": {"lifespan": 6, "maturity": 2, "eggs": 40},
    "uncertainty": SECOND_SET,
    "uncertain": [{"name": "s1", "low": 0.2, "high": 0.6}],
    "growth": {"rate": 1.0, "observed": True},
    "populations": [{"name": "North", "adults": 500}, {"name": "South", "adults": 300}],
    "species": {"weight_g": 5},
    "changes": CHANGES,
    "variation": {"changes": CHANGES},
    "harm": {"budget": CHANGES, "project": EVENT},
    "recovery": {"strategies": [PLAN], "strategy_rates": SECOND_SET},
    "habitat": {"units": [{"name": "Pools", "area_m2": 100}], "available_ha": 4},
    "realism": {"events": [EVENT]},
}
BASES = [
    *(Scenario.checked(EVERYTHING | {"model": model}) for model in (AGES, STAGES, MATRIX)),
    Scenario.checked(
        {
            "name": "Plain",
            "model": AGES,
            "growth": {"rate": 1.0, "observed": True},
            "harm": {"project": EVENT},
        }
    ),
]
# Other values for the fields that take more than a number or a switch
OTHERS = {
    "adults": [(2,)],
    "animals": ["All animals"],
    "assumed": [("growth.rate",)],
    "birth_shares": [((1, 2, 0.5),)],
    "births": [((1, 3),)],
    "chosen": [("variation.correlation", "growth.rebounds")],
    "classes": [("Adults",)],
    "counts": [COUNTS],
    "distribution": ["lognormal"],
    "equivalent_range": [(0.1, 0.2)],
    "fitted_sizes": [(10, 100)],
    "action": ["stock"],
    "matrices": [[[[0, 0.3, 3], [0.5, 0, 0.2], [0, 0.5, 0.6]]]],
    "name": ["Another", "s2"],
    "rates": ["s2", ("s2",)],
    "setting": ["risk.threshold"],
    "value": ["40"],
    "start_by_class": [(5, 5, 5)],
    "stocked": ["Adults"],
    "swept": ["s2"],
}


def declared(kind, seen):
    """Every field that a scenario can hold, however deep, as its class and its name."""
    if isinstance(kind, type) and issubclass(kind, Frozen) and kind not in seen:
        seen.add(kind)
        for name, field in kind.model_fields.items():
            if kind is not Scenario or name not in inputs.RECORDS:
                yield kind, name
                yield from declared(field.annotation, seen)
    for inner in get_args(kind):
        yield from declared(inner, seen)


def edits(part, path=()):
    """Each field that is there, with where it is and other values to try."""
    for name, value in part:
        here = (*path, name)
        if ".".join(map(str, here)) in inputs.RECORDS:
            continue
        about = part.about(name)
        others = [*(about.choices or ())] if about else []
        if isinstance(value, bool):
            others = [not value]
        elif value is None or isinstance(value, int | float):
            others += [(value or 0) + 1, (value or 1) / 2, 0.02, 20]
        yield (
            (type(part), name),
            here,
            [other for other in (*OTHERS.get(name, ()), *others) if other != value],
        )
        items = enumerate(value) if isinstance(value, tuple) else [(None, value)]
        for place, item in items:
            if isinstance(item, Frozen):
                yield from edits(item, here if place is None else (*here, place))


def changed(part, path, value):
    if not path:
        return value
    first, *rest = path
    if isinstance(part, tuple):
        return (*part[:first], changed(part[first], rest, value), *part[first + 1 :])
    if first in ("low", "high") and hasattr(part, "mean"):  # the mean of a range is its middle
        return {"low": part.low, "high": part.high, first: value}
    return part.replace(**{first: changed(getattr(part, first), rest, value)})


def appendix(scenario):
    return [[table.columns, *table.rows] for table in inputs.tables_given(assess(scenario))]


@pytest.mark.slow
def test_every_declared_field_shows_in_a_comparison_and_in_the_appendix():
    reached, tried = set(), set()
    for base in BASES:
        listed = appendix(base)
        for field, path, others in edits(base):
            if path in tried and path[0] != "model":
                continue
            for other in others:
                try:
                    edited = changed(base, path, other)
                    assessments = assess(base), assess(edited)
                except InputError:
                    continue
                reached.add(field)
                is_idle = ".".join(map(str, path)) in assessments[1].unused or path == ("chosen",)
                # Ranges hold the whole scenario, so any edit at all would tell them apart.
                before, after = (replace(assessment.inputs, ranges=None) for assessment in assessments)
                if (before != after or path[0] in ("uncertain", "facts", "counts")) and not is_idle:
                    assert inputs.differences(assessments), path
                    assert appendix(edited) != listed, path
                    tried.add(path)
                break
    holders = {
        (kind, name)
        for kind, name in declared(Scenario, set())
        if list(declared(kind.model_fields[name].annotation, set()))
    }
    missed = {name for _, name in {*declared(Scenario, set())} - reached - holders}
    assert missed == {"kind", "source"}  # the first cannot change alone, and the second is a record


@pytest.mark.parametrize("method", ["papers", "current"])
@pytest.mark.parametrize("key", CHOICES)
def test_choosing_a_default_shows_wherever_it_changes_the_inputs(method, key):
    constant = {
        "kind": "age",
        "classes": [{"survival": 0.5, **SIZE}, *[{"survival": 0.5, "fecundity": 2, **SIZE}] * 2],
    }
    settings = {"recovery": {"start": 0}, "habitat": {"density": 0.1}}
    base = Scenario.checked({"name": "Stocked", "method": method, "model": constant, **settings})
    pair = assess(base), assess(base.set(key, base.get(key)))
    first, second = (
        replace(assessment.inputs, density=replace(assessment.inputs.density, source="user"))
        for assessment in pair
    )
    assert first == second or inputs.differences(pair)


def test_matrices_that_differ_only_in_their_births_are_told_apart():
    pair = [
        assess(Scenario.checked({"name": "Matrix", "model": MATRIX | {"births": births}}))
        for births in ([(1, 2), (1, 3)], [(1, 2), (1, 3), (2, 3)])
    ]
    assert inputs.differences(pair) == [["Old → Middle: Births", "no", "yes"]]


def test_a_setting_that_is_given_but_overridden_is_listed_as_not_used():
    scenario = BASES[-1].with_risk(catastrophe=0, die_off=0.7)
    settings = dict(inputs.tables_given(assess(scenario))[-1].rows)
    assert settings["Catastrophe severity"] == "70% (not used, because the chance of a catastrophe is 0)"
    assert "A catastrophe comes" not in settings


def test_every_field_has_a_label_in_words():
    for base in BASES:
        for entry in inputs.described(assess(base)):
            assert "_" not in entry.label + entry.value, entry
