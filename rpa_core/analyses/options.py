"""What each option would do, on the same random numbers, and which is best."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from rpa_core.analyses.today import adults_in, each_answer, outcome_of, starting_adults, today
from rpa_core.inputs.definitions import Inputs
from rpa_core.scenario.changes import Strategy
from rpa_core.simulation import populations
from rpa_core.simulation.outcome import Outcome
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError
from rpa_core.support.messages import say


@dataclass(frozen=True)
class Option:
    strategy: Strategy | None  # None: no further action
    outcomes: tuple[Outcome, ...]  # under each answer; none if the option is impossible
    fault: str = ""

    def standing(self, answer: int = 0) -> tuple[float, float, float]:
        """Less is better: the risk to the nearest point, then the median year, then the adults at the end."""
        outcome = self.outcomes[min(answer, len(self.outcomes) - 1)]
        year = math.inf if outcome.median_year is None else outcome.median_year
        return round(outcome.risk, 2), year, -float(f"{outcome.median[-1]:.3g}")


@results
def _outcomes(inputs: Inputs, is_kept: bool) -> tuple[Outcome, ...]:
    starts = [today(answered) for answered in each_answer(inputs)]
    if second := inputs.strategy_set:
        on_set = (
            populations.on_second_set(inputs, population, adults_in(inputs, population), second)
            for population in inputs.populations
        )
        starts = [tuple(on_set)]
    return tuple(
        outcome_of(
            inputs, start if is_kept else tuple(replace(projection, stored=False) for projection in start)
        )
        for start in starts
    )


def compare_options(inputs: Inputs, taken: Callable[[Strategy], Inputs]) -> tuple[Option, ...]:
    """No further action, then each option in the scenario's order. `taken` gives the inputs under one."""

    def project(strategy: Strategy) -> Option:
        try:
            own = taken(strategy)
            # A stand-in for today's adults must not follow an option's own target.
            own = replace(own, stand_in=starting_adults(inputs)) if own.is_start_assumed else own
            return Option(strategy, _outcomes(own, False))
        except InputError as error:
            return Option(strategy, (), error.message)

    usual = Option(None, _outcomes(inputs, True))
    return usual, *progress.mapped(inputs.strategies, project, say("Comparing the options"))
