"""Calibration, drawn years, and the projection of many runs.

Read plain.py first: it is the whole model in a page. The rest gives the same runs quickly. To the MVP:

1. `populations.at_equilibrium` describes a stable population as a `Projection`. Its rates are solved in
   calibration.py, and its density dependence in rebound.py.
2. `runs.log_adults` gives each run's ln adults by year, from the random years of draws.py and
   catastrophes.py.
3. `outcome.lowest_log_adults` keeps each run's low point, from which analyses/extinction.py finds the MVP.

Today's population takes the same path from `populations.with_rebound` or `without_rebound`, and ends in
`outcome.outcome`.
"""
