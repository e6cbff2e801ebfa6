"""The ways in which a life table gives survival: from each age, into each age, or from birth."""

import re
from itertools import pairwise

from rpa_core.model.forms import Estimate
from rpa_core.support.errors import InputError
from rpa_tables.numerals import UNKNOWN_MARKS
from rpa_tables.options import Ambiguous, labels, quoted
from rpa_tables.rate_columns import Rates
from rpa_tables.table import Column

Survival = list[Estimate | None]

_MOST_RECRUITS = 100  # yearlings per female; more suggests that first-year survival is missing
_ROUNDING = 0.02  # between survival as given and as worked out from the numbers alive


def read_survival(rates: Rates, start: int) -> tuple[Column, Survival, str]:
    """The column that gives survival, its values where they are yearly, and which way they run."""
    table, notes = rates.table, rates.notes
    cumulative = table.find("alive", "survivorship")
    if cumulative and not table.find("survival", "mortality", "instantaneous_mortality", "survival_low"):
        if cumulative.role == "alive" and cumulative.heading.name not in (
            "alive",
            "survivors",
            "nx",
            "vivants",
        ):
            cumulative = table.find("survivorship") or cumulative
            if cumulative.role == "alive":
                notes.warn(
                    f"{quoted(cumulative.title)} was taken as the numbers of one cohort alive at each age.",
                    "If it is something else, give it another role.",
                    "columns",
                    f"{cumulative.title}=ROLE",
                )
        return cumulative, [], "from-birth"
    column, survival = rates.estimates("survival")
    means = [rate.mean for rate in survival if rate]
    direction = notes.given.survival
    if direction == "whole-stage":
        raise InputError(f"{table.grid.source} has a row for each age, and so no stages.", "read.survival")
    if direction is None and start == 0 and table.cells(column)[0].lower() in UNKNOWN_MARKS:
        direction = "from"
    elif direction is None and start == 0 and survival[0] is None:
        # First-year survival is seldom known, so a gap there may be no more than a gap.
        if not table.cells(column)[0] or not _may_run_into(rates, column, survival):
            question = (
                f"Cell {table.grid.address(table.rows[0], column.index)} gives no survival for age 0. Does "
                "survival run into each age? If it runs from each age, first-year survival is solved for."
            )
            raise Ambiguous(table.grid.source, question, "survival", labels("survival", "into", "from"))
        notes.offer(
            f"{quoted(column.title)} has no value at age 0, so each value was taken as survival into its "
            "age.",
            "If first-year survival is only unknown",
            "survival",
            "from",
        )
        direction = "into"
    elif direction is None and {"into", "previous"} & set(column.heading.words):
        direction = "into"
    elif direction is None and re.search(
        r"(?<!from age )(?<!from age x )\bto age( x)?$", " ".join(column.heading.words)
    ):
        question = f"Is {quoted(column.title)} for one year, or for all the years since birth?"
        raise Ambiguous(
            table.grid.source, question, "survival", labels("survival", "into", "from-birth", "from")
        )
    elif direction is None and column.role == "survival" and not cumulative and survival[0]:
        falls = all(later < earlier or later == 0 for earlier, later in pairwise(means))
        is_yearly = column.heading.name in ("px", "gx") or {"annual", "yearly"} & set(column.heading.words)
        may_be_lx = means[0] == 1 or (column.heading.name == "survivorship" and len(means) > 2)
        if falls and may_be_lx and not is_yearly:
            question = (
                f"{quoted(column.title)} starts at {means[0]:g} and only falls, as survival from birth does. "
                "How does it run?"
            )
            raise Ambiguous(
                table.grid.source,
                question,
                "survival",
                labels("survival", "from", "into", "from-birth", "from-age-1"),
            )
        if means[0] == 1 and start == 0:
            notes.offer(
                "Survival at age 0 is 1, so no newborn dies in its first year.",
                "If each value is survival into its age",
                "survival",
                "into",
            )
    if cumulative and direction != "from-birth":
        direction = _compare(rates, column, survival, cumulative, direction)
    return column, survival, direction or "from"


def _may_run_into(rates: Rates, column: Column, survival: Survival) -> bool:
    """Then the last age has a survival, and the first is low enough to be that of so many newborns.

    A plus group needs a survival from its age, so beside one the first must be far lower than the next.
    """
    first, second, *_ = [*survival[1:], None]
    last, ages, births = survival[-1], rates.table.find("age"), rates.table.find("fecundity", "eggs")
    if column.role == "instantaneous_mortality" or not (last and last.mean):
        return False
    young = max(filter(None, rates.numbers(births)), default=0) if births else 0
    has_plus_group = ages and "+" in rates.table.cells(ages)[-1]
    if first and second and has_plus_group and first.mean >= second.mean / 2:
        return False
    return first is None or first.mean * young < _MOST_RECRUITS


def _compare(
    rates: Rates, column: Column, survival: Survival, cumulative: Column, direction: str | None
) -> str:
    """Numbers alive beside yearly survival show which way it runs, and whether the two agree."""
    alive = rates.numbers(cumulative)

    def agrees(shift: int) -> bool:
        return all(
            abs(rate.mean * now - later) <= _ROUNDING * now + 0.001 * (alive[0] or 0)
            for rate, (now, later) in zip(survival[shift:], pairwise(alive), strict=False)
            if rate and now and later is not None
        )

    direction = direction or ("into" if agrees(1) and not agrees(0) else "from")
    titles = quoted(column.title), quoted(cumulative.title)
    if agrees(int(direction == "into")):
        rates.notes.understood.append("Survival comes from {}, and {} agrees with it.".format(*titles))
    else:
        rates.notes.warnings.append("Survival comes from {}, but {} does not agree with it.".format(*titles))
    return direction


def from_birth(rates: Rates, column: Column, start: int) -> tuple[Rates, Survival, Estimate | None]:
    """The ages that some animal reaches, their yearly survival, and age 0's if it has no row."""
    alive: list[float] = []
    for place, value in enumerate(rates.numbers(column)):
        if value is None:
            raise rates.blank(place, column, "Give it a value, or remove the row.")
        if alive and value > alive[-1]:
            advice = "A cohort cannot grow. Smooth the numbers, or give yearly survival instead."
            raise rates.fault(place, column, f"rises from {alive[-1]:g} to {value:g}. {advice}")
        alive.append(value)
    reached = [value for value in alive if value]
    if len(reached) < 2:
        raise rates.fault(len(reached), column, "is 0, so no animal lives to breed. Correct it.")
    if rates.table.find("survival_sd", "survival_cv", "survival_variance"):
        rates.notes.warn("An SD of survival from birth can't be used.", "Give yearly survival and its SD.")
    survival: Survival = [Estimate(mean=later / now) for now, later in pairwise(reached)]
    survival.append(Estimate(mean=0) if len(reached) < len(alive) else None)
    is_share = column.role != "alive" and reached[0] < 1
    if is_share and start == 0:
        rates.notes.warn(
            f"{quoted(column.title)} starts at {reached[0]:g}, not 1; deaths before age 0 are not counted.",
            "If it is yearly survival, give it that role.",
            "columns",
            f"{column.title}=survival",
        )
    first_year = Estimate(mean=reached[0]) if is_share and start == 1 else None
    return rates.first(len(reached)), survival, first_year
