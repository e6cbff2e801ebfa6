"""What is gathered on the way to a Reading: the options settled, the guesses made, and the cells so far."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from rpa_core.support.messages import joined, say
from rpa_tables.decode.cells import all_quoted, plain, quoted
from rpa_tables.decode.grid import Grid, refusal
from rpa_tables.decode.numerals import read_numeral
from rpa_tables.reader_options import Ambiguous, Answer, Choices, ReadOptions, label, labels
from rpa_tables.reading import Mark, Table


@dataclass
class Notes:
    given: ReadOptions
    used: dict[str, str] = field(default_factory=dict)  # the value of each option that applies
    choices: dict[str, Choices] = field(default_factory=dict)  # by option, such as the file's sheets
    understood: list[str] = field(default_factory=list)  # sentences on how the file was read
    warnings: dict[str, Answer] = field(default_factory=dict)  # each guess, and what undoes it
    weighty: list[Ambiguous] = field(default_factory=list)  # guesses that change the advice, as questions
    settings: dict[str, Any] = field(default_factory=dict)  # of the scenario, where the file gives them
    assumed: list[str] = field(default_factory=list)  # the scenario's keys that were guessed
    sheets: list[Grid] = field(default_factory=list)  # the file's own, and any that were made from them
    marks: list[Mark] = field(default_factory=list)  # of cells that are used outside the Reading
    # The roles so far, which a form shows even if the reading goes no further.
    table: Table[Any] | None = None
    blocks: dict[str, Mark] = field(default_factory=dict)

    def settle(self, option: str, otherwise: str) -> str:
        """Record and return an option's value: the user's if there is one, and else `otherwise`."""
        self.used[option] = getattr(self.given, option) or otherwise
        return self.used[option]

    def warn(self, sentence: str, remedy: str = "", option: str = "", value: str = "") -> None:
        """Warn of a guess. What to do about it is kept apart, since a report's reader cannot do it."""
        self.warnings[sentence] = Answer(remedy, option, value)

    def assume(self, option: str, sentence: str, other: str) -> None:
        """Say how something was read. If that was a guess, it is a warning that offers the `other` value."""
        if getattr(self.given, option):
            self.understood.append(sentence)
            return
        blanks = {"label": quoted(label(option)), "choice": quoted(labels(option)[other])}
        remedy = say("If that is wrong, set {label} to {choice}.", **blanks)
        self.warn(joined([sentence, say("That was assumed in reading the table.")]), remedy, option, other)

    def warn_of_role(self, sentence: str, title: str, role: str = "ROLE") -> None:
        self.warn(sentence, say("If that is wrong, give it another role."), "columns", f"{title}={role}")

    def choose(self, source: str, question: str, option: str, choices: Choices | None = None) -> str:
        """The user's choice among `choices` (by default the option's own). Raises `Ambiguous` if none."""
        wanted, self.choices[option] = getattr(self.given, option) or "", choices or labels(option)
        matching = [name for name in self.choices[option] if plain(name).strip() == plain(wanted).strip()]
        if not matching:
            cause = say("There is no {name} here.", name=quoted(wanted)) if wanted else ""
            raise Ambiguous(source, joined([cause, question]), option, choices)
        self.used[option] = wanted if wanted in matching else matching[0]
        return self.used[option]

    def choose_population(self, source: str, names: Iterable[str]) -> str:
        choices = {name: name for name in names}
        if len(choices) == 1:
            return next(iter(choices))
        question = say("It holds {names}. Which do you want?", names=all_quoted(choices))
        return self.choose(source, question, "population", choices)

    def step(self, source: str, otherwise: float = 1.0) -> float:
        """The years in one step of the model."""
        typed = self.settle("step", f"{otherwise:.6g}")
        above, _, below = typed.partition("/")
        numbers = read_numeral(above.strip()), read_numeral((below or "1").strip())
        years, parts = (number.value if number else 0 for number in numbers)
        if not (parts and 1 / 366 <= years / parts <= 100):
            problem = say("A step must be from a day (1/365) to 100 years, not {step}.", step=quoted(typed))
            raise refusal(source, problem, "read.step")
        return years / parts
