import sys

from rpa_app.cli import main

sys.exit(main())
