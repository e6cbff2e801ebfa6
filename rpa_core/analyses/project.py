"""A project that kills animals, judged by its share of the allowance and by paired runs with and without it.

It fails at the first of these:
1. The population is not growing.
2. With the other removals, its worst ten years take more than the allowable harm (see harm_budget.py).
3. A strike leaves no more adults than the extinction threshold.
4. The population has levelled off at its capacity, and loses over a tenth of its adults.
5. It has not, and is more likely than not to decline.
6. The risk of extinction rises by over one point.

The ratio of final sizes is the median of N_with / N_without; that of growth rates is it to the power 1/years.
Both are from Natural England's seabird viability tool. The limits in 4 to 6 are our own.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from rpa_core.analyses.harm import allowable_kill, allowance
from rpa_core.analyses.harm_budget import Toll, harm_budget, removals, share_killed, toll
from rpa_core.analyses.model_check import implausible_growth
from rpa_core.analyses.recovery import fate, is_start_assumed, today
from rpa_core.model.life_cycle import EVERY_ANIMAL
from rpa_core.scenario.changes import Event
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.events import growth_under
from rpa_core.simulation.outcome import Outcome
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.search import least_enough, round_number

JUDGED_YEARS = 10  # harm that ends is judged over this many years, counting its last
MOST_ADDED_RISK = 0.01
MOST_LOST_WHEN_FULL = 0.1
EVEN_ODDS = 0.5
_FULL = 0.5  # of the capacity
_LEVEL = 0.75  # of today's adults: a median under this is a real decline
LEVELS = (0.0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99)


@dataclass(frozen=True)
class Judgement:
    """The project with its kills at one time of year."""

    before_spawning: bool
    without: Outcome
    with_project: Outcome
    judged_year: int  # decline means fewer adults in this year than at the start
    toll: Toll  # of the project and the scenario's removals together
    share: float  # of the project's animals that those take a year
    limit: float  # the allowable harm to those animals
    growth: tuple[float, float]  # λ without any kills, and with the toll every year
    is_full: bool  # it starts at half or more of the room that there is
    fewest_left: float  # adults straight after a strike, in the median run
    generation: int  # years

    @property
    def decline(self) -> tuple[float, float]:
        """The probability of decline without the project, and with it."""
        year = self.judged_year
        return float(self.without.declined[year]), float(self.with_project.declined[year])

    @property
    def added_risk(self) -> float:
        return self.with_project.extinction_risk - self.without.extinction_risk

    @property
    def delay(self) -> int | None:
        """Years added to recovery. None where it doesn't recover within the horizon."""
        before, after = self.without.years_to_recovery, self.with_project.years_to_recovery
        return None if before is None or after is None else after - before

    @property
    def size_ratio(self) -> float | None:
        """Adults at the horizon with the project over those without: the median of the pairs of runs."""
        living = np.isfinite(self.without.final)
        ratios = np.exp(
            np.minimum(self.with_project.final[living].astype(float) - self.without.final[living], 600)
        )
        return float(np.median(ratios)) if living.any() else None

    @property
    def growth_ratio(self) -> float | None:
        ratio = self.size_ratio
        return None if ratio is None else float(ratio ** (1 / self.without.projection.years))

    @property
    def lost(self) -> float:
        """The share of adults that the project costs in the year judged."""
        without, left = (arm.median[self.judged_year] for arm in (self.without, self.with_project))
        return float(1 - left / without) if without else 0.0

    @property
    def strikes_unevenly(self) -> bool:
        """Whether some year classes lose far more than the last, as where they breed apart."""
        without, left = (arm.median[-self.generation :] for arm in (self.without, self.with_project))
        ratios = left / np.maximum(without, 1e-300)
        return bool(ratios.min() < ratios[-1] / 2)

    @property
    def is_level(self) -> bool:
        """A population at its capacity is often a little under today's size, without declining."""
        median, (often_under, _) = self.without.median, self.decline
        return bool(
            self.is_full and often_under > EVEN_ODDS and median[self.judged_year] >= _LEVEL * median[0]
        )

    @property
    def fault(self) -> Literal["not growing", "too much", "threshold", "decline", "loss", "risk"] | None:
        """The first part of the rule that it breaks, if any."""
        (unharmed, harmed), (_, declining) = self.growth, self.decline
        if not allowance(unharmed):
            return "not growing"
        if self.toll.used > 1 or harmed < 1:
            return "too much"
        if self.fewest_left <= self.without.threshold:
            return "threshold"
        if self.is_level and self.lost > MOST_LOST_WHEN_FULL:
            return "loss"
        if declining > EVEN_ODDS and not self.is_level:
            return "decline"
        return "risk" if self.added_risk > MOST_ADDED_RISK else None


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
    project = as_it_happens(project)
    timings = [populations.killed_before_spawning(scenario)]
    if timing_matters(scenario, [project, *removals(scenario)]):
        timings = [True, False]
    judgements = progress.mapped(timings, lambda before: _judged(scenario, project, before))
    return ProjectImpact(project, tuple(judgements), _turns_on(scenario, judgements))


def timing_matters(scenario: Scenario, kills: Sequence[Event]) -> bool:
    """Whether some of the kills take spawners, and the user hasn't said when."""
    cycle = scenario.cycle
    return scenario.harm.killed is None and any(
        cycle.fecundity_of(cycle.classes_named(kill.animals)) and kill.animals.lower() != EVERY_ANIMAL.lower()
        for kill in kills
    )


def _judged(scenario: Scenario, project: Event, before_spawning: bool) -> Judgement:
    base, cycle = today(scenario), rates.nominal(scenario)
    timed = base.with_feedbacks(before_spawning=before_spawning)
    arms = [timed if base.feedbacks.events else base, timed.with_event(project)]
    without, with_project = progress.mapped(arms, lambda projection: fate(scenario, projection))
    taken = toll(scenario, [project, *removals(scenario)], before_spawning, during=project)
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
        fewest_left=_fewest_left(scenario, project, with_project, before_spawning),
        generation=generation,
    )


def _generation(scenario: Scenario) -> int:
    return min(math.ceil(rates.generation_years(scenario) - 1e-9), scenario.risk.years)


def _worst_year(harmed: Outcome, year: int, generation: int) -> int:
    """This year, unless another of its generation has declined: year classes may breed apart."""
    first = max(min(year, len(harmed.declined) - generation), 1)
    worst = first + int(np.argmax(harmed.declined[first : first + generation]))
    return worst if harmed.declined[worst] > EVEN_ODDS >= harmed.declined[year] else year


def _fewest_left(scenario: Scenario, project: Event, harmed: Outcome, before_spawning: bool) -> float:
    """The fewest adults straight after any of the project's strikes, with that year's other kills.

    A census can miss this, since recruits may arrive before it.
    """
    start = harmed.projection
    cycle, animals = start.cycle, np.array(start.structure)
    years = [year for year in range(harmed.judged_from + 1, start.years + 1) if project.happens(year)]
    left = harmed.median[[year - 1 for year in years]]
    for kill in (*removals(scenario), project):
        if not before_spawning and allowable_kill(scenario, kill.animals, False).advice > 1:
            continue  # the population can do without them, as it can without spent salmon
        struck = np.isin(cycle.class_of, cycle.classes_named(kill.animals))
        exposed = animals[struck & cycle.is_adult].sum() / max(animals[cycle.is_adult].sum(), 1e-300)
        killed = share_killed(scenario, kill) * (left if kill.unit == "share" else start.starting_adults)
        left = np.where(
            [kill.happens(year) for year in years], left - exposed * np.minimum(killed, left), left
        )
    return float(np.min(left, initial=math.inf))


def used_with_budget(scenario: Scenario, judged: Judgement) -> float:
    """The share of the allowance that the kills would use with the lasting harms of the harm budget."""
    lasting = (
        harm_budget(scenario.set("realism.events", ())).used_precautionary if scenario.harm.budget else 0
    )
    return lasting + judged.toll.used


def _turns_on(scenario: Scenario, judgements: Sequence[Judgement]) -> tuple[str, ...]:
    faults = [each.fault for each in judgements]
    kills = [scenario.harm.project, *removals(scenario)]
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
    """For a project that is refused: the most that it could kill each time, to two figures.

    0 where no kill at all would pass. None where it isn't refused, or the population has nothing to spare.
    """
    impact = project_impact(scenario)
    if impact.allowable is not False or impact.gravest.fault == "not growing":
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
    if timing_matters(scenario, [project]):  # the graver case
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
