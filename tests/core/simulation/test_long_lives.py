"""The quicker census for long lives gives the runs of plain matrix products."""

from dataclasses import replace

import numpy as np
import pytest
from animals import KINDS, Animal
from plain import kill, projection_of
from pytest import approx

from rpa_core.simulation import stepping
from rpa_core.simulation.long_lives import LongLived, quickest_census
from rpa_core.simulation.one_year import stretches

STURGEON = Animal(0.001, 0.8, 0.9, 12, 40, 1).growing_at(1.03)
RUNS, YEARS = 100, 70


def projected(animal, form="ages from 0", **settings):
    usual = {"recovery__start": 2_000, "recovery__target": 1e4, "risk__years": YEARS, "trend": 1.0}
    scenario = animal.by_current_practice(simulation__replicates=RUNS, **(usual | settings))
    return projection_of(scenario.set("model", animal.forms()[form]))


def is_quick(projection):
    return isinstance(stepping._demography(projection, 0, RUNS), LongLived)


@pytest.mark.parametrize("form", ["ages from 0", "ages from 1", "stages"])
@pytest.mark.parametrize("survival", [0.9, 0.5])
def test_each_year_is_the_product_with_its_matrix(form, survival):
    projection = projected(replace(STURGEON, adult=survival).growing_at(1.03), form)
    cycle, rng = projection.cycle, np.random.default_rng(1)
    drawn = list(stepping.drawn_years(cycle, 1, 0, 6, YEARS))
    animals = rng.random((cycle.size, 6)) * 100
    census = quickest_census(cycle, animals.astype(np.float32), stretches(np.hstack(drawn)))
    assert isinstance(census, LongLived)
    for year, terms in enumerate(drawn):
        struck = np.flatnonzero(rng.random(6) < 0.2)
        waiting, expected = census.of_runs(struck), animals[:, struck] / 2
        census.advance(terms)
        census.set_runs(struck, waiting / 2)
        matrices = [cycle.matrix_of(own[: len(cycle.terms.row)]) for own in terms.T]
        animals = np.einsum("rij,jr->ir", matrices, animals)
        animals[:, struck] = expected
        if year % 11 == 0:
            animals /= census.rescale()
        assert census.of_runs(np.arange(6)) == approx(animals, rel=1e-4, abs=0)
        assert census.adults() == approx(animals[cycle.is_adult].sum(axis=0), rel=1e-4)


@pytest.mark.parametrize("form", STURGEON.forms())
@pytest.mark.parametrize("rule", ["after", "instead"])
@pytest.mark.parametrize("rebounds", ["no", "yes"])
def test_its_runs_are_those_of_the_ordinary_census(monkeypatch, form, rule, rebounds):
    settings = {"growth__rebounds": rebounds, "risk__catastrophe": 0.5, "risk__catastrophe_rule": rule}
    projection = projected(STURGEON, form, **settings)
    assert is_quick(projection)
    quick = stepping.stepwise(projection, 0, RUNS)
    monkeypatch.setattr(stepping, "quickest_census", stepping.Census)
    assert np.abs(quick - stepping.stepwise(projection, 0, RUNS)).max() < 1e-4


def test_when_the_last_cohorts_die_of_old_age_there_are_exactly_no_adults():
    projection = projected(STURGEON, risk__catastrophe=0)
    oldest = (0.0,) * (projection.cycle.size - 3) + (0.3, 0.5, 0.2)
    projection = replace(projection, structure=oldest)
    assert is_quick(projection)
    paths = stepping.stepwise(projection, 0, RUNS)
    assert np.isfinite(paths[:3]).all() and np.isneginf(paths[3:12]).all() and np.isfinite(paths[13]).all()


def test_it_is_not_used_for_short_lives_or_where_anything_changes_the_adults():
    assert not is_quick(projected(KINDS["mussel"]))
    for settings in ({"realism__events": [kill(5)]}, {"realism__allee": 50}):
        assert not is_quick(projected(STURGEON, **settings))
    assert not is_quick(projected(STURGEON, growth__rebounds="yes", trend=0.97))
