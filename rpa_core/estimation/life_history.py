"""An age model from a few life-history figures: growth, maturity, eggs at length and adult mortality."""

import math
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from rpa_core.model.forms import AgeModel
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES
from rpa_core.support.messages import numeral, say
from rpa_core.support.settings import Frozen, setting

MAX_AGE = MAX_CLASSES - 1
MAX_LENGTH_MM = 100_000
MAX_EGGS = 1e10
MAX_CV = 5
LEAST_SURVIVAL = 1e-15


def von_bertalanffy(
    ages: ArrayLike, asymptotic: float | Floats, k: float | Floats, hatch: float | Floats
) -> Floats:
    """Length at age, with the curve stated by its length at age 0 in place of t0."""
    grown: Floats = -np.expm1(-k * np.asarray(ages, dtype=float))
    return hatch + (asymptotic - hatch) * grown


def lorenzen_survival(lengths: Floats, m0: float, asymptotic: float, k: float) -> Floats:
    """From each age to the next, with mortality m0 / length integrated over the year (Lorenzen 2000)."""
    return np.asarray(np.exp(-m0 / (k * asymptotic) * (np.diff(np.log(lengths)) + k)))


class LifeHistory(Frozen):
    """The defaults are those of Black Redhorse in the Grand River, Ontario."""

    asymptotic_length_mm: float = setting(
        490.3,
        say("Asymptotic length (L∞)"),
        say("Total length that the von Bertalanffy growth curve levels off at."),
        low=1,
        high=MAX_LENGTH_MM,
        unit="mm",
    )
    growth_coefficient: float = setting(
        0.263,
        say("Growth coefficient (k)"),
        say("How quickly length nears the asymptotic length."),
        low=0.001,
        high=10,
        unit=say("per year"),
    )
    hatch_length_mm: float = setting(
        8.8,
        say("Hatch length"),
        say("Total length at age 0. The growth curve passes through it."),
        low=0.01,
        high=MAX_LENGTH_MM,
        unit="mm",
    )
    first_maturity: int = setting(
        3,
        say("First age of maturity"),
        say("The youngest age at which any female spawns."),
        low=1,
        high=MAX_AGE,
        unit=say("years"),
    )
    full_maturity: int = setting(
        5,
        say("Age at full maturity"),
        say("The age by which every female is mature."),
        low=1,
        high=MAX_AGE,
        unit=say("years"),
    )
    maximum_age: int = setting(
        16,
        say("Maximum age"),
        say("The oldest age reached. Fish spawn at this age, and none lives another year."),
        low=1,
        high=MAX_AGE,
        unit=say("years"),
    )
    eggs_coefficient: float = setting(
        2.46e-6,
        say("Eggs coefficient (a)"),
        say("Eggs per spawning female = a × length^b, with standard length in mm and eggs of both sexes."),
        low=1e-15,
        high=1e9,
    )
    eggs_exponent: float = setting(
        3.713,
        say("Eggs exponent (b)"),
        say("The b of a × length^b. With 0, every spawning female lays a eggs."),
        low=0,
        high=8,
    )
    total_to_standard_length: float = setting(
        1.19,
        say("Total length ÷ standard length"),
        say("Converts total length for the eggs equation. Use 1 if that equation takes total length."),
        low=1,
        high=2,
    )
    eggs_cv: float = setting(
        0.035,
        say("CV of eggs"),
        say("SD ÷ mean of the average number of eggs, from year to year."),
        low=0,
        high=MAX_CV,
    )
    adult_mortality: float = setting(
        0.29,
        say("Adult mortality (M)"),
        say("Instantaneous mortality at the adult length: −ln(annual survival). Smaller fish die faster."),
        low=0.001,
        high=20,
        unit=say("per year"),
    )
    adult_length_mm: float = setting(
        400.0,
        say("Adult length"),
        say("Total length of the fish that the adult mortality belongs to."),
        low=1,
        high=MAX_LENGTH_MM,
        unit="mm",
    )
    mortality_cv: float = setting(
        0.168,
        say("CV of mortality"),
        say("SD ÷ mean of instantaneous mortality. It sets the SD of every survival."),
        low=0,
        high=MAX_CV,
    )
    share_female: float = setting(
        0.5,
        say("Share female"),
        say("Share of eggs and of adults that are female."),
        low=0.01,
        high=1,
        percent=True,
    )
    spawning_interval: float = setting(
        1.0,
        say("Breeding interval"),
        say("Years from one of a female's breeding seasons to her next; it divides eggs."),
        low=1,
        high=100,
        unit=say("years"),
    )
    first_year_survival: float | None = setting(
        None,
        say("Measured first-year survival"),
        say("From egg to age 1. Left empty, it follows from length, which tends to put it too high."),
        low=LEAST_SURVIVAL,
        high=1,
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.hatch_length_mm >= self.asymptotic_length_mm:
            raise ValueError(
                say(
                    "Hatch length ({hatch_length_mm} mm) must be under the asymptotic length "
                    "({asymptotic_length_mm} mm).",
                    hatch_length_mm=numeral(self.hatch_length_mm, "g"),
                    asymptotic_length_mm=numeral(self.asymptotic_length_mm, "g"),
                )
            )
        if self.first_maturity > self.full_maturity:
            raise ValueError(
                say(
                    "First age of maturity ({first_maturity}) cannot be over the age at full maturity "
                    "({full_maturity}).",
                    first_maturity=self.first_maturity,
                    full_maturity=self.full_maturity,
                )
            )
        if self.full_maturity > self.maximum_age:
            raise ValueError(
                say(
                    "Age at full maturity ({full_maturity}) cannot be over the maximum age ({maximum_age}).",
                    full_maturity=self.full_maturity,
                    maximum_age=self.maximum_age,
                )
            )
        return self

    @property
    def m0(self) -> float:
        """Instantaneous mortality at a length of 1 mm."""
        return self.adult_mortality * self.adult_length_mm

    def length_at(self, ages: ArrayLike) -> Floats:
        return von_bertalanffy(ages, self.asymptotic_length_mm, self.growth_coefficient, self.hatch_length_mm)

    def maturity_at(self, age: int) -> float:
        """The share mature: a cumulative binomial with an even chance, from first to full maturity."""
        years = self.full_maturity - self.first_maturity
        ways = sum(math.comb(years, n) for n in range(min(age - self.first_maturity, years) + 1))
        return ways / (1 << years)


def age_model(history: LifeHistory) -> AgeModel:
    """The age table, with mortality inversely proportional to length (Lorenzen 2000)."""
    k = history.growth_coefficient
    lengths = history.length_at(np.arange(history.maximum_age + 1))
    survival = lorenzen_survival(lengths, history.m0, history.asymptotic_length_mm, k)
    mortality = -np.log(np.maximum(survival, LEAST_SURVIVAL))
    if history.first_year_survival is not None:
        survival[0] = history.first_year_survival
    if survival.min() < LEAST_SURVIVAL:
        raise InputError(
            say(
                "With an adult mortality of {adult_mortality} at {adult_length_mm} mm, no fish survives "
                "age {age}. Check that mortality is per year and lengths in mm.",
                adult_mortality=numeral(history.adult_mortality, "g"),
                adult_length_mm=numeral(history.adult_length_mm, "g"),
                age=int(survival.argmin()),
            )
        )
    eggs = history.eggs_coefficient * (lengths / history.total_to_standard_length) ** history.eggs_exponent
    if not 0.01 <= eggs[-1] <= MAX_EGGS:
        raise InputError(
            say(
                "The eggs coefficient and exponent give the largest female {eggs} eggs. Check them, and "
                "that their equation takes length in mm.",
                eggs=numeral(eggs[-1], ".3g"),
            )
        )

    def lognormal(mean: float, cv: float) -> dict[str, float | str]:
        return {"mean": float(mean), "sd": float(mean * cv), "distribution": "lognormal"}

    classes = [
        {
            "length_mm": float(length),
            "maturity": history.maturity_at(age),
            "eggs": lognormal(eggs[age], history.eggs_cv) if age >= history.first_maturity else None,
            # By the delta method, the CV of survival is |ln s| × the CV of mortality.
            "survival": lognormal(survival[age], mortality[age] * history.mortality_cv)
            if age < history.maximum_age
            else None,
        }
        for age, length in enumerate(lengths)
    ]
    return AgeModel.checked(
        {
            "classes": classes,
            "share_female": history.share_female,
            "spawning_interval": history.spawning_interval,
        }
    )
