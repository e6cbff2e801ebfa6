"""The options of `rpa assess` and `rpa report`, and the scenario that they and their sources make."""

import argparse
import json
import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from rpa_app.cli.option_names import SWITCHES, VALUES, as_sentence
from rpa_app.cli.sources import add_reading_flags, source, with_counts
from rpa_app.render.languages import current
from rpa_app.typed_ranges import parse_range
from rpa_core.scenario.changes import projection_year
from rpa_core.scenario.files import CASES
from rpa_core.scenario.methods import METHODS
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES
from rpa_core.support.messages import listed, say
from rpa_core.support.settings import Setting

_EVENT = "AMOUNT[,CLASS[,YEARS[,EVERY]]]"
# Lists that other options add to, rather than replace
_ADDED_TO = ("changes", "harm.budget", "populations", "realism.events", "uncertain", "chosen", "assumed")


def _help(about: Setting | None) -> str:
    if about is None:
        return ""
    unit = f", in {about.unit}" if about.unit else ""
    if about.percent:
        unit = ", as a fraction"
    choices = f" One of: {', '.join(about.choices)}." if about.choices else ""
    text = f"{as_sentence(about.label + unit)} {about.help}{choices}"
    return text.replace("Leave it empty", "Leave it out").replace("%", "%%")


def add_scenario_flags(parser: argparse.ArgumentParser) -> None:
    sources = f"a bundled case ({', '.join(CASES)}), a scenario file, a table, or several matrices"
    parser.add_argument("sources", nargs="+", metavar="SOURCE", help=sources)
    add = parser.add_argument_group("settings").add_argument
    add_repeatable = partial(add, action="append", default=[])
    add("--method", choices=list(METHODS), help=_help(Scenario.about("method")))
    add(
        "--trend",
        metavar="λ",
        help="The observed yearly growth, catastrophes included: 0.95 for a decline of 5%%.",
    )
    add(
        "--counts", metavar="FILE", help="A table of years and counts. It sets the trend and its uncertainty."
    )
    add_repeatable(
        "--uncertain",
        metavar="NAME=LOW..HIGH",
        help="A range for a rate's mean or a numeric setting: s2=0.3..0.5, growth.rate=0.97..1.03.",
    )
    add_repeatable(
        "--subpopulation",
        metavar="NAME,ADULTS[,TREND[,HA]]",
        help="One of several named populations. Its trend may be left to --counts.",
    )
    for flag, path in VALUES.items():
        add(f"--{flag}", dest=path, metavar="X", help=_help(Scenario.about(path)))
    for flag, path in SWITCHES.items():
        add(f"--{flag}", dest=path, action="store_const", const=True, help=_help(Scenario.about(path)))
    add(
        "--before-breeding",
        dest="realism.census",
        action="store_const",
        const="before",
        help="Count classes just before breeding.",
    )
    add("--die-off", metavar="X|reed", help="The share that a catastrophe kills, or reed to draw it.")
    add("--start", metavar="N|N0,N1,...", help="Starting adults, or a count for each class.")
    add("--adults", metavar="2-6", help="The classes that count as adults, numbered from 1.")
    add_repeatable("--change", metavar="RATES=BY", help="Change a rate or group: s1=-0.2 cuts s1 by 20%%.")
    add_repeatable("--harm", metavar="RATES=CUT", help="A harm to set against the allowance: survival=0.05.")
    add_repeatable("--stock", metavar=_EVENT, help='Add animals: "500,Age 1,1-10".')
    add_repeatable("--remove", metavar=_EVENT, help="Remove a number or a share: 10%%,Adults,1-,2.")
    add_repeatable(
        "--spare",
        metavar=_EVENT,
        help="Prevent deaths that the trend includes: 4,Adults. A number is today's, kept as a share.",
    )
    add_repeatable(
        "--project", metavar=_EVENT, help="Judge a project by runs with and without it: 40,Adults,1-5."
    )
    add_repeatable("--set", metavar="SETTING=X", help="Any setting of the scenario file: habitat.water=lake.")
    add_reading_flags(parser)


def with_signed_values(words: Sequence[str]) -> list[str]:
    """argparse takes a value such as -5% for an option, unless it is joined to its own."""
    joined: list[str] = []
    for word in words:
        if re.match(r"-\.?\d", word) and joined and re.fullmatch(r"--[a-z-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _json_list(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(
            say("--set needs a list such as [3,4] or [[1,4],[2,4]], not {text}.", text=text[:40])
        ) from None


def _pair(flag: str, text: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals:
        raise InputError(say('{flag} needs a name, "=" and a value, not "{text}".', flag=flag, text=text))
    return name.strip(), value.strip()


def _number(flag: str, text: str) -> float:
    try:
        figure = text.removesuffix("%").replace(current().decimal_mark, ".")
        value = float(figure) / (100 if text.endswith("%") else 1)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(say('{flag} needs a number, not "{text}".', flag=flag, text=text))
    return value


def _adults(text: str) -> list[int]:
    numbers: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,9})(?:\s*[-–]\s*(\d{1,9}))?\s*", part)
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]) <= MAX_CLASSES:
            raise InputError(
                say('--adults needs classes numbered from 1, such as 2-6 or 3,5, not "{text}".', text=text)
            )
        numbers += range(int(match[1]), int(match[2] or match[1]) + 1)
    return sorted(set(numbers))


def _start(text: str) -> dict[str, Any]:
    if re.search(r",0\d", text):
        raise InputError(
            say(
                '--start takes commas between classes, so write numbers without them, not "{text}".',
                text=text,
            )
        )
    counts = [_number("--start", part) for part in text.split(",")]
    return (
        {"start": counts[0], "start_by_class": []}
        if len(counts) == 1
        else {"start": None, "start_by_class": counts}
    )


def _event(flag: str, text: str) -> dict[str, Any]:
    amount, animals, years, every, *extra = [part.strip() for part in text.split(",")] + [""] * 3
    match = re.fullmatch(r"(\d{1,9})(-(\d{1,9})?)?", years or "1-")
    if not match or any(extra):
        raise InputError(
            say(
                '{flag} needs {form}, with YEARS such as 3, 1-5, 1- or 2030-2034, not "{text}".',
                flag=flag,
                form=_EVENT,
                text=text,
            )
        )
    if 0 < _number(flag, amount) < 1 and not amount.endswith("%"):
        raise InputError(
            say(
                '{flag} is ambiguous: "{amount}" could be a share or part of one animal. Write a share with '
                "its per cent sign, as {share}, or give a number of 1 or more.",
                flag=flag,
                amount=amount,
                share=format(_number(flag, amount) * 100, "g") + "%",
            )
        )
    last = match[3] if match[2] else match[1]
    return {
        "action": "remove" if flag == "--project" else flag.removeprefix("--"),
        "amount": _number(flag, amount),
        "unit": "share" if amount.endswith("%") else "animals",
        "animals": animals or "Adults",
        "first_year": projection_year(int(match[1])),
        "last_year": last and projection_year(int(last)),
        "every": every or 1,
    }


def _trend(text: str) -> float:
    """A growth rate, or a per cent change with its sign."""
    return _number("--trend", text) + (1 if text.endswith("%") else 0)


def _change(flag: str, text: str, sign: int) -> float:
    change = sign * _number(flag, text)
    if change < -1:
        raise InputError(
            say(
                '{flag} cannot cut a rate by more than 100%, as "{text}" does. Write 5% or 0.05.',
                flag=flag,
                text=text,
            )
        )
    return change


def _population(text: str) -> dict[str, Any]:
    name, adults, trend, area, *extra = [part.strip() for part in text.split(",")] + [""] * 3
    if not adults or any(extra):
        raise InputError(
            say(
                '{flag} needs {form}, not "{text}".',
                flag="--subpopulation",
                form="NAME,ADULTS[,TREND[,HA]]",
                text=text,
            )
        )
    return {
        "name": name,
        "adults": _number("--subpopulation", adults),
        "trend": _trend(trend) if trend else None,
        "habitat_ha": _number("--subpopulation", area) if area else None,
    }


def _with_range(scenario: Scenario, name: str, text: str) -> Scenario:
    try:
        ends = parse_range(text)
    except InputError:
        ends = None
    if ends is None:
        raise InputError(
            say(
                '--uncertain needs NAME=LOW..HIGH, such as s2=0.3..0.5, not "{text}".', text=name + "=" + text
            )
        )
    if name == "trend" and not scenario.growth.observed:
        scenario = scenario.with_growth(sum(ends) / 2, observed=True)
    options = VALUES | {"start": "recovery.start", "trend": "growth.rate"}
    return scenario.with_range(options.get(name, name), *ends)


def _with_growth_flags(
    arguments: argparse.Namespace, settings: dict[str, Any], calibration: str
) -> dict[str, Any]:
    """A new growth rate sets aside all that was known of the old one."""
    growths = {
        "--growth": settings.get("growth.rate"),
        "--trend": arguments.trend,
        "--counts": arguments.counts,
    }
    chosen = [flag for flag, value in growths.items() if value is not None]
    if len(chosen) > 1:
        raise InputError(say("{flags} each set the growth rate. Give one of them.", flags=listed(chosen)))
    if chosen and settings.get("growth.calibration", calibration) == "none":
        raise InputError(
            say(
                "{flag} cannot be used with --calibrate none, which takes the rates as they are.",
                flag=chosen[0],
            )
        )
    if arguments.trend is not None:
        settings |= {"growth.rate": _trend(arguments.trend), "growth.observed": True}
    if "growth.rate" in settings:
        settings = {
            "growth.source": "",
            "growth.observed": False,
            "growth.log_se": None,
            "counts": [],
        } | settings
    return settings


def _add_lists(arguments: argparse.Namespace, values: dict[str, Any]) -> None:
    """The flags that are not single settings."""
    given = vars(arguments)
    if arguments.start is not None:
        values["recovery"] |= _start(arguments.start)
    if arguments.adults is not None:
        values["model"]["adults"] = _adults(arguments.adults)
    for flag, changes, sign in (
        ("--change", values["changes"], 1),
        ("--harm", values["harm"]["budget"], -1),
    ):
        pairs = [_pair(flag, text) for text in given[flag[2:]]]
        changes.extend({"rates": name, "by": _change(flag, by, sign)} for name, by in pairs)
    values["populations"] += [_population(text) for text in arguments.subpopulation]
    values["realism"]["events"] += [
        _event(f"--{flag}", text) for flag in ("stock", "remove", "spare") for text in given[flag]
    ]
    if len(arguments.project) > 1:
        raise InputError(say("One project is judged at a time. Give the other kills with --remove."))
    for text in arguments.project:
        values["harm"]["project"] = _event("--project", text)


def _value_at(scenario: Scenario, path: str) -> object:
    try:
        return scenario.get(path)
    except (AttributeError, TypeError):  # it is not a setting, which is said later
        return None


def _set_value(scenario: Scenario, path: str, text: str) -> object:
    is_list = path in ("model.adults", "model.births") or isinstance(_value_at(scenario, path), tuple)
    return _json_list(text) if text and is_list else text or None


def _as_meant(path: str, value: Any) -> Any:
    """A per cent, or a decimal comma, as a number. The scenario reads any other value itself."""
    about = Scenario.about(path)
    is_typed = about and about.low is not None and isinstance(value, str)
    is_percent = about and about.percent and is_typed and value.endswith("%")
    has_comma = is_typed and current().decimal_mark == "," and "," in value
    return _number(path, value) if is_percent or has_comma else value


def scenario_from(arguments: argparse.Namespace) -> Scenario:
    """The sources with every flag applied, checked as a whole."""
    given = vars(arguments)
    settings: dict[str, Any] = {
        path: value for path, value in given.items() if "." in path and value is not None
    }
    opened = source(arguments)
    for path, value in (_pair("--set", text) for text in arguments.set):
        settings[path] = _set_value(opened, path, value)
    method = settings.pop("method", arguments.method)
    values = (opened.with_method(method) if method else opened).model_dump(mode="json")

    settings = _with_growth_flags(arguments, settings, values["growth"]["calibration"])
    values["assumed"] = [key for key in values["assumed"] if key not in settings]
    if arguments.die_off is not None:
        settings["risk.drawn_die_off"] = drawn = arguments.die_off.lower() == "reed"
        settings |= {} if drawn else {"risk.die_off": _number("--die-off", arguments.die_off)}
    values["chosen"] += list(settings)
    for path, setting in settings.items():
        *sections, name = path.split(".")
        owner: Any = values
        for section in sections:
            if not isinstance(owner := owner.get(section), dict):
                raise InputError(
                    say("{key} is not a setting. See the scenario file for their names.", key=path)
                )
        owner[name] = _as_meant(path, setting)

    try:
        _add_lists(arguments, values)
    except (TypeError, AttributeError):
        raise InputError(
            say("--set takes single settings, such as risk.floor=0.01, not whole sections or lists.")
        ) from None
    scenario = Scenario.checked(values)
    if arguments.counts is not None:
        scenario = with_counts(scenario, arguments)
    for name, text in (_pair("--uncertain", pair) for pair in arguments.uncertain):
        scenario = _with_range(scenario, name, text)
    if arguments.adults and scenario.realism.census == "before" and scenario.cycle.first_class_is_newborns:
        # Classes are numbered as that census lists them, which is without the newborns.
        return scenario.set("model.adults", [number + 1 for number in scenario.model.adults])
    return scenario


def _values_given(arguments: argparse.Namespace, scenario: Scenario) -> Iterator[tuple[str, str, object]]:
    """Each value that a later option could replace: as it was typed, its setting, and the value."""
    given = vars(arguments)
    for flag, path in (VALUES | {"method": "method"}).items():
        if given[path] is not None:
            yield f"--{flag} {given[path]}", path, given[path]
    for flag, path in SWITCHES.items():
        if given[path]:
            yield f"--{flag}", path, True
    if given["realism.census"]:
        yield "--before-breeding", "realism.census", given["realism.census"]
    if arguments.trend is not None:
        yield f"--trend {arguments.trend}", "growth.rate", _trend(arguments.trend)
    if arguments.start is not None:
        yield f"--start {arguments.start}", "recovery.start", _start(arguments.start)["start"]
    if arguments.die_off is not None and arguments.die_off.lower() != "reed":
        yield f"--die-off {arguments.die_off}", "risk.die_off", _number("--die-off", arguments.die_off)
    for path, text in (_pair("--set", pair) for pair in arguments.set):
        if path not in _ADDED_TO:
            yield f"--set {path}={text}", path, _set_value(scenario, path, text)


def _holds(scenario: Scenario, path: str, value: object) -> bool:
    try:
        return bool(scenario.set(path, _as_meant(path, value)).get(path) == scenario.get(path))
    except (InputError, AttributeError, TypeError):  # it was replaced before it could be checked
        return False


def overruled(arguments: argparse.Namespace, scenario: Scenario) -> list[str]:
    """A warning for each value given that is not the one in the scenario."""
    return [
        say("{option} is not used, because another option also sets {key}.", option=typed, key=path)
        for typed, path, value in _values_given(arguments, scenario)
        if not _holds(scenario, path, value)
    ]
