"""Figures that could seem to contradict their neighbours say why they don't."""

import pytest

from benchmarks.jobs import JOBS
from rpa_app.findings import headlines, model
from rpa_app.findings.blocks import Text
from rpa_app.findings.formats import recovery_cell
from rpa_core import assess

DARTER = JOBS["Darter"].set("simulation.replicates", 500).set("recovery.target", 10_000)


@pytest.mark.parametrize(("trend", "stays"), [(0.96, False), (1.1, True)])
def test_a_time_to_recover_is_marked_where_the_target_is_only_touched(trend, stays):
    assessment = assess(DARTER.with_growth(trend, observed=True))
    outcome = assessment.outlook.outcome
    assert outcome.median_year and (outcome.median[-1] > 10_000) == stays
    for text in (recovery_cell(outcome).text, str(assessment)):
        assert ("doesn't stay" in text) != stays


@pytest.mark.parametrize("are_medians", [True, False])
def test_long_run_growth_above_that_of_the_matrix_is_explained(are_medians):
    assessment = assess(DARTER if are_medians else DARTER.set("variation.default_cv", 0.2))
    assert (assessment.growth.long_run_growth > assessment.growth.growth_rate) == are_medians
    sentences = [block.text for block in model.summary(assessment) if isinstance(block, Text)]
    assert any("are medians" in sentence for sentence in sentences) == are_medians


@pytest.mark.parametrize(("trend", "stays"), [(0.96, False), (1.1, True)])
def test_being_at_the_target_today_is_not_shown_as_lasting_where_it_is_not(trend, stays):
    assessment = assess(DARTER.with_growth(trend, observed=True).set("recovery.start", 12_000))
    tile = headlines._recovery(assessment)
    assert tile.text == "At target" and (tile.detail == "but doesn't stay") != stays
