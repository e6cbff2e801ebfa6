"""Rates stated outside a table, and other ways of writing the usual forms."""

import math

import numpy as np
import openpyxl
import pytest
from pytest import approx
from reading import asked, matrix, read, three_ages

from rpa_core import allowable_harm
from rpa_core.support.errors import InputError
from rpa_tables import Ambiguous, read_table

EGGS = "age,survival,eggs\n0,.1,0\n1,.5,20\n2+,.7,60\n"
SURVIVAL = [0.1, 0.5, 0.7]
STAGES = np.array([[0, 0.5, 4], [0.2, 0.3, 0], [0, 0.4, 0.9]])


@pytest.mark.parametrize(
    "text",
    [
        f"Spawning interval = 2 years\nSex ratio: 0.3\n{EGGS}",
        f"{EGGS}\nProportion female,0.3\nIntervalle de fraie,2",
        f"{EGGS}\nNote: they spawn every 2 years; 30% of the young are female.",
        "age,survival,eggs,,name,value\n0,.1,0,,% female,30\n1,.5,20,,spawning interval,2\n2+,.7,60",
    ],
)
def test_rates_stated_once_are_asked_about_and_can_be_used(text):
    assert asked(text).option == "outside"
    assert matrix(text, outside="use") == approx(three_ages(SURVIVAL, [3, 9]))
    assert matrix(text, outside="ignore") == approx(three_ages(SURVIVAL, [10, 30]))


def test_rates_on_another_sheet_are_asked_about(tmp_path):
    book = openpyxl.Workbook()
    for row in (["age", "survival", "eggs"], [0, 0.1, 0], [1, 0.5, 20], ["2+", 0.7, 60]):
        book.active.append(row)
    book.create_sheet("Constants").append(["Spawning interval", 4])
    book.save(path := tmp_path / "book.xlsx")
    with pytest.raises(Ambiguous, match="Constants"):
        read_table(path)
    assert read_table(path, outside="use").cycle.matrix == approx(three_ages(SURVIVAL, [2.5, 7.5]))


@pytest.mark.parametrize(
    "title", ["Table 2. Rates of female darters, 2019", "n = 40", "Sex ratio = 1:1", "F = 12.3; p = 0.01"]
)
def test_other_titles_raise_no_question(title):
    assert matrix(f"{title}\n{EGGS}") == approx(three_ages(SURVIVAL, [10, 30]))


def test_a_stated_fishing_rate_falls_on_each_age_by_its_selectivity():
    text = "Full F = 0.4\nage,M,selectivity,daughters\n0,2,0,0\n1,.5,.25,5\n2+,.3,1,20"
    assert matrix(text, outside="use") == approx(three_ages(np.exp([-2, -0.6, -0.7]), [5, 20]))


@pytest.mark.parametrize(
    "heading",
    ["eggs/female", "Fecundity (eggs/female)", "œufs/femelle", "eggs female-1", "Absolute fecundity"],
)
def test_eggs_of_each_female_are_of_both_sexes(heading):
    assert matrix(EGGS.replace("eggs", heading)) == approx(three_ages(SURVIVAL, [10, 30]))


def test_maturity_multiplies_female_eggs_and_is_asked_about_beside_a_large_fecundity():
    text = "age,survival,female eggs,maturity\n0,.1,0,0\n1,.5,20,.5\n2+,.7,60,1"
    assert matrix(text) == approx(three_ages(SURVIVAL, [10, 60]))
    assert asked(text.replace("female eggs", "fecundity")).option == "fecundity"


def test_a_value_written_only_at_the_top_of_its_column_is_for_every_row():
    text = "age,survival,eggs,spawning interval\n0,.1,0,2\n1,.5,20,\n2+,.7,60,"
    assert matrix(text) == approx(three_ages(SURVIVAL, [5, 15]))


def test_clutches_in_a_season_and_years_between_seasons_both_count():
    text = "age,survival,clutch size,clutches per season,remigration interval\n"
    text += "0,.1,0,,\n1,.5,20,3,2\n2+,.7,60,4,2"
    assert matrix(text) == approx(three_ages(SURVIVAL, [15, 60]))


def test_mortality_that_could_be_a_share_or_instantaneous():
    text = "age,annual natural mortality,daughters\n0,.9,0\n1,.5,5\n2+,.3,20"
    assert matrix(text, columns=next(iter(asked(text).choices))) == approx(three_ages(SURVIVAL, [5, 20]))
    assert matrix(text.replace("annual", "conditional")) == approx(three_ages(SURVIVAL, [5, 20]))
    assert matrix(text.replace(".9", "1.9"))[1, 0] == approx(math.exp(-1.9))


def test_survival_through_a_whole_stage():
    text = "stage,duration,survival through the stage,daughters\nYoung,1,.1,0\nJuvenile,3,.125,0\nAdult,,.8,9"
    assert asked(text).option == "survival"
    stages = read(text, survival="whole-stage").model.classes
    assert [stage.survival.mean for stage in stages] == approx([0.1, 0.5, 0.8])


@pytest.mark.parametrize(
    "text",
    [
        "It matures at 15 years\nstage,survival,daughters\nHatchling,.3,0\nJuvenile,.8,0\nAdult,.9,4",
        "stage,survival,daughters\nHatchling,.3,0\nJuvenile,.8,0\nAdult,.9,4\n\nAge at maturity,15",
        "stage,survival,daughters\nEggs,.3,0\nLarvae,.1,0\nAdult,0,40",
    ],
)
def test_a_year_is_not_assumed_for_each_stage_against_what_the_file_says(text):
    assert "each would last a year" in asked(text).question
    assert len(read(text, layout="stage-table").model.classes) == 3


def test_na_at_age_0_is_asked_about_unless_the_next_value_is_a_first_years():
    text = "age,survival,daughters\n0,NA,0\n1,{},0\n2,.7,3\n3+,.8,5"
    assert asked(text.format(0.6)).option == "survival"
    assert matrix(text.format(0.1))[1, 0] == 0.1


def test_ages_of_stages_in_words():
    text = "stade;âges;survie;filles\n"
    text += "Jeune;moins de 1 an;0,1;0\nJuvénile;de 1 à 3 ans;0,5;0\nAdulte;plus de 3 ans;0,8;9"
    assert [stage.duration for stage in read(text).model.classes] == [1, 3, None]
    with pytest.raises(InputError, match="first age"):
        read(text.replace("de 1 à 3 ans", "quelques ans"), columns={"âges": "first_age"})


@pytest.mark.parametrize(
    "text",
    [
        "move,rate\ny to j,.2\nj to y,.5\nj to j,.3\nj to a,.4\na to y,4\na to a,.9",
        "source,target,weight\n1,2,.2\n2,1,.5\n2,2,.3\n2,3,.4\n3,1,4\n3,3,.9",
        "name,value\nG1,.2\nP2,.3\nG2,.4\nP3,.9\nF2,.5\nF3,4",
        "year,G1,P2,G2,P3,F2,F3\n2020,.1,.3,.4,.9,.5,3\n2021,.3,.3,.4,.9,.5,5",
        "2020,,,,2021\n0,.5,3,,0,.5,5\n.1,.3,0,,.3,.3,0\n0,.4,.9,,0,.4,.9",
        ",y,j,a\ny,0,.5 (.1),4 (1)\nj,.2 (.05),.3 (.1),0\na,0,.4 (.1),.9 (.02)",
        ",A1,A2,A3,F1,F2,F3\ny,0,.5,4,0,.5,4\nj,.2,.3,0,0,0,0\na,0,.4,.9,0,0,0",
        "P\n0,0,0\n.2,.3,0\n0,.4,.9\n\nF\n0,.5,4\n0,0,0\n0,0,0\n\nK = P + F\n0,.5,4\n.2,.3,0\n0,.4,.9",
        "A <- matrix(0, 3, 3)\nA[1, ] <- c(0, .5, 4)\ndiag(A[-1, ]) <- c(.2, .4)\nA[2,2] <- .3; A[3,3] <- .9",
        's <- c("y", "j", "a")\nA <- matrix(c(0, .2, 0, .5, .3, .4, 4, 0, .9), nrow = length(s))',
        "A <- rbind(c(0, .5, 4), cbind(diag(c(.2, .4)), 0))\nA[2:3, 2:3] <- c(.3, .4, 0, .9)",
    ],
)
def test_one_matrix_written_in_other_ways(text):
    assert matrix(text) == approx(STAGES)


@pytest.mark.parametrize(
    "text",
    [
        "rates <- data.frame(age = 0:2, survival = c(.1, .5, .7), eggs = c(0, 20, 60))",
        "  age survival eggs\n1   0      0.1    0\n2   1      0.5   20\n3   2      0.7   60",
        "# A tibble: 3 × 3\n    age survival  eggs\n  <dbl>    <dbl> <dbl>\n1     0      0.1     0\n"
        "2     1      0.5    20\n3     2      0.7    60",
    ],
)
def test_a_life_table_from_r(text):
    assert matrix(text) == approx(three_ages(SURVIVAL, [10, 30]))


def test_numbered_variables_in_r_are_not_taken_for_years():
    text = "A1 <- matrix(c(0, .5, 3, .6), 2)\nA2 <- matrix(c(0, .4, 2, .7), 2)"
    assert asked(text).option == "matrix"
    assert len(read(text.replace("A1", "A2019").replace("A2 ", "A2020 ")).model.matrices) == 2


def test_a_multiplier_above_a_ramas_matrix_is_asked_about():
    text = "1 type(s) of stage matrix\ndefault\n0.9\n1.0\n0\n0 .5 4\n.2 .3 0\n0 .4 .9\n"
    assert asked(text).option == "outside"
    assert matrix(text, outside="ignore") == approx(STAGES)


def test_populations_named_over_their_columns():
    text = "age,North,,South,\n,survival,eggs,survival,eggs\n0,.2,0,.1,0\n1,.6,9,.5,20\n2+,.6,9,.7,60"
    assert matrix(text, population="South") == approx(three_ages(SURVIVAL, [10, 30]))


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("site,adults,trend,habitat\nA,900,.9,4\nB,50,1.1,2\nC,70,1,1", "Several populations"),
        ("year,S_juv,S_ad,fec\n2019,.3,.7,2\n2020,.4,.8,1", "columns of their own"),
    ],
)
def test_tables_that_are_no_life_cycle_are_named(text, named):
    with pytest.raises(InputError, match=named):
        read(text)


def test_an_annual_as_a_matrix_of_one_class(tmp_path):
    assert asked("1.25").option == "layout"
    (tmp_path / "annual.csv").write_text("1.25")
    scenario = read_table(tmp_path / "annual.csv", layout="matrix")
    assert allowable_harm(scenario, ["survival"])[0].advice == approx(0.2)
