"""The stage matrix of a RAMAS Metapop file, and its SDs."""

import re

from rpa_core.support.errors import InputError
from rpa_core.support.messages import listed
from rpa_tables.grid import is_number
from rpa_tables.numerals import numeral
from rpa_tables.options import Ambiguous, Notes, labels
from rpa_tables.rows import choose_population

_SECTION = re.compile(r"(?im)^ *([0-9]{1,3}) type\(s\) of (stage|st\.? ?dev\.?) matri")


def is_ramas(text: str) -> bool:
    return bool(_SECTION.search(text))


def ramas_matrices(name: str, text: str, notes: Notes) -> str:
    """The text with every other line blank, so that rows keep their numbers."""
    lines = text.split("\n")
    sections = {
        found[2].lower() == "stage": _matrices(lines, number + 1, int(found[1]))
        for number, line in enumerate(lines)
        if (found := _SECTION.match(line))
    }
    means, sds = sections.get(True, {}), sections.get(False, {})
    if not means:
        raise InputError(f"{name} is a RAMAS file, but no stage matrix was found. Paste the matrix alone.")
    chosen = (
        choose_population(name, list(means), notes, "stage matrix") if len(means) > 1 else next(iter(means))
    )
    _check_multipliers(name, lines[means[chosen].start - 3 : means[chosen].start], notes)
    spread = sds.get(chosen) or (next(iter(sds.values())) if len(sds) == 1 else None)
    kept = [""] * len(lines)
    for title, rows in (("Mean", means[chosen]), ("SD", spread)):
        if rows:
            kept[rows.start - 1 : rows.stop] = [title, *lines[rows.start : rows.stop]]
    notes.warnings.append(
        "Only the stage matrix and its SDs were looked for in this RAMAS file. Its multipliers, abundances, "
        "density dependence, catastrophes and dispersal were left out."
    )
    return "\n".join(kept)


def _check_multipliers(name: str, above: list[str], notes: Notes) -> None:
    """Single numbers above the matrix may scale its survival and fecundity, unless they are 0 or 1."""
    others = [
        line.strip() for line in above if (found := numeral(line.strip())) and found.value not in (0, 1)
    ]
    if others and notes.settle("outside", "") != "ignore":
        question = (
            f"Above the stage matrix stands {listed(others)}, which may multiply its survival or fecundity. "
            "To use that, paste the matrix with it worked in. Or should it be left out?"
        )
        raise Ambiguous(name, question, "outside", labels("outside", "ignore"))


def _matrices(lines: list[str], start: int, count: int) -> dict[str, range]:
    """Each matrix has a line for its name, lines of single numbers, and then its rows."""
    found: dict[str, range] = {}
    title = start
    for number in range(start, len(lines)):
        cells = lines[number].split()
        if len(found) == count or _SECTION.match(lines[number]):
            break
        if number > title and len(cells) > 1 and all(map(is_number, cells)):
            name = lines[title].strip()
            found[name if name and name not in found else str(len(found) + 1)] = range(
                number, number + len(cells)
            )
            title = number + len(cells)
    return found
