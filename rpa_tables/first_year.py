"""First-year survival that nobody has measured, which is the method's usual case."""

import math
from typing import TypeVar

from scipy.optimize import brentq

from rpa_core.model.build import life_cycle
from rpa_core.model.forms import AgeModel, Estimate, StageModel
from rpa_tables.options import Notes

UNKNOWN = Estimate(mean=0.5)  # holds the place until the rest of the model is known
_LEAST, _MOST = math.log(1e-15), math.log(0.999)

_Model = TypeVar("_Model", AgeModel, StageModel)


def solve_first_year(model: _Model, notes: Notes) -> _Model:
    """The model with the first-year survival of a stable population, where its table gave none."""
    if model.classes[0].survival != UNKNOWN or "growth.rate" not in notes.assumed:
        return model

    def with_survival(log_survival: float) -> _Model:
        first = model.classes[0].replace(survival=math.exp(log_survival))
        return model.replace(classes=[first, *model.classes[1:]])

    def gap(log_survival: float) -> float:
        return life_cycle(with_survival(log_survival)).growth - 1

    # Where no survival gives 1, calibration says why, and another growth rate may still be reached.
    return with_survival(brentq(gap, _LEAST, _MOST, xtol=1e-9)) if gap(_LEAST) < 0 < gap(_MOST) else model


def unknown_first_year(notes: Notes) -> Estimate:
    """A stand-in for the survival, and the note that the growth rate will decide it."""
    notes.settings |= {"growth.rate": 1.0, "growth.source": "Assumed stable."}
    notes.assumed.append("growth.rate")
    notes.understood.append(
        "The table gives no first-year survival, so it is solved for the baseline growth rate. "
        "That is 1, a stable population, unless you give another."
    )
    return UNKNOWN
