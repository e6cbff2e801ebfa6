"""Where the population stands, where it should get to, and by which options."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rpa_core.estimation.trend import fit_trend
from rpa_core.scenario.changes import Strategy
from rpa_core.scenario.growth_settings import ParameterSet
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_ANIMALS, MAX_CLASSES, MAX_OPTIONS, MAX_YEARS
from rpa_core.support.messages import say
from rpa_core.support.settings import Frozen, Name, setting

# Years and counts from surveys: the record of where a trend came from.
Counts = Annotated[tuple[tuple[float, float], ...], Field(max_length=MAX_YEARS)]
Goal = Literal["each", "any"]


class Recovery(Frozen):
    start: float | None = setting(
        None,
        say("Adults today"),
        say(
            "Of both sexes; 0 for a reintroduction by stocking. Until you give it, results are "
            "what-ifs from 10% of the recovery target, or three times the extinction threshold if "
            "that is more."
        ),
        low=0,
        high=MAX_ANIMALS,
    )
    start_by_class: tuple[Annotated[float, Field(ge=0, le=MAX_ANIMALS)], ...] = Field(
        (), max_length=MAX_CLASSES
    )
    # In place of the usual stand-in for a start, so that it doesn't follow the MVP as assumptions change.
    held_start: Annotated[float, Field(gt=0, le=MAX_ANIMALS)] | None = None
    target: float | None = setting(
        None,
        say("Recovery target"),
        say("Adults of both sexes. Leave it empty to use the MVP."),
        low=1,
        high=MAX_ANIMALS,
        unit=say("adults"),
    )
    target_from: Literal["simulated", "allometric"] = setting(
        "simulated",
        say("Which MVP is the target"),
        say(
            "The allometric MVP needs only λmax, and stands for a 1% risk over 40 generations (Reed "
            "et al. 2003)."
        ),
        choices={"simulated": say("The simulated MVP"), "allometric": say("The allometric MVP")},
    )
    goal: Goal | None = setting(
        None,
        say("Goal for several populations"),
        say(
            "It sets the target, its area, and what to measure. Unless you choose, named populations "
            "are each to be kept, and of equal ones at least one."
        ),
        choices={"each": say("Keep every population"), "any": say("Keep at least one")},
    )
    strategies: tuple[Strategy, ...] = Field((), max_length=MAX_OPTIONS)
    strategy_rates: ParameterSet | None = None
    use_strategy_rates: bool = setting(
        True,
        say("Project options on the paper's own matrices"),
        say("Off: options are projected on the same life cycle as everything else."),
    )
    within_years: int = setting(
        20,
        say("Recover within"),
        say("The deadline that the effort must meet."),
        low=1,
        high=MAX_YEARS,
        unit=say("years"),
    )
    # The class that the effort's stocking adds to. None: the first after the newborns.
    stocked: Name | None = None

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        names = [strategy.name for strategy in self.strategies]
        if len(set(names)) < len(names):
            raise ValueError(say("two options have the same name. Rename one."))
        if self.start is not None and self.start_by_class:
            raise ValueError(say("give start or start_by_class, not both."))
        return self


class Logistic(Frozen):
    capacity: float | None = setting(
        None,
        say("Carrying capacity (logistic)"),
        say("The adults that the habitat can hold, in the logistic projection."),
        low=1,
        high=MAX_ANIMALS,
        unit=say("adults"),
    )
    growth: float | None = setting(
        None,
        say("Growth rate before recovery (λ₀)"),
        say("Leave it empty to use the growth rate at current rates."),
        low=0.01,
        high=100,
    )
    spawning_interval: float = setting(
        1.0,
        say("Spawning interval"),
        say("2 halves fecundity, at the low bound of its elasticity."),
        low=1,
        high=20,
        unit=say("years"),
    )


class Population(Frozen):
    """One of several separate populations that share the life cycle.

    Without a trend, it has the baseline's.
    """

    name: Name
    adults: float = setting(..., say("Adults"), say("Of both sexes, today."), low=1, high=MAX_ANIMALS)
    trend: float | None = setting(
        None, say("Trend (λ)"), say("As observed, catastrophes included."), low=0.01, high=100
    )
    trend_se: Annotated[float, Field(ge=0, le=2)] | None = None  # of its logarithm
    habitat_ha: float | None = setting(
        None, say("Habitat"), say("Suitable habitat."), low=0.0001, high=1e12, unit=say("ha")
    )
    counts: Counts = ()

    def with_counts(self, counts: Iterable[tuple[float, float]]) -> Self:
        """A copy whose trend, and its uncertainty, are fitted to these years and counts."""
        counts = tuple(sorted(counts))
        try:
            fitted = fit_trend(counts)
        except InputError as error:
            raise InputError(
                say("{name}: {cause}", name=self.name, cause=error.message), error.setting
            ) from None
        return self.replace(trend=fitted.growth, trend_se=fitted.log_growth_se, counts=counts)
