"""The yearly counts of a Reading, for one population or several."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from statistics import fmean

from rpa_core.support.messages import listed, numeral, say
from rpa_tables.reading import CountReading, Survey
from rpa_tables.roles import FACTORS

Series = tuple[tuple[float, float], ...]  # years and their counts

_COMBINE_REPEATS: dict[str, Callable[[list[float]], float]] = {"mean": fmean, "sum": sum, "max": max}


def build_counts(reading: CountReading, warnings: list[str]) -> dict[str, Series]:
    """Each population's series, named by its site or sheet, or else by its column's heading."""
    # Population → each part that is added up → year → its surveys.
    populations: dict[str, dict[tuple[str, str], dict[float, list[float]]]] = defaultdict(dict)
    for survey in reading.surveys:
        counted = survey.table.having("count")
        for site, title, year, count in _counts(survey, reading):
            place = site if reading.several_sites == "apart" else ""
            is_named = reading.several_columns == "apart" if len(counted) > 1 else not site
            # A comma ends a population's name on the command line.
            name = " ".join(f"{place} {title if is_named else ''}".replace(",", " ").split())
            part = populations[name].setdefault((site, title), defaultdict(list))
            if count or reading.zeros != "skip":
                part[year].append(count)
    series, combine = {}, _COMBINE_REPEATS[reading.repeats]
    for name, parts in populations.items():
        years = sorted(set.intersection(*map(set, parts.values())))
        if partial := sorted(set().union(*parts.values()).difference(years)):
            shown = listed(numeral(year, "g") for year in partial)
            warnings.append(say("The sum leaves out {years}, when some parts weren't counted.", years=shown))
        totals = {year: sum(combine(part[year]) for part in parts.values()) for year in years}
        zero = min(filter(None, totals.values()), default=0) / 2 if reading.zeros == "half" else 0
        series[name] = tuple((year, totals[year] or zero) for year in years)
    return series


def _counts(survey: Survey, reading: CountReading) -> Iterator[tuple[str, str, float, float]]:
    """The site, heading and year of each count, and the count for one unit of effort."""
    table, grid, scale = survey.table, survey.table.grid, reading.scale
    for column in table.having("count"):
        title = column.quote
        for row, year, site in zip(table.rows, survey.years, survey.sites, strict=True):
            if reading.words and grid.value(grid.cell(row, column.index)) is None:
                continue
            if (count := grid.number(row, column.index, title, signed=scale != "plain")) is None:
                continue
            if scale != "plain":
                if abs(count := count * (math.log(10) if scale == "log10" else 1)) > 50:
                    raise grid.fault(row, column.index, title, say("No logarithm is so large."), "read.scale")
                count = math.exp(count)
            if (count := _per_effort(survey, row, count)) is not None:
                yield site, column.title, year, count * FACTORS.get(column.unit, 1)


def _per_effort(survey: Survey, row: int, count: float) -> float | None:
    """None where there is neither effort nor count, since then there was no survey."""
    grid = survey.table.grid
    for effort in survey.table.having("effort"):
        if spent := grid.number(row, effort.index, effort.quote):
            count /= spent
        elif count:
            raise grid.fault(row, effort.index, effort.quote, say("A count needs an effort over 0."))
        else:
            return None
    return count
