"""A table's columns as checked vital rates. Life tables and stage tables share these."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from operator import mul
from typing import Self

from rpa_core.estimation.life_history import MAX_LENGTH_MM
from rpa_core.model.forms import Estimate
from rpa_core.support.messages import listed, numeral, say
from rpa_tables.decode.cells import shortened
from rpa_tables.decode.grid import LARGEST
from rpa_tables.decode.numerals import as_ratio, as_years, has_percent, is_number
from rpa_tables.reading import Column, Table, TableReading
from rpa_tables.roles import FACTORS, FAMILIES, KILLS, PERIODS, SEX_RATIOS, SEXES

Estimates = list[Estimate | None]
UNKNOWN = Estimate(mean=0.5)  # holds the place of first-year survival until it is solved for


def scaled(rate: Estimate, factor: float = 1, power: float = 1) -> Estimate:
    """factor × rate^power, with an SD by the delta method."""
    if rate.low is not None and rate.high is not None:
        return Estimate.checked({"low": factor * rate.low**power, "high": factor * rate.high**power})
    slope = power * rate.mean ** (power - 1) if rate.sd else 0
    return Estimate.checked({"mean": factor * rate.mean**power, "sd": factor * slope * rate.sd})


@dataclass(frozen=True)
class Breeding:
    """The young of each class, and what turns eggs into daughters."""

    births: Estimates
    daughters: Estimates
    maturity: list[float | None]
    share_female: float
    interval: float

    @property
    def adults(self) -> list[int]:
        """Classes, from 1, that are at least half mature. A blank is as mature as the class before."""
        adults, is_mature = [], False
        for number, share in enumerate(self.maturity, 1):
            is_mature = is_mature if share is None else share >= 0.5
            if is_mature:
                adults.append(number)
        return adults


@dataclass(frozen=True)
class Rates:
    """Reads a table's cells as rates, and refuses any that cannot be one."""

    table: Table[Column]
    reading: TableReading
    warnings: list[str]
    read: set[Column]  # the columns that were needed

    def first(self, count: int) -> Self:
        return replace(self, table=replace(self.table, rows=self.table.rows[:count]))

    def numbers(self, column: Column) -> list[float | None]:
        """In the model's units, except for units of time."""
        self.read.add(column)
        grid, values = self.table.grid, []
        factor = FACTORS.get(column.unit, 1) ** (2 if column.role.endswith("_variance") else 1)
        for row, cell in zip(self.table.rows, self.table.cells(column), strict=True):
            value = as_ratio(cell) if column.role in SEX_RATIOS else None
            value = as_years(cell) if column.role in ("duration", "spawning_interval") else value
            if value is None and column.stated:
                if (value := grid.value(cell)) is None or not 0 <= value <= LARGEST:
                    raise self.table.fault(0, column, say("Give a number of 0 or more."))
            elif value is None:
                value = grid.number(row, column.index, column.quote)
            values.append(value and float(f"{value * factor:.15g}") if not has_percent(cell) else value)
        return values

    def shares(self, column: Column) -> list[float | None]:
        values = self.numbers(column)
        for place, value in enumerate(values):
            if value and value > 1:
                advice = say("A probability cannot be over 1. Correct it, or make its unit per cent.")
                raise self.table.fault(place, column, advice, "read.units")
        return values

    def periods(self, column: Column) -> float:
        """How many of a column's units of time there are in a step."""
        return self.reading.step / PERIODS.get(column.unit, self.reading.step)

    def estimates(self, family: str) -> tuple[Column, Estimates]:
        """Survival, fecundity or moving on over one step, with its spread; and the column that gives it."""
        column = self.table.find(*(role for role, its_family in FAMILIES.items() if its_family == family))
        column, rates = (column, self._means(column, family)) if column else self._ranges(family)
        periods = self.periods(column)
        if family == "survival":
            return column, self.after_fishing([rate and scaled(rate, power=periods) for rate in rates])
        return column, [rate and scaled(rate, periods) for rate in rates]

    def _means(self, column: Column, family: str) -> Estimates:
        is_share, is_instantaneous = family != "fecundity", column.role == "instantaneous_mortality"
        means = self.shares(column) if is_share and not is_instantaneous else self.numbers(column)
        spread = self.table.find(f"{family}_sd", f"{family}_cv", f"{family}_variance")
        sds = self._sds(column, spread, means) if spread else [0.0] * len(means)
        rates: Estimates = []
        for place, (mean, sd) in enumerate(zip(means, sds, strict=True)):
            if mean is not None and is_instantaneous:
                mean, sd = math.exp(-mean), math.exp(-mean) * sd
            elif mean is not None and column.role == "mortality":
                mean = round(1 - mean, 15)
            widest = 0 if not mean else math.sqrt(mean * (1 - mean)) if is_share else LARGEST
            if spread and sd and sd >= widest:
                blanks = {"mean": numeral(mean or 0, "g"), "most": numeral(widest, ".3g")}
                advice = say("A mean of {mean} needs an SD under {most}. Correct one of them.", **blanks)
                raise self.table.fault(place, spread, advice)
            rates.append(None if mean is None else Estimate.checked({"mean": mean, "sd": sd}))
        return rates

    def _sds(self, column: Column, spread: Column, means: list[float | None]) -> list[float]:
        sds, blank = [], []
        for place, (mean, value) in enumerate(zip(means, self.numbers(spread), strict=True)):
            if value and mean is None:
                raise self.table.fault(place, column, say("It has an SD beside it. Give the mean too."))
            if value is None and mean:
                blank.append(self.table.grid.address(self.table.rows[place], spread.index))
            if spread.role.endswith("_cv") and value and value > 5:
                raise self.table.fault(place, spread, say("Is that CV in per cent?"), "read.units")
            value = (value or 0.0) * ((mean or 0) if spread.role.endswith("_cv") else 1)
            sds.append(value**0.5 if spread.role.endswith("_variance") else value)
        if blank:
            self.warnings.append(say("With no SD in {cells}, those rates don't vary.", cells=listed(blank)))
        return sds

    def _ranges(self, family: str) -> tuple[Column, Estimates]:
        lows, highs = (self.table.having(f"{family}_{end}")[0] for end in ("low", "high"))
        read = self.numbers if family == "fecundity" else self.shares
        rates: Estimates = []
        for place, (low, high) in enumerate(zip(read(lows), read(highs), strict=True)):
            if (low is None) != (high is None) or (low or 0) > (high or 0):
                raise self.table.fault(place, lows if high else highs, say("Give a low and a high end."))
            rates.append(None if low is None else Estimate.checked({"low": low, "high": high}))
        return lows, rates

    def _without_blanks(self, column: Column, values: list[float | None], rates: Estimates) -> list[float]:
        """A column's values, which may be blank only where there is no rate for them to change."""
        if values[0] is not None and set(values[1:]) == {None} and column.role not in (*KILLS, "selectivity"):
            return [values[0]] * len(values)  # written once, at the top
        for place, (value, rate) in enumerate(zip(values, rates, strict=True)):
            if value is None and rate and rate.mean:
                raise self.table.fault(place, column, say("Give it a value."))
        return [value or 0.0 for value in values]

    def after_fishing(self, survival: Estimates) -> Estimates:
        for column in self.table.having(*KILLS):
            is_share, periods = column.role == "harvest", self.periods(column)
            values = self.shares(column) if is_share else self.numbers(column)
            first = next((place for place, value in enumerate(values) if value), len(values))
            deaths = self._without_blanks(column, [0.0] * first + values[first:], survival)
            if selectivity := self.table.find("selectivity"):
                exposed = self._without_blanks(selectivity, self.shares(selectivity), survival)
                deaths = list(map(mul, deaths, exposed))
            spared = [(1 - death if is_share else math.exp(-death)) ** periods for death in deaths]
            survival = [rate and scaled(rate, share) for rate, share in zip(survival, spared, strict=True)]
        return survival

    def breeding(self) -> Breeding:
        """A model has one share female and one spawning interval, so differences by class scale births."""
        column, births = self.estimates("fecundity")
        breeders = [place for place, rate in enumerate(births) if rate and rate.mean]
        if not breeders:
            problem = say("Nothing under {title} is over 0. Give some fecundity.", title=column.quote)
            raise self.table.error(problem)
        if None in births[breeders[0] :]:  # a blank means none only until breeding starts
            advice = say("Give its fecundity, or 0 if it doesn't breed.")
            raise self.table.fault(births.index(None, breeders[0]), column, advice)
        maturity, females, spawnings = self._maturity(births), self._females(births), self._spawnings(births)
        are_eggs = self.reading.fecundity == "eggs"
        share, frequency = females[breeders[-1]], spawnings[breeders[-1]]
        interval = 1 / frequency if are_eggs and 0.01 <= frequency <= 1 else 1.0
        young: Estimates = []
        daughters: Estimates = []
        for rate, mature, female, times in zip(births, maturity, females, spawnings, strict=True):
            mature = 1 if mature is None else mature
            factor = interval * female / share if are_eggs else mature if column.role == "female_eggs" else 1
            adjusted = scaled(rate, times * factor) if rate and rate.mean * times * factor else None
            young.append(adjusted)
            if adjusted and are_eggs:
                adjusted = scaled(adjusted, share / interval * mature)
            daughters.append(adjusted)
        return Breeding(young, daughters, maturity, share, interval)

    def _maturity(self, births: Estimates) -> list[float | None]:
        if (column := self.table.find("maturity")) is None:
            return [None] * len(births)
        shares, last = self.shares(column), None
        for place, (share, rate) in enumerate(zip(shares, births, strict=True)):
            if share is None and rate and rate.mean and last != 1:
                raise self.table.fault(place, column, say("Give the share that is mature."))
            last = last if share is None else share
        return shares

    def _females(self, births: Estimates) -> list[float]:
        if (column := self.table.find(*SEXES)) is None:
            return [0.5] * len(births)
        values = self._without_blanks(column, self.numbers(column), births)
        shares = [value / (1 + value) for value in values] if column.role in SEX_RATIOS else values
        is_of_males = column.role in ("share_male", "males_per_female")
        shares = [1 - share for share in shares] if is_of_males else shares
        for place, (share, rate) in enumerate(zip(shares, births, strict=True)):
            if rate and rate.mean and not 0.01 <= share <= 1:
                raise self.table.fault(place, column, say("The share female must come to 0.01 to 1."))
        return shares

    def _spawnings(self, births: Estimates) -> list[float]:
        """How often a mature female spawns in a year."""
        times = [1.0] * len(births)
        for column in self.table.having("spawning_frequency", "spawning_interval", "not_spawning"):
            is_share = column.role == "not_spawning"
            cells = self.shares(column) if is_share else self.numbers(column)
            values = self._without_blanks(column, cells, births)
            for place, (value, rate) in enumerate(zip(values, births, strict=True)):
                if column.role != "spawning_interval":
                    times[place] *= 1 - value if is_share else value
                elif value >= 0.01:
                    times[place] *= self.periods(column) / value
                elif rate and rate.mean:
                    raise self.table.fault(place, column, say("Give the years between spawnings, such as 1."))
        return times

    def lengths(self) -> list[float | None]:
        """Body lengths in mm."""
        if (column := self.table.find("length")) is None:
            return [None] * len(self.table.rows)
        for place, length in enumerate(lengths := self.numbers(column)):
            if length is not None and not 0 < length <= MAX_LENGTH_MM:
                raise self.table.fault(place, column, say("No animal is of that length. Correct it."))
        return lengths


def class_names(cells: Sequence[str], numbered: Callable[[str], str]) -> list[str]:
    """Names that a model accepts: none blank, none too long, no two alike."""
    names = [shortened(cell, 100) or str(number) for number, cell in enumerate(cells, 1)]
    names = [numbered(name) if is_number(name) else name for name in names]
    return names if len(set(names)) == len(names) else [f"{name} ({n})" for n, name in enumerate(names, 1)]
