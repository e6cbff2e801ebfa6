"""`rpa`: the dashboard, assessments, reports, and the check against published results."""

import argparse
import io
import os
import signal
import sys
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NoReturn, TextIO

from rpa_app.cli import json_output
from rpa_app.cli.flags import add_scenario_flags, overruled, scenario_from, with_signed_values
from rpa_app.cli.interrupts import on_ctrl_c
from rpa_app.cli.option_names import with_flag_hint, with_flag_hints
from rpa_app.cli.sources import with_remedies
from rpa_app.dashboard.server import serve
from rpa_app.findings import model, published
from rpa_app.findings.blocks import warnings
from rpa_app.findings.contents import ON_REQUEST, PARTS, chapters, gathered, warnings_in, without_repeats
from rpa_app.published import reproduce
from rpa_app.render.languages import NAMES, shown, speaking
from rpa_app.render.plain_text import plain_text
from rpa_app.reports import KINDS, compile_report, render
from rpa_app.reports.recognition import REPORT
from rpa_core import __version__, assess
from rpa_core.scenario.files import SCENARIO_FILE, scenario_text
from rpa_core.support import progress
from rpa_core.support.errors import InputError
from rpa_core.support.messages import say
from rpa_core.support.saving import FileKind, check_destination, save
from rpa_core.support.settings import legible


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"rpa: {message}. See {self.prog} --help.\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="rpa",
        description="Recovery potential assessment. With no command, starts the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"rpa {__version__}")
    parser.add_argument("--port", type=int, help="the dashboard's port (default: 8501, or the next free one)")
    parser.add_argument(
        "--host", default="127.0.0.1", help="the address to listen on; 0.0.0.0 shares it with the room"
    )
    parser.add_argument("--no-browser", action="store_true", help="don't open a browser")
    parser.add_argument(
        "--public-url", metavar="URL", help="where visitors reach the dashboard, for links and QR codes"
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    assessing = commands.add_parser("assess", help="print an assessment", allow_abbrev=False)
    assessing.add_argument("--json", action="store_true", help="for scripts")
    assessing.add_argument("--only", metavar="PARTS", help=f"compute these alone: {','.join(PARTS)}")
    assessing.add_argument(
        "--with", dest="extra", metavar="ANALYSES", help=f"add these, or all: {', '.join(ON_REQUEST)}"
    )
    assessing.add_argument("--save", metavar="FILE", help="also write the scenario file")
    add_scenario_flags(assessing)

    reproducing = commands.add_parser("reproduce", help="compare published results with those computed now")
    reproducing.add_argument("--json", action="store_true", help="for scripts")

    reporting = commands.add_parser("report", help="write a report", allow_abbrev=False)
    reporting.add_argument(
        "-o", "--output", required=True, metavar="FILE", help=f"ending in {', '.join(KINDS)}"
    )
    reporting.add_argument("--brief", action="store_true", help="leave out the slow sweeps")
    add_scenario_flags(reporting)
    for command in (assessing, reproducing, reporting):
        command.add_argument(
            "--lang", choices=list(NAMES), default="en", help="the language of text and reports"
        )
    return parser


def _chosen(flag: str, text: str, known: Collection[str]) -> list[str]:
    names = [name.strip().lower() for name in text.split(",")]
    if unknown := [name for name in names if name not in (*known, "all")]:
        raise InputError(
            say(
                '{flag} has no "{name}". Choose from: {names}.',
                flag=flag,
                name=unknown[0],
                names=", ".join(known),
            )
        )
    return list(known) if "all" in names else names


def _check_output(path: str, kind: FileKind, sources: Sequence[str]) -> None:
    for source in sources:
        with suppress(OSError):  # one of the two doesn't exist
            if Path(source).is_file() and Path(source).samefile(path):
                raise InputError(
                    say("{file} is the source, which would be overwritten. Choose another name.", file=path)
                )
    check_destination(path, kind)


def _write(path: str, data: bytes, kind: FileKind) -> None:
    with on_ctrl_c(signal.default_int_handler):  # as an exception, so that the unfinished file is removed
        save(path, data, kind)


@contextmanager
def _showing_progress() -> Iterator[None]:
    due = time.monotonic() + 1

    def show(done: float, doing: str) -> None:
        if time.monotonic() > due:
            print(f"\r{done:4.0%} {shown(doing)[:72]:72}", end="", file=sys.stderr, flush=True)

    try:
        with progress.watching(show if sys.stderr.isatty() else None):
            yield
    finally:
        if sys.stderr.isatty() and time.monotonic() > due:
            print("\r" + " " * 77, end="\r", file=sys.stderr, flush=True)


def _assess(arguments: argparse.Namespace) -> int:
    parts = PARTS if arguments.only is None else _chosen("--only", arguments.only, PARTS)
    requested = [] if arguments.extra is None else _chosen("--with", arguments.extra, ON_REQUEST)
    if vars(arguments)["recovery.within_years"] is not None:
        requested.append("effort")
    if arguments.save:
        check_destination(arguments.save, SCENARIO_FILE)  # a scenario may be saved over its own file
    scenario = scenario_from(arguments)
    assessment = assess(scenario)
    with _showing_progress():
        about = with_remedies(model.about(assessment), arguments.remedies)
        done = gathered(assessment, parts, requested)
    about = [*with_flag_hints(about), *warnings(overruled(arguments, scenario))]
    done = [(analysis, with_flag_hints(blocks)) for analysis, blocks in done]
    if arguments.json:
        warned = warnings_in([*about, *(block for _, blocks in done for block in blocks)])
        text = json_output.dumps(json_output.results(assessment, parts, done, warned))
    else:
        sections = without_repeats({"": about, **chapters(done)})
        text = "\n".join(plain_text(heading or scenario.name, blocks) for heading, blocks in sections.items())
    if arguments.save:
        _write(arguments.save, scenario_text(scenario).encode(), SCENARIO_FILE)
    print(text)
    return 0


def _reproduce(arguments: argparse.Namespace) -> int:
    with _showing_progress():
        rows = reproduce()
    if arguments.json:
        print(json_output.dumps(json_output.comparisons(rows)))
    else:
        print(plain_text(say("Published results"), published.summary(rows)))
    return int(any(row.verdict == "outside tolerance" for row in rows))


def _report(arguments: argparse.Namespace) -> int:
    output = Path(arguments.output)
    if output.suffix.lower() not in KINDS:
        raise InputError(
            say(
                "{file} must end in {endings}, which says what kind of report to write.",
                file=str(output),
                endings=", ".join(KINDS),
            )
        )
    _check_output(arguments.output, REPORT, [*arguments.sources, *filter(None, [arguments.counts])])
    scenario = scenario_from(arguments)
    for warning in overruled(arguments, scenario):
        print(legible(f"rpa: {shown(warning)}"), file=sys.stderr)
    with _showing_progress():
        report = compile_report(scenario, brief=arguments.brief)
    _write(arguments.output, render(report, output.suffix.lower()), REPORT)
    print(legible(shown(say("Wrote {file}", file=str(output)))))
    return 0


def _command(argv: Sequence[str] | None, stack: ExitStack) -> int:
    try:
        arguments = _parser().parse_args(with_signed_values(sys.argv[1:] if argv is None else argv))
        if arguments.command is None:
            return serve(arguments.host, arguments.port, not arguments.no_browser, arguments.public_url)
        stack.enter_context(speaking(arguments.lang))  # errors are in that language too
        return {"assess": _assess, "reproduce": _reproduce, "report": _report}[arguments.command](arguments)
    finally:
        _flush(sys.stdout)


def _flush(stream: TextIO | None) -> None:
    """Raise any error of a full disk or a closed pipe here. At exit, Python would print it raw."""
    if stream is None:
        return
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise


def _refuse(message: str) -> int:
    with suppress(OSError):  # errors may be going to the same full disk
        try:
            print(legible(f"rpa: {shown(message)}"), file=sys.stderr)
        finally:
            _flush(sys.stderr)
    return 2


def run(argv: Sequence[str] | None) -> int:
    """Carry out a command. Whatever the user can put right ends in one message."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # λ is in no Windows code page
            stream.reconfigure(encoding="utf-8", errors="replace")
    with ExitStack() as stack:
        try:
            return _command(argv, stack)
        except InputError as error:
            return _refuse(with_flag_hint(error.message, error.setting))
        except BrokenPipeError:  # the reader, such as `head`, has seen enough
            return 0
        except OSError as error:
            if error.filename:
                return _refuse(
                    say(
                        "{file} cannot be opened: {cause}.",
                        file=str(error.filename),
                        cause=str(error.strerror),
                    )
                )
            return _refuse(say("The output cannot be written: {cause}.", cause=str(error.strerror or error)))
