import math

import pytest
from flint import arb

from hiprec.balls.bounds import INFINITE, magnitude, rough_log, widen
from hiprec.balls.precision import working_precision

from support import as_fractions, assert_ball, assert_encloses, assert_narrow

NAN = arb.nan()


def test_widen_adds_to_the_radius_that_is_there():
    low, high = as_fractions(widen(arb(10, 1), arb(-2, 0.5), "test"))
    assert 6.49 < low <= 6.5
    assert 13.5 <= high < 13.51


def test_widen_keeps_a_long_midpoint_inside_at_low_precision():
    with working_precision(300):
        third = arb(1) / 3
    with working_precision(10):
        assert widen(third, arb(0), "test").contains(third)


@pytest.mark.parametrize("error", [INFINITE, NAN, arb(0, INFINITE)], ids=str)
@pytest.mark.parametrize("value", [arb(3), NAN], ids=str)
def test_an_unknown_error_gives_an_infinite_radius_and_no_nan(value, error):
    widened = widen(value, error, "test")
    assert not widened.rad().is_finite()
    assert widened.mid().is_finite()


def test_magnitude_is_an_exact_upper_bound():
    bound = magnitude(arb(-3, 1))
    assert bound.is_exact()
    assert 4 <= bound < 4.001
    assert magnitude(NAN) > arb(10) ** 1000


def test_rough_log_works_past_the_range_of_floats():
    assert rough_log(arb(10) ** -5000) == pytest.approx(-5000 * math.log(10))
    assert rough_log(-arb(10**9).exp()) == pytest.approx(1e9)
    assert (rough_log(arb(0)), rough_log(NAN)) == (-math.inf, math.inf)


@pytest.mark.parametrize("value", [NAN, arb(1, INFINITE), arb(1, 0.1), arb(2)], ids=str)
def test_the_assertions_of_these_tests_fail_on_nan_wide_and_wrong_balls(value):
    with pytest.raises(AssertionError):
        assert_ball(value, arb(1), 3)
    with pytest.raises(AssertionError):
        assert_encloses(arb(1, 0.5), value)
    with pytest.raises(AssertionError):
        assert_narrow(value - 2 + arb(0, 1e-9), 3)
