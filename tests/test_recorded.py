"""Release 1.1's numbers stay as they were, but for those that docs/scenario-files.md lists as corrected."""

import json

import pytest
from recorded import RECORD, SPREAD, assessed

CORRECTED = ()


@pytest.mark.parametrize("command", SPREAD)
def test_the_numbers_of_the_last_release_stay(command):
    then, now = json.loads(RECORD.read_text())[command], assessed(command)
    kept = {path: number for path, number in then.items() if not path.startswith(CORRECTED)}
    assert len(kept) > 100
    # Another processor can move the last digits, and so tip a run or two of the thousand.
    assert {path: now.get(path, "missing") for path in kept} == pytest.approx(kept, rel=2e-3, abs=2.5e-3)
