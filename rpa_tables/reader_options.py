"""What a user can tell the reader, and the questions that it asks when it needs to be told."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Self

from pydantic import field_validator, model_validator

from rpa_core.support.errors import InputError
from rpa_core.support.messages import listed, say
from rpa_core.support.settings import Frozen, setting
from rpa_tables.decode.cells import all_quoted, quoted
from rpa_tables.roles import BLOCK_ROLES, COUNT_ROLES, MULTIPLIERS, ROLES, UNITS

ALL = "[all]"  # of the sheets or populations; no sheet's name can hold brackets
Choices = Mapping[str, str]  # value → label
Pairs = tuple[tuple[str, str], ...]
PAIRED = ("columns", "units", "blocks", "every_row")  # options that are given as NAME=VALUE, once for each
OF_A_FILE = ("sheet", "cells", "headings", "decimal", "encoding")
OF_COUNTS = ("years", "sites", "scale", "several_columns", "several_sites", "repeats", "zeros", "words")


def _option(label: str, help: str, choices: Choices | None = None) -> Any:
    return setting(None, label, help, choices=choices)


_WAYS = {"sum": say("Added up, as one population"), "apart": say("Each a population of its own")}


class ReadOptions(Frozen):
    """Corrections to how a table is read. The reader works out whatever is left as None."""

    sheet: str | None = _option(say("Sheet"), say("The sheet of a workbook to read."))
    cells: str | None = _option(say("Cells"), say("The range to read, such as B4:F8, with any headings."))
    layout: str | None = _option(
        say("Kind of table"),
        say("Whether each row is an age, a stage, or a row of a projection matrix."),
        {"life-table": say("Life table"), "stage-table": say("Stage table"), "matrix": say("Matrix")},
    )
    headings: str | None = _option(
        say("Headings are"),
        say("A table may lie on its side, with a row for each kind of number."),
        {"top": say("Along the top"), "side": say("Down the side")},
    )
    population: str | None = _option(say("Population"), say("The population or species, of several."))
    matrix: str | None = _option(say("Matrix"), say("The one to read, of several; or how they go together."))
    parts: str | None = _option(
        say("Where parts and whole differ"),
        say("Survival and births may not add up to the matrix that is given beside them."),
        {"whole": say("Use the whole matrix (matA)"), "sum": say("Use the sum of the parts")},
    )
    step: str | None = _option(say("Years in one step"), say("Such as 5, or 1/12. It is converted to years."))
    survival: str | None = _option(
        say("Survival runs"),
        say("Which year of life the survival beside an age belongs to."),
        {
            "from": say("From each age to the next"),
            "into": say("Into each age from the one before"),
            "from-birth": say("From birth to each age (lx)"),
            "from-age-1": say("From each age to the next, with first-year survival unknown"),
            "whole-stage": say("Through all the years of each stage"),
        },
    )
    census: str | None = _option(
        say("Census"),
        say("After breeding, the first class is newborns. Before breeding, it is young that are a year old."),
        {"after": say("Just after breeding"), "before": say("Just before breeding")},
    )
    fecundity: str | None = _option(
        say("Fecundity counts"),
        say("Eggs or young of both sexes are multiplied by the share female, and by any maturity."),
        {
            "daughters": say("Daughters per female"),
            "mature": say("Daughters per mature female"),
            "eggs": say("Eggs or young of both sexes"),
        },
    )
    last_age: str | None = _option(
        say("Last age"),
        say("Whether animals of the last age can live on at its rates."),
        {"plus": say("Lives on, as a plus group"), "dies": say("Dies within the year")},
    )
    transition: str | None = _option(
        say("Moving on from a stage's duration"),
        say("How the share of survivors that leave a stage each year follows from its duration T."),
        {
            "stable-age": say("After exactly T years"),
            "stationary": say("A fixed share, as at λ = 1 (Crouse, CEMPRA)"),
            "inverse-duration": say("A fixed share of 1 / T"),
        },
    )
    orientation: str | None = _option(
        say("Matrix orientation"),
        say("Whether a matrix's columns or its rows are the classes that animals come from."),
        {"columns": say("Columns are this year (usual)"), "rows": say("Rows are this year (transposed)")},
    )
    top_left: str | None = _option(
        say("Top-left cell"),
        say("What a matrix's first cell is. It changes allowable harm and generation time, but not λ."),
        {"staying": say("Staying in the first class"), "births": say("Births to the first class")},
    )
    ranges: str | None = _option(
        say("Low and high values are"),
        say("What varies from year to year adds to the risk. What is uncertain widens every result's range."),
        {"variation": say("Variation between years"), "uncertainty": say("Uncertainty about the mean")},
    )
    outside: str | None = _option(
        say("Rates stated outside the table"),
        say("Such as a sex ratio, a spawning interval or a fishing rate in a title, a note or a sheet."),
        {"use": say("Apply them to every row"), "ignore": say("Leave them out")},
    )
    decimal: str | None = _option(
        say("Decimal mark"),
        say("It settles numbers such as 1,234 and 1.234, which can be read in two ways."),
        {"point": say("Point: 1,234 is over a thousand"), "comma": say("Comma: 1,234 is a little over one")},
    )
    encoding: str | None = _option(
        say("Text encoding"),
        say("Change it if accented letters look wrong."),
        {"utf-8": "UTF-8", "utf-16": "UTF-16", "mac-roman": "Macintosh", "cp850": "MS-DOS"}
        | {"cp1252": say("Windows, Western"), "cp1250": say("Windows, Central European")}
        | {"cp1251": say("Windows, Cyrillic")},
    )
    years: str | None = _option(say("Years"), say("The span of years to fit, such as 2002-2020."))
    scale: str | None = _option(
        say("The counts are"),
        say("An index is often published as its logarithm."),
        {"plain": say("Not logged"), "ln": say("Natural logarithms"), "log10": say("Logarithms to base 10")},
    )
    several_columns: str | None = _option(say("Several columns are"), say("Add up stages or sexes."), _WAYS)
    several_sites: str | None = _option(say("Several sites are"), say("A sum needs all in a year."), _WAYS)
    repeats: str | None = _option(
        say("Counts in the same year"),
        say("Repeat surveys of the same animals are averaged. Counts of different animals are added up."),
        {"mean": say("Take their mean"), "sum": say("Add them up"), "max": say("Take the highest")},
    )
    zeros: str | None = _option(
        say("Counts of 0"),
        say("0 has no logarithm. Leaving out a year in which none were found hides a decline."),
        {"skip": say("Leave them out: there was no survey"), "half": say("Use half the lowest other count")},
    )
    words: str | None = _option(
        say("Counts that aren't numbers"),
        say("Such as “flood” or “present”."),
        {"skip": say("Leave them out")},
    )
    sites: tuple[str, ...] = setting((), say("Sites"), say("The sites to use, where there are several."))
    columns: Pairs = setting((), say("Columns"), say("What a column holds."), choices=ROLES | COUNT_ROLES)
    units: Pairs = setting((), say("Units"), say("The unit of a column."), choices=UNITS)
    blocks: Pairs = setting((), say("Blocks"), say("What a square of numbers holds."), choices=BLOCK_ROLES)
    every_row: Pairs = setting((), say("For every row"), say("A rate without a column, as a note may give."))

    @field_validator(*PAIRED, mode="before")
    @classmethod
    def _pairs(cls, value: Any) -> Any:
        """Also a mapping, or one answer to a question, which is NAME=VALUE."""
        if isinstance(value, str):
            return [value.rpartition("=")[::2]]
        if isinstance(value, Mapping):
            return [(name, str(answer)) for name, answer in value.items()]
        return value

    @field_validator("step", mode="before")
    @classmethod
    def _as_typed(cls, value: Any) -> Any:
        return str(value) if isinstance(value, int | float) else value

    @model_validator(mode="after")
    def _known_values(self) -> Self:
        for name, given in self:
            known = MULTIPLIERS if name == "every_row" else tuple(labels(name))
            for value in [pair[name != "every_row"] for pair in given] if name in PAIRED else [given]:
                if value is not None and known and value not in known:
                    blanks = {"label": label(name), "known": listed(known, "or", 99), "value": quoted(value)}
                    raise InputError(say("{label} must be {known}, not {value}.", **blanks), f"read.{name}")
        return self

    def answered(self, option: str, value: Any) -> Self:
        """With one more answer. NAME=VALUE is added to the option's pairs; NAME= removes that pair."""
        if option in PAIRED and isinstance(value, str):
            name, _, answer = value.rpartition("=")
            value = [pair for pair in (dict(getattr(self, option)) | {name: answer}).items() if pair[1]]
        # What was said of one sheet's or population's cells says nothing of another's.
        is_another = option in ("sheet", "cells", "headings") or (option, value) == ("layout", "matrix")
        stale = {"matrix", "sites", *PAIRED} if is_another else {"matrix"} if option == "population" else ()
        kept = {name: given for name, given in self if name not in stale}
        value = [value] if option == "sites" and isinstance(value, str) else value
        return self.checked(kept | {option: value})


def label(option: str) -> str:
    return about.label if (about := ReadOptions.about(option)) else option


def labels(option: str, *values: str) -> dict[str, str]:
    """An option's fixed choices, or some of them."""
    choices = about.choices if (about := ReadOptions.about(option)) and about.choices else {}
    return {value: choices[value] for value in values or choices}


class Answer(NamedTuple):
    """A value for an option, with what it means. As the remedy for a guess, it may be the sentence alone."""

    sentence: str = ""
    option: str = ""
    value: str = ""


class Ambiguous(InputError):
    """The table can be read in several ways. `choices` are one option's; `answers` may add others'."""

    def __init__(
        self, source: str, question: str, option: str, choices: Choices | None = None, *more: Answer
    ):
        super().__init__(say("{source}: {problem}", source=source, problem=question), f"read.{option}")
        self.question, self.option, self.choices = question, option, dict(choices or labels(option))
        self.answers = [*(Answer(text, option, value) for value, text in self.choices.items()), *more]


class UnknownColumns(InputError):
    """The user must say what the columns hold. `role` is the one to suggest."""

    def __init__(self, source: str, cause: str, titles: Iterable[str], role: str) -> None:
        self.titles, self.role = tuple(titles), role
        blanks = {"source": source, "cause": cause, "names": all_quoted(self.titles)}
        problem = say("{source}: {cause} The columns are {names}. Say what they hold.", **blanks)
        super().__init__(problem, "read.columns")
