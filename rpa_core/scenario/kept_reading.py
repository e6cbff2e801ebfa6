"""How a user's file was read, kept so that every report can say so. It is a record, not an input."""

from pydantic import Field

from rpa_core.support.settings import Frozen, Prose


class KeptReading(Frozen):
    file: Prose
    # Each range of cells, with the user's words in or over it, its role ("ignore" if unused) and its unit.
    cells: tuple[tuple[Prose, Prose, Prose, Prose], ...] = Field((), max_length=100)
    choices: tuple[tuple[Prose, Prose], ...] = Field((), max_length=40)  # options, as given or guessed
    # Guesses about counts. Those about a model are kept in the scenario's cautions.
    guesses: tuple[Prose, ...] = Field((), max_length=20)


class Readings(Frozen):
    model: KeptReading | None = None
    counts: KeptReading | None = None
