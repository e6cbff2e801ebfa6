"""A table with a row for each stage, as a model."""

from rpa_core.model.forms import Estimate, Stage, StageModel
from rpa_core.support.messages import listed, lower_first
from rpa_tables.first_year import solve_first_year, unknown_first_year
from rpa_tables.headings import STEPS, words_of
from rpa_tables.options import Ambiguous, Notes, UnknownColumns, labels, quoted
from rpa_tables.rate_columns import Rates, adult_classes, class_names
from rpa_tables.stage_ages import age_spans, check_no_unread_ages, durations_from_ages
from rpa_tables.table import Column, Table

_LONGEST_STAGE = 1_000
_THROUGHOUT = words_of(
    "through throughout whole entire across over overall during duration duree durant pendant tout"
)


def stage_table(table: Table, notes: Notes) -> StageModel:
    rates = Rates(table, notes)
    key = table.find("stage", "age", "first_age")
    names = class_names(table.cells(key) if key else [""] * len(table.rows), "Stage")
    if key:
        _check_repeats(rates, key)
    notes.understood.insert(0, f"A stage table of {len(names)} stages, passed through in the order given.")
    staying = None if table.find("survival", "mortality") else table.find("staying")
    if staying:
        survival, moving_on = _from_entries(rates, staying)
        durations: list[float | None] = [None] * len(names)
    else:
        column, given = rates.estimates("survival")
        if given[0] is None and notes.given.census != "before":
            given[0] = unknown_first_year(notes)
        if None in given:
            raise rates.blank(
                given.index(None), column, "Give the stage's yearly survival, or remove the row."
            )
        survival = [rate for rate in given if rate]
        durations, moving_on = _leaving(rates, names)
        survival = _yearly(rates, column, survival, durations)

    birth_column, births = rates.births()
    counts_eggs = rates.counts_eggs(birth_column, births)
    maturity, lengths = rates.maturity(births, counts_eggs), rates.lengths()
    is_top_row = staying is not None or birth_column.heading.name.startswith("recru")
    census = _census(rates, is_top_row, first_breeds=births[0] is not None)
    if "growth.rate" in notes.assumed and (census == "before" or (durations[0] or 1) > 1):
        raise rates.blank(
            0, column, "Give it: only the survival of newborns, over one year, can be solved for."
        )
    breeding = rates.breeding(births, counts_eggs)
    transition = "stable-age"
    if any(duration and duration > 1 for duration in durations):
        transition = notes.settle("transition", transition)
        notes.understood.append(
            f"Moving on from a stage of T years: {lower_first(labels('transition')[transition])}."
        )
    stages = [
        Stage(name=name, survival=rate, duration=years, moving_on=share, fecundity=young, length_mm=length)
        for name, rate, years, share, young, length in zip(
            names,
            survival,
            durations,
            moving_on,
            breeding.daughters(maturity),
            lengths,
            strict=True,
        )
    ]
    model = StageModel.checked(
        {
            "census": census,
            "transition": transition,
            "classes": stages,
            "adults": adult_classes(maturity),
            "share_female": breeding.share_female,
        }
    )
    return solve_first_year(model, notes)


def _yearly(
    rates: Rates, column: Column, survival: list[Estimate], durations: list[float | None]
) -> list[Estimate]:
    """Survival s through T years is s^(1/T) a year, with an SD by the delta method."""
    notes, title, words = rates.notes, quoted(column.title), set(column.heading.words)
    may_be_whole = (
        words & _THROUGHOUT and "annual" not in words and max(filter(None, durations), default=1) > 1
    )
    if may_be_whole and not notes.given.survival:
        choices = {"from": "For one year", **labels("survival", "whole-stage")}
        raise Ambiguous(rates.table.grid.source, f"How long is {title} for?", "survival", choices)
    if notes.given.survival != "whole-stage":
        notes.understood.append(f"{title} is for one year, not for the whole stage.")
        return survival
    notes.settle("survival", "")
    notes.understood.append(f"{title} is for the whole of each stage that has a duration.")

    def root(rate: Estimate, years: float) -> Estimate:
        if rate.low is not None and rate.high is not None:
            return Estimate.checked({"low": rate.low ** (1 / years), "high": rate.high ** (1 / years)})
        mean = rate.mean ** (1 / years)
        return Estimate.checked({"mean": mean, "sd": rate.sd and mean * rate.sd / rate.mean / years})

    return [root(rate, years or 1) for rate, years in zip(survival, durations, strict=True)]


def _check_repeats(rates: Rates, key: Column) -> None:
    cells = rates.table.cells(key)
    for place, cell in enumerate(cells):
        if cell and cell in cells[:place]:
            advice = "Give each stage one row and its own name. Choose one of several tables by its cells."
            raise rates.fault(place, key, f"repeats the stage {quoted(cell)}. {advice}", "read.cells")


def _leaving(rates: Rates, names: list[str]) -> tuple[list[float | None], list[Estimate | None]]:
    """Each stage's duration or its share moving on; never both."""
    table, notes = rates.table, rates.notes
    durations: list[float | None] = [None] * len(names)
    moving_on: list[Estimate | None] = [None] * len(names)
    if column := table.find("moving_on"):
        moving_on = rates.estimates("moving_on")[1]
        notes.understood.append(f"{quoted(column.title)} is the share of a stage's survivors that move on.")
    if column := table.find("duration"):
        if STEPS & set(column.heading.words):
            raise rates.fault(0, column, "is not in years. Give durations in years, with yearly survival.")
        last = table.cells(column)[-1].lower()
        is_endless = last in ("inf", "∞") or last.endswith("+") or last.startswith(">")
        durations = (
            [*rates.first(len(names) - 1).numbers(column), None] if is_endless else rates.numbers(column)
        )
        for place, years in enumerate(durations):
            if years is not None and not 1 <= years <= _LONGEST_STAGE:
                advice = "Join a shorter stage to the next; leave the last stage blank if it has no end."
                raise rates.fault(
                    place, column, f"is {years:g}, but a stage lasts 1 to 1,000 years. {advice}"
                )
    elif not table.find("moving_on") and (ages := age_spans(table)):
        durations = durations_from_ages(rates, *ages)
        if STEPS & set(ages[0].heading.words) or max(filter(None, durations)) > _LONGEST_STAGE:
            raise rates.fault(0, ages[0], "is not in years. Give ages in years, with yearly survival.")
        lasting = listed(f"{years:g}" for years in durations if years)
        notes.understood.append(
            f"From the ages under {quoted(ages[0].title)}, the stages last {lasting} years."
        )
    elif not table.find("moving_on") and (bound := table.find("first_age", "last_age", "age")):
        raise rates.fault(0, bound, "doesn't give every stage's first age. Give those, or durations.")
    elif not table.find("moving_on"):
        check_no_unread_ages(rates)
    if any(years and share for years, share in zip(durations, moving_on, strict=True)):
        notes.warnings.append("Where a stage has both a duration and a share moving on, the share was used.")
        durations = [None if share else years for years, share in zip(durations, moving_on, strict=True)]
    unstated = [
        quoted(name) for place, name in enumerate(names[:-1]) if not (durations[place] or moving_on[place])
    ]
    if unstated:
        notes.warn(
            f"With no duration or share moving on, one year is spent in {listed(unstated)}.",
            "Give one if it is longer.",
        )
    if durations[-1] or (moving_on[-1] and moving_on[-1].mean):
        notes.warn(
            f"Animals die when they leave the last stage, {quoted(names[-1])}.",
            f"If it has no end, leave its {'duration' if durations[-1] else 'share moving on'} blank.",
        )
    else:
        notes.understood.append(
            f"Animals stay in the last stage, {quoted(names[-1])}, for as long as they survive."
        )
    return durations, moving_on


def _from_entries(rates: Rates, staying: Column) -> tuple[list[Estimate], list[Estimate | None]]:
    """P and G as they stand in a matrix: each already includes survival."""
    moving = rates.table.find("moving_on")
    if moving is None:
        cause = f"{quoted(staying.title)} needs a column for the chance to survive and move on."
        raise UnknownColumns(rates.table.grid.source, cause, rates.table.roles, "moving_on")
    survival: list[Estimate] = []
    shares: list[Estimate | None] = []
    for place, (stay, move) in enumerate(zip(rates.shares(staying), rates.shares(moving), strict=True)):
        if stay is None or (move is None and place < len(rates.table.rows) - 1):
            raise rates.blank(place, staying if stay is None else moving, "Give it a value, or 0.")
        total = stay + (move or 0)
        if total > 1 + 1e-9:
            advice = "If it is yearly survival, give it that role."
            raise rates.fault(
                place,
                staying,
                f"and {quoted(moving.title)} add up to {total:g}, over 1. {advice}",
                "read.columns",
            )
        survival.append(Estimate(mean=min(total, 1)))
        shares.append(Estimate(mean=(move or 0) / total if total else 0))
    rates.notes.warn(
        f"{quoted(staying.title)} and {quoted(moving.title)} were taken as entries of a matrix, which add up "
        "to survival.",
        "If the first is survival itself, give it that role.",
        "columns",
        f"{staying.title}=survival",
    )
    return survival, shares


def _census(rates: Rates, is_top_row: bool, first_breeds: bool) -> str:
    notes = rates.notes
    if first_breeds and not is_top_row and not notes.given.census:
        question = "The first stage breeds, so it may not be newborns. When are the animals counted?"
        raise Ambiguous(rates.table.grid.source, question, "census", labels("census"))
    ages = age_spans(rates.table)
    if (
        ages
        and ages[1][0][0] > 0
        and not rates.table.find("duration", "moving_on")
        and not is_top_row
        and not notes.given.census
    ):
        question = (
            "The first stage starts after age 0, so it may not be newborns. When are the animals counted?"
        )
        raise Ambiguous(rates.table.grid.source, question, "census", labels("census"))
    if not notes.given.census:
        notes.assumed.append("model.census")
    if notes.settle("census", "before" if is_top_row else "after") == "after":
        notes.assume(
            "census",
            "The census is just after breeding: the first stage is newborns, and a female must survive the "
            "year to have the young of the stage that she is then in.",
            "If fecundity is the top row of the matrix as it stands",
            "before",
        )
        return "after"
    notes.assume(
        "census",
        "The census is just before breeding: fecundity is the top row of the matrix as it stands.",
        "If it counts newborns",
        "after",
    )
    return "before"
