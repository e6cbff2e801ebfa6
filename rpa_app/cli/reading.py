"""The sources of `rpa assess` and `rpa report`, and the options that say how a table is read."""

import argparse
from pathlib import Path
from typing import Any

from rpa_core.scenario.files import CASES, is_scenario_file, load_case, parse_scenario, read_file
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_tables import ReadOptions, read_tables
from rpa_tables.new_scenario import scenario_from_reading

_OPTIONS = [name for name in ReadOptions.model_fields if name != "columns"]


def _flag(option: str) -> str:
    return "--column" if option == "columns" else f"--{option.replace('_', '-')}"


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading a table").add_argument
    for name in _OPTIONS:
        if about := ReadOptions.about(name):
            choices = f" One of: {', '.join(about.choices)}." if about.choices else ""
            add(_flag(name), dest=f"read_{name}", metavar="X", help=f"{about.label}. {about.help}{choices}")
    add("--column", action="append", default=[], metavar="HEADING=ROLE", help="What a column holds.")


def _options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = vars(arguments)
    options = {name: given[f"read_{name}"] for name in _OPTIONS if given[f"read_{name}"] is not None}
    for text in arguments.column:
        heading, equals, role = text.rpartition("=")
        if not equals:
            raise InputError(f'--column needs a name, "=" and a value, not "{text}".')
        options.setdefault("columns", []).append((heading.strip(), role.strip()))
    return options


def source(arguments: argparse.Namespace) -> Scenario:
    """The bundled case, scenario file or table that the arguments name."""
    names, options = arguments.sources, _options(arguments)
    if len(names) == 1 and (names[0] in CASES or not Path(names[0]).exists()) and not Path(names[0]).suffix:
        scenario = load_case(names[0])
    else:
        files = [(name, read_file(name)) for name in names]
        if not any(is_scenario_file(*file) for file in files):
            return scenario_from_reading(names, read_tables(files, ReadOptions.checked(options)))
        if len(files) > 1:
            raise InputError("Give one scenario file at a time. Only matrices can be several.")
        scenario = parse_scenario(*files[0])
    if options:
        raise InputError(f"{_flag(next(iter(options)))} is for reading a table, which {names[0]} isn't.")
    return scenario
