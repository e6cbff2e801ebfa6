"""Which column is what."""

import re
from dataclasses import replace

from rpa_core.support.errors import InputError
from rpa_core.support.messages import listed
from rpa_tables.doubts import (
    LARGEST_RATE,
    settle_births,
    settle_deaths,
    settle_letters,
    settle_shares,
)
from rpa_tables.grid import YEAR, counts_up, is_text
from rpa_tables.headings import FAMILIES, KILLS, MULTIPLIERS, ROLES, plain
from rpa_tables.numerals import RATIO, is_missing, numeral
from rpa_tables.options import Ambiguous, Notes, UnknownColumns, labels, quoted
from rpa_tables.rows import check_alone, choose_population, own_rows, population_rows, read_age
from rpa_tables.stage_ages import age_spans, has_stages_by_age
from rpa_tables.table import Column, Table, is_note
from rpa_tables.unused_columns import account_for_unused
from rpa_tables.yearly_rates import by_year

# In order of preference, where a table gives survival in several ways.
SURVIVAL_ROLES = ("survival", "mortality", "instantaneous_mortality", "alive", "survivorship", "staying")
_RATES = {*SURVIVAL_ROLES, *FAMILIES}
_LIFE_STAGE = re.compile(r"(?i)juv|ad(ult|$)|sub.?ad|yoy|egg|larv|young|jeune|[ja]$")
_SIZE_CLASS = re.compile(r"[<>≤≥+]|[0-9] ?(-|–|to|à) ?[0-9]")


def assign_roles(table: Table, notes: Notes) -> tuple[dict[str, Table], str]:
    """Each year's table, with a role for each column and only its own rows; and the layout."""
    told = _told(table, notes)
    table = replace(
        table,
        rows=[
            row
            for row in table.rows
            if not is_note(table.grid.rows[row]) and not all(map(is_missing, table.grid.rows[row]))
        ],
    )
    table = replace(table, columns=tuple(_believed(table, column) for column in table.columns))
    guessed = [replace(column, role=_base_role(table, column)) for column in table.columns]
    table = replace(
        table, columns=tuple(replace(each, role=told.get(each.index, each.role)) for each in guessed)
    )
    years: dict[str, Table] = {}
    for year, own in _side_by_side(table, told, notes).items():
        found, layout = _settled(own, told, notes)
        years |= {f"{year} {name}".strip(): each for name, each in found.items()}
    return years, layout


def _settled(table: Table, told: dict[int, str], notes: Notes) -> tuple[dict[str, Table], str]:
    layout = _layout(table, notes)
    table = settle_letters(_for_layout(table, layout, told), told, notes)
    table = settle_shares(table, told)
    table = settle_deaths(_without_doubts(table, told, notes), told, notes)
    table = _with_spreads(table, told, notes)
    _check_roles(table, layout, told, notes)
    table = settle_births(table, told)
    years = by_year(
        population_rows(table, [each for each in table.columns if each.role == "population"], notes), notes
    )
    if "" in years:
        check_alone(table)
    years = {year: own_rows(each, layout, notes) for year, each in years.items()}
    for each in years.values():
        account_for_unused(each, told, notes)
    return years, layout


def _told(table: Table, notes: Notes) -> dict[int, str]:
    """The roles that the user gave, by column."""
    told = {}
    for title, role in notes.given.columns:
        found = [column for column in table.columns if column.title == title] or [
            column
            for column in table.columns
            if plain(title).strip() in (plain(column.title), table.grid.column_name(column.index).lower())
        ]
        if not found:
            roles = [(column.title, _base_role(table, column)) for column in table.columns]
            raise UnknownColumns(table.grid.source, f"no column is headed {quoted(title)}.", roles, role)
        told[found[0].index] = role
    return told


def _believed(table: Table, column: Column) -> Column:
    """A heading is not understood after all if its numbers can't be what it names."""
    values = [found.value for cell in table.cells(column) if (found := numeral(cell))]
    is_no_place = column.heading.role == "population" and (
        any(0 < value < 1 for value in values) or any(map(RATIO.fullmatch, table.cells(column)))
    )
    is_no_cohort = column.heading.role == "alive" and values and values[0] <= values[-1] <= LARGEST_RATE
    return (
        replace(column, heading=replace(column.heading, role="")) if is_no_place or is_no_cohort else column
    )


def _base_role(table: Table, column: Column) -> str:
    """The role by heading and content. Spreads come later, once it is known which rates are used."""
    heading = column.heading
    cells = [cell for cell in table.cells(column) if not is_missing(cell)]
    if not cells or heading.statistic not in ("", "mean"):
        return "ignore"
    mostly_text = sum(map(is_text, cells)) > len(cells) / 2
    if heading.role == "age":
        return "age" if sum(read_age(cell) is not None for cell in cells) >= len(cells) / 2 else "stage"
    if heading.role == "year":
        is_dated = len(set(cells)) < len(table.rows) and (
            len(set(cells)) < len(cells) or all(map(YEAR.match, cells))
        )
        return "year" if is_dated else "ignore"
    if (
        heading.name == "proportion_spawning"
        and sum(each.heading.role == "maturity" for each in table.columns) > 1
    ):
        return "spawning_frequency"
    if not heading.role:
        return (
            "stage"
            if mostly_text and column is table.columns[0] and len(set(cells)) == len(cells)
            else "ignore"
        )
    if heading.role == "length":
        is_vague = heading.name in ("size", "taille") and not heading.millimetres
        return "ignore" if is_vague or any(_SIZE_CLASS.search(cell) for cell in cells) else "length"
    return heading.role


def _means_otherwise(column: Column) -> bool:
    """Extra words may turn a name into something else, as in "log fecundity" or "sex ratio (M:F)"."""
    heading = column.heading
    is_unsure = column.role in (*MULTIPLIERS, "maturity") or "fishing" in heading.words
    return heading.is_aside or heading.is_negated or (is_unsure and bool(heading.rest))


def _side_by_side(table: Table, told: dict[int, str], notes: Notes) -> dict[str, Table]:
    """survival_2019 and survival_2020 are two years; survival_north and survival_south, two populations."""
    rates = [column for column in table.columns if column.role in _RATES and column.heading.rest]
    rates = [column for column in rates if column.heading.role == column.role]
    rates += [column for column in table.columns if column.role in MULTIPLIERS and column.heading.rest]
    # Several fisheries may take from one population.
    has_births = any(each.heading.is_plain and each.role in ("fecundity", "eggs") for each in table.columns)
    rivals = [
        column
        for column in rates
        if YEAR.fullmatch(column.heading.rest)
        or not (column.role in KILLS or (has_births and column.heading.name == "f"))
    ]
    names = list(
        dict.fromkeys(
            column.heading.rest
            for column in rivals
            if any(
                other.role == column.role and other.heading.rest != column.heading.rest for other in rivals
            )
        )
    )
    if names and all(map(_LIFE_STAGE.match, names)) and not table.find("age", "stage"):
        raise InputError(
            f"{table.grid.source} gives each stage's rates in columns of their own, which doesn't say how "
            'long a stage lasts. Give each stage a row, under "stage", "duration", "survival" and '
            '"fecundity", with a "year" or "site" column if there are several. Or type the rates under '
            '"New species → From what you know".'
        )
    if names and all(map(YEAR.fullmatch, names)) and notes.given.population not in names:
        return {year: _only(table, year, names, told) for year in names}
    chosen = choose_population(table.grid.source, names, notes) if names else None
    if not names and len(rates) > 1 and len({column.heading.rest for column in rates}) == 1:
        chosen = rates[0].heading.rest if not _means_otherwise(rates[0]) else None
    return {"": _only(table, chosen, names, told)}


def _only(table: Table, chosen: str | None, names: list[str], told: dict[int, str]) -> Table:
    """The table without the columns of the other years or populations."""
    columns = []
    for column in table.columns:
        if column.heading.rest == chosen:
            column = replace(column, heading=replace(column.heading, rest=""))
        elif column.heading.rest in names and (
            column.index not in told or column.role == column.heading.role
        ):
            column = replace(column, role="ignore", heading=replace(column.heading, role="ignore"))
        columns.append(column)
    return replace(table, columns=tuple(columns))


def _layout(table: Table, notes: Notes) -> str:
    if notes.given.layout:
        return notes.settle("layout", "")
    if table.find("duration", "staying") or (table.find("stage") and not table.find("age", "first_age")):
        return notes.settle("layout", "stage-table")
    has_unread_ages = table.find("first_age") and not age_spans(table)
    if (table.find("stage") and (table.find("moving_on") or has_unread_ages)) or has_stages_by_age(table):
        return notes.settle("layout", "stage-table")
    if not table.find("age", "first_age") and table.find(*SURVIVAL_ROLES) and table.find("fecundity", "eggs"):
        if any(column.role == "ignore" and counts_up(table.cells(column)) for column in table.columns):
            raise UnknownColumns(
                table.grid.source, "no column is headed as ages or stages.", table.roles, "age"
            )
        choices = labels("layout", "life-table", "stage-table") | {"life-table": "Ages, from age 0"}
        question = "No column gives ages or stages. What are the rows?"
        raise Ambiguous(table.grid.source, question, "layout", choices | {"stage-table": "Stages"})
    return notes.settle("layout", "life-table")


def _for_layout(table: Table, layout: str, told: dict[int, str]) -> Table:
    """Some names mean one thing by age and another by stage."""
    changes = {}
    for column in table.columns:
        name, role = column.heading.name, column.role
        values = [found.value for cell in table.cells(column) if (found := numeral(cell))]
        falls = len(values) > 1 and values == sorted(values, reverse=True)
        if layout == "stage-table":
            if name == "gx":
                role = "moving_on"
            elif name in ("p", "pi", "px") and any(
                each.heading.name in ("g", "gi", "gx") for each in table.columns
            ):
                role = "staying"
            elif role in ("alive", "survivorship"):
                role = "ignore"
        elif role in ("stage", "first_age", "last_age", "duration", "staying", "moving_on"):
            role = "age" if column is table.find("age", "first_age", "stage") and values else "ignore"
        elif role == "survival" and falls and name in ("sx", "survivorship", "surviving"):
            whole = 100 if column.heading.is_percent and values[0] > 1 else 1
            if values[0] > whole:
                role = "alive"
            elif values[0] == whole and name != "sx" and not {"annual", "yearly"} & set(column.heading.words):
                role = "survivorship"
        # Beside lx, Lx is the years lived.
        if column.title.startswith(("Lx", "L(x)")) and any(
            each.title.startswith("l") and each.heading.name == "lx" for each in table.columns
        ):
            role = "ignore"
        changes[column.index] = role
    return table.with_roles(changes | told)


def _without_doubts(table: Table, told: dict[int, str], notes: Notes) -> Table:
    """Of several columns with one role, keep the one that is surest, where one is."""

    def doubt(column: Column) -> tuple[bool, ...]:
        is_numbered = column.role == "stage" and not any(map(is_text, table.cells(column)))
        is_named = column.role == "stage" and not column.heading.role
        is_leslie = column.heading.name in ("fx", "fi")
        return (
            column.index not in told,
            bool(column.heading.rest) and not is_named,
            is_numbered,
            is_named,
            is_leslie,
        )

    changes = {}
    for column in table.columns:
        if column.index in told or column.role in ("ignore", "population"):
            continue
        rivals = [each for each in table.columns if each.role == column.role]
        if column.role == "fecundity" and column.heading.rest:
            rivals += [each for each in table.columns if each.role == "eggs"]
        best = column if column.role in KILLS else min(rivals, key=doubt)
        is_spare = column.role in ("stage", "length", "alive") and column is not best
        if doubt(column) > doubt(best) or is_spare or (column.heading.role and _means_otherwise(column)):
            changes[column.index] = "ignore"
        elif column.heading.role and column.heading.rest:
            notes.warn(
                f"The column {quoted(column.title)} was taken as: {ROLES[column.role]}.",
                "Check that it is.",
                "columns",
                f"{column.title}=ROLE",
            )
    return table.with_roles(changes)


def _with_spreads(table: Table, told: dict[int, str], notes: Notes) -> Table:
    """An SD belongs to the rate that its heading names, or else to the column before it."""
    used = [table.find(*SURVIVAL_ROLES), table.find("fecundity", "eggs"), table.find("moving_on")]
    changes: dict[int, str] = {}
    owner: Column | None = None
    for column in table.columns:
        heading = column.heading
        if heading.statistic in ("", "mean"):
            owner = column
            continue
        named = [
            each for each in used if each and heading.role in (each.heading.role, FAMILIES.get(each.role))
        ]
        rate = next(iter(named), None) if heading.role else owner
        about = heading.role or (owner.heading.role if owner else "")
        if column.index in told or about in ("length", "ignore") or all(map(is_missing, table.cells(column))):
            continue
        if heading.statistic in ("low", "high"):
            family = FAMILIES.get(about) if about in ("survival", "fecundity", "eggs") else None
            mean = used[0 if family == "survival" else 1]
            role = (
                f"{family}_{heading.statistic}"
                if not mean or mean.role in ("survival", "fecundity", "eggs")
                else ""
            )
        else:
            role = f"{FAMILIES.get(rate.role)}_{heading.statistic}" if rate and rate in used else ""
        if role in ROLES and not heading.rest:
            changes[column.index] = role
        elif heading.statistic == "se":
            notes.warn(
                f"The column {quoted(column.title)} was not used: it tells how well a mean is known, not how "
                "much the rate varies between years.",
                "To use it all the same, give it the role of an SD.",
                "columns",
                f"{column.title}={FAMILIES.get(rate.role if rate else '', 'survival')}_sd",
            )
        else:
            notes.warn(
                f"The column {quoted(column.title)} was not used.",
                "If it should be, give it a role.",
                "columns",
                f"{column.title}=ROLE",
            )
    return table.with_roles(changes)


def _check_roles(table: Table, layout: str, told: dict[int, str], notes: Notes) -> None:
    def refuse(cause: str, role: str) -> UnknownColumns:
        return UnknownColumns(table.grid.source, cause, table.roles, role)

    # The user may add the deaths from any number of fisheries.
    single = [each for each in table.columns if each.role not in KILLS or each.index not in told]
    for role, label in ROLES.items():
        same = [quoted(column.title) for column in single if column.role == role]
        if len(same) > 1 and role not in ("ignore", "population"):
            raise refuse(
                f"{listed(same)} all seem to be the same thing: {label}. Only one can be used.", "ignore"
            )
    if not table.find(
        *SURVIVAL_ROLES[:3],
        "survival_low",
        *(("alive", "survivorship") if layout == "life-table" else ("staying",)),
    ):
        raise refuse("no column gives survival.", "survival")
    if not table.find("fecundity", "eggs", "fecundity_low"):
        raise refuse("no column gives fecundity or eggs.", "fecundity")
    fecundity, eggs = table.find("fecundity"), table.find("eggs")
    if fecundity and eggs:
        notes.warnings.append(
            f"Births come from {quoted(fecundity.title)}; {quoted(eggs.title)} was not used."
        )
