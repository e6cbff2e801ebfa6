"""The harm that can be allowed, and the verdict on a project."""

from collections.abc import Iterator

from rpa_app.results.advice import events
from rpa_app.results.advice.population import of_today, over_the_ranges, what_if
from rpa_app.results.advice.sentences import Blank, Name, Sentence, detail, say, years
from rpa_app.results.formats import chance, count, cut, decimals, percent, yearly_change
from rpa_app.results.project import is_averaged, share_text
from rpa_core.analyses.harm import allowable_harm, slowed_growth, slower_populations
from rpa_core.analyses.project import project_impact
from rpa_core.analyses.recovery import is_precarious
from rpa_core.analyses.several_populations import several_populations
from rpa_core.analyses.uncertainty import SURE
from rpa_core.analyses.verdict import Judgement, Peril
from rpa_core.model.life_cycle import EVERY_ANIMAL
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates


def harm_to_survival(scenario: Scenario) -> float:
    (found,) = allowable_harm(scenario, ["survival"])
    return found.advice


def harm(scenario: Scenario) -> Iterator[Sentence]:
    growth = rates.nominal(scenario).growth
    share = harm_to_survival(scenario)
    if rates.is_growth_assumed(scenario):
        if share:
            yield say("harm.what_if", trend=yearly_change(growth), harm=cut(share))
        yield say("harm.none_what_if")
        return
    is_weakest = rates.follows_the_weakest(scenario)
    found = over_the_ranges(scenario)
    if not share:
        yield say("harm.none_for_weakest" if is_weakest else "harm.none")
        if found and (growing := float((found.harms > 0).mean())):
            yield say("harm.may_grow", chance=percent(growing))
        elif found:
            yield say("harm.none_in_ranges")
        if is_weakest:
            for each in several_populations(scenario).each:
                if each.harm and not each.may_not_be_growing:
                    yield detail(say("harm.of_one", name=Name(each.population.name), harm=cut(each.harm)))
        return
    yield say("harm.limit_for_weakest" if is_weakest else "harm.limit", harm=cut(share))
    if not found:
        yield say("harm.trend_taken_as_exact")
    elif found.chance_harm_is_safe >= SURE:
        if not is_precarious(scenario):  # it would read as a promise
            yield say("harm.sure_enough", chance=percent(found.chance_harm_is_safe))
    elif found.sure_harm:
        yield say("harm.sure", chance=percent(found.chance_harm_is_safe), harm=cut(found.sure_harm))
    else:
        yield say("harm.never_sure", chance=percent(found.chance_harm_is_safe))
    yield from _too_generous(scenario)


def _too_generous(scenario: Scenario) -> Iterator[Sentence]:
    if not rates.baseline_growth(scenario).observed and scenario.risk.catastrophe:
        yield say("harm.without_catastrophes")
    if slower := slower_populations(scenario):
        yield say("harm.slower", names=[Name(name) for name in slower])
    if (long_run := slowed_growth(scenario)) is not None:
        yield say("harm.overstated", trend=yearly_change(long_run))


def verdict(scenario: Scenario) -> Sentence:
    impact = project_impact(scenario)
    if impact.allowable is None:
        return say("project.no_verdict", doubts=[say(f"turns_on.{key}") for key in impact.turns_on])
    key = "project.allowable" if impact.allowable else "project.not_allowable"
    return say(f"{key}_either_way" if len(impact.judgements) > 1 else key)


def project(scenario: Scenario) -> Iterator[Sentence]:
    if not scenario.harm.project.amount:
        return
    impact = project_impact(scenario)
    event, gravest = impact.project, impact.gravest
    yield say("project.kills", **events.described(event))
    is_supposed = impact.is_what_if
    if gravest.fault == "not growing":
        if not is_supposed:
            yield say("project.not_growing")
    else:
        yield from (_reason(scenario, judged, is_supposed) for judged in impact.judgements)
        if populations.removals(scenario):
            yield say("project.with_removals")
        if populations.population_count(scenario) > 1:
            yield say("project.shared")
        if populations.is_reintroduction(scenario) and event.unit == "animals":
            yield say("project.once_stocked")
        if is_averaged(scenario):
            yield say("project.averaged")
        if event.animals != EVERY_ANIMAL:
            yield detail(say("project.own_limit"))
    runs = gravest.without.projection.runs
    before, after = (chance(arm.extinction_risk, runs) for arm in (gravest.without, gravest.with_project))
    if before != after:
        key = "project.risk_before_spawning" if len(impact.judgements) > 1 else "project.risk"
        whose = say("project.of_the_total") if scenario.populations else ""
        yield detail(of_today(scenario, key, whose=whose, before=before, after=after))
    if gravest.delay and gravest.delay > 0:
        yield detail(of_today(scenario, "project.delay", time=years(gravest.delay)))


def _where(peril: Peril) -> Blank:
    return say("project.in_population", name=Name(peril.name)) if peril.name else ""


def _reason(scenario: Scenario, judged: Judgement, is_supposed: bool) -> Sentence:
    kill = "kill.any"
    if scenario.harm.killed or len(project_impact(scenario).judgements) > 1:
        kill = "kill.before" if judged.before_spawning else "kill.after"
    blanks: dict[str, Blank] = {
        "kill": say(kill),
        "share": share_text(judged.share),
        "limit": cut(judged.limit),
    }
    if is_supposed:
        return say("project.takes_what_if", case=what_if(scenario), **blanks)
    if judged.fault == "decline":
        fewer = chance(judged.decline[1], judged.without.projection.runs)
        return say("project.brings_decline", chance=fewer, year=str(judged.judged_year), **blanks)
    if judged.fault == "threshold":
        peril = judged.smallest
        blanks |= {"left": count(peril.left), "year": str(peril.year), "where": _where(peril)}
        return say("project.reaches_threshold", **blanks)
    if judged.fault == "loss":
        return say("project.brings_loss", lost=percent(judged.lost), year=str(judged.judged_year), **blanks)
    if judged.fault == "risk":
        points = decimals(judged.most_at_risk.added_risk * 100, 1)
        return say("project.adds_risk", points=points, where=_where(judged.most_at_risk), **blanks)
    if judged.fault and len(judged.toll.shares) > 1:
        return say("project.uses_too_much", used=percent(judged.toll.used), **blanks)
    return say("project.takes_too_much" if judged.fault else "project.within_limit", **blanks)
