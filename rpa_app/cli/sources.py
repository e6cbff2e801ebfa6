"""The sources and counts of `rpa assess` and `rpa report`, and the options that say how each file is read."""

import argparse
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from rpa_app.cli.option_names import as_sentence
from rpa_app.findings.blocks import Block, Text
from rpa_app.findings.reading import not_used
from rpa_core.scenario.files import CASES, is_scenario_file, load_case, parse_scenario, read_file
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, listed, lower_first, say
from rpa_tables.attempts import Attempt, attempt_counts, attempt_model
from rpa_tables.new_scenario import scenario_of, scenario_with_counts
from rpa_tables.reader_options import (
    OF_A_FILE,
    OF_COUNTS,
    PAIRED,
    Ambiguous,
    Answer,
    ReadOptions,
    UnknownColumns,
    labels,
)
from rpa_tables.roles import COUNT_ROLES, MULTIPLIERS, ROLES

T = TypeVar("T")
Flags = Mapping[str, str]  # option → flag

_SINGULAR = {"columns": "column", "units": "unit", "blocks": "block", "sites": "site"}
_MODEL_FLAGS = {
    option: f"--{_SINGULAR.get(option, option)}".replace("_", "-")
    for option in ReadOptions.model_fields
    if option not in OF_COUNTS
}
_COUNT_FLAGS = {
    option: f"--count-{_SINGULAR.get(option, option)}".replace("_", "-")
    for option in (*OF_A_FILE, *OF_COUNTS, "units")
} | {"columns": "--count-role"}
_ROLE_FLAGS = {"count": "--count-column", "effort": "--effort-column"}
_FORMS = {"columns": "HEADING=ROLE", "units": "HEADING=UNIT", "blocks": "CELLS=ROLE", "every_row": "ROLE=X"}


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    for title, flags, roles in (("a table", _MODEL_FLAGS, ROLES), ("counts", _COUNT_FLAGS, COUNT_ROLES)):
        add = parser.add_argument_group(f"reading {title}").add_argument
        for option, flag in flags.items():
            about = ReadOptions.about(option)
            values = {"columns": roles, "every_row": MULTIPLIERS}.get(option) or labels(option)
            text = f"{as_sentence(about.label)} {about.help}" if about else ""
            text += f" One of: {', '.join(values)}." if values else ""
            action = "append" if option in (*PAIRED, "sites") else "store"
            add(flag, dest=flag, action=action, metavar=_FORMS.get(option, "X"), help=text)
    for role, text in (
        ("count", "The column of counts. Several are added up."),
        ("effort", "It divides them."),
    ):
        add(_ROLE_FLAGS[role], dest=_ROLE_FLAGS[role], action="append", metavar="HEADING", help=text)
    parser.set_defaults(remedies={}, file_options_for_counts={})


def _options_given(arguments: argparse.Namespace, flags: Flags) -> dict[str, Any]:
    options = {
        option: value for option, flag in flags.items() if (value := vars(arguments)[flag]) is not None
    }
    for option in options.keys() & set(PAIRED):
        if odd := [text for text in options[option] if "=" not in text]:
            blanks = {"flag": flags[option], "form": _FORMS[option], "text": odd[0]}
            raise InputError(say('{flag} needs {form}, not "{text}".', **blanks))
        options[option] = [tuple(map(str.strip, text.rpartition("=")[::2])) for text in options[option]]
    return options


def _count_options(arguments: argparse.Namespace) -> dict[str, Any]:
    options = _options_given(arguments, _COUNT_FLAGS)
    named = [(title, role) for role, flag in _ROLE_FLAGS.items() for title in vars(arguments)[flag] or ()]
    return options | ({"columns": [*options.get("columns", ()), *named]} if named else {})


def _as_typed(option: str, value: str, flags: Flags) -> str:
    """An option and its value, as they are typed in a shell."""
    flag, (title, _, role) = flags[option], value.rpartition("=")
    if flag == _COUNT_FLAGS["columns"] and role in _ROLE_FLAGS:
        flag, value = _ROLE_FLAGS[role], title
    if not re.fullmatch(r"[\w:.=/-]*", value):
        value = f"'{value}'" if re.search(r'["$`!\\]', value) and "'" not in value else f'"{value}"'
    return f"{flag}={value}" if value.lstrip("\"'").startswith("-") else f"{flag} {value}".strip()


def _answers(answers: Sequence[Answer], flags: Flags) -> str:
    typed = (
        joined(
            [
                _as_typed(option, value, flags),
                say("({text})", text=lower_first(text)) if text != value else "",
            ]
        )
        for text, option, value in answers
    )
    return say("Answer with {answers}.", answers=listed(typed, "or", most=30))


def _checked(options: dict[str, Any], flags: Flags) -> ReadOptions:
    try:
        return ReadOptions.checked(options)
    except InputError as error:
        raise _with_how_to_answer(error, flags) from None


def _with_how_to_answer(error: InputError, flags: Flags) -> InputError:
    """The reader's sentences name no flag, so the ways to answer are added here."""
    option = error.setting.removeprefix("read.")
    if isinstance(error, Ambiguous):
        return InputError(joined([error.message, _answers(error.answers, flags)]))
    if isinstance(error, UnknownColumns):
        typed = _as_typed("columns", f"HEADING={error.role}", flags)
        return InputError(joined([error.message, say("Use {flag}, once for each.", flag=typed)]))
    if not error.setting.startswith("read.") or option not in flags:
        return error
    typed = f"{flags[option]} {_FORMS.get(option) or '|'.join(labels(option))}".strip()
    return InputError(joined([error.message, say("({text})", text=typed)]))


def _result(attempt: Attempt[T], flags: Flags, arguments: argparse.Namespace) -> T:
    """What was read. The remedy for each guess is put in `arguments.remedies`, for `with_remedies`."""
    if isinstance(attempt.outcome, InputError):
        raise _with_how_to_answer(attempt.outcome, flags)
    arguments.remedies = arguments.remedies | {
        sentence: joined([text, say("({text})", text=_as_typed(option, value, flags)) if option else ""])
        for sentence, (text, option, value) in attempt.notes.warnings.items()
    }
    has_columns = attempt.notes.table and attempt.notes.used.get("layout") != "matrix"
    options = (*(("columns", "units", "every_row") if has_columns else ()), "step", "cells")
    ways = [flags[option] for option in options if option in flags]
    ways += [*_ROLE_FLAGS.values(), flags["scale"]] if flags is _COUNT_FLAGS else []
    arguments.remedies[not_used(attempt.kept)] = say(
        "If that matters, see {flags}.", flags=listed(ways, "or")
    )
    return attempt.outcome


def with_remedies(blocks: Sequence[Block], remedies: Mapping[str, str]) -> list[Block]:
    """Each warning of a guess, followed by what to do and the flag that does it."""
    return [
        replace(block, text=joined([block.text, remedies.get(block.text, "")]))
        if isinstance(block, Text) and block.text in remedies
        else block
        for block in blocks
    ]


def source(arguments: argparse.Namespace) -> Scenario:
    """The bundled case, scenario file or table that is named."""
    names, options = arguments.sources, _options_given(arguments, _MODEL_FLAGS)
    if arguments.counts is None and _count_options(arguments):
        given = [flag for flag in (*_ROLE_FLAGS.values(), *_COUNT_FLAGS.values()) if vars(arguments)[flag]]
        raise InputError(say("{flag} is for reading counts. Give them with --counts FILE.", flag=given[0]))
    # A sheet, a decimal mark and the like are for the counts, unless the model's table has a use for them.
    for_counts = {option: options[option] for option in OF_A_FILE if option in options and arguments.counts}
    if len(names) == 1 and (names[0] in CASES or not Path(names[0]).exists()) and not Path(names[0]).suffix:
        scenario = load_case(names[0])
    else:
        files = [(name, read_file(name)) for name in names]
        if not any(is_scenario_file(*file) for file in files):
            attempt = attempt_model(files, _checked(options, _MODEL_FLAGS))
            arguments.file_options_for_counts = {
                key: value for key, value in for_counts.items() if not attempt.notes.used.get(key)
            }
            _result(attempt, _MODEL_FLAGS, arguments)
            return scenario_of(attempt)
        if len(files) > 1:
            raise InputError(say("Give one scenario file at a time. Only matrices can be several."))
        scenario = parse_scenario(*files[0])
    if unused := [_MODEL_FLAGS[option] for option in options if option not in for_counts]:
        raise InputError(
            say("{flag} is for reading a table, which {name} isn't.", flag=unused[0], name=names[0])
        )
    arguments.file_options_for_counts = for_counts
    return scenario


def with_counts(scenario: Scenario, arguments: argparse.Namespace) -> Scenario:
    """The scenario with the trend of `--counts`, or with one for each of its populations."""
    path, known = arguments.counts, [population.name for population in scenario.populations]
    options = _checked(arguments.file_options_for_counts | _count_options(arguments), _COUNT_FLAGS)
    attempt = attempt_counts(path, read_file(path), options, known)
    series = _result(attempt, _COUNT_FLAGS, arguments)
    if len(series) > 1 and (missing := [name for name in series if name not in known]):
        problem = say(
            "{file} has counts of {names}. They may be only an index, so give the adults in each: {flag}.",
            file=path,
            names=listed(series),
            flag=_as_typed("name", f"{missing[0]},500", {"name": "--subpopulation"}),
        )
        raise InputError(joined([problem, _as_one_population(attempt)]))
    return scenario_with_counts(scenario, attempt)


def _as_one_population(attempt: Attempt[Any]) -> str:
    notes, one, summed = attempt.notes, [], []
    if notes.used.get("several_columns") == "apart" and notes.table:
        one.append(("columns", f"{notes.table.having('count')[0].title}=count"))
        summed.append(("several_columns", "sum"))
    if notes.used.get("several_sites") == "apart" and len(notes.given.sites) != 1:
        one.append(("sites", (*notes.given.sites, *notes.choices["sites"])[0]))
        summed.append(("several_sites", "sum"))
    first, total = (" ".join(_as_typed(*answer, _COUNT_FLAGS) for answer in way) for way in (one, summed))
    return say("Or take one, as in {one}; or add them up, with {total}.", one=first, total=total)
