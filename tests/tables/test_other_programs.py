"""Matrices as lists, in parts, beside their SDs, and as other programs write them."""

import io
import math
import zipfile

import numpy as np
import pytest
import xlwt
from reading import asked, read, read_tables

from rpa_core.model.build import life_cycle
from rpa_core.support.errors import InputError

A = [[0, 0.5, 2], [0.4, 0.3, 0], [0, 0.2, 0.8]]
ROWS = "0,.5,2\n.4,.3,0\n0,.2,.8"
SDS = "0,.1,.4\n.05,.03,0\n0,.04,.06"
SURVIVAL, BIRTHS = ".1,0,0\n.4,.3,.1\n0,.2,.8", "0,.5,2\n0,0,.3\n0,0,0"
WHOLE = ".1,.5,2\n.4,.3,.4\n0,.2,.8"
GOOD, POOR = [[0, 3], [0.5, 0.25]], [[0, 1], [0.2, 0.1]]


def numbers(text):
    return np.loadtxt(io.StringIO(text), delimiter=",")


@pytest.mark.parametrize(
    "text",
    [
        "from,to,value\nA,A,.8\nA,Y,2\nJ,A,.2\nJ,J,.3\nJ,Y,.5\nY,J,.4",
        "vers;de;taux\n1;2;0,5\n1;3;2\n2;1;0,4\n2;2;0,3\n3;2;0,2\n3;3;0,8",
        "i j a\n1 2 .5\n1 3 2\n2 1 .4\n2 2 .3\n3 2 .2\n3 3 .8",
        "From stage,To stage,Rate,SE,n\n1,2,.4,.1,9\n2,1,.5,.1,9\n2,2,.3,.1,9\n2,3,.2,.1,9\n"
        "3,1,2,.1,9\n3,3,.8,.1,9",
        "stage,fate,type,p\nY,J,growth,.4\nJ,J,stasis,.3\nJ,A,growth,.2\nA,A,stasis,.8\n"
        "J,Y,births,.5\nA,Y,births,2",
        "A <- matrix(c(0, .5, 2,  # births\n  .4, .3, 0,\n  0, .2, .8), nrow = 3, byrow = TRUE)\neigen(A)",
        "matrix(c(0, .4, 0, .5, .3, .2, 2, 0, .8), 3, 3)",
        "> m.1 = matrix(c(0, .4, 0, .5, .3, .2,\n+ 2, 0, .8), nc = 3L)\n> m.1",
        "s <- 0.5; g <- 0.4\nA <- rbind(c(0, 1/2, 2), c(.4, s * (1 - g), 0), c(0, s * g, .8))",
        "A <- matrix(0, 3, 3)\nA[1,2] <- .5; A[1,3] <- 2; A[2,1] <- .4\nA[2,2] <- .3; A[3,2] <- "
        ".2; A[3,3] <- .8",
        "structure(c(0, 0.4, 0, 0.5, 0.3, 0.2, 2, 0, 0.8), dim = c(3L, 3L))",
        "> A\n     [,1] [,2]\n[1,]  0.0  0.5\n[2,]  0.4  0.3\n[3,]  0.0  0.2\n     [,3]\n[1,]  "
        "2.0\n[2,]  0.0\n[3,]  0.8",
        f"Moyenne\n{ROWS}\n\nErreurs types\n{SDS}",
        f"Standard error of the mean\n{SDS}\n\nEstimates\n{ROWS}",
    ],
)
def test_one_matrix_from_many_programs(text):
    np.testing.assert_allclose(read(text).model.matrices, [A])


@pytest.mark.parametrize("value", ["", "NA", "#DIV/0!", "about .3"])
def test_a_listed_transition_without_a_number_is_named(value):
    with pytest.raises(InputError, match="cell C2"):
        read(f"from,to,value\nJ,J,{value}\nJ,A,.25\nA,J,1.4\nA,A,.7")


def test_r_code_keeps_its_names_and_is_never_run(tmp_path):
    code = 'stages <- c("young", "adult")\nA <- matrix(c(0, .5, 3, .25), 2, dimnames = list(stages, stages))'
    reading = read(f'{code}\nopen("{tmp_path / "made"}", "w")')
    assert reading.model.names == ["young", "adult"] and not list(tmp_path.iterdir())
    assert read(f"{code}\nA[, 1] <- A[, 1] / 2").model.matrices == (((0, 3), (0.25, 0.25)),)
    for more in ("\nA[A > 1] <- 1", "\nA <- A %*% A", "\nfor (i in 1:2) { A[i, i] <- 0 }"):
        with pytest.raises(InputError, match="without running it"):
            read(code + more)
    with pytest.raises(InputError, match="row 1, column 2"):
        read("matrix(c(0, .5, NA, .25), 2)")


@pytest.mark.parametrize(
    "text",
    [
        "year,a11,a12,a21,a22\n2001,0,3,.5,.25\n2002,0,1,.2,.1",
        "Année;A[2,1];A[1,2];A[2,2]\n2001;0,5;3;0,25\n2002;0,2;1;0,1",
        "year,from,to,value\n2001,1,2,.5\n2001,2,1,3\n2001,2,2,.25\n2002,1,2,.2\n2002,2,1,1\n2002,2,2,.1",
        "from,to,y2001,y2002\n1,2,.5,.2\n2,1,3,1\n2,2,.25,.1",
        "[[1]]\n     [,1] [,2]\n[1,]  0.0 3.00\n[2,]  0.5 0.25\n\n[[2]]\n     [,1] [,2]\n[1,]  0.0 "
        " 1.0\n[2,]  0.2  0.1",
        "Bonne année\n0,3\n.5,.25\nMauvaise année\n0,1\n.2,.1",
        "U 2001\n0,0\n.5,.25\nF 2001\n0,3\n0,0\nU 2002\n0,0\n.2,.1\nF 2002\n0,1\n0,0",
    ],
)
def test_a_row_or_block_for_each_year(text):
    np.testing.assert_allclose(read(text).model.matrices, [GOOD, POOR])


@pytest.mark.parametrize(
    "text",
    [
        f"Survival\n{SURVIVAL}\n\nFecundity\n{BIRTHS}",
        f"Matrice de fécondité\n{BIRTHS}\n\nMatrice de transition\n{SURVIVAL}",
        f"matA\n{WHOLE}\nmatU\n{SURVIVAL}\nmatF\n{BIRTHS}\nmatC\nNA,NA,NA\nNA,NA,NA\nNA,NA,NA",
        f"A\n{WHOLE}\nF\n{BIRTHS}",
        f"Survie\n{SURVIVAL}\nReproduction sexuée\n0,.5,2\n0,0,0\n0,0,0\nClones\n0,0,0\n0,0,.3\n0,0,0",
        f"{SURVIVAL}\n\n{BIRTHS}",
        "Survival,,,,Fecundity\n.1,0,0,,0,.5,2\n.4,.3,.1,,0,0,.3\n0,.2,.8,,0,0,0",
        "Survival\n,a,b,c\na,.1,0,0\nb,.4,.3,.1\nc,0,.2,.8\nFecundity\n,a,b,c\na,0,.5,2\nb,0,0,.3\nc,0,0,0",
        f"{WHOLE}\n\n{BIRTHS}\n\n{SURVIVAL}",
        "SpeciesAccepted,matU,matF,matC\nPiscis a,[.1 0 0 .4 .3 .1 0 .2 .8],[0 .5 2 0 0 .3 0 0 0],NA",
    ],
)
def test_survival_and_births_apart(text):
    cycle = life_cycle(read(text).model)
    np.testing.assert_allclose(cycle.matrix, numbers(WHOLE))
    np.testing.assert_allclose(cycle.births, numbers(BIRTHS), atol=1e-12)


def test_parts_may_be_files_and_must_add_up():
    files = [("matU.csv", SURVIVAL.encode()), ("matF.csv", BIRTHS.encode())]
    np.testing.assert_allclose(read_tables(files).model.matrices, [numbers(WHOLE)])
    text = f"A\n{ROWS}\nU\n{SURVIVAL}\nF\n{BIRTHS}"
    assert "don't add up" in asked(text).question
    np.testing.assert_allclose(read(text, parts="whole").model.matrices, [A])
    np.testing.assert_allclose(read(text, parts="sum").model.matrices, [numbers(WHOLE)])


RAMAS = (
    "Metapopulation input file (50) map=\nA turtle\n\n1000\n50\nTRUE\n3 FALSE\nPop 1,0.000,0.000,100,EX\n"
    "1 type(s) of stage matrix\ndefault\n1.000000\n1.000000\n0\n"
    f"{ROWS.replace(',', ' ')}\n1 type(s) of st.dev. matrix\ndefault\n{SDS.replace(',', ' ')}\n"
    "Constraints Matrix\n0 0 0\n1 1 1\n1 1 1\n1 1 1\n-End of file-"
)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"Mean\n{ROWS}\n\nSD\n{SDS}", {}),
        (f"Écarts-types\n{SDS}\n\nTortue des bois\n{ROWS}", {}),
        (f"{ROWS}\nVariances\n0,.01,.16\n.0025,.0009,0\n0,.0016,.0036", {}),
        (f"{ROWS}\n\n{SDS}", {"matrix": "mean-and-sd"}),
        (RAMAS, {}),
    ],
)
def test_sds_beside_a_matrix_are_its_variation(text, options):
    model = read(text, **options).model
    np.testing.assert_allclose(life_cycle(model).matrix, A)
    assert [stage.survival.sd for stage in model.classes] == pytest.approx(
        [0.05, math.hypot(0.03, 0.04), 0.06]
    )
    assert [stage.fecundity.sd for stage in model.classes[1:]] == pytest.approx([0.1, 0.4])


def test_sds_that_stages_cannot_hold_are_said_to_be_left_out():
    reading = read(f"Mean\n{WHOLE}\n\nSD\n{SDS}", top_left="staying")
    np.testing.assert_allclose(reading.model.matrices, [numbers(WHOLE)])
    assert "A6:C9" in reading.unused and any("was left out" in warning for warning in reading.warnings)


@pytest.mark.parametrize(
    ("text", "option", "answer"),
    [
        (f"{ROWS}\n\n{SDS}", "matrix", "1"),
        (f"{ROWS}\n\n0,.04,.16\n.2,.08,0\n0,.16,.36", "matrix", "1"),
        (f"Mean\n{ROWS}\n\nSpread\n{WHOLE}", "matrix", "1"),
        (f"Streuung\n{SDS}\n\nMittelwert\n{ROWS}", "matrix", "2"),
        (f"Site 1\n{WHOLE}\n\nSite 2\n{ROWS}", "population", "Site 2"),
        (f"Rivière Noire\n{WHOLE}\n\nLac Vert\n{ROWS}", "population", "Lac Vert"),
    ],
)
def test_blocks_that_may_not_be_years_are_asked_about(text, option, answer):
    assert asked(text).option == option and answer in asked(text).choices
    np.testing.assert_allclose(read(text, **{option: answer}).model.matrices, [A])


def test_sds_alone_are_not_the_model():
    assert "isn't the projection matrix" in asked(f"Standard deviations\n{SDS}").question
    np.testing.assert_allclose(read(f"For the sensitivity analysis\n{ROWS}").model.matrices, [A])


def test_a_database_asks_for_the_species_and_then_the_matrix():
    text = (
        '"MatrixID","SpeciesAccepted","Authors","MatrixComposite","MatrixClassAuthor","matA","matF"\n'
        '1,"Avis una","Roy; Li","Individual","a||b","[0 9 0.1 0.1]","[0 9 0 0]"\n'
        '2,"Piscis duo","Roy; Li","Mean","fry||adult","[0 2 0.35 0.175]","[0 2 0 0]"\n'
        '3,"Piscis duo","Roy; Li","Individual","fry||adult","[0 3 0.5 0.25]","[0 3 0 0]"\n'
        '4,"Piscis duo","Roy; Li","Individual","fry||adult","[0 1 0.2 0.1]","[0 1 0 0]"\n'
    )
    assert list(asked(text).choices) == ["Avis una", "Piscis duo"]
    assert list(asked(text, population="Piscis duo").choices) == ["years-3", "2", "3", "4"]
    model = read(text, population="Piscis duo", matrix="years-3").model
    np.testing.assert_allclose(model.matrices, [GOOD, POOR])
    assert (model.names, model.births) == (["fry", "adult"], ((1, 2),))


def test_a_cempra_life_cycle():
    values = "Nstage=2 k=50 events=1 eps=400 int=2 SE=.5 S0=.1 SR=.4 surv_1=.5 surv_2=.8 year_1=2 year_2=3"
    values += " mat_1=0 mat_2=1 eps_sd=100 M.cv=.2 cr_1=2"
    text = "Parameters,Name,Value\n" + "\n".join(f"x,{pair.replace('=', ',')}" for pair in values.split())
    reading = read(text)
    stay = [s * (1 - s ** (years - 1)) / (1 - s**years) for s, years in ((0.5, 2), (0.8, 3))]
    np.testing.assert_allclose(life_cycle(reading.model).matrix, [[stay[0], 4], [0.5 - stay[0], stay[1]]])
    assert reading.model.classes[1].fecundity.sd == pytest.approx(1)
    assert reading.attempt.notes.settings == {"variation.mortality_cv": 0.2}
    assert "50 adults" in reading.warnings[0] and "cr_1" in reading.unused
    with pytest.raises(InputError, match="anadromous"):
        read(f"{text}\nx,anadromous,TRUE")
    with pytest.raises(InputError, match="without a value for surv_2"):
        read(text.replace("surv_2", "s2"))


def test_old_excel_workbooks():
    book = xlwt.Workbook()
    hidden, sheet = book.add_sheet("Hidden"), book.add_sheet("Rates")
    hidden.visibility = 1
    for row, column in np.ndindex(2, 2):
        hidden.write(row, column, POOR[row][column])
        sheet.write(row + 2, column + 1, GOOD[row][column], xlwt.easyxf(num_format_str="0%"))
    book.save(buffer := io.BytesIO())
    reading = read(buffer.getvalue())
    assert np.array_equal(reading.model.matrices, [GOOD]) and "B3:C4" in reading.used


def ods(rows, repeats=1, error=None):
    cell = (
        '<table:table-cell table:number-columns-repeated="{}" office:value-type="float" office:value="{}"/>'
    )
    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeats}">'
        + "".join(cell.format(repeats, value) for value in row)
        + '<table:table-cell table:number-columns-repeated="1000"/></table:table-row>'
        for row in rows
    )
    body = body.replace(
        f'office:value-type="float" office:value="{error}"/>',
        'office:value-type="string" office:string-value="" calcext:value-type="error"><text:p>#REF!</text:p>'
        "</table:table-cell>",
    )
    body += '<table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row>'
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            '<office:document-content><office:body><office:spreadsheet><table:table table:name="Rates">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return buffer.getvalue()


def test_an_error_in_an_open_document_is_named():
    with pytest.raises(InputError, match=r"cell B1 .*#REF!"):
        read(ods(GOOD, error=3))


def test_open_document_workbooks_within_the_limits():
    assert np.array_equal(read(ods(GOOD)).model.matrices, [GOOD])
    with pytest.raises(InputError, match="limit of cells"):
        read(ods(GOOD, repeats=1_000))
