"""A project that kills animals, judged by the rule in verdict.py in every case that is not ruled out."""

from dataclasses import dataclass, replace

import numpy as np

from rpa_core.analyses.bearable import largest_passing, timings
from rpa_core.analyses.model_check import implausible_growth
from rpa_core.analyses.paired_runs import cases, median_ratio, years_judged
from rpa_core.analyses.today import for_a_sweep, outcome_of, today, with_event
from rpa_core.analyses.uncertainty import mean_risk
from rpa_core.analyses.verdict import Judgement, judged_year
from rpa_core.inputs.definitions import Inputs
from rpa_core.scenario.changes import Event
from rpa_core.simulation.outcome import Outcome
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.messages import say

LEVELS = (0.0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99)


@dataclass(frozen=True)
class Timing:
    """The project with its kills at one time of year. The runs are of the whole, under the first answer."""

    before_spawning: bool
    judgements: tuple[Judgement, ...]  # of each population, under each answer
    without: Outcome
    with_project: Outcome
    risks: tuple[float, float]  # of losing all; over the draws, where inputs are uncertain

    @property
    def passes(self) -> bool:
        return not any(judgement.fault for judgement in self.judgements)

    def gravest(self, rebounds: bool) -> Judgement:
        """The judgement of the population that fares worst, under one answer."""
        own = (judgement for judgement in self.judgements if judgement.effect.rebounds == rebounds)
        return max(
            own,
            key=lambda judgement: (judgement.fault is not None, judgement.added_risk, judgement.effect.cost),
        )

    @property
    def by_answer(self) -> list[Judgement]:
        return [
            self.gravest(answer)
            for answer in dict.fromkeys(judgement.effect.rebounds for judgement in self.judgements)
        ]

    @property
    def delay(self) -> int | None:
        """Years added to the 95% year of recovery. None where that is past the horizon."""
        before, after = self.without.years_to_recovery, self.with_project.years_to_recovery
        return None if before is None or after is None else after - before

    @property
    def size_ratio(self) -> float | None:
        """Adults at the horizon with the project over those without, as in Natural England's seabird tool."""
        if not np.isfinite(self.without.final).any():
            return None
        return float(median_ratio(self.with_project.final[None], self.without.final[None])[0])

    @property
    def growth_ratio(self) -> float | None:
        ratio = self.size_ratio
        return None if ratio is None else float(ratio ** (1 / self.without.years))


@dataclass(frozen=True)
class ProjectImpact:
    project: Event
    timings: tuple[Timing, ...]  # two where the timing is unsaid and could matter, the graver first
    turns_on: tuple[str, ...]  # the settings that must be given or checked before there is a verdict

    @property
    def gravest(self) -> Timing:
        return self.timings[0]

    @property
    def allowable(self) -> bool | None:
        """None until what it `turns_on` is known."""
        return None if self.turns_on else self.gravest.passes

    @property
    def negligible(self) -> bool:
        """Whether it passes as negligible in every case."""
        return all(
            judgement.is_negligible and not judgement.fault
            for timing in self.timings
            for judgement in timing.judgements
        )

    @property
    def is_what_if(self) -> bool:
        return "recovery.start" in self.turns_on or "growth.rate" in self.turns_on


def as_it_happens(event: Event) -> Event:
    """The same event, with its last year moved back to the last in which it happens."""
    if event.last_year is None:
        return event
    last = max(year for year in range(1, event.last_year + 1) if event.happens(year))
    return event.replace(last_year=last, every=1 if last == event.first_year else event.every)


@results
def project_impact(inputs: Inputs) -> ProjectImpact:
    """Whether the project is allowable, and the adults, risk and time that it costs."""
    project, horizon = inputs.harm.project, inputs.risk.years
    if not project.amount:
        raise NotAvailable(
            say("This needs the number or share of animals that the project kills."), "harm.project.amount"
        )
    if project.first_year > horizon:
        raise InputError(
            say(
                "The project's first year, {first}, is past the horizon of {horizon} years.",
                first=project.first_year,
                horizon=horizon,
            ),
            "harm.project",
        )
    project = as_it_happens(project)
    judged = progress.mapped(timings(inputs, project), lambda timed: _at_one_timing(timed, project))
    return ProjectImpact(project, tuple(judged), _turns_on(inputs, project, judged))


def _at_one_timing(inputs: Inputs, project: Event) -> Timing:
    without = outcome_of(inputs, today(inputs))
    with_project = outcome_of(inputs, with_event(inputs, today(inputs), project))
    judgements = progress.mapped(
        list(cases(inputs)), lambda case: case.judged(project), say("Judging the project")
    )
    risks = without.extinction_risk, with_project.extinction_risk
    if inputs.ranges:
        species = replace(inputs.answering(inputs.density.answers[0]), goal="any")
        risks = mean_risk(species, None, None), mean_risk(species, None, project)
    return Timing(inputs.before_spawning, tuple(judgements), without, with_project, risks)


def _turns_on(inputs: Inputs, project: Event, judged: list[Timing]) -> tuple[str, ...]:
    passes = np.array([[not judgement.fault for judgement in timing.by_answer] for timing in judged])

    def fails_with_the_budget() -> bool:
        planned = replace(inputs, changes=(*inputs.changes, *inputs.harm.budget))
        return any(case.judged(project).fault for timed in timings(planned, project) for case in cases(timed))

    unknowns = {
        "recovery.start": inputs.is_start_assumed,
        "growth.rate": inputs.is_trend_assumed or (passes.any() and implausible_growth(inputs)),
        "growth.rebounds": (passes.any(axis=1) != passes.all(axis=1)).any(),
        "harm.killed": (passes.any(axis=0) != passes.all(axis=0)).any(),
        "harm.budget": inputs.harm.budget and passes.all() and fails_with_the_budget(),
    }
    return tuple(setting for setting, is_doubt in unknowns.items() if is_doubt)


def largest_allowable(inputs: Inputs) -> float | None:
    """For a project that fails in any case: the most that it could kill each time. None where it doesn't."""
    impact = project_impact(inputs)
    if impact.is_what_if or all(timing.passes for timing in impact.timings):
        return None
    return largest_passing(timings(inputs, impact.project), impact.project)


@results
def decline_by_harm(inputs: Inputs) -> tuple[tuple[Event, int, tuple[float, ...]], ...]:
    """For chronic, periodic and one-off harm: the year judged, and the chance of decline at `LEVELS`."""
    project = inputs.harm.project
    graver = timings(inputs, project)[0]
    chronic = Event(animals=project.animals, unit="share")
    patterns = [
        chronic,
        chronic.replace(every=project.every if project.every > 1 else 5),
        chronic.replace(last_year=1),
    ]

    def curve(pattern: Event) -> tuple[Event, int, tuple[float, ...]]:
        years = years_judged(inputs, pattern)
        runs = for_a_sweep(inputs, today(graver), years.stop - 1)

        def declines(level: float) -> float:
            harmed = outcome_of(inputs, with_event(inputs, runs, pattern.replace(amount=level)))
            return float(harmed.declined[years].max())

        return pattern, judged_year(pattern, inputs.risk.years), tuple(progress.mapped(LEVELS, declines))

    return tuple(progress.mapped(patterns, curve, say("Trying each level of harm")))
