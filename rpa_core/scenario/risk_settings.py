"""What counts as extinction, what brings it, and how it is simulated."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rpa_core.model.forms import Census
from rpa_core.scenario.changes import Event
from rpa_core.support.limits import MAX_ANIMALS, MAX_POPULATIONS, MAX_RUNS, MAX_YEARS
from rpa_core.support.messages import say
from rpa_core.support.settings import Frozen, setting

Size = Annotated[float, Field(ge=1, le=MAX_ANIMALS)]


class Risk(Frozen):
    catastrophe: float = setting(
        0.15,
        say("Catastrophe chance per generation"),
        say("The chance of a sudden die-off in one generation. Vertebrates average 14% (Reed et al. 2003)."),
        low=0,
        high=1,
        percent=True,
        slider=(0, 0.5, 0.01),
    )
    die_off: float = setting(
        0.5,
        say("Catastrophe severity"),
        say("The share of every class that a catastrophe kills."),
        low=0,
        high=0.99,
        percent=True,
        slider=(0, 0.95, 0.05),
    )
    past_catastrophe: float | None = setting(
        None,
        say("Past catastrophe chance"),
        say(
            "The chance per generation that an observed trend already includes. Leave it empty if the "
            "future is like the past."
        ),
        low=0,
        high=1,
        percent=True,
    )
    past_die_off: float | None = setting(
        None,
        say("Past catastrophe severity"),
        say(
            "The severity that an observed trend already includes. Leave it empty if the future is "
            "like the past."
        ),
        low=0,
        high=0.99,
        percent=True,
    )
    drawn_die_off: bool = setting(
        False,
        say("Draw each catastrophe's severity"),
        say("Between 50% and 100%, 67% on average, as fitted to the die-offs of Reed et al. (2003)."),
    )
    catastrophe_rule: Literal["after", "instead"] = setting(
        "after",
        say("A catastrophe comes"),
        say(
            "In the papers it follows the year's survival and births, with a yearly chance of 1 − (1 "
            "− P)^(1/G). In current practice it takes their place, with a chance of P / G."
        ),
        choices={
            "after": say("After the year's projection"),
            "instead": say("In place of the year's projection"),
        },
    )
    subpopulations: int = setting(
        1,
        say("Number of equal populations"),
        say("They share the adults and the habitat equally. Each is lost for good at the threshold."),
        low=1,
        high=MAX_POPULATIONS,
    )
    struck: Literal["together", "separately"] = setting(
        "together",
        say("Catastrophes strike the populations"),
        say("Separately, as a spill in one stream does; or together, as a drought does."),
        choices={"together": say("Together"), "separately": say("Separately")},
    )
    shared_years: bool = setting(
        True,
        say("The populations share good and bad years"),
        say("Turn it off for populations that are far apart."),
    )
    generation_time: float | None = setting(
        None,
        say("Generation time"),
        say("Turns the chance per generation into a yearly one. Leave it empty to use the model's own."),
        low=0.1,
        high=1_000,
        unit=say("years"),
    )
    threshold: float = setting(
        50.0,
        say("Extinction threshold"),
        say("A population counts as extinct once it has this many adults or fewer, of both sexes."),
        low=0,
        high=1e9,
        unit=say("adults"),
        slider=(2, 200, 1),
    )
    years: int = setting(
        100,
        say("Horizon"),
        say("How far ahead extinction risk and recovery are projected."),
        low=1,
        high=MAX_YEARS,
        unit=say("years"),
        slider=(10, 300, 5),
    )
    accepted: float | None = setting(
        None,
        say("Accepted risk"),
        say(
            "Gives the MVP for this risk of extinction. Leave it empty for the cost-benefit MVP: the "
            "size past which more adults buy less than their average share of safety."
        ),
        low=0.0001,
        high=0.99,
        percent=True,
    )
    floor: float = setting(
        0.001,
        say("Lowest risk fitted"),
        say("The power curve is fitted, and the cost-benefit MVP chosen, between a risk of 10% and this."),
        low=0.0001,
        high=0.05,
        percent=True,
    )
    logistic_fit: bool = setting(
        False,
        say("Fit a logistic curve too"),
        say("Extinction on log₁₀ adults, as recent assessments fit it."),
    )
    # The least and most adults of the sizes that a case fits it to. The MVP is then read from that fit.
    fitted_sizes: tuple[Size, Size] | None = None

    @model_validator(mode="after")
    def _sizes_in_order(self) -> Self:
        if self.fitted_sizes and self.fitted_sizes[0] >= self.fitted_sizes[1]:
            raise ValueError(say("the fitted sizes need the smaller one first."))
        return self


class Realism(Frozen):
    rebound: bool = setting(
        False,
        say("The target allows for a rebound"),
        say(
            "First-year survival rises when young are few, up to a growth rate of λmax "
            "(Beverton-Holt). The MVP is then the capacity that the population needs."
        ),
    )
    capacity: float | None = setting(
        None,
        say("Carrying capacity (K)"),
        say(
            "The adults at which the population levels off. It also turns on density dependence in "
            "the MVP, which is then a capacity."
        ),
        low=1,
        high=MAX_ANIMALS,
        unit=say("adults"),
    )
    allee: float | None = setting(
        None,
        say("Allee effect: half fecundity at"),
        say("Small populations breed poorly: fecundity is multiplied by N² / (a² + N²)."),
        low=0.01,
        high=1e9,
        unit=say("adults"),
    )
    demographic: bool = setting(
        False,
        say("Demographic stochasticity"),
        say("Each female lives, dies and gives birth by chance. It matters in small populations."),
    )
    census: Census = setting(
        "after",
        say("Census"),
        say(
            "When the classes are counted. It changes the matrix and the counts by class, but not λ "
            "or the adults."
        ),
        choices={"after": say("Just after breeding"), "before": say("Just before breeding")},
    )
    events: tuple[Event, ...] = Field((), max_length=50)


class Simulation(Frozen):
    replicates: int = setting(
        20_000,
        say("Simulated populations"),
        say("More runs narrow every Monte Carlo interval, and take longer."),
        low=100,
        high=MAX_RUNS,
    )
    seed: int = setting(
        1, say("Random seed"), say("The same seed gives the same numbers."), low=0, high=2**32 - 1
    )
