"""Columns that could change the model in more than one way. Their numbers settle it, or the user is asked."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from rpa_tables.grid import has_percent
from rpa_tables.headings import KILLS, ROLES, words_of
from rpa_tables.numerals import numeral
from rpa_tables.options import Ambiguous, Notes, quoted
from rpa_tables.table import Column, Table

Values = Sequence[float | None]

_ROUNDING = 0.015
LARGEST_RATE = 5  # of mortality, or of years between spawnings; larger numbers are sizes or counts
YEARLY = ("survival", "mortality", "instantaneous_mortality")
_MAY_BE_TOP_ROW = words_of("f fx fi fert fertility fertilite fertilityrate")
_THIN_BIRTHS = ("maturity", "spawning_frequency", "spawning_interval")
_AS_SHARES = {"instantaneous_mortality": "mortality", "fishing_mortality": "harvest"}
_INSTANTANEOUS = {"instantaneous", "m", "f", "z"}


def ask(table: Table, column: Column, question: str, roles: Sequence[str]) -> Ambiguous:
    choices = {f"{column.title}={role}": ROLES[role] for role in roles}
    return Ambiguous(table.grid.source, question, "columns", choices)


def values_of(table: Table, column: Column) -> Values:
    values = [found.value if (found := numeral(cell)) else None for cell in table.cells(column)]
    is_percent = column.heading.is_percent and max(filter(None, values), default=0) > 1
    return [value and value / 100 for value in values] if is_percent else values


def _largest(table: Table, column: Column) -> float:
    return max(filter(None, values_of(table, column)), default=0.0)


def surviving(table: Table, column: Column, role: str = "") -> Values:
    """The share that live through the year, if the column has this role."""

    def share(value: float) -> float:
        if (role or column.role) in ("mortality", "harvest"):
            return 1 - value
        return value if (role or column.role) == "survival" else math.exp(-abs(value))

    return [None if value is None else share(value) for value in values_of(table, column)]


def agree(one: Values, other: Values) -> bool:
    """The last row may differ, since tables are closed in many ways."""
    pairs = [(a, b) for a, b in zip(one, other, strict=False) if a is not None and b is not None]
    return len(pairs) > 1 and all(abs(a - b) <= _ROUNDING for a, b in pairs[: max(2, len(pairs) - 1)])


def _times(one: Values, other: Values) -> Values:
    return [a and a * (1 if b is None else b) for a, b in zip(one, other, strict=True)]


def settle_letters(table: Table, told: dict[int, str], notes: Notes) -> Table:
    """M, m and mx stand for births or deaths; F for fecundity or fishing."""
    for column in sorted(table.columns, key=lambda each: each.heading.name in ("f", "fx")):
        if (
            column.index not in told
            and column.role == "fecundity"
            and column.heading.name in ("m", "mx", "f", "fx")
        ):
            table = _settle_letter(table, column, notes)
    return table


def _settle_letter(table: Table, column: Column, notes: Notes) -> Table:
    name = column.heading.name
    title = quoted(column.title)
    values = values_of(table, column)
    births = [each for each in table.columns if each.role in ("fecundity", "eggs") and each is not column]
    births = [each for each in births if each.heading.name != "f"]
    deaths = table.find(*YEARLY)
    is_fished = name == "f" and table.find("instantaneous_mortality") is not None
    if births and not column.heading.rest and (is_fished or (name == "m" and "M" in column.title)):
        role = "fishing_mortality" if is_fished else "instantaneous_mortality"
        if _largest(table, column) <= LARGEST_RATE or not deaths:
            return table.with_roles({column.index: role})
    if deaths and name[0] == "m" and values[0]:
        central = [None if value is None else (2 - value) / (2 + abs(value)) for value in values]
        if any(agree(surviving(table, deaths), each) for each in (surviving(table, column), central)):
            notes.understood.append(f"{title} is a death rate, which agrees with {quoted(deaths.title)}.")
            return table.without(column)
    if not table.find(*YEARLY, "alive", "survivorship") or _largest(table, column) > LARGEST_RATE:
        return table
    if name == "fx":  # beside other daughters, it is the top row of the Leslie matrix
        births = births if all(each.role == "eggs" for each in births) else []
    rival = next((each for each in births if len(each.heading.name) > 2 or values[0]), None)
    if (rival and not _follows(table, column, rival)) or (is_fished and deaths and not _is_total(deaths)):
        other = ("fishing_mortality",) if name[0] == "f" else ("instantaneous_mortality", "maturity")
        raise ask(
            table,
            column,
            f"{title} has several usual meanings. Which is it?",
            ("fecundity", *other, "ignore"),
        )
    return table


def _follows(table: Table, column: Column, births: Column) -> bool:
    """Whether a column is the same births, as the share of them that are daughters."""
    young = values_of(table, births)
    if maturity := table.find("maturity"):
        young = _times(young, values_of(table, maturity))
    return agree(values_of(table, column), [value and value / 2 for value in young])


def settle_births(table: Table, told: dict[int, str]) -> Table:
    """Daughters worked out beside eggs: what they already allow for is not applied again.

    A column that doesn't follow from the eggs may be the top row of a matrix, or the females caught.
    """
    births, eggs = table.find("fecundity"), table.find("eggs")
    if not births or not eggs or births.index in told or table.find("staying"):
        return table
    daughters, has_female_eggs = values_of(table, births), births.heading.name == "female_eggs"
    factors = [each for each in table.columns if each.role in _THIN_BIRTHS]
    maturity = [each for each in factors if each.role == "maturity"]

    def share(allowed_for: Sequence[Column]) -> float:
        """Of the daughters that the eggs give."""
        sexes = table.find("share_female")
        expected: Values = [value and value * eggs.heading.scale for value in values_of(table, eggs)]
        expected = _times(expected, values_of(table, sexes) if sexes else [0.5] * len(expected))
        for column in allowed_for:
            values = values_of(table, column)
            is_interval = column.role == "spawning_interval"
            expected = _times(expected, [value and 1 / value for value in values] if is_interval else values)
        return _steady_share(daughters, expected)

    for size in range(len(factors), -1, -1):
        for allowed_for in combinations(factors, size):
            lacks_maturity = not set(maturity) <= set(allowed_for)
            if abs(share(allowed_for) - 1) < 0.05 and (has_female_eggs or not lacks_maturity):
                return _as_daughters(table, births, allowed_for)
    is_own_sex_ratio = factors == maturity and 0.4 < share(maturity) < 1.6
    is_in_doubt = births.heading.name in _MAY_BE_TOP_ROW or share(()) or share(maturity)
    if is_own_sex_ratio or not is_in_doubt:
        return table
    choices = {f"{b.title}=ignore": f"Use {quoted(a.title)}" for a, b in ((eggs, births), (births, eggs))}
    question = f"{quoted(births.title)} does not follow from {quoted(eggs.title)}. Which gives the births?"
    raise Ambiguous(table.grid.source, question, "columns", choices)


def _as_daughters(table: Table, births: Column, allowed_for: Sequence[Column]) -> Table:
    for column in allowed_for:
        if column.role != "maturity":  # that still marks the adults
            table = table.without(column)
    if births.heading.name == "female_eggs" and not any(each.role == "maturity" for each in allowed_for):
        return table
    return table.with_column(replace(births, heading=replace(births.heading, name="daughters")))


def _steady_share(part: Values, whole: Values) -> float:
    """The share that one column is of another in every row, allowing for rounding. 0 if there is none."""
    pairs = [(a, b) for a, b in zip(part, whole, strict=True) if a is not None and b is not None]
    share = sum(a for a, _ in pairs) / (sum(b for _, b in pairs) or math.inf)
    rounding = 0.5 if all(a.is_integer() for a, _ in pairs) else 0.05
    return share if all(abs(a - share * b) <= rounding + 0.02 * a for a, b in pairs) else 0.0


def _is_total(column: Column) -> bool:
    return bool({"z", "total", "totale"} & set(column.heading.words))


def settle_shares(table: Table, told: dict[int, str]) -> Table:
    """Natural and fishing mortality are instantaneous, unless their headings or cells say they are shares."""
    for column in table.columns:
        if column.index in told or column.role not in _AS_SHARES:
            continue
        role, words = _AS_SHARES[column.role], set(column.heading.words)
        if column.heading.is_share or any(map(has_percent, table.cells(column))):
            table = table.with_column(replace(column, role=role, heading=replace(column.heading, role=role)))
        elif "annual" in words and not words & _INSTANTANEOUS and _are_all_under_1(table):
            question = f"{quoted(column.title)} is under 1 throughout, so it could be either. Which is it?"
            raise ask(table, column, question, (role, column.role))
    return table


def _are_all_under_1(table: Table) -> bool:
    return all(_largest(table, each) < 1 for each in table.columns if each.role in _AS_SHARES)


def settle_deaths(table: Table, told: dict[int, str], notes: Notes) -> Table:
    """Keep one column for survival, and fishing only where that column leaves it out."""
    ways = sorted(
        (each for each in table.columns if each.role in YEARLY),
        key=lambda each: (each.index not in told, YEARLY.index(each.role), not _is_total(each)),
    )
    kills = [each for each in table.columns if each.role in KILLS and _largest(table, each)]
    if not ways:
        return table.with_roles({each.index: "ignore" for each in kills})
    spared: Values = [1.0] * len(table.rows)
    for column in kills:
        spared = _times(spared, surviving(table, column))
    main, words = ways[0], set(ways[0].heading.words)
    is_natural = "natural" in words or (main.role == "instantaneous_mortality" and not _is_total(main))
    has_fishing = _is_total(main)
    for other in ways[1:]:
        own, theirs = surviving(table, main), surviving(table, other)
        if agree(own, surviving(table, other, "instantaneous_mortality")):
            theirs = own  # "mortality" may be either kind
        titles = f"{quoted(main.title)} and {quoted(other.title)}"
        if main.role == other.role and _is_total(main) == _is_total(other):
            continue  # refused later, as two columns with one role
        if agree(own, _times(theirs, spared)):
            has_fishing = True
        elif agree(own, theirs) or agree(_times(own, spared), theirs):
            is_natural = is_natural or not _is_total(other) or not agree(own, theirs)
            has_fishing = not is_natural
        elif agree(surviving(table, main, "instantaneous_mortality"), _times(theirs, spared)):
            return settle_deaths(table.without(main), told, notes)
        elif main.index not in told or other.index in told:
            choices = {
                f"{b.title}=ignore": f"Use {quoted(a.title)}" for a, b in ((main, other), (other, main))
            }
            extra = next((each for each in (other, main) if each.heading.rest), other)
            choices |= {
                f"{extra.title}={role}": f"Use both. {quoted(extra.title)} is: {ROLES[role]}"
                for role in KILLS
            }
            question = f"{titles} do not give the same survival. Which is right?"
            raise Ambiguous(table.grid.source, question, "columns", choices)
        notes.understood.append(f"Of {titles}, only the first is needed.")
        table = table.without(other)
    for column in kills:
        if column.index in told:
            continue
        if has_fishing:
            notes.understood.append(f"{quoted(main.title)} already allows for {quoted(column.title)}.")
            table = table.without(column)
        elif not is_natural:
            question = f"Does {quoted(main.title)} already allow for {quoted(column.title)}?"
            choices = {
                f"{column.title}=ignore": "Yes",
                f"{column.title}={column.role}": "No: add those deaths",
            }
            raise Ambiguous(table.grid.source, question, "columns", choices)
    return table
