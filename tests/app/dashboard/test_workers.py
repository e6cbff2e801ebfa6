"""Worker processes change how soon a result comes, and nothing else."""

import os
import time
from functools import partial

import numpy as np
import psutil
import pytest

from benchmarks.jobs import JOBS
from rpa_app.dashboard import server, turns, workers
from rpa_core import assess
from rpa_core.simulation import runs
from rpa_core.support import caches, parallel


@pytest.fixture(scope="module")
def crew():
    crew = workers.Workers(1)
    with crew.helping():
        assert parallel.started(os.getpid)() == os.getpid()  # the first page doesn't wait for them
    for _ in range(6_000):
        if crew.are_ready:
            return crew
        time.sleep(0.01)
    pytest.fail("No worker started.")


@pytest.fixture
def redraw(crew, monkeypatch):
    monkeypatch.setattr(turns, "FIRST_TURN", 600)
    with turns.SERVER.turn(), crew.helping():
        yield


@pytest.mark.parametrize("demographic", [False, True])
def test_workers_give_the_very_same_runs(redraw, monkeypatch, demographic):
    scenario = JOBS["Darter"].set("simulation.replicates", 10_000).with_risk(years=70)
    scenario = scenario.set("realism.demographic", demographic).set("recovery.target", 1e4)
    with parallel.using(lambda job: job):
        projections = [outcome.projections[0] for outcome in assess(scenario).outlook.outcomes]
        here = [np.hstack(list(runs.log_adults(projection))) for projection in projections]
    caches.paths.clear()
    monkeypatch.setattr("rpa_core.simulation.stepping.drawn_years", lambda *_: pytest.fail("stepped here"))
    for projection, expected in zip(projections, here, strict=True):
        assert np.array_equal(np.hstack(list(runs.log_adults(projection))), expected)


@pytest.mark.parametrize("method", ["papers", "current"])
def test_the_runs_that_are_begun_ahead_are_just_those_that_the_headline_needs(method):
    assessment, jobs = assess(JOBS["Redhorse"].with_method(method).set("simulation.replicates", 5_000)), []
    caches.clear()
    with parallel.using(lambda job: jobs.append(job) or job):
        assessment.begin()
        begun = len(jobs)
        _ = assessment.curve, assessment.outlook, assessment.risk_by_size
    assert len(jobs) == begun == 2


def test_runs_are_not_begun_again_once_their_results_are_kept():
    scenario, jobs = JOBS["Darter"].set("simulation.replicates", 5_000).with_change("Fecundity", -0.1), []
    _ = assess(scenario).outlook
    caches.paths.clear()  # as other visitors' runs would push them out
    with parallel.using(lambda job: jobs.append(job) or job):
        assess(scenario).begin()
        assert not jobs
        assess(scenario.with_change("Fecundity", -0.17)).begin()
    assert len(jobs) == 2  # with a rebound and without; the target's stay as they were


def test_an_error_in_a_worker_is_raised_here(redraw):
    with pytest.raises(ValueError, match="many"):
        parallel.started(partial(int, "many"))()


def test_slow_work_stays_here(redraw):
    turns.SERVER.end_first_turn()
    assert parallel.started(os.getpid)() == os.getpid()


def test_a_worker_that_dies_loses_no_job_and_is_replaced(redraw):
    first = parallel.started(os.getpid)()
    assert first != os.getpid()
    psutil.Process(first).kill()
    done_here, replacement = (parallel.started(os.getpid)() for _ in range(2))
    assert done_here == os.getpid() and replacement not in (first, os.getpid())


@pytest.mark.parametrize(("given", "count"), [("0", 0), (" 3 ", 3), ("", None), ("lots", None), ("99", None)])
def test_the_number_of_workers_can_be_given(monkeypatch, capsys, given, count):
    monkeypatch.setenv(server.WORKERS, given)
    assert server._worker_count() == (workers.usual_count() if count is None else count)
    assert ("It is ignored" in capsys.readouterr().err) == (given in ("lots", "99"))
