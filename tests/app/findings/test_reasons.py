"""A sentence that explains a result is true of that result."""

import pytest
from animals import KINDS, darter

from rpa_app.findings import bearable, project, target
from rpa_core import assess

SMALL = {"simulation__replicates": 200, "risk__years": 25}


def test_the_other_method_is_said_to_differ_only_where_it_does():
    def said(**settings):
        return target.by_the_other_method(assess(darter(**SMALL, **settings)))

    assert "never rebounds, catastrophes are milder and the chance of a catastrophe is 15%" in said()
    assert "milder" not in said(risk__die_off=0.3)
    assert "catastrophe" not in said(risk__catastrophe=0)
    assert "rebound" not in said(realism__rebound=False)
    assert "harsher" in said(method="papers") and "accepted is 1%" in said(method="papers")
    chosen = said(method="papers", risk__die_off=0.3, risk__accepted=0.05)
    assert "harsher" not in chosen and "accepted" not in chosen


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"species__max_growth": 1.05}, "λmax = 1.05 (as given)"),
        ({"species__weight_g": 2500}, "λmax = 1.06 (estimated from a weight of 2,500 g)"),
        ({}, "(estimated from the generation time)"),
        ({"realism__rebound": False}, ""),
    ],
)
def test_a_huge_target_with_a_rebound_names_the_maximum_growth_and_its_source(settings, words):
    said = target.why_so_large(assess(darter(**SMALL, risk__threshold=500_000, **settings)))
    assert said and words in said and ("λmax" in said) == bool(words)


@pytest.mark.parametrize(
    ("kind", "rebounds", "is_the_reason"),
    [
        ("darter", "no", True),
        ("darter", "yes", False),
        ("spawns once", "no", False),
        ("spawns once", "unknown", False),
    ],
)
def test_deaths_before_the_next_count_are_a_reason_only_where_they_are_the_cause(
    kind, rebounds, is_the_reason
):
    scenario = KINDS[kind].by_current_practice(
        recovery__start=8_000,
        growth__rebounds=rebounds,
        harm__project={"amount": 200, "last_year": 1},
        harm__killed="after" if kind == "darter" else "before",
        **SMALL,
    )
    assessment = assess(scenario.with_growth(0.95, observed=True))
    said = " ".join(text.text for text in (*project.effects(assessment), *bearable.told(assessment)))
    assert ("would have died" in said) == is_the_reason
