"""Made-up animals, each of which can be entered in every form, and the plain Leslie matrix to check them
by.
"""

from dataclasses import dataclass, replace

import numpy as np
from hypothesis import strategies as st
from plain import age_model, dominant, matrix_model, scenario_of, with_settings

from rpa_core import Scenario


@dataclass(frozen=True)
class Animal:
    first_year: float
    juvenile: float
    adult: float
    maturity: int
    adult_years: int | None  # None: a plus group
    daughters: float
    share_female: float = 0.5

    @property
    def oldest(self):
        return self.maturity + (self.adult_years or 1) - 1

    def survival(self, age):
        if age == self.oldest and self.adult_years:
            return 0.0
        return self.first_year if age == 0 else self.juvenile if age < self.maturity else self.adult

    def young(self, age):
        return self.daughters if age >= self.maturity else 0.0

    def after_breeding(self):
        """Ages 0 to the oldest: survivors, and births."""
        survivors = np.zeros((self.oldest + 1, self.oldest + 1))
        for age in range(self.oldest + 1):
            survivors[min(age + 1, self.oldest), age] += self.survival(age)
        births = np.zeros_like(survivors)
        births[0] = [self.young(age) for age in range(self.oldest + 1)] @ survivors
        return survivors, births

    def before_breeding(self):
        """Ages 1 to the oldest."""
        survivors = self.after_breeding()[0][1:, 1:]
        births = np.zeros_like(survivors)
        births[0] = [self.first_year * self.young(age) for age in range(1, self.oldest + 1)]
        return survivors, births

    @property
    def growth(self):
        return np.abs(np.linalg.eigvals(sum(self.before_breeding()))).max()

    @property
    def generation(self):
        ages = np.arange(1, 2_000)
        alive = np.cumprod([self.survival(min(age - 1, self.oldest)) for age in ages])
        young = alive * [self.young(age) for age in ages]
        return ages @ young / young.sum()

    def growing_at(self, growth):
        """With the fecundity that solves the Euler-Lotka equation."""
        ages = np.arange(1, 2_000)
        discounted = np.cumprod([self.survival(min(age - 1, self.oldest)) / growth for age in ages])
        return replace(self, daughters=float(1 / discounted[self.maturity - 1 :].sum()))

    def forms(self):
        ages, shared = range(self.oldest + 1), {"share_female": self.share_female}
        by_age = [
            {"survival": self.survival(age), "eggs": self.young(age) / self.share_female} for age in ages
        ]
        from_one = [
            {
                "name": f"Age {age}",
                "survival": self.survival(age),
                "fecundity": self.first_year * self.young(age),
            }
            for age in ages[1:]
        ]
        stages = [
            {"name": "Young", "survival": self.first_year},
            *(
                [{"name": "Juvenile", "survival": self.juvenile, "duration": self.maturity - 1}]
                if self.maturity > 1
                else []
            ),
            {
                "name": "Adult",
                "survival": self.adult,
                "duration": self.adult_years,
                "fecundity": self.daughters,
            },
        ]

        def matrix(survivors, births, census):
            # A plus group that breeds at 1 has survivors and births in one cell.
            total = survivors + births
            shares = [
                (row + 1, column + 1, births[row, column] / total[row, column])
                for row, column in np.argwhere(births).tolist()
            ]
            return matrix_model(total, census=census, births=[], birth_shares=shares, **shared)

        forms = {
            "ages from 0": age_model(*by_age, **shared),
            "stages": {"kind": "stage", "classes": stages, **shared},
            "matrix before": matrix(*self.before_breeding(), "before"),
            "matrix after": matrix(*self.after_breeding(), "after"),
        }
        if len(from_one) > 1:
            forms["ages from 1"] = {"kind": "stage", "census": "before", "classes": from_one, **shared}
        return forms

    def scenarios(self, **settings):
        usual = {"growth__calibration": "long-run", "risk__catastrophe": 0.1, "simulation__replicates": 500}
        return {name: scenario_of(model, **(usual | settings)) for name, model in self.forms().items()}

    def by_current_practice(self, **settings):
        """By age from 0, with every default of that method."""
        values = {"name": "Test", "method": "current", "model": self.forms()["ages from 0"]}
        return with_settings(Scenario.checked(values), **settings)

    def adults_by_year(self, start, years, killed=0.0, before_spawning=True):
        """From the stable structure, with a share of the adults killed every year."""
        survivors, births = self.before_breeding()
        is_adult = np.arange(1, self.oldest + 1) >= self.maturity
        stable, spared = np.abs(dominant(survivors + births + np.eye(self.oldest))[1]), 1 - killed * is_adult
        animals, counts = stable * start / stable[is_adult].sum(), [start]
        for _ in range(years):
            animals = survivors @ (animals * spared) + births @ (
                animals * spared if before_spawning else animals
            )
            counts.append(animals[is_adult].sum())
        return np.array(counts)


KINDS = {
    "annual": Animal(0.02, 0.5, 0.5, 1, 1, 1).growing_at(1.2),
    "spawns once": Animal(0.01, 0.45, 0.5, 4, 1, 1).growing_at(1.1),
    "turtle": Animal(0.3, 0.82, 0.94, 18, None, 1).growing_at(1.04),
    "plus group": Animal(0.3, 0.6, 0.6, 1, None, 1, 0.3).growing_at(1.15),
    "declining": Animal(0.1, 0.5, 0.7, 3, 6, 1, 0.65).growing_at(0.93),
    "darter": Animal(0.015, 0.4, 0.4, 1, 4, 50),
    "mussel": Animal(2e-5, 0.7, 0.88, 6, 18, 1).growing_at(1.06),
}


def darter(survival=0.4, **settings):
    """Ages 1 to 4, all mature, with 50 daughters a year, and every default of current practice."""
    ages = [{"survival": 0.01}, *[{"survival": survival, "fecundity": 50}] * 3, {"fecundity": 50}]
    values = {"name": "Darter", "method": "current", "model": age_model(*ages)}
    return with_settings(Scenario.checked(values), **settings)


def room_for(adults):
    """The settings of a habitat that holds so many, for a model without lengths."""
    return {"habitat__density": 0.1, "habitat__available_ha": adults / 1_000}


@st.composite
def animals(draw):
    def between(low, high):
        return draw(st.integers(low, high)) / 100

    maturity, adult_years = (
        draw(st.sampled_from([1, 2, 3, 7, 15])),
        draw(st.sampled_from([1, 2, 5, 20, None])),
    )
    animal = Animal(
        between(1, 70), between(40, 90), between(20, 85), maturity, adult_years, 1, between(30, 70)
    )
    return animal.growing_at(draw(st.sampled_from([0.9, 0.97, 1.03, 1.1, 1.3])))
