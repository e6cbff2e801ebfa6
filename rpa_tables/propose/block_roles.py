"""Several matrices: years, places, the parts of one matrix, or a mean and its spread."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import permutations
from pathlib import PurePath

import numpy as np

from rpa_core.model.life_cycle import ROUNDING
from rpa_core.support.arrays import Floats
from rpa_core.support.limits import MAX_CLASSES, MAX_MATRICES, MAX_MATRIX_CELLS
from rpa_core.support.messages import say
from rpa_tables.decode.grid import over_limit, too_many_matrices
from rpa_tables.decode.numerals import YEAR, is_missing
from rpa_tables.notes import Notes
from rpa_tables.propose.block_titles import kind_of, subject
from rpa_tables.propose.headings import understand
from rpa_tables.propose.matrix_blocks import Block
from rpa_tables.reader_options import ALL, Ambiguous
from rpa_tables.roles import PARTS, SPREADS

Kinds = dict[Block, str]  # each block's role; or "mean" or "" until its role is settled

_SD_LIKE_SHARE = 1 / 3  # a block with less of another's survival is more like its SDs than a bad year
_LEAST_SURVIVAL = 0.2  # that some class has, unless the first is eggs or fry
_UNLIKELY_GROWTH = 0.7
_TREATMENT = re.compile(r"^\W*(with|without|before|after|no|avec|sans|avant|apr[eè]s)\b", re.IGNORECASE)


def block_roles(blocks: Sequence[Block], notes: Notes) -> Kinds:
    """The role of each block that is used."""
    names = {block: _name(block, blocks) for block in blocks}
    kinds, told = _titled_kinds(blocks), dict(notes.given.blocks)
    if unknown := told.keys() - names.values():
        raise blocks[0].grid.error(say("There is no matrix in {cells}.", cells=min(unknown)), "read.blocks")

    def roles() -> Kinds:
        used = {block: told.get(names[block], kinds.get(block, "ignore")) for block in blocks}
        used = {block: "matrix" if role in ("", "mean") else role for block, role in used.items()}
        notes.blocks = {names[block]: block.matrix(role).mark() for block, role in used.items()}
        return {block: role for block, role in used.items() if role != "ignore"}

    roles()  # for a form to show, if there is a question
    if not told:
        kinds = _one_population(kinds, notes) if len({block.grid.file for block in blocks}) == 1 else kinds
        chosen = _model_blocks(kinds, notes)
        _check_sizes(chosen, notes)
        spreads = {b: kind for b, kind in kinds.items() if kind in SPREADS and b.size == chosen[0].size}
        kinds = spreads | _as_years(chosen, kinds, names, notes)
    _check_sizes(list(assigned := roles()) or blocks, notes)
    return assigned


def _name(block: Block, blocks: Sequence[Block]) -> str:
    """Its cells, with its file or sheet if the blocks are in several."""
    file = block.grid.file if blocks[0].grid.file != blocks[-1].grid.file else ""
    sheet = block.grid.sheet if blocks[0].grid.source != blocks[-1].grid.source else ""
    return " ".join(filter(None, (file, sheet, block.range)))


def _check_sizes(blocks: Sequence[Block], notes: Notes) -> None:
    first, source = blocks[0], blocks[0].grid.source
    odd = next((block for block in blocks if block.size != first.size), None)
    if odd and all(block.grid is first.grid for block in blocks):
        choices = {block.range: say("{count} classes", count=block.size) for block in blocks}
        question = say("There are {count} matrices, of different sizes. Which?", count=len(blocks))
        raise Ambiguous(source, question, "cells", choices)
    if odd:
        blanks = {"size": odd.size, "usual": first.size}
        raise odd.grid.error(say("It has {size} classes, but the set's first matrix has {usual}.", **blanks))
    if first.size > MAX_CLASSES:
        raise over_limit(source, say("{count} classes", count=MAX_CLASSES))
    if len(blocks) > MAX_MATRICES or len(blocks) * first.size**2 > MAX_MATRIX_CELLS:
        raise too_many_matrices(source)
    if not notes.given.layout and any(block.is_guess for block in blocks):
        raise Ambiguous(source, say("The numbers could be several matrices, or one table. Which?"), "layout")


def _titles(block: Block) -> list[str]:
    """The lines above a block, nearest first, and then its sheet's name."""
    return [*filter(None, [*reversed(block.title.split("\n")), block.grid.sheet])]


def _own_titles(blocks: Collection[Block]) -> dict[Block, str]:
    """The nearest title that tells each block from the others; empty if none does."""
    shared = set.intersection(*(set(_titles(block)) for block in blocks))
    titles = {block: next((title for title in _titles(block) if title not in shared), "") for block in blocks}
    first, *others = blocks
    # A lone title at the top heads the whole sheet, unless it names a treatment.
    if not any(titles[block] for block in others) and not _TREATMENT.search(titles[first]):
        titles[first] = ""
    return titles


def _are_dated(blocks: Collection[Block]) -> bool:
    """Whether each title names another year or period, and they differ in nothing else."""
    titles = _own_titles(blocks).values()
    periods = {tuple(re.findall("[0-9]+", title)) for title in titles if YEAR.search(title)}
    return len(periods) == len(blocks) and len(set(map(subject, titles))) == 1


def _may_be_years(blocks: Collection[Block]) -> bool:
    """Whether the titles say no more than a date, a number or a kind of year, and repeat no date."""
    titles = _own_titles(blocks)
    named_years = [YEAR.findall(title or " ".join(_titles(block))) for block, title in titles.items()]
    dates = [years[0] for years in named_years if len(years) == 1]
    # In code, A2 is as often a scenario or another place as a second year.
    is_understood = not any(
        subject(title) or "%" in title or block.grid.is_made for block, title in titles.items()
    )
    return _are_dated(blocks) or (is_understood and len(set(dates)) == len(dates))


def _is_mean(mean: Block, others: Sequence[Block]) -> bool:
    matrices = [block.values for block in others if block.size == mean.size]
    return len(matrices) == len(others) and np.allclose(mean.values, np.mean(matrices, axis=0), 0.02, 0.005)


def _interval_ends(kinds: Kinds) -> list[Block]:
    """The lower and upper bounds beside a mean matrix: two blocks that enclose it in every cell."""
    means, others = ([block for block in kinds if kinds[block] == kind] for kind in ("mean", ""))
    sizes = {block.size for block in (*means, *others)}
    if len(means) != 1 or len(others) != 2 or len(sizes) > 1 or _may_be_years(others):
        return []
    mean = means[0].values
    low, high = sorted((block.values for block in others), key=np.sum)
    # The mean of two places lies midway between them, so there the titles must speak of bounds.
    is_midway = _is_mean(means[0], others)
    are_named = all(understand(title).statistic or "%" in title for title in _own_titles(others).values())
    return others if (low <= mean).all() and (mean <= high).all() and (are_named or not is_midway) else []


def _titled_kinds(blocks: Sequence[Block]) -> Kinds:
    """The blocks that hold anything, each with what its title says that it is."""
    kinds = {}
    is_several_files = len({block.grid.file for block in blocks}) > 1
    for block in blocks:
        titles = [*_titles(block), PurePath(block.grid.file).stem] if is_several_files else _titles(block)
        kind = next(filter(None, map(kind_of, titles)), "")
        if not kind or not all(is_missing(block.grid.cell(*cell)) for cell in block.places.values()):
            kinds[block] = kind
    if not kinds:
        raise blocks[0].grid.error(say("The matrix holds no numbers. Give its values."))
    return kinds | dict.fromkeys(_interval_ends(kinds), "ignore")


def _one_population(kinds: Kinds, notes: Notes) -> Kinds:
    """Titles that differ by more than a year name places or treatments, which are not years."""
    titles = _own_titles(kinds)
    subjects = {block: subject(title) for block, title in titles.items()}
    rivals = [block for block, kind in kinds.items() if kind == "births"]
    rivals = rivals or [block for block, kind in kinds.items() if kind in ("", "mean")]
    names = [name for name in dict.fromkeys(subjects[block] for block in rivals) if name]
    if len(names) < 2:
        return kinds
    subjects |= {block: subjects[block] or titles[block] for block in rivals if kinds[block] == "mean"}
    choices = {subjects[block]: subjects[block] for block in rivals if subjects[block]}
    choices |= {ALL: say("All, as equally likely years")}
    question = say("The matrices have titles of their own, as populations would. Which do you want?")
    chosen = notes.choose(rivals[0].grid.file, question, "population", choices)
    return {block: kind for block, kind in kinds.items() if chosen in (ALL, subjects[block])}


def _titles_are_explained(notes: Notes) -> bool:
    """Whether the user has said what the titles mean."""
    return "population" in notes.used or notes.given.matrix == "years"


def _model_blocks(kinds: Kinds, notes: Notes) -> list[Block]:
    """Without the sensitivities, errors and averages that people keep beside their matrices."""
    blocks = [block for block, kind in kinds.items() if kind not in ("ignore", *SPREADS)] or list(kinds)[:1]
    years = [block for block in blocks if kinds[block] != "mean"]
    means = [block for block in blocks if kinds[block] == "mean"]
    if means and len(years) > 1 and "births" not in kinds.values():
        are_years = _titles_are_explained(notes) or _may_be_years(years)
        if _are_dated(years) or (are_years and all(_is_mean(mean, years) for mean in means)):
            blocks = years
    return blocks


def _as_years(blocks: Sequence[Block], kinds: Kinds, names: dict[Block, str], notes: Notes) -> Kinds:
    """Blocks that aren't the parts of a matrix are years, if their titles and numbers allow it."""
    first, source, years = blocks[0], blocks[0].grid.source, dict.fromkeys(blocks, "matrix")
    if len(blocks) == 1:
        growth = np.abs(np.linalg.eigvals(first.values)).max()
        is_odd = growth < _UNLIKELY_GROWTH or _are_elasticities(first.values)
        if kinds[first] in ("ignore", *SPREADS) and is_odd:
            question = say("By its title, {cells} isn't the projection matrix. Is it?", cells=first.range)
            notes.choose(source, question, "matrix", {"1": say("Yes: use it as the projection matrix")})
        lacks_births = kinds[first] == "survivors" and not first.values[0, 1:].any()
        return {first: "survivors"} if lacks_births else years
    kinds, are_dated = {block: kinds[block] for block in blocks}, _are_dated(blocks)
    if not set(PARTS) & set(kinds.values()) and not are_dated and notes.given.matrix != "years":
        kinds |= _parts_by_numbers({block: block.values for block in blocks})
    if parts := _as_parts(kinds):
        return parts
    may_be_years = _titles_are_explained(notes) or _may_be_years(blocks)
    are_alike = may_be_years and _are_alike([block.values for block in blocks])
    has_mean = len({kind == "mean" for kind in kinds.values()}) > 1
    if (are_dated or are_alike) and not has_mean and not notes.given.matrix:
        return years
    titles = (" ".join([*_titles(block)[:1], names[block]]) for block in blocks)
    choices = {str(number): say("Only {title}", title=title) for number, title in enumerate(titles, 1)}
    if len(blocks) == 2:
        choices["mean-and-sd"] = say("The first is the mean, and the second its SDs")
    choices |= {"parts": say("Parts of one matrix, to be added up"), "years": say("Equally likely years")}
    question = say("The {count} matrices may not all be years. What are they?", count=len(blocks))
    answer = notes.choose(source, question, "matrix", choices)
    ways = {"years": years, "parts": dict.fromkeys(blocks, "part"), "mean-and-sd": years | {blocks[1]: "sd"}}
    return ways.get(answer) or {blocks[int(answer) - 1]: "matrix"}


def _are_alike(matrices: Sequence[Floats]) -> bool:
    """Whether none of a few matrices could be a part, the SDs or the elasticities of another."""

    def is_derived(matrix: Floats, other: Floats) -> bool:
        is_plausible = matrix[1:].max() >= _LEAST_SURVIVAL or not matrix[0, 0]
        if not is_plausible or other[matrix == 0].any():
            return False
        is_smaller = (other < matrix)[matrix > 0].all()
        is_like_sds = is_smaller and other[1:].sum() < _SD_LIKE_SHARE * matrix[1:].sum()
        return bool(is_like_sds) or (_are_elasticities(other) and not _are_elasticities(matrix))

    if len(matrices) > 4:
        return True
    share_an_entry = np.min(matrices, axis=0)[1:].any()
    return bool(share_an_entry) and not any(is_derived(*pair) for pair in permutations(matrices, 2))


def _are_elasticities(matrix: Floats) -> bool:
    """They add up to 1, and each class has as much in its row as in its column."""
    return abs(matrix.sum() - 1) < 0.02 and np.allclose(matrix.sum(axis=0), matrix.sum(axis=1), atol=0.02)


def _parts_by_numbers(matrices: dict[Block, Floats]) -> Kinds:
    """Untitled U, F and C, told by shape: only U has entries under the diagonal, and columns up to 1."""
    total = sum(matrices.values())
    parts = {
        block: matrix for block, matrix in matrices.items() if not np.allclose(2 * matrix, total, rtol=0.01)
    }
    parts = matrices if len(matrices) == 2 else parts
    growing = [block for block, matrix in parts.items() if np.tril(matrix, -1).any()]
    if len(parts) > 3 or len(growing) != 1 or parts[growing[0]].sum(axis=0).max() > 1 + ROUNDING:
        return {}
    others = [block for block in parts if block not in growing]
    if not others or np.diag(parts[others[0]])[1:].any():
        return {}
    return {growing[0]: "survivors", **dict(zip(others, ("births", "clones"), strict=False))}


def _as_parts(kinds: Kinds) -> Kinds:
    """The roles, if these are parts. A = U + F + C, and any two of A, U and F give the third."""
    roles = {block: kind if kind in PARTS else "matrix" for block, kind in kinds.items()}
    wholes, survivors, births = ([b for b in roles if roles[b] == role] for role in ("matrix", *PARTS[:2]))
    if len(set(roles.values())) < 2:
        return {}
    if not births:
        # Then survival must fit within each year's whole, and leave its births out.
        pairs = zip(survivors, wholes, strict=False)
        fits = all(
            (part.values <= whole.values + 0.001).all() and not part.values[0, -1] for part, whole in pairs
        )
        return roles if fits and len(set(Counter(roles.values()).values())) == 1 else {}
    if len(births) == 1 and len(wholes) == 2 and not survivors:
        # Survival and the sum may both have titles that say nothing, such as P and K.
        return roles | {min(wholes, key=lambda block: block.values.sum()): "survivors"}
    pairs = zip(births, wholes, strict=False)
    exceeds = any((part.values > whole.values * 1.01 + 0.001).any() for part, whole in pairs)
    if exceeds and not survivors:  # then a block titled "T", say, is survival and not the whole
        return roles | dict.fromkeys(wholes, "survivors")
    return roles
