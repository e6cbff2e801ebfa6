"""What a population can bear: the largest harm, to two figures, that passes the rule in verdict.py."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from rpa_core.analyses.model_check import implausible_growth
from rpa_core.analyses.paired_runs import Case, cases
from rpa_core.analyses.today import starting_adults
from rpa_core.analyses.verdict import Judgement
from rpa_core.analyses.workload import SEARCH
from rpa_core.inputs.definitions import Inputs
from rpa_core.model.life_cycle import EVERY_ANIMAL
from rpa_core.scenario.changes import Event
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import NotAvailable
from rpa_core.support.limits import MAX_ANIMALS
from rpa_core.support.messages import say
from rpa_core.support.search import least_enough, round_number, step_under

_LEAST_SHARE = 1e-6
_EVERY_YEAR = Event(animals=EVERY_ANIMAL, unit="share", amount=1)


@dataclass(frozen=True)
class Bearable:
    """The lesser of the figures with and without a rebound. Kills come before spawning unless stated.

    Each figure is a search of its own, made when it is first asked for.
    """

    inputs: Inputs = field(repr=False)

    @property
    def yearly_share(self) -> float:
        """Of the animals of every age, each year without end."""
        return self._largest(_EVERY_YEAR)

    @property
    def just_too_much(self) -> Judgement | None:
        """The judgement of the next yearly share up, in the first case that it fails."""
        share = self.yearly_share
        more = round_number(step_under(share / _LEAST_SHARE * (1 + 1e-9)) + 1) * _LEAST_SHARE
        kill = _EVERY_YEAR.replace(amount=min(float(f"{more:.2g}"), 1))
        return SEARCH.result(_first_failure, self.inputs, kill)

    @property
    def adults_a_year(self) -> float:
        """A fixed number, each year without end."""
        return self._largest(Event(amount=self._adults))

    @property
    def adults_once(self) -> float:
        return self._largest(Event(amount=self._adults, last_year=1))

    @property
    def _adults(self) -> float:
        return min(starting_adults(self.inputs), MAX_ANIMALS)  # several populations can add up to more

    def _largest(self, most: Event) -> float:
        return SEARCH.result(_largest_kill, self.inputs, most)


def _worse_timings(inputs: Inputs, kill: Event) -> tuple[Inputs, ...]:
    """A kill is never worse after spawning, so that timing is tried only if there are other events."""
    return timings(inputs, kill)[: None if inputs.events else 1]


def _largest_kill(inputs: Inputs, most: Event) -> float:
    return largest_passing(_worse_timings(inputs, most), most)


def _first_failure(inputs: Inputs, kill: Event) -> Judgement | None:
    judged = (case.judged(kill) for timed in _worse_timings(inputs, kill) for case in cases(timed))
    return next((judgement for judgement in judged if judgement.fault), None)


def seconds_to_bear(inputs: Inputs) -> float:
    """The likely time of the searches, unless the first of them is done."""
    return SEARCH.seconds_left(_largest_kill, inputs, _EVERY_YEAR)


def bearable(inputs: Inputs) -> Bearable:
    if inputs.is_reintroduction:
        raise NotAvailable(say("What it can bear cannot be said until the population is established."))
    if inputs.is_what_if:
        raise NotAvailable(
            say("What it can bear cannot be said until the adults today and their trend are known."),
            "recovery.start" if inputs.is_start_assumed else "growth.observed",
        )
    if implausible_growth(inputs):
        raise NotAvailable(say("What it can bear cannot be said until the growth rate has been checked."))
    return Bearable(inputs)


def timings(inputs: Inputs, project: Event) -> tuple[Inputs, ...]:
    """Before spawning and after it, where the timing is unsaid and could matter."""
    if not inputs.timing_matters(project, *inputs.removals):
        return (inputs,)
    return tuple(replace(inputs, before_spawning=before) for before in (True, False))


@results
def largest_passing(timed: tuple[Inputs, ...], most: Event) -> float:
    """The most of such a kill that passes in every case, up to its own amount. 0 where none does."""
    unit = _LEAST_SHARE if most.unit == "share" else 1

    def kill(step: int) -> Event:
        return most.replace(amount=float(f"{round_number(step) * unit:.2g}"))

    all_cases = [case for inputs in timed for case in cases(inputs)]
    step = step_under(most.amount / unit)
    # The adults' side of the rule takes few runs, so it narrows the search before any risk is simulated.
    for case in all_cases:
        step = _most_by_adults(case, kill, step)
    return kill(_most_by_risk(all_cases, kill, step)).amount


def _most_by_adults(case: Case, kill: Callable[[int], Event], most: int) -> int:
    """The last step up to `most` that passes the rule, supposing that it adds no risk."""
    risk, limits = case.risk(None), case.inputs.harm.limits

    def fails(step: int) -> bool:
        progress.report(0, say("Finding what it can bear"))
        return Judgement(case.effect(kill(step)), (risk, risk), limits).fault is not None

    first_to_fail = least_enough(fails, [most]) if most else None
    return most if first_to_fail is None else first_to_fail - 1


def _most_by_risk(all_cases: Sequence[Case], kill: Callable[[int], Event], step: int) -> int:
    """Added risk grows nearly in proportion to the kill, so each failure says how far to come down."""
    passing, failing, order = 0, step + 1, list(all_cases)
    for tries in itertools.count(1):
        if not step:
            break
        judged = ((case, case.judged(kill(step))) for case in order)
        failed = next(((case, judgement) for case, judgement in judged if judgement.fault), None)
        if failed:
            failing, order = step, [failed[0], *(case for case in order if case is not failed[0])]
        else:
            passing = step
        if failing - passing == 1:
            break
        tightest = order[0].judged(kill(step))
        if tightest.added_risk > 0 < tightest.spare_risk and tries < 6:
            step = step_under(round_number(step) * tightest.spare_risk / tightest.added_risk)
        else:
            step = (passing + failing) // 2
        step = min(max(step, passing + 1), failing - 1)
    return passing
