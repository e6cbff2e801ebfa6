"""Text files: their encoding, and what separates their cells."""

import codecs
import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from rpa_core.support.messages import say
from rpa_tables.decode.cells import tidy, trimmed
from rpa_tables.decode.grid import Grid, over_limit, refusal
from rpa_tables.decode.numerals import is_number, is_text, without_margin
from rpa_tables.decode.xlsx import too_many_cells

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SEPARATORS = ("\t", ";", "|", ",", "  ", " ")  # likeliest first: commas and spaces have other uses
_UNSPLIT = re.compile(r"[0-9][ ;|]+[.,]?[0-9]|^[^a-zA-Z]*[,;|][^a-zA-Z]*$")
_BRACKETED = re.compile(
    r"(?m)^ *+(?:\w{1,30} ?(?:=|<-) ?)?(\[(?:[-+0-9.,;%\s\[\]]|(?<=[0-9])[eE]|N[Aa]N?\b|nan)*+)"
)
_WORD = re.compile(r"(?i)(?!nan?\b)\b[^\W\d_]")
# COMADRE's matrices hold spaces and its authors hold semicolons, so only its headings show the separator.
_COMADRE_SEPARATOR = re.compile(r"(?=.{0,5000}\bmat[AUF]\b.{0,5000}\n.{0,9000}\[)[^\t;,\n]*([\t;,])")
_SAMPLE_LINES = 400
_SAMPLE_CHARACTERS = 600_000


def split_text(name: str, text: str, max_rows: int, max_cells: int) -> Grid:
    def check_size(rows: int, cells: float) -> None:
        if rows > max_rows:
            raise over_limit(name, say("{count} rows", count=max_rows))
        if cells > max_cells:
            raise too_many_cells(name)

    check_size(text.count("\n"), sum(map(text.count, ",;\t|")) / 2 + text.count('"') / 4)
    # Lines are blanked rather than removed, so that rows keep their numbers.
    declared = re.match(r'"?sep=([\t;|,])"?[,;\t]*\n', text, re.I)
    text = text[declared.end() - 1 :] if declared else text
    text = re.sub(r"(?m)^(?:[-=+|: ]{5,}|```[a-z]*)$", "", text)  # ruled lines and Markdown fences
    text = re.sub(r"(?m)^(?:# A tibble.*|(?: +<(?:dbl|int|chr|fct)>)+ *)$", "", text)
    try:
        declared = declared or _COMADRE_SEPARATOR.match(text)
        if not declared:
            text = _semicolons_as_rows(_unbracket(text))
        separator = declared[1] if declared else _separator(text)
        if separator.startswith(" "):
            check_size(0, sum(1 for _ in islice(re.finditer(r" +", text), max_cells + 1)))
        rows, cells = [], 0
        for row in _split(text, separator):
            rows.append(row)
            cells += len(row)
            check_size(len(rows), cells)
    except csv.Error:
        problem = say("A quotation mark is never closed, or a cell is very long. Save it again as CSV.")
        raise refusal(name, problem) from None
    return Grid(name, _split_r_headings(rows) if separator == "  " else rows, separator=separator)


def _split_r_headings(rows: list[list[str]]) -> list[list[str]]:
    """R prints a table's numbers far apart, but its headings a single space apart."""
    filled = [row for row in rows if row]
    for above, below in pairwise(filled[:_SAMPLE_LINES]):
        words = " ".join(above).split()
        is_tight = len(above) < len(words) == len(below) - 1 and not any(map(is_number, words))
        if is_tight and all(map(is_number, below)) and below[0] == "1":
            above[:] = words
    return rows


def decode_text(name: str, data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and its encoding."""
    marked = next((encoding for mark, encoding in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _likely_encoding(data)
    if encoding == "utf-16" and not marked:
        encoding += "-be" if data[0::2].count(0) > data[1::2].count(0) else "-le"
    is_code_page = not encoding.startswith("utf")
    try:
        # Digits are the same in every code page, so an odd byte can only spoil a name.
        text = data.decode(encoding, "replace" if is_code_page else "strict")
    except UnicodeDecodeError:
        problem = say('It is not {code} text throughout. Save it as "CSV UTF-8".', code=encoding.upper())
        raise refusal(name, problem, "read.encoding") from None
    text = re.sub(r"\r\r?\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a\x00,; \t\n")
    if re.search(r"[\x00-\x08\x0e-\x19]", text):
        raise refusal(name, say("It is not a text file or a workbook. Save the table as CSV or xlsx."))
    return unicodedata.normalize("NFC", text), encoding


def _likely_encoding(data: bytes) -> str:
    start = data[:4096]
    if start.count(0) > len(start) / 4:
        return "utf-16"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Of the code pages that Excel saves in, the one that gives the most French letters.
        def accents(encoding: str) -> int:
            return sum(map(data[:100_000].decode(encoding, "replace").count, "éèêâàçôîÉÂ\u00a0"))

        return max(("cp1252", "mac-roman", "cp850"), key=accents)
    return "utf-8"


def _unwrap(text: str) -> str:
    """R prints a wide matrix in pieces, each with some of its columns."""
    if "[,1]" not in text:
        return text
    lines = text.split("\n")
    first = None
    start = None
    for number, line in enumerate(lines):
        if match := re.match(r" *\[,([0-9]+)\]", line):
            first, start = (number, None) if match[1] == "1" else (first, number)
        elif first is not None and start is not None and (match := re.match(r" *\[[0-9]+,\]", line)):
            lines[first + number - start] += line[match.end() :]
            lines[number] = ""
    return "\n".join(lines)


def _unbracket(text: str) -> str:
    """Matrices as COMADRE, MATLAB, Python and R print them, turned into plain rows."""
    text = re.sub(r"(?m)^(\[\[[0-9]+\]\]|, , [0-9]{1,3}|> [A-Za-z][\w.$]*(\(.*\))?) *$", "", _unwrap(text))
    text = re.sub(r"\[,[0-9]+\]|\[[0-9]+,\]", "", text)
    text = re.sub(r'(?m)^"(\[[-+0-9.eE; NA]*\])"$', r"\1", text)

    def as_rows(match: re.Match[str]) -> str:
        if not match[1].rstrip(",; \n\t").endswith("]"):
            return match[0]
        lines = [line.strip("[] \t").replace(", ", " ").split() for line in match[1].strip().split("\n")]
        lines = [line for line in lines if line] or [[]]
        size = math.isqrt(len(lines[0]))
        is_flat = match[1].count("[") == len(lines) > 1 and ";" not in match[1] and size > 1
        if is_flat and all(len(line) == size**2 != len(lines) for line in lines):
            starts = range(0, size**2, size)
            matrices = ([" ".join(line[start : start + size]) for start in starts] for line in lines)
            return "".join("\n".join(matrix) + "\n\n" for matrix in matrices)
        inside = " ".join(match[1].split()) if "[[" in match[1] else match[1]
        inside = re.sub(r"\] ?\][ ,]{0,3}\[ ?\[", "\n\n", inside)
        inside = re.sub(r"\][ ,;]{0,3}\[|; *\n?", "\n", inside)
        if "[[" not in match[1] and ";" in match[1]:
            inside = inside.replace("]\n", "\n\n")
        return inside.replace("[", "").replace("]", "") + "\n"

    return _BRACKETED.sub(as_rows, text) if "[" in text else text


def _semicolons_as_rows(text: str) -> str:
    """`0 3; .5 0` is two rows, whereas `0;3` over `0,5;0` is two cells a row."""
    lines = text.split("\n")
    marked = [number for number, line in enumerate(lines) if ";" in line]
    if not marked or any(_WORD.search(lines[number]) for number in marked):
        return text
    as_cells = "\n".join(lines[number] for number in marked[:_SAMPLE_LINES])
    for number in marked:
        line = lines[number].strip()
        # A line that holds a whole matrix is set apart from the next.
        lines[number] = line.rstrip(";").replace(";", "\n") + ("\n" if ";" in line.rstrip(";") else "")
    as_rows = "\n".join(lines)
    count = min(_SAMPLE_LINES, sum(lines[number].strip().count("\n") + 1 for number in marked))
    splits_cleanly = _clean_rows(as_rows, _separator(as_rows)) > count / 2
    is_alone = sum(bool(re.search("[0-9]", line)) and not _WORD.search(line) for line in lines) == 1
    return as_rows if splits_cleanly and (is_alone or not _clean_rows(as_cells, ";")) else text


def _split(text: str, separator: str) -> Iterator[list[str]]:
    if not separator.startswith(" "):
        for row in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True):
            yield trimmed([tidy(cell) for cell in row])
        return
    pattern = r'"([^"]*)"|([^ \t]+)' if separator == " " else r'"([^"]*)"|([^ \t]+(?: [^ \t]+)*)'
    for line in text.split("\n"):
        cells = [tidy(inside or bare) for inside, bare in re.findall(pattern, line)]
        # The words before a row's first number are one name, such as "Small juvenile".
        words = next((index for index, cell in enumerate(cells) if not is_text(cell)), 0)
        is_named = separator == " " and words > 1 and not any(map(is_text, cells[words:]))
        yield trimmed([" ".join(cells[:words]), *cells[words:]] if is_named else cells)


def _sample(text: str, separator: str) -> Iterable[list[str]]:
    try:
        return list(islice(filter(None, _split(text[:_SAMPLE_CHARACTERS], separator)), _SAMPLE_LINES))
    except csv.Error:
        return []


def _clean_rows(text: str, separator: str) -> int:
    """How many rows this separator splits cleanly into numbers and names."""

    def is_clean(row: list[str]) -> bool:
        cells = [without_margin(cell) for cell in row[:50] if cell]
        others = [cell[:200] for cell in cells if not is_number(cell)]
        is_prose = separator == " " and sum(map(is_text, others)) > len(cells) / 2
        return len(others) < len(cells) > 1 and not is_prose and not any(map(_UNSPLIT.search, others))

    return sum(map(is_clean, _sample(text, separator)))


def _separator(text: str) -> str:
    present = [mark for mark in _SEPARATORS if mark in text or mark == " "]
    scores = {mark: _clean_rows(text, mark) for mark in present}
    # A title or a note may split better at spaces; that must not outweigh the table.
    return next(mark for mark in present if scores[mark] >= 0.6 * max(scores.values()))
