"""Generation time."""

import numpy as np

from rpa_core.model.eigen import growth_rate, perron
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.support.caches import lasting


@lasting
def generation_time(cycle: LifeCycle) -> float | None:
    """The mean age of the parents of a cohort's offspring (Caswell 2001, section 5.3.5).

    Where some animals never die that is infinite, and the mean age of parents in the stable population
    (Bienvenu and Legendre 2015) stands in. None where nothing breeds.
    """
    births, survivals = cycle.births, cycle.survivals
    if growth_rate(survivals) < 1 - 1e-9:
        visits = np.linalg.inv(np.eye(len(births)) - survivals).clip(0)
        lifetime = births @ visits
        cohort = perron(np.where(lifetime > lifetime.max() * 1e-14, lifetime, 0))
        if not cohort.growth:
            return None
        return float(cohort.value @ lifetime @ visits @ cohort.stable / cohort.growth)
    turnover = float(cycle.perron.value @ births @ cycle.perron.stable)
    return cycle.growth / turnover if turnover > 0 else None
