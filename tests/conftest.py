import json
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from rpa_core import load_case

REFERENCE = Path(__file__).resolve().parents[2] / "shared" / "reference"

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for the workers, each of which has one core
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val, argname):
    """A workbook's bytes hold the time it was made, and every worker must name a test alike."""
    if isinstance(val, bytes):
        return argname
    return ascii(val[:40])[1:-1] if isinstance(val, str) else None


@pytest.fixture
def reference():
    """Reads a JSON file of values from popbio, popdemo and matpopmod."""
    if not REFERENCE.is_dir():
        pytest.skip("../shared/reference is absent")
    return lambda name: json.loads((REFERENCE / name).read_text())


@pytest.fixture
def redhorse():
    return load_case("black-redhorse")


@pytest.fixture
def shiner():
    return load_case("carmine-shiner")


@pytest.fixture
def few_draws(monkeypatch):
    """For tests of wording, in which the figures don't matter."""
    monkeypatch.setattr("rpa_core.inputs.ranges._DRAWS", {float("inf"): 32})


@pytest.fixture
def rpa(capsys):
    """Runs the command line, giving its exit code, output and errors."""
    from rpa_app.cli import main  # the tests of the core run without the app

    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def assess(rpa):
    def run(*arguments):
        code, out, err = rpa("assess", *arguments, "--json")
        assert (code, err) == (0, "")
        return json.loads(out, parse_constant=pytest.fail)

    return run
