"""What had to be assumed, because nobody gave it. Results that rest on it are what-ifs."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from rpa_core.estimation.plain_facts import filled_in
from rpa_core.inputs.definitions import Inputs
from rpa_core.inputs.resolve import resolve
from rpa_core.inputs.variation import LATER_CV, gets_usual_variation
from rpa_core.model.forms import MatrixModel
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, listed, numeral, say

_FACTS = {
    "adult_survival": say("adult survival"),
    "juvenile_survival": say("juvenile survival"),
    "growth_curve": say("length at each age"),
}


@dataclass(frozen=True)
class Assumption:
    key: str  # the setting that would replace it
    subject: str  # as it reads in a list
    sentence: str
    is_guess: bool = False  # a guess at what the user's input means, rather than a missing figure


@results
def assumptions(scenario: Scenario) -> tuple[Assumption, ...]:
    """Those of the population first, then those of the model."""
    inputs = resolve(scenario)
    return (*_of_the_population(inputs), *_of_variation(scenario), *_of_the_model(scenario))


@results
def with_assumptions_ranged(scenario: Scenario) -> Scenario:
    """With a range, from half to one and a half times, on each assumed figure that could be measured.

    They are for ranking what to measure, which would otherwise favour whatever was typed as a range.
    """
    inputs, facts = resolve(scenario), scenario.facts
    keys = {assumption.key for assumption in assumptions(scenario)}
    keys -= {uncertain.name for uncertain in scenario.uncertain}
    ranges: dict[str, tuple[float, float]] = {}
    if "species.max_growth" in keys and (fastest := inputs.density.max_growth):
        ranges["species.max_growth"] = fastest**0.5, fastest**1.5  # ln λmax × 0.5 and × 1.5
    if facts and all(scenario.about(uncertain.name) for uncertain in scenario.uncertain):
        survival = [rate.mean for rate in scenario.cycle.rates if rate.kind == "survival"]
        ages = {"facts.adult_survival": facts.maturity, "facts.juvenile_survival": facts.maturity // 2}
        for key in filter(keys.__contains__, ages):  # mortality × 1.5 and × 0.5
            ranges[key] = survival[ages[key]] ** 1.5, survival[ages[key]] ** 0.5
    if "variation.usual" in keys and inputs.cycle.counts_newborns and scenario.variation.mortality_cv is None:
        ranges["variation.mortality_cv"] = LATER_CV * 0.5, LATER_CV * 1.5
    for key, ends in ranges.items():
        with suppress(InputError):  # an end is past what the setting allows
            scenario = scenario.with_range(key, *ends)
    return scenario


def _of_the_population(inputs: Inputs) -> Iterator[Assumption]:
    density = inputs.density
    if inputs.is_start_assumed:
        yield Assumption(
            "recovery.start",
            say("the number of adults today"),
            say("The number of adults today is not given, so a stand-in is used."),
        )
    if inputs.is_growth_assumed:
        growths = (population.growth for population in inputs.populations)
        rate = next(growth.rate for growth in growths if growth.source == "assumed")
        yield Assumption(
            "growth.rate",
            say("the trend"),
            say(
                "The population's trend is not given, so λ = {rate} stands in.",
                rate=numeral(rate or 1, ".3g"),
            ),
        )
    if (density.in_target or True in density.answers) and density.max_growth:
        fastest = numeral(density.max_growth, ".3g")
        sentences = {
            "weight": say(
                "The fastest growth, λmax = {rate}, is estimated from the weight at maturity.", rate=fastest
            ),
            "generation": say(
                "The fastest growth, λmax = {rate}, is estimated from the generation time.", rate=fastest
            ),
        }
        if sentence := sentences.get(density.max_growth_from):
            yield Assumption("species.max_growth", say("how fast a thinned population can grow"), sentence)
    if inputs.founders and inputs.founders[0] and not inputs.allee:
        yield Assumption(
            "realism.allee",
            say("how hard it is for a few founders to find mates"),
            say(
                "The founders' fecundity is taken to be halved at the extinction threshold (an Allee effect)."
            ),
        )
    if any(inputs.timing_matters(event) for event in inputs.events):
        yield Assumption(
            "harm.killed",
            say("when in the year animals are removed, spared or stocked"),
            say("Animals are taken to be removed, spared or stocked before they breed.")
            if inputs.before_spawning
            else say("Animals are taken to be removed, spared or stocked after they breed."),
            is_guess=True,
        )


def _of_variation(scenario: Scenario) -> Iterator[Assumption]:
    cycle, variation = scenario.cycle, scenario.variation
    if usual := gets_usual_variation(cycle, variation):
        sentences = [
            say("The model gives no year-to-year variation in survival, so DFO's usual variation is used.")
            if len(usual) == len(cycle.members("survival"))
            else say(
                "Some survival rates have no year-to-year variation, so DFO's usual variation is used for "
                "them."
            )
        ]
        if any(cycle.rates[index].folded for index in usual):
            sentences.append(
                say(
                    "Births hold first-year survival here, so their variation is a stand-in of our own. A "
                    "table from age 0 is better, and can give a target that differs by a third or more."
                )
            )
        yield Assumption("variation.usual", say("how much survival varies between years"), joined(sentences))
    is_filled = any(not rate.cv and not rate.folded and rate.kind != "transition" for rate in cycle.rates)
    if variation.default_cv and is_filled and cycle.terms.yearly is None:
        yield Assumption(
            "variation.default_cv",
            say("how much the rates vary between years"),
            say("Rates without an SD of their own are given a CV of {cv}.", cv=numeral(variation.default_cv)),
        )


def _of_the_model(scenario: Scenario) -> Iterator[Assumption]:
    model, cycle = scenario.model, scenario.cycle
    if scenario.facts:
        for name, sentence in filled_in(scenario.facts).items():
            yield Assumption(f"facts.{name}", _FACTS[name], sentence)
    if "model.census" in scenario.assumed:
        yield Assumption(
            "model.census",
            say("when in the year animals are counted"),
            say(
                "The animals are taken to be counted just after breeding, so {first} is the newborns.",
                first=cycle.classes[0],
            )
            if cycle.counts_newborns
            else say(
                "The animals are taken to be counted just before breeding, so births are young that live to "
                "the next census."
            ),
            is_guess=True,
        )
    if not isinstance(model, MatrixModel):
        return
    into, parents = (_names(cycle, np.flatnonzero(cycle.births.any(axis=axis))) for axis in (1, 0))
    if parents and (model.births is None or "model.births" in scenario.assumed):
        yield Assumption(
            "model.births",
            say("which entries of the matrix are births"),
            say(
                "The entries from {parents} into {young} are taken as births, and all others as survival.",
                parents=parents,
                young=into,
            ),
            is_guess=True,
        )
    if not model.adults and cycle.adults:
        yield Assumption(
            "model.adults",
            say("which classes are adults"),
            say(
                "Adults are taken to be {classes}, from the first class that breeds.",
                classes=adults_in_words(cycle),
            ),
            is_guess=True,
        )


def _names(cycle: LifeCycle, classes: Iterable[int]) -> str:
    return listed((cycle.classes[index] for index in classes), most=6)


def adults_in_words(cycle: LifeCycle) -> str:
    adults = cycle.adults
    if len(adults) > 2 and adults[-1] - adults[0] == len(adults) - 1:
        return say("{low} to {high}", low=cycle.classes[adults[0]], high=cycle.classes[adults[-1]])
    return _names(cycle, adults) or say("no class")
