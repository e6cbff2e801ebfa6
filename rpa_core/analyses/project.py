"""A project that kills animals: paired runs with and without it, judged by the rule in verdict.py."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rpa_core.analyses.harm import allowable_kill
from rpa_core.analyses.harm_budget import adults_exposed, harm_budget, share_killed, toll
from rpa_core.analyses.model_check import implausible_growth
from rpa_core.analyses.recovery import fate, is_start_assumed, today
from rpa_core.analyses.verdict import EVEN_ODDS, Judgement, Peril
from rpa_core.scenario.changes import Event
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.events import growth_under
from rpa_core.simulation.outcome import Outcome
from rpa_core.simulation.projection import Projection
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.search import least_enough, round_number

JUDGED_YEARS = 10  # harm that ends is judged over this many years, counting its last
_FULL = 0.5  # of the capacity
LEVELS = (0.0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99)


@dataclass(frozen=True)
class ProjectImpact:
    project: Event
    judgements: tuple[Judgement, ...]  # two where the timing is unsaid and could matter, the graver first
    turns_on: tuple[str, ...]  # the settings that must be given or checked before there is a verdict

    @property
    def gravest(self) -> Judgement:
        return self.judgements[0]

    @property
    def allowable(self) -> bool | None:
        return None if self.turns_on else self.gravest.fault is None

    @property
    def is_what_if(self) -> bool:
        return "recovery.start" in self.turns_on or "growth.rate" in self.turns_on


def as_it_happens(event: Event) -> Event:
    """The same event, described by the strikes that it really makes."""
    if event.last_year is None:
        return event
    last = max(year for year in range(1, event.last_year + 1) if event.happens(year))
    return event.replace(last_year=last, every=1 if last == event.first_year else event.every)


def judged_year(event: Event, horizon: int) -> int:
    return horizon if event.last_year is None else min(horizon, event.last_year - 1 + JUDGED_YEARS)


@results
def project_impact(scenario: Scenario) -> ProjectImpact:
    """Whether the project is allowable, and the decline, extinction risk and delay that it brings."""
    project, horizon = scenario.harm.project, scenario.risk.years
    if not project.amount:
        raise NotAvailable(
            "This needs the number or share of animals that the project kills.", "harm.project.amount"
        )
    if project.first_year > horizon:
        raise InputError(
            f"The project's first year, {project.first_year}, is past the horizon of {horizon} years.",
            "harm.project",
        )
    if populations.is_reintroduction(scenario) and not populations.has_own_trend(scenario):
        raise NotAvailable(
            "A project on a reintroduction needs the trend expected of the stocked animals.",
            "growth.observed",
        )
    project = as_it_happens(project)
    timings = [populations.killed_before_spawning(scenario)]
    if populations.timing_matters(scenario, [project, *populations.removals(scenario)]):
        timings = [True, False]
    judgements = progress.mapped(timings, lambda before: _judged(scenario, project, before))
    return ProjectImpact(project, tuple(judgements), _turns_on(scenario, judgements))


def _judged(scenario: Scenario, project: Event, before_spawning: bool) -> Judgement:
    base, cycle = today(scenario), rates.nominal(scenario)
    timed = base.with_feedbacks(before_spawning=before_spawning)
    arms = [timed if base.feedbacks.events else base, timed.with_event(project)]
    without, with_project = progress.mapped(arms, lambda projection: fate(scenario, projection))
    taken = toll(scenario, [project, *populations.removals(scenario)], before_spawning, during=project)
    limit = allowable_kill(scenario, project.animals, before_spawning).advice
    generation = _generation(scenario)
    room = populations.capacity(scenario) or populations.adults_held(
        scenario, populations.habitat_available(scenario) if scenario.habitat.limit else None
    )
    return Judgement(
        before_spawning,
        without,
        with_project,
        _worst_year(with_project, judged_year(project, base.years), generation),
        taken,
        share=taken.shares[project.animals],
        limit=limit,
        growth=(cycle.growth, growth_under(cycle, taken.shares, before_spawning)),
        is_full=room is not None and base.starting_adults >= _FULL * room,
        perils=_perils(scenario, project, arms, before_spawning),
        generation=generation,
    )


def _generation(scenario: Scenario) -> int:
    return min(math.ceil(rates.generation_years(scenario) - 1e-9), scenario.risk.years)


def _worst_year(harmed: Outcome, year: int, generation: int) -> int:
    """This year, unless another of its generation has declined: year classes may breed apart."""
    first = max(min(year, len(harmed.declined) - generation), 1)
    worst = first + int(np.argmax(harmed.declined[first : first + generation]))
    return worst if harmed.declined[worst] > EVEN_ODDS >= harmed.declined[year] else year


def _perils(
    scenario: Scenario, project: Event, arms: Sequence[Projection], before_spawning: bool
) -> tuple[Peril, ...]:
    def peril(name: str, share: float, pair: Iterable[Projection]) -> Peril:
        without, harmed = (fate(scenario, projection) for projection in pair)
        left = _left_by_strikes(scenario, project, harmed, before_spawning, share)
        worst = min(left, key=lambda year: max(left[year], harmed.threshold), default=0)
        return Peril(name, left.get(worst, math.inf), worst, harmed.extinction_risk - without.extinction_risk)

    perils = [peril("", 1, arms)]
    if len(scenario.populations) > 1:
        pairs = zip(*(arm.split() for arm in arms), strict=True)
        for population, part, pair in zip(scenario.populations, arms[0].parts, pairs, strict=True):
            perils.append(peril(population.name, part.share, pair))
    return tuple(perils)


def _left_by_strikes(
    scenario: Scenario, project: Event, harmed: Outcome, before_spawning: bool, share_of_all: float
) -> dict[int, float]:
    """By year: the adults straight after the project's strike, and that year's other kills.

    A census can miss this, since recruits may arrive before it.
    """
    start = harmed.projection
    cycle, animals = start.cycle, np.array(start.structure)
    years = [year for year in range(harmed.judged_from + 1, start.years + 1) if project.happens(year)]
    left = harmed.median[[year - 1 for year in years]]
    for kill in (*populations.removals(scenario), project):
        if not before_spawning and allowable_kill(scenario, kill.animals, False).advice > 1:
            continue  # the population can do without them, as it can without spent salmon
        struck = np.isin(cycle.class_of, cycle.classes_named(kill.animals))
        exposed = animals[struck & cycle.is_adult].sum() / max(animals[cycle.is_adult].sum(), 1e-300)
        among = left if kill.unit == "share" else share_of_all * adults_exposed(scenario, kill)
        killed = share_killed(scenario, kill) * among
        left = np.where(
            [kill.happens(year) for year in years], left - exposed * np.minimum(killed, left), left
        )
    return dict(zip(years, left.tolist(), strict=True))


def used_with_budget(scenario: Scenario, judged: Judgement) -> float:
    """The share of the allowance that the kills would use with the lasting harms of the harm budget."""
    lasting = (
        harm_budget(scenario.set("realism.events", ())).used_precautionary if scenario.harm.budget else 0
    )
    return lasting + judged.toll.used


def _turns_on(scenario: Scenario, judgements: Sequence[Judgement]) -> tuple[str, ...]:
    faults = [each.fault for each in judgements]
    kills = [scenario.harm.project, *populations.removals(scenario)]
    is_refused_at_any_size = all(
        fault == "not growing" or (fault == "too much" and all(kill.unit == "share" for kill in kills))
        for fault in faults
    )
    passes = [fault is None for fault in faults]
    is_growth_doubtful = rates.is_growth_assumed(scenario) or (any(passes) and implausible_growth(scenario))
    doubts = {
        "recovery.start": is_start_assumed(scenario) and not is_refused_at_any_size,
        "growth.rate": is_growth_doubtful,
        "harm.killed": any(passes) and not all(passes),
        "harm.budget": any(not each.fault and used_with_budget(scenario, each) > 1 for each in judgements),
    }
    return tuple(setting for setting, is_doubt in doubts.items() if is_doubt)


@results
def largest_allowable(scenario: Scenario) -> float | None:
    """For a project that is refused, at either timing: the most that it could kill each time, to two figures.

    0 where no kill at all would pass. None where it isn't refused, or the population has nothing to spare.
    """
    impact = project_impact(scenario)
    fails = impact.allowable is False or impact.turns_on == ("harm.killed",)
    if not fails or impact.gravest.fault == "not growing":
        return None
    project = impact.project
    unit = 1e-4 if project.unit == "share" else 1

    def is_refused(step: int) -> bool:
        amount = round_number(step) * unit
        return (
            amount >= project.amount
            or not project_impact(scenario.set("harm.project.amount", amount)).allowable
        )

    too_many = next(step for step in itertools.count(1) if round_number(step) * unit >= project.amount)
    return round_number((least_enough(is_refused, [too_many]) or 1) - 1) * unit


@results
def decline_by_harm(scenario: Scenario) -> tuple[tuple[Event, int, tuple[float, ...]], ...]:
    """For chronic, periodic and one-off harm: the year judged, and the chance of decline at `LEVELS`."""
    base = replace(today(scenario), runs=populations.sweep_runs(scenario))
    project = scenario.harm.project
    if populations.timing_matters(scenario, [project]):  # the graver case
        base = base.with_feedbacks(before_spawning=True)
    chronic = Event(animals=project.animals, unit="share")
    patterns = [
        chronic,
        chronic.replace(every=project.every if project.every > 1 else 5),
        chronic.replace(last_year=1),
    ]

    def curve(pattern: Event) -> tuple[Event, int, tuple[float, ...]]:
        year = judged_year(pattern, base.years)
        generation = _generation(scenario)
        runs = replace(base, years=min(year + generation - 1, base.years), stored=False)

        def declines(level: float) -> float:
            harmed = fate(scenario, runs.with_event(pattern.replace(amount=level)))
            return float(harmed.declined[_worst_year(harmed, year, generation)])

        return pattern, year, tuple(progress.mapped(LEVELS, declines))

    return tuple(progress.mapped(patterns, curve, "Trying each level of harm"))
