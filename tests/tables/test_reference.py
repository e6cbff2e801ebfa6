"""Tables as other people saved them, and published matrices, against the results of other tools."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from reading import read_tables

from rpa_core.model.build import life_cycle
from rpa_core.support.errors import InputError
from rpa_tables import Ambiguous, ReadOptions

REFERENCE = Path(__file__).resolve().parents[3] / "shared" / "reference"

pytestmark = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="../shared/reference is not beside the checkout"
)


def read(name, **options):
    return read_tables([(name, (REFERENCE / "files" / name).read_bytes())], ReadOptions(**options))


def as_csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


@pytest.mark.parametrize(
    ("name", "growth"),
    [
        ("stage_matrix1.csv", 1.042364),
        ("Loggerhead2017.xlsx", 0.951549),
        ("life_table.csv", 2.173322),
        ("leslie_R_writecsv.csv", 0.847628 ** (1 / 5)),
    ],
)
def test_growth_rates(name, growth):
    assert life_cycle(read(name).model).growth == pytest.approx(growth, abs=5e-7)


def test_five_year_classes_are_warned_of():
    assert re.search("5 years.* 0.847628 a step", read("leslie_R_writecsv.csv").warnings[0])


def test_gorillas_are_two_populations():
    with pytest.raises(Ambiguous, match='"MTN" and "WLG"'):
        read("gorilla_lifetables.csv")
    table = np.loadtxt(REFERENCE / "files" / "gorilla_lifetables.csv", delimiter=",", skiprows=1)
    for population, column in (("MTN", 1), ("WLG", 3)):
        reading = read("gorilla_lifetables.csv", population=population)
        alive, growth = np.cumprod(1 - table[:-1, column]), life_cycle(reading.model).growth
        assert (alive * table[1:, column + 1] * growth ** -table[1:, 0]).sum() == pytest.approx(
            1
        )  # Euler-Lotka
        assert tuple(reading.attempt.notes.choices["population"]) == ("MTN", "WLG")


def test_stages_with_durations():
    reading = read("crouse_table3.csv")
    assert [stage.duration for stage in reading.model.classes] == [1, 7, 8, 6, 1, 1, 31]
    assert (reading.model.classes[4].name, reading.model.classes[4].fecundity.mean) == (
        "novice_breeders",
        127,
    )
    assert any("census" in warning for warning in reading.warnings)


def test_an_sd_too_wide_for_a_beta():
    with pytest.raises(InputError, match=r"cell F8 .*gsd.*0\.37.*0\.018.*0\.133"):
        read("desert_tortoise_means_sd.csv")


def test_published_matrices_with_and_without_names():
    published = json.loads((REFERENCE / "matrices.json").read_text(encoding="utf-8"))["matrices"]
    assert len(published) == 22
    for record in published:
        named = [
            ["", *record["stages"]],
            *([name, *row] for name, row in zip(record["stages"], record["A"], strict=True)),
        ]
        one_line = f"[{' '.join(str(entry) for row in record['A'] for entry in row)}]".encode()
        for data in (as_csv(record["A"]), as_csv(named), as_csv(named[:1] + record["A"])[1:], one_line):
            model = read_tables([(record["name"], data)]).model
            assert np.array_equal(model.matrices, [record["A"]]), record["name"]
            assert life_cycle(model).growth == pytest.approx(record["lambda"], rel=1e-9), record["name"]


def test_four_years_of_hudsonia():
    matrices = json.loads((REFERENCE / "hudsonia.json").read_text(encoding="utf-8"))["matrices"]
    files = [(f"{year}.csv", as_csv(matrix)) for year, matrix in enumerate(matrices, 1985)]
    for given in (files, [("all.csv", b"\n\n".join(data for _, data in files))]):
        model = read_tables(given).model
        assert np.array_equal(model.matrices, matrices)
        assert life_cycle(model).growth == pytest.approx(0.965982, abs=5e-7)
