"""Stocking, removals and a project's kills, in words."""

from collections.abc import Iterator

from rpa_app.results.advice.sentences import Blank, Name, Sentence, say, wording
from rpa_app.results.project import amount_text
from rpa_core.scenario.changes import Event
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import populations

_MOST_DESCRIBED = 2  # of one kind


def _animals(event: Event) -> Sentence:
    group = "stocked" if event.action == "stock" else "animals"
    key = f"{group}.{event.animals.lower()}"
    return say(key) if key in wording("en") else say(f"{group}.class", name=Name(event.animals))


def _timing(event: Event) -> Sentence:
    first, last = str(event.first_year), str(event.last_year)
    if event.last_year == event.first_year:
        return say("when.once", first=first)
    key = "when.yearly" if event.every == 1 else "when.periodic"
    return say(
        key if event.last_year else f"{key}_without_end", first=first, last=last, every=str(event.every)
    )


def described(event: Event) -> dict[str, Blank]:
    return {"amount": amount_text(event, event.amount), "animals": _animals(event), "when": _timing(event)}


def in_force(scenario: Scenario) -> Iterator[Sentence]:
    """The stocking and removals that the outlook includes."""
    for key, events in (
        ("stocking", populations.stocking(scenario)),
        ("removals", populations.removals(scenario)),
    ):
        if len(events) > _MOST_DESCRIBED:
            yield say(f"today.{key}")
        else:
            yield from (say(f"today.{key}_of", **described(event)) for event in events)
