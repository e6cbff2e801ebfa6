"""How fast the population grows, and how much its years differ."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rpa_core.model.forms import Model
from rpa_core.scenario.changes import Changes
from rpa_core.support.settings import Frozen, Name, Prose, setting

Calibration = Literal["annual", "long-run", "mean-matrix", "none"]


class ParameterSet(Frozen):
    """A second set of rates for the same species, which its source uses for one purpose alone.

    It stands as given at the baseline `growth` named here, and follows the baseline from there.
    """

    name: Name
    growth: Annotated[float, Field(ge=0.01, le=100)] | None = None
    # Start from the average of a set's stable distributions, not from that of its mean matrix.
    averaged_start: bool = False
    model: Model


class Growth(Frozen):
    calibration: Calibration = setting(
        "long-run",
        "Calibration",
        "First-year survival is seldom known, so it is solved for a growth rate. This says which meaning "
        "of growth rate is used. The choice can move the MVP several times over.",
        choices={
            "annual": "Annual: geometric mean of each year's λ",
            "long-run": "Long-run: what the projected population realises",
            "mean-matrix": "Mean matrix: its λ",
            "none": "None: the rates as they are",
        },
    )
    rate: float | None = setting(
        None,
        "Baseline growth rate (λ)",
        "How many times larger the population is each year, before your changes and without catastrophes. "
        "1 is stable. It sets allowable harm, recovery and the risk at current rates, but not the MVP.",
        low=0.01,
        high=100,
        slider=(0.8, 2.5, 0.01),
    )
    observed: bool = setting(
        False,
        "The growth rate is an observed trend",
        "A trend seen in the field already includes catastrophes, so they are not added on top of it.",
    )
    log_se: float | None = setting(
        None,
        "Standard error of the trend",
        "Of the logarithm of the growth rate, as a fit to counts gives it.",
        low=0,
        high=2,
    )
    source: Prose = ""  # where the baseline growth rate comes from


class Species(Frozen):
    max_growth: float | None = setting(
        None,
        "Maximum growth rate (λmax)",
        "Growth at low density. Leave it empty to estimate it from weight at maturity.",
        low=1,
        high=100,
    )
    weight_g: float | None = setting(
        None, "Weight at maturity", "Lighter fish can increase faster.", low=0.01, high=1e9, unit="g"
    )
    weight_equation: Literal["randall-minns", "redside-dace", "lower-bound"] = setting(
        "randall-minns",
        "λmax from weight",
        "The Redside Dace paper cites the first equation, but its Table 6 follows the second. Current "
        "practice takes the lower 95% prediction bound of the first.",
        choices={
            "randall-minns": "exp(2.64 × W^−0.35)",
            "redside-dace": "exp(0.885 × W^−0.26)",
            "lower-bound": "The lower bound of the first",
        },
    )
    status: Literal["threatened", "endangered"] = setting(
        "threatened",
        "Designation",
        "The decline that the designation implies, under COSEWIC's criterion A1.",
        choices={"threatened": "Threatened: a 50% decline", "endangered": "Endangered: a 70% decline"},
    )
    decline_window: Literal["longer", "steeper"] = setting(
        "longer",
        "Decline over 10 years or 3 generations",
        "The 2007 and 2008 papers take the steeper decline; the Black Redhorse update takes the longer time.",
        choices={"longer": "Whichever is longer", "steeper": "Whichever is steeper"},
    )


class Variation(Frozen):
    changes: Changes = ()  # to the SD of rates
    swept: Name | None = None  # the rates whose SD the MVP is drawn against; None: the first group
    default_cv: float = setting(
        0.0,
        "Default CV",
        "Year-to-year variation (SD over mean) for each survival and fecundity that has none of its own.",
        low=0,
        high=2,
        slider=(0, 0.5, 0.01),
    )
    usual: bool = setting(
        False,
        "Assume the usual variation where there is none",
        "As DFO does: mortality varies with a CV of 0.1 in the first year and 0.2 later, and all later ages "
        "share their good and bad years.",
    )
    first_year_shared: bool = setting(
        False,
        "The first year shares good and bad years too",
        "Otherwise it varies independently of later ages.",
    )
    mortality_cv: float | None = setting(
        None,
        "CV of mortality after the first year",
        "States variation on instantaneous mortality, in place of the SD of survival. Mean survival stays.",
        low=0,
        high=1,
    )
    first_year_mortality_cv: float | None = setting(
        None,
        "CV of first-year mortality",
        "The same for the first year, where mortality is high and a small CV goes a long way.",
        low=0,
        high=1,
    )
    correlation: float = setting(
        0.0,
        "Correlation of survival between ages",
        "Good and bad years are shared: ρ between neighbouring classes, ρ² two apart. "
        "The first year stays independent.",
        low=0,
        high=1,
        slider=(0, 1, 0.05),
    )


class Range(Frozen):
    """An input that is known only to lie between two values. It is drawn once for a batch of runs.

    `name` is a rate or a group, for its mean; or a numeric setting, such as `growth.rate`.
    """

    name: Name
    low: float = Field(ge=0, le=1e15)
    high: float = Field(ge=0, le=1e15)
    best: float | None = Field(None, ge=0, le=1e15)  # for rates: the mean to use, in place of the model's

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.low > self.high:
            raise ValueError(f"the range of {self.name} needs its low value first.")
        return self

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    def best_given(self, value: float | None) -> float:
        """The value that the scenario has, if it is within the range; or else the middle."""
        if self.best is not None:
            return self.best
        return value if value is not None and self.low <= value <= self.high else self.middle
