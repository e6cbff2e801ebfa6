"""Matrices written as R code. It is parsed, never run: only numbers, arithmetic and a few calls are known."""

import ast
import math
import re
import warnings
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from rpa_core.support.arrays import Floats
from rpa_core.support.limits import MAX_CLASSES, MAX_MATRIX_CELLS
from rpa_core.support.messages import joined, listed, say
from rpa_tables.decode.cells import Stored, quoted, tidy
from rpa_tables.decode.grid import Grid, over_limit, refusal
from rpa_tables.notes import Notes

_MAKES_MATRIX = re.compile(r"\b(matrix|rbind|cbind|structure|data[._]frame|tibble) ?\(")
_CONSTANTS = {"TRUE": 1.0, "T": 1.0, "FALSE": 0.0, "F": 0.0, "NA": math.nan}
_ARITHMETIC = {ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide}
_ARITHMETIC |= {ast.Pow: np.power}
_UNREADABLE = (SyntaxError, ValueError, TypeError, LookupError, ArithmeticError, RecursionError, MemoryError)
_ASSIGNED = re.compile(r"\b(\w++) ?(?:\[[^=]{0,200}\] ?)?\)? *=(?!=)|-> ?(\w+)")
_LONGEST = 1_000_000  # characters

Variables = dict[str, Floats]


def is_r_code(text: str) -> bool:
    return bool(_MAKES_MATRIX.search(text) and re.search(r"\bc ?\(|<-", text))


def r_sheet(name: str, text: str, notes: Notes) -> Grid:
    """Each square matrix that the code makes, as rows of numbers under its name; or else its data frame."""
    if len(text) > _LONGEST:
        raise over_limit(name, say("{count} characters of R code", count=_LONGEST))
    variables: Variables = {}
    skipped = []
    for statement in _statements(text):
        try:
            with warnings.catch_warnings(), np.errstate(all="ignore"):
                warnings.simplefilter("ignore")  # Python's remarks on code that isn't Python
                # R lets named arguments come first, which Python refuses, so name = x becomes name >> x.
                spelled = re.sub(r"(?<=[(,]) ?(\w+) ?=(?!=)", r"\1 >>", statement)
                _assign(ast.parse(" = ".join(reversed(spelled.split("->"))).strip()).body[0], variables)
        except _UNREADABLE:
            is_naming = re.match(r"(dim|row|col)names", statement)
            assigned = [] if is_naming else _ASSIGNED.findall(statement)
            for changed in map("".join, assigned):
                if variables.pop(changed, np.zeros(0)).ndim == 2 or _MAKES_MATRIX.search(statement):
                    skipped.append(quoted(statement))
            if _MAKES_MATRIX.match(statement):
                skipped.append(quoted(statement))
        if sum(value.size for value in variables.values()) > MAX_MATRIX_CELLS or len(variables) > 2_000:
            raise over_limit(name, say("{count} matrix cells", count=MAX_MATRIX_CELLS))
    matrices = {title: value for title, value in variables.items() if _is_matrix(value)}
    unread = listed(dict.fromkeys(skipped), most=3)
    columns = {title.partition("$")[2]: value for title, value in variables.items() if "$" in title}
    notes.understood.append(say("The R code was read, not run."))
    if comments := listed((quoted(tidy(comment)) for comment in re.findall(r"#+ *(\w.*)", text)), most=6):
        notes.warn(say("The comments in the code were not used: {comments}.", comments=comments))
    if columns and not matrices and not skipped:
        return Grid(name, [list(columns), *_cells(np.column_stack(list(columns.values())))], is_made=True)
    if skipped:
        problem = say("{code} cannot be worked out without running it, and was left out.", code=unread)
        notes.warn(problem)
    if not matrices:
        problem = problem if skipped else say("The R code makes no square matrix.")
        raise refusal(name, joined([problem, say("Print the matrix in R, and give what is printed.")]))
    lists = re.findall(r"""\bc ?\((\s*["'][^=()]*)\)""", text) if "names" in text else []
    names = {tuple(re.findall(r"""["']([^"'\t\n]*)["']""", inside)) for inside in lists}
    rows: list[list[str]] = []
    for title, matrix in matrices.items():
        fitting = [list(labels) for labels in names if len(labels) == len(matrix)]
        rows += [[], [title], *(fitting if len(fitting) == 1 else []), *_cells(matrix)]
    return Grid(name, rows[1:], is_made=True)


def _is_matrix(value: Floats) -> bool:
    return value.ndim == 2 and len(value) == len(value.T) > 1 and bool(value.any())


def _cells(matrix: Floats) -> list[list[str]]:
    return [[Stored(f"{entry:.15g}") for entry in row] for row in matrix.tolist()]


def _statements(text: str) -> Iterator[str]:
    """R's statements, spelled so that Python's parser can take them apart."""
    text = re.sub(r"""["'`](\w{1,40})["'`] ?=(?!=)""", r"_\1 =", text)
    text = re.sub(
        r"""(?m)"[^"\n]*"|'[^'\n]*'|#.*|^[>+] """, lambda match: "''" if match[0][0] in "\"'" else "", text
    )
    text = re.sub(r"(?<=[0-9])L\b", "", re.sub("<<?-", "=", text).replace("->>", "->").replace("^", "**"))
    text = re.sub(r"(?<![\w.])\.?[A-Za-z][\w.]*", lambda match: match[0].replace(".", "_"), text)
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


def _assign(statement: ast.stmt, variables: Variables) -> None:
    match statement:
        case ast.Assign(value=ast.Call(func=ast.Name(id="data_frame" | "tibble"), args=arguments)):
            unnamed, named = _arguments(arguments, variables)
            values = np.broadcast_arrays(*named.values())
            if unnamed or any("$" in name for name in variables) or values[0].ndim > 1:
                raise ValueError
            variables |= {f"frame${name}": value for name, value in zip(named, values, strict=True)}
        case ast.Assign(
            targets=[ast.Name(id=name)], value=ast.Call(func=ast.Name(id="list"), args=arguments)
        ):
            # A matrix that is only gathered into the list is already known by its own name.
            made = [node for node in arguments if not isinstance(getattr(node, "right", node), ast.Name)]
            unnamed, named = _arguments(made, variables)
            variables |= {f"{name} {number}": matrix for number, matrix in enumerate(unnamed, 1)}
            variables |= {f"{name} {key}": matrix for key, matrix in named.items()}
        case ast.Assign(
            targets=[ast.Subscript(value=ast.Name(id="diag"), slice=ast.Subscript() as part)], value=value
        ):
            matrix = variables[ast.unparse(part.value)]
            rows, columns = (index.ravel() for index in _indices(part.slice, variables, matrix.shape))
            count = min(len(rows), len(columns))
            matrix[rows[:count], columns[:count]] = _value(value, variables)
        case ast.Assign(targets=[ast.Name(id=name)], value=value):
            new = _value(value, variables).copy()
            is_changed = any(isinstance(node, ast.Name) and node.id == name for node in ast.walk(value))
            if name in variables and _is_matrix(variables[name]) and not is_changed:
                # Another matrix takes the name, so the first is kept under a new one.
                variables[f"{name} #{len(variables)}"] = variables.pop(name)
            variables[name] = new
        case ast.Assign(targets=[ast.Subscript(value=ast.Name(id=name), slice=place)], value=value):
            matrix, entries = variables[name], _value(value, variables)
            cells = _indices(place, variables, matrix.shape)
            shape = matrix[cells].shape
            matrix[cells] = entries.item() if entries.size == 1 else entries.reshape(shape, order="F")
        case ast.Expr(value=ast.Call(func=ast.Name(id="matrix" | "rbind" | "cbind" | "structure")) as call):
            variables[f"Matrix_{len(variables) + 1}"] = _value(call, variables)
        case _:
            raise ValueError


def _indices(node: ast.expr, variables: Variables, shape: tuple[int, ...]) -> tuple[NDArray[np.intp], ...]:
    """An empty index is all, and a negative one is all but that."""

    def along(index: ast.expr, size: int) -> NDArray[np.intp]:
        if isinstance(index, ast.Slice) and not (index.lower or index.upper):
            return np.arange(size)
        numbers = _value(index, variables).astype(np.intp)
        if numbers.max() < 0:
            return np.delete(np.arange(size), -numbers - 1)
        if numbers.min() < 1 or numbers.size > MAX_CLASSES:
            raise ValueError
        return numbers - 1

    indices = node.elts if isinstance(node, ast.Tuple) else [node]
    return np.ix_(*(along(index, size) for index, size in zip(indices, shape, strict=True)))


def _value(node: ast.expr, variables: Variables) -> Floats:
    match node:
        case ast.Constant(value=int(number) | float(number)):
            return np.array([float(number)])
        case ast.Name(id=name):
            return variables[name] if name in variables else np.array([_CONSTANTS[name]])
        case ast.Subscript(value=ast.Name(id=name), slice=place):
            return np.atleast_1d(variables[name][_indices(place, variables, variables[name].shape)].squeeze())
        case ast.Constant(value=str()):  # a string is no number, but length() may count it
            return np.array([math.nan])
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_value(operand, variables)
        case ast.BinOp(left=left, op=sign, right=right):
            one, other = _value(left, variables), _value(right, variables)
            if one.shape == other.shape or 1 in (one.size, other.size):
                return np.asarray(_ARITHMETIC[type(sign)](one, other))
        case ast.Call(func=ast.Name(id=function), args=arguments, keywords=[]):
            given, named = _arguments(arguments, variables)
            if sum(argument.size for argument in (*given, *named.values())) <= MAX_CLASSES**2:
                return _call(function, given, named)
    raise ValueError


def _arguments(nodes: list[ast.expr], variables: Variables) -> tuple[list[Floats], Variables]:
    given, named = [], dict[str, Floats]()
    for node in nodes:
        match node:
            case ast.BinOp(left=ast.Name(id=name), op=ast.RShift(), right=value):
                if "names" not in name:
                    named[name] = _value(value, variables)
            case _:
                given.append(_value(node, variables))
    return given, named


def _call(function: str, given: list[Floats], named: Variables) -> Floats:
    values = [*given, *named.values()]
    match function, values:
        case "c", _:
            return np.concatenate([value.ravel("F") for value in values])
        case "rbind", _:
            return np.vstack(values)
        case "cbind", _:
            height = max(map(len, values))
            recycled = [np.resize(value, height) if value.size == 1 else value for value in values]
            return np.column_stack(recycled)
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
                left = [name for name in order if name not in full]
                return _matrix(**full, **dict(zip(left, given, strict=False)))
    raise ValueError


def _matrix(
    data: Floats, nrow: Floats | None = None, ncol: Floats | None = None, byrow: Floats | None = None
) -> Floats:
    rows, columns = (-1 if count is None else int(count.item()) for count in (nrow, ncol))
    if data.size == 1 and 0 < min(rows, columns) <= max(rows, columns) <= MAX_CLASSES:
        return np.full((rows, columns), data.item())
    return data.ravel("F").reshape(rows, columns, order="C" if byrow is not None and byrow.item() else "F")
