"""Files that follow from the source: `python3 run.py generate` writes them, and the tests check them."""
