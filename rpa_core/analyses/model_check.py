"""What a biologist should know about a model before trusting its numbers, in plain words."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from scipy import special

from rpa_core.model.eigen import growth_rate, loops, reachable
from rpa_core.model.life_cycle import ROUNDING, LifeCycle, VitalRate
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.draws import too_wide
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError


@results
def check_model(scenario: Scenario) -> tuple[str, ...]:
    """Sentences about anything odd in the life cycle at current rates. None: nothing was found."""
    try:
        cycle = rates.current(scenario)
    except InputError:  # the analyses report that; the model's own rates may show why
        cycle = rates.as_given(scenario)
    return (
        *_structure(cycle),
        *_guessed_births(scenario, cycle),
        *_survival(cycle),
        *_variation(scenario, cycle),
    )


def _listed(names: Iterable[str]) -> str:
    names = list(names)
    return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")


def _structure(cycle: LifeCycle) -> Iterator[str]:
    def named(classes: Iterable[int]) -> str:
        return _listed(cycle.classes[index] for index in classes)

    if not cycle.births.any():
        yield (
            "Nothing breeds in this model: it has no fecundity, so λ is only the survival of its last "
            "classes."
        )
        return
    reached = reachable(cycle.matrix, cycle.births.sum(axis=1) > 0)
    if not (reached & cycle.is_adult).any():
        yield (
            f"Adults are never reached: no animal that is born ever enters {named(cycle.adults)}. "
            "Check for a missing survival or transition."
        )
        return
    if not reached.all():
        yield f"No animal that is born ever reaches {named(np.flatnonzero(~reached))}."
    breeding = [np.ix_(loop, loop) for loop in loops(cycle.matrix) if cycle.births[np.ix_(loop, loop)].any()]
    breeders = max((growth_rate(cycle.matrix[loop]) for loop in breeding), default=0.0)
    if breeders < cycle.growth * (1 - 1e-9):
        holders = named(np.flatnonzero(cycle.perron.stable * cycle.perron.value > 1e-9))
        trend = "decline" if breeders < 1 else "grow"
        yield (
            f"λ = {cycle.growth:.6g} belongs to a class past breeding ({holders}), not to the breeders: "
            f"they {trend} at λ = {breeders:.6g}."
        )
    elif cycle.perron.damping_ratio < 1 + 1e-9:
        yield (
            "The population cycles: its cohorts never mix, so numbers swing for ever rather than settling "
            "at the stable structure. λ is the average growth over a cycle."
        )


def _guessed_births(scenario: Scenario, cycle: LifeCycle) -> Iterator[str]:
    rows = np.flatnonzero(cycle.births[1:].sum(axis=1)) + 1
    if len(rows) and getattr(scenario.model, "births", None) is None:
        yield (
            f"Entries above the diagonal into {_listed(cycle.classes[row] for row in rows)} are taken as "
            "births, because survival would otherwise be over 1. This affects generation time and which "
            "rates are survival, but not λ. To correct it, list the cells in the scenario file "
            "(model.births)."
        )


def _survival(cycle: LifeCycle) -> Iterator[str]:
    survival = cycle.survivals.sum(axis=0)
    if len(over := np.flatnonzero(survival > 1 + ROUNDING)):
        yield (
            f"Survival is over 1 for {_listed(f'{cycle.classes[i]} ({survival[i]:.3g})' for i in over)}. "
            "The matrix may be transposed (columns should be this year, rows next year), or those entries "
            "may include births."
        )
    elif growth_rate(cycle.survivals) >= 1 - 1e-9:
        immortal = [index for index in np.flatnonzero(survival >= 1 - 1e-9) if cycle.survivals[index, index]]
        who = "Adults" if set(immortal) & set(cycle.adults) else "Some animals"
        yield (
            f"{who} never die: survival is 1 for "
            f"{_listed(cycle.classes[i] for i in immortal) or 'a loop of classes'}. The population cannot "
            "then decline, and generation time is taken from the stable population."
        )


def _often_capped(rate: VitalRate) -> bool:
    if not (rate.is_probability and rate.distribution == "lognormal" and rate.cv and rate.mean):
        return False
    spread = math.sqrt(math.log1p(rate.cv**2))
    return bool(special.ndtr(math.log(rate.mean) / spread - spread / 2) > 0.05)


def _variation(scenario: Scenario, cycle: LifeCycle) -> Iterator[str]:
    variation = scenario.variation
    if not cycle.varies:
        chance = " and chance among individuals" if scenario.realism.demographic else " alone"
        yield (
            f"The model has no year-to-year variation, so its risk comes from catastrophes{chance}. "
            "Give its rates SDs, or set a default CV."
        )
    if wide := [rate.label for rate in cycle.rates if not rate.yearly and too_wide(rate)]:
        yield (
            "The SD asked for is more than these rates can have, so the most possible is used: "
            f"{_listed(wide)}."
        )
    if capped := [rate.label for rate in cycle.rates if _often_capped(rate)]:
        yield (
            "These rates are drawn over 1 in more than 5% of years and capped, which lowers their mean: "
            f"{_listed(capped)}."
        )
    stated = (
        variation.correlation,
        variation.mortality_cv,
        variation.first_year_mortality_cv,
        variation.default_cv,
    )
    if cycle.terms.yearly is not None and any(stated):
        yield (
            "A set of matrices has its own variation and correlation, so the CV and correlation settings "
            "are not used."
        )
    elif variation.first_year_mortality_cv is not None and not cycle.counts_newborns:
        yield (
            "This model has no first-year survival of its own, so the CV of first-year mortality is not used."
        )
    if scenario.realism.census == "before" and not cycle.counts_newborns:
        yield "This model is used with the census it came with, so the census setting changes nothing."
