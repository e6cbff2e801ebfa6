"""The population today, and its time to recover."""

from collections.abc import Iterator
from contextlib import suppress

from rpa_app.results.advice import events
from rpa_app.results.advice.sentences import Blank, Name, Sentence, adults, detail, say, years
from rpa_app.results.formats import chance, count, exact, percent, span, yearly_change
from rpa_app.results.phrases import is_trend_assumed, is_what_if, shown_target, start_text
from rpa_core.analyses.harm import STEADY
from rpa_core.analyses.recovery import (
    is_start_assumed,
    lacks_room,
    recovery_forecast,
    threats_lifted,
    total_outgrows_the_trend,
)
from rpa_core.analyses.several_populations import PopulationOutlook, several_populations
from rpa_core.analyses.uncertainty import Uncertainty, middle_95, uncertain_inputs, uncertainty
from rpa_core.estimation.trend import fit_trend
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.rebound import rebounds
from rpa_core.support.errors import InputError

_MOST_NAMED = 4  # populations that get a sentence each


def over_the_ranges(scenario: Scenario) -> Uncertainty | None:
    """None where no input is uncertain, or the ranges are impossible, which the last topic says."""
    with suppress(InputError):
        return uncertainty(scenario) if uncertain_inputs(scenario) else None
    return None


def what_if(scenario: Scenario) -> Sentence:
    """A label for the population that a what-if is of."""
    start = adults(start_text(scenario))
    if not populations.has_own_trend(scenario):
        is_stocked = populations.is_reintroduction(scenario)
        return say("case.stocked") if is_stocked else say("case.toward_capacity", adults=start)
    trend = yearly_change(rates.nominal(scenario).growth)
    if any(each.trend for each in scenario.populations):
        return say("case.some_trends", trend=trend)
    if scenario.populations or populations.is_reintroduction(scenario):
        return say("case.trend", trend=trend)
    return say("case.size_and_trend", adults=start, trend=trend)


def of_today(scenario: Scenario, key: str, **blanks: Blank) -> Sentence:
    """A sentence that rests on today's size and trend: a what-if, where either is assumed."""
    if is_what_if(scenario):
        return say(f"{key}_what_if", case=what_if(scenario), **blanks)
    return say(key, **blanks)


def today(scenario: Scenario) -> Iterator[Sentence]:
    yield _size(scenario)
    yield from _range_given(scenario, "recovery.start")
    yield from _trend(scenario)
    yield from _range_given(scenario, "growth.rate")
    yield from events.in_force(scenario)
    if total_outgrows_the_trend(scenario):
        yield say("today.total_does_better")
    outcome, risk = recovery_forecast(scenario).outcome, scenario.risk
    runs, threshold = outcome.projection.runs, adults(exact(risk.threshold))
    if outcome.judged_from:
        yield of_today(
            scenario,
            "today.establishing",
            chance=chance(1 - outcome.extinction_risk, runs),
            threshold=threshold,
            first=str(outcome.judged_from),
            last=str(risk.years),
        )
    elif scenario.populations:
        yield from _each_population(scenario)
        return
    else:
        yield of_today(
            scenario,
            "today.risk",
            risk=chance(outcome.extinction_risk, runs),
            threshold=threshold,
            horizon=years(risk.years),
        )
    if (found := over_the_ranges(scenario)) and not is_what_if(scenario):
        low, high = (chance(end, min(runs, 3_000)) for end in middle_95(found.risks))
        if low != high:
            yield say("today.risk_range", risk=chance(found.probability, runs), range=span((low, high)))


def _range_given(scenario: Scenario, name: str) -> Iterator[Sentence]:
    for each in scenario.uncertain:
        if each.name == name and each.low < each.high and not (scenario.populations or scenario.changes):
            shown = yearly_change if name == "growth.rate" else exact
            yield say("today.range_given", range=span(map(shown, (each.low, each.high))))


def _size(scenario: Scenario) -> Sentence:
    if is_start_assumed(scenario):
        return say("today.size_unknown")
    if populations.is_reintroduction(scenario):
        return say("today.reintroduction" if populations.stocking(scenario) else "today.none")
    start, target = adults(start_text(scenario)), shown_target(scenario)
    if len(scenario.populations) > 1:
        return say("today.several", adults=start, number=str(len(scenario.populations)))
    if not target:
        return say("today.size", adults=start)
    forecast = recovery_forecast(scenario)
    if forecast.start >= (forecast.target or target):
        return say("today.over_target", adults=start)
    return say("today.under_target", adults=start, share=percent(min(forecast.start / target, 0.99)))


def _trend(scenario: Scenario) -> Iterator[Sentence]:
    if is_trend_assumed(scenario):
        are_some_known = any(each.trend for each in scenario.populations)
        yield say("today.some_trends_unknown" if are_some_known else "today.trend_unknown")
        return
    growth = rates.nominal(scenario).growth
    baseline = rates.baseline_growth(scenario)
    if populations.is_reintroduction(scenario):
        yield say("today.stocked_trend", trend=yearly_change(growth))
        return
    if scenario.counts:
        fitted = fit_trend(scenario.counts)
        yield say(
            "today.counts",
            first=f"{fitted.years[0]:g}",
            last=f"{fitted.years[-1]:g}",
            trend=yearly_change(fitted.growth),
            interval=span(map(yearly_change, fitted.interval)),
        )
        if fitted.interval[0] <= 1 <= fitted.interval[1]:
            yield say("today.counts_unsure")
    if scenario.changes and rates.follows_the_weakest(scenario):
        yield say("today.each_changed")
    elif scenario.changes:
        yield say("today.changed", trend=yearly_change(growth))
    elif not scenario.counts and not any(each.trend for each in scenario.populations):
        if not baseline.observed:
            key = "today.own_rates" if rates.stated_growth(scenario) is None else "today.stated_growth"
            yield say(key if scenario.risk.catastrophe else f"{key}_alone", trend=yearly_change(growth))
        elif abs(growth - 1) < STEADY:
            yield say("today.steady")
        else:
            yield say("today.growing" if growth > 1 else "today.declining", rate=percent(abs(growth - 1)))


def _each_population(scenario: Scenario) -> Iterator[Sentence]:
    found = several_populations(scenario)
    runs = scenario.simulation.replicates

    def described(each: PopulationOutlook) -> Sentence:
        population = each.population
        blanks: dict[str, Blank] = {
            "name": Name(population.name),
            "adults": adults(exact(population.adults)),
            "trend": yearly_change(each.growth),
            "risk": chance(each.outcome.extinction_risk, runs),
        }
        if population.trend is None and rates.is_growth_assumed(scenario):
            return say("today.population_what_if", **blanks)
        if population.counts and not scenario.changes:
            interval = span(map(yearly_change, fit_trend(population.counts).interval))
            return say("today.population_counted", interval=interval, **blanks)
        return say("today.population", **blanks)

    if len(found.each) == 1:
        yield described(found.each[0])
        return
    yield of_today(
        scenario,
        "today.losing",
        any=chance(found.any_lost, runs),
        all=chance(found.all_lost, runs),
        threshold=adults(exact(scenario.risk.threshold)),
        horizon=years(scenario.risk.years),
    )
    gravest, *others = sorted(found.each, key=lambda each: -each.outcome.extinction_risk)
    yield described(gravest)
    if len(found.each) <= _MOST_NAMED:
        yield from (detail(described(each)) for each in others)


def recovery(scenario: Scenario) -> Iterator[Sentence]:
    forecast = recovery_forecast(scenario)
    horizon = years(scenario.risk.years)
    outcome = forecast.outcome
    runs = outcome.projection.runs
    if forecast.target is None:
        return
    if forecast.years is None:
        reached = chance(outcome.recovered[-1], runs)
        yield of_today(scenario, "recovery.unlikely", chance=reached, horizon=horizon)
    elif forecast.years == 0:
        staying = chance(outcome.above_target[-1], runs)
        key = "recovery.total_there" if scenario.populations else "recovery.there"
        yield of_today(scenario, key, chance=staying, horizon=horizon)
    else:
        yield of_today(scenario, "recovery.time", time=years(forecast.years))
        if (found := over_the_ranges(scenario)) and not is_what_if(scenario):
            low, high = (
                f"over {scenario.risk.years}" if end > scenario.risk.years else exact(end)
                for end in middle_95(found.recovery_years)
            )
            if low != high:
                yield detail(say("recovery.range", range=span((low, high))))
    capacity = populations.capacity(scenario)
    if capacity and lacks_room(scenario):
        yield say("recovery.no_room", adults=adults(count(capacity)))
    held = populations.adults_held(scenario, populations.habitat_available(scenario))
    if held and held < forecast.target and not capacity and not scenario.habitat.limit:
        yield say("recovery.habitat_ignored")
    lifted = threats_lifted(scenario)
    if lifted is None or lifted.years_to_recovery == 0:
        return
    if lacks_room(scenario):
        yield say("recovery.lifted_no_room")
        return
    start = adults(start_text(scenario))
    ending = "_what_if" if is_start_assumed(scenario) else ""
    if lifted.years_to_recovery is None:
        reached = chance(lifted.recovered[-1], lifted.projection.runs)
        yield say(f"recovery.lifted_unlikely{ending}", adults=start, chance=reached, horizon=horizon)
    else:
        yield say(f"recovery.lifted{ending}", adults=start, time=years(lifted.years_to_recovery))
    if rebounds(scenario) and not capacity:
        yield say("recovery.room_assumed")
