"""The dashboard, the reports and the command line. Nothing here is a public Python interface."""

import os
from pathlib import Path

# The matrices are small, so NumPy's other threads only spin, on cores that a browser or another copy needs.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

_PACKAGE = Path(__file__).resolve().parent
# Where app.py and pages/ are: inside the package once it is installed from a wheel, else beside it.
HOME = _PACKAGE / "_app" if (_PACKAGE / "_app").exists() else _PACKAGE.parent
