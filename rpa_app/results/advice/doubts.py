"""What is not to be trusted, what was assumed, and what to measure next."""

from collections.abc import Iterator
from contextlib import suppress

from rpa_app.results import model, outlook
from rpa_app.results.advice.sentences import Blank, Name, Sentence, adults, detail, say, wording
from rpa_app.results.formats import exact, yearly_change
from rpa_app.results.phrases import is_target_simulated, is_trend_assumed, is_what_if
from rpa_app.results.uncertainty import research_priorities
from rpa_core.analyses.assumptions import assumptions, rates_moved
from rpa_core.analyses.model_check import implausible_growth
from rpa_core.analyses.recovery import is_start_assumed, recovery_forecast
from rpa_core.analyses.target import LARGE, main_cause, mvp_if_any
from rpa_core.analyses.uncertainty import Importance, uncertain_inputs
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations, rates
from rpa_core.support.errors import InputError


def is_target_huge(scenario: Scenario) -> bool:
    return is_target_simulated(scenario) and (mvp_if_any(scenario) or 0) >= LARGE


def grave_cautions(scenario: Scenario) -> Iterator[Sentence]:
    if implausible := implausible_growth(scenario):
        yield say("caution.implausible", trend=yearly_change(rates.nominal(scenario).growth))
    if rates_moved(scenario):
        yield say("caution.rates_moved")
    if is_target_huge(scenario):
        yield say(f"huge_target.{main_cause(scenario)}")
    with suppress(InputError):  # the population's own topic names the cause
        if recovery_forecast(scenario).outcome.extinct[0] and not populations.is_reintroduction(scenario):
            yield say("caution.under_threshold", threshold=adults(exact(scenario.risk.threshold)))
        if outlook.timing_warning(scenario):
            yield say("caution.timing")
    # A guess at the user's input is listed among the assumptions.
    if any(not each.setting and each.text != implausible for each in model.cautions(scenario)):
        yield say("caution.others")


def assumed(scenario: Scenario) -> Iterator[Sentence]:
    keys = [f"assumption.{each.key}" for each in assumptions(scenario)]
    known = dict.fromkeys(key if key in wording("en") else "assumption.other" for key in keys)
    if known:
        yield say("assumed.list", inputs=[say(key) for key in known])
    if is_target_simulated(scenario) and scenario.risk.catastrophe:
        yield detail(say("assumed.conventions"))
    if scenario.populations or scenario.risk.subpopulations > 1:
        yield detail(say("assumed.no_dispersal"))
    if populations.is_reintroduction(scenario) and is_what_if(scenario):
        yield say("measure.stocked")
    elif is_start_assumed(scenario) and is_trend_assumed(scenario):
        yield say("measure.size_and_trend")
    elif is_what_if(scenario):
        yield say("measure.size" if is_start_assumed(scenario) else "measure.trend")
    elif uncertain_inputs(scenario):
        yield from _priorities(scenario)
    else:
        yield say("measure.no_ranges")


def _priorities(scenario: Scenario) -> Iterator[Sentence]:
    for_risk, for_target = research_priorities(scenario)
    first = for_risk or for_target
    if first is None:
        yield say("measure.nothing")
        return
    named = _input(scenario, first)
    if len(uncertain_inputs(scenario)) == 1:
        yield say("measure.only", input=named)
    elif for_risk and for_risk is for_target:
        yield say("measure.for_both", input=named, share=_share(first.risk), other=_share(first.target))
    elif for_risk:
        yield say("measure.for_risk", input=named, share=_share(first.risk))
        if for_target:
            yield say(
                "measure.also_for_target", input=_input(scenario, for_target), share=_share(for_target.target)
            )
    else:
        yield say("measure.for_target", input=named, share=_share(first.target))


def _share(share: float | None) -> Blank:
    return say("measure.nearly_all") if (share or 0) > 0.97 else f"{share:.0%}"


def _input(scenario: Scenario, uncertain: Importance) -> Sentence:
    if uncertain.name.startswith("populations."):
        place = int(uncertain.name.split(".")[1]) - 1
        return say("input.trend_of", name=Name(scenario.populations[place].name))
    key = f"input.{uncertain.name}"
    return say(key) if key in wording("en") else say("input.other", name=Name(uncertain.label))
