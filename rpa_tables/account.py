"""The account of a reading: every cell that isn't empty is either used, or listed as not used."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from rpa_core.scenario.kept_reading import KeptReading
from rpa_tables.decode.cells import shortened
from rpa_tables.decode.grid import Cell, Grid
from rpa_tables.decode.numerals import is_number, is_text
from rpa_tables.reading import Mark

_MOST_ENTRIES = 25  # of used cells, and again of unused ones
_LONGEST_QUOTE = 300


def on_sheet(mark: Mark, cells: Iterable[Cell]) -> set[Cell]:
    """A mark's cells as the user sees them, even if the reader turned the sheet on its side."""
    return {(column, row) for row, column in cells} if mark.grid.turned else set(cells)


def account(sheets: Sequence[Grid], marks: Sequence[Mark]) -> list[Mark]:
    """The marks of the cells that are used, and then marks for all the others."""
    used, unused = [mark for mark in marks if mark.role != "ignore"], []
    for sheet in sheets:
        unmarked = {(r, c) for r, cells in enumerate(sheet.rows) for c, cell in enumerate(cells) if cell}
        sheet_marks = [mark for mark in marks if mark.grid.source == sheet.source]
        for mark in sorted(sheet_marks, key=lambda mark: mark.role == "ignore"):
            cells = on_sheet(mark, [*mark.cells, *mark.around]) & unmarked
            unmarked -= cells
            if mark.role == "ignore" and cells:
                unused.append(Mark(sheet, cells, "ignore", _quote(sheet, cells)))
        unused += (Mark(sheet, cells, "ignore", _quote(sheet, cells)) for cells in _groups(sheet, unmarked))
    return used + unused


def _groups(sheet: Grid, cells: set[Cell]) -> Iterator[list[Cell]]:
    """Unused cells in groups: a title or a note on its own, and adjacent rows of numbers together."""
    rows: dict[int, list[Cell]] = {}
    for cell in sorted(cells):
        rows.setdefault(cell[0], []).append(cell)
    run: list[Cell] = []
    for count, (row, row_cells) in enumerate(rows.items()):
        texts = [sheet.cell(*cell) for cell in row_cells]
        is_note = not any(map(is_number, texts)) or any(text.count(" ") > 5 for text in texts)
        if run and (is_note or run[-1][0] < row - 1) and count < 10 * _MOST_ENTRIES:
            yield run
            run = []
        run += row_cells
        if is_note and count < 10 * _MOST_ENTRIES:
            yield run
            run = []
    if run:
        yield run


def _quote(sheet: Grid, cells: Iterable[Cell]) -> str:
    """What to quote of unused cells: a short row in full, or else each distinct word."""
    texts = [sheet.cell(*cell) for cell in sorted(cells)]
    if len({row for row, _ in cells}) == 1 and len(texts) < 60:
        return shortened((" " if sheet.spaced else ", ").join(texts), _LONGEST_QUOTE)
    most = _LONGEST_QUOTE if len({column for _, column in cells}) == 1 else 60
    return shortened("; ".join(filter(is_text, dict.fromkeys(texts[:5_000]))), most)


def kept(file: str, marks: Sequence[Mark], options: Mapping[str, str]) -> KeptReading:
    """The reading as a scenario stores it. It must fit in a link, so entries past a limit are merged."""
    has_several = len({mark.grid.source for mark in marks}) > 1
    merged: dict[tuple[str, str, str, str, int], Mark] = {}
    counts = Counter[bool]()  # of entries, by whether they are unused
    # Words come first, since a note matters more than another row of numbers.
    for mark in sorted(marks, key=lambda mark: mark.role == "ignore" and " " not in mark.title):
        is_unused = mark.role == "ignore"
        # Used marks that are alike share an entry. Each unused one has its own.
        key = (mark.grid.source, mark.title, mark.role, mark.unit, id(mark) if is_unused else 0)
        if key not in merged:
            counts[is_unused] += 1
            if counts[is_unused] > _MOST_ENTRIES:
                key, mark = (mark.grid.source, "…", mark.role, "", 0), replace(mark, title="…", unit="")
        merged[key] = replace(mark, cells=[*merged[key].cells, *mark.cells]) if key in merged else mark
    entries = []
    for mark in (mark for mark in merged.values() if mark.cells or not mark.around):
        sheet = mark.grid.source.removeprefix(file).strip(", ") if has_several else ""
        place = f"{sheet} {mark.grid.span(mark.cells) if mark.cells else ''}".strip()
        entries.append((place[-200:], shortened(mark.title, _LONGEST_QUOTE), mark.role, mark.unit))
    choices = [
        (name, value[:200]) for name, value in options.items() if value and (name, value) != ("step", "1")
    ]
    return KeptReading.checked({"file": file[:200], "cells": entries[:100], "choices": choices})
