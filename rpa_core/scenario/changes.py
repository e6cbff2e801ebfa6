"""What people do to a population: changes to its rates, and animals stocked, killed or spared."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_ANIMALS, MAX_CLASSES, MAX_YEARS
from rpa_core.support.messages import numeral, say
from rpa_core.support.settings import Frozen, Name, setting


class Change(Frozen):
    """A proportional change to a rate or a group: `by = -0.2` cuts it by 20%."""

    rates: Name
    by: float = setting(
        ..., say("Change"), say("A share of the present value."), low=-1, high=1_000, percent=True
    )


Changes = Annotated[tuple[Change, ...], Field(max_length=4 * MAX_CLASSES)]


def projection_year(year: float) -> float:
    """A calendar year as a year of the projection, in which this year is 1. Any other stays as it is."""
    now = date.today().year
    if year <= MAX_YEARS:
        return year
    if year < now:
        raise InputError(
            say(
                "The year {year} is past. Give {now} or later, or count from 1 for the coming year.",
                year=numeral(year, "g"),
                now=numeral(now, "g"),
            )
        )
    return year - now + 1


class Event(Frozen):
    """Animals added, killed or spared in chosen years, the first of which is year 1.

    To spare is to prevent deaths that the trend includes. A number of them is today's, and stays the same
    share as the population changes: a fence saves no turtles where there are none.
    """

    action: Literal["remove", "stock", "spare"] = "remove"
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
    first_year: int = setting(
        1,
        say("First year"),
        say("Year 1 is the coming year. A calendar year is counted from this one."),
        low=1,
        high=MAX_YEARS,
    )
    last_year: int | None = setting(
        None,
        say("Last year"),
        say("Leave it empty for no end."),
        low=1,
        high=MAX_YEARS,
    )
    every: int = setting(1, say("Every"), say("1 is every year."), low=1, high=MAX_YEARS, unit=say("years"))

    @model_validator(mode="after")
    def _sensible(self) -> Self:
        if self.unit == "share" and (self.amount > 1 or self.action == "stock"):
            raise ValueError(say("a share cannot be stocked, and cannot be over 100%."))
        if self.unit == "share" and self.amount == 1 and self.action == "spare":
            raise ValueError(say("the share that is spared must be under 100%."))
        if self.last_year is not None and self.last_year < self.first_year:
            raise ValueError(
                say(
                    "the last year, {last_year}, comes before the first, {first_year}.",
                    last_year=self.last_year,
                    first_year=self.first_year,
                )
            )
        return self

    @property
    def share_gained(self) -> float:
        """The proportional change in the animals, where the amount is a share. Sparing undoes a kill."""
        return self.amount / (1 - self.amount) if self.action == "spare" else -self.amount

    def happens(self, year: int) -> bool:
        return (
            self.first_year <= year <= (self.last_year or year) and (year - self.first_year) % self.every == 0
        )


class Override(Frozen):
    """A setting that an option changes. Its value is JSON, since TOML has no way to write "empty"."""

    setting: Name
    value: Annotated[str, Field(max_length=200_000)]


class Strategy(Frozen):
    """An option: a name for any mix of actions, which come on top of the scenario."""

    name: Name
    changes: Changes = ()
    events: tuple[Event, ...] = Field((), max_length=50)
    added_ha: Annotated[float, Field(gt=0, le=1e12)] | None = None
    settings: tuple[Override, ...] = Field((), max_length=200)


class Limits(Frozen):
    """The limits of the verdict on a project (analyses/verdict.py). They are ours, not DFO's."""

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
        say("When in the year"),
        say(
            "Adults killed before breeding take that year's young with them. Until you say, a project "
            "is judged both ways, and the results say what other kills assume."
        ),
        choices={"before": say("Before breeding"), "after": say("After breeding")},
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
