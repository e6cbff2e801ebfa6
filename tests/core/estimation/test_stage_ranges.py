"""Against Tables 1 and 2 of Vélez-Espino and Koops, DFO Res. Doc. 2007/051."""

import math

import numpy as np
import pytest

from rpa_core.estimation.stage_ranges import stage_ranges
from rpa_core.model.build import life_cycle
from rpa_core.model.forms import AgeModel
from rpa_core.support.errors import InputError

SURVIVAL = [0.00058, 0.675, 0.5, 0.813, 0.622, 0.585, 0.485, 0.18, 0.025, 0.015, 0.01, 0]
MATURITY = [0, 0, 0.125, 0.5, 0.875] + [1] * 7
LENGTHS = [490.9 * (1 - math.exp(-0.26 * (age + 0.75))) for age in range(12)]
REDHORSE = AgeModel(
    classes=[
        {
            "survival": s,
            "maturity": mature,
            "length_mm": length,
            "eggs": 2.46e-6 * length**3.713 if mature else None,
        }
        for s, mature, length in zip(SURVIVAL, MATURITY, LENGTHS, strict=True)
    ]
)
RESULT = stage_ranges(REDHORSE, (2, 4, 5), (8, 9, 11))
ROWS = {(row.stage, row.rate): (row.low, row.best, row.high) for row in RESULT.rows}
TABLE_2 = {
    ("Young of the year", "Moving on"): "1.000 1.000 1.000",
    ("Juveniles", "Survival"): "0.588 0.663 0.675",
    ("Juveniles", "Moving on"): "0.118 0.209 1.000",
    ("Young adults", "Survival"): "0.417 0.564 0.673",
    ("Young adults", "Moving on"): "0.056 0.169 differs",
    ("Young adults", "Fecundity"): "differs 4537 5919",
    ("Old adults", "Survival"): "0.017 0.103 0.417",
    ("Old adults", "Moving on"): "0.0002 0.093 1.000",
    ("Old adults", "Fecundity"): "differs 7579 8831",
}


@pytest.mark.parametrize("key", TABLE_2)
def test_table_2_to_its_printed_digits(key):
    for value, printed in zip(ROWS[key], TABLE_2[key].split(), strict=True):
        if printed != "differs":
            digits = len(printed.partition(".")[2])
            assert value == pytest.approx(float(printed), abs=0.5 * 10**-digits + 1e-12)


def test_the_published_high_for_young_adults_moving_on_misses_a_combination():
    # In a stage of two years the share is s / (1 + s). Maturity at 4 with longevity 8 tops the printed 0.349.
    survival = (0.622 + 0.585) / 2
    assert ROWS["Young adults", "Moving on"][2] == pytest.approx(survival / (1 + survival))
    later = stage_ranges(REDHORSE, (5, 5, 5), (8, 8, 8)).best.classes[2]
    assert later.moving_on.mean == pytest.approx(0.349, abs=0.0005)


@pytest.mark.parametrize(
    ("stage", "published", "its_ages", "lowest_ages"),
    [("Young adults", 2955, range(2, 7), range(2, 5)), ("Old adults", 6528, range(6, 8), range(5, 8))],
)
def test_the_published_low_fecundities_are_not_the_lowest(stage, published, its_ages, lowest_ages):
    # Maturity at 2 with longevity 8 gives less, and the old adults' printed high survival comes from it.
    daughters = 2.46e-6 * np.array(LENGTHS) ** 3.713 * MATURITY / 2
    assert daughters[its_ages].mean() == pytest.approx(published, abs=0.5)
    assert ROWS[stage, "Fecundity"][0] == pytest.approx(daughters[lowest_ages].mean())


def test_the_best_matrix_follows_the_papers_equations():
    stay, move = (
        [0.663 * (1 - 0.209), 0.564 * (1 - 0.169), 0.1025 * (1 - 0.093)],
        [0.663 * 0.209, 0.564 * 0.169],
    )
    recruits = 2.46e-6 * LENGTHS[4] ** 3.713 * 0.875 / 2
    expected = [
        [0, recruits * move[0], 4537 * stay[1] + 7579 * move[1], 7579 * stay[2]],
        [0.00058, stay[0], 0, 0],
        [0, move[0], stay[1], 0],
        [0, 0, move[1], stay[2]],
    ]
    cycle = life_cycle(RESULT.best)
    assert cycle.matrix == pytest.approx(np.array(expected), rel=0.003)  # the rounding of 0.169
    assert cycle.adults == (2, 3) and not cycle.varies
    assert [stage.length_mm for stage in RESULT.best.classes] == [LENGTHS[age] for age in (0, 1, 4, 7)]
    assert [stage.end_length_mm for stage in RESULT.best.classes] == [None, None, None, LENGTHS[9]]


def test_the_ranges_model_holds_the_rows():
    for stage in RESULT.ranges.classes[1:]:
        for rate, given in (
            ("Survival", stage.survival),
            ("Moving on", stage.moving_on),
            ("Fecundity", stage.fecundity),
        ):
            if given:
                assert (given.low, given.high) == ROWS[stage.name, rate][::2]
    assert life_cycle(RESULT.ranges).varies


@pytest.mark.parametrize("given", [{"low": 0.00043, "high": 0.00054}, {"mean": 0.0005, "sd": 0.0002}])
def test_first_year_survival_keeps_its_own_variation(given):
    model = REDHORSE.replace(classes=[{"survival": given}, *REDHORSE.classes[1:]])
    result = stage_ranges(model, (2, 4, 5), (8, 9, 11))
    assert result.ranges.classes[0].survival == model.classes[0].survival
    assert result.rows[0].low == given.get("low", 0.0005)


def test_empty_stages_are_dropped_and_a_plus_group_is_extended():
    model = AgeModel(classes=[{"survival": 0.01}, {"survival": 0.5, "fecundity": 60}])
    result = stage_ranges(model, (1, 1, 2), (2, 2, 5))
    assert result.best.names == result.ranges.names == ["Young of the year", "Young adults"]
    assert life_cycle(result.best).growth == pytest.approx(0.6)
    assert [text.split()[0] for text in result.warnings] == ["Juveniles", "Old", "Before"]


def test_maturity_earlier_than_the_table_breeds_is_flagged():
    assert "no breeding at age 1" in stage_ranges(REDHORSE, (1, 4, 5), (8, 9, 11)).warnings[0]


@pytest.mark.parametrize(
    ("maturity", "longevity", "message"),
    [
        ((4, 2, 5), (8, 9, 11), "Age at maturity needs"),
        ((0, 4, 5), (8, 9, 11), "Age at maturity needs"),
        ((2, 4, 5), (8, 9, 12), "ends at age 11"),
        ((2, 9, 9), (8, 9, 11), "no adults"),
        ((1, 1, 5), (2, 2, 11), "no breeding"),
    ],
)
def test_refusals(maturity, longevity, message):
    with pytest.raises(InputError, match=message):
        stage_ranges(REDHORSE, maturity, longevity)
