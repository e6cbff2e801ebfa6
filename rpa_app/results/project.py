"""Is this project allowable?"""

import math
from collections.abc import Iterator

from rpa_app.results.blocks import (
    CURRENT,
    MARK,
    Axis,
    Block,
    Cell,
    Chart,
    Guide,
    Series,
    Table,
    Text,
    note,
    nth_style,
    warnings,
)
from rpa_app.results.chart_parts import CHANCE_AXIS_TOP
from rpa_app.results.formats import (
    chance,
    chance_cell,
    count,
    cut,
    decimals,
    exact,
    number,
    percent,
    percent_cell,
    plural,
    signed,
    years_cell,
)
from rpa_app.results.phrases import is_what_if, premise, what_if_warning
from rpa_app.results.recovery import after_extinction, trajectory_frame
from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.harm_budget import WINDOW, share_killed
from rpa_core.analyses.model_check import implausible_growth
from rpa_core.analyses.project import (
    LEVELS,
    decline_by_harm,
    largest_allowable,
    project_impact,
    used_with_budget,
)
from rpa_core.analyses.uncertainty import uncertain_inputs, uncertainty
from rpa_core.analyses.verdict import EVEN_ODDS, Judgement, Peril
from rpa_core.scenario.changes import Event
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.support.messages import listed, lower_first

_DOUBTS = {
    "recovery.start": "the number of adults today",
    "growth.rate": "the population's real trend",
    "harm.killed": "whether the kill comes before or after spawning",
    "harm.budget": "whether the harms in the harm budget go ahead too",
}


def timing(event: Event) -> str:
    if event.last_year == event.first_year:
        return f"once, in year {event.first_year}"
    often = "every year" if event.every == 1 else f"every {event.every} years"
    return f"{often} from year {event.first_year}" + (
        f" to year {event.last_year}" if event.last_year else " on"
    )


RULE = (
    "A project is allowable if, with any removals already in the scenario, its worst ten years take no more "
    "a year than the allowable harm, and its runs show no decline, no fall to the extinction threshold at a "
    "strike, and no more than one point of added risk."
)


def share_text(share: float) -> str:
    """To two decimals, so that it can be told from a limit that it is close to."""
    return percent(share, 4 if share >= 0.1 else 3)


def is_averaged(scenario: Scenario) -> bool:
    """Whether the yearly share is an average over years with and without strikes."""
    return any(
        kill.every > 1 or (kill.last_year or math.inf) - kill.first_year + 1 < WINDOW
        for kill in (scenario.harm.project, *populations.removals(scenario))
    )


def _taken(scenario: Scenario, judged: Judgement) -> str:
    project, struck = scenario.harm.project, scenario.cycle.classes_named
    is_shared = any(
        struck(kill.animals) == struck(project.animals) for kill in populations.removals(scenario)
    )
    who = "with the other removals it takes" if is_shared else "it takes"
    is_later = project.first_year > 1 and not populations.is_reintroduction(scenario)
    them = "today's number" if project.unit == "animals" and is_later else "them"
    average = " on average over ten years" if is_averaged(scenario) else ""
    limit = (
        f"{'against a' if judged.fault in (None, 'too much') else 'within the'} limit of {cut(judged.limit)}"
    )
    if judged.limit > 1:
        limit = "which the population can spare"
    taken = f"{who} {share_text(judged.share)} of {them} a year{average}, {limit}"
    if average and not is_shared:
        each_time = share_text(share_killed(scenario, scenario.harm.project))
        taken = (
            f"it takes {each_time} of {them} at a strike, or {share_text(judged.share)} a year{average}, "
            f"{limit}"
        )
    if len(judged.toll.shares) > 1:
        return f"{taken}, and all the kills use {percent(judged.toll.used)} of the allowance"
    return taken


def _where(peril: Peril) -> str:
    return f" in {peril.name}" if peril.name else ""


def _reason(scenario: Scenario, judged: Judgement) -> str:
    """Why the project passes or fails."""
    before, after = (decimals(growth, 3) for growth in judged.growth)
    taken, year = _taken(scenario, judged), judged.judged_year
    match judged.fault:
        case "not growing" if rates.follows_the_weakest(scenario):
            return "the weakest population is not growing, so it has no harm to spare"
        case "not growing":
            return "the population is not growing, so it has no harm to spare"
        case "too much":
            return taken if is_averaged(scenario) else f"{taken}; λ falls from {before} to {after}"
        case "threshold":
            peril = judged.smallest
            return (
                f"{taken}, but after the strike of year {peril.year} about {count(peril.left)} adults are "
                f"left{_where(peril)}, and the extinction threshold is {exact(scenario.risk.threshold)}"
            )
        case "decline":
            without, fewer = (chance(share, judged.without.projection.runs) for share in judged.decline)
            anyway = f", and {without} even without it" if judged.decline[0] > EVEN_ODDS else ""
            return f"{taken}, but the chance of a decline by year {year} is {fewer}{anyway}"
        case "loss":
            return f"{taken}, but it leaves {percent(judged.lost)} fewer adults in year {year}"
        case "risk":
            peril = judged.most_at_risk
            return (
                f"{taken}, but it adds {decimals(peril.added_risk * 100, 1)} points to the risk of extinction"
                f"{_where(peril)}, and at most 1 is allowed"
            )
    if judged.is_level:
        return f"{taken}, and the population stays near its capacity"
    if is_averaged(scenario):
        return f"{taken}, and the population makes up the loss"
    return f"{taken}, and the population keeps growing at λ = {after}"


def _cautions(scenario: Scenario) -> Iterator[str]:
    judged = project_impact(scenario).gravest
    if implausible := implausible_growth(scenario):
        yield implausible
    if "harm.budget" in project_impact(scenario).turns_on:
        yield (
            "With the harms in the harm budget, the project would bring the total to "
            f"{percent(used_with_budget(scenario, judged))} of the allowance: both cannot be allowed."
        )
    if populations.population_count(scenario) > 1:
        yield (
            "The kill is shared among the populations in proportion to their adults. If it falls on one of "
            "them, assess that one by itself."
        )
    if judged.strikes_unevenly:
        yield (
            f"Year classes are struck unevenly. The ratios with and without the project hold only for year "
            f"{scenario.risk.years}; other years lose far more."
        )


def _when(judged: Judgement) -> str:
    return "before spawning" if judged.before_spawning else "after spawning"


def verdict(scenario: Scenario) -> list[str]:
    """The verdict in a sentence; then, where there is more than one case, a sentence for each."""
    impact = project_impact(scenario)
    gravest, both = impact.gravest, len(impact.judgements) > 1
    if not impact.turns_on and not both:
        return [f"{'Allowable' if impact.allowable else 'Not allowable'}: {_reason(scenario, gravest)}."]
    if not impact.turns_on:
        opening = (
            f"{'Allowable' if impact.allowable else 'Not allowable'}, whether the kill comes before or "
            f"after spawning."
        )
    else:
        opening = f"No verdict yet: it turns on {listed(_DOUBTS[setting] for setting in impact.turns_on)}."
    sentences = [opening]
    for judged in impact.judgements:
        if impact.is_what_if:
            when = f", and the kill came {_when(judged)}" if both else ""
            result = "would pass" if judged.fault is None else "would not be allowable"
            sentences.append(f"{premise(scenario)}{when}, the project {result}: {_reason(scenario, judged)}.")
        else:
            result = "allowable" if judged.fault is None else "not allowable"
            case = f"Killed {_when(judged)}" if both else "By itself, and on the figures given"
            sentences.append(f"{case}, it is {result}: {_reason(scenario, judged)}.")
    if rates.is_growth_assumed(scenario):
        sentences.append("If the population is stable or declining, no project that kills is allowable.")
    return sentences


def chance_within_limit(scenario: Scenario) -> float | None:
    """For an allowable project: the share of the uncertain inputs' draws in which it is, if under 95%."""
    impact = project_impact(scenario)
    if not impact.allowable or not uncertain_inputs(scenario):
        return None
    (best,) = allowable_harm(scenario, ["survival"])
    within = float((uncertainty(scenario).harms > impact.gravest.toll.used * best.advice).mean())
    return within if within < 0.95 else None


def _doubt(scenario: Scenario) -> list[str]:
    within = chance_within_limit(scenario)
    if within is None:
        return []
    return [
        "That is on the best figures. Over the ranges given, it is within the limit in only "
        f"{percent(within)} of cases."
    ]


def amount_text(event: Event, amount: float) -> str:
    return percent(amount, 4) if event.unit == "share" else exact(amount)


def _what_would_pass(scenario: Scenario) -> list[Text]:
    largest = largest_allowable(scenario)
    if largest is None:
        return []
    if not largest:
        return [Text(f"No smaller kill would pass{_at_both_timings(scenario)}.")]
    most = amount_text(scenario.harm.project, largest)
    caveat = ", on the best figures" if uncertain_inputs(scenario) else ""
    return [Text(f"A kill of up to {most} each time would be allowable{_at_both_timings(scenario)}{caveat}.")]


def _at_both_timings(scenario: Scenario) -> str:
    return " at both timings" if project_impact(scenario).turns_on else ""


def in_brief(scenario: Scenario) -> str:
    killing = description(scenario, project_impact(scenario).project)
    return " ".join([f"The project kills {killing}.", verdict(scenario)[0], *_doubt(scenario)])


def description(scenario: Scenario, event: Event) -> str:
    """Such as "40 of the adults every year from year 1 to year 5"."""
    is_stage = event.animals not in scenario.cycle.classes
    who = event.animals.lower().removeprefix("all ") if is_stage else f'class "{event.animals}"'
    return f"{amount_text(event, event.amount)} of the {who} {timing(event)}"


def impact_of(scenario: Scenario) -> list[Block]:
    impact = project_impact(scenario)
    first, *cases = verdict(scenario)
    judged, both = impact.gravest, len(impact.judgements) > 1
    runs = judged.without.projection.runs
    when = f", {_when(judged)}," if both or scenario.harm.killed else ""
    before, after = (chance(arm.extinction_risk, runs) for arm in (judged.without, judged.with_project))
    takes, leaves = ("would take", "would leave") if is_what_if(scenario) else ("takes", "leaves")
    effect = f"{takes} the risk of extinction from {before} to {after}"
    if before == after:
        effect = f"{leaves} the risk of extinction unchanged ({before})"
    counted = "today's animals"
    if populations.is_reintroduction(scenario):
        counted = "the animals at its first strike, once stocking has ended"
    return [
        Text(first, "lead", "harm.killed" if impact.turns_on == ("harm.killed",) else ""),
        *map(Text, [*cases, *_doubt(scenario)]),
        *_what_would_pass(scenario),
        *what_if_warning(scenario),
        *warnings(list(_cautions(scenario))),
        Text(f"{premise(scenario)}, killing {description(scenario, impact.project)}{when} {effect}."),
        _chart(judged, both),
        *(_table(scenario, each, both) for each in impact.judgements),
        note(
            f"{RULE} A fixed number is counted as its share of {counted}. This informs a decision; it "
            "isn't one."
        ),
    ]


def _chart(judged: Judgement, both: bool) -> Chart:
    arms = judged.without, judged.with_project
    years, x, y, guides = trajectory_frame(arms[::-1], until=judged.judged_year)
    series = []
    for arm, name, colour in zip(arms, ("Without the project", "With it"), (MARK, CURRENT), strict=True):
        low, high = arm.percentiles[0], arm.percentiles[-1]
        series += [
            Series(name, years, arm.median, "band", colour, low, high, opacity=0.15, legend=False),
            Series(name, years, arm.median, colour=colour),
        ]
    when = f", with the kill {_when(judged)}" if both else ""
    return Chart(
        "Adults with and without the project",
        f"Medians and 95% of runs, on the same random numbers{when}.{after_extinction(judged.with_project)}",
        x,
        y,
        series,
        guides,
    )


def _table(scenario: Scenario, judged: Judgement, both: bool) -> Table:
    arms = (judged.without, judged.with_project)
    runs = judged.without.projection.runs
    horizon = scenario.risk.years
    delay = "–" if judged.delay is None else plural(judged.delay, "year")
    if judged.delay is None and judged.without.years_to_recovery is not None:
        delay = "past the horizon"
    rows: list[list[Cell]] = [
        [
            f"Extinct, or fewer adults than today, in year {judged.judged_year}",
            *(chance_cell(share, runs) for share in judged.decline),
            _points(judged.decline[1] - judged.decline[0]),
        ],
        [
            f"Extinct within {plural(horizon, 'year')}",
            *(chance_cell(arm.extinction_risk, runs) for arm in arms),
            _points(judged.added_risk),
        ],
        [
            "Recovery, with 95% probability",
            *(years_cell(arm.years_to_recovery, horizon) for arm in arms),
            delay,
        ],
        [f"Adults in year {horizon}, as a ratio", "", "", number(judged.size_ratio)],
        ["Growth rate, as a ratio", "", "", number(judged.growth_ratio, 4)],
    ]
    title = f"Effects of the project, {_when(judged)}" if both else "Effects of the project"
    return Table(title, ["Outcome", "Without", "With", "Effect"], rows)


def _points(difference: float) -> str:
    return f"{signed(decimals(difference * 100, 1))} points"


def decline(scenario: Scenario) -> list[Block]:
    curves = decline_by_harm(scenario)
    names = [f"{timing(event).capitalize()}; judged in year {year}" for event, year, _ in curves]
    who = lower_first(scenario.harm.project.animals)
    rows: list[list[Cell]] = [
        [percent_cell(level), *(percent_cell(round(chances[index], 3)) for _, _, chances in curves)]
        for index, level in enumerate(LEVELS)
    ]
    return [
        Chart(
            "Probability of decline against harm",
            f"The chance of ending extinct or with fewer adults than today, when a share is killed ({who}).",
            Axis("Share killed each time", (0, 1), percent=True),
            Axis("Probability of decline", (-0.01, CHANCE_AXIS_TOP), percent=True),
            [
                Series(name, LEVELS, chances, **nth_style(index))
                for index, (name, (_, _, chances)) in enumerate(zip(names, curves, strict=True))
            ],
            [Guide("y", 0.5, "Even odds")],
        ),
        *what_if_warning(scenario),
        Table("Probability of decline", ["Share killed", *names], rows),
    ]
