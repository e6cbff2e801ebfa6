"""Editing a scenario while keeping what the user didn't mean to change."""

from collections.abc import Iterable, Sequence
from typing import Any

from rpa_core.assessment import assess
from rpa_core.inputs.ranges import label_of
from rpa_core.inputs.resolve import resolve
from rpa_core.model.build import life_cycle
from rpa_core.model.forms import AgeModel, Model
from rpa_core.scenario.changes import Change
from rpa_core.scenario.recovery_settings import Population
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.budget import OverBudget
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, lower_first, say


def holding_start(before: Scenario, after: Scenario, baseline: Scenario) -> Scenario:
    """`after`, with a start that the user hasn't given held where it was.

    Left to follow the MVP, today's population would grow with more catastrophes, and its risk fall.
    """

    def basis(scenario: Scenario) -> tuple[object, ...]:
        recovery = scenario.recovery
        return (
            scenario.model.names,
            recovery.start,
            recovery.start_by_class,
            recovery.target,
            recovery.target_from,
        )

    def holding(start: float | None) -> Scenario:
        return after.set("recovery.held_start", start)

    unheld = holding(baseline.recovery.held_start)
    # A slider that is moved and moved back has made a choice of the default, which is no change.
    if unheld.replace(chosen=baseline.chosen) == baseline and resolve(unheld) == resolve(baseline):
        return baseline
    if basis(after) != basis(before) or not resolve(after).is_start_assumed:
        return holding(None)
    try:
        return holding(assess(before).start)
    except (InputError, OverBudget):
        return after


def moves_the_baseline(before: Scenario, after: Scenario) -> bool:
    """Whether an edit says what the population is, so that a difference from before it would mean nothing.

    So it is with the method, the rebound, the list of options, and the first adults, observed trend or
    populations to be given.
    """

    def known(scenario: Scenario) -> tuple[bool, ...]:
        return not resolve(scenario).is_start_assumed, scenario.growth.observed, bool(scenario.populations)

    is_first = any(now and not was for was, now in zip(known(before), known(after), strict=True))
    return is_first or any(
        before.get(path) != after.get(path) for path in ("method", "growth.rebounds", "recovery.strategies")
    )


def figure_of(scenario: Scenario, name: str) -> tuple[float, float] | None:
    """A setting's range; or its value, twice."""
    ranged = next((uncertain for uncertain in scenario.uncertain if uncertain.name == name), None)
    if ranged:
        return ranged.low, ranged.high
    value = scenario.get(name)
    return None if value is None else (value, value)


def without_range(scenario: Scenario, name: str) -> Scenario:
    return scenario.replace(uncertain=scenario.ranges_except(name))


def with_figure(scenario: Scenario, name: str, ends: tuple[float, float] | None) -> Scenario:
    """A setting as it was typed: empty, one number, or a range around its middle."""
    if ends is None:
        return without_range(scenario, name).set(name, None)
    middle = sum(ends) / 2
    best = without_range(scenario, name).with_value(
        name, round(middle) if scenario.is_whole_number(name) else middle
    )
    return best if ends[0] == ends[1] else best.with_range(name, *ends)


def with_trend(scenario: Scenario, ends: tuple[float, float]) -> Scenario:
    return with_figure(scenario.with_growth(ends[0], observed=True), "growth.rate", ends)


def with_populations(scenario: Scenario, named: Sequence[Population]) -> Scenario:
    """The scenario with these populations, whose adults take the place of any start that it had."""
    updated = scenario.replace(populations=tuple(named))
    return (
        with_figure(updated, "recovery.start", None).set("recovery.start_by_class", ()) if named else updated
    )


def one_population(scenario: Scenario, population: Population) -> Scenario:
    """The scenario of one named population by itself."""
    alone = scenario.replace(
        populations=(),
        risk=scenario.risk.replace(subpopulations=1, struck="together", shared_years=True),
        recovery=scenario.recovery.replace(
            start=population.adults, start_by_class=(), held_start=None, goal=None
        ),
        habitat=scenario.habitat.replace(available_ha=population.habitat_ha, limit=False),
    )
    if population.trend is None:
        return alone
    return alone.with_growth(population.trend, observed=True, log_se=population.trend_se).replace(
        counts=population.counts
    )


def without_stale_ranges(scenario: Scenario) -> tuple[Scenario, list[str]]:
    """A setting that has been moved out of its range no longer has that range."""
    notes = []
    for uncertain in scenario.uncertain:
        name = uncertain.name
        if scenario.about(name) and uncertain.best_given(scenario.get(name)) != scenario.get(name):
            notes.append(
                say(
                    "{name} is now outside its range, so the range is set aside.",
                    name=label_of(scenario, name),
                )
            )
            scenario = without_range(scenario, name)
    return scenario, notes


def with_model(scenario: Scenario, model: Model) -> tuple[Scenario, list[str]]:
    """The scenario with this model, and a sentence for each thing that had to be set aside."""
    before, notes = life_cycle(scenario.model), []
    keys = {rate.key for rate in life_cycle(model.replace(groups=())).rates}
    if keys != {rate.key for rate in before.rates}:
        if model.groups:
            notes.append(say("The vital rates are no longer the same ones, so they are grouped afresh."))
        model = model.replace(groups=())
    cycle, dropped = life_cycle(model), dict[str, None]()

    if isinstance(model, AgeModel) and model.names[-1].endswith("+") and not before.classes[-1].endswith("+"):
        notes.append(
            say(
                "The last age has a survival, so it is now a plus group, {name}. Clear that survival if "
                "they die.",
                name=model.names[-1],
            )
        )

    def rate_known(name: str) -> bool:
        if not cycle.knows(name):
            dropped[name] = None
        return cycle.knows(name)

    def class_known(name: str) -> bool:
        try:
            return bool(cycle.classes_named(name))
        except InputError:
            dropped[name] = None
            return False

    def kept(changes: Iterable[Change]) -> tuple[Change, ...]:
        return tuple(change for change in changes if rate_known(change.rates))

    variation, harm, recovery = scenario.variation, scenario.harm, scenario.recovery
    sets: dict[str, Any] = {"uncertainty": scenario.uncertainty, "strategy_rates": recovery.strategy_rates}
    if cycle.rates != before.rates or len(cycle.classes) != len(before.classes):
        notes += [
            say("The edited rates now replace {name} as well.", name=second.name)
            for second in sets.values()
            if second
        ]
        sets = dict.fromkeys(sets)
    if recovery.start_by_class and len(cycle.classes) != len(before.classes):
        notes.append(say("The starting count for each class no longer fits, and is set aside."))
        recovery = recovery.replace(start_by_class=())
    project = (
        harm.project
        if class_known(harm.project.animals)
        else harm.project.replace(animals=say("Adults"), amount=0)
    )
    facts = scenario.facts if cycle.rates == before.rates else None

    def range_holds(name: str) -> bool:
        if name.startswith("facts.") and not facts:
            dropped[say("the range of {name}", name=lower_first(label_of(scenario, name)))] = None
            return False
        return bool(scenario.about(name)) or rate_known(name)

    updated = scenario.replace(
        model=model,
        facts=facts,
        uncertain=tuple(uncertain for uncertain in scenario.uncertain if range_holds(uncertain.name)),
        assumed=tuple(
            key
            for key in scenario.assumed
            if key != "model.census" or cycle.counts_newborns == before.counts_newborns
        ),
        life_history=scenario.life_history if cycle.rates == before.rates else None,
        uncertainty=sets["uncertainty"],
        changes=kept(scenario.changes),
        variation=variation.replace(
            changes=kept(variation.changes),
            swept=variation.swept if variation.swept and cycle.knows(variation.swept) else None,
        ),
        harm=harm.replace(budget=kept(harm.budget), project=project),
        recovery=recovery.replace(
            strategies=tuple(
                option
                for option in recovery.strategies
                if kept(option.changes) == option.changes
                and all(class_known(event.animals) for event in option.events)
            ),
            strategy_rates=sets["strategy_rates"],
            stocked=recovery.stocked if recovery.stocked and class_known(recovery.stocked) else None,
        ),
        habitat=scenario.habitat.replace(
            units=tuple(unit for unit in scenario.habitat.units if all(map(class_known, unit.classes)))
        ),
        realism=scenario.realism.replace(
            events=tuple(event for event in scenario.realism.events if class_known(event.animals))
        ),
    )
    if dropped:
        notes.append(
            say(
                "Settings and options for these no longer apply, and are set aside: {names}.",
                names=joined(dropped, ", "),
            )
        )
    return updated, notes
