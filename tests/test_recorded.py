"""Release 1.1's numbers stay as they were, but for those that docs/scenario-files.md lists as corrected."""

import json
from functools import cache

import pytest
from recorded import CURRENT, RECORD, SPREAD, assessed

pytestmark = pytest.mark.slow

# With threats lifted and no habitat or capacity given, there is room for twice the target.
LIFTED = tuple(
    f"recovery.threats_lifted.{key}" for key in ("probability_by_year", "median_adults_by_year", "years")
)
COUNTED = f"terrapin {CURRENT} --start 700 --counts counts"
CORRECTED = {
    "eastern-sand-darter --set risk.fitted_sizes=": LIFTED,
    f"minnow {CURRENT} --start 8000 --trend 0.98": LIFTED,
    f"minnow {CURRENT} --start 8000 --trend 1.04 --allee 30 --weight 2": LIFTED,
    f"smolt {CURRENT} --start 5000 --trend 1 --mortality-cv 0.3": LIFTED,
    COUNTED: LIFTED[:2],
    # Changed rates act on today's animals, not on those that they would have left.
    "black-redhorse --start 900 --trend 0.97 --change s3=-10% --die-off reed": (
        "recovery.median_adults_by_year",
        "recovery.strategies.3.years",
        "recovery.threats_lifted",
    ),
    'carmine-shiner --stock "5000,Age 1,1-10" --remove 5%,Adults --killed before --risk 0.05': (
        "recovery.strategies.4.years",
    ),
}
MEAN_RISK = "uncertainty.probability"


@cache
def moved(command):
    """Path → its number then, and now."""
    then, now = json.loads(RECORD.read_text())[command], assessed(command)
    assert len(then) > 100

    def near(number):
        # Another processor can move the last digits, and so tip a run or two of the thousand.
        return None if number is None else pytest.approx(number, rel=2e-3, abs=2.5e-3)

    pairs = {path: (number, now.get(path, "missing")) for path, number in then.items()}
    return {path: (old, new) for path, (old, new) in pairs.items() if new != near(old)}


@pytest.mark.parametrize("command", SPREAD)
def test_the_numbers_of_the_last_release_stay(command):
    corrected = CORRECTED.get(command, ())
    others = {path: pair for path, pair in moved(command).items() if not path.startswith(corrected)}
    if command == COUNTED:
        others.pop(MEAN_RISK, None)  # the next test's
    assert others == {}
    assert all(any(path.startswith(listed) for path in moved(command)) for listed in corrected)


def test_the_mean_risk_over_the_error_of_counts_is_from_other_runs_and_within_their_error():
    then, now = moved(COUNTED)[MEAN_RISK]
    assert abs(now - then) < 2 * (then * (1 - then) / 1_000) ** 0.5
