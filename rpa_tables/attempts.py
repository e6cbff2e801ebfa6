"""Propose a Reading, then build from it. A failed attempt keeps the roles so far, for the form to show."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath
from typing import Generic, TypeVar

from rpa_core.model.forms import MatrixModel, Model
from rpa_core.scenario.kept_reading import KeptReading
from rpa_core.support.errors import InputError
from rpa_core.support.messages import listed, numeral, say
from rpa_tables.account import account, kept
from rpa_tables.build.counts import Series, build_counts
from rpa_tables.build.model import build_model
from rpa_tables.decode.grid import refusal
from rpa_tables.notes import Notes
from rpa_tables.propose.counts import propose_counts
from rpa_tables.propose.model import propose_model
from rpa_tables.propose.table import any_table
from rpa_tables.reader_options import ReadOptions
from rpa_tables.reading import Mark, MatrixReading
from rpa_tables.roles import KEYS, SPREADS

Files = Sequence[tuple[str, bytes]]
Counts = dict[str, Series]
T = TypeVar("T")


@dataclass(frozen=True)
class Attempt(Generic[T]):
    names: Sequence[str]  # of the files
    notes: Notes
    outcome: T | InputError

    @property
    def result(self) -> T:
        """Raises `Ambiguous` or `UnknownColumns` where an option would settle it, or else `InputError`."""
        if isinstance(self.outcome, InputError):
            raise self.outcome
        return self.outcome

    @cached_property
    def marks(self) -> list[Mark]:
        return account(self.notes.sheets, self.notes.marks)

    @cached_property
    def kept(self) -> KeptReading:
        reading = kept(self.names[0], self.marks, self.notes.used)
        return reading.replace(file=", ".join(PurePath(name).name for name in self.names)[:200])


def _failed_attempt(names: Sequence[str], notes: Notes, error: InputError) -> Attempt[T]:
    """If nothing was recognised, it holds the sheet's columns without roles, for the user to give them."""
    if notes.table is None and not notes.blocks and notes.sheets:
        sheet = max(notes.sheets, key=lambda grid: grid.sheet == notes.used.get("sheet"))
        with suppress(InputError):
            sheet = sheet.only(notes.given.cells) if notes.given.cells else sheet
            notes.table = any_table(sheet.turn() if notes.given.headings == "side" else sheet)
    notes.marks += [*(notes.table.marks() if notes.table else ()), *notes.blocks.values()]
    is_placed = not names or error.message.startswith(tuple(names))
    return Attempt(names, notes, error if is_placed else refusal(names[0], error.message, error.setting))


def attempt_model(files: Files, options: ReadOptions | None = None) -> Attempt[Model]:
    """A life table, a stage table or a matrix. Several matrices make a set of equally likely years."""
    names, notes = [name for name, _ in files], Notes(options or ReadOptions())
    try:
        reading = propose_model(files, notes)
        built = build_model(reading)
    except InputError as error:
        return _failed_attempt(names, notes, error)
    if isinstance(reading, MatrixReading):
        notes.marks += (matrix.mark() for matrix in reading.matrices)
        notes.marks += (mark for mark in notes.blocks.values() if mark.role == "ignore")
    else:
        # Whatever its role, a column of rates that building had no need of is not used.
        for table in reading.tables:
            unread = [column for column in table.columns if column.role not in KEYS]
            unread = [column for column in unread if column not in built.read]
            notes.marks += table.with_role("ignore", unread).marks()
    if isinstance(built.model, MatrixModel):  # it cannot hold SDs, so they were not used
        notes.marks = [
            replace(mark, role="ignore") if mark.role.endswith(SPREADS) else mark for mark in notes.marks
        ]
    for sentence in built.warnings:
        notes.warn(sentence)
    if built.uncertain:
        notes.settings["uncertain"] = built.uncertain
    if built.is_solved:
        notes.assumed.append("growth.rate")
        sentence = say("First-year survival is solved for the trend, which is stable unless you give one.")
        notes.understood.append(sentence)
    return Attempt(names, notes, built.model)


def attempt_counts(name: str, data: bytes, options: ReadOptions, known: Collection[str]) -> Attempt[Counts]:
    """Each population's years and counts. A column headed with a `known` population's name is its counts."""
    notes, warnings = Notes(options), list[str]()
    try:
        reading = propose_counts(name, data, known, notes)
        series = build_counts(reading, warnings)
        raw = build_counts(replace(reading, zeros=""), []) if reading.zeros else series
        if zeros := sorted({year for counts in raw.values() for year, count in counts if not count}):
            years = listed((numeral(year, "g") for year in zeros), most=6)
            notes.choose(name, say("The count is 0 in {years}. What should be done?", years=years), "zeros")
            if reading.zeros == "skip":
                notes.warn(say("Leaving out the count of 0 in {years} may hide a decline.", years=years))
            else:
                notes.warn(say("Half the lowest other count stands in for the 0 in {years}.", years=years))
    except InputError as error:
        return _failed_attempt([name], notes, error)
    notes.marks += (mark for survey in reading.surveys for mark in survey.table.marks())
    for sentence in warnings:
        notes.warn(sentence)
    return Attempt([name], notes, series)
