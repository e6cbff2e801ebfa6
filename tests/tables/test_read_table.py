import pytest

from rpa_core import InputError, assess, mean_growth
from rpa_tables import read_table


def test_a_notebook_can_start_from_a_file(tmp_path):
    path = tmp_path / "perch.csv"
    path.write_text("age,phi2,fecundity\n0,0.3,0\n1,0.6,2\n")
    scenario = read_table(path, columns={"phi2": "survival"}, last_age="plus")
    assert (scenario.name, mean_growth(scenario).growth_rate) == ("perch", pytest.approx(1.2))
    with pytest.raises(InputError, match="not a setting"):
        read_table(path, colour="red")


@pytest.mark.parametrize(
    ("text", "options", "generation", "adults"),
    [
        ("0.3,0.6\n0.5,0", {}, 1.5, (0, 1)),
        ("0.6,1.2\n0.3,0.6", {"census": "after"}, 2.5, (1,)),
        (",Egg,Juvenile,Adult\nEgg,0,40,100\nJuvenile,0.02,0,0\nAdult,0,0.2,0.5", {}, 3, (2,)),
    ],
)
def test_a_matrix_by_age_is_guessed_to_be_one(tmp_path, text, options, generation, adults):
    (tmp_path / "m.csv").write_text(text)
    scenario = read_table(tmp_path / "m.csv", **options)
    assert (mean_growth(scenario).generation_time, scenario.cycle.adults) == (
        pytest.approx(generation),
        adults,
    )
    assert "model.births" in [assumption.key for assumption in assess(scenario).assumptions]


@pytest.mark.parametrize("births", ["eggs,eggs_low,eggs_high", "fecundity,fecundity_min,fecundity_max"])
def test_best_low_and_high_are_a_mean_and_its_range(tmp_path, births):
    (tmp_path / "t.csv").write_text(
        f"age,survival,survival_low,survival_high,{births}\n0,0.1,0.1,0.1,0,0,0\n1,0.35,0.3,0.5,20,16,40\n"
    )
    scenario, daughters = read_table(tmp_path / "t.csv", ranges="uncertainty"), 0.5 if "eggs" in births else 1
    assert {rate.name: (rate.low, rate.high) for rate in scenario.uncertain} == {
        "s2": (0.3, 0.5),
        "f1": (16 * daughters, 40 * daughters),
    }
    assert mean_growth(scenario).growth_rate == pytest.approx(0.35 + 0.1 * 20 * daughters)
    assert any("were not used" in caution for caution in read_table(tmp_path / "t.csv").cautions)
