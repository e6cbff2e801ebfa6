import pytest

from rpa_core import InputError
from rpa_core.scenario.files import parse_scenario, scenario_text


def test_each_way_in_names_the_setting_in_its_own_words(rpa, redhorse):
    with pytest.raises(InputError) as raised:
        redhorse.set("risk.years", 0)
    assert (str(raised.value), raised.value.setting) == (
        "Horizon must be between 1 and 1,000, not 0.",
        "risk.years",
    )
    assert "--years" in rpa("assess", "black-redhorse", "--years", 0)[2]
    with pytest.raises(InputError, match=r"a\.toml, at risk\.years: Horizon"):
        parse_scenario("a.toml", scenario_text(redhorse).replace("\nyears = 100", "\nyears = 0").encode())


@pytest.mark.parametrize(
    ("path", "value", "said"),
    [
        ("risk.threshold", "many", "Extinction threshold must be a number, not 'many'."),
        ("risk.years", 2.5, "Horizon must be a whole number, not 2.5."),
        ("model", {"kind": "AGE"}, "Model must be of the kind 'age', 'stage', 'matrix', not 'AGE'."),
        ("changes", [{"rates": "", "by": 0}], "Row 1, rates cannot be empty."),
    ],
)
def test_no_error_is_in_the_validators_words(redhorse, path, value, said):
    with pytest.raises(InputError) as raised:
        redhorse.set(path, value)
    assert str(raised.value) == said
