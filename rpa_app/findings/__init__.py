"""One topic a file: its sentences, tables and charts, worded once, from which each medium selects."""
