"""Vital rates for each of several years, as a set of matrices."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from rpa_core.model.build import life_cycle
from rpa_core.model.forms import AgeModel, MatrixModel, StageModel
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES, MAX_MATRICES, MAX_MATRIX_CELLS
from rpa_core.support.messages import listed
from rpa_tables.grid import YEAR, Grid, Stored, is_number
from rpa_tables.headings import FAMILIES, plain, understand
from rpa_tables.matrices import birth_settings
from rpa_tables.options import Notes, quoted
from rpa_tables.rows import filled_down
from rpa_tables.table import Table, find_table

_RATE_AT_AGE = re.compile(r"(\D+?)[ _.(]*([0-9]{1,3})(\+?)\)?")


def by_year(table: Table, notes: Notes) -> dict[str, Table]:
    """The rows of each year, marked by a column or by titles. A table of one year is under ""."""
    column = table.find("year")
    years = filled_down(table, column) if column else _titled_years(table)
    names = [year for year in dict.fromkeys(years) if year]
    if len(names) < 2:
        return {"": table}
    if len(names) > MAX_MATRICES:
        raise InputError(f"{table.grid.source} has over the limit of {MAX_MATRICES} years. Use fewer.")
    if wanted := next((year for year in (notes.given.matrix, notes.given.population) if year in names), None):
        notes.used["matrix"], names = wanted, [wanted]
        notes.understood.append(f"Only the rates of {wanted} were used.")
    rows = [(row, year) for row, year in zip(table.rows, years, strict=True) if _has_rates(table.grid, row)]
    return {name: replace(table, rows=[row for row, year in rows if year == name]) for name in names}


def _titled_years(table: Table) -> list[str]:
    """A year is a title where the headings, or the first age, come again under it."""
    grid, key = table.grid, table.find("age", "first_age", "stage")
    if key is None or not table.rows:
        return [""] * len(table.rows)
    starts = (key.title, grid.cell(table.rows[0], key.index))
    years = {}
    last = ""
    for row, below in pairwise([*(row for row, cells in enumerate(grid.rows) if cells), 0]):
        found = YEAR.findall(" ".join(grid.rows[row][:20]))
        if len(found) == 1 and not _has_rates(grid, row) and grid.cell(below, key.index) in starts:
            last = found[0]
        years[row] = last
    return [years[row] for row in table.rows]


def _has_rates(grid: Grid, row: int) -> bool:
    return sum(map(is_number, grid.rows[row])) > 1


def set_of_years(source: str, models: Mapping[str, AgeModel | StageModel], notes: Notes) -> MatrixModel:
    first = next(iter(models.values()))
    if "growth.rate" in notes.assumed:
        raise InputError(f"{source}: a set of years needs first-year survival in every year. Fill it in.")
    if len(models) * len(first.classes) ** 2 > MAX_MATRIX_CELLS:
        raise InputError(f"{source}: the years hold more than the limit of {MAX_MATRIX_CELLS:,} cells.")
    for year, model in models.items():
        if [name.rstrip("+") for name in model.names] != [name.rstrip("+") for name in first.names]:
            raise InputError(
                f"{source}: {year} has other ages or stages than the first year. Give it the same."
            )
        if isinstance(model, StageModel) and any((stage.duration or 1) > 1 for stage in model.classes):
            notes.warnings.append(
                "In a set of years, a fixed share of each stage moves on, whatever their age."
            )
    cycles = [
        life_cycle(
            model.replace(transition="stationary")
            if getattr(model, "transition", "") == "stable-age"
            else model
        )
        for model in models.values()
    ]
    if any(rate.cv for cycle in cycles for rate in cycle.rates):
        notes.warnings.append("The SDs were left out: in a set, rates vary only as the years differ.")
    notes.understood.insert(
        0, f"The rates of {listed(models)} are equally likely years; one is drawn each year."
    )
    matrices = np.array([cycle.between_classes(cycle.matrix) for cycle in cycles])
    return MatrixModel.checked(
        {
            "census": notes.used["census"],
            "share_female": first.share_female,
            "classes": [
                {"name": name, "length_mm": row.length_mm}
                for name, row in zip(first.names, first.classes, strict=True)
            ],
            "adults": [index + 1 for index in cycles[0].adults]
            if any(getattr(row, "maturity", None) for row in first.classes)
            else first.adults,
            "matrices": matrices.tolist(),
            **birth_settings(matrices, np.array([cycle.between_classes(cycle.births) for cycle in cycles])),
        }
    )


def a_row_for_each_age(grid: Grid, notes: Notes) -> Grid | None:
    """A row for each year, under headings such as s0, s1 and f1, set out again as a life table."""
    table = find_table(grid, lambda headings: any(each.role == "year" for each in headings))
    if table is None or any(
        each.heading.role in ("age", "stage") and each.heading.is_plain for each in table.columns
    ):
        return None
    years = next(each for each in table.columns if each.heading.role == "year")
    rows = [row for row in table.rows if YEAR.match(grid.cell(row, years.index))]
    if len(rows) > MAX_MATRICES or len(set(grid.column(years.index, rows))) < max(2, len(rows)):
        return None
    rates: dict[str, dict[int, list[str]]] = {}
    for column in table.columns:
        found = _RATE_AT_AGE.fullmatch(plain(column.title))
        if found and understand(found[1]).role in FAMILIES and int(found[2]) < MAX_CLASSES:
            values = [grid.number(row, column.index, f"column {quoted(column.title)}", notes) for row in rows]
            cells: list[str] = ["" if value is None else Stored(repr(value)) for value in values]
            rates.setdefault(found[1].strip(" _."), {})[int(found[2])] = cells
    if len(rates) < 2 or sum(map(len, rates.values())) < len(table.columns) - 1:
        if any(
            each.heading.role in ("survival", "mortality") and len(each.heading.name) > 2
            for each in table.columns
        ):
            raise InputError(
                f"{grid.source} has a row of rates for each year. Head them with their ages, as in "
                "survival_0, "
                "survival_1 and fecundity_1; or give each year a row for each age or stage."
            )
        return None
    ages = range(min(map(min, rates.values())), max(map(max, rates.values())) + 1)
    lines = [
        [
            grid.cell(row, years.index),
            str(age),
            *(rate[age][place] if age in rate else "" for rate in rates.values()),
        ]
        for place, row in enumerate(rows)
        for age in ages
    ]
    return Grid(f"{grid.source}, set out by year and age", [["year", "age", *rates], *lines])
