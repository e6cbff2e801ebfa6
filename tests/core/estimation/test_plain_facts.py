import numpy as np
import pytest
from pytest import approx

from rpa_core.estimation.plain_facts import (
    Facts,
    adult_survival,
    contradictions,
    growth_curve,
    model_from_facts,
)
from rpa_core.model.build import life_cycle

DARTER = Facts(lifespan=4, maturity=1, eggs=100, adult_survival=0.4, length_mm=60)


def test_gaps_are_filled_by_the_published_rules():
    assert -np.log(adult_survival(Facts(lifespan=16, maturity=4, eggs=9_000))) == approx(0.3865, abs=1e-4)
    asymptotic, mature, _ = growth_curve(510, 4)
    assert asymptotic == approx(530.2, abs=0.1)
    assert mature == approx(10 * 10 ** (0.8979 * np.log10(53.02) - 0.0782), rel=1e-3)


def test_the_model_keeps_the_facts_and_is_stable():
    model = model_from_facts(Facts(lifespan=16, maturity=4, eggs=9_000, adult_survival=0.75, length_mm=510))
    cycle, survival = life_cycle(model), [row.survival.mean for row in model.classes[:-1]]
    assert (cycle.growth, cycle.adults) == (approx(1), tuple(range(4, 17)))
    assert survival[4:] == [0.75] * 12
    assert survival[:5] == sorted(survival[:5])
    assert model.classes[4].length_mm == approx(growth_curve(510, 4)[1])


@pytest.mark.parametrize(("lifespan", "maturity"), [(1, 1), (4, 4), (70, 20)])
def test_an_annual_a_salmon_and_a_turtle_need_no_lengths(lifespan, maturity):
    facts = Facts(lifespan=lifespan, maturity=maturity, eggs=300)
    assert life_cycle(model_from_facts(facts)).growth == approx(1)
    assert contradictions(facts) == {}


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"maturity": 6}, "maturity"),
        ({"adult_survival": 0.02}, "adult_survival"),
        ({"adult_survival": 0.97}, "adult_survival"),
        ({"eggs": 1}, "eggs"),
    ],
)
def test_a_contradiction_is_laid_at_one_field(changes, field):
    assert contradictions(DARTER) == {}
    assert list(contradictions(DARTER.replace(**changes))) == [field]
