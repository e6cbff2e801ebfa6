"""Matrices whose entries are listed: a row for each transition, or a row for each year."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES, MAX_MATRICES
from rpa_core.support.messages import listed
from rpa_tables.block_titles import PARTS, kind_of
from rpa_tables.grid import Grid, is_number, is_text
from rpa_tables.headings import Heading, plain, words_of
from rpa_tables.matrix_blocks import Block, Cell
from rpa_tables.numerals import numeral
from rpa_tables.options import Notes, quoted
from rpa_tables.rows import filled_down
from rpa_tables.table import MAX_HEADINGS, SUMMARY, Column, Table, find_table, is_note

_FROM = words_of(
    "from de depuis source origin origine depart start initial this current col column colonne j t t0"
)
_TO = words_of(
    "to vers a target destination arrivee end final next suivant fate devenir row ligne rangee i t1"
)
_CLASS = words_of("stage stade class classe state etat age year de d index")
_YOUNGEST = ("egg", "oeuf", "seed", "graine", "newborn", "hatchling", "larv", "fry", "alevin", "yoy", "juv")
_ARROW = re.compile(r"(.{1,100}?)(?: ?(?:-+>|=>|→) ?| (?:to|vers|à) )(.{1,100})")
_STAGE_RATE = re.compile(r"([pgf]) ?([1-9][0-9]{0,2})")
_ENTRY = re.compile(r"(?:a|m|l|p|mat) ?([1-9])([1-9])|(?:a|m|l|p|mat) ?([1-9][0-9]{0,2}) ([1-9][0-9]{0,2})")


@dataclass(frozen=True, eq=False)
class Listed(Block):
    """An entry that isn't listed is 0."""

    places: Mapping[Cell, Cell] = field(default_factory=dict)

    @property
    def is_flat(self) -> bool:
        return False

    @property
    def size(self) -> int:
        return len(self.column_names)

    def entries(self) -> Iterator[tuple[Cell, Cell]]:
        return iter(self.places.items())


def _without_arrows(grid: Grid) -> Grid:
    """A column of "young -> adult", as two. The new one goes last, so that cells keep their addresses."""
    for index in range(min(grid.width, 3)):
        cells = grid.column(index, range(len(grid.rows)))
        ends = {row: found.groups() for row, cell in enumerate(cells) if (found := _ARROW.fullmatch(cell))}
        # In a life cycle, unlike "1 to 3" or "egg to fry" down a table, every class is left and entered.
        is_cycle = {plain(start) for start, _ in ends.values()} == {plain(end) for _, end in ends.values()}
        has_arrows = all(">" in cells[row] or "→" in cells[row] for row in ends)
        if (
            len(ends) > 1
            and (has_arrows or is_cycle)
            and min(ends)
            and not any(map(is_number, grid.rows[min(ends) - 1]))
        ):
            # Rates and transitions must pair off, or a transition would be lost.
            if any(any(map(is_number, grid.rows[row])) for row in range(len(cells)) if row not in ends):
                break
            rows = [[*row, *[""] * (grid.width + 1 - len(row))] if row else [] for row in grid.rows]
            for row, pair in {min(ends) - 1: ("from", "to"), **ends}.items():
                if rows[row]:
                    rows[row][index], rows[row][-1] = pair
            return replace(grid, rows=rows)
    return grid


def listed_blocks(grid: Grid, notes: Notes) -> list[Block]:
    """The matrices of a sheet that lists their entries; none for any other sheet."""
    grid = _without_arrows(grid)
    table = find_table(grid, lambda headings: bool(_ends(headings) or _entries(headings)))
    if table is None and grid.width == 2 and len(grid.rows) <= MAX_HEADINGS:  # names beside their values
        table = find_table(grid.turn(), lambda headings: bool(_entries(headings)))
    if table is None:
        return []
    grid = table.grid
    headings = [column.heading for column in table.columns]
    if ends := _ends(headings):
        origin, target = (table.columns[place] for place in ends)
        # A transition whose rate isn't a number must be named, not dropped.
        rows = [row for row in table.rows if grid.cell(row, target.index) not in ("", target.title)]
        rows = [row for row in rows if not SUMMARY.match(plain(grid.cell(row, origin.index)))]
        return _transitions(Table(grid, table.columns, rows), origin, target, notes) if rows else []
    rows = [row for row in table.rows if not is_note(grid.rows[row])]
    entries = {entry: table.columns[place].index for place, entry in _entries(headings).items()}
    labels = [column for column in table.columns if column.index not in entries.values()]
    names = [str(number) for number in range(1, max(map(max, entries), default=0) + 2)]
    notes.understood.append(
        "Each row is one matrix. A heading such as a12 means row 1, column 2."
        if any(_ENTRY.fullmatch(" ".join(each.words)) for each in headings)
        else "P is staying in a stage, G moving on from it, and F its births, as entries of the matrix."
    )
    _name_unused([each for each in labels if not _is_label(each)], notes)
    return [
        Listed(
            grid,
            [row],
            sorted(entries.values()),
            (),
            names,
            " ".join(grid.cell(row, each.index) for each in labels if _is_label(each)),
            places={entry: (row, column) for entry, column in entries.items()},
        )
        for row in (rows[: MAX_MATRICES + 2] if entries else ())
    ]


def _ends(headings: Sequence[Heading]) -> tuple[int, int] | None:
    """The places of the columns for the class that a transition leaves, and the one that it enters."""

    def places(words: frozenset[str]) -> list[int]:
        return [
            place
            for place, each in enumerate(headings)
            if len(own := set(each.words) - _CLASS or set(each.words)) == 1 and own <= words
        ]

    origins, targets = places(_FROM), places(_TO)
    origins = origins or [
        place for place, each in enumerate(headings) if each.role == "stage" and place not in targets
    ]
    # Ages from and to, beside survival and fecundity, bound a stage. J and A may be juveniles and adults.
    roles = {each.role for each in headings}
    if not origins or not targets or len(headings) < 3 or {"first_age", "last_age"} & roles:
        return None
    if "stage" in roles - {headings[origins[0]].role} or (
        headings[targets[0]].words == ("a",) and headings[origins[0]].words != ("de",)
    ):
        return None
    if headings[targets[0]].words == ("i",) and headings[origins[0]].words != ("j",):
        return None
    if "t1" in headings[targets[0]].words and not {"t", "t0"} & set(headings[origins[0]].words):
        return None  # beside t2, it is the start
    return origins[0], targets[0]


def _entry(heading: Heading) -> Cell | None:
    """The entry, counted from 0, that a heading such as a12, A[1,2] or G1 names."""
    name = " ".join(heading.words)
    if at := _ENTRY.fullmatch(name):
        return int(at[1] or at[3]) - 1, int(at[2] or at[4]) - 1
    if at := _STAGE_RATE.fullmatch(name):
        stage = int(at[2]) - 1
        return {"p": stage, "g": stage + 1, "f": 0}[at[1]], stage
    return None


def _entries(headings: Sequence[Heading]) -> dict[int, Cell]:
    entries = {place: entry for place, each in enumerate(headings) if (entry := _entry(each))}
    are_distinct = len(set(entries.values())) == len(entries)
    # Classes named A1 to A30 are not entries, and beside s1, g1 is a share of the survivors.
    are_others = any(each.words == ("a10",) or each.words in (("s1",), ("s", "1")) for each in headings)
    are_most = len(entries) > max(1, len(headings) / 2)
    return entries if (1, 0) in entries.values() and are_distinct and are_most and not are_others else {}


def _is_label(column: Column) -> bool:
    return column.heading.role in ("year", "population")


def _name_unused(columns: Sequence[Column], notes: Notes) -> None:
    if titles := listed(quoted(column.title) for column in columns if column.heading.words):
        notes.warnings.append(f"The values under {titles} were not used.")


def _transitions(table: Table, origin: Column, target: Column, notes: Notes) -> list[Block]:
    """A block for each column of numbers, and for each year, place and kind of transition."""
    grid = table.grid
    others = [each for each in table.columns if each not in (origin, target) and each.heading.words]
    labels = [each for each in others if _is_label(each)]
    kinds = next(
        (each for each in others if {kind_of(cell) for cell in table.cells(each)} <= set(PARTS)), None
    )
    numeric = [each for each in others if each not in labels and any(map(is_number, table.cells(each)))]
    numbers = [each for each in numeric if each.heading.role not in ("ignore", "alive")]
    numbers = numbers or [
        each for each in numeric if each.heading.name == "weight"
    ]  # as a graph's edges have
    if not numbers:
        raise InputError(f'{grid.source} lists transitions, but not their rates. Give these under "value".')
    _name_unused([each for each in others if each not in (*labels, *numbers, kinds)], notes)
    starts = [
        cell or above for cell, above in zip(table.cells(origin), filled_down(table, origin), strict=True)
    ]
    moves = list(zip(starts, table.cells(target), strict=True))
    names = _classes(table, moves, numbers[0], notes)
    order = {plain(name): place for place, name in enumerate(names)}
    titles = zip(
        *(filled_down(table, each) for each in labels),
        [kind_of(cell) for cell in table.cells(kinds)] if kinds else [""] * len(moves),
        strict=True,
    )
    groups: dict[str, dict[Cell, int]] = {}
    for row, (start, end), title in zip(table.rows, moves, titles, strict=True):
        own = groups.setdefault(" ".join(title), {})
        entry = (order[plain(end)], order[plain(start)])
        if entry in own:
            advice = 'Give it once, or add a column headed "year".'
            raise grid.fault(
                row,
                origin.index,
                grid.row_name(row),
                f"repeats the transition from {quoted(start)} to {quoted(end)}. {advice}",
            )
        own[entry] = row
    if len(groups) * len(numbers) > 4 * MAX_MATRICES:
        raise InputError(f"{grid.source} lists over the limit of {MAX_MATRICES} matrices. Use fewer.")
    notes.understood.append(
        f"Each row is a transition from {quoted(origin.title)} to {quoted(target.title)}. Those "
        "that are not listed are 0."
    )
    return [
        Listed(
            grid,
            list(own.values()),
            [column.index],
            (),
            names,
            f"{title} {column.title if len(numbers) > 1 else ''}".strip(),
            places={entry: (row, column.index) for entry, row in own.items()},
        )
        for title, own in groups.items()
        for column in numbers
    ]


def _classes(table: Table, moves: list[tuple[str, str]], rates: Column, notes: Notes) -> list[str]:
    """In order of life, since the first class is taken to be the young."""
    seen = [start for start, _ in moves] + [end for _, end in moves]
    names = list({plain(name): name for name in seen}.values())
    if "" in names or not 2 <= len(names) <= MAX_CLASSES:
        raise InputError(
            f"{table.grid.source}: each transition needs two classes, of 2 to {MAX_CLASSES} in all."
        )
    if not any(map(is_text, names)):
        return sorted(names, key=lambda name: found.value if (found := numeral(name)) else 0)
    values = [found.value if (found := numeral(cell)) else 0 for cell in table.cells(rates)]
    onward = {(plain(start), plain(end)): value for (start, end), value in zip(moves, values, strict=True)}

    def most_survival(first: str) -> float:
        """Over 1 shows that births go to some other class."""
        totals: dict[str, float] = defaultdict(float)
        for (start, end), value in onward.items():
            totals[start] += value if end != first else 0
        return max(1.0, *totals.values())

    young = [name for word in _YOUNGEST for name in names if word in plain(name)]
    order = [min(map(plain, [*young, *names]), key=most_survival)]
    for name in order:
        order += [end for end in map(plain, names) if (name, end) in onward and end not in order]
    names.sort(key=lambda name: order.index(plain(name)) if plain(name) in order else len(order))
    notes.warn(
        f"The classes were put in this order, youngest first: {listed(names)}.",
        "If that is wrong, number them instead.",
    )
    return names


def check_not_a_list(block: Block) -> None:
    """Two columns of class numbers are no matrix's, where survival is under 1."""
    numbers = [block.grid.column(column, block.rows) for column in block.columns[:2]]
    if len(block.columns) == 3 and all(
        cell.isdecimal() and cell != "0" for cells in numbers for cell in cells
    ):
        raise InputError(
            f'{block.grid.source} looks like a list of transitions. Head its columns "from", "to" '
            'and "value", '
            "in whichever order they stand."
        )
