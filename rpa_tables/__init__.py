"""Reading users' tables: life tables, stage tables, matrices, counts and aged fish. See docs/tables.md.

`read_table` is public. The other names serve the dashboard and the command line, and may change.
"""

from rpa_tables.counts import read_counts
from rpa_tables.fish_list import read_aged_fish
from rpa_tables.headings import ROLES
from rpa_tables.new_scenario import read_table
from rpa_tables.numerals import parse_number
from rpa_tables.options import Ambiguous, Reading, ReadOptions, UnknownColumns
from rpa_tables.reader import read_tables
from rpa_tables.templates import TEMPLATES

__all__ = [
    "ROLES",
    "TEMPLATES",
    "Ambiguous",
    "ReadOptions",
    "Reading",
    "UnknownColumns",
    "parse_number",
    "read_aged_fish",
    "read_counts",
    "read_table",
    "read_tables",
]
