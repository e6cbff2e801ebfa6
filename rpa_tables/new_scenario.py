"""The scenario that a user's own table starts as."""

from collections.abc import Sequence
from pathlib import Path, PurePath
from typing import Any

from rpa_core.scenario.files import read_file
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.messages import listed
from rpa_tables.options import Ambiguous, Reading, ReadOptions, Remedy
from rpa_tables.reader import read_tables


def scenario_from_reading(file_names: Sequence[str], reading: Reading) -> Scenario:
    """It keeps its own growth rate. How the table was read stays with it, into every report."""
    names = [PurePath(name).name for name in file_names]
    # A guess at the census is stated wherever the scenario is shown, for as long as it stands.
    stated = "census" if "model.census" in reading.assumed else ""
    cautions = [
        each
        for each in reading.warnings
        if not stated or reading.remedies.get(each, Remedy()).option != stated
    ]
    scenario = Scenario.checked(
        {
            "name": PurePath(names[0]).stem[:100] or "My species",
            "citation": f"Read from {', '.join(names)}."[:2_000],
            "notes": [sentence[:2_000] for sentence in reading.understood[:50]],
            "cautions": [sentence[:2_000] for sentence in cautions[:50]],
            "model": reading.model,
        }
    )
    for path, value in reading.settings.items():
        scenario = scenario.set(path, value)
    if "growth.rate" in reading.assumed:  # stable, catastrophes and all
        scenario = scenario.set("growth.observed", True)
    return scenario.replace(assumed=reading.assumed)


def read_table(path: str | Path, **options: Any) -> Scenario:
    """The scenario of a life table, a stage table or a matrix, as `rpa assess` reads it.

    The options are those of docs/tables.md, such as `census="before"` or `columns={"phi": "survival"}`.
    """
    try:
        reading = read_tables([(str(path), read_file(path))], ReadOptions.checked(options))
    except Ambiguous as doubt:
        doubt.add_note(
            f"Answer with {listed((f'{doubt.option}={value!r}' for value in doubt.choices), 'or')}."
        )
        raise
    return scenario_from_reading([str(path)], reading)
