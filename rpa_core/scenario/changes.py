"""What people do to a population: changes to its rates, and animals stocked or killed."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rpa_core.support.limits import MAX_ANIMALS, MAX_CLASSES, MAX_YEARS
from rpa_core.support.settings import Frozen, Name, setting


class Change(Frozen):
    """A proportional change to a rate or a group: `by = -0.2` cuts it by 20%."""

    rates: Name
    by: float = setting(..., "Change", "A share of the present value.", low=-1, high=1_000, percent=True)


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
        0.0, "Amount each time", "Animals of both sexes, or a share of them.", low=0, high=MAX_ANIMALS
    )
    unit: Literal["animals", "share"] = setting(
        "animals",
        "Counted as",
        "A fixed number weighs more as the population shrinks; a share doesn't.",
        choices={"animals": "A number of animals", "share": "A share of the animals"},
    )
    first_year: int = setting(1, "First year", "Year 1 is the coming year.", low=1, high=MAX_YEARS)
    last_year: int | None = setting(
        None,
        "Last year",
        "Leave it empty for no end. For once only, give the first year.",
        low=1,
        high=MAX_YEARS,
    )
    every: int = setting(1, "Every", "1 is every year.", low=1, high=MAX_YEARS, unit="years")

    @model_validator(mode="after")
    def _sensible(self) -> Self:
        if self.unit == "share" and (self.amount > 1 or self.action == "stock"):
            raise ValueError("a share can only be removed, and cannot be over 100%.")
        if self.last_year is not None and self.last_year < self.first_year:
            raise ValueError(f"the last year, {self.last_year}, comes before the first, {self.first_year}.")
        return self

    def happens(self, year: int) -> bool:
        return (
            self.first_year <= year <= (self.last_year or year) and (year - self.first_year) % self.every == 0
        )


class Harm(Frozen):
    budget: Changes = ()  # simultaneous harms, set against the allowance
    project: Event = Event(last_year=5)
    killed: Literal["before", "after"] | None = setting(
        None,
        "When they are killed or stocked",
        "Adults killed before spawning take that year's young with them. "
        "Until you say, a project is judged both ways, and the results say what other kills assume.",
        choices={"before": "Before spawning", "after": "After spawning"},
    )
    bound: Literal["summed", "own"] = setting(
        "summed",
        "Precautionary harm to a group",
        "The papers add up the upper bounds of the group's members, which allows less harm.",
        choices={"summed": "From its members' bounds, added up", "own": "From the group's own bound"},
    )

    @model_validator(mode="after")
    def _harmful(self) -> Self:
        if self.project.action != "remove":
            raise ValueError("a project removes animals. Put stocking under realism.events.")
        return self
