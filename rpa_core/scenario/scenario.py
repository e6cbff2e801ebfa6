"""The frozen Scenario: every input to an assessment. It is the cache key, the saved file and the link."""

from typing import Any, Self

from pydantic import Field, model_validator

from rpa_core.estimation.life_history import LifeHistory
from rpa_core.model.build import life_cycle
from rpa_core.model.forms import Model
from rpa_core.scenario.changes import Change, Changes, Harm
from rpa_core.scenario.growth import Growth, ParameterSet, Species, Variation
from rpa_core.scenario.habitat import Habitat
from rpa_core.scenario.recovery import Logistic, Recovery
from rpa_core.scenario.risk import Realism, Risk, Simulation
from rpa_core.support.limits import MAX_CLASS_YEARS
from rpa_core.support.settings import Frozen, Name, Prose


class Scenario(Frozen):
    """Every input to an assessment. `set("risk.threshold", 100)` gives a changed copy."""

    name: Name
    label: Prose = ""  # what this variant is called among others
    citation: Prose = ""
    notes: tuple[Prose, ...] = Field((), max_length=50)
    cautions: tuple[Prose, ...] = Field((), max_length=50)  # assumptions to check, shown as warnings
    # The keys of inputs that were guessed or derived, not given or published. `set` takes a key off the list.
    assumed: tuple[Name, ...] = Field((), max_length=50)
    model: Model
    life_history: LifeHistory | None = None  # what the model was built from; a record, not an input
    uncertainty: ParameterSet | None = None  # drawn for stochastic elasticities, in place of yearly variation
    growth: Growth = Growth()
    species: Species = Species()
    changes: Changes = ()  # on top of the baseline
    variation: Variation = Variation()
    risk: Risk = Risk()
    harm: Harm = Harm()
    recovery: Recovery = Recovery()
    logistic: Logistic = Logistic()
    habitat: Habitat = Habitat()
    realism: Realism = Realism()
    simulation: Simulation = Simulation()

    def with_risk(self, **settings: Any) -> Self:
        """A copy with other risk settings, such as `catastrophe=0.1, threshold=50`."""
        return self.replace(risk={**dict(self.risk), **settings})

    def with_change(self, rates: str, by: float, path: str = "changes") -> Self:
        """A copy whose change to one rate or group is `by`, in the list of changes at `path`."""
        kept = [change for change in self.get(path) if change.rates != rates]
        changes = [*kept, Change.checked({"rates": rates, "by": by})] if by else kept
        return self.set(path, tuple(sorted(changes, key=lambda change: change.rates)))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        runs, years, classes = self.simulation.replicates, self.risk.years, len(self.model.classes)
        if runs * years * classes > MAX_CLASS_YEARS:
            raise ValueError(
                f"{runs:,} replicates × {years:,} years × {classes} classes is past the limit of "
                f"{MAX_CLASS_YEARS:,} on their product. Use fewer replicates or years."
            )
        cycle = life_cycle(self.model)
        for second in (self.uncertainty, self.recovery.strategy_rates):
            if second and len(second.model.classes) != classes:
                raise ValueError(
                    f'The parameter set "{second.name}" must have the model\'s {classes} classes.'
                )
        planned = [change for strategy in self.recovery.strategies for change in strategy.changes]
        for change in (*self.changes, *self.variation.changes, *self.harm.budget, *planned):
            cycle.members(change.rates)
        cycle.members(self.variation.swept or "all")
        named = [event.animals for event in (*self.realism.events, self.harm.project) if event.amount]
        named += [name for unit in self.habitat.units for name in unit.classes]
        for name in filter(None, [*named, self.recovery.stocked]):
            cycle.classes_named(name)
        counted = classes - (self.realism.census == "before" and cycle.first_class_is_newborns)
        if len(self.recovery.start_by_class) not in (0, counted):
            raise ValueError(
                f"The start has {len(self.recovery.start_by_class)} counts, but the census has {counted} "
                "classes. Give one number of adults, or a count for each class."
            )
        return self
