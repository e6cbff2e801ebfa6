"""What the assessment had to assume, because nobody gave it. Results that rest on it are what-ifs."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from rpa_core.analyses.recovery import is_start_assumed
from rpa_core.estimation.plain_facts import filled_in
from rpa_core.model.forms import MatrixModel
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.calibration import other_rates_moved
from rpa_core.simulation.rebound import fastest_growth, rebounds
from rpa_core.simulation.variation import gets_usual_variation
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError
from rpa_core.support.messages import listed


@dataclass(frozen=True)
class Assumption:
    key: str  # the setting that would replace it
    sentence: str


@results
def assumptions(scenario: Scenario) -> tuple[Assumption, ...]:
    """Those of the population first, then those of the model."""
    found = dict(_of_the_population(scenario)) | dict(_of_the_model(scenario))
    return tuple(Assumption(key, sentence) for key, sentence in found.items())


def assumed_keys(scenario: Scenario) -> list[str]:
    return list(
        dict.fromkeys(
            [
                *(each.key for each in assumptions(scenario)),
                *(key for key in scenario.assumed if key != "growth.rate"),
            ]
        )
    )


def _of_the_population(scenario: Scenario) -> Iterator[tuple[str, str]]:
    if is_start_assumed(scenario):
        yield "recovery.start", "The number of adults today is not given, so a stand-in is used."
    if rates.is_growth_assumed(scenario):
        yield (
            "growth.rate",
            f"The population's trend is not given, so λ = {scenario.growth.rate or 1:.3g} stands in.",
        )
    if rebounds(scenario) and scenario.species.max_growth is None:
        basis = "the weight at maturity" if scenario.species.weight_g else "the generation time"
        with suppress(InputError):
            fastest = fastest_growth(scenario)
            sentence = f"The fastest growth, λmax = {fastest:.3g}, is estimated from {basis}."
            if (rates.stated_growth(scenario) or 0) > fastest and not rates.is_growth_assumed(scenario):
                sentence += " The population already grows faster, so the target is probably too high."
            yield "species.max_growth", sentence
    cycle, variation = scenario.cycle, scenario.variation
    if usual := gets_usual_variation(cycle, variation):
        which = "survival" if len(usual) == len(cycle.members("survival")) else "some survival rates"
        sentence = f"The model gives no year-to-year variation in {which}, so DFO's usual variation is used."
        if any(cycle.rates[index].folded for index in usual):
            sentence += (
                " Births hold first-year survival here, so their variation is a stand-in of our own. A table "
                "from age 0 is better, and can give a target that differs by a third or more."
            )
        yield "variation.usual", sentence
    is_filled = any(not rate.cv and not rate.folded and rate.kind != "transition" for rate in cycle.rates)
    if variation.default_cv and is_filled and cycle.terms.yearly is None:
        yield (
            "variation.default_cv",
            f"Rates without an SD of their own are given a CV of {variation.default_cv:g}.",
        )
    events = populations.events_in_force(scenario)
    if timed := {event.action for event in events if populations.timing_matters(scenario, [event])}:
        what = "Removals are" if timed == {"remove"} else "Stocking is"
        what = "Stocking and removals are" if len(timed) > 1 else what
        when = "before" if populations.killed_before_spawning(scenario) else "after"
        yield "harm.killed", f"{what} taken to come {when} spawning."


def _of_the_model(scenario: Scenario) -> Iterator[tuple[str, str]]:
    model, cycle = scenario.model, scenario.cycle
    if scenario.facts:
        yield from ((f"facts.{name}", sentence) for name, sentence in filled_in(scenario.facts).items())
    if "model.census" in scenario.assumed and cycle.counts_newborns:
        yield (
            "model.census",
            f"The animals are taken to be counted just after breeding, so {cycle.classes[0]} is the "
            "newborns.",
        )
    elif "model.census" in scenario.assumed:
        yield (
            "model.census",
            "The animals are taken to be counted just before breeding, so births are young that live to the "
            "next census.",
        )
    if isinstance(model, MatrixModel) and (model.births is None or "model.births" in scenario.assumed):
        into, parents = (_names(cycle, np.flatnonzero(cycle.births.any(axis=axis))) for axis in (1, 0))
        if parents:
            yield (
                "model.births",
                f"The entries from {parents} into {into} are taken as births, and all others as survival.",
            )
    if isinstance(model, MatrixModel) and not model.adults and cycle.adults:
        yield (
            "model.adults",
            f"Adults are taken to be {adults_in_words(cycle)}, from the first class that breeds.",
        )


def _names(cycle: LifeCycle, classes: Iterable[int]) -> str:
    return listed((cycle.classes[index] for index in classes), most=6)


def adults_in_words(cycle: LifeCycle) -> str:
    adults = cycle.adults
    if len(adults) > 2 and adults[-1] - adults[0] == len(adults) - 1:
        return f"{cycle.classes[adults[0]]} to {cycle.classes[adults[-1]]}"
    return _names(cycle, adults) or "no class"


def rates_moved(scenario: Scenario) -> list[str]:
    """Sentences on any rates that calibration had to move because first-year survival could not do it."""
    seed, found = scenario.simulation.seed, []
    with suppress(InputError):
        calibration, growth = rates.calibration_goal(scenario)
        moved = other_rates_moved(rates.as_given(scenario), calibration, growth, seed)
        if moved and growth != rates.stated_growth(scenario):
            moved = f"The trend needs a growth rate of {growth:.4g} between catastrophes. {moved}"
        found.append(moved)
    with suppress(InputError):
        calibration = "mean-matrix" if rebounds(scenario) else scenario.growth.calibration
        if moved := other_rates_moved(rates.before_equilibrium(scenario), calibration, 1.0, seed):
            found.append(f"The MVP needs a stable population. {moved}")
    return list(filter(None, found))
