"""The frozen Scenario: every input to an assessment. It is the cache key, the saved file and the link."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from rpa_core.build import life_cycle
from rpa_core.life_history import LifeHistory
from rpa_core.limits import MAX_ANIMALS, MAX_CLASS_YEARS, MAX_CLASSES, MAX_RUNS, MAX_YEARS
from rpa_core.models import Census, Model
from rpa_core.settings import Frozen, Name, Prose, setting

Calibration = Literal["annual", "long-run", "mean-matrix", "none"]
AreaRule = Literal["larger-end", "geometric-mean", "start"]
Share = Annotated[float, Field(ge=0, le=1)]


class Change(Frozen):
    """A proportional change to a rate or a group: `by = -0.2` cuts it by 20%."""

    rates: Name
    by: float = setting(..., "Change", "A share of the present value.", low=-1, high=1_000, percent=True)


Changes = Annotated[tuple[Change, ...], Field(max_length=4 * MAX_CLASSES)]


class Strategy(Frozen):
    """A named set of changes, applied after calibration."""

    name: Name
    changes: Changes = ()


class ParameterSet(Frozen):
    """A second set of rates for the same species, which its source uses for one purpose alone.

    It stands as given at the baseline `growth` named here, and follows the baseline from there.
    """

    name: Name
    growth: Annotated[float, Field(ge=0.01, le=100)] | None = None
    # Start from the average of a set's stable distributions, not from that of its mean matrix.
    averaged_start: bool = False
    model: Model


class Growth(Frozen):
    calibration: Calibration = setting(
        "long-run",
        "Calibration",
        "First-year survival is seldom known, so it is solved for a growth rate. This says which meaning "
        "of growth rate is used. The choice can move the MVP several times over.",
        choices={
            "annual": "Annual: geometric mean of each year's λ",
            "long-run": "Long-run: what the projected population realises",
            "mean-matrix": "Mean matrix: its λ",
            "none": "None: the rates as they are",
        },
    )
    rate: float | None = setting(
        None,
        "Baseline growth rate (λ)",
        "How many times larger the population is each year, before your changes and without catastrophes. "
        "1 is stable. It sets allowable harm, recovery and the risk at current rates, but not the MVP.",
        low=0.01,
        high=100,
        slider=(0.8, 2.5, 0.01),
    )
    source: Prose = ""  # where the baseline growth rate comes from


class Species(Frozen):
    max_growth: float | None = setting(
        None,
        "Maximum growth rate (λmax)",
        "Growth at low density. Leave it empty to estimate it from weight at maturity.",
        low=1,
        high=100,
    )
    weight_g: float | None = setting(
        None, "Weight at maturity", "Lighter fish can increase faster.", low=0.01, high=1e9, unit="g"
    )
    weight_equation: Literal["randall-minns", "redside-dace"] = setting(
        "randall-minns",
        "λmax from weight",
        "The Redside Dace paper cites the first equation, but its Table 6 follows the second.",
        choices={"randall-minns": "exp(2.64 × W^−0.35)", "redside-dace": "exp(0.885 × W^−0.26)"},
    )
    status: Literal["threatened", "endangered"] = setting(
        "threatened",
        "Designation",
        "The decline that the designation implies, under COSEWIC's criterion A1.",
        choices={"threatened": "Threatened: a 50% decline", "endangered": "Endangered: a 70% decline"},
    )
    decline_window: Literal["longer", "steeper"] = setting(
        "longer",
        "Decline over 10 years or 3 generations",
        "The 2007 and 2008 papers take the steeper decline; the Black Redhorse update takes the longer time.",
        choices={"longer": "Whichever is longer", "steeper": "Whichever is steeper"},
    )


class Variation(Frozen):
    changes: Changes = ()  # to the SD of rates
    swept: Name | None = None  # the rates whose SD the MVP is drawn against; None: the first group
    default_cv: float = setting(
        0.0,
        "Default CV",
        "Year-to-year variation (SD over mean) for each survival and fecundity that has none of its own.",
        low=0,
        high=2,
        slider=(0, 0.5, 0.01),
    )
    mortality_cv: float | None = setting(
        None,
        "CV of mortality after the first year",
        "States variation on instantaneous mortality, in place of the SD of survival. Mean survival stays.",
        low=0,
        high=1,
    )
    first_year_mortality_cv: float | None = setting(
        None,
        "CV of first-year mortality",
        "The same for the first year, where mortality is high and a small CV goes a long way.",
        low=0,
        high=1,
    )
    correlation: float = setting(
        0.0,
        "Correlation of survival between ages",
        "Good and bad years are shared: ρ between neighbouring classes, ρ² two apart. "
        "The first year stays independent.",
        low=0,
        high=1,
        slider=(0, 1, 0.05),
    )


class Risk(Frozen):
    catastrophe: float = setting(
        0.15,
        "Catastrophe chance per generation",
        "The chance of a sudden die-off in one generation. Vertebrates average 14% (Reed et al. 2003).",
        low=0,
        high=1,
        percent=True,
        slider=(0, 0.5, 0.01),
    )
    die_off: float = setting(
        0.5,
        "Catastrophe severity",
        "The share of every class that a catastrophe kills.",
        low=0,
        high=0.99,
        percent=True,
        slider=(0, 0.95, 0.05),
    )
    drawn_die_off: bool = setting(
        False,
        "Draw each catastrophe's severity",
        "Between 50% and 100%, 67% on average, as fitted to the die-offs of Reed et al. (2003).",
    )
    generation_time: float | None = setting(
        None,
        "Generation time",
        "Turns the chance per generation into a yearly one. Leave it empty to use the model's own.",
        low=0.1,
        high=1_000,
        unit="years",
    )
    threshold: float = setting(
        50.0,
        "Extinction threshold",
        "A population counts as extinct once it has this many adults or fewer, of both sexes.",
        low=0,
        high=1e9,
        unit="adults",
        slider=(2, 200, 1),
    )
    years: int = setting(
        100,
        "Horizon",
        "How far ahead extinction risk and recovery are projected.",
        low=1,
        high=MAX_YEARS,
        unit="years",
        slider=(10, 300, 5),
    )
    accepted: float | None = setting(
        None,
        "Accepted risk",
        "Gives the MVP for this risk of extinction. Leave it empty for the cost-benefit MVP: the size past "
        "which more adults buy less than their average share of safety.",
        low=0.0001,
        high=0.99,
        percent=True,
    )
    floor: float = setting(
        0.001,
        "Lowest risk fitted",
        "The power curve is fitted, and the cost-benefit MVP chosen, between a risk of 10% and this.",
        low=0.0001,
        high=0.05,
        percent=True,
    )
    logistic_fit: bool = setting(
        False, "Fit a logistic curve too", "Extinction on log₁₀ adults, as recent assessments fit it."
    )


class Event(Frozen):
    """Animals added or killed at the start of chosen years, the first of which is year 1."""

    action: Literal["remove", "stock"] = "remove"
    animals: Name = "Adults"  # a class or a life stage
    amount: float = setting(
        0.0, "Amount each time", "Animals of both sexes, or a share of them.", low=0, high=MAX_ANIMALS
    )
    unit: Literal["animals", "share"] = setting(
        "animals",
        "Counted as",
        "A fixed number weighs more as the population shrinks; a share doesn't.",
        choices={"animals": "A number of animals", "share": "A share of the animals"},
    )
    first_year: int = setting(1, "First year", "Year 1 is the coming year.", low=1, high=MAX_YEARS)
    last_year: int | None = setting(
        None,
        "Last year",
        "Leave it empty for no end. For once only, give the first year.",
        low=1,
        high=MAX_YEARS,
    )
    every: int = setting(1, "Every", "1 is every year.", low=1, high=MAX_YEARS, unit="years")

    @model_validator(mode="after")
    def _sensible(self) -> Self:
        if self.unit == "share" and (self.amount > 1 or self.action == "stock"):
            raise ValueError("a share can only be removed, and cannot be over 100%.")
        if self.last_year is not None and self.last_year < self.first_year:
            raise ValueError(f"the last year, {self.last_year}, comes before the first, {self.first_year}.")
        return self

    def happens(self, year: int) -> bool:
        return (
            self.first_year <= year <= (self.last_year or year) and (year - self.first_year) % self.every == 0
        )


class Harm(Frozen):
    budget: Changes = ()  # simultaneous harms, set against the allowance
    project: Event = Event(last_year=5)

    @model_validator(mode="after")
    def _harmful(self) -> Self:
        if self.project.action != "remove":
            raise ValueError("a project removes animals. Put stocking under realism.events.")
        return self


class Recovery(Frozen):
    start: float | None = setting(
        None,
        "Starting adults",
        "Adults of both sexes today. Until you set it, it is 10% of the recovery target, or three times "
        "the extinction threshold if that is more.",
        low=1,
        high=MAX_ANIMALS,
    )
    start_by_class: tuple[Annotated[float, Field(ge=0, le=MAX_ANIMALS)], ...] = Field(
        (), max_length=MAX_CLASSES
    )
    # In place of the usual stand-in for a start, so that it doesn't follow the MVP as assumptions change.
    held_start: Annotated[float, Field(gt=0, le=MAX_ANIMALS)] | None = None
    target: float | None = setting(
        None,
        "Recovery target",
        "Adults of both sexes. Leave it empty to use the MVP.",
        low=1,
        high=MAX_ANIMALS,
        unit="adults",
    )
    target_from: Literal["simulated", "allometric"] = setting(
        "simulated",
        "Which MVP is the target",
        "The allometric MVP needs only λmax, and stands for a 1% risk over 40 generations (Reed et al. "
        "2003).",
        choices={"simulated": "The simulated MVP", "allometric": "The allometric MVP"},
    )
    strategies: tuple[Strategy, ...] = Field((), max_length=12)
    strategy_rates: ParameterSet | None = None
    use_strategy_rates: bool = setting(
        True,
        "Project strategies on the paper's own matrices",
        "Off: strategies are projected on the same life cycle as everything else.",
    )
    within_years: int = setting(
        20, "Recover within", "The deadline that the effort must meet.", low=1, high=MAX_YEARS, unit="years"
    )
    stocked: Name | None = (
        None  # the class that the effort's stocking adds to; None: the first after the newborns
    )

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        names = [strategy.name for strategy in self.strategies]
        if len(set(names)) < len(names):
            raise ValueError("two strategies have the same name. Rename one.")
        if self.start is not None and self.start_by_class:
            raise ValueError("give start or start_by_class, not both.")
        return self


class Logistic(Frozen):
    capacity: float | None = setting(
        None,
        "Carrying capacity (logistic)",
        "The adults that the habitat can hold, in the logistic projection.",
        low=1,
        high=MAX_ANIMALS,
        unit="adults",
    )
    growth: float | None = setting(
        None,
        "Growth rate before recovery (λ₀)",
        "Leave it empty to use the growth rate at current rates.",
        low=0.01,
        high=100,
    )
    spawning_interval: float = setting(
        1.0,
        "Spawning interval",
        "2 halves fecundity, at the low bound of its elasticity.",
        low=1,
        high=20,
        unit="years",
    )


class HabitatUnit(Frozen):
    """A kind of habitat and the classes that use it. Without classes, it is spawning habitat."""

    name: Name
    classes: tuple[Name, ...] = Field((), max_length=MAX_CLASSES)
    area_m2: float = setting(..., "Area", "The supply of this habitat.", low=0.001, high=1e15, unit="m²")
    area_each_m2: Annotated[float, Field(gt=0, le=1e12)] | None = None  # None: from body length
    equivalent: Share | None = None  # a stated habitat-loss equivalent, in place of the one from areas
    equivalent_range: tuple[Share, Share] | None = None


class Habitat(Frozen):
    water: Literal["river", "lake", "observed"] = setting(
        "river",
        "Area per individual from",
        "Body length gives the room that a fish needs (Randall et al. 1995). Or use a density seen in a "
        "healthy population.",
        choices={"river": "Length, in rivers", "lake": "Length, in lakes", "observed": "An observed density"},
    )
    density: float | None = setting(
        None, "Observed density", "In a healthy population.", low=1e-12, high=1e6, unit="adults per m²"
    )
    rule: AreaRule = setting(
        "larger-end",
        "Area rule",
        "Over a year a cohort's fish grow larger but fewer. This says when its need for room is measured.",
        choices={
            "larger-end": "End that needs more room",
            "geometric-mean": "Geometric mean of its ends",
            "start": "The start of the class",
        },
    )
    available_ha: float | None = setting(
        None, "Habitat available", "Suitable habitat for this population.", low=0.0001, high=1e12, unit="ha"
    )
    limit: bool = setting(
        False,
        "Limit all projections at current rates to this habitat",
        "Survival falls in proportion whenever the population needs more room than there is. "
        "The MVP is found without the limit.",
    )
    units: tuple[HabitatUnit, ...] = Field((), max_length=30)
    saturation: float = setting(
        1.0,
        "Saturation",
        "How full the habitat is. It multiplies every habitat-loss equivalent.",
        low=0.01,
        high=1,
        percent=True,
        slider=(0.05, 1, 0.05),
    )


class Realism(Frozen):
    capacity: float | None = setting(
        None,
        "Carrying capacity (K)",
        "Turns on Beverton-Holt density dependence: first-year survival gives λmax when eggs are few, and "
        "falls until adults level off here. The MVP is then a capacity.",
        low=1,
        high=MAX_ANIMALS,
        unit="adults",
    )
    allee: float | None = setting(
        None,
        "Allee effect: half fecundity at",
        "Small populations breed poorly: fecundity is multiplied by N² / (a² + N²).",
        low=0.01,
        high=1e9,
        unit="adults",
    )
    demographic: bool = setting(
        False,
        "Demographic stochasticity",
        "Each female lives, dies and gives birth by chance. It matters in small populations, and is slow.",
    )
    census: Census = setting(
        "after",
        "Census",
        "When the classes are counted. It changes the matrix and the counts by class, but not λ or the "
        "adults.",
        choices={"after": "Just after breeding", "before": "Just before breeding"},
    )
    events: tuple[Event, ...] = Field((), max_length=50)


class Simulation(Frozen):
    replicates: int = setting(
        20_000,
        "Simulated populations",
        "More runs narrow every Monte Carlo interval, and take longer.",
        low=100,
        high=MAX_RUNS,
    )
    seed: int = setting(1, "Random seed", "The same seed gives the same numbers.", low=0, high=2**32 - 1)


class Scenario(Frozen):
    """Every input to an assessment. `set("risk.threshold", 100)` gives a changed copy."""

    name: Name
    label: Prose = ""  # what this variant is called among others
    citation: Prose = ""
    notes: tuple[Prose, ...] = Field((), max_length=50)
    cautions: tuple[Prose, ...] = Field((), max_length=50)  # assumptions to check, shown as warnings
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
