"""How the year-to-year variation of survey counts compares with the model's."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from rpa_core.estimation.trend import Trend, fit_trend
from rpa_core.inputs.definitions import Inputs
from rpa_core.simulation import rates
from rpa_core.simulation.draws import SAMPLE, sample
from rpa_core.support.caches import results

_LEAST_RATIO = 4  # times the variance, which is twice the SD


@dataclass(frozen=True)
class Variances:
    """The variances of a year's change in ln N, in the counts and in the model."""

    trend: Trend
    ordinary_years: float  # in the model
    with_catastrophes: float

    def _ratio_by_chance(self, tail: float) -> float:
        """The ratio of a true variance to its estimate that chance alone passes with this probability."""
        return float(self.trend.freedom / special.chdtri(self.trend.freedom, tail))

    @property
    def model_varies_more(self) -> bool:
        """Even without catastrophes, which a short series may miss, and if no count had any error."""
        most = self.trend.process_variance + self.trend.counting_variance
        return self.ordinary_years > max(_LEAST_RATIO, self._ratio_by_chance(0.975)) * most + 1e-4

    @property
    def model_varies_less(self) -> bool:
        """Even with catastrophes."""
        return (
            self.with_catastrophes + 1e-4
            < min(1 / _LEAST_RATIO, self._ratio_by_chance(0.025)) * self.trend.process_variance
        )


@results
def variances(inputs: Inputs) -> Variances | None:
    """For one population with counts. The model's is that of total reproductive value (Tuljapurkar 1990)."""
    if not inputs.growth.counts:
        return None
    cycle, ordinary = rates.current(inputs), 0.0
    if cycle.varies:
        weights = cycle.perron.value[cycle.terms.row] * cycle.perron.stable[cycle.terms.column]
        ordinary = float(np.log(np.maximum(weights @ sample(cycle, inputs.seed).terms(cycle), 1e-30)).var())
    shocks = np.concatenate(rates.catastrophes(inputs).log_survival(inputs.seed, 0, SAMPLE, 20))
    return Variances(fit_trend(inputs.growth.counts), ordinary, ordinary + float(shocks.var()))
