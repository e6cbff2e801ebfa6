"""Several matrices: years, places, the parts of one matrix, or a mean and its spread."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from pathlib import PurePath

import numpy as np

from rpa_core.model.life_cycle import ROUNDING
from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError
from rpa_tables.block_titles import PARTS, SPREADS, kind_of, subject
from rpa_tables.grid import YEAR
from rpa_tables.headings import understand
from rpa_tables.matrix_blocks import Block, places
from rpa_tables.numerals import is_missing
from rpa_tables.options import ALL, Notes, quoted
from rpa_tables.rows import choose

Kinds = dict[Block, str]

_FAINT = 1 / 3  # of another block's survival: more like its SDs than like a bad year
_LEAST_SURVIVAL = 0.2  # that some class has, unless the first is eggs or fry
_UNLIKELY_GROWTH = 0.7
_TREATMENT = re.compile(r"^\W*(with|without|before|after|no|avec|sans|avant|apr[eè]s)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Years:
    """A matrix for each year, and what else the blocks tell of them."""

    blocks: Sequence[Block]
    matrices: Floats
    births: Floats | None = None


def _titles(block: Block) -> list[str]:
    """The nearest first."""
    return [*filter(None, [*reversed(block.title.split("\n")), block.grid.sheet])]


def _own_titles(blocks: Collection[Block]) -> dict[Block, str]:
    """The nearest title that tells each block from the others; empty if none does."""
    shared = set.intersection(*(set(_titles(block)) for block in blocks))
    titles = {block: next((each for each in _titles(block) if each not in shared), "") for block in blocks}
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
    found = [YEAR.findall(title or " ".join(_titles(block))) for block, title in titles.items()]
    dates = [years[0] for years in found if len(years) == 1]
    # In code, A2 is as often a scenario or another place as a second year.
    is_understood = not any(
        subject(title) or "%" in title or block.grid.is_code for block, title in titles.items()
    )
    return _are_dated(blocks) or (is_understood and len(set(dates)) == len(dates))


def _is_mean(mean: Block, others: Sequence[Block], read: Callable[[Block], Floats]) -> bool:
    return all(block.size == mean.size for block in others) and np.allclose(
        read(mean), np.mean([read(block) for block in others], axis=0), rtol=0.02, atol=0.005
    )


def _bounds(kinds: Kinds, read: Callable[[Block], Floats]) -> list[Block]:
    """Two blocks that aren't years, with the mean between them in every cell."""
    means, others = ([block for block in kinds if kinds[block] == kind] for kind in ("mean", ""))
    sizes = {block.size for block in (*means, *others)}
    if len(means) != 1 or len(others) != 2 or len(sizes) > 1 or _may_be_years(others):
        return []
    mean = read(means[0])
    low, high = sorted(map(read, others), key=np.sum)
    # The mean of two places lies midway between them, so there the titles must speak of bounds.
    is_midway = _is_mean(means[0], others, read)
    are_named = all(understand(title).statistic or "%" in title for title in _own_titles(others).values())
    return others if (low <= mean).all() and (mean <= high).all() and (are_named or not is_midway) else []


def titled_kinds(blocks: Sequence[Block], read: Callable[[Block], Floats], notes: Notes) -> Kinds:
    """The blocks of one population that hold anything, each with what its title says that it is."""
    kinds = {}
    is_several_files = len({block.grid.file for block in blocks}) > 1
    if not is_several_files and len({frozenset(block.column_names) for block in blocks}) > 1:
        # Split at spaces, titles may have been taken for the names of the columns.
        blocks = [
            replace(block, title=f"{block.title}\n{' '.join(block.column_names)}", column_names=())
            if block.grid.spaced and not block.row_names
            else block
            for block in blocks
        ]
    for block in blocks:
        titles = [*_titles(block), PurePath(block.grid.file).stem] if is_several_files else _titles(block)
        kind = next(filter(None, map(kind_of, titles)), "")
        if not kind or not all(is_missing(block.grid.cell(*at)) for _, at in block.entries()):
            kinds[block] = kind
    if not kinds:
        raise InputError(f"{places(blocks)} holds no numbers. Give the matrix's values.")
    kinds |= dict.fromkeys(_bounds(kinds, read), "unused")
    return kinds if is_several_files else _one_population(kinds, notes)


def _one_population(kinds: Kinds, notes: Notes) -> Kinds:
    """Titles that differ by more than a year name places or treatments, which are not years."""
    titles = _own_titles(kinds)
    subjects = {block: subject(title) for block, title in titles.items()}
    rivals = [block for block, kind in kinds.items() if kind == "births"] or [
        block for block, kind in kinds.items() if not kind or kind == "mean"
    ]
    names = [name for name in dict.fromkeys(subjects[block] for block in rivals) if name]
    if len(names) < 2:
        return kinds
    subjects |= {block: subjects[block] or titles[block] for block in rivals if kinds[block] == "mean"}
    choices = {subjects[block]: subjects[block] for block in rivals if subjects[block]}
    choices |= {ALL: "All, as equally likely years"}
    question = "The matrices have titles of their own, as different populations would. Which do you want?"
    chosen = choose(rivals[0].grid.file, question, "population", choices, notes)
    if chosen == ALL:
        return kinds
    notes.understood.append(f"The population is {quoted(chosen)}; the other matrices were left out.")
    return {block: kind for block, kind in kinds.items() if subjects[block] == chosen}


def _is_settled(notes: Notes) -> bool:
    """Whether the user has said what the titles mean."""
    return "population" in notes.used or notes.given.matrix == "years"


def model_blocks(kinds: Kinds, read: Callable[[Block], Floats], notes: Notes) -> list[Block]:
    """Without the sensitivities, errors and averages that people keep beside their matrices."""
    blocks = [block for block, kind in kinds.items() if kind not in ("unused", *SPREADS)] or [
        next(iter(kinds))
    ]
    years = [block for block in blocks if kinds[block] != "mean"]
    means = [block for block in blocks if kinds[block] == "mean"]
    if means and len(years) > 1 and "births" not in kinds.values():
        are_years = _is_settled(notes) or _may_be_years(years)
        if _are_dated(years) or (are_years and all(_is_mean(mean, years, read) for mean in means)):
            blocks = years
    if unused := [block for block, kind in kinds.items() if block not in blocks and kind not in SPREADS]:
        notes.warnings.append(f"Not used, since it isn't one year's matrix: {places(unused)}.")
    return blocks


def as_years(blocks: Sequence[Block], kinds: Kinds, read: Callable[[Block], Floats], notes: Notes) -> Years:
    """`kinds` gains whatever the numbers or the user settle."""
    matrices = {block: read(block) for block in blocks}
    source, first = blocks[0].grid.source, matrices[blocks[0]]
    if len(blocks) == 1:
        if kinds[blocks[0]] in ("unused", *SPREADS) and (
            _growth(first) < _UNLIKELY_GROWTH or _are_elasticities(first)
        ):
            question = (
                f"The title of {blocks[0].range} says that it isn't the projection matrix, and no other "
                "was found. Is it the one?"
            )
            choose(source, question, "matrix", {"1": "Yes: use it as the projection matrix"}, notes)
        if kinds[blocks[0]] == "survival" and not first[0, 1:].any():
            raise InputError(f"{places(blocks)} holds survival, but no births. Give the births as well.")
        kinds[blocks[0]] = ""
        return Years(blocks, first[None])
    are_dated = _are_dated(blocks)
    if (
        not set(PARTS) & {kinds[block] for block in blocks}
        and not are_dated
        and notes.given.matrix != "years"
    ):
        kinds |= _parts_by_numbers(matrices)
    if parts := _from_parts(matrices, kinds, notes):
        return parts
    has_mean = len({kinds[block] == "mean" for block in blocks}) > 1
    are_years = are_dated or (
        (_is_settled(notes) or _may_be_years(blocks)) and _are_alike(list(matrices.values()))
    )
    if notes.given.matrix or has_mean or not are_years:
        choices = {str(number): f"Only {places([block])}" for number, block in enumerate(blocks, 1)}
        choices |= (
            {"mean-and-sd": "The first is the mean, and the second its SDs"} if len(blocks) == 2 else {}
        )
        choices |= {"parts": "Parts of one matrix, to be added up", "years": "Equally likely years"}
        question = f"The {len(blocks)} matrices may not all be years. What are they?"
        answer = choose(source, question, "matrix", choices, notes)
        if answer == "parts":
            notes.understood.append(f"The matrix is the sum of {places(blocks)}.")
            return Years(blocks[:1], np.sum(list(matrices.values()), axis=0)[None])
        if answer == "mean-and-sd":
            kinds[blocks[1]], blocks = "sd", blocks[:1]
        elif answer != "years":
            blocks = [blocks[int(answer) - 1]]
            notes.understood.append(f"Only {places(blocks)} was used.")
    return Years(blocks, np.array([matrices[block] for block in blocks]))


def _are_alike(matrices: Sequence[Floats]) -> bool:
    """Whether none of a few matrices could be a part, the SDs or the elasticities of another."""

    def is_derived(matrix: Floats, other: Floats) -> bool:
        is_sound = matrix[1:].max() >= _LEAST_SURVIVAL or not matrix[0, 0]
        if not is_sound or other[matrix == 0].any():
            return False
        is_faint = (other < matrix)[matrix > 0].all() and other[1:].sum() < _FAINT * matrix[1:].sum()
        return bool(is_faint) or (_are_elasticities(other) and not _are_elasticities(matrix))

    if len(matrices) > 4:
        return True
    share_an_entry = np.min(matrices, axis=0)[1:].any()
    return bool(share_an_entry) and not any(is_derived(*pair) for pair in permutations(matrices, 2))


def _growth(matrix: Floats) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def _are_elasticities(matrix: Floats) -> bool:
    """They add up to 1, and each class has as much in its row as in its column."""
    return abs(matrix.sum() - 1) < 0.02 and np.allclose(matrix.sum(axis=0), matrix.sum(axis=1), atol=0.02)


def _parts_by_numbers(matrices: dict[Block, Floats]) -> Kinds:
    """One block in which animals grow and none is born, and others in which none grows."""
    total = sum(matrices.values())
    parts = {
        block: each
        for block, each in matrices.items()
        if len(matrices) == 2 or not np.allclose(2 * each, total, rtol=0.01)
    }
    growing = [block for block, each in parts.items() if np.tril(each, -1).any()]
    if len(parts) > 3 or len(growing) != 1 or parts[growing[0]].sum(axis=0).max() > 1 + ROUNDING:
        return {}
    others = [block for block in parts if block not in growing]
    if not others or any(np.diag(parts[block])[1:].any() for block in others[:1]):
        return {}
    return {growing[0]: "survival", **dict(zip(others, ("births", "clones"), strict=False))}


def _from_parts(matrices: dict[Block, Floats], kinds: Kinds, notes: Notes) -> Years | None:
    """A = U + F + C. Any two of the whole, the survival and the births give the third."""
    blocks = {kind: [block for block in matrices if kinds[block] == kind] for kind in PARTS}
    blocks["whole"] = [block for block in matrices if kinds[block] not in PARTS]
    found = {kind: np.array([matrices[block] for block in own]) for kind, own in blocks.items() if own}
    if len(found) < 2:
        return None
    everywhere = places(list(matrices))
    if {kind: len(each) for kind, each in found.items()} == {"births": 1, "whole": 2}:
        # Survival and the sum may both have titles that say nothing, such as P and K.
        less, more = sorted(blocks["whole"], key=lambda block: matrices[block].sum())
        if np.allclose(matrices[less] + found["births"][0], matrices[more], rtol=0.01, atol=0.002):
            return _from_parts(matrices, kinds | {less: "survival"}, notes)
    if len({len(each) for each in found.values()}) > 1:
        if "births" not in found:
            return None
        raise InputError(
            f"{everywhere} hold survival and births apart, but not once each for every year. Give "
            "each year's sum."
        )
    whole, survival = found.get("whole"), found.get("survival")
    born = [found[kind] for kind in ("births", "clones") if kind in found]
    births = np.sum(born, axis=0) if born else None
    if (
        whole is not None
        and survival is None
        and births is not None
        and (births > whole * 1.01 + 0.001).any()
    ):
        whole, survival = None, whole  # titled "transitions" or "T"
    if whole is None and survival is not None and births is not None:
        whole = survival + births
    elif whole is not None and survival is not None:
        if "births" not in found and ((survival > whole + 0.001).any() or survival[:, 0, -1].any()):
            return None
        if "births" in found and not np.allclose(
            survival + np.sum(born, axis=0), whole, rtol=0.01, atol=0.002
        ):
            raise InputError(
                f"{everywhere}: survival and births don't add up to the whole matrix. Correct them, "
                "or give one alone.",
                "read.cells",
            )
        births = births if "births" in found else whole - survival
    if whole is None or births is None:
        raise InputError(f"{everywhere} hold births, but no survival. Give the survival as well.")
    notes.understood.append(f"Survival and births are given apart, in {everywhere}. The matrix is their sum.")
    if "clones" in found and found["clones"].any():
        notes.warnings.append("Clones are counted as births.")
    return Years(blocks["whole"] or blocks["survival"], whole, np.clip(births, 0, whole))
