"""The numbers of release 1.1 for a spread of animals and settings.

`python tests/recorded.py`, with that release on the path, wrote fixtures/results-1.1.json.
"""

import contextlib
import io
import json
import shlex
import tempfile
from pathlib import Path

from rpa_app.cli import main

RECORD = Path(__file__).parent / "fixtures" / "results-1.1.json"
TABLES = {
    "minnow": "age,survival,fecundity\n0,0.015,0\n1,0.35,40\n2,0.35,60\n3,0,70\n",
    "smolt": "age,survival,fecundity\n0,0.03,0\n1,0.3,0\n2,0.45,0\n3,0,300\n",
    "terrapin": "stage,survival,duration,fecundity\nEgg,0.25,1,0\nJuvenile,0.78,9,0\nAdult,0.93,,3.5\n",
    "counts": "year,count\n2010,900\n2011,870\n2012,890\n2013,800\n2014,820\n2015,740\n2016,760\n",
}
CURRENT = "--method current"
SPREAD = [
    "black-redhorse",
    "carmine-shiner",
    "black-redhorse-2007",
    "redside-dace",
    "eastern-sand-darter --set risk.fitted_sizes=",
    "black-redhorse --start 900 --trend 0.97 --change s3=-10% --die-off reed",
    "black-redhorse --start 400 --growth 1.05 --area 6 --habitat-limit --correlation 0.5",
    "black-redhorse --start 300 --capacity 4000",
    f"black-redhorse {CURRENT} --start 2500 --trend 1.02 --area 80",
    'carmine-shiner --stock "5000,Age 1,1-10" --remove 5%,Adults --killed before --risk 0.05',
    "minnow --default-cv 0.2 --start 3000 --before-breeding --calibrate mean-matrix",
    f"minnow {CURRENT} --start 8000 --trend 0.98",
    f"minnow {CURRENT} --start 8000 --trend 1.04 --allee 30 --weight 2",
    f"smolt {CURRENT} --start 5000 --trend 1 --mortality-cv 0.3",
    f"terrapin {CURRENT} --start 700 --counts counts",
    "terrapin --start 700 --default-cv 0.1 --uncertain s3=0.9..0.95 --years 40",
]


def figures(value, path=""):
    """Every number by its path, with only every twentieth entry of a long list."""
    if isinstance(value, dict):
        parts = [(key, part) for key, part in value.items() if key != "tables"]
    elif isinstance(value, list):
        parts = list(enumerate(value))[:: 20 if len(value) > 8 else 1]
    else:
        return {} if isinstance(value, str) else {path: value and float(f"{value:.6g}")}
    return {
        name: number
        for key, part in parts
        for name, number in figures(part, f"{path}.{key}".lstrip(".")).items()
    }


def assessed(command):
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as output:
        for name, text in TABLES.items():
            (Path(folder) / f"{name}.csv").write_text(text)
        words = [f"{folder}/{word}.csv" if word in TABLES else word for word in shlex.split(command)]
        assert main(["assess", *words, "--replicates", "1000", "--json"]) == 0
    return figures(json.loads(output.getvalue()))


if __name__ == "__main__":
    lines = (f"{json.dumps(command)}: {json.dumps(assessed(command))}" for command in SPREAD)
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
