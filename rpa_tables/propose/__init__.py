"""The only place that guesses: from sheets and the options given, to a Reading or a question.

Start at `model.py`, `counts.py` or `fish_list.py`. All three use `sheets.py` to open a file, `table.py` to
find a table on a sheet, and `headings.py` to understand its headings. The rest, in the order that they run:

    a table of rates   outside → columns (ambiguous_columns, yearly_rates, rows, unused_columns) → rates
                       → life_table, or stage_table (stage_ages)
    matrices           listed_matrices or matrix_blocks → block_roles (block_titles) → matrices
    counts             dated_tables → count_columns → count_years
"""
