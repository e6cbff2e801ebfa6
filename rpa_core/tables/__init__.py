"""Reading users' tables: life tables, stage tables, matrices and aged fish. See docs/tables.md."""

from rpa_core.tables.aged_fish import read_aged_fish
from rpa_core.tables.headings import ROLES
from rpa_core.tables.numerals import parse_number
from rpa_core.tables.options import Ambiguous, Reading, ReadOptions, UnknownColumns
from rpa_core.tables.reader import read_tables
from rpa_core.tables.templates import TEMPLATES

__all__ = [
    "ROLES",
    "TEMPLATES",
    "Ambiguous",
    "ReadOptions",
    "Reading",
    "UnknownColumns",
    "parse_number",
    "read_aged_fish",
    "read_tables",
]
