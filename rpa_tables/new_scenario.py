"""The scenario that a user's own table starts as."""

from pathlib import Path, PurePath
from typing import Any

from rpa_core.model.forms import Model
from rpa_core.scenario.files import read_file
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.messages import listed, say, say_name
from rpa_tables.attempts import Attempt, Counts, attempt_model
from rpa_tables.reader_options import Ambiguous, ReadOptions


def scenario_of(attempt: Attempt[Model]) -> Scenario:
    """The model at its own growth rate, with the reading attached so that reports can show it."""
    model, notes, names = attempt.result, attempt.notes, [PurePath(name).name for name in attempt.names]
    # A guessed census is already listed among the scenario's assumptions, so it needs no caution.
    stated = "census" if "model.census" in notes.assumed else None
    cautions = [sentence for sentence, remedy in notes.warnings.items() if remedy.option != stated]
    values = {
        "name": PurePath(names[0]).stem[:100] or say_name("My species"),
        "citation": say("Read from {files}.", files=", ".join(names))[:2_000],
        "notes": [sentence[:2_000] for sentence in dict.fromkeys(notes.understood)][:50],
        "cautions": [sentence[:2_000] for sentence in cautions[:50]],
    }
    scenario = Scenario.checked(values | {"model": model, "reading": {"model": attempt.kept}})
    for path, value in notes.settings.items():
        scenario = scenario.set(path, value)
    if "growth.rate" in notes.assumed:  # stable, with catastrophes included
        scenario = scenario.with_growth(1.0, True, say("Assumed stable."), assumed=True)
    return scenario.replace(assumed=tuple(dict.fromkeys(notes.assumed)))


def scenario_with_counts(scenario: Scenario, attempt: Attempt[Counts]) -> Scenario:
    """A single series sets the scenario's trend. Named series set those of its populations."""
    series = attempt.result
    if len(series) == 1 and not any(population.name in series for population in scenario.populations):
        scenario = scenario.with_counts(*series.values())
    else:
        populations = (p.with_counts(series[p.name]) if p.name in series else p for p in scenario.populations)
        scenario = scenario.replace(populations=tuple(populations))
    kept = attempt.kept.replace(guesses=[sentence[:2_000] for sentence in attempt.notes.warnings][:20])
    return scenario.replace(reading=scenario.reading.replace(counts=kept))


def read_table(path: str | Path, **options: Any) -> Scenario:
    """The scenario of a life table, a stage table or a matrix, as `rpa assess` reads it.

    The options are those of docs/tables.md, such as `census="before"` or `columns={"phi": "survival"}`.

    Example:
        >>> _ = Path("minnow.csv").write_text("age,survival,eggs\\n0,0.02,0\\n1,0.5,60\\n2,0,120")
        >>> read_table("minnow.csv").cycle.classes
        ('Age 0', 'Age 1', 'Age 2')
    """
    try:
        return scenario_of(attempt_model([(str(path), read_file(path))], ReadOptions.checked(options)))
    except Ambiguous as doubt:
        answers = (f"{answer.option}={answer.value!r}" for answer in doubt.answers)
        doubt.add_note(say("Answer with {answers}.", answers=listed(answers, "or")))
        raise
