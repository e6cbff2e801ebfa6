import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from driving import opened, words
from scipy.optimize import brentq

import rpa_core
from rpa_app import published
from rpa_app.cli import commands

pytestmark = pytest.mark.slow
KEYS = [f"{paper}.{key}" for paper, entry in published._published().items() for key in entry["rows"]]


@pytest.mark.parametrize("key", KEYS)
def test_each_published_result_agrees_or_has_its_reason(key):
    (row,) = [row for row in published.reproduce() if row.key == key]
    assert len(row.computed) == len(row.published)
    assert row.verdict == ("differs" if row.reason else "agrees"), row


@pytest.mark.parametrize("key", KEYS)
def test_each_row_would_fail_on_a_wrong_result(key):
    (row,) = [row for row in published.reproduce() if row.key == key]
    for factor in (0.5, 2):
        wrong = replace(row, computed=tuple(value * factor for value in row.computed))
        assert wrong.verdict == "outside tolerance"


def test_the_growth_before_calibration_solves_the_euler_lotka_equation():
    (row,) = [row for row in published.reproduce() if row.key == "update.uncalibrated"]
    ages = rpa_core.load_case("black-redhorse").model.classes
    alive = np.cumprod([0.075, *(age.survival.mean for age in ages[1:-1])])
    daughters = np.array([age.eggs.mean * age.maturity / 2 if age.eggs else 0 for age in ages[1:]])
    growth = brentq(lambda rate: alive * daughters @ rate ** -np.arange(1.0, len(ages)) - 1, 1, 5)
    assert row.recomputed == pytest.approx((growth,), abs=0.005)


def test_only_the_comparison_reads_published_values():
    readers = [
        path.name
        for path in Path(rpa_core.__file__).parents[1].glob("rpa_*/**/*.py")
        if "values.toml" in path.read_text(encoding="utf-8")
    ]
    assert readers == ["__init__.py"]


def test_the_command_passes_and_would_fail_on_a_row_out_of_tolerance(rpa, monkeypatch):
    code, out, _ = rpa("reproduce", "--json")
    assert (code, [row["key"] for row in json.loads(out)["rows"]]) == (0, KEYS)
    row = published.reproduce()[0]
    monkeypatch.setattr(
        commands, "reproduce", lambda: [replace(row, computed=(row.published[0] + 0.011, *row.computed[1:]))]
    )
    code, out, _ = rpa("reproduce")
    assert code == 1
    assert "1 should agree but do not" in " ".join(out.split())


def test_the_published_page_shows_differences_with_their_reasons():
    assert "match a threshold of 8" in words(opened("published"))
