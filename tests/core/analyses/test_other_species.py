"""The whole assessment on other people's species, and on whatever input is accepted."""

import contextlib
import dataclasses
import math
import random
from pathlib import Path

import numpy as np
import pytest
from conftest import REFERENCE
from odd import odd_scenario
from plain import matrix_model

from rpa_core import CASES, InputError, NotAvailable, Scenario, assess, load_case, load_scenario
from rpa_core.assessment import Assessment
from rpa_core.scenario.link import decode_link, encode_link
from rpa_tables import read_table

FIXTURES = Path(__file__).parents[2] / "fixtures"
USUAL = ["growth", "model_check", "rates_moved", "assumptions", "overridden", "curve", "outlook", "room"]
OTHERS = [
    name for name, value in vars(Assessment).items() if hasattr(value, "rests_on") and name not in USUAL
]


def numbers_in(value):
    if isinstance(value, float | np.ndarray):
        yield value
    elif isinstance(value, tuple | list | dict):
        for part in value.values() if isinstance(value, dict) else value:
            yield from numbers_in(part)
    elif dataclasses.is_dataclass(value):
        yield from numbers_in([getattr(value, field.name) for field in dataclasses.fields(value)])


def assessed(scenario, requested=()):
    """An assessment, once each section is seen to hold no impossible figure, or to say why it has none."""
    assessment = assess(scenario)
    for section in (*USUAL, *requested):
        try:
            result = getattr(assessment, section)
        except NotAvailable as reason:
            assert str(reason).endswith("."), section
            continue
        assert not any(np.isnan(number).any() for number in numbers_in(result)), section
        if section == "curve" and result.mvp is None:
            assert "MVP" in result.warnings[0]
        elif section == "curve":
            assert scenario.risk.threshold < result.mvp <= 1e15
            assert result.mvp_interval[0] <= result.mvp <= result.mvp_interval[1]
        elif section == "outlook":
            assert all(0 <= outcome.extinction_risk <= outcome.risk <= 1 for outcome in result.outcomes)
        elif section == "bearable":
            assert 0 <= result.yearly_share <= 1
            assert max(result.adults_a_year, result.adults_once) <= assessment.start
    with contextlib.suppress(NotAvailable):
        assert all(harm.advice >= 0 for harm in assessment.allowable_harm())
    return assessment


def comadre_scenario(entry, method):
    parts = np.zeros((3, entry["n"], entry["n"]))
    for part, name in zip(parts, ("matU", "matF", "matC"), strict=True):
        for row, column, value in entry[name]:
            part[row, column] = value
    total, births = parts.sum(axis=0), parts[1] + parts[2]
    shares = [
        (row + 1, column + 1, births[row, column] / total[row, column])
        for row, column in np.argwhere(births).tolist()
    ]
    values = {"name": entry["species"], "method": method, "simulation": {"replicates": 200}}
    return Scenario.checked(values | {"model": matrix_model(total, births=[], birth_shares=shares)})


@pytest.mark.slow
def test_every_comadre_species_has_its_growth_rate_and_nine_in_ten_get_a_target(reference):
    entries = reference("comadre.json")["matrices"]
    for entry in entries:
        assert assess(comadre_scenario(entry, "papers")).trend == pytest.approx(entry["lambda"], rel=1e-4)
    # Solving a rebound takes as long with few runs as with many, so a third of them stand for all.
    mvps = [assess(comadre_scenario(entry, "current")).mvp_if_any or math.inf for entry in entries[::3]]
    assert sum(100 <= mvp <= 1e6 for mvp in mvps) >= 0.9 * len(mvps)
    for entry in entries[::9]:
        for method in ("papers", "current"):
            assessed(comadre_scenario(entry, method))


@pytest.mark.slow
@pytest.mark.parametrize("method", ["papers", "current"])
@pytest.mark.parametrize(
    "name",
    [
        "stage_matrix1.csv",
        "Loggerhead2017.xlsx",
        "life_table.csv",
        "leslie_R_writecsv.csv",
        "crouse_table3.csv",
    ],
)
def test_tables_as_people_saved_them_get_a_target(reference, name, method):
    scenario = read_table(REFERENCE / "files" / name).set("method", method).set("simulation.replicates", 500)
    assert assessed(scenario).mvp_if_any is not None


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(path.name for path in FIXTURES.glob("format-*.toml")))
def test_released_files_run(name):
    scenario = load_scenario(FIXTURES / name).set("simulation.replicates", 200)
    assert assessed(scenario, ["status"]).outlook.start > 0


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_whatever_is_accepted_gives_a_result_or_a_sentence(seed):
    try:
        (scenario,) = decode_link(encode_link([odd_scenario(seed)]))
        assessed(scenario, random.Random(seed).sample(OTHERS, 3))
    except InputError as error:
        assert str(error).endswith(".")


@pytest.mark.parametrize("seed", range(30))
def test_a_damaged_table_or_link_gives_a_result_or_a_sentence(seed, tmp_path):
    rng = random.Random(seed)
    table = rng.choice(
        [
            "age,survival,survival_sd,fecundity\n0,0.3,0.1,0\n1,0.5,0.1,1\n2,0.6,0.1,3",
            "0,1,4\n0.4,0.1,0\n0,0.5,0.7",
            "stage,duration,survival,fecundity\na,1,0.2,0\nb,3,0.7,0\nc,,0.8,9",
        ]
    )
    cells = [line.split(",") for line in table.splitlines()]
    for _ in range(2):
        row = rng.choice(cells)
        row[rng.randrange(len(row))] = rng.choice(["0", "1", "1e-300", "1e12", "0.999999", "2.5", "", "NA"])
    (tmp_path / "table.csv").write_text("\n".join(map(",".join, cells)))
    code = list(encode_link([load_case(CASES[1])]))
    code[rng.randrange(len(code))] = rng.choice("aZ0-_.")
    for opened in (lambda: read_table(tmp_path / "table.csv"), lambda: decode_link("".join(code))[0]):
        try:
            assessed(
                opened().set("simulation.replicates", 100).set("method", rng.choice(["papers", "current"]))
            )
        except InputError as error:
            assert len(str(error)) > 20
