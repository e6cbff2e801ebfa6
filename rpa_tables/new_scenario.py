"""The scenario that a user's own table starts as."""

from collections.abc import Sequence
from pathlib import PurePath

from rpa_core.scenario.scenario import Scenario
from rpa_tables.options import Reading


def scenario_from_reading(file_names: Sequence[str], reading: Reading) -> Scenario:
    """It keeps its own growth rate. How the table was read stays with it, into every report."""
    names = [PurePath(name).name for name in file_names]
    return Scenario.checked(
        {
            "name": PurePath(names[0]).stem[:100] or "My species",
            "citation": f"Read from {', '.join(names)}."[:2_000],
            "notes": [sentence[:2_000] for sentence in reading.understood[:50]],
            "cautions": [sentence[:2_000] for sentence in reading.warnings[:50]],
            "model": reading.model,
        }
    )
