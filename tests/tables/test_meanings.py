"""Columns with several meanings, and the rates that fisheries tables keep apart."""

import math

import numpy as np
import pytest
from reading import asked, matrix, read, read_tables, three_ages

from rpa_core import mean_growth
from rpa_core.support.errors import InputError
from rpa_tables import Ambiguous, ReadOptions, read_aged_fish
from rpa_tables.new_scenario import scenario_of

FISHED = three_ages([math.exp(-2), math.exp(-0.6), math.exp(-0.7)], [5, 20])


@pytest.mark.parametrize(
    "text",
    [
        "age,natural mortality,fishing mortality,daughters\n0,2,0,0\n1,.5,.1,5\n2+,.3,.4,20",
        "age,M,F,eggs\n0,2,0,0\n1,.5,.1,10\n2+,.3,.4,40",
        "age,F,M,fecundity\n0,,2,0\n1,.1,.5,5\n2+,.4,.3,20",
        "age,M,F,Z,eggs\n0,2,0,2,0\n1,.5,.1,.6,10\n2+,.3,.4,.7,40",
        "age,Natural mortality (M),Fishing mortality (F),mx\n0,2,0,0\n1,.5,.1,5\n2+,.3,.4,20",
        "age,nat_mort,fishing_mort,total mortality,mx\n0,2,0,2,0\n1,.5,.1,.6,5\n2+,.3,.4,.7,20",
        "âge;mortalité naturelle;mortalité par pêche;œufs\n0;2;0;0\n1;0,5;0,1;10\n2+;0,3;0,4;40",
        "âge;M;Mortalité due à la pêche;fécondité\n0;2;0;0\n1;0,5;0,1;5\n2+;0,3;0,4;20",
        "age,M,F,survival,mx\n0,2,0,.13534,0\n1,.5,.1,.54881,5\n2+,.3,.4,.49659,20",
        "age,M,F,survival,mx\n0,2,0,.13534,0\n1,.5,.1,.60653,5\n2+,.3,.4,.74082,20",
        "age,mx,qx,fx\n0,2,.86466,0\n1,.6,.45119,5\n2+,.7,.50341,20",
    ],
)
def test_natural_and_fishing_mortality(text):
    np.testing.assert_allclose(matrix(text), FISHED, rtol=1e-4)


def test_survival_may_or_may_not_allow_for_fishing():
    text = "age,survival,exploitation rate,daughters\n0,.1,0,0\n1,.5,.2,5\n2+,.8,.5,20"
    yes, no = asked(text).choices
    np.testing.assert_allclose(matrix(text, columns=yes), three_ages([0.1, 0.5, 0.8], [5, 20]))
    np.testing.assert_allclose(matrix(text, columns=no), three_ages([0.1, 0.4, 0.4], [5, 20]))


@pytest.mark.parametrize(
    ("headings", "third", "answer", "survival", "daughters"),
    [
        ("survival,eggs,prélèvement", (0, 0.2, 0.5), "harvest", (0.1, 0.4, 0.4), (5, 20)),
        ("survival,eggs,Anteil", (0.25, 0.25, 0.25), "share_female", (0.1, 0.5, 0.8), (2.5, 10)),
        ("survival,eggs,cycle", (2, 2, 2), "spawning_interval", (0.1, 0.5, 0.8), (2.5, 10)),
        ("survival,eggs,m", (0, 0.5, 1), "maturity", (0.1, 0.5, 0.8), (2.5, 20)),
        ("survival,eggs,F", (0, 0.1, 0.4), "ignore", (0.1, 0.5, 0.8), (5, 20)),
        ("survival,eggs,turbine mortality", (0, 0.2, 0.5), "ignore", (0.1, 0.5, 0.8), (5, 20)),
        ("survival,eggs,spawning frequency", (0, 2, 2), "spawning_frequency", (0.1, 0.5, 0.8), (10, 40)),
        ("survival,eggs,sex ratio (M:F)", (0.4, 0.4, 0.4), "ignore", (0.1, 0.5, 0.8), (5, 20)),
    ],
)
def test_a_column_that_could_change_the_model_is_asked_about(headings, third, answer, survival, daughters):
    text = "age,{}\n0,.1,0,{}\n1,.5,10,{}\n2+,.8,40,{}".format(headings, *third)
    choice = f"{headings.split(',')[-1]}={answer}"
    assert choice in asked(text).choices
    np.testing.assert_allclose(matrix(text, columns=choice), three_ages(survival, daughters))


@pytest.mark.parametrize(
    ("heading", "third"),
    [
        ("mass (kg)", (0.01, 0.2, 0.6)),
        ("Gewicht", (1, 20, 60)),
        ("tagged", (40, 25, 31)),
        ("male survival", (0.1, 0.4, 0.7)),
        ("cumul", (1, 0.1, 0.05)),
        ("mortality", (0.9, 0.5, 0.2)),
        ("mortality", (2.3, 0.69, 0.22)),
        ("mx", (0, 5, 20)),
    ],
)
def test_a_column_that_cannot_is_passed_over(heading, third):
    text = "age,survival,eggs,{}\n0,.1,0,{}\n1,.5,10,{}\n2+,.8,40,{}".format(heading, *third)
    np.testing.assert_allclose(matrix(text), three_ages((0.1, 0.5, 0.8), (5, 20)))


@pytest.mark.parametrize(
    ("headings", "values"),
    [
        ("sex_ratio,spawning_frequency", ".4,.5"),
        ("% female,spawning interval (years)", "40,2"),
        ("proportion de femelles,intervalle de fraie", ".4,2"),
        ("rapport des sexes,fréquence de ponte", ".4,.5"),
        ("Share female,breeding probability", "40%,.5"),
    ],
)
def test_share_female_and_years_between_spawnings(headings, values):
    rows = f"survival,eggs,{headings}\n{{}},.1,0,,\n{{}},.5,10,{values}\n{{}},.8,40,{values}"
    model = read("age," + rows.format(0, 1, "2+")).model
    assert (model.share_female, model.spawning_interval, model.classes[2].eggs.mean) == (0.4, 2, 40)
    for text in ("age," + rows.format(0, 1, "2+"), "stage," + rows.format(*"abc")):
        np.testing.assert_allclose(matrix(text), three_ages((0.1, 0.5, 0.8), (2, 8)))


def test_spawning_may_differ_by_age_and_a_sex_ratio_puts_fecundity_in_doubt():
    text = "age,survival,fecundity,sex ratio,spawning interval\n0,.1,0,,\n1,.5,10,.6,1\n2+,.8,40,.3,3"
    assert asked(text).option == "fecundity"
    np.testing.assert_allclose(matrix(text, fecundity="eggs"), three_ages((0.1, 0.5, 0.8), (6, 4)))


@pytest.mark.parametrize(
    ("heading", "ages", "durations"),
    [
        ("stage,min_age,max_age", ("a,0,1", "b,1,5", "c,5,20"), [1, 4, 15]),
        ("stade,âge de début,âge de fin", ("a,0,0", "b,1,4", "c,5,20"), [1, 4, 16]),
        ("age from,age to", ("0,1", "1,5", "5,"), [1, 4, None]),
        ("stage,ages", ("a,0", "b,1-4", "c,5+"), [1, 4, None]),
        ("stade,âge", ("a,0", "b,1 à 4 ans", "c,5 à 9 ans"), [1, 4, 5]),
        ("stage,age", ("a,0", "b,1", "c,5"), [1, 4, None]),
        ("age", ("0", "1-4", "5+"), [1, 4, None]),
        ("stage", ("Young (0)", "Juvenile (1-4)", "Adult (5+)"), [1, 4, None]),
    ],
)
def test_stages_given_by_their_ages(heading, ages, durations):
    text = "{},survival,fecundity\n{},.3,0\n{},.7,0\n{},.9,4".format(heading, *ages)
    assert [stage.duration for stage in read(text).model.classes] == durations


def test_stages_must_leave_no_age_out():
    with pytest.raises(InputError, match=r"cell B4 .*begin where"):
        read("stage,ages,survival,fecundity\na,0,.3,0\nb,1-4,.7,0\nc,8+,.9,4")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("age,survival,daughters\n0,?,0\n1,.5,5\n2+,.8,20", {}),
        ("âge;survie;filles\n0;inconnue;0\n1;0,5;5\n2+;0,8;20", {}),
        ("age,survival,daughters\n0,,0\n1,.5,5\n2+,.8,20", {"survival": "from"}),
        ("age,survival,daughters\n1,.5,5\n2+,.8,20", {"survival": "from-age-1"}),
        ("stage,survival,daughters\nyoung,,0\nyearling,.5,5\nadult,.8,20", {}),
    ],
)
def test_unknown_first_year_survival_is_solved(text, options):
    reading = read(text, **options)
    scenario = scenario_of(reading.attempt)
    # A yearling has 5 daughters, and 20 in each of 0.5 / (1 - 0.8) later years.
    assert scenario.model.classes[0].survival.mean == pytest.approx(1 / 55)
    assert (scenario.growth.rate, scenario.growth.source) == (1, "Assumed stable.")
    assert "growth.rate" in scenario.assumed
    assert mean_growth(scenario.set("growth.rate", 1.1)).growth_rate == pytest.approx(1.1)
    assert read_tables([("again.csv", text.encode())], reading.options).model == reading.model


def test_na_at_age_0_is_asked_about_where_age_1_has_no_newborns_survival():
    text = "age,survival,eggs\n0,NA,0\n1,{},0\n2,.6,900\n3+,.6,1500"
    assert list(asked(text.format(0.4)).choices) == ["into", "from"]
    assert read(text.format(0.004)).model.classes[0].survival.mean == 0.004


def test_a_guessed_census_is_listed_as_assumed():
    stages = "stage,survival,fecundity\nyoung,.1,0\nadult,.8,4"
    for text, census in ((stages, "after"), ("0 2;.4 .5", "before"), (".5 1.2 0;.5 0 0;0 .4 0", "after")):
        assert (read(text).model.census, read(text).assumed[0]) == (census, "model.census")
        assert "model.census" not in read(text, census="before").assumed


@pytest.mark.parametrize(
    "text",
    [
        "year,age,survival,fecundity\n2011,0,.2,0\n2011,1+,.5,4\n2012,0,.1,0\n2012,1+,.7,3",
        "année;âge;survie;fécondité\n2011;0;0,2;0\n;1+;0,5;4\n2012;0;0,1;0\n;1+;0,7;3",
        "2011\nage,survival,fecundity\n0,.2,0\n1+,.5,4\n\nYear 2012\nage,survival,fecundity\n0,.1,0\n1+,.7,3",
        "year,2011,2012\ns0,.2,.1\ns1,.5,.7\nf1,4,3",
        "year,s0,s1,f1\n2011,.2,.5,4\n2012,.1,.7,3",
        "Année;survie_0;survie_1;fécondité_1\n2011;20%;50%;4\n2012;10%;70%;3",
    ],
)
def test_rates_for_each_year_are_a_set(text):
    model = read(text).model
    np.testing.assert_allclose(model.matrices, [[[0.8, 2], [0.2, 0.5]], [[0.3, 2.1], [0.1, 0.7]]])
    assert (model.census, model.births) == ("after", ((1, 1), (1, 2)))
    np.testing.assert_allclose(matrix(text, population="2012"), [[0.3, 2.1], [0.1, 0.7]])


def test_two_columns_of_names_ask_once_for_the_species():
    text = (
        "espèce;nom commun;âge;survie;fécondité\nA a;Un;0;0,2;0\nA a;Un;1;0,5;4\nB b;Deux;0;0,1;0\nB "
        "b;Deux;1;0,7;3"
    )
    assert list(asked(text).choices) == ["A a", "B b"]
    np.testing.assert_allclose(matrix(text, population="b b"), [[0.3, 2.1], [0.1, 0.7]])


def test_counts_under_s_may_be_the_numbers_alive():
    text = "age,S,b\n0,200,0\n1,50,2\n2,20,3"
    assert list(asked(text).choices) == ["S=alive"]
    np.testing.assert_allclose(matrix(text, columns="S=alive"), [[0.5, 1.2, 0], [0.25, 0, 0], [0, 0.4, 0]])


def test_a_last_age_that_is_all_harvested_is_no_plus_group():
    text = "age,survival,harvest,daughters\n0,.1,0,0\n1,.5,0,5\n2+,.8,1,20"
    np.testing.assert_allclose(matrix(text, columns="harvest=harvest"), three_ages([0.1, 0.5, 0], [5, 20]))


def test_a_comma_in_a_name_is_no_decimal_mark():
    assert (
        read('stage,survival,fecundity\n1,0.25,0\n"2,3",0.5,4.125').model.classes[1].fecundity.mean == 4.125
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,count\n2001,40\n2002,44\n2003,\n2004,50\n2005,52", "counts by year.*Fit to data"),
        ("année;amont;aval\n2001;40;3\n2002;44;8", "counts by year"),
        ("age,length_mm,site\n1,60,A\n1,64,B\n2,95,A", "aged fish.*Fit to data"),
        ("âge;longueur\n1;60\n2;95", "aged fish"),
        (
            "year,juvenile survival,adult survival,fecundity\n2001,.2,.8,3\n2002,.3,.7,2\n2003,.2,.6,2",
            "each year",
        ),
        ("year,w,x,y\n2001,.2,.8,3\n2002,.3,.7,2\n2003,.2,.6,2", "each year"),
        ("van,naar,waarde\n2,1,2.5\n1,2,.3\n2,2,.6", "list of transitions"),
    ],
)
def test_other_tables_are_named_for_what_they_are(text, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(text)
    assert (refusal.value.setting == "counts") == ("counts" in message)


def test_aged_fish_of_two_species_are_never_pooled():
    data = "espèce,site,âge,longueur_mm\nMéné,A,1,50\nMéné,B,2,80\nMeunier,A,1,120".encode()
    with pytest.raises(Ambiguous, match='"Méné" and "Meunier"'):
        read_aged_fish("fish.csv", data)
    assert read_aged_fish("fish.csv", data, ReadOptions(population="mene"))[1].tolist() == [50, 80]
