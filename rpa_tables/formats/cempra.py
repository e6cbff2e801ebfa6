"""The life-cycle file of CEMPRA, the Cumulative Effects Model for Prioritizing Recovery Actions."""

from statistics import median

from rpa_core.support.limits import MAX_CLASSES
from rpa_core.support.messages import numeral, say
from rpa_tables.decode.cells import Stored
from rpa_tables.decode.grid import Grid
from rpa_tables.decode.numerals import is_number
from rpa_tables.notes import Notes
from rpa_tables.reading import Column, Mark, Table, TableReading

_ROLES = ("stage", "duration", "survival", "fecundity", "fecundity_sd", "maturity", "share_female")


def from_cempra(grid: Grid, notes: Notes) -> TableReading | None:
    """As a stage table. Stage 1 has survived as an egg and as a fry, so those rates are part of fecundity."""
    column = next((cells.index("Nstage") for cells in grid.rows[:400] if "Nstage" in cells[:5]), None)
    if column is None:
        return None
    rows = {name: row for row in range(len(grid.rows)) if (name := grid.cell(row, column))}
    values = _values_column(grid, column, rows["Nstage"], notes)
    if "anadromous" in rows and grid.cell(rows["anadromous"], values).lower() in ("true", "t", "1", "vrai"):
        raise grid.error(say("CEMPRA's anadromous life cycles follow other rules. Give its matrix instead."))
    used = [rows[name] for name in ("Name", "anadromous") if name in rows]

    def value(name: str, low: float = 0, high: float = 1, default: float | None = None) -> float:
        number = grid.number(rows[name], values, name) if name in rows else None
        if number is None:
            if default is None:
                raise grid.error(say("It is a CEMPRA file without a value for {name}.", name=name))
            return default
        if not low <= number <= high:
            advice = say("It must be from {low} to {high}.", low=numeral(low), high=numeral(high))
            raise grid.fault(rows[name], values, name, advice)
        used.append(rows[name])
        return number

    numbers = range(1, int(value("Nstage", 2, MAX_CLASSES)) + 1)
    by_stage = [value(f"eps_{n}", high=1e9) for n in numbers if f"eps_{n}" in rows and "eps" not in rows]
    if len(set(by_stage)) > 1:
        notes.warn(say("Eggs are given by stage. As in CEMPRA, every stage that breeds has their median."))
    eggs = median(by_stage) if by_stage else value("eps", high=1e9)
    eggs_sd, share_female = value("eps_sd", high=1e9, default=0), value("SR", 0.01)
    recruits = value("events", high=100) * value("SE") * value("S0") * share_female / value("int", 0.01, 100)
    stages: list[list[str]] = [list(_ROLES)]
    for n in numbers:
        mature = value(f"mat_{n}", default=0) * (n > 1)  # CEMPRA's first stage never breeds
        births = eggs * recruits * mature, eggs_sd * recruits * mature * bool(eggs)
        row = (n, value(f"year_{n}", 1, 1_000), value(f"surv_{n}"), *births, mature, share_female)
        stages.append([Stored(f"{entry:.15g}") for entry in row])
    notes.understood.append(say("A CEMPRA life cycle. Fecundity includes the survival of eggs and of fry."))
    if mortality_cv := value("M.cv", default=0):
        notes.settings["variation.mortality_cv"] = mortality_cv
    if (chance := value("p.cat", default=-1)) >= 0:
        notes.settings["risk.catastrophe"] = chance
        notes.warn(say("p.cat gives catastrophes {chance} a generation.", chance=numeral(chance, ".0%")))
    if "k" in rows and (capacity := grid.value(grid.cell(rows["k"], values))):
        remedy = say("To use it, give it as the carrying capacity, with a maximum growth rate.")
        notes.warn(say("The capacity of {adults} adults (k) was left out.", adults=numeral(capacity)), remedy)
    names = [(row, index) for row in used for index in range(column + 1)]
    notes.marks.append(Mark(grid, [(row, values) for row in used], "setting", "CEMPRA", around=names))
    notes.sheets.append(made := Grid(say("{source}, set out", source=grid.source), stages, is_made=True))
    columns = tuple(Column(index=index, title=role, role=role) for index, role in enumerate(_ROLES))
    table, transition = Table(made, columns, range(1, len(stages))), notes.settle("transition", "stationary")
    return TableReading([table], "stage-table", "before", notes.step(grid.source), transition=transition)


def _values_column(grid: Grid, names: int, row: int, notes: Notes) -> int:
    """Each column with a number of stages, in this row, is a population."""
    columns = [index for index in range(names + 1, grid.width) if is_number(grid.cell(row, index))]
    if len(columns) < 2:
        return names + 1
    titles = [grid.cell(0, index) if row else "" for index in columns]
    if not all(titles) or len(set(titles)) < len(titles):
        titles = list(map(grid.column_name, columns))
    return columns[titles.index(notes.choose_population(grid.source, titles))]
