"""The recovery target, and the habitat for it."""

import math
from collections.abc import Iterator

from rpa_app.results.advice.population import over_the_ranges
from rpa_app.results.advice.sentences import Name, Sentence, adults, detail, say, years
from rpa_app.results.formats import chance, count, exact, percent
from rpa_app.results.habitat import hectares
from rpa_app.results.phrases import is_target_simulated, shown_target, target_text
from rpa_app.results.risk import interval_text
from rpa_app.results.uncertainty import target_range
from rpa_core.analyses.extinction import ExtinctionCurve, extinction_curve, rounded_up, why_no_mvp
from rpa_core.analyses.habitat import habitat_need
from rpa_core.analyses.several_populations import alone, total_targets
from rpa_core.analyses.target import mvp_if_any, other_method
from rpa_core.analyses.uncertainty import middle_95
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations
from rpa_core.simulation.area import has_lengths
from rpa_core.simulation.populations import population_count
from rpa_core.support.errors import NotAvailable
from rpa_core.support.limits import MAX_ANIMALS


def target(scenario: Scenario) -> Iterator[Sentence]:
    if not is_target_simulated(scenario):
        if scenario.recovery.target is None:
            yield say("target.allometric", adults=adults(target_text(scenario)))
            return
        yield say("target.chosen", adults=adults(target_text(scenario)))
        if mvp := mvp_if_any(scenario):
            yield say("target.simulated", adults=adults(count(mvp)))
        return
    try:
        curve = extinction_curve(scenario)
    except NotAvailable as reason:
        yield say("target.never_stable", reason=Name(str(reason)))
        return
    if curve.rounded_mvp is None:
        yield say(f"no_mvp.{why_no_mvp(curve.projection, curve, curve.risk)}")
    else:
        yield from _mvp(scenario, curve, curve.rounded_mvp)
    if other := mvp_if_any(other_method(scenario)):
        yield say(f"target.other_than_{scenario.method}", adults=adults(count(other)))


def _mvp(scenario: Scenario, curve: ExtinctionCurve, mvp: float) -> Iterator[Sentence]:
    risk = scenario.risk
    if risk.accepted:
        yield say(
            "target.for_risk",
            adults=adults(count(mvp)),
            risk=percent(risk.accepted),
            horizon=years(risk.years),
        )
    else:
        level = chance(curve.probability(mvp), curve.runs)
        yield say("target.cost_benefit", adults=adults(count(mvp)), risk=level, horizon=years(risk.years))
    if (number := population_count(scenario)) > 1:
        yield say(f"target.struck_{risk.struck}", number=str(number))
    yield from _range(scenario, curve)
    if scenario.method == "current":
        for other in (0.01, 0.05):
            if other != risk.accepted and (size := curve.mvp_at(other)) <= MAX_ANIMALS:
                yield say("target.at_risk", risk=percent(other), adults=adults(count(rounded_up(size))))
    otherwise = "separately" if risk.struck == "together" else "together"
    if number > 1 and (total := total_targets(scenario)[otherwise]):
        yield say(f"target.if_struck_{otherwise}", adults=adults(count(total)))


def _range(scenario: Scenario, curve: ExtinctionCurve) -> Iterator[Sentence]:
    found = over_the_ranges(scenario)
    if found and found.mvps.min() < found.mvps.max():
        if math.isinf(middle_95(found.mvps)[1]):
            yield say("target.range_without_end")
            return
        if (ends := target_range(scenario, found)) != target_text(scenario):
            yield say("target.range", range=ends)
            return
    if curve.mvp_interval and (error := interval_text(curve.mvp_interval)) != target_text(scenario):
        yield say("target.simulation_error", range=error)


def can_measure_area(scenario: Scenario) -> bool:
    habitat = scenario.habitat
    return habitat.density is not None if habitat.water == "observed" else has_lengths(scenario.model)


def area_needed(scenario: Scenario) -> str:
    """In hectares, as the dashboard rounds it."""
    return hectares(scenario, habitat_need(scenario, shown_target(scenario)).mapv_ha).removesuffix(" ha")


def counts_the_young(scenario: Scenario) -> bool:
    return has_lengths(scenario.model) and scenario.cycle.counts_newborns


def habitat(scenario: Scenario) -> Iterator[Sentence]:
    if shown_target(scenario) is None:
        return
    if not can_measure_area(scenario):
        yield say("habitat.no_density" if scenario.habitat.water == "observed" else "habitat.no_lengths")
        return
    if counts_the_young(scenario):
        yield say("habitat.whole", area=area_needed(scenario))
    elif has_lengths(scenario.model):
        yield say("habitat.without_newborns", area=area_needed(scenario))
    else:
        yield say("habitat.adults_only", area=area_needed(scenario))
    needed = habitat_need(scenario, shown_target(scenario)).mapv_ha
    available = populations.habitat_available(scenario)
    if available is None:
        yield detail(say("habitat.unknown"))
    elif available < needed:
        yield say("habitat.short", area=exact(available), share=percent(min(available / needed, 0.99)))
    else:
        yield say("habitat.enough" if counts_the_young(scenario) else "habitat.part", area=exact(available))
    yield from _short_of_room(scenario)
    yield say("habitat.extra")


def _short_of_room(scenario: Scenario) -> Iterator[Sentence]:
    """Enough in total can hide populations that each have too little."""
    if len(scenario.populations) < 2 or not (adults_alone := shown_target(alone(scenario))):
        return
    needed = habitat_need(alone(scenario), adults_alone).mapv_ha
    area = area_needed(alone(scenario))
    short = [each for each in scenario.populations if each.habitat_ha and each.habitat_ha < needed]
    if len(short) == 1:
        yield say("habitat.one_short", area=area, name=Name(short[0].name))
    elif short:
        yield say(
            "habitat.each_short", area=area, number=str(len(short)), total=str(len(scenario.populations))
        )
