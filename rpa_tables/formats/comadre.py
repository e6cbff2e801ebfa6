"""The CSV export of the COMADRE and COMPADRE databases: a row for each matrix, written in brackets."""

import math
from collections.abc import Sequence
from itertools import product

from rpa_core.support.limits import MAX_CLASSES, MAX_MATRICES, MAX_MATRIX_CELLS
from rpa_core.support.messages import numeral, say, say_count
from rpa_tables.decode.grid import Grid
from rpa_tables.decode.numerals import is_missing
from rpa_tables.notes import Notes
from rpa_tables.reader_options import Ambiguous
from rpa_tables.reading import Mark, Matrix, MatrixReading

_PARTS = {"matA": "matrix", "matU": "survivors", "matF": "births", "matC": "clones"}
_STUDY = ("Authors", "YearPublication", "MatrixPopulation", "MatrixTreatment", "StudiedSex")
_STEPS = ("AnnualPeriodicity", "ProjectionInterval")

_Records = dict[int, dict[str, str]]  # by row


def from_comadre(grid: Grid, notes: Notes) -> MatrixReading | None:
    """The chosen matrix, or each year of one study. None if this is another kind of file."""
    top = next((row for row, cells in enumerate(grid.rows[:20]) if set(cells) & set(_PARTS)), len(grid.rows))
    species: dict[str, _Records] = {}
    for row in range(top + 1, len(grid.rows)):
        pairs = zip(grid.rows[top], grid.rows[row], strict=False)
        record = {key: cell for key, cell in pairs if not is_missing(cell)}
        if any(record.get(part, "").startswith("[") for part in _PARTS):
            name = record.get("SpeciesAccepted") or record.get("SpeciesAuthor", "Unnamed species")
            species.setdefault(name.replace("_", " "), {})[row] = record
    if not species:
        return None
    name = notes.choose_population(grid.source, sorted(species))
    chosen = _chosen(grid, species[name], notes)
    first = next(iter(chosen.values()))
    notes.settings["name"] = name[:100]
    notes.understood.append(say("From COMADRE: {study}.", study=_described(first, _STUDY)))
    if first.get("StudiedSex") == "M/F":
        notes.warn(say("The study is of both sexes. Check that births are young per parent of either sex."))
    # A study that doesn't split its matrices gives NA for their parts.
    parts = [part for part in _PARTS if all(_is_given(record.get(part, "")) for record in chosen.values())]
    parts = parts if parts and parts != ["matC"] else ["matA"]
    for index, key in enumerate(grid.rows[top]):
        if key in (*parts, *_STEPS, "SpeciesAccepted", "MatrixClassAuthor"):
            notes.marks += [Mark(grid, [(row, index) for row in chosen], "setting", key, "", [(top, index)])]
    matrices = _unpacked(grid, chosen, parts, notes)
    names = [label.strip(' "') for label in first.get("MatrixClassAuthor", "").strip("[]").split("||")]
    return MatrixReading(matrices, names if len(names) == matrices[0].size else (), _step(grid, first, notes))


def _entries(cell: str) -> list[str]:
    return cell.strip("[] ").replace(";", " ").replace(", ", " ").split()


def _is_given(cell: str) -> bool:
    return not all(map(is_missing, _entries(cell)))


def _described(record: dict[str, str], keys: Sequence[str]) -> str:
    return ", ".join(record[key][:60] for key in keys if key in record) or "–"


def _step(grid: Grid, record: dict[str, str], notes: Notes) -> float:
    """AnnualPeriodicity is the steps in a year. ProjectionInterval has been both that and its inverse."""
    per_year, interval = (grid.value(record.get(key, "")) for key in _STEPS)
    if per_year or notes.given.step or not interval or interval == 1:
        return 1 / per_year if per_year else 1.0
    question = say("ProjectionInterval has meant both years a step and steps a year. How long is a step?")
    steps = {
        f"{years:.6g}": say_count("{count} year", "{count} years", float(f"{years:.3g}"))
        for years in (interval, 1 / interval)
    }
    raise Ambiguous(grid.source, question, "step", steps)


def _chosen(grid: Grid, records: _Records, notes: Notes) -> _Records:
    """Matrices of different places, treatments or sexes, and their means, are never mixed as years."""
    females = {row: record for row, record in records.items() if record.get("StudiedSex") != "M"}
    if females and len(females) < len(records):
        notes.understood.append(say("The model follows females, so the matrices of males were left out."))
    if len(records := females or records) == 1:
        return records
    keys: dict[int, str] = {}
    studies: dict[tuple[str, ...], _Records] = {}
    for row, record in records.items():
        matrix_id = record.get("MatrixID", "")
        keys[row] = matrix_id if matrix_id and matrix_id not in keys.values() else f"row-{row + 1}"
        if record.get("MatrixComposite", "Individual") == "Individual":
            study = tuple(record.get(field, "") for field in (*_STUDY, *_STEPS, "MatrixDimension"))
            studies.setdefault(study, {})[row] = record
    offers, choices = {}, {}
    for years in studies.values():
        if 1 < len(years) <= MAX_MATRICES:
            offers[key := f"years-{keys[min(years)]}"] = years
            about = _described(years[min(years)], _STUDY)
            choices[key] = say("All {count} as equally likely years: {study}", count=len(years), study=about)
    for row, record in records.items():
        offers[keys[row]] = {row: record}
        about = _described(record, (*_STUDY, "MatrixComposite", "MatrixStartYear"))
        choices[keys[row]] = f"{keys[row]}: {about}"
    question = say("There are {count} matrices for this species. Which do you want?", count=len(records))
    return offers[notes.choose(grid.source, question, "matrix", choices)]


def _unpacked(grid: Grid, records: _Records, parts: list[str], notes: Notes) -> list[Matrix]:
    """The bracketed matrices on a new sheet, with a cell for each entry so that an error can name it."""
    rows: list[list[str]] = []
    size = math.isqrt(len(_entries(records[min(records)].get(parts[0], ""))))
    for (row, record), part in product(records.items(), parts):
        entries = _entries(record.get(part, ""))
        if size**2 != len(entries) or not 1 < size <= MAX_CLASSES or len(rows) * size > 4 * MAX_MATRIX_CELLS:
            blanks = {"part": part, "row": numeral(row + 1), "most": numeral(MAX_CLASSES)}
            raise grid.error(say("{part} in row {row} is not a square of 2 to {most} classes.", **blanks))
        rows.append([f"{part} ({row + 1})"])
        rows += (entries[start : start + size] for start in range(0, size**2, size))
    notes.sheets.append(made := Grid(say("{source}, set out", source=grid.source), rows, is_made=True))
    matrices = []
    for top, part in zip(range(0, len(rows), size + 1), parts * len(records), strict=True):
        places = {(row, column): (top + 1 + row, column) for row, column in product(range(size), repeat=2)}
        matrices.append(Matrix(made, size, places, _PARTS[part], rows[top][0], [(top, 0)]))
    return matrices
