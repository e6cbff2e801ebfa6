"""The settings that bear on no result, each with the reason."""

from collections.abc import Iterator

from rpa_core.inputs.allometry import knows_max_growth
from rpa_core.inputs.definitions import Inputs
from rpa_core.inputs.resolve import resolve
from rpa_core.inputs.variation import gets_usual_variation
from rpa_core.scenario.changes import Limits
from rpa_core.scenario.methods import CHOICES
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.caches import results
from rpa_core.support.messages import say

_LISTS = {"counts": say("Counts"), "recovery.start_by_class": say("Start by class")}
_Rule = tuple[str, object, str]  # the settings; whether they are unused; and why


@results
def unused(scenario: Scenario) -> dict[str, str]:
    """Setting → why it changes no result, as a clause."""
    inputs, reasons = resolve(scenario), dict[str, str]()
    for topic in (_growth, _variation, _risk, _goals, _habitat):
        for keys, is_unused, reason in topic(scenario, inputs):
            if is_unused:
                reasons = dict.fromkeys(keys.split(), reason) | reasons  # the first reason stands
    return reasons


def overridden(scenario: Scenario) -> dict[str, str]:
    """The unused settings that somebody gave, each with a sentence to warn of it."""

    def is_given(key: str) -> bool:
        if key == "variation.usual" and scenario.variation.default_cv and _lacks_variation(scenario):
            return scenario.variation.usual  # a default CV turns it off, chosen or not
        if key in CHOICES:
            return key in scenario.chosen
        if key in scenario.assumed:
            return False
        section, _, name = key.rpartition(".")
        owner = scenario.get(section) if section else scenario
        return bool(getattr(owner, name) != type(owner).model_fields[name].default)

    def label(key: str) -> str:
        about = scenario.about(key)
        return about.label if about else _LISTS[key]

    return {
        key: say("“{setting}” is not used, because {reason}.", setting=label(key), reason=reason)
        for key, reason in unused(scenario).items()
        if is_given(key)
    }


def _growth(scenario: Scenario, inputs: Inputs) -> Iterator[_Rule]:
    growth, species, named = scenario.growth, scenario.species, scenario.populations
    yield (
        "growth.rate growth.observed growth.log_se counts",
        named and all(population.trend for population in named),
        say("each population has a trend of its own"),
    )
    yield (
        "growth.rate growth.observed growth.log_se counts",
        growth.calibration == "none",
        say("the rates are taken as they are, without calibration"),
    )
    yield "growth.observed growth.log_se", growth.rate is None, say("no growth rate is given")
    yield (
        "counts",
        not any(population.growth.counts == scenario.counts for population in inputs.populations),
        say("another growth rate has taken the place of their trend"),
    )
    yield (
        "growth.calibration",
        inputs.density.in_target and growth.calibration != "none" and (growth.observed or not growth.rate),
        say("the target allows for a rebound, and no growth rate between catastrophes is given"),
    )
    yield "recovery.start recovery.start_by_class", named, say("the populations' own adults are added up")
    yield "species.weight_g species.weight_equation", species.max_growth, say("λmax is given")
    yield "species.weight_equation", species.weight_g is None, say("no weight is given")
    yield (
        "species.status species.decline_window",
        not knows_max_growth(species),
        say("neither λmax nor a weight is given"),
    )
    yield "realism.census", not inputs.cycle.can_recount, say("this model keeps the census that it came with")


def _lacks_variation(scenario: Scenario) -> bool:
    return bool(gets_usual_variation(scenario.cycle, scenario.variation.replace(default_cv=0, usual=True)))


def _variation(scenario: Scenario, inputs: Inputs) -> Iterator[_Rule]:
    variation, given, cycle = scenario.variation, scenario.cycle, inputs.cycle
    yield (
        "variation.default_cv variation.mortality_cv variation.first_year_mortality_cv variation.correlation "
        "variation.first_year_shared",
        given.terms.yearly is not None,
        say("a set of matrices has its own variation"),
    )
    yield "variation.usual", not _lacks_variation(scenario), say("survival has a variation of its own")
    yield "variation.usual", variation.default_cv, say("the default CV takes its place")
    yield (
        "variation.default_cv",
        all(rate.cv or rate.folded or rate.kind == "transition" or not rate.mean for rate in given.rates),
        say("every rate has an SD of its own"),
    )
    yield (
        "variation.first_year_mortality_cv",
        not cycle.counts_newborns,
        say("this model has no first-year survival of its own"),
    )
    varying = [index for index in cycle.members("survival") if cycle.rates[index].cv]
    later = [index for index in varying if index not in cycle.first_year]
    yield "variation.correlation", len(later) < 2, say("fewer than two later survival rates vary")
    yield (
        "variation.first_year_shared",
        not later or later == varying,
        say("survival doesn't vary both in the first year and later"),
    )


def _risk(scenario: Scenario, inputs: Inputs) -> Iterator[_Rule]:
    risk = inputs.risk
    yield (
        "risk.die_off risk.drawn_die_off risk.catastrophe_rule risk.past_die_off",
        not risk.catastrophe and not inputs.past_risk.catastrophe,
        say("the chance of a catastrophe is 0"),
    )
    yield "risk.die_off risk.past_die_off", risk.drawn_die_off, say("each catastrophe's severity is drawn")
    yield (
        "risk.drawn_die_off",
        scenario.risk.drawn_die_off and not risk.drawn_die_off,
        say("a severity is given"),
    )
    yield (
        "risk.past_catastrophe risk.past_die_off",
        not inputs.has_observed_trend and True not in inputs.density.answers,
        say("no observed trend is given"),
    )
    yield "risk.subpopulations", scenario.populations, say("the populations are named")
    yield (
        "risk.struck risk.shared_years recovery.goal",
        not inputs.are_several,
        say("there is one population"),
    )


def _goals(scenario: Scenario, inputs: Inputs) -> Iterator[_Rule]:
    yield "recovery.target_from", scenario.recovery.target, say("a target is given")
    yield (
        "recovery.use_strategy_rates",
        scenario.recovery.strategy_rates is None,
        say("there is no second set of matrices"),
    )
    yield (
        "logistic.growth logistic.spawning_interval",
        scenario.logistic.capacity is None,
        say("the logistic model has no capacity"),
    )
    yield (
        "harm.killed",
        inputs.is_what_if and not inputs.events and not inputs.harm.project.amount,
        say("no animals are killed or stocked"),
    )
    yield "harm.limits.lasting", True not in inputs.density.answers, say("the population doesn't rebound")
    has_project = inputs.harm.project.amount
    # Its animals and its interval also shape the chance of decline at every level of harm.
    yield (
        "harm.project.unit harm.project.first_year harm.project.last_year",
        not has_project,
        say("the project has no amount"),
    )
    limits = " ".join(f"harm.limits.{name}" for name in Limits.model_fields)
    yield (
        limits,
        not has_project and inputs.is_reintroduction,
        say("there is no project, and the population is not established yet"),
    )
    yield (
        limits,
        not has_project and inputs.is_what_if,
        say("there is no project, and the adults today and their trend are not both known"),
    )


def _habitat(scenario: Scenario, inputs: Inputs) -> Iterator[_Rule]:
    named, has_lengths = scenario.populations, scenario.model.has_lengths
    is_restored = scenario.habitat.added_ha or any(option.added_ha for option in scenario.recovery.strategies)
    yield "habitat.density", inputs.habitat.water != "observed", say("area is worked out from body length")
    yield "habitat.water", inputs.habitat.water != scenario.habitat.water, say("a density is given")
    yield (
        "habitat.water",
        not has_lengths and inputs.habitat.water != "observed",
        say("the model has no body lengths"),
    )
    yield "habitat.rule", not has_lengths, say("the model has no body lengths")
    yield (
        "habitat.available_ha",
        named and all(population.habitat_ha for population in named),
        say("each population has a habitat of its own"),
    )
    yield (
        "habitat.available_ha",
        not has_lengths and not scenario.habitat.density and not is_restored,
        say("there are no body lengths, and no density, to say how many it holds"),
    )
    yield (
        "habitat.added_ha",
        not has_lengths and not scenario.habitat.density and inputs.density.answers == (False,),
        say("there are no body lengths, and no density, to say how many it holds"),
    )
    yield "habitat.saturation", not scenario.habitat.units, say("no kinds of habitat are listed")
