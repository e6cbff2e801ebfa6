import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from rpa_app.dashboard.server import streamlit_flags
from rpa_app.findings.contents import ON_REQUEST
from rpa_core import CASES, extinction_curve, load_scenario

ROOT = Path(__file__).resolve().parents[3]
_LENGTHS = {"eastern-sand-darter": ["--set", "habitat.water=observed", "--set", "habitat.density=0.4"]}
PROMISED = {
    "growth": "lambda stable_stage reproductive_value element_elasticities elasticities damping_ratio "
    "generation_time",
    "risk": "mvp mvp_interval power_fit curve long_run_growth probability",
    "habitat": "mapv_ha",
    "recovery": "years",
}


@pytest.fixture
def table(tmp_path):
    def write(text, name="model.txt"):
        (tmp_path / name).write_text(text.replace("; ", "\n"), encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_every_case_gives_every_key_and_every_analysis(assess, case):
    result = assess(case, "--with", "all", "--replicates", 500, *_LENGTHS.get(case, []))
    empty = {key for part, keys in PROMISED.items() for key in keys.split() if result[part][key] is None}
    assert empty == ({"years"} if result["recovery"]["probability_by_year"][-1] < 0.95 else set())
    assert sum(result["growth"]["stable_stage"]) == approx(1)
    assert result["growth"]["reproductive_value"][0] == 1
    assert {"adults", "probability"} <= set(result["risk"]["curve"][0])
    assert set(ON_REQUEST) - set(result["tables"]) <= {"size-limit" if case in _LENGTHS else "harm-abundance"}


def test_the_command_line_gives_the_cores_numbers_and_repeats_them(assess, redhorse):
    flags = (
        "black-redhorse",
        "--only",
        "risk",
        "--catastrophe",
        0.1,
        "--threshold",
        20,
        "--years",
        60,
        "--risk",
        0.05,
    )
    result = assess(*flags)
    assert (
        result["risk"]["mvp"]
        == extinction_curve(redhorse.with_risk(catastrophe=0.1, threshold=20, years=60, accepted=0.05)).mvp
    )
    assert "growth" not in result
    assert assess(*flags, "--seed", 2)["risk"]["mvp"] != result["risk"]["mvp"]


@pytest.mark.slow
def test_a_new_process_gives_the_same_output(rpa):
    arguments = (
        "assess",
        "carmine-shiner",
        "--json",
        "--seed",
        "5",
        "--demographic",
        "--replicates",
        "300",
        "--years",
        "15",
    )
    again = subprocess.run(
        [sys.executable, "-m", "rpa_app", *arguments], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert again.stdout == rpa(*arguments)[1]


def test_every_option_reaches_the_saved_scenario(assess, tmp_path):
    flags = (
        "--die-off reed --correlation 0.5 --demographic --capacity 9000 --allee 20 --mortality-cv 0.2 "
        "--before-breeding --logistic-fit --area 12 --habitat-limit --generation-time 7 --adults 3-16 "
        "--change s2=-10% --harm survival=0.02 --remove 10%,Adults,3-,2 --project 40,Adults,1-5 --set "
        "habitat.water=lake --start 300 --target 900"
    )
    assess(
        "black-redhorse",
        "--only",
        "growth",
        *flags.split(),
        "--stock",
        "500,Age 1,2",
        "--save",
        tmp_path / "saved.toml",
    )
    saved = load_scenario(tmp_path / "saved.toml")
    expected = {
        "risk.drawn_die_off": True,
        "variation.correlation": 0.5,
        "realism.demographic": True,
        "realism.capacity": 9000,
        "realism.allee": 20,
        "variation.mortality_cv": 0.2,
        "realism.census": "before",
        "risk.logistic_fit": True,
        "habitat.available_ha": 12,
        "habitat.limit": True,
        "risk.generation_time": 7,
        "model.adults": tuple(range(4, 18)),
        "habitat.water": "lake",
        "recovery.start": 300,
        "recovery.target": 900,
        "harm.project.amount": 40,
    }
    assert {path: saved.get(path) for path in expected} == expected
    assert [(change.rates, change.by) for change in (*saved.changes, *saved.harm.budget)] == [
        ("s2", -0.1),
        ("survival", -0.02),
    ]
    assert [tuple(dict(event).values()) for event in saved.realism.events] == [
        ("stock", "Age 1", 500, "animals", 2, 2, 1),
        ("remove", "Adults", 0.1, "share", 3, None, 2),
    ]


def test_a_users_model_keeps_its_own_growth_and_its_mvp_is_strictly_stationary(assess, table):
    result = assess(table("age,survival,survival_sd,fecundity; 0,0.3,0.1,0; 1,0.6,0.1,2", "ages.csv"))
    assert result["growth"]["lambda"] == approx(1.2)
    assert result["risk"]["long_run_growth"] == approx(1, abs=1e-4)
    assert result["habitat"]["mapv_ha"] is None
    assert any("body length" in warning for warning in result["warnings"])


def test_several_files_are_a_set_of_years(assess, table):
    result = assess(table("0 1; .5 .5", "a.txt"), table("0 3; .3 .7", "b.txt"), "--only", "growth")
    assert np.array(result["growth"]["matrix"]) == approx(np.array([[0, 2], [0.4, 0.6]]))


@pytest.mark.parametrize(
    ("text", "growth", "words"),
    [
        ("0 3; .5 0", 1.224745, "cycles"),
        ("0 1 0; .4 .4 0; 0 .1 .95", 0.95, "0.863325"),
        ("0 0 4.2; .1 .1 0; 0 0 0", 0.1, "never reached"),
        ("0 1; .5 1", 1.366025, "never die"),
        ("0 0; .9 .8", 0.8, "Nothing breeds"),
        ("0 0; .9 0", 0, "Nothing breeds"),
    ],
)
def test_odd_matrices_give_their_growth_rate_and_a_warning(assess, table, text, growth, words):
    result = assess(table(text), "--with", "all", "--replicates", 200)
    assert result["growth"]["lambda"] == approx(growth, abs=1e-6)
    assert words in " ".join(result["warnings"])


def test_generation_time_at_a_growth_rate_of_1(assess, table):
    assert assess(table("0 1; .5 .5"), "--only", "growth")["growth"]["generation_time"] == approx(3)


def test_a_doomed_population(assess, table):
    result = assess(table("0 .1 .1; .5 .2 0; 0 .1 .1"), "--calibrate", "none", "--start", 1_000)
    assert (result["risk"]["probability"], result["risk"]["mvp"], result["recovery"]["years"]) == (
        1,
        None,
        None,
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--catastrophe 15", "fraction"),
        ("--threshold -1", "Extinction threshold"),
        ("--years 1001", "Horizon"),
        ("--years nan", "Horizon"),
        ("--target inf", "Recovery target"),
        ("--replicates 1000001", "Simulated populations"),
        ("--replicates 1000000 --years 1000", "limit"),
        ("--growth 1.1 --calibrate none", "--growth"),
        ("--calibrate yearly", "Calibration"),
        ("--start 1,2,3", "17 classes"),
        ("--start 1,000", "--start"),
        ("--adults 3-99", "only 17"),
        ("--adults six", "--adults"),
        ("--die-off lots", "--die-off"),
        ("--area 0", "Habitat available"),
        ("--change s16=0.5", "past 1"),
        ("--change fins=0.5", "fins"),
        ("--stock 5,Elvers", "Elvers"),
        ("--demographic --replicates 1000000", "with demographic stochasticity"),
        ("--capacity 100 --target 500", "carrying capacity"),
        ("--set risk.treshold=5", "risk.treshold is not a setting"),
        ("--only everything", "--only"),
        ("--sheet 1", "reading a table"),
        ("--colour red", "--colour"),
        ("--project 0.3,Adults", "ambiguous"),
        ("--project 5,Adults,2019-2030", "2019 is past"),
        ("--start 100 --spare 90", "die each year"),
    ],
)
def test_bad_settings_exit_2_with_one_message_that_names_them(rpa, flags, words):
    code, out, err = rpa("assess", "black-redhorse", *flags.split())
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert words in err


@pytest.mark.parametrize(
    ("text", "words"), [("0 NA; .92 0", "NA"), ("0 .4; 2 .7", "transposed"), ("", "empty")]
)
def test_bad_tables_name_the_file(rpa, table, text, words):
    code, _, err = rpa("assess", table(text))
    assert code == 2
    assert "model.txt" in err
    assert words in err


@pytest.mark.parametrize(
    ("source", "words"), [("black-redhose", "black-redhorse"), ("absent.csv", "absent.csv cannot be opened")]
)
def test_an_unknown_source(rpa, source, words):
    code, _, err = rpa("assess", source)
    assert code == 2
    assert words in err


def test_the_text_leads_with_answers(rpa):
    out = " ".join(rpa("assess", "carmine-shiner")[1].split())
    assert "a lasting cut of 49.9% in the survival of every age" in out  # (1 - 1/2.3) / 1.132
    assert "to 2 adults within 100 years, with a chance of 10% per generation of a die-off of 50%" in out


def test_the_server_takes_only_its_own_host_names():
    flags = streamlit_flags("127.0.0.1", None, True, None)
    assert [flag.partition("=")[2] for flag in flags if "allowedHosts" in flag] == ["127.0.0.1", "localhost"]
    assert "--server.allowedHosts=rpa.example" in streamlit_flags(
        "127.0.0.1", 80, False, "https://rpa.example"
    )


def test_the_core_imports_neither_streamlit_nor_plotly_nor_the_app():
    script = (
        "import pkgutil, sys, rpa_core\n"
        "for module in pkgutil.walk_packages(rpa_core.__path__, 'rpa_core.'): __import__(module.name)\n"
        "print({'streamlit', 'plotly', 'rpa_app'} & set(sys.modules))"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True).stdout
        == "set()\n"
    )


def test_adults_are_numbered_as_the_census_lists_them(assess, tmp_path):
    assess(
        "black-redhorse",
        "--only",
        "growth",
        "--before-breeding",
        "--adults",
        "4-16",
        "--save",
        tmp_path / "s.toml",
    )
    assert load_scenario(tmp_path / "s.toml").model.adults == tuple(range(5, 18))


@pytest.mark.parametrize(
    ("flags", "said", "unsaid"),
    [
        ("black-redhorse --threshold 0 --start 100", "never falls to a threshold of 0", "never recovers"),
        ("black-redhorse --calibrate none", "on the rates as they are", "stable population"),
        ("black-redhorse --start 5000 --growth 0.8 --recover-in 20", "To stop the decline", "No effort"),
        (
            "black-redhorse --start 300 --project 200,Adults,1-,10",
            "it turns on the population's real trend",
            "adults are only a stand-in",
        ),
        ("black-redhorse --capacity 3000 --growth 0.85", "declining 15% a year", "grow at λmax"),
        ("black-redhorse --with status", "only a stand-in", "point to"),
        ("black-redhorse-2007 --target 30000", "must be under the carrying capacity", "Logistic recovery"),
    ],
)
def test_sentences_say_only_what_the_numbers_support(rpa, flags, said, unsaid):
    code, out, _ = rpa("assess", *flags.split(), "--replicates", 1_000)
    assert (code, said in " ".join(out.split()), unsaid in " ".join(out.split())) == (0, True, False)


def test_a_guess_at_births_or_adults_can_be_corrected(assess, tmp_path):
    (table := tmp_path / "matrix.csv").write_text("0,0,2\n0.5,0,0.4\n0,0.5,0\n")
    guessed = assess(table, "--only", "growth")
    given = assess(
        table, "--only", "growth", "--set", "model.births=[[1,3],[2,3]]", "--set", "model.adults=[3]"
    )
    assert {"model.births", "model.adults"} <= set(guessed["assumed"]) - set(given["assumed"])
    # Young of the two kinds breed after 3 and 2 years, and each parent breeds once.
    assert 2 < given["growth"]["generation_time"] < 3 < guessed["growth"]["generation_time"]


def test_a_signed_trend_an_empty_list_and_a_threshold_of_0_are_taken(assess):
    flags = "--trend", "-5%", "--set", "assumed=[]", "--threshold", 0, "--replicates", 200, "--years", 20
    assert assess("eastern-sand-darter", *flags)["harm"]["lambda"] == approx(0.95)


def test_the_json_of_todays_population(assess):
    flags = "black-redhorse", "--method", "current", "--replicates", 500, "--project", "5,Adults,1"
    what_if, known = assess(*flags), assess(*flags, "--start", 2_500, "--trend", 1)
    assert (what_if["harm"]["bearable"], what_if["harm"]["project"]["allowable"]) == (None, None)
    assert known["harm"]["project"]["allowable"] and known["harm"]["project"]["negligible"]
    assert known["harm"]["bearable"]["adults_once"] >= 5
    risk = known["risk"]
    assert risk["probability"] == risk["without_rebound"] > risk["with_rebound"]
    assert {"adults": 2_500, "probability": risk["probability"]} in risk["today_curve"]
    reached = np.flatnonzero(np.array(known["recovery"]["probability_by_year"]) >= 0.5)
    assert known["recovery"]["median_year"] == (reached[0] if len(reached) else None)
    spared = assess(*flags, "--start", 2_500, "--trend", 1, "--spare", 100, "--only", "risk")
    assert spared["risk"]["probability"] < risk["probability"]


@pytest.mark.slow
def test_counts_and_ranges_reach_the_json_and_the_saved_scenario(assess, table, tmp_path):
    counts = table(
        "year,adults; "
        + "; ".join(f"{2000 + t},{900 * 0.9**t * (1.1 if t % 2 else 1):.0f}" for t in range(9))
    )
    flags = "--replicates", 200, "--years", 20, "--only", "risk,harm"
    result = assess("carmine-shiner", "--counts", counts, *flags, "--save", tmp_path / "s.toml")
    assert result["harm"]["lambda"] == approx(np.exp(result["trend"]["log_growth"])) == approx(0.9, abs=0.005)
    assert "growth.rate" not in result["assumed"]
    assert assess(tmp_path / "s.toml", *flags)["uncertainty"] == result["uncertainty"]
