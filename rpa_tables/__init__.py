"""Reading users' tables: life tables, stage tables, matrices, counts and aged fish. See docs/tables.md.

    file → decode → propose (or formats) → a Reading → build → a model, or counts

`read_table` is public. The other names serve the dashboard and the command line, and may change.
"""

from rpa_tables.decode.numerals import parse_number
from rpa_tables.new_scenario import read_table
from rpa_tables.propose.fish_list import read_aged_fish
from rpa_tables.reader_options import Ambiguous, ReadOptions

__all__ = ["Ambiguous", "ReadOptions", "parse_number", "read_aged_fish", "read_table"]
