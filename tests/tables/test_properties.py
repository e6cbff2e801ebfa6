"""Random models in random dialects come back as they were, and no input gives anything but InputError."""

import csv
import io
from dataclasses import dataclass

import openpyxl
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from reading import read_tables, try_counts

from rpa_app.dashboard.templates import TEMPLATES
from rpa_core.support.errors import InputError
from rpa_tables import ReadOptions, parse_number, read_aged_fish
from rpa_tables.roles import ROLES

seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=100, suppress_health_check=list(HealthCheck)
)

shares = st.integers(1, 9_999).map(lambda count: count / 10_000)
young = st.integers(1, 500_000).map(lambda count: count / 100)


@dataclass
class Dialect:
    separator: str
    mark: str
    newline: str
    encoding: str
    title: str
    quoting: int

    def write(self, rows):
        text = io.StringIO()
        text.write(self.title.replace("\n", self.newline))
        csv.writer(
            text, delimiter=self.separator, lineterminator=self.newline, quoting=self.quoting
        ).writerows(
            [cell if isinstance(cell, str) else str(cell).replace(".", self.mark) for cell in row]
            for row in rows
        )
        return [("table.csv", text.getvalue().encode(self.encoding))]


dialects = st.builds(
    Dialect,
    st.sampled_from(",;\t| "),
    st.sampled_from(".,"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["", "\n\n", "Chevalier noir, rivière Grand\n", "Table 2; from the survey of 2019\n\n"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)


@seeded
@given(
    st.lists(st.tuples(shares, young), min_size=2, max_size=12),
    st.sampled_from([("age", "survival", "fecundity"), ("Âge", "Survie", "Fécondité"), ("X", "PX", "MX")]),
    st.permutations(range(3)),
    dialects,
)
def test_life_tables_come_back(rates, headings, order, dialect):
    rows = [(age, survival, fecundity if age else 0) for age, (survival, fecundity) in enumerate(rates)]
    model = read_tables(dialect.write([[row[index] for index in order] for row in [headings, *rows]])).model
    rows_read = [
        (age, row.survival.mean, row.fecundity.mean if age else 0) for age, row in enumerate(model.classes)
    ]
    assert rows_read == rows


@seeded
@given(st.lists(st.tuples(st.integers(1, 20), shares, young), min_size=2, max_size=8), dialects)
def test_stage_tables_come_back(rates, dialect):
    rows = [
        (f"Stade {'ABCDEFGH'[index]}", years, share, births if index else 0)
        for index, (years, share, births) in enumerate(rates)
    ]
    model = read_tables(dialect.write([("stage", "duration", "survival", "fecundity"), *rows])).model
    rows_read = [
        (row.name, row.duration, row.survival.mean, row.fecundity.mean if row.fecundity else 0)
        for row in model.classes
    ]
    assert rows_read == rows


@seeded
@given(st.data(), st.integers(2, 6), st.integers(1, 3), st.booleans(), dialects)
def test_matrices_come_back(data, size, years, is_named, dialect):
    moves = st.integers(1, 1_500).map(lambda count: count / 10_000)
    matrix = st.tuples(st.tuples(*[young] * size), *[st.tuples(*[moves] * size)] * (size - 1))
    matrices = tuple(data.draw(matrix) for _ in range(years))
    names, rows = list("uvwxyz"[:size]), []
    for entries in matrices:
        named = [["class", *names], *([name, *row] for name, row in zip(names, entries, strict=True))]
        rows += [*(named if is_named else entries), []]
    assert read_tables(dialect.write(rows), ReadOptions(top_left="births")).model.matrices == matrices


@seeded
@given(st.integers(0, 10**10), st.sampled_from([(",", "."), (".", ","), (" ", ","), ("", ","), ("", ".")]))
def test_numbers_come_back(hundredths, marks):
    text = f"{hundredths / 100:,.2f}".translate({ord(","): marks[0], ord("."): marks[1]})
    assert parse_number(text) == hundredths / 100


def assert_read_or_refused(data, options=None):
    try:
        assert read_tables([("input", data)], options).used
    except InputError as error:
        assert str(error).startswith("input")
    assert try_counts(data).kept.file == "counts.csv"
    try:
        ages, lengths = read_aged_fish("input", data)
        assert len(ages) == len(lengths) > 0
    except InputError as error:
        assert str(error).startswith("input")


@seeded
@given(st.binary(max_size=200) | st.text('0123456789.,;[] \t\n"%-eNA', max_size=60).map(str.encode))
def test_any_bytes(data):
    assert_read_or_refused(data)


CELLS = [
    "",
    "NA",
    "0",
    "1",
    "2",
    ".5",
    "1,5",
    "1,234",
    "30%",
    "-1",
    "1e12",
    "1e-320",
    "3+",
    "x",
    "mean",
    "SD",
    "2001",
]
CELLS += [
    "age",
    "stage",
    "lx",
    "S(x)",
    "qx",
    "Z",
    "P",
    "G",
    "survival_min",
    "fecundity_max",
    "cv",
    "site",
    "Total",
]
options = st.fixed_dictionaries(
    {},
    optional={
        **{
            name: st.sampled_from(list(about.choices))
            for name in ReadOptions.model_fields
            if (about := ReadOptions.about(name)).choices and name != "encoding"
        },
        "columns": st.lists(
            st.tuples(st.sampled_from(["column A", "column B", "column C"]), st.sampled_from(list(ROLES))),
            max_size=2,
        ),
    },
).map(ReadOptions.checked)


@settings(seeded, max_examples=300)
@given(
    st.sampled_from(list(TEMPLATES.values())),
    st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6), st.sampled_from(CELLS)), max_size=5),
    st.sampled_from(",; "),
    st.none() | options,
)
def test_any_damage_to_a_table(template, changes, separator, options):
    rows = [line.split(",") for line in template.splitlines()]
    for row, column, cell in changes:
        cells = rows[row % len(rows)]
        cells[column % len(cells)] = cell
    assert_read_or_refused("\n".join(map(separator.join, rows)).encode(), options)


def small_workbook():
    book = openpyxl.Workbook()
    book.active.append([0, 3])
    book.active.append([0.5, 0])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


WORKBOOK = small_workbook()


@settings(seeded, max_examples=60)
@given(st.integers(4, 4_500), st.binary(max_size=4))
def test_any_damage_to_a_workbook(place, damage):
    assert_read_or_refused(WORKBOOK[:place] + damage + WORKBOOK[place + 2 :])
