"""An option as the scenario that it makes, and a scenario as an option of another."""

import json
from collections.abc import Sequence
from typing import Any, TypeVar

from rpa_core.scenario.changes import Override, Strategy
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.messages import say

_T = TypeVar("_T")
_COMPARED_WHOLE = ("model", "life_history", "uncertainty")  # their keys depend on their kind


def _values(scenario: Scenario) -> dict[str, Any]:
    values = scenario.model_dump(mode="json")
    values["recovery"]["strategies"], values["label"] = [], ""
    return values


def with_option(scenario: Scenario, option: Strategy) -> Scenario:
    """The scenario if the option were taken. It has no options of its own."""
    values = _values(scenario)
    for override in option.settings:
        section, _, name = override.setting.rpartition(".")
        owner = values.get(section) if section else values
        try:
            owner[name] = json.loads(override.value)  # type: ignore[index]
        except (TypeError, ValueError, RecursionError):
            raise InputError(
                say("Its value of {setting} cannot be read.", setting=override.setting)
            ) from None
    changed = Scenario.checked(values)
    added = (changed.habitat.added_ha or 0) + (option.added_ha or 0)
    return changed.replace(
        changes=(*changed.changes, *option.changes),
        realism=changed.realism.replace(events=(*changed.realism.events, *option.events)),
        habitat=changed.habitat.replace(added_ha=added or None),
    )


def _appended(base: Sequence[_T], other: Sequence[_T]) -> tuple[_T, ...] | None:
    """What `other` adds to the end of `base`. None if it doesn't begin with `base`."""
    return tuple(other[len(base) :]) if tuple(other[: len(base)]) == tuple(base) else None


def as_option(scenario: Scenario, other: Scenario, name: str) -> Strategy:
    """The option that turns a scenario into the other."""
    ours, theirs = _values(scenario), _values(other)
    changes = _appended(scenario.changes, other.changes)
    events = _appended(scenario.realism.events, other.realism.events)
    added = None if scenario.habitat.added_ha else other.habitat.added_ha
    if changes:
        theirs["changes"] = ours["changes"]
    if events:
        theirs["realism"]["events"] = ours["realism"]["events"]
    if added:
        theirs["habitat"]["added_ha"] = None
    differing: dict[str, Any] = {}
    for key, value in theirs.items():
        if isinstance(value, dict) and isinstance(ours[key], dict) and key not in _COMPARED_WHOLE:
            differing |= {f"{key}.{part}": value[part] for part in value if value[part] != ours[key][part]}
        elif value != ours[key]:
            differing[key] = value
    settings = [
        Override.checked({"setting": path, "value": json.dumps(differing[path])}) for path in differing
    ]
    return Strategy.checked(
        {
            "name": name,
            "changes": changes or (),
            "events": events or (),
            "added_ha": added,
            "settings": settings,
        }
    )


def adding_option(scenario: Scenario, option: Strategy) -> Scenario:
    """The scenario with this option in its list, in place of any of the same name."""
    named = {strategy.name: strategy for strategy in (*scenario.recovery.strategies, option)}
    return scenario.set("recovery.strategies", tuple(named.values()))


def with_pins(scenario: Scenario, pins: Sequence[Scenario]) -> Scenario:
    """Older links can hold whole scenarios, pinned for comparison. Each becomes an option."""
    for pin in pins:
        taken = {strategy.name for strategy in scenario.recovery.strategies}
        label = (pin.label or pin.name)[:110]
        names = (label, *(f"{label} ({number})" for number in range(2, len(taken) + 2)))
        name = next(name for name in names if name not in taken)
        scenario = adding_option(scenario, as_option(scenario, pin, name))
        for option in pin.recovery.strategies:
            if option.name not in {*taken, name}:
                scenario = adding_option(scenario, option)
    return scenario
