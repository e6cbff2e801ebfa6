"""Extinction risk against population size, and the minimum viable population (MVP).

A run is extinct once its adults are at or under the threshold. The MVP is the size, or under density
dependence the capacity, with the accepted risk; or else the cost-benefit size on the fit risk = a N^-b (DFO
Res. Doc. 2013/013). Of several equal populations, it is the total at which every one is lost.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from rpa_core.analyses.curve_fits import (
    CEILING,
    LogisticFit,
    PowerFit,
    cost_benefit_mvp,
    fit_logistic,
    power_line,
)
from rpa_core.analyses.size_ladder import critical_sizes, independent_risks
from rpa_core.inputs.definitions import Inputs
from rpa_core.scenario.growth_settings import Calibration
from rpa_core.scenario.risk_settings import Risk
from rpa_core.simulation import populations
from rpa_core.simulation.calibration import OTHER_SEEDS, calibration_error, long_run_growth
from rpa_core.simulation.draws import BOOTSTRAP, generator
from rpa_core.simulation.outcome import TIE, Outcome, lowest_log_adults, outcome, wilson_interval
from rpa_core.simulation.populations import size_matters
from rpa_core.simulation.projection import Projection
from rpa_core.simulation.runs import begin, log_adults
from rpa_core.support.arrays import Floats, Result
from rpa_core.support.caches import lasting, results
from rpa_core.support.limits import MAX_ANIMALS
from rpa_core.support.messages import Numeral, numeral, say

_FIT_POINTS = 25
_ENOUGH = 20  # extinct runs behind a risk that is to be trusted
_FEWEST = 5  # and behind one that is fitted at all
_RESAMPLES = 400
_BAD_FIT = 1.5
_LOGISTIC_SIZES = 20
_LOGISTIC_RISKS = 0.2, 0.001  # a fit over higher risks too would miss these, which are the ones that matter


@dataclass(frozen=True, eq=False)
class RiskBySize(Result):
    """Simulated risk at every starting size."""

    critical_sizes: Floats  # for each run, ascending: the most starting adults with which it goes extinct

    @property
    def runs(self) -> int:
        return len(self.critical_sizes)

    def probabilities(self, adults: Floats) -> Floats:
        return (self.runs - np.searchsorted(self.critical_sizes, adults)) / self.runs

    def probability(self, adults: float) -> float:
        """The risk of extinction within the horizon, from this many adults."""
        return float(self.probabilities(np.array(adults)))

    def adults_for(self, risk: float) -> float:
        """The fewest adults whose risk is no more than this. Infinite where no size is enough."""
        allowed = min(int(risk * self.runs + 1e-9), self.runs - 1)
        return float(self.critical_sizes[-1 - allowed] * (1 + TIE))


@dataclass(frozen=True, eq=False)
class ExtinctionCurve(RiskBySize):
    """The risk curve of a population at equilibrium. `mvp` is None where no population is large enough."""

    risk: Risk
    adults: Floats  # sizes that span the curve
    mvp: float | None
    runs_interval: tuple[float, float] | None  # the MVP's 95% interval, from the number of runs alone
    power_fit: PowerFit | None
    logistic_fit: LogisticFit | None
    projections: tuple[Projection, ...]  # with one adult among them
    calibration: Calibration
    warnings: tuple[str, ...]

    @property
    def projection(self) -> Projection:
        return self.projections[0]

    @property
    def is_capacity(self) -> bool:
        """Under density dependence the sizes are carrying capacities."""
        return self.projection.feedbacks.competition > 0

    @property
    def long_run_growth(self) -> float:
        """What the equilibrium population realises, without catastrophes."""
        return 1.0 if self.is_capacity else long_run_growth(self.projection.cycle, self.projection.seed)

    def mvp_at(self, risk: float) -> float:
        """The MVP for another accepted risk."""
        if self.logistic_fit and _is_read_from_fit(self.risk, self.logistic_fit, risk):
            return self.logistic_fit.adults_for(risk)
        return self.adults_for(risk)

    @property
    def rounded_mvp(self) -> float | None:
        """To two figures. Upward where a risk is promised, or rounding down would cross a step in risk."""
        if self.mvp is None:
            return None
        nearest = float(f"{self.mvp:.2g}")
        crosses = self.probability(nearest) > 1.25 * self.probability(self.mvp) + 1 / self.runs
        return rounded_up(self.mvp) if self.risk.accepted or crosses else nearest

    @cached_property
    def mvp_interval(self) -> tuple[float, float] | None:
        """The 95% interval over seeds: the error of runs and calibration, not doubt about inputs."""
        if self.mvp is None or self.runs_interval is None:
            return None
        drift = self._calibration_spread(self.mvp)
        under, over = (math.hypot(math.log(max(end, 1e-9) / self.mvp), drift) for end in self.runs_interval)
        least = min(self.risk.threshold * (1 + TIE), self.mvp)
        return max(self.mvp * math.exp(-under), least), min(self.mvp * math.exp(min(over, 50)), MAX_ANIMALS)

    def _calibration_spread(self, mvp: float) -> float:
        """In ln adults. An error in growth compounds until the year in which the worst runs are lowest."""
        projection = self.projection
        if self.is_capacity or not projection.cycle.varies:  # density dependence doesn't let it compound
            return 0.0
        paths = next(log_adults(projection.times(mvp)))
        worst = np.argsort(paths.min(axis=0))[
            : max(_ENOUGH, round(2 * self.probability(mvp) * paths.shape[1]))
        ]
        years = float(paths[:, worst].argmin(axis=0).mean())
        error = calibration_error(projection.cycle, self.calibration, projection.seed)
        return float(special.stdtrit(OTHER_SEEDS - 1, 0.975)) * error * years

    @property
    def band(self) -> tuple[Floats, Floats]:
        """The 95% interval of the risk at each of `adults`."""
        return wilson_interval(self.probabilities(self.adults), self.runs)


def _is_read_from_fit(risk: Risk, fit: LogisticFit, level: float) -> bool:
    """Only within the sizes that a case names, since the fit says nothing beyond them."""
    return bool(risk.fitted_sizes and risk.fitted_sizes[0] <= fit.adults_for(level) <= risk.fitted_sizes[1])


def rounded_up(adults: float) -> float:
    """To two figures, and to whole animals."""
    unit = 10.0 ** max(math.floor(math.log10(max(adults, 1))) - 1, 0)
    return math.ceil(adults / unit - 1e-9) * unit


def by_size(lowest: Floats, threshold: float) -> RiskBySize:
    """From ln of each run's fewest adults per starting adult. In a linear model, that settles every size."""
    depth = TIE - np.sort(lowest)[::-1].astype(float)
    return RiskBySize(np.where(depth < 600, threshold * np.exp(np.minimum(depth, 600)), np.inf))


def extinction_curve(inputs: Inputs, stored: bool = True) -> ExtinctionCurve:
    """Risk against starting adults at a growth rate of 1, with its fits and the MVP.

    The paths of one point of a sweep need not be `stored`.
    """
    return _curve(_stable(inputs, stored), inputs.risk, size_matters(inputs), inputs.calibration)


def begin_curve(inputs: Inputs) -> None:
    """Have other cores begin on the runs behind it, unless all that it needs of them is kept."""
    if not size_matters(inputs):
        for projection in _stable(inputs):
            if not lasting.holds(lowest_log_adults, projection):
                begin(projection)


def _stable(inputs: Inputs, stored: bool = True) -> tuple[Projection, ...]:
    runs = populations.sweep_runs(inputs) if size_matters(inputs) else inputs.runs
    return tuple(
        replace(projection, stored=stored, runs=runs) for projection in populations.at_equilibrium(inputs)
    )


def risk_over_time(inputs: Inputs, adults: float) -> Outcome:
    """What becomes of the equilibrium population from one starting size."""
    return outcome(
        tuple(projection.times(adults) for projection in _stable(inputs)), inputs.risk.threshold, None
    )


@results
def _curve(
    projections: tuple[Projection, ...], risk: Risk, size_by_size: bool, calibration: Calibration
) -> ExtinctionCurve:
    projection = projections[0]
    if size_by_size and (risk.threshold or projection.feedbacks.demographic):
        sizes = RiskBySize(critical_sizes(projections, risk))
    else:
        lowest = [lowest_log_adults(projection.with_feedbacks(allee=0.0)) for projection in projections]
        sizes = by_size(np.max(lowest, axis=0), risk.threshold)
    warnings: list[str] = []
    fit, resampled = _fit_power(sizes, risk, projection.seed, warnings)
    if risk.accepted:  # the MVP then owes nothing to the power curve
        warnings = []
    logistic = (
        _logistic(projections, sizes, risk, size_by_size) if risk.logistic_fit or risk.fitted_sizes else None
    )
    if risk.accepted and logistic and _is_read_from_fit(risk, logistic, risk.accepted):
        mvp = logistic.adults_for(risk.accepted)
        low, high = logistic.interval_for(risk.accepted)
    elif risk.accepted is None and fit:
        # The fit may stray outside the sizes that it was fitted to, even to under the threshold.
        best = float(cost_benefit_mvp(fit.log_a, fit.b, risk.floor))
        mvp, low, high = np.maximum(
            [best, *np.percentile(resampled, [2.5, 97.5])], fit.adults_range[0]
        ).tolist()
    else:
        accepted = risk.accepted or risk.floor
        least, most = wilson_interval(accepted, sizes.runs)
        mvp, low, high = (sizes.adults_for(float(share)) for share in (accepted, most, least))
        if risk.accepted and accepted * sizes.runs < _ENOUGH:
            warnings.append(_too_few(accepted, sizes.runs))
    has_mvp = 0 < mvp <= MAX_ANIMALS
    if not has_mvp:
        warnings = [_why_no_mvp(projection, sizes, risk)]
    first = max(risk.threshold, 1.0)
    last = min(max(sizes.adults_for(0), mvp * 1.5, first * 10), MAX_ANIMALS * 10)
    return ExtinctionCurve(
        critical_sizes=sizes.critical_sizes,
        risk=risk,
        adults=np.geomspace(first, last, 120),
        mvp=mvp if has_mvp else None,
        runs_interval=(min(low, mvp), min(max(high, mvp), MAX_ANIMALS)) if has_mvp else None,
        power_fit=fit if has_mvp else None,
        logistic_fit=logistic,
        projections=projections,
        calibration=calibration,
        warnings=tuple(warnings),
    )


def _logistic(
    projections: tuple[Projection, ...], sizes: RiskBySize, risk: Risk, size_by_size: bool
) -> LogisticFit | None:
    """Over the sizes that the case names, or else those that matter."""
    first, last = risk.fitted_sizes or map(sizes.adults_for, _LOGISTIC_RISKS)
    if not 0 < first < last <= MAX_ANIMALS:
        return None
    adults = np.geomspace(first, last, _LOGISTIC_SIZES)
    if risk.fitted_sizes and size_by_size:
        return fit_logistic(adults, independent_risks(projections, adults, risk.threshold), sizes.runs)
    # The same runs serve every size, so together they tell no more than one size's worth.
    return fit_logistic(adults, sizes.probabilities(adults), sizes.runs / _LOGISTIC_SIZES)


def _why_no_mvp(projection: Projection, sizes: RiskBySize, risk: Risk) -> str:
    if not sizes.adults_for(risk.accepted or risk.floor):
        return say(
            "There is no MVP: without demographic stochasticity a population never falls to a threshold of 0."
        )
    if not projection.feedbacks.competition and projection.cycle.growth < 0.99:
        return say(
            "There is no MVP: no population is large enough, because its rates decline at λ = {growth} even "
            "without catastrophes. Calibrate them.",
            growth=numeral(projection.cycle.growth, ".3g"),
        )
    if math.isinf(sizes.adults_for(risk.accepted or CEILING)):
        return say(
            "There is no MVP: no population is large enough, because in some years it has no adults at all. "
            "Check which classes count as adults, and any rates of 0."
        )
    return say(
        "There is no MVP: no population is large enough, because catastrophes and bad years take more than "
        "it ever regains. Check the catastrophe chance, the generation time and the variation."
    )


def _too_few(share: float, runs: int) -> str:
    return say(
        "Too few runs went extinct to measure a risk of {risk} well: about {extinct} of {runs} at that size. "
        "Simulate more populations.",
        risk=Numeral(f"{share * 100:.2g}%"),
        extinct=round(share * runs),
        runs=runs,
    )


def _fit_power(
    sizes: RiskBySize, risk: Risk, seed: int, warnings: list[str]
) -> tuple[PowerFit | None, Floats]:
    """The power fit, and the cost-benefit MVP of each bootstrap resample of the runs."""
    runs = sizes.runs
    first = sizes.adults_for(CEILING)
    last = sizes.adults_for(max(risk.floor, _FEWEST / runs))
    if not (first > 0 and first * 1.01 < last < math.inf):
        cause = (
            say("the risk never falls that far")
            if math.isinf(last)
            else say("the risk drops in a single step")
        )
        warnings.append(
            say(
                "No power curve can be fitted between risks of 10% and {floor}, because {cause}. The MVP "
                "shown is the size whose risk is under the lower one.",
                floor=Numeral(f"{risk.floor * 100:.2g}%"),
                cause=cause,
            )
        )
        return None, np.empty(0)
    adults = np.geomspace(first, last / (1 + 1.001 * TIE), _FIT_POINTS)
    risks = sizes.probabilities(adults)
    log_a, b = map(float, power_line(adults, risks))
    if b < 1e-3:
        warnings.append(say("No power curve can be fitted, because the risk falls in a few large steps."))
        return None, np.empty(0)
    misses = np.abs(log_a - b * np.log(adults) - np.log(risks)) - 2 / np.sqrt(risks * runs)
    fit = PowerFit(log_a, b, (first, last), math.exp(max(misses.max(), 0)))
    if fit.worst_ratio > _BAD_FIT:
        warnings.append(
            say(
                "The power curve fits badly: it misses the simulated risk by a factor of {factor} or more. "
                "An MVP for an accepted risk is read from the simulation itself, and is safer to use.",
                factor=numeral(fit.worst_ratio, ".1f"),
            )
        )
    if risk.floor * runs < _ENOUGH:
        warnings.append(_too_few(risk.floor, runs))
    # A run that dies out from one size dies out from every smaller one, so resample the runs between sizes.
    between = -np.diff(risks, prepend=1, append=0)
    counts = generator(seed, BOOTSTRAP).multinomial(runs, between.clip(0), size=_RESAMPLES)
    resampled = np.maximum(runs - counts.cumsum(axis=1)[:, :-1], 0.5) / runs
    log_as, bs = power_line(adults, resampled)
    return fit, cost_benefit_mvp(log_as, np.maximum(bs, 1e-3), risk.floor)
