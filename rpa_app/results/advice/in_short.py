"""The recommendation that opens the page."""

from collections.abc import Iterator
from contextlib import suppress

from rpa_app.results.advice import allowed, goals
from rpa_app.results.advice.doubts import is_target_huge
from rpa_app.results.advice.population import over_the_ranges
from rpa_app.results.advice.sentences import Name, Sentence, adults, say
from rpa_app.results.formats import cut, exact, percent, yearly_change
from rpa_app.results.phrases import shown_target, target_text
from rpa_app.results.project import amount_text, chance_within_limit
from rpa_app.results.several import short_of_target
from rpa_core.analyses.habitat import habitat_need
from rpa_core.analyses.harm import STEADY
from rpa_core.analyses.harm_budget import standing_toll
from rpa_core.analyses.model_check import implausible_growth
from rpa_core.analyses.project import largest_allowable
from rpa_core.analyses.recovery import is_precarious
from rpa_core.analyses.several_populations import alone
from rpa_core.analyses.uncertainty import SURE, uncertain_inputs
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.populations import habitat_available
from rpa_core.support.errors import InputError

_MOST_NAMED = 3  # declining populations


def recommendation(scenario: Scenario) -> Iterator[Sentence]:
    with suppress(InputError):  # each part's own topic names the cause
        yield from _before_anything(scenario)
    with suppress(InputError):
        yield from _aims(scenario)
    with suppress(InputError):
        yield _harm(scenario)
        yield from _less_than_the_limit(scenario)
    if scenario.harm.project.amount:
        with suppress(InputError):
            yield allowed.verdict(scenario)
            if (within := chance_within_limit(scenario)) is not None:
                yield say("project.unsure", chance=percent(within))
            if largest := largest_allowable(scenario):
                key = "project.largest_at_best" if uncertain_inputs(scenario) else "project.largest"
                yield say(key, amount=amount_text(scenario.harm.project, largest))


def _before_anything(scenario: Scenario) -> Iterator[Sentence]:
    if scenario.changes:
        unchanged = yearly_change(rates.nominal(scenario.set("changes", ())).growth)
        is_weakest = rates.follows_the_weakest(scenario)
        yield say("in_short.changed_weakest" if is_weakest else "in_short.changed", trend=unchanged)
    elif scenario.populations:
        if names := [Name(each.name) for each in scenario.populations if (each.trend or 1) < 1 - STEADY]:
            yield say("in_short.halt_in", names=names) if len(names) <= _MOST_NAMED else say("in_short.halt")
    elif rates.nominal(scenario).growth < 1 - STEADY and not rates.is_growth_assumed(scenario):
        found = over_the_ranges(scenario)
        yield say("in_short.halt_any" if found and (found.harms > 0).mean() > 1 - SURE else "in_short.halt")


def _aims(scenario: Scenario) -> Iterator[Sentence]:
    """A total that meets its target can hide populations that are each too small, so they come first."""
    one = alone(scenario)
    if len(scenario.populations) > 1 and shown_target(one) and not is_target_huge(one):
        yield _aim(one, "_each")
        if short := short_of_target(scenario):
            yield say("in_short.fall_short", number=str(short), total=str(len(scenario.populations)))
        if shown_target(scenario):
            yield say("in_short.total", adults=adults(target_text(scenario)))
        return
    yield _aim(scenario)
    available = habitat_available(scenario)
    is_measured = goals.can_measure_area(scenario) and not is_target_huge(scenario)
    if available and is_measured and available < habitat_need(scenario, shown_target(scenario)).mapv_ha:
        yield say("in_short.more_habitat", area=exact(available))


def _aim(scenario: Scenario, ending: str = "") -> Sentence:
    if shown_target(scenario) is None:
        return say("in_short.no_target")
    target = adults(target_text(scenario))
    if is_target_huge(scenario):
        return say("in_short.huge_target", adults=target)
    if not goals.can_measure_area(scenario):
        return say(f"in_short.aim{ending}", adults=target)
    key = "in_short.aim_with_area" if goals.counts_the_young(scenario) else "in_short.aim_with_part_of_area"
    return say(f"{key}{ending}", adults=target, area=goals.area_needed(scenario))


def _harm(scenario: Scenario) -> Sentence:
    if rates.is_growth_assumed(scenario):
        return say("in_short.harm_unknown")
    share = allowed.harm_to_survival(scenario)
    found = over_the_ranges(scenario)
    if not share:
        is_weakest = rates.follows_the_weakest(scenario)
        return say("in_short.no_harm_to_weakest" if is_weakest else "in_short.no_harm")
    if implausible_growth(scenario):
        return say("in_short.harm_untrusted")
    if found and not found.sure_harm:
        return say("in_short.harm_unsure", harm=cut(share))
    trend = yearly_change(rates.nominal(scenario).growth)
    if found and found.chance_harm_is_safe < SURE and cut(found.sure_harm) != cut(share):
        return say("in_short.harm_to_be_sure", trend=trend, harm=cut(share), sure=cut(found.sure_harm))
    return say("in_short.harm", trend=trend, harm=cut(share))


def _less_than_the_limit(scenario: Scenario) -> Iterator[Sentence]:
    if rates.is_growth_assumed(scenario) or not allowed.harm_to_survival(scenario):
        return
    if used := standing_toll(scenario).used:
        yield say("harm.already_used", share=percent(used))
    if is_precarious(scenario):
        yield say("in_short.precarious")
