"""Columns that were given no role. Those whose numbers could be a rate are asked about."""

import re
from itertools import accumulate, pairwise
from operator import mul

from rpa_core.support.messages import say
from rpa_tables.decode.cells import plain
from rpa_tables.decode.numerals import YEAR, counts_up, is_number, is_text
from rpa_tables.propose.ambiguous_columns import LARGEST_RATE, agree, surviving
from rpa_tables.propose.headings import words_of
from rpa_tables.propose.table import Column, Table
from rpa_tables.roles import BIRTHS, CUMULATIVE, FAMILIES, KILLS, MULTIPLIERS, SEXES, YEARLY

_LONGEST_LIFE = 100
_NUMBER_IN_TEXT = re.compile(r"(?<![\w.,])[0-9]{1,9}(?:[.,][0-9]+)?")
_NO_RATE = re.compile(
    r"(?i)\b[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}\b"  # dates
    r"|\b[0-9]{1,2}[- ](?:jan|f[eé][bv]|mar|a[pv]r|ma[iy]|ju[iln]|aug|ao[uû]|sep|oct|nov|d[eé]c)"
    r"|\[[0-9, ]+\]|\b(?:tables?|tableau|fig|figure|[eé]q|pp?|r[eé]f)\.? ?[0-9][-–0-9]*|(?<=[0-9]{4})/[0-9]+"
    r"|(?<![:0-9])[0-9][-–0-9.,]* ?(?:[mcuµk]?m|[mk]?g|inch|po|in(?! [0-9]))\b(?! ?:)"  # sizes
)
_AGES_IN_TEXT = re.compile(r"(?i)\b[aâ]ges? ?[0-9]+(?: ?(?:-|–|to|à) ?[0-9]+)?")
# What field tables often measure that is no vital rate.
_NOT_VITAL = words_of(
    "ref refs references sources citation study studies author sites quality qualite confidence gsi igs "
    "gonadosomatic condition fulton recapture detection cpue cpues pue effort mesh density densite"
)
_VAGUE = words_of("data factor facteur index indice mark n s k net nights m2 ha")
_SAMPLED = words_of("examined sampled examines examinees echantillonnes echantillonnees")
_SHARES = ("harvest", "share_female", "share_male", "not_spawning", "maturity")
EVEN_SEXES = {"", "1:1", "50:50"}


def _numbers(table: Table, column: Column) -> list[float]:
    """A column's numbers, including those in text ("every 3 years"), but not dates, citations or sizes."""
    texts = " ".join(_NO_RATE.sub("", cell[:100]) for cell in table.cells(column) if is_text(cell))
    if not _lacks_durations(table):
        texts = _AGES_IN_TEXT.sub("", texts)
    within = [
        float(number.replace(",", ".")) for number in _NUMBER_IN_TEXT.findall(texts) if not YEAR.match(number)
    ]
    return [value for value in table.values(column) if value is not None] + within


def check_unused(table: Table) -> None:
    for column in table.unassigned:
        heading, cells = column.heading, table.cells(column)
        is_known = heading.role in ("ignore", *CUMULATIVE) or (heading.role == "stage" and heading.is_plain)
        if is_known or counts_up(cells) or set(cells) <= EVEN_SEXES:
            continue
        if _is_own_quantity(table, column) and _numbers(table, column) and _could_be_rate(table, column):
            question = say("{title} could change the model. What is it?", title=column.quote)
            raise table.ask(column, question, ["ignore", *_possible_roles(table, column)])


def _possible_roles(table: Table, column: Column) -> list[str]:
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
    values = table.values(column)
    numbers = _numbers(table, column)
    is_factor = heading.role in (*MULTIPLIERS, "maturity")
    is_known = heading.role and not (heading.rest and (is_factor or heading.role in FAMILIES))
    if heading.role in ("age", "stage") and _lacks_durations(table):
        is_known = False
    may_be_sexes = heading.role in SEXES or (not heading.role and plain(heading.rest) in ("male", "males"))
    is_other_quantity = heading.is_other_quantity and not may_be_sexes
    if is_known or is_other_quantity or _is_about_the_survey(table, column) or set(numbers) in ({0}, {1}):
        return False
    if not is_factor and (deaths := table.find(*YEARLY)):
        survival = [share or 0.0 for share in surviving(table, deaths)]
        from_birth = list(accumulate(survival, mul, initial=1.0))
        deaths_by_age = [1 - share for share in survival]
        if any(agree(values, derived) for derived in (survival, deaths_by_age, from_birth)):
            return False
    if heading.role or not any(values):
        return True  # a known rate with extra words, or numbers within text: size is no guide
    if _lacks_durations(table) and all(value.is_integer() and value <= _LONGEST_LIFE for value in numbers):
        return True
    sizes = [value for value in numbers if value]
    grows = len(sizes) > 2 and all(earlier < later for earlier, later in pairwise(sizes))
    return max(numbers) <= (1 if grows else LARGEST_RATE)


def _is_about_the_survey(table: Table, column: Column) -> bool:
    """A sample size, a measure that is no vital rate, or a list of values beside the table."""
    heading, words = column.heading, set(column.heading.words)
    rate = table.find(*BIRTHS) if heading.role == "fecundity" else table.find(heading.role)
    is_beside_its_rate = "n" in words and rate and heading.role not in MULTIPLIERS
    is_count = not heading.is_share and all(value.is_integer() for value in _numbers(table, column))
    if is_count and (words & _SAMPLED or is_beside_its_rate):
        return True
    named = set(plain(heading.rest).split()) - _VAGUE
    is_listed = is_number(column.title) and not any(table.grid.column(column.index - 2, table.rows))
    return is_listed or (not heading.role and bool(named) and named <= _NOT_VITAL)


def _lacks_durations(table: Table) -> bool:
    has_bounds = table.find("first_age") and table.find("last_age")
    return not table.find("age", "duration", "moving_on") and not has_bounds


def _is_own_quantity(table: Table, column: Column) -> bool:
    """False for another column's spread. A bare "min" or "max" before the rates may be a stage's age."""
    is_first = all(column.index < other.index for other in table.columns if other.role in FAMILIES)
    is_bound = column.heading.statistic in ("low", "high") and not column.heading.role and is_first
    return column.heading.is_mean or (is_bound and _lacks_durations(table))
