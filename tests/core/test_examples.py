"""The examples in the public functions' docstrings give what they say."""

import doctest

import pytest

from rpa_core import assessment, functions, load_case


@pytest.mark.parametrize("module", [assessment, functions])
def test_the_examples_in_docstrings_are_right(module):
    failed, tried = doctest.testmod(module, extraglobs={"load_case": load_case})
    assert tried > 0 == failed


def test_an_assessment_reads_as_a_summary_and_marks_its_what_ifs(redhorse):
    assessed = assessment.assess(redhorse)
    lines = dict(line.strip().split(":", 1) for line in str(assessed).splitlines()[1:])
    assert lines["Recovery target"].strip() == f"{assessed.target:,.0f} adults"
    assert lines["Extinction risk"].endswith("(what-if)")
    assert repr(assessed) == "<Assessment of Black Redhorse>"
