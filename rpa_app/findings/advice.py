"""One page of advice for a manager: a recommendation, then each topic's most prominent sentences."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from rpa_app.findings import (
    bearable,
    habitat,
    harm,
    headlines,
    options,
    outlook,
    project,
    recovery,
    several,
    status,
    target,
    uncertainty,
)
from rpa_app.findings.blocks import Text, detail, finding, findings
from rpa_app.findings.formats import percent
from rpa_app.findings.phrases import area_text, target_text
from rpa_core.assessment import STEADY, Assessment
from rpa_core.model.generation_time import generation_time
from rpa_core.support import progress
from rpa_core.support.errors import InputError
from rpa_core.support.messages import listed, say

_MOST_NAMED = 3  # declining populations
_Teller = Callable[[Assessment], Iterable[Text]]


@dataclass(frozen=True)
class Topic:
    heading: str
    sentences: tuple[Text, ...]


def _halt_the_decline(assessment: Assessment) -> str:
    inputs = assessment.inputs
    if inputs.is_reintroduction:
        return ""
    if inputs.changes:
        return say("This advice supposes the changes to survival or fecundity that the appendix lists.")
    trends = {
        population.name: population.growth.rate or inputs.cycle.growth
        for population in inputs.populations
        if population.growth.source != "assumed"
    }
    declining = [name for name, trend in trends.items() if trend < 1 - STEADY]
    if not declining:
        return ""
    if inputs.trends_differ and len(declining) <= _MOST_NAMED:
        return say("Halt the decline in {names}.", names=listed(declining))
    if inputs.ranges and assessment.uncertainty.chance_of_growth > 0.05:
        return say("The population may be declining: halt any decline.")
    return say("Halt the decline.")


def _aim_for_the_target(assessment: Assessment) -> str:
    if assessment.target is None:
        return say("No recovery target can be set from this model.")
    adults = target_text(assessment)
    if target.is_huge(assessment):
        return say(
            "The model gives a target of {target}, which should be checked before it is adopted.",
            target=adults,
        )
    if not habitat.can_be_measured(assessment):
        return say("Aim for at least {target}.", target=adults)
    area = area_text(assessment, habitat.need(assessment).mapv_ha)
    if assessment.inputs.goal == "each":
        return say(
            "Aim for at least {target}, each with at least {area} of suitable habitat.",
            target=adults,
            area=area,
        )
    return say("Aim for at least {target}, in at least {area} of suitable habitat.", target=adults, area=area)


def _more_habitat(assessment: Assessment) -> str:
    is_short = assessment.room.short_of_target and not target.is_huge(assessment)
    return say("That needs more habitat than there is.") if is_short else ""


def _limit_the_harm(assessment: Assessment) -> str:
    if assessment.inputs.is_reintroduction:
        return say("Allow no harm until the population is established.")
    if not bearable.is_known(assessment):
        return say(
            "No level of harm can be advised until the adults and their trend are known, and plausible."
        )
    if share := assessment.bearable.yearly_share:
        if bearable.is_only_negligible(assessment):
            return say(
                "Allow only negligible harm: at most {share} of the animals a year.", share=percent(share)
            )
        return say("Keep added deaths to at most {share} of the animals a year.", share=percent(share))
    return say("Allow no added deaths.")


def _in_short(assessment: Assessment) -> Iterator[Text]:
    for part in (_halt_the_decline, _aim_for_the_target, _more_habitat, _limit_the_harm):
        with suppress(InputError):  # each part's own topic names the cause
            yield from findings(part(assessment))


def _cautions(assessment: Assessment) -> Iterator[Text]:
    cautions = headlines.cautions(assessment)
    yield from cautions
    # A guess at the user's input is listed among the assumptions.
    guesses = {assumption.key for assumption in assessment.assumptions}
    if any(caution.in_advice == "never" and caution.setting not in guesses for caution in cautions):
        yield finding(
            say(
                "Read the cautions on this model, under “Assumptions and cautions”, before relying on these "
                "figures."
            )
        )


def _harm(assessment: Assessment) -> Iterator[Text]:
    if assessment.inputs.is_reintroduction:
        return
    if not bearable.is_known(assessment):
        yield from harm.told(assessment)
        return
    yield from bearable.told(assessment)
    if assessment.trend > 1 + STEADY:
        yield from (detail(sentence.text) for sentence in harm.told(assessment))


def _assumed(assessment: Assessment) -> Iterator[Text]:
    if assessment.assumptions:
        yield finding(
            say(
                "Assumed, not measured: {inputs}.",
                inputs=listed(assumption.subject for assumption in assessment.assumptions),
            )
        )
    if assessment.inputs.are_several:
        yield detail(several.NO_DISPERSAL)
    yield finding(uncertainty.priority(assessment))


_TOPICS: dict[str, tuple[_Teller, ...]] = {
    say("In short."): (_in_short,),
    say("The project."): (project.told,),
    say("Caution."): (_cautions,),
    say("The population today."): (outlook.told, uncertainty.told, several.told, status.told),
    say("Recovery target."): (target.told, target.how_firm),
    say("Habitat."): (habitat.told,),
    say("Allowable harm."): (_harm,),
    say("Time to recover."): (recovery.told,),
    say("Options."): (options.told,),
    say("What was assumed, and what to measure."): (_assumed,),
}


def breeds(assessment: Assessment) -> bool:
    """Whether any animal lives to breed. If none does, there is nothing to project."""
    return generation_time(assessment.inputs.cycle) is not None


def advice(assessment: Assessment) -> list[Topic]:
    """The topics that apply, in the page's order. One that has no answer names the cause."""
    if not breeds(assessment):
        sentence = say(
            "No advice can be given, because no animal in this model lives to breed. A fecundity, or a "
            "survival on the way to adulthood, is missing or is zero."
        )
        return [Topic(next(iter(_TOPICS)), (finding(sentence),))]
    causes: set[str] = set()

    def topic(heading: str) -> Topic:
        sentences: list[Text] = []
        for teller in _TOPICS[heading]:
            try:
                sentences.extend(text for text in teller(assessment) if text.in_advice != "never")
            except InputError as error:
                if error.message not in causes:
                    sentences.append(finding(say("This could not be computed. {cause}", cause=error.message)))
                causes.add(error.message)
        return Topic(heading, tuple(sentences))

    return [
        topic for topic in progress.mapped(list(_TOPICS), topic, say("Writing the advice")) if topic.sentences
    ]
