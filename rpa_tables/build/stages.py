"""A table with a row for each stage, as a model."""

from rpa_core.model.forms import Estimate, StageModel
from rpa_core.support.messages import say, say_name
from rpa_tables.build.rates import UNKNOWN, Estimates, Rates, class_names, scaled
from rpa_tables.decode.cells import all_quoted, quoted
from rpa_tables.reading import Column

_LONGEST_STAGE = 1_000


def from_stages(rates: Rates) -> tuple[StageModel, bool]:
    """The model, and whether its first-year survival is still to be solved for."""
    table, reading = rates.table, rates.reading
    key = table.find("stage", "age", "first_age")
    names = class_names(
        table.cells(key) if key else [""] * len(table.rows),
        lambda number: say_name("Stage {number}", number=number),
    )
    durations: list[float | None] = [None] * len(names)
    if staying := table.find("staying"):
        survival, moving_on = _from_entries(rates, staying)
    else:
        column, survival = rates.estimates("survival")
        durations, moving_on = _durations_or_shares(rates, names)
        if reading.survival == "whole-stage":
            roots = (1 / (years or 1) for years in durations)
            survival = [rate and scaled(rate, power=root) for rate, root in zip(survival, roots, strict=True)]
        if reading.census == "after" and (durations[0] or 1) == 1:
            survival[0] = survival[0] or UNKNOWN
        if None in survival:
            raise table.fault(survival.index(None), column, say("Give its survival, or remove the row."))
    breeding = rates.breeding()
    rows = zip(names, survival, durations, moving_on, breeding.daughters, rates.lengths(), strict=True)
    fields = ("name", "survival", "duration", "moving_on", "fecundity", "length_mm")
    stages = [dict(zip(fields, row, strict=True)) for row in rows]
    values = {"census": reading.census, "transition": reading.transition, "classes": stages}
    model = StageModel.checked(values | {"adults": breeding.adults, "share_female": breeding.share_female})
    return model, survival[0] is UNKNOWN


def _durations_or_shares(rates: Rates, names: list[str]) -> tuple[list[float | None], Estimates]:
    """Each stage's duration or its share moving on; never both."""
    table, warn = rates.table, rates.warnings.append
    durations = list(rates.reading.durations) or [None] * len(names)
    moving_on: Estimates = rates.estimates("moving_on")[1] if table.find("moving_on") else [None] * len(names)
    if column := table.find("duration"):
        last = table.cells(column)[-1].lower()
        is_endless = last in ("inf", "∞") or last.endswith("+") or last.startswith(">")
        durations = [*rates.first(len(names) - is_endless).numbers(column), *[None] * is_endless]
        durations = [years and years / rates.periods(column) for years in durations]
        for place, years in enumerate(durations):
            if years is not None and not 1 <= years <= _LONGEST_STAGE:
                advice = say("A stage lasts 1 to 1,000 years. Join a shorter one to the next.")
                raise rates.table.fault(place, column, advice)
    if any(years and share for years, share in zip(durations, moving_on, strict=True)):
        warn(say("Where a stage has both a duration and a share moving on, the share was used."))
        durations = [None if share else years for years, share in zip(durations, moving_on, strict=True)]
    earlier = zip(names[:-1], durations, moving_on, strict=False)
    if unstated := [name for name, years, share in earlier if not (years or share)]:
        warn(say("Without a duration, a year is spent in {names}.", names=all_quoted(unstated)))
    if durations[-1] or (moving_on[-1] and moving_on[-1].mean):
        warn(say("Animals die when they leave the last stage, {name}.", name=quoted(names[-1])))
    return durations, moving_on


def _from_entries(rates: Rates, staying: Column) -> tuple[Estimates, Estimates]:
    """P and G as they stand in a matrix: each already includes survival."""
    moving = rates.table.having("moving_on")[0]
    survival: Estimates = []
    shares: Estimates = []
    for place, (stay, move) in enumerate(zip(rates.shares(staying), rates.shares(moving), strict=True)):
        if stay is None or (move is None and place < len(rates.table.rows) - 1):
            raise rates.table.fault(place, staying if stay is None else moving, say("Give it a value, or 0."))
        if (total := stay + (move or 0)) > 1 + 1e-9:
            advice = say("Staying and moving on add up to over 1. If it is survival, give it that role.")
            raise rates.table.fault(place, staying, advice, "read.columns")
        survival.append(Estimate(mean=min(total, 1)))
        shares.append(Estimate(mean=(move or 0) / total if total else 0))
    return rates.after_fishing(survival), shares
