"""Rates that are written once, in a title, a note or another sheet, and that would change the model too."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from rpa_core.support.messages import listed
from rpa_tables.grid import Grid, is_number
from rpa_tables.headings import KILLS, MULTIPLIERS, plain, understand
from rpa_tables.numerals import RATIO, numeral
from rpa_tables.options import Ambiguous, Notes, labels, quoted
from rpa_tables.rows import YEARS
from rpa_tables.table import Column, Table

_SEARCHED_ROWS, _SEARCHED_COLUMNS = 400, 30
_NUMBER = r"[0-9]{1,4}(?:[.,][0-9]{1,9})?"
_STATED = re.compile(rf"([^;,=:(]{{1,60}}?) ?[=:] ?({_NUMBER}(?: ?: ?{_NUMBER}| ?%)?)(?![0-9])")
# A journal's pages, and the "(M:F)" of a sex ratio, have colons that state nothing.
_OTHER_COLONS = re.compile(r"(?i)[0-9]+ ?: ?[0-9]+[-–][0-9]+| ?\([mf♂♀] ?: ?[mf♂♀]\)")
_BEFORE_RATIO = re.compile(r"(?<=[^\W\d]) (?=[0-9]{1,3}(?:[.,][0-9]{1,4})?(?::| : )[1-9])")
_IN_PROSE = {
    "Spawning interval": re.compile(
        rf"(?:spawn|breed|nest|frai|reprodui|pond)\w* (?:every|tous les|aux) ({_NUMBER}) {YEARS}\b"
    ),
    "Sex ratio": re.compile(rf"outnumber\w* (?:[a-z]+ ){{1,3}}({_NUMBER}:{_NUMBER})"),
    "Share female": re.compile(rf"({_NUMBER} ?%) (?:[a-z]+ ){{0,4}}(?:females?|femelles?)(?: ?[;,.)]|$)"),
    "Age at maturity": re.compile(rf"\bmatur\w* (?:at |a |of |de |age )*({_NUMBER}) {YEARS}\b"),
}


@dataclass(frozen=True)
class Statement:
    """A name and its value. Where the two are cells, `row` holds nothing else of the table's."""

    grid: Grid
    row: int
    column: int
    name: str
    value: str

    @property
    def is_maturity_age(self) -> bool:
        heading = understand(self.name)
        return heading.role == "maturity" and "age" in heading.words

    def __str__(self) -> str:
        sheet = f" of {quoted(self.grid.sheet)}" if self.grid.sheet else ""
        return f"{quoted(self.name)} as {self.value} (cell {self.grid.address(self.row, self.column)}{sheet})"


def _statements(grid: Grid) -> Iterator[Statement]:
    for row, cells in enumerate(grid.rows[:_SEARCHED_ROWS]):
        cells = [" ".join(cells)] if grid.spaced and "=" in cells else cells[:_SEARCHED_COLUMNS]
        for column, (cell, following) in enumerate(pairwise([*cells, ""])):
            pairs = _STATED.findall(_BEFORE_RATIO.sub("=", _OTHER_COLONS.sub("", cell[:300])))
            if is_number(following) or RATIO.fullmatch(following):
                pairs.append((cell.rstrip(":= "), following))
            prose = re.sub(r"every (other|second) year", "every 2 years", plain(cell[:300]))
            for name, pattern in _IN_PROSE.items():
                pairs += [(name, value) for value in pattern.findall(prose)]
            yield from (Statement(grid, row, column, name.strip(), value) for name, value in pairs)


def _role(table: Table, name: str) -> str:
    """F is fishing only where the table has M to go with it."""
    heading = understand(name)
    has_m = any(each.heading.name == "m" or each.heading.role.startswith("inst") for each in table.columns)
    if heading.name == "f" and has_m:
        return "fishing_mortality"
    return heading.role if heading.role in MULTIPLIERS else ""


def stated_outside(table: Table, other_sheets: Sequence[Grid]) -> list[Statement]:
    """The rates, and any age at maturity, that the sheets give without a column."""
    return [
        each
        for grid in (table.grid, *other_sheets)
        for each in _statements(grid)
        if _role(table, each.name) or each.is_maturity_age
    ]


def with_statements(table: Table, statements: Sequence[Statement], notes: Notes) -> Table:
    """The table with a column for each rate that was stated once, if the user says that it applies."""
    grid = table.grid
    # What stands under the first columns is no age or stage, and what stands beside them is no column.
    own = [each for each in statements if each.grid is grid and grid.cell(each.row, each.column) == each.name]
    rows = [
        row for row in table.rows if (row, table.columns[0].index) not in {(e.row, e.column) for e in own}
    ]
    beside = {each.column + step for each in own if each.row in rows for step in (0, 1)}
    table = replace(
        table, rows=rows, columns=tuple(each for each in table.columns if each.index not in beside)
    )

    in_columns = {_role(table, column.title) for column in table.columns}
    rates = {_role(table, each.name): each for each in statements if not each.is_maturity_age}
    rates = {
        role: each for role, each in rates.items() if role not in in_columns and not _is_neutral(role, each)
    }
    if not rates:
        return table
    stated = listed(map(str, rates.values()))
    if not notes.given.outside:
        question = f"Outside the table, the file gives {stated}. Should that be applied to every row?"
        raise Ambiguous(grid.source, question, "outside", labels("outside"))
    if notes.settle("outside", "") == "ignore":
        notes.understood.append(f"The file gives {stated}, which was left out.")
        return table
    notes.understood.append(f"The file gives {stated}, which applies to every row.")
    return _with_columns(table, rates)


def _is_neutral(role: str, statement: Statement) -> bool:
    """What would be assumed anyway."""
    if ratio := RATIO.fullmatch(statement.value):
        return ratio[1] == ratio[2]
    usual = 0 if role in KILLS else 0.5 if role in ("share_female", "share_male") else 1
    return (found := numeral(statement.value)) is not None and found.value == usual


def _with_columns(table: Table, rates: dict[str, Statement]) -> Table:
    grid, values = table.grid, [each.value for each in rates.values()]
    rows = list(grid.rows)
    for row in table.rows:
        if sum(map(is_number, rows[row])) > 1:
            rows[row] = [*rows[row], *[""] * (grid.width - len(rows[row])), *values]
    added = (
        Column(index, each.name, replace(understand(each.name), role=role, rest=""))
        for index, (role, each) in enumerate(rates.items(), grid.width)
    )
    return Table(replace(grid, rows=rows), (*table.columns, *added), table.rows)
