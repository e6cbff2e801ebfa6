"""Runs with and without a project, on the same random numbers: all that the rule in verdict.py asks about.

Where inputs are uncertain, risks are means over the draws, and growth is that of their 20th percentile, as in
potential biological removal.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rpa_core.analyses.elasticity import elasticities
from rpa_core.analyses.harm import allowable_kill
from rpa_core.analyses.harm_budget import adults_exposed, share_killed, take
from rpa_core.analyses.today import each_answer, judged_from, on_its_trend, today, undisturbed, with_event
from rpa_core.analyses.uncertainty import mean_risk, possible_draws
from rpa_core.analyses.verdict import CREDITED_YEARS, Effect, Judgement, judged_year
from rpa_core.inputs.definitions import Inputs
from rpa_core.scenario.changes import Event
from rpa_core.simulation import rates
from rpa_core.simulation.events import growth_under
from rpa_core.simulation.outcome import TIE, log_threshold, risk_of
from rpa_core.simulation.projection import Projection
from rpa_core.simulation.runs import log_adults
from rpa_core.support.arrays import Floats, read_only
from rpa_core.support.caches import paths, results

_PAIRS = 1_000  # the median of paired ratios needs far fewer runs than a risk does
CAUTIOUS = 0.2


@dataclass(frozen=True)
class Case:
    """One of the populations, in inputs that have one answer and one timing. Each must pass by itself."""

    inputs: Inputs
    place: int

    def risk(self, project: Event | None) -> float:
        if self.inputs.ranges:
            return mean_risk(self.inputs, self.place, project)
        own = self.inputs.alone(self.place)
        (projection,) = today(own)
        if project:
            (projection,) = with_event(
                own, (replace(projection, stored=project == own.harm.project),), project
            )
        return risk_of([projection], own.risk.threshold, judged_from(projection))

    def effect(self, project: Event) -> Effect:
        return _effect(_cautious(self.inputs, self.place), project)

    def judged(self, project: Event) -> Judgement:
        return Judgement(self.effect(project), (self.risk(None), self.risk(project)), self.inputs.harm.limits)


def cases(inputs: Inputs) -> Iterator[Case]:
    """Every population under every answer. One of several equal populations stands for them all."""
    for answered in each_answer(inputs):
        for place in range(len(inputs.populations) if inputs.are_named else 1):
            yield Case(answered, place)


@results
def _cautious(inputs: Inputs, place: int) -> Inputs:
    """One population, at the `CAUTIOUS` quantile of its growth rate where that is uncertain."""
    own = replace(inputs.alone(place), ranges=None)
    if inputs.ranges is None or own.grows_to_its_room:
        return own
    growths = [draw.populations[place].growth.rate or draw.cycle.growth for draw in possible_draws(inputs)]
    if np.ptp(growths) < 1e-9:
        return own
    calibration = "mean-matrix" if own.growth.rate is None else own.growth.calibration
    rate = max(float(np.quantile(growths, CAUTIOUS)), 0.01)
    return own.with_growth(replace(own.growth, rate=rate, calibration=calibration))


def _first_runs(projection: Projection) -> Floats:
    return read_only(next(log_adults(replace(projection, runs=min(projection.runs, _PAIRS), stored=False))))


_kept_runs = paths(_first_runs)


def _median(values: Floats) -> Floats:
    """Of each year's runs that have a value. The lower middle one, since a mean may be infinite."""
    ordered = np.sort(values, axis=1)
    middle = np.maximum(np.count_nonzero(~np.isnan(ordered), axis=1) - 1, 0) // 2
    return np.asarray(ordered[np.arange(len(ordered)), middle], float)


def median_ratio(harmed: Floats, unharmed: Floats) -> Floats:
    """r(t), from ln adults. Pairs without any adults to lose are left out."""
    living = np.isfinite(unharmed)
    differences = np.where(living, harmed - np.where(living, unharmed, 0), np.nan)
    return np.asarray(np.exp(np.minimum(np.nan_to_num(_median(differences), neginf=-np.inf), 100)))


def _median_adults(log: Floats) -> Floats:
    return np.asarray(np.exp(np.minimum(_median(log), 600)))


def declines(log: Floats, threshold: float, first_year: int) -> Floats:
    """By year: the share of runs that have been extinct, or have fewer adults than at the start."""
    lost = log <= log_threshold(threshold)
    lost[:first_year] = False
    return np.asarray((np.logical_or.accumulate(lost) | (log < log[0] - TIE)).mean(axis=1))


def years_judged(inputs: Inputs, event: Event) -> slice:
    """The year judged; and the rest of its generation, where year classes breed apart."""
    horizon = inputs.risk.years
    are_apart = inputs.cycle.perron.damping_ratio < 1 + 1e-9
    years = min(math.ceil(inputs.generation_years - 1e-9), horizon) if are_apart else 1
    first = max(min(judged_year(event, horizon), horizon + 1 - years), 1)
    return slice(first, first + years)


@results
def _effect(inputs: Inputs, project: Event) -> Effect:
    (start,), (usual,) = today(inputs), today(undisturbed(inputs))
    (harmed,) = with_event(inputs, (start,), project)
    without, with_it = _kept_runs(start), _first_runs(harmed)
    ratio, adults = median_ratio(with_it, without), _median_adults(without)
    in_all = ratio if usual == start else median_ratio(with_it, _kept_runs(usual))
    trend = on_its_trend(inputs, max(start.years, CREDITED_YEARS))
    judged, worst = years_judged(inputs, project), int(ratio.argmin())
    taken = take(inputs, [project, *inputs.removals], during=project)
    cycle, first_year = rates.nominal(inputs), judged_from(start)
    before, after = (
        declines(log, inputs.risk.threshold, first_year)[judged].max() for log in (without, with_it)
    )
    return Effect(
        inputs.populations[0].name,
        inputs.density.answers[0],
        inputs.before_spawning,
        judged_year(project, start.years),
        cost=max(float(1 - ratio[worst]), 0),
        cost_year=worst,
        cost_in_adults=max(float(adults[worst] * (1 - ratio[worst])), 0),
        strike_at_threshold=_strike_at_threshold(inputs, project, adults, _median_adults(with_it)),
        kept=float((in_all[1 : judged.stop] * trend[1 : judged.stop]).min()),
        kept_unharmed=float(trend[1 : judged.stop].min()),
        lasting_cost=float(1 - in_all[judged].min() * trend[CREDITED_YEARS]),
        take=taken,
        limit=allowable_kill(inputs, project.animals, inputs.before_spawning).advice,
        growth=(cycle.growth, growth_under(cycle, taken.shares, inputs.before_spawning)),
        decline=(float(before), float(after)),
    )


def _strike_at_threshold(
    inputs: Inputs, project: Event, unharmed: Floats, harmed: Floats
) -> tuple[int, float] | None:
    """In the median run, straight after the project's strike and that year's other kills.

    A census can miss this, since recruits may arrive before it. A population that later comes down to the
    threshold by itself has not been left there by the project.
    """
    (start,), threshold = today(inputs), inputs.risk.threshold
    cycle, animals = start.cycle, np.array(start.structure)
    years = [year for year in range(judged_from(start) + 1, start.years + 1) if project.happens(year)]
    before = [year - 1 for year in years]
    left = harmed[before]
    for kill in (*inputs.removals, project):
        if elasticities(inputs).of_kill(kill.animals, inputs.before_spawning).deterministic < 1e-9:
            continue  # their deaths don't affect growth, as with salmon that have spawned
        struck = np.isin(cycle.class_of, cycle.classes_named(kill.animals))
        exposed = animals[struck & cycle.is_adult].sum() / max(animals[cycle.is_adult].sum(), 1e-300)
        killed = share_killed(inputs, kill) * (left if kill.unit == "share" else adults_exposed(inputs, kill))
        happens = [kill.happens(year) for year in years]
        left = np.where(happens, left - exposed * np.minimum(killed, left), left)
    is_its_doing = left < (1 - inputs.harm.limits.negligible) * unharmed[before]
    is_its_doing[:1] = True
    at_threshold = np.flatnonzero((left <= threshold) & is_its_doing)
    return (years[at_threshold[0]], float(left[at_threshold[0]])) if len(at_threshold) else None
