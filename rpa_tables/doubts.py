"""Columns that could change the model in more than one way. Their numbers settle it, or the user is asked."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from rpa_core.support.wording import listed
from rpa_tables.grid import YEAR, counts_up, has_percent, is_text
from rpa_tables.headings import FAMILIES, KILLS, MULTIPLIERS, ROLES, SEXES, plain
from rpa_tables.numerals import numeral
from rpa_tables.options import Ambiguous, Notes, quoted
from rpa_tables.table import Column, Table

Values = Sequence[float | None]

_ROUNDING = 0.015
LARGEST_RATE = 5  # of mortality, or of years between spawnings; larger numbers are sizes or counts
_LONGEST_LIFE = 100
_YEARLY = ("survival", "mortality", "instantaneous_mortality")
_NUMBER_IN_TEXT = re.compile(r"(?<![\w.,])[0-9]{1,9}(?:[.,][0-9]+)?")
_SHARES = ("harvest", "share_female", "share_male", "not_spawning", "maturity")
_AS_SHARES = {"instantaneous_mortality": "mortality", "fishing_mortality": "harvest"}
_INSTANTANEOUS = {"instantaneous", "m", "f", "z"}
EVEN_SEXES = {"", "1:1", "50:50"}


def ask(table: Table, column: Column, question: str, roles: Sequence[str]) -> Ambiguous:
    choices = {f"{column.title}={role}": ROLES[role] for role in roles}
    return Ambiguous(table.grid.source, question, "columns", choices)


def _values(table: Table, column: Column) -> Values:
    values = [found.value if (found := numeral(cell)) else None for cell in table.cells(column)]
    is_percent = column.heading.is_percent and max(filter(None, values), default=0) > 1
    return [value and value / 100 for value in values] if is_percent else values


def _largest(table: Table, column: Column) -> float:
    return max(filter(None, _values(table, column)), default=0.0)


def _surviving(table: Table, column: Column, role: str = "") -> Values:
    """The share that live through the year, if the column has this role."""

    def share(value: float) -> float:
        if (role or column.role) in ("mortality", "harvest"):
            return 1 - value
        return value if (role or column.role) == "survival" else math.exp(-abs(value))

    return [None if value is None else share(value) for value in _values(table, column)]


def _agree(one: Values, other: Values) -> bool:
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
    values = _values(table, column)
    births = [each for each in table.columns if each.role in ("fecundity", "eggs") and each is not column]
    births = [each for each in births if each.heading.name != "f"]
    deaths = table.find(*_YEARLY)
    is_fished = name == "f" and table.find("instantaneous_mortality") is not None
    if births and not column.heading.rest and (is_fished or (name == "m" and "M" in column.title)):
        role = "fishing_mortality" if is_fished else "instantaneous_mortality"
        if _largest(table, column) <= LARGEST_RATE or not deaths:
            return table.with_roles({column.index: role})
    if deaths and name[0] == "m" and values[0]:
        central = [None if value is None else (2 - value) / (2 + abs(value)) for value in values]
        if any(_agree(_surviving(table, deaths), each) for each in (_surviving(table, column), central)):
            notes.understood.append(f"{title} is a death rate, which agrees with {quoted(deaths.title)}.")
            return table.without(column)
    if not table.find(*_YEARLY, "alive", "survivorship") or _largest(table, column) > LARGEST_RATE:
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
    young = _values(table, births)
    if maturity := table.find("maturity"):
        young = _times(young, _values(table, maturity))
    return _agree(_values(table, column), [value and value / 2 for value in young])


def _is_total(column: Column) -> bool:
    return bool({"z", "total", "totale"} & set(column.heading.words))


def settle_shares(table: Table, told: dict[int, str]) -> Table:
    """Natural and fishing mortality are instantaneous, unless their headings or cells say they are shares."""
    for column in table.columns:
        if column.index in told or column.role not in _AS_SHARES:
            continue
        role, words = _AS_SHARES[column.role], set(column.heading.words)
        if column.heading.is_share or any(map(has_percent, table.cells(column))):
            shared = replace(column, role=role, heading=replace(column.heading, role=role))
            table = replace(
                table, columns=tuple(shared if each is column else each for each in table.columns)
            )
        elif "annual" in words and not words & _INSTANTANEOUS and _are_all_under_1(table):
            question = f"{quoted(column.title)} is under 1 throughout, so it could be either. Which is it?"
            raise ask(table, column, question, (role, column.role))
    return table


def _are_all_under_1(table: Table) -> bool:
    return all(_largest(table, each) < 1 for each in table.columns if each.role in _AS_SHARES)


def settle_deaths(table: Table, told: dict[int, str], notes: Notes) -> Table:
    """Keep one column for survival, and fishing only where that column leaves it out."""
    ways = sorted(
        (each for each in table.columns if each.role in _YEARLY),
        key=lambda each: (each.index not in told, _YEARLY.index(each.role), not _is_total(each)),
    )
    kills = [each for each in table.columns if each.role in KILLS and _largest(table, each)]
    if not ways:
        return table.with_roles({each.index: "ignore" for each in kills})
    spared: Values = [1.0] * len(table.rows)
    for column in kills:
        spared = _times(spared, _surviving(table, column))
    main, words = ways[0], set(ways[0].heading.words)
    is_natural = "natural" in words or (main.role == "instantaneous_mortality" and not _is_total(main))
    has_fishing = _is_total(main)
    for other in ways[1:]:
        own, theirs = _surviving(table, main), _surviving(table, other)
        if _agree(own, _surviving(table, other, "instantaneous_mortality")):
            theirs = own  # "mortality" may be either kind
        titles = f"{quoted(main.title)} and {quoted(other.title)}"
        if main.role == other.role and _is_total(main) == _is_total(other):
            continue  # refused later, as two columns with one role
        if _agree(own, _times(theirs, spared)):
            has_fishing = True
        elif _agree(own, theirs) or _agree(_times(own, spared), theirs):
            is_natural = is_natural or not _is_total(other) or not _agree(own, theirs)
            has_fishing = not is_natural
        elif _agree(_surviving(table, main, "instantaneous_mortality"), _times(theirs, spared)):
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


def _numbers(table: Table, column: Column) -> list[float]:
    """Those within text too, as in "3:1" or "every 3 years", but not the year of a citation."""
    texts = " ".join(cell[:100] for cell in table.cells(column) if is_text(cell))
    within = [
        float(each.replace(",", ".")) for each in _NUMBER_IN_TEXT.findall(texts) if not YEAR.match(each)
    ]
    return [value for value in _values(table, column) if value is not None] + within


def account_for_unused(table: Table, told: dict[int, str], notes: Notes) -> None:
    """Numbers that could be a rate are asked about; other unused numbers are named."""
    unused = [
        column
        for column in table.columns
        if column.role == "ignore" and column.index not in told and _is_own_quantity(table, column)
        if column.heading.role not in ("ignore", "survivorship", "alive")
        if not (column.heading.role == "stage" and column.heading.is_plain)
        if _numbers(table, column) or (column.heading.role == "length" and any(table.cells(column)))
        if not counts_up(table.cells(column)) and not set(table.cells(column)) <= EVEN_SEXES
    ]
    for column in unused:
        if _could_be_rate(table, column):
            question = f"The numbers under {quoted(column.title)} could change the model. What are they?"
            raise ask(table, column, question, ["ignore", *_open_roles(table, column)])
    if unused:
        titles = listed(quoted(column.title) for column in unused)
        sentence = f"The values under {titles} were not used."
        notes.warn(sentence, "If they should be, give them a role.", "columns", f"{unused[0].title}=ROLE")


def _open_roles(table: Table, column: Column) -> list[str]:
    """The roles that an unexplained column could still have, with those that its heading hints at first."""
    hint = column.heading.role
    roles = [role for role in (*MULTIPLIERS, "maturity") if role in KILLS or not table.find(role)]
    roles = [role for role in roles if role not in SEXES or not table.find(*SEXES)]
    if max(_numbers(table, column)) > 1:
        roles = [role for role in roles if role not in _SHARES]
    if _lacks_durations(table):
        roles += ["duration", "moving_on", "age", "first_age", "last_age"]
    if hint == "fecundity" and not table.find(hint):
        roles.append(hint)
    return sorted(roles, key=lambda role: role != hint)


def _could_be_rate(table: Table, column: Column) -> bool:
    heading = column.heading
    values = _values(table, column)
    numbers = _numbers(table, column)
    is_factor = heading.role in (*MULTIPLIERS, "maturity")
    is_known = heading.role and not (heading.rest and (is_factor or heading.role in FAMILIES))
    if heading.role in ("age", "stage") and _lacks_durations(table):
        is_known = False
    may_be_sexes = heading.role in SEXES or (not heading.role and plain(heading.rest) in ("male", "males"))
    is_aside = heading.is_aside and not may_be_sexes
    if is_known or is_aside or set(numbers) <= {0} or set(numbers) == {1}:
        return False
    if not is_factor and (deaths := table.find(*_YEARLY)):
        survival = [share or 0.0 for share in _surviving(table, deaths)]
        from_birth = list(accumulate(survival, lambda a, b: a * b, initial=1.0))
        if any(_agree(values, each) for each in (survival, [1 - share for share in survival], from_birth)):
            return False
    if heading.role or not any(values):
        return True  # a second rate of its kind, or numbers in words, whose size settles nothing
    if _lacks_durations(table) and all(value.is_integer() and value <= _LONGEST_LIFE for value in numbers):
        return True
    sizes = [value for value in numbers if value]
    grows = len(sizes) > 2 and all(earlier < later for earlier, later in pairwise(sizes))
    return max(numbers) <= (1 if grows else LARGEST_RATE)


def _lacks_durations(table: Table) -> bool:
    return not table.find("age", "duration", "moving_on") and not (
        table.find("first_age") and table.find("last_age")
    )


def _is_own_quantity(table: Table, column: Column) -> bool:
    """Not the spread of another column. A bare "min" or "max" before the rates may be a stage's age."""
    is_first = all(column.index < each.index for each in table.columns if each.role in FAMILIES)
    is_bound = column.heading.statistic in ("low", "high") and not column.heading.role and is_first
    return column.heading.statistic in ("", "mean") or (is_bound and _lacks_durations(table))
