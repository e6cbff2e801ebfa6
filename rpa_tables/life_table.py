"""A table with a row for each age, as a model."""

from dataclasses import replace
from itertools import pairwise

from rpa_core.model.forms import Age, AgeModel, Estimate, Stage, StageModel
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES
from rpa_tables.first_year import solve_first_year, unknown_first_year
from rpa_tables.headings import STEPS
from rpa_tables.options import Ambiguous, Notes, labels, quoted
from rpa_tables.rate_columns import Rates, adult_classes
from rpa_tables.rows import read_age
from rpa_tables.survival import Survival, from_birth, read_survival
from rpa_tables.table import Column, Table


def life_table(table: Table, notes: Notes) -> AgeModel | StageModel:
    rates, start, is_open = _by_age(Rates(table, notes))
    column, survival, direction = read_survival(rates, start)
    first_year = None
    if direction == "from-age-1":
        direction = "from"
        first_year = unknown_first_year(notes) if start == 1 else None
    if direction == "from-birth":
        rates, survival, first_year = from_birth(rates, column, start)
    elif (
        direction == "from"
        and len(survival) > 2
        and survival[-2:] == [Estimate(mean=0), None]
        and not _last_breeds(rates)
    ):
        # Printed tables often close with an age that no animal reaches.
        rates, survival = rates.first(len(survival) - 1), survival[:-1]
        notes.understood.append("The last row was left out, since no animal reaches that age.")
    birth_column, births = rates.births()
    has_first_year = direction == "into" or first_year is not None
    census = _census(rates, birth_column, births, start, has_first_year)
    if start == 1 and census == "after" and direction == "from" and not notes.given.survival:
        direction = _first_row(rates, breeds=births[0] is not None)
    if direction != "from-birth":
        first_year = survival[0] if direction == "into" and start == 1 else first_year
        if census == "after" and direction == "from" and not first_year and survival[0] is None:
            survival[0] = unknown_first_year(notes)
        elif census == "after" and direction == "into" and survival[1 - start] is None:
            survival[1 - start] = unknown_first_year(notes)
            first_year = survival[0] if start == 1 else None
        _check_gaps(rates, column, survival, direction, needs_first=start == 1 and census == "after")
        if direction == "into":
            if start == 0 and survival[0] and survival[0].mean != 1:
                raise rates.fault(
                    0,
                    column,
                    "gives a survival into age 0. Blank it, or let survival run from each age.",
                    "read.survival",
                )
            survival = [*survival[1:], None]
    notes.understood.append(
        f"{quoted(column.title)} runs {labels('survival')[direction].lower()}."
        if column.role != "alive"
        else f"{quoted(column.title)} counts the animals alive; survival is each count over the one before."
    )
    if column.role not in ("alive", "survivorship"):
        notes.settle("survival", direction)
    survival[-1] = _last_age(notes, survival, is_open)

    # The layout of published fisheries tables, where "fecundity" is seldom daughters.
    is_fisheries = direction == "into" and bool(rates.table.find("length", "maturity"))
    counts_eggs = rates.counts_eggs(birth_column, births, must_ask=is_fisheries)
    maturity, lengths = rates.maturity(births, counts_eggs), rates.lengths()
    breeding = rates.breeding(births, counts_eggs)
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
                names, survival, breeding.daughters(maturity), lengths, strict=True
            )
        ]
        return StageModel.checked(
            {
                "census": "before",
                "classes": stages,
                "adults": adult_classes(maturity),
                "share_female": breeding.share_female,
            }
        )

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
        for rate, young, share, length in zip(survival, breeding.births, maturity, lengths, strict=True)
    ]
    if first_year:
        ages.insert(0, Age(survival=first_year))
    elif births[0]:
        raise rates.fault(
            0, birth_column, "gives young to newborns. Set it to 0, or count before breeding.", "read.census"
        )
    elif start == 1:
        notes.understood.append(
            "The first row is the newborns, so each age here is one less than in the table."
        )
    if len(ages) > MAX_CLASSES:
        raise InputError(f"{table.grid.source} has over the limit of {MAX_CLASSES} ages. Pool the oldest.")
    model = AgeModel.checked(
        {"classes": ages, "share_female": breeding.share_female, "spawning_interval": breeding.interval}
    )
    return solve_first_year(model, notes)


def _last_breeds(rates: Rates) -> bool:
    column = rates.table.find("fecundity", "eggs", "fecundity_high")
    return bool(column and rates.numbers(column)[-1])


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
            advice = "Give each age one row. If the sheet holds several tables, choose one by its cells."
            raise rates.fault(place, column, f"repeats age {later:g}. {advice}", "read.cells")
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


def _census(rates: Rates, column: Column, births: Survival, start: int, has_first_year: bool) -> str:
    notes, source = rates.notes, rates.table.grid.source
    says_recruits = column.heading.name.startswith("recru")
    if notes.given.census == "before" and "growth.rate" in notes.assumed:
        raise InputError(
            f"{source}: a census before breeding has no first-year survival to solve for.", "read.survival"
        )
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
        notes.offer(
            f"{quoted(column.title)} was taken as newborns per female.",
            "If it is the top row of a Leslie matrix, with survival already in it",
            "census",
            "before",
        )
    return notes.settle(
        "census", "before" if start == 1 and says_recruits and "growth.rate" not in notes.assumed else "after"
    )


def _first_row(rates: Rates, breeds: bool) -> str:
    """Where a table starts at 1 and fecundity counts newborns, the first row must hold their survival."""
    choices = {"into": "Age 1, and each survival is into its age", "from": "Newborns, in a class numbered 1"}
    choices["from-age-1"] = "Age 1, and first-year survival is unknown"
    if breeds:
        rates.notes.offer(
            "The survival beside age 1 was taken as survival from birth to age 1.",
            "If it isn't",
            "survival",
            "from-age-1",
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
            notes.assume("last_age", sentence, "If some do", "plus")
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
        notes.assume("last_age", sentence, "If none lives past it", "dies")
    return rate
