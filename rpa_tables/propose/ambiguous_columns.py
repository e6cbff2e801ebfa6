"""Columns that could change the model in more than one way. Their numbers settle it, or the user is asked."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from rpa_core.support.messages import say
from rpa_tables.decode.numerals import has_percent
from rpa_tables.notes import Notes
from rpa_tables.propose.headings import words_of
from rpa_tables.propose.table import Column, Table, Values
from rpa_tables.reader_options import Ambiguous
from rpa_tables.roles import BIRTHS, CUMULATIVE, FACTORS, KILLS, ROLES, YEARLY

_ROUNDING = 0.015
LARGEST_RATE = 5  # of mortality, or of years between spawnings; larger numbers are sizes or counts
_MAY_BE_TOP_ROW = words_of("f fx fi fert fertility fertilite fertilityrate")
_SCALE_BIRTHS = ("maturity", "spawning_frequency", "spawning_interval")
_AS_SHARES = {"instantaneous_mortality": "mortality", "fishing_mortality": "harvest"}


def _use_either(one: Column, other: Column) -> dict[str, str]:
    pairs = ((one, other), (other, one))
    return {f"{dropped.title}=ignore": say("Use {title}", title=kept.quote) for kept, dropped in pairs}


def surviving(table: Table, column: Column, role: str = "") -> Values:
    """The share that live through the year, if the column has this role."""

    def share(value: float) -> float:
        if (role or column.role) in ("mortality", "harvest"):
            return 1 - value
        return value if (role or column.role) == "survival" else math.exp(-abs(value))

    return [None if value is None else share(value) for value in table.values(column)]


def agree(one: Values, other: Values) -> bool:
    """Equal but for rounding. The last row may differ, since tables end in many ways."""
    pairs = [(a, b) for a, b in zip(one, other, strict=False) if a is not None and b is not None]
    return len(pairs) > 1 and all(abs(a - b) <= _ROUNDING for a, b in pairs[: max(2, len(pairs) - 1)])


def _times(one: Values, other: Values) -> Values:
    return [a and a * (1 if b is None else b) for a, b in zip(one, other, strict=True)]


def settle_names(table: Table, notes: Notes) -> Table:
    """M, m and mx stand for births or deaths; F for fecundity or fishing."""
    for column in sorted(table.columns, key=lambda column: column.heading.name in ("f", "fx")):
        if not column.is_told and column.heading.name in ("m", "mx", "f", "fx"):
            table = _settle_letter(table, column) if column.role == "fecundity" else table
    return _settle_shares(table)


def _settle_letter(table: Table, column: Column) -> Table:
    name, values = column.heading.name, table.values(column)
    births = [c for c in table.having(*BIRTHS) if c.index != column.index and c.heading.name != "f"]
    deaths = table.find(*YEARLY)
    is_fished = name == "f" and table.find("instantaneous_mortality") is not None
    if births and not column.heading.rest and (is_fished or (name == "m" and "M" in column.title)):
        role = "fishing_mortality" if is_fished else "instantaneous_mortality"
        if table.largest(column) <= LARGEST_RATE or not deaths:
            return table.with_roles({column.index: role})
    if deaths and name[0] == "m" and values[0]:
        central = [None if value is None else (2 - value) / (2 + abs(value)) for value in values]
        if any(agree(surviving(table, deaths), survival) for survival in (surviving(table, column), central)):
            return table.without(column)
    if not table.find(*YEARLY, *CUMULATIVE) or table.largest(column) > LARGEST_RATE:
        return table
    if name == "fx":  # beside other daughters, it is the top row of the Leslie matrix
        births = births if all(birth.role == "eggs" for birth in births) else []
    rival = next((birth for birth in births if len(birth.heading.name) > 2 or values[0]), None)
    if (rival and not _is_half_of(table, column, rival)) or (is_fished and deaths and not _is_total(deaths)):
        other = ("fishing_mortality",) if name[0] == "f" else ("instantaneous_mortality", "maturity")
        question = say("{title} has several usual meanings. Which is it?", title=column.quote)
        raise table.ask(column, question, ("fecundity", *other, "ignore"))
    return table


def _is_half_of(table: Table, column: Column, births: Column) -> bool:
    """Whether a column is half of these births (times any maturity), as daughters would be."""
    young = table.values(births)
    if maturity := table.find("maturity"):
        young = _times(young, table.values(maturity))
    return agree(table.values(column), [value and value / 2 for value in young])


def settle_births(table: Table, notes: Notes) -> Table:
    """Where a table has both eggs and daughters, keep one, and apply no factor such as maturity twice.

    A column that doesn't follow from the eggs may be the top row of a matrix, or the females caught.
    """
    births, eggs = table.find("fecundity", "female_eggs"), table.find("eggs")
    if not births or not eggs:
        return table
    if births.is_told or eggs.is_told or table.find("staying"):
        return table.without(births if eggs.is_told and not births.is_told else eggs)
    daughters, has_female_eggs = table.values(births), births.role == "female_eggs"
    factors = [column for column in table.columns if column.role in _SCALE_BIRTHS]
    maturity = [factor for factor in factors if factor.role == "maturity"]

    def share(allowed_for: Sequence[Column]) -> float:
        """The daughters given over those that the eggs imply with these factors; 0 if that varies."""
        sexes = table.find("share_female")
        expected = _times(table.values(eggs), [FACTORS.get(eggs.heading.scale, 1)] * len(table.rows))
        expected = _times(expected, table.values(sexes) if sexes else [0.5] * len(expected))
        for column in allowed_for:
            values = table.values(column)
            is_interval = column.role == "spawning_interval"
            expected = _times(expected, [value and 1 / value for value in values] if is_interval else values)
        return _steady_share(daughters, expected)

    for size in range(len(factors), -1, -1):
        for allowed_for in combinations(factors, size):
            lacks_maturity = not set(maturity) <= set(allowed_for)
            if abs(share(allowed_for) - 1) < 0.05 and (has_female_eggs or not lacks_maturity):
                return _as_daughters(table.without(eggs), births, allowed_for)
    is_own_sex_ratio = factors == maturity and 0.4 < share(maturity) < 1.6
    is_in_doubt = births.heading.name in _MAY_BE_TOP_ROW or share(()) or share(maturity)
    if is_own_sex_ratio or not is_in_doubt:
        return table.without(eggs)
    titles = {"one": births.quote, "other": eggs.quote}
    question = say("{one} does not follow from {other}. Which gives the births?", **titles)
    raise Ambiguous(table.source, question, "columns", _use_either(eggs, births))


def _as_daughters(table: Table, births: Column, allowed_for: Sequence[Column]) -> Table:
    for column in allowed_for:
        if column.role != "maturity":  # that still marks the adults
            table = table.without(column)
    if births.role == "female_eggs" and not any(factor.role == "maturity" for factor in allowed_for):
        return table
    return table.changing(births, role="fecundity", heading=replace(births.heading, name="daughters"))


def _steady_share(part: Values, whole: Values) -> float:
    """The share that one column is of another in every row, allowing for rounding. 0 if there is none."""
    pairs = [(a, b) for a, b in zip(part, whole, strict=True) if a is not None and b is not None]
    share = sum(a for a, _ in pairs) / (sum(b for _, b in pairs) or math.inf)
    rounding = 0.5 if all(a.is_integer() for a, _ in pairs) else 0.05
    return share if all(abs(a - share * b) <= rounding + 0.02 * a for a, b in pairs) else 0.0


def _is_total(column: Column) -> bool:
    return column.heading.has("z", "total", "totale")


def _settle_shares(table: Table) -> Table:
    """Natural and fishing mortality are instantaneous, unless their headings or cells say they are shares."""
    are_small = all(table.largest(column) < 1 for column in table.having(*_AS_SHARES))
    for column in (column for column in table.having(*_AS_SHARES) if not column.is_told):
        role, heading = _AS_SHARES[column.role], column.heading
        if heading.is_share or any(map(has_percent, table.cells(column))):
            table = table.changing(column, role=role, heading=replace(heading, role=role))
        elif heading.has("annual") and not heading.has("instantaneous", "m", "f", "z") and are_small:
            question = say("{title} is under 1 throughout, so it could be either.", title=column.quote)
            raise table.ask(column, question, (role, column.role))
    return table


def settle_deaths(table: Table, notes: Notes) -> Table:
    """Keep one column for survival, and fishing only where that column leaves it out."""
    sources = table.having(*YEARLY)
    sources.sort(key=lambda column: (not column.is_told, YEARLY.index(column.role), not _is_total(column)))
    fishing = [column for column in table.columns if column.role in KILLS and table.largest(column)]
    if not sources:
        return table.guessing({column.index: "ignore" for column in fishing})
    spared: Values = [1.0] * len(table.rows)
    for column in fishing:
        spared = _times(spared, surviving(table, column))
    main, words = sources[0], set(sources[0].heading.words)
    is_natural = "natural" in words or (main.role == "instantaneous_mortality" and not _is_total(main))
    has_fishing = _is_total(main)
    for other in sources[1:]:
        main_survival, other_survival = surviving(table, main), surviving(table, other)
        if agree(main_survival, surviving(table, other, "instantaneous_mortality")):
            other_survival = main_survival  # "mortality" may be either kind
        if main.role == other.role and _is_total(main) == _is_total(other):
            continue  # refused later, as two columns with one role
        if agree(main_survival, _times(other_survival, spared)):
            has_fishing = True
        elif agree(main_survival, other_survival) or agree(_times(main_survival, spared), other_survival):
            is_natural = is_natural or not _is_total(other) or not agree(main_survival, other_survival)
            has_fishing = not is_natural
        elif agree(surviving(table, main, "instantaneous_mortality"), _times(other_survival, spared)):
            return settle_deaths(table.without(main), notes)
        elif not main.is_told or other.is_told:
            extra = main if main.heading.rest and not other.heading.rest else other
            choices = _use_either(main, other)
            for role in KILLS:
                both = say("Use both. {title} is: {role}", title=extra.quote, role=ROLES[role])
                choices[f"{extra.title}={role}"] = both
            titles = {"one": main.quote, "other": other.quote}
            question = say("{one} and {other} do not give the same survival. Which is right?", **titles)
            raise Ambiguous(table.source, question, "columns", choices)
        table = table.without(other)
    for column in (column for column in fishing if not column.is_told):
        titles = {"one": main.quote, "other": column.quote}
        if has_fishing:
            notes.understood.append(say("{one} already allows for {other}.", **titles))
            table = table.without(column)
        elif not is_natural:
            choices = {f"{column.title}=ignore": say("Yes"), f"{column.title}={column.role}": say("No")}
            question = say("Does {one} already allow for {other}?", **titles)
            raise Ambiguous(table.source, question, "columns", choices)
    return table
