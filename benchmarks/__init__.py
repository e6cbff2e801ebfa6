"""Speed and load, as ratios within one run: `python3 run.py benchmark [core] [browser] [room]`."""
