"""Matrices whose entries are listed: a row for each transition, or a row for each year."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from rpa_core.support.limits import MAX_CLASSES, MAX_MATRICES
from rpa_core.support.messages import listed, say
from rpa_tables.decode.cells import plain
from rpa_tables.decode.grid import Cell, Grid, too_many_matrices
from rpa_tables.decode.numerals import is_number, is_text
from rpa_tables.notes import Notes
from rpa_tables.propose.block_titles import kind_of
from rpa_tables.propose.headings import Heading, words_of
from rpa_tables.propose.matrix_blocks import Block
from rpa_tables.propose.table import MAX_HEADINGS, SUMMARY, Column, Table, find_table, is_note
from rpa_tables.roles import PARTS, ROLES

_FROM = words_of(
    "from de depuis source origin origine depart start initial this current col column colonne j t t0"
)
_TO = words_of(
    "to vers a target destination arrivee end final next suivant fate devenir row ligne rangee i t1"
)
_CLASS = words_of("stage stade class classe state etat age year de d index")
YOUNGEST = ("egg", "oeuf", "seed", "graine", "newborn", "hatchling", "larv", "fry", "alevin", "yoy", "juv")
_ARROW = re.compile(r"(.{1,100}?)(?: ?(?:-+>|=>|→) ?| (?:to|vers|à) )(.{1,100})")
_STAGE_RATE = re.compile(r"([pgf]) ?([1-9][0-9]{0,2})")
_ENTRY = re.compile(r"(?:a|m|l|p|mat) ?([1-9])([1-9])|(?:a|m|l|p|mat) ?([1-9][0-9]{0,2}) ([1-9][0-9]{0,2})")


def _without_arrows(grid: Grid) -> Grid:
    """A column of "young -> adult", as two. The new one goes last, so that cells keep their addresses."""
    for index in range(min(grid.width, 3)):
        cells = grid.column(index, range(len(grid.rows)))
        ends = {row: match.groups() for row, cell in enumerate(cells) if (match := _ARROW.fullmatch(cell))}
        # In a life cycle, unlike "1 to 3" or "egg to fry" down a table, every class is left and entered.
        is_cycle = {plain(start) for start, _ in ends.values()} == {plain(end) for _, end in ends.values()}
        has_arrows = all(">" in cells[row] or "→" in cells[row] for row in ends)
        is_headed = len(ends) > 1 and min(ends) and not any(map(is_number, grid.rows[min(ends) - 1]))
        if is_headed and (has_arrows or is_cycle):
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
    grid, table = table.grid, table.as_told(notes.given, ROLES)
    headings = [column.heading for column in table.columns]
    if ends := _ends(headings):
        origin, target = (table.columns[place] for place in ends)
        # A transition whose rate isn't a number must be named, not dropped.
        rows = [row for row in table.rows if grid.cell(row, target.index) not in ("", target.title)]
        rows = [row for row in rows if not SUMMARY.match(plain(grid.cell(row, origin.index)))]
        return _transitions(replace(table, rows=rows), origin, target, notes) if rows else []
    rows = [row for row in table.rows if not is_note(grid.rows[row])]
    entries = {entry: table.columns[place].index for place, entry in _entries(headings).items()}
    rates = [column for column in table.columns if column.index in entries.values()]
    labels = [column for column in table.columns if column not in rates and _is_label(column)]
    names = [str(number) for number in range(1, max(map(max, entries), default=0) + 2)]
    notes.understood.append(say("Each row is a matrix. In it, a12 is row 1, column 2, and G1 is a21."))
    _mark(table, labels, rates, notes)
    blocks = []
    for row in rows[: MAX_MATRICES + 2] if entries else ():
        title = " ".join(grid.cell(row, label.index) for label in labels)
        places = {entry: (row, column) for entry, column in entries.items()}
        blocks.append(Block(grid, [row], sorted(entries.values()), (), names, title, listed=places))
    return blocks


def _ends(headings: Sequence[Heading]) -> tuple[int, int] | None:
    """The places of the columns for the class that a transition leaves, and the one that it enters."""

    def places(words: frozenset[str]) -> list[int]:
        named = [set(heading.words) - _CLASS or set(heading.words) for heading in headings]
        return [place for place, name in enumerate(named) if len(name) == 1 and name <= words]

    origins, targets = places(_FROM), places(_TO)
    stages = [place for place, heading in enumerate(headings) if heading.role == "stage"]
    origins = origins or [place for place in stages if place not in targets]
    # Ages from and to, beside survival and fecundity, bound a stage. J and A may be juveniles and adults.
    roles = {heading.role for heading in headings}
    if not origins or not targets or len(headings) < 3 or {"first_age", "last_age"} & roles:
        return None
    origin, target = headings[origins[0]], headings[targets[0]]
    if "stage" in roles - {origin.role} or (target.words == ("a",) and origin.words != ("de",)):
        return None
    if target.words == ("i",) and origin.words != ("j",):
        return None
    if target.has("t1") and not origin.has("t", "t0"):
        return None  # beside t2, it is the start
    return origins[0], targets[0]


def _entry(heading: Heading) -> Cell | None:
    """The entry, counted from 0, that a heading such as a12, A[1,2] or G1 names."""
    name = " ".join(heading.words)
    if match := _ENTRY.fullmatch(name):
        return int(match[1] or match[3]) - 1, int(match[2] or match[4]) - 1
    if match := _STAGE_RATE.fullmatch(name):
        stage = int(match[2]) - 1
        return {"p": stage, "g": stage + 1, "f": 0}[match[1]], stage
    return None


def _entries(headings: Sequence[Heading]) -> dict[int, Cell]:
    entries = {place: entry for place, heading in enumerate(headings) if (entry := _entry(heading))}
    are_distinct = len(set(entries.values())) == len(entries)
    # Classes named A1 to A30 are not entries, and beside s1, g1 is a share of the survivors.
    are_others = any(heading.words in (("a10",), ("s1",), ("s", "1")) for heading in headings)
    are_most = len(entries) > max(1, len(headings) / 2)
    return entries if (1, 0) in entries.values() and are_distinct and are_most and not are_others else {}


def _stated_role(column: Column) -> str:
    return column.role if column.is_told else column.heading.role


def _is_label(column: Column) -> bool:
    return _stated_role(column) in ("year", "population")


def _mark(table: Table, labels: Sequence[Column], rates: Sequence[Column], notes: Notes) -> None:
    """Mark the labels as used, and the headings of the rates. Each matrix marks its own cells."""
    roles = {label.index: _stated_role(label) if _is_label(label) else "stage" for label in labels}
    notes.table = table.with_roles(roles).with_role("entries", rates)
    notes.marks += (
        replace(mark, cells=()) if mark.role == "entries" else mark for mark in notes.table.marks()
    )


def _transitions(table: Table, origin: Column, target: Column, notes: Notes) -> list[Block]:
    """A block for each column of numbers, and for each year, place and kind of transition."""
    grid = table.grid
    others = [column for column in table.columns if column not in (origin, target) and column.heading.words]
    others = [column for column in others if not (column.is_told and column.role == "ignore")]
    labels = [column for column in others if _is_label(column)]
    kinds = next((column for column in others if set(map(kind_of, table.cells(column))) <= set(PARTS)), None)
    numeric = [
        column for column in others if column not in labels and any(map(is_number, table.cells(column)))
    ]
    numbers = [column for column in numeric if column.heading.role not in ("ignore", "alive")]
    if not numbers:  # a graph's edges have weights
        numbers = [column for column in numeric if column.heading.name == "weight"]
    if not numbers:
        raise grid.error(say('It lists transitions, but not their rates. Give these under "value".'))
    _mark(table, [origin, target, *labels, *filter(None, [kinds])], numbers, notes)
    for extra in numbers[1:]:
        question = say("Does {title} hold rates too?", title=extra.quote)
        # Far larger numbers under a name of their own are seldom another site's or year's rates.
        if not extra.is_told and extra.heading.rest and table.largest(extra) > 10 * table.largest(numbers[0]):
            raise table.ask(extra, question, ("ignore", "entries"))
    starts = [name or last for name, last in zip(table.cells(origin), table.filled_down(origin), strict=True)]
    moves = list(zip(starts, table.cells(target), strict=True))
    names = _classes(table, moves, numbers[0], notes)
    order = {plain(name): place for place, name in enumerate(names)}
    parts = list(map(kind_of, table.cells(kinds))) if kinds else [""] * len(moves)
    titles = zip(*map(table.filled_down, labels), parts, strict=True)
    groups: dict[str, dict[Cell, int]] = {}
    for row, (start, end), title in zip(table.rows, moves, titles, strict=True):
        entry_rows = groups.setdefault(" ".join(title), {})
        entry = (order[plain(end)], order[plain(start)])
        if entry in entry_rows:
            advice = say('That repeats a transition. Give it once, or add a column headed "year".')
            raise grid.fault(row, origin.index, origin.quote, advice)
        entry_rows[entry] = row
    if len(groups) * len(numbers) > 4 * MAX_MATRICES:
        raise too_many_matrices(grid.source)
    ends = {"start": origin.quote, "end": target.quote}
    notes.understood.append(say("Each row is a transition from {start} to {end}. The rest are 0.", **ends))
    blocks = []
    for (label, entry_rows), column in product(groups.items(), numbers):
        name = f"{label} {column.title if len(numbers) > 1 else ''}".strip()
        places = {entry: (row, column.index) for entry, row in entry_rows.items()}
        blocks.append(Block(grid, list(entry_rows.values()), [column.index], (), names, name, listed=places))
    return blocks


def _classes(table: Table, moves: list[tuple[str, str]], rates: Column, notes: Notes) -> list[str]:
    """The classes' names from youngest to oldest, since the first class is taken to be the young."""
    seen = [start for start, _ in moves] + [end for _, end in moves]
    names = list({plain(name): name for name in seen}.values())
    if "" in names or not 2 <= len(names) <= MAX_CLASSES:
        raise table.error(say("Each transition needs two classes, of 2 to {most}.", most=MAX_CLASSES))
    if not any(map(is_text, names)):
        return sorted(names, key=lambda name: table.grid.value(name) or 0)
    values = [value or 0 for value in table.values(rates)]
    onward = {(plain(start), plain(end)): value for (start, end), value in zip(moves, values, strict=True)}

    def most_survival(first: str) -> float:
        """The highest survival if this class is the young. Over 1, births go to some other class."""
        totals: dict[str, float] = defaultdict(float)
        for (start, end), value in onward.items():
            totals[start] += value if end != first else 0
        return max(1.0, *totals.values())

    young = [name for word in YOUNGEST for name in names if word in plain(name)]
    order = [min(map(plain, [*young, *names]), key=most_survival)]
    for name in order:
        order += [end for end in map(plain, names) if (name, end) in onward and end not in order]
    names.sort(key=lambda name: order.index(plain(name)) if plain(name) in order else len(order))
    sentence = say("The classes were put in this order, youngest first: {names}.", names=listed(names))
    notes.warn(sentence, say("If that is wrong, number them instead."))
    return names


def check_not_a_list(block: Block) -> None:
    """Refuse an unheaded list of transitions. No matrix starts with two columns of whole numbers over 0."""
    cells = [cell for column in block.columns[:2] for cell in block.grid.column(column, block.rows)]
    if len(block.columns) == 3 and all(cell.isdecimal() and cell != "0" for cell in cells):
        raise block.grid.error(say('It looks like a list of transitions. Head it "from", "to" and "value".'))
