"""Which columns of a table of surveys name the sites, and which hold the counts."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import combinations

import numpy as np

from rpa_core.support.errors import InputError
from rpa_core.support.messages import say
from rpa_tables.decode.cells import all_quoted, plain
from rpa_tables.decode.grid import Grid
from rpa_tables.decode.numerals import counts_up, is_missing, is_number, is_text
from rpa_tables.notes import Notes
from rpa_tables.propose.dated_tables import DATE, TIME_WORDS, dated_table
from rpa_tables.propose.headings import FILLER, words_of
from rpa_tables.propose.table import Column, Table, preferring
from rpa_tables.reader_options import Ambiguous, Answer, labels

LOGS = ("log10", "ln", "log")
_INDEX = words_of("cpue pue cpua index indice density densite")
_COUNT_WORDS = _INDEX | words_of(
    "count counts n nt number numbers nombre nb abundance abondance effectif effectifs denombrement decompte "
    "comptage estimate estimation population pop escapement adults adultes spawners geniteurs pairs couples "
    "nests nids redds individuals individus"
)
_QUALIFIERS = {"mean", "size", "estimated", "thousands", *LOGS}
_EFFORT = words_of(
    "effort hours heures minutes days jours nights nuits nets filets traps pieges hauls traits visits "
    "visites observers surveys transects sites samples area superficie distance km km2 ha m2"
)
_CONDITIONS = words_of("temperature temp rainfall discharge flow debit depth month mois day jour error 95")
_QUANTILE = re.compile(r"(?i)[\W_]*(?:[qp][\W_]*[0-9.]{2,}|[0-9.,]+ ?%|lwr|upr)\W*")


def holds_counts(grid: Grid) -> bool:
    """Whether a sheet has calendar years, beside numbers that are whole or headed as counts."""
    with suppress(InputError):
        if (table := dated_table(grid)) and DATE.fullmatch(table.cells(table.having("year")[0])[0]):
            candidates = [column for column in _numeric(table) if not _is_about_survey(column)]
            counts = [column for column in candidates if not is_index(column)]
            if any(0 < (value or 0) < 1 for column in counts for value in table.values(column)):
                return False  # they are rates
            return any(_says_count(column) or is_whole(table, column) for column in candidates)
    return False


def is_whole(table: Table, column: Column) -> bool:
    return all(value.is_integer() for value in table.values(column) if value)


def is_index(column: Column) -> bool:
    return column.heading.has(*_INDEX, "per", "par") or "/" in column.title


def _says_count(column: Column) -> bool:
    return column.heading.has(*_COUNT_WORDS)


def is_count(column: Column) -> bool:
    """Whether its heading says only that it is a count or an index."""
    others = set(column.heading.words) - _COUNT_WORDS - FILLER - _QUALIFIERS
    return _says_count(column) and not others


def is_effort(column: Column) -> bool:
    """Whether it is headed as effort, and not as a place such as "Area 1" or "Seven Days Lake"."""
    is_a_place = column.heading.role == "population" or any(map(str.isdecimal, column.heading.words[1:]))
    return column.heading.has(*_EFFORT) and not is_index(column) and not is_a_place


def _is_about_survey(column: Column) -> bool:
    heading = column.heading
    is_other_quantity = heading.statistic in ("se", "sd", "cv", "variance") or heading.has(*_CONDITIONS)
    is_a_place = heading.role == "population" and heading.rest and not heading.statistic
    return is_effort(column) or heading.role == "ignore" or (is_other_quantity and not is_a_place)


def _numeric(table: Table) -> list[Column]:
    """The unassigned columns that are mostly numbers."""

    def is_numeric(cells: list[str]) -> bool:
        return sum(map(is_number, cells)) >= max(1, sum(map(is_text, cells)))

    return [column for column in table.unassigned if is_numeric(table.cells(column))]


def may_be_effort(table: Table) -> list[Column]:
    """The leftover columns of numbers that are headed as effort, or that nothing else explains."""

    def is_explained(column: Column) -> bool:
        if _is_about_survey(column) or column.heading.has(*_COUNT_WORDS, *TIME_WORDS):
            return True
        is_bound = any(_is_bound_of(table, column, count) for count in table.having("count"))
        return is_bound or counts_up(table.cells(column))

    return [column for column in _numeric(table) if is_effort(column) or not is_explained(column)]


def surveys_of(table: Table, sites: Sequence[Column]) -> list[tuple[str, ...]]:
    """Each row's year and site."""
    years = [DATE.sub(r"\1", cell) for cell in table.filled_down(table.having("year")[0])]
    return list(zip(years, *(map(plain, table.filled_down(site)) for site in sites), strict=True))


def with_sites(table: Table) -> Table:
    """Sites are named by columns that tell the rows of a year apart. A column of codes is the last resort."""
    if table.find("population"):
        return table
    sites, numeric, rows = list[Column](), _numeric(table), len(table.rows)
    candidates = [column for column in table.unassigned if column.heading.role != "ignore"]
    candidates.sort(key=lambda column: (column in numeric, column.heading.role != "population"))
    for column in candidates:
        is_headed = column.heading.role == "population"
        if column in numeric and not is_headed:
            continue
        names = len(set(table.cells(column)) - {""})
        before, after = (len(set(surveys_of(table, keys))) for keys in (sites, [*sites, column]))
        if column in numeric:
            is_site = after > before and names < 0.7 * rows and len(numeric) > 1
        elif is_headed:
            is_site = after > before or (not sites and 1 < names < rows / 2)
        else:
            is_condition = column.heading.has(*TIME_WORDS, *_CONDITIONS)
            is_site = before < after == rows >= 2 * names and not is_condition
        if is_site:
            sites.append(column)
    return table.with_role("population", sites)


def with_counts(table: Table, populations: Collection[str], notes: Notes) -> Table:
    """Where several columns could be the counts, one is picked only if its heading leaves no doubt."""
    if table.find("count"):
        return table
    sites, candidates = [key[1:] for key in surveys_of(table, table.having("population"))], _numeric(table)

    def is_code(column: Column) -> bool:
        """Whether it is a site's code, a row number or the year again."""
        cells = table.cells(column)
        pairs = {pair for pair in zip(sites, cells, strict=True) if not is_missing(pair[1])}
        is_steady = len(pairs) <= len(set(sites)) < sum(map(is_number, cells)) - 1
        is_serial = counts_up(cells) and len(cells) > 2
        is_time = column.heading.has(*TIME_WORDS) and all(map(DATE.fullmatch, cells))
        return not _says_count(column) and (is_steady or is_time or is_serial)

    def is_bound(column: Column) -> bool:
        return any(_is_bound_of(table, column, other) for other in candidates[:40])

    candidates = preferring(candidates, lambda column: not is_code(column))
    candidates = preferring(candidates, lambda column: not _is_about_survey(column))
    candidates = preferring(candidates, lambda column: not is_bound(column))
    if not candidates:
        raise table.unknown(say("No column holds counts."), "count")
    headed = list(filter(_says_count, candidates))
    if any(map(is_effort, table.columns)):
        headed = preferring(headed, is_index)
    headed = preferring(headed, lambda column: not column.heading.has(*LOGS))
    if named := [column for column in candidates if column.title.replace(",", "") in populations]:
        candidates = candidates if _are_places(table, candidates) else named
        notes.used["several_columns"] = "apart"
    elif len(headed) == 1 and is_count(headed[0]) and headed[0].heading.words != ("n",):
        candidates = candidates if notes.given.several_columns else headed
    elif len(candidates) > 1 and not notes.given.several_columns:
        if not _are_places(table, candidates):
            raise _ask_which_counts(table, candidates)
        notes.used["several_columns"] = "apart"
        notes.assume("several_columns", say("Each column of counts is a population of its own."), "sum")
    if notes.given.several_columns == "sum":
        candidates = [column for column in candidates if not _is_total(table, column, candidates[:12])]
    return table.with_role("count", candidates)


def _ask_which_counts(table: Table, columns: Sequence[Column]) -> Ambiguous:
    titles = all_quoted(column.title for column in columns)
    question = say("{titles} could each be the counts. Which do you want?", titles=titles)
    choices = {f"{column.title}=count": say("Only {title}", title=column.quote) for column in columns}
    ways = (Answer(text, "several_columns", way) for way, text in labels("several_columns").items())
    if len(columns) == 2:
        for count, effort in (columns, columns[::-1]):
            ratio = say("{count} divided by {effort}", count=count.quote, effort=effort.quote)
            choices[f"{effort.title}=effort"] = ratio
    return Ambiguous(table.source, question, "columns", choices, *ways)


def _is_total(table: Table, column: Column, columns: Sequence[Column]) -> bool:
    """Whether it is the sum of some of the others in every row, which a sum of all would count twice."""
    total, *others = (
        np.nan_to_num(np.array(table.values(part), float))
        for part in (column, *(other for other in columns if other is not column))
    )
    parts = (subset for size in range(2, len(others) + 1) for subset in combinations(others, size))
    return any(np.allclose(sum(subset), total, 0.01, 1) for subset in parts if all(map(np.any, subset)))


def _is_bound_of(table: Table, column: Column, other: Column) -> bool:
    """Whether it is an end of the other's interval. "Lower" may also be a reach of a river."""
    side, ends = column.heading.statistic, ("low", "high")
    is_end = side in ends and other.heading.statistic not in ends and column.heading.role != "population"
    is_end = is_end and not other.heading.has("middle", "mid")
    # A quantile, alone or after the other's heading.
    added = column.title.removeprefix(other.title)
    is_quantile = _QUANTILE.fullmatch(added) and not _QUANTILE.search(other.title)
    if not (is_end or is_quantile) or not other.heading.words:
        return False
    pairs = zip(table.values(column), table.values(other), strict=True)
    above = {end > value for end, value in pairs if end is not None and value is not None and end != value}
    return len(above) < 2 if is_quantile else above <= {side == "high"} or _says_count(column)


def _are_places(table: Table, columns: Sequence[Column]) -> bool:
    """Whether each heading has a name of its own, and no column is the total of the others."""
    headings = [column.heading for column in columns]
    names = [frozenset(heading.words) - _COUNT_WORDS - (FILLER - {"a", "d"}) for heading in headings]
    is_known = any(
        heading.role not in ("", "population") and heading.name[1:]
        for heading in headings
        if heading.name not in _COUNT_WORDS
    )
    totals = [sum(filter(None, table.values(column))) for column in columns]
    has_total = len(totals) > 2 and abs(2 * max(totals) - sum(totals)) < 1e-3 * max(totals)
    are_alike = len({is_whole(table, column) for column in columns}) == 1 and not has_total
    return all(names) and len(set(names)) == len(names) and are_alike and not is_known
