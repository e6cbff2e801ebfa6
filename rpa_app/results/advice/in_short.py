"""The recommendation that opens the page."""

from collections.abc import Iterator
from contextlib import suppress

from rpa_app.results.advice import allowed, goals
from rpa_app.results.advice.doubts import is_target_huge
from rpa_app.results.advice.population import over_the_ranges
from rpa_app.results.advice.sentences import Sentence, adults, say
from rpa_app.results.formats import cut, percent, yearly_change
from rpa_app.results.phrases import shown_target, target_text
from rpa_app.results.project import chance_within_limit
from rpa_core.analyses.harm import STEADY
from rpa_core.analyses.model_check import implausible_growth
from rpa_core.analyses.several_populations import alone
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.support.errors import InputError


def recommendation(scenario: Scenario) -> Iterator[Sentence]:
    with suppress(InputError):  # each part's own topic names the cause
        yield from _before_anything(scenario)
    with suppress(InputError):
        yield _aim(scenario)
        yield from _too_small(scenario)
    with suppress(InputError):
        yield _harm(scenario)
    if scenario.harm.project.amount:
        with suppress(InputError):
            yield allowed.verdict(scenario)
            if (within := chance_within_limit(scenario)) is not None:
                yield say("project.unsure", chance=percent(within))


def _before_anything(scenario: Scenario) -> Iterator[Sentence]:
    if scenario.changes:
        unchanged = rates.nominal(scenario.set("changes", ())).growth
        yield say("in_short.changed", trend=yearly_change(unchanged))
    elif (
        rates.nominal(scenario).growth < 1 - STEADY
        and not rates.is_growth_assumed(scenario)
        and not scenario.populations
    ):
        yield say("in_short.halt")


def _aim(scenario: Scenario) -> Sentence:
    if shown_target(scenario) is None:
        return say("in_short.no_target")
    target = adults(target_text(scenario))
    if is_target_huge(scenario):
        return say("in_short.huge_target", adults=target)
    if not goals.can_measure_area(scenario):
        return say("in_short.aim", adults=target)
    key = "in_short.aim_with_area" if goals.counts_the_young(scenario) else "in_short.aim_with_part_of_area"
    return say(key, adults=target, area=goals.area_needed(scenario))


def _too_small(scenario: Scenario) -> Iterator[Sentence]:
    """A total that meets the target can hide populations that are each too small."""
    total = len(scenario.populations)
    if total < 2 or not (needed := shown_target(alone(scenario))):
        return
    if number := sum(each.adults < needed for each in scenario.populations):
        each_needs = adults(target_text(alone(scenario)))
        yield say("in_short.each_alone", adults=each_needs, number=str(number), total=str(total))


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
    if found and cut(found.sure_harm) != cut(share):
        return say("in_short.harm_to_be_sure", trend=trend, harm=cut(share), sure=cut(found.sure_harm))
    return say("in_short.harm", trend=trend, harm=cut(share))
