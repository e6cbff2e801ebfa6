"""The room that one animal of each class needs."""

import math

import numpy as np

from rpa_core.model.forms import Model
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.habitat_settings import AreaRule, Habitat
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import say

M2_PER_HA = 10_000
# ln(m²) = intercept + slope × ln(total length in mm): Randall et al. (1995)
_ALLOMETRIES = {"river": (-13.28, 2.904), "lake": (-10.37, 2.58)}


def lengths(model: Model) -> tuple[Floats, Floats]:
    """Each class's length at its start and at its end."""
    missing = [name for name, row in zip(model.names, model.classes, strict=True) if not row.length_mm]
    if missing:
        raise NotAvailable(
            say("This needs the body length of each class.")
            if len(missing) == len(model.names)
            else say("This needs the body length of each class; {name} has none.", name=missing[0]),
            "model.classes.length_mm",
        )
    start = [row.length_mm for row in model.classes]
    end = [
        row.end_length_mm or later for row, later in zip(model.classes, [*start[1:], start[-1]], strict=True)
    ]
    return np.array(start), np.array(end)


def area_at_length(length_mm: Floats, water: str = "river") -> Floats:
    intercept, slope = _ALLOMETRIES[water]
    return math.exp(intercept) * length_mm**slope


def area_per_individual(
    model: Model, habitat: Habitat, cycle: LifeCycle, rule: AreaRule | None = None
) -> Floats:
    """m² for each animal counted in each class.

    An observed density sets the area of the average adult. Other classes keep their proportion to it where
    lengths are known, and are left out where they aren't.
    """
    observed = habitat.water == "observed"
    if observed and habitat.density is None:
        raise NotAvailable(say("This needs the observed density of adults."), "habitat.density")
    if observed and not model.has_lengths:
        areas: Floats = np.isin(range(len(cycle.classes)), cycle.adults).astype(float)
    else:
        start, end = (area_at_length(mm, "river" if observed else habitat.water) for mm in lengths(model))
        # After a year, those that stay in a stage have not reached its end; those that move on have.
        survivals = cycle.between_classes(cycle.survivals)
        staying = np.diag(survivals)
        later = staying * np.sqrt(start * end) + (survivals.sum(axis=0) - staying) * end
        by_rule = {
            "start": start,
            "geometric-mean": np.sqrt(start * end),
            "larger-end": np.maximum(start, later),
        }
        areas = by_rule[rule or habitat.rule]
    if observed and habitat.density:
        return np.asarray(
            areas / ((cycle.by_class(cycle.per_adult()) * areas)[list(cycle.adults)].sum() * habitat.density)
        )
    return areas
