"""What a biologist should know about a model before trusting its numbers, in plain words."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from scipy import special

from rpa_core.model.eigen import growth_rate, loops, reachable
from rpa_core.model.forms import StageModel
from rpa_core.model.from_stages import is_too_long
from rpa_core.model.generation_time import generation_time
from rpa_core.model.life_cycle import ROUNDING, LifeCycle, VitalRate
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.draws import too_wide
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_STATES
from rpa_core.support.messages import listed

_FASTEST, _MOST_PER_GENERATION = 3.0, 200  # small fishes at their best come to about 2.7 a year
_STEEPEST_DECLINE = 0.5


@results
def check_model(scenario: Scenario) -> tuple[str, ...]:
    """Sentences about anything odd in the life cycle at current rates. None: nothing was found."""
    try:
        cycle = rates.current(scenario)
    except InputError:  # the analyses report that; the model's own rates may show why
        cycle = rates.as_given(scenario)
    return (
        *_structure(cycle),
        *_durations(scenario),
        *_survival(cycle),
        *filter(None, [implausible_growth(scenario)]),
        *_variation(scenario, cycle),
    )


def _some(names: Iterable[str]) -> str:
    return listed(dict.fromkeys(names), most=5)


def implausible_growth(scenario: Scenario) -> str:
    """Why the growth rate at current rates is not to be believed, and what to try. Empty where it may be."""
    try:
        cycle = rates.nominal(scenario)
    except InputError:
        return ""
    growth, generation = cycle.growth, generation_time(cycle)
    if generation is None or not growth:
        return ""
    if growth < _STEEPEST_DECLINE:
        return (
            f"At λ = {growth:.3g} the population loses over half of its animals every year, which none does "
            "for long. Check for a missing survival or fecundity, and that the rates are for one year."
        )
    if growth <= _FASTEST and (
        growth < 1.5 or generation * math.log(growth) < math.log(_MOST_PER_GENERATION)
    ):
        return ""
    if rates.stated_growth(scenario) is not None:
        advice = "Check the baseline growth rate: 1.05 means 5% a year."
    elif cycle.counts_newborns:
        advice = (
            "First-year survival is probably too high, or fecundity counts both sexes. Check them, or "
            "give the growth rate, and first-year survival will be solved for it."
        )
    else:
        advice = (
            "First-year survival is probably missing: fecundity here should count young that are alive a "
            "year later, not eggs. Give the growth rate, and first-year survival will be solved for it."
        )
    return (
        f"No wild population keeps growing at λ = {growth:.3g}, so the allowable harm and recovery time are "
        f"not to be trusted. {advice}"
    )


def _durations(scenario: Scenario) -> Iterator[str]:
    model = scenario.model
    if not isinstance(model, StageModel):
        return
    cycle = scenario.cycle
    by_share = [
        stage.name
        for index, stage in enumerate(model.classes)
        if (stage.duration or 1) > 1 and cycle.class_of.count(index) == 1
    ]
    if by_share:
        cause = (
            f" The durations add up to over {MAX_STATES} years, too many to follow one by one."
            if is_too_long(model)
            else ""
        )
        yield (
            f"A fixed share leaves {_some(by_share)} each year, so some animals get through sooner than the "
            f"stated duration. That shortens the generation time, and overstates the allowable harm.{cause}"
        )


def _structure(cycle: LifeCycle) -> Iterator[str]:
    def named(states: Iterable[int]) -> str:
        return _some(cycle.classes[cycle.class_of[state]] for state in states)

    if not cycle.births.any():
        yield (
            "Nothing breeds in this model: it has no fecundity, so λ is only the survival of its last "
            "classes."
        )
        return
    reached = reachable(cycle.matrix, cycle.births.sum(axis=1) > 0)
    if not (reached & cycle.is_adult).any():
        yield (
            "Adults are never reached: no animal that is born ever enters "
            f"{named(np.flatnonzero(cycle.is_adult))}. Check for a missing survival or transition."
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


def _survival(cycle: LifeCycle) -> Iterator[str]:
    survivals = cycle.between_classes(cycle.survivals)
    survival = survivals.sum(axis=0)
    if len(over := np.flatnonzero(survival > 1 + ROUNDING)):
        yield (
            f"Survival is over 1 for {_some(f'{cycle.classes[i]} ({survival[i]:.3g})' for i in over)}. "
            "The matrix may be transposed (columns should be this year, rows next year), or those entries "
            "may include births."
        )
    elif growth_rate(cycle.survivals) >= 1 - 1e-9:
        immortal = [index for index in np.flatnonzero(survival >= 1 - 1e-9) if survivals[index, index]]
        who = "Adults" if set(immortal) & set(cycle.adults) else "Some animals"
        yield (
            f"{who} never die: survival is 1 for "
            f"{_some(cycle.classes[i] for i in immortal) or 'a loop of classes'}. The population cannot "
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
            f"{_some(wide)}."
        )
    if capped := [rate.label for rate in cycle.rates if _often_capped(rate)]:
        yield (
            "These rates are drawn over 1 in more than 5% of years and capped, which lowers their mean: "
            f"{_some(capped)}."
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
    if scenario.realism.census == "before" and not cycle.can_recount:
        yield "This model is used with the census it came with, so the census setting changes nothing."
