"""The life-cycle file of CEMPRA, the Cumulative Effects Model for Prioritizing Recovery Actions."""

from rpa_core.model.forms import StageModel
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES
from rpa_core.support.messages import listed
from rpa_tables.grid import Grid, is_number
from rpa_tables.options import Notes
from rpa_tables.rate_columns import adult_classes
from rpa_tables.rows import choose_population


def _names_column(grid: Grid) -> int | None:
    for cells in grid.rows[:400]:
        if "Nstage" in cells[:5]:
            return cells.index("Nstage")
    return None


def is_cempra(grid: Grid) -> bool:
    return _names_column(grid) is not None


def _values_column(grid: Grid, names: int, row: int, notes: Notes) -> int:
    """Each column with a number of stages, in this row, is a population."""
    found = [index for index in range(names + 1, grid.width) if is_number(grid.cell(row, index))]
    if len(found) < 2:
        return names + 1
    titles = [grid.cell(0, index) if row else "" for index in found]
    if not all(titles) or len(set(titles)) < len(titles):
        titles = list(map(grid.column_name, found))
    return found[titles.index(choose_population(grid.source, titles, notes))]


def cempra_model(grid: Grid, notes: Notes) -> StageModel:
    """Stage 1 has survived as an egg and as a fry, so those rates are part of fecundity."""
    column = _names_column(grid) or 0
    unread = {name: row for row in range(len(grid.rows)) if (name := grid.cell(row, column))}
    unread.pop("Name", None)
    values = _values_column(grid, column, unread["Nstage"], notes)
    if "anadromous" in unread and grid.cell(unread.pop("anadromous"), values).lower() in (
        "true",
        "t",
        "1",
        "vrai",
    ):
        raise InputError(
            f"{grid.source} is a CEMPRA life cycle for an anadromous species, which follows other rules. "
            "Give its projection matrix instead."
        )

    def value(name: str, low: float = 0, high: float = 1, default: float | None = None) -> float:
        row = unread.pop(name, None)
        found = None if row is None else grid.number(row, values, name, notes)
        if found is None and default is not None:
            return default
        if row is None or found is None:
            raise InputError(f"{grid.source} is a CEMPRA life cycle without a value for {name}. Add it.")
        if not low <= found <= high:
            raise grid.fault(row, values, name, f"is {found:g}, but must be from {low:g} to {high:,g}.")
        return found

    numbers = range(1, int(value("Nstage", 2, MAX_CLASSES)) + 1)
    share_female = value("SR", 0.01)
    eggs = value("eps", high=1e9)
    eggs_sd = value("eps_sd", high=1e9, default=0)
    recruits = value("events", high=100) * value("SE") * value("S0") * share_female / value("int", 0.01, 100)
    maturity = [value(f"mat_{number}") for number in numbers]
    stages = [
        {
            "name": f"Stage {number}",
            "survival": value(f"surv_{number}"),
            "duration": value(f"year_{number}", 1, 1_000),
            # CEMPRA's first stage never breeds.
            "fecundity": {"mean": eggs * recruits * mature, "sd": eggs_sd * recruits * mature}
            if eggs * recruits * mature and number > 1
            else None,
        }
        for number, mature in zip(numbers, maturity, strict=True)
    ]
    notes.understood += [
        f"A CEMPRA life cycle of {len(stages)} stages. Animals die when they leave the last.",
        "The census is just before breeding: fecundity includes the survival of eggs (SE) and fry (S0).",
    ]
    if mortality_cv := value("M.cv", default=0):
        notes.settings["variation.mortality_cv"] = mortality_cv
        notes.understood.append("M.cv is how much mortality varies between years.")
    if capacity := value("k", high=1e12, default=0):
        notes.warnings.append(
            f"The capacity of {capacity:,g} adults (k) was left out. To use it, give it as the carrying "
            "capacity, together with a maximum growth rate."
        )
    if unread:
        notes.warnings.append(
            f"These have no counterpart here, and were left out: {listed(unread, most=30)}."
        )
    return StageModel.checked(
        {
            "census": "before",
            "transition": notes.settle("transition", "stationary"),
            "share_female": share_female,
            "classes": stages,
            "adults": adult_classes([0, *maturity[1:]]),
        }
    )
