"""A life cycle being put together, rate by rate and term by term."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rpa_core.model.forms import Estimate, Model
from rpa_core.model.life_cycle import (
    FIRST_YEAR,
    UNCOUNTED,
    Distribution,
    Kind,
    LifeCycle,
    Terms,
    VitalRate,
    usual_groups,
)
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError
from rpa_core.support.limits import NEGLIGIBLE
from rpa_core.support.messages import say

_WIDEST_CV = 1e6
Factor = tuple[int, bool]  # a rate, and whether it enters as (1 - rate)


@dataclass
class Term:
    row: int
    column: int
    factors: Sequence[Factor]
    coefficient: float = 1.0
    birth: bool = False
    parents: int = -1
    yearly: Floats | None = None


@dataclass
class Draft:
    rates: list[VitalRate] = field(default_factory=list)
    terms: list[Term] = field(default_factory=list)

    def rate(self, key: str, label: str, kind: Kind, origin: int, given: Estimate, scale: float = 1) -> int:
        distribution = given.distribution or ("lognormal" if kind == "fecundity" else "beta")
        ranged = given.low is not None and given.high is not None
        sd = ((given.high or 0) - (given.low or 0)) / math.sqrt(12) if ranged else given.sd
        mean = given.mean * scale if given.mean * scale > NEGLIGIBLE else 0.0
        cv = min(sd / given.mean, _WIDEST_CV) if mean and sd > NEGLIGIBLE else 0.0
        shape: Distribution = "uniform" if ranged else distribution
        self.rates.append(VitalRate(key, label, kind, origin, mean, cv, shape))
        return len(self.rates) - 1

    def folded_survival(self, key: str, label: str, origin: int) -> Factor:
        """A survival that the model holds only inside its births."""
        self.rates.append(VitalRate(key, label, "survival", origin, mean=1.0, folded=True))
        return len(self.rates) - 1, False

    def move(self, row: int, column: int, factors: Sequence[Factor], share: float = 1.0) -> int:
        self.terms.append(Term(row, column, factors, share))
        return len(self.terms) - 1

    def births_after(self, move: int, fecundity: int, share: float = 1.0) -> None:
        """Births to the animals that have just made a move."""
        parents = self.terms[move]
        factors = [*parents.factors, (fecundity, False)]
        self.terms.append(Term(0, parents.column, factors, parents.coefficient * share, True, move))

    def _place(self, index: int) -> tuple[int, ...]:
        """A sort key: survival by diagonal and births by row, so that a projection takes each as a slice."""
        term = self.terms[index]
        if not term.birth:
            return 0, term.column - term.row, term.column
        return (
            1,
            term.row,
            self.terms[term.parents].row - term.column if term.parents >= 0 else 0,
            term.column,
        )

    def finish(
        self, model: Model, adults: Sequence[int], counts_newborns: bool, class_of: Sequence[int] = ()
    ) -> LifeCycle:
        """`adults` serves where the model names none. Without `class_of`, each class is one state."""
        if not self.terms:
            raise InputError(say("Every rate in the model is 0. Give it some survival and fecundity."))
        if not counts_newborns and (births := [term for term in self.terms if term.birth]):
            first_year = self.folded_survival("s0", FIRST_YEAR, UNCOUNTED)
            for term in births:
                term.factors = [*term.factors, first_year]
        order = sorted(range(len(self.terms)), key=self._place)
        moved = {old: new for new, old in enumerate(order)}
        count, terms = len(self.rates), [self.terms[index] for index in order]
        factors = np.full((len(terms), max(len(term.factors) for term in terms)), 2 * count)
        for row, term in zip(factors, terms, strict=True):
            row[: len(term.factors)] = [rate + count * complement for rate, complement in term.factors]
        adults = sorted({number - 1 for number in model.adults} or adults)
        keys = {rate.key for rate in self.rates}
        for group in model.groups:
            if unknown := [key for key in group.rates if key not in keys]:
                raise InputError(
                    say(
                        'The group "{name}" names {rate}, which the model doesn\'t have.',
                        name=group.name,
                        rate=unknown[0],
                    ),
                    "model.groups",
                )
        groups = [(group.name, tuple(dict.fromkeys(group.rates))) for group in model.groups]
        usual = usual_groups(self.rates, adults, counts_newborns)
        return LifeCycle(
            classes=tuple(model.names),
            class_of=tuple(class_of or range(len(model.classes))),
            rates=tuple(self.rates),
            terms=Terms(
                row=np.array([term.row for term in terms]),
                column=np.array([term.column for term in terms]),
                coefficient=np.array([term.coefficient for term in terms]),
                factors=factors,
                birth=np.array([term.birth for term in terms]),
                parents=np.array([moved.get(term.parents, -1) for term in terms]),
                yearly=None if terms[0].yearly is None else np.array([term.yearly for term in terms]),
            ),
            adults=tuple(adults),
            groups=tuple(groups or [(name, keys) for name, keys in usual.items() if keys]),
            counts_newborns=counts_newborns,
            share_female=model.share_female,
        )


def from_first(breeding: Sequence[int], size: int) -> range:
    """The classes from the first that breeds to the last: the adults, where the model names none."""
    return range(min(breeding, default=size), size)
