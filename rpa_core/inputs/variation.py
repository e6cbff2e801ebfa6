"""The year-to-year variation of each rate: the model's own, or what the scenario puts in its place."""

import math
from dataclasses import replace

from rpa_core.inputs.rate_changes import factors
from rpa_core.model.life_cycle import LifeCycle, VitalRate
from rpa_core.scenario.growth_settings import Variation
from rpa_core.support.caches import results

# DFO's CVs of mortality, where a model has no variation (van der Lee and Koops, Res. Doc. 2021/025)
FIRST_YEAR_CV, LATER_CV = 0.1, 0.2
FOLDED_LOG_SD = 0.3  # of births that hold first-year survival. This figure is ours.


def gets_usual_variation(cycle: LifeCycle, variation: Variation) -> list[int]:
    """The survivals that have no variation, and are given DFO's."""
    if not variation.usual or variation.default_cv or cycle.terms.yearly is not None:
        return []
    births_vary = any(cycle.rates[index].cv for index in cycle.members("fecundity"))
    return [
        index
        for index in cycle.members("survival")
        if not cycle.rates[index].cv
        and (not cycle.rates[index].folded or (index in cycle.first_year and not births_vary))
    ]


@results
def varied(cycle: LifeCycle, variation: Variation, correlation: float | None, names: LifeCycle) -> LifeCycle:
    """The life cycle with the scenario's variation. Names that it lacks are looked up in `names`.

    Unless a `correlation` is chosen, ages share their good and bad years only under the usual variation.
    """
    spread = factors(cycle, variation.changes, names)
    usual = gets_usual_variation(cycle, variation)

    def vary(index: int, rate: VitalRate) -> VitalRate:
        is_first_year = index in cycle.first_year
        mortality_cv = variation.first_year_mortality_cv if is_first_year else variation.mortality_cv
        if index in usual and rate.folded:
            return replace(rate, cv=math.sqrt(math.expm1(FOLDED_LOG_SD**2)), distribution="lognormal-median")
        if index in usual:
            usual_cv = FIRST_YEAR_CV if is_first_year else LATER_CV
            cv = usual_cv if mortality_cv is None else mortality_cv
            return replace(rate, cv=cv, distribution="normal-mortality")
        if rate.yearly or rate.folded or rate.kind == "transition":
            return rate
        if rate.is_probability and mortality_cv is not None:
            return replace(rate, cv=mortality_cv, distribution="mortality")
        if rate.cv or not rate.mean:
            return rate
        # Half of the most that a probability can have, so that a high survival isn't all or nothing.
        most = math.sqrt(max(1 - rate.mean, 0) / rate.mean) / 2 if rate.is_probability else math.inf
        return replace(rate, cv=min(variation.default_cv, most))

    rates = tuple(
        vary(index, rate).with_spread(min(spread.get(index, 1.0), 1e6))
        for index, rate in enumerate(cycle.rates)
    )
    later = [index for index in cycle.members("survival") if index not in cycle.first_year]
    share_years = bool(usual) and not any(cycle.rates[index].cv for index in later)
    return replace(
        cycle,
        rates=rates,
        correlation=float(share_years) if correlation is None else correlation,
        first_year_shared=variation.first_year_shared,
    )
