"""Single numbers, aged fish and the templates."""

import numpy as np
import pytest
from reading import read_tables

from rpa_app.dashboard.templates import TEMPLATES
from rpa_core.model.build import life_cycle
from rpa_core.support.errors import InputError
from rpa_tables import parse_number, read_aged_fish


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" ", None),
        ("1,5", 1.5),
        ("0,125", 0.125),
        ("1.234", 1.234),
        ("12%", 0.12),
        ("12,5\u202f%", 0.125),
        ("1 403", 1403),
        ("1\u00a0403,5", 1403.5),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1,234,567", 1234567),
        ("1234,567", 1234.567),
        ("4,4E-04", 0.00044),
        ("−.5", -0.5),
    ],
)
def test_parse_number(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text",
    ["1,234", "many", "NA", "nan", "inf", "1e999", "1,2,3", "1 5", "1_000", "10²", "1/3", "1-2", ".", "%"],
)
def test_parse_number_refuses(text):
    with pytest.raises(InputError):
        parse_number(text)


@pytest.mark.parametrize(
    "text",
    [
        "age,length_mm\n1,85\n1,85\n2,140",
        "Poissons âgés\n\nÂge;Longueur totale (cm);Nombre\n1;8,5;2\n2;14;1\n3;20;0",
        "Fish number,Sex,Age (years),FL (mm),TL (mm)\n7,F,1,80,85\n9,M,1+,81,85\n4,M,,99,104\n5,F,2,133,140",
        "age,length_mm,# fish\n1,85,2\n2,140,1",
        "length age n\n85 1 2\n140 2 1",
    ],
)
def test_aged_fish(text):
    ages, lengths = read_aged_fish("fish.csv", text.encode("cp1252"))
    assert ages.tolist() == [1, 1, 2] and lengths.tolist() == [85, 85, 140]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,weight\n1,20", 'under "age"'),
        ("age,length_mm\n1,big", "cell B2"),
        ("age,length_mm\n1,0", "cell B2"),
        ("age,length_mm,count\n1,80,1.5", "cell C2 .*whole number"),
        ("age,length_mm,count\n1,80,1e9", "1,000,000"),
        ("age;length_mm\n9;1,234", "B2. .*could mean"),
        ("age,length\n1,8.5\n2,14", "small enough to be cm"),
    ],
)
def test_faults_in_aged_fish(text, message):
    with pytest.raises(InputError, match=rf"^fish\.csv.*{message}"):
        read_aged_fish("fish.csv", text.encode())


@pytest.mark.parametrize(
    ("name", "survival"),
    [
        ("life-table.csv", [0.004, 0.4, 0.55, 0.6, 0.6, 0]),
        ("stage-table.csv", [0.01, 0.55, 0.75, 0.8]),
        ("matrix.csv", [0.45, 0.6, 0.75]),
        ("yearly-matrices.csv", [1.3 / 3, 1.75 / 3, 0.75]),
    ],
)
def test_templates_of_models(name, survival):
    cycle = life_cycle(read_tables([(name, TEMPLATES[name].encode())]).model)
    np.testing.assert_allclose(cycle.between_classes(cycle.survivals).sum(axis=0), survival)
    assert 0.95 < cycle.growth < 1.15


def test_template_of_aged_fish():
    ages, lengths = read_aged_fish("aged-fish.csv", TEMPLATES["aged-fish.csv"].encode())
    assert np.bincount(ages.astype(int)).tolist() == [0, 48, 27, 15, 9, 5, 3, 2, 1]
    assert (lengths.min(), lengths.max()) == (58, 211)
