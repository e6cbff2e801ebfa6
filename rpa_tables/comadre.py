"""The CSV export of the COMADRE and COMPADRE databases: a row for each matrix, written in brackets."""

import math
from collections.abc import Sequence

from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_MATRICES
from rpa_tables.grid import Grid
from rpa_tables.matrix_blocks import Block
from rpa_tables.numerals import is_missing, numeral
from rpa_tables.options import Notes, quoted
from rpa_tables.rows import choose, choose_population

_PARTS = ("matA", "matU", "matF", "matC")
_STUDY = ("Authors", "YearPublication", "MatrixPopulation", "MatrixTreatment")

_Record = dict[str, str]


def comadre_blocks(grid: Grid, notes: Notes) -> list[Block]:
    """The parts of the chosen matrix, or of each year of one study. None, if this is another kind of file."""
    top = next((row for row, cells in enumerate(grid.rows[:20]) if set(cells) & set(_PARTS)), None)
    records = {
        row: record
        for row in (() if top is None else range(top + 1, len(grid.rows)))
        if (
            record := {
                key: cell
                for key, cell in zip(grid.rows[top or 0], grid.rows[row], strict=False)
                if not is_missing(cell)
            }
        )
        if any(record.get(part, "").startswith("[") for part in _PARTS)
    }
    if not records:
        return []
    species: dict[str, dict[str, _Record]] = {}
    for row, record in records.items():
        name = record.get("SpeciesAccepted") or record.get("SpeciesAuthor", "Unnamed species")
        own = species.setdefault(name.replace("_", " "), {})
        key = record.get("MatrixID", "")
        own[key if key and key not in own else f"row-{row + 1}"] = record
    name = (
        choose_population(grid.source, sorted(species), notes, "species")
        if len(species) > 1
        else next(iter(species))
    )
    chosen = _chosen(grid, species[name], notes)
    first = next(iter(chosen.values()))
    notes.settings["name"] = name[:100]
    notes.understood.append(f"From a COMADRE export: {name}. {_described(first, _STUDY)}".strip())
    step = numeral(first.get("ProjectionInterval", "1"))
    if step and step.value != 1:
        notes.warnings.append(
            f"One step of this matrix is {step.value:g} years, not one. λ and every rate are per step, and "
            f'every "year" in the results stands for {step.value:g}.'
        )
    if first.get("StudiedSex", "F") == "M/F":
        notes.warnings.append(
            "The study is of both sexes. Check that births are young per parent of either sex."
        )
    return [
        _block(grid, key, record, part) for key, record in chosen.items() for part in _PARTS if part in record
    ]


def _described(record: _Record, keys: Sequence[str]) -> str:
    return ", ".join(record[key][:60] for key in keys if key in record)


def _chosen(grid: Grid, records: dict[str, _Record], notes: Notes) -> dict[str, _Record]:
    """Matrices of different places or treatments, and their means, are never mixed as years."""
    if len(records) == 1:
        return records
    studies: dict[tuple[str, ...], dict[str, _Record]] = {}
    for key, record in records.items():
        if record.get("MatrixComposite", "Individual") == "Individual":
            studies.setdefault(tuple(record.get(each, "") for each in (*_STUDY, "MatrixDimension")), {})[
                key
            ] = record
    offers, choices = {}, {}
    for years in studies.values():
        if 1 < len(years) <= MAX_MATRICES:
            key, record = next(iter(years.items()))
            offers[f"years-{key}"] = years
            choices[f"years-{key}"] = (
                f"All {len(years)} as equally likely years. {_described(record, _STUDY)}".strip()
            )
    for key, record in records.items():
        offers[key] = {key: record}
        choices[key] = (
            f"Matrix {key}. {_described(record, (*_STUDY, 'MatrixComposite', 'MatrixStartYear'))}".strip()
        )
    question = f"There are {len(records)} matrices for this species. Which do you want?"
    return offers[choose(grid.source, question, "matrix", choices, notes)]


def _block(grid: Grid, key: str, record: _Record, part: str) -> Block:
    entries = record[part].strip("[] ").replace(";", " ").replace(", ", " ").split()
    size = math.isqrt(len(entries))
    source = f"{grid.source}, {part} of matrix {key[:20]}"
    if size**2 != len(entries) or size < 2:
        raise InputError(f"{source}: {quoted(record[part])} is not a square matrix of two classes or more.")
    names = [name.strip(' "') for name in record.get("MatrixClassAuthor", "").strip("[]").split("||")]
    rows = [entries[start : start + size] for start in range(0, len(entries), size)]
    return Block(Grid(source, rows), range(size), range(size), (), names if len(names) == size else (), part)
