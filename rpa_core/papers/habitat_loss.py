"""Habitat-loss equivalents, their elasticities, and allowable habitat loss (DFO Res. Doc. 2007/051).

Each kind of habitat has an equivalent h, which enters the survival of its classes as s (1 - h). The share of
it that can be lost is (1 - 1/Λ) / |ε(h)|.
"""

from dataclasses import dataclass

import numpy as np

from rpa_core.analyses.elasticity import drawn_elasticities, elasticities, percentiles
from rpa_core.analyses.harm import harm_for
from rpa_core.inputs.definitions import Inputs
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.scenario.habitat_settings import HabitatUnit
from rpa_core.simulation import rates
from rpa_core.simulation.area import area_per_individual
from rpa_core.simulation.draws import HABITAT, generator, sample
from rpa_core.support.arrays import Floats, Integers
from rpa_core.support.caches import results
from rpa_core.support.errors import NotAvailable
from rpa_core.support.messages import say


@dataclass(frozen=True)
class HabitatLoss:
    """Elasticities are negative: losing habitat lowers λ."""

    name: str
    equivalent: float
    elasticity: float  # of the equivalent alone
    # What sets allowable loss. For spawning habitat, the elasticity of fecundity is added.
    effect: float
    mean_effect: float
    effect_bounds: tuple[float, float]  # the weaker, then the stronger
    growth_rate: float

    @property
    def allowable(self) -> tuple[float, float, float]:
        """The share that can be lost: deterministic, stochastic mean, and at the stronger bound."""
        effects = self.effect, self.mean_effect, self.effect_bounds[1]
        deterministic, mean, bound = (harm_for(self.growth_rate, -effect) for effect in effects)
        return deterministic, mean, bound

    def growth_after(self, lost: Floats, effect: float) -> Floats:
        return np.maximum(self.growth_rate * (1 + effect * lost), 0)


def _classes(cycle: LifeCycle, unit: HabitatUnit) -> list[int]:
    return sorted({index for name in unit.classes for index in cycle.classes_named(name)})


def _area_each(inputs: Inputs, unit: HabitatUnit) -> float:
    if unit.area_each_m2:
        return unit.area_each_m2
    if not unit.classes:
        raise NotAvailable(
            say(
                '"{name}" has no classes, so it is spawning habitat and needs an area per spawner.',
                name=unit.name,
            )
        )
    cycle = rates.stationary(inputs)
    classes = _classes(cycle, unit)
    areas = area_per_individual(inputs.model, inputs.habitat, cycle)[classes]
    if not areas.any():
        raise NotAvailable(
            say('"{name}" needs an area per individual, or body lengths to work it out from.', name=unit.name)
        )
    return float(np.average(areas, weights=cycle.by_class(cycle.perron.stable)[classes] + 1e-300))


def equivalents(inputs: Inputs) -> Floats:
    """h = (area / area per individual) over its sum for all kinds of habitat, times saturation."""
    units = inputs.habitat.units
    if len(units) < 2:
        raise NotAvailable(say("This needs the area of at least two kinds of habitat."), "habitat.units")
    room = np.array([unit.area_m2 / _area_each(inputs, unit) for unit in units])
    shares = [
        computed if unit.equivalent is None else unit.equivalent
        for unit, computed in zip(units, room / room.sum(), strict=True)
    ]
    return np.array([share * inputs.habitat.saturation for share in shares])


def _elasticities(
    cycle: LifeCycle, units: tuple[HabitatUnit, ...], h: Floats, values: Floats, year: Integers | None
) -> Floats:
    """ε(h) for each unit (first axis), on the matrices whose survival is s × (1 - h)."""
    touches = np.zeros((len(cycle.rates), len(units)))
    for column, unit in enumerate(units):
        touches[cycle.survival_of(_classes(cycle, unit)) if unit.classes else cycle.first_year, column] = 1
    kept = 1 - touches @ h
    if kept.min() <= 1e-9:
        raise NotAvailable(
            say(
                "The habitat-loss equivalents on one class add up to 1 or more, which would leave no "
                "survivors. Give the habitat of other classes too, or lower the saturation."
            )
        )
    return np.asarray(-h * (touches.T @ (drawn_elasticities(cycle, values * kept, year) / kept)))


@results
def habitat_loss(inputs: Inputs) -> tuple[HabitatLoss, ...]:
    """Each kind of habitat, then those after the first year together, where there are several."""
    h = equivalents(inputs)
    units = inputs.habitat.units
    analysis = elasticities(inputs)
    seed = inputs.seed
    at_means = _elasticities(analysis.cycle, units, h[:, None], analysis.cycle.means[:, None], None)[:, 0]

    draws = sample(analysis.drawn_cycle, seed)
    ranges = [
        np.array(unit.equivalent_range) * inputs.habitat.saturation
        if unit.equivalent_range
        else [share, share]
        for unit, share in zip(units, h, strict=True)
    ]
    low, high = np.sort(ranges).T[:, :, None]
    drawn_h = generator(seed, HABITAT).uniform(low, high, (len(units), draws.rates.shape[1]))
    drawn = _elasticities(analysis.drawn_cycle, units, drawn_h, draws.rates, draws.year)
    bounds, fecundity = percentiles(drawn), analysis.of("fecundity")

    def loss(name: str, members: list[int]) -> HabitatLoss:
        effect = elasticity = float(at_means[members].sum())
        mean_effect = float(drawn[members].sum(axis=0).mean())
        stronger, weaker = bounds[:, members].sum(axis=1).tolist()
        if not units[members[0]].classes:  # losing spawning habitat takes fecundity too
            effect -= fecundity.deterministic
            mean_effect -= fecundity.mean
            weaker -= fecundity.precautionary_bounds[0]
            stronger -= fecundity.precautionary_bounds[1]
        return HabitatLoss(
            name,
            equivalent=float(h[members].sum()),
            elasticity=elasticity,
            effect=effect,
            mean_effect=mean_effect,
            effect_bounds=(weaker, stronger),
            growth_rate=analysis.growth_rate,
        )

    losses = [loss(unit.name, [index]) for index, unit in enumerate(units)]
    first_older = 1 if analysis.cycle.counts_newborns else 0
    older = [
        index
        for index, unit in enumerate(units)
        if min(_classes(analysis.cycle, unit), default=-1) >= first_older
    ]
    return (*losses, loss(say("All after the first year"), older)) if len(older) > 1 else tuple(losses)
