"""Speed and load, as ratios within one run: `python3 run.py benchmark [core] [browser] [room] [copies]`."""

import rpa_app  # noqa: F401 (it limits NumPy's threads, which must come before NumPy's import)
