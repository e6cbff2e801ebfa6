"""A table's columns as checked vital rates. Life tables and stage tables share these."""

import math
import re
from dataclasses import dataclass, replace
from operator import mul

from rpa_core.model.forms import Estimate
from rpa_core.support.errors import InputError
from rpa_core.support.messages import listed, lower_first
from rpa_tables.doubts import ask
from rpa_tables.grid import LARGEST, has_percent
from rpa_tables.headings import FAMILIES, KILLS, MULTIPLIERS, ROLES, SEX_RATIOS, SEXES, plain
from rpa_tables.numerals import RATIO, numeral
from rpa_tables.options import Ambiguous, Notes, UnknownColumns, labels, quoted
from rpa_tables.rows import YEARS
from rpa_tables.table import Column, Table
from rpa_tables.unused_columns import EVEN_SEXES

SHARE_FEMALE = 0.5
_MANY_YOUNG = 50  # more daughters than this are usually eggs
_CLEARLY_DAUGHTERS = {"daughters", "filles", "recruits", "recrues", "recruitment", "recrutement"}
_FEMALE_EGGS = re.compile(r"female eggs|female only")
_YEARS = re.compile(rf"(?:every |tous les |aux )?([0-9]{{1,4}}(?:[.,][0-9]{{1,2}})?) ?{YEARS}")


def _in_words(cell: str, role: str) -> float | None:
    """The number in "3 years" or "3:1", where the column's role leaves no doubt of its meaning."""
    if role in ("duration", "spawning_interval") and (found := _YEARS.fullmatch(plain(cell))):
        return float(found[1].replace(",", "."))
    if role in SEX_RATIOS and (found := RATIO.fullmatch(cell.replace(",", "."))):
        return float(found[1]) / float(found[2])
    return None


def scaled(rate: Estimate, factor: float) -> Estimate:
    if rate.low is not None and rate.high is not None:
        return Estimate.checked({"low": rate.low * factor, "high": rate.high * factor})
    return Estimate.checked({"mean": rate.mean * factor, "sd": rate.sd * factor})


@dataclass(frozen=True)
class Breeding:
    """The young of each class, and what turns eggs into daughters."""

    births: list[Estimate | None]
    counts_eggs: bool
    share_female: float
    interval: float

    def daughters(self, maturity: list[float | None]) -> list[Estimate | None]:
        """Stages hold daughters, so eggs are converted."""
        if not self.counts_eggs:
            return self.births
        return [
            rate and scaled(rate, self.share_female / self.interval * (1 if share is None else share))
            for rate, share in zip(self.births, maturity, strict=True)
        ]


@dataclass(frozen=True)
class Rates:
    """Reads the cells of a table. A `place` counts its rows from 0."""

    table: Table
    notes: Notes

    def first(self, count: int) -> "Rates":
        return replace(self, table=replace(self.table, rows=self.table.rows[:count]))

    def _about(self, place: int, column: Column) -> str:
        grid, row = self.table.grid, self.table.rows[place]
        key = self.table.find("stage", "age")
        name = grid.cell(row, key.index) if key and key is not column else ""
        named = f", {key.role} {quoted(name) if key.role == 'stage' else name[:20]}" if key and name else ""
        return f"{grid.row_name(row)}{named}, {'row' if grid.turned else 'column'} {quoted(column.title)}"

    def fault(self, place: int, column: Column, problem: str, setting: str = "") -> InputError:
        return self.table.grid.fault(
            self.table.rows[place], column.index, self._about(place, column), problem, setting
        )

    def blank(self, place: int, column: Column, advice: str) -> InputError:
        cell = self.table.cells(column)[place]
        return self.fault(place, column, f"{f'holds {quoted(cell)}' if cell else 'is blank'}. {advice}")

    def _in_percent(self, column: Column) -> bool:
        """Whether bare numbers are percentages. "Survival (%)" over 0.3 and 0.6 still means fractions."""
        if not column.heading.is_percent:
            return False
        bare = [cell for cell in self.table.cells(column) if not has_percent(cell)]
        values = [found.value for cell in bare if (found := numeral(cell))]
        if any(values) and max(values) <= 1 and column.heading.statistic in ("", "mean"):
            self.notes.warn(
                f"{quoted(column.title)} is headed as per cent, but nothing in it is over 1, so it was read "
                "as fractions.",
                "If 0.5 means half of one per cent, write 0.5%.",
            )
            return False
        return True

    def numbers(self, column: Column, percent: bool | None = None) -> list[float | None]:
        grid, values = self.table.grid, []
        percent = self._in_percent(column) if percent is None else percent
        for place, row in enumerate(self.table.rows):
            value = _in_words(grid.cell(row, column.index), column.role)
            if value is None:
                value = grid.number(row, column.index, self._about(place, column), self.notes)
            is_bare = value is not None and percent and not has_percent(grid.cell(row, column.index))
            values.append(value / 100 if value is not None and is_bare else value)
        return values

    def shares(self, column: Column) -> list[float | None]:
        values = self.numbers(column)
        for place, value in enumerate(values):
            if value is not None and value > 1:
                self._ask_if_alive(column, [each or 0.0 for each in values])
                raise self.fault(
                    place,
                    column,
                    f"is {value:g}, but a probability cannot be over 1. Correct it; or, if the column holds "
                    "percentages, put % in its heading.",
                )
        return values

    def _ask_if_alive(self, column: Column, values: list[float]) -> None:
        """Survival over 1 that only falls is more likely to be what is left of a cohort."""
        falls = values == sorted(values, reverse=True) and values[0] > values[-1]
        if column.role == "survival" and falls and self.table.find("age") and not self.is_told(column):
            question = (
                f"{quoted(column.title)} falls from {values[0]:g} to {values[-1]:g}. Are these the "
                "numbers alive "
                "at each age? If they are percentages that survive each year, put % in the heading."
            )
            raise ask(self.table, column, question, ["alive"])

    def estimates(self, family: str) -> tuple[Column, list[Estimate | None]]:
        """Survival, fecundity or moving on, with its spread, and the column that gives it."""
        column = self.table.find(*(role for role, own in FAMILIES.items() if own == family))
        if column is None:
            column, ranges = self._ranges(family)
            return column, self._after_fishing(ranges) if family == "survival" else ranges
        if (lows := self.table.find(f"{family}_low")) and (highs := self.table.find(f"{family}_high")):
            self._beside_a_mean(lows, highs)
        is_share = family != "fecundity"
        is_instantaneous = column.role == "instantaneous_mortality"
        means = self.shares(column) if is_share and not is_instantaneous else self.numbers(column)
        spread = self.table.find(f"{family}_sd", f"{family}_cv", f"{family}_variance")
        sds = self._sds(column, spread, means) if spread else [0.0] * len(means)
        rates: list[Estimate | None] = []
        for place, (mean, sd) in enumerate(zip(means, sds, strict=True)):
            if mean is None:
                rates.append(None)
                continue
            if is_instantaneous:
                mean, sd = math.exp(-mean), math.exp(-mean) * sd
            widest = math.sqrt(mean * (1 - mean)) if is_share else (LARGEST if mean > 0 else 0)
            rate = round(1 - mean, 15) if column.role == "mortality" else mean
            if spread and sd > 0 and (sd >= widest or (is_share and sd >= math.sqrt(rate * (1 - rate)))):
                reason = f"a beta distribution with a mean of {mean:g} needs an SD under {widest:.3g}"
                reason = reason if is_share and widest else f"that is too wide for a mean of {mean:g}"
                raise self.fault(
                    place, spread, f"gives an SD of {sd:g}, but {reason}. Correct the SD or the mean."
                )
            rates.append(Estimate(mean=rate, sd=sd))
        if column.role == "mortality":
            self.notes.understood.append(
                f"{quoted(column.title)} is the share that die; survival is 1 minus it."
            )
        elif is_instantaneous:
            self.notes.warn(
                f"{quoted(column.title)} was taken as an instantaneous rate, so survival is exp(−rate).",
                "If it is the share that die each year, give it the role of mortality.",
                "columns",
                f"{column.title}=mortality",
            )
        if spread:
            self.notes.understood.append(
                f"{quoted(spread.title)} is how much {quoted(column.title)} varies between years."
            )
        return column, self._after_fishing(rates) if family == "survival" else rates

    def _beside(
        self, column: Column, values: list[float | None], rates: list[Estimate | None]
    ) -> list[float]:
        """A column's values, which may be blank only where there is no rate for them to change."""
        given = [value for value in values if value is not None]
        if (
            len(given) == 1
            and values[0] is not None
            and column.role in MULTIPLIERS
            and column.role not in KILLS
        ):
            return given * len(values)  # written once, at the top
        for place, (value, rate) in enumerate(zip(values, rates, strict=True)):
            if value is None and rate and rate.mean:
                raise self.blank(place, column, "Give it a value.")
        return [value or 0.0 for value in values]

    def _after_fishing(self, survival: list[Estimate | None]) -> list[Estimate | None]:
        for column in (each for each in self.table.columns if each.role in KILLS):
            is_share = column.role == "harvest"
            values = self.shares(column) if is_share else self.numbers(column)
            first = next((place for place, value in enumerate(values) if value), len(values))
            deaths = self._beside(column, [0.0] * first + values[first:], survival)
            if len(set(deaths)) == 1 and (selectivity := self.table.find("selectivity")):
                deaths = list(map(mul, deaths, self._beside(selectivity, self.shares(selectivity), survival)))
                self.notes.understood.append(f"Fishing is multiplied by {quoted(selectivity.title)}.")
            survival = [
                rate and scaled(rate, 1 - death if is_share else math.exp(-death))
                for rate, death in zip(survival, deaths, strict=True)
            ]
            factor = "1 − F" if is_share else "exp(−F)"
            self.notes.understood.append(
                f"Survival is multiplied by {factor}, where F is {quoted(column.title)}. Those deaths are "
                "part of the baseline, so allowable harm comes on top of them."
            )
        return survival

    def breeding(self, births: list[Estimate | None], counts_eggs: bool) -> Breeding:
        """One share female and one spawning interval; what differs by class goes into the births."""
        females = self._share_female(births)
        spawnings = list(map(mul, self._spawnings(births), self._spawning_shares(births)))
        breeders = [place for place, rate in enumerate(births) if rate]
        share, often = females[breeders[-1]], spawnings[breeders[-1]]
        interval = 1 / often if counts_eggs and 0.01 <= often <= 1 else 1.0
        factors = [
            times * interval * (female / share if counts_eggs else 1)
            for times, female in zip(spawnings, females, strict=True)
        ]
        if not counts_eggs and self._has_female_eggs() and (maturity := self.table.find("maturity")):
            factors = list(map(mul, factors, (1 if each is None else each for each in self.shares(maturity))))
        young = [
            scaled(rate, factor) if rate and factor else None
            for rate, factor in zip(births, factors, strict=True)
        ]
        return Breeding(young, counts_eggs, share, interval)

    def _has_female_eggs(self) -> bool:
        """They are daughters, but only of the females that spawn."""
        column = self.table.find("fecundity")
        return column is not None and column.heading.name == "female_eggs"

    def _share_female(self, births: list[Estimate | None]) -> list[float]:
        column = self.table.find(*SEXES)
        if column is None or set(self.table.cells(column)) <= EVEN_SEXES:
            return [SHARE_FEMALE] * len(births)
        role = column.role
        title = quoted(column.title)
        heading = column.heading
        # A "sex ratio" under 1 is usually the share female; otherwise it is one sex to the other.
        is_vague = role == "share_female" and bool(heading.name) and not heading.is_share
        is_vague = is_vague and not self.is_told(column)
        has_colons = any(":" in cell for cell in self.table.cells(column))
        values = [] if is_vague and has_colons else self._beside(column, self.numbers(column), births)
        if is_vague and set(values) - {0} == {1}:
            self.notes.warn(
                f"{title} is 1, which was taken as one male to each female.",
                "If all are female, give it the role of the share female.",
                "columns",
                f"{column.title}=share_female",
            )
            return [SHARE_FEMALE] * len(births)
        if is_vague and (has_colons or max(values) >= 1):
            raise ask(
                self.table,
                column,
                f"Which way round is {title}? If it is per cent, put % in its heading.",
                SEX_RATIOS,
            )
        shares = [value / (1 + value) for value in values] if role in SEX_RATIOS else values
        if role in ("share_male", "males_per_female"):
            shares = [1 - share for share in shares]
        for place, share in enumerate(shares):
            if births[place] and not 0.01 <= share <= 1:
                advice = "Give the share that are female, such as 0.5."
                raise self.fault(place, column, f"is {values[place]:g}. {advice}")
        sentence = f"Among the young, {title} is the {lower_first(ROLES[role])}."
        if is_vague and set(shares) - {0, SHARE_FEMALE}:
            remedy = "If it is the share male, or one sex to the other, give it that role."
            self.notes.warn(sentence, remedy, "columns", f"{column.title}=ROLE")
        else:
            self.notes.understood.append(sentence)
        return shares

    def _spawning_shares(self, births: list[Estimate | None]) -> list[float]:
        """The share of mature females that don't skip the year."""
        column = self.table.find("not_spawning")
        if column is None:
            return [1.0] * len(births)
        self.notes.understood.append(f"Births are multiplied by 1 minus {quoted(column.title)}.")
        return [1 - share for share in self._beside(column, self.shares(column), births)]

    def _spawnings(self, births: list[Estimate | None]) -> list[float]:
        """How often a mature female spawns in a year: clutches a season, over years between seasons."""
        frequency, interval = self.table.find("spawning_frequency"), self.table.find("spawning_interval")
        times, years = [1.0] * len(births), [1.0] * len(births)
        if frequency:
            title, times = quoted(frequency.title), self._beside(frequency, self.numbers(frequency), births)
            are_clutches = frequency.heading.name in ("clutches", "pontes") or self.is_told(frequency)
            if interval and not are_clutches:
                cause = f"{title} and {quoted(interval.title)} both say how often females spawn."
                raise UnknownColumns(self.table.grid.source, cause, self.table.roles, "ignore")
            if max(times) > 1 and not are_clutches:
                question = f"{title} runs up to {max(times):g}. What does it count?"
                raise ask(self.table, frequency, question, ("spawning_interval", "spawning_frequency"))
            self.notes.understood.append(f"Births are multiplied by {title}.")
        if interval:
            years = self._beside(interval, self.numbers(interval), births)
            for place, value in enumerate(years):
                if births[place] and value < 0.01:
                    advice = "Give the years between spawnings, such as 1."
                    raise self.fault(place, interval, f"is {value:g}. {advice}")
            self.notes.understood.append(f"Births are divided by {quoted(interval.title)}.")
        return [each / max(gap, 0.01) for each, gap in zip(times, years, strict=True)]

    def is_told(self, column: Column) -> bool:
        return any(plain(column.title) == plain(told) for told, _ in self.notes.given.columns)

    def _sds(self, column: Column, spread: Column, means: list[float | None]) -> list[float]:
        is_sd = spread.role.endswith("_sd")
        percent = spread.heading.is_percent or (is_sd and self._in_percent(column))
        if spread.role.endswith("_variance") and (percent or self._in_percent(column)):
            raise self.fault(0, spread, "is a variance of percentages. Give the SD instead.")
        sds, blank = [], []
        for place, (mean, value) in enumerate(zip(means, self.numbers(spread, percent), strict=True)):
            if value and mean is None:
                raise self.blank(place, column, "It has an SD beside it. Give the mean, or remove the SD.")
            if value is None and mean:
                blank.append(self.table.grid.address(self.table.rows[place], spread.index))
            if spread.role.endswith("_cv") and value and value > 5:
                raise self.fault(place, spread, f"is a CV of {value:g}. For per cent, put % in the heading.")
            value = value or 0.0
            if spread.role.endswith("_cv"):
                value *= mean or 0
            sds.append(value**0.5 if spread.role.endswith("_variance") else value)
        if blank:
            self.notes.warnings.append(f"There is no SD in {listed(blank)}, so those rates don't vary.")
        return sds

    def _beside_a_mean(self, lows: Column, highs: Column) -> None:
        names = f"{quoted(lows.title)} and {quoted(highs.title)}"
        if self.notes.settle("ranges", "variation") == "variation":
            sentence = f"{names} were not used, since the variation between years needs an SD."
            self.notes.assume("ranges", sentence, "If they say how well the mean is known", "uncertainty")

    def _ranges(self, family: str) -> tuple[Column, list[Estimate | None]]:
        lows = self.table.find(f"{family}_low")
        highs = self.table.find(f"{family}_high")
        if not lows or not highs:
            cause = f"a range of {family} needs a column for each end."
            raise UnknownColumns(self.table.grid.source, cause, self.table.roles, f"{family}_high")
        read = self.numbers if family == "fecundity" else self.shares
        rates: list[Estimate | None] = []
        for place, (low, high) in enumerate(zip(read(lows), read(highs), strict=True)):
            if (low is None) != (high is None):
                raise self.blank(place, lows if low is None else highs, "A range needs both of its ends.")
            if low is not None and high is not None and low > high:
                raise self.fault(place, lows, f"is {low:g}, over the highest value, {high:g}. Correct it.")
            rates.append(None if low is None else Estimate.checked({"low": low, "high": high}))
        ends = f"between {quoted(lows.title)} and {quoted(highs.title)}"
        if self.notes.settle("ranges", "variation") == "variation":
            sentence = f"Each year's {family} is drawn evenly {ends}."
            self.notes.assume("ranges", sentence, "If they say how well its mean is known", "uncertainty")
        else:
            self.notes.understood.append(f"The mean {family} lies somewhere {ends}.")
        return lows, rates

    def births(self) -> tuple[Column, list[Estimate | None]]:
        """Fecundity or eggs. A blank means none only until breeding starts."""
        column, rates = self.estimates("fecundity")
        first = next((place for place, rate in enumerate(rates) if rate and rate.mean), None)
        if first is None:
            raise InputError(
                f"{self.table.grid.source}: nothing under {quoted(column.title)} is over 0. "
                "Give some fecundity."
            )
        if None in rates[first:]:
            raise self.blank(
                rates.index(None, first), column, "Give its fecundity, or 0 if it doesn't breed."
            )
        if None in rates[:first]:
            start = self.table.grid.row_name(self.table.rows[first])
            self.notes.understood.append(f"Breeding starts in {start}; the blanks before it mean no young.")
        if (scale := column.heading.scale) != 1:
            self.notes.understood.append(f"{quoted(column.title)} was multiplied by {scale:,.0f}.")
            rates = [rate and scaled(rate, scale) for rate in rates]
        return column, [rate if rate and rate.mean else None for rate in rates]

    def counts_eggs(self, column: Column, births: list[Estimate | None], must_ask: bool = False) -> bool:
        """Whether births are of both sexes. Fisheries tables often say "fecundity" for eggs."""
        heading, title = column.heading, quoted(column.title)
        says_eggs = column.role == "eggs" or (column.role != "fecundity" and heading.role == "eggs")
        is_clear = heading.name in _CLEARLY_DAUGHTERS or heading.name.startswith("female_")
        says_eggs = says_eggs or {"both", "sexes"} <= set(heading.words)
        most = max(rate.mean for rate in births if rate)
        in_doubt = not says_eggs and not is_clear and most > _MANY_YOUNG
        is_told = self.notes.given.fecundity or self.is_told(column)
        if (sexes := self.table.find(*SEXES)) and not (says_eggs or is_clear or is_told):
            question = (
                f"{title} stands beside {quoted(sexes.title)}, as young of both sexes would. What does "
                "it count?"
            )
            raise Ambiguous(self.table.grid.source, question, "fecundity", labels("fecundity"))
        if heading.name == "female_eggs" and not (is_told or _FEMALE_EGGS.search(" ".join(heading.words))):
            question = f"{title} may be the eggs that are female, or all of a female's. What does it count?"
            raise Ambiguous(self.table.grid.source, question, "fecundity", labels("fecundity"))
        if in_doubt and (must_ask or self._is_maturing(births)) and not is_told:
            question = f"{title} runs up to {most:,g}, as eggs of both sexes would. What does it count?"
            raise Ambiguous(self.table.grid.source, question, "fecundity", labels("fecundity"))
        if self.notes.settle("fecundity", "eggs" if says_eggs else "daughters") == "eggs":
            self.notes.understood.append(f"{title} counts eggs or young of both sexes.")
            if not self.table.find(*SEXES):
                self.notes.understood.append("Half of the young are female.")
            return True
        sentence = f"{title} counts daughters per female."
        if in_doubt or heading.name in ("offspring", "births", "naissances"):
            self.notes.assume("fecundity", sentence, "If it counts eggs or young of both sexes", "eggs")
        else:
            self.notes.understood.append(sentence)
        return False

    def _is_maturing(self, births: list[Estimate | None]) -> bool:
        """Whether some class with young is only partly mature."""
        column = self.table.find("maturity")
        shares = self.shares(column) if column else []
        return any(rate and share not in (None, 1) for rate, share in zip(births, shares, strict=False))

    def maturity(self, births: list[Estimate | None], counts_eggs: bool) -> list[float | None]:
        column = self.table.find("maturity")
        if column is None:
            if counts_eggs:
                self.notes.warnings.append(
                    "No maturity is given, so every female with eggs is taken to spawn."
                )
            return [None] * len(births)
        shares, last = self.shares(column), None
        for place, share in enumerate(shares):
            if share is None and births[place] and last != 1:
                raise self.blank(place, column, "Give the share that is mature.")
            last = last if share is None else share
        if counts_eggs or self._has_female_eggs():
            self.notes.understood.append(f"Eggs are multiplied by {quoted(column.title)}.")
        elif self._is_maturing(births):
            self.notes.offer(
                f"{quoted(column.title)} only marks the adults: daughters per female are not "
                "multiplied by it.",
                "If fecundity is eggs per spawning female",
                "fecundity",
                "eggs",
            )
        return shares

    def lengths(self) -> list[float | None]:
        """Body lengths in mm."""
        column = self.table.find("length")
        if column is None:
            return [None] * len(self.table.rows)
        unit = column.heading.millimetres
        if unit is None:
            self.notes.warn(
                f"{quoted(column.title)} was taken as length in mm.", "If it is in cm, put cm in its heading."
            )
        elif unit != 1:
            self.notes.understood.append(f"{quoted(column.title)} was converted to mm.")
        lengths = [None if value is None else value * (unit or 1) for value in self.numbers(column)]
        for place, length in enumerate(lengths):
            if length is not None and not 0 < length <= 1e5:
                raise self.fault(
                    place, column, f"gives a length of {length:g} mm. Correct it, or leave it blank."
                )
        return lengths


def adult_classes(maturity: list[float | None]) -> tuple[int, ...]:
    """Classes, from 1, that are at least half mature. A blank is as mature as the class before."""
    adults, is_mature = [], False
    for number, share in enumerate(maturity, 1):
        is_mature = is_mature if share is None else share >= 0.5
        if is_mature:
            adults.append(number)
    return tuple(adults)


def class_names(cells: list[str], word: str) -> list[str]:
    """Names that a model accepts: none blank, none too long, no two alike."""
    names = [
        f"{word} {cell or number}"
        if not cell or numeral(cell)
        else cell[:100].encode(errors="replace").decode()
        for number, cell in enumerate(cells, 1)
    ]
    names = ["".join(letter if letter.isprintable() else " " for letter in name) for name in names]
    return names if len(set(names)) == len(names) else [f"{name} ({n})" for n, name in enumerate(names, 1)]
