"""The methods section: what was done for this scenario, with its own settings."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from rpa_app.reports.document import Part, Passage
from rpa_app.results import project, several, trend
from rpa_app.results.advice.goals import can_measure_area
from rpa_app.results.formats import exact, figures, percent, plural
from rpa_app.results.phrases import catastrophe_text, is_target_simulated, shown_target
from rpa_core import __version__
from rpa_core.analyses.assumptions import adults_in_words, rates_moved
from rpa_core.analyses.uncertainty import uncertain_inputs, uncertainty
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.simulation.allometry import knows_max_growth
from rpa_core.simulation.rebound import fastest_growth, rebounds
from rpa_core.support.errors import InputError

_AREA_RULES = {
    "larger-end": "Each class is given the room that it needs at the start or the end of the year, whichever "
    "is more.",
    "geometric-mean": "Each class is given the geometric mean of its need at the start and end of the year.",
    "start": "Each class is given the room that it needs at its starting length.",
}


def _model(scenario: Scenario) -> Iterator[str]:
    cycle = scenario.cycle
    if scenario.method == "current":
        yield (
            "The assessment follows the method of recent DFO assessments (van der Lee and Koops 2021; "
            "Lamothe et al.)."
        )
    else:
        yield "The assessment follows the method of DFO's papers of 2007 to 2014 (DFO 2013)."
    yield (
        f"A matrix model follows females a year at a time through "
        f"{plural(len(cycle.classes), 'class', 'classes')}, with {adults_in_words(cycle)} counted as adults. "
        "Appendix A gives every input. Numbers of animals are of both sexes."
    )
    yield f"The generation time is {figures(rates.generation_years(scenario))} years."
    if trend.has_counts(scenario):
        yield "Trends are fitted to the counts, allowing for counting error (Humbert et al. 2009)."
    if growth := rates.stated_growth(scenario):
        baseline = rates.baseline_growth(scenario)
        catastrophes = "with catastrophes included" if baseline.observed else "before catastrophes"
        kind = "an assumed" if rates.is_growth_assumed(scenario) else "a"
        solved = (
            "First-year survival, or where that cannot do it another rate,"
            if rates_moved(scenario)
            else "First-year survival"
        )
        if not rates.follows_the_weakest(scenario):
            yield (
                f"{solved} is solved for {kind} yearly growth rate (λ) of {figures(growth, 4)}, "
                f"{catastrophes}; 1 is stable."
            )
        else:
            yield f"{solved} is solved for each population's trend, with catastrophes included."


def _simulation(scenario: Scenario) -> Iterator[str]:
    risk, simulation, realism = scenario.risk, scenario.simulation, scenario.realism
    yield (
        f"Each projection has {simulation.replicates:,} runs of {plural(risk.years, 'year')} (rpa "
        f"{__version__}, seed {simulation.seed}); comparisons that need many projections use fewer."
    )
    if rates.as_given(scenario).varies:
        yield "Survival and fecundity are drawn afresh each year."
    yield f"There {'is' if risk.catastrophe else 'are'} {catastrophe_text(scenario)}."
    if risk.catastrophe:
        when = "takes the place of" if risk.catastrophe_rule == "instead" else "follows"
        yield f"Such a catastrophe (Reed et al. 2003a) {when} the year's survival and births."
    if realism.allee:
        yield f"Fecundity is halved at {plural(realism.allee, 'adult')} (an Allee effect)."
    if realism.demographic:
        yield "Each animal lives, dies and breeds by chance."
    yield f"A run is extinct once it has {plural(risk.threshold, 'adult')} or fewer."
    if several.are_several(scenario):
        yield several.NO_DISPERSAL
    if uncertain_inputs(scenario):
        yield (
            f"Uncertain inputs are drawn {len(uncertainty(scenario).risks)} times, and each draw is kept for "
            "a batch of runs (McGowan et al. 2011). Only those inputs are ranked for what to measure next."
        )


def _target(scenario: Scenario) -> Iterator[str]:
    accepted = scenario.risk.accepted
    if scenario.recovery.target is not None:
        yield "The target was chosen, not computed."
    elif not is_target_simulated(scenario):
        yield "The target comes from the maximum growth rate, by the equation of Reed et al. (2003b)."
    else:
        size = "carrying capacity" if rebounds(scenario) else "starting number of adults"
        if accepted:
            yield (
                f"The minimum viable population (MVP) is the smallest {size} with a risk of extinction of "
                f"{percent(accepted)}, rounded up."
            )
        else:
            yield (
                f"The minimum viable population (MVP) is the {size} past which more adults buy less than "
                "their average share of safety, on a power curve fitted to the risk."
            )
    if rebounds(scenario):
        yield (
            "In the population behind the MVP, and once threats are lifted, first-year survival rises when "
            f"young are few, up to a growth rate (λmax) of {figures(fastest_growth(scenario))}."
        )
    species = scenario.species
    if rebounds(scenario) and not knows_max_growth(species):
        yield "That rate comes from the generation time (Niel and Lebreton 2005)."
    elif species.weight_g and species.max_growth is None:
        source = "Vélez-Espino and Koops 2008"
        if species.weight_equation != "redside-dace":
            source = "Randall and Minns 2000"
        yield f"The maximum growth rate comes from a weight of {exact(species.weight_g)} g ({source})."
    if shown_target(scenario):
        yield "Recovery time is the first year by which 95% of runs have survived and reached the target."
        if capacity := populations.capacity(scenario):
            room = "the stated capacity" if scenario.realism.capacity else "what the habitat holds"
            yield f"No projection goes past about {figures(capacity, 2)} adults for long, which is {room}."


def _habitat(scenario: Scenario) -> Iterator[str]:
    habitat = scenario.habitat
    if not can_measure_area(scenario) or shown_target(scenario) is None:
        return
    yield "The minimum area for population viability (MAPV) is the room that the target population needs."
    if habitat.water == "observed":
        yield f"It uses an observed density of {exact(habitat.density or 0)} adults per m²."
    else:
        yield f"Room follows from body length, as for fishes in {habitat.water}s (Randall et al. 1995)."
        yield _AREA_RULES[habitat.rule]


def _harm(scenario: Scenario) -> Iterator[str]:
    yield (
        "Allowable harm is the lasting proportional cut in survival or fecundity that leaves λ at 1: the "
        "least of four estimates, rounded down (Vélez-Espino and Koops 2007)."
    )
    if scenario.harm.project.amount:
        yield project.RULE


_TOPICS: dict[str, Callable[[Scenario], Iterator[str]]] = {
    "Model.": _model,
    "Simulation.": _simulation,
    "Target and recovery.": _target,
    "Habitat.": _habitat,
    "Harm.": _harm,
}


def methods(scenario: Scenario) -> list[Part]:
    passages: list[Part] = []
    for topic, describe in _TOPICS.items():
        sentences: list[str] = []
        with suppress(InputError):  # the advice names the cause
            for sentence in describe(scenario):
                sentences.append(sentence)
        if sentences:
            passages.append(Passage(topic, " ".join(sentences)))
    return passages
