"""Rates that are written once, in a title, a note or another sheet, and that would change the model too."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from rpa_core.support.messages import listed, say
from rpa_tables.decode.cells import plain, quoted
from rpa_tables.decode.grid import Grid
from rpa_tables.decode.numerals import RATIO, YEARS, as_ratio, is_number
from rpa_tables.notes import Notes
from rpa_tables.propose.headings import Heading, understand
from rpa_tables.propose.table import Column, Table
from rpa_tables.reading import Mark
from rpa_tables.roles import KILLS, MULTIPLIERS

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
    """A name and its value, in one cell or in two side by side. `row` and `column` are the first's."""

    grid: Grid
    row: int
    column: int
    name: str
    value: str

    @property
    def is_maturity_age(self) -> bool:
        heading = understand(self.name)
        return heading.role == "maturity" and "age" in heading.words

    @property
    def quote(self) -> str:
        place = f"{self.grid.sheet} {self.grid.address(self.row, self.column)}".strip()
        return say("{name} as {value} ({place})", name=quoted(self.name), value=self.value, place=place)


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
    """The role of a stated rate, if it scales survival or births. F is fishing only beside an M."""
    heading = understand(name)
    headings = (column.heading for column in table.columns)
    has_m = any(other.name == "m" or other.role.startswith("inst") for other in headings)
    if heading.name == "f" and has_m:
        return "fishing_mortality"
    return heading.role if heading.role in MULTIPLIERS else ""


def stated_outside(table: Table, other_sheets: Sequence[Grid]) -> list[Statement]:
    """The rates, and any age at maturity, that the sheets give without a column."""
    statements = (statement for grid in (table.grid, *other_sheets) for statement in _statements(grid))
    return [
        statement for statement in statements if _role(table, statement.name) or statement.is_maturity_age
    ]


def with_statements(table: Table, statements: Sequence[Statement], notes: Notes) -> Table:
    """The table with a column for each rate that was stated once, if the user says that it applies."""
    grid = table.grid
    # A statement under the table is not one of its rows, and one beside it is not one of its columns.
    in_cells = [
        statement
        for statement in statements
        if statement.grid is grid and grid.cell(statement.row, statement.column) == statement.name
    ]
    under = {statement.row for statement in in_cells if statement.column == table.columns[0].index}
    rows = [row for row in table.rows if row not in under]
    beside = {statement.column + step for statement in in_cells if statement.row in rows for step in (0, 1)}
    table = replace(table, rows=rows, columns=tuple(c for c in table.columns if c.index not in beside))

    told = dict(notes.given.every_row)
    in_columns = {*told, *(_role(table, column.title) for column in table.columns)}
    rates = {_role(table, rate.name): rate for rate in statements if not rate.is_maturity_age}
    rates = {
        role: rate for role, rate in rates.items() if role not in in_columns and not _is_usual(role, rate)
    }
    stated = listed(statement.quote for statement in rates.values())
    question = say("Outside the table, the file gives {rates}. Should that apply to every row?", rates=stated)
    columns = list(table.columns)
    if rates and notes.choose(grid.source, question, "outside") == "use":
        for index, (role, statement) in enumerate(rates.items(), grid.width):
            heading = replace(understand(statement.name), role=role, rest="")
            columns.append(Column(index=index, title=statement.name, heading=heading, stated=statement.value))
            cells = [(statement.row, statement.column + step) for step in range(1 + (statement in in_cells))]
            notes.marks.append(Mark(statement.grid, cells, "setting", statement.grid.cell(*cells[0])))
    for index, (role, value) in enumerate(told.items(), grid.width + len(rates)):
        columns += [Column(index=index, title=role, role=role, heading=Heading(), stated=value, is_told=True)]
    return replace(table, columns=tuple(columns))


def _is_usual(role: str, statement: Statement) -> bool:
    """Whether it states what would be assumed anyway."""
    usual = 0 if role in KILLS else 0.5 if role in ("share_female", "share_male") else 1
    return as_ratio(statement.value) == 1 or statement.grid.value(statement.value) == usual
