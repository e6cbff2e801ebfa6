"""Matrices and sets of matrices, in text and in workbooks."""

import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
from reading import asked, read, read_tables

from rpa_core.model.from_matrices import birth_cells
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES, MAX_EXPANDED_BYTES, MAX_FILE_BYTES, MAX_MATRICES
from rpa_tables import Ambiguous

GOOD = ((0, 3), (0.5, 0.25))
POOR = ((0, 1), (0.2, 0.1))
THREE = ((0, 1.5, 4), (0.5, 0, 0), (0, 0.25, 0.75))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "0,3\n.5,.25",
        "0 3; .5 .25",
        "[0 3; .5 .25]",
        "A = [0, 3;\n     .5, .25];",
        "0,3;.5,.25",
        "0 3; 0,5 0,25",
        "0;3\n0,5;0,25",
        "0 3\n0,5 0,25",
        "0\t3\n50%\t25%",
        "[0 3 0.5 0.25]",
        '"[0 3 0.5 0.25]"',
        "0;3;0,5;0,25",
        "[[0, 3], [0.5, 0.25]]",
        "[[0.   3.  ]\n [0.5  0.25]]",
        "     [,1] [,2]\n[1,]  0.0 3.00\n[2,]  0.5 0.25",
        "V1,V2\n0,3\n.5,.25",
        '"","V1","V2"\n"1",0,3\n"2",.5,.25',
        '"V1" "V2"\n"1" 0 3\n"2" .5 .25',
        ",0,1\n0,0,3\n1,.5,.25",
        "age,1,2\n1,0,3\n2,.5,.25",
        "stage,egg,adult\negg,0,3\nadult,.5,.25",
        ",< 9 mm,> 9 mm\n< 9 mm,0,3\n> 9 mm,.5,.25",
        "stage,S,M\nS,0,3\nM,.5,.25",
        "young adult\nyoung 0 3\nadult .5 .25",
        "small fish 0 3\nlarge fish .5 .25",
        "Our matrix for 2019\n\n0,3\n\n.5,.25\n\nlambda,1.36",
        ",young,adult\nadult,.5,.25\nyoung,0,3",
        "young,adult,\n0,3,young\n.5,.25,adult",
    ],
)
def test_one_matrix_in_many_forms(text):
    reading = read(text)
    assert reading.model.matrices == (GOOD,)
    assert reading.model.census == ("after" if "egg" in text else "before")
    assert read_tables([("again.csv", text.encode())], reading.options).model == reading.model


def test_classes_go_by_name_when_the_columns_are_in_another_order():
    reading = read("c,b,a,\n4,1.5,0,a\n0,0,.5,b\n.75,.25,0,c")
    assert reading.model.matrices == (THREE,) and reading.model.names == ["a", "b", "c"]


@pytest.mark.parametrize(
    "text",
    [
        "0,3\n.5,.25\n\n0,1\n.2,.1",
        "2001\n0,3\n.5,.25\n2002\n0,1\n.2,.1",
        "Year,2001\n0,3\n.5,.25\nYear,2002\n0,1\n.2,.1",
        "[0 3 .5 .25]\n[0 1 .2 .1]",
        "0,3,,0,1\n.5,.25,,.2,.1",
        "0 3; .5 .25\n0 1; .2 .1",
        "[0 3; .5 .25]\n[0 1; .2 .1]",
        "[[[0, 3], [0.5, 0.25]], [[0, 1], [0.2, 0.1]]]",
        "year,a,b\n2001,0,3\n2001,.5,.25\n2002,0,1\n2002,.2,.1",
        "year,class,a,b\n2001,a,0,3\n\n2001,b,.5,.25\n2002,a,0,1\n2002,b,.2,.1",
        ",a,b\na,0,3\nb,.5,.25\n,a,b\na,0,1\nb,.2,.1",
        "2001\n0,3\n.5,.25\n2002\n0,1\n.2,.1\nMean\n0,2\n.35,.175\nElasticities\n0,.4\n.4,.2",
    ],
)
def test_several_matrices_in_a_file_are_years(text):
    reading = read(text)
    assert reading.model.matrices == (GOOD, POOR)
    assert any("equally likely years" in warning for warning in reading.warnings)


def test_several_files_are_years():
    files = [("a.csv", b"0,3\n.5,.25"), ("b.txt", b"0 1; .2 .1")]
    assert read_tables(files).model.matrices == (GOOD, POOR)
    with pytest.raises(InputError, match=r"c\.csv: .*3 classes"):
        read_tables([*files, ("c.csv", b"0 1 2; .5 0 0; 0 .5 0")])
    with pytest.raises(InputError, match=r"c\.csv: It is not a matrix"):
        read_tables([*files, ("c.csv", b"age,survival,fecundity\n0,.3,0\n1,.6,2")])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 NA; .92 0", r'cell B1 \(row 1, column 2 of the matrix\) holds "NA"'),
        ("[0 NA .92 0]", r"row 1, column 2 of the matrix"),
        ("0,\n.92,0", "cell B1 .* is blank"),
        (",a,b\na,,3\nb,.5,0", "cell B2 .* is blank"),
        ("0,,2\n.5,,0\n0,,.3", "cell B1 .* is blank"),
        ("0,1,2\nNA,NA,NA\n0,.5,.3", "cell A2"),
        ("0,3\n.5,x", "cell B2 .*not a number"),
        ("0,3\n-.5,0", "cell A2 .*negative"),
        ("0 1 2\n.5 0\n0 .5 0", "row 2 has 2 cells"),
        ("0,1,2\n.5,0,0", "2 down by 3 across"),
        ("0,1,2\n.5,0,0\n0,.5,0\n\nnext\n0,1,2\n.5,0,0", "A6:C7"),
        ("0,0\n0,0", "Every entry"),
    ],
)
def test_faults_name_the_file_and_the_cell(text, message):
    with pytest.raises(InputError, match=rf"^table\.csv.*{message}"):
        read(text)


def test_a_transposed_matrix_is_asked_about():
    with pytest.raises(Ambiguous, match=r"transposed"):
        read("0 .4; 2 .7")
    assert read("0 .4; 2 .7", orientation="rows").model.matrices == (((0, 2), (0.4, 0.7)),)
    assert read("0 .4; 2 .7", orientation="columns").model.matrices == (((0, 0.4), (2, 0.7)),)


def test_the_top_left_cell_can_be_births():
    assert asked(".6 1.2; .3 .6").option == "top_left"
    assert birth_cells(read(".6 1.2; .3 .6", top_left="births").model).tolist() == [
        [True, True],
        [False, False],
    ]
    assert read("0 3; .5 0").options.top_left is None


def test_a_comma_that_could_be_either_mark():
    with pytest.raises(Ambiguous, match=r"B1.*1,403.*decimal mark"):
        read("0;1,403\n1;0")
    assert read("0;1,403\n1;0", decimal="comma").model.matrices[0][0][1] == 1.403
    assert read("0;1,403\n0,5;0").model.matrices[0][0][1] == 1.403
    for text in ('0,"1,403"\n0.5,0', "0;1.403\n0,5;0"):
        assert read(text).model.matrices[0][0][1] == 1403
        assert "separates thousands" in read(text).warnings[0]


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac-roman", "cp850"]
)
def test_encodings(encoding):
    model = read(";juvénile;âgé\r\njuvénile;0;3\r\nâgé;0,5;0,25".encode(encoding)).model
    assert model.names == ["juvénile", "âgé"] and model.matrices == (GOOD,)


def test_cells_choose_among_matrices():
    text = "0,3\n.5,.25\n\n0,1.5,4\n.5,0,0\n0,.25,.75"
    with pytest.raises(Ambiguous) as doubt:
        read(text)
    assert list(doubt.value.choices) == ["A1:B2", "A4:C6"]
    assert read(text, cells="a4:c6").model.matrices == (THREE,)
    with pytest.raises(InputError, match="not a range"):
        read(text, cells="everything")


def test_sheets_of_like_matrices_are_years_unless_one_is_chosen():
    data = workbook(Notes=[["Read me"]], Good=GOOD, Poor=POOR)
    reading = read(data)
    assert reading.model.matrices == (GOOD, POOR) and "Poor" in reading.attempt.notes.choices["sheet"]
    assert read_tables([("again.xlsx", data)], reading.options).model == reading.model
    assert read(data, sheet="poor").model.matrices == (POOR,)


def test_unlike_sheets_are_asked_about_and_a_damaged_year_is_not_dropped():
    with pytest.raises(Ambiguous, match="Several sheets"):
        read(workbook(Two=GOOD, Three=THREE))
    with pytest.raises(InputError, match='sheet "Short"'):
        read(workbook(Whole=THREE, Short=THREE[:2]))


def test_stored_numbers_and_percentages_are_taken_as_they_are():
    book = openpyxl.Workbook()
    for row in (["age", "survival (%)", "fecundity"], [0, 0.3, "0,0"], [1, 0.6, 1.234]):
        book.active.append(row)
    book.active["B2"].number_format = book.active["B3"].number_format = "0%"
    adult = read(saved(book)).model.classes[1]
    assert (adult.survival.mean, adult.fecundity.mean) == (0.6, 1.234)


def with_formula(**result):
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, [0, 0.5])
        sheet.write_formula(0, 1, "=1+2", **result)
        sheet.write(1, 1, 0.25)
    return buffer.getvalue()


def test_formulas_give_their_saved_result_or_are_named():
    assert read(with_formula(value=3)).model.matrices == (GOOD,)
    for data in (with_formula(), workbook(Sheet=[[0, "=1+2"], [0.5, 0.25]])):
        with pytest.raises(InputError, match=r"cell B1 .*formula with no saved result"):
            read(data)


@pytest.mark.slow
def test_the_largest_matrix_is_read_and_a_larger_one_refused():
    def leslie(size):
        rows = [["0.5" if column == row - 1 else "0" for column in range(size)] for row in range(size)]
        rows[0][-1] = "9"
        return "\n".join(map(",".join, rows))

    assert len(read(leslie(MAX_CLASSES)).model.classes) == MAX_CLASSES
    with pytest.raises(InputError, match=f"limit of {MAX_CLASSES}"):
        read(leslie(MAX_CLASSES + 1))


def test_limits():
    with pytest.raises(InputError, match="limit of 20 MB"):
        read(b"0" * (MAX_FILE_BYTES + 1))
    with pytest.raises(InputError, match="limit"):
        read(b"0,1\n" * 2_000_000)
    with pytest.raises(InputError, match=f"limit of {MAX_MATRICES}"):
        read("0,3\n.5,.25\n\n" * (MAX_MATRICES + 1))
    with pytest.raises(InputError, match=f"limit of {MAX_CLASSES}"):
        read("age,survival,fecundity\n" + "".join(f"{age},.9,1\n" for age in range(MAX_CLASSES + 1)))
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(MAX_EXPANDED_BYTES + 1))
    with pytest.raises(InputError, match="expands"):
        read(buffer.getvalue())


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"\xd0\xcf\x11\xe0....", "damaged"),
        (b"PK\x03\x04....", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        (b"Dear colleague,\nthe table follows.", "no table of numbers"),
    ],
)
def test_files_that_hold_no_table(data, message):
    with pytest.raises(InputError, match=rf"^table\.csv: .*{message}"):
        read(data)
