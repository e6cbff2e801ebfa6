"""The three ways to state a population model. `build.py` turns each into the one `LifeCycle`."""

import math
from functools import cache, cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from rpa_core.support.limits import MAX_CLASSES, MAX_MATRICES, MAX_MATRIX_CELLS
from rpa_core.support.messages import numeral, say, say_name
from rpa_core.support.settings import Frozen, Name, setting

Amount = Annotated[float, Field(ge=0, le=1e12)]
Length = Annotated[float, Field(gt=0, le=1e5)]
Census = Literal["after", "before"]


def _census(usual: Census) -> Any:
    return setting(
        usual,
        say("The rates were counted"),
        say(
            "After breeding, the first class is newborns, and a parent must survive the year to have "
            "young. Before breeding, fecundity counts young that are alive at the next census."
        ),
        choices={"after": say("Just after breeding"), "before": say("Just before breeding")},
    )


class Estimate(Frozen):
    """A vital rate: its arithmetic mean and SD, or a uniform range. A bare number is a constant.

    Without a `distribution`, probabilities are beta and fecundities lognormal.
    """

    mean: Amount
    sd: Amount = 0.0
    low: Amount | None = None
    high: Amount | None = None
    distribution: Literal["beta", "lognormal"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _shorthand(cls, value: Any) -> Any:
        if isinstance(value, int | float):
            return {"mean": value}
        if isinstance(value, dict) and "mean" not in value:
            ends = value.get("low"), value.get("high")
            if all(isinstance(end, int | float) for end in ends):
                return {**value, "mean": (value["low"] + value["high"]) / 2}
        return value

    @model_validator(mode="after")
    def _range(self) -> Self:
        if self.low is None and self.high is None:
            return self
        if self.low is None or self.high is None or self.low > self.high:
            raise ValueError(say("a range needs both a low and a high value, in that order."))
        if self.sd or self.distribution or not math.isclose(self.mean, (self.low + self.high) / 2):
            raise ValueError(say("give either a mean and SD, or a low and a high value, not both."))
        return self


def _check_probability(rate: Estimate | None, what: str) -> None:
    if rate is None:
        return
    largest = max(rate.mean, rate.high or 0)
    if largest > 1:
        raise ValueError(
            say(
                "{what} is {largest}, but a probability cannot be over 1.",
                what=what,
                largest=numeral(largest, "g"),
            )
        )
    widest = math.sqrt(rate.mean * (1 - rate.mean))
    if rate.distribution != "lognormal" and rate.sd > 0 and rate.sd >= widest:
        raise ValueError(
            say(
                "{what} has a mean of {mean} and an SD of {sd}, but a beta distribution with that mean "
                "needs an SD under {widest}.",
                what=what,
                mean=numeral(rate.mean, "g"),
                sd=numeral(rate.sd, "g"),
                widest=numeral(widest, ".3g"),
            )
        )


def _check_fecundity(rate: Estimate | None) -> None:
    if rate is not None and rate.distribution == "beta":
        raise ValueError(say("fecundity cannot have a beta distribution. Use lognormal, or a range."))


class Sized(Frozen):
    """Body length at the start of a class, and at its end where that isn't the next class's start."""

    length_mm: Length | None = None
    end_length_mm: Length | None = None


class Age(Sized):
    """One age. `survival` is from this age to the next; at the last age it makes a plus group."""

    survival: Estimate | None = None
    fecundity: Estimate | None = None  # daughters per female on reaching this age
    eggs: Estimate | None = None  # of both sexes, per spawning female
    maturity: Annotated[float, Field(ge=0, le=1)] | None = None

    @model_validator(mode="after")
    def _rates(self) -> Self:
        _check_probability(self.survival, say("survival"))
        _check_fecundity(self.fecundity or self.eggs)
        if self.fecundity and self.eggs:
            raise ValueError(say("give fecundity or eggs, not both."))
        return self


class Stage(Sized):
    """One stage. Without `duration` or `moving_on` it lasts a year; the last stage then has no end."""

    name: Name
    survival: Estimate
    duration: Annotated[float, Field(ge=1, le=1_000)] | None = None
    moving_on: Estimate | None = None  # share of the survivors that leave the stage each year
    fecundity: Estimate | None = None  # daughters per female
    recruit_fecundity: Amount | None = None  # of those that have just entered the stage

    @model_validator(mode="after")
    def _rates(self) -> Self:
        _check_probability(self.survival, say("survival"))
        _check_probability(self.moving_on, say("the share moving on"))
        _check_fecundity(self.fecundity)
        if self.duration and self.moving_on:
            raise ValueError(say("give a duration or a share moving on, not both."))
        if self.recruit_fecundity and not (self.fecundity and self.fecundity.mean):
            raise ValueError(say("recruits can have a fecundity of their own only in a stage that breeds."))
        return self


class MatrixClass(Sized):
    """One row and column of a matrix."""

    name: Name


class Group(Frozen):
    """Vital rates that are changed and reported together, by their keys (`s2`, `f5`)."""

    name: Name
    rates: tuple[Name, ...] = Field(min_length=1, max_length=3 * MAX_CLASSES)


class _Model(Frozen):
    share_female: float = setting(
        0.5,
        say("Share female"),
        say("Share of eggs and of adults that are female."),
        low=0.01,
        high=1,
        percent=True,
    )
    # Numbered from 1. Empty: ages with a maturity of 0.5 or more, or from the first class that breeds.
    adults: tuple[Annotated[int, Field(ge=1)], ...] = Field((), max_length=MAX_CLASSES)
    groups: tuple[Group, ...] = Field((), max_length=30)  # empty: first-year, juvenile, adult, fecundity

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Kept, because every cache look-up hashes the model."""
        return hash(tuple(self))

    @property
    def has_lengths(self) -> bool:
        return all(row.length_mm for row in dict(self)["classes"])

    def _check_classes(self, names: list[str]) -> None:
        if self.adults and max(self.adults) > len(names):
            raise ValueError(
                say(
                    "adults names class {number}, but there are only {classes}.",
                    number=max(self.adults),
                    classes=len(names),
                )
            )
        for what, given in ((say("classes"), names), (say("groups"), [group.name for group in self.groups])):
            twice = next((name for name in given if given.count(name) > 1), None)
            if twice:
                raise ValueError(say('two {what} are named "{twice}". Rename one.', what=what, twice=twice))


@cache
def _age_name(age: int) -> str:
    return say_name("Age {age}", age=age)


class AgeModel(_Model):
    """Ages 0 to the maximum, counted just after breeding."""

    kind: Literal["age"] = "age"
    spawning_interval: float = setting(
        1.0,
        say("Breeding interval"),
        say("Years from one of a female's breeding seasons to her next; it divides eggs."),
        low=1,
        high=100,
    )
    shared_fecundity: bool = False  # one yearly draw serves every age
    classes: tuple[Age, ...] = Field(min_length=2, max_length=MAX_CLASSES)

    @property
    def names(self) -> list[str]:
        last = self.classes[-1].survival
        names = list(map(_age_name, range(len(self.classes))))
        return [*names[:-1], say_name("Age {age}+", age=len(names) - 1)] if last and last.mean else names

    @model_validator(mode="after")
    def _ages(self) -> Self:
        self._check_classes(self.names)
        for age, row in enumerate(self.classes[:-1]):
            if row.survival is None:
                raise ValueError(say("age {age} has no survival. Only the last age may go without.", age=age))
        newborn = self.classes[0].fecundity or self.classes[0].eggs
        if newborn and newborn.mean:
            raise ValueError(say("age 0 is newborn and cannot breed. Give fecundity from age 1."))
        return self


class StageModel(_Model):
    """Stages passed through in order.

    With the census `after` breeding, fecundity counts newborns, and a parent must survive the year to
    have them. With it `before`, fecundity counts young alive at the next census, and stands as given.
    """

    kind: Literal["stage"] = "stage"
    census: Census = _census("after")
    transition: Literal["stable-age", "stationary", "inverse-duration"] = setting(
        "stable-age",
        say("Moving on from a stage's duration"),
        say(
            "A duration of T years means just that. A fixed yearly share lets some animals through "
            "early, which overstates the harm that a long stage can bear: choose one only to match a "
            "published matrix."
        ),
        choices={
            "stable-age": say("After exactly T years"),
            "stationary": say("A fixed share, as at λ = 1 (Crouse, CEMPRA)"),
            "inverse-duration": say("A fixed share of 1 / T"),
        },
    )
    classes: tuple[Stage, ...] = Field(min_length=2, max_length=MAX_CLASSES)

    @property
    def names(self) -> list[str]:
        return [stage.name for stage in self.classes]

    @model_validator(mode="after")
    def _stages(self) -> Self:
        self._check_classes(self.names)
        return self


class MatrixModel(_Model):
    """A matrix as given, or several equally likely years. Columns are this year, rows the next.

    With the census `after` breeding, the first class is newborns, and births hold the parents' survival.
    """

    kind: Literal["matrix"] = "matrix"
    census: Census = _census("before")
    # Cells (row, column; from 1) that are births. None: see `from_matrices.birth_cells`.
    births: tuple[tuple[int, int], ...] | None = Field(None, max_length=MAX_CLASSES**2)
    # Cells that hold both survivors and births: row, column, and the share of the entry that is births.
    birth_shares: tuple[tuple[int, int, Annotated[float, Field(ge=0, le=1)]], ...] = Field(
        (), max_length=MAX_CLASSES**2
    )
    classes: tuple[MatrixClass, ...] = Field(min_length=1, max_length=MAX_CLASSES)
    matrices: tuple[tuple[tuple[Amount, ...], ...], ...] = Field(min_length=1, max_length=MAX_MATRICES)

    @property
    def names(self) -> list[str]:
        return [row.name for row in self.classes]

    @model_validator(mode="after")
    def _square(self) -> Self:
        size = len(self.classes)
        self._check_classes(self.names)
        if len(self.matrices) * size**2 > MAX_MATRIX_CELLS:
            raise ValueError(
                say(
                    "the matrices hold more than the limit of {max_matrix_cells} cells.",
                    max_matrix_cells=numeral(MAX_MATRIX_CELLS, ","),
                )
            )
        for number, matrix in enumerate(self.matrices, 1):
            if len(matrix) != size or any(len(row) != size for row in matrix):
                raise ValueError(
                    say(
                        "matrix {number} must have {size} rows and columns, one for each class.",
                        number=number,
                        size=size,
                    )
                )
        if any(
            not 1 <= index <= size
            for cell in (*(self.births or ()), *self.birth_shares)
            for index in cell[:2]
        ):
            raise ValueError(say("births must name rows and columns from 1 to {size}.", size=size))
        return self


Model = Annotated[AgeModel | StageModel | MatrixModel, Field(discriminator="kind")]
