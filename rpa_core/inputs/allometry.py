"""Growth rates and an MVP for species with little data."""

import math
from dataclasses import dataclass

from rpa_core.scenario.growth_settings import Species
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import say

# r = coefficient × grams^exponent: Randall and Minns (2000), and Table 6 of DFO Res. Doc. 2008/005
_WEIGHT_EQUATIONS = {"randall-minns": (2.64, -0.35), "redside-dace": (0.885, -0.26)}
_DECLINES = {"threatened": 0.5, "endangered": 0.7}


@dataclass(frozen=True)
class GrowthEstimates:
    designation: float
    maximum: float

    @property
    def balanced(self) -> float:
        """Λ: the geometric mean of decline at the designation rate, equilibrium, and maximum growth."""
        return float((self.designation * 1 * self.maximum) ** (1 / 3))


def max_growth(species: Species) -> float:
    """λmax, as stated or from weight at maturity."""
    if species.max_growth is not None:
        return species.max_growth
    if species.weight_g is None:
        raise NotAvailable(
            say("This needs the maximum growth rate, or the weight at maturity to estimate it from."),
            "species.max_growth",
        )
    if species.weight_equation == "lower-bound":
        # The lower 95% prediction bound of Randall and Minns's regression, as in current DFO practice.
        x = math.log10(species.weight_g)
        error = math.sqrt(0.04974 - 0.01013 * x + 0.003898 * x**2)
        return math.exp(10 ** (0.4242 - 0.3476 * x - 2.009 * error))
    coefficient, exponent = _WEIGHT_EQUATIONS[species.weight_equation]
    return math.exp(coefficient * species.weight_g**exponent)


def knows_max_growth(species: Species) -> bool:
    return species.max_growth is not None or species.weight_g is not None


def designation_growth(species: Species, generation_time: float) -> float:
    """The yearly λ of a population declining just fast enough for its designation."""
    years = (max if species.decline_window == "longer" else min)(10, 3 * generation_time)
    return float((1 - _DECLINES[species.status]) ** (1 / years))


def growth_estimates(species: Species, generation_time: float) -> GrowthEstimates:
    return GrowthEstimates(designation_growth(species, generation_time), max_growth(species))


def allometric_mvp(species: Species) -> float:
    """Adults for a 99% chance of persisting for 40 generations (Reed et al. 2003)."""
    return math.exp(9.36 - 1.55 * math.log(max_growth(species)))
