"""The whole assessment on other people's species, and on whatever input is accepted."""

import contextlib
import math
import random
from pathlib import Path

import numpy as np
import pytest
from animals import KINDS
from conftest import REFERENCE
from plain import matrix_model
from rpa_app.findings.assessment import ON_REQUEST, PARTS, assess, warnings_in

from rpa_app.cli import json_output
from rpa_app.findings import model
from rpa_app.findings.blocks import Chart, Table, Text
from rpa_core import CASES, InputError, Scenario, load_case, load_scenario
from rpa_core.scenario.link import decode_link, encode_link
from rpa_tables import read_table

FIXTURES = Path(__file__).parents[2] / "fixtures"


def assessed(scenario, requested=()):
    """The JSON of a whole assessment, once it is seen to hold no impossible figure."""
    about, done = model.about(scenario), assess(scenario, PARTS, requested)
    blocks = [*about, *(block for _, each in done for block in each)]
    found = json_output.assessment(scenario, PARTS, done, warnings_in(blocks))
    json_output.dumps(found)
    words = " ".join(
        block.text
        if isinstance(block, Text)
        else block.caption
        if isinstance(block, Chart)
        else " ".join(str(cell) for row in block.rows for cell in row)
        for block in blocks
        if isinstance(block, Text | Chart | Table)
    )
    assert not {"nan", "inf", "nan%", "inf%"} & set(words.replace(",", " ").replace(".", " ").split())
    risk = found["risk"]
    if risk["mvp"] is None:
        assert any(
            "MVP" in each or "lives to breed" in each or "no adults" in each
            for each in [*found["warnings"], words]
        )
    else:
        assert scenario.risk.threshold < risk["mvp"] <= 1e15
        assert risk["mvp_interval"][0] <= risk["mvp"] <= risk["mvp_interval"][1]
        assert risk["mvp"] < 1.05e6 or "as large as" in words or "no guide" in words
    assert risk["probability"] is None or 0 <= risk["probability"] <= 1
    assert all(group["advice"] >= 0 for group in found["harm"]["groups"] or ())
    return found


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
    values = {"name": entry["species"], "method": method, "simulation": {"replicates": 500}}
    return Scenario.checked(values | {"model": matrix_model(total, births=[], birth_shares=shares)})


def test_every_comadre_species_is_assessed_and_nine_in_ten_get_a_target(reference):
    entries = reference("comadre.json")["matrices"]
    mvps = [assessed(comadre_scenario(entry, "current"))["risk"]["mvp"] or math.inf for entry in entries]
    assert sum(100 <= mvp <= 1e6 for mvp in mvps) >= 0.9 * len(entries)
    for entry in entries:
        found = assessed(comadre_scenario(entry, "papers"))
        assert found["growth"]["lambda"] == pytest.approx(entry["lambda"], rel=1e-4)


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
    assert assessed(scenario)["risk"]["mvp"] is not None


@pytest.mark.parametrize("name", ["format-1-ages.toml", "format-1-stages.toml"])
def test_released_files_run(name):
    scenario = load_scenario(FIXTURES / name).set("simulation.replicates", 200)
    assert assessed(scenario, ["status"])["recovery"]["start"] > 0


def _numeric_settings():
    case = load_case(CASES[0])
    sections = [
        (name, part) for name, part in case if hasattr(part, "about") and name not in ("model", "simulation")
    ]
    paths = [f"{section}.{name}" for section, part in sections for name, _ in part]
    return {path: case.about(path) for path in ["method", *paths] if case.about(path)}


def _odd_value(rng, about, usual):
    if about.choices:
        return rng.choice(list(about.choices))
    if about.low is None:
        return not usual
    middle = about.low + (min(about.high, about.low * 10 + 300) - about.low) * rng.random()
    value = rng.choice([about.low, about.high, middle, middle, about.low + 1e-300])
    return round(value) if isinstance(usual, int) else value


def odd_scenario(seed):
    rng, settings = random.Random(seed), _numeric_settings()
    scenario = load_case(rng.choice(CASES[1:]))
    if rng.random() < 0.4:
        scenario = rng.choice(list(KINDS[rng.choice(list(KINDS))].scenarios().values()))
    elif rng.random() < 0.6:
        size, values = rng.randint(1, 4), [0, 0, 0, 1e-300, 1e-9, 0.2, 0.5, 0.9, 1, 3, 1e12]
        matrices = [
            [[rng.choice(values) for _ in range(size)] for _ in range(size)]
            for _ in range(rng.choice([1, 1, 2]))
        ]
        scenario = Scenario.checked(
            {"name": "Odd", "model": matrix_model(*matrices, census=rng.choice(["before", "after"]))}
        )
    scenario = scenario.set("simulation.replicates", 100).with_risk(years=12)
    rate, animals = (
        rng.choice(["survival", "all", "fecundity", "s1"]),
        rng.choice(["Adults", "All animals", "Young of the year"]),
    )
    event = rng.choice(
        [
            {"amount": 1e15},
            {"amount": 7},
            {"amount": 1, "unit": "share"},
            {"amount": 0.1, "unit": "share", "every": 3},
        ]
    ) | {"animals": animals}
    extras = {
        "changes": [{"rates": rate, "by": rng.choice([-1, -0.5, 0.1, 1_000])}] * rng.choice([1, 1, 200]),
        "variation.changes": [{"rates": rate, "by": rng.choice([-1, 2, 1_000])}] * rng.choice([1, 200]),
        "harm.project": event,
        "harm.budget": [{"rates": rate, "by": -rng.random()}],
        "realism.events": [
            event,
            {"action": "stock", "amount": rng.choice([1e-300, 50, 1e15]), "last_year": 3},
        ],
        "populations": [
            {"name": "A", "adults": 90, "trend": rng.choice([None, 0.01, 0.9])},
            {"name": "B", "adults": 1e15},
        ],
    }
    for path in rng.sample([*settings, *extras, *extras], 6):
        with contextlib.suppress(InputError):
            value = extras[path] if path in extras else _odd_value(rng, settings[path], scenario.get(path))
            scenario = scenario.set(
                path, min(value, 30) if path in ("risk.years", "recovery.within_years") else value
            )
    return scenario.set("growth.log_se", None).with_risk(subpopulations=min(scenario.risk.subpopulations, 2))


@pytest.mark.parametrize("seed", range(60))
def test_whatever_is_accepted_gives_a_result_or_a_sentence(seed):
    try:
        (scenario,) = decode_link(encode_link([odd_scenario(seed)]))
        assessed(scenario, random.Random(seed).sample(ON_REQUEST, 2))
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
