"""The one kind of life cycle: named classes, named vital rates, and the matrix entries that they make."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np

from rpa_core.model.eigen import Perron, growth_rate, perron
from rpa_core.support.arrays import Flags, Floats, Integers, Result, Rows, read_only, rows
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.limits import LARGEST_RATE, NEGLIGIBLE
from rpa_core.support.messages import joined, lower_first, numeral, say, say_name

Kind = Literal["survival", "fecundity", "transition"]
Distribution = Literal["beta", "lognormal", "uniform", "mortality", "normal-mortality", "lognormal-median"]

# Printed matrices are rounded, so a column of survival may add up to a little over 1.
ROUNDING = 0.02

# Names that stand for a whole kind of rate in every life cycle.
WHOLE_KINDS = {"survival": say("All survival"), "fecundity": say("All fecundity"), "all": say("All rates")}
USUAL_GROUPS = FIRST_YEAR, JUVENILE, ADULT, FECUNDITY = (
    say_name("First-year survival"),
    say_name("Juvenile survival"),
    say_name("Adult survival"),
    say_name("Fecundity"),
)
YOUNG, EVERY_ANIMAL = say_name("Young of the year"), say_name("All animals")
UNCOUNTED = -1  # the class of newborns, at a census that comes before they are born


@dataclass(frozen=True)
class VitalRate:
    """One vital rate. Its spread is relative, so that a proportional change keeps it."""

    key: str
    label: str
    kind: Kind
    origin: int  # the class that it belongs to
    mean: float
    cv: float = 0.0  # of the rate; of instantaneous mortality under either "mortality" distribution
    distribution: Distribution = "lognormal"
    yearly: tuple[float, ...] = ()  # in a set of matrices: each year's value over the mean
    # A survival that the model holds only inside its births. It is a factor on them, 1 as given.
    folded: bool = False

    @property
    def is_probability(self) -> bool:
        return self.kind != "fecundity" and not self.folded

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

    A factor indexes the table `[rates, 1 - rates, 1]`.
    """

    row: Integers
    column: Integers
    coefficient: Floats
    factors: Integers  # terms × factors
    birth: Flags
    parents: Integers  # for births after surviving the year: the term that moves the parents, else -1
    yearly: Floats | None = None  # terms × matrices of a set, in place of `coefficient`

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Terms) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    @cached_property
    def _digest(self) -> bytes:
        arrays = (np.asarray(getattr(self, part.name), float) for part in fields(self))
        return hashlib.sha256(
            b"".join(repr(array.shape).encode() + array.tobytes() for array in arrays)
        ).digest()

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
    """What every analysis works on. Models of every kind are built into one of these.

    The matrix runs over states. A class is one state, unless it lasts a stated number of years: then it
    has one for each of them. Users see only classes.
    """

    classes: tuple[str, ...]
    class_of: tuple[int, ...]  # for each state
    rates: tuple[VitalRate, ...]
    terms: Terms = field(repr=False)
    adults: tuple[int, ...]  # classes
    groups: tuple[tuple[str, tuple[str, ...]], ...]  # name, keys
    counts_newborns: bool  # the census is just after breeding, so the first class holds the newborns
    share_female: float
    maturity: tuple[float, ...] = ()  # for each state, where the model gives it
    correlation: float = 0.0  # between the survival of neighbouring classes after the first
    first_year_shared: bool = False  # the first year has the same good and bad years as the next class

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.rates, self.terms, self.correlation, self.first_year_shared))

    @property
    def size(self) -> int:
        """The number of states."""
        return len(self.class_of)

    @property
    def nbytes(self) -> int:
        """For the caches: about what it takes up, once its matrices have been made."""
        return 24 * self.size**2 + 500 * len(self.rates)

    @cached_property
    def means(self) -> Floats:
        return read_only(np.array([rate.mean for rate in self.rates]))

    @cached_property
    def mean_terms(self) -> Floats:
        table = np.concatenate([self.means, 1 - self.means, [1]])
        return read_only(np.asarray(self.terms.coefficient * table[self.terms.factors].prod(axis=1)))

    def matrix_of(self, values: Floats) -> Floats:
        """The matrix that one value for each term adds up to."""
        matrix = np.zeros((self.size, self.size))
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
        return read_only(np.isin(self.class_of, self.adults))

    @cached_property
    def adult_states(self) -> Rows:
        return rows(np.flatnonzero(self.is_adult))

    @cached_property
    def spawning(self) -> Floats:
        """The share of each state that spawns. Some that count as adults may have no eggs."""
        mature = np.array(self.maturity or self.is_adult, np.float32)
        breeding = mature * np.isin(range(self.size), self._spawners[self.terms.birth])
        return read_only(breeding if breeding.any() else mature)

    @property
    def _spawners(self) -> Integers:
        """For each term that is a birth, the state that the parents are in when they spawn."""
        return np.where(self.terms.parents >= 0, self.terms.row[self.terms.parents], self.terms.column)

    def states_of(self, classes: Sequence[int]) -> Integers:
        return np.flatnonzero(np.isin(self.class_of, classes))

    def by_class(self, by_state: Floats) -> Floats:
        """The rows of each class's states, added up."""
        return np.add.reduceat(by_state, np.searchsorted(self.class_of, range(len(self.classes))))

    @cached_property
    def share_of_class(self) -> Floats:
        """Each state's share of its class in the stable population; even shares where that has none."""
        stable = self.perron.stable + 1e-300
        return read_only(stable / self.by_class(stable)[list(self.class_of)])

    def between_classes(self, matrix: Floats) -> Floats:
        """A matrix over states as one over classes. For the mean matrix, λ stays the same."""
        return self.by_class((self.by_class(matrix) * self.share_of_class).T).T

    @cached_property
    def varies(self) -> bool:
        return self.terms.yearly is not None or any(rate.cv > 0 for rate in self.rates)

    @cached_property
    def draws_first_year_mortality(self) -> bool:
        """Whether each drawn year has a factor on first-year mortality, which scales crowding's too."""
        first_year = (self.rates[index] for index in self.first_year)
        return self.varies and any(rate.distribution == "normal-mortality" for rate in first_year)

    @cached_property
    def newborns_apart(self) -> bool:
        """Whether the first state holds all the newborns and nobody else."""
        return self.counts_newborns and bool((self.terms.birth == (self.terms.row == 0)).all())

    @cached_property
    def can_recount(self) -> bool:
        """Whether every parent is counted after breeding, so that the census can be moved to before it."""
        return self.counts_newborns and bool((self.terms.parents[self.terms.birth] >= 0).all())

    @property
    def first_class_is_newborns(self) -> bool:
        """Whether a census before breeding finds the first class empty."""
        return self.can_recount and self.newborns_apart and self.class_of.count(0) == 1

    def per_adult(self) -> Floats:
        """The stable distribution of the mean matrix over states, scaled to one adult."""
        adults = self.perron.stable[self.is_adult].sum()
        if not adults > 0 or not self.growth > 0:
            raise NotAvailable(
                say(
                    "The stable population has no adults in it. Check that animals can reach the classes "
                    "that count as adults, and that they breed."
                )
            )
        return np.asarray(self.perron.stable / adults)

    def life_stages(self) -> dict[str, list[int]]:
        """The classes that make up the young of the year, the juveniles and the adults."""
        others = sorted(set(range(len(self.classes))) - set(self.adults))
        young = [0] if self.counts_newborns and 0 in others else []
        first_adult = min(self.adults, default=len(self.classes))
        stages = {
            YOUNG: young,
            say_name("Juveniles"): [index for index in others if index < first_adult and index not in young],
            say_name("Adults"): list(self.adults),
            say_name("Other classes"): [index for index in others if index > first_adult],
        }
        return {name: classes for name, classes in stages.items() if classes}

    @cached_property
    def _classes_by_name(self) -> dict[str, list[int]]:
        stages = self.life_stages()
        known = {EVERY_ANIMAL.lower(): list(range(len(self.classes))), YOUNG.lower(): [UNCOUNTED]}
        if YOUNG in stages:  # they are the only juveniles of an animal that matures at 1
            known["juveniles"] = stages[YOUNG]
        elif self.counts_newborns:
            del known[YOUNG.lower()]
        known |= {key.lower(): classes for key, classes in stages.items()}
        return known | {key.lower(): [index] for index, key in reversed(list(enumerate(self.classes)))}

    def classes_named(self, name: str) -> list[int]:
        """The classes meant by the name of a class or of a life stage."""
        known = self._classes_by_name
        if name in self.classes:
            return [self.classes.index(name)]
        if name.lower() not in known:
            examples = joined([*self.life_stages(), *self.classes[:3]], ", ")
            raise NotAvailable(
                say(
                    'There is no class named "{name}". Use one such as: {examples}.',
                    name=name,
                    examples=examples,
                )
            )
        return list(known[name.lower()])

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
        usual = usual_groups(self.rates, self.adults, self.counts_newborns)
        usual[JUVENILE] = usual[JUVENILE] or usual[FIRST_YEAR]
        # A usual group's name means something in every model, whatever groups it has of its own.
        named = {name: keys for name, keys in usual.items() if name not in members} | dict(self.groups)
        return members | {name: [position[key] for key in keys] for name, keys in named.items()}

    def knows(self, name: str) -> bool:
        return name in self._members

    def members(self, name: str) -> list[int]:
        """The rates meant by a rate's key or label, a group's name, or "survival", "fecundity" or "all"."""
        if not self.knows(name):
            examples = joined([*(name for name, _ in self.groups), *WHOLE_KINDS, self.rates[0].key], ", ")
            raise InputError(
                say(
                    'There is no rate or group named "{name}". Use one such as: {examples}.',
                    name=name,
                    examples=examples,
                )
            )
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
    def first_year(self) -> list[int]:
        """First-year survival, whether the model states it or folds it into births."""
        return self.survival_of([0 if self.counts_newborns else UNCOUNTED])

    def fecundity_of(self, classes: Sequence[int]) -> list[int]:
        """The fecundities of the animals that are in these classes when they spawn."""
        terms = self.terms
        theirs = terms.factors[terms.birth & np.isin(self._spawners, self.states_of(classes))]
        return [index for index in self.members("fecundity") if index in theirs]

    def headroom(self, members: Iterable[int]) -> float:
        """The largest factor on these rates that leaves every probability at 1 or less."""
        return min((self.rates[index].headroom for index in members), default=np.inf)

    def scaled(self, factors: Mapping[int, float]) -> Self:
        """Some rates multiplied, each keeping its CV."""
        rates = list(self.rates)
        for index, factor in factors.items():
            rate = rates[index]
            if factor > rate.headroom * (1 + 1e-9):
                raise _past_one(rate, factor)
            mean = rate.mean * min(factor, rate.headroom)
            if mean > LARGEST_RATE:
                raise InputError(
                    say("The changes take {rate} past the limit of 10²⁰.", rate=lower_first(rate.label))
                )
            rates[index] = replace(rate, mean=mean if mean > NEGLIGIBLE else 0.0)
        return replace(self, rates=tuple(rates))

    def times(self, members: Iterable[int], factor: float) -> Self:
        """Several rates multiplied by one factor."""
        return self.scaled(dict.fromkeys(members, factor))


def _past_one(rate: VitalRate, factor: float) -> InputError:
    best, factor = rate.mean * max(rate.yearly, default=1), min(factor, 1e15)
    blanks = {
        "gain": numeral(factor - 1, ".0%"),
        "rate": lower_first(rate.label),
        "before": numeral(best, ".3g"),
        "after": numeral(best * factor, ".3g"),
    }
    cause = (
        say("A gain of {gain} takes {rate} from {before} to {after} in its best year, past 1.", **blanks)
        if rate.yearly
        else say("A gain of {gain} takes {rate} from {before} to {after}, past 1.", **blanks)
    )
    most = numeral(np.floor(100 * rate.headroom - 100) / 100, ".0%")
    return InputError(joined([cause, say("The most it can gain is {most}.", most=most)]))


def usual_groups(
    rates: Sequence[VitalRate], adults: Sequence[int], counts_newborns: bool
) -> dict[str, tuple[str, ...]]:
    """The keys in each of `USUAL_GROUPS`. Some may have none."""

    def group(rate: VitalRate) -> str:
        if rate.kind == "fecundity":
            return FECUNDITY
        if rate.origin == (0 if counts_newborns else UNCOUNTED):
            return FIRST_YEAR
        return ADULT if adults and rate.origin >= adults[0] else JUVENILE

    vital = [rate for rate in rates if rate.kind != "transition"]
    return {name: tuple(rate.key for rate in vital if group(rate) == name) for name in USUAL_GROUPS}
