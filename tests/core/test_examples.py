"""The examples in the public functions' docstrings give what they say."""

import doctest
import sys

import pytest

from rpa_core import assessment, functions, load_case
from rpa_core.scenario import files
from rpa_tables import read_table


@pytest.mark.parametrize("module", [assessment, functions, files, sys.modules[read_table.__module__]])
def test_the_examples_in_docstrings_are_right(module, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testmod(module, extraglobs={"load_case": load_case})
    assert tried > 0 == failed


def test_an_assessment_reads_as_a_summary_and_marks_its_what_ifs(redhorse):
    assessed = assessment.assess(redhorse)
    lines = dict(line.strip().split(":", 1) for line in str(assessed).splitlines()[1:])
    exact, advised = f"{assessed.target:,.0f}", f"{assessed.curve.rounded_mvp:,.0f}"
    assert lines["Recovery target"].strip() == f"{exact} adults (advised as {advised})"
    assert lines["Extinction risk"].endswith("(what-if)")
    assert repr(assessed) == "<Assessment of Black Redhorse>"
