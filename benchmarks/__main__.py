import argparse
import os
import platform

from benchmarks import browser, core, room

PARTS = {"core": core.run, "browser": browser.run, "room": room.run, "copies": room.run_copies}

parser = argparse.ArgumentParser(prog="run.py benchmark")
parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default, all")
chosen = parser.parse_args().parts or list(PARTS)
if unknown := set(chosen) - set(PARTS):
    parser.error(f"there is no part named {unknown.pop()}")
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for name in chosen:
    print(f"\n{name}", flush=True)
    PARTS[name]()
