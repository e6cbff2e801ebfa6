"""Matrices written as R code. It is parsed, never run: only numbers, arithmetic and a few calls are known."""

import ast
import math
import re
import warnings
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from rpa_core.support.arrays import Floats
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES, MAX_MATRIX_CELLS
from rpa_core.support.messages import listed
from rpa_tables.options import Notes, quoted

_MAKES_MATRIX = re.compile(r"\b(matrix|rbind|cbind|structure|data[._]frame|tibble) ?\(")
_CONSTANTS = {"TRUE": 1.0, "T": 1.0, "FALSE": 0.0, "F": 0.0, "NA": math.nan}
_ARITHMETIC = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
}
_ASSIGNED = re.compile(r"\b(\w++) ?(?:\[[^=]{0,200}\] ?)?\)? *=(?!=)|-> ?(\w+)")
_LONGEST = 1_000_000  # characters

Known = dict[str, Floats]


def is_r_code(text: str) -> bool:
    return bool(_MAKES_MATRIX.search(text) and re.search(r"\bc ?\(|<-", text))


def r_tables(name: str, text: str, notes: Notes) -> str:
    """Each square matrix that the code makes, as rows of numbers under its name; or else its data frame."""
    if len(text) > _LONGEST:
        raise InputError(
            f"{name} is over the limit of {_LONGEST:,} characters of R code. Give the matrix alone."
        )
    known: Known = {}
    skipped = []
    for statement in _statements(text):
        try:
            with warnings.catch_warnings(), np.errstate(all="ignore"):
                warnings.simplefilter("ignore")  # Python's remarks on code that isn't Python
                _assign(ast.parse(" = ".join(reversed(statement.split("->"))).strip()).body[0], known)
        except (
            SyntaxError,
            ValueError,
            TypeError,
            LookupError,
            ArithmeticError,
            RecursionError,
            MemoryError,
        ):
            is_naming = re.match(r"(dim|row|col)names", statement)
            for changed in () if is_naming else map("".join, _ASSIGNED.findall(statement)):
                if known.pop(changed, np.zeros(0)).ndim == 2 or _MAKES_MATRIX.search(statement):
                    skipped.append(quoted(statement))
            skipped += [quoted(statement)] if _MAKES_MATRIX.match(statement) else []
        if sum(value.size for value in known.values()) > MAX_MATRIX_CELLS or len(known) > 2_000:
            raise InputError(f"{name}: the R code makes more than the limit of {MAX_MATRIX_CELLS:,} numbers.")
    found = {
        title: value
        for title, value in known.items()
        if value.ndim == 2 and len(value) == len(value.T) > 1 and value.any()
    }
    unread = listed(dict.fromkeys(skipped), most=3)
    columns = {title.partition("$")[2]: value for title, value in known.items() if "$" in title}
    if columns and not found and not skipped:
        notes.understood.append("The R code was read, not run.")
        rows = np.column_stack(list(columns.values())).tolist()
        return "\n".join(["\t".join(columns), *map(_line, rows)])
    if not found:
        cause = (
            f"{unread} cannot be worked out without running it" if skipped else "it makes no square matrix"
        )
        raise InputError(f"{name} is R code, but {cause}. Print the matrix in R, and give what is printed.")
    notes.understood.append(
        "The R code was read, not run. A matrix is filled by column unless byrow is TRUE."
    )
    if skipped:
        notes.warnings.append(
            f"This R code cannot be worked out without running it, and was left out: {unread}."
        )
    names = [
        re.findall(r"""["']([^"'\t\n]*)["']""", inside)
        for inside in re.findall(r"""\bc ?\((\s*["'][^=()]*)\)""", text)
    ]
    lines = []
    for title, matrix in found.items():
        fitting = {tuple(each) for each in names if len(each) == len(matrix)}
        lines += [
            "",
            title,
            *(["\t".join(fitting.pop())] if len(fitting) == 1 and re.search(r"names", text) else []),
        ]
        lines += map(_line, matrix.tolist())
    return "\n".join(lines[1:])


def _line(row: list[float]) -> str:
    return "\t".join(f"{entry:.0f}" if entry.is_integer() else f"{entry:.15e}" for entry in row)


def _statements(text: str) -> Iterator[str]:
    """R's statements, spelled so that Python's parser can take them apart."""
    text = re.sub(
        r"""(?m)"[^"\n]*"|'[^'\n]*'|#.*|^[>+] """, lambda found: "''" if found[0][0] in "\"'" else "", text
    )
    text = re.sub(r"(?<=[0-9])L\b", "", re.sub("<<?-", "=", text).replace("->>", "->").replace("^", "**"))
    text = re.sub(r"(?<![\w.])\.?[A-Za-z][\w.]*", lambda found: found[0].replace(".", "_"), text)
    # 1:n-1 is (1:n)-1. Beside a sign that binds more tightly, it is left to be refused.
    text = re.sub(r"(?<![-\w.])(?<!\*\*)(\w++) ?: ?(\w++)(?![.(\[]| ?\*\*)", r"seq(\1, \2)", text)
    text = re.sub(r"(?<=\[)\s*(?=,)|(?<=,)\s*(?=\])", ":", text)
    text = re.sub(r"\bdiag\((\w+\[[^][]{0,100}\])\) *=(?!=)", r"diag[\1] =", text)
    depth, start = 0, 0
    for mark in re.finditer(r"[][(){};]|[-+*/=>] *\n|\n|$", text):
        depth = max(0, depth + (mark[0] in ("(", "[", "{")) - (mark[0] in (")", "]", "}")))
        if not mark[0] or (not depth and mark[0] in (";", "\n")):
            if statement := " ".join(text[start : mark.start()].split()):
                yield statement
            start = mark.end()


def _assign(statement: ast.stmt, known: Known) -> None:
    match statement:
        case ast.Assign(value=ast.Call(func=ast.Name(id="data_frame" | "tibble"), args=[], keywords=named)):
            values = np.broadcast_arrays(*(_value(each.value, known) for each in named))
            if any("$" in name for name in known) or values[0].ndim > 1:
                raise ValueError
            known |= {f"frame${each.arg}": value for each, value in zip(named, values, strict=True)}
        case ast.Assign(
            targets=[ast.Subscript(value=ast.Name(id="diag"), slice=ast.Subscript() as part)], value=value
        ):
            matrix = known[ast.unparse(part.value)]
            rows, columns = (each.ravel() for each in _place(part.slice, known, matrix.shape))
            count = min(len(rows), len(columns))
            matrix[rows[:count], columns[:count]] = _value(value, known)
        case ast.Assign(targets=[ast.Name(id=name)], value=value):
            known[name] = _value(value, known).copy()
        case ast.Assign(targets=[ast.Subscript(value=ast.Name(id=name), slice=place)], value=value):
            cells = _place(place, known, known[name].shape)
            entries = _value(value, known)
            shape = known[name][cells].shape
            known[name][cells] = entries.item() if entries.size == 1 else entries.reshape(shape, order="F")
        case ast.Expr(value=ast.Call(func=ast.Name(id="matrix" | "rbind" | "cbind" | "structure")) as call):
            known[f"Matrix_{len(known) + 1}"] = _value(call, known)
        case _:
            raise ValueError


def _place(node: ast.expr, known: Known, shape: tuple[int, ...]) -> tuple[NDArray[np.intp], ...]:
    """An empty index is all, and a negative one is all but that."""

    def along(index: ast.expr, size: int) -> NDArray[np.intp]:
        if isinstance(index, ast.Slice) and not (index.lower or index.upper):
            return np.arange(size)
        numbers = _value(index, known).astype(np.intp)
        if numbers.max() < 0:
            return np.delete(np.arange(size), -numbers - 1)
        if numbers.min() < 1 or numbers.size > MAX_CLASSES:
            raise ValueError
        return numbers - 1

    indices = node.elts if isinstance(node, ast.Tuple) else [node]
    return np.ix_(*(along(index, size) for index, size in zip(indices, shape, strict=True)))


def _value(node: ast.expr, known: Known) -> Floats:
    match node:
        case ast.Constant(value=int(number) | float(number)):
            return np.array([float(number)])
        case ast.Name(id=name):
            return known[name] if name in known else np.array([_CONSTANTS[name]])
        case ast.Subscript(value=ast.Name(id=name), slice=place):
            return np.atleast_1d(known[name][_place(place, known, known[name].shape)].squeeze())
        case ast.Constant(value=str()):  # a name, which can only be counted
            return np.array([math.nan])
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_value(operand, known)
        case ast.BinOp(left=left, op=sign, right=right):
            one, other = _value(left, known), _value(right, known)
            if one.shape == other.shape or 1 in (one.size, other.size):
                return np.asarray(_ARITHMETIC[type(sign)](one, other))
        case ast.Call(func=ast.Name(id=function), args=arguments, keywords=keywords):
            given = [_value(each, known) for each in arguments]
            named = {
                str(each.arg): _value(each.value, known) for each in keywords if "names" not in str(each.arg)
            }
            if sum(each.size for each in (*given, *named.values())) <= MAX_CLASSES**2:
                return _call(function, given, named)
    raise ValueError


def _call(function: str, given: list[Floats], named: Known) -> Floats:
    values = [*given, *named.values()]
    match function, values:
        case "c", _:
            return np.concatenate([each.ravel("F") for each in values])
        case "rbind", _:
            return np.vstack(values)
        case "cbind", _:
            height = max(map(len, values))
            return np.column_stack([np.resize(each, height) if each.size == 1 else each for each in values])
        case "seq", [first, last] if 0 <= last.item() - first.item() < MAX_CLASSES and not named:
            return first + np.arange(math.floor(last.item() - first.item()) + 1, dtype=float)
        case "length", [entries]:
            return np.array([float(entries.size)])
        case "diag", [entries] if entries.ndim == 1 and 1 < entries.size <= MAX_CLASSES:
            return np.diag(entries)
        case "t", [matrix]:
            return matrix.T
        case "exp", [power]:
            return np.asarray(np.exp(power))
        case "rep", [entries, times] if entries.size * times.item() <= MAX_CLASSES**2 and "each" not in named:
            return np.tile(entries, int(times.item()))
        case "structure", [entries, shape]:
            return _matrix(entries, shape[:1], shape[1:])
        case "matrix", _:
            # R lets a name be cut short, and gives unnamed arguments to the names that are left.
            order = ["data", "nrow", "ncol", "byrow"]
            full = {name: value for short, value in named.items() for name in order if name.startswith(short)}
            if len(full) == len(named):
                return _matrix(
                    **full, **dict(zip([name for name in order if name not in full], given, strict=False))
                )
    raise ValueError


def _matrix(
    data: Floats, nrow: Floats | None = None, ncol: Floats | None = None, byrow: Floats | None = None
) -> Floats:
    rows, columns = (-1 if count is None else int(count.item()) for count in (nrow, ncol))
    if data.size == 1 and 0 < min(rows, columns) <= max(rows, columns) <= MAX_CLASSES:
        return np.full((rows, columns), data.item())
    return data.ravel("F").reshape(rows, columns, order="C" if byrow is not None and byrow.item() else "F")
