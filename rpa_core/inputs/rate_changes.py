"""Proportional changes to rates and groups."""

from collections.abc import Iterable

from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.changes import Change


def factors(cycle: LifeCycle, changes: Iterable[Change], names: LifeCycle | None = None) -> dict[int, float]:
    """What the changes multiply each rate by. Names that `cycle` lacks are looked up in `names`."""
    product: dict[int, float] = {}
    for change in changes:
        for index in members(cycle, change.rates, names):
            product[index] = product.get(index, 1.0) * (1 + change.by)
    return product


def members(cycle: LifeCycle, name: str, names: LifeCycle | None = None) -> list[int]:
    """`cycle.members`, falling back on the rates with the same keys as the name has in `names`."""
    if names is None or cycle.knows(name):
        return cycle.members(name)
    keys = [names.rates[index].key for index in names.members(name)]
    return [index for key in keys if cycle.knows(key) for index in cycle.members(key)]


def changed(cycle: LifeCycle, changes: Iterable[Change], names: LifeCycle | None = None) -> LifeCycle:
    product = factors(cycle, changes, names)
    return cycle.scaled(product) if product else cycle
