"""Against Table 1 of DFO's population modelling of Black Redhorse, and numerical integration."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from rpa_core.estimation.life_history import LifeHistory, age_model
from rpa_core.model.build import life_cycle
from rpa_core.support.errors import InputError

# fmt: off
LENGTHS = [8.8, 120.1, 205.7, 271.5, 322.1, 361.0, 390.9, 413.9, 431.5, 445.6, 455.6, 463.6, 469.8, 474.5,
           478.2, 481.0, 483.1]
SURVIVAL = [.487, .615, .677, .713, .735, .750, .760, .768, .773, .777, .780, .782, .784, .785, .786]
SD = [.033, .059, .050, .045, .041, .038, .036, .035, .034, .034, .033, .033, .032, .032, .032, .032]
EGGS = [1403, 2645, 4039, 5428, 6711, 7838, 8794, 9585, 10228, 10743, 11152, 11473, 11725, 11992]  # from 3
# fmt: on
AGES = age_model(LifeHistory()).classes


def test_published_lengths_and_eggs():
    lengths, eggs = [row.length_mm for row in AGES], [row.eggs.mean for row in AGES[3:]]
    # One unit of the last printed digit; eggs magnify that 3.713-fold, to 0.14% at age 3.
    assert np.delete(lengths, 9) == pytest.approx(np.delete(LENGTHS, 9), abs=0.1)
    assert eggs[:-1] == pytest.approx(EGGS[:-1], rel=3.713 * 0.1 / 271.5)


def test_the_published_table_disagrees_with_itself_at_ages_9_and_16():
    # Its eggs at 9 imply 445.1 mm, not the printed 445.6. Its length at 16 implies 11,920 eggs, not 11,992.
    assert AGES[9].length_mm == pytest.approx(1.19 * (8794 / 2.46e-6) ** (1 / 3.713), abs=0.1)
    assert LENGTHS[9] - AGES[9].length_mm > 0.4
    assert AGES[16].eggs.mean == pytest.approx(2.46e-6 * (483.1 / 1.19) ** 3.713, rel=3.713 * 0.1 / 483.1)
    assert EGGS[-1] - AGES[16].eggs.mean > 60


def test_published_survival():
    assert [row.survival.mean for row in AGES[1:-1]] == pytest.approx(SURVIVAL, abs=0.001)
    assert [row.survival.sd for row in AGES[:-1]] == pytest.approx(SD, abs=0.001)
    assert AGES[-1].survival is None
    assert {row.survival.distribution for row in AGES[:-1]} == {"lognormal"}


@pytest.mark.parametrize(
    ("full", "k", "hatch", "mortality"),
    [(490.3, 0.263, 8.8, 0.29), (2000, 0.04, 12, 0.05), (80, 1.4, 5, 0.4)],
)
def test_survival_is_mortality_integrated_over_the_year(full, k, hatch, mortality):
    history = LifeHistory(
        asymptotic_length_mm=full, growth_coefficient=k, hatch_length_mm=hatch, adult_mortality=mortality
    )
    t0 = math.log(1 - hatch / full) / k
    for age, row in enumerate(age_model(history).classes[:-1]):
        per_m0 = quad(lambda t: 1 / (full * (1 - math.exp(-k * (t - t0)))), age, age + 1)[0]
        m0 = mortality * 400
        slope = (math.exp(-(m0 - 1e-4) * per_m0) - math.exp(-(m0 + 1e-4) * per_m0)) / 2e-4
        assert row.survival.mean == pytest.approx(math.exp(-m0 * per_m0), rel=1e-7)
        assert row.survival.sd == pytest.approx(slope * m0 * 0.168, rel=1e-6)


@pytest.mark.parametrize(
    ("first", "full", "shares"),
    [
        (3, 5, [0, 0, 0, 0.25, 0.75, 1, 1]),
        (2, 5, [0, 0, 0.125, 0.5, 0.875, 1, 1]),
        (1, 1, [0, 1, 1, 1, 1, 1, 1]),
    ],
)
def test_maturity(first, full, shares):
    model = age_model(LifeHistory(first_maturity=first, full_maturity=full, maximum_age=6))
    assert [row.maturity for row in model.classes] == shares
    assert [row.eggs is not None for row in model.classes] == [share > 0 for share in shares]


def test_measured_first_year_survival_keeps_the_cv():
    model = age_model(LifeHistory(first_year_survival=0.00044))
    first = model.classes[0].survival
    assert first.mean == 0.00044
    assert first.sd / first.mean == pytest.approx(AGES[0].survival.sd / AGES[0].survival.mean)
    assert model.classes[1:] == AGES[1:]
    assert life_cycle(model).growth == pytest.approx(1, abs=0.005)  # the published stable population
    assert life_cycle(model).adults == tuple(range(4, 17))


def test_sex_ratio_and_spawning_interval_reach_the_matrix():
    births = life_cycle(age_model(LifeHistory(share_female=0.4, spawning_interval=2))).matrix[0, 3]
    assert births == pytest.approx(0.677 * 2645 * 0.75 * 0.4 / 2, rel=0.002)


def test_shortest_and_longest_lives():
    assert len(age_model(LifeHistory(first_maturity=1, full_maturity=1, maximum_age=1)).classes) == 2
    assert len(age_model(LifeHistory(full_maturity=299, maximum_age=299)).classes) == 300


def test_every_field_can_be_drawn_in_a_form():
    for name in LifeHistory.model_fields:
        about = LifeHistory.about(name)
        assert about.label and about.help and about.low < about.high


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"hatch_length_mm": 500}, "Hatch length"),
        ({"first_maturity": 6}, "First age of maturity"),
        ({"maximum_age": 4}, "maximum age"),
        ({"maximum_age": 300}, "Maximum age"),
        ({"first_year_survival": 1.5}, "first-year survival"),
        ({"eggs_coefficient": 246}, "eggs coefficient"),
        ({"eggs_exponent": 0}, "eggs coefficient"),
        ({"adult_mortality": 20, "adult_length_mm": 4000}, "no fish survives age 0"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        age_model(LifeHistory.checked(changes))
