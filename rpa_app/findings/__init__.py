"""One topic a file: its sentences, tables and charts, worded once, from which each medium selects.

The topics use the same names for the same jobs:

- `headline`: the sentence that answers the topic's question.
- `told`: that sentence and those that qualify it. The advice and the report's body are made of these.
- `cautions`: its warnings.
- `summary`: all of its blocks, for a page, `rpa assess` and the report's appendix (listed in contents.py).

An "answer" is one to the question "Does it rebound when thinned?". While that is not known, results about
today's population come in pairs: first without a rebound, then with one.
"""
