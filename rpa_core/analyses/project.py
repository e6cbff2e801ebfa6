"""A project that kills animals, judged by paired runs with and without it."""

from dataclasses import dataclass, replace

import numpy as np

from rpa_core.analyses.elasticity import elasticities
from rpa_core.analyses.harm import AllowableHarm, assess_harm
from rpa_core.analyses.recovery import fate, today
from rpa_core.scenario.changes import Event
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations
from rpa_core.simulation.outcome import Outcome
from rpa_core.support import progress
from rpa_core.support.caches import results
from rpa_core.support.errors import InputError, NotAvailable

JUDGED_YEARS = 10  # harm that ends is judged over this many years, counting its last
LEVELS = (0.0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99)


@dataclass(frozen=True)
class ProjectImpact:
    project: Event
    without: Outcome
    with_project: Outcome
    judged_year: int  # decline means fewer adults in this year than at the start
    share: float  # of the animals that it strikes, as they stand today
    allowable: AllowableHarm  # to the survival of those animals, year after year

    @property
    def yearly_share(self) -> float:
        """The cut every year that compounds to the same as the project's, while it lasts."""
        return float(1 - (1 - self.share) ** (1 / self.project.every))

    @property
    def decline(self) -> tuple[float, float]:
        """The probability of decline without the project, and with it."""
        return float(self.without.declined[self.judged_year]), float(
            self.with_project.declined[self.judged_year]
        )

    @property
    def added_risk(self) -> float:
        return self.with_project.extinction_risk - self.without.extinction_risk

    @property
    def delay(self) -> int | None:
        """Years added to recovery. None where it doesn't recover within the horizon."""
        before, after = self.without.years_to_recovery, self.with_project.years_to_recovery
        return None if before is None or after is None else after - before


def judged_year(event: Event, horizon: int) -> int:
    return horizon if event.last_year is None else min(horizon, event.last_year - 1 + JUDGED_YEARS)


@results
def project_impact(scenario: Scenario) -> ProjectImpact:
    """The probability of decline, the added extinction risk and the delay that the project brings."""
    project, base = scenario.harm.project, today(scenario)
    if not project.amount:
        raise NotAvailable(
            "This needs the number or share of animals that the project kills.", "harm.project.amount"
        )
    if project.first_year > base.years:
        raise InputError(
            f"The project's first year, {project.first_year}, is past the horizon of {base.years} years."
        )
    classes, found = base.cycle.classes_named(project.animals), elasticities(scenario)
    present = base.size * float(np.array(base.structure)[classes].sum())
    share = project.amount if project.unit == "share" else project.amount / max(present, project.amount)
    # A project of no size keeps both arms on the same path, and so on the same random numbers.
    arms = [
        base.with_event(project.replace(amount=0)) if base.feedbacks.demographic else base,
        base.with_event(project),
    ]
    without, with_project = progress.mapped(arms, lambda projection: fate(scenario, projection))
    allowable = assess_harm(found.cycle, found.of_survival(project.animals, classes))
    return ProjectImpact(project, without, with_project, judged_year(project, base.years), share, allowable)


@results
def decline_by_harm(scenario: Scenario) -> tuple[tuple[Event, int, tuple[float, ...]], ...]:
    """For chronic, periodic and one-off harm: the year judged, and the chance of decline at `LEVELS`."""
    base, project = replace(today(scenario), runs=populations.sweep_runs(scenario)), scenario.harm.project
    chronic = Event(animals=project.animals, unit="share")
    patterns = [
        chronic,
        chronic.replace(every=project.every if project.every > 1 else 5),
        chronic.replace(last_year=1),
    ]

    def curve(pattern: Event) -> tuple[Event, int, tuple[float, ...]]:
        year = judged_year(pattern, base.years)

        def declines(level: float) -> float:
            return float(
                fate(scenario, replace(base, years=year).with_event(pattern.replace(amount=level))).declined[
                    -1
                ]
            )

        return pattern, year, tuple(progress.mapped(LEVELS, declines))

    return tuple(progress.mapped(patterns, curve, "Trying each level of harm"))
