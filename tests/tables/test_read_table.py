import pytest

from rpa_core import InputError, mean_growth
from rpa_tables import read_table


def test_a_notebook_can_start_from_a_file(tmp_path):
    path = tmp_path / "perch.csv"
    path.write_text("age,phi2,fecundity\n0,0.3,0\n1,0.6,2\n")
    scenario = read_table(path, columns={"phi2": "survival"}, last_age="plus")
    assert (scenario.name, mean_growth(scenario).growth_rate) == ("perch", pytest.approx(1.2))
    with pytest.raises(InputError, match="not a setting"):
        read_table(path, colour="red")
