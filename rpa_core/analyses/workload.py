"""The seconds that an analysis is likely to take, from its draws, populations, runs, years and model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeVar

from rpa_core.inputs.definitions import Inputs
from rpa_core.simulation.cost import projecting
from rpa_core.simulation.populations import size_matters, sweep_runs
from rpa_core.support import budget
from rpa_core.support.caches import finished, results

_T = TypeVar("_T")
RUNS_A_DRAW = 4_000
MEAN_DRAWS = 32  # among which the runs are shared, for a mean risk
LONG = 5  # seconds. So long a result is kept whole, so that it is never offered again once it is done
_SOLVING = 0.01  # for the rates that give a growth rate, before any simulation
_CALIBRATING = 30_000, 100  # the runs and years that take as long as the simulations of a calibration
_RUNGS = 12  # sizes, where each needs a projection of its own


def _one_population(inputs: Inputs, runs: int) -> float:
    return projecting(inputs.cycle, runs, inputs.risk.years, inputs.demographic or inputs.is_reintroduction)


def _calibrating(inputs: Inputs) -> float:
    """Eigenvalues take over in a large model."""
    solving = _SOLVING * max(1, (inputs.cycle.size / 40) ** 2.5)
    return solving + projecting(inputs.cycle, *_CALIBRATING) * inputs.cycle.varies


def _target(inputs: Inputs, runs: int) -> float:
    per_population = _one_population(
        inputs, min(runs, sweep_runs(inputs)) * _RUNGS if size_matters(inputs) else runs
    )
    return per_population * inputs.target_populations + _calibrating(inputs)


@finished
def _kept(analysis: Callable[..., _T], *args: object) -> _T:
    return analysis(*args)


@dataclass(frozen=True)
class Work:
    """What an analysis does."""

    targets: float = 1  # risk curves
    projections: float = 0  # of all of today's populations, with all the runs, under each answer
    draws: Literal["none", "mean", "each"] = "none"  # whether it averages over any, or assesses each

    @results
    def seconds(self, inputs: Inputs) -> float:
        number, runs = len(inputs.populations), inputs.runs
        trends = len({population.growth for population in inputs.populations}) * _calibrating(inputs)
        today = _one_population(inputs, runs) * number * len(inputs.density.answers)
        seconds = self.targets * _target(inputs, runs) + self.projections * today + trends
        if inputs.ranges is None or self.draws == "none":
            return seconds
        if self.draws == "mean":  # the draws share the runs, which is a quarter as quick
            return seconds + 3 * self.projections * today + MEAN_DRAWS * trends
        few = min(runs, RUNS_A_DRAW)
        per_draw = _target(inputs, few) + number * _one_population(inputs, few) + trends
        return seconds + today + inputs.ranges.count * per_draw

    def seconds_left(self, analysis: Callable[..., object], inputs: Inputs, *args: object) -> float:
        return 0 if finished.holds(_kept, analysis, inputs, *args) else self.seconds(inputs)

    def result(self, analysis: Callable[..., _T], inputs: Inputs, *args: object) -> _T:
        """That of the analysis, if it is done already or the budget allows it.

        The analysis must do all its work before it returns: what it left for later would escape the budget.
        """
        seconds = self.seconds(inputs)
        is_long = seconds > LONG
        budget.check(seconds, is_done=is_long and finished.holds(_kept, analysis, inputs, *args))
        return _kept(analysis, inputs, *args) if is_long else analysis(inputs, *args)


MEAN_RISKS = Work(projections=1, draws="mean")
SEARCH = Work(projections=8, draws="mean")  # for the largest harm that passes
