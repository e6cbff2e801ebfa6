"""Any form of model, as the one `LifeCycle`."""

from collections.abc import Iterable
from functools import lru_cache

from rpa_core.model.forms import AgeModel, Model, StageModel
from rpa_core.model.from_ages import from_ages
from rpa_core.model.from_matrices import from_matrices
from rpa_core.model.from_stages import from_stages, left_by_share, timed_stages
from rpa_core.model.life_cycle import LifeCycle
from rpa_core.support.messages import say


@lru_cache(maxsize=64)
def life_cycle(model: Model) -> LifeCycle:
    """The model's life cycle with its rates as given."""
    if isinstance(model, AgeModel):
        return from_ages(model)
    if isinstance(model, StageModel):
        return from_stages(with_named_shares(model, ()))
    return from_matrices(model)


def with_named_shares(model: StageModel, names: Iterable[str]) -> StageModel:
    """The model with a yearly share in place of each duration whose "Moving on" rate is named.

    A stage that is followed year by year has no such rate for a change or a group to refer to.
    """
    named = {*names, *(key for group in model.groups for key in group.rates)}
    stages = [
        index
        for index in timed_stages(model)
        if named & {f"g{index + 1}", say("Moving on: {name}", name=model.names[index])}
    ]
    return left_by_share(model, stages, life_cycle(model.replace(groups=())).growth) if stages else model
