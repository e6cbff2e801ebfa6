"""The conventions of a life table: its step, which way survival runs, its census and its last age."""

import re
from dataclasses import replace
from itertools import pairwise

from rpa_core.support.messages import joined, numeral, say
from rpa_tables.decode.numerals import UNKNOWN_MARKS
from rpa_tables.notes import Notes
from rpa_tables.propose.ambiguous_columns import surviving
from rpa_tables.propose.rates import births_of, with_births
from rpa_tables.propose.rows import read_age
from rpa_tables.propose.table import Column, Table, Values
from rpa_tables.reader_options import Ambiguous, labels
from rpa_tables.reading import TableReading
from rpa_tables.roles import CUMULATIVE, PERIODS, YEARLY

_MOST_RECRUITS = 100  # yearlings per female; more suggests that first-year survival is missing
_ROUNDING = 0.02  # between survival as given and as worked out from the numbers alive


def life_table(table: Table, notes: Notes) -> TableReading:
    table, start, step, is_open = _by_age(table)
    if notes.given.survival == "whole-stage":
        raise table.error(say("It has a row for each age, and so no stages."), "read.survival")
    if column := table.find(*YEARLY, "survival_high"):
        survival = surviving(table, column, "" if column.role in YEARLY else "survival")
        direction = notes.given.survival or _direction(table, column, survival, start, notes)
        if alive := table.find(*CUMULATIVE):
            direction = _checked_by_cohort(column, survival, alive, table.values(alive), direction, notes)
    else:
        column, direction = _cumulative(table, start, notes), "from-birth"
        survival = table.values(column)
    unused = table.having(*CUMULATIVE)
    if direction == "from-birth":
        unused += table.having("survival_sd", "survival_cv", "survival_variance")
    table = table.with_role("ignore", (other for other in unused if other is not column))
    births = table.values(births_of(table))
    # Printed tables often close with an age that no animal reaches.
    ends_unreached = len(survival) > 2 and list(survival[-2:]) == [0, None] and not births[-1]
    if direction in ("", "from") and ends_unreached:
        table, survival = replace(table, rows=table.rows[:-1]), survival[:-1]
    is_share = direction == "from-birth" and column.role != "alive" and (survival[0] or 1) < 1
    census = _census(table, start, direction in ("into", "from-age-1") or is_share, notes)
    if (start, census, direction) == (1, "after", ""):
        direction = _direction_from_age_1(table, bool(births[0]), notes)
    if column.role not in CUMULATIVE:
        direction = notes.settle("survival", direction or "from")
    last = None if direction == "into" or (direction == "from-birth" and survival[-1]) else survival[-1]
    last = 0 if any(table.values(harvest)[-1] == 1 for harvest in table.having("harvest")) else last
    last_age = _last_age(last, is_open, notes)
    # In the layout of published fisheries tables, "fecundity" is seldom daughters.
    is_fisheries = direction == "into" and bool(table.find("length", "maturity"))
    table = with_births(table, notes, is_fisheries)
    step = notes.step(table.source, step)
    return TableReading([table.settled()], "life-table", census, step, start, (), direction, last_age)


def _by_age(table: Table) -> tuple[Table, int, float, bool]:
    """The rows in order; the first age (0 or 1); the years in a step; and whether the last age is open."""
    if (column := table.find("age")) is None:
        return table, 0, 1, False
    spans = []
    for place, cell in enumerate(table.cells(column)):
        if (age := read_age(cell)) is None:
            raise table.fault(place, column, say("Give an age such as 3, or 10+ for the last."))
        spans.append(age)
    order = sorted(range(len(spans)), key=lambda place: spans[place].start)
    ages = [spans[place].start for place in order]
    gaps = dict(zip(order[1:], (later - earlier for earlier, later in pairwise(ages)), strict=True))
    step = min(gaps.values())
    stages = say("For groups of ages, make a stage table with a duration column.")
    for place, gap in gaps.items():
        if not gap:
            advice = say("That repeats an age. If the sheet holds several tables, choose one by its cells.")
            raise table.fault(place, column, advice, "read.cells")
        if step and gap - step > 1e-6:
            raise table.fault(place, column, joined([say("That jumps over an age."), stages]))
    if ages[0] not in (0, step):
        raise table.fault(order[0], column, say("The table starts there. Add the younger ages, from 0."))
    last, end, is_open = spans[order[-1]]
    if end is not None and end > last + step:
        raise table.fault(order[-1], column, joined([say("That covers several ages."), stages]))
    table = replace(table, rows=[table.rows[place] for place in order])
    return table, int(ages[0] > 0), step * PERIODS.get(column.unit, 1), is_open


def _cumulative(table: Table, start: int, notes: Notes) -> Column:
    column = table.find(*CUMULATIVE) or table.columns[0]
    if not column.is_told and column.heading.name not in ("alive", "survivors", "nx", "vivants"):
        column = table.find("survivorship") or column
        title = column.quote
        if column.role == "alive":
            notes.warn_of_role(say("{title} was taken as a cohort's survivors.", title=title), column.title)
        elif start == 0 and (table.values(column)[0] or 1) < 1:
            sentence = say("{title} starts under 1; deaths before age 0 are not counted.", title=title)
            notes.warn_of_role(sentence, column.title, "survival")
    return column


def _direction(table: Table, column: Column, survival: Values, start: int, notes: Notes) -> str:
    """Which way yearly survival runs; empty if nothing shows it."""
    heading, title, source = column.heading, column.quote, table.source
    first, means = table.cells(column)[0], [rate for rate in survival if rate is not None]
    if start == 0 and first.lower() in UNKNOWN_MARKS:
        return "from"
    if start == 0 and survival[0] is None:
        table.grid.number(table.rows[0], column.index, title)  # raises if the cell holds words
        # A blank may only mean that first-year survival is unknown, so the user is asked.
        if not first or not _may_run_into(table, column, survival):
            question = say(
                "{title} has no value at age 0. Does survival run into each age? If it runs from each age, "
                "first-year survival is solved for.",
                title=title,
            )
            raise Ambiguous(source, question, "survival", labels("survival", "into", "from"))
        sentence = say("{title} has no value at age 0, so each value is survival into its age.", title=title)
        notes.assume("survival", sentence, "from")
        return "into"
    if heading.has("into", "previous"):
        return "into"
    falls = len(means) > 1 and all(later < earlier or later == 0 for earlier, later in pairwise(means))
    is_bare = column.role == "survival" and not table.find(*CUMULATIVE) and survival[0] is not None
    if is_bare and falls and means[0] > 1 and not column.is_told:
        question = say("{title} is over 1. Is it the numbers alive, and not per cent?", title=title)
        raise table.ask(column, question, ["alive"])
    is_yearly = heading.name in ("px", "gx") or heading.says_yearly
    may_be_lx = is_bare and falls and (means[0] == 1 or (heading.name == "survivorship" and len(means) > 2))
    is_to_age = re.search(r"(?<!from age )(?<!from age x )\bto age( x)?$", " ".join(heading.words))
    if is_to_age or (may_be_lx and not is_yearly):
        question = say("{title} may be for one year, or for all since birth. How does it run?", title=title)
        ways = labels("survival", "from", "into", "from-birth", "from-age-1")
        raise Ambiguous(source, question, "survival", ways)
    if is_bare and means[0] == 1 and start == 0:
        notes.assume("survival", say("Survival at age 0 is 1, so no newborn dies in its first year."), "into")
    return ""


def _may_run_into(table: Table, column: Column, survival: Values) -> bool:
    """Whether survival may run into each age: the last age has one, and the first is low enough for eggs.

    A plus group needs a survival from its age, so beside one the first must be far lower than the next.
    """
    first, second, *_ = [*survival[1:], None]
    if column.role == "instantaneous_mortality" or not survival[-1]:
        return False
    has_plus_group = any("+" in table.cells(ages)[-1] for ages in table.having("age"))
    if first and second and has_plus_group and first >= second / 2:
        return False
    return first is None or first * table.largest(births_of(table)) < _MOST_RECRUITS


def _checked_by_cohort(
    column: Column, survival: Values, other: Column, alive: Values, direction: str, notes: Notes
) -> str:
    """Numbers alive beside yearly survival show which way it runs, and whether the two agree."""

    def agrees(shift: int) -> bool:
        return all(
            abs(rate * before - after) <= _ROUNDING * before + 0.001 * (alive[0] or 0)
            for rate, (before, after) in zip(survival[shift:], pairwise(alive), strict=False)
            if rate is not None and before and after is not None
        )

    direction = direction or ("into" if agrees(1) and not agrees(0) else "")
    if direction != "from-birth" and not agrees(int(direction == "into")):
        titles = {"one": column.quote, "other": other.quote}
        notes.warn(say("Survival comes from {one}, but {other} does not agree with it.", **titles))
    return direction


def _census(table: Table, start: int, has_first_year: bool, notes: Notes) -> str:
    column, source = births_of(table), table.source
    title, says_recruits = column.quote, column.heading.name.startswith("recru")
    is_unknown = start == 1 and notes.given.survival == "from-age-1"
    if notes.given.census == "before" and is_unknown:
        raise table.error(say("Before breeding, first-year survival can't be solved for."), "read.census")
    if notes.given.census:
        return notes.settle("census", "")
    if start == 0 and table.values(column)[0]:
        question = say(
            "Cell {cell} gives young to age 0, but newborns cannot breed. Is fecundity the top row of a "
            "Leslie matrix? If not, set that cell to 0.",
            cell=table.grid.address(table.rows[0], column.index),
        )
        raise Ambiguous(source, question, "census", {"before": say("Yes: it counts yearlings")})
    if start == 1 and not has_first_year and not says_recruits:
        choices = {"before": say("Young that reach age 1"), "after": say("Newborns")}
        question = say("The table starts at age 1, without newborns. What does {title} count?", title=title)
        raise Ambiguous(source, question, "census", choices)
    if start == 0 and (says_recruits or column.heading.name in ("fx", "fi")):
        notes.assume("census", say("{title} is newborns, not a matrix's top row.", title=title), "before")
    return notes.settle("census", "before" if start == 1 and says_recruits and not is_unknown else "after")


def _direction_from_age_1(table: Table, breeds: bool, notes: Notes) -> str:
    """Where a table starts at 1 and fecundity counts newborns, the first row must hold their survival."""
    if breeds:
        notes.assume("survival", say("The survival beside age 1 is from birth to age 1."), "from-age-1")
        return "into"
    choices = {"into": say("Age 1, and each survival is into its age"), "from": say("Newborns, numbered 1")}
    choices["from-age-1"] = say("Age 1, and first-year survival is unknown")
    question = say("Fecundity counts newborns, so their survival is needed. What is the first row?")
    raise Ambiguous(table.source, question, "survival", choices)


def _last_age(survival: float | None, is_open: bool, notes: Notes) -> str:
    """`survival` is the last age's own, if it has one."""
    if notes.settle("last_age", "plus" if survival or (survival is None and is_open) else "dies") == "dies":
        if survival is None:
            notes.assume("last_age", say("No animal lives past the last age."), "plus")
    elif not survival:
        notes.assume("last_age", say("The last age is a plus group, surviving as the one before."), "dies")
    elif not is_open:
        sentence = say("The last age is a plus group, surviving at {rate}.", rate=numeral(survival, ".3g"))
        notes.assume("last_age", sentence, "dies")
    return notes.used["last_age"]
