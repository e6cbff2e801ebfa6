"""Each result as sentences, tables and charts, in plain data."""
