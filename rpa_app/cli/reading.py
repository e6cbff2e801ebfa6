"""The sources of `rpa assess` and `rpa report`, and the options that say how a table is read."""

import argparse
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from rpa_app.findings.blocks import Block, Text
from rpa_core.scenario.files import CASES, is_scenario_file, load_case, parse_scenario, read_file
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.messages import listed, lower_first
from rpa_tables import ROLES, Ambiguous, Reading, ReadOptions, UnknownColumns, read_tables
from rpa_tables.new_scenario import scenario_from_reading
from rpa_tables.options import Remedy

_OPTIONS = [name for name in ReadOptions.model_fields if name != "columns"]


def _flag(option: str) -> str:
    return "--column" if option == "columns" else f"--{option.replace('_', '-')}"


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading a table").add_argument
    for name in _OPTIONS:
        if about := ReadOptions.about(name):
            choices = f" One of: {', '.join(about.choices)}." if about.choices else ""
            add(_flag(name), dest=f"read_{name}", metavar="X", help=f"{about.label}. {about.help}{choices}")
    add(
        "--column",
        action="append",
        default=[],
        metavar="HEADING=ROLE",
        help=f"What a column holds. One of: {', '.join(ROLES)}.",
    )
    parser.set_defaults(remedies={})


def _options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = vars(arguments)
    options = {name: given[f"read_{name}"] for name in _OPTIONS if given[f"read_{name}"] is not None}
    for text in arguments.column:
        heading, equals, role = text.rpartition("=")
        if not equals:
            raise InputError(f'--column needs a name, "=" and a value, not "{text}".')
        options.setdefault("columns", []).append((heading.strip(), role.strip()))
    return options


def _typed(option: str, value: str) -> str:
    """An option and its value, as they are typed in a shell."""
    is_plain = re.fullmatch(r"[\w:.=-]*", value)
    return f"{_flag(option)} {value}".strip() if is_plain else f'{_flag(option)} "{value}"'


def _read(files: list[tuple[str, bytes]], options: dict[str, Any]) -> Reading:
    """The reader's questions name no flag, so the ways to answer are added here."""
    try:
        return read_tables(files, ReadOptions.checked(options))
    except Ambiguous as doubt:
        answers = [
            _typed(doubt.option, value) + (f" ({lower_first(label)})" if label != value else "")
            for value, label in doubt.choices.items()
        ]
        raise InputError(f"{doubt} Answer with {listed(answers, 'or')}.") from None
    except UnknownColumns as error:
        raise InputError(f'{error} Use --column "HEADING={error.role}", once for each.') from None
    except InputError as error:
        if not error.setting.startswith("read."):
            raise
        option = error.setting.removeprefix("read.")
        about = ReadOptions.about(option)
        values = "HEADING=ROLE" if option == "columns" else "|".join((about and about.choices) or ())
        raise InputError(f"{error} ({f'{_flag(option)} {values}'.strip()})") from None


def with_remedies(blocks: Sequence[Block], remedies: Mapping[str, Remedy]) -> list[Block]:
    """Each warning of a guess, followed by what to do and the flag that does it."""

    def in_full(block: Block) -> Block:
        if not isinstance(block, Text) or block.text not in remedies:
            return block
        sentence, option, value = remedies[block.text]
        flag = f"({_typed(option, value)})" if option else ""
        return replace(block, text=" ".join(filter(None, [block.text, sentence, flag])))

    return list(map(in_full, blocks))


def source(arguments: argparse.Namespace) -> Scenario:
    """The bundled case, scenario file or table that is named. A table leaves its `remedies` beside it."""
    names, options = arguments.sources, _options(arguments)
    if len(names) == 1 and (names[0] in CASES or not Path(names[0]).exists()) and not Path(names[0]).suffix:
        scenario = load_case(names[0])
    else:
        files = [(name, read_file(name)) for name in names]
        if not any(is_scenario_file(*file) for file in files):
            reading = _read(files, options)
            arguments.remedies = reading.remedies
            return scenario_from_reading(names, reading)
        if len(files) > 1:
            raise InputError("Give one scenario file at a time. Only matrices can be several.")
        scenario = parse_scenario(*files[0])
    if options:
        raise InputError(f"{_flag(next(iter(options)))} is for reading a table, which {names[0]} isn't.")
    return scenario
