"""The methods section: what was done for this scenario, with its own settings."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

from rpa_app.findings import bearable, project, several, trend
from rpa_app.findings.formats import adults_text, exact, figures, percent
from rpa_app.findings.phrases import catastrophe_text, has_catastrophes, horizon_text, threshold_text
from rpa_app.reports.document import Part, Passage
from rpa_core import __version__
from rpa_core.assessment import Assessment
from rpa_core.inputs.assumptions import adults_in_words
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, numeral, say, say_count

_AREA_RULES = {
    "larger-end": say(
        "Each class is given the room that it needs at the start or the end of the year, whichever is more."
    ),
    "geometric-mean": say(
        "Each class is given the geometric mean of its need at the start and end of the year."
    ),
    "start": say("Each class is given the room that it needs at its starting length."),
}


def _answers(assessment: Assessment) -> list[bool]:
    """Whether it rebounds, in each case that could be modelled."""
    return [case.inputs.density.answers[0] for case in assessment.each_answer]


def _model(assessment: Assessment) -> Iterator[str]:
    inputs = assessment.inputs
    if inputs.method == "current":
        yield say(
            "The assessment follows the method of recent DFO assessments (van der Lee and Koops 2021; "
            "Lamothe et al. 2021)."
        )
    else:
        yield say("The assessment follows the method of DFO's papers of 2007 to 2014 (DFO 2013).")
    yield say_count(
        "A matrix model follows females a year at a time through {count} class, with {adults} counted as "
        "adults.",
        "A matrix model follows females a year at a time through {count} classes, with {adults} counted as "
        "adults.",
        len(inputs.cycle.classes),
        adults=adults_in_words(inputs.cycle),
    )
    yield say("Appendix A gives every input. Numbers of animals are of both sexes.")
    yield say("The generation time is {years} years.", years=figures(inputs.generation_years))
    if trend.has_counts(assessment):
        yield say("Trends are fitted to the counts, allowing for counting error (Humbert et al. 2009).")


def _simulation(assessment: Assessment) -> Iterator[str]:
    inputs = assessment.inputs
    yield say(
        "Each projection has {runs} runs of {years} (rpa {version}, seed {seed}); comparisons that need "
        "many projections use fewer.",
        runs=inputs.runs,
        years=horizon_text(assessment),
        version=__version__,
        seed=numeral(inputs.seed, "d"),
    )
    if inputs.cycle.varies:
        yield say("Vital rates are drawn afresh each year.")
    yield say("The runs have {catastrophes}.", catastrophes=catastrophe_text(inputs.risk))
    if has_catastrophes(inputs.risk) and inputs.risk.catastrophe_rule == "instead":
        yield say("Such a catastrophe (Reed et al. 2003a) takes the place of the year's survival and births.")
    elif has_catastrophes(inputs.risk):
        yield say("Such a catastrophe (Reed et al. 2003a) follows the year's survival and births.")
    if inputs.allee:
        yield say("Fecundity is halved at {adults} (an Allee effect).", adults=adults_text(inputs.allee, 10))
    if inputs.demographic:
        yield say("Each animal lives, dies and breeds by chance.")
    yield say("A run is extinct once it has {threshold} or fewer.", threshold=threshold_text(assessment))
    if inputs.ranges:
        yield say(
            "Uncertain inputs are drawn {draws} times, and each draw is kept for a batch of runs (McGowan "
            "et al. 2011). Only those inputs are ranked for what to measure next.",
            draws=len(assessment.uncertainty.risks),
        )


def _without_a_rebound(assessment: Assessment) -> Iterator[str]:
    inputs, growth = assessment.inputs, assessment.inputs.growth
    yield say("Without a rebound, nothing makes up a loss, and harm or help changes the growth rate.")
    if inputs.trends_differ:
        yield say("First-year survival is solved for each population's trend.")
    elif growth.rate is None:
        yield say("The rates are taken as they are.")
    elif growth.observed:
        yield say(
            "First-year survival is solved for a yearly growth rate (λ) of {rate}, with catastrophes "
            "included; 1 is stable.",
            rate=figures(growth.rate, 4),
        )
    else:
        yield say(
            "First-year survival is solved for a yearly growth rate (λ) of {rate}, before catastrophes; 1 "
            "is stable.",
            rate=figures(growth.rate, 4),
        )
    if inputs.is_growth_assumed:
        yield say("That growth rate is assumed.")
    if assessment.rates_moved:
        yield say("Where first-year survival cannot give a growth rate, another rate is solved for it.")


def _with_a_rebound(assessment: Assessment) -> Iterator[str]:
    inputs = assessment.inputs
    yield say(
        "With a rebound, first-year survival rises when young are few, up to a growth rate (λmax) of "
        "{rate}. That response is solved once, for the unharmed rates, so harm or help changes the level at "
        "which the population settles.",
        rate=figures(inputs.density.max_growth or 1),
    )
    if inputs.answering(True).grows_to_its_room:
        yield say(
            "With no trend to follow, it grows to fill its room; where nothing says how much there "
            "is, that is room for twice the target."
        )
    else:
        yield say(
            "Its capacity starts at today's adults and follows the trend. In a decline, animals are "
            "lost with it."
        )


def _room(assessment: Assessment) -> Iterator[str]:
    inputs, room = assessment.inputs, assessment.room
    if not math.isfinite(room.total):
        return
    adults, answers = adults_text(room.total), _answers(assessment)
    if not room.bounds_projections:
        yield say(
            "There is room for about {adults}, but the habitat doesn't limit the outlook.", adults=adults
        )
        return
    yield say("There is room for about {adults}.", adults=adults)
    if False in answers and inputs.populations[0].room.limit == "survival":
        yield say(
            "Without a rebound, survival falls in proportion whenever the animals need more habitat "
            "than there is."
        )
    elif False in answers:
        yield say("Without a rebound, the room is a ceiling on the adults.")
    if True in answers:
        yield say("With a rebound, the room caps the capacity.")


def _today(assessment: Assessment) -> Iterator[str]:
    inputs, answers = assessment.inputs, _answers(assessment)
    if len(answers) > 1:
        yield say(
            "It is not known whether the population rebounds when thinned, so it is projected both "
            "ways. A verdict or a status needs both to agree, and a result that is given only once is "
            "without a rebound unless it says otherwise."
        )
    elif len(inputs.density.answers) > 1:
        yield say(
            "It is not known whether the population rebounds when thinned, but a rebound cannot be "
            "modelled with these rates."
        )
    elif answers[0]:
        yield say("The population is taken to rebound when thinned.")
    else:
        yield say("The population is taken not to rebound when thinned.")
    if False in answers:
        yield from _without_a_rebound(assessment)
    if True in answers:
        yield from _with_a_rebound(assessment)
    if inputs.past_risk != inputs.risk and inputs.has_observed_trend:
        yield say(
            "The observed trend includes a past with {past}. Growth between catastrophes is set by that, "
            "and only the future has {future}.",
            past=catastrophe_text(inputs.past_risk),
            future=catastrophe_text(inputs.risk),
        )
    elif has_catastrophes(inputs.risk) and inputs.growth.observed:
        yield say("Catastrophes are taken to be as likely and as severe in future as in the past.")
    if inputs.founders:
        allee, by_chance = inputs.founders
        yield say(
            "The reintroduction starts from the stocked animals alone, and is judged once stocking "
            "has ended and they could have matured; stocking that never ends is judged from its tenth "
            "year."
        )
        if by_chance:
            yield say("Each founder and descendant lives, dies and breeds by chance.")
        if allee:
            yield say(
                "Their fecundity is halved at {adults}, as mates are hard to find.",
                adults=adults_text(allee, 10),
            )
    yield from _room(assessment)


def _several(assessment: Assessment) -> Iterator[str]:
    inputs = assessment.inputs
    if not inputs.are_several:
        return
    yield say(
        "Each of the {number} populations is projected with the same life cycle, and is lost for good at "
        "the threshold.",
        number=len(inputs.populations),
    )
    yield several.NO_DISPERSAL
    if inputs.goal == "each":
        yield say(
            "The goal is to keep every one, so the risk is that of losing any, and the target is for each."
        )
    else:
        yield say(
            "The goal is to keep at least one, so the risk is that of losing all, and the target is "
            "for their total."
        )


def _mvp(assessment: Assessment) -> str:
    accepted = assessment.inputs.risk.accepted
    size = (
        say("carrying capacity") if assessment.inputs.density.in_target else say("starting number of adults")
    )
    if accepted:
        return say(
            "The minimum viable population (MVP) is the smallest {size} with a risk of extinction of "
            "{risk}, rounded up.",
            size=size,
            risk=percent(accepted),
        )
    return say(
        "The minimum viable population (MVP) is the {size} past which more adults buy less than their "
        "average share of safety, on a power curve fitted to the risk.",
        size=size,
    )


def _target(assessment: Assessment) -> Iterator[str]:
    inputs, density, species = assessment.inputs, assessment.inputs.density, assessment.inputs.species
    if inputs.target_from == "stated":
        yield say("The target was chosen, not computed.")
    elif inputs.target_from == "allometric":
        yield say("The target comes from the maximum growth rate, by the equation of Reed et al. (2003b).")
    else:
        yield _mvp(assessment)
        if density.in_target:
            yield say(
                "It belongs to the species: a stable population on the unchanged rates, which rebounds at "
                "up to λmax = {rate}.",
                rate=figures(density.max_growth or 1),
            )
        elif inputs.calibration != "none":
            yield say(
                "It is that of a population that is stable between catastrophes, and never makes up their "
                "losses."
            )
    if density.max_growth_from == "weight":
        weight = exact(species.weight_g or 0)
        if species.weight_equation == "redside-dace":
            yield say(
                "The maximum growth rate comes from a weight of {weight} g (Vélez-Espino and Koops 2008).",
                weight=weight,
            )
        else:
            yield say(
                "The maximum growth rate comes from a weight of {weight} g (Randall and Minns 2000).",
                weight=weight,
            )
    elif density.max_growth_from == "generation" and (density.in_target or True in _answers(assessment)):
        yield say("The maximum growth rate comes from the generation time (Niel and Lebreton 2005).")
    if assessment.target:
        yield say(
            "A run has recovered once it reaches the target without first falling to the threshold. "
            "Recovery is told by the median year, when half of the runs have done so, and by its "
            "chance within the horizon."
        )


def _habitat(assessment: Assessment) -> Iterator[str]:
    habitat = assessment.inputs.habitat
    assessment.habitat_need()  # without an area, there is nothing to describe
    yield say(
        "The minimum area for population viability (MAPV) is the room that the target population needs."
    )
    if habitat.water == "observed":
        yield say(
            "It uses an observed density of {density} adults per m².", density=exact(habitat.density or 0)
        )
        return
    if habitat.water == "lake":
        yield say("Room follows from body length, as for fishes in lakes (Randall et al. 1995).")
    else:
        yield say("Room follows from body length, as for fishes in rivers (Randall et al. 1995).")
    yield _AREA_RULES[habitat.rule]


def _harm(assessment: Assessment) -> Iterator[str]:
    inputs = assessment.inputs
    yield say(
        "The cut in survival or fecundity that would use up all of the population's growth leaves "
        "λ at 1. It is the least of four estimates, rounded down (Vélez-Espino and Koops 2007)."
    )
    if True in _answers(assessment):
        yield say(
            "Harm is set against abundance as the adults at capacity with it over those without: the "
            "geometric mean of years 81 to 100, without catastrophes."
        )
    can_bear = bearable.is_known(assessment)
    if not (can_bear or inputs.harm.project.amount):
        return
    yield say("A project's effect comes from paired runs, with it and without it.")
    yield project.rule(inputs.harm.limits)
    if inputs.ranges:
        yield say(
            "Risks there are means over the uncertain inputs, and growth is that of their 20th percentile."
        )
    if can_bear:
        yield say(
            "What the population can bear is the largest harm that passes this rule, each year or once."
        )
    if can_bear and len(_answers(assessment)) > 1:
        yield say("It is the lesser of the figures with a rebound and without one.")


_TOPICS: dict[str, Callable[[Assessment], Iterator[str]]] = {
    say("Model."): _model,
    say("Simulation."): _simulation,
    say("Today's population."): _today,
    say("Several populations."): _several,
    say("Target and recovery."): _target,
    say("Habitat."): _habitat,
    say("Harm."): _harm,
}


def methods(assessment: Assessment) -> list[Part]:
    passages: list[Part] = []
    for topic, describe in _TOPICS.items():
        sentences: list[str] = []
        with suppress(InputError):  # the advice names the cause
            for sentence in describe(assessment):
                sentences.append(sentence)
        if sentences:
            passages.append(Passage(topic, joined(sentences)))
    return passages
