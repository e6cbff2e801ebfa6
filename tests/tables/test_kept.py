"""The reading stays with the scenario, and what the counts say against their trend reaches the advice."""

import json
import math

import numpy as np
import pytest
from pytest import approx
from reading import read

from rpa_app.cli import main
from rpa_app.findings import advice, headlines, reading, trend
from rpa_core import assess
from rpa_core.scenario.files import parse_scenario, scenario_text
from rpa_core.scenario.link import decode_link, encode_link
from rpa_tables.new_scenario import scenario_of

TABLE = "Nests in odd years\nage,survival,fecundity\n0,.3,0\n1+,.6,2"


@pytest.fixture(scope="module")
def bird():
    return scenario_of(read(TABLE).attempt).set("simulation.replicates", 200).set("recovery.start", 400)


def walk(changes):
    return list(enumerate((300 * np.exp(np.cumsum([0, *changes]))).tolist(), 1990))


def said(blocks):
    return " ".join(block.text for block in blocks)


def test_the_reading_survives_a_file_and_a_link(bird):
    assert parse_scenario("a.toml", scenario_text(bird).encode()).reading == bird.reading
    assert decode_link(encode_link([bird]))[0].reading == bird.reading
    assert '"Nests in odd years" (A1)' in said(headlines.cautions(assess(bird)))


def test_the_command_line_prints_it_and_the_json_holds_it(tmp_path, capsys):
    (table := tmp_path / "t.csv").write_text(TABLE)
    rows = "".join(f"\n{2000 + n},{90 - 5 * n},{n % 3 + 7}" for n in range(6))
    (counts := tmp_path / "c.csv").write_text(f"year,nests,clutch{rows}")
    flags = ["assess", str(table), "--counts", str(counts), "--only", "growth"]
    assert main([*flags, "--json"]) == 0
    reading = json.loads(capsys.readouterr().out)["reading"]
    assert reading["unused"] == ['t.csv: "Nests in odd years" (A1)', 'c.csv: "clutch" (C1:C7)']
    assert 'c.csv: "nests" (B2:B7): Count or index.' in reading["used"]
    assert main(flags) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert '"survival" (B3:B4): Yearly survival' in printed and "--every-row" in printed


def test_the_reading_of_counts_goes_when_they_do(bird):
    counted = bird.with_counts(walk([0.1, -0.1] * 3))
    counted = counted.replace(reading=counted.reading.replace(counts={"file": "c.csv"}))
    assert len(reading.in_force(assess(counted))) == 2
    assert len(reading.in_force(assess(counted.with_growth(1.02)))) == 1


def test_a_boom_and_a_fall_is_warned_of_in_the_advice(bird):
    boom = assess(bird.with_counts(walk([0.4, 0.36] * 4 + [-0.1, -0.12] * 6)))
    warning = next(
        caution for caution in headlines.cautions(boom) if "One trend does not fit" in caution.text
    )
    assert "From 1998 to 2010" in warning.text and "declining 10% a year" in warning.text
    assert warning in advice._cautions(boom) and warning.in_advice == "always"
    assert "does not fit" not in said(trend.cautions(assess(bird.with_counts(walk([0.1, -0.12] * 10)))))


def test_a_count_with_a_digit_too_many_is_named(bird):
    counts = [(year, count * (10 if year == 1993 else 1)) for year, count in walk([0.02, -0.03] * 4)]
    assert "The count for 1993" in said(trend.cautions(assess(bird.with_counts(counts))))


def varying(sd):
    """Yearlings and adults are alike, and only their fecundity varies."""
    text = f"age,survival,recruits,SD\n1,.5,.5,{sd}\n2+,.5,.5,{sd}"
    return scenario_of(read(text).attempt).with_risk(catastrophe=0).set("simulation.replicates", 200)


@pytest.mark.parametrize(
    ("sd", "swing", "words"), [(0.01, 0.3, "far less"), (0.3, 0.02, "far more"), (0.1, 0.07, "")]
)
def test_the_models_variation_is_set_against_that_of_the_counts(sd, swing, words):
    changes = np.random.default_rng(3).normal(0, swing, 30)
    assessment = assess(varying(sd).with_counts(walk(changes - changes.mean())))
    # Two classes of equal size and worth, each with its own draw.
    assert math.sqrt(assessment.count_variances.ordinary_years) == approx(sd / 2**0.5, rel=0.15)
    text = said(caution for caution in trend.cautions(assessment) if "varies" in caution.text)
    assert words in text and bool(text) == bool(words)


def test_the_risk_from_the_counts_alone_stands_beside_the_models(bird):
    falling = bird.with_counts(walk([-0.15, -0.05] * 5))
    sentence = trend.counts_alone(assess(falling))[0].text
    assert "By the counts alone" in sentence and sentence.count("100%") == 3
    assert "Give the adults today" in said(trend.counts_alone(assess(falling.set("recovery.start", None))))
