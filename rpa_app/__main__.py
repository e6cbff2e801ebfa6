import sys

from rpa_app.cli.commands import main

sys.exit(main())
