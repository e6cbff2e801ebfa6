"""Options that disagree, and the help that describes them."""

import pytest

QUICK = ["carmine-shiner", "--only", "growth", "--replicates", 200]


def not_used(result):
    return [text.partition(" is not used")[0] for text in result["warnings"] if "another option" in text]


@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        ("--start 6000", "--set recovery.start=600"),
        ("--project 40,Adults,1-5", "--set harm.project.amount=4"),
        ("--project 40,Adults,1-5", "--set harm.project.amount=many"),
        ("--trend 1.04", "--set growth.observed=false"),
        ("--set risk.catastrophe=0.05", "--catastrophe 0.2"),
        ("--set risk.years=30", "--set risk.years=40"),
        ("--set method=papers", "--method current"),
        ("--set realism.demographic=false", "--demographic"),
        ("--uncertain start=100..200", "--start 6000"),
    ],
)
def test_a_value_that_another_option_replaces_is_named(assess, winner, loser):
    assert not_used(assess(*QUICK, *loser.split(), *winner.split())) == [loser]


@pytest.mark.parametrize(
    "options",
    [
        "--catastrophe 5% --set risk.catastrophe=0.05 --start 600 --set recovery.start=6e2",
        "--trend -5% --set growth.observed=true --die-off 30% --method current --before-breeding",
        "--set changes=[] --change s1=-0.1 --set risk.accepted= --set name=Mine",
    ],
)
def test_options_that_agree_or_add_up_give_no_warning(assess, options):
    assert not_used(assess(*QUICK, *options.split())) == []


def test_a_report_names_the_value_too(rpa, tmp_path, monkeypatch):
    monkeypatch.setattr("rpa_app.cli.commands.compile_report", lambda scenario, brief: None)
    monkeypatch.setattr("rpa_app.cli.commands.render", lambda report, kind: b"")
    options = "--years", 30, "--set", "risk.years=40"
    code, _, err = rpa("report", "carmine-shiner", *options, "-o", tmp_path / "report.html")
    assert code == 0 and "--years 30 is not used" in err


def test_a_question_in_the_help_has_no_full_stop(rpa):
    _, out, _ = rpa("assess", "--help")
    assert "thinned?" in out and "?." not in out
