"""Each bound is tried on a function that comes close to it."""

from fractions import Fraction

import pytest
from closed_forms import real
from fit_truths import along, span
from flint import arb, arb_poly, fmpz_poly

from hiprec.fits import plan
from hiprec.fits.chebyshev import Series, Smoothness, nodes
from hiprec.fits.evaluation import evaluated

from support import assert_encloses

pytestmark = pytest.mark.usefixtures("fine_precision")

UNIT = span(-1, 1)
POINTS = list(map(real, along(UNIT, 32)))


def polynomial(row):
    return sum((c * arb_poly(fmpz_poly.chebyshev_t(n)) for n, c in enumerate(row)), arb_poly())


def model(f, smoothness, count, bits=200):
    values = [f(real(x)) for x in nodes(count, bits)]
    return Series.through((UNIT,), [values], [smoothness.error(count, bits)], 256)


def assert_tight(bound, errors, factor=1000):
    worst = max(abs(error).upper() for error in errors)
    assert worst <= bound < factor * worst


def pole(x):
    """Within 1 of 0 in the ellipse of stretch 2."""
    return 1 / (3 - x)


@pytest.mark.parametrize("count", [2, 6])
def test_truncation(count):
    series = model(pole, Smoothness(Fraction(2), arb(1)), count)
    assert_tight(series.error, (polynomial(series.rows[0])(x) - pole(x) for x in POINTS))


def test_a_rest_that_is_not_smooth():
    series = model(abs, Smoothness(Fraction(2), arb(0), arb(1)), 6)
    assert_tight(series.error, (polynomial(series.rows[0])(x) - abs(x) for x in POINTS))


def test_nodes_that_are_placed_roughly():
    series = model(lambda x: x, Smoothness(Fraction(6), arb(6)), 4, bits=3)
    assert_tight(series.error, (polynomial(series.rows[0])(x) - x for x in POINTS))


def test_the_slope_of_the_error():
    smoothness = Smoothness(Fraction(2), arb(1))
    series = model(pole, smoothness, 4)
    slope = polynomial(series.rows[0]).derivative()
    assert_tight(smoothness.slope_error(4, series.error), (slope(x) - pole(x) ** 2 for x in POINTS))


def test_no_bound_without_an_ellipse_and_no_slope_with_a_rest():
    assert not Smoothness(Fraction(1), arb(1)).error(8, 64).is_finite()
    assert not Smoothness(Fraction(2), arb(1), arb(1e-9)).slope_error(8, arb(1)).is_finite()


def test_samples_of_zero_with_the_worst_signs():
    series = Series.through((UNIT,), [[arb((-1) ** k, 1) for k in range(8)]], [arb(0)], 256)
    assert_tight(series.error, map(polynomial(series.rows[0]), POINTS), 2)


def test_samples_of_zero_with_the_worst_signs_in_two_inputs():
    values = [[arb((-1) ** (j + k), 1) for k in range(6)] for j in range(4)]
    series = Series.through((UNIT, UNIT), values, [arb(0), arb(0)], 256)
    assert_tight(series.error, [sum(map(sum, series.rows))], 2)


def test_shortening_and_the_range_of_values():
    series = Series((UNIT,), [[arb(3), arb(1), arb(2) ** -9, arb(2) ** -10]], arb(0), 256)
    short = series.shortened(arb(0.01))
    assert len(short.rows[0]) == 2
    assert_tight(short.error, [arb(3) / 1024], 2)
    assert_tight(short.values.rad(), [1 + arb(3) / 1024], 2)


def test_a_part_is_the_same_polynomial():
    series = model(pole, Smoothness(Fraction(2), arb(1)), 10)
    part = polynomial(series.part((span("1/3", "1/2"),)).rows[0])
    assert abs(part(arb(1)) - polynomial(series.rows[0])(arb(0.5))) < 1e-60


@pytest.mark.parametrize("side", [-1, 1])
def test_dense_values_hold_a_truth_at_the_edge_of_the_error(side, monkeypatch):
    monkeypatch.setattr(plan, "RUN_ROWS", 10)
    row, error = [arb(2) ** (-3 * n) for n in range(30)], arb(2) ** -60
    points = along(UNIT, 100)
    (column,) = evaluated([Series((UNIT,), [row], error, 256)], points)
    for x, value in zip(points, column, strict=True):
        assert_encloses(value, polynomial(row)(real(x)) + side * error)
        assert value.rad() < 2 * error
