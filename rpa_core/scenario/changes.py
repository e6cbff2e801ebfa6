"""What people do to a population: changes to its rates, and animals stocked or killed."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rpa_core.support.limits import MAX_ANIMALS, MAX_CLASSES, MAX_YEARS
from rpa_core.support.messages import say
from rpa_core.support.settings import Frozen, Name, setting


class Change(Frozen):
    """A proportional change to a rate or a group: `by = -0.2` cuts it by 20%."""

    rates: Name
    by: float = setting(
        ..., say("Change"), say("A share of the present value."), low=-1, high=1_000, percent=True
    )


Changes = Annotated[tuple[Change, ...], Field(max_length=4 * MAX_CLASSES)]


class Strategy(Frozen):
    """A named set of changes, applied after calibration."""

    name: Name
    changes: Changes = ()


class Event(Frozen):
    """Animals added or killed in chosen years, the first of which is year 1."""

    action: Literal["remove", "stock"] = "remove"
    animals: Name = "Adults"  # a class or a life stage
    amount: float = setting(
        0.0,
        say("Amount each time"),
        say("Animals of both sexes, or a share of them."),
        low=0,
        high=MAX_ANIMALS,
    )
    unit: Literal["animals", "share"] = setting(
        "animals",
        say("Counted as"),
        say("A fixed number weighs more as the population shrinks; a share doesn't."),
        choices={"animals": say("A number of animals"), "share": say("A share of the animals")},
    )
    first_year: int = setting(1, say("First year"), say("Year 1 is the coming year."), low=1, high=MAX_YEARS)
    last_year: int | None = setting(
        None,
        say("Last year"),
        say("Leave it empty for no end. For once only, give the first year."),
        low=1,
        high=MAX_YEARS,
    )
    every: int = setting(1, say("Every"), say("1 is every year."), low=1, high=MAX_YEARS, unit=say("years"))

    @model_validator(mode="after")
    def _sensible(self) -> Self:
        if self.unit == "share" and (self.amount > 1 or self.action == "stock"):
            raise ValueError(say("a share can only be removed, and cannot be over 100%."))
        if self.last_year is not None and self.last_year < self.first_year:
            raise ValueError(
                say(
                    "the last year, {last_year}, comes before the first, {first_year}.",
                    last_year=self.last_year,
                    first_year=self.first_year,
                )
            )
        return self

    def happens(self, year: int) -> bool:
        return (
            self.first_year <= year <= (self.last_year or year) and (year - self.first_year) % self.every == 0
        )


class Limits(Frozen):
    """Those of the rule in analyses/verdict.py. They are ours, not DFO's."""

    added_risk: float = setting(
        0.01,
        say("Most risk added"),
        say("No project may add more percentage points than this to the risk of extinction."),
        low=0,
        high=1,
        percent=True,
    )
    negligible: float = setting(
        0.01,
        say("Negligible cost in adults"),
        say("A project that never costs more than this share of the adults is allowable whatever the trend."),
        low=0,
        high=0.5,
        percent=True,
    )
    risk: float = setting(
        0.05,
        say("Most risk with the project"),
        say("A population with a higher risk of extinction can afford only negligible harm."),
        low=0,
        high=1,
        percent=True,
    )
    kept: float = setting(
        0.75,
        say("Least of today's adults left"),
        say("Up to the year judged, on the trend and with the project."),
        low=0,
        high=1,
        percent=True,
    )
    lasting: float = setting(
        0.1,
        say("Most lasting cost, if it rebounds"),
        say("The share of adults lost in the year judged, after crediting ten years of the trend."),
        low=0,
        high=1,
        percent=True,
    )


class Harm(Frozen):
    budget: Changes = ()  # simultaneous harms, set against the allowance
    project: Event = Event()
    limits: Limits = Limits()
    killed: Literal["before", "after"] | None = setting(
        None,
        say("When they are killed or stocked"),
        say(
            "Adults killed before spawning take that year's young with them. Until you say, a project "
            "is judged both ways, and the results say what other kills assume."
        ),
        choices={"before": say("Before spawning"), "after": say("After spawning")},
    )
    bound: Literal["summed", "own"] = setting(
        "summed",
        say("Precautionary harm to a group"),
        say("The papers add up the upper bounds of the group's members, which allows less harm."),
        choices={
            "summed": say("From its members' bounds, added up"),
            "own": say("From the group's own bound"),
        },
    )

    @model_validator(mode="after")
    def _harmful(self) -> Self:
        if self.project.action != "remove":
            raise ValueError(say("a project removes animals. Put stocking under realism.events."))
        return self
