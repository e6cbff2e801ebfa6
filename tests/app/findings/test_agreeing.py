"""Figures that could seem to contradict their neighbours say why they don't."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.jobs import JOBS
from rpa_app.findings import headlines, model, recovery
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


def test_a_chance_of_recovery_under_half_also_says_that_it_does_not_last():
    assessment = assess(DARTER.with_growth(0.93, observed=True).set("recovery.target", 30_000))
    outcome = assessment.outlook.outcome
    assert outcome.median_year is None and outcome.recovered[-1] > 0.2 and outcome.risk > 0.5
    assert any("not staying there" in text.text for text in recovery.told(assessment))
    # There is no year to mark.
    assert "stay" not in recovery_cell(outcome).text + headlines._recovery(assessment).detail


@pytest.mark.parametrize(
    ("reached", "still_there", "only_touches"),
    [(0.49, 0.03, True), (0.51, 0.03, True), (0.52, 0.49, False), (0.9, 0.6, False), (0.01, 0, False)],
)
def test_falling_back_from_the_target_is_told_from_arriving_late(reached, still_there, only_touches):
    outcome = replace(
        assess(DARTER).outlook.outcome,
        recovered=np.linspace(0, reached, 101),
        above_target=np.linspace(0, still_there, 101),
    )
    assert outcome.only_touches == only_touches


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
