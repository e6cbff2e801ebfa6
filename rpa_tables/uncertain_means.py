"""A table's low and high values as uncertainty about each mean, in place of variation between years."""

import math

from rpa_core.model.build import life_cycle
from rpa_core.model.forms import Estimate, Model
from rpa_core.scenario.growth import Range
from rpa_tables.headings import FAMILIES
from rpa_tables.table import Table


def without_means(table: Table) -> Table:
    """The table as if it gave only the ends, for each rate that has them."""
    for column in table.columns:
        family = FAMILIES.get(column.role)
        if table.find(f"{family}_low") and table.find(f"{family}_high"):
            table = table.without(column)
    return table


def ranges_of(model: Model) -> list[Range]:
    """Those of the rates that are uniform, in the life cycle's own units."""
    ranges = []
    for rate in life_cycle(model).rates:
        if rate.distribution == "uniform" and (half := math.sqrt(3) * rate.cv * rate.mean):
            low, high = (float(f"{end:.12g}") for end in (rate.mean - half, rate.mean + half))
            ranges.append(Range(name=rate.key, low=max(low, 0), high=high))
    return ranges


def with_constant_ranges(model: Model) -> Model:
    def constant(value: object) -> object:
        return value.mean if isinstance(value, Estimate) and value.low is not None else value

    return model.replace(classes=[{name: constant(value) for name, value in row} for row in model.classes])
