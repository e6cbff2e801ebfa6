"""Which setting wins. It is decided here, and unused.py says so of those that lose."""

import math
from dataclasses import replace
from typing import Literal

from rpa_core.estimation.trend import fit_trend
from rpa_core.inputs.allometry import knows_max_growth, max_growth
from rpa_core.inputs.definitions import Density, Growth, Inputs, Population, Room, SecondSet, Source
from rpa_core.inputs.ranges import ranges_of
from rpa_core.inputs.variation import gets_usual_variation, varied
from rpa_core.model.build import life_cycle
from rpa_core.model.generation_time import generation_time
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.files import case_of
from rpa_core.scenario.growth_settings import ParameterSet
from rpa_core.scenario.habitat_settings import Habitat
from rpa_core.scenario.methods import CHOICES
from rpa_core.scenario.recovery_settings import Counts
from rpa_core.scenario.risk_settings import Risk
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError


@results
def resolve(scenario: Scenario) -> Inputs:
    cycle = _varied(scenario, _at_best_figures(scenario))
    generation = scenario.risk.generation_time or generation_time(cycle)
    realism, recovery = scenario.realism, scenario.recovery
    populations = _populations(scenario)
    density = _density(scenario, populations, generation)
    goal = recovery.goal or ("each" if scenario.populations else "any")
    risk = _risk(scenario, scenario.risk.catastrophe, scenario.risk.die_off)
    past_chance, past_die_off = scenario.risk.past_catastrophe, scenario.risk.past_die_off
    is_reintroduction = populations[0].adults == 0 and not populations[0].by_class
    uses_strategy_set = recovery.use_strategy_rates and not density.in_target and density.answers == (False,)
    return Inputs(
        method=scenario.method,
        model=scenario.model,
        cycle=cycle,
        variation_source=_variation_source(scenario),
        changes=scenario.changes,
        census=realism.census,
        generation=generation,
        populations=populations,
        stand_in=recovery.held_start if populations[0].adults is None else None,
        density=density,
        allee=realism.allee or 0.0,
        demographic=realism.demographic,
        founders=_founders(scenario) if is_reintroduction else None,
        events=tuple(event for event in realism.events if event.amount),
        before_spawning=_before_spawning(scenario, is_reintroduction),
        risk=risk,
        past_risk=_risk(
            scenario,
            risk.catastrophe if past_chance is None else past_chance,
            scenario.risk.die_off if past_die_off is None else past_die_off,
        ),
        runs=scenario.simulation.replicates,
        seed=scenario.simulation.seed,
        goal=goal if len(populations) > 1 else "any",
        target_populations=len(populations) if goal == "any" else 1,
        target_from=recovery.target_from if recovery.target is None else "stated",
        stated_target=recovery.target,
        calibration=scenario.growth.calibration,
        harm=scenario.harm,
        strategies=recovery.strategies,
        deadline=recovery.within_years,
        stocked=recovery.stocked or cycle.classes[1 if cycle.counts_newborns else 0],
        swept=scenario.variation.swept or cycle.groups[0][0],
        habitat=_habitat(scenario),
        species=scenario.species,
        logistic=scenario.logistic,
        elasticity_set=_second_set(scenario, scenario.uncertainty),
        strategy_set=_second_set(scenario, recovery.strategy_rates if uses_strategy_set else None),
        ranges=ranges_of(scenario, populations, resolve),
    )


def source_of(scenario: Scenario, key: str) -> Source:
    """Who gave a setting its value."""
    if key in scenario.assumed:
        return "assumed"
    if key in CHOICES and key not in scenario.chosen:
        return "method"
    case = case_of(scenario)
    return "case" if case and case.get(key) == scenario.get(key) else "user"


def _at_best_figures(scenario: Scenario) -> LifeCycle:
    """The model's own means, or the best figures of their ranges."""
    cycle = scenario.cycle
    best = {
        index: uncertain.best_given(cycle.rates[index].mean)
        for uncertain in scenario.uncertain
        if not scenario.about(uncertain.name)
        for index in cycle.members(uncertain.name)
    }
    rates = (replace(rate, mean=best.get(index, rate.mean)) for index, rate in enumerate(cycle.rates))
    return replace(cycle, rates=tuple(rates)) if best else cycle


def _varied(scenario: Scenario, cycle: LifeCycle) -> LifeCycle:
    correlation = scenario.variation.correlation if "variation.correlation" in scenario.chosen else None
    return varied(cycle, scenario.variation, correlation, scenario.cycle)


def _variation_source(scenario: Scenario) -> Source:
    if gets_usual_variation(scenario.cycle, scenario.variation):
        return "assumed"
    return source_of(scenario, "variation")


def _second_set(scenario: Scenario, given: ParameterSet | None) -> SecondSet | None:
    if given is None:
        return None
    return SecondSet(
        given.name, _varied(scenario, life_cycle(given.model)), given.growth, given.averaged_start
    )


def _risk(scenario: Scenario, chance: float, die_off: float) -> Risk:
    """A severity that was chosen beats the method's way of drawing one."""
    risk, chosen = scenario.risk, scenario.chosen
    is_drawn = risk.drawn_die_off and ("risk.drawn_die_off" in chosen or "risk.die_off" not in chosen)
    return risk.replace(
        catastrophe=chance,
        die_off=0.5 if is_drawn else die_off,
        drawn_die_off=is_drawn,
        past_catastrophe=None,
        past_die_off=None,
        subpopulations=1,
    )


def _habitat(scenario: Scenario) -> Habitat:
    """A density is used, unless lengths were chosen in its place."""
    habitat = scenario.habitat
    prefers_lengths = "habitat.water" in scenario.chosen and scenario.model.has_lengths
    return habitat.replace(
        water="observed" if habitat.density and not prefers_lengths else habitat.water,
        available_ha=None,
        added_ha=None,
        limit=False,
    )


def _counts_behind(counts: Counts, rate: float | None) -> Counts:
    """The counts, if the rate is their fitted trend. They say nothing of a rate typed over it."""
    try:
        is_fitted = counts and rate and math.isclose(fit_trend(counts).growth, rate, rel_tol=1e-4)
    except InputError:
        return ()
    return counts if is_fitted else ()


def _growth(scenario: Scenario) -> Growth:
    growth, source = scenario.growth, source_of(scenario, "growth.rate")
    if growth.rate is None or growth.calibration == "none":
        return Growth(None, "none", False, source)
    counts = _counts_behind(scenario.counts, growth.rate)
    calibration = "long-run" if growth.observed else growth.calibration
    return Growth(
        growth.rate, calibration, growth.observed, source, growth.log_se or 0.0, counts, growth.source
    )


def _populations(scenario: Scenario) -> tuple[Population, ...]:
    return _named_populations(scenario) if scenario.populations else _equal_populations(scenario)


def _named_populations(scenario: Scenario) -> tuple[Population, ...]:
    total, populations = sum(given.adults for given in scenario.populations), []
    shared_growth = _growth(scenario)
    for place, given in enumerate(scenario.populations):
        growth, share = shared_growth, given.adults / total
        if given.trend:
            counts = _counts_behind(given.counts, given.trend)
            growth = Growth(given.trend, "long-run", True, "user", given.trend_se or 0.0, counts)
        room = _room(scenario, share, given.habitat_ha)
        populations.append(Population(given.name, place, share, given.adults, (), "user", growth, room))
    return tuple(populations)


def _equal_populations(scenario: Scenario) -> tuple[Population, ...]:
    """One population, or several that share the adults and the habitat equally."""
    number, growth, cycle = scenario.risk.subpopulations, _growth(scenario), scenario.cycle
    adults, counted = scenario.recovery.start, scenario.recovery.start_by_class
    if counted:
        unlisted = len(cycle.classes) - len(counted)  # a census before breeding doesn't list the newborns
        adults = sum(counted[index - unlisted] for index in cycle.adults if index >= unlisted)
    return tuple(
        Population(
            name="",
            place=place,
            share=1 / number,
            adults=None if adults is None else adults / number,
            by_class=tuple(animals / number for animals in counted),
            source="assumed" if adults is None else source_of(scenario, "recovery.start"),
            growth=growth,
            room=_room(scenario, 1 / number, None),
        )
        for place in range(number)
    )


def _room(scenario: Scenario, share: float, own_hectares: float | None) -> Room:
    """A population's own habitat, or else its share of the whole."""
    capacity, hectares = scenario.realism.capacity, scenario.habitat.available_ha
    limit: Literal["none", "ceiling", "survival"] = "none"
    if scenario.habitat.limit:
        limit = "survival"
    elif scenario.realism.rebound or scenario.growth.rebounds != "no":
        limit = "ceiling"
    hectares = own_hectares or (hectares and hectares * share)
    gain = 1 + (scenario.habitat.added_ha or 0) * share / hectares if hectares else 1.0
    return Room(capacity and capacity * share * gain, hectares and hectares * gain, limit, gain)


def _density(scenario: Scenario, populations: tuple[Population, ...], generation: float | None) -> Density:
    realism, species, first = scenario.realism, scenario.species, populations[0]
    answers = {"no": (False,), "yes": (True,), "unknown": (False, True)}[scenario.growth.rebounds]
    source = "assumed" if len(answers) > 1 else source_of(scenario, "growth.rebounds")
    # With no trend to follow, stocked animals, and those given a capacity alone, grow to fill their room.
    if realism.rebound:
        fills_its_room = first.adults == 0 and not first.by_class
    else:
        fills_its_room = bool(realism.capacity) and (first.growth.rate or scenario.cycle.growth) >= 1 - 1e-9
    has_trend = any(population.growth.trend for population in populations)
    if fills_its_room and not has_trend and "growth.rebounds" not in scenario.chosen:
        answers, source = (True,), "assumed"

    is_asked_for = realism.rebound or scenario.growth.rebounds != "no"
    fastest = math.exp(1 / generation) if generation and is_asked_for else None  # Niel and Lebreton (2005)
    return Density(
        answers,
        source,
        in_target=realism.rebound or realism.capacity is not None,
        max_growth=max_growth(species) if knows_max_growth(species) else fastest,
        max_growth_from="stated" if species.max_growth else "weight" if species.weight_g else "generation",
        solved_with_variation=realism.rebound or realism.capacity is None,
    )


def _founders(scenario: Scenario) -> tuple[float, bool]:
    """A reintroduction's Allee effect and demographic chance: founders may lack mates, or be unlucky."""
    realism = scenario.realism
    by_chance = realism.demographic or "realism.demographic" not in scenario.chosen
    return realism.allee or scenario.risk.threshold, by_chance


def _before_spawning(scenario: Scenario, is_reintroduction: bool) -> bool:
    """Whether events come before breeding. By default they do, but the papers put them at the census."""
    if scenario.harm.killed:
        return scenario.harm.killed == "before"
    if scenario.method == "current" or is_reintroduction:
        return True
    return scenario.realism.census == "before" or not scenario.cycle.counts_newborns
