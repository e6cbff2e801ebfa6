import json
from dataclasses import replace
from pathlib import Path

import pytest
from driving import opened, words

import rpa_core
from rpa_app import published
from rpa_app.cli import commands

KEYS = [f"{paper}.{key}" for paper, entry in published._published().items() for key in entry["rows"]]


@pytest.mark.parametrize("key", KEYS)
def test_each_published_result_agrees_or_has_its_reason(key):
    (row,) = [row for row in published.reproduce() if row.key == key]
    assert len(row.computed) == len(row.published)
    assert row.verdict == ("differs" if row.reason else "agrees"), row


def test_the_rows_that_differ_do_so_as_an_independent_calculation_found():
    computed = {row.key: row.computed for row in published.reproduce()}
    assert computed["update.mvp_2"] == pytest.approx((28, 62, 227), rel=0.06)
    assert computed["shiner.mvp_2"] == pytest.approx((121_000, 2_400_000), rel=0.1)
    assert computed["shiner.median_3335"] == pytest.approx((19.4e6,), rel=0.02)
    assert computed["harm.bounds"] == pytest.approx((0.21, 0.14, 0.20, 2.31, 0.24, 0.66), rel=0.03)
    assert computed["harm.momentum"] == pytest.approx((1.10, 1.02, 0.95, 0.87), abs=0.01)
    assert computed["harm.habitat_means"] == pytest.approx((0.14, 0.66), abs=0.01)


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
