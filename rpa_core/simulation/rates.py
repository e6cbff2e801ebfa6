"""The life cycles that the inputs imply. The baseline is calibrated, and the user's changes go on top."""

from rpa_core.inputs.definitions import Inputs, SecondSet
from rpa_core.inputs.rate_changes import changed, factors
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.growth_settings import Calibration
from rpa_core.simulation.calibration import calibrate, solve
from rpa_core.simulation.catastrophes import Catastrophes, catastrophes_of
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.messages import say


def catastrophes(inputs: Inputs) -> Catastrophes:
    return catastrophes_of(inputs.risk, inputs.generation_years)


def calibration_goal(inputs: Inputs) -> tuple[Calibration, float]:
    """What the rates are solved for. An observed trend is long-run growth with past catastrophes."""
    growth = inputs.growth
    if growth.rate and growth.observed:
        past = catastrophes_of(inputs.past_risk, inputs.generation_years)
        return growth.calibration, past.growth_between(growth.rate)
    return growth.calibration, growth.rate or 1.0


def _baseline(inputs: Inputs, calibration: Calibration, growth: float) -> LifeCycle:
    try:
        calibrated = calibrate(inputs.cycle, calibration, growth, inputs.seed)
    except InputError as error:
        reason = say("The baseline growth rate is out of reach. {cause}", cause=error.message)
        raise InputError(reason, "growth.rate") from None
    return changed(calibrated, inputs.changes)


@results
def current(inputs: Inputs) -> LifeCycle:
    """What is projected without a rebound: the calibrated baseline, then the changes."""
    return _baseline(inputs, *calibration_goal(inputs))


@results
def nominal(inputs: Inputs) -> LifeCycle:
    """Like `current`, but from a mean matrix whose λ is the baseline growth rate itself.

    Elasticities and harm use it, because the harm equations need Λ to be the λ of their matrix.
    """
    rate = inputs.growth.rate
    return current(inputs) if rate is None else _baseline(inputs, "mean-matrix", rate)


def before_equilibrium(inputs: Inputs) -> LifeCycle:
    """The rates that the target is found from. With a rebound it is the species', and no change moves it.

    Otherwise they are changed, but for first-year survival, which calibration would undo exactly.
    """
    cycle = inputs.cycle
    by_rate = {} if inputs.density.in_target else factors(cycle, inputs.changes)
    return cycle.scaled({index: factor for index, factor in by_rate.items() if index not in cycle.first_year})


def equilibrium(inputs: Inputs, calibration: Calibration | None = None) -> LifeCycle:
    """`before_equilibrium`, calibrated back to a growth rate of 1. It defines the MVP."""
    calibration = calibration or inputs.calibration
    if calibration == "none":
        return changed(inputs.cycle, inputs.changes)
    try:
        return calibrate(before_equilibrium(inputs), calibration, 1.0, inputs.seed)
    except InputError as error:
        current(inputs)  # an impossible change is the better thing to report
        raise NotAvailable(
            say("The MVP needs a stable population, which this model cannot be. {cause}", cause=error.message)
        ) from None


def stationary(inputs: Inputs) -> LifeCycle:
    """`equilibrium` with λ of the mean matrix at 1. Its stable structure shares out a target."""
    as_they_are = inputs.calibration == "none" and not inputs.density.in_target
    return equilibrium(inputs, "none" if as_they_are else "mean-matrix")


def from_set(inputs: Inputs, second: SecondSet) -> LifeCycle:
    """A second parameter set, moved in step with the baseline growth rate, then with the changes."""
    cycle, growth = second.cycle, inputs.growth.rate
    if growth is not None and second.growth not in (None, growth):
        now, then = (
            solve(inputs.cycle, "mean-matrix", rate, inputs.seed) for rate in (growth, second.growth or 1)
        )
        steps = {then.moved: 1 / then.factor}
        steps[now.moved] = steps.get(now.moved, 1.0) * now.factor
        for name, factor in steps.items():
            moved = cycle.first_year if name == "first-year" else cycle.members(name)
            cycle = cycle.times(moved, min(factor, cycle.headroom(moved)))
    return changed(cycle, inputs.changes, inputs.cycle)
