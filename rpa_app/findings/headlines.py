"""The headline figures, how they differ from a baseline, and the warnings that bear on them."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from rpa_app.findings import bearable, habitat, model, outlook, several, target
from rpa_app.findings.blocks import Text
from rpa_app.findings.formats import (
    chance,
    count,
    cut,
    decimals,
    exact,
    hectares_text,
    least_chance,
    percent,
    points,
    rounded_down,
    yearly_change,
    years_text,
)
from rpa_app.findings.phrases import area_text, horizon_text, shown_target, start_text, target_digits
from rpa_core.assessment import Assessment
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.messages import joined, lower_first, say, say_in, upper_first


@dataclass(frozen=True)
class Tile:
    """One figure of one assessment."""

    label: str
    value: float | None
    text: str
    detail: str = ""
    is_what_if: bool = False


@dataclass(frozen=True)
class Figure:
    label: str
    help: str
    read: Callable[[Assessment], Tile]
    difference: Callable[[float], str]
    more_is_better: bool

    def of(self, assessment: Assessment) -> Tile:
        """Its tile, which is a dash where the figure cannot be computed. Its own page says why."""
        try:
            return self.read(assessment)
        except InputError:
            return Tile(self.label, None, "–", say("see its page"))

    def change(self, now: Tile, before: Tile) -> tuple[int, str] | None:
        """Its direction, and its size in words. None where it is too small to show."""
        if now.text == before.text or now.label != before.label:
            return None
        if now.value is None or before.value is None:
            return 0, say("was {earlier}", earlier=lower_first(before.text))
        size = self.difference(abs(now.value - before.value))
        return None if size == self.difference(0) else (1 if now.value > before.value else -1, size)


_GROWTH, _RISK, _RECOVERY = say("Growth rate (λ)"), say("Extinction risk"), say("Median recovery")
_HARM, _TARGET, _AREA = say("Harm it can bear"), say("Recovery target"), say("Habitat needed")


def _growth(assessment: Assessment) -> Tile:
    inputs = assessment.inputs
    if inputs.grows_to_its_room:
        fastest = inputs.density.max_growth or 1
        return Tile(say("Fastest growth (λ)"), fastest, decimals(fastest, 3), say("when few"), True)
    # Changes move the level at which a rebounding population settles, and not its trend.
    growth = (inputs.growth.rate or 1) if inputs.density.answers[0] else assessment.trend
    detail = say("{change} a year", change=yearly_change(growth))
    if inputs.trends_differ:
        detail = say("weakest: {change}", change=yearly_change(growth))
    elif inputs.changes and inputs.density.answers[0]:
        detail = say("before changes")
    elif inputs.changes and len(inputs.density.answers) > 1:
        detail = say("{change} if no rebound", change=yearly_change(growth))
    label = say("Assumed growth (λ)") if inputs.is_growth_assumed else _GROWTH
    return Tile(label, growth, decimals(growth, 3), detail, inputs.is_growth_assumed)


def _short_chance(share: float, runs: int) -> str:
    """A chance, in a tile's width."""
    if share < least_chance(runs):
        return say("< {limit}", limit=percent(least_chance(runs)))
    return say("> {limit}", limit=percent(0.99)) if 0.99 < share < 1 else chance(share, runs)


def _risk(assessment: Assessment) -> Tile:
    inputs, first, other = assessment.inputs, assessment.outlook.outcome, assessment.outlook.if_it_rebounds
    detail = say("in {horizon}", horizon=horizon_text(assessment))
    if other:
        detail = say("{risk} if it rebounds", risk=_short_chance(other.risk, other.runs))
    elif inputs.is_start_assumed:
        detail = say("if {adults}", adults=start_text(assessment))
    label = _RISK
    if inputs.are_several:
        label = say("Risk of losing any") if inputs.goal == "each" else say("Risk of losing all")
    label = say("What-if risk") if inputs.is_what_if else label
    return Tile(label, first.risk, _short_chance(first.risk, first.runs), detail, inputs.is_what_if)


def _recovery(assessment: Assessment) -> Tile:
    outcome, is_what_if = assessment.outlook.outcome, assessment.inputs.is_what_if
    label, year = say("What-if recovery") if is_what_if else _RECOVERY, outcome.median_year
    if outcome.target is None:
        return Tile(label, None, say("Never") if outcome.risk > 0.5 else "–", say("no target"), is_what_if)
    text = say("> {limit}", limit=horizon_text(assessment)) if year is None else years_text(year)
    detail = say(
        "{chance} by year {year}",
        chance=_short_chance(outcome.recovered[-1], outcome.runs),
        year=outcome.years,
    )
    if year == 0:
        text = say("At target")
        still_there = _short_chance(outcome.above_target[-1], outcome.runs)
        detail = say("{chance} in year {year}", chance=still_there, year=outcome.years)
        if outcome.above_target[-1] < 0.5:
            detail = say("but doesn't stay")
    elif assessment.room.short_of_target:
        detail = say("too little habitat")
    elif year and outcome.only_touches:
        detail = say("but doesn't stay")
    return Tile(label, year, text, detail, is_what_if)


def _harm(assessment: Assessment) -> Tile:
    if assessment.inputs.is_reintroduction:
        return Tile(_HARM, None, "–", say("not established yet"))
    if bearable.is_known(assessment):
        share = assessment.bearable.yearly_share
        if not share:
            return Tile(_HARM, 0, say("None"))
        return Tile(
            _HARM, share, percent(share), say("a year: {adults}", adults=bearable.yearly_text(assessment))
        )
    (harm,) = assessment.allowable_harm(["survival"])
    is_assumed, growth = assessment.inputs.is_growth_assumed, yearly_change(assessment.trend)
    detail = say("if {change} a year", change=growth) if is_assumed else say("in all survival")
    value = min(rounded_down(harm.advice), 1)
    return Tile(say("Cut to stop growth"), value, upper_first(cut(harm.advice)), detail, is_assumed)


def _target(assessment: Assessment) -> Tile:
    inputs, adults = assessment.inputs, shown_target(assessment)
    if adults is None:
        return Tile(_TARGET, None, say_in("target", "None"), say("see Extinction risk"))
    details = {
        "stated": say("adults, as you set it"),
        "allometric": say("adults, by allometry"),
        "simulated": say("adults, for {risk} risk", risk=percent(inputs.risk.accepted))
        if inputs.risk.accepted
        else say("adults (the MVP)"),
    }
    detail = details[inputs.target_from]
    if inputs.are_several:
        detail = say("adults in each") if inputs.goal == "each" else say("adults in all")
    return Tile(_TARGET, adults, exact(adults) if inputs.target_from == "stated" else count(adults), detail)


def _area(assessment: Assessment) -> Tile:
    inputs = assessment.inputs
    if not habitat.can_be_measured(assessment):
        return Tile(_AREA, None, "–", say("needs a density"))
    needed = habitat.need(assessment).mapv_ha
    detail = say("for the target") if habitat.counts_the_young(assessment) else say("without the young")
    if inputs.goal == "each":
        detail = say("for each")
    elif inputs.hectares:
        detail = say("{area} available", area=hectares_text(inputs.hectares))
    return Tile(
        _AREA, float(f"{needed:.{min(target_digits(assessment), 3)}g}"), area_text(assessment, needed), detail
    )


HARM = Figure(
    _HARM,
    say(
        "The most added deaths a year, at every age, that would pass as a project. Until the adults and "
        "their trend are known, it is instead the cut in all survival that would use up all growth, which "
        "is not a safe level."
    ),
    _harm,
    points,
    True,
)
FIGURES = (
    Figure(
        _GROWTH,
        say("How many times larger the population is each year, with your changes. 1 is stable."),
        _growth,
        lambda change: decimals(change, 3),
        True,
    ),
    Figure(
        _RISK,
        say(
            "The chance of falling to the threshold within the horizon, from today's adults on their own "
            "trend. While the rebound is not known, the large figures are those without one."
        ),
        _risk,
        points,
        False,
    ),
    Figure(
        _RECOVERY,
        say(
            "The year by which half of the simulated populations have reached the target, and the chance by "
            "the horizon."
        ),
        _recovery,
        years_text,
        False,
    ),
    HARM,
    Figure(
        _TARGET,
        say(
            "The adults, of both sexes, that make the population safe. Unless you set another, it is the "
            "minimum viable population (MVP)."
        ),
        _target,
        lambda change: count(change, 3),
        False,
    ),
    Figure(
        _AREA,
        say("The room that the recovery target needs: the minimum area for population viability (MAPV)."),
        _area,
        lambda change: hectares_text(change, 3),
        False,
    ),
)


def summary(assessment: Assessment) -> tuple[str, str]:
    """This population's outlook; then why its figures differ, and the target. Or why there is none."""
    try:
        first = joined(
            [outlook.headline(assessment), outlook.distance(assessment), outlook.short_of_room(assessment)]
        )
        reasons = outlook.reasons(assessment)
        reasons += [several.the_goal(assessment)] if assessment.inputs.are_several else []
    except NotAvailable as reason:
        first, reasons = reason.message, []
    try:
        aim = [text.text for text in target.told(assessment)]
    except NotAvailable as reason:
        aim = [reason.message]
    return first, joined(sentence for sentence in [*reasons, *aim] if sentence != first)


def cautions(assessment: Assessment) -> list[Text]:
    """Every warning that bears on the headline figures."""
    gathered = model.cautions(assessment)
    for topic in (target.cautions, outlook.cautions):
        with suppress(InputError):
            gathered += topic(assessment)
    return list(dict.fromkeys(gathered))
