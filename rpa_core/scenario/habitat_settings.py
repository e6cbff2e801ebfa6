"""The habitat that there is, and how much of it an animal needs."""

from typing import Annotated, Literal

from pydantic import Field

from rpa_core.support.limits import MAX_CLASSES
from rpa_core.support.messages import say
from rpa_core.support.settings import Frozen, Name, setting

AreaRule = Literal["larger-end", "geometric-mean", "start"]


Share = Annotated[float, Field(ge=0, le=1)]


class HabitatUnit(Frozen):
    """A kind of habitat and the classes that use it. Without classes, it is spawning habitat."""

    name: Name
    classes: tuple[Name, ...] = Field((), max_length=MAX_CLASSES)
    area_m2: float = setting(
        ..., say("Area"), say("The supply of this habitat."), low=0.001, high=1e15, unit="m²"
    )
    area_each_m2: Annotated[float, Field(gt=0, le=1e12)] | None = None  # None: from body length
    equivalent: Share | None = None  # a stated habitat-loss equivalent, in place of the one from areas
    equivalent_range: tuple[Share, Share] | None = None


class Habitat(Frozen):
    water: Literal["river", "lake", "observed"] = setting(
        "river",
        say("Area per individual from"),
        say(
            "Body length gives the room that a fish needs (Randall et al. 1995). Or use a density "
            "seen in a healthy population."
        ),
        choices={
            "river": say("Length, in rivers"),
            "lake": say("Length, in lakes"),
            "observed": say("An observed density"),
        },
    )
    density: float | None = setting(
        None,
        say("Observed density"),
        say("In a healthy population. One adult a hectare is 0.0001."),
        low=1e-12,
        high=1e6,
        unit=say("adults per m²"),
    )
    rule: AreaRule = setting(
        "larger-end",
        say("Area rule"),
        say(
            "Over a year a cohort's fish grow larger but fewer. This says when its need for room is measured."
        ),
        choices={
            "larger-end": say("Start or end of the year, whichever needs more"),
            "geometric-mean": say("Geometric mean of its ends"),
            "start": say("The start of the class"),
        },
    )
    available_ha: float | None = setting(
        None,
        say("Habitat available"),
        say("Suitable habitat for this population."),
        low=0.0001,
        high=1e12,
        unit=say("ha"),
    )
    added_ha: float | None = setting(
        None,
        say("Habitat restored"),
        say("On top of the habitat available. A population that rebounds grows in proportion to fill it."),
        low=0.0001,
        high=1e12,
        unit=say("ha"),
    )
    limit: bool = setting(
        False,
        say("Crowding cuts all survival, as in the papers"),
        say(
            "Survival falls in proportion whenever a population that doesn't rebound needs more room "
            "than there is. Otherwise current practice caps its adults, and the papers' method leaves "
            "it unlimited."
        ),
    )
    units: tuple[HabitatUnit, ...] = Field((), max_length=30)
    saturation: float = setting(
        1.0,
        say("Saturation"),
        say("How full the habitat is. It multiplies every habitat-loss equivalent."),
        low=0.01,
        high=1,
        percent=True,
        slider=(0.05, 1, 0.05),
    )
