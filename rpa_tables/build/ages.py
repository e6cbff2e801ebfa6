"""A table with a row for each age, as a model."""

from itertools import pairwise

from rpa_core.model.forms import AgeModel, Estimate, StageModel
from rpa_core.support.messages import say
from rpa_tables.build.rates import UNKNOWN, Estimates, Rates
from rpa_tables.roles import BIRTHS, CUMULATIVE, YEARLY


def from_ages(rates: Rates) -> tuple[AgeModel | StageModel, bool]:
    """The model, and whether its first-year survival is still to be solved for."""
    reading = rates.reading
    survival, first_year = _from_birth(rates) if reading.survival == "from-birth" else _yearly(rates)
    rates = rates.first(len(survival))
    last, previous = survival[-1], survival[-2]
    survival[-1] = None if reading.last_age == "dies" else last if last and last.mean else previous
    breeding, lengths = rates.breeding(), rates.lengths()
    shared = {"share_female": breeding.share_female}
    if reading.census == "before":
        names = [f"Age {reading.first_age + place}" for place in range(len(survival))]
        names[-1] += "+" if survival[-1] else ""
        stages = [
            {"name": name, "survival": rate or 0, "fecundity": young, "length_mm": length}
            for name, rate, young, length in zip(names, survival, breeding.daughters, lengths, strict=True)
        ]
        values = {"census": "before", "classes": stages, "adults": breeding.adults}
        return StageModel.checked(values | shared), False
    if not first_year and breeding.births[0]:
        advice = say("Newborns cannot breed. Set it to 0, or count before breeding.")
        raise rates.table.fault(0, rates.table.having(*BIRTHS, "fecundity_high")[0], advice, "read.census")
    births = "eggs" if reading.fecundity == "eggs" else "fecundity"
    rows = zip(survival, breeding.births, breeding.maturity, lengths, strict=True)
    ages = [dict(zip(("survival", births, "maturity", "length_mm"), row, strict=True)) for row in rows]
    ages = [{"survival": first_year}, *ages] if first_year else ages
    model = AgeModel.checked({"classes": ages, "spawning_interval": breeding.interval} | shared)
    return model, (first_year or survival[0]) is UNKNOWN


def _yearly(rates: Rates) -> tuple[Estimates, Estimate | None]:
    """Survival from each row to the next; and that of age 0, if it has no row."""
    reading, first_year = rates.reading, None
    column, survival = rates.estimates("survival")
    runs_into, is_after = reading.survival == "into", reading.census == "after"
    if runs_into and reading.first_age == 0 and survival[0] and survival[0].mean != 1:
        advice = say("Nothing survives into age 0. Blank it, or let survival run from each age.")
        raise rates.table.fault(0, column, advice, "read.survival")
    if reading.first_age == 1 and (runs_into or reading.survival == "from-age-1"):
        first_year = (survival[0] if runs_into else None) or UNKNOWN
    survival = [*survival[1:], None] if runs_into else survival
    if is_after and not first_year:
        survival[0] = survival[0] or UNKNOWN
    if None in survival[:-1]:
        raise rates.table.fault(survival.index(None) + runs_into, column, say("Give this age's survival."))
    return survival, first_year


def _from_birth(rates: Rates) -> tuple[Estimates, Estimate | None]:
    """As `_yearly`, but from lx or numbers alive, and only for the ages that some animal reaches."""
    column = (rates.table.having(*CUMULATIVE) or rates.table.having(*YEARLY, "survival_low"))[0]
    alive: list[float] = []
    for place, value in enumerate(rates.numbers(column)):
        if value is None:
            raise rates.table.fault(place, column, say("Give it a value, or remove the row."))
        if alive and value > alive[-1]:
            advice = say("A cohort cannot grow. Smooth the numbers, or give yearly survival instead.")
            raise rates.table.fault(place, column, advice)
        alive.append(value)
    reached = [value for value in alive if value]
    if len(reached) < 2:
        raise rates.table.fault(len(reached), column, say("No animal lives to breed. Correct it."))
    survival: Estimates = [Estimate(mean=later / now) for now, later in pairwise(reached)]
    has_first_year = column.role != "alive" and reached[0] < 1 and rates.reading.first_age == 1
    first_year = Estimate(mean=reached[0]) if has_first_year else None
    return rates.first(len(reached)).after_fishing([*survival, None]), first_year
