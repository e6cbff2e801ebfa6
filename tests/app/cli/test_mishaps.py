"""Slips at the command line, and a computer that lets it down: nothing is lost, and no traceback shows."""

import datetime
import errno
import os
import subprocess
import sys
from pathlib import Path

import docx
import openpyxl
import pytest

from rpa_app.cli import commands
from rpa_app.findings.blocks import Text
from rpa_app.reports import KINDS, Report, render
from rpa_core import assess, load_scenario, save_scenario

ROOT = Path(__file__).resolve().parents[3]
TABLE = "age,survival,fecundity\n0,0.25,0\n1,0.5,3\n"
QUICK = ("assess", "carmine-shiner", "--only", "growth")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's devices, signals or file names")


def process(*arguments, first="", **streams):
    """Run the command line in a process of its own, after the code in `first`."""
    script = f"import os, signal, sys\n{first}\nfrom rpa_app.cli import main\nsys.exit(main())"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run(
        [sys.executable, "-c", script, *map(str, arguments)], cwd=ROOT, text=True, **streams
    )


@pytest.fixture
def no_work(monkeypatch):
    for slow in ("assess", "compile_report"):
        monkeypatch.setattr(commands, slow, lambda *_, **__: pytest.fail("The refusal came after the work."))


@linux
@pytest.mark.usefixtures("no_work")
@pytest.mark.parametrize(
    ("command", "output", "words"),
    [
        ("assess", "pike.csv", "not a scenario file"),
        ("assess", "symbolic.toml", "not a scenario file"),
        ("report", "hard.html", "is the source"),
        ("assess", "survey.xlsx", "not a scenario file"),
        ("report", "survey.xlsx", "not a report"),
        ("report", "index.html", "not a report"),
        ("assess", "absent/a.toml", "folder doesn't exist"),
        ("assess", ".", "is a folder"),
        ("report", "loop.html", "cannot be written"),
        ("report", "a" * 300 + ".html", "cannot be written"),
    ],
)
def test_a_bad_destination_is_refused_before_the_work(rpa, tmp_path, command, output, words):
    def contents():
        return {path: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()}

    source = tmp_path / "pike.csv"
    source.write_text(TABLE)
    (tmp_path / "symbolic.toml").symlink_to(source)
    (tmp_path / "hard.html").hardlink_to(source)
    (tmp_path / "loop.html").symlink_to("loop.html")
    (tmp_path / "index.html").write_text("<title>Our lab</title>")
    openpyxl.Workbook().save(tmp_path / "survey.xlsx")
    before = contents()
    code, _, err = rpa(command, source, "--save" if command == "assess" else "-o", tmp_path / output)
    assert (code, err.count("\n"), contents()) == (2, 1, before)
    assert words in err


def test_a_scenario_file_can_be_updated_in_place(rpa, shiner, tmp_path):
    save_scenario(shiner, tmp_path / "a.toml")
    assert (
        rpa("assess", tmp_path / "a.toml", "--only", "growth", "--seed", 9, "--save", tmp_path / "a.toml")[0]
        == 0
    )
    assert load_scenario(tmp_path / "a.toml") == shiner.set("simulation.seed", 9)


@pytest.mark.parametrize("ending", KINDS)
def test_a_report_replaces_an_earlier_report(rpa, shiner, tmp_path, monkeypatch, ending):
    output, earlier = (
        tmp_path / f"advice{ending}",
        render(Report(assess(shiner), {"Old": [Text("Old.")]}), ending),
    )
    output.write_bytes(earlier)
    monkeypatch.setattr(
        commands, "compile_report", lambda scenario, brief: Report(assess(scenario), {"New": []})
    )
    assert rpa("report", "redside-dace", "-o", output)[0] == 0
    assert output.read_bytes() != earlier


def test_a_name_that_looks_like_a_workbooks_own_markup_stays_text(shiner, tmp_path):
    name = "<r>weirs & dams</r>"
    (tmp_path / "a.xlsx").write_bytes(render(Report(assess(shiner), {"Plans": [Text(name)]}), ".xlsx"))
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["Plans"]["A3"].value == name


@linux
def test_a_full_disk_leaves_the_saved_file_whole(redhorse, tmp_path):
    save_scenario(redhorse, tmp_path / "a.toml")
    limit = "from resource import *; setrlimit(RLIMIT_FSIZE, (500, 500)); sys.dont_write_bytecode = True"
    done = process(*QUICK, "--save", tmp_path / "a.toml", first=limit)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert load_scenario(tmp_path / "a.toml") == redhorse
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.slow
@linux
@pytest.mark.parametrize("arguments", [QUICK, ("--version",)])
def test_output_to_a_full_disk_gives_one_message(arguments, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    with Path("/dev/full").open("w") as full:
        done = process(*arguments, stdout=full)
    assert done.returncode == 2
    assert done.stderr == f"rpa: The output cannot be written: {os.strerror(errno.ENOSPC)}.\n"


@linux
def test_saving_to_standard_output_adds_to_the_file_it_leads_to(tmp_path):
    (tmp_path / "log").write_text("Earlier\n")
    with (tmp_path / "log").open("a") as log:
        assert process(*QUICK, "--save", "/dev/stdout", stdout=log).returncode == 0
    text = (tmp_path / "log").read_text()
    assert text.startswith("Earlier\nformat = 2\n")
    assert "λ" in text.partition("seed = ")[2]


@linux
@pytest.mark.parametrize(
    "moment",
    ["event == 'import' and details[0] == 'numpy'", "event == 'os.rename' and '.part' in str(details[0])"],
)
def test_ctrl_c_is_quiet_while_starting_and_while_saving(tmp_path, moment):
    press = (
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"sys.addaudithook(lambda event, details: {moment} and signal.raise_signal(signal.SIGINT))"
    )
    done = process(*QUICK, "--save", tmp_path / "a.toml", first=press)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (130, "", [])
    assert done.stderr.strip() in ("", "rpa: stopped.")


@pytest.mark.parametrize("ending", ["", ".csv"])
def test_a_source_with_too_long_a_name(rpa, ending):
    code, _, err = rpa("assess", "pike" * 80 + ending)
    assert (code, err.count("\n")) == (2, 1)
    assert "pikepike" in err


@linux
def test_a_file_named_in_latin_1_is_read_under_its_name(rpa, tmp_path):
    source = tmp_path / os.fsdecode("doré jaune.csv".encode("latin-1"))
    source.write_text(TABLE)
    assert rpa("assess", source, "--only", "growth", "--save", tmp_path / "a.toml")[0] == 0
    assert load_scenario(tmp_path / "a.toml").name == "doré jaune"
    source.unlink()
    assert "doré jaune.csv cannot be opened" in rpa("assess", source)[2]


@pytest.mark.parametrize(
    "url",
    [
        "https://[fe80",
        "http://[pike]",
        "http://a.test:port",
        "http://a.test:99999",
        "http://a b",
        "http://a..test",
        "a.test",
        "http://a.test/?s=1",
    ],
)
def test_a_bad_public_url_is_refused(rpa, url, monkeypatch):
    monkeypatch.setattr("streamlit.web.cli.main", lambda *_, **__: pytest.fail("The server started."))
    code, _, err = rpa("--public-url", url)
    assert (code, err.count("\n")) == (2, 1)
    assert "--public-url must be a whole address" in err


def test_an_address_that_cannot_be_listened_on(rpa, monkeypatch):
    def fail(*_, **__):
        raise OSError(errno.EADDRNOTAVAIL, "Cannot assign requested address")

    monkeypatch.setattr("streamlit.web.cli.main", fail)
    assert "cannot start at 127.0.0.2: Cannot assign" in rpa("--host", "127.0.0.2")[2]
    assert "--host must be an address" in rpa("--host", "http://127.0.0.1")[2]


def test_a_report_that_has_been_edited_in_word_is_not_replaced(rpa, tmp_path):
    path = tmp_path / "advice.docx"
    assert rpa("report", "carmine-shiner", "--brief", "--replicates", 200, "-o", path)[0] == 0
    edited = docx.Document(path)
    edited.add_paragraph("A remark of my own.")
    edited.core_properties.modified += datetime.timedelta(minutes=5)  # as Word does on saving
    edited.save(path)
    before = path.read_bytes()
    code, _, error = rpa("report", "carmine-shiner", "--brief", "-o", path)
    assert (code, path.read_bytes()) == (2, before)
    assert "as rpa wrote it" in error
