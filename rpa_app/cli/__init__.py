"""The command line."""

from rpa_app.cli.commands import main

__all__ = ["main"]
