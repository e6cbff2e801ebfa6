"""A table with a row for each age, as a model."""

from dataclasses import replace
from itertools import pairwise

from rpa_core.errors import InputError
from rpa_core.limits import MAX_CLASSES
from rpa_core.models import Age, AgeModel, Estimate, Stage, StageModel
from rpa_core.tables.headings import STEPS
from rpa_core.tables.options import Ambiguous, Notes, how_to_set, labels, quoted
from rpa_core.tables.rates import Rates, adult_classes, daughters
from rpa_core.tables.rows import read_age
from rpa_core.tables.table import Column, Table

Survival = list[Estimate | None]

_ROUNDING = 0.02  # between survival as given and as worked out from the numbers alive


def life_table(table: Table, notes: Notes) -> AgeModel | StageModel:
    rates, start, is_open = _by_age(Rates(table, notes))
    column, survival, direction = _survival(rates, start)
    first_year = None
    if direction == "from-birth":
        rates, survival, first_year = _from_birth(rates, column, start)
    elif direction == "from" and len(survival) > 2 and survival[-2] == Estimate(mean=0):
        # Printed tables often close with an age that no animal reaches.
        rates, survival = rates.first(len(survival) - 1), survival[:-1]
        notes.understood.append("The last row was left out, since no animal reaches that age.")
    birth_column, births = rates.births()
    has_first_year = direction == "into" or first_year is not None
    census = _census(rates, birth_column, births, start, has_first_year)
    if start == 1 and census == "after" and direction == "from" and not notes.given.survival:
        direction = _first_row(rates, breeds=births[0] is not None)
    if direction != "from-birth":
        _check_gaps(rates, column, survival, direction, needs_first=start == 1 and census == "after")
        first_year = survival[0] if direction == "into" and start == 1 else None
        if direction == "into":
            if start == 0 and survival[0] and survival[0].mean != 1:
                raise rates.fault(0, column, "gives a survival into age 0. Blank it, or use --survival from.")
            survival = [*survival[1:], None]
    notes.understood.append(
        f"{quoted(column.title)} runs {labels('survival')[direction].lower()}."
        if column.role != "alive"
        else f"{quoted(column.title)} counts the animals alive; survival is each count over the one before."
    )
    if column.role not in ("alive", "survivorship"):
        notes.used["survival"] = direction
    survival[-1] = _last_age(notes, survival, is_open)

    # The layout of published fisheries tables, where "fecundity" is seldom daughters.
    is_fisheries = direction == "into" and bool(rates.table.find("length", "maturity"))
    counts_eggs = rates.counts_eggs(birth_column, births, must_ask=is_fisheries)
    maturity, lengths = rates.maturity(births, counts_eggs), rates.lengths()
    notes.understood.insert(0, f"A life table of {len(births)} ages, from age {start}.")
    if census == "before":
        notes.understood.append(
            "The census is just before breeding: fecundity counts young alive at the next census, "
            "and is the top row of the matrix as it stands."
        )
        names = [f"Age {start + place}" for place in range(len(births))]
        names[-1] += "+" if survival[-1] else ""
        stages = [
            Stage(name=name, survival=rate or Estimate(mean=0), fecundity=young, length_mm=length)
            for name, rate, young, length in zip(
                names, survival, daughters(births, maturity, counts_eggs), lengths, strict=True
            )
        ]
        return StageModel.checked({"census": "before", "classes": stages, "adults": adult_classes(maturity)})

    notes.understood.append(
        "The census is just after breeding: a female must survive to an age to have that age's young."
    )
    ages = [
        Age.checked(
            {
                "survival": rate,
                "eggs" if counts_eggs else "fecundity": young,
                "maturity": share,
                "length_mm": length,
            }
        )
        for rate, young, share, length in zip(survival, births, maturity, lengths, strict=True)
    ]
    if first_year:
        ages.insert(0, Age(survival=first_year))
    elif births[0]:
        raise rates.fault(0, birth_column, "gives young to newborns. Set it to 0, or use --census before.")
    elif start == 1:
        notes.understood.append(
            "The first row is the newborns, so each age here is one less than in the table."
        )
    if len(ages) > MAX_CLASSES:
        raise InputError(f"{table.grid.source} has over the limit of {MAX_CLASSES} ages. Pool the oldest.")
    return AgeModel.checked({"classes": ages})


def _by_age(rates: Rates) -> tuple[Rates, int, bool]:
    """The rows in order of age, the first age (0 or 1), and whether the last is written as open-ended."""
    table, column = rates.table, rates.table.find("age")
    if column is None:
        return rates, 0, False
    found = []
    for place, cell in enumerate(table.cells(column)):
        age = read_age(cell)
        if age is None:
            raise rates.blank(place, column, "Give an age such as 3, or 10+ for the last; or remove the row.")
        found.append(age)
    order = sorted(range(len(found)), key=lambda place: found[place][0])
    ages = [found[place][0] for place in order]
    step = min(later - earlier for earlier, later in pairwise(ages))
    for place, (earlier, later) in zip(order[1:], pairwise(ages), strict=True):
        if later == earlier:
            advice = "Give each age one row. If the sheet holds several tables, choose one with --cells."
            raise rates.fault(place, column, f"repeats age {later:g}. {advice}")
    for place, (earlier, later) in zip(order[1:], pairwise(ages), strict=True):
        if abs(later - earlier - step) > 1e-6:
            advice = (
                "Give every age a row; or, for groups of ages, make a stage table with a duration column."
            )
            raise rates.fault(place, column, f"jumps from age {earlier:g} to {later:g}. {advice}")
    if ages[0] not in (0, step):
        raise rates.fault(
            order[0], column, f"starts the table at age {ages[0]:g}. Add the younger ages, from 0."
        )
    last, end, is_open = found[order[-1]]
    if end is not None and end > last + step:
        advice = f"Give each age a row, write {last:g}+, or make a stage table with a duration column."
        raise rates.fault(order[-1], column, f"covers several ages. {advice}")
    unit = next((word for word in column.heading.words if word in STEPS), "years")
    if step != 1 or unit != "years":
        rates.notes.warnings.append(
            f"The ages go up by {step:g} ({unit}), so one step of the model is not a year. λ, every rate and "
            'every "year" in the results are per step, and the ages are numbered in steps.'
        )
    table = replace(table, rows=[table.rows[place] for place in order])
    return replace(rates, table=table), int(ages[0] > 0), is_open


def _survival(rates: Rates, start: int) -> tuple[Column, Survival, str]:
    """The column that gives survival, its values where they are yearly, and which way they run."""
    table, notes = rates.table, rates.notes
    cumulative = table.find("alive", "survivorship")
    if cumulative and not table.find("survival", "mortality", "instantaneous_mortality", "survival_low"):
        if cumulative.role == "alive" and cumulative.heading.name not in (
            "alive",
            "survivors",
            "nx",
            "vivants",
        ):
            cumulative = table.find("survivorship") or cumulative
            if cumulative.role == "alive":
                notes.warnings.append(
                    f"{quoted(cumulative.title)} was taken as the numbers of one cohort alive at each age. "
                    "If it is something else, give it another role."
                )
        return cumulative, [], "from-birth"
    column, survival = rates.estimates("survival")
    means = [rate.mean for rate in survival if rate]
    direction = notes.given.survival
    if direction is None and start == 0 and survival[0] is None:
        if survival[-1] is None or table.cells(column)[0] == "":
            notes.warnings.append(
                f"{quoted(column.title)} is blank at age 0, so each value was taken as survival into its age. "
                "If first-year survival is only missing, fill it in."
            )
        direction = "into"
    elif direction is None and "into" in column.heading.words:
        direction = "into"
    elif direction is None and column.role == "survival" and not cumulative and survival[0]:
        falls = all(later < earlier or later == 0 for earlier, later in pairwise(means))
        is_yearly = column.heading.name in ("px", "gx") or {"annual", "yearly"} & set(column.heading.words)
        may_be_lx = means[0] == 1 or (column.heading.name == "survivorship" and len(means) > 2)
        if falls and may_be_lx and not is_yearly:
            question = (
                f"{quoted(column.title)} starts at {means[0]:g} and only falls, as survival from birth does. "
                "How does it run?"
            )
            raise Ambiguous(table.grid.source, question, "survival", labels("survival"))
        if means[0] == 1 and start == 0:
            notes.warnings.append(
                "Survival at age 0 is 1, so no newborn dies in its first year. If each value is survival into "
                f"its age, {how_to_set('survival', 'into')}."
            )
    if cumulative and direction != "from-birth":
        direction = _compare(rates, column, survival, cumulative, direction)
    return column, survival, direction or "from"


def _compare(
    rates: Rates, column: Column, survival: Survival, cumulative: Column, direction: str | None
) -> str:
    """Numbers alive beside yearly survival show which way it runs, and whether the two agree."""
    alive = rates.numbers(cumulative)

    def agrees(shift: int) -> bool:
        return all(
            abs(rate.mean * now - later) <= _ROUNDING * now + 0.001 * (alive[0] or 0)
            for rate, (now, later) in zip(survival[shift:], pairwise(alive), strict=False)
            if rate and now and later is not None
        )

    direction = direction or ("into" if agrees(1) and not agrees(0) else "from")
    titles = quoted(column.title), quoted(cumulative.title)
    if agrees(int(direction == "into")):
        rates.notes.understood.append("Survival comes from {}, and {} agrees with it.".format(*titles))
    else:
        rates.notes.warnings.append("Survival comes from {}, but {} does not agree with it.".format(*titles))
    return direction


def _from_birth(rates: Rates, column: Column, start: int) -> tuple[Rates, Survival, Estimate | None]:
    """The ages that some animal reaches, their yearly survival, and first-year survival if age 0 is left out."""
    alive: list[float] = []
    for place, value in enumerate(rates.numbers(column)):
        if value is None:
            raise rates.blank(place, column, "Give it a value, or remove the row.")
        if alive and value > alive[-1]:
            advice = "A cohort cannot grow. Smooth the numbers, or give yearly survival instead."
            raise rates.fault(place, column, f"rises from {alive[-1]:g} to {value:g}. {advice}")
        alive.append(value)
    reached = [value for value in alive if value]
    if len(reached) < 2:
        raise rates.fault(len(reached), column, "is 0, so no animal lives to breed. Correct it.")
    if rates.table.find("survival_sd", "survival_cv", "survival_variance"):
        rates.notes.warnings.append(
            "An SD of survival from birth can't be used. Give yearly survival and its SD."
        )
    survival: Survival = [Estimate(mean=later / now) for now, later in pairwise(reached)]
    survival.append(Estimate(mean=0) if len(reached) < len(alive) else None)
    is_share = column.role != "alive" and reached[0] < 1
    if is_share and start == 0:
        rates.notes.warnings.append(
            f"{quoted(column.title)} starts at {reached[0]:g}, not 1; deaths before age 0 are not counted. "
            "If it is yearly survival, give it that role."
        )
    first_year = Estimate(mean=reached[0]) if is_share and start == 1 else None
    return rates.first(len(reached)), survival, first_year


def _census(rates: Rates, column: Column, births: Survival, start: int, has_first_year: bool) -> str:
    notes, source = rates.notes, rates.table.grid.source
    says_recruits = column.heading.name.startswith("recru")
    if notes.given.census:
        return notes.settle("census", "")
    if start == 0 and births[0]:
        question = (
            f"Cell {rates.table.grid.address(rates.table.rows[0], column.index)} gives young to age 0, but "
            "newborns cannot breed. Is fecundity the top row of a Leslie matrix? If not, set that cell to 0."
        )
        raise Ambiguous(
            source, question, "census", {"before": "Yes: it counts young alive at the next census"}
        )
    if start == 1 and not has_first_year and not says_recruits:
        choices = {
            "before": "Young that reach age 1 (a census just before breeding)",
            "after": "Newborns (a census just after breeding)",
        }
        question = (
            f"The table starts at age 1, with no row for newborns. What does {quoted(column.title)} count?"
        )
        raise Ambiguous(source, question, "census", choices)
    if start == 0 and (says_recruits or column.heading.name in ("fx", "fi")):
        notes.warnings.append(
            f"{quoted(column.title)} was taken as newborns per female. If it is the top row of a Leslie matrix, "
            f"with survival already in it, {how_to_set('census', 'before')}."
        )
    return notes.settle("census", "before" if start == 1 and says_recruits else "after")


def _first_row(rates: Rates, breeds: bool) -> str:
    """Where a table starts at 1 and fecundity counts newborns, the first row must hold their survival."""
    choices = {"into": "Age 1, and each survival is into its age", "from": "Newborns, in a class numbered 1"}
    if breeds:
        rates.notes.warnings.append(
            "The survival beside age 1 was taken as survival from birth to age 1. If it isn't, add a row for age 0."
        )
        return "into"
    question = "Fecundity counts newborns, so their survival is needed. What is the first row?"
    raise Ambiguous(rates.table.grid.source, question, "survival", choices)


def _check_gaps(rates: Rates, column: Column, survival: Survival, direction: str, needs_first: bool) -> None:
    needed = range(len(survival) - 1) if direction == "from" else range(not needs_first, len(survival))
    for place in needed:
        if survival[place] is None:
            raise rates.blank(place, column, "Give the survival for this age.")


def _last_age(notes: Notes, survival: Survival, is_open: bool) -> Estimate | None:
    """Survival within the last age: None unless it is a plus group."""
    own = survival[-1]
    lives_on = bool(own.mean) if own else is_open
    if notes.settle("last_age", "plus" if lives_on else "dies") == "dies":
        sentence = "No animal lives past the last age."
        if own is None:
            notes.assume("last_age", sentence, f"If some do, {how_to_set('last_age', 'plus')}.")
        else:
            notes.understood.append(sentence)
        return None
    rate = own if own and own.mean else survival[-2]
    if rate is None or not rate.mean:
        notes.understood.append("No animal reaches the last age.")
        return None
    borrowed = "" if rate is own else ", the same as the age before"
    sentence = (
        f"The last age is a plus group: its animals live on with a survival of {rate.mean:.3g}{borrowed}."
    )
    if is_open and rate is own:
        notes.understood.append(sentence)
    else:
        notes.assume("last_age", sentence, f"If none lives past it, {how_to_set('last_age', 'dies')}.")
    return rate
