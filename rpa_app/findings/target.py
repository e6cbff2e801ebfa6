"""How many adults are enough."""

import math
from collections.abc import Iterator
from contextlib import suppress

from rpa_app.findings import risk
from rpa_app.findings.blocks import Block, Cell, Table, Text, finding, findings, lead, note, warnings
from rpa_app.findings.formats import (
    adults_cell,
    adults_text,
    chance,
    count,
    exact,
    figures,
    percent,
    years_text,
)
from rpa_app.findings.phrases import (
    conditions,
    has_catastrophes,
    is_target_simulated,
    shown_target,
    target_population,
    target_text,
    trend_text,
)
from rpa_app.findings.risk import equation, interval_text
from rpa_core.assessment import LARGE, STEADY, Assessment, ExtinctionCurve, assess, rounded_up
from rpa_core.inputs.allometry import allometric_mvp, knows_max_growth
from rpa_core.inputs.definitions import Inputs
from rpa_core.scenario.growth_settings import CALIBRATIONS
from rpa_core.support.errors import NotAvailable
from rpa_core.support.limits import MAX_ANIMALS
from rpa_core.support.messages import joined, listed, say


def _risk_at(assessment: Assessment, mvp: float) -> str:
    curve, accepted = assessment.curve, assessment.inputs.risk.accepted
    return percent(accepted) if accepted else chance(curve.probability(mvp), curve.runs)


def headline(assessment: Assessment) -> str:
    """The one target, and where it comes from."""
    inputs = assessment.inputs
    if inputs.target_from == "stated":
        return say(
            "The recovery target, {target}, was chosen and not computed.", target=target_text(assessment)
        )
    if inputs.target_from == "allometric":
        return say(
            "The recovery target is {target}: the minimum viable population of vertebrates that can grow as "
            "fast as this one (Reed et al. 2003).",
            target=target_text(assessment),
        )
    mvp = assessment.curve.rounded_mvp
    if mvp is None:
        return assessment.curve.warnings[0]
    blanks = {
        "target": target_text(assessment),
        "risk": _risk_at(assessment, mvp),
        "conditions": conditions(assessment),
    }
    if inputs.target_populations > 1:
        return say(
            "The recovery target is {target}. Shared equally, and {struck}, they then have a risk of {risk} "
            "of every population {conditions}.",
            struck=_how_struck(assessment),
            **blanks,
        )
    return say(
        "The recovery target is {target}: {population} then has a risk of {risk} of {conditions}.",
        population=target_population(assessment),
        **blanks,
    )


def _how_struck(assessment: Assessment) -> str:
    if assessment.inputs.risk.struck == "together":
        return say("with each stable and all struck together")
    return say("with each stable and struck separately")


def why_it_differs(assessment: Assessment) -> str:
    """Why a stable population at the target may not have the target's risk."""
    inputs = assessment.inputs
    if not is_target_simulated(assessment) or assessment.target is None:
        return ""
    if inputs.density.in_target:
        return say("One that doesn't rebound needs more.") if not inputs.density.answers[0] else ""
    if True in inputs.density.answers:
        return say("As in the papers, that supposes no rebound, so one that rebounds needs fewer.")
    if inputs.growth.observed and has_catastrophes(inputs.past_risk):
        return say(
            "That one loses {drag} a year to catastrophes, so it is more at risk than one whose counts hold "
            "steady in spite of them.",
            drag=percent(1 - 1 / assessment.catastrophes.growth_between(1)),
        )
    return ""


def is_huge(assessment: Assessment) -> bool:
    return is_target_simulated(assessment) and (assessment.mvp_if_any or 0) >= LARGE


def _cause(assessment: Assessment) -> str:
    every = years_text(round(1 / max(assessment.catastrophes.yearly_chance, 1e-9)))
    by_catastrophes = (
        say(
            "catastrophes strike every {years} on average, and the population rebounds too slowly between "
            "them. Check the generation time and the catastrophe chance",
            years=every,
        )
        if assessment.inputs.density.in_target
        else say(
            "catastrophes strike every {years} on average, and in the papers' method the population never "
            "rebounds from them. Check the generation time and the catastrophe chance",
            years=every,
        )
    )
    return {
        "catastrophes": by_catastrophes,
        "variation": say(
            "its rates vary so much from year to year. Check that their SDs are real yearly variation, and "
            "not uncertainty"
        ),
        "decline": say(
            "its rates are taken as they are, and they decline. Calibrate them to a stable population"
        ),
        "threshold": say("the extinction threshold is so high. Check it"),
    }[assessment.main_cause]


def _what_limits_the_rebound(inputs: Inputs) -> str:
    density = inputs.density
    if not density.in_target or density.max_growth is None:
        return ""
    source = {
        "stated": say("as given"),
        "weight": say("estimated from a weight of {weight} g", weight=exact(inputs.species.weight_g or 0)),
        "generation": say("estimated from the generation time"),
    }[density.max_growth_from]
    return say(
        "The rebound is limited by the maximum growth rate, λmax = {rate} ({source}), so check that too.",
        rate=figures(density.max_growth),
        source=source,
    )


def why_so_large(assessment: Assessment) -> str:
    """For a simulated MVP of many millions: its cause, and what to try."""
    if not is_huge(assessment):
        return ""
    sentences = [
        say(
            "The target is as large as {target} because {cause}.",
            target=target_text(assessment),
            cause=_cause(assessment),
        ),
        _what_limits_the_rebound(assessment.inputs),
    ]
    if assessment.inputs.method == "papers" and (mvp := assessment.under_the_other_method.mvp_if_any):
        sentences.append(
            say(
                "Current DFO practice lets a thinned population rebound, and gives {adults}.",
                adults=count(mvp),
            )
            if assessment.under_the_other_method.inputs.density.in_target
            else by_the_other_method(assessment)
        )
    return joined(sentences)


def cautions(assessment: Assessment) -> list[Text]:
    if not is_target_simulated(assessment) or assessment.curve.mvp is None:  # the headline then says why
        return []
    return [*warnings(assessment.curve.warnings), *warnings([why_so_large(assessment)], are_grave=True)]


def _differences(own: Inputs, other: Inputs) -> Iterator[str]:
    """How the other method's target differs here. A setting that was chosen is the same in both."""
    if own.density.in_target != other.density.in_target:
        yield (
            say("a thinned population rebounds")
            if other.density.in_target
            else say("a thinned population never rebounds")
        )
    ours, theirs = own.risk, other.risk
    if has_catastrophes(ours) and has_catastrophes(theirs):
        # A drawn severity is at least its `die_off`.
        here, there = ((side.die_off, side.drawn_die_off) for side in (ours, theirs))
        if here != there:
            yield say("catastrophes are harsher") if there > here else say("catastrophes are milder")
        if ours.catastrophe != theirs.catastrophe:
            yield say(
                "the chance of a catastrophe is {chance} per generation", chance=percent(theirs.catastrophe)
            )
    if theirs.accepted and theirs.accepted != ours.accepted:
        yield say("the risk accepted is {risk}", risk=percent(theirs.accepted))


def by_the_other_method(assessment: Assessment) -> str:
    inputs, other = assessment.inputs, assessment.under_the_other_method
    mvp = other.mvp_if_any
    gives = say("an MVP of {adults}", adults=adults_text(mvp)) if mvp else say("no MVP")
    if inputs.method == "current":
        sentences = [say("The method of the 2007–2014 papers gives {mvp}.", mvp=gives)]
    else:
        sentences = [say("Current DFO practice gives {mvp}.", mvp=gives)]
    if differences := listed(_differences(inputs, other.inputs)):
        sentences.append(say("In that method, {differences}.", differences=differences))
    if inputs.method == "papers" and inputs.density.in_target:
        sentences.insert(0, say("Here a thinned population rebounds, which it never does in the papers."))
    return joined(sentences)


def told(assessment: Assessment) -> Iterator[Text]:
    yield lead(headline(assessment))
    yield from findings(why_it_differs(assessment))


def how_firm(assessment: Assessment) -> Iterator[Text]:
    """The conventions move a target far more than the simulation's error does, or most ranges."""
    if not is_target_simulated(assessment) or assessment.target is None:
        return
    sizes = [
        assessment.target,
        *(mvp or math.inf for driver in assessment.drivers for _, mvp in driver.alternatives),
    ]
    if math.isinf(max(sizes)):
        yield finding(
            say(
                "It rests on conventions, such as the chance of a catastrophe: under others, no size is "
                "enough."
            )
        )
        return
    yield finding(
        say(
            "It rests on conventions: other usual values, such as for catastrophes or the threshold, move "
            "it from {low} to {high}.",
            low=count(min(sizes)),
            high=count(max(sizes)),
        )
    )


def summary(assessment: Assessment, baseline: Assessment | None = None) -> list[Block]:
    curve, blocks = assessment.curve, list[Block](told(assessment))
    chart = risk.chart(assessment, baseline)
    if is_target_simulated(assessment):
        blocks += cautions(assessment)
        if not is_huge(assessment) or assessment.inputs.method != "papers":  # or else `why_so_large` names it
            blocks.append(Text(by_the_other_method(assessment)))
    elif curve.mvp and curve.mvp >= LARGE:
        unfit = say(
            "The simulated curve is no guide to a target here, because {cause}.", cause=_cause(assessment)
        )
        return [*blocks, note(unfit), _target_table(assessment), chart]
    else:
        blocks += warnings(curve.warnings)
    if curve.mvp is not None:
        blocks.append(table(assessment))
    return [*blocks, chart, *_fits(assessment, curve), *_hidden_growth(assessment, curve)]


def _columns() -> list[str]:
    return [say("Adults"), say("Adult females"), say("Age 1 and over")]


def _target_table(assessment: Assessment) -> Table:
    adults = shown_target(assessment) or 0
    animals = assessment.headcount(adults)
    row: list[Cell] = [
        say("The target"),
        *map(adults_cell, (adults, animals.females, animals.age_one_and_over)),
    ]
    return Table(say("Recovery target"), [say("Target"), *_columns()], [row])


def table(assessment: Assessment) -> Table:
    def row(
        name: str, adults: float, shown: float, interval: tuple[float, float] | None = None
    ) -> list[Cell]:
        if adults > MAX_ANIMALS:
            return [name, adults_cell(None), "–", "–", "–"]
        animals = assessment.headcount(shown)
        return [
            name,
            adults_cell(adults, rounded=shown),
            adults_cell(animals.females),
            adults_cell(animals.age_one_and_over),
            interval_text(interval),
        ]

    def for_risk(level: float) -> str:
        return say("For a risk of {risk}", risk=percent(level))

    inputs, curve = assessment.inputs, assessment.curve
    accepted, rows = inputs.risk.accepted, []
    if curve.mvp and curve.rounded_mvp:
        name = for_risk(accepted) if accepted else say("Cost-benefit")
        name = say("{name} (the target)", name=name) if is_target_simulated(assessment) else name
        rows.append(row(name, curve.mvp, curve.rounded_mvp, curve.mvp_interval))
    for level in (0.01, 0.05):
        if level != accepted:
            adults = curve.mvp_at(level)
            rows.append(row(for_risk(level), adults, rounded_up(min(adults, MAX_ANIMALS))))
    if knows_max_growth(inputs.species) and inputs.method == "papers":
        adults = allometric_mvp(inputs.species)
        rows.append(row(say("Allometric (Reed et al. 2003)"), adults, adults))
    return Table(
        say("Minimum viable population"), [say("MVP"), *_columns(), say("Simulation error (95%)")], rows
    )


def _fits(assessment: Assessment, curve: ExtinctionCurve) -> Iterator[Text]:
    if fit := curve.power_fit:
        yield note(
            say(
                "Power fit: {equation}, for N from {sizes} adults.",
                equation=equation(fit),
                sizes=interval_text(fit.adults_range),
            )
        )
    if logistic := curve.logistic_fit:
        level = assessment.inputs.risk.accepted or 0.01
        yield note(
            say(
                "Logistic fit: risk = 1 / (1 + exp(−({intercept} − {slope} × log₁₀ N))). It puts a risk of "
                "{risk} at {fitted}, where the runs themselves give {simulated}.",
                intercept=figures(logistic.intercept),
                slope=figures(-logistic.slope),
                risk=percent(level),
                fitted=adults_text(rounded_up(min(logistic.adults_for(level), MAX_ANIMALS))),
                simulated=count(rounded_up(min(curve.adults_for(level), MAX_ANIMALS))),
            )
        )
    elif assessment.inputs.risk.logistic_fit:
        yield Text(
            say("No logistic curve can be fitted, because the risk doesn't fall gradually."), "warning"
        )


def _hidden_growth(assessment: Assessment, curve: ExtinctionCurve) -> Iterator[Text]:
    if abs(curve.long_run_growth - 1) <= STEADY:
        return
    sentences = [
        say(
            'Under the "{calibration}" calibration, the population behind the MVP is really {trend}, '
            "apart from catastrophes.",
            calibration=CALIBRATIONS[assessment.inputs.calibration],
            trend=trend_text(curve.long_run_growth),
        )
    ]
    with suppress(NotAvailable):
        if strict := assess(assessment.scenario.set("growth.calibration", "long-run")).curve.rounded_mvp:
            sentences.append(
                say("A strictly stationary one would need {adults}.", adults=adults_text(strict))
            )
    yield Text(joined(sentences))
