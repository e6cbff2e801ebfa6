"""Scenario files: versioned TOML. The bundled cases are such files."""

import codecs
import re
import tomllib
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import tomli_w

from rpa_core.scenario.methods import FOLLOWING
from rpa_core.scenario.migrations import from_format_1
from rpa_core.scenario.scenario import Scenario
from rpa_core.scenario.sizes import TOO_DEEP, check_size
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_FILE_BYTES
from rpa_core.support.messages import say
from rpa_core.support.saving import FileKind, save

FORMAT = 2
CASES = ("black-redhorse", "carmine-shiner", "black-redhorse-2007", "redside-dace", "eastern-sand-darter")
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def to_values(scenario: Scenario) -> dict[str, Any]:
    """Plain values with every setting spelled out, so that no default is needed to read them back.

    Only what is empty is left out, and empty is the default of everything that can be.
    """
    return {"format": FORMAT, **scenario.model_dump(mode="json", exclude_none=True)}


def from_values(values: Any) -> Scenario:
    version = values.get("format") if isinstance(values, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(
            say("This is not a scenario: it should begin with the line format = {format}.", format=FORMAT)
        )
    if version > FORMAT:
        raise InputError(
            say(
                "This scenario has format {version}, from a newer version of rpa; this one reads up to "
                "format {format}. Update rpa to open it.",
                version=version,
                format=FORMAT,
            )
        )
    values = {key: value for key, value in values.items() if key != "format"}
    return Scenario.checked(from_format_1(values) if version == 1 else values)


def scenario_text(scenario: Scenario) -> str:
    """The text of a scenario file."""
    text = tomli_w.dumps(to_values(scenario))
    for path in sorted(set(FOLLOWING) - set(scenario.chosen)):
        section, name = path.split(".")
        line = rf"(?m)^\[{section}\]\n(?:.+\n)*?{name} = .*"
        text = re.sub(
            line, r'\g<0>  # follows other settings, unless changed or listed in "chosen"', text, count=1
        )
    return text


def is_scenario_file(name: str, data: bytes) -> bool:
    """By its ending or, since a download may be renamed, by its format line."""
    opening = data[:2_000].replace(b"\0", b"")
    return name.lower().endswith(".toml") or bool(re.search(rb"(?m)^\W{0,3}format *= *\d+\s*$", opening))


def parse_scenario(name: str, data: bytes) -> Scenario:
    """Read the bytes of a scenario file. Errors begin with its name."""
    try:
        return from_values(_parse_toml(data))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            say("{name} cannot be read as a scenario file: {cause}.", name=name, cause=str(error))
        ) from None
    except InputError as error:
        place = say("{name}, at {setting}", name=name, setting=error.setting) if error.setting else name
        raise InputError(say("{name}: {cause}", name=place, cause=error.message), error.setting) from None
    except ValueError as error:
        raise InputError(say("{name}: {cause}", name=name, cause=str(error))) from None


def _parse_toml(data: bytes) -> dict[str, Any]:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            say(
                "The file is larger than the limit of {size} MB.",
                size=MAX_FILE_BYTES // 2**20,
            )
        )
    text = _decode(data)
    check_size(text)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(TOO_DEEP) from None


def _decode(data: bytes) -> str:
    encoding = next(
        (encoding for mark, encoding in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), "utf-8-sig"
    )
    try:
        return data.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(say("line {line} is not UTF-8 text. Save the file as UTF-8.", line=line)) from None


def read_file(path: str | Path) -> bytes:
    """A file's bytes, up to just past the size limit, which the readers then refuse."""
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(
            say("{path} cannot be opened: {cause}.", path=str(path), cause=error.strerror or "")
        ) from None


def load_scenario(path: str | Path) -> Scenario:
    """Open a scenario file, of any released format. `save_scenario` has an example."""
    return parse_scenario(str(path), read_file(path))


def _holds_scenario(path: Path) -> bool:
    """By its content alone, since other programs' files end in .toml too."""
    data = read_file(path)
    try:
        return {"format", "model"} <= _parse_toml(data).keys()
    except ValueError:
        return False


SCENARIO_FILE = FileKind(say("a scenario file"), _holds_scenario)


def save_scenario(scenario: Scenario, path: str | Path) -> None:
    """Write a scenario file. It replaces only another scenario file, which stays whole if writing fails.

    Example:
        >>> scenario = load_case("black-redhorse").set("recovery.start", 900)
        >>> save_scenario(scenario, "redhorse.toml")
        >>> load_scenario("redhorse.toml") == scenario
        True
    """
    save(path, scenario_text(scenario).encode(), SCENARIO_FILE)


@cache
def load_case(name: str) -> Scenario:
    """One of the bundled `CASES`.

    Example:
        >>> load_case("carmine-shiner").name
        'Carmine Shiner'
    """
    if name not in CASES:
        raise InputError(
            say(
                'There is no bundled case named "{name}". The cases are: {cases}.',
                name=name,
                cases=", ".join(CASES),
            )
        )
    return parse_scenario(name, (files(__package__) / "cases" / f"{name}.toml").read_bytes())


def case_of(scenario: Scenario) -> Scenario | None:
    """The bundled case that a scenario was made from, if it still has that name and model."""
    cases = map(load_case, CASES)
    return next((case for case in cases if (case.name, case.model) == (scenario.name, scenario.model)), None)
