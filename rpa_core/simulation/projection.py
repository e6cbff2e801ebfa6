"""A projection: all that its runs depend on, and the limit on its size. runs.py makes them."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.changes import Event
from rpa_core.simulation.catastrophes import Catastrophes
from rpa_core.simulation.feedbacks import Feedbacks
from rpa_core.support.errors import InputError
from rpa_core.support.limits import (
    MAX_CLASS_YEARS,
    MAX_DEMOGRAPHIC_ENTRY_YEARS,
    MAX_ENTRY_YEARS,
    MAX_POPULATIONS,
)
from rpa_core.support.messages import numeral, say


class Streams(NamedTuple):
    """Which of the seed's independent series of random numbers a projection uses."""

    years: int = 0
    catastrophes: int = 0
    individuals: int = 0

    def apart(self, number: int) -> "Streams":
        """The same in another of many independent projections, clear of those that populations take."""
        return Streams(*(stream + number * MAX_POPULATIONS for stream in self))


@dataclass(frozen=True)
class Projection:
    """Everything that a projection depends on. It starts from `size × structure` animals of both sexes."""

    cycle: LifeCycle
    structure: tuple[float, ...]  # for each state
    size: float
    catastrophes: Catastrophes
    years: int
    runs: int
    seed: int
    feedbacks: Feedbacks = Feedbacks()  # noqa: RUF009 (frozen)
    stored: bool = True  # False in sweeps, whose paths are used once
    streams: Streams = Streams()  # noqa: RUF009 (frozen)

    @property
    def starting_adults(self) -> float:
        return self.size * float(np.array(self.structure)[self.cycle.is_adult].sum())

    @property
    def is_linear(self) -> bool:
        """Whether nothing acts on its runs but matrices and catastrophes."""
        return replace(self.feedbacks, before_spawning=False, capacity=1.0) == Feedbacks()

    def with_feedbacks(self, **changes: Any) -> Self:
        return replace(self, feedbacks=replace(self.feedbacks, **changes))

    def with_event(self, event: Event) -> Self:
        """The same projection with one more stocking or removal."""
        return self.with_feedbacks(events=(*self.feedbacks.events, event))

    def times(self, factor: float) -> Self:
        """With so many times the animals, and the capacity that they fill, in the same room."""
        return replace(self, size=self.size * factor).with_feedbacks(
            capacity=self.feedbacks.capacity * factor
        )


def check_work(cycle: LifeCycle, runs: int, years: int, demographic: bool, is_one_path: bool = False) -> None:
    """Refuse a projection that would take many minutes. `is_one_path`: a single run serves for all."""
    count, unit = len(cycle.terms.row), say("non-zero entries")
    if demographic:
        runs, limit = max(runs, 1_000), MAX_DEMOGRAPHIC_ENTRY_YEARS
    elif not is_one_path and runs * years * count > MAX_ENTRY_YEARS:
        limit = MAX_ENTRY_YEARS
    else:
        count, unit, limit = len(cycle.classes), say("classes"), MAX_CLASS_YEARS
    if runs * years * count > limit:
        numbers = {"runs": runs, "years": years, "count": count, "limit": limit}
        blanks = {name: numeral(number, ",") for name, number in numbers.items()} | {"unit": unit}
        raise InputError(
            say(
                "{runs} replicates × {years} years × {count} {unit} is past the limit of {limit} on their "
                "product with demographic stochasticity. Use fewer replicates or years.",
                **blanks,
            )
            if demographic
            else say(
                "{runs} replicates × {years} years × {count} {unit} is past the limit of {limit} on their "
                "product. Use fewer replicates or years.",
                **blanks,
            ),
            "simulation.replicates",
        )
