"""The units of a table's columns, and what its births count. Life tables and stage tables share these."""

import re

from rpa_core.support.messages import say
from rpa_tables.notes import Notes
from rpa_tables.propose.table import Column, Table
from rpa_tables.propose.unused_columns import EVEN_SEXES
from rpa_tables.reader_options import Ambiguous
from rpa_tables.roles import BIRTHS, FACTORS, FAMILIES, KILLS, SEX_RATIOS, SEXES

_MANY_YOUNG = 50  # more daughters than this are usually eggs


def with_units(table: Table, notes: Notes) -> Table:
    for column in table.columns:
        if not column.unit and column.role != "ignore":
            table = table.changing(column, unit=_unit(table, column, notes))
    # A spread or an end is in the unit of its rate, unless it has its own.
    for column in table.columns:
        family, _, kind = column.role.rpartition("_")
        rate = table.find(*(role for role in FAMILIES if FAMILIES[role] == family), f"{family}_low")
        if rate and rate.unit in FACTORS and not column.unit and kind in ("sd", "variance", "low", "high"):
            table = table.changing(column, unit=rate.unit)
    return table


def _unit(table: Table, column: Column, notes: Notes) -> str:
    heading, title = column.heading, column.quote
    other = say("If that is wrong, give it another unit.")
    if column.role == "length":
        if not heading.length_unit:
            notes.warn(say("{title} was taken as mm.", title=title), other, "units", f"{column.title}=cm")
        return heading.length_unit or "mm"
    if table.is_percent(column):
        return "percent"
    if heading.is_percent:
        sentence = say("{title} was read as fractions, not per cent, since none is over 1.", title=title)
        notes.warn(sentence, other, "units", f"{column.title}=percent")
    return heading.scale or heading.time_unit or ("years" if heading.says_yearly else "")


def with_factors(table: Table, notes: Notes) -> Table:
    """Settle what the columns for fishing, spawning and sex ratio mean, or ask."""
    fishing = table.having(*KILLS)
    if (selectivity := table.find("selectivity")) and not (fishing and selectivity.is_told):
        is_needed = fishing and all(len(set(table.values(column)) - {None}) == 1 for column in fishing)
        table = table if is_needed else table.without(selectivity)  # fishing by age already allows for it
    if fishing:
        notes.understood.append(say("Fishing is part of the baseline, so allowable harm comes on top of it."))
    if (deaths := table.find("instantaneous_mortality")) and not deaths.is_told:
        sentence = say("{title} was taken as instantaneous: survival is exp(−rate).", title=deaths.quote)
        notes.warn_of_role(sentence, deaths.title, "mortality")
    frequency = table.find("spawning_frequency")
    if frequency and not (frequency.is_told or frequency.heading.has("clutches", "pontes")):
        if table.find("spawning_interval"):
            raise table.unknown(say("Two columns say how often females spawn."), "ignore")
        if table.largest(frequency) > 1:
            question = say("{title} runs to over 1. What does it count?", title=frequency.quote)
            raise table.ask(frequency, question, ("spawning_interval", "spawning_frequency"))
    if (sexes := table.find(*SEXES)) is None:
        return table
    title, values = sexes.quote, set(filter(None, table.values(sexes)))
    if set(table.cells(sexes)) <= EVEN_SEXES:
        return table.without(sexes)
    # A "sex ratio" under 1 is usually the share female; otherwise it is one sex to the other.
    if sexes.role != "share_female" or not sexes.heading.name or sexes.heading.is_share or sexes.is_told:
        return table
    if values == {1}:
        sentence = say("{title} was taken as one male to each female.", title=title)
        notes.warn_of_role(sentence, sexes.title, "share_female")
        return table.changing(sexes, role="males_per_female")
    if any(":" in cell for cell in table.cells(sexes)) or max(values, default=0) >= 1:
        question = say("Which way round is {title}? If it is per cent, give it that unit.", title=title)
        raise table.ask(sexes, question, SEX_RATIOS)
    if values != {0.5}:
        notes.warn_of_role(say("{title} was taken as the share female.", title=title), sexes.title)
    return table


def with_ranges(table: Table, notes: Notes) -> Table:
    """Low and high values are yearly variation or uncertainty. Beside a mean, only uncertainty is used."""
    for family in ("survival", "fecundity"):
        ends = table.having(f"{family}_low", f"{family}_high")
        has_mean = any(FAMILIES.get(column.role) == family for column in table.columns)
        if len(ends) == 2 and notes.settle("ranges", "variation") == "variation":
            titles = {"low": ends[0].quote, "high": ends[1].quote}
            if has_mean:
                sentence = say("{low} and {high} were not used: yearly variation needs an SD.", **titles)
            else:
                sentence = say("Each year's rate is drawn evenly between {low} and {high}.", **titles)
            notes.assume("ranges", sentence, "uncertainty")
            question = say("The table has low and high values. What are they?")
            notes.weighty.append(Ambiguous(table.source, question, "ranges"))
        if len(ends) == 1 or (has_mean and notes.used.get("ranges") == "variation"):
            table = table.with_role("ignore", ends)
    return table


def births_of(table: Table) -> Column:
    return table.find(*BIRTHS) or table.having("fecundity_high")[0]


def with_births(table: Table, notes: Notes, is_fisheries: bool = False) -> Table:
    """Settle whether births are of both sexes. Fisheries tables often say "fecundity" for eggs."""
    column, maturity, sexes = births_of(table), table.find("maturity"), table.find(*SEXES)
    heading, title, source = column.heading, column.quote, table.source
    says_eggs = column.role == "eggs" or (column.role not in BIRTHS and heading.role == "eggs")
    says_eggs = says_eggs or (heading.has("both") and heading.has("sexes") and not column.is_told)
    is_clear = says_eggs or heading.name.startswith(("daughters", "filles", "recru", "female_"))
    is_large = not is_clear and table.largest(column) * FACTORS.get(column.unit, 1) > _MANY_YOUNG
    pairs = zip(table.values(column), table.values(maturity) if maturity else (), strict=False)
    is_maturing = any(young and share not in (None, 1) for young, share in pairs)
    # "Eggs, female" may be all of a female's.
    is_either = column.role == "female_eggs" and not re.search("female (eggs|only)", " ".join(heading.words))
    is_in_doubt = is_either or (sexes and not is_clear) or (is_large and (is_fisheries or is_maturing))
    if is_in_doubt and not (notes.given.fecundity or column.is_told):
        question = say("{title} may be daughters, or eggs of both sexes. What does it count?", title=title)
        raise Ambiguous(source, question, "fecundity")
    if notes.settle("fecundity", "eggs" if says_eggs else "daughters") == "eggs":
        if not sexes:
            notes.understood.append(say("Half of the young are female."))
        if not maturity:
            notes.warn(say("No maturity is given, so every female with eggs is taken to spawn."))
        return table.with_roles({column.index: "eggs"} if column.role in BIRTHS else {})
    if notes.used["fecundity"] == "mature":
        return table.with_roles({column.index: "female_eggs"} if column.role in BIRTHS else {})
    if is_large or heading.name in ("offspring", "births", "naissances"):
        notes.assume("fecundity", say("{title} counts daughters per female.", title=title), "eggs")
    if is_maturing and column.role != "female_eggs":
        notes.assume("fecundity", say("Maturity marks the adults, but doesn't multiply daughters."), "mature")
        question = say("Some females of a breeding age aren't mature. What does {title} count?", title=title)
        if not column.is_told:
            notes.weighty.append(Ambiguous(source, question, "fecundity"))
    if sexes:
        blanks = {"title": title, "sexes": sexes.quote}
        notes.understood.append(say("{title} counts daughters, so {sexes} doesn't multiply it.", **blanks))
    return table.with_roles({column.index: "fecundity"} if column.role == "eggs" else {})
