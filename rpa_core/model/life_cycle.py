"""The one kind of life cycle: named classes, named vital rates, and the matrix entries that they make."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np

from rpa_core.model.eigen import Perron, growth_rate, perron
from rpa_core.support.arrays import Flags, Floats, Integers, Result, read_only
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.wording import lower_first

Kind = Literal["survival", "fecundity", "transition"]
Distribution = Literal["beta", "lognormal", "uniform", "mortality"]

# Printed matrices are rounded, so a column of survival may add up to a little over 1.
ROUNDING = 0.02

# Names that stand for a whole kind of rate in every life cycle.
WHOLE_KINDS = {"survival": "All survival", "fecundity": "All fecundity", "all": "All rates"}


@dataclass(frozen=True)
class VitalRate:
    """One vital rate. Its spread is relative, so that a proportional change keeps it."""

    key: str
    label: str
    kind: Kind
    origin: int  # the class that it belongs to
    mean: float
    cv: float = 0.0  # of the rate; of instantaneous mortality where the distribution is "mortality"
    distribution: Distribution = "lognormal"
    yearly: tuple[float, ...] = ()  # in a set of matrices: each year's value over the mean

    @property
    def is_probability(self) -> bool:
        return self.kind != "fecundity"

    @property
    def headroom(self) -> float:
        """The largest factor that leaves a probability at 1 or less in every year of a set.

        A matrix as given may hold a survival over 1. It stays as it is, but cannot gain.
        """
        peak = self.mean * max(self.yearly, default=1)
        return max(1 / peak, 1) if self.is_probability and peak else np.inf

    def with_spread(self, factor: float) -> Self:
        """The same rate with its SD multiplied."""
        most = self.headroom * max(self.yearly, default=1)
        yearly = tuple(min(max(0.0, 1 + factor * (value - 1)), most) for value in self.yearly)
        return self if factor == 1 else replace(self, cv=self.cv * factor, yearly=yearly)


@dataclass(frozen=True, eq=False)
class Terms(Result):
    """The products that add up to the matrix: term k adds `coefficient × factors` at (row, column).

    A factor indexes the table `[rates, 1 - rates, 1]`. Terms are compared by identity; `build` caches them.
    """

    row: Integers
    column: Integers
    coefficient: Floats
    factors: Integers  # terms × factors
    birth: Flags
    parents: Integers  # for births after surviving the year: the term that moves the parents, else -1
    yearly: Floats | None = None  # terms × matrices of a set, in place of `coefficient`

    def values(self, rates: Floats, year: Integers | None = None, out: Floats | None = None) -> Floats:
        """Each term (first axis) for each column of rate values; `year` picks among a set's matrices."""
        out = np.empty((len(self.row), rates.shape[1]), rates.dtype) if out is None else out
        count = len(rates)
        for index, (term, factors) in enumerate(zip(out, self.factors.tolist(), strict=True)):
            term[:] = (
                self.coefficient[index] if self.yearly is None or year is None else self.yearly[index, year]
            )
            for factor in factors:
                if factor < 2 * count:
                    term *= rates[factor] if factor < count else 1 - rates[factor - count]
        return out


@dataclass(frozen=True)
class LifeCycle:
    """What every analysis works on. Models of every kind are built into one of these."""

    classes: tuple[str, ...]
    rates: tuple[VitalRate, ...]
    terms: Terms = field(repr=False)
    adults: tuple[int, ...]
    groups: tuple[tuple[str, tuple[str, ...]], ...]  # name, keys
    counts_newborns: bool  # the first class is newborns, and its survival is what calibration solves for
    share_female: float
    correlation: float = 0.0  # between the survival of neighbouring classes after the first

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.rates, self.terms, self.correlation))

    @cached_property
    def means(self) -> Floats:
        return read_only(np.array([rate.mean for rate in self.rates]))

    @cached_property
    def mean_terms(self) -> Floats:
        table = np.concatenate([self.means, 1 - self.means, [1]])
        return read_only(np.asarray(self.terms.coefficient * table[self.terms.factors].prod(axis=1)))

    def matrix_of(self, values: Floats) -> Floats:
        """The matrix that one value for each term adds up to."""
        matrix = np.zeros((len(self.classes), len(self.classes)))
        np.add.at(matrix, (self.terms.row, self.terms.column), values)
        return matrix

    @cached_property
    def matrix(self) -> Floats:
        """The mean matrix."""
        return read_only(self.matrix_of(self.mean_terms))

    @cached_property
    def births(self) -> Floats:
        """The part of the mean matrix that is births."""
        return read_only(self.matrix_of(self.mean_terms * self.terms.birth))

    @cached_property
    def survivals(self) -> Floats:
        """The part of the mean matrix that is survivors."""
        return read_only(self.matrix_of(self.mean_terms * ~self.terms.birth))

    @cached_property
    def growth(self) -> float:
        """λ of the mean matrix."""
        return growth_rate(self.matrix)

    @cached_property
    def perron(self) -> Perron:
        return perron(self.matrix)

    @cached_property
    def is_adult(self) -> Flags:
        return read_only(np.isin(np.arange(len(self.classes)), self.adults))

    @property
    def varies(self) -> bool:
        return self.terms.yearly is not None or any(rate.cv > 0 for rate in self.rates)

    @cached_property
    def first_class_is_newborns(self) -> bool:
        """Whether nobody stays in the first class, which a census before breeding then finds empty."""
        return self.counts_newborns and not (~self.terms.birth & (self.terms.row == 0)).any()

    def per_adult(self) -> Floats:
        """The stable distribution of the mean matrix, scaled to one adult."""
        adults = self.perron.stable[self.is_adult].sum()
        if not adults > 0 or not self.growth > 0:
            raise NotAvailable(
                "The stable population has no adults in it. Check that animals can reach the classes "
                "that count as adults, and that they breed."
            )
        return np.asarray(self.perron.stable / adults)

    def life_stages(self) -> dict[str, list[int]]:
        """The classes that make up the young of the year, the juveniles and the adults."""
        others = [index for index in range(len(self.classes)) if index not in self.adults]
        young = [0] if self.counts_newborns and 0 in others else []
        first_adult = min(self.adults, default=len(self.classes))
        stages = {
            "Young of the year": young,
            "Juveniles": [index for index in others if index < first_adult and index not in young],
            "Adults": list(self.adults),
            "Other classes": [index for index in others if index > first_adult],
        }
        return {name: classes for name, classes in stages.items() if classes}

    def classes_named(self, name: str) -> list[int]:
        """The classes meant by the name of a class or of a life stage."""
        known = {key.lower(): classes for key, classes in self.life_stages().items()}
        known |= {key.lower(): [index] for index, key in reversed(list(enumerate(self.classes)))}
        if name in self.classes:
            return [self.classes.index(name)]
        if name.lower() not in known:
            examples = ", ".join([*self.life_stages(), *self.classes[:3]])
            raise InputError(f'There is no class named "{name}". Use one such as: {examples}.')
        return known[name.lower()]

    def survival_of(self, classes: Iterable[int]) -> list[int]:
        """The survival rates of these classes."""
        wanted = set(classes)
        return [i for i, rate in enumerate(self.rates) if rate.kind == "survival" and rate.origin in wanted]

    @cached_property
    def _members(self) -> dict[str, list[int]]:
        position = {rate.key: index for index, rate in enumerate(self.rates)}
        members = {name: [index] for index, rate in enumerate(self.rates) for name in (rate.label, rate.key)}
        for kind, label in WHOLE_KINDS.items():
            kinds = ("survival", "fecundity") if kind == "all" else (kind,)
            members[kind] = members[label] = [i for i, rate in enumerate(self.rates) if rate.kind in kinds]
        return members | {name: [position[key] for key in keys] for name, keys in self.groups}

    def knows(self, name: str) -> bool:
        return name in self._members

    def members(self, name: str) -> list[int]:
        """The rates meant by a rate's key or label, a group's name, or "survival", "fecundity" or "all"."""
        if not self.knows(name):
            examples = ", ".join([*(name for name, _ in self.groups), *WHOLE_KINDS, self.rates[0].key])
            raise InputError(f'There is no rate or group named "{name}". Use one such as: {examples}.')
        return self._members[name]

    def label(self, name: str) -> str:
        """What to call a rate or group in a sentence."""
        return WHOLE_KINDS.get(name) or next((rate.label for rate in self.rates if rate.key == name), name)

    def reported_groups(self) -> dict[str, list[int]]:
        """The model's groups, then each whole kind that isn't one of them already."""
        groups = {name: self.members(name) for name, _ in self.groups}
        for label in WHOLE_KINDS.values():
            if self.members(label) and self.members(label) not in groups.values():
                groups[label] = self.members(label)
        return groups

    @cached_property
    def calibrated_rates(self) -> list[int]:
        """First-year survival where the model has it; otherwise the fecundities, which include it."""
        return self.survival_of([0]) if self.counts_newborns else self.members("fecundity")

    def headroom(self, members: Iterable[int]) -> float:
        """The largest factor on these rates that leaves every probability at 1 or less."""
        return min((self.rates[index].headroom for index in members), default=np.inf)

    def scaled(self, factors: Mapping[int, float]) -> Self:
        """Some rates multiplied, each keeping its CV."""
        rates = list(self.rates)
        for index, factor in factors.items():
            rate = rates[index]
            if factor > rate.headroom * (1 + 1e-9):
                best, when = rate.mean * max(rate.yearly, default=1), " in its best year" * bool(rate.yearly)
                raise InputError(
                    f"A gain of {factor - 1:.0%} takes {lower_first(rate.label)} from {best:.3g} to "
                    f"{best * factor:.3g}{when}, past 1. "
                    f"The most it can gain is {np.floor(100 * rate.headroom - 100):.0f}%."
                )
            rates[index] = replace(rate, mean=rate.mean * min(factor, rate.headroom))
        return replace(self, rates=tuple(rates))

    def times(self, members: Iterable[int], factor: float) -> Self:
        """Several rates multiplied by one factor."""
        return self.scaled(dict.fromkeys(members, factor))
