"""An age table as a life cycle, counted just after breeding.

With s_j the survival into age j and f_j the daughters at that age, A[j, j-1] = s_j and A[0, j-1] = s_j f_j
(Caswell 2001, section 2.4).
"""

from dataclasses import replace

from rpa_core.model.draft import Draft, from_first
from rpa_core.model.forms import AgeModel
from rpa_core.model.life_cycle import FECUNDITY, FIRST_YEAR, LifeCycle
from rpa_core.support.messages import say


def from_ages(model: AgeModel) -> LifeCycle:
    draft, last = Draft(), len(model.classes) - 1
    moves = []
    for age, row in enumerate(model.classes):
        if row.survival and (age < last or row.survival.mean):
            label = (
                say("Survival from age {age} to {next}", age=age, next=age + 1)
                if age < last
                else say("Survival at age {age}+", age=age)
            )
            rate = draft.rate(f"s{age + 1}", label if age else FIRST_YEAR, "survival", age, row.survival)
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
                ("f", FECUNDITY)
                if model.shared_fecundity
                else (f"f{age}", say("Fecundity at age {age}", age=age))
            )
            fecundity[age] = draft.rate(key, label, "fecundity", age, given, scale), 1.0
    for move in moves:
        if draft.terms[move].row in fecundity:
            draft.births_after(move, *fecundity[draft.terms[move].row])

    # An age without a stated maturity is as mature as the one before.
    mature, adults = False, []
    for age, row in enumerate(model.classes):
        mature = mature if row.maturity is None else row.maturity >= 0.5
        if mature:
            adults.append(age)
    cycle = draft.finish(model, adults or from_first(list(fecundity), last + 1), counts_newborns=True)
    shares = (
        float(age in cycle.adults) if row.maturity is None else row.maturity
        for age, row in enumerate(model.classes)
    )
    return replace(cycle, maturity=tuple(shares))
