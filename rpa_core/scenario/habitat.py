"""The habitat that there is, and how much of it an animal needs."""

from typing import Annotated, Literal

from pydantic import Field

from rpa_core.support.limits import MAX_CLASSES
from rpa_core.support.settings import Frozen, Name, setting

AreaRule = Literal["larger-end", "geometric-mean", "start"]


Share = Annotated[float, Field(ge=0, le=1)]


class HabitatUnit(Frozen):
    """A kind of habitat and the classes that use it. Without classes, it is spawning habitat."""

    name: Name
    classes: tuple[Name, ...] = Field((), max_length=MAX_CLASSES)
    area_m2: float = setting(..., "Area", "The supply of this habitat.", low=0.001, high=1e15, unit="m²")
    area_each_m2: Annotated[float, Field(gt=0, le=1e12)] | None = None  # None: from body length
    equivalent: Share | None = None  # a stated habitat-loss equivalent, in place of the one from areas
    equivalent_range: tuple[Share, Share] | None = None


class Habitat(Frozen):
    water: Literal["river", "lake", "observed"] = setting(
        "river",
        "Area per individual from",
        "Body length gives the room that a fish needs (Randall et al. 1995). Or use a density seen in a "
        "healthy population.",
        choices={"river": "Length, in rivers", "lake": "Length, in lakes", "observed": "An observed density"},
    )
    density: float | None = setting(
        None,
        "Observed density",
        "In a healthy population. One adult a hectare is 0.0001.",
        low=1e-12,
        high=1e6,
        unit="adults per m²",
    )
    rule: AreaRule = setting(
        "larger-end",
        "Area rule",
        "Over a year a cohort's fish grow larger but fewer. This says when its need for room is measured.",
        choices={
            "larger-end": "Start or end of the year, whichever needs more",
            "geometric-mean": "Geometric mean of its ends",
            "start": "The start of the class",
        },
    )
    available_ha: float | None = setting(
        None, "Habitat available", "Suitable habitat for this population.", low=0.0001, high=1e12, unit="ha"
    )
    limit: bool = setting(
        False,
        "Limit all projections at current rates to this habitat",
        "Survival falls in proportion whenever the population needs more room than there is. "
        "The MVP is found without the limit.",
    )
    units: tuple[HabitatUnit, ...] = Field((), max_length=30)
    saturation: float = setting(
        1.0,
        "Saturation",
        "How full the habitat is. It multiplies every habitat-loss equivalent.",
        low=0.01,
        high=1,
        percent=True,
        slider=(0.05, 1, 0.05),
    )
