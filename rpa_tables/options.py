"""What a user can tell the reader, and what the reader tells or asks the user."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from pydantic import field_validator, model_validator

from rpa_core.model.forms import Model
from rpa_core.support.errors import InputError
from rpa_core.support.messages import listed
from rpa_core.support.settings import Frozen, setting
from rpa_tables.headings import ROLES

ALL = "[all]"  # of the sheets or populations; no sheet's name can hold brackets


class ReadOptions(Frozen):
    """Corrections to how a table is read. The reader works out whatever is left as None."""

    sheet: str | None = setting(None, "Sheet", "The sheet of a workbook to read.")
    cells: str | None = setting(None, "Cells", "The range to read, such as B4:F8, with any headings.")
    layout: str | None = setting(
        None,
        "Kind of table",
        "Whether each row is an age, a stage, or a row of a projection matrix.",
        choices={"life-table": "Life table", "stage-table": "Stage table", "matrix": "Matrix"},
    )
    population: str | None = setting(
        None, "Population", "The population or species to read, where there are several."
    )
    matrix: str | None = setting(
        None, "Matrix", "The one to read where there are several, or how they go together."
    )
    survival: str | None = setting(
        None,
        "Survival runs",
        "Which year of life the survival beside an age belongs to.",
        choices={
            "from": "From each age to the next",
            "into": "Into each age from the one before",
            "from-birth": "From birth to each age (lx)",
            "from-age-1": "From each age to the next, with first-year survival unknown",
            "whole-stage": "Through all the years of each stage",
        },
    )
    census: str | None = setting(
        None,
        "Census",
        "After breeding, the first class is newborns. Before breeding, it is young that are a year old.",
        choices={"after": "Just after breeding", "before": "Just before breeding"},
    )
    fecundity: str | None = setting(
        None,
        "Fecundity counts",
        "Eggs or young of both sexes are multiplied by the share female, and by maturity if it is given.",
        choices={"daughters": "Daughters per female", "eggs": "Eggs or young of both sexes"},
    )
    last_age: str | None = setting(
        None,
        "Last age",
        "Whether animals of the last age can live on at its rates.",
        choices={"plus": "Lives on, as a plus group", "dies": "Dies within the year"},
    )
    transition: str | None = setting(
        None,
        "Moving on from a stage's duration",
        "How the share of survivors that leave a stage each year follows from its duration T.",
        choices={
            "stable-age": "After exactly T years",
            "stationary": "A fixed share, as at λ = 1 (Crouse, CEMPRA)",
            "inverse-duration": "A fixed share of 1 / T",
        },
    )
    orientation: str | None = setting(
        None,
        "Matrix orientation",
        "Whether a matrix's columns or its rows are the classes that animals come from.",
        choices={"columns": "Columns are this year (usual)", "rows": "Rows are this year (transposed)"},
    )
    top_left: str | None = setting(
        None,
        "Top-left cell",
        "What a matrix's first cell is. It changes elasticities and generation time, but not λ.",
        choices={"staying": "Staying in the first class", "births": "Births to the first class"},
    )
    ranges: str | None = setting(
        None,
        "Low and high values are",
        "What varies from year to year adds to the risk. What is uncertain widens the range of every result.",
        choices={"variation": "Variation between years", "uncertainty": "Uncertainty about the mean"},
    )
    outside: str | None = setting(
        None,
        "Rates stated outside the table",
        "Such as a sex ratio, a spawning interval or a fishing rate in a title, a note or another sheet.",
        choices={"use": "Apply them to every row", "ignore": "Leave them out"},
    )
    decimal: str | None = setting(
        None,
        "Decimal mark",
        "It settles numbers such as 1,234 and 1.234, which can be read in two ways.",
        choices={"point": "Point: 1,234 is over a thousand", "comma": "Comma: 1,234 is a little over one"},
    )
    encoding: str | None = setting(
        None,
        "Text encoding",
        "Change it if accented letters look wrong.",
        choices={
            "utf-8": "UTF-8",
            "utf-16": "UTF-16",
            "cp1252": "Windows, Western",
            "cp1250": "Windows, Central European",
            "cp1251": "Windows, Cyrillic",
            "mac-roman": "Macintosh",
            "cp850": "MS-DOS",
        },
    )
    columns: tuple[tuple[str, str], ...] = setting((), "Columns", "What a column holds, as HEADING=ROLE.")

    @field_validator("columns", mode="before")
    @classmethod
    def _pairs(cls, value: Any) -> Any:
        """Also a mapping, or one answer to a question, which is HEADING=ROLE."""
        if isinstance(value, str):
            return [value.rpartition("=")[::2]]
        return list(value.items()) if isinstance(value, Mapping) else value

    @model_validator(mode="after")
    def _known_values(self) -> Self:
        for name, value in self:
            about = self.about(name)
            if value is not None and about and about.choices and value not in about.choices:
                raise InputError(
                    f"{about.label} must be one of {', '.join(about.choices)}, not {quoted(value)}.",
                    f"read.{name}",
                )
        for _, role in self.columns:
            if role not in ROLES:
                raise ValueError(f"{quoted(role)} is not a column's role. Use one of: {', '.join(ROLES)}.")
        return self


class Remedy(NamedTuple):
    """What to do if a guess is wrong; and the option and value that undo it, if any do."""

    sentence: str = ""
    option: str = ""
    value: str = ""


@dataclass(frozen=True)
class Reading:
    """A model, and how it was got from the table."""

    model: Model
    columns: tuple[tuple[str, str], ...]  # each heading and its role; none for a matrix
    options: ReadOptions  # the values used, for the options that apply; `columns` stays as it was given
    choices: Mapping[str, Mapping[str, str]]  # what the file offers for `sheet`, `population` and `matrix`
    understood: tuple[str, ...]
    warnings: tuple[str, ...]  # assumptions that the user must check
    remedies: Mapping[str, Remedy]  # for those of the warnings that have one
    settings: Mapping[str, Any]  # of the scenario, such as `growth.rate`, where the table implies them
    assumed: tuple[str, ...]  # the scenario's keys that were guessed


class Ambiguous(InputError):
    """The table can be read in several ways, and one option settles which."""

    def __init__(self, source: str, question: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(f"{source}: {question}", f"read.{option}")
        self.question = question
        self.option = option
        self.choices = dict(choices)


class UnknownColumns(InputError):
    """Which column is what? `columns` holds each heading and its role so far; `role` is wanted."""

    def __init__(self, source: str, cause: str, columns: Iterable[tuple[str, str]], role: str) -> None:
        self.columns, self.role = tuple(columns), role
        names = listed(quoted(name) for name, _ in self.columns)
        super().__init__(f"{source}: {cause} The columns are {names}. Say what they hold.", "read.columns")


@dataclass
class Notes:
    """What is gathered on the way to a `Reading`."""

    given: ReadOptions
    used: dict[str, str] = field(default_factory=dict)
    choices: dict[str, Mapping[str, str]] = field(default_factory=dict)
    understood: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    remedies: dict[str, Remedy] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    assumed: list[str] = field(default_factory=list)

    def settle(self, option: str, otherwise: str) -> str:
        """The user's value for an option that applies to this table, or else the reader's own."""
        self.used[option] = getattr(self.given, option) or otherwise
        return self.used[option]

    def warn(self, sentence: str, remedy: str = "", option: str = "", value: str = "") -> None:
        """Warn of a guess. What to do about it is kept apart, since a report's reader cannot do it."""
        self.warnings.append(sentence)
        self.remedies[sentence] = Remedy(remedy, option, value)

    def offer(self, sentence: str, condition: str, option: str, value: str) -> None:
        """Warn of a guess, and say which choice to make if `condition` holds."""
        about = ReadOptions.about(option)
        choice = f'"{about.label if about else option}" as "{labels(option)[value]}"'
        remedy = f"{condition}, read it again with {choice}."
        self.warn(f"{sentence} That was assumed in reading the table.", remedy, option, value)

    def assume(self, option: str, sentence: str, condition: str, value: str) -> None:
        """Say how something was read: as a warning, unless the user chose it."""
        if getattr(self.given, option):
            self.understood.append(sentence)
        else:
            self.offer(sentence, condition, option, value)

    def reading(self, model: Model, columns: Iterable[tuple[str, str]] = ()) -> Reading:
        columns = tuple(columns)
        options = ReadOptions.checked({**self.used, "columns": self.given.columns if columns else ()})
        understood, warnings = (tuple(dict.fromkeys(said)) for said in (self.understood, self.warnings))
        return Reading(
            model,
            columns,
            options,
            dict(self.choices),
            understood,
            warnings,
            dict(self.remedies),
            dict(self.settings),
            tuple(dict.fromkeys(self.assumed)),
        )


def labels(option: str, *values: str) -> dict[str, str]:
    """An option's fixed choices, or some of them."""
    about = ReadOptions.about(option)
    choices = about.choices if about and about.choices else {}
    return {value: choices[value] for value in values or choices}


def quoted(text: str) -> str:
    """A user's words inside a message: short, and on one line."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    return f'"{shown}{"…" if len(text) > 60 else ""}"'
