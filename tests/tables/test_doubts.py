"""Nothing that could change the model is passed over: the numbers settle it, or the reader asks."""

import math

import numpy as np
import pytest
from reading import asked, read

from rpa_core.model.build import life_cycle
from rpa_core.support.errors import InputError
from rpa_tables.reader_options import UnknownColumns

MEAN = np.array([[0, 2.4], [0.45, 0.6]])
SPREAD = np.array([[0, 0.4], [0.05, 0.1]])
SURVIVAL, EGGS = (0.1, 0.5, 0.8), (10, 40)


def assert_matrix(text, expected, **options):
    np.testing.assert_allclose(life_cycle(read(text, **options).model).matrix, expected)


def blocks(*titled):
    return "\n".join(
        title + "".join(f"\n{left:g};{right:g}" for left, right in matrix) + "\n" for title, matrix in titled
    )


def by_age(survival=SURVIVAL, share=0.5):
    """After breeding, with a plus group. `share` turns eggs into daughters."""
    s0, s1, s2 = survival
    first, later = (eggs * share for eggs in EGGS)
    return [[s0 * first, s1 * later, s2 * later], [s0, 0, 0], [0, s1, s2]]


def with_column(heading, cell):
    return f"age;survival;eggs;{heading}\n0;.1;0;{cell}\n1;.5;10;{cell}\n2+;.8;40;{cell}"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("2011", "Dispersion 2011"),
        ("Matrix 2011", "2011"),
        ("2011", "2011"),
        ("2011", "2012 with dam"),
        ("Matrix", "After culling"),
        ("After culling", ""),
        ("", "After culling"),
    ],
)
def test_titles_that_are_not_distinct_years_are_asked_about(first, second):
    text = blocks((first, MEAN), (second, MEAN * 0.8))
    assert {"1", "years"} <= set(asked(text).choices)
    assert_matrix(text, MEAN, matrix="1")
    assert_matrix(text, MEAN * 0.9, matrix="years")


@pytest.mark.parametrize(
    "titles", [("2011", "2012"), ("Pike 2011-12", "Pike 2012-13"), ("Wet year", "Dry year"), ("Pike\n", "")]
)
def test_years_need_no_question(titles):
    assert_matrix(blocks(*zip(titles, (MEAN, MEAN * 0.8), strict=True)), MEAN * 0.9)


def test_treatments_are_not_years():
    text = blocks(("High density", MEAN * 0.8), ("Low density", MEAN))
    assert_matrix(text, MEAN, population="Low density")
    assert asked(text).option == "population"


@pytest.mark.parametrize(
    ("low", "high", "skew"), [("Low", "High", 1), ("5%", "95%", 1), ("q05", "pessimum", 3), ("Min", "Max", 2)]
)
def test_blocks_that_bracket_the_mean_are_bounds(low, high, skew):
    text = blocks((low, MEAN - SPREAD), ("Mean", MEAN), (high, MEAN + skew * SPREAD))
    assert_matrix(text, MEAN)
    assert ":B3" in read(text).unused and ":B11" in read(text).unused


def test_a_mean_is_dropped_only_if_it_is_that_of_the_years():
    places = blocks(("East", MEAN - SPREAD), ("West", MEAN + SPREAD), ("Mean", MEAN))
    assert {"East", "West", "Mean"} <= set(asked(places).choices)
    assert_matrix(places, MEAN, population="Mean")
    years = blocks(("Bad year", MEAN - SPREAD), ("Good year", MEAN + SPREAD), ("Mean", MEAN))
    assert len(read(years).model.matrices) == 2
    three = blocks(("Bad year", MEAN - SPREAD), ("Good year", MEAN + 4 * SPREAD), ("Average year", MEAN))
    assert "years" in asked(three).choices
    assert_matrix(three, MEAN + SPREAD, matrix="years")


def test_a_matrix_of_percentages_or_counts_is_refused():
    for text in (blocks(("", MEAN * 100)), "Matrix (%)\n0,0,900\n.5,0,0\n0,40,80"):
        with pytest.raises(InputError, match="percentages or counts"):
            read(text)


def test_margins_in_a_matrix_are_left_out_and_named():
    text = ",young,old\nyoung,0 ± 0,2.4 ± 0.4\nold,0.45 ± 0.05,0.6 ± 0.1"
    assert_matrix(text, MEAN)
    assert any("±" in warning for warning in read(text).warnings)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("stage", ("YOY", "Subadult (1-4)", "Adult (5+)")),
        ("stage", ("Fry", "Subadult ages 1 to 4", "Adult")),
        ("stade", ("Alevins (0 an)", "Jeunes (1 à 4 ans)", "Adultes (5 ans et +)")),
        ("Stadium", ("Brut (0)", "Jung (1 bis 4 Jahre)", "Alt (ab 5 Jahre)")),
        ("stage;ages", ("a;<1", "b;1 to 4", "c;>4")),
        ("stage;ages", ("a;0-1", "b;1-5", "c;>5")),
        ("stade;durée", ("a;1 an", "b;4 ans", "c;")),
        ("stade;Nombre d'années", ("a;1", "b;4", "c;")),
        ("stade;De (ans);À (ans)", ("a;0;0", "b;1;4", "c;5;")),
        ("etapa;edad mínima;edad máxima", ("a;0;0", "b;1;4", "c;5;")),
    ],
)
def test_ages_and_durations_in_words(heading, cells):
    text = "{};survival;fecundity\n{};.3;0\n{};.7;0\n{};.9;4".format(heading, *cells)
    assert [stage.duration for stage in read(text).model.classes] == [1, 4, None]


def test_a_year_is_not_assumed_for_stages_with_numbers_that_cannot_be_read():
    text = "{};survival;fecundity\n{};.3;0\n{};.7;0\n{};.9;4"
    for name in ("Subadult (4 years)", "Subadult 10-20 cm"):
        with pytest.raises(InputError, match=r"cell A3 .*duration"):
            read(text.format("stage", "Fry", name, "Adult"))
    assert read(text.format("stage", "Fry", "Juvenile 1", "Adult")).model.classes[1].duration is None
    with pytest.raises(InputError, match="duration"):
        read(text.format("stage", "Fry (1 year)", "Subadult (4 years)", "Adult (9 years)"))
    yearly = read(text.format("stage", "Age 0", "Age 1", "Adult")).model
    assert [stage.duration for stage in yearly.classes] == [1, 1, None]
    for heading in ("who", "notes"):
        described = text.format(f"stage;{heading}", "a;age 0", "b;ages 1-4", "c;age 5+")
        assert f"{heading}=age" in asked(described).choices
        assert read(described, columns=f"{heading}=age").model.classes[1].duration == 4
        assert read(described, columns=f"{heading}=ignore").model.classes[1].duration is None


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("natural mortality (%)", (90, 50, 20)),
        ("M (%)", (90, 50, 20)),
        ("natural mortality", ("90%", "50%", "20%")),
        ("finite natural mortality", (0.9, 0.5, 0.2)),
        ("mortalité naturelle (proportion)", (0.9, 0.5, 0.2)),
        ("M;fishing mortality (%)", (f"{math.log(10)};0", "0;50", "0;20")),
    ],
)
def test_deaths_as_a_share_are_not_instantaneous(heading, cells):
    assert_matrix("age;{};eggs\n0;{};0\n1;{};10\n2+;{};40".format(heading, *cells), by_age())


@pytest.mark.parametrize(
    ("heading", "cell", "role", "share"),
    [
        ("sex ratio (M:F)", "4:1", "males_per_female", 0.2),
        ("sex ratio", "60:40", "females_per_male", 0.6),
        ("sex", "40:60", "females_per_male", 0.4),
        ("M:F", "4:1", "males_per_female", 0.2),
        ("return", "every 10 years", "spawning_interval", 0.5 / 10),
        ("sex ratio", "1.5", "males_per_female", 0.4),
        ("ponte observée", "tous les 4 ans", "spawning_interval", 0.5 / 4),
        ("remigration", "every 2 years", "spawning_interval", 0.5 / 2),
        ("share not mature", ".2", "not_spawning", 0.5 * 0.8),
        ("% skipping spawning", "20", "not_spawning", 0.5 * 0.8),
    ],
)
def test_numbers_in_text_and_negated_headings_are_asked_about(heading, cell, role, share):
    text, answer = with_column(heading, cell), f"{heading}={role}"
    assert answer in asked(text).choices
    assert_matrix(text, by_age(share=share), columns=answer)


@pytest.mark.parametrize(
    ("heading", "cell", "share"),
    [
        ("% males", "80", 0.2),
        ("sex-ratio (proportion de mâles)", ".8", 0.2),
        ("sex ratio", "1", 0.5),
        ("sex ratio (M:F)", "1:1", 0.5),
        ("Cycle de reproduction (années)", "4", 0.5 / 4),
        ("Années entre deux fraies", "4", 0.5 / 4),
        ("Weibchenanteil", ".3", 0.3),
        ("study", "Roy 2004", 0.5),
    ],
)
def test_clear_columns_need_no_question(heading, cell, share):
    assert_matrix(with_column(heading, cell), by_age(share=share))


@pytest.mark.parametrize("fleets", [("F trawl", "F angling"), ("F", "fishing mortality by nets")])
def test_fisheries_add_up(fleets):
    text = "age,M,{},{},eggs\n0,2,0,0,0\n1,.5,.1,.2,10\n2+,.3,.4,.1,40".format(*fleets)
    answers = {fleet: "fishing_mortality" for fleet in fleets if fleet != "F"}
    assert f"{next(iter(answers))}=fishing_mortality" in asked(text).choices
    if len(answers) > 1:
        assert (
            f"{fleets[1]}=fishing_mortality" in asked(text, columns={fleets[0]: "fishing_mortality"}).choices
        )
    assert_matrix(text, by_age(np.exp([-2, -0.8, -0.8])), columns=answers)


@pytest.mark.parametrize(
    "text",
    [
        "age,survival,eggs (x1000)\n0,.1,0\n1,.5,.01\n2+,.8,.04",
        "âge;survie;œufs (milliers)\n0;0,1;0\n1;0,5;0,01\n2+;0,8;0,04",
        "âge,survie,taille de ponte\n0,.1,0\n1,.5,10\n2+,.8,40",
        "Edad,Supervivencia,Huevos\n0,.1,0\n1,.5,10\n2+,.8,40",
        "Edad,Supervivencia,Huevos por hembra\n0,.1,0\n1,.5,10\n2+,.8,40",
        "Alter,Überlebensrate,Eizahl\n0,.1,0\n1,.5,10\n2+,.8,40",
        "age,survival 2011,survival 2012,eggs\n0,.05,.15,0\n1,.4,.6,10\n2+,.7,.9,40",
        f"age,M at age,F at age,eggs\n0,{math.log(10)},0,0\n1,0,{math.log(2)},10\n2+,0,{math.log(1.25)},40",
    ],
)
def test_one_life_table_in_many_wordings(text):
    assert_matrix(text, by_age())


@pytest.mark.parametrize(
    "text",
    [
        "stage_t,stage_t+1,rate\n1,2,.45\n2,1,2.4\n2,2,.6",
        "nach,von,Wert\n2,1,.45\n1,2,2.4\n2,2,.6",
        "Origen,Destino,Valor\n1,2,.45\n2,1,2.4\n2,2,.6",
        "move,rate\nfry -> adult,.45\nadult → fry,2.4\nadult->adult,.6",
        "A <- matrix(c(0, .45, 2.4, .9), 2)\n.6 -> A[2, 2]",
        "A <- matrix(c(0, .45, 2.4, .9), 2)\nA[2, 2] <<- .6",
        "A <- matrix(0, 2, 2)\nA[2, 1:2] <- c(.45, .6)\nA[1, 2] <- 2.4",
        "A <- matrix(1, 2, 2)\nA[1:2, c(1, 2)] <- c(0, .45, 2.4, .6)",
    ],
)
def test_one_matrix_in_many_forms(text):
    assert_matrix(text, MEAN)


@pytest.mark.parametrize(
    "change", ["if (x) { .6 -> A[2, 2] }", "f(A) ->> A", "A[1, 1:3-1] <- 2", "A[3, 1] <- 2"]
)
def test_r_code_that_changes_a_matrix_is_never_passed_over(change):
    with pytest.raises(InputError, match="without running it"):
        read(f"A <- matrix(c(0, .45, 2.4, .9), 2)\n{change}")


def test_cempra_with_a_column_for_each_population():
    shared = {"Nstage": 2, "events": 1, "int": 1, "SE": 0.5, "S0": 0.1, "SR": 0.5, "surv_1": 0.3}
    shared |= {"surv_2": 0.6, "year_1": 1, "year_2": 1, "mat_1": 0, "mat_2": 1}
    text = "Name,Char,Trout\neps,100,400\n" + "".join(f"{name},{x},{x}\n" for name, x in shared.items())
    assert list(asked(text).choices) == ["Char", "Trout"]
    assert_matrix(text, [[0, 400 * 0.5 * 0.1 * 0.5], [0.3, 0]], population="Trout")


def test_a_table_with_unknown_headings_is_not_taken_for_a_matrix():
    text = "vaihe,eloonjäänti,munat\npoikanen,.1,0\nnuori,.5,10\naikuinen,.8,40"
    with pytest.raises(UnknownColumns):
        read(text)
    assert_matrix(text, by_age(), columns={"eloonjäänti": "survival", "munat": "eggs"})


@pytest.mark.parametrize("mark", ["à estimer", "À calibrer", "unbekannt"])
def test_first_year_survival_left_to_be_solved(mark):
    model = read(f"âge;survie;filles\n0;{mark};0\n1;0,5;5\n2+;0,8;20").model
    assert model.classes[0].survival.mean == pytest.approx(1 / (5 + 20 * 0.5 / 0.2))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("survival source", "Roy and Day (2011), Table 2"),
        ("taken from", "[4]"),
        ("when", "2018-05-03"),
        ("when", "03/05/2018"),
        ("net", "3 mm mesh in 1-2 m of water"),
        ("who", "ages 1-3"),
        ("survival n", "4"),
        ("eggs (n)", "3"),
        ("clutches examined", "3"),
        ("detection probability", ".3"),
        ("GSI", ".12"),
        ("Fulton condition factor", "1.1"),
        ("when", "3 May"),
        ("how", "eq. 3"),
        ("eggs per gram", "4.5"),
    ],
)
def test_what_describes_the_survey_needs_no_question(heading, cell):
    assert_matrix(with_column(heading, cell), by_age())


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("n clutches", "3"),
        ("ratio", "3:1 (Roy 2004)"),
        ("ratio", "Roy 2004: 3:1"),
        ("survival (recapture)", ".3"),
        ("sex ratio sampled", ".3"),
        ("return", "3 years"),
        ("return", "2015 survey, every 2 years"),
        ("ratio", "3m:1f"),
        ("sexes", "1F:3M"),
        ("hatching (lab study)", ".6"),
        ("share ripe (GSI > 5)", ".6"),
        ("n mature", "12"),
    ],
)
def test_a_rate_in_the_same_words_is_still_asked_about(heading, cell):
    assert f"{heading}=ignore" in asked(with_column(heading, cell)).choices


@pytest.mark.parametrize(
    "heading",
    [
        "œufs femelles",
        "daughter eggs",
        "huevos hembra",
        "eggs/2",
        "eggs (0.5 x total)",
        "0.5 × eggs",
        "jeunes femelles",
    ],
)
def test_eggs_that_are_daughters_are_not_halved_again(heading):
    assert_matrix(f"age;survival;{heading}\n0;.1;0\n1;.5;10\n2+;.8;40", by_age(share=1))


@pytest.mark.parametrize("heading", ["maturity ogive", "P(mature)", "maturité sexuelle", "maturity (0-1)"])
def test_usual_names_for_maturity(heading):
    assert_matrix(with_column(heading, ".8"), by_age(share=0.4))


@pytest.mark.parametrize("heading", ["F", "fertility"])
def test_f_beside_eggs_is_daughters_only_if_it_follows_them(heading):
    text = f"age;survival;eggs;{heading}\n0;.1;0;{{}}\n1;.5;10;{{}}\n2+;.8;40;{{}}"
    assert_matrix(text.format(0, 4, 16), by_age(share=0.4))
    for other in ((0, 10, 16), (0, 31, 12)):  # a top row, and the females caught
        assert f"{heading}=ignore" in asked(text.format(*other)).choices
        assert_matrix(text.format(*other), by_age(), columns=f"{heading}=ignore")


def test_daughters_worked_out_beside_eggs_and_a_sex_ratio_need_no_question():
    text = "age;survival;eggs;sex ratio;fecundity\n0;.1;0;.4;0\n1;.5;10;.4;4\n2+;.8;40;.4;16"
    assert_matrix(text, by_age(share=0.4))


def test_notes_and_lists_that_change_nothing_need_no_question():
    table = "age;survival;eggs\n0;.1;0\n1;.5;10\n2+;.8;40\n\n"
    for note in ("We assumed a sex ratio of 1:1", "Roy 2009. Fishing mortality of pike. J. Fish 12: 3-9"):
        assert_matrix(table + note, by_age())
    assert "as 3:1" in str(asked(table + "Sex ratio 3:1"))
    assert_matrix("age;survival;eggs;;Linf;210\n0;.1;0;;k;.3\n1;.5;10\n2+;.8;40", by_age())
    stages = read("stage;survival;fecundity\nFry;.3;0\nYearling;.7;0\nAdult (>90 mm);.9;4").model.classes
    assert [stage.duration for stage in stages] == [None, None, None]


@pytest.mark.parametrize(
    ("heading", "cell", "worked_out", "share"),
    [
        ("spawning interval;fertility", 4, (1.25, 5), 0.5 / 4),
        ("spawning interval;F", 4, (5, 20), 0.5 / 4),
        ("maturity;female eggs", 0.8, (4, 16), 0.4),
        ("maturity;female eggs", 0.8, (5, 20), 0.4),
    ],
)
def test_a_factor_is_applied_once_to_daughters_worked_out_beside_eggs(heading, cell, worked_out, share):
    text = "age;survival;eggs;{0}\n0;.1;0;{1};0\n1;.5;10;{1};{2}\n2+;.8;40;{1};{3}"
    assert_matrix(text.format(heading, cell, *worked_out), by_age(share=share))


@pytest.mark.parametrize(
    ("heading", "cell", "worked_out"),
    [("sex ratio;fertility", 0.5, (0.5, 2)), ("maturity;F", 0.6, (5, 20)), ("notes;fertility", "", (10, 40))],
)
def test_another_multiple_of_the_eggs_is_asked_about(heading, cell, worked_out):
    text = "age;survival;eggs;{0}\n0;.1;0;{1};0\n1;.5;10;{1};{2}\n2+;.8;40;{1};{3}"
    assert "Which gives the births?" in str(asked(text.format(heading, cell, *worked_out)))


def test_a_females_eggs_are_not_female_eggs():
    text = "age;survival;{}\n0;.1;0\n1;.5;10\n2+;.8;40"
    for heading in ("œufs (femelles matures)", "eggs per gravid female", "eggs (not halved)"):
        assert_matrix(text.format(heading), by_age())
    assert asked(text.format("female fecundity (eggs)")).option == "fecundity"
    assert_matrix(text.format("eggs_female"), by_age(), fecundity="eggs")


@pytest.mark.parametrize(
    "note", ["Sex ratio (M:F) = 3:1", "Males outnumber females 3:1", "Females spawn every other year"]
)
def test_a_note_that_would_change_births_is_asked_about(note):
    assert asked(f"age;survival;eggs\n0;.1;0\n1;.5;10\n2+;.8;40\n\n{note}").option == "outside"


def test_a_size_does_not_hide_the_age_of_the_last_stage():
    with pytest.raises(InputError, match="duration"):
        read("stage;survival;fecundity\nFry;.3;0\nJuvenile;.7;0\nAdult (age 5+, >30 cm);.9;4")
