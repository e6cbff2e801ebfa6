"""The command line."""

from collections.abc import Sequence

from rpa_app.cli.interrupts import INTERRUPTED, on_ctrl_c, stop_at_once


def main(argv: Sequence[str] | None = None) -> int:
    try:
        with on_ctrl_c(stop_at_once):
            # Imported here, so that Ctrl-C is quiet during the second that this takes.
            from rpa_app.cli.commands import run

            return run(argv)
    except KeyboardInterrupt:
        return INTERRUPTED
