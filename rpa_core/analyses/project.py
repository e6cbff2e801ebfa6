"""A project that kills animals, judged by its share of the allowance and by paired runs with and without it.

The ratios of final size and of growth rate are those of Natural England's seabird viability tool.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from rpa_core.analyses.harm import allowable_kill, allowance
from rpa_core.analyses.harm_budget import Toll, removals, share_killed, toll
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

JUDGED_YEARS = 10  # harm that ends is judged over this many years, counting its last
MOST_ADDED_RISK = 0.01
MOST_LOST_WHEN_FULL = 0.1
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
        """A population at its capacity is as often under today's size as not, without declining."""
        return self.is_full and self.decline[0] > 0.5

    @property
    def fault(self) -> Literal["not growing", "too much", "threshold", "decline", "loss", "risk"] | None:
        """The first part of the rule that it breaks, if any."""
        if not allowance(self.growth[0]):
            return "not growing"
        if self.toll.used > 1 or self.growth[1] < 1:
            return "too much"
        if self.fewest_left <= self.without.threshold:
            return "threshold"
        if self.is_level and self.lost > MOST_LOST_WHEN_FULL:
            return "loss"
        if self.decline[1] > 0.5 and not self.is_level:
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


def as_it_happens(event: Event, horizon: int) -> Event:
    """The same event, described by the strikes that it really makes."""
    years = [year for year in range(1, horizon + 1) if event.happens(year)]
    if len(years) == 1:
        return event.replace(last_year=years[0], every=1)
    return event if event.last_year is None else event.replace(last_year=years[-1])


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
    project = as_it_happens(project, horizon)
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
    generation = min(math.ceil(rates.generation_years(scenario) - 1e-9), base.years)
    room = populations.capacity(scenario) or populations.adults_held(
        scenario, populations.habitat_available(scenario) if scenario.habitat.limit else None
    )
    # Adults that the population can do without, such as spent salmon, may all be taken.
    are_spare = limit > 1 and not before_spawning
    return Judgement(
        before_spawning,
        without,
        with_project,
        _worst_year(with_project, judged_year(project, base.years), generation),
        taken,
        share=taken.shares[project.animals],
        limit=limit,
        growth=(cycle.growth, growth_under(cycle, taken.shares, before_spawning)),
        is_full=room is not None and base.starting_adults >= room / 2,
        fewest_left=_fewest_left(scenario, project.replace(amount=0) if are_spare else project, with_project),
        generation=generation,
    )


def _worst_year(harmed: Outcome, year: int, generation: int) -> int:
    """This year, unless another of its generation has declined: year classes may breed apart."""
    first = max(min(year, len(harmed.declined) - generation), 1)
    worst = first + int(np.argmax(harmed.declined[first : first + generation]))
    return worst if harmed.declined[worst] > 0.5 >= harmed.declined[year] else year


def _fewest_left(scenario: Scenario, project: Event, harmed: Outcome) -> float:
    """A census can miss this, since recruits may arrive before it."""
    start = harmed.projection
    cycle, animals = start.cycle, np.array(start.structure)
    struck = np.isin(cycle.class_of, cycle.classes_named(project.animals))
    exposed = animals[struck & cycle.is_adult].sum() / max(animals[cycle.is_adult].sum(), 1e-300)
    strikes = [year for year in range(max(start.years, 1)) if project.happens(year + 1)]
    adults = harmed.median[[year for year in strikes if year >= harmed.judged_from]]
    at_risk = adults if project.unit == "share" else np.full_like(adults, start.starting_adults)
    killed = exposed * np.minimum(share_killed(scenario, project) * at_risk, adults) if project.amount else 0
    return float(np.min(adults - killed, initial=math.inf))


def _turns_on(scenario: Scenario, judgements: Sequence[Judgement]) -> tuple[str, ...]:
    faults, kills = [each.fault for each in judgements], [scenario.harm.project, *removals(scenario)]
    is_refused_at_any_size = all(
        fault == "not growing" or (fault == "too much" and all(kill.unit == "share" for kill in kills))
        for fault in faults
    )
    is_growth_doubtful = rates.is_growth_assumed(scenario) or (
        None in faults and implausible_growth(scenario)
    )
    doubts = {
        "recovery.start": is_start_assumed(scenario) and not is_refused_at_any_size,
        "growth.rate": is_growth_doubtful,
        "harm.killed": None in faults and any(faults),
    }
    return tuple(setting for setting, is_doubt in doubts.items() if is_doubt)


@results
def decline_by_harm(scenario: Scenario) -> tuple[tuple[Event, int, tuple[float, ...]], ...]:
    """For chronic, periodic and one-off harm: the year judged, and the chance of decline at `LEVELS`."""
    base, project = replace(today(scenario), runs=populations.sweep_runs(scenario)), scenario.harm.project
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

        def declines(level: float) -> float:
            harmed = replace(base, years=year, stored=False).with_event(pattern.replace(amount=level))
            return float(fate(scenario, harmed).declined[-1])

        return pattern, year, tuple(progress.mapped(LEVELS, declines))

    return tuple(progress.mapped(patterns, curve, "Trying each level of harm"))
