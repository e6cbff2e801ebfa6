"""Life tables and stage tables, against matrices worked out by hand."""

import math

import numpy as np
import pytest
from reading import matrix, read, read_tables, three_ages

from rpa_core.model.build import life_cycle
from rpa_core.support.errors import InputError
from rpa_tables import Ambiguous, ReadOptions
from rpa_tables.reader_options import UnknownColumns

# Survival .3 then .6, and 2 daughters from age 1.
PLUS_GROUP = [[0.6, 1.2], [0.3, 0.6]]
# Survival .5 then .4, and 1 then 3 daughters; none lives past age 2.
THREE_AGES = [[0.5, 1.2, 0], [0.5, 0, 0], [0, 0.4, 0]]

PUBLISHED_LAYOUT = """Table 1. Mean and standard deviation (SD) of length, survival and fecundity by age

Age
TL Survival Fecundity

mean SD mean SD mean SD
0 7.5 NA NA NA NA NA
1 95.0 1.5 0.002 0.001 NA NA
2 170.5 2.0 0.5 0.06 800 50
3 220.0 2.5 0.6 0.05 1500 90
"""


def assert_matrix(reading, expected):
    np.testing.assert_allclose(life_cycle(reading.model).matrix, expected, atol=1e-12)


def warns(reading, words):
    return any(words in warning for warning in reading.warnings)


def test_last_survival_makes_a_plus_group_that_can_be_undone():
    text = "age,survival,fecundity\n0,.3,0\n1,.6,2"
    reading = read(text)
    assert_matrix(reading, PLUS_GROUP)
    assert life_cycle(reading.model).growth == pytest.approx(1.2)
    assert reading.options.last_age == "plus" and warns(reading, "plus group")
    assert reading.options.orientation is None
    assert_matrix(read(text, last_age="dies"), [[0.6, 0], [0.3, 0]])


@pytest.mark.parametrize(
    "text",
    [
        "age,survival,fecundity\n0,.5,0\n1,.4,1\n2,0,3",
        "AGE,SURVIVAL,FECUNDITY\n0,.5,\n1,.4,1\n2,,3",
        "Âge;Taux de survie;Fécondité\n0;0,5;0\n1;0,4;1\n2;0;3",
        "x\tpx\tmx\n0\t50%\t0\n1\t40 %\t1\n2\t0%\t3",
        "x lx mx\n0 1 0\n1 .5 1\n2 .2 3\n3 0 0",
        "x,lx,Lx,mx,lxmx\n0,1000,750,0,0\n1,500,350,1,.5\n2,200,100,3,.6",
        "x,lx,mx\n1,.5,1\n2,.2,3",
        "Age (years),Number alive,Daughters per female\n0,80,0\n1,40,1\n2,16,3",
        "x,S(x),b(x)\n0,80,0\n1,40,1\n2,16,3",
        "age,survivorship,fertility\n0,1,0\n1,.5,1\n2,.2,3",
        "age,survival (1-qx),number of eggs\n0,.5,0\n1,.4,2\n2,0,6",
        "age,survival from previous age,birth rate\n0,1,0\n1,.5,1\n2,.4,3",
        "age,qx,mx\n0,.5,0\n1,.6,1\n2,1,3",
        "age,Survival (%),fecundity\n0,50,0\n1,40,1\n2,0,3",
        "age,survival,fecundity\nyears,%,\n0,50,0\n1,40,1\n2,0,3",
        "age,survival,fecundity\n0,NA,NA\n1,.5,1\n2,.4,3",
        "age,lx,survival,mx\n0,1,1,0\n1,.5,.5,1\n2,.2,.4,3",
        "age,survival,eggs,maturity\n0,.5,0,0\n1,.4,4,.5\n2,0,6,1",
        "age,survival,Fecundity (eggs)\n0,.5,0\n1,.4,2\n2,0,6",
        "fecundity,age,survival\n3,2,0\n0,0,.5\n1,1,.4",
        "age,0,1,2\nsurvival,.5,.4,0\nfecundity,0,1,3",
        "Survival, fecundity\nage,survival,fecundity\nAge 0,.5,0\n\nAge 1,.4,1\nAge 2,0,3\nTotal,,4",
        "age,survival,fecundity,notes\n0,.5,0,guess; see text\n1,.4,1,\n2,0,3,\nSource: our survey of 2019",
        '"age" "survival" "fecundity"\n"1" 0 0.5 0\n"2" 1 0.4 1\n"3" 2 0 3',
        '"","age","survival","fecundity"\n"1",0,0.5,0\n"2",1,0.4,1\n"3",2,0,3',
        "# age survival fecundity\n0 .5 0\n1 .4 1\n2 0 3",
        "| age | survival | fecundity |\n|---|---|---|\n| 0 | .5 | 0 |\n| 1 | .4 | 1 |\n| 2 | 0 | 3 |",
        "Age   Annual survival   Daughters per female\n0     .5   0\n1     .4   1\n2     0    3",
        "sep=;\nage;survival;fecundity\n0;0,5;0\n1;0,4;1\n2;0;3",
        "age,survival_min,survival_max,fecundity\n0,.4,.6,0\n1,.3,.5,1\n2,0,0,3",
    ],
)
def test_one_life_table_in_many_forms(text):
    reading = read(text)
    assert_matrix(reading, THREE_AGES)
    assert read_tables([("again.csv", text.encode())], reading.options).model == reading.model


def test_a_clean_table_gives_no_warning():
    assert read("age,survival,survival_sd,fecundity\n0,.5,.1,0\n1,.4,.1,1\n2,0,0,3").warnings == ()


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("survival,survival_sd,fecundity,fecundity_sd", ".3,.03,0,0", ".6,.06,2,.5"),
        ("survival,SD,fecundity,SD", ".3,.03,0,0", ".6,.06,2,.5"),
        ("s,ssd,m,msd", ".3,.03,0,0", ".6,.06,2,.5"),
        ("survie,écart-type survie,fécondité,écart-type fécondité", ".3,.03,0,0", ".6,.06,2,.5"),
        ("mortality,mortality_sd,fecundity,CV (%)", ".7,.03,0,0", ".4,.06,2,25"),
        ("survival (%),SD,fecundity,variance", "30,3,0,0", "60,6,2,.25"),
        ("sd_fecundity,sd_survival,survival,fecundity", "0,.03,.3,0", ".5,.06,.6,2"),
    ],
)
def test_each_spread_goes_with_its_rate(headings, first, second):
    young, adult = read(f"age,{headings}\n0,{first}\n1,{second}").model.classes
    rates = young.survival.sd, adult.survival.mean, adult.survival.sd, adult.fecundity.sd
    assert rates == pytest.approx((0.03, 0.6, 0.06, 0.5))


def test_a_standard_error_is_not_taken_for_yearly_variation():
    text = "age,survival,SE,fecundity\n0,.3,.03,0\n1,.6,.06,2"
    assert read(text).model.classes[0].survival.sd == 0 and warns(read(text), '"SE" was not used')
    assert read(text, columns=(("se", "survival_sd"),)).model.classes[0].survival.sd == 0.03


def test_instantaneous_mortality():
    reading = read("age,Z,fecundity\n0,2,0\n1,.5,2")
    assert [age.survival.mean for age in reading.model.classes] == [math.exp(-2), math.exp(-0.5)]
    assert warns(reading, "instantaneous")


@pytest.mark.parametrize(
    "text",
    [
        PUBLISHED_LAYOUT,
        "Age,TL,,Survival,,Fecundity,\n,mean,SD,mean,SD,mean,SD\n"
        + PUBLISHED_LAYOUT.split("SD\n")[1].replace(" ", ","),
    ],
)
def test_two_rows_of_headings_with_survival_into_each_age(text):
    with pytest.raises(Ambiguous) as asked:
        read(text)
    assert asked.value.option == "fecundity"
    reading = read(text, fecundity="eggs")
    assert_matrix(reading, [[0, 200, 450, 0], [0.002, 0, 0, 0], [0, 0.5, 0, 0], [0, 0, 0.6, 0]])
    assert [age.length_mm for age in reading.model.classes] == [7.5, 95, 170.5, 220]
    assert (reading.model.classes[1].survival.sd, reading.model.classes[3].eggs.sd) == (0.06, 90)
    with pytest.raises(InputError, match=r"cell E\d .*Survival SD.*0\.05.*under 0\.0447"):
        read(text.replace("0.001", "0.05"), fecundity="eggs")


def test_a_table_from_age_one():
    text = "age,survival,fecundity\n1,.5,0\n2,.4,3"
    with pytest.raises(Ambiguous, match=r"table\.csv.*starts at age 1") as asked:
        read(text)
    assert list(asked.value.choices) == ["before", "after"]
    assert_matrix(read(text, census="before"), [[0, 3], [0.5, 0.4]])
    assert_matrix(read(text.replace("fecundity", "recruits")), [[0, 3], [0.5, 0.4]])
    with pytest.raises(Ambiguous, match="What is the first row"):
        read(text, census="after")
    assert_matrix(read(text, census="after", survival="from"), [[1.5, 1.2], [0.5, 0.4]])
    assert_matrix(read(text, survival="into"), [[0, 1.2, 0], [0.5, 0, 0], [0, 0.4, 0]])


@pytest.mark.parametrize(
    ("text", "option", "answer"),
    [
        ("age,survival,fecundity\n0,1,0\n1,.5,1\n2,.2,3", "survival", "from-birth"),
        ("age,survival,fecundity\n0,,0\n1,.5,1\n2,.4,3", "survival", "into"),
        ("age,survival to age x,mx\n0,1,0\n1,.5,1\n2,.4,3", "survival", "into"),
        ("age,px,mx\n0,.1,0\n1,.2,9\n\nSouth\nage,px,mx\n0,.5,0\n1,.4,1\n2,0,3", "cells", "A6:C9"),
        ("survival,fecundity\n.5,0\n.4,1\n0,3", "layout", "life-table"),
        ("age,s_east,m_east,s_west,m_west\n0,.1,0,.5,0\n1,.1,9,.4,1\n2,0,9,0,3", "population", "west"),
        ("site,age,px,mx\nA,0,.1,0\nA,1,.2,9\nB,0,.5,0\n,1,.4,1\n,2,0,3", "population", "B"),
    ],
)
def test_questions_and_their_answers(text, option, answer):
    with pytest.raises(Ambiguous) as asked:
        read(text)
    assert asked.value.option == option and answer in asked.value.choices
    assert_matrix(read(text, **{option: answer}), THREE_AGES)


@pytest.mark.parametrize("first", ["Alter,Leben,Junge\n", "age,Leben,Junge\n", ""])
def test_a_square_table_with_unknown_headings_is_not_read_as_a_matrix(first):
    text = f"{first}0,.5,0\n1,.4,1\n2,0,3"
    with pytest.raises(Ambiguous, match="begin like a table"):
        read(text)
    with pytest.raises(UnknownColumns, match="Say what they hold") as asked:
        read(text, layout="life-table")
    headings = asked.value.titles
    assert_matrix(
        read(text, columns=tuple(zip(headings, ("age", "survival", "fecundity"), strict=True))), THREE_AGES
    )


@pytest.mark.parametrize(
    "headings",
    [
        "survival,egg diameter",
        "monthly survival,fecundity",
        "survival,log fecundity",
        "survival,eggs per 1000 females",
        "m,fecundity",
    ],
)
def test_headings_that_mean_something_else_are_not_guessed(headings):
    with pytest.raises(UnknownColumns):
        read(f"age,{headings}\n0,.3,0\n1,.6,2")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,.3,0\n1,,2\n2,.5,2", r"cell B3 .*\"survival\"\) is blank"),
        ("0,.3,0\n1,.5,2\n2,.5,NA", r"cell C4 .*\"fecundity\"\) holds \"NA\""),
        ("0,30,0\n1,60,2", "cell B2 .*over 1.*per cent"),
        ("0,.3,0\n1,.6,-2", "cell C3 .*negative"),
        ("0,.3,0\n1,.6,two", "cell C3 .*not a number"),
        ("0,.3,0\n1,.6 ± .1,2", "cell B3 .*columns of their own"),
        ("0,.3,0\n1,.6,2\n3,.6,2", "cell A4 .*jumps over an age"),
        ("0,.3,0\n1,.6,2\n1,.6,2", "cell A4 .*repeats an age"),
        ("0,.3,0\n1,.6,2\n2-9,.6,2", "cell A4 .*several ages"),
        ("0,0,3,0\n1,0,6,2", "cell D2 .*decimal marks"),
        ("0,.3,1\n1,.6,2", "C2 .*newborns cannot breed"),
        ("0,.3,0\n1,.6,0", 'Nothing under "fecundity"'),
    ],
)
def test_faults_name_the_file_and_the_cell(rows, message):
    with pytest.raises(InputError, match=rf"^table\.csv: .*{message}"):
        read(f"age,survival,fecundity\n{rows}")


def test_a_short_row_between_spaces_is_not_shifted():
    with pytest.raises(InputError, match="row 2 has 3 values under 4 headings"):
        read("age survival survival_sd fecundity\n0 .3 0\n1 .6 .1 2")


def test_numbers_alive_are_checked_against_yearly_survival():
    reading = read("age,survival,lx,fecundity\n0,.3,1,0\n1,.6,.8,2")
    assert_matrix(reading, PLUS_GROUP)
    assert warns(reading, "does not agree")


def test_lengths_in_cm_become_mm_and_are_never_dropped_unsaid():
    reading = read("age,survival,fecundity,Length (cm)\n0,.3,0,1.5\n1,.6,2,12")
    assert [age.length_mm for age in reading.model.classes] == [15, 120]
    with pytest.raises(InputError, match=r"cell D2 .*unit in the heading"):
        read("age,survival,fecundity,length\n0,.3,0,15 mm\n1,.6,2,120 mm")


# Juveniles survive at .8 and a quarter move on; adults survive at .9 and have 2 daughters.
STAGES = [[0, 0.4, 1.8], [0.5, 0.6, 0], [0, 0.2, 0.9]]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("stage,survival,moving_on,fecundity\nyoung,.5,,0\njuvenile,.8,.25,0\nadult,.9,,2", {}),
        (
            "stade;survie;durée;oeufs\njeune;0,5;1;\njuvénile;0,8;4;\nadulte;0,9;;4",
            {"transition": "inverse-duration"},
        ),
        ("stage s g m\nyoung fish .5 1 0\nolder fish .8 .25 0\nadult .9 0 2", {}),
        (",survival,growth,fecundity\negg,.5,1,0\njuvenile,.8,.25,0\nadult,.9,0,2", {}),
        ("stage,s,g,m\nyoung,.5,,\nJuvenile: from one to four years of age,.8,.25,\nadult,.9,,2", {}),
        ("stage,P,G,F\nyoung,0,.5,0\njuvenile,.6,.2,.4\nadult,.9,0,1.8", {}),
    ],
)
def test_one_stage_table_in_many_forms(text, options):
    reading = read(text, **options)
    assert reading.options.layout == "stage-table"
    assert_matrix(reading, STAGES)


def test_a_stage_table_states_its_census_and_takes_the_other():
    text = "stage,survival,moving_on,fecundity\nyoung,.5,1,0\njuvenile,.8,.25,0\nadult,.9,,2"
    assert warns(read(text), "just after breeding")
    assert read(text).model.names == ["young", "juvenile", "adult"]
    assert_matrix(read(text, census="before"), [[0, 0, 2], [0.5, 0.6, 0], [0, 0.2, 0.9]])
    with pytest.raises(Ambiguous, match="first stage breeds"):
        read(text.replace(".5,1,0", ".5,1,1"))


def test_a_stage_without_rates_is_not_dropped():
    with pytest.raises(InputError, match=r'cell B4 \("survival"\) is blank'):
        read("stage,survival,fecundity\nyoung,.5,0\njuvenile,.8,1\nadult,,")


def test_options_are_checked():
    with pytest.raises(InputError, match="Last age must be plus or dies"):
        ReadOptions.checked({"last_age": "never"})
    with pytest.raises(UnknownColumns, match='No column is headed "nope"'):
        read("age,survival,fecundity\n0,.3,0\n1,.6,2", columns=(("nope", "age"),))
    assert all(ReadOptions.about(name).label for name in ReadOptions.model_fields)


def test_a_note_straight_under_the_table_is_quoted_and_is_no_age():
    table = read("age,survival,fecundity\n0,0.3,0\n1,0.6,2\n2,0.5,3\nPooled years,,")
    assert "Pooled years" in table.unused
    assert len(table.model.classes) == 3


def test_daughters_beside_a_partial_maturity_can_be_per_mature_female():
    text = "age,survival,fecundity,maturity\n0,0.3,0,0\n1,0.6,2,0.25\n2,0.5,3,1"
    assert [question.option for question in read(text).attempt.notes.weighty] == ["fecundity"]
    assert matrix(text, fecundity="mature") == pytest.approx(three_ages((0.3, 0.6, 0.5), (0.5, 3)))
