"""What a biologist should know about a model before trusting its numbers, in plain words."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np
from scipy import special

from rpa_core.inputs.definitions import Inputs
from rpa_core.model.eigen import growth_rate, loops, reachable
from rpa_core.model.forms import StageModel
from rpa_core.model.from_stages import is_too_long
from rpa_core.model.generation_time import generation_time
from rpa_core.model.life_cycle import ROUNDING, LifeCycle, VitalRate
from rpa_core.simulation import rates
from rpa_core.simulation.calibration import other_rates_moved
from rpa_core.simulation.draws import too_wide
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_STATES
from rpa_core.support.messages import joined, listed, numeral, say

_FASTEST, _MOST_PER_GENERATION = 3.0, 200  # small fishes at their best come to about 2.7 a year
_STEEPEST_DECLINE = 0.5


@results
def check_model(inputs: Inputs) -> tuple[str, ...]:
    """Sentences about anything odd in the life cycle at current rates. None: nothing was found."""
    try:
        cycle = rates.current(inputs)
    except InputError:  # the analyses report that; the model's own rates may show why
        cycle = inputs.cycle
    return (
        *_structure(cycle),
        *_durations(inputs),
        *_survival(cycle),
        *filter(None, [implausible_growth(inputs)]),
        *_variation(inputs, cycle),
    )


def _some(names: Iterable[str]) -> str:
    return listed(dict.fromkeys(names), most=5)


def implausible_growth(inputs: Inputs) -> str:
    """Why the growth rate at current rates is not to be believed, and what to try. Empty where it may be."""
    try:
        cycle = rates.nominal(inputs)
    except InputError:
        return ""
    growth, generation = cycle.growth, generation_time(cycle)
    if generation is None or not growth:
        return ""
    if growth < _STEEPEST_DECLINE:
        return say(
            "At λ = {growth} the population loses over half of its animals every year, which none "
            "does for long. Check for a missing survival or fecundity, and that the rates are for one "
            "year.",
            growth=numeral(growth, ".3g"),
        )
    if growth <= _FASTEST and (
        growth < 1.5 or generation * math.log(growth) < math.log(_MOST_PER_GENERATION)
    ):
        return ""
    if inputs.growth.rate is not None:
        advice = say("Check the baseline growth rate: 1.05 means 5% a year.")
    elif cycle.counts_newborns:
        advice = say(
            "First-year survival is probably too high, or fecundity counts both sexes. Check them, or "
            "give the growth rate, and first-year survival will be solved for it."
        )
    else:
        advice = say(
            "First-year survival is probably missing: fecundity here should count young that are "
            "alive a year later, not eggs. Give the growth rate, and first-year survival will be "
            "solved for it."
        )
    return say(
        "No wild population keeps growing at λ = {growth}, so the allowable harm and recovery "
        "time are not to be trusted. {advice}",
        growth=numeral(growth, ".3g"),
        advice=advice,
    )


def _durations(inputs: Inputs) -> Iterator[str]:
    model = inputs.model
    if not isinstance(model, StageModel):
        return
    cycle = inputs.cycle
    by_share = [
        stage.name
        for index, stage in enumerate(model.classes)
        if (stage.duration or 1) > 1 and cycle.class_of.count(index) == 1
    ]
    if by_share:
        cause = (
            say(
                "The durations add up to over {max_states} years, too many to follow one by one.",
                max_states=MAX_STATES,
            )
            if is_too_long(model)
            else ""
        )
        stages = _some(by_share)
        sentence = say(
            "A fixed share leaves {stages} each year, so some animals get through sooner than the "
            "stated duration. That shortens the generation time, and overstates the allowable harm.",
            stages=stages,
        )
        yield joined([sentence, cause])


def _structure(cycle: LifeCycle) -> Iterator[str]:
    def named(states: Iterable[int]) -> str:
        return _some(cycle.classes[cycle.class_of[state]] for state in states)

    if not cycle.births.any():
        yield say(
            "Nothing breeds in this model: it has no fecundity, so λ is only the survival of its last "
            "classes."
        )
        return
    reached = reachable(cycle.matrix, cycle.births.sum(axis=1) > 0)
    if not (reached & cycle.is_adult).any():
        classes = named(np.flatnonzero(cycle.is_adult))
        yield say(
            "Adults are never reached: no animal that is born ever enters {classes}. Check for a "
            "missing survival or transition.",
            classes=classes,
        )
        return
    if not reached.all():
        yield say("No animal that is born ever reaches {classes}.", classes=named(np.flatnonzero(~reached)))
    breeding = [np.ix_(loop, loop) for loop in loops(cycle.matrix) if cycle.births[np.ix_(loop, loop)].any()]
    breeders = max((growth_rate(cycle.matrix[loop]) for loop in breeding), default=0.0)
    if breeders < cycle.growth * (1 - 1e-9):
        holders = named(np.flatnonzero(cycle.perron.stable * cycle.perron.value > 1e-9))
        yield (
            say(
                "λ = {growth} belongs to a class past breeding ({holders}), not to the breeders: they "
                "decline at λ = {breeders}.",
                growth=numeral(cycle.growth, ".6g"),
                holders=holders,
                breeders=numeral(breeders, ".6g"),
            )
            if breeders < 1
            else say(
                "λ = {growth} belongs to a class past breeding ({holders}), not to the breeders: they "
                "grow at λ = {breeders}.",
                growth=numeral(cycle.growth, ".6g"),
                holders=holders,
                breeders=numeral(breeders, ".6g"),
            )
        )
    elif cycle.perron.damping_ratio < 1 + 1e-9:
        yield say(
            "The population cycles: its cohorts never mix, so numbers swing for ever rather than "
            "settling at the stable structure. λ is the average growth over a cycle."
        )


def _survival(cycle: LifeCycle) -> Iterator[str]:
    survivals = cycle.between_classes(cycle.survivals)
    survival = survivals.sum(axis=0)
    if len(over := np.flatnonzero(survival > 1 + ROUNDING)):
        classes = _some(
            say("{name} ({survival})", name=cycle.classes[i], survival=numeral(survival[i], ".3g"))
            for i in over
        )
        yield say(
            "Survival is over 1 for {classes}. The matrix may be transposed (columns should be this "
            "year, rows next year), or those entries may include births.",
            classes=classes,
        )
    elif growth_rate(cycle.survivals) >= 1 - 1e-9:
        immortal = [index for index in np.flatnonzero(survival >= 1 - 1e-9) if survivals[index, index]]
        classes = _some(cycle.classes[i] for i in immortal) or say("a loop of classes")
        cause = (
            say("Adults never die: survival is 1 for {classes}.", classes=classes)
            if set(immortal) & set(cycle.adults)
            else say("Some animals never die: survival is 1 for {classes}.", classes=classes)
        )
        effect = say(
            "The population cannot then decline, and generation time is taken from the stable population."
        )
        yield joined([cause, effect])


def _often_capped(rate: VitalRate) -> bool:
    if not (rate.is_probability and rate.distribution == "lognormal" and rate.cv and rate.mean):
        return False
    spread = math.sqrt(math.log1p(rate.cv**2))
    return bool(special.ndtr(math.log(rate.mean) / spread - spread / 2) > 0.05)


def _variation(inputs: Inputs, cycle: LifeCycle) -> Iterator[str]:
    if not cycle.varies:
        cause = (
            say(
                "The model has no year-to-year variation, so its risk comes from catastrophes and chance "
                "among individuals."
            )
            if inputs.demographic
            else say("The model has no year-to-year variation, so its risk comes from catastrophes alone.")
        )
        yield joined([cause, say("Give its rates SDs, or set a default CV.")])
    if wide := [rate.label for rate in cycle.rates if not rate.yearly and too_wide(rate)]:
        labels = _some(wide)
        yield say(
            "The SD asked for is more than these rates can have, so the most possible is used: {labels}.",
            labels=labels,
        )
    if capped := [rate.label for rate in cycle.rates if _often_capped(rate)]:
        labels = _some(capped)
        yield say(
            "These rates are drawn over 1 in more than 5% of years and capped, which lowers their "
            "mean: {labels}.",
            labels=labels,
        )


def rates_moved(inputs: Inputs) -> list[str]:
    """Sentences on any rates that calibration had to move because first-year survival could not do it."""
    sentences = []
    with suppress(InputError):
        calibration, growth = rates.calibration_goal(inputs)
        if moved := other_rates_moved(inputs.cycle, calibration, growth, inputs.seed):
            between = say(
                "The trend needs a growth rate of {growth} between catastrophes.",
                growth=numeral(growth, ".4g"),
            )
            sentences.append(moved if growth == inputs.growth.rate else joined([between, moved]))
    with suppress(InputError):
        calibration = "mean-matrix" if inputs.density.in_target else inputs.calibration
        if moved := other_rates_moved(rates.before_equilibrium(inputs), calibration, 1.0, inputs.seed):
            sentences.append(joined([say("The MVP needs a stable population."), moved]))
    return sentences
