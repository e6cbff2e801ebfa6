"""The frozen Scenario: every input to an assessment. It is the cache key, the saved file and the link."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from rpa_core.estimation.life_history import LifeHistory
from rpa_core.estimation.plain_facts import Facts, model_from_facts
from rpa_core.estimation.trend import fit_trend
from rpa_core.model.build import life_cycle, with_named_shares
from rpa_core.model.forms import MatrixModel, Model, StageModel
from rpa_core.model.life_cycle import UNCOUNTED, LifeCycle
from rpa_core.scenario.changes import Change, Changes, Harm
from rpa_core.scenario.growth_settings import Growth, ParameterSet, Range, Species, Variation
from rpa_core.scenario.habitat_settings import Habitat
from rpa_core.scenario.kept_reading import Readings
from rpa_core.scenario.methods import CHOICES, METHODS, Method, with_defaults
from rpa_core.scenario.recovery_settings import Counts, Logistic, Population, Recovery
from rpa_core.scenario.risk_settings import Realism, Risk, Simulation
from rpa_core.support.caches import shared
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASS_YEARS, MAX_POPULATIONS
from rpa_core.support.messages import lower_first, numeral, say
from rpa_core.support.settings import Frozen, Name, Prose, setting

_WITHOUT_RANGES = ("simulation.", "model.", "life_history.", "uncertainty.", "harm.")


class Scenario(Frozen):
    """Every input to an assessment. `set("risk.threshold", 100)` gives a changed copy."""

    name: Name
    method: Method = setting(
        "papers",
        say("Method"),
        say(
            "Current practice lets a thinned population rebound, and sets the target at a 1% risk. In "
            "the papers every catastrophe is a permanent loss, which gives short-lived species "
            "targets of many millions."
        ),
        choices=METHODS,
    )
    label: Prose = ""  # what this variant is called among others
    citation: Prose = ""
    notes: tuple[Prose, ...] = Field((), max_length=50)
    cautions: tuple[Prose, ...] = Field((), max_length=50)  # assumptions to check, shown as warnings
    # The keys of inputs that were guessed or derived, not given or published. `set` takes a key off the list.
    assumed: tuple[Name, ...] = Field((), max_length=50)
    chosen: tuple[Name, ...] = ()  # those of `CHOICES` that were set, and so don't follow a default
    model: Annotated[Model, AfterValidator(shared)]
    reading: Readings = Readings()  # how the user's files were read; a record, not an input
    life_history: LifeHistory | None = None  # what the model was built from; a record, not an input
    facts: Facts | None = None  # the same, for a model from plain facts; a range may be given to each
    uncertainty: ParameterSet | None = None  # drawn for stochastic elasticities, in place of yearly variation
    uncertain: tuple[Range, ...] = Field((), max_length=60)
    growth: Growth = Growth()
    counts: Counts = ()
    populations: tuple[Population, ...] = Field((), max_length=MAX_POPULATIONS)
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

    def set(self, path: str, value: Any) -> Self:
        """A validated copy with one dotted setting changed, and no longer assumed or a default."""
        if path == "method":
            return self.with_method(value)
        if path == "growth.rate" and path in self.assumed:
            return self.with_growth(value)
        if path == "growth.rate" and value != self.growth.rate:
            # The source, the standard error and the counts describe the old rate.
            growth = {**dict(self.growth), "rate": value, "source": "", "log_se": None}
            return self.replace(growth=growth, counts=())
        marks = {"chosen": (*self.chosen, path), **self._assuming(path, False)}
        marks.pop(path, None)  # either list may itself be what is set
        return self.checked(self._with(path, value) | marks)

    def with_value(self, name: str, value: float) -> Self:
        """A copy with one figure changed: a numeric setting, a plain fact, or a rate that has a range."""
        if not self.about(name):
            ranges = (given.replace(best=value) if given.name == name else given for given in self.uncertain)
            return self.replace(uncertain=tuple(ranges))
        if name.startswith("facts.") and self.facts:
            facts = self.facts.set(name.removeprefix("facts."), value)
            return self.replace(
                facts=facts, model=self.model.replace(classes=model_from_facts(facts).classes)
            )
        if name == "growth.rate":
            return self.with_growth(value, self.growth.observed)
        if name == "recovery.start":
            return self.replace(
                recovery=self.recovery.replace(start=value, start_by_class=(), held_start=None)
            )
        return self.set(name, value)

    def is_whole_number(self, name: str) -> bool:
        return bool(self.about(name)) and isinstance(self.get(name), int)

    def ranges_except(self, name: str) -> tuple[Range, ...]:
        return tuple(uncertain for uncertain in self.uncertain if uncertain.name != name)

    def with_range(self, name: str, low: float, high: float) -> Self:
        """A copy in which this figure is uncertain.

        Its best value stays if within the range, or else is the middle.
        """
        new = Range.checked({"name": name, "low": low, "high": high})
        ranged = self.replace(uncertain=(*self.ranges_except(name), new))
        if not self.about(name):
            return ranged
        best = new.best_given(None if name in self.assumed else self.get(name))
        best = round(best) if self.is_whole_number(name) else best
        return ranged.with_value(name, best).replace(uncertain=ranged.uncertain)

    def with_counts(self, counts: Iterable[tuple[float, float]]) -> Self:
        """A copy whose trend, and its uncertainty, are fitted to these years and counts."""
        counts = tuple(sorted(counts))
        trend = fit_trend(counts)
        first, last = (numeral(counts[end][0], "g") for end in (0, -1))
        source = say(
            "Fitted to {number} counts from {first} to {last}.", number=len(counts), first=first, last=last
        )
        ranges = self.ranges_except("growth.rate")
        fitted = self.with_growth(trend.growth, observed=True, source=source, log_se=trend.log_growth_se)
        return fitted.replace(counts=counts, uncertain=ranges, reading=self.reading.replace(counts=None))

    def _assuming(self, path: str, is_assumed: bool) -> dict[str, tuple[str, ...]]:
        others = tuple(key for key in self.assumed if key != path)
        return {"assumed": (*others, path) if is_assumed else others}

    def with_method(self, method: Method) -> Self:
        """A copy under another method. Settings that were chosen stay."""
        values = {**dict(self), "method": method}
        for path in {*CHOICES} - {*self.chosen}:
            section, name = path.split(".")
            values[section] = {key: value for key, value in dict(values[section]).items() if key != name}
        return self.checked(values)

    def with_growth(
        self,
        rate: float | None,
        observed: bool = False,
        source: str = "",
        log_se: float | None = None,
        assumed: bool = False,
    ) -> Self:
        """A copy with another baseline growth rate. None leaves the model its own."""
        calibration = self.growth.calibration
        growth = {
            "rate": rate,
            "rebounds": self.growth.rebounds,
            "observed": observed and rate is not None,
            "source": source,
            "log_se": log_se,
            "calibration": "long-run" if calibration == "none" and rate else calibration,
        }
        return self.replace(growth=growth, counts=(), **self._assuming("growth.rate", assumed))

    def with_risk(self, **settings: Any) -> Self:
        """A copy with other risk settings, such as `catastrophe=0.1, threshold=50`."""
        chosen = (*self.chosen, *(f"risk.{name}" for name in settings))
        return self.replace(risk={**dict(self.risk), **settings}, chosen=chosen)

    def with_future(self, name: Literal["catastrophe", "die_off"], value: float) -> Self:
        """A copy with another chance or severity of catastrophe from now on. The past stays as it was."""
        if name == "die_off" and self.risk.drawn_die_off:
            raise InputError(
                say("Severity is drawn at random. Turn that off before giving one."), "risk.drawn_die_off"
            )
        past = self.get(f"risk.past_{name}")
        past = self.get(f"risk.{name}") if past is None else past
        return self.with_risk(**{name: value, f"past_{name}": None if past == value else past})

    def with_change(self, rates: str, by: float, path: str = "changes") -> Self:
        """A copy whose change to one rate or group is `by`, in the list of changes at `path`."""
        kept = [change for change in self.get(path) if change.rates != rates]
        changes = [*kept, Change.checked({"rates": rates, "by": by})] if by else kept
        return self.set(path, tuple(sorted(changes, key=lambda change: change.rates)))

    @property
    def named_rates(self) -> list[str]:
        """Every rate or group that a setting names."""
        planned = [change for strategy in self.recovery.strategies for change in strategy.changes]
        changes = (*self.changes, *self.variation.changes, *self.harm.budget, *planned)
        ranged = [uncertain.name for uncertain in self.uncertain if not self.about(uncertain.name)]
        return [*(change.rates for change in changes), *ranged, self.variation.swept or "all"]

    @property
    def cycle(self) -> LifeCycle:
        """The model's life cycle with its rates as given."""
        if isinstance(self.model, StageModel):
            return life_cycle(with_named_shares(self.model, self.named_rates))
        return life_cycle(self.model)

    @model_validator(mode="before")
    @classmethod
    def _completed(cls, values: Any) -> Any:
        return with_defaults(values) if isinstance(values, dict) else values

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        runs = self.simulation.replicates
        years = self.risk.years
        classes = len(self.model.classes)
        if runs * years * classes > MAX_CLASS_YEARS:
            raise InputError(
                say(
                    "{runs} replicates × {years} years × {classes} classes is past the limit of "
                    "{max_class_years} on their product. Use fewer replicates or years.",
                    runs=numeral(runs, ","),
                    years=numeral(years, ","),
                    classes=classes,
                    max_class_years=numeral(MAX_CLASS_YEARS, ","),
                ),
                "simulation.replicates",
            )
        return self

    @model_validator(mode="after")
    def _fits_the_model(self) -> Self:
        cycle, classes = self.cycle, len(self.model.classes)
        for second in (self.uncertainty, self.recovery.strategy_rates):
            if second and len(second.model.classes) != classes:
                raise ValueError(
                    say(
                        'The parameter set "{name}" must have the model\'s {classes} classes.',
                        name=second.name,
                        classes=classes,
                    )
                )
        for name in self.named_rates:
            cycle.members(name)
        planned = [event for strategy in self.recovery.strategies for event in strategy.events]
        events = [event for event in (*self.realism.events, *planned, self.harm.project) if event.amount]
        counted = [event.animals for event in events if event.unit == "animals"]
        counted += [name for unit in self.habitat.units for name in unit.classes]
        for name in filter(None, [*(event.animals for event in events), *counted, self.recovery.stocked]):
            if cycle.classes_named(name) == [UNCOUNTED] and name in (*counted, self.recovery.stocked):
                raise ValueError(
                    say(
                        "This model is counted before breeding, so it doesn't say how many young of the year "
                        "there are. Only a share of them can be killed or spared."
                    )
                )
        listed = classes - 1 if self.realism.census == "before" and cycle.first_class_is_newborns else classes
        given = len(self.recovery.start_by_class)
        if given not in (0, listed) and not (given == classes and isinstance(self.model, MatrixModel)):
            raise ValueError(
                say(
                    "The start has {given} counts, but the census has {listed} classes. Give one number of "
                    "adults, or a count for each class.",
                    given=given,
                    listed=listed,
                )
            )
        return self

    @model_validator(mode="after")
    def _has_habitat_to_add_to(self) -> Self:
        is_known = self.habitat.available_ha or (
            self.populations and all(population.habitat_ha for population in self.populations)
        )
        if self.habitat.added_ha and not is_known:
            raise InputError(
                say("Restoring habitat needs the habitat that is available today."), "habitat.available_ha"
            )
        return self

    @model_validator(mode="after")
    def _possible_ranges(self) -> Self:
        for uncertain in self.uncertain:
            if about := self.about(uncertain.name):
                low, high, label = about.low, about.high, about.label
            else:
                ranged = [self.cycle.rates[index] for index in self.cycle.members(uncertain.name)]
                if len({rate.kind for rate in ranged}) != 1 or any(rate.folded for rate in ranged):
                    raise InputError(
                        say("{name} has no one value in this model to give a range to.", name=uncertain.name),
                        "uncertain",
                    )
                low = 0
                high = 1 if ranged[0].is_probability else 1e12
                label = self.cycle.label(uncertain.name)
            if uncertain.name.startswith("facts.") and self.facts is None:
                raise InputError(
                    say(
                        "{label} has no value here, since the model is not built from plain facts.",
                        label=label,
                    ),
                    "uncertain",
                )
            if low is None or high is None or uncertain.name.startswith(_WITHOUT_RANGES):
                raise InputError(say("{label} cannot be given a range.", label=label), "uncertain")
            if uncertain.low < low or max(uncertain.high, uncertain.best or 0) > high:
                raise InputError(
                    say(
                        "The range of {label} must lie between {low} and {high}.",
                        label=lower_first(label),
                        low=numeral(low, ",.10g"),
                        high=numeral(high, ",.10g"),
                    ),
                    "uncertain",
                )
        return self

    @model_validator(mode="after")
    def _distinct_names(self) -> Self:
        for what, items in ((say("ranges"), self.uncertain), (say("populations"), self.populations)):
            if len({item.name for item in items}) < len(items):
                raise InputError(say("Two {what} have the same name. Rename or remove one.", what=what))
        return self
