"""The manual's examples run."""

import re
from pathlib import Path

from generated import settings_reference
from rpa_app.cli.commands import _parser
from rpa_core import habitat_need
from rpa_core.scenario.files import parse_scenario

DOCS = Path(__file__).resolve().parents[1] / "docs"


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S)[1]


def test_the_example_scenario_opens():
    assert habitat_need(parse_scenario("a.toml", example("scenario-files.md", "toml").encode())).mapv_ha > 0


def test_the_python_example_runs(capsys):
    exec(example("command-line.md", "python"))
    assert len(capsys.readouterr().out.splitlines()) == 2


def test_every_option_in_the_manual_exists_and_every_option_is_in_the_manual(rpa):
    manual = "".join((DOCS / page).read_text(encoding="utf-8") for page in ("command-line.md", "tables.md"))
    helps = _parser().format_help() + "".join(rpa(command, "--help")[1] for command in ("assess", "report"))
    documented, offered = (set(re.findall(r"--[a-z][a-z-]+", text)) for text in (manual, helps))
    assert documented == offered - {"--output", "--version"}


def test_the_reference_of_settings_is_that_of_their_declarations():
    assert settings_reference.PAGE.read_text(encoding="utf-8") == settings_reference.page(), (
        "Run: python3 run.py generate"
    )
