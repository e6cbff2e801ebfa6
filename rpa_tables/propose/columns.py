"""Which column is what."""

import re
from dataclasses import replace

from rpa_core.support.messages import joined, say
from rpa_tables.decode.cells import all_quoted
from rpa_tables.decode.numerals import RATIO, YEAR, counts_up, is_missing, is_text
from rpa_tables.notes import Notes
from rpa_tables.propose.ambiguous_columns import LARGEST_RATE, settle_births, settle_deaths, settle_names
from rpa_tables.propose.rows import check_single_table, class_rows, population_rows, read_age
from rpa_tables.propose.stage_ages import age_spans, has_stages_by_age
from rpa_tables.propose.table import Column, Table, is_note
from rpa_tables.propose.unused_columns import check_unused
from rpa_tables.propose.yearly_rates import by_year
from rpa_tables.reader_options import Ambiguous
from rpa_tables.roles import BIRTHS, CUMULATIVE, FAMILIES, KILLS, MULTIPLIERS, ROLES, SEXES, YEARLY

# In order of preference, where a table gives survival in several ways.
SURVIVAL_ROLES = (*YEARLY, *CUMULATIVE, "staying")
_RATES = {*SURVIVAL_ROLES, *FAMILIES}
_LIFE_STAGE = re.compile(r"(?i)juv|ad(ult|$)|sub.?ad|yoy|egg|larv|young|jeune|[ja]$")
_SIZE_CLASS = re.compile(r"[<>≤≥+]|[0-9] ?(-|–|to|à) ?[0-9]")


def assign_roles(table: Table, notes: Notes) -> list[Table]:
    """Each year's table, with a role for each column and only its own rows."""
    cells = table.grid.rows
    rows = [row for row in table.rows if not is_note(cells[row]) and not all(map(is_missing, cells[row]))]
    table = replace(table, rows=rows)
    for column in table.columns:
        if not _is_believable(table, column):
            table = table.changing(column, heading=replace(column.heading, role=""))
    roles = {column.index: _base_role(table, column) for column in table.columns}
    notes.table = table = table.guessing(roles)
    notes.table = table = table.as_told(notes.given, ROLES.keys() - {"entries"})
    steps = (
        _for_layout,
        settle_names,
        _without_rivals,
        settle_deaths,
        _with_spreads,
        _checked,
        settle_births,
    )
    years = []
    for variant in _side_by_side(table, notes):
        for settle in steps:
            notes.table = variant = settle(variant, notes)
        its_years = by_year(population_rows(variant, variant.having("population"), notes), notes)
        if len(its_years) == 1 and its_years[0].name == variant.name:
            check_single_table(variant)
        years += [class_rows(year, notes.used["layout"]) for year in its_years]
    for year in years:
        check_unused(year)
    return years


def _is_believable(table: Table, column: Column) -> bool:
    """Whether a column's numbers can be what its heading names."""
    values = [value for value in map(table.grid.value, table.cells(column)) if value is not None]
    are_shares = any(0 < value < 1 for value in values) or any(map(RATIO.fullmatch, table.cells(column)))
    is_no_place = column.heading.role == "population" and are_shares
    is_no_cohort = column.heading.role == "alive" and values and values[0] <= values[-1] <= LARGEST_RATE
    return not (is_no_place or is_no_cohort)


def _base_role(table: Table, column: Column) -> str:
    """The role by heading and content. Spreads come later, once it is known which rates are used."""
    heading = column.heading
    cells = [cell for cell in table.cells(column) if not is_missing(cell)]
    if not cells or not heading.is_mean:
        return "ignore"
    mostly_text = sum(map(is_text, cells)) > len(cells) / 2
    if heading.role == "age":
        return "age" if sum(read_age(cell) is not None for cell in cells) >= len(cells) / 2 else "stage"
    if heading.role == "year":
        is_dated = len(set(cells)) < len(cells) or all(map(YEAR.match, cells))
        return "year" if is_dated and len(set(cells)) < len(table.rows) else "ignore"
    if heading.name == "proportion_spawning" and sum(c.heading.role == "maturity" for c in table.columns) > 1:
        return "spawning_frequency"
    if not heading.role:
        names_rows = mostly_text and column is table.columns[0] and len(set(cells)) == len(cells)
        return "stage" if names_rows else "ignore"
    if heading.role == "length":
        is_vague = heading.name in ("size", "taille") and not heading.length_unit
        return "ignore" if is_vague or any(_SIZE_CLASS.search(cell) for cell in cells) else "length"
    return "female_eggs" if heading.name == "female_eggs" else heading.role


def _has_other_meaning(column: Column) -> bool:
    """Extra words may turn a name into something else, as in "log fecundity" or "sex ratio (M:F)"."""
    heading = column.heading
    is_unsure = column.role in (*MULTIPLIERS, "maturity") or "fishing" in heading.words
    return heading.is_other_quantity or heading.is_negated or (is_unsure and bool(heading.rest))


def _side_by_side(table: Table, notes: Notes) -> list[Table]:
    """survival_2019 and survival_2020 are two years; survival_north and survival_south, two populations."""
    rates = [column for column in table.columns if column.role in _RATES and column.heading.rest]
    rates = [column for column in rates if column.heading.role == column.role or column.role == "female_eggs"]
    rates += [column for column in table.columns if column.role in MULTIPLIERS and column.heading.rest]
    # Several fisheries may take from one population.
    has_births = any(column.heading.is_plain and column.role in BIRTHS for column in table.columns)
    fisheries = [
        column for column in rates if column.role in KILLS or (has_births and column.heading.name == "f")
    ]
    rivals = [column for column in rates if YEAR.fullmatch(column.heading.rest) or column not in fisheries]
    pairs = ((one, other) for one in rivals for other in rivals if one.role == other.role)
    names = list(
        dict.fromkeys(one.heading.rest for one, other in pairs if one.heading.rest != other.heading.rest)
    )
    if names and all(map(_LIFE_STAGE.match, names)) and not (table.find("age", "stage") and table.rows[1:]):
        problem = say("The stages' rates are in columns of their own. Give each stage a row and a duration.")
        raise table.error(joined([problem, say('Or type them under "New species → From what you know".')]))
    if names and all(map(YEAR.fullmatch, names)) and notes.given.population not in names:
        return [replace(_one_variant(table, year, names), name=year) for year in names]
    chosen = notes.choose_population(table.source, names) if names else None
    if not names and len(rates) > 1 and len({column.heading.rest for column in rates}) == 1:
        chosen = rates[0].heading.rest if not _has_other_meaning(rates[0]) else None
    return [_one_variant(table, chosen, names)]


def _one_variant(table: Table, chosen: str | None, names: list[str]) -> Table:
    """The table without the columns of the other years or populations."""
    for column in table.columns:
        if column.heading.rest == chosen:
            table = table.changing(column, heading=replace(column.heading, rest=""))
        elif column.heading.rest in names and (not column.is_told or column.role == column.heading.role):
            table = table.without(column).changing(column, is_told=False)
    return table


def _layout(table: Table, notes: Notes) -> str:
    if notes.given.layout:
        return notes.given.layout
    if table.find("duration", "staying") or (table.find("stage") and not table.find("age", "first_age")):
        return "stage-table"
    has_unread_ages = table.find("first_age") and not age_spans(table)
    if (table.find("stage") and (table.find("moving_on") or has_unread_ages)) or has_stages_by_age(table):
        return "stage-table"
    if not table.find("age", "first_age") and table.find(*SURVIVAL_ROLES) and table.find(*BIRTHS):
        if any(counts_up(table.cells(column)) for column in table.having("ignore")):
            raise table.unknown(say("No column is headed as ages or stages."), "age")
        choices = {"life-table": say("Ages, from age 0"), "stage-table": say("Stages")}
        question = say("No column gives ages or stages. What are the rows?")
        raise Ambiguous(table.source, question, "layout", choices)
    return "life-table"


def _for_layout(table: Table, notes: Notes) -> Table:
    """Some names mean one thing by age and another by stage."""
    layout, changes = notes.settle("layout", _layout(table, notes)), {}
    names = {column.heading.name for column in table.columns}
    lx_initials = {column.title[0] for column in table.columns if column.heading.name == "lx"}
    for column in table.columns:
        name, role = column.heading.name, column.role
        values = [value for value in map(table.grid.value, table.cells(column)) if value is not None]
        falls = len(values) > 1 and values == sorted(values, reverse=True)
        if layout == "stage-table":
            if name == "gx":
                role = "moving_on"
            elif name in ("p", "pi", "px") and names & {"g", "gi", "gx"}:
                role = "staying"
            elif role in CUMULATIVE:
                role = "ignore"
        elif role in ("stage", "first_age", "last_age", "duration", "staying", "moving_on"):
            role = "age" if column is table.find("age", "first_age", "stage") and values else "ignore"
        elif role == "survival" and falls and name in ("sx", "survivorship", "surviving"):
            whole = 100 if column.heading.is_percent and values[0] > 1 else 1
            if values[0] > whole:
                role = "alive"
            elif values[0] == whole and name != "sx" and not column.heading.says_yearly:
                role = "survivorship"
        # Beside lx, Lx is the years lived.
        if column.title.startswith(("Lx", "L(x)")) and "l" in lx_initials:
            role = "ignore"
        changes[column.index] = role
    return table.guessing(changes)


def _without_rivals(table: Table, notes: Notes) -> Table:
    """Of several columns with one role, keep the surest. A tie is left for `_checked` to refuse."""

    def uncertainty(column: Column) -> tuple[bool, ...]:
        is_numbered = column.role == "stage" and not any(map(is_text, table.cells(column)))
        is_named = column.role == "stage" and not column.heading.role
        is_leslie = column.heading.name in ("fx", "fi")
        has_more_words = bool(column.heading.rest) and not is_named
        return not column.is_told, has_more_words, is_numbered, is_named, is_leslie

    changes = {}
    for column in table.columns:
        if column.is_told or column.role in ("ignore", "population"):
            continue
        related = BIRTHS if column.heading.rest else BIRTHS[:2]
        rivals = table.having(*related) if column.role in BIRTHS[:2] else table.having(column.role)
        best = column if column.role in KILLS else min(rivals, key=uncertainty)
        is_spare = column.role in ("stage", "length", "alive") and column is not best
        is_worse = is_spare or uncertainty(column) > uncertainty(best)
        if is_worse or (column.heading.role and _has_other_meaning(column)):
            changes[column.index] = "ignore"
        elif column.heading.role and column.heading.rest:
            blanks = {"title": column.quote, "role": ROLES[column.role]}
            notes.warn_of_role(say("The column {title} was taken as: {role}.", **blanks), column.title)
    return table.with_roles(changes)


def _with_spreads(table: Table, notes: Notes) -> Table:
    """An SD belongs to the rate that its heading names, or else to the column before it."""
    used = [table.find(*SURVIVAL_ROLES), table.find(*BIRTHS), table.find("moving_on")]
    changes: dict[int, str] = {}
    owner: Column | None = None
    for column in table.columns:
        heading = column.heading
        if heading.is_mean:
            owner = column
            continue
        named = [c for c in used if c and heading.role in (c.heading.role, FAMILIES.get(c.role))]
        rate = next(iter(named), None) if heading.role else owner
        about = heading.role or (owner.heading.role if owner else "")
        if column.is_told or about in ("length", "ignore") or all(map(is_missing, table.cells(column))):
            continue
        if heading.statistic in ("low", "high"):
            family = FAMILIES.get(about) if about in ("survival", "fecundity", "eggs") else None
            mean = used[0 if family == "survival" else 1]
            role = f"{family}_{heading.statistic}" if not mean or mean.role in ("survival", *BIRTHS) else ""
        else:
            role = f"{FAMILIES.get(rate.role)}_{heading.statistic}" if rate and rate in used else ""
        if role in ROLES and not heading.rest:
            changes[column.index] = role
        elif heading.statistic == "se":
            sentence = say("{title} was not used: it is no variation between years.", title=column.quote)
            family = FAMILIES.get(rate.role if rate else "", "survival")
            notes.warn_of_role(sentence, column.title, f"{family}_sd")
    return table.with_roles(changes)


def _checked(table: Table, notes: Notes) -> Table:
    """Refuse a table that lacks a role that building needs, or has one twice."""
    # The user may add the deaths from any number of fisheries.
    single = [column for column in table.columns if column.role not in KILLS or not column.is_told]
    for role, label in ROLES.items():
        related = next((group for group in (SEXES, BIRTHS[:2]) if role in group), [role])
        same = [column.title for column in single if column.role in related]
        if len(same) > 1 and role not in ("ignore", "population"):
            blanks = {"titles": all_quoted(same), "role": label}
            cause = say("{titles} all seem to be: {role}. Only one can be used.", **blanks)
            raise table.unknown(cause, "ignore")
    is_by_age = notes.used["layout"] == "life-table"
    if not table.find(*YEARLY, "survival_low", *(CUMULATIVE if is_by_age else ["staying"])):
        raise table.unknown(say("No column gives survival."), "survival")
    if not table.find(*BIRTHS, "fecundity_low"):
        raise table.unknown(say("No column gives fecundity or eggs."), "fecundity")
    for role, other in (("survival_low", "survival_high"), ("fecundity_low", "fecundity_high")):
        if table.find(role) and not table.find(other, *(BIRTHS if role == "fecundity_low" else YEARLY)):
            raise table.unknown(say("A range needs a column for each end."), other)
    if table.find("staying") and not table.find(*YEARLY, "moving_on") and not is_by_age:
        raise table.unknown(say("Staying needs a column for the chance to survive and move on."), "moving_on")
    return table
