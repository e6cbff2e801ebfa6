"""Against known parameters of simulated samples, SciPy's curve_fit and NumPy's polyfit."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import curve_fit

from rpa_core.estimation.aged_fish import fit_catch_curve, fit_growth, with_fits
from rpa_core.estimation.life_history import LifeHistory, age_model
from rpa_core.support.errors import InputError

FULL, K, T0, M0 = 490.0, 0.26, -0.4, 116.0


def curve(age, full=FULL, k=K, t0=T0):
    return full * (1 - np.exp(-k * (age - t0)))


HATCH = curve(0)
YEARS = np.arange(1, 17)
ALIVE = np.exp([-quad(lambda t: M0 / curve(t), 1, age)[0] for age in YEARS])
EXACT = fit_growth(YEARS, curve(YEARS))


def sample(fish, seed=1):
    """The gear catches fish fully from age 3."""
    rng = np.random.default_rng(seed)
    caught = ALIVE * np.select([YEARS == 1, YEARS == 2], [0.1, 0.3], 1)
    ages = rng.choice(YEARS, fish, p=caught / caught.sum())
    return ages, curve(ages) * rng.normal(1, 0.06, fish)


def parameters(fit):
    return fit.asymptotic_length_mm, fit.growth_coefficient, fit.t0


def test_growth_agrees_with_curve_fit():
    ages, lengths = sample(1000)
    fit = fit_growth(ages, lengths)
    expected = curve_fit(curve, ages, lengths, (400, 0.3, 0))[0]
    assert [parameter.value for parameter in parameters(fit)] == pytest.approx(expected, rel=1e-5)
    assert fit.length_at(YEARS) == pytest.approx(curve(YEARS, *expected), rel=1e-5)
    middle = fit.length_at(fit.band_ages)
    assert (fit.band_low < middle).all() and (middle < fit.band_high).all()
    assert ["extrapolated" in text for text in fit.warnings] == [True]


def test_growth_through_hatch_length_agrees_with_curve_fit():
    ages, lengths = sample(1000)
    fit = fit_growth(ages, lengths, hatch_length_mm=8.8)
    expected = curve_fit(
        lambda t, full, k: curve(t, full, k, np.log(1 - 8.8 / full) / k), ages, lengths, (400, 0.3)
    )[0]
    assert [parameter.value for parameter in parameters(fit)[:2]] == pytest.approx(expected, rel=1e-5)
    assert [fit.length_at(0), fit.band_low[0], fit.band_high[0]] == pytest.approx([8.8] * 3)


def test_a_huge_sample_with_fractional_ages():
    rng = np.random.default_rng(1)
    ages = rng.uniform(0.5, 16, 500_000)
    lengths = curve(ages) + rng.normal(0, 15, len(ages))
    expected, covariance = curve_fit(curve, ages, lengths, (FULL, K, T0))
    for parameter, value, se in zip(
        parameters(fit_growth(ages, lengths)), expected, np.sqrt(np.diag(covariance)), strict=True
    ):
        assert parameter.value == pytest.approx(value, abs=se / 2)
        # The tolerance is 3 SD of the bootstrap's noise.
        assert parameter.high - parameter.low == pytest.approx(2 * 1.96 * se, rel=0.12)


@pytest.mark.slow
def test_intervals_cover_the_truth():
    covered = []
    for seed in range(30):
        fit = fit_growth(*sample(300, seed))
        covered.append(
            [
                parameter.low < true < parameter.high
                for parameter, true in zip(parameters(fit), (FULL, K, T0), strict=True)
            ]
        )
    assert np.sum(covered, axis=0).min() >= 24  # 95% intervals do worse once in 1,000


def test_the_seed_decides_the_intervals_and_row_order_does_not():
    ages, lengths = sample(200)
    first = fit_growth(ages, lengths).t0
    assert vars(fit_growth(ages[::-1], lengths[::-1]).t0) == pytest.approx(vars(first))
    assert fit_growth(ages, lengths, seed=2).t0.low != first.low


def test_catch_curve_agrees_with_polyfit():
    counts = np.array([20, 60, 150, 90, 70, 30, 22, 9, 4, 2, 1, 1, 0, 0, 0, 1])
    catch = fit_catch_curve(np.repeat(YEARS, counts), EXACT)
    ages = YEARS[(YEARS >= 3) & (counts > 0)]
    x, y = np.log(curve(ages)) + K * ages, np.log(counts[ages - 1])
    weights = np.polyval(np.polyfit(x, y, 1), x)
    kept = weights > 0
    line, covariance = np.polyfit(x[kept], y[kept], 1, w=np.sqrt(weights[kept]), cov=True)
    assert catch.first_age == 3 and not kept.all()
    assert catch.ages[catch.used].tolist() == ages[kept].tolist()
    assert catch.m0 == pytest.approx(-line[0] * K * FULL, rel=1e-5)
    assert catch.se == pytest.approx(np.sqrt(covariance[0, 0]) * K * FULL, rel=1e-5)
    assert catch.fitted_counts[catch.used] == pytest.approx(np.exp(np.polyval(line, x[kept])), rel=1e-5)


def test_mortality_is_recovered():
    fits = [fit_catch_curve(sample(1000, seed)[0], EXACT, first_age=3) for seed in range(200)]
    assert np.mean([fit.m0 for fit in fits]) == pytest.approx(M0, rel=0.03)
    assert np.mean([abs(fit.m0 - M0) < 2.18 * fit.se for fit in fits]) >= 0.9  # t for 12 degrees of freedom


def test_fish_caught_in_mid_year():
    ages = YEARS + 0.5
    counts = np.round(1e5 * np.exp([-quad(lambda t: M0 / curve(t), 1, age)[0] for age in ages])).astype(int)
    assert fit_catch_curve(np.repeat(ages, counts), EXACT).m0 == pytest.approx(M0, rel=1e-3)


def test_from_fish_to_an_age_model():
    ages, lengths = sample(100_000)
    growth = fit_growth(ages, lengths, hatch_length_mm=HATCH)
    catch = fit_catch_curve(ages, growth, first_age=3)
    history = with_fits(LifeHistory(maximum_age=10, eggs_cv=0.2), growth, catch)
    assert (history.maximum_age, history.eggs_cv, history.mortality_cv) == (16, 0.2, catch.cv)
    survival = [row.survival.mean for row in age_model(history).classes[1:-1]]
    assert survival == pytest.approx(ALIVE[1:] / ALIVE[:-1], abs=0.01)


def test_warnings():
    ages, lengths = sample(40)
    lengths[6] /= 10
    growth = " ".join(fit_growth(ages, lengths, hatch_length_mm=HATCH).warnings)
    assert "few fish" in growth and "Fish 7 " in growth
    young = np.repeat([1, 2, 3, 4], 20)
    assert "poorly known" in " ".join(fit_growth(young, curve(young)).warnings)
    catch = " ".join(fit_catch_curve(np.repeat([1, 2, 3, 5], [20, 30, 9, 4]), EXACT, first_age=1).warnings)
    assert "only 63 fish" in catch and "most common age (2)" in catch and "no fish (1 " in catch


@pytest.mark.parametrize(
    ("ages", "lengths", "hatch", "message"),
    [
        (YEARS[:5], curve(YEARS[:5]), None, "there are 5"),
        (YEARS, curve(YEARS[1:]), None, "16 ages and 15 lengths"),
        (YEARS % 3, curve(YEARS % 3), None, "4 different ages"),
        (YEARS + 2000, curve(YEARS), None, "age of fish 1 is 2001"),
        (YEARS, [*curve(YEARS[:-1]), np.nan], None, "length of fish 16 is missing"),
        (["3+"] * 16, curve(YEARS), None, "must be a number"),
        (YEARS, 20 + 30 * YEARS, None, "level off"),
        (YEARS, 20 + YEARS**2, 5, "level off"),
        (YEARS, 500 - 10 * YEARS, None, "does not rise"),
        (YEARS, np.full(16, 300), 5, "does not rise"),
        (YEARS, curve(YEARS, t0=0.5), None, "Give a hatch length"),
        (YEARS, curve(YEARS), 0, "Hatch length"),
        (YEARS, curve(YEARS), 880, "Hatch length"),
    ],
)
def test_growth_refusals(ages, lengths, hatch, message):
    with pytest.raises(InputError, match=message):
        fit_growth(ages, lengths, hatch_length_mm=hatch)


@pytest.mark.parametrize(
    ("counts", "first_age", "message"),
    [
        ([5, 9, 20, 8], None, "at least 3"),
        ([5, 9, 20, 40], 1, "does not fall"),
        ([5, 5, 5, 5], None, "does not fall"),
        ([40, 20, 9, 5], 30, "at least 3"),
    ],
)
def test_catch_curve_refusals(counts, first_age, message):
    with pytest.raises(InputError, match=message):
        fit_catch_curve(np.repeat([1, 2, 3, 4], counts), EXACT, first_age=first_age)
