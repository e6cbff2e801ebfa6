"""A stage table as a life cycle.

A stage with a duration has a state for each of its years, so it behaves as the same animal does by age. Any
other is left by a yearly share g of its survivors: they stay with s(1 - g), and move on with s g.
"""

import math
from collections.abc import Collection

from rpa_core.model.draft import Draft, Factor, Term, from_first
from rpa_core.model.forms import Estimate, Model, Stage, StageModel
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.support.limits import MAX_STATES, NEGLIGIBLE
from rpa_core.support.messages import say


def share_moving_on(survival: float, duration: float, growth: float = 1.0) -> float:
    """The share of a stage's survivors that leave it, with ages stable within it (Caswell 2001, 6.4)."""
    if survival == 0:
        return 1.0 if duration == 1 else 0.0
    log_ratio = math.log(survival / growth)
    if abs(log_ratio) < 1e-12:
        return 1 / duration
    if log_ratio > 0:  # the same formula, arranged so that a long duration cannot overflow
        return math.expm1(-log_ratio) / math.expm1(-log_ratio * duration)
    return math.exp(log_ratio * (duration - 1)) * math.expm1(log_ratio) / math.expm1(log_ratio * duration)


def timed_stages(model: Model) -> list[int]:
    """The stages that last a stated number of years, and more than one."""
    if not isinstance(model, StageModel) or model.transition != "stable-age":
        return []
    return [index for index, stage in enumerate(model.classes) if (stage.duration or 1) > 1]


def is_too_long(model: StageModel) -> bool:
    """Whether following every year of every stage would pass the limit. Fixed shares then stand in."""
    years = sum(math.ceil(stage.duration or 1) for stage in model.classes)
    return model.transition == "stable-age" and years > MAX_STATES


def left_by_share(model: StageModel, stages: Collection[int], growth: float) -> StageModel:
    """The model with these stages' durations turned into the yearly shares that go with this λ."""

    def by_share(stage: Stage) -> Stage:
        share = share_moving_on(stage.survival.mean, stage.duration or 1, growth or 1)
        return stage.replace(duration=None, moving_on=min(share, 1.0))

    return model.replace(
        classes=tuple(
            by_share(stage) if index in stages else stage for index, stage in enumerate(model.classes)
        )
    )


def from_stages(model: StageModel) -> LifeCycle:
    draft, stages = Draft(), model.classes
    for index, stage in enumerate(stages):
        draft.rate(
            f"s{index + 1}", say("Survival: {name}", name=stage.name), "survival", index, stage.survival
        )
    fecundity = {
        index: draft.rate(
            f"f{index + 1}", say("Fecundity: {name}", name=stage.name), "fecundity", index, stage.fecundity
        )
        for index, stage in enumerate(stages)
        if stage.fecundity and stage.fecundity.mean > NEGLIGIBLE
    }
    timed = [] if is_too_long(model) else timed_stages(model)
    class_of: list[int] = []
    for index in range(len(stages)):
        if index in timed:
            class_of += [index] * _add_years(draft, model, index, len(class_of))
        else:
            _add_shares(draft, model, index, len(class_of))
            class_of.append(index)
    # Those that leave the last stage die.
    draft.terms = [term for term in draft.terms if term.row < len(class_of)]

    if model.census == "before":
        for state, index in enumerate(class_of):
            if index in fecundity:
                draft.terms.append(Term(0, state, [(fecundity[index], False)], birth=True))
    else:
        for move, term in list(enumerate(draft.terms)):
            if (index := class_of[term.row]) in fecundity:
                own, share = stages[index].recruit_fecundity, 1.0
                if own is not None and class_of[term.column] != index:
                    share = own / draft.rates[fecundity[index]].mean
                draft.births_after(move, fecundity[index], share)
    return draft.finish(model, from_first(list(fecundity), len(stages)), model.census == "after", class_of)


def _add_years(draft: Draft, model: StageModel, index: int, first: int) -> int:
    """The moves through a stage's years, and how many there are. At 2.5 years, half stay for a third."""
    duration = model.classes[index].duration or 1
    survival = [(index, False)]
    years, part_year = math.ceil(duration), duration % 1
    for state in range(first, first + years):
        if part_year and state == first + years - 2:
            draft.move(state + 1, state, survival, part_year)
            draft.move(state + 2, state, survival, 1 - part_year)
        else:
            draft.move(state + 1, state, survival)
    return years


def _add_shares(draft: Draft, model: StageModel, index: int, state: int) -> None:
    """The moves of a stage that a share of its survivors leave each year."""
    stage = model.classes[index]
    if stage.duration and model.transition == "inverse-duration":
        leaving = Estimate(mean=1 / stage.duration)
    elif stage.duration:
        leaving = Estimate(mean=min(1.0, share_moving_on(stage.survival.mean, stage.duration)))
    else:
        leaving = stage.moving_on or Estimate(mean=0.0 if stage is model.classes[-1] else 1.0)
    stay: list[Factor] = [(index, False)]
    leave = stay
    if 0 < leaving.mean < 1:
        rate = draft.rate(
            f"g{index + 1}", say("Moving on: {name}", name=stage.name), "transition", index, leaving
        )
        stay, leave = [*stay, (rate, True)], [*stay, (rate, False)]
    if leaving.mean < 1:
        draft.move(state, state, stay)
    if leaving.mean > 0:
        draft.move(state + 1, state, leave)
