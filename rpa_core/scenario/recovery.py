"""Where the population stands, where it should get to, and by which strategies."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rpa_core.estimation.trend import fit_trend
from rpa_core.scenario.changes import Strategy
from rpa_core.scenario.growth import ParameterSet
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_ANIMALS, MAX_CLASSES, MAX_YEARS
from rpa_core.support.settings import Frozen, Name, setting

# Years and counts from surveys: the record of where a trend came from.
Counts = Annotated[tuple[tuple[float, float], ...], Field(max_length=MAX_YEARS)]


class Recovery(Frozen):
    start: float | None = setting(
        None,
        "Adults today",
        "Of both sexes; 0 for a reintroduction by stocking. Until you give it, results are what-ifs from 10% "
        "of the recovery target, or three times the extinction threshold if that is more.",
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
        "Recovery target",
        "Adults of both sexes. Leave it empty to use the MVP.",
        low=1,
        high=MAX_ANIMALS,
        unit="adults",
    )
    target_from: Literal["simulated", "allometric"] = setting(
        "simulated",
        "Which MVP is the target",
        "The allometric MVP needs only λmax, and stands for a 1% risk over 40 generations (Reed et al. "
        "2003).",
        choices={"simulated": "The simulated MVP", "allometric": "The allometric MVP"},
    )
    strategies: tuple[Strategy, ...] = Field((), max_length=12)
    strategy_rates: ParameterSet | None = None
    use_strategy_rates: bool = setting(
        True,
        "Project strategies on the paper's own matrices",
        "Off: strategies are projected on the same life cycle as everything else.",
    )
    within_years: int = setting(
        20, "Recover within", "The deadline that the effort must meet.", low=1, high=MAX_YEARS, unit="years"
    )
    # The class that the effort's stocking adds to. None: the first after the newborns.
    stocked: Name | None = None

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        names = [strategy.name for strategy in self.strategies]
        if len(set(names)) < len(names):
            raise ValueError("two strategies have the same name. Rename one.")
        if self.start is not None and self.start_by_class:
            raise ValueError("give start or start_by_class, not both.")
        return self


class Logistic(Frozen):
    capacity: float | None = setting(
        None,
        "Carrying capacity (logistic)",
        "The adults that the habitat can hold, in the logistic projection.",
        low=1,
        high=MAX_ANIMALS,
        unit="adults",
    )
    growth: float | None = setting(
        None,
        "Growth rate before recovery (λ₀)",
        "Leave it empty to use the growth rate at current rates.",
        low=0.01,
        high=100,
    )
    spawning_interval: float = setting(
        1.0,
        "Spawning interval",
        "2 halves fecundity, at the low bound of its elasticity.",
        low=1,
        high=20,
        unit="years",
    )


class Population(Frozen):
    """One of several separate populations that share the life cycle.

    Without a trend, it has the baseline's.
    """

    name: Name
    adults: float = setting(..., "Adults", "Of both sexes, today.", low=1, high=MAX_ANIMALS)
    trend: float | None = setting(
        None, "Trend (λ)", "As observed, catastrophes included.", low=0.01, high=100
    )
    trend_se: Annotated[float, Field(ge=0, le=2)] | None = None  # of its logarithm
    habitat_ha: float | None = setting(None, "Habitat", "Suitable habitat.", low=0.0001, high=1e12, unit="ha")
    counts: Counts = ()

    def with_counts(self, counts: Iterable[tuple[float, float]]) -> Self:
        """A copy whose trend, and its uncertainty, are fitted to these years and counts."""
        counts = tuple(sorted(counts))
        try:
            fitted = fit_trend(counts)
        except InputError as error:
            raise InputError(f"{self.name}: {error}", error.setting) from None
        return self.replace(trend=fitted.growth, trend_se=fitted.log_growth_se, counts=counts)
