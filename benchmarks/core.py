"""The numerical core, against plain NumPy and against itself at ten times the size."""

import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from operator import attrgetter
from statistics import median

import numpy as np
import psutil

from benchmarks.harness import ROOT, report
from benchmarks.jobs import JOBS
from rpa_app.findings.contents import PARTS, gathered
from rpa_core import assess, elasticities, load_case
from rpa_core.assessment import Assessment
from rpa_core.estimation.life_history import LifeHistory, age_model
from rpa_core.inputs.resolve import resolve
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations
from rpa_core.simulation.draws import SAMPLE, sample
from rpa_core.simulation.outcome import lowest_log_adults
from rpa_core.simulation.projection import Projection
from rpa_core.support import caches
from rpa_core.support.arrays import Floats

REDHORSE = load_case("black-redhorse")
_RANGES = {
    "s2": (0.3, 0.5),
    "growth.rate": (0.97, 1.03),
    "recovery.start": (500, 2_000),
    "risk.catastrophe": (0.1, 0.2),
}


def _seconds(*works: Callable[[], object], repeats: int = 7) -> list[float]:
    """The median time of each, taken in turns, with no draws, paths or results kept from before."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats):
        for work, taken in zip(works, times, strict=True):
            caches.clear()
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [median(taken) for taken in times]


def plain_lowest(projection: Projection) -> Floats:
    """The risk simulation of a lognormal age model, vectorised over runs, with fresh draws each year."""
    cycle, runs, rng = projection.cycle, projection.runs, np.random.default_rng(1)
    sigma = np.sqrt(np.log1p([rate.cv**2 for rate in cycle.rates]))
    mu, oldest = np.log(cycle.means) - sigma**2 / 2, len(cycle.classes) - 1
    animals, lowest = np.tile(projection.structure, (runs, 1)), np.ones(runs)
    for _ in range(projection.years):
        drawn = rng.lognormal(mu, sigma, (runs, len(mu)))
        survivors = animals[:, :-1] * np.minimum(drawn[:, :oldest], 1)
        fecundity = drawn[:, oldest:]
        animals = np.column_stack([(survivors[:, -fecundity.shape[1] :] * fecundity).sum(axis=1), survivors])
        animals[rng.random(runs) < projection.catastrophes.yearly_chance] *= 0.5
        lowest = np.minimum(lowest, animals[:, cycle.adults[0] :].sum(axis=1))
    return np.log(lowest)


def _lapack(cycle: LifeCycle) -> Callable[[], object]:
    matrices = np.array([cycle.matrix_of(terms) for terms in sample(cycle, 1).terms(cycle).T])
    return lambda: (np.linalg.eig(matrices), np.linalg.eig(matrices.transpose(0, 2, 1)))


def _simulation(scenario: Scenario) -> Callable[[], object]:
    (projection,) = populations.at_equilibrium(resolve(scenario))
    return lambda: lowest_log_adults(projection)


def _peak_megabytes(*arguments: str) -> float:
    process = subprocess.Popen(
        [sys.executable, "-m", "rpa_app", *arguments], cwd=ROOT, stdout=subprocess.DEVNULL
    )
    peak = 0
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, psutil.Process(process.pid).memory_info().rss)
        time.sleep(0.01)
    if process.returncode:
        raise RuntimeError(f"rpa {' '.join(arguments)} failed.")
    return peak / 2**20


def _curve_and_recovery(scenario: Scenario) -> Callable[[], object]:
    return lambda: attrgetter("curve", "outlook", "threats_lifted")(assess(scenario))


def _whole(scenario: Scenario) -> Callable[[], object]:
    return lambda: gathered(assess(scenario), PARTS, ())


def _methods() -> None:
    """The slower options, against the papers' risk curve and recovery."""
    options = {
        "The current method, with its calibrations": (REDHORSE.set("method", "current"), 3),
        "Demographic stochasticity": (REDHORSE.set("realism.demographic", True), 6),
    }
    usual, *times = _seconds(
        *map(_curve_and_recovery, [REDHORSE, *(slower for slower, _ in options.values())])
    )
    for (name, (_, target)), taken in zip(options.items(), times, strict=True):
        figure = f"{taken / usual:.1f} times the papers' ({taken * 1e3:.0f} against {usual * 1e3:.0f} ms)"
        report(name, figure, taken / usual <= target, str(target))

    doubted = REDHORSE
    for name, ends in _RANGES.items():
        doubted = doubted.with_range(name, *ends)
    plain, full = _seconds(_whole(REDHORSE), _whole(doubted), repeats=3)
    figure = f"{full / plain:.0f} times its plain assessment ({full:.1f} against {plain:.2f} s)"
    report("An assessment with four uncertain inputs", figure, full / plain <= 30, "30")


def _estimates() -> None:
    """The times that the dashboard's budget expects, against real ones."""
    ratios = []
    survival = {"Darter": ("s2", 0.3, 0.5), "Redhorse": ("s5", 0.6, 0.75), "Turtle": ("s20", 0.92, 0.96)}
    for species, job in JOBS.items():
        # A range on a rate is the slowest kind, since each draw is calibrated afresh.
        doubted = assess(job.with_range("growth.rate", 0.97, 1.01).with_range(*survival[species]))
        for name in ("outlook", "drivers", "uncertainty"):
            (taken,) = _seconds(partial(getattr, doubted, name), repeats=1)
            ratios.append(taken / vars(Assessment)[name].work.seconds(doubted.inputs))
    report("Real times over the budget's estimates", f"{min(ratios):.1f} to {max(ratios):.1f}")


def run() -> None:
    for runs in (REDHORSE.simulation.replicates, 150_000):
        (projection,) = populations.at_equilibrium(resolve(REDHORSE.set("simulation.replicates", runs)))
        fast, plain = _seconds(
            partial(lowest_log_adults, projection), partial(plain_lowest, projection), repeats=3
        )
        to_ns = 1e9 / runs / projection.years
        figure = f"{plain / fast:.0f} times quicker ({fast * to_ns:.1f} against {plain * to_ns:.0f} ns)"
        report(f"A population-year, in {runs:,} runs from cold", figure, plain / fast >= 25, "25")

    fast, plain = _seconds(lambda: elasticities(REDHORSE).by_group(), _lapack(assess(REDHORSE).nominal_rates))
    figure = f"{plain / fast:.0f} times quicker ({fast * 1e3:.0f} against {plain * 1e3:.0f} ms)"
    report(
        f"{SAMPLE:,} stochastic elasticities, with calibration and draws", figure, plain / fast >= 10, "10"
    )

    larger = {
        "runs": REDHORSE.set("simulation.replicates", 10 * REDHORSE.simulation.replicates),
        "years": REDHORSE.with_risk(years=1_000),
        "classes": Scenario(name="170 ages", model=age_model(LifeHistory(maximum_age=169))),
    }
    usual, *times = _seconds(*map(_simulation, [REDHORSE, *larger.values()]), repeats=5)
    for name, taken in zip(larger, times, strict=True):
        report(f"Ten times the {name}", f"{taken / usual:.1f} times the time", taken / usual <= 12, "12")

    _methods()
    _estimates()

    peak = _peak_megabytes("assess", "black-redhorse", "--replicates", "1000000")
    report("A whole assessment with a million runs", f"{peak:.0f} MB at its peak", peak < 1024, "1 GB")
