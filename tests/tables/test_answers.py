"""The reader's sentences name no flag; the command line adds its own, and the page has controls."""

import re
import shlex
from pathlib import Path

import pytest

import rpa_tables
from rpa_app.cli import main
from rpa_core.scenario.files import parse_scenario


def run(tmp_path, capsys, text, *flags):
    (tmp_path / "table.csv").write_text(text, encoding="utf-8")
    status = main(["assess", str(tmp_path / "table.csv"), "--only", "growth", *flags])
    return status, " ".join("".join(capsys.readouterr()).split())


def test_no_sentence_of_the_reader_holds_a_flag():
    sources = list(Path(rpa_tables.__file__).parent.rglob("*.py"))
    assert sources and not [path.name for path in sources if re.search("--[a-z]", path.read_text("utf-8"))]


@pytest.mark.parametrize(
    ("text", "status", "words"),
    [
        ("age,survival,fecundity\n1,.5,0\n2,.4,3", 2, "Answer with --census before (young that reach"),
        ("age,survival,eggs,my rate\n0,.1,0,.2\n1,.5,9,.3", 2, '--column "my rate=ignore"'),
        ("age,survival,kids\n0,.1,0\n1,.5,9\n2,.5,9\n3,0,9", 2, "--column HEADING=fecundity"),
        ("age,survival,fecundity\n0,.3,0\n1,.6,2\n1,.6,2", 2, "(--cells)"),
        ("age,survival,fecundity\n0,.3,0\n1,.6,2", 0, "(--last-age dies)"),
    ],
)
def test_the_command_line_says_what_to_type(tmp_path, capsys, text, status, words):
    result = run(tmp_path, capsys, text)
    assert result[0] == status and words in result[1]


SERIES = list(zip(range(2011, 2017), (64, 32, 16, 8, 4, 2), strict=True))
MODEL = "age,survival,fecundity\n0,.3,0\n1+,.6,2"


@pytest.mark.parametrize(
    "counts",
    [
        "year,Stock,Catch\n" + "".join(f"{year},{n},{n + 1}\n" for year, n in SERIES),
        "year,count,net hours\n" + "".join(f"{year},{n},{n}\n" for year, n in SERIES),
        "year,log count\n" + "".join(f"{year},{n / 7}\n" for year, n in SERIES),
        "year,count\n" + "".join(f"{year},{n}\n" for year, n in [*SERIES, (2016, 3), (2017, 0), (1017, 5)]),
        "site,year,n\n" + "".join(f'"Bay, {s}",{year},{n}\n' for s in ("$1", "-2") for year, n in SERIES),
    ],
)
def test_every_answer_that_is_suggested_works(tmp_path, capsys, counts):
    (tmp_path / "counts.csv").write_text(counts)
    paths, ends = [["--counts", str(tmp_path / "counts.csv")]], 0
    while paths:
        flags = paths.pop()
        status, said = run(tmp_path, capsys, MODEL, *flags)
        answers = [
            shlex.split(answer) for answer in re.findall(r"""--[a-z-]+ (?:"[^"]*"|'[^']*'|[\w=-]+)""", said)
        ]
        assert not status or (answers and len(flags) < 12), said
        paths += [[*flags, *answer] for answer in answers] if status else []
        ends += not status
    assert ends > 1


def test_each_option_goes_to_the_file_that_it_is_meant_for(tmp_path, capsys):
    (tmp_path / "counts.csv").write_text("year;n\n2001;1.125\n2002;40\n2003;9\n2004;20\n2005;30")
    flags = "--counts", str(tmp_path / "counts.csv"), "--save", str(tmp_path / "s.toml")
    for decimal, first in ((["--decimal", "comma"], 1125), (["--count-decimal", "point"], 1.125)):
        assert run(tmp_path, capsys, MODEL, *flags, *decimal)[0] == 0
        assert parse_scenario("s.toml", (tmp_path / "s.toml").read_bytes()).counts[0] == (2001, first)
    assert "Give them with --counts" in run(tmp_path, capsys, MODEL, "--count-column", "n")[1]


def test_a_saved_scenario_holds_no_flag(tmp_path, capsys):
    saved = tmp_path / "saved.toml"
    run(tmp_path, capsys, "age,survival,fecundity\n0,.3,0\n1,.6,2", "--save", str(saved))
    (caution,) = parse_scenario(saved.name, saved.read_bytes()).cautions
    assert "plus group" in caution and "--" not in caution
