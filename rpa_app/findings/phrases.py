"""Phrases that several topics share."""

from collections.abc import Sequence

from rpa_app.findings.blocks import Text
from rpa_app.findings.formats import (
    adults_text,
    chance,
    exact,
    figures,
    hectares_text,
    percent,
    signed,
    years_text,
)
from rpa_core.assessment import STEADY, Assessment, Outcome
from rpa_core.model.life_cycle import EVERY_ANIMAL, YOUNG
from rpa_core.scenario.changes import Event
from rpa_core.scenario.methods import METHODS
from rpa_core.scenario.risk_settings import Risk
from rpa_core.support.messages import joined, listed, lower_first, say, say_count, upper_first


def target_digits(assessment: Assessment) -> int:
    """How many figures of the target mean something."""
    return 4 if assessment.inputs.target_from == "stated" else 2


def is_target_simulated(assessment: Assessment) -> bool:
    return assessment.inputs.target_from == "simulated"


def shown_target(assessment: Assessment) -> float | None:
    """The target as it is printed, so that shares of it and its area agree with what people read."""
    target = assessment.target
    if target is None or assessment.inputs.target_from == "stated":
        return target
    return assessment.curve.rounded_mvp if is_target_simulated(assessment) else float(f"{target:.2g}")


def target_text(assessment: Assessment) -> str:
    """Such as "1,600 adults", or "1,600 adults in each"."""
    inputs = assessment.inputs
    adults = adults_text(shown_target(assessment) or 0, 10 if inputs.target_from == "stated" else 2)
    if not inputs.are_several:
        return adults
    return (
        say("{adults} in each population", adults=adults)
        if inputs.goal == "each"
        else say("{adults} in all", adults=adults)
    )


def area_text(assessment: Assessment, hectares: float) -> str:
    """An area that follows from the target, to as many figures."""
    return hectares_text(hectares, min(target_digits(assessment), 3))


def start_text(assessment: Assessment) -> str:
    return adults_text(assessment.start, 2 if assessment.inputs.is_start_assumed else 10)


def threshold_text(assessment: Assessment) -> str:
    return adults_text(assessment.inputs.risk.threshold, 10)


def horizon_text(assessment: Assessment) -> str:
    return years_text(assessment.inputs.risk.years)


def has_catastrophes(risk: Risk) -> bool:
    return bool(risk.catastrophe and (risk.die_off or risk.drawn_die_off))


def catastrophe_text(risk: Risk) -> str:
    if not has_catastrophes(risk):
        return say("no catastrophes")
    severity = say("50% to 100%") if risk.drawn_die_off else percent(risk.die_off)
    return say(
        "a chance of {chance} per generation of a die-off of {severity}",
        chance=percent(risk.catastrophe),
        severity=severity,
    )


def conditions(assessment: Assessment) -> str:
    """The threshold, horizon and catastrophes, without which an MVP means nothing."""
    return say(
        "falling to {threshold} within {horizon}, with {catastrophes}",
        threshold=threshold_text(assessment),
        horizon=horizon_text(assessment),
        catastrophes=catastrophe_text(assessment.inputs.risk),
    )


def target_population(assessment: Assessment) -> str:
    """The population that defines the MVP."""
    if assessment.inputs.density.in_target:
        return say("a stable population that rebounds")
    if assessment.inputs.calibration == "none":
        return say("a population on the rates as they are")
    return say("a population that is stable between catastrophes")


def trend_text(growth: float) -> str:
    if abs(growth - 1) < STEADY:
        return say("holding steady")
    if growth >= 2:
        return say("multiplying {times} times a year", times=figures(growth, 2))
    rate = percent(abs(growth - 1))
    return (
        say("growing {rate} a year", rate=rate) if growth > 1 else say("declining {rate} a year", rate=rate)
    )


def own_trend(assessment: Assessment) -> str:
    """How today's population changes by itself, and what the projections put on top of that."""
    inputs = assessment.inputs
    on_top = {
        say("catastrophes"): has_catastrophes(inputs.risk)
        and not inputs.growth.observed
        and not inputs.trends_differ,
        say("the changes to its rates"): inputs.changes,
        say("stocking"): inputs.stocking and not inputs.is_reintroduction,
        say("removals"): inputs.removals,
        say("the deaths prevented"): inputs.sparing,
    }
    if inputs.grows_to_its_room:
        return say("growing to fill their room")
    trend = (
        say("on their own trends")
        if inputs.trends_differ
        else trend_text(inputs.growth.rate or inputs.cycle.growth)
    )
    added = [name for name, is_there in on_top.items() if is_there]
    return say("{trend}, and {added} on top of that", trend=trend, added=listed(added)) if added else trend


def premise(assessment: Assessment) -> str:
    """The opening of a sentence about today, such as "With 900 adults growing 6% a year"."""
    inputs = assessment.inputs
    if inputs.is_reintroduction and not inputs.stocking:
        return say("With no animals today, and none stocked")
    who = say("the stocked animals") if inputs.is_reintroduction else start_text(assessment)
    if inputs.are_several:
        who = say("{adults} in {number} populations", adults=who, number=len(inputs.populations))
    if inputs.is_what_if:
        return say("As a what-if, with {who} {trend}", who=who, trend=own_trend(assessment))
    return say("With {who} {trend}", who=who, trend=own_trend(assessment))


def growth_premise(assessment: Assessment) -> str:
    """The same, for a sentence that turns on the growth rate alone."""
    inputs, trend = assessment.inputs, trend_text(assessment.trend)
    who = say("the weakest population") if inputs.trends_differ else say("the population")
    if inputs.is_growth_assumed:
        return say("As a what-if, with {who} {trend}", who=who, trend=trend)
    return say("With {who} {trend}", who=who, trend=trend)


def rebound_text(rebounds: bool) -> str:
    return say("with a rebound") if rebounds else say("without a rebound")


def rebound_headings(answers: Sequence[bool], only: str) -> list[str]:
    """A column's heading for each answer, or `only` where there is one."""
    return [upper_first(rebound_text(answer)) for answer in answers] if len(answers) > 1 else [only]


def under_each_answer(texts: Sequence[str]) -> str:
    """The figure without a rebound and the one with it, or just one where they read the same."""
    if len(set(texts)) == 1:
        return texts[0]
    return say(
        "{without} without a rebound, or {with_one} with one",
        without=texts[0],
        with_one=texts[1],
    )


def risk_text(outcomes: Sequence[Outcome]) -> str:
    """The risk of extinction or, for several populations, of missing their goal."""
    return under_each_answer([chance(outcome.risk, outcome.runs) for outcome in outcomes])


def no_rebound_note(assessment: Assessment) -> list[Text]:
    """For a result that is computed without a rebound only, while the rebound is not known."""
    if len(assessment.each_answer) == 1:
        return []
    sentence = say(
        "This supposes that it doesn't rebound when thinned. If it does, say so, and this will follow."
    )
    return [Text(sentence, "note", "growth.rebounds")]


def what_if_warning(assessment: Assessment, size_matters: bool = True) -> list[Text]:
    """What must be given before a result about today can be used as advice."""
    inputs = assessment.inputs
    lacks_start = size_matters and inputs.is_start_assumed
    if lacks_start and inputs.is_trend_assumed:
        sentence = say(
            "This is a what-if. The {adults} and their trend are only a stand-in: give the real ones before "
            "you use it as advice.",
            adults=start_text(assessment),
        )
    elif lacks_start:
        sentence = say(
            "This is a what-if. The {adults} are only a stand-in: give the number today before you use it "
            "as advice.",
            adults=start_text(assessment),
        )
    elif inputs.is_trend_assumed if size_matters else inputs.is_growth_assumed:
        sentence = say(
            "This is a what-if. The growth rate is only a stand-in: give the population's trend before you "
            "use it as advice."
        )
    else:
        return []
    return [Text(sentence, "warning", "recovery.start" if lacks_start else "growth.observed")]


def how_often(every: int) -> str:
    return say("every year") if every == 1 else say("every {years} years", years=every)


def timing_text(event: Event) -> str:
    first, last = event.first_year, event.last_year
    if last == first:
        return say("once, in year {first}", first=first)
    often = how_often(event.every)
    if last:
        return say("{often} from year {first} to year {last}", often=often, first=first, last=last)
    return say("{often} from year {first} on", often=often, first=first)


def amount_text(event: Event, amount: float) -> str:
    return percent(amount, 4) if event.unit == "share" else exact(amount)


def event_text(event: Event) -> str:
    """Such as "40 adults every year from year 1 to year 5"."""
    amount, name = amount_text(event, event.amount), event.animals.lower()
    if event.unit == "animals":
        stages = {
            "adults": adults_text(event.amount, 10),
            "juveniles": say_count("{count} juvenile", "{count} juveniles", event.amount),
            YOUNG.lower(): say_count("{count} young of the year", "{count} young of the year", event.amount),
            EVERY_ANIMAL.lower(): say_count("{count} animal", "{count} animals", event.amount),
        }
    else:
        stages = {
            "adults": say("{amount} of the adults", amount=amount),
            "juveniles": say("{amount} of the juveniles", amount=amount),
            YOUNG.lower(): say("{amount} of the young of the year", amount=amount),
            EVERY_ANIMAL.lower(): say("{amount} of the animals", amount=amount),
        }
    who = stages.get(name) or say("{amount} of the class “{name}”", amount=amount, name=event.animals)
    return say("{who} {when}", who=who, when=timing_text(event))


def action_text(event: Event) -> str:
    """The same, with what is done to them."""
    animals = event_text(event)
    return {
        "stock": say("stock {animals}", animals=animals),
        "remove": say("remove {animals}", animals=animals),
        "spare": say("prevent the deaths of {animals}", animals=animals),
    }[event.action]


def settings_line(assessment: Assessment) -> str:
    """The settings printed under a saved picture, so that it can be read on its own."""
    inputs = assessment.inputs
    changes = listed(
        say(
            "{rates} {change}",
            rates=lower_first(inputs.cycle.label(change.rates)),
            change=signed(percent(change.by)),
        )
        for change in inputs.changes
    )
    rebound = {
        (False,): say("no rebound"),
        (True,): say("a rebound"),
        (False, True): say("rebound not known"),
    }
    return joined(
        [
            say(
                "{premise}; {rebound}.", premise=premise(assessment), rebound=rebound[inputs.density.answers]
            ),
            say("Changes: {changes}.", changes=changes) if changes else "",
            say("Extinction is {conditions}.", conditions=conditions(assessment)),
            say("Method: {method}.", method=METHODS[inputs.method]),
        ]
    )
