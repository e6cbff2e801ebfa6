"""Start the dashboard, making a private Python environment on first use. Needs only Python 3.11 or later.

python3 run.py               the dashboard; takes the options of `rpa`, such as --port
python3 run.py assess ...    any other `rpa` command
python3 run.py test          the tests; takes the options of pytest
python3 run.py quick         those that are not marked slow
python3 run.py generate      the reference of settings and the catalogue of messages, from the source
python3 run.py lint          ruff, mypy and the direction of imports
python3 run.py benchmark     the benchmarks
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LINT_IMPORTS = "from importlinter.cli import lint_imports_command; lint_imports_command(['--no-logo'])"
DEVELOPING = {
    "test": [["-m", "pytest"]],
    "quick": [["-m", "pytest", "-m", "not slow"]],
    "generate": [["-m", "generated"]],
    "lint": [
        ["-m", "ruff", "check"],
        ["-m", "ruff", "format", "--check"],
        ["-m", "mypy"],
        ["-c", LINT_IMPORTS],
    ],
    "benchmark": [["-m", "benchmarks"]],
}


# Windows refuses a path of over 260 characters. The longest under .venv has about this many.
_DEEPEST = 140


def is_too_deep() -> bool:
    if sys.platform != "win32" or len(str(ENVIRONMENT)) + _DEEPEST < 260:
        return False
    import winreg

    try:
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, r"SYSTEM\CurrentControlSet\Control\FileSystem") as key:
            return not winreg.QueryValueEx(key, "LongPathsEnabled")[0]
    except OSError:
        return True


def install(requirements: str) -> None:
    """Install a list of requirements, unless this very list is installed already."""
    wanted = "".join((ROOT / name).read_text() for name in sorted({"requirements.txt", requirements}))
    stamp = ENVIRONMENT / f"installed-{requirements}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    if is_too_deep():
        sys.exit(r"This folder's path is too long for Windows. Move it to a short one, such as C:\rpa.")
    print("Installing what rpa needs into .venv. This takes a few minutes, once.", file=sys.stderr)
    try:
        if not PYTHON.exists() or subprocess.call([PYTHON, "-m", "pip", "-V"], stdout=subprocess.DEVNULL):
            venv.create(ENVIRONMENT, with_pip=True, clear=True)
    except (OSError, subprocess.CalledProcessError, SystemExit):
        sys.exit("Python could not make its environment. On Debian or Ubuntu, install python3-venv first.")
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", str(ROOT / requirements)]
    if subprocess.call([PYTHON, *pip], stdout=sys.stderr):
        sys.exit("The installation failed, for the reason above. Once that is put right, run this again.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (an older Python must get this far, to say so)
        sys.exit("rpa needs Python 3.11 or later.")
    if arguments and arguments[0] in DEVELOPING:
        install("requirements-dev.txt")
        commands = DEVELOPING[arguments[0]]
        return max(abs(subprocess.call([PYTHON, *step, *arguments[1:]], cwd=ROOT)) for step in commands)
    install("requirements.txt")
    command = [str(PYTHON), "-m", "rpa_app", *arguments]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    if os.name != "nt":  # stopping this process then stops the server
        os.execv(command[0], command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
