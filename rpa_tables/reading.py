"""A Reading: what each cell of a user's file is taken to mean. A model or a trend is built from it alone."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Generic, Self, TypeVar

import numpy as np

from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError
from rpa_core.support.messages import say
from rpa_tables.decode.cells import quoted
from rpa_tables.decode.grid import Cell, Grid
from rpa_tables.decode.numerals import is_number
from rpa_tables.roles import SPREADS


@dataclass(frozen=True)
class Mark:
    """Cells that share a role. `around` are the cells that label them, such as a heading."""

    grid: Grid
    cells: Collection[Cell]
    role: str
    title: str = ""
    unit: str = ""
    around: Collection[Cell] = ()


@dataclass(frozen=True, kw_only=True)
class Column:
    index: int
    title: str  # unique within the table; it only names the column to the user
    role: str = "ignore"
    unit: str = ""
    stated: str = ""  # a value for every row, where the sheet has no such column

    @property
    def quote(self) -> str:
        return quoted(self.title)


C = TypeVar("C", bound=Column)


@dataclass(frozen=True)
class Table(Generic[C]):
    grid: Grid
    columns: tuple[C, ...]
    rows: Sequence[int]
    name: str = ""  # the year or the sheet, where there are several tables

    @property
    def source(self) -> str:
        return self.grid.source

    def error(self, problem: str, setting: str = "") -> InputError:
        return self.grid.error(problem, setting)

    def fault(self, place: int, column: Column, advice: str, setting: str = "") -> InputError:
        """The error for one cell. `place` counts the table's rows from 0."""
        if not column.stated:
            return self.grid.fault(self.rows[place], column.index, column.quote, advice, setting)
        blanks = {"name": column.quote, "value": quoted(column.stated), "advice": advice}
        return self.error(say("{name} is given as {value}. {advice}", **blanks), setting)

    def cells(self, column: Column) -> list[str]:
        stated = column.stated
        return [stated] * len(self.rows) if stated else self.grid.column(column.index, self.rows)

    def find(self, *roles: str) -> C | None:
        """A column with one of these roles, which are in order of preference."""
        return next((column for role in roles for column in self.columns if column.role == role), None)

    def having(self, *roles: str) -> list[C]:
        return [column for column in self.columns if column.role in roles]

    def with_roles(self, roles: Mapping[int, str]) -> Self:
        columns = (replace(column, role=roles.get(column.index, column.role)) for column in self.columns)
        return replace(self, columns=tuple(columns))

    def with_role(self, role: str, columns: Iterable[Column]) -> Self:
        return self.with_roles({column.index: role for column in columns})

    def marks(self) -> Iterator[Mark]:
        for column in self.columns:
            cells = [] if column.stated else [(row, column.index) for row in self.rows]
            above = self.grid.column(column.index, range(max(self.rows, default=0)))
            words = {text for text in above if text and text in column.title and not is_number(text)}
            heads = [(row, column.index) for row, text in enumerate(above) if text in words]
            title = f"{column.title} = {column.stated}" if column.stated else column.title
            yield Mark(self.grid, cells, column.role, title, column.unit, heads)


@dataclass(frozen=True)
class TableReading:
    """A life table or a stage table, or one for each year. Conventions take the values of `ReadOptions`."""

    tables: Sequence[Table[Column]]  # with the rows in order of age
    layout: str
    census: str
    step: float = 1.0  # years
    first_age: int = 0  # in steps
    durations: Sequence[float | None] = ()  # of stages that are given by their ages
    survival: str = "from"
    last_age: str = "dies"
    fecundity: str = "daughters"
    transition: str = "stable-age"
    ranges: str = "variation"


@dataclass(frozen=True, eq=False)
class Matrix:
    grid: Grid
    size: int
    places: Mapping[Cell, Cell]  # where each entry is on the sheet; any other is 0
    role: str = "matrix"
    title: str = ""
    around: Collection[Cell] = ()

    @cached_property
    def numbers(self) -> Floats:
        entries = np.zeros((self.size, self.size))
        for (row, column), cell in self.places.items():
            value = self.grid.value(self.grid.cell(*cell))
            if value is None or not 0 <= value <= 1e6:
                about = say("row {row}, column {column} of the matrix", row=row + 1, column=column + 1)
                value = self.grid.number(*cell, about)
                if value is None and self.role not in SPREADS:
                    raise self.grid.fault(*cell, about, say("Give its value, or 0 if none makes that move."))
            entries[row, column] = value or 0
        return entries

    def mark(self) -> Mark:
        return Mark(self.grid, self.places.values(), self.role, self.title, around=self.around)


@dataclass(frozen=True)
class MatrixReading:
    """One matrix or several years'. The nth of each role belongs to the nth year."""

    matrices: Sequence[Matrix]
    names: Sequence[str] = ()
    step: float = 1.0
    census: str = "before"
    orientation: str = "columns"
    top_left: str = ""
    factors: tuple[float, float] = (1.0, 1.0)  # on births, and on survival

    def stack(self, *roles: str) -> Floats | None:
        """Years × rows × columns, summed over these roles."""
        by_role = [[matrix.numbers for matrix in self.matrices if matrix.role == role] for role in roles]
        if not any(by_role):
            return None
        total: Floats = np.sum([years for years in by_role if years], axis=0)
        return total.transpose(0, 2, 1) if self.orientation == "rows" else total

    def entries(self) -> tuple[Floats, Floats | None]:
        """Each year's whole matrix, and its births if they are given apart. A = U + F + C."""
        whole, births = self.stack("matrix"), self.stack("births", "clones")
        survival, constraints = self.stack("survivors"), self.stack("constraints")
        if (parts := self.stack("part")) is not None:
            whole = parts.sum(axis=0, keepdims=True) + (0 if whole is None else whole)
        if whole is None:
            if survival is None or births is None:
                raise self.matrices[0].grid.error(say("A matrix needs both survival and births. Give both."))
            whole = survival + births
        elif survival is not None and self.stack("births") is None:
            births = whole - survival
        elif constraints is not None:
            births = whole * (1 - constraints)
        return whole, None if births is None else np.clip(births, 0, whole)


@dataclass(frozen=True)
class Survey:
    """A table of counts, with the year and the site of each of its rows."""

    table: Table[Column]
    years: Sequence[float]
    sites: Sequence[str]

    def only(self, kept: Sequence[bool]) -> "Survey":
        table = replace(self.table, rows=list(compress(self.table.rows, kept)))
        return Survey(table, list(compress(self.years, kept)), list(compress(self.sites, kept)))


@dataclass(frozen=True)
class CountReading:
    surveys: Sequence[Survey]
    scale: str = "plain"
    several_columns: str = "sum"
    several_sites: str = "apart"
    repeats: str = "mean"
    zeros: str = ""
    words: str = ""
