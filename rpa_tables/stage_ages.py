"""Stages given by their ages, such as 0, 1-11 and 12+."""

import re
from itertools import pairwise

from rpa_tables.rate_columns import Rates
from rpa_tables.rows import read_age
from rpa_tables.table import Column, Table

Span = tuple[float, float | None, bool]  # first age, last age, and whether it has no end


def age_spans(table: Table) -> tuple[Column, list[Span]] | None:
    """The ages of each row, from their own columns or from names such as "Juvenile (1-3)"."""
    column, ends = table.find("first_age", "age", "stage"), table.find("last_age")
    if column is None:
        return None
    cells = table.cells(column)
    if column.role == "stage":
        cells = [found[1] if (found := re.search(r"\((.{1,30})\)$", cell)) else "" for cell in cells]
    spans = [span for cell in cells if (span := read_age(cell))]
    if len(spans) < len(cells) or (column.role == "stage" and spans and spans[0][0] > 1):
        return None
    for place, cell in enumerate(table.cells(ends) if ends else ()):
        end = read_age(cell)
        spans[place] = (
            (spans[place][0], end[0], False) if end and not end[2] else (spans[place][0], None, True)
        )
    return column, spans


def has_stages_by_age(table: Table) -> bool:
    """Whether some rows cover more ages than others, so that they cannot be a life table's."""
    found = age_spans(table)
    if found is None:
        return False
    spans, is_named = found[1], table.find("stage") is not None
    steps = {later[0] - earlier[0] for earlier, later in pairwise(spans) if later[0] > earlier[0]}
    if is_named and steps and (steps != {1} or (spans[-1][1] or 0) > spans[-1][0] + 1):
        return min(steps) >= 1
    return len(steps) > 1 and any(end is not None for _, end, _ in spans[:-1])


def durations_from_ages(rates: Rates, column: Column, spans: list[Span]) -> list[float | None]:
    """Each stage lasts until the next begins. The others show whether the last includes its last age."""
    gaps = set()
    for place, ((start, end, _), (following, _, _)) in enumerate(pairwise(spans), 1):
        if following < start + 1 or (end is not None and following - end not in (0, 1)):
            advice = "Each stage must begin where the one before it ends, and last a year or more."
            raise rates.fault(place, column, f"begins a stage at age {following:g}. {advice}")
        gaps |= set() if end is None else {following - end}
    durations: list[float | None] = [later[0] - earlier[0] for earlier, later in pairwise(spans)]
    start, end, is_open = spans[-1]
    if is_open or (end is None and not gaps):
        return [*durations, None]
    return [*durations, max(1, (start if end is None else end) - start + max(gaps, default=1))]
