"""The one form of each input."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Literal, Protocol, Self

from rpa_core.model.forms import Census, Model
from rpa_core.model.life_cycle import EVERY_ANIMAL, LifeCycle
from rpa_core.scenario.changes import Change, Event, Harm, Strategy
from rpa_core.scenario.growth_settings import Calibration, Species
from rpa_core.scenario.habitat_settings import Habitat
from rpa_core.scenario.methods import Method
from rpa_core.scenario.recovery_settings import Counts, Goal, Logistic
from rpa_core.scenario.risk_settings import Risk
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import say

Source = Literal["user", "case", "method", "assumed"]


@dataclass(frozen=True)
class Growth:
    """How fast a population grows, before any change to its rates."""

    rate: float | None  # None: the model keeps its own
    calibration: Calibration
    observed: bool  # it already includes past catastrophes
    source: Source
    log_se: float = 0.0
    counts: Counts = ()  # that it was fitted to
    note: str = ""

    @property
    def trend(self) -> float | None:
        """The rate, unless it is assumed."""
        return None if self.source == "assumed" else self.rate


@dataclass(frozen=True)
class Room:
    """What one population has to live in."""

    capacity: float | None = None  # adults
    hectares: float | None = None
    # How those hectares bear on a population that doesn't rebound: not at all, as a ceiling on its adults,
    # or by cutting survival when it is crowded. Unless not at all, they cap the capacity of one that does.
    limit: Literal["none", "ceiling", "survival"] = "none"
    gain: float = 1.0  # those hectares over today's, where some are to be restored


@dataclass(frozen=True)
class Population:
    name: str  # empty for the only one, and for each of several equal ones
    place: int  # its position in the list, which gives it random numbers of its own
    share: float  # of the adults today, and so of the animals stocked or killed
    adults: float | None  # None: not known
    by_class: tuple[float, ...]  # the animals today, where they were counted so
    source: Source  # of its size
    growth: Growth
    room: Room


@dataclass(frozen=True)
class Density:
    """Density dependence: whether thinned populations rebound, and how fast."""

    answers: tuple[bool, ...]  # for today's populations: (False,), (True,), or both while it is not known
    source: Source
    in_target: bool
    max_growth: float | None  # λmax
    max_growth_from: Literal["stated", "weight", "generation"]
    solved_with_variation: bool


@dataclass(frozen=True)
class SecondSet:
    """A paper's second set of rates, which stands as given at the baseline `growth`."""

    name: str
    cycle: LifeCycle
    growth: float | None
    averaged_start: bool


class Ranges(Protocol):
    """The inputs that are uncertain. A protocol, since ranges.py imports this file."""

    @property
    def labels(self) -> dict[str, str]:
        """Each one's key, and what to call it."""

    @property
    def count(self) -> int:
        """How many draws there are, without making them."""

    def draws(self) -> tuple["Draw", ...]:
        """In an order such that the first 32 alone also cover the ranges evenly."""


@dataclass(frozen=True)
class Draw:
    levels: tuple[float, ...]  # of each uncertain input, as a share of its distribution
    inputs: "Inputs | None"  # None: no population could have these values


@dataclass(frozen=True)
class Inputs:
    method: Method
    model: Model  # for its names and lengths
    cycle: LifeCycle  # the rates as given, with their year-to-year variation
    variation_source: Source
    changes: tuple[Change, ...]
    census: Census
    generation: float | None  # years, behind catastrophes and time windows. None: nothing breeds

    populations: tuple[Population, ...]
    stand_in: float | None  # for adults that aren't known, in all. None: it follows the target
    density: Density
    allee: float
    demographic: bool
    founders: tuple[float, bool] | None  # `allee` and `demographic` for a reintroduction, if it is one
    events: tuple[Event, ...]
    before_spawning: bool  # whether the events come before breeding

    risk: Risk
    past_risk: Risk  # with the catastrophes that an observed trend includes
    runs: int
    seed: int

    goal: Goal
    target_populations: int  # that the target is shared among
    target_from: Literal["stated", "allometric", "simulated"]
    stated_target: float | None
    calibration: Calibration  # of the stable population behind the MVP

    harm: Harm
    strategies: tuple[Strategy, ...]
    deadline: int
    stocked: str
    swept: str
    habitat: Habitat
    species: Species
    logistic: Logistic
    elasticity_set: SecondSet | None
    strategy_set: SecondSet | None
    ranges: Ranges | None

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(tuple(getattr(self, field.name) for field in fields(self)))

    @property
    def generation_years(self) -> float:
        if self.generation is None:
            raise NotAvailable(
                say("No animal in this model lives to breed, so there is no population to project.")
            )
        return self.generation

    @property
    def growth(self) -> Growth:
        """The weakest population's. Elasticities and the harm that stops growth are for it."""
        growths = (population.growth for population in self.populations)
        return min(growths, key=lambda growth: growth.rate or self.cycle.growth)

    @property
    def are_several(self) -> bool:
        return len(self.populations) > 1

    @property
    def are_named(self) -> bool:
        return bool(self.populations[0].name)

    @property
    def trends_differ(self) -> bool:
        return len({population.growth.rate for population in self.populations}) > 1

    @property
    def is_start_assumed(self) -> bool:
        return self.populations[0].adults is None

    @property
    def is_growth_assumed(self) -> bool:
        return any(population.growth.source == "assumed" for population in self.populations)

    @property
    def has_observed_trend(self) -> bool:
        return any(population.growth.observed for population in self.populations)

    @property
    def grows_to_its_room(self) -> bool:
        """Whether the projections that are drawn have no trend to follow, and so rebound at λmax."""
        return self.density.answers[0] and (self.is_reintroduction or self.growth.trend is None)

    @property
    def is_trend_assumed(self) -> bool:
        return self.is_growth_assumed or self.grows_to_its_room

    @property
    def is_what_if(self) -> bool:
        """Whether results about today rest on a size or a trend that nobody gave."""
        return self.is_start_assumed or self.is_trend_assumed

    @property
    def is_reintroduction(self) -> bool:
        return self.founders is not None

    @property
    def hectares(self) -> float | None:
        """The habitat available to all the populations, where each has some."""
        areas = [population.room.hectares for population in self.populations if population.room.hectares]
        return float(f"{sum(areas):.12g}") if len(areas) == len(self.populations) else None

    @property
    def stocking(self) -> tuple[Event, ...]:
        return tuple(event for event in self.events if event.action == "stock")

    @property
    def removals(self) -> tuple[Event, ...]:
        return tuple(event for event in self.events if event.action == "remove")

    @property
    def sparing(self) -> tuple[Event, ...]:
        return tuple(event for event in self.events if event.action == "spare")

    def timing_matters(self, *events: Event) -> bool:
        """Whether some of the events kill or stock spawners, and the user hasn't said when."""
        return self.harm.killed is None and any(
            self.cycle.fecundity_of(self.cycle.classes_named(event.animals))
            and event.animals.lower() != EVERY_ANIMAL.lower()
            for event in events
        )

    def alone(self, place: int) -> Self:
        """One of the populations by itself, with its share of what is stocked and killed."""
        return replace(self, populations=(self.populations[place],)) if self.are_several else self

    def answering(self, rebounds: bool) -> Self:
        """A copy in which today's populations are known to rebound, or known not to."""
        if self.density.answers == (rebounds,):
            return self
        return replace(self, density=replace(self.density, answers=(rebounds,)))

    def with_growth(self, growth: Growth) -> Self:
        return replace(
            self, populations=tuple(replace(population, growth=growth) for population in self.populations)
        )

    def with_risk(self, **settings: object) -> Self:
        return replace(self, risk=self.risk.replace(**settings))
