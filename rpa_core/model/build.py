"""Age models, stage models and matrices, each turned into a `LifeCycle`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq

from rpa_core.model.forms import AgeModel, Estimate, MatrixModel, Model, StageModel
from rpa_core.model.life_cycle import ROUNDING, Distribution, Kind, LifeCycle, Terms, VitalRate
from rpa_core.support.arrays import Flags, Floats
from rpa_core.support.errors import InputError

Factor = tuple[int, bool]  # a rate, and whether it enters as (1 - rate)


@lru_cache(maxsize=32)
def life_cycle(model: Model) -> LifeCycle:
    """The model's life cycle with its rates as given."""
    if isinstance(model, AgeModel):
        return _from_ages(model)
    if isinstance(model, StageModel):
        return _from_stages(model, _own_growth(model))
    return _from_matrices(model)


def follows_growth(model: Model) -> bool:
    """Whether the shares moving on depend on λ, as they do with stable ages in stages of over a year."""
    if not isinstance(model, StageModel) or model.transition != "stable-age":
        return False
    return any((stage.duration or 1) > 1 for stage in model.classes)


def at_growth(model: Model, growth: float | None) -> LifeCycle:
    """`life_cycle`, with the shares moving on that go with the λ it is about to be calibrated to."""
    cycle = life_cycle(model)
    if growth is None or not isinstance(model, StageModel):
        return cycle
    means = {rate.key: rate.mean for rate in _from_stages(model, growth).rates}
    return replace(
        cycle, rates=tuple(replace(rate, mean=means.get(rate.key, rate.mean)) for rate in cycle.rates)
    )


@dataclass
class _Term:
    row: int
    column: int
    factors: Sequence[Factor]
    coefficient: float = 1.0
    birth: bool = False
    parents: int = -1
    yearly: Floats | None = None


@dataclass
class _Draft:
    """A life cycle being put together."""

    rates: list[VitalRate] = field(default_factory=list)
    terms: list[_Term] = field(default_factory=list)

    def rate(self, key: str, label: str, kind: Kind, origin: int, given: Estimate, scale: float = 1) -> int:
        distribution = given.distribution or ("lognormal" if kind == "fecundity" else "beta")
        ranged = given.low is not None and given.high is not None
        sd = ((given.high or 0) - (given.low or 0)) / math.sqrt(12) if ranged else given.sd
        cv = sd / given.mean if given.mean else 0.0
        mean = given.mean * scale
        shape: Distribution = "uniform" if ranged else distribution
        self.rates.append(VitalRate(key, label, kind, origin, mean, cv, shape))
        return len(self.rates) - 1

    def move(self, row: int, column: int, factors: Sequence[Factor]) -> int:
        self.terms.append(_Term(row, column, factors))
        return len(self.terms) - 1

    def births_after(self, move: int, fecundity: int, share: float = 1.0) -> None:
        """Births to the animals that have just made a move."""
        parents = self.terms[move]
        self.terms.append(_Term(0, parents.column, [*parents.factors, (fecundity, False)], share, True, move))

    def _place(self, index: int) -> tuple[int, ...]:
        """Survival runs along diagonals and births along rows, so projection takes each in one stroke."""
        term = self.terms[index]
        if not term.birth:
            return 0, term.column - term.row, term.column
        return (
            1,
            term.row,
            self.terms[term.parents].row - term.column if term.parents >= 0 else 0,
            term.column,
        )

    def finish(self, model: Model, adults: Sequence[int], counts_newborns: bool) -> LifeCycle:
        if not self.terms:
            raise InputError("Every rate in the model is 0. Give it some survival and fecundity.")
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
                    f'The group "{group.name}" names {unknown[0]}, which the model doesn\'t have.'
                )
        groups = [(group.name, tuple(dict.fromkeys(group.rates))) for group in model.groups]
        return LifeCycle(
            classes=tuple(model.names),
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
            groups=tuple(groups or _usual_groups(self.rates, adults, counts_newborns)),
            counts_newborns=counts_newborns,
            share_female=model.share_female,
        )


def _usual_groups(
    rates: Sequence[VitalRate], adults: Sequence[int], counts_newborns: bool
) -> list[tuple[str, tuple[str, ...]]]:
    def group(rate: VitalRate) -> str:
        if rate.kind == "fecundity":
            return "Fecundity"
        if counts_newborns and rate.origin == 0:
            return "First-year survival"
        return "Adult survival" if adults and rate.origin >= adults[0] else "Juvenile survival"

    names = ("First-year survival", "Juvenile survival", "Adult survival", "Fecundity")
    vital = [rate for rate in rates if rate.kind != "transition"]
    groups = [(name, tuple(rate.key for rate in vital if group(rate) == name)) for name in names]
    return [(name, keys) for name, keys in groups if keys]


def _from_first(breeding: Sequence[int], size: int) -> range:
    return range(min(breeding, default=size), size)


def _from_ages(model: AgeModel) -> LifeCycle:
    draft, last = _Draft(), len(model.classes) - 1
    moves = []
    for age, row in enumerate(model.classes):
        if row.survival and (age < last or row.survival.mean):
            label = f"Survival from age {age} to {age + 1}" if age < last else f"Survival at age {age}+"
            rate = draft.rate(
                f"s{age + 1}", label if age else "First-year survival", "survival", age, row.survival
            )
            moves.append(draft.move(min(age + 1, last), age, [(rate, False)]))

    fecundity: dict[int, tuple[int, float]] = {}  # age → rate, and the share of it that the age has
    for age, row in enumerate(model.classes):
        given = row.fecundity or row.eggs
        maturity = 1.0 if row.maturity is None else row.maturity
        scale = 1.0 if row.fecundity else maturity * model.share_female / model.spawning_interval
        if not given or not given.mean * scale:
            continue
        if model.shared_fecundity and fecundity:
            rate = len(draft.rates) - 1
            fecundity[age] = rate, given.mean * scale / draft.rates[rate].mean
        else:
            key, label = (
                ("f", "Fecundity") if model.shared_fecundity else (f"f{age}", f"Fecundity at age {age}")
            )
            fecundity[age] = draft.rate(key, label, "fecundity", age, given, scale), 1.0
    for move in moves:
        if draft.terms[move].row in fecundity:
            draft.births_after(move, *fecundity[draft.terms[move].row])

    # An age without a stated maturity is as mature as the one before.
    mature, adults = False, []
    for age, row in enumerate(model.classes):
        mature = mature if row.maturity is None else row.maturity >= 0.5
        adults += [age] * mature
    return draft.finish(model, adults or _from_first(list(fecundity), last + 1), counts_newborns=True)


def share_moving_on(survival: float, duration: float, growth: float = 1.0) -> float:
    """The share of a stage's survivors that leave it, with ages stable within it (Caswell 2001, 6.4)."""
    if survival == 0:
        return 1.0 if duration == 1 else 0.0
    log_ratio = math.log(survival / growth)
    if abs(log_ratio) < 1e-12:
        return 1 / duration
    if log_ratio > 0:  # the same formula, arranged so that a long duration cannot overflow
        return math.expm1(-log_ratio) / math.expm1(-log_ratio * duration)
    return math.exp(log_ratio * (duration - 1)) * math.expm1(log_ratio) / math.expm1(log_ratio * duration)


def _own_growth(model: StageModel) -> float:
    """The λ at which the shares moving on give that same λ back."""
    if not follows_growth(model):
        return 1.0

    def gap(log_growth: float) -> float:
        return _from_stages(model, math.exp(log_growth)).growth - math.exp(log_growth)

    # Bracketed, because plain iteration can swing about the answer for ever.
    return math.exp(brentq(gap, -10, 30, xtol=1e-14)) if gap(-10) > 0 else 1.0


def _from_stages(model: StageModel, growth: float) -> LifeCycle:
    draft, stages = _Draft(), model.classes
    for index, stage in enumerate(stages):
        draft.rate(f"s{index + 1}", f"Survival: {stage.name}", "survival", index, stage.survival)
    fecundity = {
        index: draft.rate(f"f{index + 1}", f"Fecundity: {stage.name}", "fecundity", index, stage.fecundity)
        for index, stage in enumerate(stages)
        if stage.fecundity and stage.fecundity.mean
    }
    for index, stage in enumerate(stages):
        is_last = index == len(stages) - 1
        leaving = stage.moving_on or Estimate(mean=0.0 if is_last else 1.0)
        if stage.duration:
            stable = share_moving_on(stage.survival.mean, stage.duration, growth)
            leaving = Estimate(
                mean=min(1.0, stable if model.transition != "inverse-duration" else 1 / stage.duration)
            )
        stay: list[Factor] = [(index, False)]
        leave = stay
        if 0 < leaving.mean < 1:
            rate = draft.rate(f"g{index + 1}", f"Moving on: {stage.name}", "transition", index, leaving)
            stay, leave = [*stay, (rate, True)], [*stay, (rate, False)]
        if leaving.mean < 1:
            draft.move(index, index, stay)
        if leaving.mean > 0 and not is_last:
            draft.move(index + 1, index, leave)

    if model.census == "before":
        draft.terms += [_Term(0, index, [(rate, False)], birth=True) for index, rate in fecundity.items()]
    else:
        for move, term in list(enumerate(draft.terms)):
            if term.row in fecundity:
                rate, own = fecundity[term.row], stages[term.row].recruit_fecundity
                recruits = term.row != term.column and own is not None
                draft.births_after(move, rate, (own or 0) / draft.rates[rate].mean if recruits else 1.0)
    return draft.finish(model, _from_first(list(fecundity), len(stages)), model.census == "after")


def birth_cells(model: MatrixModel) -> Flags:
    """Which entries are births: those that the model names, or else by rule.

    The first row is births, except that its first cell is staying put wherever the column leaves room for
    that. Where a column's other rows add up to more than 1, further rows above the diagonal are births too.
    """
    size = len(model.classes)
    births = np.zeros((size, size), dtype=bool)
    if model.births is not None:
        for row, column in model.births:
            births[row - 1, column - 1] = True
        return births
    matrices = np.array(model.matrices)
    births[0, 1:] = True
    births[0, 0] = size == 1 or matrices[:, :, 0].sum(axis=1).max() > 1 + ROUNDING
    for column in range(2, size):
        # Enough rows from the top to leave a possible survival; all of them, if one entry alone is too much.
        moves = matrices[:, :, column]
        last = next(
            (row for row in range(column) if moves[:, row + 1 :].sum(axis=1).max() <= 1 + ROUNDING), None
        )
        if moves[:, 1:column].max() > 1 + ROUNDING:
            births[1:column, column] = True
        elif last:
            births[1 : last + 1] |= np.triu(np.ones_like(births), 1)[1 : last + 1]
    return births


def _from_matrices(model: MatrixModel) -> LifeCycle:
    """Each column is a survival and a fecundity, shared out among its rows by fixed coefficients."""
    draft, matrices, births = _Draft(), np.array(model.matrices), birth_cells(model)
    is_set = not (matrices == matrices[0]).all()

    def add_rate(kind: Kind, column: int, mean: float, yearly: Floats) -> Factor:
        key, label = f"{kind[0]}{column + 1}", f"{kind.capitalize()}: {model.names[column]}"
        rate = VitalRate(
            key, label, kind, column, mean, distribution="beta" if kind == "survival" else "lognormal"
        )
        if is_set:
            rate = replace(rate, cv=float(yearly.std() / mean), yearly=tuple((yearly / mean).tolist()))
        draft.rates.append(rate)
        return len(draft.rates) - 1, False

    def add_terms(column: int, entries: Floats, factors: list[Factor], birth: bool) -> None:
        total = entries.sum(axis=1)
        shares = entries / np.where(total > 0, total, 1)[:, None]
        mean_shares = entries.mean(axis=0) / total.mean()
        for row in np.flatnonzero(mean_shares).tolist():
            yearly = shares[:, row] if is_set else None
            draft.terms.append(_Term(row, column, factors, mean_shares[row], birth, yearly=yearly))

    share = births.astype(float)
    for row, column, part in model.birth_shares:
        share[row - 1, column - 1] = part
    moves, born = matrices * (1 - share), matrices * share
    survival: dict[int, Factor] = {}
    for column, total in enumerate(moves.sum(axis=1).T):
        if total.any():
            survival[column] = add_rate("survival", column, float(total.mean()), total)
            add_terms(column, moves[:, :, column], [survival[column]], birth=False)
    breeding = np.flatnonzero(born.any(axis=(0, 1))).tolist()
    for column in breeding:
        total, alive = born[:, :, column].sum(axis=1), moves[:, :, column].sum(axis=1)
        if model.census == "after" and (alive[total > 0] > 0).all():
            each = total / np.where(alive > 0, alive, 1)
            factors = [
                survival[column],
                add_rate("fecundity", column, float(total.mean() / alive.mean()), each),
            ]
        else:
            factors = [add_rate("fecundity", column, float(total.mean()), total)]
        add_terms(column, born[:, :, column], factors, birth=True)
    return draft.finish(model, _from_first(breeding, len(model.classes)), counts_newborns=False)
