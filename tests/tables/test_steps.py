"""A step that isn't a year, and what other programs' files say of their own numbers."""

import numpy as np
import pytest
from pytest import approx
from reading import asked, matrix, read

from rpa_core.model.build import life_cycle
from rpa_core.model.lifetime import lifetime_daughters
from rpa_core.support.errors import InputError
from rpa_tables.new_scenario import scenario_of

STEP = np.array([[0, 1.5], [0.4, 0.7]])
GROWTH = (0.7 + (0.7**2 + 4 * 1.5 * 0.4) ** 0.5) / 2


def growth(text, **options):
    return life_cycle(read(text, **options).model).growth


@pytest.mark.parametrize(("step", "years"), [("4", 4), ("1/12", 1 / 12), (0.4, 0.4), ("2,5", 2.5)])
def test_any_step_gives_the_yearly_growth(step, years):
    reading = read("0,1.5\n.4,.7", step=step)
    assert life_cycle(reading.model).growth == approx(GROWTH ** (1 / years))
    assert f"{GROWTH:.6g} a step" in reading.warnings[0]


def test_short_steps_multiply_and_long_ones_keep_the_life_cycle():
    assert matrix("0,1.5\n.4,.7", step="1/3") == approx(STEP @ STEP @ STEP)
    slow = life_cycle(read("0,1.5\n.4,.7", step=4).model)
    assert lifetime_daughters(slow) == approx(0.4 * 1.5 / 0.3)
    assert slow.perron.stable[0] / slow.perron.stable[1] == approx(1.5 / GROWTH)


@pytest.mark.parametrize(("heading", "age", "years"), [("age", 5, 5), ("age (months)", 6, 0.5)])
def test_a_life_table_takes_its_step_from_its_ages(heading, age, years):
    assert growth(f"{heading},survival,fecundity\n0,.3,0\n{age},.6,2") == approx(1.2 ** (1 / years))


@pytest.mark.parametrize("step", ["0", "soon", "1/0", "500"])
def test_a_step_that_cannot_be(step):
    with pytest.raises(InputError, match="A step must be"):
        read("0,1.5\n.4,.7", step=step)


def ramas(rows, constraints, step="1\nyears", sexes="OnlyFemale\n1", populations=("Bog,1,1",)):
    size = len(rows)
    lines = ["Metapopulation input file", f"{size} FALSE", step, sexes, "Monogamous"]
    for name, births, survival in (population.split(",") for population in populations):
        lines.append(f"{name},0,0,90,EX,1,0,0,0,,0,1,0,TRUE,1,{births},{survival},0,1")
    lines += [
        "1 type(s) of stage matrix",
        "usual",
        "1.0",
        "1.0",
        "0",
        *rows,
        "Constraints Matrix",
        *constraints,
    ]
    return "\n".join([*lines, *(f"S{n}\n1.0\nFALSE\nTRUE\n1.0" for n in range(size)), "0 (pop mgmnt)"])


ROWS, BIRTHS_ON_TOP = ["0 1.5", "0.4 0.7"], ["0 0", "1 1"]


def test_ramas_constraints_say_which_cells_are_births():
    for constraints, births in ((["0 0", "1 1"], ((1, 1), (1, 2))), (["1 0", "1 1"], ((1, 2),))):
        model = read(ramas(["0.3 1.5", "0.4 0.7"], constraints)).model
        assert (model.births, model.names) == (births, ["S0", "S1"])


def test_ramas_steps():
    assert growth(ramas(ROWS, BIRTHS_ON_TOP, step="6\nmonths")) == approx(GROWTH**2)
    with pytest.raises(InputError, match='time step is in "generations"'):
        read(text := ramas(ROWS, BIRTHS_ON_TOP, step="1\ngenerations"))
    assert growth(text, step=3) == approx(GROWTH ** (1 / 3))


def test_ramas_populations_have_their_own_relative_rates():
    text = ramas(ROWS, BIRTHS_ON_TOP, populations=("Bog,1,1", "Fen,0.5,0.8"))
    assert list(asked(text).choices) == ["Bog", "Fen"]
    assert matrix(text, population="Fen") == approx(STEP * [[0.5], [0.8]])


def test_ramas_with_two_sexes_or_one_stage():
    rows = ["0 1.5 0", "0.4 0.7 0", "0 1.5 0.6"]
    assert matrix(ramas(rows, ["0 0 0", "1 1 1", "0 0 1"], sexes="TwoSexes\n2")) == approx(STEP)
    assert growth(ramas(["0.97"], ["0"])) == approx(0.97)


def comadre(fields, *records):
    return "\n".join([f"SpeciesAccepted,{fields}", *(f"Avis una,{record}" for record in records)])


def test_comadre_steps():
    assert growth(comadre("AnnualPeriodicity,matA", "0.25,[0 1.5 0.4 0.7]")) == approx(GROWTH**0.25)
    either = comadre("ProjectionInterval,matA", "2,[0 1.5 0.4 0.7]")
    assert [growth(either, step=step) for step in asked(either).choices] == approx([GROWTH**0.5, GROWTH**2])


def test_comadre_males_are_no_years_and_unsplit_years_are():
    sexes = comadre("StudiedSex,matA", "M,[0 0 0.3 0.5]", "F,[0 1.5 0.4 0.7]")
    assert matrix(sexes) == approx(STEP)
    years = comadre("matA,matF", "[0 1 0.3 0.7],[NA NA NA NA]", "[0 2 0.5 0.7],[NA NA NA NA]")
    assert matrix(years, matrix=next(iter(asked(years).choices))) == approx(STEP)


def test_cempra_eggs_by_stage_and_catastrophes():
    values = "Nstage=3 events=1 eps_1=20 eps_2=100 eps_3=400 int=1 SE=.5 S0=.1 SR=.5 mat_3=1 p.cat=.2"
    values += "".join(f" surv_{n}=.5 year_{n}=1" for n in (1, 2, 3))
    scenario = scenario_of(read("\n".join(values.replace("=", ",").split())).attempt)
    assert scenario.cycle.matrix[0] == approx([0, 0, 100 * 0.5 * 0.1 * 0.5])
    assert scenario.with_method("current").risk.catastrophe == 0.2


def test_r_arguments_in_any_order_lists_and_names_used_twice():
    assert matrix("A <- matrix(byrow = TRUE, c(0, 1.5, .4, .7), 2, 2)") == approx(STEP)
    years = 'm <- list("1998" = matrix(c(0, .3, 1, .7), 2), "1999" = matrix(c(0, .5, 2, .7), 2))'
    assert matrix(years) == approx(STEP) and len(read(years).model.matrices) == 2
    twice = "A <- matrix(c(0, .4, 1.5, .7), 2)\nA <- matrix(c(0, .1, 9, .2), 2)"
    assert "2 matrices" in asked(twice).question and matrix(twice, matrix="1") == approx(STEP)


def test_a_list_of_transitions_with_a_column_of_something_else():
    text = "from,to,rate,stems\n1,2,.4,300\n2,1,1.5,80\n2,2,.7,80"
    assert "stems=ignore" in asked(text).choices and matrix(text, columns="stems=ignore") == approx(STEP)


def test_a_row_for_each_site():
    text = "lake,s1,s2,g2,s3,daughters\nLong,.1,.6,.5,.9,8\nRound,.2,.5,.4,.8,6"
    assert list(asked(text).choices) == ["Long", "Round"]
    expected = np.array([[0, 0.5 * 0.4 * 6, 0.8 * 6], [0.2, 0.3, 0], [0, 0.2, 0.8]])
    assert matrix(text, population="Round") == approx(expected)
