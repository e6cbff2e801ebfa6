"""The dashboard, the reports and the command line. Nothing here is a public Python interface."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# Where app.py and pages/ are: inside the package once it is installed from a wheel, else beside it.
HOME = _PACKAGE / "_app" if (_PACKAGE / "_app").exists() else _PACKAGE.parent
