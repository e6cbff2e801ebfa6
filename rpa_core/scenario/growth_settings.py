"""How fast the population grows, and how much its years differ."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rpa_core.model.forms import Model
from rpa_core.scenario.changes import Changes
from rpa_core.support.messages import say
from rpa_core.support.settings import Frozen, Name, Prose, setting

Calibration = Literal["annual", "long-run", "mean-matrix", "none"]
CALIBRATIONS: dict[Calibration, str] = {
    "annual": say("annual"),
    "long-run": say("long-run"),
    "mean-matrix": say("mean-matrix"),
    "none": say("none"),
}
Rebounds = Literal["unknown", "yes", "no"]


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
        say("Calibration"),
        say(
            "First-year survival is seldom known, so it is solved for a growth rate. This says which "
            "meaning of growth rate is used. The choice can move the MVP several times over."
        ),
        choices={
            "annual": say("Annual: geometric mean of each year's λ"),
            "long-run": say("Long-run: what the projected population realises"),
            "mean-matrix": say("Mean matrix: its λ"),
            "none": say("None: the rates as they are"),
        },
    )
    rate: float | None = setting(
        None,
        say("Baseline growth rate (λ)"),
        say(
            "How many times larger the population is each year, before your changes and without "
            "catastrophes. 1 is stable. It sets allowable harm, recovery and the risk at current "
            "rates, but not the MVP."
        ),
        low=0.01,
        high=100,
        slider=(0.8, 2.5, 0.01),
    )
    observed: bool = setting(
        False,
        say("The growth rate is an observed trend"),
        say("A trend seen in the field already includes catastrophes, so they are not added on top of it."),
    )
    log_se: float | None = setting(
        None,
        say("Standard error of the trend"),
        say("Of the logarithm of the growth rate, as a fit to counts gives it."),
        low=0,
        high=2,
    )
    rebounds: Rebounds = setting(
        "no",
        say("Does it rebound when thinned?"),
        say(
            "Yes, if it fills the room that it has: after a die-off more of the young survive, and "
            "numbers return. No, if threats hold it well under what its habitat could carry, so that "
            "nothing makes up a loss. While it is not known, both risks are given, and a verdict "
            "needs both to agree."
        ),
        choices={"unknown": say("Not known"), "yes": say("Yes"), "no": say("No")},
    )
    source: Prose = ""  # where the baseline growth rate comes from


class Species(Frozen):
    max_growth: float | None = setting(
        None,
        say("Maximum growth rate (λmax)"),
        say("Growth at low density. Leave it empty to estimate it from weight at maturity."),
        low=1,
        high=100,
    )
    weight_g: float | None = setting(
        None,
        say("Weight at maturity"),
        say("Lighter fish can increase faster."),
        low=0.01,
        high=1e9,
        unit="g",
    )
    weight_equation: Literal["randall-minns", "redside-dace", "lower-bound"] = setting(
        "randall-minns",
        say("λmax from weight"),
        say(
            "The Redside Dace paper cites the first equation, but its Table 6 follows the second. "
            "Current practice takes the lower 95% prediction bound of the first."
        ),
        choices={
            "randall-minns": say("exp(2.64 × W^−0.35)"),
            "redside-dace": say("exp(0.885 × W^−0.26)"),
            "lower-bound": say("The lower bound of the first"),
        },
    )
    status: Literal["threatened", "endangered"] = setting(
        "threatened",
        say("Designation"),
        say("The decline that the designation implies, under COSEWIC's criterion A1."),
        choices={
            "threatened": say("Threatened: a 50% decline"),
            "endangered": say("Endangered: a 70% decline"),
        },
    )
    decline_window: Literal["longer", "steeper"] = setting(
        "longer",
        say("Decline over 10 years or 3 generations"),
        say(
            "The 2007 and 2008 papers take the steeper decline; the Black Redhorse update takes the "
            "longer time."
        ),
        choices={"longer": say("Whichever is longer"), "steeper": say("Whichever is steeper")},
    )


class Variation(Frozen):
    changes: Changes = ()  # to the SD of rates
    swept: Name | None = None  # the rates whose SD the MVP is drawn against; None: the first group
    default_cv: float = setting(
        0.0,
        say("Default CV"),
        say(
            "Year-to-year variation (SD over mean) for each survival and fecundity that has none of its own."
        ),
        low=0,
        high=2,
        slider=(0, 0.5, 0.01),
    )
    usual: bool = setting(
        False,
        say("Assume the usual variation where there is none"),
        say(
            "As DFO does: mortality varies with a CV of 0.1 in the first year and 0.2 later, and all "
            "later ages share their good and bad years."
        ),
    )
    first_year_shared: bool = setting(
        False,
        say("The first year shares good and bad years too"),
        say("Otherwise it varies independently of later ages."),
    )
    mortality_cv: float | None = setting(
        None,
        say("CV of mortality after the first year"),
        say(
            "States variation on instantaneous mortality, in place of the SD of survival. Mean "
            "survival stays."
        ),
        low=0,
        high=1,
    )
    first_year_mortality_cv: float | None = setting(
        None,
        say("CV of first-year mortality"),
        say("The same for the first year, where mortality is high and a small CV goes a long way."),
        low=0,
        high=1,
    )
    correlation: float = setting(
        0.0,
        say("Correlation of survival between ages"),
        say(
            "Good and bad years are shared: ρ between neighbouring classes, ρ² two apart. The first "
            "year stays independent. Until you choose, it is 1 with the usual variation, and else 0."
        ),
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
            raise ValueError(say("the range of {name} needs its low value first.", name=self.name))
        return self

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    def best_given(self, value: float | None) -> float:
        """The value that the scenario has, if it is within the range; or else the middle."""
        if self.best is not None:
            return self.best
        return value if value is not None and self.low <= value <= self.high else self.middle
