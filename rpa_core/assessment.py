"""One assessment: every result of a scenario, each computed when it is first asked for.

It is all that the app asks for results. A section that lacks an input, or has no answer for this model,
raises `NotAvailable` with the reason; the others still work.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, Literal, Self, TypeVar

from rpa_core.analyses.bearable import bearable, seconds_to_bear
from rpa_core.analyses.count_variance import variances
from rpa_core.analyses.curve_fits import PowerFit
from rpa_core.analyses.effort import MOST_GAIN, Effort, delay_by_harm, recovery_effort
from rpa_core.analyses.elasticity import Elasticities, Elasticity, elasticities
from rpa_core.analyses.extinction import (
    ExtinctionCurve,
    RiskBySize,
    extinction_curve,
    risk_over_time,
    rounded_up,
)
from rpa_core.analyses.growth import mean_growth
from rpa_core.analyses.habitat import HabitatNeed, area_sweep, habitat_need, in_its_habitat
from rpa_core.analyses.harm import (
    STEADY,
    AllowableHarm,
    allowable_harm,
    allowable_kill,
    allowance,
    assess_harm,
    harm_for,
    size_limits,
    slowed_growth,
)
from rpa_core.analyses.harm_abundance import CUTS, harm_and_abundance
from rpa_core.analyses.harm_budget import harm_budget, standing_take
from rpa_core.analyses.model_check import check_model, implausible_growth, rates_moved
from rpa_core.analyses.options import Option, compare_options
from rpa_core.analyses.outlook import (
    WHAT_IF_TRENDS,
    RiskLadder,
    at_the_other_timing,
    begin_outlook,
    on_a_trend,
    outlook,
    risk_by_size,
    room_today,
)
from rpa_core.analyses.project import LEVELS, Timing, decline_by_harm, largest_allowable, project_impact
from rpa_core.analyses.recovery import ThreatsLifted, threats_lifted
from rpa_core.analyses.several import PopulationOutlook, each_population
from rpa_core.analyses.status import CATEGORIES, StatusIndication, status_indications, status_window
from rpa_core.analyses.target import LARGE, Headcount, headcount, main_cause, mvp_if_any
from rpa_core.analyses.target_sweeps import (
    SPREADS,
    Target,
    longest_horizon,
    mvp_by_variability,
    mvp_drivers,
    target_table,
)
from rpa_core.analyses.today import each_answer, recovery_target, required_target, starting_adults
from rpa_core.analyses.uncertainty import Importance, Uncertainty, mean_risks, middle_95, uncertainty
from rpa_core.analyses.verdict import Fault, Judgement
from rpa_core.analyses.workload import MEAN_RISKS, SEARCH, Work
from rpa_core.inputs.assumptions import Assumption, assumptions, with_assumptions_ranged
from rpa_core.inputs.definitions import Inputs
from rpa_core.inputs.resolve import resolve
from rpa_core.inputs.unused import overridden, unused
from rpa_core.papers.habitat_loss import habitat_loss
from rpa_core.papers.logistic import logistic_recovery
from rpa_core.scenario.habitat_settings import AreaRule
from rpa_core.scenario.option_scenarios import with_option
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation.calibration import long_run_growth
from rpa_core.simulation.outcome import RECOVERED, Z_95, Outcome, wilson_interval
from rpa_core.simulation.populations import size_matters
from rpa_core.simulation.rates import catastrophes, current, nominal, stationary
from rpa_core.support import budget
from rpa_core.support.errors import InputError

# The app imports nothing from the analyses, so their types and constants are exported from here too.
__all__ = [
    "CATEGORIES",
    "CUTS",
    "LARGE",
    "LEVELS",
    "MOST_GAIN",
    "RECOVERED",
    "SPREADS",
    "STEADY",
    "WHAT_IF_TRENDS",
    "Z_95",
    "AllowableHarm",
    "Assessment",
    "Effort",
    "Elasticities",
    "Elasticity",
    "ExtinctionCurve",
    "Fault",
    "HabitatNeed",
    "Importance",
    "Judgement",
    "Option",
    "Outcome",
    "PopulationOutlook",
    "PowerFit",
    "RiskBySize",
    "RiskLadder",
    "StatusIndication",
    "ThreatsLifted",
    "Timing",
    "Uncertainty",
    "allowance",
    "assess",
    "harm_for",
    "middle_95",
    "rounded_up",
    "seconds_for_all",
    "wilson_interval",
]

_T = TypeVar("_T")
Basis = Literal["given", "assumed"]


class _Section(Generic[_T]):
    """A result of the inputs alone. `rests_on` says whether it needs today's size, or its trend."""

    def __init__(
        self,
        analysis: Callable[[Inputs], _T],
        rests_on: Literal["", "trend", "today"] = "",
        work: Work | None = None,
    ) -> None:
        self.analysis, self.rests_on, self.work, self.__doc__ = analysis, rests_on, work, analysis.__doc__

    def __get__(self, assessment: "Assessment", owner: object = None) -> _T:
        if not assessment:
            return self  # type: ignore[return-value]
        inputs = assessment.inputs
        return self.work.result(self.analysis, inputs) if self.work else self.analysis(inputs)


def _options(inputs: Inputs, scenario: Scenario) -> tuple[Option, ...]:
    return compare_options(inputs, lambda option: resolve(with_option(scenario, option)))


_TARGET, _TODAY, _SWEEP = Work(), Work(projections=1), Work(projections=10)


@dataclass(frozen=True, repr=False)
class Assessment:
    """Make one with `assess`. Adults are of both sexes, and risks and harms are fractions."""

    scenario: Scenario
    inputs: Inputs

    # The model
    growth = _Section(mean_growth, "trend")
    current_rates = _Section(current, "trend")
    nominal_rates = _Section(nominal, "trend")
    stationary_rates = _Section(stationary)
    catastrophes = _Section(catastrophes)
    model_check = _Section(check_model)
    implausible_growth = _Section(implausible_growth)
    rates_moved = _Section(rates_moved)

    # The target, which belongs to the species
    curve = _Section(extinction_curve, work=_TARGET)
    target = _Section(recovery_target, work=_TARGET)
    mvp_if_any = _Section(mvp_if_any, work=_TARGET)
    main_cause = _Section(main_cause, work=Work(targets=2))
    drivers = _Section(mvp_drivers, work=Work(targets=12))
    by_variability = _Section(mvp_by_variability, work=Work(targets=len(SPREADS)))
    longest_horizon = _Section(longest_horizon)
    size_matters = _Section(size_matters)

    # Today's population
    start = _Section(starting_adults, "today", _TARGET)
    outlook = _Section(outlook, "today", _TODAY)
    room = _Section(room_today, work=_TARGET)
    risk_by_size = _Section(risk_by_size, "trend", Work(projections=2))
    populations = _Section(each_population, "today", _TODAY)
    status = _Section(status_indications, "today", Work(projections=2))
    in_its_habitat = _Section(in_its_habitat, "today", _TODAY)
    by_area = _Section(area_sweep, "today", _SWEEP)
    count_variances = _Section(variances, "trend", _TODAY)
    mean_risks = _Section(mean_risks, "today", MEAN_RISKS)
    uncertainty = _Section(uncertainty, "today", Work(draws="each"))

    # Harm
    elasticities = _Section(elasticities, "trend")
    bearable = _Section(bearable, "today", SEARCH)  # lazy, so each search answers to the budget again
    project = _Section(project_impact, "today", Work(projections=4, draws="mean"))
    largest_allowable = _Section(largest_allowable, "today", SEARCH)
    decline_by_harm = _Section(decline_by_harm, "today", _SWEEP)
    harm_and_abundance = _Section(harm_and_abundance, work=Work(targets=4))
    harm_budget = _Section(harm_budget, "trend")
    standing_take = _Section(standing_take, "today", _TARGET)
    size_limits = _Section(size_limits, "trend")
    slowed_growth = _Section(slowed_growth, "trend")
    habitat_loss = _Section(habitat_loss, "trend", _TARGET)

    # Recovery
    threats_lifted = _Section(threats_lifted, "today", _TODAY)
    effort = _Section(recovery_effort, "today", _SWEEP)
    delay_by_harm = _Section(delay_by_harm, "today", _SWEEP)
    logistic = _Section(logistic_recovery, "today", _TARGET)

    def begin(self) -> None:
        """Have the dashboard's workers begin on the headline runs."""
        budget.check(_TODAY.seconds(self.inputs))
        begin_outlook(self.inputs)

    def basis(self, section: str) -> Basis:
        """Whether a section rests on a size or trend that nobody gave, and so is only a what-if."""
        inputs = self.inputs
        is_assumed = {"": False, "trend": inputs.is_growth_assumed, "today": inputs.is_what_if}
        return "assumed" if is_assumed[vars(Assessment)[section].rests_on] else "given"

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        return assumptions(self.scenario)

    @cached_property
    def unused(self) -> dict[str, str]:
        """Setting → why it changes no result."""
        return unused(self.scenario)

    @cached_property
    def overridden(self) -> dict[str, str]:
        """Those of them that somebody gave."""
        return overridden(self.scenario)

    @property
    def trend(self) -> float:
        """λ with any changes to the rates. Of several populations, the weakest's."""
        return self.nominal_rates.growth

    @property
    def long_run_growth(self) -> float:
        return long_run_growth(self.current_rates, self.inputs.seed)

    @property
    def options(self) -> tuple[Option, ...]:
        """No further action, then each option."""
        return Work(projections=1 + len(self.inputs.strategies)).result(_options, self.inputs, self.scenario)

    @property
    def importance(self) -> tuple[Importance, ...]:
        """What to measure: the ranges given, ranked along with what was assumed."""
        try:
            return assess(with_assumptions_ranged(self.scenario)).uncertainty.importance
        except InputError:  # the wider ranges reach too many impossible populations
            return self.uncertainty.importance

    def allowable_harm(self, rates: Sequence[str] | None = None) -> list[AllowableHarm]:
        """The cut in each rate or group that would use up all of its growth. By default, in every group."""
        return allowable_harm(self.inputs, rates)

    def harm_together(self, rates: Sequence[str]) -> AllowableHarm:
        return assess_harm(self.elasticities.cycle, self.elasticities.of(*rates))

    def allowable_kill(self, animals: str, before_spawning: bool) -> AllowableHarm:
        return allowable_kill(self.inputs, animals, before_spawning)

    def habitat_need(self, adults: float | None = None, rule: AreaRule | None = None) -> HabitatNeed:
        return _TARGET.result(habitat_need, self.inputs, adults, rule)

    def headcount(self, adults: float) -> Headcount:
        return headcount(self.inputs, adults)

    def stable_from(self, adults: float) -> Outcome:
        """What becomes of the population that defines the MVP, from this many adults."""
        return _TARGET.result(risk_over_time, self.inputs, adults)

    def targets(
        self, thresholds: Sequence[float], catastrophes: Sequence[float], horizons: Sequence[int]
    ) -> list[Target]:
        work = Work(targets=len(catastrophes) * sum(horizons) / self.inputs.risk.years)
        return list(work.result(target_table, self.inputs, *map(tuple, (thresholds, catastrophes, horizons))))

    def status_window(self, years: int, generations: int) -> int:
        return status_window(self.inputs, years, generations)

    # The same species, asked another question
    def _with(self, inputs: Inputs) -> Self:
        return replace(self, inputs=inputs)

    @property
    def each_answer(self) -> tuple[Self, ...]:
        return tuple(map(self._with, each_answer(self.inputs)))

    @property
    def at_the_other_timing(self) -> Self | None:
        other = at_the_other_timing(self.inputs)
        return self._with(other) if other else None

    @property
    def under_the_other_method(self) -> "Assessment":
        """The same scenario by the other method, without a capacity, which would blur the difference."""
        other = self.scenario.with_method("current" if self.inputs.method == "papers" else "papers")
        return assess(other.set("realism.capacity", None).set("risk.fitted_sizes", None))

    def answering(self, rebounds: bool) -> Self:
        return self._with(self.inputs.answering(rebounds))

    def alone(self, place: int) -> Self:
        return self._with(self.inputs.alone(place))

    def on_a_trend(self, trend: float) -> Self:
        return self._with(_TARGET.result(on_a_trend, self.inputs, trend))

    def with_risk(self, **settings: object) -> Self:
        return self._with(self.inputs.with_risk(**settings))

    def summary(self) -> str:
        """The headline figures, a line each."""
        sections: dict[str, tuple[str, Callable[[], str]]] = {
            "Growth rate": ("growth", lambda: f"{self.trend:.3f}"),
            "Adults today": ("start", lambda: f"{self.start:,.0f}"),
            "Extinction risk": ("outlook", self._risks),
            "Recovery target": ("target", self._target),
            "Habitat needed": ("target", lambda: f"{self.habitat_need().mapv_ha:,.3g} ha"),
            "Median year of recovery": ("outlook", self._recovery),
            "Can bear": ("bearable", lambda: f"{self.bearable.yearly_share:.3%} a year"),
        }
        lines = [f"Assessment of {self.scenario.name} ({self.inputs.method} method)"]
        for label, (section, figure) in sections.items():
            try:
                text = figure() + (" (what-if)" if self.basis(section) == "assumed" else "")
            except InputError as reason:
                text = str(reason)
            lines.append(f"  {label + ':':25}{text}")
        return "\n".join(lines)

    def _target(self) -> str:
        adults = required_target(self.inputs)
        advised = self.curve.rounded_mvp if self.inputs.target_from == "simulated" else None
        return f"{adults:,.0f} adults" + (f" (advised as {advised:,.0f})" if advised else "")

    def _recovery(self) -> str:
        outcome = self.outlook.outcome
        if outcome.median_year is None:
            return "past the horizon"
        return f"{outcome.median_year}" + (", but it doesn't stay" if outcome.only_touches else "")

    def _risks(self) -> str:
        if other := self.outlook.if_it_rebounds:
            return f"{self.outlook.extinction_risk:.1%}, or {other.extinction_risk:.1%} if it rebounds"
        return f"{self.outlook.extinction_risk:.1%}"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        """Notebooks show this. `repr` computes nothing, since debuggers and logs call it."""
        return {"text/plain": self.summary()}

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"<Assessment of {self.scenario.name}>"


def assess(scenario: Scenario) -> Assessment:
    """Every result of a scenario. Nothing is computed until it is asked for.

    Args:
        scenario: The model and its settings.

    Example:
        >>> assessment = assess(load_case("black-redhorse").set("recovery.start", 900))
        >>> round(assessment.outlook.start), assessment.basis("outlook")
        (900, 'assumed')
    """
    return Assessment(scenario, resolve(scenario))


def seconds_for_all(assessment: Assessment, brief: bool) -> float:
    """The likely time of what is left of a report's results. Unless brief, it has the sweeps as well."""
    inputs, sections = assessment.inputs, vars(Assessment)
    names = ["outlook", "drivers"]
    names += [] if brief else ["by_variability", "by_area", "decline_by_harm", "effort", "delay_by_harm"]
    names += ["project", "largest_allowable"] if inputs.harm.project.amount else []
    wanted = {(sections[name], inputs) for name in names}
    if inputs.ranges:
        wanted.add((sections["uncertainty"], inputs))
        with suppress(InputError):
            wanted.add((sections["uncertainty"], resolve(with_assumptions_ranged(assessment.scenario))))
    left = (section.work.seconds_left(section.analysis, own) for section, own in wanted)
    return math.fsum(left) + seconds_to_bear(inputs)
